"""Choose the columns of a record: the draft, and what tells its time."""

from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from mechlib._checks import caution
from mechlib._numbers import FORCES, LENGTHS, TIMES, unit_size
from mechlib.errors import FileError, InputError
from mechlib.files._arguments import is_given
from mechlib.files._tables._choose_columns import best, counts, grows, has, picked, ramps
from mechlib.files._tables._clock import is_clock, is_date, shows_date
from mechlib.files._tables._describe_columns import words_of
from mechlib.files._tables._labview import X_VALUE
from mechlib.files._tables._named_draft import ACCELERATION, FORCE, TIME, named_draft, one_of
from mechlib.files._tables._table import HEAD_ROWS, Column, Layout, holds_value

_CHANNEL = "ch|chan|channel|kanal|канал|sensor|cell|gauge|id|name|tag|signal|variable"


class Chosen(NamedTuple):
    """The columns of a record."""

    timer: Column | None  # of times, or of sample numbers
    fraction: Column | None  # of a second, which completes a clock
    channel: Column  # the draft
    dates: Column | None  # beside a clock


def choose_draft(
    layout: Layout, time_column: object, force_column: object, rate: float | None
) -> Chosen:
    timer = picked(layout, time_column, "time_column")
    channel = picked(layout, force_column, "force_column")
    if timer and channel and timer.place == channel.place:
        raise InputError(f"time_column and force_column both pick column {timer}")
    if channel and channel.is_clock:
        raise FileError(
            f"column {channel} of {layout.table.name} holds times: change force_column="
        )
    is_picked = bool(channel and not TIME.rank_of(channel))
    channel = channel or named_draft(layout, _numbers(layout, timer))
    timer = timer or _named_time(layout, channel, rate)
    if not (timer and channel):
        timer, channel = _by_position(layout, timer, channel, rate)
    if timer and not is_given(time_column):
        timer = _time_of_run(layout, timer, channel)
        if timer.step and channel.step not in (None, timer.step):
            timer = None  # it was sampled at other moments
    if rate and timer and _gives_way_to_rate(timer, channel):
        timer = None
    if not is_picked:
        _doubt_ramp(layout, timer, channel)
    _doubt_mixture(layout, timer, channel, is_picked)
    if not (timer and timer.is_clock):
        return Chosen(timer, None, channel, None)
    fraction = None if is_given(time_column) else _fraction_column(layout, timer, channel)
    return Chosen(timer, fraction, channel, _date_column(layout, timer))


def _gives_way_to_rate(timer: Column, channel: Column) -> bool:
    """A clock that shows only minutes does, and so do the times that LabVIEW makes up."""
    if timer.is_clock:
        return str(timer.sample[0]).count(":") == 1
    return timer.name == X_VALUE and channel.step == 1


def _doubt_ramp(layout: Layout, timer: Column | None, channel: Column) -> None:
    """Where the draft stands among words, a time may be the only plain number."""
    is_marked = channel.unit and FORCE.is_named(channel.words)
    is_bare = timer and not (channel.name or layout.texts)
    if not (is_marked or is_bare) and ramps(layout.table, channel.sample):
        doubt = (
            f"column {channel} of {layout.table.name} would be the draft, but rises evenly like "
            "a time. Part the draft from any words in its cells, and pick it with force_column=, "
            "or set header_row= if these are not the names"
        )
        if layout.texts and not FORCE.rank_of(channel):
            raise FileError(doubt)
        caution(doubt)


def _doubt_mixture(layout: Layout, timer: Column | None, channel: Column, is_picked: bool) -> None:
    """Labels that take turns may say which of several channels each row belongs to."""
    for column in layout.every:
        cells = column.sample[:60]
        kinds = len(set(cells))
        if column in (timer, channel) or column.unit or not 1 < kinds <= len(cells) / 2:
            continue
        turns = sum(before != after for before, after in pairwise(cells))
        labels = [words_of(str(cell)) for cell in set(cells) if len(str(cell)) > 1]  # F is false
        is_sure = any(map(FORCE.is_named, labels)) and 4 * turns > len(cells)
        is_left = column.place == channel.place - 1
        is_id = is_left and (has(column.words, _CHANNEL) or not column.name)
        if is_sure or (cells[kinds:] == cells[:-kinds] and (is_id or column in layout.texts)):
            doubt = (
                f"in {layout.table.name} the labels of column {column} take turns, so column "
                f"{channel} may mix several channels. Keep the rows of one"
            )
            if is_sure and not (is_picked or FORCE.is_named(channel.words)):
                raise FileError(f"{doubt}. If it holds only one, set force_column=")
            caution(f"{doubt}, or hand its arrays to DraftRecord")


def _date_column(layout: Layout, timer: Column) -> Column | None:
    """The nearest column of dates, for a clock that shows none."""
    if shows_date(timer.sample[0]):
        return None
    dated = filter(_is_dates, layout.every)
    return min(dated, key=lambda column: abs(column.place - timer.place), default=None)


def _fraction_column(layout: Layout, clock: Column, channel: Column | None) -> Column | None:
    """A column of ms or µs that stays under a second, and so completes a clock."""
    if str(clock.sample[0]).count(":") < 2:
        return None
    numbers = _numbers(layout, channel)
    found = best(TIME, numbers) or [c for c in numbers if unit_size(c.name, TIMES)]
    if len(found) != 1 or (size := unit_size(found[0].unit or found[0].name, TIMES) or 1) >= 1:
        return None
    rows = layout.body[:HEAD_ROWS]
    cells = [row.cell(found[0].place) for row in rows if is_clock(str(row.cell(clock.place)))]
    with suppress(InputError):
        if all(0 <= size * layout.table.parse(cell) < 1 for cell in cells):
            return found[0]
    return None


