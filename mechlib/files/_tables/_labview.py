"""LabVIEW's .lvm, by NI's "Specification for the LabVIEW Measurement File".

A file is a header and segments. Each segment has rows of tags, whose values stand over their
channels, then a row of names that begins with X_Value, then the data. The first column holds the
times, or is blank; or every channel has an X_Value column at its left.
"""

import numpy as np

from mechlib._checks import Array
from mechlib._numbers import TIMES, unit_size
from mechlib.errors import FileError
from mechlib.files._arguments import Where
from mechlib.files._tables._clock import Clock, is_clock
from mechlib.files._tables._describe_columns import channel_units, heading, plain_columns
from mechlib.files._tables._table import Column, Layout, Row, Statement, Table, holds_number

LVM = "LabVIEW measurement file"
X_VALUE = "X_Value"
_TAGS = frozenset(
    [
        *["LabVIEW Measurement", "Writer_Version", "Reader_Version", "Separator"],
        *["Decimal_Separator", "Multi_Headings", "X_Columns", "Time_Pref", "Operator", "Project"],
        *["Description", "Date", "Time", "***End_of_Header***", "Notes", "Channels", "Samples"],
        *["Test_Name", "Test_Numbers", "Test_Series", "UUT_M/N", "UUT_Name", "UUT_S/N", "X0"],
        *["Y_Unit_Label", "Y_Dimension", "X_Unit_Label", "X_Dimension", "Delta_X", X_VALUE],
    ]
)
_BLANK = Row(0, [""])
Tags = dict[str, Row]  # the rows of a segment's header, by their first cell


def lvm_layout(table: Table, where: Where) -> Layout | None:
    """None for another format, or if the user names another row as the header."""
    headers = [row for row in table.rows if row.cells[0] == X_VALUE]
    if where.header_row is not None:
        headers = [row for row in headers if row.number == where.header_row]
    if not headers:
        return None
    header = ([row for row in headers if row.number < where.begin] or headers[:1])[-1]
    above = [row for row in table.rows if row.number <= header.number and row.cells[0] in _TAGS]
    if len(above) == 1 and header.cells[-1] != "Comment":
        return None  # a mere namesake
    tags = _by_tag(above)
    if mark := tags.get("Decimal_Separator", _BLANK).cell(1):
        table = table._replace(decimal_comma=mark == ",", decimal=None)
    body = [row for row in table.rows if row.number >= max(header.number + 1, where.begin)]
    data = [row for row in body if row.cells[0] not in _TAGS]
    named = [place for place, name in enumerate(header.cells) if name != "Comment"]
    places = [place for place in named if any(holds_number(row.cell(place)) for row in data)]
    if not places:
        raise FileError(f"{table.place(header)} has no numbers under it; see rows=")
    passed = max(where.begin - header.number - 1, 0)
    every = [_column(table, c, header, tags, passed) for c in plain_columns(places, header, data)]
    columns = [column for column in every if column.place in places]
    texts = [c for c in every if c.place not in places and c.name not in (X_VALUE, "Comment")]
    return Layout(table, above, header, None, columns, texts, body, LVM, _TAGS)


def _by_tag(rows: list[Row]) -> Tags:
    return {str(row.cells[0]): row for row in rows}


def _column(table: Table, column: Column, header: Row, tags: Tags, passed: int) -> Column:
    """`passed` counts the samples above the user's first row."""
    # The tags of a column of times stand over the channel at its right.
    place = column.place + 1 if column.name == X_VALUE else column.place

    def tag(name: str) -> str:
        return str(tags.get(name, _BLANK).cell(place))

    dimension = tag("X_Dimension") or "Time"
    x_unit = tag("X_Unit_Label") or ("s" if dimension == "Time" else dimension)
    if column.name == X_VALUE:
        source = "X_Unit_Label" if tag("X_Unit_Label") else "X_Dimension"
        stated = Statement(x_unit, table.place(tags.get(source, header), place), source)
        return column._replace(words=[dimension.lower()], stated=[stated])
    labels = table.place(tags.get("Y_Unit_Label", header), place)
    column = column._replace(
        words=heading(column.name)[0],
        stated=channel_units(column.name, tag("Y_Unit_Label"), labels, "Y_Unit_Label"),
    )
    if not (second := unit_size(x_unit, TIMES)) or not holds_number(tag("Delta_X")):
        return column
    step = second * table.number(tags["Delta_X"], place)
    start = second * table.number(tags["X0"], place) if holds_number(tag("X0")) else 0.0
    return column._replace(start=start + passed * step, step=step if step > 0 else None)


def later_segments(layout: Layout, passed: list[Row], columns: list[Column]) -> list[Tags]:
    """The tags of each further segment, among the rows `passed` over. All hold these channels."""
    if layout.format != LVM:
        return []
    first = _by_tag(layout.above)
    segments = []
    tags = dict(first)
    for row in passed:
        tags[tag := str(row.cells[0])] = row
        if tag in (X_VALUE, "Y_Unit_Label", "X_Unit_Label", "X_Dimension"):
            for place in (column.place for column in columns):
                if row.cell(place) != (before := first.get(tag, _BLANK).cell(place)):
                    raise FileError(
                        f"{layout.table.place(row, place)} says {row.cell(place)!r}, but the first "
                        f"segment says {before!r}: read one segment, with rows="
                    )
        if tag == X_VALUE:
            segments.append(dict(tags))
    return segments


def segment_times(
    layout: Layout, segments: list[Tags], channel: Column, lines: Array, time: Array, written: bool
) -> Array:
    """Times through all segments. Unless they are `written`, each segment's tags give them.

    A segment that counts from zero again is placed by its Date and Time.
    """
    edges = [*np.searchsorted(lines, [tags[X_VALUE].number for tags in segments]), len(lines)]
    time = time.copy()
    clock = Clock()
    began = _stamp(clock, _by_tag(layout.above), channel.place)
    for tags, start, end in zip(segments, edges, edges[1:], strict=False):
        if not 0 < start < end:
            continue
        own = _column(layout.table, channel, tags[X_VALUE], tags, 0)
        step = own.step or channel.step or 0.0
        if not written:
            time[start:end] = own.start + step * np.arange(end - start)
        if time[start] <= time[start - 1]:
            delay = _stamp(clock, tags, channel.place) - began
            if time[start] + delay > time[start - 1]:
                time[start:end] += delay
            elif not written:  # nothing says when it began, so it follows on
                time[start:end] += time[start - 1] + step - time[start]
    return time


def _stamp(clock: Clock, tags: Tags, place: int) -> float:
    """When a segment began, in seconds; NaN if it does not say."""
    date, time = (str(tags.get(tag, _BLANK).cell(place)) for tag in ("Date", "Time"))
    text = f"{date} {time.rstrip('.,')}".strip()
    return clock.seconds(text) if text.count(":") == 2 and is_clock(text) else np.nan
