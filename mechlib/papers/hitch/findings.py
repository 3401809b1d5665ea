"""What we say beside the hitch's verdicts. The notebook computes each verdict and each figure."""

from mechlib.audit import Audit, Cause
from mechlib.papers.hitch import derivation, printed

_CAUSES = (
    Cause(
        "lever arm in eq. 9",
        "result",
        "Eq. 9 has a wrong lever arm, which eq. 20 carries into the force on pin O and no other. "
        "The paper prints no dimensions; over {count} plausible hitches of ours that force is off "
        "by {median:.0%} at the median, and by more than 10% in {often:.0%} of them.",
        ("9c", "20"),
        "hitch/eq_20",
    ),
    Cause(
        "unsigned arms",
        "assumption",
        "The arms have no sign, so some formulas fail once a rod's line crosses a pivot. That "
        "happens somewhere on the stroke in {crossing:.0%} of our hitches, and in "
        "{failing:.0%} of all their poses.",
        ("any pose",),
        "hitch/unsigned_arms",
    ),
    Cause(
        "upright mast",
        "assumption",
        "Eq. 8 divides by zero at the instant that the mast is upright, which {upright:.0%} of our "
        "hitches pass through. It is exact on either side.",
        ("upright mast",),
    ),
    Cause("cosine in eq. 1", "wording", "A cosine is taken of a cosine; eq. 7 has it right.",
          ("1c",)),
    Cause("missing side", "wording", "Eq. 30 repeats eq. 25, and the side l_DM is never given.",
          ("sides of triangle DKM",)),
    Cause("letter in eq. 11", "copy", "OCC stands for OCD.", ("11",)),
    Cause("letter in eq. 45", "copy", "HL″ stands for HO‴.", ("45",)),
    Cause("prime in eqs. 62 and 63", "copy", "O″ stands for O‴.", ("62", "63")),
    Cause("primes in eqs. 67 and 68", "copy", "O″N′ stands for O′N.", ("67", "68")),
)  # fmt: skip
_EVIDENCE = {
    "sides of triangle DKM": "They give l_DK and l_CK, but not l_DM",
    "any pose": "Even when mended, they miss where an arm changes sign",
    "upright mast": "It divides by zero where X_B = X_C",
}
_NOTES = {
    "1c": "The ratio is already a cosine. Eq. 7 has it right, so no result changes.",
    "9c": "The force at O has the arm X_K - X_O about K. Eq. 20 inherits the slip.",
    "20": "From eq. 9c. Through eq. 19 it changes R_OX too, but no force at another pin.",
    "29": "Repeats eq. 24.",
    "30": "Repeats eq. 25.",
    "60": "Repeats eq. 47.",
    "65": "It has no sign, so K must lie behind M.",
    **dict.fromkeys(("11", "45", "62", "63", "67", "68"), "Perhaps our copy's slip."),
    "sides of triangle DKM": "Pythagoras supplies it.",
    "any pose": "Cross products keep the sign.",
    "upright mast": "Balance the vertical forces instead.",
}


def new_audit() -> Audit:
    return Audit(
        "hitch",
        printed.EQUATIONS,
        derivation.MEANING,
        claims=printed.CLAIMS,
        mended=printed.MENDED,
        evidence=_EVIDENCE,
        notes=_NOTES,
        causes=_CAUSES,
    )
