"""The force for a given rise of the tip.

The rise need not grow with the force. It is sampled from no load upward, each crest and trough is
added so that no crossing hides, and Brent's method closes in on the first crossing to 1e-12.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from mechlib._checks import (
    Array,
    Numbers,
    common_shape,
    finite,
    finite_vectors,
    first_case,
    flag,
    marks_errors,
    require,
    require_like,
)
from mechlib._rounding import at_least, at_most
from mechlib.errors import NoSolutionError
from mechlib.rod._bend import bend
from mechlib.rod._mesh import demand
from mechlib.rod._rod import Rod

# Values of P L^2 / EI searched in turn; the first stretch is much the cheapest.
_STRETCHES = (0.0, 2.0, 12.0, 50.0, 200.0, 1000.0)
_FOLLOWER_LIMIT = 200.0
_SAMPLES = 24


def load_for(
    rod: Rod,
    direction: ArrayLike,
    lift: ArrayLike,
    *,
    follower: bool = False,
    errors: Literal["raise", "mark"] = "raise",
) -> Numbers:
    """The smallest force along a direction that raises the tip by a given lift.

    The search ends where the rod buckles, or at P L² / EI = 1000 (200 for a follower force).
    The bar has no weight.

    Parameters
    ----------
    rod : Rod
        One rod or a batch.
    direction : array_like, shape (..., 2)
        Of the force on the unloaded rod; its size does not matter.
    lift : array_like
        In m; negative sinks.
    follower : bool
        Whether the force turns with the tip.
    errors : {"raise", "mark"}
        "mark" gives NaN where no force will do.

    Returns
    -------
    float or ndarray
        The size of the force, in N.

    Raises
    ------
    NoSolutionError
        If no force will do. It gives the range of lifts.

    Examples
    --------
    >>> from mechlib.rod import Rectangle
    >>> bar = Rectangle(0.010, 0.032)
    >>> tine = Rod.from_arcs([0.471, 0.415], [-10, 1 / 0.18], bar, 2.2e11, np.pi / 2)
    >>> print(f"{load_for(tine, direction=(-1, 0), lift=0.02):.0f} N")
    329 N
    """
    require_like("rod", rod, Rod)
    follower = flag("follower", follower)
    mark = marks_errors(errors)
    direction = finite_vectors("direction", direction)
    lift = finite("lift", lift)
    size = np.hypot(direction[..., 0], direction[..., 1])
    require("the size of direction", size, size > 0, "above zero")
    shape = common_shape(rod=rod.shape, direction=size.shape, lift=np.shape(lift))
    units = np.broadcast_to(direction / size[..., None], (*shape, 2))
    lifts = np.broadcast_to(lift, shape)
    forces = np.zeros(shape)
    for index in np.ndindex(shape):
        try:
            forces[index] = _smallest(rod._case(shape, index), units[index], lifts[index], follower)
        except NoSolutionError as error:
            forces[index] = np.nan
            if not mark:
                raise NoSolutionError(f"{error}{first_case(np.isnan(forces))[1]}") from None
    return forces[()]


def _smallest(rod: Rod, direction: Array, lift: Numbers, follower: bool) -> float:
    from scipy.optimize import brentq

    if lift == 0:
        return 0.0

    def rise(force: Any) -> Numbers:
        bent = bend(rod, np.multiply.outer(force, direction), follower=follower)
        return bent.tip_displacement[..., 1]

    previous = 0.0
    seen = [0.0]
    ending = ""
    for forces, ending in _stretches(rod, direction, follower):  # noqa: B007
        for force, height in _with_extremes(rise, forces):
            if height / lift >= 1:
                return brentq(lambda p: rise(p) - lift, previous, force, xtol=1e-300, rtol=1e-12)
            previous = force
            seen.append(height)
    raise NoSolutionError(
        f"no force in this direction gives a lift of {lift:g} m: up to {previous:.6g} N, {ending}, "
        f"the lift stays between {at_least(min(seen)):.6g} and {at_most(max(seen)):.6g} m"
    )


def _stretches(rod: Rod, direction: Array, follower: bool) -> Iterator[tuple[Array, str]]:
    """Runs of increasing force that overlap by a step, each with why the search would end there."""
    per_newton = demand(rod._pieces[None], np.ones(1), np.zeros(1)).load_number[0]
    start = [0.0]
    for number in _STRETCHES[1:]:
        if follower and number > _FOLLOWER_LIMIT:
            return
        top = number / per_newton
        share = bend(rod, top * direction, follower=follower, errors="mark").load_factor
        if share < 1 and follower:
            return
        if share < 1:
            top *= share * (1 - 1e-6)
        if top > start[-1]:
            start = [*start[-2:], *np.linspace(start[-1], top, _SAMPLES + 1)[1:]]
            ending = f"where P L^2 / EI is {number:g}" if share == 1 else "where the rod buckles"
            yield np.array(start), ending
        if share < 1:
            return


def _with_extremes(rise: Callable[[Any], Numbers], forces: Array) -> list[tuple[float, float]]:
    """(force, rise) in order, with each crest and trough added so that no crossing hides."""
    from scipy.optimize import minimize_scalar

    heights = rise(forces)
    points = list(zip(forces, heights, strict=True))
    slopes = np.diff(heights)
    noise = 1e-12 * np.abs(heights).max() + 1e-15
    turning = (slopes[:-1] * slopes[1:] < 0) & (np.abs(slopes[:-1]) + np.abs(slopes[1:]) > noise)
    # The rise may also turn back within the very first step.
    brackets = [(i, i + 2, np.sign(slopes[i])) for i in turning.nonzero()[0]]
    if forces[0] == 0 and rise(forces[1] * 1e-4) * slopes[0] < 0:
        brackets.append((0, 1, -np.sign(slopes[0])))
    for low, high, sign in brackets:
        found = minimize_scalar(
            lambda p, sign=sign: -sign * rise(p),
            bounds=(forces[low], forces[high]),
            options={"xatol": 1e-7 * forces[high]},
        )
        points.append((found.x, -sign * found.fun))
    return sorted(points)
