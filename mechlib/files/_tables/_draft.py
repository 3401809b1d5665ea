"""A measured draft record."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mechlib._checks import Array, caution, flag, one, positive
from mechlib._numbers import TIMES, known_unit, tidy
from mechlib.errors import FileError, InputError
from mechlib.files._arguments import DecimalMark, Given, checked_where, given_unit, is_given
from mechlib.files._tables._check_samples import Samples
from mechlib.files._tables._choose_columns import best, counts
from mechlib.files._tables._choose_draft import Chosen, choose_draft
from mechlib.files._tables._clock import unwrap, with_fraction
from mechlib.files._tables._find_units import Unit, settle_unit, statements
from mechlib.files._tables._labview import LVM, X_VALUE, later_segments, segment_times
from mechlib.files._tables._named_draft import FORCE, TIME
from mechlib.files._tables._open import open_layout
from mechlib.files._tables._read_values import Values, read_values
from mechlib.files._tables._report import report
from mechlib.files._tables._table import Column, Layout
from mechlib.linkage import DraftRecord

_MOST_FORCE = 2e6  # N, several times what the largest tractor can pull
_NUMBER = r"[\s:=]+(\d[\d.,']*(?: \d{3}[\d.,]*)*(?:E[-+]?\d+)?)[ \t]?"
_RATE = re.compile(rf"(?i)\W*sampl\w*\s?(?:rate|frequency)(?:\s?[(\[]Hz[)\]])?{_NUMBER}(kHz|Hz|$)")
_STEP = re.compile(rf"(?i)dt{_NUMBER}(m?s)")


class _Times(NamedTuple):
    seconds: Array
    unit: Unit  # of the column that gave them, if one did
    rate: float | None = None  # Hz, if they were counted
    rate_from: str | None = None


def read_draft(
    path: str | Path,
    time_unit: str | None = None,
    force_unit: str | None = None,
    *,
    time_column: str | int | None = None,
    force_column: str | int | None = None,
    rate: float | None = None,
    window: tuple[float | None, float | None] | None = None,
    reverse_sign: bool = False,
    skip_missing: bool = False,
    sheet: str | int | None = None,
    header_row: int | None = None,
    rows: tuple[int | None, int | None] | str | None = None,
    override_unit: bool = False,
    decimal: DecimalMark = None,
) -> DraftRecord:
    """Read a measured draft against time. docs/files.md has the rules.

    Parameters
    ----------
    path : str or Path
        A text table, an xlsx workbook, or a .lvm, TOA5 or TDMS file. Its content tells which.
    time_unit, force_unit : str, optional
        Such as "ms" and "kN", for a file that states none. One that it states must agree.
    time_column, force_column : str or int, optional
        A column's name, or its number from 1. By default the names and units decide.
    rate : float, optional
        Samples a second (Hz), for a file without times.
    window : (float or None, float or None), optional
        The start and the end to keep (s). Clock times count from the first sample.
    reverse_sign : bool
        For a sensor that reads a pull as negative.
    skip_missing : bool
        Leave out samples without a reading, with a warning that counts them.
    sheet : str or int, optional
        A workbook's sheet or a TDMS file's group, by its name or its number from 1.
        Where a number could be either, "name:3" or "place:3" says which.
    header_row : int, optional
        The row of names, from 1 as an editor shows it; 0 if there is none.
    rows : (int or None, int or None) or str, optional
        The first and the last row of data, from 1, both included; as text, "5, 120".
    override_unit : bool
        Use the units given here, whatever the file states.
    decimal : {",", "."}, optional
        A table's decimal mark, where numbers such as 4,140 leave it open.

    Returns
    -------
    DraftRecord
        Time (s) and draft (N). Its `reading` says what was read, and what was left out.

    Raises
    ------
    FileError
        If the file is damaged or in doubt. The message names the argument that helps.

    Examples
    --------
    >>> from mechlib.files import locate
    >>> record = read_draft(locate("data/draft.csv"), window=(1, 3))
    >>> float(record.time[0]), float(record.time[-1])
    (1.0, 3.0)
    >>> [(column.quantity, column.unit) for column in record.reading.columns]
    [('time', 's'), ('force', 'kN')]
    """
    where = checked_where(sheet, header_row, rows, decimal)
    rate = one(positive, "rate", rate) if is_given(rate) else None
    reverse_sign = flag("reverse_sign", reverse_sign)
    skip_missing = flag("skip_missing", skip_missing)
    given_time = given_unit("time_unit", time_unit, TIME.units, override_unit)
    given_force = given_unit("force_unit", force_unit, FORCE.units, override_unit)
    if override_unit and not (given_time.size or given_force.size):
        raise InputError("override_unit=True needs the right unit too: set force_unit=")

    with open_layout(path, where, (TIME, FORCE), 1 if rate else 2, record=True) as layout:
        chosen = choose_draft(layout, time_column, force_column, rate)
        timer, fraction, channel, dates = chosen
        columns = [column for column in (timer, fraction, channel) if column]
        values = read_values(layout, columns, skip_missing, dates)
        times = _times(layout, chosen, values, given_time, rate)
        stated = statements(layout, channel, FORCE, values.passed)
        unit = settle_unit(layout, channel, FORCE, stated, given_force, values.passed)

    samples = Samples(layout.table, times.seconds, values.numbers[:, -1], values.lines)
    if window is not None:
        samples = samples.in_window(window)
    samples = samples.with_readings(skip_missing).in_order()
    samples.doubt_gaps()

    used = [("sample number" if times.rate else "time", timer, times.unit)] if timer else []
    if dates:
        used.append(("date", dates, Unit(86_400, "days", "its cells")))
    if fraction:
        used.append(("fraction of a second", fraction, _fraction_unit(fraction)))
    reading = report(layout, [*used, ("force", channel, unit)], values, samples.left_out)
    reading = replace(reading, rate=times.rate, rate_from=times.rate_from)
    force = samples.force * (-unit.size if reverse_sign else unit.size)
    record = DraftRecord(samples.time, force, channel.name or f"column {channel}", reading)
    _doubt_force(samples, channel, record, reverse_sign)
    return record


def _fraction_unit(fraction: Column) -> Unit:
    name = fraction.unit or fraction.name
    source = fraction.stated[0].source if fraction.unit else "its heading"
    return Unit(known_unit(name, TIMES, f"column {fraction}"), name, source)


def _times(
    layout: Layout, chosen: Chosen, values: Values, given: Given, rate: float | None
) -> _Times:
    timer, _, channel, _ = chosen
    # Whole numbers with no name above them may be either a count or a time.
    counter = timer if timer and counts(timer) and (timer.name or not given.unit) else None
    written = None if counter else _written_times(layout, chosen, values, given, rate)
    times = written or _counted_times(layout, counter, channel, values, rate)
    is_own = not rate and (not timer or timer.name == X_VALUE)
    segments = later_segments(layout, values.passed, [channel])
    if is_own and segments:
        seconds = segment_times(layout, segments, channel, values.lines, times.seconds, bool(timer))
        times = times._replace(seconds=seconds)
    if is_own and channel.step == 1 and times.seconds[1] - times.seconds[0] == 1:
        caution(
            f"the samples in {layout.table.name} are 1 s apart, which is also what LabVIEW writes "
            "when it is not told the step. To be sure, set rate="
        )
    return times


def _counted_times(
    layout: Layout, timer: Column | None, channel: Column, values: Values, rate: float | None
) -> _Times:
    """From the samples' numbers or their order, and a rate."""
    source = "what you gave"
    start = 0.0
    if rate:
        if channel.step and channel.step != 1 and abs(rate * channel.step - 1) > 0.02:
            caution(
                f"{layout.table.name} states {1 / channel.step:g} Hz, but rate={rate:g} is used"
            )
    elif channel.step:
        rate = 1 / channel.step
        start = channel.start
        source = "Delta_X" if layout.format == LVM else "its property wf_increment"
    else:
        rate, source = _stated_rate(layout, timer)
    numbers = values.numbers[:, 0]
    index = numbers - numbers[0] if timer else np.arange(len(numbers))
    unit = Unit(1 / rate, "samples", "its numbers" if timer else "their order")
    return _Times(start + index / rate, unit, rate, source)


