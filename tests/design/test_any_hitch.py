"""A hitch's verdict is the same however it is drawn or logged, and says what it rests on."""

import math
import re
import warnings
from dataclasses import replace

import numpy as np
import pytest
from designs import check_of, run_design
from hypothesis import given, settings
from hypothesis import strategies as st

from mechlib.design import check_hitch
from mechlib.errors import FileError, MechlibWarning
from mechlib.files import locate, read_hitch
from mechlib.linkage import DraftRecord, Suspension, fluctuating_draft, tune_suspension

pytestmark = pytest.mark.filterwarnings("error::mechlib.errors.MechlibWarning")
RIGID = read_hitch(locate("data/hitch_ordinary_plough.toml"))
SPRUNG = read_hitch(locate("data/hitch_damped_plough.toml"))
both = pytest.mark.parametrize("hitch", [RIGID, SPRUNG], ids=["rigid", "sprung"])


def redrawn(folder, kind, mounted=None, is_mirrored=False):
    text = locate(f"data/hitch_{kind}_plough.toml").read_text()
    if is_mirrored:
        text = re.sub(r"(?m)^([A-Z]\d? = \[)(-?\d+)", lambda x: f"{x[1]}{-int(x[2])}", text)
    if mounted:
        text = f'mounted = "{mounted}"\n{text}'
    (folder / "hitch.toml").write_text(text)
    return read_hitch(folder / "hitch.toml")


def figures(found):
    return [*(check.worst for check in found.checks), *found.pin_loads_N["field"].values()]


@pytest.mark.parametrize("kind", ["ordinary", "damped"])
@pytest.mark.parametrize("mounted", ["rear", "front"])
def test_a_hitch_that_says_where_it_is_mounted_may_face_either_way(tmp_path, kind, mounted):
    hitches = [redrawn(tmp_path, kind, mounted, way) for way in (False, True)]
    one, other = (figures(check_hitch(hitch, draft_angle_deg=5)) for hitch in hitches)
    assert one == pytest.approx(other, nan_ok=True)
    assert (hitches[0].linkage.points["S"][0] > 0) == (mounted == "rear")


def test_one_that_does_not_say_and_lies_ahead_is_a_front_hitch_with_a_warning(tmp_path):
    with pytest.warns(MechlibWarning, match='mounted = "rear" or mounted = "front"'):
        silent = check_hitch(redrawn(tmp_path, "ordinary", is_mirrored=True))
    assert figures(silent) == figures(check_hitch(redrawn(tmp_path, "ordinary", "front")))
    with pytest.raises(FileError, match=r"mounted: .*'back'.*rear, front"):
        redrawn(tmp_path, "ordinary", "back")


def test_the_lift_capacity_is_measured_away_from_the_tractor():
    rear, front = (h.lift_range(0, 8e3) for h in (RIGID, replace(RIGID, mounted="front")))
    assert front.lift_capacity(0.61) == pytest.approx(rear.lift_capacity(0.61))


@both
def test_a_tilted_draft_acts_in_every_duty_as_the_tractor_feels_it(hitch):
    """Reference: the forces on the tractor's pivots add up to the soil's force and the weight."""
    found = check_hitch(hitch, draft_angle_deg=15, variation=0, strike_N=0)
    slope = math.tan(math.radians(15))
    for duty, draft in {"field": 12e3, "overload": 24e3, "lifting": 12e3, "headland": 0}.items():
        forces = found.states[duty].forces
        total = sum(forces.pin(pin, "ground") for pin in hitch.linkage.bodies["ground"])
        assert np.allclose(total, (draft, -8e3 - slope * draft), atol=1e-3), duty
    assert found.pin_loads_N["strike"] == pytest.approx(found.pin_loads_N["field"], rel=1e-5)


@settings(max_examples=5)
@given(angle=st.floats(-0.2, 0.5))
def test_a_tilted_draft_rides_as_a_level_one_on_a_tilted_tractor(angle):
    turn = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
    points = {name: xy @ turn for name, xy in SPRUNG.linkage.points.items()}
    turned = replace(SPRUNG, linkage=replace(SPRUNG.linkage, points=points))

    def ridden(hitch, draft):
        ride = Suspension(hitch, 800, 300, 4e5, 2e4, draft, weight=0)
        field = fluctuating_draft(draft, duration=2)
        with warnings.catch_warnings(action="ignore"):  # with no weight the cylinder is pulled
            response = ride.respond(field)
        band = ride.band_response((0.5, 12))
        tuned = tune_suspension(ride, field, 0.03, "rms_vector", max_precompression=5)
        return [
            *(ride.preload, ride.natural_frequency, *ride.helpful_band),
            *(ride.vector_transmissibility(4), band.rms_vector_force, band.rms_cylinder_force),
            *ride.band_extremes((0.5, 12), draft / 2).forces.pin_load("C")[::50],
            *(response.peak_travel, response.cylinder_force.min(), response.pin_load("B").max()),
            *(response.peak_resultant, response.rms_vector_force, response.rigid_peak_resultant),
            *(response.rigid_rms_vector_force, response.rigid_cylinder_force.min()),
            *(tuned.stiffness, tuned.damping, tuned.vector_trade[:, 2].min()),
        ]

    tilted = ridden(replace(SPRUNG, draft_angle=angle), 6e3)
    assert tilted == pytest.approx(ridden(turned, 6e3 / math.cos(angle)), rel=1e-4)


