"""Curves from and to tables and drawings."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from mechlib._checks import Array, as_path, caution, finite_vectors, flag, one, positive
from mechlib._disk import write_bytes
from mechlib._numbers import LENGTHS
from mechlib._reading import Reading
from mechlib.errors import FileError, InputError
from mechlib.files._arguments import (
    DecimalMark,
    Given,
    Where,
    as_name,
    checked_where,
    given_unit,
    is_given,
)
from mechlib.files._drawings._part import Part
from mechlib.files._drawings._write import write_dxf
from mechlib.files._formats import is_drawing
from mechlib.files._tables._points import Columns, table_points

Rows = tuple[int | None, int | None] | None


def read_curve(
    path: str | Path,
    unit: str | None = None,
    *,
    layer: str | None = None,
    reverse: bool = False,
    columns: Columns = None,
    mirror: bool = False,
    flip: bool = False,
    override_unit: bool = False,
    sheet: str | int | None = None,
    header_row: int | None = None,
    rows: Rows = None,
    scale: float | None = None,
    decimal: DecimalMark = None,
    return_reading: bool = False,
) -> Array | tuple[Array, Reading]:
    """Read the points of a curve from a table (CSV, TXT, xlsx) or a DXF drawing.

    A table keeps its order. A drawing starts from the end at its origin, or else from the higher
    end.

    Parameters
    ----------
    path : str or Path
        The file.
    unit : str, optional
        The unit of a file that states none, such as "mm".
    layer : str, optional
        The one layer of a drawing to read.
    reverse : bool
        Start from the other end.
    columns : str or pair, optional
        Two columns of a table, by name or number from 1: "y, z" or (2, 3).
    mirror, flip : bool
        Negate x; negate y.
    override_unit : bool
        Use `unit` although the file states another.
    sheet : str or int, optional
        The sheet of a workbook, by name or number from 1.
        Where a number could be either, "name:3" or "place:3" says which.
    header_row : int, optional
        A table's row of names, from 1, or 0 if it has none.
    rows : (int, int), optional
        A table's first and last row of data, from 1. Either may be None.
    scale : float, optional
        The true size over the size in the file: 2 for a view drawn at 1:2. Without it, a
        drawing's dimensions decide.
    decimal : {",", "."}, optional
        A table's decimal mark, where numbers such as 4,140 leave it open.
    return_reading : bool
        Also return what was read.

    Returns
    -------
    points : ndarray, shape (n, 2)
        In m, without repeats.
    reading : Reading
        Only with `return_reading`.

    Examples
    --------
    >>> from mechlib.files import locate
    >>> points, reading = read_curve(locate("data/tine.csv"), return_reading=True)
    >>> points.shape[1], reading.columns[0].unit
    (2, 'mm')
    """
    reverse = flag("reverse", reverse)
    return_reading = flag("return_reading", return_reading)
    given = given_unit("unit", unit, LENGTHS, override_unit)
    where = checked_where(sheet, header_row, rows, decimal)
    part, reading = read_part(path, given, where, layer, columns, mirror, flip, scale)
    if part.thickness is not None:
        caution(
            f"{reading.file} is an outline; this is its axis. read_tine also gives its thickness"
        )
    doubt_faces(part, reading.file)
    points = part.axis[::-1] if reverse else part.axis
    return (points, reading) if return_reading else points


def read_part(
    path: str | Path,
    given: Given,
    where: Where,
    layer: str | None,
    columns: Columns,
    mirror: bool,
    flip: bool,
    scale: float | None,
    outline: bool | None = None,
) -> tuple[Part, Reading]:
    """The part in m, from either kind of file. `outline` says what to look for in a drawing."""
    path = as_path("path", path)
    if given.overrides and not given.size:
        raise InputError("override_unit=True needs the right unit too: set unit=")
    layer = as_name(layer) if is_given(layer) or as_name(layer) == "0" else ""
    if scale is not None:
        scale = one(positive, "scale", scale)
    signs = np.array([-1 if flag("mirror", mirror) else 1, -1 if flag("flip", flip) else 1])
    if is_drawing(path):
        from mechlib.files._drawings._read import read_drawing  # ezdxf is slow to import

        if where != Where(decimal=where.decimal):
            raise InputError(
                f"{path.name} is a drawing, and only a table takes sheet=, header_row= or rows=. "
                "To pick a part of the drawing, set layer="
            )
        if is_given(columns):
            caution(f"{path.name} is a drawing, which has no columns: leave out columns=")
        part, reading = read_drawing(path, given, layer, scale, signs, outline)
    else:
        if layer:
            caution(f"{path.name} is a table, which has no layers: leave out layer=")
        points, reading = table_points(path, given, columns, where)
        part = Part(signs * points, None, [signs * points], "the points of the table")
        if scale is not None:
            part = part.scaled(scale)
            reading = replace(reading, scale=scale, scale_from="the scale that was given")
    return _without_repeats(part, path.name), reading


def doubt_faces(part: Part, name: str, more_advice: str = "") -> None:
    if part.misfit is not None:
        x, y = 1e3 * part.misfit
        caution(
            f"in {name} the outline parts from the bar that is read, most at ({x:z.1f}, {y:z.1f}) "
            "mm. A notch, a step, a tab or a sharp corner is smoothed over, so the shape and the "
            "stress there are wrong. Draw the bar without it, or give its axis and its sections"
            f"{more_advice}"
        )


def _without_repeats(part: Part, name: str) -> Part:
    new = np.r_[True, np.diff(part.axis, axis=0).any(axis=1)]
    if new.sum() < 2:
        raise FileError(f"{name} holds only one point; a curve needs at least 2")
    axis = part.axis[new] + 0.0  # no negative zero
    thickness = None if part.thickness is None else part.thickness[new]
    return part._replace(axis=axis, thickness=thickness)


def write_curve(path: str | Path, points: ArrayLike, *, r12: bool = False) -> Path:
    """Write a curve in millimetres, as a table or as one open polyline.

    Parameters
    ----------
    path : str or Path
        A name that ends in .csv or .dxf.
    points : array_like, shape (n, 2)
        In m.
    r12 : bool
        Write the oldest kind of DXF, for older cutters. It cannot state its unit.

    Returns
    -------
    Path
        The file that was written.
    """
    path = as_path("path", path)
    millimetres = 1e3 * finite_vectors("points", points)
    if millimetres.ndim != 2 or len(millimetres) < 2:
        raise InputError(f"points must be (n, 2) with n of at least 2, got {millimetres.shape}")
    if is_drawing(path):
        write_dxf(path, np.c_[millimetres, np.zeros(len(millimetres))], closed=False, r12=r12)
    elif path.suffix.lower() == ".csv":
        lines = ["x (mm),y (mm)", *(f"{x:z.9f},{y:z.9f}" for x, y in millimetres), ""]
        write_bytes(path, "\n".join(lines).encode())
    else:
        raise FileError(f"cannot write {path.name}: the name must end in .csv or .dxf")
    return path
