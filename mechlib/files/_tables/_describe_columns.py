"""Describe each column of a table: its name, its words and where its unit is stated."""

import re
from collections.abc import Sequence

from mechlib._numbers import UNITS, split_unit, tidy, unit_size
from mechlib.files._tables._table import HEAD_ROWS, Column, Layout, Row, Statement, holds_value

UNIT_WORD = re.compile(r"(?i)(?<![^\W_])(unit[sé]?|einheit(en)?|unidad(es)?|единиц[аы])(?![^\W_])")
IN_CELLS = "its cells"
EVERYDAY = ("in", "min", "us")  # units that are also ordinary words
_BRACKETS = re.compile(r"[(\[] ?(?:in )?([^()\[\]]+?) ?[)\]]")


def heading(cell: object) -> tuple[list[str], str | None]:
    """The words of a heading's name, and its unit: `x (mm)`, `x [mm]`, `x, mm`, `x/mm`, `x_mm`."""
    text = " ".join(tidy(str(cell)).lstrip("#").split())[:200]
    text, unit = _marked_unit(re.sub(r" CH=\d+$", "", text))  # catman's channel number
    words = words_of(text)
    if not unit and len(words) > 1:
        written = re.findall(r"[^\W\d_]+|\d+", text)[-1][-len(words[-1]) :]
        if unit_size(written, UNITS):
            return words[: -2 if words[-2] == "in" and len(words) > 2 else -1], written
    spelt_out = len(text) > 3 and unit_size(text, UNITS)  # as in a column named "seconds"
    return words, unit or (text if spelt_out else None)


def words_of(text: str) -> list[str]:
    parted = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]{2})", " ", text)
    return re.findall(r"[^\W\d_]+|\d+", parted.lower())


def _marked_unit(text: str) -> tuple[str, str | None]:
    """A heading without the unit that its punctuation marks, and that unit."""
    brackets = [found for found in _BRACKETS.finditer(text) if not re.fullmatch(r"\d\d?", found[1])]
    known = [found for found in brackets if unit_size(found[1], UNITS)]
    last = [found for found in brackets if found.end() == len(text)]
    if not (known or last):
        for form in (r"(.+), ?(\S+)", r"(.+?) ?/ ?(\S+)"):
            # A tail such as ai0 numbers a channel.
            if (tail := re.fullmatch(form, text)) and not re.fullmatch(r"[A-Za-z]+\d+", tail[2]):
                return tail[1], tail[2]
    if marked := known or last or [found for found in brackets if may_be_unit(found[1])]:
        found = marked[-1]
        if known or last or not unit_size(text.split()[-1], UNITS):
            return f"{text[: found.start()]} {text[found.end() :]}".strip(), found[1]
    return text, None


def may_be_unit(text: str) -> bool:
    """Whether text looks like a unit, if one that is not known."""
    return bool(re.fullmatch(r"(?i)[^\W\d]{1,3}|\w*volts?|counts?|\S*[/%°]\S*", text))


def bare(cell: object) -> str:
    return str(cell).strip("()[]- ")


def with_columns(layout: Layout, places: Sequence[int], body: list[Row]) -> Layout:
    """The layout with its columns, as `body` shows them. Those at `places` hold values."""
    headings = layout.header, layout.unit_row
    # A row such as "Unit, kN, mm" in the preamble stands over its columns.
    labelled = [
        row
        for row in [row for row in layout.above if UNIT_WORD.search(str(row.cells[0]))][-1:]
        if row not in headings and any(unit_size(bare(c), UNITS) for c in row.cells[2:])
    ]
    columns: list[Column] = []
    texts: list[Column] = []
    valued = set(places)
    for column in plain_columns(places, layout.header, body):
        words, stated = _named_units(layout, column)
        stated += _unit_in_cells(layout, column, body)
        for row in labelled:
            if column.place and (unit := bare(row.cell(column.place))):
                place = layout.table.place(row, column.place)
                source = f"row {row.number}"
                stated.append(Statement(unit, place, source, shared=True, is_remark=True))
        (columns if column.place in valued else texts).append(
            column._replace(words=words, stated=stated)
        )
    for text in filter(_holds_units, texts):
        columns = [_with_unit_column(layout, column, text) for column in columns]
    return layout._replace(columns=columns, texts=texts)


