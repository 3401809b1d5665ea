"""design_hitch's verdict, and what it says, are true for its parameters."""

import re

import nbformat
import pytest
from designs import run_design
from support import ROOT

from mechlib.errors import InputError

CELLS = nbformat.read(ROOT / "notebooks" / "design_hitch.ipynb", 4).cells
RIGID = "data/hitch_ordinary_plough.toml"


def hitch(**parameters):
    return run_design("hitch", **{"draw_extras": False} | parameters)


@pytest.fixture(scope="module")
def default():
    return hitch(draw_extras=True)


def test_the_opening_figures_are_those_that_the_defaults_give(default):
    text, results, warnings, _ = default
    answer = text[text.index("When it helps") : text.index("| result |")]
    sentences, blows = answer.split("| the blow lasts")
    figure = r"[\d.]+ (?:%|Hz|ms|kN)"
    opening = CELLS[0].source
    assert sorted(re.findall(figure, opening)) == sorted(re.findall(figure, sentences))
    assert "an assumed 30 ms" in sentences and "pulls its cylinder, by up to 4956 N" in sentences
    # Reference: Lagrange's equation by solve_ivp, on poses from the loop equations.
    assert re.findall(r"(\d+) \| (\w+) by (\d+) %", blows) == [
        ("30", "falls", "26"),
        ("100", "falls", "11"),
        ("150", "falls", "2"),
        ("200", "rises", "4"),
    ]
    assert "falls by 10 %" in answer and "rises by 48 %" in answer
    assert results["passes"] and not warnings
    assert results["draft_height_mm"] == -130
    assert results["field_rms_vector_force_N"] == pytest.approx(
        (results["field_rms_force_N"] ** 2 + results["field_rms_vertical_force_N"] ** 2) ** 0.5
    )


def test_no_result_depends_on_draw_extras(default):
    assert hitch().results == default.results


def test_the_pins_are_sized_in_every_duty(default):
    loads = default.names["verdict"].pin_loads_N
    assert default.row("pin") == [*loads, "strike if rigid"]
    assert default.row("C") == default.row("D")  # the two ends of the top link
    assert default.row("B")[1] == "25.9" and default.row("C")[1] == "4.7"
    assert default.results["worst_pin_load_N"] == pytest.approx(72.7e3, abs=50)
    assert default.results["largest_pin_load_N"] == loads["snag"]["O3"]


def test_a_duty_that_the_spring_cannot_hold_fails_and_no_load_is_called_largest():
    run = hitch(weight_N=4000, inertia_kg_m2=120)
    assert "overload" in run.row("stroke")[0] and run.row("stroke")[1] == "no answer"
    assert run.results["largest_pin_load_N"] == "nan" and "loads are unknown" in run.text


def test_a_strike_that_throws_the_spring_out_of_reach_fails_and_the_tuner_still_runs():
    run = hitch(stiffness_N_m=1e5, strike_ms=200, draw_extras=True)
    for check in ("relief valve", "travel"):
        assert f"| {check} | strike | no answer |" in run.text
    assert not run.results["passes"] and "| tuned |" in run.text


def test_a_blow_that_pulls_the_cylinder_is_a_remark_under_the_table():
    run = hitch(geometry_file=RIGID)
    assert run.results["passes"] and not run.warnings
    assert re.search(r"pass \|  \|\nRemark: .*4956 N.*The model holds the cylinder", run.text)


def test_the_peak_pressure_may_be_on_the_rods_side():
    run = hitch(geometry_file=RIGID, lift_can_pull=True, weight_N=100, draft_N=3e4)
    pressure = run.names["lifted"].cylinder_pressure / 1e6
    assert run.results["peak_pressure_MPa"] == max(pressure.max(), -pressure.min())


@pytest.mark.parametrize("parameters", [{"max_stroke_mm": 80}, {"strike_N": 45000}], ids=str)
def test_the_spring_that_is_offered_passes_when_typed_in(parameters):
    run = hitch(draw_extras=True, **parameters)
    assert run.results["failed_checks"] == hitch(**parameters).results["failed_checks"] != ""
    assert len(run.warnings) == 1
    stiffness, damping, ratio = map(float, run.row("tuned"))
    assert hitch(stiffness_N_m=stiffness, damping_N_s_m=damping, **parameters).results["passes"]
    assert ratio < 0.95


