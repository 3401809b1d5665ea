"""Checks, their table, and what a sweep makes of them."""

import math
from itertools import takewhile
from unittest import mock

import nbformat
import pytest
from designs import run_design
from hypothesis import given
from hypothesis import strategies as st
from support import PAPERS, ROOT, write_notebook

from mechlib.cli import main
from mechlib.display import is_on
from mechlib.errors import InputError
from mechlib.plots._summary import summary_figure, tally
from mechlib.runner import sweep
from mechlib.runner._cases import declared
from mechlib.runner._notebooks import load
from mechlib.verdict import Check, failed, judge


def judged(*checks, **options):
    with mock.patch("mechlib.display.display") as display:
        judge(checks, **options)
    return display.call_args.args[0]


@given(st.lists(st.integers(-9, 9) | st.just(math.nan), min_size=1), st.integers(-9, 9))
def test_a_check_passes_only_if_every_value_is_known_and_within_its_limit(values, limit):
    assert Check("a", "b", values, at_most=limit).passes == all(v <= limit for v in values)
    assert Check("a", "b", values, at_least=limit).passes == all(v >= limit for v in values)


def test_the_table_shows_each_failing_duty_or_else_the_nearest():
    stresses = {"rest": 10, "work": 500, "stone": 900.0001, "road": math.nan}
    checks = [
        Check("yield", d, s, "MPa", at_most=900, change="thicken") for d, s in stresses.items()
    ]
    checks += [Check("gap", d, gap, "mm", at_least=2) for d, gap in [("cold", 5), ("hot", 3)]]
    shown = judged(*checks, part="Your *bar*")
    assert shown.markdown.splitlines()[4:] == [
        "| yield | stone | 900.0001 MPa | at most 900 MPa | **fail** | thicken |",
        "| yield | road | no answer | at most 900 MPa | **fail** | thicken |",
        "| gap | hot | 3 mm | at least 2 mm | pass |  |",
    ]
    assert "*bar*" not in shown.markdown and failed(checks) == "yield"
    assert "yield (stone: 900.0001 MPa" in shown._stored["warning"]
    assert set(judged(*checks, record=False)._stored) == {"warning"}
    assert "warning" not in judged(*checks[:2])._stored


@pytest.mark.parametrize(
    "words, call",
    [
        ("one limit", lambda: Check("a", "b", 1)),
        ("one limit", lambda: Check("a", "b", 1, at_most=2, at_least=0)),
        ("value of 'a'", lambda: Check("a", "b", "high", at_most=2)),
        ("no value", lambda: Check("a", "b", [], at_most=2)),
        ("limit of 'a'", lambda: Check("a", "b", 1, at_most=[1, 2])),
        ("at least one Check", lambda: judge([])),
        ("at least one Check", lambda: judge([("a", "b", 1)])),
    ],
)
def test_a_check_that_says_nothing_is_refused(words, call):
    with pytest.raises(InputError, match=words):
        call()


def test_a_sweep_of_ones_own_notebook_says_which_designs_work(tmp_path, capsys):
    notebook = write_notebook(
        tmp_path / "own.ipynb",
        "load = 1.0",
        "from mechlib.verdict import Check, judge",
        "judge([Check('stress', 'work', load, at_most=2)])",
        "judge([Check('size', 'rest', 1, at_most=2)])",
        "assert load, 'no load'",
    )
    out = tmp_path / "out"
    assert main(["sweep", str(notebook), "-p", "load", "1", "3", "--out", str(out)]) == 0
    assert "2 of 2 cases ok, 1 with warnings; 1 of 2 designs pass" in capsys.readouterr().out
    good, bad, stopped = sweep(notebook, {"load": [1, 3, 0]}, out=out)
    assert (good["passes"], good["failed_checks"], good["warnings"]) == (True, "", "")
    assert (bad["passes"], bad["failed_checks"], bad["status"]) == (False, "stress", "ok")
    assert "fails stress (work: 3" in bad["warnings"]
    assert stopped["passes"] is False and "no load" in stopped["status"]


def test_the_summary_crosses_out_the_failing_designs():
    rows = [
        {"x": x, "y": 2 * x, "passes": x < 2, "status": "ok", "warnings": ""} for x in (1, 2, 3)
    ]
    figure = summary_figure(rows, ["x"], ["passes", "y"])
    crosses, _in_legend = [line for line in figure.axes[0].lines if line.get_marker() == "x"]
    assert crosses.get_xydata().tolist() == [[2, 4], [3, 6]]
    assert [text.get_text() for text in figure.legends[0].texts] == ["fails a check"]
    assert figure.get_suptitle().endswith("1 of 3 designs pass")
    assert tally([row | {"passes": 4} for row in rows]) == "3 of 3 cases ok"  # a user's own count


