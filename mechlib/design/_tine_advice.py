"""What to change in a tine, for each check that fails."""

from collections.abc import Callable, Mapping

from mechlib.design._tine_shape import coil_height, entry_angle, is_round, sag
from mechlib.rod import Rod


def advice_on_bar(
    rod: Rod,
    made_from: str,
    *,
    is_lift_cured_by_stiffness: bool,
    can_be_finer: bool,
    folds_sideways: bool,
) -> dict[str, str]:
    """For each check under load."""
    thickness = "the outline's thickness" if made_from == "outline" else "thickness_mm"
    sizes = f"{thickness} or width_mm"
    across = "width_mm"
    steadier = "take the shape of section 8, if it finds one"
    if is_round(rod):
        sizes = across = "diameter_mm"
        steadier = "put steel on both sides of the vertical through the tip"
    stiffer = f"raise {sizes}"
    if is_lift_cured_by_stiffness:
        steadier += f"; or {stiffer}, which costs give"
    return {
        **dict.fromkeys(["yield", "stone"], f"{stiffer}, or take a stronger steel"),
        "fatigue": f"{stiffer}, or take a finer surface" if can_be_finer else stiffer,
        "lift": steadier,
        "give": f"lower {sizes}",
        "flutter": stiffer,
        "buckling": f"raise {across}, for it folds sideways" if folds_sideways else stiffer,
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
