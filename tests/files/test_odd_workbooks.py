"""Workbooks from other programs: an oddity outside the cells changes nothing that is read."""

import re
import zipfile
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from mechlib.errors import FileError, MechlibWarning
from mechlib.files import read_curve, read_draft
from mechlib.files._tables._open import read_table

pytestmark = pytest.mark.filterwarnings("error::mechlib.errors.MechlibWarning")
START = datetime(2024, 5, 3, 23, 59, 40)
FORCES = 4000 + 37 * np.arange(40) % 500
SHEET = "xl/worksheets/sheet2.xml"


def edit(name, old, new):
    def change(parts):
        parts[name], count = re.subn(old, new, parts[name], count=1)
        assert count

    return change


def rename(spell):
    def change(parts):
        for name in list(parts):
            parts[spell(name)] = parts.pop(name)

    return change


def strict(parts):
    for name, text in parts.items():
        parts[name] = re.sub(
            r"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006",
            r"purl.oclc.org/ooxml/\1",
            text,
        )


ODDITIES = {
    "an empty fill": edit("xl/styles.xml", r"<fill>.*?</fill>", "<fill/>"),
    "a short colour": edit("xl/styles.xml", r"<color [^>]*>", '<color rgb="F00"/>'),
    "a font's family": edit("xl/styles.xml", r'<family val="\d+"', '<family val="34"'),
    "a local date": edit("docProps/core.xml", r"\d{4}-\d\d-\d\dT[\d:]+Z", "03.05.2024"),
    "print titles": edit(
        "xl/workbook.xml",
        r"<definedNames\s*/>",
        '<definedNames><definedName name="_xlnm.Print_Titles" localSheetId="1">#N/A'
        "</definedName></definedNames>",
    ),
    "a view's option": edit(SHEET, "<sheetView ", '<sheetView showHeadings="1" '),
    "a margin": edit(SHEET, r'left="[\d.]+"', 'left="0,75"'),
    "capitals": rename(str.upper),
    "backslashes": rename(lambda name: name.replace("/", "\\")),
    "Strict Open XML": strict,
}


def saved(path, oddity=None, is_1904=False, number_format="General"):
    """A record against dates, after a hidden sheet that would rival it."""
    book = openpyxl.Workbook()
    if is_1904:
        book.epoch = CALENDAR_MAC_1904
    hidden, sheet = book.active, book.create_sheet("run <1> & 2")
    hidden.sheet_state = "hidden"
    book.active = sheet
    for each, scale in ((hidden, 2), (sheet, 1)):
        each.append(["Time", "Draft (N)" if number_format == "General" else "Draft"])
        for second, force in enumerate(FORCES.tolist()):
            each.append([START + timedelta(seconds=second), scale * force])
    sheet["B2"].number_format = number_format
    book.save(path)
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    if oddity:
        oddity(parts)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return path


@pytest.mark.parametrize("is_1904", [False, True])
@pytest.mark.parametrize("kind", ODDITIES)
def test_an_odd_workbook_reads_like_a_sound_one(tmp_path, kind, is_1904):
    odd = saved(tmp_path / "odd.xlsx", ODDITIES[kind], is_1904)
    record = read_draft(odd)
    assert_allclose([record.time, record.force], [np.arange(40), FORCES], atol=1e-3)
    assert record.reading.sheet == "run <1> & 2"
    rows = read_table(odd).rows
    assert rows[1].cells[0] == "2024-05-03 23:59:40"
    assert rows == read_table(saved(tmp_path / "sound.xlsx")).rows


def test_the_copy_keeps_a_unit_in_a_number_format(tmp_path):
    path = saved(tmp_path / "a.xlsx", ODDITIES["an empty fill"], number_format='0" kN"')
    with pytest.warns(MechlibWarning, match="number format of cell B2 has 'kN'"):
        read_draft(path, force_unit="N")


@pytest.mark.parametrize(
    "limit, value, words", [("MAX_ROWS", 20, "20 rows"), ("MAX_BYTES", 10**4, "unpacks to over")]
)
def test_the_limits_hold_for_the_copy(tmp_path, monkeypatch, limit, value, words):
    def padded(parts):
        ODDITIES["an empty fill"](parts)
        parts[SHEET] += " " * 10**5

    monkeypatch.setattr(f"mechlib.files._tables._open.{limit}", value)
    with pytest.raises(FileError, match=words):
        read_curve(saved(tmp_path / "a.xlsx", padded))


@pytest.mark.parametrize(
    "damage",
    [edit(SHEET, r'<row r="30".*', ""), edit("xl/workbook.xml", "<sheets>.*</sheets>", "")],
)
def test_a_workbook_that_is_damaged_is_refused_with_a_way_on(tmp_path, damage):
    with pytest.raises(FileError, match="Save it again from a spreadsheet program, or as CSV"):
        read_draft(saved(tmp_path / "a.xlsx", damage))
