"""The shortest guide, and the top speed, within limits."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from mechlib._checks import (
    Array,
    Numbers,
    as_floats,
    as_kind,
    common_shape,
    finite,
    first_case,
    positive,
    require,
)
from mechlib._rounding import at_least
from mechlib.cam._guide import Guide
from mechlib.cam._laws import bisect
from mechlib.errors import InputError, NoSolutionError


def _usage(
    guide: Guide,
    speed: Numbers,
    angle: Numbers,
    acceleration: Numbers,
    entry_speed: Numbers,
    gap: Numbers,
) -> dict[str, Numbers]:
    """For each limit that is given, the share of it in use, scaled to grow in step with speed."""
    given = {
        "speed": speed,
        "max_pressure_angle": angle,
        "max_acceleration": acceleration,
        "max_entry_speed": entry_speed,
        "gap": gap,
    }
    shapes = {name: as_floats(name, v).shape for name, v in given.items() if v is not None}
    common_shape(depth=np.shape(guide._aspect), **shapes)
    used = {}
    if angle is not None:
        angle = finite("max_pressure_angle", angle)
        fits = (angle > 0) & (angle < math.pi / 2)
        require("max_pressure_angle", angle, fits, "between 0 and pi/2 radians")
        used["angle"] = np.tan(guide.peak_pressure_angle) / np.tan(angle)
    if acceleration is not None:
        limit = positive("max_acceleration", acceleration)
        used["acceleration"] = np.sqrt(guide.peak_acceleration(speed) / limit)
    if entry_speed is not None:
        if gap is None:
            raise InputError("max_entry_speed needs gap, the clove's height above the soil")
        limit = positive("max_entry_speed", entry_speed)
        used["entry"] = guide.soil_contact(gap, speed).velocity / limit
    return used


def _largest(shares: dict[str, Numbers], needed: str) -> Numbers:
    largest = np.max(np.broadcast_arrays(0.0, *shares.values()), axis=0)
    if np.any(largest < 1e-12):
        raise InputError(
            f"nothing limits the answer{first_case(largest < 1e-12)[1]}: give {needed}"
        )
    return largest


def shortest_guide(
    law: str,
    depth: ArrayLike,
    speed: ArrayLike,
    *,
    max_pressure_angle: ArrayLike | None = None,
    max_acceleration: ArrayLike | None = None,
    max_entry_speed: ArrayLike | None = None,
    gap: ArrayLike | None = None,
) -> Guide:
    """The shortest guide within every limit that is given.

    Parameters
    ----------
    law : str
        One of `LAWS`.
    depth : array_like
        Of the plunge, in m.
    speed : array_like
        Of the chain along the guide, in m/s.
    max_pressure_angle : array_like, optional
        In rad.
    max_acceleration : array_like, optional
        In m/s².
    max_entry_speed : array_like, optional
        At which the clove meets the soil, in m/s. It needs `gap`.
    gap : array_like, optional
        From the clove to the soil before the plunge, in m; at most the depth.

    Returns
    -------
    Guide
        A batch, if any argument is an array.

    Examples
    --------
    >>> guide = shortest_guide("parabola", depth=0.07, speed=1.0, max_acceleration=14.0)
    >>> round(guide.length, 3)  # V sqrt(2 h / a)
    0.1
    """
    plunge_depth = positive("depth", depth)
    speed = positive("speed", speed)

    def usage(length: Array) -> Numbers:
        limits = max_pressure_angle, max_acceleration, max_entry_speed, gap
        shares = _usage(Guide(law, plunge_depth, length), speed, *limits)
        return _largest(
            shares, "max_pressure_angle, max_acceleration or max_entry_speed with a gap"
        )

    # Stretching a law divides every share alike; only the circle changes its shape.
    length = 2 * plunge_depth * usage(2 * plunge_depth)
    if law == "circle":
        length = bisect(
            lambda length: usage(length) <= 1,
            plunge_depth * (1 + 1e-9),
            2 * (length + plunge_depth),
        )
    return Guide(law, plunge_depth, length)


def top_speed(
    guide: Guide,
    *,
    max_pressure_angle: ArrayLike | None = None,
    max_acceleration: ArrayLike | None = None,
    max_entry_speed: ArrayLike | None = None,
    gap: ArrayLike | None = None,
) -> Numbers:
    """The highest speed of the chain within every limit that is given.

    No speed mends the pressure angle: a guide that is too steep raises `NoSolutionError`.

    Parameters
    ----------
    guide : Guide
        The plunge.
    max_pressure_angle : array_like, optional
        In rad.
    max_acceleration : array_like, optional
        In m/s².
    max_entry_speed : array_like, optional
        At which the clove meets the soil, in m/s. It needs `gap`.
    gap : array_like, optional
        From the clove to the soil before the plunge, in m; at most the depth.

    Returns
    -------
    float or ndarray
        In m/s.
    """
    guide = as_kind("guide", guide, Guide)
    shares = _usage(guide, 1.0, max_pressure_angle, max_acceleration, max_entry_speed, gap)
    too_steep = np.asarray(shares.pop("angle", 0) > 1 + 1e-9)
    if too_steep.any():
        index, case = first_case(too_steep)
        angle = np.degrees(np.broadcast_to(guide.peak_pressure_angle, too_steep.shape)[index])
        raise NoSolutionError(
            f"the pressure angle is {at_least(angle):.1f} deg at every speed{case}, above "
            "max_pressure_angle: lengthen the guide"
        )
    return 1 / _largest(shares, "max_acceleration, or max_entry_speed with a gap")
