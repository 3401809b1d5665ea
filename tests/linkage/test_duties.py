"""The pins' loads in each duty: in motion, in a random field, snagged and on the road."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from mechlib.errors import NoSolutionError
from mechlib.files import locate, read_hitch
from mechlib.linkage import DraftRecord, Linkage, Suspension, fluctuating_draft, stone_strike

pytestmark = pytest.mark.filterwarnings("ignore:the cylinder is pulled")

PLOUGH = read_hitch(locate("data/hitch_damped_plough.toml"))
RIGID = read_hitch(locate("data/hitch_ordinary_plough.toml"))
RIDE = Suspension(PLOUGH, 8000 / 9.80665, 300, 2e5, 1.2e4, 12e3)
BAND = (0.5, 12)


def moment(place, force):
    return place[..., 0] * force[..., 1] - place[..., 1] * force[..., 0]


@pytest.mark.parametrize(
    "weight, inertia, draft, strike, at_b, at_c",
    [(8e3, 300, 12e3, 20e3, 25_883, 4_721), (15e3, 1500, 25e3, 40e3, 46_451, 11_532)],
)
def test_the_implements_pins_in_a_strike(weight, inertia, draft, strike, at_b, at_c):
    """Reference: Newton's and Euler's equations for the implement, computed apart."""
    ride = Suspension(PLOUGH, weight / 9.80665, inertia, 2e5, 1.2e4, draft)
    pins = ride.respond(stone_strike(draft, strike)).worst_pin_loads
    assert_allclose([pins["B"][0], pins["C"][0]], [at_b, at_c], rtol=1e-3)


@settings(max_examples=8)
@given(
    mass=st.floats(700, 1500),
    inertia=st.floats(0, 1500),
    draft=st.floats(5e3, 12e3),
    strike=st.floats(0, 3e4),
)
def test_every_link_is_in_balance_in_every_duty(mass, inertia, draft, strike):
    ride = Suspension(PLOUGH, mass, inertia, 5e5, 2e4, draft)
    bounced = replace(ride, weight=2 * ride.weight, preload=ride.preload)
    states = [
        ride.band_extremes(BAND, 0.6 * draft),
        ride.lift_range([[0], [draft]]),
        ride.lift_range(2 * draft, PLOUGH.linkage.length(*PLOUGH.cylinder)),
        ride.lift_range([[0], [draft]], snagged=True),
        bounced.lift_range(0),
    ]
    duties = [(state.poses, state.forces) for state in states]
    for record in (stone_strike(draft, strike), fluctuating_draft(draft, duration=2)):
        response = ride.respond(record)
        ((_, forces),) = response._statics()
        length = PLOUGH.linkage.length(*PLOUGH.spring) + response.travel
        duties.append((PLOUGH.linkage.move({PLOUGH.spring: length}), forces))

    for poses, forces in duties:
        for body in set(poses.bodies) - {"ground", "implement"}:
            pushes = {point: forces.pin(point, on=body) for point in poses.bodies[body]}
            assert_allclose(sum(pushes.values()), 0, atol=1e-5)
            assert_allclose(
                sum(moment(poses.points[p], f) for p, f in pushes.items()), 0, atol=1e-5
            )
        for rod in poses.rods:
            for end in rod:
                assert_allclose(forces.pin_load(end), abs(forces.rod(*rod)), atol=1e-5)
        on_link = forces.pin("B", on="lower link")
        assert_allclose(forces.pin("B", on="implement"), -on_link, atol=1e-5)


def test_a_snag_by_virtual_work():
    """The oil's work over a small step lifts the weight and the snag, and pulls the draft."""
    lengths = np.array([0.45, 0.55])
    snagged = RIGID.lift_range(5e3, 8e3, lengths, snagged=True)
    oil = RIGID.relief_pressure * math.pi / 4 * RIGID.bore**2
    assert_allclose(snagged.cylinder_force, -oil)

    before, after = (RIGID.linkage.move({RIGID.cylinder: lengths + h}) for h in (-1e-6, 1e-6))
    centre, share = ((after.points[p] - before.points[p]) / 2e-6 for p in "GS")
    snag = (oil + 5e3 * share[:, 0] - 8e3 * centre[:, 1]) / share[:, 1]
    assert (snag > 0).all()
    assert_allclose(snagged.forces.pin("S", on="implement")[:, 1], -snag, rtol=1e-6)


