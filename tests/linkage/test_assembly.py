"""`move` keeps the drawn assembly. The reference is the parallelogram's own geometry."""

import math
from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from mechlib.errors import MechanismError, ReachError
from mechlib.files import locate, read_hitch
from mechlib.linkage import Linkage

RODS = [("A", "B"), ("B", "C"), ("D", "C"), ("H", "B")]


def parallelogram(anchor, arm=0.4, angle=0.0):
    tip = arm * np.array([math.cos(angle), math.sin(angle)])
    points = {"A": (0, 0), "D": (0, 0.25), "H": anchor, "B": tip, "C": tip + np.array([0, 0.25])}
    return Linkage(points, {"ground": ["A", "D", "H"]}, RODS)


def row_unit(angle=0.0):
    """A planter's parallelogram, with its spring from the lower arm to the upper."""
    along = np.array([math.cos(angle), math.sin(angle)])
    lower, upper = 0.4 * along, np.array([0, 0.25])
    points = {"A": (0, 0), "D": upper, "B": lower, "C": upper + lower, "P": 0.3 * along}
    points |= {"Q": upper + 0.1 * along, "W": lower + np.array([0.3, -0.2])}
    bodies = {
        "ground": ["A", "D"],
        "lower": ["A", "P", "B"],
        "upper": ["D", "Q", "C"],
        "unit": ["B", "C", "W"],
    }
    return Linkage(points, bodies, [("P", "Q")])


def test_a_change_point_beside_another_dyads_limit():
    with pytest.raises(ReachError):
        parallelogram((0.05, 0.6)).move({("H", "B"): 1.001872})
    assert parallelogram((0.2, 0.6)).reach("H", "B")[1] == pytest.approx(
        math.hypot(0.2, 1), abs=1e-6
    )


@given(seed=st.integers(0, 10**6), offset=st.sampled_from([1e-3, 0.02, 0.3]))
def test_random_parallelograms_stop_at_their_change_point(seed, offset):
    random = np.random.default_rng(seed)
    anchor, arm = (
        (offset * random.uniform(0.2, 1), random.uniform(0.55, 0.9)),
        random.uniform(0.15, 0.5),
    )
    linkage = parallelogram(anchor, arm, random.uniform(-1, 0.5))
    low, high = linkage.reach("H", "B")
    assert high == pytest.approx(math.hypot(anchor[0], anchor[1] + arm), abs=1e-6)
    lengths = np.r_[low, high, math.hypot(*anchor) + arm - np.geomspace(1e-10, 0.5, 25)]
    for more in ({}, {("D", "C"): arm + 2e-15 * np.ones(27)}):
        poses = linkage.move({("H", "B"): lengths, **more}, errors="mark")
        assert_allclose(poses.angle("B", "C")[poses.ok], math.pi / 2, atol=1e-5)
        assert poses.ok[(lengths > low + 1e-6) & (lengths < high - 1e-6)].all()


@pytest.mark.parametrize("count", [7, 5000])
def test_a_row_unit_has_no_dyads_and_moves(count):
    angles = np.linspace(-1.5, 1.5, count)
    lengths = np.sqrt(0.25**2 + 0.2**2 - 0.1 * np.sin(angles))
    poses = row_unit().move({("P", "Q"): lengths})
    assert_allclose(
        poses.points["W"], 0.4 * np.c_[np.cos(angles), np.sin(angles)] + (0.3, -0.2), atol=1e-10
    )
    # By virtual work: the unit rises 0.4 cos a as the spring shortens 0.05 cos a / length.
    assert_allclose(poses.forces({"W": (0, -100)}).rod("P", "Q"), 800 * lengths, rtol=1e-7)


def test_a_row_unit_gives_the_same_errors():
    unit = row_unit(0.3)
    assert_allclose(unit.reach("P", "Q"), (0.05, 0.45), atol=1e-6)
    assert unit.move({("P", "Q"): unit.reach("P", "Q")}).ok.all()
    with pytest.raises(ReachError, match=r"0\.5 m for P-Q is out of reach \(case 1\)"):
        unit.move({("P", "Q"): [0.3, 0.5]})
    marked = unit.move({("P", "Q"): [0.3, 0.5]}, errors="mark")
    again = marked.move({("P", "Q"): unit.length("P", "Q")}, errors="mark")
    assert again.ok.tolist() == [True, False] and np.isnan(again.points["W"][1]).all()
    assert_allclose(again.points["W"][0], unit.points["W"], atol=1e-12)
    with pytest.raises(MechanismError, match="toggle"):
        row_unit(math.pi / 2).move({("P", "Q"): 0.3})


@given(seed=st.integers(0, 10**6))
def test_continuation_agrees_with_the_closed_form_on_random_hitches(seed):
    hitch, random = (
        read_hitch(locate("data/hitch_damped.toml")).linkage,
        np.random.default_rng(seed),
    )
    points = {name: xy + random.normal(0, 0.04, 2) for name, xy in hitch.points.items()}
    linkage, rod = Linkage(points, hitch.bodies, hitch.rods), hitch.rods[random.integers(5)]
    reach = linkage.reach(*rod)
    poses = linkage.move({rod: np.linspace(*reach, 9)[1:-1]})
    with mock.patch("mechlib.linkage._positions._plan", return_value=None):
        assert_allclose(linkage.reach(*rod), reach, atol=1e-5)
        followed = linkage.move({rod: np.linspace(*reach, 9)[1:-1]})
    assert_allclose(list(followed.points.values()), list(poses.points.values()), atol=1e-9)
