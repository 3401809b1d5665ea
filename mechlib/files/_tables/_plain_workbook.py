"""Copy a workbook with only what is read: cells, strings, number formats and the date system.

openpyxl refuses a whole workbook for an oddity in anything else, such as a fill or a defined name.
It also passes over a sheet or the styles if their part is not spelt or placed as it expects.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from urllib.parse import unquote
from xml.etree.ElementTree import Element
from xml.sax.saxutils import quoteattr

_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_STRICT_MAIN = "http://purl.oclc.org/ooxml/spreadsheetml/main"
_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_CONTENT_TYPES = f"""<Types>
<Override PartName="/xl/workbook.xml" ContentType="{_TYPE}.sheet.main+xml"/>
<Override PartName="/xl/sharedStrings.xml" ContentType="{_TYPE}.sharedStrings+xml"/>
</Types>"""
# Sheets and strings are too large to parse twice, so they are cut as text.
_ROOT = re.compile(rb"<((?:\w+:)?worksheet)\b[^>]*>")
_CELLS = re.compile(rb"<((?:\w+:)?sheetData)\b(?:[^>]*/>|.*</\1\s*>)", re.DOTALL)
_LETTERING = re.compile(rb"<((?:\w+:)?(?:rPr|phoneticPr))\b(?:[^>]*/>|.*?</\1\s*>)", re.DOTALL)


def plain_copy(data: bytes) -> bytes:
    """Each part is copied at most once, so the copy is within the size limit of the original."""
    from openpyxl.xml.functions import fromstring

    source = zipfile.ZipFile(io.BytesIO(data))
    names = {_usual(name): name for name in source.namelist()}

    def read(path: str) -> bytes:
        return source.read(names.get(path, path))

    folder, main = posixpath.split(_main_part(lambda path: fromstring(read(path)), names))
    book = fromstring(read(posixpath.join(folder, main)))
    links = fromstring(read(posixpath.join(folder, "_rels", f"{main}.rels")))
    found = [link for link in links if _target(folder, link) in names]
    by_kind = {link.get("Type", "").rpartition("/")[2]: _target(folder, link) for link in found}
    is_cells = {link.get("Id"): "/worksheet" in link.get("Type") for link in links}
    sheets = {link.get("Id"): _target(folder, link) for link in links if is_cells[link.get("Id")]}
    strings = by_kind.get("sharedStrings", "xl/sharedstrings.xml")
    styles = by_kind.get("styles", "xl/styles.xml")

    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as archive:
        archive.writestr("[Content_Types].xml", _CONTENT_TYPES)
        archive.writestr("xl/workbook.xml", _list_of_sheets(book, is_cells))
        archive.writestr("xl/_rels/workbook.xml.rels", _links_to(sheets))
        texts = _plain_text(read(strings)) if strings in names else b"<sst/>"
        archive.writestr("xl/sharedStrings.xml", texts)
        if styles in names:
            archive.writestr("xl/styles.xml", _number_formats(fromstring(read(styles))))
        for path in set(sheets.values()) & set(names):
            archive.writestr(path, _plain_text(_cells_alone(read(path))))
    return copy.getvalue()


def _main_part(parse: Callable[[str], Element], names: Collection[str]) -> str:
    """The part that lists the sheets, as the archive's links or else its types declare it."""
    for index in ("_rels/.rels", "[content_types].xml"):
        with suppress(KeyError, SyntaxError):  # missing or damaged
            for entry in parse(index).iterfind("*"):
                kind = entry.get("Type", entry.get("ContentType", ""))
                path = _usual(entry.get("Target", entry.get("PartName", "")))
                if kind.endswith(("/officeDocument", ".main+xml")) and path in names:
                    return path
    return "xl/workbook.xml"


def _usual(name: str) -> str:
    """A part's name counts in any case, and some programs write it with backslashes."""
    return posixpath.normpath(unquote(name).replace("\\", "/")).lstrip("/").lower()


def _target(folder: str, link: Element) -> str:
    return _usual(posixpath.join(folder, link.get("Target", "").replace("\\", "/")))


def _element(tag: str, content: Iterable[str] = (), **attributes: str) -> str:
    written = "".join(f" {name}={quoteattr(value)}" for name, value in attributes.items())
    return f"<{tag}{written}>{''.join(content)}</{tag}>"


def _list_of_sheets(book: Element, is_cells: dict[str, bool]) -> str:
    """With the date system. A chart is left out, but a sheet that is lost stays in the list."""
    sheets = []
    for number, sheet in enumerate(book.iterfind("{*}sheets/{*}sheet"), 1):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
        state = "hidden" if "hidden" in sheet.get("state", "").lower() else "visible"
        attributes = {"name": sheet.attrib["name"], "sheetId": str(number), "state": state}
        if link not in is_cells:
            sheets.append(_element("sheet", (), **attributes))
        elif is_cells[link]:
            sheets.append(_element("sheet", (), **attributes, **{"r:id": link}))
    is_1904 = any(
        found.get("date1904") in ("1", "true") for found in book.iterfind("{*}workbookPr")
    )
    content = [_element("workbookPr", date1904=str(int(is_1904))), _element("sheets", sheets)]
    return _element("workbook", content, **{"xmlns": _MAIN, "xmlns:r": _LINKS})


def _links_to(sheets: dict[str, str]) -> str:
    links = [
        _element("Relationship", Id=link, Type=f"{_LINKS}/worksheet", Target=f"/{path}")
        for link, path in sheets.items()
    ]
    return _element("Relationships", links)


def _number_formats(styles: Element) -> str:
    """They alone tell a date from a number. A cell names its style by its place in the list."""
    codes = [
        _element("numFmt", numFmtId=code.attrib["numFmtId"], formatCode=code.get("formatCode", ""))
        for code in styles.iterfind("{*}numFmts/{*}numFmt[@numFmtId]")
    ]
    used = [
        _element("xf", numFmtId=style.get("numFmtId") or "0")
        for style in styles.iterfind("{*}cellXfs/*")
    ]
    return _element("styleSheet", [_element("numFmts", codes), _element("cellXfs", used)])


def _cells_alone(sheet: bytes) -> bytes:
    root = _ROOT.search(sheet)
    cells = _CELLS.search(sheet)
    if not (root and cells):
        raise ValueError("a sheet is damaged")
    return b"%b%b</%b>" % (root[0], cells[0], root[1])


def _plain_text(part: bytes) -> bytes:
    """Without the fonts of its words, and in the namespace that openpyxl knows."""
    return _LETTERING.sub(b"", part).replace(_STRICT_MAIN.encode(), _MAIN.encode())
