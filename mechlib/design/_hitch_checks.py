"""A hitch's checks in each duty, what to change if one fails, and remarks on a floating lift."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from mechlib._checks import Array
from mechlib.design._hitch_duties import MOVING, Duties, Outcome, stroke_mm
from mechlib.linkage import LiftRange, Response, Suspension
from mechlib.linkage._path import spring_of
from mechlib.linkage._records import MAX_SAMPLES
from mechlib.verdict import Check

_STIFFER = "raise stiffness_N_m"
_CALMER = "raise stiffness_N_m or damping_N_s_m"
_LEAST_ANNULUS = 1 / 3  # of the piston's area, beside a rod of 0.82 bores
_STEPS_A_FLOAT = 50


@dataclass(frozen=True, eq=False)
class Rules:
    """The duties of one hitch, and the limits that any spring in it must keep."""

    duties: Duties
    road_relief_MPa: float
    lift_can_pull: bool
    min_lifted_height_mm: float
    max_float_ms: float
    max_travel_mm: float
    max_stroke_mm: float
    max_precompression: float

    def checks(self, spring: Suspension | None, outcomes: dict[str, Outcome]) -> Iterator[Check]:
        """In those duties that have an outcome."""
        for duty, outcome in outcomes.items():
            state = outcome.counted
            checks = [*self._pull_check(duty, state), *self._relief_check(duty, state)]
            yield from _unless_unheld(checks, spring, outcome)
        if (headland := outcomes.get("headland")) and isinstance(headland.state, LiftRange):
            yield from _unless_unheld([self._height_check(headland.state)], spring, headland)
        if spring:
            yield from self._strut_checks(spring, outcomes)

    def _pull_check(self, duty: str, state: LiftRange | Response) -> Iterator[Check]:
        heavier = "raise weight_N" if self.duties.record else "raise weight_N or lower draft_N"
        heavier += ", or set lift_can_pull if yours can"
        heavier += "; check draft_angle_deg, for the soil may pull down as well"
        if self.duties.lifts_by_pulling:
            heavier = "set lift_can_pull, for this cylinder lifts by pulling"
        if not self.lift_can_pull and duty != "strike":  # in a blow the lift may float
            push = np.round(-self._lasting(duty, state)) / 1e3
            yield Check("pulled cylinder", duty, push, "kN push", at_least=0, change=heavier)

    def _relief_check(self, duty: str, state: LiftRange | Response) -> Iterator[Check]:
        hitch = self.duties.hitch
        pressure = hitch.pressure(state.cylinder_force) / 1e6  # negative on the rod's side
        if not (self.lift_can_pull or self.duties.lifts_by_pulling):
            pressure = np.maximum(pressure, 0)  # under a pull this lift floats
        relief = hitch.relief_pressure / 1e6
        larger = "raise the hitch file's bore"
        peaks_on_rods_side = np.max(pressure) < -np.min(pressure)
        if peaks_on_rods_side == self.duties.lifts_by_pulling:  # the weight adds to the peak
            larger += ", or lower weight_N"
        if duty == "road":
            relief = self.road_relief_MPa or relief
            larger += "; check transport_factor and road_relief_MPa"
        if duty != "snag":  # there the valve is meant to open
            yield Check("relief valve", duty, abs(pressure), "MPa", at_most=relief, change=larger)

    def _height_check(self, headland: LiftRange) -> Check:
        """At the top of the lift, where the weight has made the spring sag."""
        height = 1e3 * self.duties.heights(headland.poses)[headland.lift.argmax()]
        lifts_by_extending = self.duties.top > self.duties.drawn
        higher = "raise the longest" if lifts_by_extending else "lower the shortest"
        higher += " length of the cylinder's stroke in the hitch file"
        least = self.min_lifted_height_mm
        return Check("lifted height", "headland", height, "mm", at_least=least, change=higher)

    def _strut_checks(self, spring: Suspension, outcomes: dict[str, Outcome]) -> Iterator[Check]:
        for duty in MOVING:
            if outcome := outcomes.get(duty):
                calmer = _CALMER if outcome.is_held else _to_hold(spring, [duty])
                travel = abs(outcome.travel_mm)
                yield Check("travel", duty, travel, "mm", at_most=self.max_travel_mm, change=calmer)
        unheld = [duty for duty, outcome in outcomes.items() if not outcome.is_held]
        within = ", ".join(unheld) or "all"
        longest = self.max_stroke_mm or np.inf
        shorter = _to_hold(spring, unheld) if unheld else _STIFFER
        yield Check("stroke", within, stroke_mm(outcomes), "mm", at_most=longest, change=shorter)
        squeezed = 1e3 * spring.precompression
        room = 1e3 * self.max_precompression * spring.hitch.linkage.length(*spring_of(spring.hitch))
        yield Check("precompression", "mean draft", squeezed, "mm", at_most=room, change=_STIFFER)

    def _lasting(self, duty: str, state: LiftRange | Response) -> Array:
        """The cylinder's tension, but for poses below the working one, and brief pulls."""
        duties = self.duties
        tension = state.cylinder_force
        if duty == "lifting" and isinstance(state, LiftRange):
            lengths = state.poses.length(*duties.hitch.cylinder)
            raised = (lengths - duties.drawn) * (duties.top - duties.drawn)
            return tension[raised >= min(raised.max(), 0)]
        record = duties.record
        if not (record and duty == "field" and tension.max() > 0):
            return tension
        if isinstance(state, Response):
            return _held_for(self.max_float_ms / 1e3, state.time, tension)
        # A rigid hitch was solved for the extremes alone.
        tension = np.interp(record.force, [record.force.min(), record.force.max()], tension)
        return _held_for(self.max_float_ms / 1e3, record.time, tension)

    def rests_on_missing_rod(self, outcomes: dict[str, Outcome]) -> bool:
        """Whether the hitch states no rod, and a thick one would change what is found."""
        hitch = self.duties.hitch
        if hitch.rod_diameter:
            return False
        judged = [outcome.counted for duty, outcome in outcomes.items() if duty != "snag"]
        pull = max(np.max(state.cylinder_force) for state in judged)
        on_whole_bore = -hitch.pressure(pull)
        could_open_valve = on_whole_bore > _LEAST_ANNULUS * hitch.relief_pressure
        return bool(self.duties.lifts_by_pulling or (self.lift_can_pull and could_open_valve))

    def remarks(self, outcomes: dict[str, Outcome]) -> Iterator[str]:
        """On a pull so brief that a lift which only pushes just floats."""
        for duty in ("strike", "field"):
            state = outcomes[duty].state
            pull = np.max(state.cylinder_force)
            is_brief = duty == "strike" or np.max(self._lasting(duty, state)) <= 0
            if pull > 0.5 and is_brief and outcomes[duty].is_held and not self.lift_can_pull:
                yield (
                    f"Remark: in the {duty} the cylinder is pulled, by up to {pull:.0f} N. A lift "
                    "that only pushes lets the implement float up for that moment, as it is built "
                    "to. The model holds the cylinder, so its loads there are those of a lift that "
                    "can pull."
                )