@pytest.mark.parametrize("name", ["riser", "guide", "hitch"])
def test_the_verdict_stands_right_after_the_picture_of_the_part(name):
    cells = nbformat.read(ROOT / "notebooks" / f"design_{name}.ipynb", 4).cells
    picture, _caption, verdict, *_ = (out for cell in cells for out in cell.get("outputs", []))
    assert "image/png" in picture.data and "| check | duty |" in verdict.data["text/markdown"]


@pytest.mark.parametrize(
    "name, parameters, last",
    [
        ("riser", {}, "tine fails: lift"),
        ("guide", {}, "guide passes every check"),
        ("hitch", {"max_stroke_mm": 80}, "hitch fails: stroke"),
    ],
)
def test_a_design_notebook_ends_on_its_verdict(name, parameters, last):
    text = run_design(name, draw_extras=False, **parameters).text
    assert text.splitlines()[-1].startswith(f"**Your {last}.**")


@pytest.mark.parametrize("name", ["riser", "guide", "hitch"])
def test_little_code_is_in_view_between_the_parameters_and_the_table(name):
    cells = nbformat.read(ROOT / "notebooks" / f"design_{name}.ipynb", 4).cells
    parameters, *rest = (cell for cell in cells if cell.cell_type == "code")
    before = takewhile(lambda cell: "judge(" not in cell.source, rest)
    assert "jupyter" not in parameters.metadata
    assert all(cell.metadata.jupyter.source_hidden for cell in before)


@pytest.mark.parametrize("name", ["riser", "guide", "hitch"])
@pytest.mark.parametrize("text, meaning", [("false", False), ("No", False), ("TRUE", True)])
def test_every_flag_reads_the_text_that_plain_papermill_passes(name, text, meaning):
    notebook = load(ROOT / "notebooks" / f"design_{name}.ipynb")
    flags = [key for key, value in declared(notebook, name).items() if isinstance(value, bool)]
    with mock.patch("mechlib.verdict.judge", side_effect=StopIteration):
        names = run_design(name, StopIteration, **dict.fromkeys(flags, text)).names
    assert len(flags) > 1 and all(names[flag] is meaning for flag in flags)


def test_a_flag_as_text_cannot_turn_a_fail_into_a_pass():
    quick = {"weight_N": 6000, "max_travel_mm": 40, "draw_extras": "false"}
    assert not run_design("hitch", lift_can_pull="false", **quick).results["passes"]
    with pytest.raises(InputError, match="lift_can_pull: 'maybe' is not true or false"):
        run_design("hitch", lift_can_pull="maybe", **quick)


@pytest.mark.parametrize("paper", PAPERS)
def test_a_papers_only_flag_is_read_as_text_too(paper):
    notebook = load(ROOT / "notebooks" / f"{paper}.ipynb")
    assert [k for k, v in declared(notebook, paper).items() if type(v) is bool] == ["draw_extras"]
    (cell,) = [cell for cell in notebook.cells if "explore(" in cell.source]
    explore = mock.Mock()
    exec(cell.source, {"draw_extras": "false", "is_on": is_on, "explore": explore})
    explore.assert_not_called()


def panels(name, parameter, values):
    runs = [run_design(name, draw_extras=False, **{parameter: value}) for value in values]
    rows = [
        {parameter: value, **run.results, "status": "ok", "warnings": ""}
        for value, run in zip(values, runs, strict=True)
    ]
    figure = summary_figure(rows, [parameter], list(runs[0].results))
    return {axes.get_ylabel(): axes.lines[0].get_ydata() for axes in figure.axes}


def test_a_summary_shows_what_one_chooses_by_and_no_rounding_error():
    shown = panels("hitch", "stiffness_N_m", [2e5, 3e5, 4e5])
    chosen_by = ["field_vector_ratio", "strike_peak_resultant_N", "strike_travel_mm"]
    assert {*chosen_by, "field_travel_mm", "strut_stroke_mm", "largest_pin_load_N"} <= set(shown)
    assert [name for name, values in shown.items() if len(set(values)) == 1] == []
    entry = panels("riser", "coil_radius_mm", [100.0, 120.0])["entry_angle_deg"]
    assert entry == pytest.approx([47.8, 2.8], abs=0.05)
