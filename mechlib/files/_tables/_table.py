"""What the steps hand to each other: a table's rows, its columns and its layout."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from mechlib._checks import Array
from mechlib._numbers import is_number, parse_number, split_unit, ungrouped
from mechlib.errors import FileError, InputError
from mechlib.files._arguments import DecimalMark
from mechlib.files._tables._clock import is_clock

HEAD_ROWS = 1000  # of a long table, only so many are searched for its layout
SAY_WHERE = "name the rows of data with rows=, and the row of names with header_row="
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A|##)|//")  # but not a spreadsheet's error


class Row(NamedTuple):
    number: int  # as an editor or a spreadsheet shows it
    cells: list[Any]  # text, or a spreadsheet's own numbers and booleans

    def cell(self, column: int) -> Any:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def is_comment(self) -> bool:
        return bool(_COMMENT.match(str(self.cells[0])))

    @property
    def filled(self) -> list[str]:
        return [str(cell) for cell in self.cells if cell != ""]

    @property
    def width(self) -> int:
        """The number of cells up to the last that is filled."""
        return max((place + 1 for place, cell in enumerate(self.cells) if cell != ""), default=0)


class Table(NamedTuple):
    name: str
    rows: list[Row]  # none is blank
    decimal_comma: bool = False
    delimiter: str | None = None  # None unless it is text
    rest: str = ""  # of a long text: the lines after `rows`, not yet split
    rest_line: int = 0
    sheet: str | None = None
    arrays: Sequence[Array] = ()  # of a binary file: its columns, whole
    quoted_numbering: bool = False  # each row begins with a number in quotation marks
    left_out: tuple[str, ...] = ()
    decimal: DecimalMark = None  # as the user gives it, which counts before `decimal_comma`

    def line(self, number: int) -> str:
        return f"{self.name}, {'line' if self.delimiter else 'row'} {number}"

    def place(self, row: Row, column: int | None = None) -> str:
        place = self.line(row.number)
        return place if column is None else f"{place}, column {column + 1}"

    def parse(self, cell: Any) -> float:
        if not isinstance(cell, str):
            return parse_number(str(cell))
        if self.decimal:
            return parse_number(ungrouped(cell, self.decimal), self.decimal == ",")
        return parse_number(cell, self.decimal_comma, '; or name the mark, decimal="," or "."')

    def number(self, row: Row, column: int) -> float:
        try:
            return self.parse(row.cell(column))
        except InputError as error:
            raise FileError(f"{self.place(row, column)}: {error}") from None


class Statement(NamedTuple):
    """A place where the file states a unit."""

    unit: str
    place: str  # for a message
    source: str  # for the reading, such as "its heading"
    sure: bool = True  # False if it may be no unit, or that of something else
    shared: bool = False  # it may serve several columns, so one of another kind is passed over
    column: int | None = None  # of units, which repeats it in every row
    yields: bool = False  # it is too slight to contradict a unit that is given
    is_remark: bool = False  # it stands outside the column, whose own unit outranks it


class Column(NamedTuple):
    place: int  # from 0
    name: str  # as written; empty without a header
    words: list[str]
    stated: list[Statement]  # the nearest first
    sample: list[Any]  # its values in the rows that were searched, or else its text
    start: float = 0.0  # s; with `step`, the times of a channel that states its own
    step: float | None = None

    def __str__(self) -> str:
        return f"{self.place + 1} ({self.name!r})" if self.name else str(self.place + 1)

    @property
    def unit(self) -> str | None:
        return next((statement.unit for statement in self.stated if statement.sure), None)

    @property
    def is_clock(self) -> bool:
        return bool(self.sample) and is_clock(str(self.sample[0]))


class Layout(NamedTuple):
    table: Table
    above: list[Row]  # preamble, names and units
    header: Row | None
    unit_row: Row | None
    columns: list[Column]  # those that hold values
    texts: list[Column]  # the others
    body: list[Row]
    format: str | None = None  # of a file that names it
    tags: frozenset[str] = frozenset()  # what begins the rows of a later segment's header
    doubts: Sequence[str] = ()  # to warn of, if this layout is the one that is read
    wanted: Sequence[Any] = ()  # the quantities that are sought
    questions: Any = None  # of `asking_once`, while it is read
    # Of a workbook: the texts outside the table that may bear on a column, each after its place.
    asides: Callable[["Layout", Column], Iterable[tuple[str, str]]] = lambda layout, column: ()

    @property
    def every(self) -> list[Column]:
        return sorted([*self.columns, *self.texts], key=lambda column: column.place)

    @property
    def short_runs(self) -> list[Column]:
        """Columns of numbers that end far above the others. A summary has labels, or is tiny."""
        short = [c for c in self.texts if sum(map(holds_value, c.sample[:5])) == 5]
        labelled = [len(c.sample) for c in self.texts if c not in short and len(c.sample) < 20]
        return [column for column in short if len(column.sample) not in labelled]


def holds_number(cell: Any) -> bool:
    return is_number(cell) if isinstance(cell, str) else not isinstance(cell, bool)


@lru_cache(maxsize=20_000, typed=True)  # the search for a layout asks of each cell many times
def holds_value(cell: Any) -> bool:
    """Whether a cell is a number, with its unit or without, or a time by the clock."""
    return holds_number(cell) or (
        isinstance(cell, str) and (is_clock(cell) or bool(split_unit(cell)[1]))
    )


def listed(columns: Sequence[Column]) -> str:
    """In words, of which a wide table does not get too many."""
    shown = ", ".join(map(str, columns[:12]))
    return f"{shown} and {len(columns) - 12} more" if len(columns) > 12 else shown


def span(first: int, last: int) -> str:
    return f"row {first}" if first == last else f"rows {first} to {last}"