def _is_dates(column: Column) -> bool:
    """A footer may put a few other cells under them."""
    dates = [is_date(str(cell)) for cell in column.sample[:50]]
    return 2 * sum(dates) > len(dates) and dates[0]


def _numbers(layout: Layout, *taken: Column | None) -> list[Column]:
    """The columns of numbers that are still free."""
    places = [column.place for column in taken if column]
    return [c for c in layout.columns if c.place not in places and not c.is_clock]


def _own_time(layout: Layout, timer: Column, channel: Column | None) -> Column:
    """Runs side by side each have a column like `timer`, first or last. This is the channel's."""

    def kind(column: Column) -> tuple[bool, int]:
        return column.is_clock, TIME.rank(_unnumbered(column), column.unit)

    valued = [column for column in layout.every if any(map(holds_value, column.sample))]
    times = [c for c in valued if c is not channel and kind(c) == kind(timer)]
    if not (times and any(kind(timer))) or any(b.place == a.place + 1 for a, b in pairwise(times)):
        return timer
    first, last = valued[0], valued[-1]
    passed = sum(column.place < (channel or first).place for column in times)
    if first.place < times[0].place and (FORCE.rank_of(first) or last is times[-1]):
        return times[min(passed, len(times) - 1)]
    return times[max(passed - 1, 0)]


def _unnumbered(column: Column) -> list[str]:
    return [word for word in column.words if not word.isdigit()]


def _time_of_run(layout: Layout, timer: Column, channel: Column) -> Column:
    """A nearer column displaces `timer` only if it is named alike, or `timer` is another run's."""
    own = _own_time(layout, timer, channel)
    is_namesake = _unnumbered(own) == _unnumbered(timer)
    if is_namesake and len(own.words) == len(timer.words):
        return own
    kind = channel.unit or _unnumbered(channel)
    runs = [c for c in layout.every if FORCE.rank_of(c) > 1 or kind == (c.unit or _unnumbered(c))]
    if any(_own_time(layout, timer, run) is timer for run in runs):
        return own
    if is_namesake and own.sample != timer.sample:
        caution(
            f"column {timer} of {layout.table.name} is read as the time, but the draft's own may "
            f"be {own}. To be sure, set time_column="
        )
    return timer


def _named_time(layout: Layout, channel: Column | None, rate: float | None) -> Column | None:
    """A column named and marked as a time beats a clock, and a clock beats a mere name."""
    numbers = _numbers(layout, channel)
    clocks = [column for column in layout.columns if column.is_clock]
    plain = [c for c in numbers if not has(c.words, ACCELERATION)]
    # An accelerometer may have times of its own, so "acc" is the last resort.
    is_timed = rate or clocks or any(TIME.is_named(c.words) for c in best(TIME, plain))
    found = best(TIME, plain if is_timed else numbers)
    if len(found) > 1:
        own = (_own_time(layout, column, channel) for column in found)
        found = list({column.place: column for column in own}.values())
    if channel and channel.step:  # a waveform knows its times, so a mere unit is not enough
        found = [column for column in found if TIME.is_named(column.words)]
    if clocks:
        clock = max(clocks, key=lambda clock: (not _is_dates(clock), len(set(clock.sample)) > 1))
        is_marked = len(found) == 1 and unit_size(found[0].unit, TIMES)
        if not is_marked or _fraction_column(layout, clock, channel):
            return clock
    return one_of(layout, found, "time", "time_column") if found else None


def _may_be_time(layout: Layout, column: Column, rate: float | None) -> bool:
    """Given a rate, there need be no such column, so it must look the part."""
    if unit_size(column.unit, FORCES | LENGTHS):
        return False
    return ramps(layout.table, column.sample) if rate else grows(layout.table, column.sample)


def _by_position(
    layout: Layout, timer: Column | None, channel: Column | None, rate: float | None
) -> tuple[Column | None, Column]:
    """Where the names do not tell, the time comes first and the draft next."""
    numbers = _numbers(layout, timer, channel)
    last = layout.columns[-1].place
    counters = [c for c in numbers if counts(c) and (c.name or c.place != last)]
    numbered = {column.place for column in counters}
    rest = [c for c in numbers if c.place not in numbered and not FORCE.is_other(c.words, c.unit)]
    is_timed = bool(timer) or any(column.step for column in layout.columns)
    spare = len(rest) if channel else len(rest) - 1
    guessed = False
    if not is_timed and spare > 0 and _may_be_time(layout, rest[0], rate):
        timer = rest.pop(0)
        guessed = True
    if not channel:
        rest = [column for column in rest if column.name != X_VALUE]
        is_named = any(column.name for column in layout.columns)
        channel = one_of(layout, rest if is_named else rest[:1], "draft", "force_column")
        guessed = True
    if not channel.step:
        timer = timer or next(iter(counters), None)
    plain = not layout.header and len(layout.columns) == 2 and timer
    if guessed and not (plain or layout.questions) and len(layout.columns) > 1:
        as_time = f" and {timer} as the time" if timer else ""
        caution(
            f"the names in {layout.table.name} do not say which column is which, so {channel} is "
            f"read as the draft{as_time}. To be sure, set time_column= and force_column="
        )
    return timer, channel
