"""What we say beside the planter's verdicts, and the test of each cause.

The notebook computes each verdict from its own formulas. The causes are tested with
`mechlib.cam.Guide`, and the first to fit stands. The two loose ones list only the values that are
known to need them, so that a slip in any other value is a finding of its own.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import cache

import numpy as np

from mechlib.audit import Audit, Cause
from mechlib.audit._causes import UNEXPLAINED
from mechlib.audit._compare import _CLOSE, _CLOSE_ON_A_PLOT, lies_within, split_number
from mechlib.cam import Guide
from mechlib.papers.planter import derivation, printed
from mechlib.papers.planter.derivation import GUIDES, OTHER, value_of
from mechlib.papers.planter.printed import SPEED

# Bounds, as shares of the value that they are set against.
_MATCH = _CLOSE
_ROUGH = _CLOSE_ON_A_PLOT
_LEFT_OVER = 0.25
_TREND_LINE = 0.01
_TREND_DEGREE = 4

_CONTACTS = {f"contact {point}": (law, gap) for point, (law, gap, *_) in printed.POINTS.items()}
_ABOUT_ONE_GUIDE = {f"conclusion {number}, {law}": law for number in (4, 5) for law in GUIDES}
_LENGTHS = [SPEED * time for time in derivation.unrounded(printed.NUMBERS[printed.DEEP])]
# No conclusion quotes any of these.
_LEFT_OVER_VALUES = ("contact a", "first acceleration, parabola")
_ROUGH_VALUES = ("contact b", "speed at b, circle", "speed at c, parabola")


def _acceleration(guide: Guide, time: float) -> float:
    return guide.motion(time, SPEED).acceleration


def _growth(guide: Guide) -> float:
    """The last acceleration over the first."""
    return _acceleration(guide, guide.duration(SPEED)) / _acceleration(guide, 0)


def _half_way(guide: Guide) -> float:
    """The fork's speed half-way through the plunge, as a share of its top speed."""
    return guide.motion(guide.duration(SPEED) / 2, SPEED).velocity / guide.peak_velocity(SPEED)


def _value_on(guide: Guide, label: str) -> float:
    """What this guide gives for a value that the authors read from a plot."""
    if label in _CONTACTS:
        _, gap = _CONTACTS[label]
        return guide.soil_contact(min(gap, guide.depth), SPEED).time
    reading = printed.READINGS[label]
    time = guide.duration(reading.speed) if reading.time is None else reading.time
    motion = guide.motion(time, reading.speed)
    return motion.velocity if reading.order == 1 else motion.acceleration


def _holds_on(guide: Guide, label: str, values: Mapping) -> bool:
    """Whether this guide does what conclusion 4 or 5 says of the guide that it names."""
    if _ABOUT_ONE_GUIDE[label] == "parabola":
        return _growth(guide) > derivation.STEEP
    steady = guide.peak_jerk(SPEED) == 0
    if label == "conclusion 4, circle":
        return steady
    ceiling = value_of(values["printed"]["top acceleration, circle"])
    return steady and guide.peak_acceleration(SPEED) <= ceiling


def _named(label: str) -> str:
    return _CONTACTS[label][0] if label in _CONTACTS else printed.READINGS[label].law


def _given_by(law: str, label: str, values: Mapping) -> dict[object, float]:
    """This guide's value, and the quoted one too if it rounds to that."""
    value = _value_on(GUIDES[law], label)
    quoted, _ = split_number(label, values["printed"][label])
    decimals = -int(quoted.as_tuple().exponent)
    if round(value, decimals) == float(quoted):
        return {"as it is": value, "to the printed digits": float(quoted)}
    return {"as it is": value}


def _on_the_named_guide(label: str, values: Mapping) -> dict[object, float]:
    return _given_by(_named(label), label, values)


def _on_the_other_guide(label: str, values: Mapping) -> bool | dict[object, float]:
    if label in _ABOUT_ONE_GUIDE:
        return _holds_on(GUIDES[OTHER[_ABOUT_ONE_GUIDE[label]]], label, values)
    return _given_by(OTHER[_named(label)], label, values)


@cache
def _at_every_length(label: str) -> dict[object, float]:
    return {
        (law, length): _value_on(replace(guide, length=length), label)
        for law, guide in GUIDES.items()
        for length in _LENGTHS
    }


def _on_either_guide(label: str, _: Mapping) -> dict[object, float]:
    return _at_every_length(label)


