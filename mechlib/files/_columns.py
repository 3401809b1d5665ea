"""Find two columns of numbers, and their units, in a table."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from mechlib._checks import Array
from mechlib.errors import FileError, InputError
from mechlib.files._numbers import known_unit, tidy, unit_size
from mechlib.files._tables import Row, Table, holds_number


class Wanted(NamedTuple):
    names: tuple[str, ...]  # any of these as a word in the header
    units: Mapping[str, float]
    argument: str
    given_unit: str | None


def _heading(cell: object, units: Mapping[str, float]) -> tuple[list[str], str | None]:
    """The words of a heading's name, and its unit: `x (mm)`, `x [mm]`, `x, mm`, `x/mm`, `x_mm`."""
    text = " ".join(tidy(str(cell)).lstrip("#").split())
    if marked := re.fullmatch(r"(.*?)[(\[] ?(?:in )?(.+?) ?[)\]]|(.+)[,/] ?(\S+)", text):
        return re.findall(r"[^\W_]+", (marked[1] or marked[3] or "").lower()), marked[2] or marked[
            4
        ]
    words = re.findall(r"[^\W_]+", text.lower())
    if len(words) > 1 and unit_size(words[-1], units):
        return words[:-1], words[-1]
    return words, None


def _named(row: Row, wanted: Wanted) -> int | None:
    """The column with this name; a bare name wins over one within a longer heading."""
    found = []
    for column, cell in enumerate(row.cells):
        words = _heading(cell, wanted.units)[0]
        if set(words) & set(wanted.names):
            found.append((len(words), column))
    return min(found)[1] if found else None


def read_pair(table: Table, first: Wanted, second: Wanted) -> tuple[Array, list[Row]]:
    """(n, 2) values in SI, and the rows that they came from."""
    pair, rows = (first, second), table.rows
    header, columns = None, []
    for row in rows[:100]:
        named = [_named(row, wanted) for wanted in pair]
        if None not in named and named[0] != named[1] and sum(map(holds_number, row.cells)) < 2:
            header, columns = row, [column for column in named if column is not None]
        elif header and sum(map(holds_number, row.cells)) > 1:
            break
    if header is None:
        header, columns, body = _unnamed(table, pair)
    else:
        body = rows[rows.index(header) + 1 :]
    stated = [
        (header, _heading(header.cell(c), w.units)[1]) if header else (None, None)
        for c, w in zip(columns, pair, strict=True)
    ]
    below = [str(body[0].cell(column)).strip("()[]-") for column in columns] if body else []
    if any(below) and all(
        not unit or unit_size(unit, w.units) for unit, w in zip(below, pair, strict=True)
    ):
        stated = [(body[0], unit) if unit else old for unit, old in zip(below, stated, strict=True)]
        body = body[1:]
    body = [
        row
        for row in body
        if any(row.cell(c) != "" for c in columns)
        and not (row.is_comment and not all(holds_number(row.cell(c)) for c in columns))
        and not (header and row.cells == header.cells)
    ]
    if len(body) < 2:
        raise FileError(f"{table.name} needs at least 2 rows of numbers, found {len(body)}")
    values = np.array([[table.number(row, column) for column in columns] for row in body])
    _refuse_split_decimals(table, header, body)
    return values * _sizes(table, pair, columns, stated), body


def _unnamed(table: Table, pair: tuple[Wanted, Wanted]) -> tuple[Row | None, list[int], list[Row]]:
    """Without known names: the columns with fitting units, or else the first two of numbers."""
    rows = table.rows
    start = next(
        (
            i
            for i, row in enumerate(rows)
            if sum(map(holds_number, row.cells)) > 1 and not row.is_comment
        ),
        None,
    )
    if start is None:
        raise FileError(
            f"{table.name} has no row with two numbers; it begins {rows[0].cells!r:.70}"
        )
    sample = rows[start : start + 200]
    width = max(len(row.cells) for row in sample)
    numeric = [
        c
        for c in range(width)
        if 2 * sum(holds_number(row.cell(c)) for row in sample) >= len(sample)
    ]
    if len(numeric) < 2:
        numeric = [c for c, cell in enumerate(rows[start].cells) if holds_number(cell)]
    # A row with one number in these columns is damaged data, not a title.
    while (
        start
        and not rows[start - 1].is_comment
        and any(holds_number(rows[start - 1].cell(c)) for c in numeric)
    ):
        start -= 1
    header = (
        rows[start - 1]
        if start and all(rows[start - 1].cell(c) != "" for c in numeric[:2])
        else None
    )
    if header:
        columns: list[int] = []
        for wanted in pair:
            fitting = (
                c
                for c in numeric
                if unit_size(_heading(header.cell(c), wanted.units)[1], wanted.units)
            )
            columns += [c for c in fitting if c not in columns][:1]
        if len(columns) == 2:
            return header, columns, rows[start:]
    counts = [str(row.cell(numeric[0])) for row in sample]
    is_index = any(counts == [str(base + i) for i in range(len(counts))] for base in (0, 1))
    if is_index and len(numeric) > 2 and len({row.cell(numeric[2]) for row in sample}) > 1:
        numeric = numeric[1:]
    return header, numeric[:2], rows[start:]


def _refuse_split_decimals(table: Table, header: Row | None, body: list[Row]) -> None:
    """`1,5,2,5` may be two numbers with decimal commas, so it is not read as 1 and 5."""
    if table.delimiter != ",":
        return
    for row in body:
        cells = [cell for cell in row.cells if cell != ""]
        whole = all(re.fullmatch(r"-?\d+", cell) for cell in cells)
        if not whole and not header:
            return
        if whole and header and len(cells) > len(header.cells):
            break
    else:
        row = max(body, key=lambda row: len(row.cells))
        if header or len(row.cells) != 4:
            return
    raise FileError(
        f"{table.place(row)}: commas seem to mark both decimals and columns. Save the table with "
        "semicolons or decimal points, or name every column in a header"
    )


def _sizes(
    table: Table, pair: tuple[Wanted, Wanted], columns: list[int], stated: list
) -> list[float]:
    sizes = []
    for wanted, column, (row, unit), (_, other) in zip(
        pair, columns, stated, stated[::-1], strict=True
    ):
        given = (
            None
            if wanted.given_unit is None
            else known_unit(wanted.given_unit, wanted.units, wanted.argument)
        )
        if unit is None and given is None and unit_size(other, wanted.units):
            unit = other
        if unit is None and given is None:
            example = next(iter(wanted.units))
            raise FileError(
                f"{table.name} does not give the unit of column {column + 1}: put it in the "
                "header, "
                f'as "{wanted.names[0]} ({example})", or pass {wanted.argument}="{example}"'
            )
        try:
            size = (
                given if unit is None else known_unit(unit, wanted.units, table.place(row, column))
            )
        except InputError as error:
            raise FileError(str(error)) from None
        if given not in (None, size):
            raise FileError(
                f"{table.place(row, column)} says {unit!r}, but "
                f"{wanted.argument}={wanted.given_unit!r} was given"
            )
        sizes.append(size)
    return sizes  # type: ignore[return-value]
