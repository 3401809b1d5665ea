"""Find the names and units above a table's block of data, and the row where its data start.

Whatever else stands above is a preamble. Each step gives way to what the user says.
"""

import itertools
import re
from bisect import bisect_left
from collections.abc import Sequence

from mechlib._numbers import UNITS, unit_size, uses_decimal_comma
from mechlib.errors import FileError
from mechlib.files._arguments import Where
from mechlib.files._tables._choose_columns import COUNTER, Quantity, grows, has, steps_by_one
from mechlib.files._tables._describe_columns import (
    UNIT_WORD,
    bare,
    heading,
    may_be_unit,
    with_columns,
)
from mechlib.files._tables._find_block import Block, find_block, shifted
from mechlib.files._tables._table import HEAD_ROWS, SAY_WHERE, Layout, Row, Table, holds_value


def find_layout(
    table: Table, where: Where, wanted: Sequence[Quantity], may_be_single: bool
) -> Layout:
    rows = table.rows
    begin = bisect_left(rows, where.begin, key=lambda row: row.number)
    block, main = find_block(table, begin, where, wanted, may_be_single)
    if where.header_row is None:
        _refuse_record_in_rows(table, block, main)
        top = _find_names(table, block, begin if where.first else main, where)
    else:
        top = _given_names(table, where.header_row)
    start = begin if where.first else _find_start(rows, block, top, main)
    unit_row = _find_unit_row(rows, block, top, start, where)
    is_told = where.header_row is not None or where.first is not None
    if top is not None and not (unit_row or is_told):
        start = _first_text(rows, top + 1, start)

    header = None if top is None else rows[top]
    data = _first_data(table, block, start)
    if where.header_row != 0:
        _refuse_split_decimals(table, header, data)
    doubts = [] if is_told or header else _doubts_about_start(table, block, rows[start])
    if header:
        header, unit_row, unmatched = _match_names(table, block, header, unit_row, data)
        if where.header_row is None or _may_lack_first_name(header, data):
            doubts += unmatched

    above = _without_data(rows[:start], block, top, where)
    searched = rows[start : _end_of_data(rows, main, above)]
    # The data's own decimal mark counts before that of the preamble.
    comma = uses_decimal_comma(cell for row in searched[:HEAD_ROWS] for cell in row.cells)
    if comma is not None:
        table = table._replace(decimal_comma=comma)
    tags = frozenset(str(row.cells[0]) for row in above) - {""}
    layout = Layout(table, above, header, unit_row, [], [], rows[start:], tags=tags, doubts=doubts)
    return with_columns(layout._replace(wanted=wanted), block.places, searched)


def _first_data(table: Table, block: Block, start: int) -> list[Row]:
    """The first unbroken run of data rows."""
    body = [row for row in table.rows[start:] if not row.is_comment]
    if not body:
        raise FileError(f"{table.name} has no data under its names: {SAY_WHERE}")
    return list(itertools.takewhile(block.values, body)) or list(filter(block.values, body)) or body


def _match_names(
    table: Table, block: Block, header: Row, unit_row: Row | None, data: list[Row]
) -> tuple[Row, Row | None, list[str]]:
    """The names and units, each moved over its own column, and any doubt about that."""
    unit_row = unit_row and _under_joined_names(header, unit_row)
    if not _has_row_names(table, block, header, data):
        return header, unit_row, _doubts_about_names(table, block, header, unit_row)
    doubt = (
        f"{table.place(header)} is one name short, so the first column is taken to label the rows. "
        "To be sure, set header_row="
    )
    doubts = [] if table.quoted_numbering else [doubt]
    return shifted(header), unit_row and shifted(unit_row, block.width), doubts


def _may_lack_first_name(header: Row, data: list[Row]) -> bool:
    """To know the row of names does not settle whether distinct whole numbers label the rows."""
    labels = {row.cells[0] for row in data if str(row.cells[0]).isdigit()}
    return len(header.cells) == data[0].width - 1 and len(labels) == len(data)


def _given_names(table: Table, number: int) -> int | None:
    indices = {row.number: index for index, row in enumerate(table.rows)}
    if number in indices or not number:
        return indices.get(number)
    raise FileError(f"{table.line(number)} is empty: change header_row=")


