import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import fresnel

from mechlib.errors import InputError, MechlibWarning
from mechlib.rod import Rectangle, Rod, bend

STEEL = {"section": Rectangle(0.010, 0.032), "modulus": 2.2e11}
TINE = Rod.from_arcs([0.471, 0.415], [-10, 1 / 0.18], heading=math.pi / 2, **STEEL)


def shift(rod, force=(-500, 0)):
    return bend(rod, force).tip_displacement


def test_a_clothoid_ends_at_fresnels_integrals():
    rod = Rod.from_curvature(lambda s: math.pi * s, 3.0, **STEEL)
    assert_allclose(rod.axis()[-1], fresnel(3.0)[::-1], atol=1e-11)


@pytest.mark.parametrize("force", [(-500, 0), (-9000, 0)])
def test_a_curvature_that_jumps_equals_its_arcs(force):
    rod = Rod.from_curvature(
        lambda s: -10 if s < 0.471 else 1 / 0.18, 0.886, heading=math.pi / 2, **STEEL
    )
    assert_allclose(shift(rod, force), shift(TINE, force), atol=1e-10, rtol=0)


def test_exact_points_converge_at_fourth_order():
    coil = Rod.from_arcs([1.5], [10], **STEEL)  # over two turns
    errors = []
    for count in (41, 81, 161):
        angle = np.linspace(0, 15, count)
        points = np.c_[np.sin(angle), 1 - np.cos(angle)] / 10 + (3, -2)
        rod = Rod.from_points(points, **STEEL)
        assert_allclose(rod.axis()[[0, -1]], points[[0, -1]], atol=1e-9)
        errors.append(abs(shift(rod) - shift(coil)).max())
    assert errors[2] < errors[1] / 10 < errors[0] / 100 < 1e-6


@pytest.mark.parametrize("count", [40, 300, 3000])
def test_noisy_points_are_smoothed(count):
    points = TINE.axis(count) + np.random.default_rng(count).normal(0, 5e-4, (count, 2))
    rod = Rod.from_points(points, noise=5e-4, **STEEL)
    assert rod.length == pytest.approx(0.886, abs=3e-3)
    assert_allclose(shift(rod), shift(TINE), atol=1e-3)


def test_a_straight_given_by_its_ends_stays_straight():
    angle = np.linspace(0, 2, 200)
    points = np.vstack([(-0.5, 0), np.c_[np.sin(angle), 1 - np.cos(angle)] / 10])
    axis = Rod.from_points(points, **STEEL).axis()
    assert abs(axis[axis[:, 0] < 0, 1]).max() < 1e-3


@pytest.mark.parametrize(
    "points",
    [[(0, 0), (1, 0)], [(0, 0), (0, 0), (0.2, 0), (1, 0)], [(0, 0), (0.1, 0), (0.5, 0), (1, 0)]],
)
def test_few_and_repeated_points(points):
    assert_allclose(shift(Rod.from_points(points, **STEEL), (0, 1e-3))[1], 1e-3 / 3 / (1760 / 3))


@pytest.mark.parametrize(
    "points, words",
    [
        ([(0, 0), (0, 0)], "2 different"),
        ([(0, 0), (1, math.nan)], "finite"),
        ([1, 2], r"\(n, 2\)"),
        ([(0, 0), (1, 0), (2, 0), (1.2, 0), (0.3, 0)], "double back"),
    ],
)
def test_bad_points(points, words):
    with pytest.raises(InputError, match=words):
        Rod.from_points(points, **STEEL)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("chords", [[0.15, 0.15], [0.25, 0.05], [0.02, 0.2, 0.08]])
def test_a_straight_end_of_long_chords(chords):
    angle = np.linspace(0, 2, 200)
    arc = np.c_[np.sin(angle), 1 - np.cos(angle)] / 10
    points = np.vstack([np.c_[np.cumsum([-0.3, *chords[:-1]]), np.zeros(len(chords))], arc])
    rod, exact = Rod.from_points(points, **STEEL), Rod.from_arcs([0.3, 0.2], [0, 10], **STEEL)
    assert_allclose(shift(rod), shift(exact), rtol=1e-5)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("count", [2, 3, 40])
def test_a_sharp_corner_stays_sharp(count):
    """Reference: Castigliano's theorem for an L of legs a and b, P (b^3 / 3 + a b^2) / EI."""
    points = np.vstack(
        [np.linspace((0, 0), (0.4, 0), count), np.linspace((0.4, 0), (0.4, -0.3), count)]
    )
    give = -shift(Rod.from_points(points, **STEEL), (-1e-3, 0))[0]
    assert give == pytest.approx(1e-3 * (0.3**3 / 3 + 0.4 * 0.3**2) / (1760 / 3), rel=1e-6)


def test_doubtful_points_are_named():
    noisy = TINE.axis(800) + np.random.default_rng(0).normal(0, 5e-4, (800, 2))
    with pytest.warns(MechlibWarning, match=r"scatter by about 0\.[45].*noise="):
        assert_allclose(shift(Rod.from_points(noisy, **STEEL)), shift(TINE), atol=1e-3)
    with pytest.warns(MechlibWarning, match="longer than straight lines"):
        Rod.from_points(TINE.axis(9), **STEEL)
    with pytest.raises(InputError, match="too large for a part"):
        Rod.from_points(noisy, noise=0.5, **STEEL)
    with pytest.raises(InputError, match="out of order"):
        Rod.from_points(noisy[noisy[:, 0].argsort()], noise=5e-4, **STEEL)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "points", [[(0, 0), (0.2, 0), (0.35, -0.15), (0.55, -0.15)], [(0, 0), (0, -0.3), (0.1, -0.45)]]
)
def test_a_bar_given_by_its_corners_alone(points):
    assert Rod.from_points(points, **STEEL).length == pytest.approx(
        np.hypot(*np.diff(points, axis=0).T).sum()
    )
