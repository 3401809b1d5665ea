"""design_hitch's verdict, and what it says, are true for its parameters."""

import math
import re

import nbformat
import pytest
from designs import run_design
from support import ROOT

from mechlib.errors import InputError
from mechlib.files import locate, read_hitch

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
    loads = {
        pin: row
        for pin, *row in zip(
            default.names["lifted"].worst_pin_loads, *default.names["loads"].values(), strict=True
        )
    }
    assert default.row("pin")[:7] == list(default.names["duties"])
    assert default.row("C") == default.row("D")  # the two ends of the top link
    assert default.row("B")[1] == "25.9" and default.row("C")[1] == "4.7"
    assert all(row[7] == max(row[:7]) for row in loads.values())
    assert loads["H"][5] == pytest.approx(
        18e6 * math.pi / 4 * 0.09**2
    )  # relief pressure on the bore
    assert default.results["worst_pin_load_N"] == pytest.approx(72.7e3, abs=50)
    assert default.results["largest_pin_load_N"] == loads["O3"][5]


def test_the_road_loads_grow_with_the_transport_factor():
    run = hitch(geometry_file=RIGID, transport_factor=5)
    rigid = read_hitch(locate(RIGID))
    at_rest = rigid.lift_range(0, 8000, rigid.stroke[1]).worst_pin_loads
    assert run.names["loads"]["road"] == pytest.approx([5 * load for load, _ in at_rest.values()])
    assert run.results["largest_pin_load_N"] == run.names["loads"]["road"].max()


@pytest.mark.parametrize(
    "parameters, check, duty",
    [
        ({"weight_N": 6000}, "pulled cylinder", "field"),
        ({"min_lifted_height_mm": 650}, "lifted height", "headland"),
        ({"geometry_file": RIGID, "overload": 3, "strike_N": 0}, "pulled cylinder", "overload"),
        ({"strike_N": 60000}, "relief valve", "strike"),
        ({"transport_factor": 2.3}, "relief valve", "road"),
        ({"max_travel_mm": 24}, "travel", "field"),
        ({"variation": 0, "max_travel_mm": 17}, "travel", "strike"),
        ({"draft_file": "data/draft.csv", "max_travel_mm": 18}, "travel", "field"),
        ({"max_stroke_mm": 119}, "stroke", "all"),
        ({"max_precompression": 0.1}, "precompression", "mean draft"),
    ],
    ids=str,
)
def test_each_check_can_fail_and_names_its_duty(parameters, check, duty):
    run = hitch(**parameters)
    assert run.results["passes"] is False and check in run.results["failed_checks"]
    assert run.row(check)[0] == duty and run.row(check)[3] == "**fail**"
    assert f"{check} ({duty}: " in run.warnings[0]


def test_a_duty_that_the_spring_cannot_hold_fails_and_no_load_is_called_largest():
    run = hitch(weight_N=4000, inertia_kg_m2=120)
    assert "overload" in run.row("stroke")[0] and run.row("stroke")[1] == "no answer"
    assert run.results["largest_pin_load_N"] == "nan" and "loads are unknown" in run.text


def test_a_strike_that_throws_the_spring_out_of_reach_fails_and_the_tuner_still_runs():
    run = hitch(stiffness_N_m=1e5, strike_ms=200, draw_extras=True)
    for check in ("relief valve", "travel"):
        assert f"| {check} | strike | no answer |" in run.text
    assert not run.results["passes"] and "| tuned |" in run.text


def test_the_user_can_say_what_the_lift_does():
    assert not hitch(weight_N=6000).results["passes"]
    pulling = hitch(weight_N=6000, lift_can_pull=True, max_travel_mm=40)
    assert pulling.results["passes"] and "Remark" not in pulling.text
    assert hitch(transport_factor=2.3, road_relief_MPa=21).results["passes"]


def test_a_blow_that_pulls_the_cylinder_is_a_remark_under_the_table():
    run = hitch(geometry_file=RIGID)
    assert run.results["passes"] and not run.warnings
    assert re.search(r"pass \|  \|\nRemark: .*4956 N.*The model holds the cylinder", run.text)


