import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from mechlib.errors import BucklingError
from mechlib.rod import Rectangle, Rod, Tapered, bend

DOWN = (0, -9.81)
BAR, STIFFNESS, WEIGHT = Rectangle(0.010, 0.032), 1760 / 3, 7850 * 9.81 * 0.00032


def test_a_measured_steel_ruler():
    """Belendez, Neipp and Belendez (2003), Int. J. Engng Ed. 19(6), 885-892, quoted second-hand.
    Its authors fitted the modulus to this test."""
    ruler = Rod.from_arcs([0.4], [0], Rectangle(0.0004, 0.025), 194.3e9)
    loads = np.outer(0.098 * np.arange(7), (0, -1))
    drops = -1e3 * bend(ruler, loads, gravity=DOWN, density=0.758 / 9.81e-5).tip_displacement[:, 1]
    assert_allclose(drops, [89, 149, 195, 227, 251, 268, 281], rtol=0.02)
    # The same elastica, integrated apart from this project.
    assert_allclose(drops, [89.82, 151.61, 196.01, 227.19, 249.49, 265.92, 278.41], atol=0.006)


@pytest.mark.parametrize("follower", [False, True])
def test_a_heavy_column_buckles_at_greenhills_load(follower):
    """Reference: q L^3 / EI = 7.83735, from the first zero of the Bessel function J(-1/3)."""
    column = Rod.from_arcs([2.0], [0], BAR, 2.2e11, math.pi / 2)
    critical = 7.83735 * STIFFNESS / 2.0**3 / WEIGHT * np.array(DOWN)
    batch = bend(column, gravity=np.outer([0.99, 2, 9], critical), follower=follower, errors="mark")
    assert_allclose(batch.load_factor, [1, 1 / 2, 1 / 9], rtol=1e-5)
    with pytest.raises(BucklingError, match="own weight"):
        bend(column, gravity=1.01 * critical, follower=follower)


def test_a_light_cantilever_sags_as_the_textbook_says():
    bent = bend(Rod.from_arcs([1.0], [0], BAR, 2.2e11), gravity=(0, -9.81e-4))
    assert bent.tip_displacement[1] == pytest.approx(-1e-4 * WEIGHT / (8 * STIFFNESS))
    assert_allclose(
        bent.along(5).moment, -1e-4 * WEIGHT / 2 * np.linspace(1, 0, 5) ** 2, atol=1e-12
    )


@given(seed=st.integers(0, 10**6), follower=st.booleans())
def test_integrating_back_from_the_tip_returns_to_the_clamp(seed, follower):
    random = np.random.default_rng(seed)
    curvature, force, gravity = (
        random.uniform(-3, 3),
        random.normal(0, 200, 2),
        random.normal(0, 150, 2),
    )
    rod = Rod.from_arcs([1.0], [curvature], Tapered(BAR, Rectangle(0.007, 0.032)), 2.2e11)
    bent = bend(rod, force, follower=follower, gravity=gravity)

    def rates(s, state):
        angle, moment, fx, fy, *_ = state
        thickness = 0.010 - 0.003 * s
        bending = curvature + 12 * moment / (2.2e11 * 0.032 * thickness**3)
        weight = 7850 * 0.032 * thickness * gravity
        return (
            bending,
            fx * np.sin(angle) - fy * np.cos(angle),
            *-weight,
            np.cos(angle),
            np.sin(angle),
        )

    tip = [curvature + bent.tip_rotation, 0, *bent.force, *(rod.axis()[-1] + bent.tip_displacement)]
    clamp = solve_ivp(rates, (1, 0), tip, rtol=1e-11, atol=1e-12).y[:, -1]
    assert_allclose(clamp[[0, 4, 5]], 0, atol=1e-8)
    assert bent.along().moment[0] == pytest.approx(clamp[1], abs=1e-6)
