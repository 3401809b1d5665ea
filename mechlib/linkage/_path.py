"""How the implement moves as the hitch's spring extends by q, with the cylinder locked."""

from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from mechlib._checks import Array
from mechlib.errors import InputError
from mechlib.linkage._hitch import Hitch
from mechlib.linkage._structure import Pair

_USABLE_REACH = 0.98  # at the very end the links line up, and the rates have no bound
_TABLE_STEPS = 16_384
_LIFT_STEPS = 8

# The coordinates of a path. The first three place the implement as a rigid body.
CENTRE_X, CENTRE_Y, TURN, DRAFT, DRAFT_Y = range(5)
IMPLEMENT = slice(CENTRE_X, TURN + 1)


class Table:
    """Columns at equal steps of q, and straight lines between: far quicker than a spline."""

    def __init__(self, low: float, high: float, columns: Array) -> None:
        self._low = low
        self._per_metre = (columns.shape[1] - 1) / (high - low)
        self._values = columns[:, :-1].copy()
        self._slopes = np.diff(columns) * self._per_metre

    def __call__(self, q: Array) -> tuple[Array, Array]:
        """(column, len(q)) values and slopes; beyond the ends, those of the last step."""
        place = np.clip((q - self._low) * self._per_metre, 0, self._values.shape[1] - 1e-6)
        index = place.astype(np.intp)
        slopes = self._slopes.take(index, axis=1)
        beyond = (place - index) / self._per_metre
        return self._values.take(index, axis=1) + slopes * beyond, slopes


class Path(NamedTuple):
    """`spline` gives the centre's x and y, the implement's turn, and two of the draft point: the
    work that a newton of draft does there, which is its x if the draft is level, and its y.

    On the `grid`, `rates` and `bends` are its derivatives, `sunk` is the draft point's added
    depth, and `cylinder` is the tension for a unit of the load that works on each of the five.
    """

    low: float
    high: float
    spline: Any
    grid: Array
    rates: Array
    bends: Array
    sunk: Array
    cylinder: Array


def spring_of(hitch: Hitch) -> Pair:
    if hitch.spring is None:
        raise InputError(f"{hitch.name!r} has no spring, so it cannot move when locked")
    return hitch.spring


@lru_cache(maxsize=4)
def path_of(hitch: Hitch) -> Path:
    """The path with the cylinder as drawn."""
    return _trace(hitch)


@lru_cache(maxsize=24)
def path_at(hitch: Hitch, length: float) -> Path:
    """The path with the cylinder at another length."""
    return _trace(replace(hitch, linkage=hitch.linkage.move({hitch.cylinder: length})))


@lru_cache(maxsize=1)
def lifted_paths(hitch: Hitch) -> list[Path]:
    """The paths at equal steps of the cylinder, from its drawn length to the top of the lift."""
    linkage = hitch.linkage
    drawn = linkage.length(*hitch.cylinder)
    stroke = np.r_[drawn, np.linspace(*hitch.stroke, 101)]
    points = linkage.move({hitch.cylinder: stroke}, errors="mark").points[hitch.lower_link[1]]
    top = stroke[np.nanargmax(points[:, 1])]
    return [path_at(hitch, length) for length in np.linspace(drawn, top, _LIFT_STEPS + 1)[1:]]


def _trace(hitch: Hitch) -> Path:
    from scipy.interpolate import make_interp_spline

    spring = spring_of(hitch)
    drawn = hitch.linkage.length(*spring)
    low, high = _USABLE_REACH * (np.array(hitch.linkage.reach(*spring)) - drawn)
    # The poses crowd towards the ends, where the path bends most.
    q = low + (high - low) * (1 - np.cos(np.linspace(0, np.pi, 400))) / 2
    poses = hitch.linkage.move({spring: drawn + q})
    turn = np.unwrap(poses.angle(hitch.lower_link[1], hitch.top_link[1]))
    point = poses._place(hitch._draft_point)
    work = (point * hitch._soil_force.conjugate()).real
    spline = make_interp_spline(q, np.c_[poses.points[hitch.centre], turn, work, point.imag], k=5)
    x, y, couple, draft, upward = np.eye(5)[..., None]  # five cases, each with a unit of one load
    at_draft_point = draft * hitch._soil_force + 1j * upward
    tension = hitch._forces(poses, x + 1j * y, at_draft_point, couple).rod(*hitch.cylinder)
    grid = np.linspace(low, high, _TABLE_STEPS + 1)
    sunk = spline(0.0)[DRAFT_Y] - spline(grid)[:, DRAFT_Y]
    cylinder = make_interp_spline(q, tension.T, k=5)(grid)
    return Path(low, high, spline, grid, spline(grid, 1).T, spline(grid, 2).T, sunk, cylinder.T)