def test_a_light_implement_is_told_of_the_angle_and_passes_with_it():
    light = {"weight_N": 5000}
    assert (
        "draft_angle_deg"
        in check_of(check_hitch(RIGID, **light), "pulled cylinder", "overload").change
    )
    assert "pulled cylinder" in check_hitch(RIGID, **light).failed
    assert check_hitch(RIGID, draft_angle_deg=10, **light).passes


def test_the_notebook_keeps_the_angle_after_its_verdict():
    run = run_design("hitch", draft_angle_deg=20, draw_extras=False)
    pulled_down = 8e3 + 32e3 * math.tan(math.radians(20))
    assert run.results["strike_rigid_peak_vertical_force_N"] == pytest.approx(pulled_down)
    assert (
        run.row("RMS of the pull alone (N)")
        and f"| {2400 / math.cos(math.radians(20)):.0f} |" in run.text
    )


TIMES = {
    "fast": np.arange(0, 8, 1e-3),
    "slow in the middle": np.r_[
        np.arange(0, 2, 1e-3),
        np.arange(2, 2.99, 0.2),
        np.arange(2.99, 3.1, 0.01),
        np.arange(3.1, 8, 0.2),
    ],
    "a burst": np.r_[np.arange(0, 2.95, 0.1), np.arange(2.99, 3.06, 1e-3), np.arange(3.1, 8, 0.1)],
}


@both
@pytest.mark.parametrize("sampling", TIMES)
@pytest.mark.parametrize("noise", [0, 500])
@pytest.mark.parametrize("seconds, peak, passes", [(3, 29e3, False), (0.03, 60e3, True)])
def test_a_pull_is_judged_by_its_time(hitch, sampling, noise, seconds, peak, passes):
    time = TIMES[sampling]
    force = np.where((time > 3) & (time < 3 + seconds), peak, 12e3)
    force += np.random.default_rng(0).normal(0, noise, len(time))
    record = DraftRecord(time, force)
    found = check_hitch(hitch, record=record, stiffness_N_m=2e6, damping_N_s_m=8e4)
    assert check_of(found, "pulled cylinder", "field").passes == passes
    assert ("in the field" in str(found.remarks)) == passes


@pytest.mark.parametrize("start", [0, 1, 1.9])
@pytest.mark.parametrize("limit_ms, passes", [(0, False), (90, False), (110, True), (1e9, True)])
def test_a_pull_fails_from_max_float_ms_on_wherever_it_lies(start, limit_ms, passes):
    time = np.arange(2001) / 1e3
    record = DraftRecord(time, np.where(abs(time - start - 0.05) < 0.0501, 4e4, 1e4))
    found = check_hitch(RIGID, record=record, max_float_ms=limit_ms)
    assert check_of(found, "pulled cylinder", "field").passes == passes


def test_a_verdict_that_rests_on_a_missing_rod_says_so():
    points = dict(RIGID.linkage.points)
    points["H"] = 2 * points["L"] - points["H"]  # on the arm's other side it must pull to lift
    drawn = RIGID.linkage.length(*RIGID.cylinder)
    stroke = tuple(2 * drawn - np.array([0.55, 0.44]))
    closing = replace(RIGID, linkage=replace(RIGID.linkage, points=points), stroke=stroke)
    for hitch, duty in ((closing, {}), (RIGID, {"strike_N": 9e4})):
        with_rod = check_hitch(hitch, lift_can_pull=True, **duty)
        with pytest.warns(MechlibWarning, match="rod_diameter"):
            without = check_hitch(replace(hitch, rod_diameter=0), lift_can_pull=True, **duty)
        pressures = [check_of(each, "relief valve", "strike").worst for each in (with_rod, without)]
        assert pressures[1] == pytest.approx(pressures[0] * (1 - (35 / 90) ** 2))
    for lift_can_pull in (False, True):  # no rod could change these
        assert check_hitch(replace(RIGID, rod_diameter=0), lift_can_pull=lift_can_pull).passes


@both
def test_an_implement_with_no_draft_needs_no_draft_point(hitch):
    sprayer = replace(hitch, draft_point=None)
    assert check_hitch(sprayer, draft_N=0, strike_N=0).is_in_soil
    for given_draft in ({"draft_N": 0}, {"strike_N": 0}):
        with pytest.warns(MechlibWarning, match="trust neither"):
            check_hitch(sprayer, **given_draft)


def test_the_notebook_runs_for_a_sprayer():
    run = run_design("hitch", geometry_file="data/hitch_damped.toml", draft_N=0, strike_N=0)
    assert (
        "trust" not in run.text
        and "slow field" not in run.text
        and run.results["mean_draft_N"] == 0
    )


@pytest.mark.parametrize("draft, is_named", [(14.5e3, True), (18e3, False)])
def test_the_damper_is_named_against_a_pull_only_if_enough_of_it_passes(draft, is_named):
    def pull(damping):
        found = check_hitch(SPRUNG, draft_N=draft, damping_N_s_m=damping)
        return check_of(found, "pulled cylinder", "field")

    assert not pull(12e3).passes and ("damping_N_s_m" in pull(12e3).change) == is_named
    assert any(pull(damping).passes for damping in (2e4, 4e4, 8e4, 2e5)) == is_named
