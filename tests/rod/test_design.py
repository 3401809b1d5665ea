import math
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mechlib.errors import BucklingError, InputError, NoSolutionError
from mechlib.rod import Rectangle, Rod, bend, draft, fatigue, lightest_tine, load_for, two_arc_tine

BAR = Rectangle(0.010, 0.032)
STRAIGHT = Rod.from_arcs([1], [0], Rectangle(1.0, 12.0), 1.0)


def test_load_for_inverts_mattiassons_table():
    assert_allclose(load_for(STRAIGHT, (0, 5), [0, 0.30172, 0.81061]), [0, 1, 10], rtol=1e-4)
    assert load_for(STRAIGHT, (0, -1), -0.49346) == pytest.approx(2, rel=1e-4)


def test_the_smallest_force_is_found_even_just_under_a_crest():
    forces = np.linspace(0, 12, 6001)
    rises = bend(STRAIGHT, np.outer(forces, (0, 1)), follower=True).tip_displacement[:, 1]
    assert 0 < rises.argmax() < 6000
    for lift in (0.5, rises.max() - 1e-7):
        found = load_for(STRAIGHT, (0, 1), lift, follower=True)
        assert found == pytest.approx(forces[np.argmax(rises >= lift)], abs=0.003)


def test_a_tip_that_first_sinks_can_still_rise():
    tine = two_arc_tine(0.5, math.pi / 4, 0.06, 3.7, BAR, 2.1e11)
    assert bend(tine, (-300, 0)).tip_displacement[1] < 0
    force = load_for(tine, (-1, 0), 0.01)
    assert bend(tine, (-force, 0)).tip_displacement[1] == pytest.approx(0.01, abs=1e-9)


def test_an_impossible_lift_says_why():
    with pytest.raises(NoSolutionError, match=r"no force.*stays between 0 and 0\.98"):
        load_for(STRAIGHT, (0, 1), 1.5)
    with pytest.raises(NoSolutionError, match=r"2\.467.*buckles"):
        load_for(STRAIGHT, (-1, 0), 0.1)
    assert np.isnan(load_for(STRAIGHT, (0, 1), [0.1, -0.1], errors="mark")).tolist() == [
        False,
        True,
    ]
    with pytest.raises(InputError, match="direction"):
        load_for(STRAIGHT, (0, 0), 0.1)


def test_draft_by_the_asabe_formula():
    # (46 + 2.8 * 9) * 10 and 0.7 * (652 + 5.1 * 7.2**2) * 1.5 * 20
    assert draft(2.5, 0.10, "fine", "cultivator-primary") == pytest.approx(712)
    assert draft(2.0, 0.20, "medium", "mouldboard-plough", 1.5) == pytest.approx(19244.064)
    assert draft(1.0, 0.01, 2.0, (1, 0, 0)) == pytest.approx(2)
    with pytest.raises(InputError, match="fine, medium, coarse"):
        draft(1, 0.1, "clay")


@pytest.mark.parametrize("max_lift, min_give", [(0.02, 0), (0.003, 0), (0.02, 0.07)])
def test_the_lightest_tine_meets_its_duty_and_beats_a_random_search(max_lift, min_give):
    best = lightest_tine((-500, 0), 0.5, math.pi / 4, max_lift, 2.0, min_give=min_give)
    assert np.ptp(best.rod.axis(4001)[:, 1]) == pytest.approx(0.5, abs=1e-6)
    assert best.rod.tip_heading == pytest.approx(-math.pi / 4)

    def meets_duty(rod, slack=0.0):
        bent = bend(rod, np.linspace(0.1, 1, 10)[:, None, None] * (-500, 0), errors="mark")
        give, lift = (
            -bent.tip_displacement[-1, :, 0],
            abs(bent.tip_displacement[..., 1]).max(axis=0),
        )
        return (
            (lift <= max_lift + slack) & (bent.peak_fibre_stress[-1] <= 400e6) & (give >= min_give)
        )

    assert meets_duty(best.rod, slack=1e-5)
    radius, turn, bar = (
        np.random.default_rng(0).uniform((0.06, math.pi, 0.009), (0.15, 5.2, 0.014), (3000, 3)).T
    )
    rivals = two_arc_tine(0.5, math.pi / 4, radius, turn, Rectangle(bar, 0.032), 2.1e11)
    assert best.rod.mass() <= rivals.mass()[meets_duty(rivals)].min()


