import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.linalg import eigh
from scipy.optimize import brentq

from mechlib.errors import FlutterError
from mechlib.rod import Rectangle, Rod, Tapered, bend, modes

BAR, STIFFNESS, MASS = Rectangle(0.010, 0.032), 1760 / 3, 7850 * 0.00032
HERTZ = math.sqrt(STIFFNESS / MASS) / (2 * math.pi)
STRAIGHT = Rod.from_arcs([1.0], [0], BAR, 2.2e11)
TINE = Rod.from_arcs([0.471, 0.415], [-10, 1 / 0.18], BAR, 2.2e11, math.pi / 2)


@pytest.mark.parametrize("count", [1, 3, 12, 40])
def test_a_straight_cantilever(count):
    """Reference: the roots of cos x cosh x = -1, and their mode shapes."""
    roots = np.array(
        [
            brentq(lambda x: math.cos(x) + 1 / math.cosh(x), n * math.pi, (n + 1) * math.pi)
            for n in range(count)
        ]
    )
    found = modes(bend(STRAIGHT), count)
    assert_allclose(found.frequencies, roots**2 * HERTZ, rtol=2e-5)
    x = roots[0] * np.linspace(0, 1, 201)
    first = np.cosh(x) - np.cos(x) - 0.7340955 * (np.sinh(x) - np.sin(x))
    assert_allclose(found.shapes[0], np.c_[0 * x, first / 2], atol=1e-4)


def test_arcs_and_the_papers_tine():
    """Reference: values computed apart from this project."""
    arcs = Rod.from_arcs([[math.pi / 2], [math.pi]], [1], BAR, 2.2e11)
    expected = [[1.4982, 7.2250, 22.8228], [0.4352, 1.3750, 4.7091]]
    assert_allclose(modes(bend(arcs)).frequencies / HERTZ, expected, atol=2e-4)
    found = modes(bend(TINE, [(0, 0), (-500, 0)]), tip_mass=[0, 0.4]).frequencies
    assert_allclose(found, [[16.50, 55.79, 116.6], [12.98, 50.67, 91.33]], rtol=4e-4)
    fitted = Rod.from_points(TINE.axis(600), BAR, 2.2e11)
    assert_allclose(modes(bend(fitted)).frequencies, found[0], rtol=1e-4)


@pytest.mark.parametrize("count", [1, 3])
def test_becks_column_flutters_at_20_05(count):
    pushed = bend(
        STRAIGHT, np.outer([math.pi**2 / 4, 20.0, 20.1, 60], (-STIFFNESS, 0)), follower=True
    )
    assert modes(pushed, count, errors="mark").ok.tolist() == [True, True, False, False]
    with pytest.raises(FlutterError, match=r"flutters.*case 2") as error:
        modes(pushed, count)
    assert error.value.force / STIFFNESS == pytest.approx(20.05, abs=0.002)


@given(seed=st.integers(0, 10**6))
def test_a_chain_of_rigid_links_and_springs_agrees(seed):
    random, links = np.random.default_rng(seed), 300
    curvature, tip, paw = random.uniform((-5, 0.004, 0), (5, 0.012, 2))
    force, gravity = random.normal(0, 60, 2), random.normal(0, 20, 2)
    rod = Rod.from_arcs([1.0], [curvature], Tapered(BAR, Rectangle(tip, 0.032)), 2.2e11)
    bent = bend(rod, force, gravity=gravity)
    tangents = np.diff(bent.along(links + 1).axis, axis=0)
    joints, middles = (
        np.interp(np.arange(links) + at, [0, links], [0.010, tip]) for at in (0, 0.5)
    )
    masses, springs = 7850 * 0.032 * middles / links, 2.2e11 * 0.032 * joints**3 / 12 * links
    springs[0] *= 2
    beyond = masses[::-1].cumsum()[::-1] - masses / 2
    turning = np.eye(links) - np.eye(links, k=-1)
    stiffness = turning.T * springs @ turning + np.diag(
        np.vecdot(force + np.outer(beyond, gravity), tangents)
    )
    carried = beyond[np.maximum.outer(*[np.arange(links)] * 2)] + paw - np.diag(masses) / 4
    factors = eigh(carried * (tangents @ tangents.T), stiffness, eigvals_only=True)[::-1]
    assert_allclose(modes(bent, 3, paw).frequencies, factors[:3] ** -0.5 / (2 * math.pi), rtol=3e-4)
