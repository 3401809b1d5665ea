"""A tractor's hitch, through all its duties to a verdict and the loads on its pins."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import degrees, radians
from typing import Any

import numpy as np

from mechlib._checks import Array, as_kind, caution, require, require_like
from mechlib._constants import GRAVITY
from mechlib._help import hide_private_fields
from mechlib.design._arguments import reads_arguments
from mechlib.design._hitch_advice import advised
from mechlib.design._hitch_checks import Rules
from mechlib.design._hitch_duties import AT_REST, MOVING, Duties, Outcome, stroke_mm
from mechlib.design._ranges import HITCH, SIZES
from mechlib.design._result import Checked, Sizes
from mechlib.design._slips import doubt_unusual
from mechlib.display import _in_terms_of, table
from mechlib.errors import InputError
from mechlib.linkage import DraftRecord, Hitch, LiftRange, Response, Suspension, stone_strike
from mechlib.verdict import failed


@hide_private_fields
@dataclass(frozen=True, eq=False, repr=False)
class CheckedHitch(Checked):
    """What `check_hitch` finds. It prints as the table of checks, and the remarks.

    Its duties are "field", "strike", "overload", "lifting", "headland", "snag" and "road".

    Attributes
    ----------
    checks : tuple of Check
        In each duty, with the value, the limit and what to change.
    remarks : tuple of str
        Where the model no longer holds, though the hitch is sound.
    suspension : Suspension or None
        The hitch on its spring, at the mean draft; None if it has no spring.
    is_in_soil : bool
        Whether the draft, if there is any, acts at a point in the soil. If not, trust no result.
    inputs : dict
        Every keyword argument as it was read, with its default filled in.
    not_judged : tuple of str
        What no check covers.
    """

    remarks: tuple[str, ...]
    suspension: Suspension | None
    is_in_soil: bool
    _rules: Rules
    _outcomes: dict[str, Outcome]
    _at_rest: dict[float, dict[str, Outcome]] = field(default_factory=dict)  # by stiffness
    _PART = "hitch"
    not_judged = (
        "the strength of its pins, links and spring, and the buckling of its rods",
        "the tractor's balance, tyres and traction",
        "side forces, friction and the springiness of the oil",
    )

    def __repr__(self) -> str:
        return "\n\n".join([super().__repr__(), *self.remarks])

    def _own_sections(self) -> Iterator[str]:
        loads = self.pin_loads_N
        rows = [[pin, *(duty[pin] / 1e3 for duty in loads.values())] for pin in loads["largest"]]
        yield "## Pin loads, in kN"
        yield table(["pin", *loads], rows).markdown
        if np.isnan(self.stroke_mm):
            yield "The largest are unknown. In a duty that the spring cannot hold, it is locked."

    @property
    def hitch(self) -> Hitch:
        """As it was judged, with the draft's angle."""
        return self._rules.duties.hitch

    @property
    def states(self) -> dict[str, LiftRange | Response]:
        """The hitch in each duty. In one that the spring cannot hold, that is locked."""
        return {duty: outcome.state for duty, outcome in self._outcomes.items()}

    @property
    def travels_mm(self) -> dict[str, Array]:
        """The spring's extensions in each duty; NaN in one that it cannot hold."""
        return {duty: outcome.travel_mm for duty, outcome in self._outcomes.items()}

    @property
    def stroke_mm(self) -> float:
        """What the spring's strut needs for all the duties; NaN if it cannot hold one."""
        return stroke_mm(self._outcomes)

    @cached_property
    def pin_loads_N(self) -> dict[str, dict[str, float]]:
        """Each pin's largest load in each duty, and under "largest" in any: `[duty][pin]`.

        The largest are NaN if the spring cannot hold a duty, for it would rest on an end stop.
        """
        loads = {
            duty: {pin: load for pin, (load, _) in state.worst_pin_loads.items()}
            for duty, state in self.states.items()
        }
        largest = {pin: max(pins[pin] for pins in loads.values()) for pin in loads["field"]}
        is_known = np.isfinite(self.stroke_mm)
        return loads | {"largest": largest if is_known else dict.fromkeys(largest, np.nan)}

    def failed_with(self, stiffness_N_m: float, damping_N_s_m: float, field: bool = True) -> str:
        """Try another spring, for a search. It stops at the first duties that fail, and is quick.

        Parameters
        ----------
        stiffness_N_m, damping_N_s_m : float
            The other spring's, and its damper's.
        field : bool
            Try the field too, which is slow for a long record.

        Returns
        -------
        str
            Checks that fail, between commas; empty if it passes them all.
        """
        if self.suspension is None:
            raise InputError("this hitch has no spring, so no other can be tried")
        spring = replace(self.suspension, stiffness=stiffness_N_m, damping=damping_N_s_m)
        duties = self._rules.duties
        with warnings.catch_warnings(action="ignore"):  # this spring is only tried
            if spring.stiffness not in self._at_rest:  # the damper plays no part at rest
                self._at_rest[spring.stiffness] = duties.outcomes(spring, AT_REST)
            outcomes = self._at_rest[spring.stiffness]
            for duty in ("strike", "field") if field else ("strike",):
                if fails := failed(self._rules.checks(spring, outcomes)):
                    return fails
                outcomes = duties.outcomes(spring, [duty]) | outcomes
            return failed(self._rules.checks(spring, outcomes))


