"""The points of a curve from a table."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from mechlib._checks import Array, caution
from mechlib._numbers import LENGTHS, unit_size
from mechlib._reading import Reading
from mechlib.errors import FileError, InputError
from mechlib.files._arguments import Given, Where, is_given
from mechlib.files._in_plane import in_plane
from mechlib.files._tables._choose_columns import Quantity, best, counts, picked
from mechlib.files._tables._find_units import Unit, settle_unit, statements
from mechlib.files._tables._labview import X_VALUE, later_segments
from mechlib.files._tables._open import open_layout
from mechlib.files._tables._read_values import read_values
from mechlib.files._tables._report import report
from mechlib.files._tables._table import Column, Layout, Row, listed

_AXES = [Quantity(names[0], LENGTHS, names) for names in ("x|х", "y|у", "z")]
Columns = str | Sequence[str | int] | None


def table_points(path: Path, given: Given, columns: Columns, where: Where) -> tuple[Array, Reading]:
    """(n, 2) points in metres, and what was read."""
    with open_layout(path, where, _AXES, 2, record=False) as layout:
        chosen = _picked_pair(layout, columns) or _named_axes(layout) or _by_position(layout)
        if clocks := [column for column in chosen if column.is_clock]:
            raise FileError(f"column {clocks[0]} of {layout.table.name} holds times: set columns=")
        values = read_values(layout, chosen)
        units = _units(layout, chosen, values.passed, given)
    later_segments(layout, values.passed, chosen)  # which refuses any that differ
    points = values.numbers * [found.size for found in units]
    keep = [0, 1] if len(chosen) == 2 else _plane(layout, chosen, points)
    used = [(axis, chosen[i], units[i]) for axis, i in zip("xy", keep, strict=True)]
    return points[:, keep], report(layout, used, values)


def _units(layout: Layout, chosen: list[Column], passed: list[Row], given: Given) -> list[Unit]:
    stated = [
        statements(layout, column, axis, passed)
        for column, axis in zip(chosen, _AXES, strict=False)
    ]
    # A unit that is written once serves every coordinate.
    common = [
        statement._replace(source=f"column {column.place + 1}")
        for column, own in zip(chosen, stated, strict=True)
        for statement in own[:1]
        if unit_size(statement.unit, LENGTHS)
    ][:1]
    return [
        settle_unit(layout, column, axis, own or ([] if given.size else common), given, passed)
        for column, axis, own in zip(chosen, _AXES, stated, strict=False)
    ]


def _picked_pair(layout: Layout, columns: Columns) -> list[Column]:
    """The two that the user names, or none."""
    if not is_given(columns):
        return []
    names = columns.split(",") if isinstance(columns, str) else columns
    pair = names if np.iterable(names) else []
    chosen = [found for name in pair if (found := picked(layout, name, "columns"))]
    if len(chosen) != 2 or chosen[0] is chosen[1]:
        raise InputError(f'columns must name two, such as "y, z" or (2, 3); got {columns!r:.60}')
    return chosen


def _named(axis: Quantity, columns: list[Column]) -> list[Column]:
    """By the name alone, since every coordinate has a unit of length."""
    places = {c.place for c in best(axis, [c._replace(stated=[]) for c in columns])}
    return [column for column in columns if column.place in places]


def _named_axes(layout: Layout) -> list[Column]:
    """x and y, and z if there is one; none unless two are named."""
    named = [_named(axis, layout.columns) for axis in _AXES]
    # A coordinate that holds text is at fault, and no other column may stand in for it.
    spoilt = [
        [] if found else [c for c in _named(axis, layout.texts) if c.sample or c.unit]
        for axis, found in zip(_AXES, named, strict=True)
    ]
    has_digits = any(re.search(r"\d", str(c.sample[:5])) for c in spoilt[0] + spoilt[1])
    if sum(map(bool, named)) < 2 or has_digits:
        named = [found or text[:1] for found, text in zip(named, spoilt, strict=True)]
        if sum(map(bool, named)) < 2 and (texts := [c for found in spoilt for c in found]):
            raise _no_numbers(layout, texts[0])
    elif texts := spoilt[0] + spoilt[1]:
        caution(f"column {texts[0]} of {layout.table.name} holds no numbers; see columns=")
    chosen = list({found[0].place: found[0] for found in named if found}.values())
    if len(chosen) < 2:
        return []
    every = [*layout.columns, *layout.short_runs]
    rivals = [column for axis in _AXES for column in _named(axis, every)]
    _doubt_rivals(layout, rivals, chosen)
    return chosen


def _by_position(layout: Layout) -> list[Column]:
    """The first two with a unit of length, or else the first two after the points' numbers."""
    free = [c for c in layout.columns if not (layout.format and c.name == X_VALUE)]
    lengths = [column for column in free if unit_size(column.unit, LENGTHS)]
    spoilt = [column for column in layout.texts if unit_size(column.unit, LENGTHS)]
    if len(lengths) < 2 and spoilt:
        raise _no_numbers(layout, spoilt[0])
    rivals = lengths if len(lengths) > 1 else free
    varying = [column for column in rivals if len(set(column.sample)) > 1]
    is_numbered = bool(rivals) and counts(rivals[0])
    if is_numbered and (rivals[0].name or len(varying) > 2):
        rivals = rivals[1:]
    if len(rivals) < 2:
        raise FileError(
            f"a curve needs two coordinates, but the columns of {layout.table.name} with numbers "
            f"are {listed(layout.columns)}. If two of them are meant, set columns="
        )
    if len(rivals) == 3 and any(len(set(column.sample)) == 1 for column in rivals):
        return rivals
    _doubt_rivals(layout, rivals, rivals[:2])
    return rivals[:2]


def _no_numbers(layout: Layout, column: Column) -> FileError:
    return FileError(
        f"column {column} of {layout.table.name} holds text or nothing, such as "
        f"{next(iter(column.sample), '')!r:.30}: write plain numbers, or pick two with columns="
    )


def _doubt_rivals(layout: Layout, rivals: list[Column], chosen: list[Column]) -> None:
    if len(rivals) > len(chosen):
        caution(
            f"in {layout.table.name} the curve could be in the columns {listed(rivals)}. It is "
            f"read from {listed(chosen[:2])}; pick two with columns="
        )


def _plane(layout: Layout, chosen: list[Column], points: Array) -> list[int]:
    """Which two of three coordinates the curve lies in."""
    keep, depth = in_plane(points, layout.table.name)
    if depth > 0.02 * np.ptp(points, axis=0).max():
        caution(
            f"the points in {layout.table.name} do not lie in one plane, so only columns "
            f"{listed([chosen[i] for i in keep])} are read; pick others with columns="
        )
    return keep
