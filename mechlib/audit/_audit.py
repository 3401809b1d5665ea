"""One paper's audit."""

import math
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np
import sympy as sp

from mechlib._checks import unknown
from mechlib.audit._compare import Comparer
from mechlib.audit._records import Record, summarise, tabulate
from mechlib.audit._transcript import Printed, latex
from mechlib.display import Shown
from mechlib.errors import InputError

_CLOSE = 0.02


class Audit:
    """Collects a paper's verdicts. Auditing a label again replaces its record.

    `meaning` spells out symbols that stand for other quantities; `typical` gives the sizes of
    symbols whose order matters, such as a radius that must exceed a distance.
    """

    def __init__(
        self,
        paper: str,
        equations: Mapping[str, Printed],
        meaning: Mapping | None = None,
        typical: Mapping | None = None,
    ) -> None:
        self.paper = paper
        self._equations = equations
        self._comparer = Comparer(meaning or {}, typical or {})
        self._records: dict[tuple[str, str], Record] = {}
        self._derived: dict[str, sp.Eq] = {}

    @property
    def records(self) -> list[Record]:
        """Equations in the paper's order, then the rest as they were audited."""
        order = {("equation", label): index for index, label in enumerate(self._equations)}
        return [
            self._records[key]
            for key in sorted(self._records, key=lambda k: order.get(k, len(order)))
        ]

    def _add(
        self, kind: str, label: str, printed: str, derived: str, verdict: str, note: str
    ) -> Record:
        self._records[kind, label] = Record(
            self.paper, kind, label, printed, derived, verdict, note
        )
        return self._records[kind, label]

    def _printed(self, label: str) -> Printed:
        if label not in self._equations:
            raise unknown("equation", label, self._equations)
        return self._equations[label]

    def same(self, first: Any, second: Any) -> bool:
        """Whether two expressions are the same function."""
        return self._comparer.equal(first, second)

    def equation(self, label: str, derived: sp.Eq, note: str = "") -> Record:
        printed = self._printed(label)
        if not isinstance(derived, sp.Eq):
            raise InputError(f"eq. {label} must be derived as a sympy.Eq, got {derived!r}")
        self._derived[label] = derived
        verdict = "confirmed" if self._comparer.agrees(printed.sides, derived) else "differs"
        return self._add("equation", label, printed.latex, latex(derived), verdict, note)

    def stated(self, label: str, note: str) -> Record:
        """An equation that is a definition or an assumption."""
        return self._add("equation", label, self._printed(label).latex, "", "stated", note)

    def assumed(self, label: str, printed: str, note: str) -> Record:
        """A printed number that is an input, so that nothing can check it."""
        return self._add("number", label, printed, "", "stated", note)

    def number(self, label: str, printed: str, derived: float, note: str = "") -> Record:
        """`printed` is the number with its own digits, then a space and its unit: "4.2 deg"."""
        digits, _, unit = printed.partition(" ")
        if not math.isfinite(derived := float(derived)):
            raise InputError(f"the derived value of {label} must be finite, got {derived}")
        decimals = -int(Decimal(digits).as_tuple().exponent)
        miss = abs(derived - float(digits))
        if miss <= 0.5 * 10.0**-decimals * (1 + 1e-9):
            verdict = "confirmed"
        else:
            verdict = "close" if miss <= _CLOSE * abs(derived) else "differs"
        shown = (
            f"{derived:z.{max(decimals, 0) + 1 + (abs(float(digits)) * 10**decimals < 10)}f} {unit}"
        )
        return self._add("number", label, printed, shown.strip(), verdict, note)

    def claim(self, label: str, printed: str, holds: bool, derived: str, note: str = "") -> Record:
        """A statement in words, and the outcome of the test that decides it."""
        if not isinstance(holds, bool | np.bool_ | sp.logic.boolalg.BooleanAtom):
            raise InputError(f"the test of {label} must be true or false, got {holds!r}")
        return self._add(
            "claim", label, printed, derived, "confirmed" if holds else "differs", note
        )

    def table(self, *records: Record, compact: bool = False) -> Shown:
        """With `compact`, a confirmed equation shows only its printed form."""
        return tabulate(records, compact)

    def conclude(self, finding: str) -> Shown:
        """The tally. Displaying it hands the records to `mechlib reproduce`."""
        if missing := [
            label for label in self._equations if ("equation", label) not in self._records
        ]:
            raise InputError(
                f"equations {', '.join(missing)} of {self.paper} have not been audited"
            )
        return summarise(self.paper, finding, self.records)