def test_a_cylinder_that_lifts_by_pulling_opens_its_valve_on_the_rods_side():
    drawn = RIGID.linkage
    behind = Linkage(drawn.points | {"H": (0.67, 1.1)}, drawn.bodies, drawn.rods)
    hitch = replace(RIGID, linkage=behind, stroke=(0.4, 0.47))
    at_relief = hitch.relief_pressure * math.pi / 4 * (hitch.bore**2 - hitch.rod_diameter**2)
    assert_allclose(hitch.lift_range(0, 8e3, snagged=True).cylinder_force, at_relief)
    lifted = hitch.lift_range(0, 8e3)
    a_newton = lifted.poses.forces({"B": (0, -1)}).rod(*hitch.cylinder)
    assert_allclose(lifted.lift_capacity(), at_relief / a_newton)


def test_a_snagged_spring_settles_and_an_overloaded_lift_gets_no_snag():
    snagged = RIDE.lift_range([[0], [12e3]], snagged=True)
    assert_allclose(snagged.cylinder_pressure, PLOUGH.relief_pressure)
    spring = RIDE.stiffness * snagged.travel - RIDE.preload
    assert_allclose(snagged.forces.rod(*PLOUGH.spring), spring, atol=0.01)
    too_heavy = (RIGID.lift_range(0, 1e5, snagged=snag) for snag in (True, False))
    assert_allclose(*(state.cylinder_force for state in too_heavy))


def test_a_bands_extremes_are_three_deviations_of_a_long_faint_sample():
    extremes = RIDE.band_extremes(BAND, 3 * 12.0)
    sample = RIDE.respond(fluctuating_draft(12e3, 0.001, BAND, duration=120))
    assert extremes.travel.max() == pytest.approx(3 * sample.travel.std(), rel=0.02)
    for pin, (largest, _) in extremes.worst_pin_loads.items():
        loads = sample.pin_load(pin)
        assert largest - loads.mean() == pytest.approx(3 * loads.std(), rel=0.02), pin


def test_extremes_that_do_not_exist_are_refused():
    assert np.ptp(RIDE.band_extremes((2, 2), 0).cylinder_force) == 0
    with pytest.raises(NoSolutionError, match="no damping"):
        replace(RIDE, damping=0).band_extremes(BAND, 100)
    with pytest.raises(NoSolutionError, match="reach"):
        RIDE.band_extremes(BAND, 1e5)


TIME = np.arange(0, 60, 1e-3)
SHAPES = {
    "level": lambda wave, at: 0 * wave,
    "stepped": lambda wave, at: 3e3 * (at < TIME),
    "one stone": lambda wave, at: 2e4 * (abs(TIME - at) < 0.015),
    "lifted": lambda wave, at: np.where(at > TIME, wave, -12e3),
    "clipped": lambda wave, at: wave.clip(-300, 300),
    "rounded": lambda wave, at: wave.round(-3),
    "noisy": lambda wave, at: wave,
}


@pytest.mark.parametrize("shape", SHAPES)
@settings(max_examples=2)
@given(seed=st.integers(0, 999), at=st.floats(1, 59))
def test_a_long_records_worst_loads_are_those_of_all_its_samples(shape, seed, at):
    """Reference: the statics of every sample in one call, with no blocks."""
    wave = 2e3 * np.sin(TIME) + np.random.default_rng(seed).normal(0, 300, len(TIME))
    ride = RIDE.respond(DraftRecord(TIME, 12e3 + SHAPES[shape](wave, at)))
    length = PLOUGH.linkage.length(*PLOUGH.spring) + ride.travel
    centre = ride.force - ride.draft + 1j * ride.vertical_force
    poses = PLOUGH.linkage.move({PLOUGH.spring: length})
    forces = PLOUGH._forces(poses, centre, ride.draft, ride._couple)
    for pin, (largest, when) in ride.worst_pin_loads.items():
        loads = forces.pin_load(pin)
        assert_allclose([loads.max(), loads[np.searchsorted(ride.time, when)]], largest, rtol=1e-9)
