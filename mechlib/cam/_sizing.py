"""The shortest guide, and the top speed, within limits."""

import math
from typing import Any

import numpy as np

from mechlib._checks import Array, Numbers, finite, first_case, positive, require
from mechlib.cam._guide import Guide
from mechlib.cam._laws import bisect
from mechlib.errors import InputError, NoSolutionError


def _usage(
    guide: Guide, speed: Numbers, angle: Any, acceleration: Any, entry_speed: Any, gap: Any
) -> dict[str, Numbers]:
    """For each limit that is given, the share of it in use, scaled to grow in step with speed."""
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
    depth: Any,
    speed: Any,
    *,
    max_pressure_angle: Any = None,
    max_acceleration: Any = None,
    max_entry_speed: Any = None,
    gap: Any = None,
) -> Guide:
    """The shortest guide within every limit given, in rad, m/s2 and m/s."""
    depth, speed = positive("depth", depth), positive("speed", speed)

    def usage(length: Array) -> Numbers:
        limits = max_pressure_angle, max_acceleration, max_entry_speed, gap
        shares = _usage(Guide(law, depth, length), speed, *limits)
        return _largest(
            shares, "max_pressure_angle, max_acceleration or max_entry_speed with a gap"
        )

    # Stretching a law divides every share alike; only the circle changes its shape.
    length = 2 * depth * usage(2 * depth)
    if law == "circle":
        length = bisect(lambda length: usage(length) <= 1, depth * (1 + 1e-9), 2 * (length + depth))
    return Guide(law, depth, length)


def top_speed(
    guide: Guide,
    *,
    max_pressure_angle: Any = None,
    max_acceleration: Any = None,
    max_entry_speed: Any = None,
    gap: Any = None,
) -> Numbers:
    """The highest speed (m/s) within every limit given. No speed mends the pressure angle."""
    shares = _usage(guide, 1.0, max_pressure_angle, max_acceleration, max_entry_speed, gap)
    too_steep = np.asarray(shares.pop("angle", 0) > 1 + 1e-9)
    if too_steep.any():
        index, case = first_case(too_steep)
        angle = np.degrees(np.broadcast_to(guide.peak_pressure_angle, too_steep.shape)[index])
        raise NoSolutionError(
            f"the pressure angle is {angle:.1f} deg at every speed{case}, above "
            "max_pressure_angle: lengthen the guide"
        )
    return 1 / _largest(shares, "max_acceleration, or max_entry_speed with a gap")
