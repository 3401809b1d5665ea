"""Doubt the columns that are left out, where they may change what the others mean.

Such a column is followed through the whole record, as the numbers that `labeller` gives its cells.
"""

import re
from collections.abc import Callable, Sequence

import numpy as np

from mechlib._checks import Array, caution
from mechlib._numbers import tidy
from mechlib.files._tables._choose_columns import has
from mechlib.files._tables._clock import shows_date
from mechlib.files._tables._table import Column, Layout, Table

_DAY_NAME = ".*day|date|doy|dow|dd|(wochen)?tag|datum|jour|d[ií]a|fecha|giorno|день|дата"
# A weekday, 20240503 or 240503, 5/3, or 3 May.
_DAY = re.compile(r"(?i)(mon|tue|wed|thu|fri|sat|sun)(\w*day)?|\d{8}|\d{6}|\d+/\d+|\d+\W?[a-z]{3}")


def labeller() -> Callable[[object], float]:
    """Numbers a column's cells in the order in which they first appear. A blank is the newest."""
    labels: dict[str, int] = {}

    def label(cell: object) -> float:
        if text := str(cell).strip().replace(",", "."):  # as NumPy is handed a decimal comma
            return labels.setdefault(text, len(labels))
        return max(len(labels) - 1, 0)

    return label


def to_follow(
    layout: Layout, columns: Sequence[Column], dates: Column | None, taken: Sequence[int]
) -> list[Column]:
    """Those that may hold the signs of the `columns`, or the days of a clock in the first."""
    timer = columns[0]
    lacks_days = timer.is_clock and not (dates or shows_date(timer.sample[0]))
    lefts = [column.place - 1 for column in columns if not column.is_clock]
    free = [column for column in layout.every if column.sample and column.place not in taken]
    signs = [c for c in free if c.place in lefts and _may_be_signs(layout.table, c)]
    return signs + [c for c in free if lacks_days and c not in signs and _may_be_days(c, timer)]


def _may_be_signs(table: Table, column: Column) -> bool:
    marks = {tidy(str(cell)) for cell in column.sample[:50]}
    if marks != {"-"}:
        return marks <= {"+", "-"}
    # A dash may also stand for a blank, or part two cells among spaces.
    is_bare = not column.name and table.delimiter != " "
    return is_bare or has(column.words, "sign|polarity|vorzeichen|знак")


def _may_be_days(column: Column, clock: Column) -> bool:
    """It hardly changes, and its name or its form is a day's, or nothing says what it is."""
    is_steady = len(set(column.sample)) <= 2 + len(column.sample) / 10
    is_nameless = len(column.name) < 2 and abs(column.place - clock.place) < 3
    is_like = bool(_DAY.fullmatch(str(column.sample[0]))) or has(column.words, _DAY_NAME)
    return is_steady and not column.unit and (is_nameless or is_like)


def doubt_left_out(table: Table, column: Column, labels: Array, clock: Array, lines: Array) -> None:
    """A sign matters once it is a minus, and a day once it changes for good while a clock runs."""
    steps = np.diff(labels)
    changes = (steps > 0) & (np.diff(clock) >= 0)
    if _may_be_signs(table, column):
        if labels.any() or column.sample[0] != "+":
            caution(
                f"column {column} of {table.name} is left out, but may hold the signs of the "
                "numbers at its right. If so, join them to the numbers; for a draft that is "
                "negative throughout, set reverse_sign=True"
            )
    elif changes.any() and steps.min() >= 0:
        caution(
            f"{table.line(lines[changes.argmax() + 1])}: column {column} changes beside the time "
            "of day, but is left out. If it tells the day, a gap is lost: read one day with "
            "rows=, or write the dates as 2024-05-03"
        )
