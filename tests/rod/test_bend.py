import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from references import shoot, tip_shift
from scipy.optimize import brentq, minimize_scalar
from scipy.special import ellipe, ellipk

from mechlib.errors import BucklingError, InputError
from mechlib.rod import Rectangle, Rod, Round, Stepped, Tapered, bend

UNIT = Rectangle(1.0, 12.0)  # I = 1 and W = 2
BAR = Rectangle(0.010, 0.032)
STRAIGHT = Rod.from_arcs([1], [0], UNIT, 1.0)
TINE = Rod.from_arcs([0.471, 0.415], [-10, 1 / 0.18], BAR, 2.2e11, math.pi / 2)
EULER = math.pi**2 / 4


# Mattiasson's table (1981), quoted second-hand: P L^2 / EI, u / L, w / L.
@pytest.mark.parametrize(
    "load, u, w",
    [(1, 0.05643, 0.30172), (2, 0.16064, 0.49346), (5, 0.38763, 0.71379), (10, 0.55500, 0.81061)],
)
def test_mattiassons_table(load, u, w):
    assert_allclose(bend(STRAIGHT, (0, load)).tip_displacement, (-u, w), atol=6e-6)


@pytest.mark.parametrize("load", [1e-12, 1e-6])
def test_a_tiny_load_keeps_its_digits(load):
    bent = bend(STRAIGHT, (0, load))
    assert_allclose(bent.tip_displacement, (-(load**2) / 15, load / 3), rtol=1e-9)
    assert_allclose([bent.tip_rotation, bent.tip_stiffness], [load / 2, 3], rtol=1e-9)


def test_a_moment_rolls_the_rod_into_a_circle():
    bent = bend(STRAIGHT, moment=6 * math.pi)
    assert_allclose(bent.tip_displacement, (-1, 0), atol=1e-12)
    assert_allclose([bent.tip_rotation, bent.peak_stress], [6 * math.pi, 3 * math.pi])


@given(
    arcs=st.lists(st.tuples(st.floats(0.1, 1), st.floats(-30, 30)), min_size=1, max_size=3),
    load=st.floats(0.01, 50),
    angle=st.floats(0, 6.28),
    moment=st.floats(-3, 3),
    follower=st.booleans(),
)
def test_agrees_with_an_independent_integration(arcs, load, angle, moment, follower):
    lengths, curvatures = np.transpose(arcs)
    lengths /= lengths.sum()
    force = load * np.array([math.cos(angle), math.sin(angle)])
    bent = bend(
        Rod.from_arcs(lengths, curvatures, UNIT, 1.0),
        force,
        moment,
        follower=follower,
        errors="mark",
    )
    assume(bent.ok)
    pieces = [
        (length, curvature, 1.0) for length, curvature in zip(lengths, curvatures, strict=True)
    ]
    shift, turn = tip_shift(pieces, 0, bent.force, moment, bent.tip_rotation)
    assert_allclose(bent.tip_displacement, shift, atol=1e-9, rtol=0)
    assert_allclose(bent.force @ (1, 1j), force @ (1, 1j) * np.exp(1j * follower * turn), atol=1e-6)
    runs = shoot(pieces, 0, bent.force, moment, turn)[2]
    peak = max(abs(run(np.linspace(run.t_min, run.t_max, 8001))[3]).max() for run in runs)
    assert_allclose(bent.peak_stress, peak / 2, rtol=1e-5, atol=1e-9)