def _find_names(table: Table, block: Block, main: int, where: Where) -> int | None:
    """The row above the data that names its columns best, the nearest among equals."""
    rows = table.rows
    scores: dict[int, int] = {}
    for index in range(main - 1 if where.first else main, -1, -1):
        row = rows[index]
        below = rows[index + 1] if index + 1 < len(rows) else None
        if where.first and scores and block.values(row) == len(block.places):
            break  # an earlier table
        if block.is_names(row, below):
            over_units = below is not None and index + 1 not in scores and block.is_units(below)
            scores[index] = block.named(row) + int(over_units)
    if not scores:
        return None
    nearest = next(iter(scores))

    def merit(index: int) -> tuple[bool, bool, int]:
        row = rows[index]
        score = scores[index]
        is_sentence = table.delimiter == " " and row.width > block.width
        unnamed = block.unnamed(row)
        if index == nearest:  # R's header is one name short
            is_full = unnamed in ([], block.places[-1:])
        else:
            is_full = score > 0 and not unnamed
        return is_full, score > 0 and not is_sentence, score

    top = max(scores, key=merit)
    if scores[top] == 0 or (scores[top] < min(2, len(block.places)) and nearest > top + 1):
        if where.first or _leads_to_data(rows, block, nearest, main):
            return nearest
        if scores[top] == 0:
            return None
    if where.first:
        return top
    return [row.cells for row in rows].index(rows[top].cells)  # the first, if it is repeated


def _leads_to_data(rows: list[Row], block: Block, index: int, main: int) -> bool:
    """Whether no data stand above a row, and nothing but data from it to the main run."""
    if any(block.values(row) == len(block.places) for row in rows[:index]):
        return False
    return all(map(block.values, rows[index + 1 : main]))


def _find_start(rows: list[Row], block: Block, top: int | None, main: int) -> int:
    """The first row of data under the names."""
    below = 0 if top is None else top + 1
    whole = (
        index for index in range(below, main) if block.values(rows[index]) == len(block.places)
    )
    start = next(whole, max(main, below))
    # A row with only some of the values is damaged data, not a title.
    while start > below and block.values(rows[start - 1]):
        start -= 1
    return start


def _end_of_data(rows: list[Row], main: int, above: list[Row]) -> int:
    """Where a footer may begin, whose cells must not count among the columns' own."""
    repeats = {tuple(row.cells) for row in above}
    for index in range(main + 2, len(rows)):
        row = rows[index]
        if not (any(map(holds_value, row.cells)) or row.is_comment or tuple(row.cells) in repeats):
            return index
    return len(rows)


def _find_unit_row(
    rows: list[Row], block: Block, top: int | None, start: int, where: Where
) -> Row | None:
    if top is None:
        nearest = [row for row in rows[:start] if block.values(row) < len(block.places)][-1:]
        return next((row for row in nearest if block.is_units(row) and _is_all_units(row)), None)
    between = rows[top + 1 : start]
    if known := next(filter(block.is_units, between), None):
        return known
    # Units that are not known must still be heard: in brackets, or where the user says no data are.
    for row in between[:1]:
        bracketed = all(re.fullmatch(r"[(\[].*[)\]]", cell) for cell in row.filled)
        told = where.first or where.header_row
        if bracketed or (told and _is_all_units(row)):
            return row
    return None


def _under_joined_names(header: Row, units: Row) -> Row:
    """Between spaces "Date Time" is one name, but may have two units."""
    names = [str(cell).lower() for cell in header.cells]
    if "date time" not in names or len(units.cells) != len(names) + 1:
        return units
    place = names.index("date time")
    return Row(units.number, units.cells[:place] + units.cells[place + 1 :])


def _is_all_units(row: Row) -> bool:
    cells = [cell for cell in map(bare, row.filled) if cell and not UNIT_WORD.search(cell)]
    return all(unit_size(cell, UNITS) or may_be_unit(cell) for cell in cells)


def _first_text(rows: list[Row], below: int, start: int) -> int:
    """Text right under the names is damaged data, unless it is a comment or a rule."""
    for index in range(below, start):
        if not rows[index].is_comment and re.search(r"\w", "".join(rows[index].filled)):
            return index
    return start