def _follows_a_trend_line(guide: Guide) -> bool:
    times = np.linspace(0, guide.duration(SPEED), 101)
    depths = guide.motion(times, SPEED).displacement
    trend = np.polynomial.Polynomial.fit(times, depths, _TREND_DEGREE)
    return np.abs(trend(times) - depths).max() <= _TREND_LINE * guide.depth


# One finding for the reader, with two tests: each value is held to the tighter one that it meets.
_ROUGH_READINGS = Cause(
    "rough values from plots",
    "wording",
    "Some values that the text quotes from its plots are rough, even allowing for the swap. Each "
    f"is within {_LEFT_OVER:.0%} of what one of the guides gives, and no conclusion needs them. We "
    "have not seen the plots, so we cannot say why.",
)
_CAUSES = (
    Cause(
        "rounded values from plots",
        "wording",
        "Some values that the text quotes from its plots have few digits, and are right to those.",
        tuple(printed.PLOTTED),
        predicts=_on_the_named_guide,
    ),
    Cause(
        "swapped guides",
        "result",
        "The paper swaps its two guides. It says that the circle gives the fork a constant "
        "acceleration of at most {printed[top acceleration, circle]}, and that the parabola "
        "reaches {printed[top acceleration, parabola]}. In fact the parabola gives a constant "
        "{peak[parabola]:.1f} m/s² and the circle reaches {peak[circle]:.1f} m/s², at the guide "
        "length of {length:g} m that the paper implies. The parabola is the gentler guide at any "
        "length.",
        (*printed.PLOTTED, *_ABOUT_ONE_GUIDE),
        "planter/printed_and_derived",
        predicts=_on_the_other_guide,
    ),
    Cause(
        "factor in eq. 3",
        "result",
        "The second wrong result is eq. 3, the final formula for the acceleration on the circle, "
        "which the paper quotes from earlier work. It lacks the cube of the radius, so whoever "
        "uses it gets a wrong answer. {fit_of_the_peak}",
        ("3",),
        "planter/equation_3",
    ),
    Cause(
        "length of the guide",
        "assumption",
        "The paper prints no length for its guides. We take {length:g} m, from its duration of "
        "{duration}. That duration may be rounded, so the length lies between {shortest:g} and "
        "{longest:g} m, and some printed values fit only part of that range.",
        (*printed.OTHER_SPEEDS, *printed.PLOTTED, "faster planter", "gap of 2 cm"),
    ),
    Cause(
        "meaning of impact",
        "assumption",
        "The paper says that a well-placed circle gives no impact, and that impact on the parabola "
        "depends on its coefficient p. The first holds if impact is a jump in speed, and the "
        "second if it is a jump in acceleration; neither meaning makes both true.",
        ("conclusion 2, circle", "conclusion 2, parabola"),
    ),
    Cause(
        "what stays fixed as the depth changes",
        "assumption",
        "The paper says that a plunge's duration depends on its depth. It does if a deeper guide "
        "follows the same curve farther. It does not if the guide keeps its length, as in the "
        "paper's own examples.",
        ("conclusion 3, depth",),
    ),
    Cause(
        "meaning of an unchanged course",
        "assumption",
        "The paper says that the course of the acceleration hardly changes with depth. It does "
        "stay level on one guide and rising on the other, but rises far more on a deeper circle.",
        ("shape of the acceleration",),
    ),
    replace(_ROUGH_READINGS, labels=_ROUGH_VALUES, predicts=_on_either_guide, within=_ROUGH),
    replace(
        _ROUGH_READINGS, labels=_LEFT_OVER_VALUES, predicts=_on_either_guide, within=_LEFT_OVER
    ),
    # Without this, a value that is merely close would count as harmless.
    Cause(
        f"{UNEXPLAINED}value in a conclusion",
        "result",
        f"A conclusion quotes a value that lies within {_ROUGH:.0%} of the named guide's, but "
        "that neither guide gives at a length of {length:g} m.",
        printed.CONCLUDED,
        within=_ROUGH,
    ),
    Cause(
        "polynomials",
        "wording",
        "The depth on the circle is called a polynomial in time, and is none. A trend line may be "
        f"meant: one of degree {_TREND_DEGREE} follows it within {_TREND_LINE:.0%} of the full "
        "depth.",
        ("conclusion 3, polynomials",),
        predicts=lambda *_: all(map(_follows_a_trend_line, GUIDES.values())),
    ),
)
_EVIDENCE = {
    "conclusion 1": "Only then does the fork stand still over the ground",
    "conclusion 2, circle": "Only then does the fork start from rest; its acceleration still "
    "jumps, to {start[circle]:.2f} m/s²",
    "conclusion 2, parabola": "The first speed does not depend on p; the first acceleration does",
    "conclusion 3, polynomials": "The depth on the circle has a square root in it",
    "conclusion 3, depth": "It does along a given curve, but not at a given length",
    "conclusion 3, speed": "It does, by eq. 17",
    **{
        f"conclusion 4, {law}": f"At half time it has {{half_way[{law}]:.0%}} of its top speed"
        for law in GUIDES
    },
    **{
        f"conclusion 5, {law}": f"It starts at {{start[{law}]:.2f}} and peaks at "
        f"{{peak[{law}]:.2f}} m/s²"
        for law in GUIDES
    },
    "conclusion 5, first contact": "From zero to {start[circle]:.2f} m/s² on the circle, and "
    "{start[parabola]:.2f} m/s² on the parabola",
    "faster planter": "On both guides",
    "gap of 2 cm": "For at least {share:.0%} of the plunge",
    "shape of the acceleration": "Level on the parabola; on the circle it grows "
    "{shallow_growth:.1f}-fold for a depth of {shallow_cm:g} cm, and {deep_growth:.1f}-fold for "
    "{deep_cm:g} cm",
}
_NOTES = {
    "3": "The dimensions are wrong. The paper quotes it from earlier work.",
    "5": "The chosen profile.",
    "8b": "It defines that component.",
    "13": "The law of relative motion.",
    "14": "Printed with vector arrows, but meant as components.",
    printed.SHALLOW: "It gives the length of the shallower guides.",
    printed.DEEP: "It gives the length of the guides in the figures.",
    **{
        label: f"When the clove meets the soil, from {100 * gap:g} cm above it, on the {law}."
        for label, (law, gap) in _CONTACTS.items()
    },
    "conclusion 3, polynomials": "Perhaps meant as a fitted trend line.",
    **dict.fromkeys(_ABOUT_ONE_GUIDE, "True of the other guide."),
    **dict.fromkeys(printed.READINGS, "The other guide gives {other:.2f}."),
}


