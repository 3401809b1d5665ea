"""The papers' models against the solvers and against symbolic forms."""

import math

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from mechlib.linkage import Linkage
from mechlib.papers.hitch import model as hitch
from mechlib.papers.riser import model as riser
from mechlib.papers.riser.derivation import fresnel_axis
from mechlib.papers.riser.printed import VARIANTS, Riser, s


def test_the_drawn_lower_arc_is_the_fresnel_form():
    variant = VARIANTS["a"]
    lower = riser.arcs(variant, 500)[1]
    axis = fresnel_axis(sp.Float(-1 / variant.r1), sp.Float(500 / (2 * 1760 / 3)))
    chord = (axis.subs(s, variant.s1) - axis.subs(s, 0)).evalf(30).norm()
    assert np.hypot(*(lower[-1] - lower[0])) == pytest.approx(float(chord), abs=1e-9)


def test_the_papers_riser_model_is_right_for_a_straight_bar():
    straight = Riser(1e6, 0.4, 1e6, 0.5)
    paper, exact = riser.by_paper(straight, 1.0), riser.by_equilibrium(straight, 1.0)
    assert_allclose([paper.turn, exact.turn], 0.9**2 / (2 * 1760 / 3), rtol=1e-5)


def test_the_risers_turn_by_eqs_6_and_7_has_a_closed_form():
    for variant in VARIANTS.values():
        expected = 500 * (variant.s1 + variant.s2) ** 2 / (2 * 1760 / 3)
        assert riser.by_paper(variant, 500).turn == pytest.approx(expected)
    assert math.degrees(riser.entry_angle(VARIANTS["a"])) == pytest.approx(
        math.degrees(4.71 - 0.415 / 0.18) - 90
    )


@given(seed=st.integers(0, 10**6), scatter=st.sampled_from([0.01, 0.5]))
def test_the_corrected_hitch_formulas_on_random_geometries(seed, scatter):
    """Near the assumed pose the unsigned arms do; anywhere else they need their signs."""
    random, example = np.random.default_rng(seed), hitch.example()
    points = {
        name: xy + random.uniform(-scatter, scatter, 2) for name, xy in example.points.items()
    }
    linkage, loads = Linkage(points, example.bodies, example.rods), random.uniform(-2e4, 2e4, 2)
    paper, solved = (
        hitch.by_paper(linkage, *loads, signed=scatter > 0.1),
        hitch.by_solver(linkage, *loads),
    )
    assert_allclose([paper[name] for name in solved], list(solved.values()), rtol=1e-6, atol=1e-4)


def test_unsigned_formulas_fail_exactly_where_an_arm_changes_sign():
    poses = hitch.example_hitch().lift_range(1, 1).poses
    paper, solved = hitch.by_paper(poses, 12e3, 8e3), hitch.by_solver(poses, 12e3, 8e3)
    wrong = np.any([abs(paper[name] - solved[name]) > 1e-3 for name in solved], axis=0)
    assert wrong.any() and (wrong == (np.min(list(hitch.arms(poses).values()), axis=0) < 0)).all()


def test_the_rises_under_four_readings():
    """Reference: rises in cm from a separate integration of the elastica."""
    rises = [[100 * m.rise for m in riser.readings(v, 500).values()] for v in VARIANTS.values()]
    assert_allclose(rises, [[1.52, 3.17, 1.29, 2.88], [1.27, 2.02, 0.42, 1.00]], atol=0.005)


def test_the_family_of_hitches_is_seeded_and_fits_the_papers_signs():
    family = hitch.family()
    assert family.shape == (200,) and (family.points["D"] == hitch.family().points["D"]).all()
    paper, solved = hitch.by_paper(family, 12e3, 8e3), hitch.by_solver(family, 12e3, 8e3)
    assert_allclose([paper[name] for name in solved], list(solved.values()), atol=1e-4)
