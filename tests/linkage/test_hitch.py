import math
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import cumulative_simpson

from mechlib.errors import InputError, NoSolutionError
from mechlib.files import locate, read_hitch
from mechlib.linkage import (
    DraftRecord,
    Linkage,
    Suspension,
    fluctuating_draft,
    stone_strike,
)

DAMPED, ORDINARY = (
    read_hitch(locate(f"data/hitch_{kind}.toml")) for kind in ("damped", "ordinary")
)
RIDE = Suspension(DAMPED, 800, 300, 2e5, 1.2e4, draft=12_000)


@pytest.mark.parametrize("behind", [0, 0.61])
def test_lift_capacity_by_virtual_work(behind):
    linkage = ORDINARY.linkage
    bodies = {**linkage.bodies, "implement": ["B", "C", "G", "W"]}
    framed = Linkage({**linkage.points, "W": (1.05 + behind, 0.46)}, bodies, linkage.rods)
    lengths = np.linspace(0.4, 0.6, 7)
    low, high = (
        framed.move({("H", "L"): lengths + step}).points["W"][:, 1] for step in (-5e-7, 5e-7)
    )
    expected = 18e6 * math.pi * 0.045**2 * 1e-6 / (high - low)
    assert_allclose(ORDINARY.lift_range(0, 0, lengths).lift_capacity(behind), expected, rtol=1e-6)


@pytest.mark.filterwarnings("ignore:the cylinder is pulled")
def test_the_lift_ranges_geometry_and_pressure():
    drawn = ORDINARY.lift_range(0, 8000, ORDINARY.linkage.length("H", "L"))
    assert_allclose([drawn.lift, drawn.mast_tilt], [0, -math.atan(0.03 / 0.61)], atol=1e-12)
    x, y = drawn.virtual_hitch_point
    assert_allclose([0.6 - (x - 0.2) * 0.14 / 0.85, 1.05 + (x - 0.39) * 0.02 / 0.69], y)
    push = -drawn.forces.rod("H", "L")
    assert drawn.cylinder_pressure == pytest.approx(push / (math.pi * 0.045**2))
    pulled = ORDINARY.lift_range(0, -8000, ORDINARY.linkage.length("H", "L"))
    assert pulled.cylinder_pressure == pytest.approx(-push / (math.pi * (0.045**2 - 0.0175**2)))


def test_each_pins_worst_load():
    lifted = DAMPED.lift_range(12_000, 8000)
    worst, spring = lifted.worst_pin_loads, abs(lifted.forces.rod("N", "O2"))
    assert set(worst) == set(DAMPED.linkage.points) - {"G"}
    assert worst["N"] == pytest.approx((spring.max(), lifted.lift[spring.argmax()]))


@pytest.mark.parametrize("draft", [6000, 12_000, 20_000])
def test_in_equilibrium_the_spring_carries_what_statics_asks(draft):
    pose = RIDE.equilibrium(draft)
    stretch = pose.length("N", "O2") - DAMPED.linkage.length("N", "O2")
    tension = pose.forces({"G": (draft, -800 * 9.80665)}).rod("N", "O2")
    assert tension == pytest.approx(2e5 * stretch - RIDE.preload, rel=1e-7)
    assert (abs(stretch) < 1e-9) == (draft == 12_000)