def _fit_of_the_peak() -> str:
    """Whether the authors seem to have computed with the right form of eq. 3."""
    label = "top acceleration, parabola"
    quoted = printed.PLOTTED[label]
    peak = GUIDES["circle"].peak_acceleration(SPEED)
    opening = f"the peak of {quoted} quoted for the parabola"
    if lies_within(label, quoted, peak, _MATCH):
        return (
            f"The authors seem to have computed with the cube: {opening} is within {_MATCH:.0%} "
            f"of the {peak:.1f} m/s² that the right formula gives for the circle."
        )
    return f"The right formula gives {peak:.1f} m/s², which does not fit {opening}."


def _values() -> dict[str, object]:
    """The figures in the texts that do not come from the notebook."""
    duration = printed.NUMBERS[printed.DEEP]
    length, shortest, longest = _LENGTHS
    circle = GUIDES["circle"]
    return {
        "duration": duration,
        "length": length,
        "shortest": shortest,
        "longest": longest,
        "start": {law: _acceleration(guide, 0) for law, guide in GUIDES.items()},
        "peak": {law: guide.peak_acceleration(SPEED) for law, guide in GUIDES.items()},
        "half_way": {law: _half_way(guide) for law, guide in GUIDES.items()},
        "shallow_cm": 100 * derivation.SHALLOW_DEPTH,
        "shallow_growth": _growth(replace(circle, depth=derivation.SHALLOW_DEPTH)),
        "deep_cm": 100 * circle.depth,
        "deep_growth": _growth(circle),
        "fit_of_the_peak": _fit_of_the_peak(),
    }


def new_audit() -> Audit:
    """Start the planter's audit.

    Returns
    -------
    Audit
        It knows what the paper prints and the causes to test, and has no verdict yet.

    Examples
    --------
    >>> new_audit().check("top speed, circle", 1.77, other=1.17).cause
    'swapped guides'
    """
    return Audit(
        "planter",
        printed.EQUATIONS,
        derivation.MEANING,
        derivation.TYPICAL,
        numbers=printed.NUMBERS,
        plotted=printed.PLOTTED,
        claims=printed.CLAIMS,
        mended=printed.MENDED,
        evidence=_EVIDENCE,
        notes=_NOTES,
        causes=_CAUSES,
        values=_values(),
    )
