"""Workbooks from other programs: an oddity outside the cells changes nothing that is read."""

import re
import zipfile
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose
from openpyxl.chart import LineChart
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from mechlib.errors import FileError, MechlibWarning
from mechlib.files import read_curve, read_draft
from mechlib.files._tables._open import read_table

pytestmark = pytest.mark.filterwarnings("error::mechlib.errors.MechlibWarning")
START = datetime(2024, 5, 3, 23, 59, 40)
FORCES = 4000 + 37 * np.arange(40) % 500
SHEET = "xl/worksheets/sheet2.xml"
LINKS = "xl/_rels/workbook.xml.rels"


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


def move(*pairs):
    """Parts get other names, and so do the links to them."""

    def change(parts):
        for name in list(parts):
            text = parts.pop(name)
            for old, new in pairs:
                name = name.replace(old, new)
                text = text.replace(old, new)
            parts[name] = text

    return change


def respell(old, new):
    """The links keep the old spelling."""
    return rename(lambda name: name.replace(old, new))


def drop(name):
    return lambda parts: parts.pop(name)


def both(*changes):
    return lambda parts: [change(parts) for change in changes]


def shared_strings(parts):
    """As Excel keeps its text."""
    texts = []

    def share(found):
        texts.append(f"<si>{found[1]}</si>")
        return f't="s"><v>{len(texts) - 1}</v>'

    for name in parts:
        parts[name] = re.sub(r't="inlineStr"><is>(.*?)</is>', share, parts[name])
    if texts:
        main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
        parts["xl/sharedStrings.xml"] = f'<sst xmlns="{main}">{"".join(texts)}</sst>'
        for name in (LINKS, "[Content_Types].xml"):
            entry = re.search(r"<[^<]*styles.xml[^>]*>", parts[name])[0]
            added = entry.replace("styles", "sharedStrings").replace('Id="', 'Id="s')
            parts[name] = parts[name].replace(entry, entry + added)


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
    "a sheet in capitals": respell("sheet2", "Sheet2"),
    "a link in capitals": edit(LINKS, "sheet2", "SHEET2"),
    "a link with an escape": both(edit(LINKS, "sheet2", "a%20b"), respell("sheet2", "a b")),
    "styles in capitals": respell("styles", "Styles"),
    "styles elsewhere": move(("styles.xml", "look/styles2.xml")),
    "strings in capitals": respell("sharedStrings", "SharedStrings"),
    "a module of macros": edit(
        "xl/workbook.xml",
        "<sheets>",
        '<sheets><sheet name="Module1" sheetId="9" state="veryHidden"/>',
    ),
    "damaged links at the root": both(edit("_rels/.rels", "</.*", ""), respell("sheet2", "Sheet2")),
}
RENAMED = move(("workbook.xml", "workbook2.xml"))
PLACES = {
    "another name": RENAMED,
    "another folder": move(("xl/", "Book/data/")),
    "another ending": move(("workbook.xml", "book.main")),
    "no folder": move(("xl/", "")),
    "declared by its type alone": both(RENAMED, drop("_rels/.rels")),
    "declared by its link alone": both(RENAMED, drop("[Content_Types].xml")),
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
    return rewritten(book, path, oddity)


def rewritten(book, path, oddity):
    book.save(path)
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    shared_strings(parts)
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


@pytest.mark.parametrize("kind", [None, "an empty fill", "a link in capitals", "Strict Open XML"])
@pytest.mark.parametrize("place", PLACES)
def test_the_parts_may_lie_anywhere(tmp_path, place, kind):
    odd = saved(tmp_path / "odd.xlsx", both(ODDITIES.get(kind, both()), PLACES[place]))
    record = read_draft(odd)
    assert_allclose([record.time, record.force], [np.arange(40), FORCES], atol=1e-3)
    assert read_table(odd).rows == read_table(saved(tmp_path / "sound.xlsx")).rows


def runs(path, oddity):
    """Three runs, whose force is their number, and then a chart. Each cell has a style."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for number in (1, 2, 3):
        sheet = book.create_sheet(f"run {number}")
        sheet.append(["Time (s)", "Draft"])
        for second in range(9):
            sheet.append([second, number])
            sheet.cell(second + 2, 2).number_format = "0.000"
    book.create_chartsheet("chart").add_chart(LineChart())
    return rewritten(book, path, oddity)


def test_a_first_sheet_in_capitals_keeps_its_place(tmp_path):
    path = runs(tmp_path / "a.xlsx", respell("/sheet1", "/Sheet1"))
    with pytest.warns(MechlibWarning, match="also a table in 'run 2', 'run 3'"):
        assert read_draft(path, force_unit="N").force[0] == 1
    assert [read_draft(path, force_unit="N", sheet=n).force[0] for n in (1, 2, 3)] == [1, 2, 3]


@pytest.mark.parametrize(
    "oddity",
    [
        drop("xl/styles.xml"),
        both(drop("xl/styles.xml"), edit(LINKS, "<[^<]*styles.xml[^>]*>", "")),
        edit("xl/styles.xml", "<cellXfs.*</cellXfs>", ""),
        edit("xl/styles.xml", "<numFmts.*</numFmts>", ""),
    ],
)
def test_numbers_need_no_styles(tmp_path, oddity):
    assert set(read_draft(runs(tmp_path / "a.xlsx", oddity), force_unit="N", sheet=2).force) == {2}


LOSSES = {
    "its part": lambda n: drop(f"xl/worksheets/sheet{n}.xml"),
    "its link": lambda n: edit(LINKS, f"<[^<]*worksheets/sheet{n}.xml[^>]*>", ""),
    "its link's id": lambda n: edit("xl/workbook.xml", f'r:id="rId{n}"', ""),
}


@pytest.mark.parametrize("loss", LOSSES)
def test_no_sheet_stands_in_for_a_lost_first_one(tmp_path, loss):
    path = runs(tmp_path / "a.xlsx", LOSSES[loss](1))
    for read in (read_draft, read_curve, read_table):
        with pytest.raises(FileError, match=r"lost the sheet 'run 1'\. Export it again"):
            read(path)
    assert read_draft(path, force_unit="N", sheet=2).force[0] == 2


@pytest.mark.parametrize("loss", LOSSES)
def test_a_later_sheet_that_is_lost_is_named_and_keeps_its_place(tmp_path, loss):
    path = runs(tmp_path / "a.xlsx", both(LOSSES[loss](2), RENAMED))
    words = "lost the sheet 'run 2'"
    with pytest.warns(MechlibWarning, match=words):
        assert read_table(path).sheet == "run 1"
    with pytest.warns(MechlibWarning, match=words):
        assert read_draft(path, force_unit="N", sheet=3).force[0] == 3
    with pytest.warns(MechlibWarning, match=words), pytest.raises(FileError, match=words):
        read_draft(path, force_unit="N", sheet=2)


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
    [
        edit(SHEET, r'<row r="30".*', ""),
        edit("xl/workbook.xml", "<sheets>.*</sheets>", ""),
        drop("xl/sharedStrings.xml"),
        drop(LINKS),
        both(RENAMED, drop("xl/workbook2.xml")),
    ],
)
def test_a_workbook_that_is_damaged_is_refused_with_a_way_on(tmp_path, damage):
    with pytest.raises(FileError, match="Save it again from a spreadsheet program, or as CSV"):
        read_draft(saved(tmp_path / "a.xlsx", damage))


def test_rows_that_a_filter_hides_are_read(tmp_path):
    hidden = edit(SHEET, '<row r="5"', '<row r="5" hidden="1"')
    filtered = edit(SHEET, "</sheetData>", '</sheetData><autoFilter ref="A1:B41"/>')
    assert_allclose(read_draft(saved(tmp_path / "a.xlsx", both(hidden, filtered))).force, FORCES)