def _held_for(seconds: float, time: Array, tension: Array) -> Array:
    """At even steps of time, the tension that is reached for these seconds out of twice as many.

    That is a running median, which a dip of noise does not interrupt.
    """
    from scipy.ndimage import median_filter

    seconds = min(seconds, np.ptp(time))
    step = max(seconds / _STEPS_A_FLOAT, np.ptp(time) / MAX_SAMPLES)
    if seconds < step:
        return tension
    even = np.interp(np.arange(time[0], time[-1], step), time, tension)
    reach = min(round(seconds / step), len(even) - 1)  # so that a short record can fail too
    # Nothing is known of a pull before the record, or after it.
    return median_filter(even, 2 * reach + 1, mode="constant", cval=tension.min())


def _unless_unheld(checks: list[Check], spring: Suspension | None, outcome: Outcome) -> list[Check]:
    """In a duty that the spring cannot hold, a check has no answer."""
    if spring is None or outcome.is_held:
        return checks
    return [replace(check, value=np.nan, change=_to_hold(spring, [check.duty])) for check in checks]


def _to_hold(spring: Suspension, unheld: list[str]) -> str:
    """What to change if the spring runs out of reach in these duties."""
    if not set(unheld) <= set(MOVING):
        return _STIFFER
    if "field" in unheld and spring.damping == 0:
        return "raise damping_N_s_m above 0"
    return _CALMER