def test_no_spring_is_offered_where_none_passes():
    run = hitch(transport_factor=3, draw_extras=True)
    assert "no spring that passes every check" in run.warnings[-1]
    assert "relief valve" in run.warnings[-1] and "| tuned |" not in run.text


@pytest.mark.parametrize(
    "parameters, limits_matter",
    [
        ({"band_low_Hz": 0.1, "band_high_Hz": 3}, False),
        ({"draft_file": "data/draft.csv", "max_stroke_mm": 100}, True),
    ],
    ids=["slow band", "short stroke"],
)
def test_no_tuned_spring_is_shown_where_none_helps(parameters, limits_matter):
    text = hitch(draw_extras=True, **parameters).text
    assert "no spring beats a rigid hitch" in text
    assert "| tuned |" not in text and "tuned spring" not in text
    assert ("With no limit on travel or stroke" in text) == limits_matter


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_another_seed_changes_the_pass_but_no_figure_shown(default, seed):
    run = hitch(seed=seed, draw_extras=True)
    assert run.text == default.text
    assert run.results["field_peak_force_N"] != default.results["field_peak_force_N"]


def test_a_slow_band_reverses_the_answer():
    text, results, *_ = hitch(band_low_Hz=0.1, band_high_Hz=3)
    assert "for 0.1 to 3 Hz the RMS of the force vector rises by 48 %" in text
    assert "worse than a rigid hitch in its force vector" in text
    sample = results["field_rms_vector_force_N"] / results["field_rigid_rms_vector_force_N"]
    assert sample == pytest.approx(1.48, abs=0.03)


def test_a_file_with_no_draft_point_is_warned_of_and_keeps_its_numbers():
    text, results, *_ = hitch(geometry_file="data/hitch_damped.toml")
    assert "no draft_point" in text and "no ground_level" in text
    released = {"draft_height_mm": 350, "preload_N": 8820, "field_rms_force_N": 1664}
    assert {name: round(results[name]) for name in released} == released


@pytest.mark.parametrize(
    "parameters, words",
    [
        ({"draft_N": 0}, "force vector stays as it is"),
        ({"variation": 0, "strike_N": 0}, "peak stays as it is"),
        ({"damping_N_s_m": 0, "variation": 0.02}, "rises without bound"),
        ({"stiffness_N_m": 76e3, "draw_extras": False}, "no answer"),
        ({"max_stroke_mm": 80}, "limited by: max_stroke"),
        ({"max_stroke_mm": 0.01}, "raise max_travel_mm or max_stroke_mm"),
        ({"draft_file": "data/draft.csv"}, "of your record's variance"),
        ({"geometry_file": RIGID}, "in the strike the cylinder is pulled, by up to 4956 N"),
        ({"strike_N": 60000, "draw_extras": False}, "| relief valve | strike | 20.9"),
        ({"weight_N": 20000, "draw_extras": False}, "| relief valve | headland |"),
    ],
    ids=str,
)
def test_the_ends_of_the_duty(parameters, words):
    text = hitch(**{"draw_extras": True} | parameters).text
    assert words in text and "nan" not in text.split()


def test_a_bad_band_names_the_parameters():
    with pytest.raises(InputError, match="band_low_Hz and band_high_Hz must be"):
        hitch(band_low_Hz=20)


def test_the_user_can_say_where_the_record_lies(tmp_path):
    lines = ["t (s),Draft (kN)", *(f"{i / 100},{5 if i < 100 else 9}" for i in range(200))]
    (tmp_path / "a.csv").write_text("\n".join(["Trial 3", *lines]))
    run = hitch(draft_file=tmp_path / "a.csv", header_row=2, rows="103, 202")
    assert run.results["mean_draft_N"] == pytest.approx(9000) and "rows 103 to 202" in run.text


def test_the_last_line_doubts_a_verdict_whose_draft_is_not_in_the_soil(default):
    assert "Do not trust" in hitch(geometry_file="data/hitch_ordinary.toml").text.splitlines()[-1]
    assert "Do not trust" not in default.text
