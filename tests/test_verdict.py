"""Checks, their table, and what a sweep makes of them."""

import math
from unittest import mock

import nbformat
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT, write_notebook

from mechlib.cli import main
from mechlib.errors import InputError
from mechlib.plots._summary import summary_figure, tally
from mechlib.runner import sweep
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
