"""The measures of a tine's unloaded shape."""

from math import atan2, cos, degrees, pi, radians, sin

import numpy as np

from mechlib._checks import Array
from mechlib._plane import to_complex
from mechlib.rod import Rod

_POINTS = 2001
# A drawn curl may fall a little short of each.
_HALF_TURN = radians(170)
_CLOSED_LOOP = radians(440)  # from any start, it has then risen again and is on its way down


def coil_height(rod: Rod) -> float:
    """Of the coil's underside above the tip, in mm. With no coil it is that of the clamp."""
    left, right = to_complex(rod.faces(_POINTS))
    axis = (left + right) / 2
    headings = np.unwrap(np.angle(left - right))
    end = max(_last_high_point(axis.imag, abs(left - right)), _end_of_open_curl(headings))
    underside = np.minimum(left.imag, right.imag)
    return 1e3 * (underside[: end + 1].min() - axis[-1].imag)


def _last_high_point(heights: Array, thickness: Array) -> int:
    """The last point that lies a thickness above both an earlier and a later one; or the clamp."""
    lowest_before = np.minimum.accumulate(heights)
    lowest_after = np.minimum.accumulate(heights[::-1])[::-1]
    is_high = heights - np.maximum(lowest_before, lowest_after) > thickness
    return np.flatnonzero(is_high).max(initial=0)


def _end_of_open_curl(headings: Array) -> int:
    """Where a first curl of half a turn or more gives way to a leg that bends back; or the clamp.

    Such a coil may never rise again, as the paper's riser and the belly of an S do not.
    """
    spread = np.maximum.accumulate(headings) - np.minimum.accumulate(headings)
    half = int(np.argmax(spread > _HALF_TURN))
    if not half:
        return 0
    turn = headings * np.sign(headings[half] - headings[0])
    # The curl ends where the bar turns back, or opens to five times its radius for good.
    quarter = half - np.flatnonzero(turn[:half] < turn[half] - pi / 2)[-1]
    ahead_of_open_arc = turn - pi / 2 / (5 * quarter) * np.arange(len(turn))
    end = half + int(ahead_of_open_arc[half:].argmax())
    is_closed = turn[end] - turn[:end].min() > _CLOSED_LOOP
    # A curl with only a foot below it is itself the leg, as in a C.
    is_near_tip = end > 0.8 * len(turn)
    has_leg = turn[end] - turn[end:].min() > radians(75 if is_near_tip else 20)
    return end if has_leg and not is_closed else 0


def entry_angle(rod: Rod) -> float:
    """Of the unloaded tip below the level, in degrees. It is negative if the tip points up."""
    return round(-degrees(atan2(sin(rod.tip_heading), cos(rod.tip_heading))), 9) + 0.0


def sag(rod: Rod) -> float:
    """How far the axis hangs below the tip, in mm."""
    heights = rod.axis()[:, 1]
    return round(1e3 * (heights[-1] - heights.min()), 1)


def is_round(rod: Rod) -> bool:
    """Whether all of the bar is."""
    return not any(mesh.is_flat.any() for _, mesh in rod._meshes())
