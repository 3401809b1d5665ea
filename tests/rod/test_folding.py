"""Buckling out of the plane, against published loads and a route of its own."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from mechlib.errors import InputError
from mechlib.rod import Rectangle, Rod, Round, Stepped, Tapered, bend, sideways_buckling

MODULUS = 2.06e11


def straight(section, length=0.8, heading=-math.pi / 2):
    return Rod.from_arcs([length], [0], section, MODULUS, heading)


def blade(depth, across):
    """EI sideways, and GJ by Roark's formula for a narrow bar."""
    twisting = MODULUS / 2.6 * depth * across**3 * (1 / 3 - 0.21 * across / depth)
    return MODULUS * depth * across**3 / 12, twisting


@given(length=st.floats(0.5, 1.5), heading=st.floats(-3, 3), times=st.floats(1.05, 20))
def test_a_deep_leg_folds_at_prandtls_load(length, heading, times):
    """Reference: 4.013 sqrt(EI GJ) / L², Timoshenko and Gere, Theory of Elastic Stability."""
    load = 4.013 * math.sqrt(math.prod(blade(0.15, 0.002))) / length**2
    leg = straight(Rectangle(0.15, 0.002), length, heading)
    force = times * load * np.array([-math.sin(heading), math.cos(heading)])
    assert sideways_buckling(bend(leg, force)) == pytest.approx(1 / times, rel=1e-3)


def test_a_strut_folds_at_eulers_load_the_narrow_way():
    euler = math.pi**2 / 4 * blade(0.1, 0.01)[0] / 0.8**2
    found = sideways_buckling(
        bend(straight(Rectangle(0.1, 0.01)), [[0, euler / 2], [0, 2 * euler]])
    )
    assert found == pytest.approx([1, 0.5], rel=1e-3)


@pytest.mark.parametrize("section", [Rectangle(0.01, 0.1), Round(0.012)], ids=["wide", "round"])
def test_one_that_buckles_in_its_plane_first_keeps_that_share(section):
    euler = math.pi**2 / 4 * MODULUS * section.second_moment / 0.8**2
    bent = bend(straight(section), (0, 4 * euler), errors="mark")
    assert sideways_buckling(bent) == bent.load_factor == pytest.approx(0.25, rel=1e-4)


def test_a_tip_moment_counts_as_one_that_turns_half_way():
    """Reference: π sqrt(EI GJ) / L for Ziegler's semi-tangential moment."""
    moment = math.pi * math.sqrt(math.prod(blade(0.15, 0.002))) / 0.8
    bent = bend(straight(Rectangle(0.15, 0.002)), moment=-2 * moment)
    assert sideways_buckling(bent) == pytest.approx(0.5, rel=2e-3)


def test_a_column_folds_under_its_own_weight_at_greenhills_height():
    height = (7.837 * blade(0.05, 0.002)[0] / (7850 * 9.81 * 0.05 * 0.002)) ** (1 / 3)
    columns = [straight(Rectangle(0.05, 0.002), h * height, math.pi / 2) for h in (0.99, 1.01)]
    assert [sideways_buckling(bend(each, gravity=(0, -9.81))) for each in columns] == [1, 0]


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("form", ["arcs", "points"])
def test_the_right_angle_frame(side, form):
    """Reference: 1.088 N, Nachbagauer and Gerstmayr (2013), second-hand."""
    strip = Rectangle(0.03, 0.0006)
    frame = Rod.from_arcs([0.238, math.pi / 1e3, 0.238], [0, side * 500, 0], strip, 71240e6)
    if form == "points":
        leg = np.linspace(0, 0.24, 9)
        points = np.r_[np.c_[leg, 0 * leg], np.c_[0 * leg + 0.24, side * leg][1:]]
        frame = Rod.from_points(points, strip, 71240e6)
    assert 2 * sideways_buckling(bend(frame, (2, 0)), 0.31) == pytest.approx(1.088, rel=5e-3)


@pytest.mark.parametrize("is_stepped", [False, True])
def test_a_leg_of_changing_depth_by_shooting(is_stepped):
    """Reference: (GJ φ')' + (P x)² φ / EI = 0, with x from the tip, where the leg is untwisted."""
    root, tip = Rectangle(0.15, 0.002), Rectangle(0.06, 0.002)
    section = Stepped([root, tip], 0.3) if is_stepped else Tapered(root, tip)

    def twist_at_clamp(force):
        def rates(x, state):
            depth = (0.15 if x > 0.5 else 0.06) if is_stepped else 0.06 + 0.09 * x / 0.8
            bending, twisting = blade(depth, 0.002)
            return state[1] / twisting, -((force * x) ** 2) / bending * state[0]

        return solve_ivp(rates, (0, 0.8), [1, 0], rtol=1e-8, atol=1e-10).y[0, -1]

    found = 300 * sideways_buckling(bend(straight(section), (-300, 0)))
    assert found == pytest.approx(brentq(twist_at_clamp, 50, 200), rel=2e-3)


def test_a_bad_argument_is_named():
    with pytest.raises(InputError, match="bent must be a Bent"):
        sideways_buckling(straight(Round(0.01)))
    with pytest.raises(InputError, match="poisson_ratio"):
        sideways_buckling(bend(straight(Round(0.01))), 30)
