"""NI's binary TDMS, through npTDMS. A group is a sheet, a channel a column and a sample a row."""

import io
from typing import Any

import numpy as np

from mechlib._checks import Array, caution
from mechlib._numbers import TIMES, unit_size
from mechlib.errors import FileError
from mechlib.files._arguments import Where
from mechlib.files._tables._describe_columns import channel_units, heading
from mechlib.files._tables._table import HEAD_ROWS, Column, Layout, Row, Statement, Table


def tdms_groups(data: bytes, name: str) -> dict[str, Any]:
    from nptdms import TdmsFile

    try:
        file = TdmsFile.read(io.BytesIO(data))
    except Exception as error:  # npTDMS has no error class of its own
        raise FileError(f"{name} is not a readable TDMS file: {error}") from None
    if file.file_status.incomplete_final_segment:
        caution(f"{name} is cut short, so the end of its last segment is lost")
    if not file.groups():
        raise FileError(f"{name} is a TDMS file without channels")
    return {group.name: group for group in file.groups()}


def tdms_layout(group: Any, name: str, where: Where) -> Layout:
    if where.header_row is not None:
        raise FileError(f"{name} is a TDMS file, and names its channels: leave header_row= unset")
    arrays = []
    columns: list[Column] = []
    texts: list[Column] = []
    for place, channel in enumerate(group.channels()):
        values = _numbers(channel, name)[where.begin - 1 : where.last]
        arrays.append(values)
        column = _column(channel, place, values, name, where.begin - 1)
        (columns if column.sample else texts).append(column)
    if not columns:
        raise FileError(f"the group {group.name!r} of {name} has no numbers; see sheet= and rows=")
    rows = [
        Row(where.begin + i, [float(array[i]) if i < len(array) else "" for array in arrays])
        for i in range(min(10, max(map(len, arrays))))
    ]
    table = Table(name, rows, sheet=group.name, arrays=arrays)
    return Layout(table, [], None, None, columns, texts, rows, "TDMS")


def _numbers(channel: Any, name: str) -> Array:
    """Scaled values, with time stamps as seconds from the first. Empty for a channel of text."""
    try:
        values = np.asarray(channel[:])
    except Exception as error:
        raise FileError(f"{name}: cannot read the channel {channel.name!r}: {error}") from None
    if values.dtype.kind == "M" and values.size:
        return (values - values[0]) / np.timedelta64(1, "s")
    return values.astype(float, copy=False) if values.dtype.kind in "iuf" else np.empty(0)


def _column(channel: Any, place: int, values: Array, name: str, passed: int) -> Column:
    """`passed` counts the samples above the user's first row."""
    properties = channel.properties
    where = f"{name}, channel {channel.name!r}"
    sample = values[np.isfinite(values)][:HEAD_ROWS].tolist()
    if channel.dtype.kind == "M":
        return Column(place, channel.name, ["time"], [Statement("s", where, "its stamps")], sample)
    label = str(properties.get("unit_string") or properties.get("NI_UnitDescription") or "")
    stated = channel_units(channel.name, label.strip(), where, "its property unit_string")
    column = Column(place, channel.name, heading(channel.name)[0], stated, sample)
    second = unit_size(properties.get("wf_xunit_string") or "s", TIMES)
    step = properties.get("wf_increment")
    start = properties.get("wf_start_offset", 0.0)
    if second and isinstance(step, int | float) and isinstance(start, int | float) and step > 0:
        return column._replace(start=second * (start + passed * step), step=second * step)
    return column
