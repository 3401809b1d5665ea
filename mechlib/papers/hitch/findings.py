"""What we say beside the hitch's verdicts. The notebook computes each verdict.

An equation has its cause only if `printed.MENDED` makes it equal to the derived form. Each number
in a text is computed here, for our one assumed geometry; none comes from random hitches.
"""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np

from mechlib._checks import Array
from mechlib.audit import Audit, Cause
from mechlib.papers.hitch import derivation, model, printed


def _complete_but_for_the_repeat(label: str, values: Mapping) -> bool:
    """Whether eq. 30 repeats eq. 25, and eq. 28 would have its sides had it given l_DM."""
    equations = printed.EQUATIONS
    given = {equations["29"].sides[0], printed.symbol("l_DM"), printed.symbol("l_KM")}
    return _repeats().get("30") == "25" and equations["28"].sides[-1].free_symbols <= given


_CAUSES = (
    Cause(
        "lever arm in eq. 9",
        "result",
        "Eq. 9 measures a lever arm from the wrong pin. So eq. 20 gives a wrong force on pin O, "
        "which holds the top link's rocker to the tractor; no other pin is affected. The paper "
        "prints no dimensions. In our invented hitch, as drawn, the whole force comes out "
        "{whole_force_error:.0%} too high; in another hitch it can be too low.",
        ("9c", "20"),
        "hitch/eq_20",
    ),
    Cause(
        "unsigned arms",
        "assumption",
        "The paper's lever arms are always positive, so some formulas fail once a rod swings past "
        "the pin that its arm is measured from. In our invented hitch that happens in the lowest "
        "{crossed_mm:.0f} mm of the cylinder's {stroke_mm:.0f} mm stroke; in another it may not.",
        ("any pose",),
        "hitch/unsigned_arms",
    ),
    Cause(
        "upright mast",
        "assumption",
        "Eq. 8 divides by zero at the instant that the implement's two pins, B and C, stand one "
        "above the other. In our invented hitch they do, {upright_mm:.0f} mm along the cylinder's "
        "stroke; in another they may not.",
        ("upright mast",),
    ),
    Cause(
        "other divisions by zero",
        "assumption",
        "Other formulas for the forces can divide by zero at an instant too. In our invented "
        "hitch, with its spring held still, we found {other_poles}.",
        ("other denominators",),
    ),
    Cause("cosine in eq. 1", "wording", "A cosine is taken of a ratio that is already a cosine.",
          ("1c",)),
    Cause("missing side", "wording", "Eq. 30 repeats eq. 25 where it should give the side l_DM.",
          ("sides of triangle DKM",), predicts=_complete_but_for_the_repeat),
    Cause("letter in eq. 11", "copy", "Triangle OCD is written OCC.", ("11",)),
    Cause("letter in eq. 45", "copy", "The side HO‴ is written HL″.", ("45",)),
    Cause("prime in eqs. 62 and 63", "copy", "Pin O‴ is written O″.", ("62", "63")),
    Cause("primes in eqs. 67 and 68", "copy", "The side O′N is written O″N′.", ("67", "68")),
)  # fmt: skip
_EVIDENCE = {
    "sides of triangle DKM": "They give {given_sides}; eq. 28 needs {needed_sides} besides l_KM",
    "any pose": "In our hitch an arm is negative in the lowest {crossed_mm:.0f} mm of the stroke",
    "upright mast": "In our hitch C stands right above B at {upright_mm:.0f} mm along the stroke",
}
_NOTES = {
    "1c": "The ratio is already a cosine.",
    "9c": "The vertical force at O has the arm X_K - X_O about K.",
    "20": "The slip of eq. 9c multiplies the vertical force R_OY by exactly 2S/(2S - xy), where D "
    "lies x behind O and y above it. S is the area of the triangle ODK, positive if O, D and K run "
    "clockwise with the tractor on the left. In our hitch as drawn the factor is {factor:.3f}. "
    "Through eq. 19 R_OX changes too, and the whole force by {whole_force_error:.0%}.",
    "65": "An arccosine has no sign, so K must lie behind M.",
    **dict.fromkeys(("11", "45", "62", "63", "67", "68"), "Perhaps our copy's slip."),
    "sides of triangle DKM": "Pythagoras supplies the missing l_DM.",
    "any pose": "An arm found by a cross product keeps its sign.",
    "upright mast": "Balance the vertical forces instead.",
    "other denominators": "Sums of forces need no such division.",
}


