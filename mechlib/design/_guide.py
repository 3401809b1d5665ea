"""A planter's guide has one duty: the whole stroke at speed, with soil or with an empty fork."""

from __future__ import annotations

from dataclasses import dataclass
from math import degrees, inf

from mechlib import cam
from mechlib._checks import as_kind, caution, single
from mechlib._help import hide_private_fields
from mechlib.design._arguments import reads_arguments
from mechlib.design._ranges import GUIDE
from mechlib.design._result import Checked, Sizes
from mechlib.display import _in_terms_of
from mechlib.verdict import Check


@hide_private_fields
@dataclass(frozen=True, eq=False, repr=False)
class CheckedGuide(Checked):
    """What `check_guide` finds. It prints as the table of checks.

    Attributes
    ----------
    checks : tuple of Check
        Each with its value, its limit and what to change.
    forces : StrokeForces
        Over the whole stroke. It holds that `stroke`, and the fork as its `follower`.
    contact : SoilContact
        When and how fast the clove meets the soil.
    top_speed_m_s : float
        The most within the limits on acceleration and entry speed, with the roller on its face.
    inputs : dict
        Every keyword argument as it was read, with its default filled in.
    not_judged : tuple of str
        What no check covers.
    """

    forces: cam.StrokeForces
    contact: cam.SoilContact
    top_speed_m_s: float
    _PART = "guide"
    not_judged = (
        "the strength and wear of roller, pin and plate",
        "the spring's stress, and the fork's ringing on it",
        "damage to the clove, and whether it stays upright",
    )


def _sizes(guide: cam.Guide) -> Sizes:
    guide = as_kind("guide", guide, cam.Guide)
    return {
        "the law": (guide.law, ""),
        "the guide's depth": (1e3 * single("the guide's depth", guide.depth), "mm"),
        "the guide's length": (1e3 * single("the guide's length", guide.length), "mm"),
    }


@reads_arguments(GUIDE, _sizes)
def check_guide(
    guide: cam.Guide,
    *,
    dwell_mm: float = 30.0,
    speed_m_s: float = 1.0,
    roller_radius_mm: float = 10.0,
    gap_mm: float = 20.0,
    fork_mass_kg: float = 0.3,
    spring_rate_N_m: float = 300.0,
    preload_N: float = 10.0,
    friction: float = 0.1,
    plunger_length_mm: float = 80.0,
    clearance_mm: float = 20.0,
    soil_rate_N_m: float = 600.0,
    max_pressure_angle_deg: float = 30.0,
    max_acceleration_m_s2: float = 20.0,
    max_entry_speed_m_s: float = 0.5,
    min_jam_margin_deg: float = 5.0,
    min_planting_depth_mm: float = 10.0,
) -> CheckedGuide:
    """Judge a planter's guide, as the notebook design_guide does.

    The advice calls the guide's own sizes `law`, `depth_mm` and `length_mm`.

    Parameters
    ----------
    guide : Guide
        The plunge of one guide. The return mirrors it.
    dwell_mm : float
        The length at full depth.
    speed_m_s : float
        Of the chain.
    roller_radius_mm : float
        It must fit the guide's tightest hollow.
    gap_mm : float
        From the clove to the soil before the plunge.
    fork_mass_kg : float
        Of all that moves with the fork.
    spring_rate_N_m, preload_N : float
        The spring's rate, and its force with the fork at the top.
    friction, plunger_length_mm : float
        The plunger's coefficient of friction, and its length.
    clearance_mm : float
        From the roller to the plunger at full depth.
    soil_rate_N_m : float
        The soil's resistance for each metre of penetration.
    max_pressure_angle_deg, max_acceleration_m_s2 : float
        Limits on the guide's slope, and on the fork's acceleration.
    max_entry_speed_m_s : float
        The limit on the clove's speed as it meets the soil.
    min_jam_margin_deg : float
        The slope that must be left before the rod jams.
    min_planting_depth_mm : float
        The clove is planted at the guide's depth less the gap.

    Returns
    -------
    CheckedGuide

    Warns
    -----
    MechlibWarning
        If a number or a size of the guide is unlikely.

    Examples
    --------
    >>> from mechlib.cam import Guide
    >>> check_guide(Guide("modified-sine", depth=0.07, length=0.225), speed_m_s=1.9).failed
    'acceleration, entry speed'
    """
    guide = as_kind("guide", guide, cam.Guide)
    depth = float(guide.depth)
    stroke = cam.Stroke(guide, dwell=dwell_mm / 1e3)
    gap = min(gap_mm / 1e3, depth)
    meets_soil = gap_mm / 1e3 <= depth
    contact = guide.soil_contact(gap, speed_m_s)
    fork = cam.Follower(
        mass=fork_mass_kg,
        spring_rate=spring_rate_N_m,
        preload=preload_N,
        friction=friction,
        plunger_length=plunger_length_mm / 1e3,
        overhang=depth + clearance_mm / 1e3,  # with the fork at the top
        gap=gap,
        soil_rate=soil_rate_N_m if meets_soil else 0.0,
    )
    with _in_terms_of({"preload": "preload_N"}, caution):
        forces = cam.stroke_forces(stroke, fork, speed_m_s)
    within_limits = cam.top_speed(
        guide, max_acceleration=max_acceleration_m_s2, max_entry_speed=max_entry_speed_m_s, gap=gap
    )

    longer = "raise length_mm"
    slower = f"{longer}, or lower speed_m_s to {cam.at_most(within_limits):.3g}"
    gentler = slower
    tighter = f"raise preload_N to {cam.at_least(forces.least_preload):.1f}"
    rounder = f"lower roller_radius_mm, or {longer}"
    if not stroke.smooth:
        gentler = "set law to one that ends at rest, for this one ends in a blow"
        tighter = rounder = gentler
    freer = f"{longer} or plunger_length_mm, or lower friction or clearance_mm"
    deeper = "raise depth_mm, or lower gap_mm"

    running = f"at {speed_m_s:g} m/s"
    always = "any speed"
    angle = degrees(guide.peak_pressure_angle)
    peak = guide.peak_acceleration(speed_m_s) if stroke.smooth else inf
    entry = round(contact.velocity, 14)  # zero stays zero
    largest = cam.at_most(1e3 * stroke.largest_roller)  # a limit is shown rounded to its safe side
    lift_off = cam.at_most(forces.lift_off_speed)
    spare = degrees(forces.jam_margin)
    planted = round(1e3 * depth - gap_mm, 9)
    checks = (
        Check(
            "pressure angle", always, angle, "deg", at_most=max_pressure_angle_deg, change=longer
        ),
        Check("acceleration", running, peak, "m/s²", at_most=max_acceleration_m_s2, change=gentler),
        Check("entry speed", running, entry, "m/s", at_most=max_entry_speed_m_s, change=slower),
        Check("undercut", always, roller_radius_mm, "mm roller", at_most=largest, change=rounder),
        Check("lift-off", "empty fork", speed_m_s, "m/s", at_most=lift_off, change=tighter),
        Check("jamming", always, spare, "deg to spare", at_least=min_jam_margin_deg, change=freer),
        Check(
            "planting depth", always, planted, "mm", at_least=min_planting_depth_mm, change=deeper
        ),
    )
    return CheckedGuide(checks, forces, contact, cam.at_most(min(within_limits, lift_off)))
