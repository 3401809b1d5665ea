"""Read the chosen columns of a table's body. Clean stretches go to NumPy whole."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from mechlib._checks import Array, caution
from mechlib._numbers import UNITS, DecimalMarkError, split_unit, unit_size
from mechlib._progress import progress_bar
from mechlib.errors import FileError, InputError
from mechlib.files._tables._check_columns import doubt_left_out, labeller, to_follow
from mechlib.files._tables._choose_columns import count_in_row
from mechlib.files._tables._clock import Clock, join_dates
from mechlib.files._tables._describe_columns import IN_CELLS, bare
from mechlib.files._tables._split_text import split_lines
from mechlib.files._tables._table import SAY_WHERE, Column, Layout, Row, Table, holds_value, span

_STRETCH = 200_000  # characters
_TAIL = 5_000  # the last ones may hold a footer, so they are always read row by row
_LABEL = re.compile(
    r"(?i)(?!nan|inf|null|none|err|over|true|false)[*=\- \[<]*((\d+ )?[^\W\d_]{2}|[*=-]$)"
)
_MARK = re.compile(r"(?i)(?!end|eof|stop|done)[^\W\d_]+")  # a word in place of a reading
_STATISTIC = re.compile(r"(?i)mean|average|avg|median|min|max|sum|total|rms|st(d|an)|count")
# Three digits after a point, but not as a clock's fraction of a second.
_THOUSANDS = re.compile(r"\.(?<!:\d\d\.)\d{3}(?![\d.])")


class Values(NamedTuple):
    numbers: Array  # (rows, columns) as written; clock times in seconds
    lines: Array  # the number of each row
    passed: list[Row]  # comments, repeated headers and the footer
    left_out: list[str]


class _Field(NamedTuple):
    place: int
    convert: Callable[[Any], float]
    is_plain: bool = False  # NumPy can read it unaided


def read_values(
    layout: Layout,
    columns: list[Column],
    skip_missing: bool | None = None,
    dates: Column | None = None,
) -> Values:
    """`skip_missing` is None unless the last column is a sensor's, which may lack a reading.

    That gives NaN if it is True. If it is False, only the last samples may lack one. `dates` are
    added to the clock in the first column.
    """
    if layout.table.arrays:
        values = _from_arrays(layout, columns, skip_missing)
    else:
        values = _Reader(layout, columns, skip_missing, dates).read()
    if len(values.lines) < 2:
        raise FileError(
            f"{layout.table.name} needs at least 2 rows of numbers, found {len(values.lines)}. If "
            f"there are more, {SAY_WHERE}"
        )
    return values


def _from_arrays(layout: Layout, columns: Sequence[Column], skip_missing: bool | None) -> Values:
    arrays = [layout.table.arrays[column.place] for column in columns]
    count = min(map(len, arrays))
    longest = max(map(len, arrays))
    numbers = np.column_stack([array[:count] for array in arrays])
    lines = layout.body[0].number + np.arange(count)
    bad = ~np.isfinite(numbers)
    if skip_missing:
        bad[:, -1] = False
    if bad.any():
        row, index = np.argwhere(bad)[0]
        fault = f"{numbers[row, index]} in column {columns[index]} is not a finite number"
        advice = "rows=" if skip_missing is None else "rows=, or for a force skip_missing=True"
        raise FileError(f"{layout.table.line(lines[row])}: {fault}. To leave it out, set {advice}")
    if count == longest:
        return Values(numbers, lines, [], [])
    words = f"the last {longest - count} samples of the longer channel"
    caution(f"the channels in {layout.table.name} differ in length, so {words} are left out")
    return Values(numbers, lines, [], [words])


def _field(table: Table, column: Column) -> _Field:
    if column.is_clock:
        return _Field(column.place, Clock().seconds)
    in_cells = [statement.unit for statement in column.stated if statement.source == IN_CELLS]
    unit = in_cells[0] if in_cells else column.unit or ""
    return _Field(column.place, partial(_measure, table, unit), is_plain=not in_cells)


def _measure(table: Table, unit: str, cell: Any) -> float:
    """A number, which its column's unit may follow."""
    number, written = split_unit(cell) if isinstance(cell, str) else (cell, "")
    if written:
        _require_unit(unit, False, written)
    return table.parse(number)