@pytest.mark.parametrize("load", [0.5, 8.0])
@pytest.mark.parametrize(
    "section, pieces",
    [
        (
            Tapered(Rectangle(1.6, 12), Rectangle(0.2, 6)),
            [(1, 3, lambda s: (1.6 - 1.4 * s) ** 3 * (1 - s / 2))],
        ),
        (Tapered(Round(3), Round(1)), [(1, 3, lambda s: math.pi * (3 - 2 * s) ** 4 / 64)]),
        (Stepped([Rectangle(2, 12), Round(2)], at=[0.3]), [(0.3, 3, 8), (0.7, 3, math.pi / 4)]),
    ],
)
def test_varying_sections(section, pieces, load):
    bent = bend(Rod.from_arcs([1], [3], section, 1.0), (load, 0))
    assert_allclose(
        bent.tip_displacement,
        tip_shift(pieces, 0, (load, 0), 0, bent.tip_rotation)[0],
        atol=1e-9,
        rtol=0,
    )


def test_peak_stress_lies_on_the_thin_side_of_a_step():
    bent = bend(Rod.from_arcs([0.4, 0.6], [0, 0], [Rectangle(3, 12), UNIT], 1.0), (0, 1e-6))
    assert_allclose([bent.peak_stress, bent.peak_location], [0.6e-6 / 2, 0.4])
    assert_allclose(bent.along(11).stress[[0, 5]], [1e-6 / 18, 0.5e-6 / 2])


def test_peak_stress_of_a_taper_is_where_it_has_doubled():
    rod = Rod.from_arcs([1], [0], Tapered(Rectangle(4, 6), Rectangle(1, 6)), 1.0)
    bent = bend(rod, (0, 1e-6))
    assert_allclose(
        [bent.peak_location, bent.peak_stress, rod.volume], [2 / 3, 1e-6 / 12, 15], rtol=1e-6
    )


def test_the_moment_is_the_force_times_its_arm():
    along = bend(TINE, (-500, 0), 7.0).along(50)
    assert_allclose(along.moment, 7 + 500 * (along.axis[-1, 1] - along.axis[:, 1]), atol=1e-9)
    assert_allclose(
        TINE.axis(887)[471], (0.1 - 0.1 * math.cos(4.71), 0.1 * math.sin(4.71)), atol=1e-10
    )


@pytest.mark.parametrize("follower", [False, True])
@pytest.mark.parametrize("size", [1, 12])
def test_compliance_is_the_slope_of_the_load_curve(follower, size):
    force = size * np.array([-370.0, -336.0])
    ahead, behind = (
        bend(TINE, force + step * np.eye(2), follower=follower) for step in (0.5, -0.5)
    )
    slope = (ahead.tip_displacement - behind.tip_displacement).T
    assert_allclose(bend(TINE, force, follower=follower).tip_compliance, slope, rtol=2e-5)


@pytest.mark.parametrize("load", [2.5, 10, 23, 50])
@pytest.mark.parametrize("heading", [0, math.pi / 2, 1])
def test_a_column_buckles_at_eulers_load(load, heading):
    column = Rod.from_arcs([1], [0], UNIT, 1.0, heading)
    with pytest.raises(BucklingError, match=r"at 2\.467") as error:
        bend(column, -load * np.array([math.cos(heading), math.sin(heading)]))
    assert error.value.force == pytest.approx(EULER, rel=1e-6)


@pytest.mark.parametrize("nudge", [1e-7, -1e-7])
@pytest.mark.parametrize("load", [3, 30])
def test_an_imperfect_column_follows_the_elastica_to_its_own_side(load, nudge):
    m = brentq(lambda m: ellipk(m) - math.sqrt(load), 0, 1 - 1e-12)
    expected = 2 * ellipe(m) / ellipk(m) - 2, math.copysign(2 * math.sqrt(m / load), nudge)
    assert_allclose(bend(STRAIGHT, (-load, nudge)).tip_displacement, expected, atol=1e-5)