def _without_data(above: list[Row], block: Block, top: int | None, where: Where) -> list[Row]:
    """The preamble, without the data that the user passes over, or other tables' preambles."""
    if not (where.first or where.header_row):
        return above
    kept: list[Row] = []
    for index, row in enumerate(above):
        if index == top or block.values(row) < len(block.places):
            kept.append(row)
        elif top is not None and index < top and len(block.places) > 1:
            kept.clear()
    return kept


def _has_row_names(table: Table, block: Block, header: Row, data: list[Row]) -> bool:
    """Whether the first column labels the rows, and has no cell in the header, as R writes it."""
    if not table.delimiter or len(header.cells) != block.width - 1 or len(header.cells) < 2:
        return False
    if table.quoted_numbering:
        return True
    first, unit = heading(header.cells[0])
    if block.places[-1] < block.width - 1 or has(first, COUNTER):
        return False
    if block.places[0] > 0:
        # A name that is a measurement's cannot be that of a column of text.
        return bool(unit) or any(q.is_named(first) or has(first, q.other) for q in block.wanted)
    is_time = any(q.name == "time" and q.is_named(first) for q in block.wanted)
    fits = not is_time or grows(table, [row.cell(1) for row in data])
    return fits and steps_by_one([row.cells[0] for row in data])


def _refuse_record_in_rows(table: Table, block: Block, main: int) -> None:
    width = len(block.places)
    length = len(table.rows) - main
    if width < 6 or width <= 2 * length:
        return
    above = table.rows[max(main - 4, 0) : main]
    if not any(row.width >= width and block.is_names(row, None) for row in above):
        raise FileError(
            f"{table.place(table.rows[main])} holds {width:,} numbers, so the table seems to be "
            "laid out in rows. Transpose it, so that each quantity has a column. If it has only "
            "a few rows of many columns, set header_row="
        )


def _refuse_split_decimals(table: Table, header: Row | None, data: list[Row]) -> None:
    """`1,5,2,5` may be two numbers with decimal commas, so it is not read as 1 and 5."""
    if table.delimiter != "," or table.quoted_numbering:
        return
    whole = [row for row in data if all(re.fullmatch(r"-?\d+", cell) for cell in row.filled)]
    if header:
        # A heading such as "x, mm" has been split as well.
        halves = all(unit_size(cell, UNITS) for cell in header.cells[1::2] or [""])
        width = len(header.cells) // 2 if halves else len(header.cells)
        split = [row for row in whole if len(row.filled) > width]
    else:
        widest = max(data, key=lambda row: len(row.cells))
        split = [widest] if len(whole) == len(data) and len(widest.cells) == 4 else []
    if split:
        raise FileError(
            f"{table.place(split[0])}: commas seem to mark both decimals and columns. Save the "
            "table with semicolons or decimal points, or name every column in a header. If they "
            "do mark columns, set header_row=0"
        )


def _doubts_about_names(table: Table, block: Block, header: Row, unit_row: Row | None) -> list[str]:
    """Names that do not match the columns in number may be a remark, or stand over others."""
    if unit_row and len(unit_row.cells) == len(header.cells) >= block.width:
        return []
    telling = block.named(header) >= min(2, len(block.places))
    if header.width > block.width and table.delimiter == " ":  # elsewhere a column may be empty
        fault = "more names than there are columns"
    elif len(header.cells) <= block.places[-1] and (table.delimiter or not telling):
        fault = "fewer names than there are columns"
    else:
        return []
    return [
        f"{table.place(header)} has {fault}, so it may be a remark, or be matched wrongly. Set "
        "header_row= to the row of names; if none fits the columns, set header_row=0, pick the "
        "columns by number and give their units"
    ]


def _doubts_about_start(table: Table, block: Block, first: Row) -> list[str]:
    """Without names above it, the first row may be a title."""
    if not any(map(holds_value, first.cells[block.width :])):
        return []
    return [
        f"{table.place(first)} has more numbers than the rows below, but is read as data. If it is "
        "a title, set rows="
    ]
