"""A hitch's seven duties, and its state in each. A spring of None stands for a rigid hitch."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mechlib._checks import Array, Numbers
from mechlib.errors import NoSolutionError
from mechlib.linkage import DraftRecord, Hitch, LiftRange, Linkage, Response, Suspension

MOVING = ("field", "strike")
AT_REST = ("overload", "lifting", "headland", "snag", "road")


class Outcome(NamedTuple):
    """The hitch in one duty. If the spring runs out of reach, it is locked, and its travel NaN."""

    state: LiftRange | Response
    travel_mm: Array
    counted: LiftRange | Response  # as much of the state as the cylinder is judged by

    @property
    def is_held(self) -> bool:
        return not np.isnan(self.travel_mm).any()


def stroke_mm(outcomes: dict[str, Outcome]) -> float:
    return float(np.ptp(np.concatenate([outcome.travel_mm for outcome in outcomes.values()])))


@dataclass(frozen=True, eq=False)
class Duties:
    """What is asked of a hitch, in SI. Without a `record` the field is a `swing` over a `band`."""

    hitch: Hitch
    draft: float  # the mean
    weight: float
    overload: float
    transport_factor: float
    stone: DraftRecord
    record: DraftRecord | None
    band: tuple[float, float]
    swing: float

    @cached_property
    def drawn(self) -> float:
        """The cylinder's length in the working pose."""
        return self.hitch.linkage.length(*self.hitch.cylinder)

    @cached_property
    def top(self) -> float:
        """The cylinder's length at the top of the lift."""
        lifted = self.hitch.lift_range(self.draft, self.weight)
        return lifted.poses.length(*self.hitch.cylinder)[lifted.lift.argmax()]

    @cached_property
    def lifts_by_pulling(self) -> bool:
        return self.hitch.lift_range(0, 1.0, self.drawn).cylinder_force > 0

    @property
    def is_in_soil(self) -> bool:
        return self.hitch.draft_point is not None and bool(self.heights(self.hitch.linkage) <= 0)

    @property
    def has_draft(self) -> bool:
        """A sprayer or a mower has none, not even in a strike."""
        return bool(self.stone.force.any() or (self.record and self.record.force.any()))

    def outcomes(self, spring: Suspension | None, duties: Iterable[str]) -> dict[str, Outcome]:
        found = {}
        for duty in duties:
            try:
                state = counted = self._state(duty, spring)
                if duty == "lifting" and isinstance(state, LiftRange):
                    counted = self._under_draft(spring, state)
                found[duty] = Outcome(state, 1e3 * np.ravel(state.travel), counted)
            except NoSolutionError:
                locked = self._state(duty, None)
                found[duty] = Outcome(locked, np.array([np.nan]), locked)
        return found

    def _state(self, duty: str, spring: Suspension | None) -> LiftRange | Response:
        match duty:
            case "field" if self.record:
                return self._riding(spring, self.record)
            case "field" if spring:
                return spring.band_extremes(self.band, self.swing)
            case "field":
                extremes = [self.draft - self.swing, self.draft + self.swing]
                return self.steady(None, extremes, self.drawn)
            case "strike":
                return self._riding(spring, self.stone)
            case "overload":
                return self.steady(spring, self.overload * self.draft, self.drawn)
            case "lifting":
                return self.steady(spring, self.draft)
            case "headland":
                return self.steady(spring, 0)
            case "snag":
                return self.steady(spring, [[self.draft], [0.0]], snagged=True)
        bouncing = replace(self, weight=self.transport_factor * self.weight)  # on the road
        return bouncing.steady(spring, 0, self.top)

    def steady(
        self,
        spring: Suspension | None,
        draft: ArrayLike,
        length: ArrayLike | None = None,
        snagged: bool = False,
    ) -> LiftRange:
        """At rest, with the spring where it settles. With no `length`, over the whole stroke."""
        if spring is None:
            return self.hitch.lift_range(draft, self.weight, length, snagged=snagged)
        same_spring = replace(spring, weight=self.weight, preload=spring.preload)
        return same_spring.lift_range(draft, length, snagged=snagged)

    def _riding(self, spring: Suspension | None, record: DraftRecord) -> LiftRange | Response:
        """A rigid hitch feels just the record's extremes."""
        if spring is None:
            return self.steady(None, [record.force.min(), record.force.max()], self.drawn)
        return spring.respond(record)

    def heights(self, poses: Linkage) -> Numbers:
        """Of the draft point above the soil."""
        return poses.points[self.hitch._draft_point][..., 1] - (self.hitch.ground_level or 0)

    def _under_draft(self, spring: Suspension | None, lifting: LiftRange) -> LiftRange:
        """The lift until the draft point is as far above the soil as it worked below.

        By then the soil has let go of the tool. A draft that is not in the soil may never end.
        """
        upward = np.argsort(lifting.lift)
        lengths = lifting.poses.length(*self.hitch.cylinder)[upward]
        beyond = self.heights(lifting.poses)[upward] + self.heights(self.hitch.linkage)
        first = np.argmax(beyond > 0)
        if not self.is_in_soil or first == 0:
            return lifting
        last = np.interp(0, beyond[first - 1 : first + 1], lengths[first - 1 : first + 1])
        return self.steady(spring, self.draft, np.append(lengths[:first], last))
