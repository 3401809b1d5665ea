"""The one reader of tables: CSV, TXT and xlsx, as rows of cells that know their place."""

import csv
import io
import re
import warnings
import zipfile
from pathlib import Path
from typing import Any, NamedTuple

from mechlib.errors import FileError, InputError
from mechlib.files._disk import decode, read_bytes
from mechlib.files._numbers import is_number, parse_number, uses_decimal_comma

MAX_ROWS = 200_000
_MAX_UNPACKED_BYTES = 100_000_000
_MAX_COLUMNS = 256
# A word, with the unit that follows it in brackets or after a comma; or a quoted text.
_WORD = re.compile(r'"[^"]*"|\S+(?:\s+[(\[][^)\]]*[)\]]|(?<=[^\d],) \w+)?')


class Row(NamedTuple):
    number: int
    cells: list[Any]  # text, or a spreadsheet's own numbers and booleans

    def cell(self, column: int) -> Any:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def is_comment(self) -> bool:
        return bool(re.match(r"(#(?![A-Z/0]+[!?]|N/A|##)|//)", str(self.cells[0])))


class Table(NamedTuple):
    name: str
    rows: list[Row]  # none is blank
    decimal_comma: bool
    delimiter: str | None  # None for a spreadsheet

    def place(self, row: Row, column: int | None = None) -> str:
        place = f"{self.name}, {'line' if self.delimiter else 'row'} {row.number}"
        return place if column is None else f"{place}, column {column + 1}"

    def number(self, row: Row, column: int) -> float:
        cell = row.cell(column)
        try:
            return parse_number(str(cell), self.decimal_comma and isinstance(cell, str))
        except InputError as error:
            raise FileError(f"{self.place(row, column)}: {error}") from None


def holds_number(cell: Any) -> bool:
    return is_number(cell) if isinstance(cell, str) else not isinstance(cell, bool)


def read_table(path: str | Path, least_columns: int = 1) -> Table:
    path = Path(path)
    data = read_bytes(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise FileError(f"{path.name} is an old or locked Excel file: save it as xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        rows, delimiter = _sheet_rows(data, path.name), None
    else:
        rows, delimiter = _text_rows(decode(data, path.name), path.name, least_columns)
    rows = [row for row in rows if any(cell != "" for cell in row.cells)]
    if not rows:
        raise FileError(f"{path.name} is empty")
    comma = uses_decimal_comma(cell for row in rows[:2000] for cell in row.cells)
    return Table(path.name, rows, comma, delimiter)


def _too_long(name: str) -> FileError:
    return FileError(f"{name} has more than the limit of {MAX_ROWS:,} rows")


def _sheet_rows(data: bytes, name: str) -> list[Row]:
    """The first visible sheet that holds a number, or else the first that holds anything."""
    from openpyxl import load_workbook

    try:
        unpacked = sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(data)).infolist())
        if unpacked > _MAX_UNPACKED_BYTES:
            raise FileError(
                f"{name} unpacks to over the limit of {_MAX_UNPACKED_BYTES // 10**6} MB"
            )
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            saved, typed = (
                load_workbook(io.BytesIO(data), read_only=True, data_only=only).worksheets
                for only in (True, False)
            )
            fallback: list[Row] = []
            for sheet, formulas in zip(saved, typed, strict=True):
                rows = _filled_rows(sheet, formulas, name) if sheet.sheet_state == "visible" else []
                if len(rows) > 1 and any(holds_number(cell) for row in rows for cell in row.cells):
                    return rows
                fallback = fallback or rows
            return fallback
    except FileError:
        raise
    except Exception as error:  # openpyxl lets its parsers' many errors through
        raise FileError(f"{name} is not a readable xlsx workbook: {error}") from None


def _filled_rows(sheet: Any, formulas: Any, name: str) -> list[Row]:
    for view in (sheet, formulas):
        view.reset_dimensions()  # some programs state them wrongly
    rows = []
    for number, (cells, typed) in enumerate(zip(sheet.rows, formulas.values, strict=True), 1):
        if any(entry is not None for entry in typed):
            rows.append(Row(number, list(map(_sheet_cell, cells[:_MAX_COLUMNS], typed))))
        if len(rows) > MAX_ROWS:
            raise _too_long(name)
    return rows


def _sheet_cell(cell: Any, typed: Any) -> Any:
    # A formula that was never calculated stays as its text, so that its row is not lost as blank.
    value = typed if cell.value is None and cell.data_type == "n" else cell.value
    return value if isinstance(value, int | float) else "" if value is None else str(value).strip()


def _text_rows(text: str, name: str, least_columns: int) -> tuple[list[Row], str]:
    if text.count("\n") > 2 * MAX_ROWS:
        raise _too_long(name)
    lines = text.split("\n")
    filled = [line for line in lines if line.strip()]
    if len(filled) > MAX_ROWS:
        raise _too_long(name)
    if stated := re.fullmatch(r'"?sep=(.)"?', lines[0].strip(" "), re.IGNORECASE):
        delimiter, lines[0] = stated[1], ""
    else:
        delimiter = _delimiter(
            [line for line in filled[:500] if not line.startswith("#")], least_columns
        )
    if delimiter == " ":
        return [
            Row(number, [word.strip('"') for word in _WORD.findall(re.sub(r"^\s*#\s+", "#", line))])
            for number, line in enumerate(lines, 1)
        ], delimiter
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    rows, start = [], 1
    try:
        for cells in reader:
            if start < reader.line_num == len(lines) and text.count('"') % 2:
                raise csv.Error("a quotation mark is never closed")
            rows.append(Row(start, [cell.strip() for cell in cells]))
            start = reader.line_num + 1
    except csv.Error as error:
        raise FileError(f"{name}, line {start}: {error}") from None
    return rows, delimiter


def _delimiter(lines: list[str], least_columns: int) -> str:
    """What separates the cells of most lines. Commas come late, as they may be decimal."""
    bare = [re.sub(r'"[^"]*"', "q", line).strip(" ") for line in lines]
    # Judge by the data where there is any, since titles hold all sorts of punctuation.
    data = [line for line in bare if re.search(r"\d\s*[,;|\t ]\s*[-+−.]?\d", line)]
    judged = data if len(data) > 1 else bare
    for delimiter in ";\t|":
        if 2 * sum(delimiter in line.strip() for line in judged) > len(judged):
            return delimiter
    words = [line.split() for line in judged]
    spaced = sum(
        sum(map(is_number, row)) > 1 and not any(w.endswith(",") for w in row) for row in words
    )
    if 2 * spaced > len(words):
        return " "
    if least_columns == 1 and "," not in "".join(line for line in bare if not is_number(line)):
        return ";"  # one column, whose commas are decimal
    return (
        "," if 2 * sum("," in line for line in judged) >= len(judged) or least_columns == 1 else " "
    )
