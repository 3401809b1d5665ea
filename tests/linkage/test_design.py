"""What a designer asks of a sprung hitch: its gain, its stroke, and a variant of it."""

import copy
import io
import math
import pickle
import sys
from dataclasses import fields, replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import brentq

from mechlib.errors import MechlibWarning, NoSolutionError
from mechlib.files import locate, read_hitch
from mechlib.linkage import (
    DraftRecord,
    Linkage,
    Suspension,
    fluctuating_draft,
    stone_strike,
    tune_suspension,
)
from mechlib.plots import hitch as pictures

pytestmark = pytest.mark.filterwarnings("ignore:the cylinder is pulled", "ignore:the tuned spring")

AT_CENTRE = read_hitch(locate("data/hitch_damped.toml"))
PLOUGH = read_hitch(locate("data/hitch_damped_plough.toml"))
GIVEN = {
    "hitch": PLOUGH,
    "mass": 8000 / 9.80665,
    "inertia": 300,
    "stiffness": 2e5,
    "damping": 1.2e4,
    "draft": 12e3,
}
RIDE = Suspension(**GIVEN)
FIELD = fluctuating_draft(12e3)
TIME = np.linspace(0, 10, 2001)
SINE = DraftRecord(TIME, 12e3 + 2400 * np.sin(4 * np.pi * TIME))


def with_draft_at(x, y):
    linkage = PLOUGH.linkage
    moved = Linkage({**linkage.points, "S": (x, y)}, linkage.bodies, linkage.rods)
    return replace(RIDE, hitch=replace(PLOUGH, linkage=moved))


def test_the_vectors_rms_is_its_distance_from_its_mean():
    found = RIDE.respond(FIELD)
    time = np.linspace(0, 6, 200_001)
    vector = np.interp(time, found.time, found.force + 1j * found.vertical_force)
    assert found.rms_vector_force == pytest.approx(vector.std(), rel=1e-4)
    rigid = np.interp(time, FIELD.time, FIELD.force)
    assert found.rigid_rms_vector_force == pytest.approx(rigid.std(), rel=1e-4)


@pytest.mark.parametrize("band", [(0.5, 12), (0.1, 3), (4, 9)])
@pytest.mark.parametrize("hitch", [PLOUGH, AT_CENTRE], ids=["plough", "centre"])
def test_the_integral_over_a_band_meets_a_long_faint_sample(hitch, band):
    ride = replace(RIDE, hitch=hitch)
    exact = ride.band_response(band)
    sample = fluctuating_draft(12e3, 1e-3, band, duration=200)
    # Fine steps, so that the straight lines between samples lose none of the band's top.
    wave = np.fft.irfft(np.fft.rfft(sample.force[:-1]), 4 * (len(sample.force) - 1)) * 4
    found = ride.respond(DraftRecord(np.linspace(0, 200, len(wave), endpoint=False), wave))
    assert_allclose(
        [exact.rms_force, exact.rms_vertical_force, exact.rms_vector_force],
        np.divide([found.rms_force, found.rms_vertical_force, found.rms_vector_force], 12),
        rtol=0.01,
    )
    assert_allclose(
        [exact.rms_travel, exact.rms_depth_change, exact.rms_cylinder_force],
        np.std([found.travel, found.depth_change, found.cylinder_force], axis=1) / 12,
        rtol=0.02,
    )


@pytest.mark.parametrize("band, ratio", [((0.5, 12), 0.90), ((0.1, 3), 1.48)])
def test_the_manuals_gains_hold_on_the_full_model(band, ratio):
    assert RIDE.band_response(band).rms_vector_force == pytest.approx(ratio, abs=0.005)
    found = RIDE.respond(fluctuating_draft(12e3, band=band, duration=300))
    assert found.rms_vector_force / found.rigid_rms_vector_force == pytest.approx(ratio, abs=0.02)


