"""Split the sheets of an xlsx workbook into rows of cells."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from mechlib._checks import caution
from mechlib._numbers import uses_decimal_comma
from mechlib._progress import progress_bar
from mechlib.errors import FileError
from mechlib.files._arguments import Where
from mechlib.files._tables._plain_workbook import plain_copy
from mechlib.files._tables._split_text import too_long
from mechlib.files._tables._table import HEAD_ROWS, Column, Layout, Row, Table

_TOP_ROWS = 200
_LOST = "{} has lost the sheet {}. Export it again, or save the sheet that you need as CSV"


class Workbook:
    """Its sheets are read on demand, since a full one takes a minute."""

    def __init__(self, data: bytes, name: str, most_bytes: int, most_rows: int) -> None:
        self.name = name
        self._data = data
        self._most_rows = most_rows
        with self._reading():
            unpacked = sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(data)).infolist())
            if unpacked > most_bytes:
                raise FileError(f"{name} unpacks to over the limit of {most_bytes // 10**6} MB")
            is_whole = False
            with suppress(Exception):
                is_whole = self._open(data)
            if not is_whole:
                self._open(plain_copy(data))
        visible = [sheet.name for sheet in self._listed if sheet.state == "visible"]
        self.titles: list[str] = [sheet.name for sheet in self._listed]
        self._lost = [title for title in self.titles if title not in self._saved]
        self.visible: list[str] = [title for title in visible if title not in self._lost]
        if visible and visible[0] in self._lost:
            self.visible = visible[:1]  # the next sheet must not stand in for it unasked
        elif self._lost:
            caution(_LOST.format(name, " and ".join(map(repr, self._lost))))

    def table(self, title: str, where: Where, whole: bool = True) -> Table:
        """One sheet, or only its head."""
        if title in self._lost:
            raise FileError(_LOST.format(self.name, repr(title)))
        with self._reading():
            try:
                rows = self._rows_within(title, where, whole)
            except FileError:
                raise
            except Exception:  # openpyxl meets a sheet's options only as it reads the sheet
                self._open(plain_copy(self._data))
                rows = self._rows_within(title, where, whole)
        comma = uses_decimal_comma(cell for row in rows for cell in row.cells)
        return Table(self.name, rows, bool(comma), sheet=title)

    def asides(self, layout: Layout, column: Column) -> Iterator[tuple[str, str]]:
        """A column's number format, and the top rows of the other sheets, each after its place."""
        first = layout.body[0].number
        with self._reading():
            cell = self._saved[layout.table.sheet].cell(first, column.place + 1)
        if isinstance(cell.value, int | float):
            place = f"{self.name}, the number format of cell {cell.coordinate}"
            with suppress(IndexError):  # the workbook lacks the cell's style
                yield place, re.sub(r'["\\\d]', "", cell.number_format)
        for title in self.titles:
            if title not in (layout.table.sheet, *self._lost):
                for row in self.table(title, Where(last=_TOP_ROWS)).rows:
                    yield f"{self.name}, sheet {title!r}, row {row.number}", "\t".join(row.filled)

    def _open(self, data: bytes) -> bool:
        """Whether openpyxl found every sheet, and the styles. It drops either without a word."""
        from openpyxl.reader.excel import ExcelReader, load_workbook

        reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=True)
        reader.read()
        self._saved = reader.wb
        self._typed = load_workbook(io.BytesIO(data), read_only=True)
        if not self._saved.worksheets:
            raise ValueError("it has no sheet of cells")
        charts = [chart.title for chart in self._saved.chartsheets]
        # An old module of macros is listed too, as a hidden sheet with no link.
        sheets = [sheet for sheet in reader.parser.sheets if sheet.id or sheet.state == "visible"]
        self._listed: list[Any] = [sheet for sheet in sheets if sheet.name not in charts]
        styles = {link.target for link in reader.parser.rels.values() if "/styles" in link.Type}
        has_styles = styles <= ({"xl/styles.xml"} & set(reader.valid_files))
        return has_styles and len(self._listed) == len(self._saved.worksheets)

    def _rows_within(self, title: str, where: Where, whole: bool) -> list[Row]:
        rows = []
        count = 0
        for row in self._rows(title):
            if where.last and row.number > where.last:
                break
            rows.append(row)
            if row.number >= where.begin:
                count += 1
            if count > self._most_rows:
                raise too_long(self.name, self._most_rows)
            if count > HEAD_ROWS and not whole:
                break
        return rows

    def _rows(self, title: str) -> Iterator[Row]:
        sheet = self._saved[title]
        formulas = self._typed[title]
        for view in (sheet, formulas):
            view.reset_dimensions()  # some programs state them wrongly
        pairs = zip(sheet.rows, formulas.values, strict=True)
        with progress_bar(iterable=pairs, unit="row", delay=2, leave=False) as counted:
            for number, (cells, typed) in enumerate(counted, 1):
                row = Row(number, list(map(_cell, cells, typed)))
                if width := row.width:
                    yield Row(number, row.cells[:width])

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
                yield
        except FileError:
            raise
        except Exception as error:  # openpyxl lets its parsers' many errors through
            raise FileError(
                f"{self.name} is not a readable xlsx workbook ({error}). Save it again from a "
                "spreadsheet program, or as CSV"
            ) from None


def _cell(cell: Any, typed: Any) -> Any:
    # A formula that was never calculated stays as its text, so that its row is not lost as blank.
    value = typed if cell.value is None and cell.data_type == "n" else cell.value
    if value is None:
        return ""
    return value if isinstance(value, int | float) else str(value).strip()