@pytest.mark.parametrize("sprung", [False, True])
@pytest.mark.parametrize("ms, fails", [(30, False), (900, True)])
def test_only_a_lasting_pull_in_a_record_fails(tmp_path, sprung, ms, fails):
    rows = (f"{i},{45 if 500 <= i < 500 + ms else 12}\n" for i in range(2000))
    (tmp_path / "a.csv").write_text("t (ms),Draft (kN)\n" + "".join(rows))
    stiff = {"stiffness_N_m": 2e6, "damping_N_s_m": 8e4} if sprung else {"geometry_file": RIGID}
    run = hitch(draft_file=tmp_path / "a.csv", **stiff)
    assert ("| pulled cylinder | field | -" in run.text) == fails
    assert ("Remark: in the field" in run.text) != fails


def edited(folder, old, new):
    text = locate(RIGID).read_text()
    assert old in text
    (folder / "own.toml").write_text(text.replace(old, new))
    return folder / "own.toml"


@pytest.mark.parametrize("longest, passes", [(480, False), (500, True)])
def test_the_tool_must_leave_the_soil(tmp_path, longest, passes):
    path = edited(tmp_path, "stroke = [400, 600]", f"stroke = [400, {longest}]")
    run = hitch(geometry_file=path)
    top = read_hitch(path).linkage.move({("H", "L"): longest / 1e3}).points["S"][1]
    assert float(run.row("lifted height")[1].split()[0]) == pytest.approx(1e3 * top, abs=0.05)
    assert run.results["failed_checks"] == ("" if passes else "lifted height")


def test_the_relief_valve_opens_on_the_rods_side_too():
    run = hitch(geometry_file=RIGID, lift_can_pull=True, strike_N=2e5)
    pull = run.names["states"]["strike"].cylinder_force.max()
    on_annulus = pull / (math.pi / 4 * (90**2 - 35**2))
    assert run.results["failed_checks"] == "relief valve"
    assert run.row("relief valve")[:2] == ["strike", f"{on_annulus:.4g} MPa"]
    assert "weight_N" not in run.row("relief valve")[4]  # less of it would only add to the pull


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


def test_with_no_damping_the_advice_is_damping():
    run = hitch(damping_N_s_m=0)
    assert "stiffness" not in run.warnings[0] and "raise damping_N_s_m" in run.warnings[0]
    assert hitch(damping_N_s_m=12000).results["passes"]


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


@pytest.mark.parametrize(
    "parameters",
    [{"weight_N": 6300, "variation": 0.1}, {"geometry_file": RIGID, "weight_N": 6000}],
    ids=str,
)
def test_a_pull_far_below_the_working_pose_does_not_count(parameters):
    run = hitch(overload=1.5, **parameters)
    lifting = run.names["states"]["lifting"]
    assert lifting.lift[lifting.cylinder_force > 0].max() < -0.1
    assert run.results["passes"]


def test_a_pull_while_the_plough_is_lifted_from_its_working_pose_fails():
    assert "| pulled cylinder | lifting | -" in hitch(geometry_file=RIGID, weight_N=2000).text


@pytest.mark.parametrize(
    "check, parameters",
    [
        ("pulled cylinder", {"stiffness_N_m": 7e5, "max_stroke_mm": 60}),
        ("travel", {"band_low_Hz": 3, "band_high_Hz": 6, "max_travel_mm": 12, "strike_N": 1e4}),
    ],
    ids=str,
)
def test_a_resonant_spring_is_sent_to_its_damper(check, parameters):
    advice = hitch(**parameters).row(check)[-1]
    assert advice.startswith("raise damping_N_s_m") and "stiffness" not in advice
    assert hitch(damping_N_s_m=3e4, **parameters).results["passes"]


def test_the_last_line_doubts_a_verdict_whose_draft_is_not_in_the_soil(default):
    assert "Do not trust" in hitch(geometry_file="data/hitch_ordinary.toml").text.splitlines()[-1]
    assert "Do not trust" not in default.text
