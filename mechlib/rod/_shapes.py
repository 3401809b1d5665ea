"""Turn a curvature function or points into pieces with a polynomial heading.

Each returns the pieces' lengths and, per piece, the heading's coefficients in x from -1 to 1.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from mechlib._checks import Array, as_floats, finite_vectors
from mechlib.errors import InputError
from mechlib.rod import _gauss as gauss

MAX_POINTS = 100_000
_MAX_PIECES = 400_000
_SMALLEST_SHARE = 1e-13


def _subdivide(edges: Array, unresolved: Callable[[Array, Array], Array], what: str) -> Array:
    """Halve intervals until `unresolved(middle, half width)` is false on each."""
    smallest = _SMALLEST_SHARE * (edges[-1] - edges[0])
    low, high, found = edges[:-1], edges[1:], [edges]
    while low.size:
        middle = (low + high) / 2
        split = unresolved(middle[:, None], (high - low)[:, None] / 2) & (high - low > smallest)
        found.append(middle[split])
        low, high = np.r_[low[split], middle[split]], np.r_[middle[split], high[split]]
        if sum(map(len, found)) > _MAX_PIECES:
            raise InputError(f"{what} is too rough to resolve in {_MAX_PIECES:,} pieces")
    return np.sort(np.concatenate(found))


def _nodes(edges: Array) -> tuple[Array, Array]:
    half = np.diff(edges)[:, None] / 2
    return edges[:-1, None] + half * (1 + gauss.NODES), half


def fit_curvature(
    function: Callable[[Any], Any], length: float, heading: float
) -> tuple[Array, Array]:
    def curvature(s: Array) -> Array:
        try:
            values = np.broadcast_to(function(s.ravel()), s.size)
        except (TypeError, ValueError):  # written for one number at a time
            values = np.array([function(float(place)) for place in s.flat])
        values = as_floats("curvature", values)
        if not np.isfinite(values).all():
            place = s.flat[np.argmin(np.isfinite(values))]
            raise InputError(f"curvature must be finite, but is not at s = {place:g} m")
        return values.reshape(s.shape)

    # The probes reach the ends, so a jump beside an edge is seen too.
    probes = np.linspace(-1, 1, 33) * (1 - 1e-12)
    at_probes = gauss.interpolation(probes).T

    def unresolved(middle: Array, half: Array) -> Array:
        misfit = curvature(middle + half * gauss.NODES) @ at_probes
        misfit -= curvature(middle + half * probes)
        return np.abs(misfit).max(axis=1) * half[:, 0] > 1e-12

    edges = _subdivide(np.linspace(0, length, 9), unresolved, "the curvature function")
    s, half = _nodes(edges)
    angles = heading + gauss.from_clamp((curvature(s) * half)[None])[0]
    return np.diff(edges), gauss.power_series(gauss.NODES, angles)


def fit_points(points: Any, noise: float) -> tuple[Array, Array, Array]:
    """Also returns where the curve starts."""
    xy = finite_vectors("points", points)
    if xy.ndim != 2 or len(xy) > MAX_POINTS:
        raise InputError(f"points must be (n, 2) with n up to {MAX_POINTS:,}, got {xy.shape}")
    chords = np.hypot(*np.diff(xy, axis=0).T)
    if not chords.any():
        raise InputError("points must hold at least 2 different points")
    distinct = chords > 1e-9 * chords.sum()
    origin = xy[0]
    xy, along = xy[np.r_[True, distinct]] - origin, np.r_[0, chords[distinct].cumsum()]
    spline = _smooth(xy, along, noise) if noise and len(xy) > 4 else _interpolate(xy, along)

    def velocity(u: Array) -> Array:
        return spline(u, 1) @ np.array([1, 1j])

    def by_arc_length(u: Array, half: Array) -> tuple[Array, Array]:
        tangent = velocity(u)
        if np.abs(tangent).min() < 1e-3:
            x, y = origin + spline(u.flat[np.abs(tangent).argmin()])
            raise InputError(
                f"the points double back near ({x:.4g}, {y:.4g}) m: put them in order from the "
                "clamp, or give `noise` if they are digitised"
            )
        speed = np.abs(tangent) * half
        lengths = speed @ gauss.WEIGHTS
        angles = np.unwrap(np.angle(tangent).ravel()).reshape(u.shape)
        return lengths, gauss.power_series(
            2 * speed @ gauss.RUNNING.T / lengths[:, None] - 1, angles
        )

    def unresolved(middle: Array, half: Array) -> Array:
        lengths, headings = by_arc_length(middle + half * gauss.NODES, half)
        tail = np.abs(gauss.horner(headings, gauss.NODES) @ gauss.TO_LEGENDRE[:, -2:]).max(axis=1)
        return (tail > 1e-9) & (lengths > 1e-9 * along[-1])

    edges = _subdivide(np.unique(spline.t), unresolved, "the curve through the points")
    return *by_arc_length(*_nodes(edges)), origin + spline(edges[0])


def _interpolate(xy: Array, along: Array) -> Any:
    from scipy.interpolate import make_interp_spline

    if len(xy) < 4:
        return make_interp_spline(along, xy, k=len(xy) - 1)
    # Not-a-knot ends would bend a long end chord with the curvature of its short neighbour.
    ends = []
    for order in (slice(None), slice(None, None, -1)):
        near, places = xy[order][:5], along[order][:5]
        chords = np.abs(np.diff(places))
        if chords[0] > 3 * chords[1]:
            ends.append([(2, np.zeros(2))])
        else:
            scale = places[-1] - places[0]
            local = np.polynomial.polynomial.polyfit(
                (places - places[0]) / scale, near, len(near) - 1
            )
            ends.append([(1, local[1] / scale)])
    return make_interp_spline(along, xy, k=3, bc_type=tuple(ends))


def _smooth(xy: Array, along: Array, noise: float) -> Any:
    """The least-squares spline whose number of knots has the best Bayesian information
    criterion."""
    from scipy.interpolate import make_lsq_spline

    count = len(xy)
    # Scatter lengthens the chords between close points, so measure over a stride that dwarfs it.
    stride = next(
        (k for k in (1, 2, 4, 8, 16, 32, 64, 128, 256, 512) if k < count / 8
         and np.median(np.hypot(*(xy[k:] - xy[:-k]).T)) > 10 * noise),
        max(count // 8, 1),
    )  # fmt: skip
    picked = np.unique(np.r_[np.arange(0, count, stride), count - 1])
    coarse = np.r_[0, np.hypot(*np.diff(xy[picked], axis=0).T).cumsum()]
    along = np.interp(along, along[picked], coarse)
    best, best_score = None, math.inf
    for intervals in np.unique(np.geomspace(1, min(max(count // 4, 1), 200), 24).astype(int)):
        inner = np.quantile(along, np.linspace(0, 1, intervals + 1))
        knots = np.r_[[inner[0]] * 3, inner, [inner[-1]] * 3]
        spline = make_lsq_spline(along, xy, knots, k=3)
        tangent = spline(along, 1) @ np.array([1, 1j])
        across = ((xy - spline(along)) @ np.array([1, 1j]) * np.abs(tangent) / tangent).imag
        score = (across**2).sum() / noise**2 + math.log(count) * intervals
        if score < best_score:
            best, best_score = spline, score
    return best
