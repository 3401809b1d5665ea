"""The measures of a tine's unloaded shape, and what to change for each check that fails."""

from collections.abc import Callable, Mapping
from math import atan2, cos, degrees, radians, sin

import numpy as np

from mechlib.rod import Rod


def coil_height(rod: Rod) -> float:
    """Of the coil's underside above the tip, in mm. It ends where it stops curling clockwise."""
    dx, dy = np.diff(rod.axis(), axis=0).T
    curl = -np.unwrap(np.arctan2(dy, dx))
    end = np.argmax(curl > curl.max() - radians(2))
    return 1e3 * (rod.faces()[:, : end + 1, 1].min() - rod.axis()[-1, 1])


def entry_angle(rod: Rod) -> float:
    """Of the unloaded tip below the level, in degrees. It is negative if the tip points up."""
    return round(-degrees(atan2(sin(rod.tip_heading), cos(rod.tip_heading))), 9) + 0.0


def sag(rod: Rod) -> float:
    """How far the axis hangs below the tip, in mm."""
    heights = rod.axis()[:, 1]
    return round(1e3 * (heights[-1] - heights.min()), 1)


def advice_on_bar(made_from: str, is_lift_cured_by_stiffness: bool) -> dict[str, str]:
    """For each check under load."""
    thickness = "the outline's thickness" if made_from == "outline" else "thickness_mm"
    stiffer = f"raise {thickness} or width_mm"
    steadier = "take the shape of section 8, if it finds one"
    if is_lift_cured_by_stiffness:
        steadier += f"; or {stiffer}, which costs give"
    return {
        **dict.fromkeys(["yield", "stone"], f"{stiffer}, or take a stronger steel"),
        "fatigue": f"{stiffer}, or take a finer surface",
        "lift": steadier,
        "give": f"lower {thickness} or width_mm",
        **dict.fromkeys(["flutter", "buckling"], stiffer),
    }


def advice_on_shape(rod: Rod, made_from: str, shapes: Mapping[str, Rod]) -> dict[str, str]:
    """For each check of the unloaded shape: the first of `shapes` that does better, if any does."""

    def better(measure: Callable[[Rod], float], otherwise: str) -> str:
        helpful = (words for words, shape in shapes.items() if measure(shape) > measure(rod))
        return next(helpful, otherwise)

    tilted = "lower clamp_tilt_deg, or check that the picture shows the tine as it hangs"
    turned = "raise clamp_tilt_deg"
    if made_from != "arcs":
        turned = f"check mirror_shape, or {turned}"
    ahead = better(lambda shape: -entry_angle(shape), turned)
    ahead += "; or raise max_entry_angle_deg, if the tine is meant to stand upright or trail"
    longer = tilted if entry_angle(rod) < 0 else "make the shank longer"
    return {
        "clearance": f"{better(coil_height, 'make the tine taller')}, or lower working_depth_mm",
        "entry angle": better(entry_angle, tilted),
        "forward tip": ahead,
        "lowest point": better(lambda shape: -sag(shape), longer),
    }
