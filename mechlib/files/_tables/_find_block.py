"""Find a table's block of data, whose shape tells names, units and titles from data."""

import itertools
import re
from collections import Counter
from collections.abc import Sequence
from statistics import mode
from typing import NamedTuple

from mechlib._numbers import UNITS, split_unit, unit_size
from mechlib.errors import FileError
from mechlib.files._arguments import Where
from mechlib.files._tables._choose_columns import Quantity, count_in_row
from mechlib.files._tables._clock import is_clock
from mechlib.files._tables._describe_columns import bare
from mechlib.files._tables._table import SAY_WHERE, Row, Table, holds_number, holds_value


class Block(NamedTuple):
    """The shape of the data, which tells what each row around it is."""

    places: list[int]  # of the columns that hold values
    numeric: list[int]  # those of them that hold no clock times
    width: int
    wanted: Sequence[Quantity]

    def values(self, row: Row) -> int:
        """How many values a row holds as data."""
        if row.is_comment or any(is_clock(str(row.cell(place))) for place in self.numeric):
            return 0  # a date there says when a channel began
        if not holds_value(row.cell(self.places[0])) and row.width > self.width:
            return 0  # a title with numbers in it
        values = [place for place in self.places if holds_value(row.cell(place))]
        if len(values) == len(self.places):
            return len(values)
        # "Width, 3 m" is a setting, and no damaged row.
        return sum(not split_unit(str(row.cell(place)))[1] for place in values)

    def named(self, row: Row) -> int:
        return count_in_row(self.wanted, row)

    def is_units(self, row: Row) -> bool:
        """More units than names: "n, Force" are names, although N is a unit."""
        cells = [str(row.cell(place)) for place in self.places]
        others = [cell for cell in cells if not unit_size(bare(cell), UNITS)]
        if len(others) == len(cells) or any(re.search(r"\w\s*[(\[]", cell) for cell in cells):
            return False
        named = sum(self.named(Row(0, [cell])) > 0 for cell in others if cell != "t")  # or a tonne
        return named < len(cells) - len(others) and self.named(row) < 2

    def is_names(self, row: Row, below: Row | None) -> bool:
        if self.places[0] > 0 and len(row.cells) == self.width - 1 and self.named(row) > 1:
            row = shifted(row)  # over row names
        cells = [row.cell(place) for place in self.places]
        names = {str(cell) for cell in cells} - {""}
        texts = [name for name in names if not holds_value(name)]
        if not texts or len(names) < min(2, len(cells)):
            return False
        over_units = below is not None and self.is_units(below)
        if self.is_units(row) and not over_units:
            return False
        if len(texts) == len(names):
            return not all(re.match(r"\w+ ?=", name) for name in names)
        # A channel may be named by a number, but "Rate, 100" is a setting and "x, 1O" is damage.
        if len(names) == 2:
            return over_units and below is not None and len(row.filled) == len(below.filled)
        return len(row.filled) >= len(cells) - 1 and (over_units or self._names_its_data(row))

    def _names_its_data(self, row: Row) -> bool:
        own = Row(row.number, [row.cell(place) for place in self.places])
        return row.width == self.width and self.named(own) > 0

    def unnamed(self, row: Row) -> list[int]:
        """The columns of values that a row leaves blank, but for a first one, an index."""
        places = self.places[1:] if len(self.places) > 2 else self.places
        return [place for place in places if row.cell(place) == ""]


def find_block(
    table: Table, begin: int, where: Where, wanted: Sequence[Quantity], may_be_single: bool
) -> tuple[Block, int]:
    """The main run of data rows, and the index of its first."""
    rows = table.rows
    held = {
        index: [place for place, cell in enumerate(rows[index].cells) if holds_value(cell)]
        for index in range(begin, len(rows))
        if not rows[index].is_comment
    }
    run = _main_run({index: len(places) >= 1 for index, places in held.items()}, where)
    single = may_be_single and all(len(held[index]) == 1 for index in run)
    least = 1 if single else 2
    run = _main_run({index: len(places) >= least for index, places in held.items()}, where)
    if not run:
        raise FileError(
            f"{table.name} has no row with {'a number' if may_be_single else 'two numbers'}; row "
            f"{rows[begin].number} is {rows[begin].cells!r:.70}. Each value needs a cell of its "
            f"own. If the table is elsewhere, {SAY_WHERE}"
        )
    counts = Counter(place for index in run for place in held[index])
    usual = sorted(place for place, count in counts.items() if 2 * count >= len(run))
    places = usual if len(usual) >= least else held[run[0]]
    middle = rows[run[len(run) // 2]]
    numeric = [place for place in places if holds_number(middle.cell(place))]
    block = Block(places, numeric, mode(rows[index].width for index in run[::-1]), wanted)
    data = _main_run({index: block.values(rows[index]) >= least for index in held}, where)
    return block, (data or run)[0]


def _main_run(is_data: dict[int, bool], where: Where) -> list[int]:
    """The first after the row that the user names. Else the longest, as preambles have some."""
    runs = [list(run) for data, run in itertools.groupby(is_data, is_data.__getitem__) if data]
    if where.begin > 1 or where.first:
        runs = [run for run in runs if len(run) > 1][:1] or runs
    return max(reversed(runs), key=len, default=[])


def shifted(row: Row, width: int | None = None) -> Row:
    return row if len(row.cells) == width else Row(row.number, ["", *row.cells])
