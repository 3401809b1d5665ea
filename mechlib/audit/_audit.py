"""One paper's audit."""

from collections.abc import Mapping, Sequence
from typing import Any

import sympy as sp

from mechlib._checks import unknown
from mechlib.audit._causes import Cause, gather, summarise
from mechlib.audit._compare import Comparer, judge_claim, judge_number
from mechlib.audit._records import Record, tabulate
from mechlib.audit._transcript import Printed, latex
from mechlib.display import Shown
from mechlib.errors import InputError


class Audit:
    """Collects a paper's verdicts. Auditing a label again replaces its record.

    `meaning` spells out symbols that stand for other quantities; `typical` gives the sizes of
    symbols whose order matters, such as a radius that must exceed a distance.

    The keyword arguments are all by label. `numbers`, `plotted` (numbers that the authors read
    from a plot) and `claims` are what the paper prints, for `check`. `mended` is the least change
    that puts an equation right. `evidence` and `notes` are the texts that stand beside a claim
    and a verdict. A difference that none of the `causes` lists is a cause of its own.
    """

    def __init__(
        self,
        paper: str,
        equations: Mapping[str, Printed],
        meaning: Mapping | None = None,
        typical: Mapping | None = None,
        *,
        numbers: Mapping[str, str] | None = None,
        plotted: Mapping[str, str] | None = None,
        claims: Mapping[str, str] | None = None,
        mended: Mapping[str, Printed] | None = None,
        evidence: Mapping[str, str] | None = None,
        notes: Mapping[str, str] | None = None,
        causes: Sequence[Cause] = (),
    ) -> None:
        self.paper = paper
        self._equations, self._mended = equations, mended or {}
        self._plotted, self._claims = plotted or {}, claims or {}
        self._statements = {**(numbers or {}), **self._plotted, **self._claims}
        self._evidence, self._notes, self._causes = evidence or {}, notes or {}, causes
        self._comparer = Comparer(meaning or {}, typical or {})
        self._records: dict[tuple[str, str], Record] = {}
        self._derived: dict[str, sp.Eq] = {}
        self._values: dict[str, Any] = {}

    @property
    def records(self) -> list[Record]:
        """Equations in the paper's order, then the rest as they were audited."""
        order = {("equation", label): index for index, label in enumerate(self._equations)}
        return [
            self._records[key]
            for key in sorted(self._records, key=lambda k: order.get(k, len(order)))
        ]

    def _add(
        self,
        kind: str,
        label: str,
        printed: str,
        derived: str,
        verdict: str,
        note: str,
        survives: bool = True,
        marked: Sequence[str] = (),
    ) -> Record:
        cause = weight = ""
        if verdict in ("close", "differs"):
            listed = [c for c in self._causes if label in c.labels]
            doubts = [c for c in listed if c.weight == "assumption"]
            fitting = [c for c in listed if c not in doubts] + doubts if survives else doubts
            cause = f"eq. {label}" if kind == "equation" else label
            weight = "assumption" if not survives else "wording" if verdict == "close" else "result"
            if fitting:
                cause, weight = fitting[0].name, fitting[0].weight
        self._records[kind, label] = Record(
            self.paper, kind, label, printed, derived, verdict, note, cause, weight, marked
        )
        return self._records[kind, label]

    def _printed(self, label: str) -> Printed:
        if label not in self._equations:
            raise unknown("equation", label, self._equations)
        return self._equations[label]

    def _statement(self, label: str) -> tuple[str, str]:
        if label not in self._statements:
            raise unknown("statement", label, self._statements)
        return "claim" if label in self._claims else "number", self._statements[label]

    def _note(self, label: str) -> str:
        return self._notes.get(label, "").format_map(self._values)

    def same(self, first: Any, second: Any) -> bool:
        """Whether two expressions are the same function."""
        return self._comparer.equal(first, second)

    def equation(self, label: str, derived: sp.Eq, note: str = "") -> Record:
        """If it differs and its mended form equals `derived`, that form is shown, since it keeps
        the paper's order of terms."""
        printed, mended = self._printed(label), self._mended.get(label)
        if not isinstance(derived, sp.Eq):
            raise InputError(f"eq. {label} must be derived as a sympy.Eq, got {derived!r}")
        self._derived[label] = derived
        verdict = "confirmed" if self._comparer.agrees(printed.sides, derived) else "differs"
        form, marked = latex(derived), tuple[str, ...]()
        if verdict == "differs" and mended and self._comparer.agrees(mended.sides, derived):
            form, marked = mended.latex, (printed._against(mended), mended._against(printed))
        note = note or self._note(label)
        return self._add("equation", label, printed.latex, form, verdict, note, marked=marked)

    def stated(self, label: str, note: str = "") -> Record:
        """A definition, an input or a remark: nothing could make it fail."""
        if label in self._statements:
            kind, printed = self._statement(label)
        else:
            kind, printed = "equation", self._printed(label).latex
        return self._add(kind, label, printed, "", "stated", note or self._note(label))

    def assumed(self, label: str, printed: str, note: str) -> Record:
        """A printed number that is an input, so that nothing can check it."""
        return self._add("number", label, printed, "", "stated", note)

    def number(self, label: str, printed: str, derived: float, note: str = "") -> Record:
        """`printed` is the number with its own digits, then a space and its unit: "4.2 deg"."""
        verdict, shown = judge_number(label, printed, derived)
        return self._add("number", label, printed, shown, verdict, note)

    def claim(self, label: str, printed: str, holds: bool, derived: str, note: str = "") -> Record:
        """A statement in words, and the outcome of the test that decides it."""
        return self._add("claim", label, printed, derived, judge_claim(label, holds), note)

    def check(self, label: str, outcome: Any, **values: Any) -> Record:
        """Judge a printed number by its derived value, or a claim by the outcome of its test.

        Where the paper leaves something open, give {reading: outcome}. The first reading gives
        the verdict; a difference that another reading removes has the weight "assumption".
        `values` fill the texts.
        """
        kind, printed = self._statement(label)
        self._values |= values
        readings = outcome if isinstance(outcome, Mapping) else {"": outcome}
        evidence = self._evidence.get(label, "").format_map(self._values)
        judged = {
            name: (judge_claim(label, value), evidence)
            if kind == "claim"
            else judge_number(label, printed, value, label in self._plotted)
            for name, value in readings.items()
        }
        verdict, derived = next(iter(judged.values()))
        met = [name for name, (found, _) in judged.items() if found == "confirmed"]
        note = f"{_survival(judged, met)} {self._note(label)}".strip()
        return self._add(kind, label, printed, derived, verdict, note, survives=not met)

    def table(self, *records: Record, compact: bool = False) -> Shown:
        """With `compact`, a confirmed equation shows only its printed form."""
        return tabulate(records, compact)

    def conclude(self, finding: str = "", **values: Any) -> Shown:
        """The causes. Displaying them hands the records to `mechlib reproduce`."""
        done = {label for _, label in self._records}
        if missing := [n for n in self._equations if ("equation", n) not in self._records]:
            raise InputError(
                f"equations {', '.join(missing)} of {self.paper} have not been audited"
            )
        if missing := [label for label in self._statements if label not in done]:
            raise InputError(f"{'; '.join(missing)} of {self.paper} have not been checked")
        causes = gather(self.records, self._causes, self._values | values)
        return summarise(self.paper, finding, self.records, causes)


def _survival(judged: Mapping[str, tuple[str, str]], met: list[str]) -> str:
    """Whether a verdict is the same under every reading."""
    if len(judged) == 1:
        return ""
    if 0 < len(met) < len(judged):
        missed = [name for name in judged if name not in met]
        if len(judged) > 4:
            return f"Holds in {len(met)} of {len(judged)} cases."
        if len(missed) > 1:
            return f"Holds only for {' or '.join(met)}."
        return f"Holds for {' or '.join(met)}, but not for {missed[0]}."
    every = "both readings" if len(judged) == 2 else f"all {len(judged)} readings"
    return f"{'Holds' if met else 'Missed'} under {every}."
