"""Choose a spring and a damper that can be built and used.

A grid of 40 stiffnesses, up to a natural frequency of 30 Hz, and 17 damping ratios from 0.05 to 2
is ranked on the linearised model (`_ranking`). The best within the limits is then run on the full
model, and if that breaks a limit the next best is tried. The answer is a point of the grid, whose
steps are about a fifth in stiffness and a quarter in damping.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from operator import attrgetter
from typing import Literal

import numpy as np

from mechlib._checks import (
    Array,
    as_floats,
    as_kind,
    caution,
    flag,
    one,
    positive,
    require,
    require_known,
)
from mechlib._help import hide_private_fields
from mechlib.errors import NoSolutionError
from mechlib.linkage._dynamics import Suspension
from mechlib.linkage._path import spring_of
from mechlib.linkage._ranking import DAMPING_RATIOS, Option, extent, options
from mechlib.linkage._records import DraftRecord

_LOWEST = 0.2  # Hz
_HIGHEST = 30.0  # Hz
_STIFFNESSES = 40
_FULL_RUNS = 12
_LONG_RECORD = 100.0  # s, from which the ranking is worth a progress bar
_GOALS = {"rms": "rms_pull", "peak": "peak_pull", "rms_vector": "rms_vector"}


@hide_private_fields
@dataclass(frozen=True, eq=False)
class TunedSuspension(Suspension):
    """The `Suspension` that `tune_suspension` chose, and why.

    Parameters
    ----------
    hitch, mass, inertia, stiffness, damping, draft, weight, preload
        As for `Suspension`.

    Attributes
    ----------
    binding : tuple of str
        The limits that keep it from doing better: any of "max_travel", "max_stroke",
        "random_margin", "max_precompression", "equilibrium", "accept" and "the range searched".
        Where the margin binds, "max_travel" is named only if the record itself uses over half
        of it.
    trade : ndarray, shape (n, 3)
        A row for each spring that no other beats in both steadiness and RMS pull, by the
        linearised model and whatever its travel: the range of depth in m, and the RMS of the pull
        and of the resultant's size, each over a rigid hitch's.
    vector_trade : ndarray, shape (n, 3)
        The same by the force vector: the range of depth in m, and the RMS of the pull and of the
        force vector, each over a rigid hitch's.
    """

    binding: tuple[str, ...] = field(default=(), init=False)
    trade: Array = field(default_factory=lambda: np.empty((0, 3)), init=False, repr=False)
    vector_trade: Array = field(default_factory=lambda: np.empty((0, 3)), init=False, repr=False)


def tune_suspension(
    suspension: Suspension,
    record: DraftRecord,
    max_travel: float,
    goal: Literal["rms", "peak", "rms_vector"] = "rms",
    *,
    max_precompression: float = 0.5,
    overload: float = 2.0,
    max_stroke: float | None = None,
    random_margin: bool = True,
    progress: bool = True,
    accept: Callable[[Suspension], bool] | None = None,
) -> TunedSuspension:
    """The stiffness and damping that smooth a record best, within limits.

    The answer may still be worse than no spring: see `Suspension.respond`.

    Parameters
    ----------
    suspension : Suspension
        Gives the hitch, the implement and the mean draft. The preload is set anew, to hold the
        drawn pose.
    record : DraftRecord
        The draft to smooth.
    max_travel : float
        The most that the spring may move either way under the record, in m. It travels farther
        with no draft: see `max_stroke`.
    goal : {"rms", "peak", "rms_vector"}
        What to make least: the RMS or the peak of the pull, or the RMS of the force vector. Only
        the last counts the vertical force that the spring adds.
    max_precompression : float
        The most that the preload may compress the spring, as a share of its strut's length.
    overload : float
        The hitch must have an equilibrium from no draft to this many times the mean.
    max_stroke : float, optional
        The most for the strut's whole stroke, in m: the duties of `Suspension.strut_stroke`, and
        the record. `math.inf` asks only that the spring can carry the lifted implement.
    random_margin : bool
        Take the record as one sample of a random field, and keep the limits on about 199 of 200
        others with its length and spectrum. Turn it off for a draft that is known, such as a sine.
    progress : bool
        Show a progress bar for a long record, in a terminal or a notebook.
    accept : callable, optional
        A test of your own, such as a list of checks. It is given the springs within the limits,
        the best first, until it returns true.

    Returns
    -------
    TunedSuspension

    Raises
    ------
    NoSolutionError
        If no spring keeps the limits.

    Warns
    -----
    MechlibWarning
        If, with no `max_stroke`, the answer cannot carry the lifted implement.

    Examples
    --------
    >>> from mechlib.files import locate, read_hitch
    >>> from mechlib.linkage import fluctuating_draft
    >>> hitch = read_hitch(locate("data/hitch_damped_plough.toml"))
    >>> ride = Suspension(hitch, mass=800, inertia=300, stiffness=2e5, damping=1.2e4, draft=12e3)
    >>> field = fluctuating_draft(12e3)
    >>> tuned = tune_suspension(ride, field, 0.03, "rms_vector", max_stroke=0.1)
    >>> tuned.binding, tuned.strut_stroke().length <= 0.1
    (('max_stroke',), True)
    """
    from mechlib._progress import progress_bar

    suspension = as_kind("suspension", suspension, Suspension)
    record = as_kind("record", record, DraftRecord)
    max_travel = one(positive, "max_travel", max_travel)
    max_precompression = one(positive, "max_precompression", max_precompression)
    overload = one(positive, "overload", overload)
    if max_stroke is not None:
        max_stroke = one(as_floats, "max_stroke", max_stroke)
        require("max_stroke", max_stroke, max_stroke > 0, "positive")
    require_known("goal", goal, _GOALS)
    random_margin = flag("random_margin", random_margin)
    progress = flag("progress", progress)

    held = replace(suspension, preload=None)
    lifted = max_stroke is not None
    at_rest, softest_by = _usable_springs(held, max_precompression, overload, lifted)
    stiffnesses = np.array(list(at_rest))
    rated = progress_bar(
        progress and np.ptp(record.time) >= _LONG_RECORD,
        iterable=options(held, record, stiffnesses),
        total=len(stiffnesses) * len(DAMPING_RATIOS),
        desc="tuning",
        unit=" springs",
        leave=False,
    )
    ranked = sorted(rated, key=attrgetter(_GOALS[goal]))
    limits = _Limits(max_travel, max_stroke or math.inf, random_margin, at_rest)
    tuned, best, limits = _confirmed(held, record, ranked, limits, accept)
    try:
        tuned.strut_stroke(overload)
    except NoSolutionError:
        caution(
            f"the tuned spring of {tuned.stiffness:.0f} N/m cannot carry the lifted implement: set "
            "max_stroke= to rule out such springs"
        )

    binding = limits.binding(best, ranked)
    if best.stiffness == stiffnesses[0]:
        binding.append(softest_by)
    if best.stiffness == stiffnesses[-1] or best.damping_ratio in DAMPING_RATIOS[[0, -1]]:
        binding.append("the range searched")
    vars(tuned).update(
        binding=tuple(dict.fromkeys(binding)),
        trade=_front([(o.depth_range, o.rms_pull, o.rms_resultant) for o in ranked], by=1),
        vector_trade=_front([(o.depth_range, o.rms_pull, o.rms_vector) for o in ranked], by=2),
    )
    return tuned


@dataclass(frozen=True)
class _Limits:
    """How far the spring may move, as judged on the linearised model."""

    max_travel: float
    max_stroke: float
    random_margin: bool
    at_rest: dict[float, Array]  # by stiffness, the travels of the duties at rest

    def travel(self, option: Option) -> Array:
        return option.expected_travel if self.random_margin else option.own_travel

    def stroke(self, option: Option, travel: Array) -> float:
        return float(np.ptp(extent(travel, self.at_rest[option.stiffness])))

    def broken(self, option: Option) -> list[str]:
        """The names of the limits that an option breaks."""
        travel = self.travel(option)
        names = []
        if np.abs(travel).max() > self.max_travel:
            names.append("max_travel")
        if self.stroke(option, travel) > self.max_stroke:
            names.append("max_stroke")
        return names

    def binding(self, best: Option, ranked: list[Option]) -> list[str]:
        """The names of the limits that rule out the options ranked above `best`."""
        better = ranked[: [option is best for option in ranked].index(True)]
        broken = [self.broken(option) for option in better]
        # A limit binds if it is all that stops a better option. Failing that, they bind together.
        names = [name for name in ("max_travel", "max_stroke") if [name] in broken]
        if [] in broken:
            names.append("accept")
        if better and not names:
            names = ["max_travel", "max_stroke"]
        without_margin = replace(self, random_margin=False)
        if any(self.broken(option) and not without_margin.broken(option) for option in better):
            names.append("random_margin")
            if "max_travel" in names and np.abs(best.own_travel).max() < self.max_travel / 2:
                names.remove("max_travel")
        return names


def _confirmed(
    held: Suspension,
    record: DraftRecord,
    ranked: list[Option],
    wanted: _Limits,
    accept: Callable | None,
) -> tuple[TunedSuspension, Option, _Limits]:
    """The best option that keeps the limits on the full model too, and the tighter limits on the
    linearised model that led to it."""
    limits = wanted
    runs = 0
    for best in ranked:
        if limits.broken(best) or runs == _FULL_RUNS:
            continue
        spring = {"stiffness": best.stiffness, "damping": best.damping}
        tuned = TunedSuspension(**held._given(Suspension) | spring)
        if accept and not accept(tuned):
            continue
        runs += 1
        linear = limits.travel(best)
        linear_peak = np.abs(linear).max()
        try:
            response = tuned._respond(record)
        except NoSolutionError:
            limits = replace(limits, max_travel=linear_peak / 1.5)
            continue
        # What the full model adds on this record, it would add on the others.
        growth = response.peak_travel / (np.abs(best.own_travel).max() or 1)
        peak = growth * linear_peak
        stroke = limits.stroke(best, extent(growth * linear, response.travel))
        if peak > wanted.max_travel:
            tighter = linear_peak * min(wanted.max_travel / peak, 0.99)
            limits = replace(limits, max_travel=tighter)
        elif stroke > wanted.max_stroke:
            tighter = limits.stroke(best, linear) * min(wanted.max_stroke / stroke, 0.99)
            limits = replace(limits, max_stroke=tighter)
        else:
            return tuned, best, limits
    kept = f"the travel within {1e3 * wanted.max_travel:g} mm"
    remedy = "raise max_travel="
    if wanted.max_stroke < math.inf:
        kept += f" and the whole stroke within {1e3 * wanted.max_stroke:g} mm"
        remedy += " or max_stroke="
    if accept:
        kept += " and passes accept="
    if wanted.random_margin:
        remedy += ", set random_margin=False"
    raise NoSolutionError(
        f"no spring up to {_HIGHEST:g} Hz keeps {kept}: {remedy}, or make the hitch rigid"
    )


def _usable_springs(
    held: Suspension, share: float, overload: float, lifted: bool
) -> tuple[dict[float, Array], str]:
    """The stiffnesses that can be built and that hold, each with its travels at rest,
    and the limit that rules out softer ones."""
    mass, stiffness, _ = held._linear(0.0, held.draft)
    from_load = stiffness - held.stiffness
    lowest, highest = mass * (2 * math.pi * np.array([_LOWEST, _HIGHEST])) ** 2 - from_load
    strut = held.hitch.linkage.length(*spring_of(held.hitch))
    buildable = held.precompression * held.stiffness / (share * strut) * (1 + 1e-9)
    softest = max(buildable, lowest, 1e-6 * highest)

    usable = {}
    for spring in np.geomspace(softest, highest, _STIFFNESSES):
        trial = replace(held, stiffness=spring)
        with suppress(NoSolutionError):
            if lifted:
                stroke = trial.strut_stroke(overload)
                usable[spring] = np.array([stroke.least, stroke.greatest])
            else:
                drafts = (0, held.draft, overload * held.draft)
                usable[spring] = np.array([trial._settle(draft) for draft in drafts])
    if softest >= highest or not usable:
        raise NoSolutionError(
            f"no spring up to {_HIGHEST:g} Hz can be built and holds the hitch: raise "
            "max_precompression=, or lower overload="
        )
    if min(usable) > softest:
        return usable, "equilibrium"
    return usable, "max_precompression" if softest == buildable else "the range searched"


def _front(rows: list[tuple[float, float, float]], by: int) -> Array:
    """The rows that no other beats in both column 0 and column `by`, in order of the first."""
    table = np.array(sorted(rows))
    return table[table[:, by] <= np.minimum.accumulate(table[:, by])]
