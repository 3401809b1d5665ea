import math
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mechlib.cam import LAWS, Follower, Guide, Stroke, shortest_guide, stroke_forces, top_speed
from mechlib.errors import InputError, NoSolutionError

G = 9.80665
FORK = Follower(0.3, 300, 10, friction=0.15, gap=0.02, soil_force=5, soil_rate=600)
STROKE = Stroke(Guide("cycloidal", 0.07, 0.2), dwell=0.03)


@pytest.mark.parametrize("t", [0.03, 0.12, 0.17, 0.215, 0.3, 0.4])
def test_contact_force_balances_the_rods_free_body(t):
    """Unknowns: the guide's push, and the plunger's at its top and at its bottom."""
    moved = STROKE.motion(t)
    angle, rub = math.atan(abs(moved.velocity)), 0.15 * np.sign(moved.velocity)
    overhang, depth = 0.09 - moved.displacement, moved.displacement
    soil = (5 + 600 * (depth - 0.02)) * (depth > 0.02 and moved.velocity > 0)
    balances = [
        [math.cos(angle), -rub, -rub],
        [math.sin(angle), -1, 1],
        [0, overhang, -overhang - 0.08],
    ]
    resisting = 0.3 * (moved.acceleration - G) + 10 + 300 * depth + soil
    expected = np.linalg.solve(balances, [resisting, 0, 0])[0]
    assert stroke_forces(STROKE, FORK).contact_force(t) == pytest.approx(expected)


def test_preload_and_lift_off_speed_of_the_harmonic_law():
    forces = stroke_forces(Guide("harmonic", 0.07, 0.12), FORK, speed=3.0)
    slowing = 0.3 * 0.07 / 2 * (math.pi / 0.12) ** 2  # newtons at 1 m/s, at full depth
    assert forces.least_preload == pytest.approx(9 * slowing + 0.3 * G - 21)
    assert forces.lift_off_speed == pytest.approx(math.sqrt((31 - 0.3 * G) / slowing))


def test_the_roller_just_touches_at_the_limits():
    def least_force(fork, speed):
        return (
            stroke_forces(STROKE, fork, speed)
            .contact_force(np.linspace(0, 0.43 / speed, 40_001))
            .min()
        )

    limits = stroke_forces(STROKE, FORK, 4.0)
    assert least_force(FORK, limits.lift_off_speed) == pytest.approx(0, abs=1e-5)
    assert least_force(replace(FORK, preload=limits.least_preload), 4.0) == pytest.approx(
        0, abs=1e-5
    )
    assert limits.peak_contact_force == pytest.approx(
        limits.contact_force(np.linspace(0, 0.11, 90_001)).max(), rel=1e-4
    )


def test_a_guide_that_ends_at_speed_cannot_be_followed_and_may_jam():
    guide = Guide("parabola", 0.07, 0.12)
    forces = stroke_forces(guide, replace(FORK, friction=np.array([0.0, 0.8])))
    assert_allclose([*forces.least_preload, *forces.lift_off_speed], [math.inf, math.inf, 0, 0])
    assert forces.jam_margin[0] == pytest.approx(math.pi / 2 - math.atan(14 / 12))
    assert forces.jam_margin[1] < 0 and forces.peak_contact_force[1] == math.inf
    with pytest.raises(NoSolutionError, match="jams"):
        forces.contact_force(0.1)


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("limits", [(0.5, 50, 2), (1.2, 5, 2), (1.2, 50, 0.3)])
def test_the_shortest_guide_sits_on_a_limit(law, limits):
    named = dict(
        zip(("max_pressure_angle", "max_acceleration", "max_entry_speed"), limits, strict=True)
    )
    guide = shortest_guide(law, 0.07, 1.5, gap=0.02, **named)
    moved = guide.motion(np.linspace(0, guide.length / 1.5, 20_001), 1.5)
    entry = np.interp(0.02, moved.displacement, moved.velocity)
    reached = math.atan(moved.velocity.max() / 1.5), abs(moved.acceleration).max(), entry
    assert np.divide(reached, limits).max() == pytest.approx(1, abs=1e-6)
    if limits[0] > 1:
        assert top_speed(guide, gap=0.02, **named) == pytest.approx(1.5)


def test_sizing_refuses_what_it_cannot_answer():
    with pytest.raises(NoSolutionError, match=r"49\.4 deg"):
        top_speed(Guide("parabola", 0.07, 0.12), max_pressure_angle=0.5, max_acceleration=9)
    with pytest.raises(InputError, match="nothing limits"):
        shortest_guide("3-4-5", 0.07, 1)
    with pytest.raises(InputError, match="radians"):
        shortest_guide("3-4-5", 0.07, 1, max_pressure_angle=30)
    with pytest.raises(InputError, match="gap"):
        shortest_guide("3-4-5", 0.07, 1, max_entry_speed=1)