def test_snap_through_is_found_at_the_fold_of_the_path():
    """The reference traces the path by the tip's turn, along which the load has a maximum."""
    arcs, direction = [(0.5, 0, 1), (0.5, 6, 1)], np.array([-0.6, -0.8])
    rod = Rod.from_arcs([a[0] for a in arcs], [a[1] for a in arcs], UNIT, 1.0)
    with pytest.raises(BucklingError) as error:
        bend(rod, 50 * direction)
    limit = error.value.force
    turn = bend(rod, 0.9999 * limit * direction).tip_rotation

    def load_at(turn):
        return brentq(
            lambda p: shoot(arcs, 0, p * direction, 0, turn)[0], 0.9 * limit, 1.02 * limit
        )

    fold = minimize_scalar(lambda turn: -load_at(turn), bounds=(turn - 0.05, turn + 0.05))
    assert -fold.fun == pytest.approx(limit, rel=1e-6)


def test_a_follower_force_does_not_buckle_a_column():
    assert_allclose(bend(STRAIGHT, (-50, 0), follower=True).tip_displacement, 0, atol=1e-10)


@pytest.mark.parametrize("follower", [False, True])
def test_a_batch_equals_its_cases(follower):
    random = np.random.default_rng(1)
    lengths, curvatures = random.uniform(0.2, 0.5, (150, 2)), random.uniform(-14, 14, (150, 2))
    thickness, forces = random.uniform(0.006, 0.014, 150), np.array([[[-500, 0]], [[100, 3000]]])

    def solve(case, force):
        section = Tapered(Rectangle(thickness[case], 0.03), Rectangle(0.008, 0.03))
        return bend(
            Rod.from_arcs(lengths[case], curvatures[case], section, 2e11),
            force,
            follower=follower,
            errors="mark",
        )

    batch = solve(slice(None), forces)
    for row, case in np.ndindex(2, 10):
        one = solve(15 * case, forces[row, 0])
        assert_allclose(batch.tip_displacement[row, 15 * case], one.tip_displacement, atol=1e-9)
        assert_allclose(batch.peak_stress[row, 15 * case], one.peak_stress, rtol=1e-5)


def test_a_batch_names_or_marks_its_bad_cases():
    forces = [(-1, 0), (-3, 0), (0, 1)]
    with pytest.raises(BucklingError, match=r"case 1\)"):
        bend(STRAIGHT, forces)
    marked = bend(STRAIGHT, [*forces, (math.nan, 0)], errors="mark")
    assert marked.ok.tolist() == [True, False, True, False]
    for result in (
        marked.peak_stress,
        marked.tip_rotation,
        marked.tip_stiffness,
        marked.along().moment[:, 0],
    ):
        assert (np.isnan(result) == ~marked.ok).all()
    assert marked.load_factor[1] == pytest.approx(EULER / 3)


def test_an_empty_batch_gives_empty_results():
    assert bend(TINE, np.zeros((0, 2))).peak_stress.shape == (0,)


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda: Rectangle(-1, 1), "thickness must be positive"),
        (lambda: Round([1, math.nan]), r"diameter.*nan \(case 1\)"),
        (lambda: Rectangle("10", 1), "thickness must be a number"),
        (lambda: Tapered(BAR, Round(1)), "two Rectangles or two Rounds"),
        (lambda: Rod.from_arcs([1, 1], [0], BAR, 1), "2 lengths and 1 curvatures"),
        (lambda: Rod.from_arcs([1], [0], BAR, 0), "modulus"),
        (
            lambda: Rod.from_arcs([1], [0], Stepped([BAR, BAR], [2]), 1),
            "less than the rod's length",
        ),
        (lambda: Rod.from_arcs([1], [0], 0.01, 1), "section must be"),
        (lambda: bend(TINE, 500), "last axis"),
        (lambda: bend(TINE, (math.inf, 0)), "force must be finite"),
        (lambda: bend(TINE, (1e12, 0)), "too large"),
        (lambda: bend(Rod.from_arcs([1], [1e9], BAR, 1)), "too many turns"),
        (lambda: bend(TINE, (1e300, 1e300), 1e300), "too large"),
        (lambda: bend(TINE, np.ones((3, 2)), [1, 2]), "do not broadcast"),
        (lambda: bend(TINE, errors="skip"), "raise, mark"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(InputError, match=words):
        call()