def test_an_overload_brings_the_lightest_tine_just_to_yield():
    duty = (-500, 0), 0.5, math.pi / 4, 0.02, 2.0
    plain, sturdy = lightest_tine(*duty), lightest_tine(*duty, overload=3)
    assert bend(plain.rod, (-1500, 0)).peak_fibre_stress > 1000e6
    assert 799.9e6 < bend(sturdy.rod, (-1500, 0)).peak_fibre_stress <= 800e6
    assert "overload" in sturdy.binding and "overload" not in plain.binding
    with pytest.raises(InputError, match="overload"):
        lightest_tine(*duty, overload=-1)


def test_the_buckling_load_is_printed_no_higher_than_eulers():
    column = Rod.from_arcs([1], [0], Rectangle(1.0, 12.0), 2.0)
    with pytest.raises(BucklingError) as caught:
        bend(column, (-6, 0))
    printed = float(re.search(r"through at (\S+) N", str(caught.value))[1])
    assert 4.93 < printed <= math.pi**2 / 2
    assert bend(column, (-printed, 0)).ok


def test_an_impossible_duty_names_the_limit():
    with pytest.raises(NoSolutionError, match="safety_factor"):
        lightest_tine((-500, 0), 0.5, math.pi / 4, 0.05, 100)


@pytest.mark.parametrize("moment, gravity", [(-30, None), (20, (0, -9.81))])
def test_the_lightest_tine_bears_the_whole_load(moment, gravity):
    duty = (-500, 0), 0.5, math.pi / 4, 0.02, 2.0
    best = lightest_tine(*duty, overload=3, moment=moment, gravity=gravity)
    struck = bend(best.rod, (-1500, 0), 3 * moment, gravity=gravity)
    assert 799.9e6 < struck.peak_fibre_stress <= 800e6
    assert_allclose(
        best.bent.tip_displacement,
        bend(best.rod, (-500, 0), moment, gravity=gravity).tip_displacement,
    )


def test_the_lightest_tine_keeps_its_coil_out_of_the_soil():
    best = lightest_tine(
        (-800, 0), 0.5, math.pi / 4, 0.05, 1.5, min_give=0.06, min_coil_height=0.42
    )
    in_coil = np.linspace(0, best.rod.length, 2001) <= best.coil_radius * best.coil_turn
    height = best.rod.axis(2001)[in_coil, 1].min() - best.thickness / 2 - best.rod.axis()[-1, 1]
    assert "min_coil_height" in best.binding and height == pytest.approx(0.42, abs=5e-4)


@pytest.mark.parametrize("least_moment", [-25, 10])
def test_the_lightest_tine_lasts_between_its_two_moments(least_moment):
    swing = {"least_force": (-250, 0), "least_moment": least_moment, "moment": -30}
    best = lightest_tine((-500, 0), 0.5, math.pi / 4, 0.05, 1.0, fatigue_factor=1.5, **swing)
    life = fatigue(bend(best.rod, (-250, 0), least_moment), bend(best.rod, (-500, 0), -30))
    assert "fatigue_factor" in best.binding and life.safety_factor == pytest.approx(1.5, rel=1e-3)


def test_the_lightest_tine_keeps_its_depth_on_the_way_to_the_full_load():
    best = lightest_tine((-500, 0), 0.5, math.pi / 4, 0.002, 1.5, min_give=0.08)
    lift = abs(bend(best.rod, np.outer(np.linspace(0, 1, 17), (-500, 0))).tip_displacement[:, 1])
    assert lift[:-1].max() == pytest.approx(0.002, rel=1e-3)
