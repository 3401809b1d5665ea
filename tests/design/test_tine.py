"""check_tine's verdict."""

import math

import pytest
from designs import check_of, checked_tine

from mechlib.design import check_tine
from mechlib.errors import InputError, MechlibWarning
from mechlib.rod import Rectangle, Rod

pytestmark = pytest.mark.filterwarnings("error")
BAR = Rectangle(0.010, 0.032)


@pytest.mark.parametrize(
    "given, fails",
    [
        ({}, ""),
        ({"safety_factor": 2.7}, "yield"),
        ({"thickness_mm": 12, "force_N": 800, "fatigue_factor": 1}, "stone"),
        ({"surface": "forged"}, "fatigue"),
        ({"endurance_MPa": 100}, "fatigue"),
        ({"min_give_mm": 80}, "give"),
        ({"working_depth_mm": 250}, "clearance"),
        ({"force_angle_deg": 90, "max_lift_mm": 5, "min_give_mm": 0}, "lift"),  # it sinks
        ({"force_N": 1700, "safety_factor": 0, "max_lift_mm": 200}, "yield, stone, fatigue"),
    ],
    ids=str,
)
def test_each_check_can_fail(given, fails):
    found = checked_tine(**{"max_lift_mm": 40} | given)
    assert (found.passes, found.failed) == (not fails, fails)


def test_a_straight_bar_meets_the_beam_formulas_in_each_duty():
    """Reference: M / W, and P L³ / 3 E I + M L² / 2 E I, under a small load."""
    hanging = Rod.from_arcs([0.4], [0], BAR, 2e11, heading=-math.pi / 2)
    found = check_tine(hanging, force_N=5, moment_N_m=-1, least_force_share=0.25, stone_factor=4)
    stress = (5 * 0.4 + 1) / (0.032 * 0.010**2 / 6)
    stresses = [state.peak_fibre_stress for state in found.states.values()]
    assert stresses == pytest.approx([stress, stress / 4, 4 * stress], rel=1e-3)
    give = (5 * 0.4**3 / 3 + 0.4**2 / 2) / (2e11 * 0.032 * 0.010**3 / 12)
    assert check_of(found, "give").value == pytest.approx(1e3 * give, rel=1e-3)


@pytest.mark.parametrize("coil, shank", [(100, 415), (120, 415), (100, 650)])
def test_the_tip_must_point_into_the_soil_and_be_the_lowest_part(coil, shank):
    """Reference: the two arcs' turns, and the depth of a circle's lowest point."""
    found = checked_tine(coil_radius_mm=coil, shank_length_mm=shank, thickness_mm=11.6)
    entry = 471 / coil - shank / 180 - math.pi / 2
    assert found.entry_angle_deg == pytest.approx(math.degrees(entry))
    sag = 180 * (1 - math.cos(min(entry, 0)))
    assert check_of(found, "lowest point").value == pytest.approx(sag, abs=0.06)
    assert ("entry angle, lowest point" in found.failed) == (entry < 0)


def test_a_coil_that_hangs_below_a_downward_tip_fails():
    found = checked_tine(coil_length_mm=560, shank_length_mm=20, clamp_tilt_deg=150)
    assert found.entry_angle_deg > 0 and "lowest point" in found.failed


def test_the_lift_is_checked_on_the_way_to_the_full_load():
    """This tine rises, and is on its way down again at the full load."""
    found = checked_tine(force_angle_deg=62, force_N=1500, max_lift_mm=1)
    lift = check_of(found, "lift")
    assert abs(1e3 * found.states["working load"].tip_displacement[1]) < 1 < lift.value.max()
    assert not lift.passes and "thickness" not in lift.change


def test_the_advice_fits_what_the_tine_is_made_from():
    rod = checked_tine().states["stone"].rod
    assert "thickness_mm" in check_of(check_tine(rod), "stone").change
    assert "outline's thickness" in check_of(check_tine(rod, made_from="outline"), "stone").change
    assert "mirror_shape" in check_of(check_tine(rod, made_from="axis"), "forward tip").change
    assert "shank_length_mm" in check_of(checked_tine(), "entry angle").change


@pytest.mark.parametrize("yield_MPa", [800, 1500])
def test_a_steel_that_does_not_exist_is_warned_of(yield_MPa):
    with pytest.warns(MechlibWarning, match="Set both"):
        checked_tine(yield_MPa=yield_MPa)


def test_a_batch_of_tines_is_refused():
    with pytest.raises(InputError, match="one number"):
        check_tine(Rod.from_arcs([0.4], [0], Rectangle([0.01, 0.012], 0.032), 2e11))


@pytest.mark.parametrize("made_from", ["arcs", "axis", "outline"])
def test_a_tine_that_is_meant_to_trail_is_told_how_to_say_so(made_from):
    trailing = Rod.from_arcs([0.4], [0], BAR, 2e11, heading=math.radians(-100))
    tip = check_of(check_tine(trailing, made_from=made_from), "forward tip")
    assert not tip.passes and "raise max_entry_angle_deg" in tip.change
    assert check_of(check_tine(trailing, max_entry_angle_deg=100), "forward tip").passes
