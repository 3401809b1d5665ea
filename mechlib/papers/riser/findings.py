"""What we say beside the riser's verdicts. The notebook computes each verdict and each figure."""

from mechlib.audit import Audit, Cause
from mechlib.papers.riser import derivation, printed

_TURNS = ("turn, a", "loaded entry angle, a", "turn, b", "loaded entry angle, b")
_CAUSES = (
    Cause(
        "lever arm",
        "result",
        "The model takes arc length for the lever arm. In equilibrium variant a rises "
        "{rise_a[0]:.2f} to {rise_a[1]:.2f} cm and b {rise_b[0]:.2f} to {rise_b[1]:.2f} cm, "
        "beside the printed 4 and 2 cm. The range covers two clamp angles, as the paper prints "
        "none, and two kinds of force; the ratio of the rises is {ratio[0]:.1f} to {ratio[1]:.1f}.",
        ("lever arm", "smaller moment", "conclusion 2, spiral"),
        "riser/lever_arm",
    ),
    Cause(
        "value of eq. 7",
        "result",
        "With the paper's own numbers, eq. 7 closes the upper arc by {closing:.2f}°, not the "
        "printed 9.6°. The cause is unknown.",
        ("closing of BC", "loaded angle of BC", *_TURNS, "rise, a", "rise, b"),
        "riser/fig7",
    ),
    Cause(
        "clamp angle",
        "assumption",
        "The factor of two between the rises, and the rise of variant b, hold under some "
        "readings of clamp and force and not under others. We can neither confirm nor refute them.",
        ("twice the deviation", "rise, a", "rise, b"),
        "riser/rise_against_tilt",
    ),
    Cause("rounding", "wording", "An angle is rounded before another is taken from it.",
          ("loaded angle of AB",)),
    Cause("Ukrainian 2EI", "wording", "That edition's eq. 7 has 2EI for EI under the integral.",
          ("Ukrainian edition, eq. 7",)),
    Cause("Ukrainian radii", "wording", "Its abstract calls the two radii equal.",
          ("Ukrainian edition, abstract",)),
    Cause("Ukrainian tasks", "wording", "Its list of tasks exchanges the upper and the lower arc.",
          ("Ukrainian edition, tasks",)),
)  # fmt: skip
_EVIDENCE = {
    "lever arm": "At B the arm is {arm:.3f} m, and the arc {arc} m",
    "no closed form": "Risch's algorithm finds that none exists",
    "ranking": "{ratio[0]:.2f} to {ratio[1]:.2f} times as far",
    "twice the deviation": "{ratio[0]:.2f} to {ratio[1]:.2f} times as far",
    "same turn": "They differ by {gap[0]:.1f} to {gap[1]:.1f} deg",
    "smaller moment": "The peak in b is {peaks[0]:.3f} to {peaks[1]:.3f} times that in a",
    "conclusion 1": "Its moment grows from A to B",
    "conclusion 2, closing": "Its moment is clockwise throughout",
    "conclusion 2, spiral": "Its moment rises and falls again",
    "nonlinear theory": "Linear theory misses the rise by {miss[0]:.0%} to {miss[1]:.0%}",
    "Ukrainian edition, eq. 7": "Its own right side needs EI",
    "Ukrainian edition, abstract": "They are {radii[0]} and {radii[1]} m",
    "Ukrainian edition, tasks": "The other way round",
}
_NOTES = {
    **dict.fromkeys(("3a", "3b", "4", "6", "7"), "Granting M = P s."),
    **dict.fromkeys(("5a", "5b"), "It defines the angle."),
    "entry angle": "It only fixes the clamp's tilt.",
    "lever arm": "True of a straight cantilever.",
    "loaded angle of AB": "2.3 was rounded before subtracting.",
    "closing of BC": "Two different slips would each give about 9.6.",
    "loaded angle of BC": "The same miss, hidden by the free angle.",
    **dict.fromkeys(("turn, a", "loaded entry angle, a"), "From the closing of BC."),
    **dict.fromkeys(("turn, b", "loaded entry angle, b"), "Neither slip explains this one."),
    "same turn": "Tested as rounding to 1 deg, as the printed gap does.",
    "twice the deviation": "Tested as rounding to 2.",
    **dict.fromkeys(("smaller moment", "conclusion 2, spiral"), "True if M = P s."),
    "no inverse": "The authors' own account of their study's limit.",
    **{label: "The English edition has it right." for label in _EVIDENCE if "Ukrainian" in label},
}


def new_audit() -> Audit:
    return Audit(
        "riser",
        printed.EQUATIONS,
        derivation.MEANING,
        numbers=printed.NUMBERS,
        claims=printed.CLAIMS,
        evidence=_EVIDENCE,
        notes=_NOTES,
        causes=_CAUSES,
    )
