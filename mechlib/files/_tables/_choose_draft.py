"""Choose the columns of a record: the draft, and what tells its time."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from mechlib._checks import caution
from mechlib._numbers import FORCES, GRAMS, LENGTHS, LETTERS, MASSES, TIMES, unit_size
from mechlib.errors import FileError, InputError
from mechlib.files._arguments import is_given
from mechlib.files._tables._choose_columns import Quantity, best, counts, grows, has, picked, ramps
from mechlib.files._tables._clock import is_clock, is_date, shows_date
from mechlib.files._tables._describe_columns import words_of
from mechlib.files._tables._labview import X_VALUE
from mechlib.files._tables._table import HEAD_ROWS, Column, Layout, holds_value, listed

_ELSE = (
    "speed|velocity|geschw.*|скорост.|швидкість|depth|tiefe|weg|distance|temp|temperature|rpm|"
    "engine|slip|torque|moment|pressure|axle|wheel|setpoint|target|"
    "std|stdev|stddev|sd|deviation|variance|error|uncertainty|tare|offset|threshold"
)
TIME = Quantity(
    "time",
    TIMES,
    sure="time|timestamp|datetime|zeit.*|temps|tiempo|tempo|czas|время|час",
    likely="t|elapsed|stamp|clock|seconds",
    other=f"{_ELSE}|v|km|m|dt|delta|step|interval",
)
_ACCELERATION = "acc|accel.*"
_FORCE_WORD = "force|draft|draught|pull|kraft|fuerza|forza|сила|усилие|зусилля"


class _Force(Quantity):
    def is_other(self, words: Sequence[str], unit: str | None) -> bool:
        """An accelerometer's channel is no force, but "acc." may stand in a force's name."""
        if has(words, self.other):
            return True
        if unit in ("g", "G"):
            is_direction = has(words, "horizontal.*|longitudinal") and not _says_force(words)
            return is_direction or has(words, f"{_ACCELERATION}|vibration")
        is_force = has(words, _FORCE_WORD) or unit_size(unit, self.units)
        return has(words, _ACCELERATION) and not is_force


FORCE = _Force(
    "force",
    FORCES | LETTERS,
    sure="draft|draught|drawbar|pull|traction|zug.*|тяг.*|horizontal.*|longitudinal|fx|fh",
    likely="force|load|f|kraft|last|fuerza|forza|сила|усилие|зусилля",
    other=f"{_ELSE}|vert.*|lateral|side|seiten.*|normal|lift|y|z|fy|fz|fv|верти.*|боков.*",
    lesser="min|max|minimum|maximum|peak|limit|zero",
)
# A name in kg or lb that cannot well be that of a ballast, a hopper or a tractor.
_PLAIN_FORCE = re.compile(
    rf"(?!.*ballast).*({_FORCE_WORD}).*|weight|"
    r"((load|cell|last|drawbar|traction|horizontal|longitudinal|zug|тяга|f[xh]?|\d+)( |$))+"
)
_CHANNEL = "ch|chan|channel|kanal|канал|sensor|cell|gauge|id|name|tag|signal|variable"


def _says_force(words: Sequence[str]) -> bool:
    """As a mere place or direction does not."""
    return has(words, f"{_FORCE_WORD}|load")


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
    channel = channel or _named_draft(layout, _numbers(layout, timer))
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


def _one(layout: Layout, found: Sequence[Column], what: str, argument: str) -> Column:
    """Of several, one stands in until the user has picked: one that lacks a unit, if any does."""
    if len(found) == 1:
        return found[0]
    question = (
        f"in {layout.table.name} the {what} could be {'any' if found else 'none'} of the columns "
        f"{listed(sorted(found or layout.columns))}: pick one with {argument}=, or set "
        "header_row= if these are not the names"
    )
    if not found:
        raise FileError(question)
    layout.questions[argument] = question
    return min(found, key=lambda column: bool(column.unit))


def _named_draft(layout: Layout, numbers: list[Column]) -> Column | None:
    """The column whose name or unit says most clearly that it is the draft."""
    found = _likeliest_forces(layout, numbers)
    rank = FORCE.rank_of(found[0]) if found else 0
    found += [c for c in best(FORCE, _short_runs(layout)) if FORCE.rank_of(c) == rank]
    spoilt = [c for c in layout.texts if c.unit or re.match(r"\W*\d", str(c.sample[:1]))]
    texts = [c for c in best(FORCE, spoilt) if FORCE.rank_of(c) > max(rank, 1)]
    if texts and not found and texts[0].sample:
        return texts[0]  # reading it says what is wrong with it
    if not found:
        return None
    channel = _one(layout, found, "draft", "force_column")
    if texts:
        caution(
            f"column {texts[0]} of {layout.table.name} holds few numbers or none, so {channel} is "
            "read as the draft. To be sure, set force_column="
        )
    is_doubtful = _is_mass(channel) and len(found) == 1
    return _instead_of_mass(layout, channel, numbers) if is_doubtful else channel


def _short_runs(layout: Layout) -> list[Column]:
    """A short run has times of its own, or adjoins the long ones. A table at the side does not."""
    short = layout.short_runs
    timed = [len(column.sample) for column in short if column.is_clock or TIME.rank_of(column)]
    places = {column.place for column in (*layout.columns, *short)}
    first = layout.columns[0].place
    return [c for c in short if len(c.sample) in timed or places >= set(range(first, c.place))]


def _likeliest_forces(layout: Layout, numbers: list[Column]) -> list[Column]:
    """Grams lose a tie, and never outrank a column that is surely a force."""
    found = best(FORCE, numbers)
    if not (grams := next(filter(_is_grams, found), None)):
        return found
    heavier = [c for c in numbers if unit_size(c.unit, FORCE.units) and not _is_grams(c)]
    if _says_force(grams.words):  # then a mass must say so too
        heavier = [c for c in heavier if not _is_mass(c) or _is_plain_force(c)]
    forces = [column for column in found if not _is_grams(column)]
    forces = forces or best(FORCE, [c for c in heavier if not has(c.words, FORCE.lesser)])
    if len(forces) == 1 and FORCE.is_named(grams.words):
        caution(
            f"column {grams} of {layout.table.name} may be the draft in grams, but {forces[0]} is "
            "read. To be sure, set force_column="
        )
    return forces or found


def _is_plain_force(column: Column) -> bool:
    return bool(_PLAIN_FORCE.fullmatch(" ".join(column.words)))


def _is_mass(column: Column) -> bool:
    return str(column.unit).lower().rstrip(".") in MASSES


def _is_grams(column: Column) -> bool:
    return str(column.unit).lower().rstrip(".") in GRAMS


def _instead_of_mass(layout: Layout, mass: Column, numbers: list[Column]) -> Column:
    """Load cells often read in kg or lb, but so does a ballast. A true force is likelier."""
    forces = best(FORCE, [c for c in numbers if not _is_mass(c) and FORCE.rank_of(c) > 1])
    forces = [column for column in forces if not has(column.words, FORCE.lesser)]
    is_steady = len(set(mass.sample)) == 1
    is_vague = not _is_plain_force(mass)
    others = [c for c in numbers if c is not mass and not FORCE.is_other(c.words, c.unit)]
    free = [c for c in others if not (TIME.rank_of(c) or counts(c))]
    rivals = forces or [c for c in free if not c.unit or (_is_grams(c) and FORCE.rank_of(c))]
    if not forces and is_steady + is_vague + bool(rivals) < 2:
        return mass
    gives_way = len(forces) == 1 and (is_steady or (is_vague and FORCE.is_named(forces[0].words)))
    channel = forces[0] if gives_way else mass
    caution(
        f"column {mass} of {layout.table.name} may be a mass. Of {listed([mass, *rivals])}, "
        f"column {channel.place + 1} is read as the draft. To be sure, set force_column="
    )
    return channel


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
    plain = [c for c in numbers if not has(c.words, _ACCELERATION)]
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
    return _one(layout, found, "time", "time_column") if found else None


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
        channel = _one(layout, rest if is_named else rest[:1], "draft", "force_column")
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
