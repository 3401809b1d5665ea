"""What we say beside the planter's verdicts. The notebook computes each verdict and each figure."""

from mechlib.audit import Audit, Cause
from mechlib.papers.planter import derivation, printed

_UNEXPLAINED = ("speed at b, circle", "first acceleration, parabola")
_ROUGH = (*(f"contact {point}" for point in printed.POINTS), "acceleration at c, parabola")
_SWAPPED = (
    *(label for label in printed.READINGS if label not in (*_UNEXPLAINED, *_ROUGH)),
    *(f"conclusion {number}, {law}" for number in (4, 5) for law in ("circle", "parabola")),
)
_CAUSES = (
    Cause(
        "swapped guides",
        "result",
        "The discussion and conclusions swap the two guides, whatever the guide's length. The "
        "parabola is the gentle one, at a constant {last[parabola]:.1f} m/s², while the circle "
        "reaches {last[circle]:.1f} m/s² (at the length of 0.12 m that the paper implies).",
        _SWAPPED,
        "planter/printed_and_derived",
    ),
    Cause(
        "factor in eq. 3",
        "result",
        "Eq. 3 lacks the cube of the radius, so it gives {factor:.0f} times the acceleration; the "
        "paper's own figures are not affected.",
        ("3",),
        "planter/equation_3",
    ),
    Cause(
        "length of the guide",
        "assumption",
        "The paper prints no length. These values miss at 0.12 m, and are met at another length "
        "that also fits its duration.",
        (*printed.NUMBERS, *printed.PLOTTED),
    ),
    Cause("meaning of impact", "assumption", "On the parabola, impact depends on p only if it "
          "means a jump in acceleration, not in speed.", ("conclusion 2, parabola",)),
    Cause("plot readings", "wording", "Some values seem roughly read from the plots.", _ROUGH),
    Cause("unexplained readings", "wording", "The printed 0.53 m/s and 6.1 m/s² fit neither guide, "
          "so the swap does not explain them. No conclusion rests on them.", _UNEXPLAINED),
    Cause("polynomials", "wording", "The circle's depth is called a polynomial, but holds a root.",
          ("conclusion 3, polynomials",)),
)  # fmt: skip
_EVIDENCE = {
    "conclusion 1": "Only then is the clove not dragged",
    "conclusion 2, circle": "Only then does the fork start from rest",
    "conclusion 2, parabola": "It starts from rest for every p",
    "conclusion 3, polynomials": "The circle's holds a square root",
    "conclusion 3, depth": "It does along one curve",
    "conclusion 3, speed": "It is L / V",
    "conclusion 4, circle": "Its speed curves upward",
    "conclusion 4, parabola": "Its speed is proportional to time",
    "conclusion 5, circle": "It grows to {last[circle]:.1f} m/s²",
    "conclusion 5, parabola": "It stays at {last[parabola]:.2f} m/s²",
    "conclusion 5, first contact": "To {first[circle]:.2f} and {first[parabola]:.2f} m/s²",
    "faster planter": "In proportion",
    "gap of 2 cm": "For at least {share:.0%} of the plunge",
    "shape of the acceleration": "Level on the parabola; on the circle it grows "
    "{growth[0]:.1f}-fold at 3 cm and {growth[1]:.1f}-fold at 7 cm",
}
_NOTES = {
    "3": "The dimensions are wrong. The paper's own peak of 59.8 m/s² fits the derived form.",
    "5": "The chosen profile.",
    "8b": "It defines that component.",
    "13": "The law of relative motion.",
    "14": "Printed with vector arrows, but meant as components.",
    "duration, 5 cm at 1 m/s": "It defines L.",
    "duration, 7 cm at 1 m/s": "The same L again.",
    **dict.fromkeys(_ROUGH, "Read from the plot."),
    **dict.fromkeys(_SWAPPED, "True of the other guide."),
    **dict.fromkeys(printed.READINGS, "The other guide gives {other:.2f}."),
    "conclusion 3, polynomials": "Perhaps meant as a fitted trend line.",
}


def new_audit() -> Audit:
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
    )
