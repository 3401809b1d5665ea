"""design_guide's verdict, and what it says, follow its parameters."""

import math
import re

import pytest
from designs import run_design


def test_the_default_guide_passes_and_plants_less_deep_than_its_stroke():
    run = run_design("guide")
    assert (run.results["passes"], run.results["failed_checks"], run.warnings) == (True, "", [])
    assert run.results["planting_depth_mm"] == 50


@pytest.mark.parametrize(
    "parameters, fails",
    [
        ({"speed_m_s": 1.9}, "acceleration, entry speed"),
        ({"roller_radius_mm": 135}, "undercut"),
        ({"preload_N": 2.9}, "lift-off"),
        ({"friction": 0.9}, "jamming"),
        ({"gap_mm": 80}, "planting depth"),
        ({"law": "parabola", "length_mm": 300}, "acceleration, undercut, lift-off"),
    ],
    ids=str,
)
def test_a_failing_guide_runs_to_the_end(parameters, fails):
    run = run_design("guide", **parameters)
    assert (run.results["passes"], run.results["failed_checks"]) == (False, fails)
    assert run.warnings[-1].startswith(f"Your guide fails {fails.split(',')[0]} (")


def test_the_answer_follows_the_limits():
    text = run_design("guide", speed_m_s=2.5, max_entry_speed_m_s=3.0).text
    # Acceleration binds, and the handbook's 4.888 h V² / L² is the lowest peak of those laws.
    length = 2.5 * math.sqrt(4.888 * 0.07 / 20)
    assert "the modified-trapezoid law gives the shortest guide" in text
    assert f"ends at rest: {math.ceil(1e4 * length) / 10} mm" in text


def test_following_the_printed_advice_makes_it_pass():
    run = run_design("guide", speed_m_s=1.9, length_mm=213.4, preload_N=2.9)
    advice = dict(re.findall(r"(speed_m_s|preload_N) to ([\d.]+)", run.text))
    assert advice["preload_N"] == "3.0"
    mended = run_design("guide", length_mm=213.4, **{k: float(v) for k, v in advice.items()})
    assert mended.results["passes"] and not mended.warnings
    assert "| modified-sine | 213.4 |" in mended.text and "at least 213.4 mm" in mended.text
    assert mended.results["least_preload_N"] == pytest.approx(0.3 * 9.80665)  # not rounded


def test_a_failing_guide_is_not_exported_in_silence(tmp_path):
    fast = run_design("guide", speed_m_s=1.9, export_to=tmp_path / "a", draw_extras=False)
    assert "exported guide fails: acceleration" in fast.warnings[-1]
    assert (tmp_path / "a" / "plate.dxf").exists()
    cut = run_design("guide", roller_radius_mm=135, export_to=tmp_path / "b", draw_extras=False)
    assert "Nothing is exported" in cut.warnings[-1]
    assert [path.name for path in (tmp_path / "b").iterdir()] == ["verdict.md"]
