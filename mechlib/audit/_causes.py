"""Causes: one slip, with all the records that follow from it."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from mechlib._checks import unknown
from mechlib.audit._records import Record, prose
from mechlib.display import Shown

_HEADINGS = {
    "result": "Changes a result",
    "assumption": "Depends on a reading or a geometry that we chose",
    "wording": "Wording, rounding or a misprint; no result changes",
    "copy": "Possibly a fault of our text copy, not of the paper",
}
WEIGHTS = tuple(_HEADINGS)


@dataclass(frozen=True)
class Cause:
    """What explains the records in `labels`, should they differ.

    `text` is filled with the values given to `Audit.check` and `Audit.conclude`. `figure` is the
    `save_as` name of the picture that shows it.
    """

    name: str
    weight: str
    text: str
    labels: Sequence[str] = ()
    figure: str = ""

    def __post_init__(self) -> None:
        if self.weight not in WEIGHTS:
            raise unknown("weight", self.weight, WEIGHTS)


def gather(
    records: Sequence[Record], known: Sequence[Cause], values: Mapping[str, Any]
) -> list[dict[str, Any]]:
    """The causes that some record has, the weightiest first."""
    described = {(cause.name, cause.weight): cause for cause in known}
    members: dict[tuple[str, str], list[Record]] = {key: [] for key in described}
    for record in records:
        if record.cause:
            members.setdefault((record.cause, record.weight), []).append(record)
    found = [
        {
            "name": key[0],
            "weight": key[1],
            "text": described[key].text.format_map(values) if key in described else own[0].note,
            "figure": described[key].figure if key in described else "",
            "follows": [record._title for record in own],
        }
        for key, own in members.items()
        if own
    ]
    return sorted(found, key=lambda cause: WEIGHTS.index(str(cause["weight"])))


def by_weight(causes: Sequence[Mapping[str, Any]]) -> dict[str, list[Mapping[str, Any]]]:
    """Each weight's heading, with its causes."""
    groups = {text: [c for c in causes if c["weight"] == key] for key, text in _HEADINGS.items()}
    return {heading: own for heading, own in groups.items() if own}


def headline(causes: Sequence[Mapping[str, Any]]) -> str:
    count = sum(cause["weight"] == "result" for cause in causes)
    subject = {0: "no cause changes", 1: "1 cause changes"}.get(count, f"{count} causes change")
    return f"{subject} a result"


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def summarise(
    paper: str, finding: str, records: Sequence[Record], causes: list[dict[str, Any]]
) -> Shown:
    """Without a `finding`, it is that of the causes which change a result."""
    parts = [f"**Verdict.** {prose(finding or capital(headline(causes)) + '.')}"]
    for heading, own in by_weight(causes).items():
        parts += [] if own[0]["weight"] == "result" else [f"*{heading}:*"]
        items = [
            f"- **{prose(capital(cause['name']))}.** {prose(cause['text'])}"
            + f"\n  - Affects {prose('; '.join(cause['follows']))}." * (len(cause["follows"]) > 1)
            for cause in own
        ]
        parts.append("\n".join(items))
    leading = [cause["text"] for cause in causes if cause["weight"] == "result"]
    stored = {
        "paper": paper,
        "finding": finding or " ".join([f"{capital(headline(causes))}.", *leading]),
        "records": [asdict(record) for record in records],
        "causes": causes,
    }
    return Shown("\n\n".join(parts), {"audit": stored})
