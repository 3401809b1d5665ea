"""Say what was read from a table, and what was not."""

from collections.abc import Sequence
from itertools import groupby

from mechlib._reading import ColumnReading, Reading
from mechlib.files._tables._find_units import Unit
from mechlib.files._tables._read_values import Values
from mechlib.files._tables._table import Column, Layout, listed, span

_SHOWN_ROWS = 5


def report(
    layout: Layout,
    used: Sequence[tuple[str, Column, Unit]],
    values: Values,
    dropped: Sequence[str] = (),
) -> Reading:
    """`used` has each column that was read, after what it was taken for, and `dropped` the
    samples that were then left out, in words."""
    table = layout.table
    first = int(values.lines[0])
    shown = values.lines[:_SHOWN_ROWS].tolist()
    rows = [row for row in layout.body if row.number in shown]
    places = {column.place for _, column, _ in used}
    places |= {s.column for _, column, _ in used for s in column.stated if s.column is not None}
    unused = [c for c in layout.every if c.place not in places and c.sample]
    left_out = _rows_above(layout)
    if unused:
        left_out.append(f"column{'s' if unused[1:] else ''} {listed(unused)}")
    return Reading(
        file=table.name,
        sheet=table.sheet,
        header_row=layout.header.number if layout.header else None,
        rows=(first, int(values.lines[-1])),
        columns=tuple(
            ColumnReading(quantity, column.place + 1, column.name, unit.name, unit.source)
            for quantity, column, unit in used
        ),
        first_rows=tuple(tuple(str(row.cell(c.place)) for _, c, _ in used) for row in rows),
        left_out=(*left_out, *values.left_out, *table.left_out, *dropped),
        format=layout.format,
    )


def _rows_above(layout: Layout) -> list[str]:
    """The stretches above the data that were taken neither for names nor for units."""
    headings = layout.above if layout.format else (layout.header, layout.unit_row)
    taken = {row.number for row in headings if row}
    above = [row.number for row in layout.table.rows if row.number < layout.body[0].number]
    stretches = [
        list(rows) for is_taken, rows in groupby(above, taken.__contains__) if not is_taken
    ]
    return [f"{span(rows[0], rows[-1])}, above the data" for rows in stretches]
