"""Look over a record's samples: keep a window, and doubt codes, repeats and gaps."""

from typing import Any, NamedTuple

import numpy as np

from mechlib._checks import Array, caution, finite, one
from mechlib.errors import FileError, InputError
from mechlib.files._arguments import is_pair
from mechlib.files._tables._clock import spread
from mechlib.files._tables._table import Table

_PAUSE = 10  # usual steps
# What loggers write where they have no reading; instruments on the SCPI bus write 9.9e37.
_CODES = [999, 999.9, 6999, 7999, 9999, 9999.9, 99999, 999999, 32767, 32768, 65535]


class Samples(NamedTuple):
    table: Table
    time: Array
    force: Array
    lines: Array  # the row of each
    left_out: tuple[str, ...] = ()

    def only(self, kept: Array, others: str) -> "Samples":
        """`others` says what the rest are."""
        if kept.all():
            return self
        left_out = (*self.left_out, f"{np.count_nonzero(~kept)} of the samples, {others}")
        return Samples(self.table, self.time[kept], self.force[kept], self.lines[kept], left_out)

    def in_window(self, window: Any) -> "Samples":
        if not is_pair(window):
            raise InputError(f"window must be (start, end) in seconds, got {window!r:.60}")
        start, end = (
            limit if edge is None else one(finite, "window", edge)
            for edge, limit in zip(window, (-np.inf, np.inf), strict=True)
        )
        time = self.time
        inside = (time >= start) & (time <= end)
        if inside.sum() < 2:
            raise InputError(
                f"from {start:g} to {end:g} s there are fewer than 2 samples: the record runs from "
                f"{time.min():g} to {time.max():g} s. Change window="
            )
        return self.only(inside, "outside the window")

    def with_readings(self, skip: bool) -> "Samples":
        """A logger's code is told from a reading by lying far outside all the others."""
        force = self.force
        size = np.abs(force)
        missing = ~(size < 1e30)
        coded = np.isin(size, _CODES)
        if coded.any() and (others := force[~coded & ~missing]).size:
            margin = max(np.ptp(others), abs(others.mean()) / 2)
            missing |= coded & ((force < others.min() - margin) | (force > others.max() + margin))
        if not missing.any():
            return self
        place = self.table.line(self.lines[missing.argmax()])
        if not skip:
            caution(
                f"{place}: {force[missing][0]:g} looks like a logger's code for no reading, but is "
                "read as a force. To leave such samples out, set skip_missing=True"
            )
            return self
        if (~missing).sum() < 2:
            raise FileError(f"{self.table.name} has fewer than 2 samples with a reading")
        caution(
            f"{missing.sum()} of {len(force)} samples have no reading and are left out, the first "
            f"in {place}"
        )
        return self.only(~missing, "without a reading")

    def in_order(self) -> "Samples":
        """Without rows that were written twice, and with rounded times spread."""
        steps = np.diff(self.time)
        if steps.min() > 0:
            return self
        tied = (steps == 0) & (np.diff(self.force) != 0)
        if (steps < 0).any() or (np.count_nonzero(steps) < 2 and tied.any()) or not steps.any():
            wrong = steps < 0 if (steps < 0).any() else steps == 0
            raise FileError(
                f"{self._place(wrong)}: the time does not increase. If another run begins there, "
                "pick one with rows=; if that column is not the time, set time_column= or rate="
            )
        if not tied.any():
            return self.only(np.r_[True, steps > 0], "written twice")
        time = spread(self.time)
        caution(
            f"{self._place(tied)}: times repeat, as if rounded, so the samples are spread "
            f"evenly, {np.median(np.diff(time)):.4g} s apart. Save more digits to avoid this"
        )
        return self._replace(time=time)

    def doubt_gaps(self) -> None:
        steps = np.diff(self.time)
        paused = steps > _PAUSE * np.median(steps)
        if paused.any():
            first = paused.argmax()
            more = f", and {paused.sum() - 1} more" if paused.sum() > 1 else ""
            caution(
                f"{self._place(paused)}: the record has a gap of {steps[first]:.3g} s from "
                f"{self.time[first]:g} s{more}. A straight line bridges a gap, which distorts the "
                "mean and the RMS; choose an unbroken stretch with window="
            )

    def _place(self, steps: Array) -> str:
        """The row that ends the first of the marked steps."""
        return self.table.line(int(self.lines[steps.argmax() + 1]))
