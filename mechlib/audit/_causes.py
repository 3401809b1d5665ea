"""Causes: one slip, the test that ties a difference to it, and the records that follow from it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, SupportsFloat, TypeAlias, get_args

from mechlib._checks import check_fields, positive, require_known
from mechlib.audit._compare import judge_claim, judge_number, lies_within
from mechlib.audit._records import Record
from mechlib.errors import InputError

Weight: TypeAlias = Literal["result", "assumption", "wording", "copy"]
WEIGHTS: tuple[str, ...] = get_args(Weight)
UNEXPLAINED = "unexplained: "  # starts the name of a difference that no declared cause fits
# A derived number or the truth of a claim; or one of them for each reading, by its name.
Outcome: TypeAlias = SupportsFloat | bool | Mapping[object, SupportsFloat | bool]


@dataclass(frozen=True)
class Cause:
    """A slip that may explain some differences, and the test of whether it does.

    An equation has this cause only if its mended form equals the derived one. A number or a claim
    has it only if it passes `predicts` and `within`. A cause of the weight "assumption" is for
    outcomes on which the readings split; if it has `predicts`, that decides instead. Where there is
    no test at all, the author's word is taken.

    Parameters
    ----------
    name : str
        A few words.
    weight : {"result", "assumption", "wording", "copy"}
        How much it matters.
    text : str
        A format string, filled like the texts of an `Audit`.
    labels : sequence of str
        The equations, numbers and claims that it may explain.
    figure : str
        The `save_as` name of the picture that shows it.
    predicts : callable, optional
        `predicts(label, values)` gives the number that the paper would print had it made this
        slip, or whether its claim would then hold. It may give {reading: outcome}, of which one
        must fit. `values` are those that fill the texts.
    within : float, optional
        How far a printed number may lie from the prediction, or else from the derived value, as a
        share of that. By default it must agree as well as a confirmed number does.
    found : bool
        False for a difference whose cause you looked for in vain. It keeps its weight, but is not
        counted as a cause, and stands after the headline with the other findings.
    """

    name: str
    weight: Weight
    text: str
    labels: Sequence[str] = ()
    figure: str = ""
    predicts: Callable[[str, Mapping], Outcome] | None = None
    within: float | None = None
    found: bool = True

    def __post_init__(self) -> None:
        require_known("weight", self.weight, WEIGHTS)
        if not isinstance(self.predicts, Callable | None):  # type: ignore[arg-type]
            raise InputError(f"predicts must be a function, got {self.predicts!r}")
        if self.within is not None:
            check_fields(self, positive, "within")

    def _explains(self, record: Record, outcome: Outcome, values: Mapping, plotted: bool) -> bool:
        """Whether it explains a number or a claim, where a split of the readings does not."""
        if self.weight == "assumption" and not self.predicts:
            return False
        if self.predicts:
            outcome = self.predicts(record.label, values)
        elif self.within is None:
            return True
        return any(self._fits(record, value, plotted) for value in readings_of(outcome).values())

    def _fits(self, record: Record, value: Any, plotted: bool) -> bool:
        if record.kind == "claim":
            return judge_claim(record.label, value) == "confirmed"
        if self.within is not None:
            return lies_within(record.label, record.printed, value, self.within)
        verdict, _ = judge_number(record.label, record.printed, value, plotted)
        return verdict == "confirmed"


def readings_of(outcome: Outcome) -> Mapping[object, Any]:
    return outcome if isinstance(outcome, Mapping) else {"": outcome}


def gather(
    records: Sequence[Record], known: Sequence[Cause], values: Mapping[str, Any]
) -> list[dict[str, Any]]:
    """The causes that some record has, the weightiest first."""
    described: dict[tuple[str, str], Cause] = {(c.name, c.weight): c for c in known}
    members: dict[tuple[str, str], list[Record]] = {key: [] for key in described}
    for record in records:
        if record.cause:
            members.setdefault((record.cause, record.weight), []).append(record)

    found: list[dict[str, Any]] = []
    for (name, weight), own in members.items():
        if not own:
            continue
        cause = described.get((name, weight))
        found.append(
            {
                "name": name,
                "weight": weight,
                "text": cause.text.format_map(values) if cause else _own_words(own[0]),
                "figure": cause.figure if cause else "",
                "follows": [record._title for record in own],
                "group": "no cause" if cause and not cause.found else weight,
            }
        )
    return sorted(found, key=lambda cause: WEIGHTS.index(cause["weight"]))


def _own_words(record: Record) -> str:
    """The text of a record that is its own cause."""
    if record.kind == "equation":
        words = f"Eq. {record.label} differs from the derived form."
    elif record.kind == "number":
        words = f"For {record.label} the paper prints {record.printed}; we find {record.derived}."
    else:
        words = f"The paper's claim: {record.printed}."
    return f"{words} {record.note}".strip()