@lru_cache(maxsize=64)
def _require_unit(unit: str, may_be_flag: bool, cell: Any) -> float:
    found = bare(cell)
    size = unit_size(found, UNITS)
    is_flag = may_be_flag and not size  # as Y under N
    if found not in ("", unit) and size != (unit_size(unit, UNITS) or 0) and not is_flag:
        raise InputError(f"the unit is {found!r} here, but {repr(unit) if unit else 'none'} above")
    return 0.0


def _unit_fields(columns: Sequence[Column]) -> list[_Field]:
    """Columns of units are read too, to see that they do not change."""
    stated = {s.column: s for column in columns for s in column.stated if s.column is not None}
    return [_Field(p, partial(_require_unit, s.unit, s.yields)) for p, s in stated.items()]


class _Reader:
    """Sorts the rows into samples, rows to pass over, and a footer that no sample may follow."""

    def __init__(
        self, layout: Layout, columns: list[Column], skip_missing: bool | None, dates: Column | None
    ) -> None:
        self.layout = layout
        self.table = layout.table
        self.skip_missing = skip_missing
        self.fields = [_field(self.table, column) for column in columns] + _unit_fields(columns)
        self.followed = to_follow(layout, columns, dates, [field.place for field in self.fields])
        self.fields += [_Field(column.place, labeller()) for column in self.followed]
        self.dates = dates
        if dates:
            self.fields.append(_Field(dates.place, Clock().midnight))
        self.places = [column.place for column in columns]
        self.others = [c.place for c in layout.columns if c.place != self.places[-1]]
        self.repeats = {tuple(row.filled) for row in layout.above}
        # Rows may be named "Min" or "Max" throughout, and that is no footer.
        self.has_such_names = any(
            _STATISTIC.match(str(c.sample[0])) for c in layout.texts if len(c.sample) > 9
        )
        self.parts: list[tuple[Array, Array]] = []
        self.passed: list[Row] = []
        self.unread: list[Row] = []  # samples without a reading, since the last that had one
        self.footer: list[Row] = []
        self.left_out: list[str] = []
        self.first: Row | None = None  # of the samples
        self.checks_fields = bool(self.table.delimiter) and not layout.format

    def read(self) -> Values:
        if self._take_rows(self.layout.body):
            self._take_rest()
        self._close_footer()
        self._close_unread()
        if self.passed:
            first = self.passed[0].number
            self.left_out.insert(0, f"comments or repeated headings, from row {first} on")
        numbers, lines = map(np.concatenate, zip(*self.parts, strict=True))
        if self.dates:
            numbers[:, 0] += numbers[:, -1]
        by_place = dict(zip((field.place for field in self.fields), numbers.T, strict=True))
        for column in self.followed:
            doubt_left_out(self.table, column, by_place[column.place], numbers[:, 0], lines)
        rows = self.passed + self.footer
        return Values(numbers[:, : len(self.places)], lines, rows, self.left_out)

    def _take_rest(self) -> None:
        table = self.table
        line = self.table.rest_line
        with progress_bar(
            total=len(table.rest), unit="B", unit_scale=True, delay=2, leave=False
        ) as bar:
            for text, last in _stretches(table.rest):
                lines = text.split("\n")
                numbers = range(line, line + len(lines))
                pending = last or self.footer or self.unread
                values = None if pending else _at_once(table, text, lines, self.fields)
                if self.layout.questions:
                    return
                if values is not None and self.checks_fields:
                    for row in _row_of_each_length(table, text, lines, numbers):
                        self._doubt_fields(row)
                if values is None:
                    rows = split_lines(lines, numbers, table.name, table.delimiter)
                    if not self._take_rows(rows):
                        return
                elif len(values) == len(lines):
                    self.parts.append((values, line + np.arange(len(lines))))
                else:
                    filled = np.flatnonzero([len(text.strip()) for text in lines])
                    self.parts.append((values, line + filled))
                line += len(lines)
                bar.update(len(text))

    def _take_rows(self, rows: list[Row]) -> bool:
        """False once another table begins."""
        values = []
        lines: list[int] = []
        goes_on = True
        for row in rows:
            if self._is_blank(row):
                continue
            if self._is_passed(row):
                self.passed.append(row)
            elif self.footer and self._is_whole(row) and not self._has_label(row):
                self._leave_next_table(row, len(lines))
                goes_on = False
                break
            elif self.footer or self._begins_footer(row):
                self.footer.append(row)
            elif self._lacks_reading(row) and not self.skip_missing:
                self.unread.append(row)
            else:
                if self.unread:
                    self._values(self.unread[0])  # which refuses it
                values.append(self._values(row))
                self._doubt_fields(row)
                lines.append(row.number)
        self.parts.append((np.reshape(values, (-1, len(self.fields))), np.array(lines, int)))
        return goes_on

    def _doubt_fields(self, row: Row) -> None:
        """A field more or less moves the last value. A remark at the line's end does not."""
        self.first = first = self.first or row
        if not self.checks_fields or len(row.cells) == len(first.cells):
            return
        reach = min(len(row.cells), len(first.cells)) + 1
        if _last_value(row.cells[:reach]) != _last_value(first.cells[:reach]):
            self.checks_fields = False  # once is enough
            caution(
                f"{self.table.place(row)} has {len(row.cells)} fields, but line {first.number} has "
                f"{len(first.cells)}, so its numbers may be read from the wrong columns. Give each "
                "line the same fields, or read one part with rows="
            )

    def _is_whole(self, row: Row) -> bool:
        return all(holds_value(row.cell(place)) for place in self.places)

    def _is_blank(self, row: Row) -> bool:
        """Whether a row has nothing in these columns, and does not count towards the time."""
        if row.is_comment or self._is_tag(row) or any(row.cell(p) != "" for p in self.places):
            return False
        return bool(self.layout.format or self.footer) or not self._lacks_reading(row)

    def _is_tag(self, row: Row) -> bool:
        return bool(self.layout.format) and row.cells[0] in self.layout.tags

    def _is_passed(self, row: Row) -> bool:
        """A comment, or the header of a logger's next segment."""
        if row.is_comment and not self._is_whole(row):
            return True
        if self.footer or holds_value(row.cells[0]):
            return False
        if self._is_tag(row) or tuple(row.filled) in self.repeats:
            return True
        # Other names or units under the same first cell are not the same table.
        headings = [r.cells[0] for r in (self.layout.header, self.layout.unit_row) if r]
        is_setting = row.cells[0] in self.layout.tags and row.cells[0] not in headings
        return is_setting and self._has_label(row)

    def _has_label(self, row: Row) -> bool:
        if any(_STATISTIC.match(str(row.cell(place))) for place in self.places):
            return True
        if _STATISTIC.fullmatch(row.filled[0].rstrip(".:")) and not self.has_such_names:
            return True
        first = row.cell(self.layout.columns[0].place)
        return not holds_value(first) and bool(_LABEL.match(row.filled[0]))

    def _begins_footer(self, row: Row) -> bool:
        """A label does, or names; and so does a line cut short, which must then be the last."""
        ends_early = bool(self.table.delimiter) and len(row.cells) <= max(self.places)
        starts_late = len(self.places) > 1 and row.cell(self.places[0]) == ""
        if (ends_early or starts_late) and holds_value(row.filled[0]):
            return True
        first = self.layout.columns[0].place
        if self._lacks_reading(row) and (first == self.places[-1] or holds_value(row.cell(first))):
            return False
        no_values = not any(map(holds_value, row.cells))
        is_rule = not re.search(r"\w", "".join(row.filled))
        is_names = no_values and count_in_row(self.layout.wanted, row) > 1
        return is_rule or is_names or self._has_label(row)

    def _lacks_reading(self, row: Row) -> bool:
        """Whether a row is a sample, in which the sensor's cell holds no number."""
        cell = row.cell(self.places[-1])
        if self.skip_missing is None or holds_value(cell):
            return False
        if len(self.places) > 1:
            return holds_value(row.cell(self.places[0]))
        if self.others:
            return holds_value(row.cell(self.others[0]))
        # In a single column only the word itself can tell, as NaN does and End does not.
        is_word = row.filled == [cell] and not re.search(r"[\d\s]", cell)
        return is_word and (self.skip_missing or not _LABEL.match(cell))

    def _values(self, row: Row) -> list[float]:
        values = []
        for place, convert, _ in self.fields:
            cell = row.cell(place)
            if self.skip_missing and place == self.places[-1] and not holds_value(cell):
                values.append(np.nan)
                continue
            try:
                values.append(convert(cell))
            except DecimalMarkError as error:
                question = f"{self.table.place(row, place)}: {error}"
                self.layout.questions.setdefault("decimal", question)
                values.append(np.nan)
            except ValueError as error:
                advice = "" if self._is_whole(row) else f". If it is no data, {SAY_WHERE}"
                if advice and self.skip_missing is False and place == self.places[-1]:
                    advice += "; if it is a sample without a reading, set skip_missing=True"
                raise FileError(f"{self.table.place(row, place)}: {error}{advice}") from None
        return values

    def _close_unread(self) -> None:
        """The last samples may be overloads, so they are never dropped in silence."""
        if not self.unread:
            return
        if sum(len(lines) for _, lines in self.parts) < 2:
            self._values(self.unread[0])  # which refuses it
        first, last = self.unread[0], self.unread[-1]
        rows = span(first.number, last.number)
        self.left_out.insert(0, f"{rows}, without a reading")
        caution(
            f"{self.table.place(first)}: the record ends with {first.cell(self.places[-1])!r:.30} "
            f"in place of a reading, and is read without {rows}. If that marks an overload, the "
            "peak is lost. To end the record there set rows=, or else skip_missing=True"
        )

    def _refuse_footer(self) -> None:
        row = self.footer[0]
        first = self.layout.columns[0].place
        self._values(row)
        raise FileError(
            f"{self.table.place(row, first)}: {row.cell(first)!r:.60} stands among the data; "
            f"{SAY_WHERE}"
        )

    def _leave_next_table(self, data: Row, pending: int) -> None:
        """Numbers under a footer are lost samples, unless they have names of their own."""
        headings = [row for row in self.footer[-3:] if _may_name(row, data)]
        own = {str(c.name) for c in self.layout.columns}
        summary = any(_STATISTIC.match(cell) for row in headings for cell in row.filled)
        has_units = any(unit_size(bare(cell), UNITS) for row in headings[1:] for cell in row.filled)
        named = max((count_in_row(self.layout.wanted, row) for row in headings), default=0)
        shared = any(own & set(row.filled) for row in headings)
        taken = pending + sum(len(lines) for _, lines in self.parts)
        if not (summary or has_units or named or shared) or taken < 2 or self._is_cut():
            self._refuse_footer()
        end = self.table.rows[-1].number
        if rest := self.table.rest.rstrip():
            end = self.table.rest_line + rest.count("\n")
        self.footer.append(Row(end, [""]))
        if not (summary or has_units) or named > 1 or end - data.number >= min(taken, 20):
            caution(
                f"{self.table.place(headings[0])} begins another table, which is left out. To read "
                f"that one, or to be sure of this one, {SAY_WHERE}"
            )

    def _is_cut(self) -> bool:
        first = self.footer[0]
        return holds_value(first.filled[0]) and not self._has_label(first)

    def _close_footer(self) -> None:
        if not self.footer:
            return
        first = self.footer[0]
        words = {str(first.cell(column.place)) for column in self.layout.columns}
        if self._is_cut():
            if len(self.footer) > 1:
                self._refuse_footer()
            caution(f"{self.table.place(first)}: this last line is cut short, and is left out")
        elif self._is_whole(first) and not _STATISTIC.match(first.filled[0]):
            caution(
                f"{self.table.place(first)} is left out as a footer, since it begins with "
                f"{first.filled[0]!r:.30}. If it is data, number it like the others; if not, "
                "set rows="
            )
        elif words == set(first.filled) == {first.filled[0]} and _MARK.fullmatch(first.filled[0]):
            caution(
                f"{self.table.place(first)} is left out as a footer, but {first.filled[0]!r:.30} "
                "may mark an overload. To end the data there, set rows="
            )
        self.left_out.append(f"{span(first.number, self.footer[-1].number)}, below the data")