def _stated_rate(layout: Layout, counter: Column | None) -> tuple[float, str]:
    """The rate or the step that a preamble gives, and its row."""
    table = layout.table
    for pattern in (_RATE, _STEP):
        for row in layout.above:
            if not (found := pattern.match(tidy("\t".join(row.filled)))):
                continue
            try:
                # A spreadsheet's own number is written with a point, whatever its text cells use.
                is_text = all(isinstance(cell, str) for cell in row.cells)
                number = table.parse(found[1] if is_text else float(found[1]))
            except ValueError as error:
                raise FileError(f"{table.place(row)}: {error}. Or set rate=") from None
            if number and pattern is _RATE:
                return number * (1e3 if found[2].lower() == "khz" else 1), f"row {row.number}"
            if number:
                return 1 / (number * TIMES[found[2].lower()]), f"row {row.number}"
    fault = f"column {counter} counts samples" if counter else "no column is the time"
    if unread := [column for column in best(TIME, layout.texts) if column.sample]:
        fault = f"{unread[0].sample[0]!r:.40} in column {unread[0]} is no time that can be read"
    layout.questions["rate"] = (
        f"in {table.name}, {fault}: set rate= to the samples a second, or name a column of times "
        "with time_column= and time_unit="
    )
    return 1.0, ""


