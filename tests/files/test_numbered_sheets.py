"""A number that is one sheet's place and another's name."""

import re

import numpy as np
import openpyxl
import pytest
from designs import run_design
from nptdms import ChannelObject, TdmsWriter

from mechlib.errors import FileError, MechlibWarning
from mechlib.files import locate, read_curve, read_draft, read_tine

pytestmark = pytest.mark.filterwarnings("error::mechlib.errors.MechlibWarning")
TITLES = ["notes", "1", "2", "3"]
BOTH = "place 3 is named '2', and another is named '3'"


def saved(path, titles=TITLES):
    """Each sheet holds a tine and a record, whose force is 1 kN times the sheet's place."""
    axis = read_curve(locate("data/tine.csv")).tolist()
    book = openpyxl.Workbook()
    book.remove(book.active)
    for place, title in enumerate(titles, 1):
        sheet = book.create_sheet(title)
        sheet.append(["x (m)", "y (m)", "Time (s)", "Draft (kN)"])
        for number, point in enumerate(axis):
            sheet.append([*point, number / 50, place])
    book.save(path)
    return path


def reading_of_curve(path, sheet):
    return read_curve(path, sheet=sheet, return_reading=True)[1]


READERS = {
    "draft": lambda path, sheet: read_draft(path, sheet=sheet).reading,
    "tine": lambda path, sheet: read_tine(path, sheet=sheet).reading,
    "curve": reading_of_curve,
}


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize("sheet, title", [(3, "2"), (3.0, "2"), ("3", "3")])
def test_the_warning_gives_a_silent_way_to_each(tmp_path, reader, sheet, title):
    path = saved(tmp_path / "a.xlsx")
    read = READERS[reader]
    with pytest.warns(MechlibWarning, match=f"{BOTH}. The one named '{title}' is read") as caught:
        assert read(path, sheet).sheet == title
    (warning,) = caught
    ways = re.findall(r"""sheet="(.+?)" for '(.+?)'""", str(warning.message))
    assert [read(path, way).sheet for way, _ in ways] == [due for _, due in ways] == ["2", "3"]


@pytest.mark.parametrize(
    "titles, sheet, place",
    [
        (TITLES, 4, 4),
        (TITLES, "4", 4),
        (TITLES, "Name:Notes", 1),
        (["1", "2", "3"], 2, 2),
        (["notes", "2024"], 2024, 2),
        (["notes", "01"], "01", 2),
    ],
)
def test_a_number_with_one_meaning_gets_no_warning(tmp_path, titles, sheet, place):
    record = read_draft(saved(tmp_path / "a.xlsx", titles), sheet=sheet)
    assert set(record.force) == {1000 * place}


@pytest.mark.parametrize("sheet", ["name:4", "place:5", "place:notes"])
def test_a_name_is_never_a_place_once_it_is_said_which(tmp_path, sheet):
    with pytest.raises(FileError, match="which has 'notes', '1'"):
        read_draft(saved(tmp_path / "a.xlsx"), sheet=sheet)


def test_the_groups_of_a_tdms_file(tmp_path):
    properties = {"unit_string": "N", "wf_increment": 0.1}
    with TdmsWriter(path := tmp_path / "a.tdms") as writer:
        for place, title in enumerate([*TITLES, "name:1"], 1):
            writer.write_segment([ChannelObject(title, "Draft", np.full(9, place), properties)])
    with pytest.warns(MechlibWarning, match=BOTH):
        assert read_draft(path, sheet=3).force[0] == 3
    assert read_draft(path, sheet="name:3").force[0] == 4
    assert read_draft(path, sheet="name:1").force[0] == 5  # unlike a sheet, it may have a colon


@pytest.mark.parametrize(
    "design, file, parameter",
    [("hitch", "draft_file", "sheet"), ("riser", "shape_file", "shape_sheet")],
)
def test_the_way_works_in_a_design_notebook(tmp_path, design, file, parameter):
    given = {file: saved(tmp_path / "a.xlsx"), "draw_extras": False}
    first = run_design(design, **given, **{parameter: 3})
    (warning,) = [text for text in first.warnings if BOTH in text]
    assert "| sheet | 3 |" in first.text and f' {parameter} = "place:3"' in warning
    second = run_design(design, **given, **{parameter: "place:3"})
    assert "| sheet | 2 |" in second.text and BOTH not in second.text
