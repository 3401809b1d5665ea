"""A verdict as numbers, as rows and as a page."""

import html
import math
import re
import warnings
from dataclasses import replace

import mistune
import openpyxl
import pandas as pd
import pytest
from designs import PARTS, checked_guide, checked_hitch, checked_tine, defaults_of, run_design
from hypothesis import given
from hypothesis import strategies as st

import mechlib
from mechlib.design import check_guide, check_hitch
from mechlib.errors import MechlibWarning
from mechlib.files import locate, read_hitch
from mechlib.linkage import DraftRecord
from mechlib.verdict import Check

each_part = pytest.mark.parametrize("part", PARTS)


def test_the_margin_is_in_the_checks_unit():
    upper = Check("yield", "stone", [453, 1260], "MPa", at_most=1200)
    lower = Check("give", "load", [80, 75], "mm", at_least=70)
    assert (upper.worst, upper.limit, upper.margin) == (1260, 1200, -60)
    assert (lower.worst, lower.limit, lower.margin) == (75, 70, 5)


@given(value=st.floats(), limit=st.floats(), side=st.sampled_from(["at_most", "at_least"]))
def test_the_margin_is_negative_exactly_if_the_check_fails(value, limit, side):
    for near in (value, limit, limit * (1 + 1e-12), math.nan):
        check = Check("a", "b", near, **{side: limit})
        within = near <= limit if side == "at_most" else near >= limit
        assert (check.margin >= 0) == (within or math.isclose(near, limit)) == check.passes
        assert not math.isnan(check.margin)


@each_part
def test_pandas_makes_numeric_columns_of_the_rows(part):
    found = PARTS[part][1]()
    frame = pd.DataFrame(found.rows)
    assert " ".join(frame) == "name duty worst limit margin unit passes change"
    assert list(frame.select_dtypes(float)) == ["worst", "limit", "margin"]
    assert frame.passes.dtype == bool and len(frame) == len(found.checks)
    assert ", ".join(frame.name[frame.margin < 0]) == found.failed


def test_the_inputs_are_complete_and_give_the_same_verdict():
    found = checked_guide(speed_m_s="1.9")
    assert found.inputs == defaults_of(check_guide) | {"speed_m_s": 1.9}
    assert check_guide(guide=found.forces.stroke.plunge, **found.inputs).rows == found.rows


@each_part
def test_a_report_says_what_was_judged_and_what_was_not(part):
    found = PARTS[part][1]()
    page = found.report()
    assert ("passes every check" in page) == found.passes and found.failed in page
    assert str(found) in page and f"mechlib {mechlib.__version__}" in page
    assert all(f"| {name} |" in page for name in found.inputs)
    assert len(found.not_judged) >= 3 and all(item[1:] in page for item in found.not_judged)


def test_a_report_has_the_sizes_the_pins_the_remarks_and_the_warnings():
    page = checked_tine(thickness_mm=11.5, force_N=512.345).report()
    assert "thickness | 11.5 | mm" in page and "length | 886 | mm" in page and "512.345" in page
    with pytest.warns(MechlibWarning, match="strike_ms"):
        found = checked_hitch("data/hitch_ordinary_plough.toml", strike_ms=0.03)
    page = found.report()
    assert "Read the warnings" in page and "slip: strike_ms is 0.03 ms" in page
    assert found.remarks[0] in page and "the bore | 90 | mm" in page
    row = re.search(r"(?m)^\| B \|.* (\S+) \|$", page)
    assert float(row[1]) == pytest.approx(found.pin_loads_N["largest"]["B"] / 1e3, rel=1e-3)


def test_users_text_stays_text():
    text = "<b>x</b> | *a* [b](c) $d$ `e`"
    hitch = replace(read_hitch(locate("data/hitch_ordinary_plough.toml")), name=f"{text}\n# f")
    page = check_hitch(hitch, record=DraftRecord([0, 1], [9e3, 1e4], text)).report([text])
    shown = mistune.html(page)
    assert html.unescape(shown).count(text) == 3
    assert not re.search("<(b|em|a|code)[ >]", shown) and shown.count("<h1>") == 1


def test_a_failing_result_is_still_true_but_warns():
    with pytest.warns(MechlibWarning, match="passes"):
        assert checked_tine()
    with warnings.catch_warnings(action="error"):
        assert checked_guide()


@each_part
def test_a_notebook_exports_its_report_with_all_its_warnings(part, tmp_path):
    slip = {"riser": {"speed_km_h": 80}, "guide": {"back_mm": 600}, "hitch": {"overload": 0.5}}
    run = run_design(part, export_to=str(tmp_path / "new"), draw_extras=False, **slip[part])
    page = (tmp_path / "new/verdict.md").read_text("utf-8")
    (name,) = slip[part]
    assert str(run.names["verdict"]) in page and page.count(f"slip: {name} is ") == 1
    closing = run.text.splitlines()[-1]
    assert "Read its warnings" in closing and run.names["verdict"].not_judged[0] in closing


def test_a_notebook_reads_the_same_sheet_for_a_number_and_for_its_text(tmp_path):
    """Plain papermill passes the one, and a sweep the other."""
    book = openpyxl.Workbook()
    for name in "123":
        sheet = book.create_sheet(name)
        for row in [("time (s)", "draft (kN)"), *((t / 10, 10 + int(name)) for t in range(30))]:
            sheet.append(row)
    book.save(tmp_path / "runs.xlsx")
    for three in (3, "3"):
        run = run_design(
            "hitch", draft_file=str(tmp_path / "runs.xlsx"), sheet=three, draw_extras=False
        )
        assert run.results["mean_draft_N"] == pytest.approx(13e3) and "place:3" in run.warnings[0]
