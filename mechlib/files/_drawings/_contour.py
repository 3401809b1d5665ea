"""A rod's outline as lines and arcs that can be cut. Here a point is x + iy.

Each face is sampled in smooth runs, which end where the bar has a corner or a step. The outside of
a corner is rounded, and the inside is cut off where the faces meet.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from mechlib._arcs import Vertex, arc_points, tangent_arcs
from mechlib._checks import Array
from mechlib._plane import cross, to_complex, to_xy
from mechlib.errors import InputError
from mechlib.rod import Rod
from mechlib.rod._mesh import HEADING, LENGTH, THICKNESS

_STEPS = 5000  # along the whole rod
_SAME_POINT = 1e-6  # m


class _Run(NamedTuple):
    """A smooth stretch of the bar, at equal steps."""

    axis: Array
    heading: Array
    thickness: Array


class _Face(NamedTuple):
    points: Array
    heading: Array  # of the axis beside each point
    ends_run: Array  # whether a run ends at each point


def tine_contour(rod: Rod) -> list[Vertex]:
    """Along the left face to the tip and back along the right, in m."""
    if not hasattr(rod, "_pieces"):  # a user's own kind of bar shows only its faces
        faces = to_complex(rod.faces(_STEPS))
        return _fitted(faces[0], np.zeros(0)) + _fitted(faces[1, ::-1], np.zeros(0))
    step = rod.length / _STEPS
    runs = list(_runs(rod, step))
    left, right = (_trimmed(_face(runs, side, step)) for side in (1, -1))
    _refuse_overlap(left, right, step)
    contour = _fitted(left.points, left.ends_run)
    contour += _fitted(right.points[::-1], right.ends_run[::-1])
    return [
        vertex
        for vertex, following in pairwise([*contour, contour[0]])
        if abs(following[0] - vertex[0]) > _SAME_POINT / 10
    ]


def _runs(rod: Rod, step: float) -> Iterator[_Run]:
    pieces = rod._pieces[rod._pieces[:, LENGTH] > _SAME_POINT / 10]
    start = complex(*rod.origin)
    for own in np.split(pieces, _run_starts(pieces)):
        ends = own[:, LENGTH].cumsum()
        along = np.linspace(0, ends[-1], 17 + int(ends[-1] / step))
        index = np.searchsorted(ends, along)
        share = 1 + (along - ends[index]) / own[index, LENGTH]
        heading = _heading(own[index], share)
        root, tip = own[index, THICKNESS].T
        turns = np.diff(heading)
        chords = along[1] * np.sinc(turns / 2 / np.pi) * np.exp(1j * (heading[:-1] + turns / 2))
        axis = start + np.r_[0, chords.cumsum()]
        yield _Run(axis, heading, root + share * (tip - root))
        start = axis[-1]


def _heading(pieces: Array, share: Array | float) -> Array:
    """At a share of each piece's length."""
    return np.polynomial.polynomial.polyval(2 * share - 1, pieces[:, HEADING:].T, tensor=False)


def _run_starts(pieces: Array) -> Array:
    """The pieces that follow a corner, a step or a change of taper. A long piece is a run of its
    own, so that the bar's own lines and arcs stay lines and arcs."""
    root, tip = pieces[:, THICKNESS].T
    leaving = root * np.exp(1j * _heading(pieces, 0.0))
    arriving = tip * np.exp(1j * _heading(pieces, 1.0))
    jumps = np.abs(leaving[1:] - arriving[:-1]) > _SAME_POINT
    kinks = np.abs(np.diff((tip - root) / pieces[:, LENGTH])) > 0.01
    is_long = pieces[:, LENGTH] > 2 * root
    return 1 + np.flatnonzero(jumps | kinks | is_long[1:] | is_long[:-1])