@pytest.mark.parametrize("hertz", [0.8, 2.1, 7.0])
def test_a_small_ripple_follows_the_linear_closed_form(hertz):
    """The oscillator's constants come from finite differences of poses and static forces."""
    step = 1e-5
    poses = DAMPED.linkage.move(
        {("N", "O2"): DAMPED.linkage.length("N", "O2") + np.array([-step, step]) / 2}
    )
    (dx, dy), (turn,) = (
        np.diff(poses.points["G"], axis=0)[0] / step,
        np.diff(poses.angle("B", "C")) / step,
    )
    mass = 800 * (dx**2 + dy**2) + 300 * turn**2
    stiffness = (
        2e5 - np.diff(poses.forces({"G": (12_000, -800 * 9.80665)}).rod("N", "O2"))[0] / step
    )
    omega = 2 * math.pi * hertz
    travel = dx / (stiffness - mass * omega**2 + 1.2e4j * omega)
    gain = abs(1 + 800 * dx * omega**2 * travel)
    assert RIDE.natural_frequency == pytest.approx(
        math.sqrt(stiffness / mass) / 2 / math.pi, rel=1e-5
    )
    assert RIDE.transmissibility(hertz) == pytest.approx(gain, rel=1e-5)
    time = np.linspace(0, 4.5, int(270 * hertz))
    response = RIDE.respond(DraftRecord(time, 12_000 + 20 * np.sin(omega * time)))
    steady = response.time > 3
    assert np.ptp(response.force[steady]) / 40 == pytest.approx(gain, rel=0.01)
    assert np.ptp(response.travel[steady]) / 40 == pytest.approx(abs(travel), rel=0.01)


@pytest.mark.filterwarnings("ignore:the cylinder is pulled")
def test_energy_and_momentum_balance_in_a_large_motion():
    time = np.linspace(0, 0.8, 4001)
    ride = RIDE.respond(DraftRecord(time, 12_000 + 60_000 * np.exp(-(((time - 0.1) / 0.02) ** 2))))
    assert ride.peak_travel > 0.05
    poses = DAMPED.linkage.move({("N", "O2"): DAMPED.linkage.length("N", "O2") + ride.travel})
    (x, y), turn = poses.points["G"].T, poses.angle("B", "C")
    vx, vy, spin = (np.gradient(value, ride.time, edge_order=2) for value in (x, y, turn))
    energy = 400 * (vx**2 + vy**2) + 150 * spin**2 + 800 * 9.80665 * (y - y[0])
    energy += 1e5 * ride.travel**2 - RIDE.preload * ride.travel

    def summed(rate):
        return cumulative_simpson(rate, x=ride.time, initial=0)

    assert_allclose(
        energy, summed(ride.draft * vx - 1.2e4 * ride.travel_rate**2), atol=1e-4 * energy.max()
    )
    assert_allclose(summed(ride.draft - ride.force), 800 * vx, atol=0.1)
    assert_allclose(ride.depth_change, y[0] - y, atol=1e-9)


def test_the_spring_softens_a_stone_and_worsens_its_own_resonance():
    stone = RIDE.respond(stone_strike(12_000, 20_000))
    assert stone.peak_force < 0.7 * stone.rigid_peak_force == pytest.approx(0.7 * 32_000)
    ripple = RIDE.respond(fluctuating_draft(12_000, 0.1, band=(1.7, 2.3), duration=5))
    assert ripple.rms_force > 1.4 * ripple.rigid_rms_force == pytest.approx(1.4 * 1200, rel=0.02)


def test_a_short_spike_in_a_long_record_is_not_stepped_over():
    ride = RIDE.respond(DraftRecord([0, 20, 20.001, 20.002, 21], [12e3, 12e3, 2e5, 12e3, 12e3]))
    assert ride.peak_travel > 0.005


def test_random_draft_is_seeded():
    first, again, other = (fluctuating_draft(9000, seed=seed).force for seed in (1, 1, 2))
    assert (first == again).all() and (first != other).any()


def test_what_cannot_be_done_is_refused():
    with pytest.raises(InputError, match="no spring"):
        replace(RIDE, hitch=ORDINARY)
    with pytest.raises(InputError, match="damping"):
        replace(RIDE, damping=-1)
    with pytest.raises(InputError, match="increasing"):
        DraftRecord([0, 1, 1], [1, 2, 3])
    with pytest.raises(NoSolutionError, match="reach"):
        replace(RIDE, stiffness=1e3, damping=0).respond(stone_strike(12_000, 5e6))