def test_a_band_at_a_sharp_resonance():
    """A lightly damped oscillator's mean square under white noise is pi f / (4 zeta) a hertz."""
    ride = replace(RIDE, damping=5.0)
    static = ride.band_response((1e-6, 1e-6)).rms_travel
    expected = math.pi * ride.natural_frequency / (4 * ride.damping_ratio)
    found = (ride.band_response((1, 21)).rms_travel / static) ** 2 * 20
    assert found == pytest.approx(expected, rel=1e-3)
    assert replace(RIDE, damping=0).band_response((1, 21)).rms_vector_force == math.inf


@settings(max_examples=15)
@given(y=st.floats(-1, 4), damping=st.floats(1e3, 1e5))
def test_the_helpful_band_is_where_the_transmissibility_is_below_one(y, damping):
    ride = replace(with_draft_at(1.85, y), damping=damping, stiffness=1e6)
    frequency = np.geomspace(0.05, 500, 300)
    low, high = ride.helpful_band or (0, 0)
    inside = (low < frequency) & (frequency < high)
    assert ((ride.vector_transmissibility(frequency) < 1) == inside).all()


def test_a_draft_point_can_make_the_spring_useless_or_help_only_when_slow():
    assert with_draft_at(1.85, -3).helpful_band is None
    assert with_draft_at(1.85, 4).helpful_band[0] == 0


@pytest.mark.parametrize("uneven", [False, True])
def test_a_spectrum_finds_each_sine(uneven):
    time = np.linspace(0, 10, 5001)
    if uneven:
        time[1:-1] += np.random.default_rng(0).uniform(-5e-4, 5e-4, 4999)
    force = 9e3 + 300 * np.sin(2 * np.pi * 0.4 * time) + 100 * np.cos(2 * np.pi * 7 * time)
    frequency, variance = DraftRecord(time + 50, force).spectrum()
    lines = variance > 1
    assert_allclose(frequency[lines], [0.4, 7])
    assert_allclose(variance[lines], [300**2 / 2, 100**2 / 2], rtol=3e-3)


def settled_by_statics(ride, draft, cylinder):
    """The spring's extension, from the linkage's own forces rather than from its path."""
    linkage = ride.hitch.linkage
    raised = linkage.move({("H", "L"): cylinder})

    def unbalanced(q):
        pose = raised.move({("N", "O2"): linkage.length("N", "O2") + q})
        tension = pose.forces(ride.hitch.loads(draft, ride.weight)).rod("N", "O2")
        return tension + ride.preload - ride.stiffness * q

    return brentq(unbalanced, -0.08, 0.08)


def test_the_struts_stroke_by_statics():
    drawn = PLOUGH.linkage.length("H", "L")
    stroke = RIDE.strut_stroke(1.8, {"bump": [-0.01, 0.07]})
    assert RIDE.unloaded_travel == pytest.approx(settled_by_statics(RIDE, 0, drawn))
    lifted = [settled_by_statics(RIDE, 0, length) for length in np.linspace(drawn, 0.6, 15)]
    assert stroke.travels["lifted"][1] == pytest.approx(max(lifted), rel=1e-3)
    assert stroke.length == pytest.approx(0.07 - settled_by_statics(RIDE, 1.8 * 12e3, drawn))


@pytest.mark.parametrize("stiffness, at_o, at_k", [(2e5, 25.6e3, 13.2e3), (91221, 30.4e3, 17.9e3)])
def test_lifted_pins_carry_the_load_of_the_settled_spring(stiffness, at_o, at_k):
    """Reference: the spring's travel by virtual work, on poses from the loop equations."""
    pins = replace(RIDE, stiffness=stiffness).lift_range(0).worst_pin_loads
    assert_allclose([pins["O"][0], pins["K"][0]], [at_o, at_k], atol=60)


@pytest.mark.parametrize("draft", [0, 12e3])
def test_over_the_lift_the_spring_balances_its_rod(draft):
    lifted = RIDE.lift_range(draft)
    travel = lifted.poses.length("N", "O2") - PLOUGH.linkage.length("N", "O2")
    spring = RIDE.stiffness * travel - RIDE.preload
    assert_allclose(lifted.forces.rod("N", "O2"), spring, atol=0.01)