def _face(runs: list[_Run], side: int, step: float) -> _Face:
    """`side` is 1 for the left face, and -1 for the right."""
    stretches: list[tuple[Array, Array]] = []  # of points and headings
    for run in runs:
        points = run.axis + side * 0.5j * run.thickness * np.exp(1j * run.heading)
        if stretches:
            last_point, last_heading = (values[-1] for values in stretches[-1])
            gap = (points[0] - last_point) * np.exp(-1j * last_heading)
            # Inside a slight kink the faces overlap by less than a step, and need no link.
            overlaps = -abs(points[1] - points[0]) / 2 < gap.real < 0
            if abs(gap.imag if overlaps else gap) > _SAME_POINT:
                turn = run.heading[0] - last_heading
                bulge = math.tan(turn / 4) if side * turn < 0 else 0.0
                link = _link(last_point, points[0], bulge, step)
                stretches.append((link, np.linspace(last_heading, run.heading[0], len(link))))
        stretches.append((points, run.heading))
    # Each stretch starts where the last one ended.
    points = np.r_[stretches[0][0][0], *(points[1:] for points, _ in stretches)]
    heading = np.r_[runs[0].heading[0], *(heading[1:] for _, heading in stretches)]
    ends = np.cumsum([0, *(len(points) - 1 for points, _ in stretches)])
    return _Face(points, heading, np.isin(np.arange(len(points)), ends))


def _link(start: complex, end: complex, bulge: float, step: float) -> Array:
    shares = np.linspace(0, 1, 17 + int(abs(end - start) / step))
    return arc_points(np.array(start), np.array(end), np.array(bulge), shares)


def _crossings(points: Array) -> list[tuple[int, int, complex]]:
    """Each pair of steps that cross, in order, and where they do."""
    steps = np.diff(points)
    middles = KDTree(to_xy(points[:-1] + steps / 2))
    one, other = middles.query_pairs(np.abs(steps).max(), output_type="ndarray").T
    slant = cross(steps[one], steps[other])
    apart = (other > one + 1) & (np.abs(slant) > 1e-7 * np.abs(steps[one] * steps[other]))
    one = one[apart]
    other = other[apart]
    slant = slant[apart]
    offset = points[other] - points[one]
    on_one = cross(offset, steps[other]) / slant
    on_other = cross(offset, steps[one]) / slant
    met = np.maximum(np.abs(on_one - 0.5), np.abs(on_other - 0.5)) < 0.5 + 1e-9
    places = points[one] + on_one * steps[one]
    return sorted(zip(one[met], other[met], places[met], strict=True), key=lambda c: (c[0], -c[1]))


def _trimmed(face: _Face) -> _Face:
    """Without the loop that it makes inside each corner. A coil's loop, of half a turn or more,
    stays."""
    points, heading, ends_run = (values.copy() for values in face)
    kept = np.full(len(points), True)
    for one, other, place in _crossings(face.points):
        if kept[one] and np.ptp(heading[one : other + 2]) < np.pi:
            kept[one + 1 : other] = False
            points[other] = place
            ends_run[other] = True
            # A sample right beside the crossing would spoil the tangent there.
            for beside in (one, other + 1):
                if abs(points[beside] - place) < _SAME_POINT / 10:
                    kept[beside] = False
    return _Face(points[kept], heading[kept], ends_run[kept])


def _refuse_overlap(left: _Face, right: _Face, step: float) -> None:
    tip = _link(left.points[-1], right.points[-1], 0.0, step)[1:-1]
    clamp = _link(right.points[0], left.points[0], 0.0, step)[1:]
    loop = np.r_[left.points, tip, right.points[::-1], clamp]
    places = [place for one, other, place in _crossings(loop) if other - one < len(loop) - 2]
    for face in (left, right):  # in a bend tighter than half the thickness it runs backward
        steps = np.diff(face.points) * np.exp(-1j * face.heading[1:])
        places += list(face.points[1:][steps.real < -0.9 * np.abs(steps)])
    if places:
        raise InputError(
            f"the rod runs into itself at ({1e3 * places[0].real:z.1f}, "
            f"{1e3 * places[0].imag:z.1f}) mm, so it has no flat outline to cut. Open that bend or "
            "thin the bar; write_curve can still write its axis"
        )


def _fitted(points: Array, ends_run: Array) -> list[Vertex]:
    contour: list[Vertex] = []
    for first, last in pairwise(np.unique([0, *np.flatnonzero(ends_run), len(points) - 1])):
        if last > first + 1:
            contour += tangent_arcs(points[first : last + 1])
        else:
            contour.append((points[first], 0.0))
    return [*contour, (points[-1], 0.0)]
