"""Judge a part: list its checks, and get the table, the warning and a sweep's columns from them."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from numpy.typing import ArrayLike

from mechlib import display as shown
from mechlib._checks import as_floats, as_list, flag, one
from mechlib.errors import InputError

__all__ = ["Check", "failed", "judge"]

_UNKNOWN = "no answer"
_ROUNDING = 1e-9  # of the limit, so that a part sized exactly to it passes


@dataclass(frozen=True, eq=False)
class Check:
    """One limit on a part, in one duty. Give either `at_most` or `at_least`.

    Parameters
    ----------
    name : str
        What is checked, such as "yield". A sweep lists the names that fail.
    duty : str
        The load case, such as "stone".
    value : float or array_like
        Of several, the worst counts. NaN stands for one that cannot be computed, and fails.
    unit : str
        Of the value and the limit.
    at_most, at_least : float, optional
        The limit.
    change : str
        What to change if it fails.

    Examples
    --------
    >>> Check("yield", "stone", [453.0, 1260.0], "MPa", at_most=1200).passes
    False
    """

    name: str
    duty: str
    value: ArrayLike
    unit: str = ""
    at_most: float | None = None
    at_least: float | None = None
    change: str = ""

    def __post_init__(self) -> None:
        if (self.at_most is None) == (self.at_least is None):
            raise InputError(f"the check {self.name!r} needs one limit: at_most or at_least")
        one(as_floats, f"the limit of {self.name!r}", self._given_limit)
        if not as_floats(f"the value of {self.name!r}", self.value).size:
            raise InputError(f"the check {self.name!r} has no value")

    @property
    def _given_limit(self) -> float | None:
        return self.at_least if self.at_most is None else self.at_most

    @property
    def limit(self) -> float:
        """`at_most` or `at_least`, whichever was given."""
        return one(as_floats, "limit", self._given_limit)

    @property
    def worst(self) -> float:
        """The value, or the worst of several; NaN if one cannot be computed."""
        values = as_floats("value", self.value)
        return float(values.min() if self.at_most is None else values.max())

    @property
    def margin(self) -> float:
        """How far the worst value lies inside the limit, in the check's unit.

        It is negative exactly if the check fails, and minus infinity if it has no answer.
        """
        spare = self.worst - self.limit if self.at_most is None else self.limit - self.worst
        if spare >= 0:
            return spare
        if math.isclose(self.worst, self.limit, rel_tol=_ROUNDING):
            return 0.0
        return -math.inf if math.isnan(spare) else spare

    @property
    def passes(self) -> bool:
        """Whether the value is known, and within the limit."""
        return self.margin >= 0

    def _in_words(self) -> tuple[str, str]:
        """The value and the limit."""
        value = shown._markdown(self.worst)
        limit = shown._markdown(self._given_limit)
        if value == limit and not self.passes:  # the digits must show why it fails
            value = f"{self.worst:.10g}"
        value = _UNKNOWN if math.isnan(self.worst) else f"{value} {self.unit}"
        if self.at_most == math.inf:
            return value.strip(), "not set"
        side = "at least" if self.at_most is None else "at most"
        return value.strip(), f"{side} {limit} {self.unit}".strip()


def failed(checks: Iterable[Check]) -> str:
    """Name the checks that fail.

    Parameters
    ----------
    checks : iterable of Check
        Those of one part.

    Returns
    -------
    str
        Each name once, between commas; empty if all pass.
    """
    return ", ".join(dict.fromkeys(str(check.name) for check in checks if not check.passes))


def judge(checks: Iterable[Check], part: str = "The part", *, record: bool = True) -> None:
    """Show the verdict and the table of checks. A failed check is a warning too.

    Of checks with one name, the table shows each duty that fails, or else the nearest to failing.

    Parameters
    ----------
    checks : iterable of Check
        Every limit, in every duty.
    part : str
        The verdict's subject, such as "Your tine".
    record : bool
        Store `passes` and `failed_checks` for a sweep. Turn it off for a rival design. If several
        calls record, a case passes only if all of them do.
    """
    checks = as_list("checks", checks)
    if not checks or not all(isinstance(check, Check) for check in checks):
        raise InputError(f"checks must be a list of at least one Check, got {checks!r:.80}")
    faults = []
    for check in _listed(checks):
        if not check.passes:
            value, limit = check._in_words()
            found = value if value == _UNKNOWN else f"{value}, needs {limit}"
            facts = f"{check.duty}: {found}; {check.change}".rstrip("; ")
            faults.append(f"{check.name} ({facts})")

    names = failed(checks)
    stored: dict = {}
    headline = f"**{shown._escape(part)} passes every check.**"
    if names:
        headline = f"> **Warning.** {shown._escape(f'{part} fails: {names}.')}"
        stored["warning"] = f"{part} fails {' and '.join(faults)}."
    if flag("record", record):
        stored["failed"] = names
        stored["results"] = [["passes", not names], ["failed_checks", names]]
    shown.display(shown.Shown(f"{headline}\n\n{_table(checks).markdown}", stored))


def _listed(checks: Iterable[Check]) -> Iterator[Check]:
    """Of checks with one name, each that fails, or else the nearest to failing."""
    by_name = defaultdict(list)
    for check in checks:
        by_name[check.name].append(check)
    for duties in by_name.values():
        failing = [check for check in duties if not check.passes]
        yield from failing or [min(duties, key=lambda check: check.margin)]


def _table(checks: Iterable[Check]) -> shown.Shown:
    rows = []
    for check in _listed(checks):
        outcome = ["pass"] if check.passes else [shown.Shown("**fail**"), check.change]
        rows.append([check.name, check.duty, *check._in_words(), *outcome])
    return shown.table(["check", "duty", "value", "limit", "outcome", "what to change"], rows)
