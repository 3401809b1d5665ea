"""check_hitch's verdict, advice, remarks and loads."""

import math
from dataclasses import replace

import numpy as np
import pytest
from designs import check_of, checked_hitch
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

from mechlib.design import check_hitch
from mechlib.errors import InputError, MechlibWarning
from mechlib.files import locate, read_hitch
from mechlib.linkage import DraftRecord

pytestmark = pytest.mark.filterwarnings("error::mechlib.errors.MechlibWarning")
RIGID = read_hitch(locate("data/hitch_ordinary_plough.toml"))
SPRUNG = read_hitch(locate("data/hitch_damped_plough.toml"))


@pytest.mark.parametrize(
    "changes, name, duty",
    [
        ({"weight_N": 6000}, "pulled cylinder", "field"),
        ({"min_lifted_height_mm": 650}, "lifted height", "headland"),
        ({"strike_N": 60000}, "relief valve", "strike"),
        ({"transport_factor": 2.3}, "relief valve", "road"),
        ({"max_travel_mm": 24}, "travel", "field"),
        ({"variation": 0, "max_travel_mm": 17}, "travel", "strike"),
        ({"draft_file": "data/draft.csv", "max_travel_mm": 18}, "travel", "field"),
        ({"max_stroke_mm": 119}, "stroke", "all"),
        ({"max_precompression": 0.1}, "precompression", "mean draft"),
    ],
    ids=str,
)
def test_each_check_can_fail_and_names_its_duty(changes, name, duty):
    found = checked_hitch(**changes)
    assert not found.passes and name in found.failed and not check_of(found, name, duty).passes


def test_the_pins_are_sized_in_every_duty():
    found = check_hitch(SPRUNG)
    loads = found.pin_loads_N
    assert found.passes and list(loads) == [*found.states, "largest"] and len(found.states) == 7
    for pin, largest in loads["largest"].items():
        assert largest == max(loads[duty][pin] for duty in found.states)
    assert loads["snag"]["H"] == pytest.approx(18e6 * math.pi / 4 * 0.09**2)  # relief on the bore


def test_the_road_loads_grow_with_the_transport_factor():
    loads = check_hitch(RIGID, transport_factor=5).pin_loads_N["road"]
    at_rest = RIGID.lift_range(0, 8000, RIGID.stroke[1]).worst_pin_loads
    assert loads == pytest.approx({pin: 5 * load for pin, (load, _) in at_rest.items()})


def test_a_duty_that_the_spring_cannot_hold_has_no_answer():
    found = check_hitch(SPRUNG, weight_N=4000, inertia_kg_m2=120)
    assert "overload" in check_of(found, "stroke").duty and math.isnan(found.stroke_mm)
    valve = check_of(found, "relief valve", "overload")
    assert math.isnan(valve.value) and valve.change == "raise stiffness_N_m"
    assert np.isnan(list(found.pin_loads_N["largest"].values())).all()


def test_the_user_can_say_what_the_lift_does():
    pulling = check_hitch(SPRUNG, weight_N=6000, lift_can_pull=True, max_travel_mm=40)
    assert pulling.passes and not pulling.remarks
    assert check_hitch(SPRUNG, transport_factor=2.3, road_relief_MPa=21).passes


def test_a_blow_that_pulls_the_cylinder_is_a_remark_under_the_table():
    found = check_hitch(RIGID)
    (remark,) = found.remarks
    assert found.passes and "4956 N" in remark and str(found).endswith(f"|\n\n{remark}")


@pytest.mark.parametrize("hitch", [RIGID, SPRUNG], ids=["rigid", "sprung"])
@pytest.mark.parametrize("ms, fails", [(30, False), (900, True)])
def test_only_a_lasting_pull_in_a_record_fails(hitch, ms, fails):
    steps = np.arange(2000)
    record = DraftRecord(steps / 1e3, np.where((steps >= 500) & (steps < 500 + ms), 45e3, 12e3))
    found = check_hitch(hitch, record=record, stiffness_N_m=2e6, damping_N_s_m=8e4)
    assert check_of(found, "pulled cylinder", "field").passes != fails
    assert ("in the field" in str(found.remarks)) != fails


