"""Choose a spring and a damper that can be built and used."""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from mechlib._checks import Array, positive, single, unknown
from mechlib.errors import NoSolutionError
from mechlib.linkage._dynamics import Suspension
from mechlib.linkage._path import spring_of
from mechlib.linkage._records import DraftRecord

_LOWEST, _HIGHEST = 0.2, 30.0  # Hz
_STIFFNESSES = 40
_DAMPING_RATIOS = np.geomspace(0.05, 2, 17)
_FULL_RUNS = 12
_LONGEST_STEP = 0.005
_RISK = 0.005  # that another record of this length and spectrum passes the expected travel


@dataclass(frozen=True, eq=False)
class TunedSuspension(Suspension):
    """`binding` names the limits that keep it from doing better.

    `trade` has a row for each spring that no other beats in both steadiness and smoothing, by the
    linearised model and whatever its travel: the range of depth (m), and the RMS of the pull and
    of the resultant, each over a rigid hitch's.
    """

    binding: tuple[str, ...] = field(default=(), init=False)
    trade: Array = field(default_factory=lambda: np.empty((0, 3)), init=False, repr=False)


class _Option(NamedTuple):
    score: float
    travel: float  # the most to expect
    own_travel: float  # on this record
    stiffness: float
    damping: float
    ratio: float
    trade: tuple[float, float, float]


def tune_suspension(
    suspension: Suspension,
    record: DraftRecord,
    max_travel: float,
    goal: str = "rms",
    *,
    max_precompression: float = 0.5,
    overload: float = 2.0,
) -> TunedSuspension:
    """The stiffness and damping with the least "rms" or "peak" pull, within three limits.

    - The preload, which holds the drawn pose, compresses the spring by at most the share
      `max_precompression` of its strut's length.
    - The hitch has an equilibrium from no draft to `overload` times the mean.
    - The travel keeps within `max_travel`, on this record and on about 199 of 200 others with its
      length and spectrum.

    A grid up to 30 Hz, with damping ratios from 0.05 to 2, is ranked on the linearised model, and
    the answer is confirmed on the full one. It may still be worse than no spring: see `respond`.
    """
    limits = {
        "max_travel": max_travel,
        "max_precompression": max_precompression,
        "overload": overload,
    }
    max_travel, share, overload = (single(name, positive(name, v)) for name, v in limits.items())
    if goal not in ("rms", "peak"):
        raise unknown("goal", goal, ("rms", "peak"))
    held = replace(suspension, preload=None)
    stiffnesses, softest_by = _stiffnesses(held, share, overload)
    options = sorted(_options(held, record, stiffnesses, goal))
    allowed = max_travel
    for _ in range(_FULL_RUNS):
        if not (best := next((option for option in options if option.travel <= allowed), None)):
            break
        tuned = TunedSuspension(
            held.hitch,
            held.mass,
            held.inertia,
            best.stiffness,
            best.damping,
            held.draft,
            held.weight,
        )
        try:
            # What the full model adds on this record, it would add on the others.
            travel = best.travel * tuned._respond(record).peak_travel / (best.own_travel or 1)
        except NoSolutionError:
            travel = 1.5 * max_travel
        if travel <= max_travel:
            binds = {
                "max_travel": best is not options[0],
                softest_by: best.stiffness == stiffnesses[0],
                "the range searched": best.stiffness == stiffnesses[-1]
                or best.ratio in _DAMPING_RATIOS[[0, -1]],
            }
            trade = np.array(sorted(option.trade for option in options))
            front = trade[:, 1] <= np.minimum.accumulate(trade[:, 1])
            vars(tuned).update(
                binding=tuple(name for name in binds if binds[name]), trade=trade[front]
            )
            return tuned
        allowed = best.travel * min(max_travel / travel, 0.99)
    raise NoSolutionError(
        f"no spring up to {_HIGHEST:g} Hz keeps the travel within "
        f"{1e3 * max_travel:g} mm: raise max_travel=, or make the hitch rigid"
    )


