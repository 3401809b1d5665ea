"""A spring tine's duties and checks. Each duty is a share of the whole load, force and moment."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import cos, nan, radians, sin
from typing import Any, Literal

import numpy as np

from mechlib._checks import Array, caution, named, require, require_known, require_like, single
from mechlib._help import hide_private_fields
from mechlib.design import _tine_advice as advice
from mechlib.design._arguments import reads_arguments
from mechlib.design._ranges import TINE
from mechlib.design._result import Checked, Sizes
from mechlib.design._tine_shape import coil_height, entry_angle, is_round, sag
from mechlib.errors import FlutterError
from mechlib.rod import Bent, Fatigue, Rod, bend, fatigue, modes, sideways_buckling
from mechlib.rod._mesh import MODULUS, THICKNESS, WIDTH
from mechlib.verdict import Check

_STEPS = np.linspace(1 / 16, 1, 16)  # up to the working load, for a tip may sink and then rise


@hide_private_fields
@dataclass(frozen=True, eq=False, repr=False)
class CheckedTine(Checked):
    """What `check_tine` finds. It prints as the table of checks.

    Attributes
    ----------
    checks : tuple of Check
        Each with its value, its limit and what to change.
    states : dict of str to Bent
        The tine in each duty: "working load", "lull" and "stone". One in which it buckles is not
        `ok`, and holds NaN.
    fatigue : Fatigue
        For the swing between the lull and the working load.
    entry_angle_deg : float
        Of the unloaded tip below the level; beyond 90 it points backward.
    force, gravity : ndarray, shape (2,)
        The working load in N, and gravity in m/s² or None, as `bend` takes them.
    steel : dict
        The material in SI, as keyword arguments for `mechlib.rod.fatigue`.
    inputs : dict
        Every keyword argument as it was read, with its default filled in.
    not_judged : tuple of str
        What no check covers.
    """

    states: dict[str, Bent]
    fatigue: Fatigue
    entry_angle_deg: float
    force: Array
    gravity: Array | None
    steel: dict
    _PART = "tine"
    not_judged = (
        "the clamp, bolt holes, notches and welds",
        "wear and rust",
        "side forces, and a stone's blow beyond a steady force",
        "resonance with the soil",
    )


def _sizes(rod: Rod) -> Sizes:
    require_like("rod", rod, Rod)
    length = single("the rod's length", np.broadcast_to(rod.length, rod.shape))
    first, last = rod._pieces[[0, -1]]
    across = "diameter" if is_round(rod) else "thickness"
    sizes: Sizes = {
        "the bar's length": (1e3 * length, "mm"),
        f"the bar's {across}": (1e3 * first[THICKNESS][0], "mm"),
        f"its {across} at the tip": (1e3 * last[THICKNESS][1], "mm"),
    }
    if across == "thickness":
        sizes["the bar's width"] = (1e3 * first[WIDTH][0], "mm")
    return sizes | {
        "the bar's modulus": (first[MODULUS] / 1e9, "GPa"),
        "the tine's height": (1e3 * np.ptp(rod.axis()[:, 1]), "mm"),
    }


def _unused(rod: Rod, inputs: dict[str, Any]) -> str:
    return "reliability" if inputs["endurance_MPa"] else ""


@reads_arguments(TINE, _sizes, _unused)
def check_tine(
    rod: Rod,
    *,
    force_N: float = 500.0,
    force_angle_deg: float = 0.0,
    follower: bool = False,
    moment_N_m: float = 0.0,
    own_weight: bool = False,
    working_depth_mm: float = 100.0,
    yield_MPa: float = 1200.0,
    tensile_MPa: float = 1400.0,
    least_force_share: float = 0.5,
    surface: str = "hot-rolled",
    reliability: float = 0.9,
    endurance_MPa: float = 0.0,
    paw_mass_kg: float = 0.4,
    stone_factor: float = 3.0,
    max_lift_mm: float = 20.0,
    min_give_mm: float = 70.0,
    safety_factor: float = 2.0,
    fatigue_factor: float = 1.1,
    min_clearance_mm: float = 50.0,
    max_entry_angle_deg: float = 90.0,
    made_from: Literal["arcs", "axis", "outline"] = "arcs",
    shapes_to_try: Mapping[str, Rod] | None = None,
) -> CheckedTine:
    """Judge a spring tine, as the notebook design_riser does.

    The advice names that notebook's parameters, such as `thickness_mm` for a flat bar and
    `diameter_mm` for a round one. Its "section 8" is `mechlib.rod.lightest_tine`.

    Parameters
    ----------
    rod : Rod
        One tine as it hangs from its clamp. The machine travels along +x.
    force_N : float
        The working load at the tip: the top of the draft's usual swing.
    force_angle_deg : float
        0 is straight back; positive tilts the force downward.
    follower : bool
        Turn the force with the tip.
    moment_N_m : float
        At the tip, counter-clockwise. A sweep below the tip makes it negative.
    own_weight : bool
        Add the bar's weight.
    working_depth_mm : float
        Of the unloaded tip.
    yield_MPa, tensile_MPa : float
        The steel's strengths; change the two together. The defaults are 51CrV4 in spring temper.
    least_force_share : float
        The load swings between this share, the lull, and the whole.
    surface : {"hot-rolled", "ground", "machined", "forged"}
        The bar's finish.
    reliability : float
        The share of parts that must last.
    endurance_MPa : float
        The part's own endurance limit; 0 to estimate it from the last two.
    paw_mass_kg : float
        At the tip. It counts for flutter.
    stone_factor : float
        A stone multiplies the load by this; 0 for a field without stones.
    max_lift_mm : float
        How far the tip may rise or sink, up to the working load.
    min_give_mm : float
        How far it must move along the force, so that it dodges stones.
    safety_factor, fatigue_factor : float
        Against yield under the working load, and by Goodman's rule for unlimited life.
    min_clearance_mm : float
        Of the coil over the soil.
    max_entry_angle_deg : float
        Beyond 90 the tip points backward. Raise it for a tine that is meant to trail.
    made_from : {"arcs", "axis", "outline"}
        Whether the rod is of arcs, or from a file of its axis or its outline. It only words the
        advice.
    shapes_to_try : mapping of str to Rod, optional
        Other shapes, each under the advice that leads to it, such as "raise shank_length_mm". A
        check of the shape names the first that does better.

    Returns
    -------
    CheckedTine

    Warns
    -----
    MechlibWarning
        If a number or a size of the part is unlikely, or no steel has these two strengths.

    Examples
    --------
    >>> from mechlib.rod import Rectangle, Rod
    >>> bar = Rectangle(0.010, 0.032)
    >>> tine = Rod.from_arcs([0.471, 0.415], [-10, 1 / 0.18], bar, 2.2e11, heading=radians(90))
    >>> check_tine(tine).failed, check_tine(tine, max_lift_mm=40).passes
    ('lift', True)
    """
    require("endurance_MPa", endurance_MPa, endurance_MPa < tensile_MPa, "below tensile_MPa")
    require_known("made_from", made_from, ("arcs", "axis", "outline"))
    shapes = {} if shapes_to_try is None else named("shapes_to_try", shapes_to_try, Rod)
    is_hardened = tensile_MPa > 1000
    if yield_MPa > tensile_MPa or (is_hardened and yield_MPa < 0.7 * tensile_MPa):
        caution("no steel has this yield_MPa with this tensile_MPa. Set both for your steel")
    steel: dict[str, Any] = {
        "tensile_strength": tensile_MPa * 1e6,
        "yield_strength": yield_MPa * 1e6,
        "surface": surface,
        "reliability": reliability,
        "endurance_limit": endurance_MPa * 1e6 or None,
    }
    direction = -np.array([cos(radians(force_angle_deg)), sin(radians(force_angle_deg))])
    force = force_N * direction
    gravity = np.array([0, -9.81]) if own_weight else None

    def loaded(share: float | Array) -> Bent:
        pull = np.multiply.outer(share, force)
        return bend(
            rod, pull, share * moment_N_m, follower=follower, gravity=gravity, errors="mark"
        )

    working, lull, stone = map(loaded, (1.0, least_force_share, stone_factor))
    with warnings.catch_warnings(action="ignore"):  # the checks report any yielding
        life = fatigue(lull, working, **steel)
    lasting = nan if life.yielded else life.safety_factor
    allowed = yield_MPa / max(safety_factor, 1)
    lift = 1e3 * abs(loaded(_STEPS).tip_displacement[:, 1])
    give = 1e3 * working.tip_displacement @ direction
    clearance = coil_height(rod) - working_depth_mm
    entry = entry_angle(rod)
    struck = f"{stone_factor:g} × working load"
    heaviest, heaviest_duty = (stone, struck) if stone_factor >= 1 else (working, "working load")
    stable = sideways_buckling(heaviest)  # or in its plane, if that comes first
    checks = [
        Check("yield", "working load", working.peak_fibre_stress / 1e6, "MPa", at_most=allowed),
        Check("stone", struck, stone.peak_fibre_stress / 1e6, "MPa", at_most=yield_MPa),
        Check("fatigue", "lull to working load", lasting, at_least=fatigue_factor),
        Check("lift", "up to working load", lift, "mm", at_most=max_lift_mm),
        Check("give", "working load", give, "mm", at_least=min_give_mm),
        Check("clearance", "at depth", clearance, "mm", at_least=min_clearance_mm),
        Check("entry angle", "unloaded", entry, "deg", at_least=0),
        Check("forward tip", "unloaded", entry, "deg", at_most=max_entry_angle_deg),
        Check("lowest point", "unloaded", sag(rod), "mm below the tip", at_most=0),
        Check("flutter", "working load", 100 * _steady(working, paw_mass_kg), "%", at_least=100),
        Check("buckling", heaviest_duty, 100 * stable, "%", at_least=100),
    ]

    # If the lift peaks on the way, a stiffer tine only meets the same peak later.
    peaks_at_the_end = lift.argmax() == len(lift) - 1 or not working.ok
    changes = advice.advice_on_bar(
        rod,
        made_from,
        is_lift_cured_by_stiffness=peaks_at_the_end,
        can_be_finer=surface != "ground" and not endurance_MPa and least_force_share != 1,
        folds_sideways=stable < heaviest.load_factor,
    )
    changes |= advice.advice_on_shape(rod, made_from, shapes)
    advised = tuple(replace(check, change=changes[check.name]) for check in checks)
    states = {"working load": working, "lull": lull, "stone": stone}
    return CheckedTine(advised, states, life, entry, force, gravity, steel)


def _steady(state: Bent, paw_mass: float) -> float:
    """The share of its load up to which a tine does not flutter."""
    if not state.ok:
        return nan
    try:
        modes(state, tip_mass=paw_mass)
    except FlutterError as error:
        return error.load_factor
    return 1.0