def _sizes(hitch: Hitch) -> Sizes:
    require_like("hitch", hitch, Hitch)
    sizes: Sizes = {
        "the name": (str(hitch.name), ""),
        "where it is mounted": ("front" if hitch._lies_ahead else "rear", ""),
        "the lower link's length": (1e3 * hitch.linkage.length(*hitch.lower_link), "mm"),
        "the top link's length": (1e3 * hitch.linkage.length(*hitch.top_link), "mm"),
        "the cylinder's stroke": (1e3 * np.ptp(hitch.stroke), "mm"),
        "the bore": (1e3 * np.max(hitch.bore), "mm"),
        "the rod's diameter": (1e3 * np.max(hitch.rod_diameter), "mm"),
        "the relief pressure": (np.max(hitch.relief_pressure) / 1e6, "MPa"),
        "whether it has a spring": ("yes" if hitch.spring else "no", ""),
    }
    if hitch.draft_angle:
        sizes["its own draft angle"] = (degrees(hitch.draft_angle), "deg")
    return sizes


def _unused(hitch: Hitch, inputs: dict[str, Any]) -> str:
    names = "max_float_ms" if np.isnan(inputs["max_float_ms"]) else ""  # a blank in a table
    if inputs["record"] is not None:
        names = "draft_N variation band_low_Hz band_high_Hz"
    if not hitch.spring:
        names += " inertia_kg_m2 stiffness_N_m damping_N_s_m band_low_Hz band_high_Hz"
        names += " max_travel_mm max_stroke_mm max_precompression"
    return names