def _repeats() -> dict[str, str]:
    """For each equation that was printed before, the label that it had first."""
    first: dict[str, str] = {}
    for label, equation in printed.EQUATIONS.items():
        first.setdefault(equation.text, label)
    return {
        label: first[equation.text]
        for label, equation in printed.EQUATIONS.items()
        if first[equation.text] != label
    }


def _side_values() -> dict[str, str]:
    """The lengths that eqs. 29 and 30 give, and those that eq. 28 names, as they are printed."""
    given = [printed.EQUATIONS[label].text.partition("=")[0].strip() for label in ("29", "30")]
    named = re.findall(r"l_\w+", printed.EQUATIONS["28"].text)
    needed = [name for name in named if name != "l_KM"]
    return {"given_sides": " and ".join(given), "needed_sides": " and ".join(needed)}


def _lever_arm_values() -> dict[str, float]:
    """What the wrong lever arm alone does at pin O, whatever else may be misprinted."""
    hitch = model.example()
    x, y = hitch.points["D"] - hitch.points["O"]
    factor = model.eq_20_factor(hitch)
    true = model.by_solver(hitch, model.DRAFT, model.WEIGHT)
    excess = (factor - 1) * true["OY"]
    # Moments about D pass x / y of the excess on to R_OX.
    slipped = np.hypot(true["OX"] + excess * x / y, true["OY"] + excess)
    return {
        "factor": factor,
        "whole_force_error": slipped / np.hypot(true["OX"], true["OY"]) - 1,
    }


def _stroke_values() -> dict[str, float]:
    """How far along the stroke the last arm turns positive, and the mast stands upright."""
    poses = model.over_stroke(model.example(), 101)
    cylinder = poses.length(*model.example_hitch().cylinder)
    travel_mm = 1e3 * (cylinder - cylinder[0])

    def zero_of(values: Array) -> float:
        last = np.flatnonzero(values < 0)[-1]
        return float(np.interp(0, values[last : last + 2], travel_mm[last : last + 2]))

    return {
        "stroke_mm": travel_mm[-1],
        "crossed_mm": zero_of(np.min(list(model.arms(poses).values()), axis=0)),
        "upright_mm": zero_of(poses.points["B"][:, 0] - poses.points["C"][:, 0]),
    }


def _other_poles() -> str:
    """Where on the stroke a final formula other than eq. 8 divides by zero."""
    found = [
        f"eq. {label} at {1e3 * travel:.0f} mm along the stroke"
        for label, travels in model.poles(model.example()).items()
        if label != "8"
        for travel in travels
    ]
    return ", ".join(found) or "none"


def new_audit() -> Audit:
    """Start an audit of the hitch paper.

    Returns
    -------
    Audit
        It knows the paper's equations and claims and our causes, and has no verdict yet.
    """
    repeats = {label: f"Repeats eq. {first}." for label, first in _repeats().items()}
    return Audit(
        "hitch",
        printed.EQUATIONS,
        derivation.MEANING,
        claims=printed.CLAIMS,
        mended=printed.MENDED,
        evidence=_EVIDENCE,
        notes=_NOTES | repeats,
        causes=_CAUSES,
        values={
            **_side_values(),
            **_lever_arm_values(),
            **_stroke_values(),
            "other_poles": _other_poles(),
        },
    )