def _written_times(
    layout: Layout, chosen: Chosen, values: Values, given: Given, rate: float | None
) -> _Times | None:
    """From a column of times, which a rate that is given must match. None if it gives way."""
    timer, fraction, _, _ = chosen
    if not timer:
        return None
    if timer.is_clock:
        time = unwrap(values.numbers[:, 0], str(timer.sample[0]))
        if fraction:
            time = with_fraction(time, values.numbers[:, 1] * _fraction_unit(fraction).size)
            if not all(TIME.is_named([word]) or word in TIMES for word in fraction.words):
                caution(
                    f"column {fraction} of {layout.table.name} is taken for the fraction of a "
                    f"second in column {timer}. To be sure, set time_column="
                )
        unit = Unit(1.0, "clock time", "its cells")
    else:
        stated = statements(layout, timer, TIME, values.passed)
        if rate and not (given.unit or any(statement.sure for statement in stated)):
            return None
        unit = settle_unit(layout, timer, TIME, stated, given, values.passed)
        time = values.numbers[:, 0] * unit.size
    if rate and np.diff(time).min() < 0:
        caution(f"column {timer} of {layout.table.name} runs backwards, so rate={rate:g} is used")
        return None
    if rate:
        duration = np.ptp(time)
        if abs(duration - (len(time) - 1) / rate) > 0.02 * duration + np.diff(time).max():
            raise FileError(
                f"{layout.table.name} has {len(time)} samples in {duration:g} s, against "
                f"rate={rate:g}. If column {timer} is not the time, set time_column="
            )
    return _Times(time, unit)


def _doubt_force(samples: Samples, channel: Column, record: DraftRecord, is_reversed: bool) -> None:
    table = samples.table
    force = record.force
    if abs(force[peak := np.abs(force).argmax()]) > _MOST_FORCE:
        caution(
            f"{table.line(samples.lines[peak])}: a draft of {force[peak] / 1e3:.3g} kN is beyond "
            f"any tractor. Check that line, and the unit of column {channel}"
        )
    if (mean := record.mean) < 0:
        caution(
            f"the mean draft in {table.name} is negative, {mean:.0f} N, which would push "
            f"the tractor. If the sensor's sign is reversed, set reverse_sign={not is_reversed}"
        )