def test_a_record_brings_its_own_mean():
    found = check_hitch(SPRUNG, record=DraftRecord([0, 1], [8e3, 10e3]), draft_N=3e4)
    assert found.suspension.draft == 9e3


@pytest.mark.parametrize("longest, passes", [(0.48, False), (0.5, True)])
def test_the_tool_must_leave_the_soil(longest, passes):
    found = check_hitch(replace(RIGID, stroke=(0.4, longest)))
    top = RIGID.linkage.move({("H", "L"): longest}).points["S"][1]
    assert check_of(found, "lifted height").value == pytest.approx(1e3 * top)
    assert found.failed == ("" if passes else "lifted height")


def test_the_relief_valve_opens_on_the_rods_side_too():
    found = check_hitch(RIGID, lift_can_pull=True, strike_N=2e5)
    pull = found.states["strike"].cylinder_force.max()
    valve = check_of(found, "relief valve", "strike")
    assert found.failed == "relief valve"
    assert valve.value.max() == pytest.approx(pull / (math.pi / 4 * (90**2 - 35**2)))
    assert "weight_N" not in valve.change  # less of it would only add to the pull


@pytest.mark.parametrize("hitch, weight", [(SPRUNG, 6300), (RIGID, 6000)], ids=["sprung", "rigid"])
def test_a_pull_far_below_the_working_pose_does_not_count(hitch, weight):
    found = check_hitch(hitch, weight_N=weight, variation=0.1, overload=1.5)
    lifting = found.states["lifting"]
    assert lifting.lift[lifting.cylinder_force > 0].max() < -0.1
    assert found.passes


@pytest.mark.parametrize(
    "changes, duty", [({"weight_N": 2000}, "lifting"), ({"overload": 3}, "overload")]
)
def test_a_lasting_pull_from_the_working_pose_upward_fails(changes, duty):
    assert not check_of(check_hitch(RIGID, **changes), "pulled cylinder", duty).passes


def test_with_no_damping_the_advice_is_damping():
    failing = [check for check in check_hitch(SPRUNG, damping_N_s_m=0).checks if not check.passes]
    assert {check.change for check in failing} == {"raise damping_N_s_m above 0"}


@pytest.mark.parametrize(
    "name, changes",
    [
        ("pulled cylinder", {"stiffness_N_m": 7e5, "max_stroke_mm": 60}),
        ("travel", {"band_low_Hz": 3, "band_high_Hz": 6, "max_travel_mm": 12, "strike_N": 1e4}),
    ],
    ids=str,
)
def test_a_resonant_spring_is_sent_to_its_damper(name, changes):
    advice = check_of(check_hitch(SPRUNG, **changes), name, "field").change
    assert advice.startswith("raise damping_N_s_m") and "stiffness" not in advice
    assert check_hitch(SPRUNG, damping_N_s_m=3e4, **changes).passes


@settings(max_examples=12)
@given(
    stiffness=st.sampled_from([7e4, 1.5e5, 2.5e5, 7e5]),
    damping=st.floats(2e3, 6e4),
    limits=st.sampled_from([{}, {"max_stroke_mm": 100}, {"strike_N": 5e4}]),
)
def test_the_quick_trial_of_a_spring_agrees_with_its_whole_check(stiffness, damping, limits):
    found = check_hitch(SPRUNG, **limits)
    found.failed_with(stiffness, 1e4)  # whose states at rest are then used again
    quick = found.failed_with(stiffness, damping)
    whole = check_hitch(SPRUNG, stiffness_N_m=stiffness, damping_N_s_m=damping, **limits)
    assert bool(quick) != whole.passes and set(quick.split(", ")) <= set(whole.failed.split(", "))


def test_a_draft_that_is_not_in_the_soil_is_warned_of():
    with pytest.warns(MechlibWarning, match="trust neither"):
        assert not check_hitch(replace(RIGID, draft_point=None)).is_in_soil


def test_a_bad_band_and_a_missing_spring_are_named():
    with pytest.raises(InputError, match="band_low_Hz and band_high_Hz must be"):
        check_hitch(SPRUNG, band_low_Hz=20)
    with pytest.raises(InputError, match="no spring"):
        check_hitch(RIGID).failed_with(2e5, 1e4)