def test_a_stone_pushes_the_sprung_cylinder_and_pulls_the_rigid_one():
    found = RIDE.respond(stone_strike(12e3, 2e4))
    by_statics = PLOUGH.linkage.forces(PLOUGH.loads(found.draft, 8e3)).rod("H", "L")
    assert_allclose(found.rigid_cylinder_force, by_statics, atol=1e-6)
    assert found.cylinder_force.min() < 2 * by_statics.min() < 0 < by_statics.max()
    panel = pictures.response(found).axes[3]
    assert_allclose(panel.lines[0].get_ydata(), by_statics / 1e3, atol=1e-9)


def test_a_spring_that_cannot_carry_the_lifted_implement_is_warned_of_or_ruled_out():
    soft = replace(RIDE, stiffness=76e3)
    assert soft.unloaded_travel < 0.09
    with pytest.raises(NoSolutionError, match="cannot hold the lifted implement"):
        soft.strut_stroke()
    with pytest.warns(MechlibWarning, match="cannot carry the lifted implement: set max_stroke="):
        loose = tune_suspension(RIDE, FIELD, 0.1)
    tuned = tune_suspension(RIDE, FIELD, 0.1, max_stroke=math.inf)
    assert tuned.strut_stroke().length < 0.2
    assert tuned.stiffness > loose.stiffness and tuned.binding == ("equilibrium",)


@pytest.mark.parametrize("limit", [0.02, 0.06, 0.12])
@pytest.mark.parametrize("record", [FIELD, stone_strike(12e3, 2e5)], ids=["field", "rock"])
def test_the_tuner_keeps_the_whole_stroke_within_a_limit(record, limit):
    tuned = tune_suspension(RIDE, record, 1.0, "peak", max_stroke=limit, random_margin=False)
    needed = tuned.strut_stroke(travels={"work": tuned.respond(record).travel}).length
    assert needed <= limit and "max_travel" not in tuned.binding
    free = tune_suspension(RIDE, record, 1.0, "peak", max_stroke=math.inf, random_margin=False)
    same = (tuned.stiffness, tuned.damping) == (free.stiffness, free.damping)
    assert ("max_stroke" in tuned.binding) != same


def test_a_stroke_that_no_spring_keeps_is_named():
    with pytest.raises(NoSolutionError, match="max_stroke="):
        tune_suspension(RIDE, FIELD, 0.03, max_stroke=1e-5)


def test_each_goal_wins_by_its_own_measure():
    by_pull = tune_suspension(RIDE, FIELD, 0.1, "rms").respond(FIELD)
    tuned = tune_suspension(RIDE, FIELD, 0.1, "rms_vector")
    by_vector = tuned.respond(FIELD)
    assert by_pull.rms_force < by_vector.rms_force
    assert by_vector.rms_vector_force < by_pull.rms_vector_force
    best = by_vector.rms_vector_force / by_vector.rigid_rms_vector_force
    assert tuned.vector_trade[-1, 2] == pytest.approx(best, rel=0.02)


@pytest.mark.parametrize("hitch", [PLOUGH, AT_CENTRE], ids=["plough", "centre"])
def test_for_a_sine_the_margin_binds_and_can_be_turned_off(hitch):
    ride = replace(RIDE, hitch=hitch)
    careful = tune_suspension(ride, SINE, 0.03)
    assert "random_margin" in careful.binding and "max_travel" not in careful.binding
    exact = tune_suspension(ride, SINE, 0.03, random_margin=False)
    assert "random_margin" not in exact.binding
    before, after = careful.respond(SINE), exact.respond(SINE)
    assert before.peak_travel < 0.015 < after.peak_travel <= 0.03
    assert after.rms_force < before.rms_force


@pytest.mark.parametrize(
    "seconds, progress, shown", [(100, True, True), (100, False, False), (6, True, False)]
)
def test_long_tuning_shows_its_progress(monkeypatch, seconds, progress, shown):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", terminal)
    tune_suspension(RIDE, fluctuating_draft(12e3, duration=seconds), 0.03, progress=progress)
    assert ("tuning" in terminal.getvalue()) == shown