def _stiffnesses(held: Suspension, share: float, overload: float) -> tuple[Array, str]:
    """Those that can be built and that hold, and the limit that rules out softer ones."""
    mass, stiffness, _ = held._linear(0.0, held.draft)
    lowest, highest = mass * (2 * math.pi * np.array([_LOWEST, _HIGHEST])) ** 2 - (
        stiffness - held.stiffness
    )
    strut = held.hitch.linkage.length(*spring_of(held.hitch))
    buildable = held.precompression * held.stiffness / (share * strut) * (1 + 1e-9)
    softest = max(buildable, lowest, 1e-6 * highest)

    def holds(stiffness: float) -> bool:
        try:
            for draft in (0, held.draft, overload * held.draft):
                replace(held, stiffness=stiffness)._settle(draft)
        except NoSolutionError:
            return False
        return True

    grid = np.geomspace(softest, highest, _STIFFNESSES if softest < highest else 0)
    if not (usable := list(filter(holds, grid))):
        raise NoSolutionError(
            f"no spring up to {_HIGHEST:g} Hz can be built and holds the hitch: raise "
            "max_precompression=, or lower overload="
        )
    by = "max_precompression" if softest == buildable else "the range searched"
    return np.array(usable), by if usable[0] == grid[0] else "equilibrium"


def _options(held: Suspension, record: DraftRecord, stiffnesses: Array, goal: str) -> list[_Option]:
    from scipy.integrate import cumulative_trapezoid
    from scipy.signal import lfilter

    mass, stiffness, rates = held._linear(0.0, held.draft)
    span = np.ptp(record.time)
    edges, step = np.linspace(
        record.time[0], record.time[-1], max(int(span / _LONGEST_STEP), 4000), retstep=True
    )
    # Means over each step keep the impulse of a spike that sampling would miss.
    knots = np.union1d(edges, record.time)
    impulse = cumulative_trapezoid(
        np.interp(knots, record.time, record.force) - record.force[0], knots, initial=0
    )
    ripple = np.diff(np.interp(edges, knots, impulse)) / step
    # The parts of the inertial force that lie along the pull, and along the mean resultant.
    along = np.array([held.draft, -(held.weight or 0)]) / (
        math.hypot(held.draft, held.weight or 0) or 1
    )
    inertial, rigid = held.mass * np.array([rates[0], rates[:2] @ along]), ripple.std() or 1
    bilinear = np.array([[1, -2, 1], [1, 0, -1], [1, 2, 1]]) * np.array(
        [[4 / step**2], [2 / step], [1]]
    )
    options = []
    for spring in stiffnesses:
        total = spring + stiffness - held.stiffness
        for ratio in _DAMPING_RATIOS:
            damping = 2 * ratio * math.sqrt(mass * total)
            system = np.array([mass, damping, total]) @ bilinear
            travel, acceleration = (
                lfilter(rates[3] * bilinear[row], system, ripple) for row in (2, 0)
            )
            travel += rates[3] * (record.force[0] - held.draft) / total
            pull, resultant = (
                ripple - inertial[0] * acceleration,
                along[0] * ripple - inertial[1] * acceleration,
            )
            # Rice's formula: how far out a random motion goes, from how often it crosses its mean.
            mean, spread, own = travel.mean(), travel.std(), float(np.abs(travel).max())
            crossings = 1 + int(np.diff(travel > mean).sum())
            expected = abs(mean) + spread * math.sqrt(2 * math.log(crossings / _RISK))
            rms = pull.std()
            score = rms if goal == "rms" else np.abs(record.force[0] + pull).max()
            trade = (
                abs(rates[4]) * np.ptp(travel),
                rms / rigid,
                resultant.std() / (abs(along[0]) * rigid or 1),
            )
            options.append(_Option(score, max(own, expected), own, spring, damping, ratio, trade))
    return options
