"""check_guide's verdict."""

import math

import pytest
from designs import check_of, checked_guide
from hypothesis import given
from hypothesis import strategies as st

from mechlib.errors import MechlibWarning

pytestmark = pytest.mark.filterwarnings("error::mechlib.errors.MechlibWarning")


@pytest.mark.parametrize(
    "changes, fails",
    [
        ({}, ""),
        ({"speed_m_s": 1.9}, "acceleration, entry speed"),
        ({"max_pressure_angle_deg": 28}, "pressure angle"),
        ({"max_acceleration_m_s2": 7}, "acceleration"),
        ({"roller_radius_mm": 135}, "undercut"),
        ({"preload_N": 2.9}, "lift-off"),
        ({"friction": 0.9}, "jamming"),
        ({"friction": 0.7}, "jamming"),  # it has one degree left
        ({"gap_mm": 70}, "planting depth"),
        ({"gap_mm": 80}, "planting depth"),
        ({"law": "parabola", "length_mm": 300}, "acceleration, undercut, lift-off"),
    ],
    ids=str,
)
def test_each_check_can_fail(changes, fails):
    found = checked_guide(**changes)
    assert (found.passes, found.failed) == (not fails, fails)


@given(depth=st.floats(30, 100), length=st.floats(250, 400), speed=st.floats(0.3, 3))
def test_a_cycloidal_guide_by_its_closed_forms(depth, length, speed):
    found = checked_guide("cycloidal", depth, length, speed_m_s=speed, clearance_mm=0)
    peak = 2 * math.pi * 1e3 * depth * (speed / length) ** 2
    assert check_of(found, "acceleration").value == pytest.approx(peak)
    angle = math.degrees(math.atan(2 * depth / length))
    assert check_of(found, "pressure angle").value == pytest.approx(angle)
    assert check_of(found, "planting depth").value == pytest.approx(depth - 20)


def test_the_top_speed_is_the_last_that_passes():
    top = checked_guide().top_speed_m_s
    assert checked_guide(speed_m_s=top).passes and not checked_guide(speed_m_s=1.001 * top).passes


def test_a_warning_names_the_argument_that_its_reader_has():
    with pytest.warns(MechlibWarning, match="Raise preload_N$"):
        checked_guide(preload_N=0, spring_rate_N_m=0, soil_rate_N_m=0)


@pytest.mark.parametrize("law", ["harmonic", "cycloidal", "modified-sine"])
def test_the_advised_preload_carries_the_fork(law):
    """Reference: before the plunge the spring holds the fork's weight, 1.2 kg."""
    found = checked_guide(law, fork_mass_kg=1.2)
    assert check_of(found, "lift-off").change == "raise preload_N to 11.8"
    assert check_of(checked_guide(law, fork_mass_kg=1.2, preload_N=11.8), "lift-off").passes