CHANGES = {
    "hitch": AT_CENTRE,
    "mass": 500.0,
    "inertia": 100.0,
    "stiffness": 3e5,
    "damping": 5e3,
    "draft": 9e3,
    "weight": 6e3,
    "preload": 7e3,
}


def values(ride):
    return [getattr(ride, item.name) for item in fields(Suspension)]


@pytest.mark.parametrize("name", [item.name for item in fields(Suspension)])
@pytest.mark.parametrize("stated", [{}, {"weight": 7e3}, {"preload": 1e4}], ids=str)
def test_replace_is_a_fresh_construction(name, stated):
    change = {name: CHANGES[name]}
    replaced = replace(Suspension(**GIVEN, **stated), **change)
    assert values(replaced) == values(Suspension(**GIVEN | stated | change))
    again = {"mass": 650.0}
    assert values(replace(replaced, **again)) == values(
        Suspension(**GIVEN | stated | change | again)
    )


def test_a_value_passed_on_is_kept_and_none_derives_it_again():
    heavier = replace(RIDE, draft=15e3, preload=RIDE.preload)
    assert heavier.preload == RIDE.preload and type(RIDE.preload) is type(RIDE.weight) is float
    assert replace(heavier, mass=900).preload == RIDE.preload
    assert replace(heavier, preload=None).preload == replace(RIDE, draft=15e3).preload > 12e3


def test_copies_and_tuned_springs_derive_their_defaults_too():
    tuned = tune_suspension(RIDE, FIELD, 0.03)
    for ride in (pickle.loads(pickle.dumps(RIDE)), copy.deepcopy(RIDE), tuned):
        assert replace(ride, mass=500).weight == pytest.approx(500 * 9.80665)
    assert replace(tuned, mass=500).binding == ()
    assert tune_suspension(replace(RIDE, weight=7e3), FIELD, 0.03).weight == 7e3


def test_the_charts_show_the_force_vector():
    curve_axes, spectrum_axes = pictures.transmissibility({"a": RIDE}, SINE).axes
    frequency, ratio = curve_axes.lines[0].get_data()
    assert_allclose(ratio, RIDE.vector_transmissibility(frequency))
    shares, edges, _ = spectrum_axes.patches[0].get_data()
    assert shares.max() == pytest.approx(100) and edges[shares.argmax()] < 2
    assert edges[shares.argmax() + 1] > 2

    found = RIDE.respond(FIELD)
    bars = pictures.comparison({"field": found}).axes[1].patches
    assert 1e3 * bars[-1].get_height() == pytest.approx(found.rms_vector_force)
    mark = pictures.band_gain(RIDE, (0.1, 3)).axes[0].lines[-1]
    assert_allclose(mark.get_xydata(), [[3, 1.48]], atol=0.005)


def test_the_ground_is_drawn_where_it_is_stated():
    def levels(hitch):
        axes = pictures.mechanism(hitch, 12e3, 8e3).axes[0]
        return [text.xy[1] for text in axes.texts if text.get_text() == "ground"]

    assert levels(replace(PLOUGH, ground_level=0.05)) == [0.05]
    assert levels(AT_CENTRE) == []
    assert len(list(pictures.frames(PLOUGH, 2))) == 2


def test_the_tuner_takes_the_best_spring_that_the_user_accepts():
    field = fluctuating_draft(12e3)
    free = tune_suspension(RIDE, field, 0.03)
    tried = []

    def is_stiff(spring):
        tried.append(spring)
        return spring.stiffness > 2 * free.stiffness

    tuned = tune_suspension(RIDE, field, 0.03, accept=is_stiff)
    assert tuned is tried[-1] and "accept" in tuned.binding and "accept" not in free.binding
    assert all(spring.stiffness <= 2 * free.stiffness for spring in tried[:-1])
    with pytest.raises(NoSolutionError, match="passes accept="):
        tune_suspension(RIDE, field, 0.03, accept=lambda spring: False)
