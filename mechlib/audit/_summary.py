"""A paper's causes in words, for its notebook and for the terminal."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from mechlib.audit._causes import UNEXPLAINED
from mechlib.audit._records import Record, capital, prose
from mechlib.display import Shown, folded

_HEADINGS = {
    "result": "Changes a result",
    "no cause": "Differs, and we found no cause",
    "assumption": "Depends on how we read the paper, or on what we assume",
    "wording": "Wording, rounding or a misprint; no result changes",
    "copy": "Possibly a fault of our text copy, not of the paper",
}
_LESSER_KINDS = {
    "no cause": "with no cause found",
    "assumption": "depending on how we read the paper or on what we assume",
    "wording": "of wording, rounding or a misprint",
    "copy": "perhaps from our text copy",
}
Causes = Sequence[Mapping[str, Any]]


def grouped(causes: Causes) -> dict[str, Causes]:
    """Each group's heading, with its causes."""
    groups = {text: [c for c in causes if c["group"] == key] for key, text in _HEADINGS.items()}
    return {heading: own for heading, own in groups.items() if own}


def leading(causes: Causes) -> Causes:
    return [cause for cause in causes if cause["group"] == "result"]


def lesser(causes: Causes) -> Causes:
    return [cause for cause in causes if cause["group"] != "result"]


def headline(causes: Causes) -> str:
    """A difference that nobody has looked into leads too, but is not counted as a cause."""
    unexplained = sum(cause["name"].startswith(UNEXPLAINED) for cause in leading(causes))
    count = len(leading(causes)) - unexplained
    found = f"{count} mistakes in the paper change its results"
    if count < 2:
        found = f"{count or 'no'} mistake in the paper changes its results"
    if unexplained:
        differences = "1 result differs" if unexplained == 1 else f"{unexplained} results differ"
        return f"{differences} for no known cause; otherwise {found}"
    return found


def described(cause: Mapping[str, Any]) -> str:
    """Its name and text, in Markdown."""
    return f"**{prose(capital(cause['name']))}.** {prose(cause['text'])}"


def own_finding(audit: Mapping[str, Any]) -> str:
    """The finding that was given to `conclude`, if there was one."""
    computed = audit["finding"].startswith(capital(headline(audit["causes"])))
    return "" if computed else audit["finding"]


def _count_of_lesser(causes: Causes) -> str:
    groups = [cause["group"] for cause in causes]
    counts = [f"{groups.count(key)} {kind}" for key, kind in _LESSER_KINDS.items() if key in groups]
    return f"Other findings: {', '.join(counts)}"


def _bullets(causes: Causes) -> str:
    return "\n".join(f"- {described(cause)}" for cause in causes)


def summarise(paper: str, finding: str, records: Sequence[Record], causes: Causes) -> Shown:
    """Without a `finding`, it is that of the causes which change a result."""
    count = f"{capital(headline(causes))}."
    parts = [f"**Verdict.** {prose(finding or count)}"]
    if leading(causes):
        parts.append(_bullets(leading(causes)))
    if lesser(causes):
        groups = grouped(lesser(causes)).items()
        lists = [Shown(f"*{heading}:*\n\n{_bullets(own)}") for heading, own in groups]
        parts.append(folded(_count_of_lesser(causes), *lists).markdown)
    stored = {
        "paper": paper,
        "finding": finding or " ".join([count, *(cause["text"] for cause in leading(causes))]),
        "records": [asdict(record) for record in records],
        "causes": causes,
    }
    return Shown("\n\n".join(parts), {"audit": stored})


def for_terminal(audit: Mapping[str, Any]) -> str:
    """The verdict of an audit that `summarise` stored."""

    def paragraph(text: str, mark: str = "  ") -> str:
        return textwrap.fill(text, 96, initial_indent=mark, subsequent_indent=" " * len(mark))

    causes = audit["causes"]
    lines = [f"{audit['paper']}: {headline(causes)}"]
    if own_finding(audit):
        lines.append(paragraph(audit["finding"]))
    for number, cause in enumerate(leading(causes), 1):
        lines.append(paragraph(cause["text"] or cause["name"], f"  {number}. "))
    if lesser(causes):
        lines.append(paragraph(f"{_count_of_lesser(causes)}."))
    return "\n".join(lines)
