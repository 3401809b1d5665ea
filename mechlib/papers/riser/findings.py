"""The riser's causes with their tests, and what we say beside its verdicts.

The notebook computes each verdict. The figures in these texts come from `model`.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from math import degrees, pi, radians
from types import SimpleNamespace

import numpy as np
import sympy as sp
from scipy.integrate import cumulative_trapezoid

from mechlib._plane import to_complex
from mechlib.audit import Audit, Cause
from mechlib.papers.riser import derivation, model, printed
from mechlib.papers.riser.printed import EI, M_1, P_1, Riser, k_0, s

_AGREEMENT = 0.005  # between the printed turn of b and its printed entry angle


def _solved(riser: Riser) -> SimpleNamespace:
    """What the texts quote of one riser under the paper's force, in cm, degrees and N m.

    All is in equilibrium but `paper_rise` and `short_rise`, which are by the paper's equations, in
    full and without the s² term of eq. 7. Moments run from the clamp to the tip.
    """
    true = model.by_equilibrium(riser, printed.FORCE)
    on_coil = true.arc_length < riser.s2
    turned = cumulative_trapezoid(true.moment / model.stiffness(riser), true.arc_length, initial=0)
    closing = np.interp(riser.s2, true.arc_length, turned)  # of the upper arc
    return SimpleNamespace(
        radius=riser.r1,
        paper_rise=100 * model.by_paper(riser, printed.FORCE).rise,
        short_rise=100 * model.by_paper(riser, printed.FORCE, whole=False).rise,
        rise=100 * true.rise,
        turn=degrees(true.turn),
        loaded_entry=degrees(model.entry_angle(riser) + true.turn),
        closing=degrees(closing),
        opening=degrees(true.turn - closing),
        coil=true.moment[on_coil],
        shank=true.moment[~on_coil],
        moment_at_b=np.interp(riser.s2, true.arc_length, true.moment),
        peak=true.peak_stress * model._bar(riser).section_modulus,  # it lies between two samples
    )


def _pair(first: Riser, second: Riser) -> SimpleNamespace:
    """The variants a and b under one reading, and the ratios of their rises."""
    a = _solved(first)
    b = _solved(second)
    return SimpleNamespace(a=a, b=b, ratio=a.rise / b.rise, paper_ratio=a.paper_rise / b.paper_rise)


def _kinked_rise(riser: Riser, turn_deg: float) -> float:
    """In cm, with eq. 7 short of its s² term, and the lower arc unbent but turned about B."""
    free_b, free_tip = to_complex(model.arcs(riser)[1][[0, -1]])
    loaded_b = to_complex(model.arcs(riser, printed.FORCE, whole=False)[0][-1])
    tip = loaded_b + (free_tip - free_b) * np.exp(-1j * radians(turn_deg))
    return 100 * (tip - free_tip).imag


def _opening(riser: Riser) -> float:
    return model._opening(riser, printed.FORCE, riser.s1)


def _as_rounded(angle: float) -> float:
    """The paper rounds a bending angle to three decimals in radians, and then to one in degrees."""
    return round(degrees(round(angle, 3)), 1)


def _values() -> dict[str, object]:
    """What the texts quote, and the causes predict from."""
    poses = model.poses()
    stated, vertical = (_pair(pair["a"], pair["b"]) for pair in poses.values())
    least, greatest = map(_solved, model.rounding_of_b())
    a, b = printed.VARIANTS.values()
    # The lower radius with which b enters at the stated angle from a vertical clamp.
    radius = round(b.s1 / (b.s2 / b.r2 - pi / 2 - radians(printed.ENTRY_DEG)), 3)
    redrawn = [model.clamps(replace(riser, r1=radius))[model.STATED] for riser in (a, b)]
    closings = {}
    turns = {}
    kinked = {}
    for name, riser in poses[model.STATED].items():
        closings[name] = _as_rounded(model._closing(riser, printed.FORCE, riser.s2, whole=False))
        turns[name] = _as_rounded(_opening(riser)) + closings[name]
        kinked[name] = _kinked_rise(riser, printed.TURNS_DEG[name])
    return {
        "force": printed.FORCE,
        "entry": printed.ENTRY_DEG,
        "stated": stated,
        "vertical": vertical,
        "reconciled": _pair(*redrawn),
        "least_radius": least,
        "greatest_radius": greatest,
        "printed_angle": {n: text.replace(" deg", "°") for n, text in printed.NUMBERS.items()},
        "true_opening_rad": radians(stated.a.opening),
        "true_angle_of_ab": a.s1 / a.r1 - radians(stated.a.opening),
        "true_angle_of_bc": degrees(a.s2 / a.r2) + stated.a.closing,
        "coil_least": stated.a.coil.min(),
        "coil_peak": stated.a.coil.max(),
        "shank_peak": stated.a.shank.max(),
        "full_closing": degrees(model._closing(a, printed.FORCE, a.s2)),
        "full_turn_b": degrees(_opening(b) + model._closing(b, printed.FORCE, b.s2)),
        "short_turn_b": degrees(_opening(b) + model._closing(b, printed.FORCE, b.s2, whole=False)),
        "short_closing": closings["a"],
        "short_turn": turns,
        "kinked_rise": kinked,
    }


def _if_arm_were_arc_length(label: str, _: Mapping) -> bool:
    """Whether a claim is true under M = P s, with either clamp."""
    riser = printed.VARIANTS["a"]
    a, b = (model.by_paper(variant, printed.FORCE) for variant in printed.VARIANTS.values())
    to_tip = riser.s1 + riser.s2 - a.arc_length
    coil = a.moment[a.arc_length < riser.s2]
    return {
        "lever arm": np.allclose(a.moment, printed.FORCE * to_tip),
        "smaller moment": b.moment.max() < a.moment.max(),
        "conclusion 2, spiral": np.allclose(np.diff(coil, 2), 0),
    }[label]


def _without_s_squared(label: str, values: Mapping) -> float | dict[object, float]:
    """What the paper would print, rounding as it does, had it dropped that term of eq. 7.

    The slip alone does not give the rises. They need one more, and either of two will do.
    """
    riser = printed.VARIANTS["a"]
    numbers = {
        "closing of BC": values["short_closing"],
        "loaded angle of BC": round(degrees(riser.s2 / riser.r2)) + values["short_closing"],
    }
    for name, turn in values["short_turn"].items():
        numbers[f"turn, {name}"] = turn
        numbers[f"loaded entry angle, {name}"] = printed.ENTRY_DEG + turn
        numbers[f"rise, {name}"] = {
            "a vertical clamp": getattr(values["vertical"], name).short_rise,
            "a kink at B": values["kinked_rise"][name],
        }
    return numbers[label]


def _from_the_other_angle(label: str, _: Mapping) -> float:
    """The turn of b from its printed entry angle, or the reverse. A misprint would part them."""
    if label == "turn, b":
        return printed._value("loaded entry angle, b") - printed.ENTRY_DEG
    return printed.ENTRY_DEG + printed.TURNS_DEG["b"]


def _rounded_first(_: str, __: Mapping) -> float:
    riser = printed.VARIANTS["a"]
    return round(riser.s1 / riser.r1, 1) - round(_opening(riser), 3)


def _right_with_ei(_: str, __: Mapping) -> bool:
    """Whether both sides of the Ukrainian eq. 7 are right once EI stands under its integral."""
    integral, equals, result = printed.UKRAINIAN_7.text.partition("=")
    text = integral.replace("(2 * EI)", "EI") + equals + result
    mended = replace(printed.UKRAINIAN_7, text=text)
    angle = sp.integrate(k_0 + (P_1 * s + M_1) / EI, s)
    return all(Audit("riser", {}).same(side, angle) for side in mended.sides)


def _right_if_exchanged(_: str, values: Mapping) -> bool:
    """A clockwise moment closes the upper arc and opens the lower, whose moment ends at zero."""
    cases = values["stated"].a, values["stated"].b
    return all(case.coil.min() > 0 and case.shank[:-1].min() > 0 for case in cases)


_ANGLES_OF_A = ("turn, a", "loaded entry angle, a")
_ANGLES_OF_B = ("turn, b", "loaded entry angle, b")
_RISES = ("rise, a", "rise, b")
_CAUSES = (
    Cause(
        "lever arm",
        "result",
        "The paper takes the length along the curved bar for the force's lever arm, and so bends "
        "its two risers too far. It says that {force:g} N, at right angles to the tip, lifts the "
        "first one's tip by {printed[rise, a]} and steepens its entry into the soil from "
        "{entry:g}° to {printed_angle[loaded entry angle, a]}. In fact the tip rises by "
        "{stated.a.rise:.1f} cm and enters at {stated.a.loaded_entry:.1f}°. For the second it "
        "prints {printed[rise, b]} and {printed_angle[loaded entry angle, b]}; we find "
        "{stated.b.rise:.1f} cm and {stated.b.loaded_entry:.1f}°, which hang on an uncertain "
        "radius.",
        ("lever arm", "smaller moment", "conclusion 2, spiral"),
        "riser/lever_arm",
        predicts=_if_arm_were_arc_length,
    ),
    Cause(
        "dropped s² term",
        "result",
        "The paper's arithmetic slips too: for the bend of the upper arc its eq. 7 gives "
        "{full_closing:.1f}°, not the printed {printed_angle[closing of BC]}. A term was probably "
        "dropped, which hides part of the first error.",
        ("closing of BC", "loaded angle of BC", *_ANGLES_OF_A, *_ANGLES_OF_B),
        "riser/fig6",
        predicts=_without_s_squared,
    ),
    Cause(
        "unexplained turn of the second riser",
        "result",
        "The paper turns its second riser's tip by {printed_angle[turn, b]}. Its own equations "
        "give {full_turn_b:.2f}°, or {short_turn_b:.2f}° without the s² term of eq. 7. The true "
        "turn is {stated.b.turn:.2f}°.",
        _ANGLES_OF_B,
        predicts=_from_the_other_angle,
        within=_AGREEMENT,
        found=False,
    ),
    Cause(
        "origin of the printed rises",
        "assumption",
        "We cannot tell how the paper reached {printed[rise, a]} and {printed[rise, b]}. At its "
        "{entry:g}° entry its equations give {stated.a.paper_rise:.2f} and "
        "{stated.b.paper_rise:.2f} cm, or {stated.a.short_rise:.2f} and {stated.b.short_rise:.2f} "
        "cm without the s² term, so that slip does not explain them by itself. Together with a "
        "second slip it would, and we found two that fit. One is a vertical clamp in place of the "
        "stated entry. Still without the s² term, that gives {vertical.a.short_rise:.2f} and "
        "{vertical.b.short_rise:.2f} cm. The other is more of a guess. It keeps the stated "
        "entry, leaves the lower arc unbent, and turns that by the whole printed angle: "
        "{printed_angle[turn, a]}, or the second riser's unexplained {printed_angle[turn, b]}. "
        "This makes a kink where the arcs meet. With the upper arc again bent without the s² term, "
        "it gives "
        "{kinked_rise[a]:.2f} and {kinked_rise[b]:.2f} cm.",
        _RISES,
        predicts=_without_s_squared,
    ),
    Cause(
        "uncertain radius",
        "assumption",
        "The second riser's lower radius is printed as {stated.b.radius:g} m, and its rounding "
        "alone lets the true rise lie between {greatest_radius.rise:.2f} and "
        "{least_radius.rise:.2f} cm. One radius of {reconciled.b.radius:g} m for both risers "
        "contradicts the paper, which says that their lower radii differ. But both would then "
        "enter at {entry:g}° from a vertical clamp, and rise by "
        "{reconciled.a.rise:.2f} and {reconciled.b.rise:.2f} cm, a ratio of "
        "{reconciled.ratio:.2f}, which is near the paper's factor of two. With the printed radii "
        "and a vertical clamp the true rises are {vertical.a.rise:.2f} and "
        "{vertical.b.rise:.2f} cm.",
        ("twice the deviation",),
    ),
    Cause(
        "rounding",
        "wording",
        "The lower arc's free angle is rounded to one decimal before its opening is subtracted.",
        ("loaded angle of AB",),
        predicts=_rounded_first,
    ),
    Cause(
        "Ukrainian 2EI",
        "wording",
        "The Ukrainian edition's eq. 7 has 2EI under the integral. With EI there it is right.",
        ("Ukrainian edition, eq. 7",),
        predicts=_right_with_ei,
    ),
    Cause(
        "Ukrainian radii",
        "wording",
        "The Ukrainian edition's abstract calls the two radii equal, in both its languages.",
        ("Ukrainian edition, abstract",),
    ),
    Cause(
        "Ukrainian tasks",
        "wording",
        "The Ukrainian edition's list of tasks exchanges the upper and the lower arc.",
        ("Ukrainian edition, tasks",),
        predicts=_right_if_exchanged,
    ),
)
_RATIOS = (
    "Under the follower force, {stated.ratio:.2f} times as far at a {entry:g}° entry, and "
    "{vertical.ratio:.2f} with a vertical clamp"
)
_COIL = "Under the follower force the clockwise moment in a's upper arc is "
_EVIDENCE = {
    "lever arm": "Before loading, the arm at B is {arm:.3f} m, and the arc {arc} m",
    "no closed form": "Decided by Risch's algorithm",
    "ranking": _RATIOS,
    "twice the deviation": _RATIOS,
    "same turn": "The follower force turns a by {stated.a.turn:.1f}°, and b by "
    "{stated.b.turn:.1f}°",
    "smaller moment": "Under the follower force the peak is {stated.a.peak:.1f} N m in a, and "
    "{stated.b.peak:.1f} N m in b",
    "conclusion 1": "Under the follower force the clockwise moment in a's lower arc peaks at "
    "{shank_peak:.1f} N m, and is {stated.a.moment_at_b:.1f} N m at B",
    "conclusion 2, closing": _COIL + "{coil_least:.1f} N m at its least",
    "conclusion 2, spiral": _COIL + "{stated.a.moment_at_b:.1f} N m at B, "
    "{coil_peak:.1f} N m at its peak, and {stated.a.coil[0]:.1f} N m at C",
    "nonlinear theory": "Linear theory misses the rise by {miss[0]:.0%} to {miss[1]:.0%}",
    "Ukrainian edition, eq. 7": "Tested against its own right side",
    "Ukrainian edition, abstract": "They are {radii[0]} and {radii[1]} m",
    "Ukrainian edition, tasks": _COIL + "{coil_least:.1f} N m at its least",
}
# What equilibrium gives for each number that the notebook derives with the paper's lever arm.
_TRUE_VALUES = {
    "opening of AB": "{true_opening_rad:.3f} rad",
    "opening of AB, in degrees": "{stated.a.opening:.2f}°",
    "loaded angle of AB": "{true_angle_of_ab:.3f} rad",
    "moment at B": "{stated.a.moment_at_b:.1f} N m",
    "closing of BC": "{stated.a.closing:.2f}°. Without its s² term, eq. 7 gives "
    "{short_closing:.1f}° as the paper rounds, first in radians",
    "loaded angle of BC": "{true_angle_of_bc:.1f}°",
    "turn, a": "{stated.a.turn:.2f}°",
    "turn, b": "{stated.b.turn:.2f}°",
    "loaded entry angle, a": "{stated.a.loaded_entry:.1f}°",
    "loaded entry angle, b": "{stated.b.loaded_entry:.1f}°",
    "rise, a": "{stated.a.rise:.2f} cm",
    "rise, b": "{stated.b.rise:.2f} cm. The printed rise has one digit, and is tested to that",
}
_GRANTED = "Derived by granting M = P s."
_NOTES = {
    **dict.fromkeys(("3a", "3b", "4", "6", "7", "no closed form"), _GRANTED),
    **{label: f"{_GRANTED} The true value is {true}." for label, true in _TRUE_VALUES.items()},
    **dict.fromkeys(("5a", "5b"), "It defines the angle."),
    "entry angle": "It fixes the clamp's tilt.",
    "lever arm": "True of a straight bar. Under load the moment at B is {stated.a.moment_at_b:.1f} "
    "N m, not {printed[moment at B]}, and the lower arc opens by {stated.a.opening:.2f}°, not "
    "{printed_angle[opening of AB, in degrees]}.",
    "same turn": "Tested as a gap that rounds to at most 1°, as the printed one does.",
    "twice the deviation": "Tested as rounding to 2. With M = P s the ratio would be "
    "{stated.paper_ratio:.2f} at a {entry:g}° entry, and {vertical.paper_ratio:.2f} with a "
    "vertical clamp.",
    **dict.fromkeys(("smaller moment", "conclusion 2, spiral"), "True if M = P s."),
    "no inverse": "The authors' own account of their study's limit.",
    "Ukrainian edition, eq. 7": "It needs EI there.",
    "Ukrainian edition, abstract": "The English edition does not say so.",
    "Ukrainian edition, tasks": "The English edition has them the other way round.",
}


def new_audit() -> Audit:
    """Start the riser's audit.

    Returns
    -------
    Audit
        It knows what the paper prints and the causes, and holds no verdict yet.
    """
    return Audit(
        "riser",
        printed.EQUATIONS,
        derivation.MEANING,
        numbers=printed.NUMBERS,
        claims=printed.CLAIMS,
        evidence=_EVIDENCE,
        notes=_NOTES,
        causes=_CAUSES,
        values=_values(),
    )
