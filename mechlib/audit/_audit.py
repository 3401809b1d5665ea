"""One paper's audit."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, SupportsFloat

import sympy as sp

from mechlib._checks import listed, named, require_known
from mechlib.audit._causes import UNEXPLAINED, Cause, Outcome, gather, readings_of
from mechlib.audit._compare import Comparer, judge_claim, judge_number
from mechlib.audit._latex import latex
from mechlib.audit._records import Record, tabulate, tabulate_folded
from mechlib.audit._summary import summarise
from mechlib.audit._transcript import Printed
from mechlib.display import Shown
from mechlib.errors import InputError


def _mapping(given: Mapping | None) -> dict:
    return {} if given is None else dict(given)


class Audit:
    """Collects a paper's verdicts. Auditing a label again replaces its record.

    The texts in `evidence`, `notes` and `causes` are format strings. They are filled with
    `values`, with those given to `check` and `conclude`, and with `printed` and `derived`, which
    hold each record's two sides by label: "{printed[rise, a]}".

    Parameters
    ----------
    paper : str
        A short name.
    equations : mapping of str to Printed
        The paper's equations, by label.
    meaning : mapping of Expr to Expr, optional
        Spells out symbols that stand for other quantities.
    typical : mapping of Expr to float, optional
        The sizes of symbols whose order matters, such as a radius that must exceed a distance.
    numbers, plotted : mapping of str to str, optional
        Printed numbers with their own digits and unit, as "4.2 deg". Those in `plotted` were read
        from a plot by the authors.
    claims : mapping of str to str, optional
        Statements in words.
    mended : mapping of str to Printed, optional
        The least change that puts an equation right. Make it from the printed text, so that a
        second slip stays in it and shows.
    evidence, notes : mapping of str to str, optional
        What stands beside a claim, and beside a verdict. The note of a label that a cause lists is
        shown only if one of its causes stands.
    causes : sequence of Cause, optional
        Tried in order. A difference that none of them explains is a cause of its own.
    values : mapping, optional
        Values for the texts that are known from the start.

    Examples
    --------
    >>> audit = Audit("fall", {}, numbers={"drop in 2 s": "19.6 m"})
    >>> audit.check("drop in 2 s", 9.81 * 2**2 / 2).verdict
    'confirmed'
    >>> audit.check("drop in 2 s", {"on Earth": 19.62, "on Mars": 7.44}).weight
    'assumption'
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
        values: Mapping[str, object] | None = None,
    ) -> None:
        self.paper = paper
        self._equations = named("equations", equations, Printed)
        self._mended = _mapping(mended)
        self._plotted = _mapping(plotted)
        self._claims = _mapping(claims)
        self._statements = {**_mapping(numbers), **self._plotted, **self._claims}
        self._evidence = _mapping(evidence)
        self._notes = _mapping(notes)
        self._causes = causes
        self._comparer = Comparer(_mapping(meaning), _mapping(typical))
        self._records: dict[tuple[str, str], Record] = {}
        self._given: dict[str, Any] = _mapping(values)

    @property
    def records(self) -> list[Record]:
        """Equations in the paper's order, then the rest as they were audited."""
        order = {("equation", label): index for index, label in enumerate(self._equations)}
        keys = sorted(self._records, key=lambda key: order.get(key, len(order)))
        return [self._records[key] for key in keys]

    def same(self, first: sp.Expr | int, second: sp.Expr | int) -> bool:
        """Tell whether two expressions are the same function.

        Parameters
        ----------
        first, second : Expr
            In the paper's symbols.

        Returns
        -------
        bool
            Whether they agree to 30 digits at three seeded points.
        """
        return self._comparer.equal(first, second)

    def equation(self, label: str, derived: sp.Eq, note: str = "") -> Record:
        """Judge a printed equation.

        Parameters
        ----------
        label : str
            A key of `equations`.
        derived : sympy.Eq
            Our own form.
        note : str, optional
            Replaces the text in `notes`.

        Returns
        -------
        Record
            If the mended form equals `derived` it shows that one, which keeps the paper's order.
        """
        printed = self._printed(label)
        if not isinstance(derived, sp.Eq):
            raise InputError(f"eq. {label} must be derived as a sympy.Eq, got {derived!r}")
        verdict = "confirmed" if self._comparer.agrees(printed.sides, derived) else "differs"
        record = Record(self.paper, "equation", label, printed.latex, latex(derived), verdict, note)
        if verdict == "confirmed":
            return self._keep(record)

        causes = self._listing(label)
        if mended := self._mended.get(label):
            if self._comparer.agrees(mended.sides, derived):
                marked = printed._against(mended), mended._against(printed)
                record = replace(record, derived=mended.latex, marked=marked)
            else:
                causes = []
        return self._keep(record, causes)

    def check(self, label: str, outcome: Outcome, **values: object) -> Record:
        """Judge a printed number by its derived value, or a claim by the outcome of its test.

        Parameters
        ----------
        label : str
            A key of `numbers`, `plotted` or `claims`.
        outcome : float, bool, or a mapping of them
            A number is in the printed unit. Where the paper leaves something open, give
            {reading: outcome}, with the paper's own conditions first. The first gives the verdict.
            If some meet the paper and others do not, the weight is "assumption", in any order.
        **values
            For the texts, and for the causes' predictions.

        Returns
        -------
        Record
        """
        kind, printed = self._statement(label)
        self._given |= values
        evidence = self._evidence.get(label, "").format_map(self._values)
        return self._judge(kind, label, printed, outcome, evidence)

    def number(self, label: str, printed: str, derived: SupportsFloat, note: str = "") -> Record:
        """Judge a number that was not declared in `numbers`.

        Parameters
        ----------
        label : str
            Its name.
        printed : str
            With its own digits, then a space and its unit: "4.2 deg".
        derived : float
            In the same unit.
        note : str, optional
            Stands beside the verdict.

        Returns
        -------
        Record
        """
        return self._judge("number", label, printed, derived, note=note)

    def claim(
        self, label: str, printed: str, holds: Outcome, derived: str, note: str = ""
    ) -> Record:
        """Judge a statement that was not declared in `claims`.

        Parameters
        ----------
        label : str
            Its name.
        printed, derived : str
            What the paper says, and what we find.
        holds : bool, or a mapping of them
            The outcome of the test that decides it, as for `check`.
        note : str, optional
            Stands beside the verdict.

        Returns
        -------
        Record
        """
        return self._judge("claim", label, printed, holds, derived, note)

    def stated(self, label: str, note: str = "") -> Record:
        """List a definition, an input or a remark, which has nothing to be set against.

        Derive from such an equation's `Printed.equation`, so that a slip in it shows further on.

        Parameters
        ----------
        label : str
            A key of `equations`, `numbers`, `plotted` or `claims`.
        note : str, optional
            Replaces the text in `notes`.

        Returns
        -------
        Record
        """
        if label in self._statements:
            kind, printed = self._statement(label)
        else:
            kind = "equation"
            printed = self._printed(label).latex
        return self._keep(Record(self.paper, kind, label, printed, "", "stated", note))

    def assumed(self, label: str, printed: str, note: str) -> Record:
        """List a number that is an input, and was not declared in `numbers`.

        Parameters
        ----------
        label : str
            Its name.
        printed : str
            With its unit.
        note : str
            Why nothing can check it.

        Returns
        -------
        Record
        """
        return self._keep(Record(self.paper, "number", label, printed, "", "stated", note))

    def table(self, *records: Record, compact: bool = False, fold: bool = False) -> Shown:
        """Set records in a table.

        Parameters
        ----------
        *records : Record
            As the other methods return them.
        compact : bool
            Show only the printed form of a confirmed equation.
        fold : bool
            Fold away what is confirmed under every reading.

        Returns
        -------
        Shown
        """
        if strays := [record for record in records if not isinstance(record, Record)]:
            raise InputError(f"records must each be a Record, got {strays[0]!r:.80}")
        return tabulate_folded(records, compact) if fold else tabulate(records, compact)

    def conclude(self, finding: str = "", **values: object) -> Shown:
        """Sum up by cause. It is an error if anything that the paper prints is left out.

        Parameters
        ----------
        finding : str, optional
            A headline of your own. By default it is made of the causes that change a result.
        **values
            For the causes' texts.

        Returns
        -------
        Shown
            Displaying it hands the records to `mechlib reproduce`.
        """
        done = {label for _, label in self._records}
        if missing := [n for n in self._equations if ("equation", n) not in self._records]:
            raise InputError(f"equations {listed(missing)} of {self.paper} have not been audited")
        if missing := [label for label in self._statements if label not in done]:
            raise InputError(
                f"{'; '.join(map(str, missing))} of {self.paper} have not been checked"
            )
        causes = gather(self.records, self._causes, self._values | values)
        return summarise(self.paper, finding, self.records, causes)

    @property
    def _values(self) -> dict[str, Any]:
        derived = {record.label: record.derived for record in self._records.values()}
        return {"printed": self._statements, "derived": derived, **self._given}

    def _printed(self, label: str) -> Printed:
        require_known("equation", label, self._equations)
        return self._equations[label]

    def _statement(self, label: str) -> tuple[str, str]:
        require_known("statement", label, self._statements)
        return "claim" if label in self._claims else "number", self._statements[label]

    def _listing(self, label: str) -> list[Cause]:
        return [cause for cause in self._causes if label in cause.labels]

    def _judge(
        self,
        kind: str,
        label: str,
        printed: str,
        outcome: Outcome,
        evidence: str = "",
        note: str = "",
    ) -> Record:
        """Judge a number or a claim under each reading, and test the causes that list it."""
        plotted = label in self._plotted
        judged = {}
        for reading, value in readings_of(outcome).items():
            if kind == "claim":
                judged[str(reading)] = judge_claim(label, value), evidence
            else:
                judged[str(reading)] = judge_number(label, printed, value, plotted)
        if not judged:
            raise InputError(f"the outcome of {label} has no reading")
        verdict, derived = next(iter(judged.values()))
        record = Record(self.paper, kind, label, printed, derived, verdict, note)

        met = [reading for reading, (found, _) in judged.items() if found == "confirmed"]
        missed = [reading for reading in judged if reading not in met]
        if not missed:
            return self._keep(record)
        listing = self._listing(label)
        if met:
            causes = [
                cause
                for cause in listing
                if cause.weight == "assumption"
                and (not cause.predicts or cause._explains(record, outcome, self._values, plotted))
            ]
            return self._keep(replace(record, weight="assumption"), causes, _split(met, missed))
        causes = [
            cause for cause in listing if cause._explains(record, outcome, self._values, plotted)
        ]
        return self._keep(record, causes)

    def _keep(self, record: Record, causes: Sequence[Cause] = (), split: str = "") -> Record:
        """Store a record under the first of the causes that stand, or else as its own cause."""
        note = record.note
        # A note on a known slip would be false where that slip is not what was found.
        if not note and (causes or not self._listing(record.label)):
            note = self._notes.get(record.label, "").format_map(self._values)

        if causes:
            record = replace(record, cause=causes[0].name, weight=causes[0].weight)
        elif record.weight == "assumption":
            record = replace(record, cause=record._title)
        elif record.verdict in ("close", "differs"):
            weight = "wording" if record.verdict == "close" else "result"
            record = replace(record, cause=record._title, weight=weight)
            if self._causes:  # an audit without any gives its reasons in the notes
                record = replace(record, cause=f"{UNEXPLAINED}{record._title}")
                note = f"This is unexplained. {note}"
        record = replace(record, note=f"{split} {note}".strip())
        self._records[record.kind, record.label] = record
        return record


def _split(met: list[str], missed: list[str]) -> str:
    """Under which readings the paper is right, where they disagree."""
    if len(met) > 3:
        return f"Holds in {len(met)} of {len(met) + len(missed)} cases."
    if len(missed) > 1:
        return f"Of the cases tried, it holds only for {', or for '.join(met)}."
    return f"Holds for {' or '.join(met)}, but not for {missed[0]}."