def plain_columns(places: Sequence[int], header: Row | None, body: list[Row]) -> list[Column]:
    """Every column that has a name or a cell, with no unit yet."""
    rows = [row for row in body if not row.is_comment]
    width = max(len(row.cells) for row in [*rows[:HEAD_ROWS], header or Row(0, [])])
    columns = []
    valued = set(places)
    for place in range(max(width, max(places, default=0) + 1)):
        name = str(header.cell(place)) if header else ""
        if place in valued:
            sample = [cell for row in rows if holds_value(cell := row.cell(place))]
        else:
            sample = [cell for row in rows[:HEAD_ROWS] if (cell := row.cell(place)) != ""]
        if name or sample:
            columns.append(Column(place, name, words_of(name), [], sample))
    return columns


def _named_units(layout: Layout, column: Column) -> tuple[list[str], list[Statement]]:
    """A column's words, and what the row of units and its heading state."""
    header, unit_row = layout.header, layout.unit_row
    words, unit = heading(_before_renaming(layout, column.name))
    stated = []
    below = bare(unit_row.cell(column.place)) if unit_row else ""
    if unit_row and below and not UNIT_WORD.search(below):
        source = f"the row of units, {unit_row.number}"
        stated.append(Statement(below, layout.table.place(unit_row, column.place), source))
    if header:
        place = layout.table.place(header, column.place)
        if unit:
            stated.append(Statement(unit, place, "its heading"))
        else:  # as in draft_kN_left
            parts = re.findall(r"[^\W_]+", column.name)
            inner = [word for word in parts if len(word) > 1 and word != column.name]
            stated += [
                Statement(word, place, "a word in its heading", sure=False)
                for word in inner
                if word.lower() not in EVERYDAY and unit_size(word, UNITS)
            ]
    return words, stated


def _before_renaming(layout: Layout, name: str) -> str:
    """A repeated heading of times, without the number that pandas adds: `Time (s).1`."""
    first = re.sub(r"\.\d+$", "", name)
    is_repeat = first != name and layout.header and first in layout.header.filled
    is_time = is_repeat and any(q.name == "time" and q.rank(*heading(first)) for q in layout.wanted)
    return first if is_time else name


def _unit_in_cells(layout: Layout, column: Column, body: list[Row]) -> list[Statement]:
    """The first unit that stands after a number, as in `12.5 mm`."""
    for row in body[: min(HEAD_ROWS, len(column.sample))]:
        if unit := split_unit(str(row.cell(column.place)))[1]:
            return [Statement(unit, layout.table.place(row, column.place), IN_CELLS)]
    return []


def _holds_units(text: Column) -> bool:
    """A single letter under another name, such as N, is more likely a flag."""
    if not text.sample:
        return False
    first = bare(text.sample[0])
    if UNIT_WORD.search(text.name):
        return bool(unit_size(first, UNITS)) or (may_be_unit(first) and len(set(text.sample)) < 3)
    units = all(cell == "g" or unit_size(bare(cell), UNITS) for cell in set(text.sample[:50]))
    return units and len(text.sample) > 1 and (len(first) > 1 or not text.name)


def _with_unit_column(layout: Layout, column: Column, text: Column) -> Column:
    """A column of units belongs to its left neighbour, and perhaps to others."""
    unit = bare(text.sample[0])
    beside = text.place == column.place + 1
    is_flag = len(unit) == 1 and not text.name
    if (is_flag and column.unit) or (not beside and (column.unit or is_flag)):
        return column
    source = f"column {text.place + 1}"
    place = f"{layout.table.name}, {source}"
    statement = Statement(unit, place, source, beside, True, text.place, is_flag)
    return column._replace(stated=[*column.stated, statement])


def channel_units(name: str, label: str, place: str, source: str) -> list[Statement]:
    """Of a format with a field for the unit. A channel's name is then no more than a hint."""
    stated = [Statement(label, place, source)] if label else []
    words, unit = heading(name)
    if unit and unit_size(unit, UNITS) and words != [unit.lower()]:
        stated.append(Statement(unit, place, "the channel's name", sure=False))
    return stated