def _may_name(row: Row, data: Row) -> bool:
    """Whether a row is all text, with about a cell for each of those below."""
    fits = (
        len(row.filled) >= min(2, len(data.filled)) and abs(len(row.filled) - len(data.filled)) < 2
    )
    return fits and not any(map(holds_value, row.cells))


def _last_value(cells: list[Any]) -> int:
    return max((place for place, cell in enumerate(cells) if holds_value(cell)), default=0)


def _row_of_each_length(table: Table, text: str, lines: list[str], numbers: range) -> list[Row]:
    """The first line with each number of fields."""
    if table.delimiter == " ":
        lengths = np.array([len(line.split()) for line in lines])
    else:  # the delimiters up to each line's end, several times faster than a count in each
        letters = np.array([f"{text}\n"]).view(np.uint32)
        marks, ends = (np.flatnonzero(letters == ord(mark)) for mark in f"{table.delimiter}\n")
        lengths = np.diff(np.searchsorted(marks, ends), prepend=0)
    at = sorted(np.unique(lengths, return_index=True)[1])
    firsts = [lines[index] for index in at]
    return split_lines(firsts, [numbers[index] for index in at], table.name, table.delimiter)


def _stretches(text: str) -> Iterator[tuple[str, bool]]:
    start = 0
    tail = text.rfind("\n", 0, max(len(text) - _TAIL, 0))
    while start <= tail:
        end = text.find("\n", min(start + _STRETCH, tail))
        yield text[start:end], False
        start = end + 1
    yield text[start:], True


def _at_once(table: Table, text: str, lines: list[str], fields: list[_Field]) -> Array | None:
    """None unless every line is plain data, which `parse_number` would read the same."""
    converters: dict[int | str, Callable[[str], float]] = {
        field.place: field.convert for field in fields if not field.is_plain
    }
    plain = join_dates(text) if converters and table.delimiter == " " else text
    if table.decimal == "," or (table.decimal_comma and not table.decimal):
        if table.delimiter == "," or _THOUSANDS.search(text):
            return None
        plain = plain.replace(",", ".")
    if not text or text.isspace():
        return None
    try:
        values = np.loadtxt(
            lines if plain is text else plain.split("\n"),
            delimiter=None if table.delimiter == " " else table.delimiter,
            usecols=[field.place for field in fields],
            converters=converters,
            comments=None,
            quotechar='"',
            ndmin=2,
        )
    except ValueError:
        return None
    # A quoted cell that spans lines would put the lines' numbers out.
    spans = '"' in text and len(values) != sum(1 for line in lines if line.strip())
    return values if np.isfinite(values).all() and not spans else None
