"""What a table's reader shows, lets the user say, and doubts. The reference is what was written."""

import datetime
import io
import warnings
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from mechlib.errors import FileError, InputError, MechlibWarning
from mechlib.files import read_curve, read_draft

pytestmark = pytest.mark.filterwarnings("error::mechlib.errors.MechlibWarning")
TIME = np.arange(30) / 10
KILONEWTONS = np.round(6 + 2 * np.sin(9 * TIME), 2)
NAMES = "t (s),Draft (kN)"


def lines(row="{t},{f}", time=TIME, force=KILONEWTONS):
    pairs = enumerate(zip(time, force, strict=True), 1)
    return [row.format(i=i, t=t, f=f, other=i % 7 + 0.5) for i, (t, f) in pairs]


@pytest.fixture
def saved(tmp_path):
    def save(*rows):
        (tmp_path / "a.txt").write_text("\n".join(rows) + "\n", "utf-8")
        return tmp_path / "a.txt"

    return save


def assert_is_the_record(record):
    assert_allclose([record.time, record.force], [TIME, 1e3 * KILONEWTONS], atol=1e-6)


def test_a_reading_says_what_was_read_and_what_was_not(saved):
    head = ["Plot 4", "", "Speed,Time,Load", "km/h,s,kN"]
    path = saved(*head, *lines("{other},{t},{f}"), "Mean,,6")
    reading = read_draft(path, window=(0, 1.95)).reading
    assert str(reading).split("\n") == [
        "file: a.txt",
        "names: row 3",
        "data: rows 5 to 34",
        "time: column 2, 'Time', in s, from the row of units, 4",
        "force: column 3, 'Load', in kN, from the row of units, 4",
        "left out: row 1, above the data; column 1 ('Speed'); row 35, below the data; "
        "10 of the samples, outside the window",
    ]
    assert reading.first_rows[:2] == (("0.0", "6.0"), ("0.1", "7.57"))


def test_a_reading_says_where_a_rate_and_a_unit_came_from(saved):
    reading = read_draft(saved("Sample rate: 10 Hz", "Load", *lines("{f}")), None, "kN").reading
    assert (reading.rate, reading.rate_from) == (10, "row 1")
    assert reading.columns[0].unit_from == "what you gave"


@pytest.mark.parametrize("count", [30, 3000])
@pytest.mark.parametrize("told", [["header_row"], ["rows"], ["header_row", "rows"]])
def test_the_user_picks_the_second_of_two_tables(saved, count, told):
    first = lines(time=np.arange(count), force=np.ones(count))
    path = saved("t (ms),Draft (N)", *first, "", 'Run "B', NAMES, *lines())
    where = {"header_row": count + 4, "rows": (count + 5, None)}
    record = read_draft(path, **{name: where[name] for name in told})
    assert_is_the_record(record)
    assert record.reading.rows == (count + 5, count + 34)


@pytest.mark.parametrize("rows", [(1502, 2601), [1502.0, 2601], "1502, 2601", "1502-2601"])
def test_rows_from_the_middle_of_a_long_record(saved, rows):
    time = np.arange(4000)
    record = read_draft(saved(NAMES, *lines(time=time, force=time % 9)), rows=rows)
    assert_allclose([record.time, record.force], [time[1500:2600], 1e3 * (time[1500:2600] % 9)])


@pytest.mark.parametrize(
    "head, foot, remedy",
    [
        (["Gain,2"], [], {"rows": (2, None)}),
        (["Time,Load", "wet soil,by hand"], [], {"header_row": 1}),
        (["Time,Load"], ["0.0,1", "0.1,2"], {"rows": (None, 31)}),
        (["Speed,Depth"], [], {"header_row": 0}),
    ],
)
def test_a_refusal_about_the_layout_names_the_argument_that_helps(saved, head, foot, remedy):
    path = saved(*head, *lines(), *foot)
    with pytest.raises(FileError, match=f"{next(iter(remedy))}="):
        read_draft(path, "s", "kN")
    assert_is_the_record(read_draft(path, "s", "kN", **remedy))


