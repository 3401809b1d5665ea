"""Time as loggers write it: by the clock and the calendar, and rounded."""

import contextlib
import datetime
import re

import numpy as np

from mechlib._checks import Array

_MONTH = r"[^\W\d_]{3,10}\.?"
_DATE = rf"\d+[-./]\w+[-./]\d+|(?:\d\d?\.? {_MONTH}|{_MONTH} \d\d?),? (?:\d\d){{1,2}}|\d+[ -]days?"
_CLOCK = re.compile(
    rf"(?:(?:[a-z]+day,? |[a-z]{{3}},? )??(?P<date>{_DATE})[T _,]+)?"  # perhaps after the weekday
    r"(?:(?P<hours>\d{1,3}):)?(?P<minutes>\d\d?):"
    r"(?P<seconds>[0-6]\d(?:[.,:]\d+)?) ?(?P<half>[AP]M)? ?"
    r"(?:Z|UTC|(?P<zone>[+-]\d\d):?(?P<part>\d\d)?)?",
    re.IGNORECASE,
)
_DAY = re.compile(rf"({_DATE})(?: 00:00:00)?")  # a spreadsheet's date is at midnight
_DATED = re.compile(rf"(?<!\S)({_DATE}) +(?=\d+:\d)")
_DATE_ORDERS = [
    f"{first} {second} {third}"
    for year in ("%Y", "%y")
    for month in ("%m", "%b", "%B")
    for first, second, third in [(year, month, "%d"), ("%d", month, year), (month, "%d", year)]
]


def is_clock(text: str) -> bool:
    return ":" in text and bool(_CLOCK.fullmatch(text.strip()))


def is_date(text: str) -> bool:
    found = _DAY.fullmatch(text)
    return found is not None and bool(_readings(found[1]))


def shows_date(clock: object) -> bool:
    """Whether more than the hours stands before a clock's first colon."""
    return len(str(clock).split(":")[0].strip()) > 3


def join_dates(text: str) -> str:
    """Between spaces, a date and the time after it are one cell."""
    if ":" not in text:
        return text
    return _DATED.sub(lambda found: re.sub(r"[ ,.]* ", "-", found[1]) + "T", text)


def _readings(date: str) -> dict[str, int]:
    """The day's number by each order of day, month and year that fits."""
    if found := re.fullmatch(r"(\d+)[ -]days?", date):
        return {"days": int(found[1])}
    text = " ".join(re.findall(r"\w+", date))
    days = {}
    for order in _DATE_ORDERS:
        with contextlib.suppress(ValueError):
            days[order] = datetime.datetime.strptime(text, order).toordinal()
    return days


def _days_between(before: str, after: str) -> int:
    """01/04 to 02/04 is a day or a month; a record's dates lie close, so the least holds."""
    first, second = _readings(before), _readings(after)
    return min(
        (second[order] - first[order] for order in first if order in second), key=abs, default=1
    )


class Clock:
    """Reads one column's dates and times, as seconds from its first date's midnight."""

    def __init__(self) -> None:
        self._days: dict[str, int] = {}

    def _day(self, date: str) -> int:
        if date not in self._days:
            last = next(reversed(self._days), None)
            self._days[date] = self._days[last] + _days_between(last, date) if last else 0
        return self._days[date]

    def midnight(self, cell: object) -> float:
        """Of a date. A blank continues the last one."""
        if not (text := str(cell).strip()) and self._days:
            return 86_400 * next(reversed(self._days.values()))
        if not (found := _DAY.fullmatch(text)):
            raise ValueError(f"{text!r:.60} is not a date")
        return 86_400 * self._day(found[1])

    def seconds(self, cell: object) -> float:
        if not (found := _CLOCK.fullmatch(text := str(cell).strip())):
            raise ValueError(f"{text!r:.60} is not a time of day")
        date, hours, minutes, seconds, half, zone, part = found.groups()
        if hours is None and len(seconds) == 2:
            raise ValueError(
                f"{text!r} may be hours and minutes, or minutes and seconds: save the times in "
                "full, or set rate= to the samples a second"
            )
        hour = int(hours or 0)
        if half:
            hour = hour % 12 + (12 if half.upper() == "PM" else 0)
        if date:
            hour += 24 * self._day(date)
        minute = 60 * hour + int(minutes)
        if zone:
            minute -= 60 * int(zone) + int(zone[0] + (part or "0"))
        return 60 * minute + float(seconds.replace(",", ".").replace(":", "."))


def unwrap(seconds: Array, example: str) -> Array:
    """Seconds from the first clock time, on through midnight, or through the hour if the clock
    shows none."""
    found = _CLOCK.fullmatch(example.strip())
    period = 86_400 if found and found["hours"] else 3_600
    steps = np.diff(seconds, prepend=seconds[0])
    wraps = (steps < -period / 2) & (steps > -period)
    return np.round(seconds - seconds[0] + period * wraps.cumsum(), 7)


def with_fraction(clock: Array, fraction: Array) -> Array:
    """A clock's seconds, joined with a column that may hold their fractions (s)."""
    if fraction.max() >= 1 or (np.ptp(clock) <= 1 and np.diff(fraction).min() >= 0):
        return fraction  # it is the whole time that has passed
    return clock if (clock % 1).any() else np.round(clock + fraction - fraction[0], 7)


def spread(time: Array) -> Array:
    """Distinct times for samples whose times were rounded until some repeat."""
    index = np.arange(len(time))
    steps = np.diff(time)
    resolution = np.median(steps[steps > 0])
    starts = np.flatnonzero(np.r_[True, steps > 0])
    if len(starts) < 0.9 * len(time):
        # Loggers run at round rates: take the roundest that would have given these times.
        rate = np.polyfit(time[starts[1:]] - time[0], starts[1:], 1)[0]
        for rounded in (float(f"{rate:.{digits}g}") for digits in range(1, 8)):
            if np.ptp(time - index / rounded) <= resolution * (1 + 1e-6):
                return time[0] + index / rounded
    sizes = np.diff(starts, append=len(time))
    step = np.minimum(np.diff(time[starts], append=np.inf), resolution) / sizes
    step[[0, -1]] = np.minimum(step[[0, -1]], np.median(step))  # both ends may be cut short
    origin = time[starts].copy()
    origin[0] = min(time[starts[1]], time[0] + resolution) - sizes[0] * step[0]
    return np.repeat(origin, sizes) + (index - np.repeat(starts, sizes)) * np.repeat(step, sizes)
