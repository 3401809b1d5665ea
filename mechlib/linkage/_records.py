"""Draft against time."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mechlib._checks import (
    Array,
    as_floats,
    check_fields,
    finite,
    generator,
    non_negative,
    one,
    positive,
    require,
)
from mechlib._reading import Reading
from mechlib.errors import InputError

MAX_SAMPLES = 4_000_000


@dataclass(frozen=True, eq=False)
class DraftRecord:
    """Draft at increasing times, and straight lines between them.

    Parameters
    ----------
    time : array_like, shape (n,)
        In s. The steps may be uneven.
    force : array_like, shape (n,)
        The draft, rearward, in N.
    channel : str
        The name of the column that it was read from.
    reading : Reading, optional
        What `read_draft` took from its file.

    Examples
    --------
    >>> DraftRecord([0, 1, 3], [10e3, 14e3, 10e3]).mean
    12000.0
    """

    time: Array
    force: Array
    channel: str = ""
    reading: Reading | None = None

    def __post_init__(self) -> None:
        check_fields(self, finite, "time", "force")
        if np.ndim(self.time) != 1 or np.shape(self.force) != self.time.shape or len(self.time) < 2:
            raise InputError(
                "time and force must be lists of equal length, at least 2, got shapes "
                f"{np.shape(self.time)} and {np.shape(self.force)}"
            )
        require("time", self.time, np.r_[True, np.diff(self.time) > 0], "increasing")

    @property
    def mean(self) -> float:
        """The draft's mean over time, in N."""
        return float(np.trapezoid(self.force, self.time) / np.ptp(self.time))

    def spectrum(self) -> tuple[Array, Array]:
        """How the draft's variance is spread over frequency.

        It is the periodogram of the whole record, resampled at its median step.

        Returns
        -------
        frequency : ndarray, shape (m,)
            In Hz, from one cycle a record to half the rate of sampling.
        variance : ndarray, shape (m,)
            At each frequency, in N². Their sum is the variance of the samples.
        """
        duration = np.ptp(self.time)
        count = int(np.clip(round(duration / np.median(np.diff(self.time))), 2, MAX_SAMPLES))
        times = np.linspace(self.time[0], self.time[-1], count, endpoint=False)
        change = np.interp(times, self.time, self.force) - self.force[0]
        variance = 2 * np.abs(np.fft.rfft(change)[1:] / count) ** 2
        if count % 2 == 0:  # the highest frequency has no negative twin
            variance[-1] /= 2
        return np.arange(1, len(variance) + 1) / duration, variance


def checked_band(band: tuple[float, float]) -> tuple[float, float]:
    edges = as_floats("band", band)
    if edges.shape != (2,) or not 0 < edges[0] <= edges[1] < np.inf:
        raise InputError(
            f"band= must be two frequencies in Hz, above zero and the lower first, got {band!r:.80}"
        )
    return float(edges[0]), float(edges[1])


def stone_strike(
    draft: float, peak: float, contact_time: float = 0.03, duration: float = 1.5
) -> DraftRecord:
    """A steady draft, plus a half sine that begins at 0.1 s.

    Parameters
    ----------
    draft : float
        The steady draft, in N.
    peak : float
        The height of the half sine, in N.
    contact_time : float
        Its length, in s.
    duration : float
        The record's length, in s.

    Returns
    -------
    DraftRecord
    """
    draft = one(finite, "draft", draft)
    peak = one(finite, "peak", peak)
    contact_time = one(positive, "contact_time", contact_time)
    duration = one(positive, "duration", duration)
    if 0.1 + contact_time >= duration:
        raise InputError(f"duration must exceed 0.1 s plus contact_time, got {duration:g} s")
    share = np.linspace(0, 1, 41)
    pulse = peak * np.sin(np.pi * share)
    return DraftRecord(np.r_[0, 0.1 + contact_time * share, duration], draft + np.r_[0, pulse, 0])


def fluctuating_draft(
    mean: float,
    variation: float = 0.2,
    band: tuple[float, float] = (0.5, 12.0),
    duration: float = 6.0,
    seed: int = 0,
) -> DraftRecord:
    """One sample of a random draft that is spread evenly over a band.

    It is a sum of equal sines with random phases, each with whole cycles in the duration.
    `Suspension.band_response` gives the RMS response to the same field without a sample.

    Parameters
    ----------
    mean : float
        The mean draft, in N.
    variation : float
        The draft's standard deviation over its mean.
    band : (float, float)
        The lowest and highest frequency, in Hz. The default is assumed, not measured.
    duration : float
        In s.
    seed : int
        Chooses the phases.

    Returns
    -------
    DraftRecord

    Examples
    --------
    >>> field = fluctuating_draft(12e3, variation=0.1, band=(0.1, 3), duration=30)
    >>> round(field.mean), round(field.force[:-1].std())
    (12000, 1200)
    """
    mean = one(finite, "mean", mean)
    variation = one(non_negative, "variation", variation)
    low, high = checked_band(band)
    duration = one(positive, "duration", duration)
    random = generator(seed)
    count = round(12 * high * duration)
    require(
        "the number of samples, 12 x band x duration,",
        count,
        count <= MAX_SAMPLES,
        f"at most {MAX_SAMPLES:,}",
    )
    frequency = np.arange(count // 2 + 1) / duration
    inside = (frequency >= low) & (frequency <= high)
    if not inside.any():
        raise InputError(f"band {band} Hz holds no whole number of cycles in {duration:g} s")
    phases = random.random(len(frequency))
    wave = np.fft.irfft(np.where(inside, np.exp(2j * np.pi * phases), 0), count)
    # The wave is periodic: start it at its mean, so that the record does not open with a jolt.
    wave = np.roll(wave, -np.abs(wave).argmin()) / wave.std()
    force = mean * (1 + variation * np.r_[wave, wave[0]])
    return DraftRecord(np.linspace(0, duration, count + 1), force)
