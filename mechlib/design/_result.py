"""What the three results share: the verdict, as a table, as rows and as a report."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import ClassVar, TypeAlias

import numpy as np

from mechlib import __version__, verdict
from mechlib._checks import as_list, caution
from mechlib.display import _escape, _sentence, table
from mechlib.linkage import DraftRecord

Sizes: TypeAlias = dict[str, tuple[float | str, str]]  # by name, each with its unit
_COLUMNS = ("name", "duty", "worst", "limit", "margin", "unit", "passes", "change")


@dataclass(frozen=True, eq=False, repr=False)
class Checked:
    """A part's checks. It prints as their table."""

    checks: tuple[verdict.Check, ...]
    inputs: dict[str, object] = field(default_factory=dict, kw_only=True)
    _sizes: Sizes = field(default_factory=dict, kw_only=True)
    _warnings: tuple[str, ...] = field(default=(), kw_only=True)
    _PART: ClassVar[str]
    not_judged: ClassVar[tuple[str, ...]]

    @property
    def passes(self) -> bool:
        """Whether the part passes every check."""
        return not self.failed

    @property
    def failed(self) -> str:
        """The names of the checks that fail, between commas, as a sweep's `failed_checks`."""
        return verdict.failed(self.checks)

    @property
    def rows(self) -> list[dict[str, object]]:
        """For `pandas.DataFrame`: a dict for each check in each duty.

        Its keys are the check's name, duty, worst, limit, margin, unit, passes and change.
        """
        return [{column: getattr(check, column) for column in _COLUMNS} for check in self.checks]

    def report(self, warnings: Iterable[str] | None = None) -> str:
        """The verdict, what it rests on and what it leaves out, as one page for a colleague.

        Parameters
        ----------
        warnings : iterable of str, optional
            To list in place of the call's own, such as all of a notebook's.

        Returns
        -------
        str
            Markdown, which `mechlib.files.write_report` saves.
        """
        warnings = self._warnings if warnings is None else as_list("warnings", warnings)
        outcome = "passes every check" if self.passes else f"fails: {self.failed}"
        doubt = " Read the warnings below before you trust that." if warnings else ""
        sizes = [[name, *size] for name, size in self._sizes.items()]
        inputs = [[name, _as_given(value)] for name, value in self.inputs.items()]
        paragraphs = [
            f"# Verdict on a {self._PART}",
            f"**The {self._PART} {_escape(outcome)}.**{doubt} Judged by mechlib {__version__}.",
            "## Checks",
            repr(self),
            "## Warnings",
            _bullets(dict.fromkeys(_sentence(str(each)) for each in warnings)) or "None.",
            *self._own_sections(),
            "## Not judged",
            _bullets(map(_sentence, self.not_judged)),
            "## The part",
            table(["size", "value", "unit"], sizes).markdown,
            "## Inputs",
            table(["input", "value"], inputs).markdown,
        ]
        return "\n\n".join(paragraphs) + "\n"

    def _own_sections(self) -> Iterator[str]:
        """The paragraphs of the report that only this kind of part has."""
        return iter(())

    def __bool__(self) -> bool:
        """Always true, for programs that tell a result from None so."""
        if not self.passes:
            caution(f"a result counts as true, although this {self._PART} fails. Test its .passes")
        return True

    def __repr__(self) -> str:
        return verdict._table(self.checks).markdown

    def _repr_markdown_(self) -> str:
        return repr(self)


def _bullets(lines: Iterable[str]) -> str:
    return "\n".join(f"- {_escape(line)}" for line in lines)


def _as_given(value: object) -> str:
    """An input in words; a number keeps the digits that were typed."""
    if isinstance(value, DraftRecord):
        source = value.reading.file if value.reading else ""
        facts = f"{len(value.time)} samples in {np.ptp(value.time):g} s, mean {value.mean:.0f} N"
        return ", ".join(filter(None, [source, str(value.channel or ""), facts]))
    if hasattr(value, "items"):
        return ", ".join(str(name) for name, _ in value.items())
    return f"{value:.12g}" if isinstance(value, float) else str(value)
