"""A tine's shape from a drawing or a table, checked for how it hangs."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import make_lsq_spline

from mechlib._checks import Array, caution, finite, flag, one, positive
from mechlib._numbers import LENGTHS
from mechlib._plane import distances, to_complex, to_xy
from mechlib._reading import Reading
from mechlib.errors import FileError, InputError
from mechlib.files._arguments import DecimalMark, checked_where, given_unit
from mechlib.files._curves import Columns, Rows, doubt_faces, read_part
from mechlib.files._drawings._axis import bar_of, is_slender
from mechlib.files._drawings._part import Part
from mechlib.files._formats import is_drawing
from mechlib.rod import Rectangle, Rod, Stepped, Tapered

_USUAL_SIZE = 0.1, 2.0  # m, across
_IF_AXIS = ". If the file gives the axis, set outline=False"


@dataclass(frozen=True, eq=False)
class TineShape:
    """A tine as a file shows it.

    Attributes
    ----------
    axis : ndarray, shape (n, 2)
        From clamp to tip, in m.
    thickness : ndarray of shape (n,), or None
        In m, at each point of the axis. None if the file has no outline.
    drawn : list of ndarray
        Every line that the file shows, each (m, 2), in m.
    source : str
        What gave the axis, such as "the outline".
    reading : Reading or None
        What was read from the file, with its unit and scale.
    """

    axis: Array
    thickness: Array | None
    drawn: list[Array]
    source: str
    reading: Reading | None = None

    def section(self, width: ArrayLike, scale: ArrayLike = 1.0) -> Stepped:
        """A flat bar as thick as the outline.

        Parameters
        ----------
        width : array_like
            Across the plane of the drawing, in m.
        scale : array_like
            A factor on the thickness.

        Returns
        -------
        Stepped
            A few straight tapers that fit the thickness to about 0.5 %.
        """
        if self.thickness is None:
            raise InputError(
                f"the shape was read from {self.source}, with no thickness: give a section of "
                "your own, as in Rod.from_points(shape.axis, section, modulus). If the file "
                "gives the outline, read it with outline=True"
            )
        along = np.linspace(0, distances(self.axis)[-1], 500)
        places, sizes = _tapers(along, np.interp(along, distances(self.axis), self.thickness))
        bars = [Rectangle(size * positive("scale", scale), width) for size in sizes]
        return Stepped(list(map(Tapered, bars[:-1], bars[1:])), places[1:-1])

    def rod(self, width: ArrayLike, modulus: ArrayLike) -> Rod:
        """The tine as a rod, as thick as the outline.

        Parameters
        ----------
        width : array_like
            Across the plane of the drawing, in m.
        modulus : array_like
            Young's modulus, in Pa.

        Returns
        -------
        Rod
        """
        return Rod.from_points(self.axis, self.section(width), modulus)

    def tilted(self, angle: float) -> TineShape:
        """The same tine, turned about its clamp.

        Parameters
        ----------
        angle : float
            Counter-clockwise, in rad.

        Returns
        -------
        TineShape
        """
        turn = np.exp(1j * one(finite, "angle", angle))
        clamp = np.asarray(self.axis)[0]

        def turned(line: Array) -> Array:
            return to_xy(to_complex(line - clamp) * turn) + clamp

        return replace(self, axis=turned(self.axis), drawn=[turned(line) for line in self.drawn])


def _tapers(along: Array, thickness: Array) -> tuple[Array, Array]:
    """Few places and thicknesses, between which straight tapers fit to about 0.5 %."""
    kept = [0, len(along) - 1]
    while len(kept) < 40:
        miss = np.abs(np.interp(along, along[kept], thickness[kept]) / thickness - 1)
        if miss.max() < 0.005:
            break
        kept = sorted([*kept, int(miss.argmax())])
    fit = make_lsq_spline(along, thickness, along[[0, *kept, -1]], k=1, w=1 / thickness)
    return along[kept], fit.c


def read_tine(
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
    outline: bool | None = None,
) -> TineShape:
    """Read a tine's axis, or its outline, from a table (CSV, TXT, xlsx) or a DXF drawing.

    It warns unless the tine hangs from its clamp, points along +x and is 0.1 to 2 m across.

    Parameters
    ----------
    path : str or Path
        The file.
    unit : str, optional
        The unit of a file that states none, such as "mm".
    layer : str, optional
        The one layer of a drawing to read.
    reverse : bool
        Clamp the other end. A table's axis is clamped at its first point, and any other tine at
        the end at the origin, or else at the higher end.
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
    outline : bool, optional
        True if the file gives the outline, and False if it gives the axis. By default a line that
        goes round a bar and comes back to its start is an outline.

    Returns
    -------
    TineShape
        In m. An outline also gives the thickness.

    Examples
    --------
    >>> from mechlib.files import locate
    >>> shape = read_tine(locate("data/tine.csv"))
    >>> shape.source, shape.reading.file
    ('the points of the table', 'tine.csv')
    """
    given = given_unit("unit", unit, LENGTHS, override_unit)
    where = checked_where(sheet, header_row, rows, decimal)
    outline = None if outline is None else flag("outline", outline)
    part, reading = read_part(path, given, where, layer, columns, mirror, flip, scale, outline)
    if not is_drawing(Path(path)) and outline is not False:
        part = _from_table(part, reading.file, is_outline=bool(outline))
        reading = replace(reading, left_out=reading.left_out + part.left_out)
    if flag("reverse", reverse):
        part = part.reversed()
    doubt_faces(part, reading.file, "" if outline else _IF_AXIS)
    _doubt_size(part, reading.file)
    _doubt_pose(part, reading.file, reverse, mirror, flip)
    return TineShape(part.axis, part.thickness, part.drawn, part.source, reading)


def _doubt_size(part: Part, name: str) -> None:
    if not _USUAL_SIZE[0] <= np.ptp(part.axis, axis=0).max() <= _USUAL_SIZE[1]:
        caution(
            f"the tine in {name} is {distances(part.axis)[-1]:.3g} m long, which is unlikely. If "
            'the file\'s unit is wrong, set unit="mm" or another, and override_unit=True. If it is '
            "not drawn full size, set scale="
        )


def _doubt_pose(part: Part, name: str, reverse: bool, mirror: bool, flip: bool) -> None:
    along = distances(part.axis)
    tip = part.axis[-1] - part.axis[along <= 0.93 * along[-1]][-1]
    forward, up = tip / np.hypot(*tip)
    near_clamp = len(part.axis) // 20
    fault = None
    if part.axis[-1, 1] > part.axis[0, 1]:
        fault = "the clamp is the lower end"
    elif up > 0.5:
        fault = "the tip points upward"
    elif part.thickness is not None and part.thickness[-1] > 1.3 * part.thickness[near_clamp]:
        fault = "the tip is the thicker end"
    if fault:
        caution(
            f"in {name} {fault}. If the tine is clamped at its tip, set "
            f"reverse={not reverse}; if it hangs upside down, set flip={not flip}"
        )
    elif forward < -0.1:
        caution(
            f"the tine in {name} faces backward: its tip points along the draft, towards -x. "
            f"If it should point the way the machine travels, set mirror={not mirror}"
        )


def _from_table(part: Part, name: str, is_outline: bool) -> Part:
    """The bar that the points go round, or else the points themselves as its axis."""
    points = part.axis
    bar = bar_of(points)
    closed = np.hypot(*(points[-1] - points[0])) < 0.1 * np.ptp(points, axis=0).max()
    if bar and (is_outline or closed or _goes_round(points, bar)):
        return bar._replace(drawn=[np.vstack([points, points[:1]])]).clamp_first()
    if is_outline or (closed and is_slender(points)):
        returning = "" if is_outline else "come back to their start, but "
        raise FileError(
            f"the points in {name} {returning}are not the outline of one bar, with no branch or "
            f"slot in its side. List them in order, round the outline or along the axis{_IF_AXIS}"
        )
    return part


def _goes_round(points: Array, bar: Part) -> bool:
    """Whether points run along both faces of a bar, and come back to within its thickness.

    A straight line from tip to clamp makes a bar of many an axis too, but has far to go.
    """
    along = distances(points)
    length = distances(bar.axis)[-1]
    gap = np.hypot(*(points[-1] - points[0]))
    if along[-1] <= 1.5 * length:
        return False
    if gap < 2 * np.median(bar.thickness):
        return True
    # A list of corners leaves out its last side, which may be a long straight on one face.
    is_slim = 8 * np.max(bar.thickness) < length
    return bool(is_slim and along[-1] + gap < 2.2 * length)
