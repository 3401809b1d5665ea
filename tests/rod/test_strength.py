import math

import ezdxf
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad

from mechlib.errors import InputError
from mechlib.files import read_tine, write_tine
from mechlib.rod import Rectangle, Rod, Round, bend, fatigue, lightest_tine, two_arc_tine

BAR, MODULUS = Rectangle(0.010, 0.032), 2.2e11
TINE = Rod.from_arcs([0.471, 0.415], [-10, 1 / 0.18], BAR, MODULUS, math.pi / 2)


@pytest.mark.parametrize("sign", [1, -1])
def test_winklers_factors(sign):
    """Reference: the usual table of inner stress over M / W for a rectangle."""
    radii = 0.010 * np.array([[2], [3], [5], [10]])
    bent = bend(Rod.from_arcs(radii, sign / radii, BAR, MODULUS), moment=sign)
    assert_allclose(
        bent.peak_fibre_stress / bent.peak_stress, [1.200, 1.124, 1.071, 1.034], atol=6e-4
    )
    inner, outer = bent.fibre_stress(3)[:, 1].T
    assert (inner < 0).all() and (outer > 0).all() and (outer < bent.peak_stress).all()


def test_a_round_bar_by_the_neutral_radius():
    area, radius, half = math.pi * 0.01**2, 0.03, 0.01
    neutral = area / quad(lambda y: 2 * math.sqrt(half**2 - y**2) / (radius + y), -half, half)[0]
    faces = np.array([radius - half, radius + half])
    bent = bend(Rod.from_arcs([0.05], [1 / radius], Round(0.02), MODULUS), moment=1)
    assert_allclose(
        bent.fibre_stress(2)[0], (faces - neutral) / (area * (radius - neutral) * faces), rtol=1e-6
    )


def test_the_axial_part_and_the_papers_tine():
    pulled = bend(Rod.from_arcs([1], [0], BAR, MODULUS), (3200, 0))
    assert_allclose(pulled.fibre_stress(4), 1e7)
    bent = bend(TINE, (-500, 0))
    assert bent.peak_fibre_stress == pytest.approx(453e6, abs=5e5)  # computed apart
    assert bent.safety_factor(906e6) == pytest.approx(2, abs=0.003)
    rounded = Rod.from_points(TINE.axis(500).round(5), BAR, MODULUS)
    assert bend(rounded, (-500, 0)).peak_fibre_stress == pytest.approx(453e6, rel=0.004)


def test_goodman_by_hand():
    """A straight cantilever, with Shigley's factors for a hot-rolled bar at 99 %."""
    rod = Rod.from_arcs([0.1], [0], BAR, 1e16)
    states = bend(rod, (0, -200)), bend(rod, (0, -1000))
    mean, amplitude = np.array([600, 400]) * 0.1 / (0.032 * 0.01**2 / 6)
    limit = 500e6 * 57.7 * 1000**-0.718 * (0.808 * math.sqrt(320) / 7.62) ** -0.107 * 0.814
    found = fatigue(*states, 1000e6, reliability=0.99)
    assert found.safety_factor == pytest.approx(1 / (amplitude / limit + mean / 1e9), rel=2e-4)
    assert (found.location, found.mean_stress) == pytest.approx((0, mean), rel=1e-5)
    own = fatigue(*states, [1e9, 2e9], endurance_limit=300e6)
    assert_allclose(
        own.safety_factor, 1 / (amplitude / 300e6 + mean / np.array([1e9, 2e9])), rtol=1e-5
    )
    with pytest.raises(InputError, match="same rod"):
        fatigue(states[0], bend(TINE))


def test_the_optimiser_keeps_its_factors_in_the_fibres():
    duty = (-2500, 0), 0.5, math.pi / 4, 0.05, 2
    best = lightest_tine(*duty, coil_radius=(0.002, 0.15), width=0.05)
    assert 800e6 / best.bent.peak_fibre_stress >= 2 and best.coil_radius >= 1.5 * best.thickness
    lasting = lightest_tine((-500, 0), *duty[1:], fatigue_factor=1.2, least_force=(-100, 0))
    check = fatigue(bend(lasting.rod, (-100, 0)), lasting.bent).safety_factor
    assert "fatigue_factor" in lasting.binding and check == pytest.approx(1.2, abs=1e-3)


def test_what_cannot_be_made_is_refused():
    with pytest.raises(InputError, match="too tight"):
        two_arc_tine(0.5, 0.8, 0.004, 4, BAR, MODULUS)
    with pytest.raises(InputError, match="too tight"):
        lightest_tine((-500, 0), 0.5, 0.8, 0.02, 2, coil_radius=(0.001, 0.004))
    with pytest.raises(InputError, match="too tight"):
        bend(Rod.from_arcs([0.01], [250], BAR, MODULUS), (1, 0)).safety_factor(8e8)
    for angle in (45, -0.2, 2):
        with pytest.raises(InputError, match=r"^entry_angle must be in radians"):
            lightest_tine((-500, 0), 0.5, angle, 0.02, 2)
    assert lightest_tine((-500, 0), 0.5, math.pi / 2, 0.05, 2).coil_turn > math.pi


def test_an_exported_outline_reads_back_with_its_cut_length(tmp_path):
    path = write_tine(tmp_path / "tine.dxf", TINE)
    outline, note = ezdxf.readfile(path).modelspace()
    assert outline.closed and len(outline) < 30 and note.dxf.text == "Cut length 886.0 mm"
    again = read_tine(path).rod(0.032, MODULUS)
    assert_allclose(*(bend(rod, (-500, 0)).tip_displacement for rod in (again, TINE)), rtol=2e-3)