def oil_by_virtual_work(hitch, length, draft, weight):
    """In MPa: over a small step its work lifts the weight and pulls the draft."""
    before, after = (hitch.linkage.move({hitch.cylinder: length + h}) for h in (-1e-6, 1e-6))
    centre, share = ((after.points[p] - before.points[p]) / 2e-6 for p in "GS")
    return (weight * centre[..., 1] - draft * share[..., 0]) / (math.pi / 4 * hitch.bore**2) / 1e6


@settings(max_examples=10)
@given(depth=st.floats(0, 0.25), draft=st.floats(5e3, 3e4))
def test_the_draft_counts_until_the_share_is_as_high_as_it_was_deep(depth, draft):
    worked_at = RIGID.linkage.points["S"][1]
    found = check_hitch(replace(RIGID, ground_level=worked_at + depth), draft_N=draft)
    free = brentq(
        lambda length: (
            RIGID.linkage.move({RIGID.cylinder: length}).points["S"][1] - (worked_at + 2 * depth)
        ),
        *RIGID.stroke,
    )
    oil = oil_by_virtual_work(RIGID, np.linspace(RIGID.stroke[0], free), draft, 8000)
    counted = check_of(found, "relief valve", "lifting").value
    assert oil[-1] < 0 or counted[-1] == pytest.approx(oil[-1], abs=0.005)
    assert check_of(found, "pulled cylinder", "lifting").value[-1] == pytest.approx(
        1e3 * oil[-1] * math.pi / 4 * RIGID.bore**2, abs=0.03
    )


@pytest.mark.parametrize("hitch", [RIGID, SPRUNG], ids=["rigid", "sprung"])
def test_the_pins_and_a_draft_outside_the_soil_keep_the_whole_lift(hitch):
    found = check_hitch(hitch, lift_can_pull=True)
    whole = abs(found.states["lifting"].cylinder_pressure).max() / 1e6
    assert check_of(found, "relief valve", "lifting").value.max() < 0.8 * whole
    with pytest.warns(MechlibWarning, match="trust neither"):
        in_air = check_hitch(replace(hitch, ground_level=-0.2), lift_can_pull=True)
    assert check_of(in_air, "relief valve", "lifting").value.max() == pytest.approx(whole)
    assert found.pin_loads_N == in_air.pin_loads_N and found.stroke_mm == in_air.stroke_mm


def test_a_plough_in_the_air_does_not_open_the_valve_by_its_draft():
    top = RIGID.stroke[1]
    empty, drawing = (oil_by_virtual_work(RIGID, top, draft, 8000) for draft in (0, 15e3))
    between = replace(RIGID, relief_pressure=1e6 * (empty + drawing) / 2)
    assert empty < drawing
    found = check_hitch(between, draft_N=15e3, road_relief_MPa=30, lift_can_pull=True, strike_N=0)
    assert found.passes


def test_a_lift_that_floats_has_no_pressure_on_its_rods_side():
    floating = check_hitch(RIGID, strike_N=9e4)
    at_rest = oil_by_virtual_work(RIGID, RIGID.linkage.length(*RIGID.cylinder), 12e3, 8000)
    assert floating.passes and floating.remarks
    assert check_of(floating, "relief valve", "strike").value.max() == pytest.approx(at_rest)
    assert check_hitch(RIGID, strike_N=9e4, lift_can_pull=True).failed == "relief valve"


def test_nor_has_it_under_a_stone_in_a_record():
    steps = np.arange(4000)
    record = DraftRecord(steps / 1e3, np.where(abs(steps - 500) < 10, 11e4, 11e3))
    assert check_hitch(RIGID, record=record).passes
    pulling = check_hitch(RIGID, record=record, lift_can_pull=True)
    assert not check_of(pulling, "relief valve", "field").passes


@pytest.mark.parametrize(
    "given", [{"draft_N": -2e4}, {"record": DraftRecord([0, 1], [-2e4, -1e4])}]
)
def test_a_draft_of_the_wrong_sign_is_warned_of(given):
    with pytest.warns(MechlibWarning, match="pushes the implement forward"):
        check_hitch(RIGID, **given)
