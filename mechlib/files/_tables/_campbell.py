"""Campbell Scientific's TOA5, by the LoggerNet manual's appendix on file formats.

Four rows stand above the data: the logger, the names, the units and how each value was processed.
A unit may be blank. A time stamp and a record number may come first.
"""

from mechlib.errors import FileError
from mechlib.files._arguments import Where
from mechlib.files._tables._describe_columns import channel_units, heading, plain_columns
from mechlib.files._tables._table import Column, Layout, Row, Table, holds_value


def toa5_layout(table: Table, where: Where) -> Layout | None:
    """None for another format, or if the user names another row as the header."""
    if len(table.rows) < 2 or table.rows[0].cells[0] != "TOA5":
        return None
    logger, header = table.rows[:2]
    if where.header_row not in (None, header.number):
        return None
    # A row of nothing but blanks is not among the rows, so these two go by their numbers.
    step = header.number - logger.number
    by_number = {row.number: row for row in table.rows[2:4] if not holds_value(row.cells[0])}
    units, processing = (by_number.get(header.number + n * step, Row(0, [""])) for n in (1, 2))
    above = [row for row in (logger, header, units, processing) if row.number]
    body = [row for row in table.rows[len(above) :] if row.number >= where.begin]
    places = [p for p in range(header.width) if any(holds_value(row.cell(p)) for row in body)]
    if not places:
        raise FileError(f"{table.place(header)} has no numbers under it; see rows=")
    every = [_column(table, c, units, processing) for c in plain_columns(places, header, body)]
    columns = [column for column in every if column.place in places]
    texts = [column for column in every if column.place not in places]
    return Layout(
        table, above, header, None, columns, texts, body, "Campbell TOA5", frozenset(["TOA5"])
    )


def _column(table: Table, column: Column, units: Row, processing: Row) -> Column:
    label = str(units.cell(column.place))
    process = str(processing.cell(column.place))
    if label in ("TS", "RN"):  # these mark the time stamp and the record number
        return column._replace(words=["timestamp" if label == "TS" else "record"])
    name = column.name.removesuffix(f"_{process}")
    words = heading(name)[0]
    if process not in ("", "Smp", "Avg"):
        words.append(process.lower())
    place = table.place(units, column.place) if units.number else f"{table.name}, column {column}"
    stated = channel_units(name, label, place, f"the row of units, {units.number}")
    # A logger program often leaves the units undeclared, and puts them in its names.
    return column._replace(words=words, stated=[s._replace(sure=True) for s in stated[:1]])
