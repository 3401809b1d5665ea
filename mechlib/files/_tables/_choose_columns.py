"""Choose a table's columns by what they mean, or as the user says."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from mechlib._numbers import unit_size
from mechlib.errors import FileError, InputError
from mechlib.files._arguments import as_name, is_given
from mechlib.files._tables._describe_columns import heading
from mechlib.files._tables._table import Column, Layout, Row, Table, listed

COUNTER = "n|no|nr|num|number|i|id|idx|index|samples?|record|rec|scan|count(er)?|point|pt|номер"


class Quantity(NamedTuple):
    """`sure`, `likely` and `other` are patterns for a word of a heading: one that means this
    quantity, one that may, and one that means something else. A `lesser` word marks a channel
    that is only derived from it."""

    name: str
    units: Mapping[str, float]
    sure: str
    likely: str = ""
    other: str = ""
    lesser: str = ""

    def is_named(self, words: Sequence[str]) -> bool:
        return has(words, self.sure) or has(words, self.likely)

    def is_other(self, words: Sequence[str], unit: str | None) -> bool:
        """Whether a heading says that it means something else."""
        return has(words, self.other)

    def rank(self, words: Sequence[str], unit: str | None) -> int:
        """0 if a heading does not mean this. A sure name beats a likely one, and a bare name a
        longer; a likely word among others says no more than a fitting unit. g is an
        acceleration's, unless the name is a weight's, or a force's other than g-force."""
        fits = bool(unit_size(unit, self.units))
        bare = len(words) == 1
        if self.is_other(words, unit) or not (fits or self.is_named(words)):
            return 0
        is_weighed = "g" not in words and (self.is_named(words) or has(words, "weight|mass"))
        if unit in ("g", "G") and not is_weighed:
            return 0
        if unit and not fits:
            return 1
        if has(words, self.lesser):
            return 2
        if has(words, self.sure):
            return 5 if bare else 4
        return 3 if bare and has(words, self.likely) else 2

    def rank_of(self, column: Column) -> int:
        hinted = (s.unit for s in column.stated if s.column is None)
        return self.rank(column.words, column.unit or next(hinted, None))


def has(words: Sequence[str], pattern: str) -> bool:
    return any(re.fullmatch(pattern, word) for word in words)


def count_named(layout: Layout) -> int:
    """How many of the quantities the columns' names and units point to."""
    return sum(any(map(quantity.rank_of, layout.columns)) for quantity in layout.wanted)


def count_in_row(wanted: Sequence[Quantity], row: Row) -> int:
    """How many of the quantities a row would name, if it were the header."""
    headings = [found for found in map(heading, row.filled) if found[0]]
    return sum(any(quantity.rank(*found) for found in headings) for quantity in wanted)


def best(quantity: Quantity, columns: Sequence[Column]) -> list[Column]:
    """The columns that mean this most clearly, without mere copies."""
    ranks = list(map(quantity.rank_of, columns))
    top = max(ranks, default=0)
    distinct: dict[tuple[object, ...], Column] = {}
    for column, rank in zip(columns, ranks, strict=True):
        if rank == top > 0:
            distinct.setdefault(tuple(column.sample), column)
    return list(distinct.values())


def picked(layout: Layout, choice: object, argument: str) -> Column | None:
    """The column that the user names, or numbers from 1; None if the argument is unset."""
    if not is_given(choice) or not (text := as_name(choice).strip()):
        return None
    words = heading(text)[0]
    tests = [
        lambda column: isinstance(choice, str) and column.name.casefold() == text.casefold(),
        lambda column: str(column.place + 1) == text,
        lambda column: bool(words) and heading(column.name)[0] == words,
    ]
    for columns in (layout.columns, layout.texts):
        for matches in tests:
            if len(found := list(filter(matches, columns))) == 1:
                return found[0]
    raise FileError(
        f"{argument}={choice!r} does not pick one column of {layout.table.name}; those with values "
        f"are {listed(layout.columns)}, counted from 1. If these are not the names, set header_row="
    )


def counts(column: Column) -> bool:
    """Whether a column numbers the rows. Some numbers may be missing."""
    if column.unit or not all(re.fullmatch(r"\d+(\.0)?", str(cell)) for cell in column.sample):
        return False
    return has(column.words, COUNTER) if column.words else steps_by_one(column.sample)


def steps_by_one(cells: Sequence[object]) -> bool:
    if not all(re.fullmatch(r"\d{1,18}", str(cell)) for cell in cells):
        return False
    steps = [int(str(after)) - int(str(before)) for before, after in pairwise(cells)]
    return bool(steps) and min(steps) > 0 and median(steps) == 1


def _first_steps(table: Table, cells: Sequence[object]) -> list[float]:
    """The differences between the first few numbers."""
    numbers = []
    for cell in cells[:50]:
        try:
            numbers.append(table.parse(cell))
        except InputError:
            continue
    return [after - before for before, after in pairwise(numbers)]


def grows(table: Table, cells: Sequence[object]) -> bool:
    """Whether numbers rise as a time does. Too few to tell are given the benefit of the doubt."""
    steps = _first_steps(table, cells)
    return len(steps) < 10 or sum(step >= 0 for step in steps) > 0.9 * len(steps)


def ramps(table: Table, cells: Sequence[object]) -> bool:
    """Whether numbers rise evenly, but for some jitter and a few pauses."""
    steps = _first_steps(table, cells[:: 1 + len(cells) // 50])
    if len(steps) < 4 or min(steps) < 0:
        return False
    usual = median(steps)
    return sum(abs(step - usual) < usual / 3 for step in steps) > 0.75 * len(steps)