@reads_arguments(HITCH, _sizes, _unused)
def check_hitch(
    hitch: Hitch,
    *,
    record: DraftRecord | None = None,
    draft_N: float = 12000.0,
    draft_angle_deg: float = 0.0,
    weight_N: float = 8000.0,
    inertia_kg_m2: float = 300.0,
    stiffness_N_m: float = 200000.0,
    damping_N_s_m: float = 12000.0,
    strike_N: float = 20000.0,
    strike_ms: float = 30.0,
    overload: float = 2.0,
    transport_factor: float = 2.0,
    road_relief_MPa: float = 0.0,
    lift_can_pull: bool = False,
    min_lifted_height_mm: float = 0.0,
    band_low_Hz: float = 0.5,
    band_high_Hz: float = 12.0,
    variation: float = 0.2,
    max_float_ms: float = 100.0,
    max_travel_mm: float = 30.0,
    max_stroke_mm: float = 0.0,
    max_precompression: float = 0.5,
) -> CheckedHitch:
    """Judge a hitch in the field, lifted and on the road, as the notebook design_hitch does.

    Parameters
    ----------
    hitch : Hitch
        With a spring or without, such as from `mechlib.files.read_hitch`.
    record : DraftRecord, optional
        A measured draft. It is then the field, and its mean replaces `draft_N`.
    draft_N : float
        The mean draft, rearward. With `strike_N` it is 0 for an implement that is only carried.
    draft_angle_deg : float
        Positive tilts the soil's force downward, in every duty; `draft_N`, `strike_N` and a record
        stay its level part. 0 keeps the hitch's own `draft_angle`, which is level by default.
    weight_N, inertia_kg_m2 : float
        The implement's weight, which also gives its mass, and its inertia about its centre.
    stiffness_N_m, damping_N_s_m : float
        Of the spring and the damper, if the hitch has them.
    strike_N, strike_ms : float
        A stone's peak force on top of the draft, and how long the blow lasts.
    overload : float
        The greatest steady draft, over the mean.
    transport_factor : float
        A bounce on the road, over the weight.
    road_relief_MPa : float
        Of a shock valve that holds the lifted implement; 0 for the hitch's relief pressure.
    lift_can_pull : bool
        True for a double-acting lift.
    min_lifted_height_mm : float
        Of the draft point over the soil. Add what of the tool hangs lower.
    band_low_Hz, band_high_Hz, variation : float
        The field without a record: a random draft, spread evenly over this band, with this RMS over
        its mean. The checks take three times the RMS.
    max_float_ms : float
        A pull on the cylinder in a record fails if it takes up this time out of twice as long. A
        briefer one is only a remark.
    max_travel_mm : float
        Of the spring in the field and the strike, either way.
    max_stroke_mm : float
        Of the spring's strut over all duties; 0 for no limit.
    max_precompression : float
        The share of the strut's length that the preload may take up.

    Returns
    -------
    CheckedHitch

    Warns
    -----
    MechlibWarning
        If a number or a size is unlikely, the draft does not act in the soil, or the verdict rests
        on what the hitch does not state: its ground level, where it is mounted, or its rod.

    Examples
    --------
    >>> from mechlib.files import locate, read_hitch
    >>> found = check_hitch(read_hitch(locate("data/hitch_damped_plough.toml")), max_stroke_mm=80)
    >>> print(f"{found.failed}: {found.stroke_mm:.0f} mm")
    stroke: 120 mm
    """
    require("weight_N", weight_N, weight_N > 0 or not hitch.spring, "positive on a spring")
    if draft_angle_deg:
        hitch = replace(hitch, draft_angle=radians(draft_angle_deg))
    if hitch.mounted is None and hitch._lies_ahead:
        caution(
            "the implement lies towards -x, which is forward, so this is judged as a front hitch. "
            'Say which it is at the top of the hitch file: mounted = "rear" or mounted = "front"'
        )
    record = None if record is None else as_kind("record", record, DraftRecord)
    mean = record.mean if record else draft_N
    if record:
        doubt_unusual("the record's mean", mean, SIZES["the record's mean"])
        doubt_unusual("the record's length", np.ptp(record.time), SIZES["the record's length"])
    stone = stone_strike(mean, strike_N, strike_ms / 1e3)
    band = (band_low_Hz, band_high_Hz)
    swing = 3 * variation * abs(mean)  # one random pass is luck, so we take three times the RMS
    duties = Duties(hitch, mean, weight_N, overload, transport_factor, stone, record, band, swing)
    height = hitch.draft_height
    is_in_soil = duties.is_in_soil or not duties.has_draft
    if not is_in_soil:
        caution(
            f"the draft acts at a height of {1e3 * height:.0f} mm. Real draft acts in the soil, "
            "and loads the links differently: with no draft_point there in the hitch file, trust "
            "neither the verdict nor the pins' loads. For an implement with no draft, set "
            "draft_N and strike_N to 0"
        )
    rules = Rules(
        duties,
        road_relief_MPa,
        lift_can_pull,
        min_lifted_height_mm,
        max_float_ms,
        max_travel_mm,
        max_stroke_mm,
        max_precompression,
    )
    with _in_terms_of({"band": "band_low_Hz and band_high_Hz"}, caution):
        warnings.filterwarnings("ignore", "the cylinder is pulled")  # a check or a remark says so
        spring = None
        if hitch.spring:
            mass = weight_N / GRAVITY
            spring = Suspension(hitch, mass, inertia_kg_m2, stiffness_N_m, damping_N_s_m, mean)
        outcomes = duties.outcomes(spring, MOVING + AT_REST)
        checks = tuple(advised(rules, spring, outcomes))
    if rules.rests_on_missing_rod(outcomes):
        caution(
            "the cylinder works on its rod's side, but is given the whole bore there, so its "
            "pressure comes out too low. Give rod_diameter under [cylinder] in the hitch file"
        )
    return CheckedHitch(checks, tuple(rules.remarks(outcomes)), spring, is_in_soil, rules, outcomes)