FORMS = {
    "R's row names": (['"t_s" "draft_kN"'], '"{i}" {t} {f}'),
    "a channel named by a number": (["Draft test,time 2", "A,B,7", "s,kN,mm"], "{t},{f},{other}"),
    "a remark above the names": (["Test,Draft 3", "A (s),B (kN),C (mm)"], "{t},{f},{other}"),
    "a suffix after the unit": (["t [s] set 2;Force [kN] set 2"], "{t};{f}"),
    "units in the cells": (["Time,Load"], "{t} s,{f}kN"),
    "a column of units": (["Time (s),Load,Unit"], "{t},{f},kN"),
    "a serial monitor": (["09:15:00.120 -> t (s)\tLoad (kN)"], "09:15:01.500 -> {t}\t{f}"),
    "units in brackets among spaces": (["A B", "[s] [kN]"], "{t} {f}"),
    "a counter named n": (["n,t/s,Force/kN"], "{i},{t},{f}"),
    "a remark with spaces": ([NAMES + ",Note"], "{t},{f},plot 3 pass 2"),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_that_read_without_a_doubt(saved, form):
    head, row = FORMS[form]
    path = saved(*head, *lines(row))
    assert_is_the_record(read_draft(path))
    with pytest.raises(FileError, match="says 'kN', but force_unit='N'"):
        read_draft(path, force_unit="N")
    assert_allclose(read_draft(path, force_unit="N", override_unit=True).force, KILONEWTONS)


@pytest.mark.parametrize(
    "remark", ["Unit=kN", "Force unit: kN", "# units: s, kN", "Units,s,kN", "Load in kN"]
)
@pytest.mark.parametrize("is_above", [True, False])
def test_a_unit_in_a_remark_is_used_and_must_agree(saved, remark, is_above):
    table = ["Time (s),Load", *lines()]
    path = saved(remark, "", *table) if is_above else saved(*table, "", remark)
    assert_is_the_record(read_draft(path))
    with pytest.raises(FileError, match="says 'kN', but force_unit='lbf'"):
        read_draft(path, force_unit="lbf")


@pytest.mark.parametrize("remark", ["Ballast in kg,500", "Calibration unit: kg", "Unit: Tractor 4"])
def test_a_remark_on_something_else_does_not_contradict_a_heading(saved, remark):
    assert_is_the_record(read_draft(saved(remark, NAMES, *lines())))


@pytest.mark.parametrize("line", [20, 2500])
@pytest.mark.parametrize(
    "head, row", [("t (s),Load,Unit", "{t},{f},kN"), ("t (s),Load", "{t},{f} kN")]
)
def test_a_unit_that_changes_is_refused(saved, head, row, line):
    rows = [head, *lines(row, np.arange(4000), np.ones(4000))]
    rows[line - 1] = rows[line - 1].replace("kN", "N")
    with pytest.raises(FileError, match=f"line {line}, column .: the unit is 'N' here"):
        read_draft(saved(*rows))


@pytest.mark.parametrize(
    "head, row, foot, words",
    [
        (["t_s\tdraft_kN"], "a{i}\t{t}\t{f}", [], "one name short"),
        ([NAMES], "{t},{f}", ["MAX,MAX"], "may mark an overload"),
        (["t_s draft_kN"], "{i} {t} {f}", [], "one name short"),
        (["t (s),Drawbar weights (lb),Load (kN)"], "{t},300,{f}", [], "may be a mass"),
        ([NAMES], "{t},{f}", ["3.0,OVL", "3.1,MAX"], "line 32: the record ends with 'OVL'"),
        ([NAMES], "{t},{f}", ["", "t (s),Draft (N)", "0,1", "1,2"], "line 33 begins another"),
        (["t (s),Draft (kN),Force (kN)"], "{t},---,{f}", [], "holds few numbers or none"),
        (["Display unit: kN", "t (s),Load"], "{t},{f}", [], "taken to be kN, from row 1"),
    ],
)
def test_what_could_have_been_the_answer_is_warned_of(saved, head, row, foot, words):
    with pytest.warns(MechlibWarning, match=words):
        assert_is_the_record(read_draft(saved(*head, *lines(row), *foot)))


def test_a_remark_that_is_taken_for_the_names_is_doubted(saved):
    with pytest.warns(MechlibWarning, match="rises evenly like a time.*header_row="):
        read_draft(saved("Draft test,field B", *lines()), force_unit="kN", rate=10)


def test_a_small_table_of_results_under_the_record(saved):
    record = read_draft(saved(NAMES, *lines(), "", "Draft,Lift", "kN,mm", "8,1", "4,2"))
    assert_is_the_record(record)
    assert record.reading.left_out == ("rows 33 to 36, below the data",)


@pytest.mark.parametrize(
    "form",
    ["%d/%m/%Y ", "%m/%d/%y ", "%d %B %Y ", "%d-%b-%y ", "%a %d %b %y ", "%d.%m.%Y,", "%m/%d/%Y,"],
)
@pytest.mark.parametrize("day", [1, 30])
def test_a_gap_of_a_day_is_kept_in_any_form_of_date(saved, form, day):
    time = TIME + 86_400 * (TIME > 1)
    start = datetime.datetime(2025, 4, day, 16)
    stamps = [f"{start + datetime.timedelta(seconds=t):{form}%H:%M:%S.%f}" for t in time]
    names = "Date,Time,Draft (kN)" if form.endswith(",") else "Time,Draft (kN)"
    with pytest.warns(MechlibWarning, match=r"gap of 8\.64e"):
        assert_allclose(read_draft(saved(names, *lines(time=stamps))).time, time)


@pytest.mark.parametrize("line", [502, 2502])
@pytest.mark.parametrize("stamp", ["{i}", "10:{minute:02}:{second:02},0"])
def test_one_parser_reads_every_line(saved, line, stamp):
    stamps = [stamp.format(i=i, minute=i // 60, second=i % 60) for i in range(3500)]
    rows = ["Time (s);Draft (N)", *(f"{time};950,5" for time in stamps)]
    rows[line - 1] = rows[line - 1].replace("950,5", "1.200")
    with pytest.raises(FileError, match=f"line {line}, column 2: '1.200' is ambiguous"):
        read_draft(saved(*rows))


def test_a_rate_is_read_by_the_same_parser(saved):
    table = ["Sample;Force (kN)", *(row.replace(".", ",") for row in lines("{i};{f}"))]
    with pytest.raises(FileError, match=r"line 1: '1.000' is ambiguous.*rate="):
        read_draft(saved("Sample rate: 1.000 Hz", *table))
    assert read_draft(saved("Sample rate: 1 000 Hz", *table)).reading.rate == 1000


@pytest.mark.parametrize("count", [8, 31_000])
@pytest.mark.parametrize("labels", [("", ""), ("t (s),", "F (N),")])
def test_a_record_in_rows_is_refused(saved, count, labels):
    numbers = ",".join(map(str, range(count)))
    with pytest.raises(FileError, match="laid out in rows"):
        read_draft(saved(*(label + numbers for label in labels)), "s", "N")


def test_point_numbers_never_stand_in_for_a_coordinate(saved):
    with pytest.raises(FileError, match="line 2, column 2: 'ca 0"):
        read_curve(saved("Point,x (mm),y (mm)", *lines("{i},ca {t},{f}")))
    with pytest.raises(FileError, match=r"column 2 .* holds text"):
        read_curve(saved("Punkt,along (mm),up (mm)", *lines("{i},ca {t},{f}")))
    points = read_curve(saved("Point,x,y (mm)", *lines("{i},{t} cm,{f}")))
    assert_allclose(points, np.c_[TIME / 100, KILONEWTONS / 1000])


def test_the_sheets_of_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "Means"
    for row in (NAMES.split(","), [30, 7], [35, 8]):
        book.active.append(row)
    sheet = book.create_sheet("Run 1")
    for row in (NAMES.split(","), *zip(TIME, KILONEWTONS, strict=True)):
        sheet.append(row)
    book.save(path := tmp_path / "a.xlsx")
    with pytest.warns(MechlibWarning, match=r"also a table in 'Means'.*sheet="):
        assert_is_the_record(read_draft(path))
    for name in ("run 1", 2, "2"):
        record = read_draft(path, sheet=name)
        assert_is_the_record(record)
        assert (record.reading.sheet, record.reading.left_out) == ("Run 1", ("sheet 'Means'",))
    assert list(read_draft(path, sheet=1).force) == [7000, 8000]
    assert_allclose(read_draft(path, sheet=2, rows=(5, 9)).time, TIME[3:8])
    with pytest.raises(FileError, match="which has 'Means', 'Run 1'"):
        read_draft(path, sheet="Data")


def zipped(name, text):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr(name, text)
    return data.getvalue()


FOREIGN = {
    "ods.*xlsx or CSV": zipped("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
    "zip archive.*unpack": zipped("run.csv", "0,1\n1,2\n"),
    "no xlsx workbook.*CSV": zipped("xl/_rels/workbook.bin.rels", ""),
    "MATLAB.*CSV": b"MATLAB 5.0 MAT-file, Platform: posix\x00\x01",
    "PDF.*CSV": b"%PDF-1.7\n1 0 obj\n2 0 obj\n",
    "SVG.*DXF": b'<?xml version="1.0"?>\n<!-- a -->\n<!DOCTYPE svg>\n<svg width="1">',
    "STEP.*DXF": b"ISO-10303-21;\nHEADER;\n",
}


@pytest.mark.parametrize("words", FOREIGN)
@pytest.mark.parametrize("read", [read_draft, read_curve])
def test_a_foreign_format_is_named_whatever_the_file_is_called(tmp_path, words, read):
    (tmp_path / "a.csv").write_bytes(FOREIGN[words])
    with pytest.raises(FileError, match=words):
        read(tmp_path / "a.csv")


@pytest.mark.parametrize(
    "name, values",
    {
        "path": [None, 3],
        "time_unit": [1, "week"],
        "force_unit": [["kN"], np.ones(2)],
        "time_column": [-1, 1.5, 9],
        "force_column": [-2, "0", True, np.ones(2)],
        "rate": [-1, "fast", np.ones(2)],
        "window": [3, (1, 2, 3), ("a", 2), ([1, 2], 3)],
        "reverse_sign": ["no"],
        "skip_missing": [np.ones(2)],
        "sheet": [0, 1, [1]],
        "header_row": [-1, 1.5, "top", (1, 2), 99],
        "rows": [5, (0, 9), (9, 3), (1, 2, 3), "all", (99, None)],
        "override_unit": [True, "yes"],
    }.items(),
)
def test_a_wrong_argument_is_named(saved, name, values):
    for value in values:
        with pytest.raises(InputError, match=name):
            read_draft(**{"path": saved(NAMES, *lines()), name: value})


PREAMBLES = ["Field 7", "Test,Draft run 3", "Gain,2", "Time,10:00:00", "Width,3 m", "", "# dry"]
DAMAGED = [["3.0,MAX"], ["3.0"]]
FOOTERS = [[], ["End"], ["", "Mean,6", "Max,8"], ["", "Min,Max", "4,8"], *DAMAGED]


@settings(max_examples=150)
@given(
    form=st.sampled_from(list(FORMS)),
    preamble=st.lists(st.sampled_from(PREAMBLES), max_size=3),
    foot=st.sampled_from(FOOTERS),
    has_names=st.booleans(),
    is_told=st.booleans(),
)
def test_any_mixture_is_right_warned_or_refused_and_right_once_told(
    tmp_path_factory, form, preamble, foot, has_names, is_told
):
    head, row = FORMS[form]
    head = head if has_names or is_told else []
    path = tmp_path_factory.mktemp("mixed") / "a.txt"
    path.write_text("\n".join([*preamble, *head, *lines(row), *foot]))
    first = len(preamble) + len(head) + 1
    if is_told:
        header_row = first - 1 - int(head[-1].startswith(("s,", "[s]")))
        assert_is_the_record(read_draft(path, header_row=header_row, rows=(first, first + 29)))
        return
    is_clean = has_names and foot not in DAMAGED
    with warnings.catch_warnings(record=True, action="always") as doubts:
        try:
            record = read_draft(path, "s", "kN")
        except FileError as error:
            assert "=" in str(error) and not is_clean
            return
    assert not (doubts and is_clean)
    if not doubts:
        assert_is_the_record(record)
