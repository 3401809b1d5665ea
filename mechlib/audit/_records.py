"""What the audit found, and how it reads."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from mechlib.display import Shown, _escape, folded, table

VERDICTS = ("confirmed", "close", "differs", "stated")
_GRANTED = re.compile(r"Derived by granting (.+?)\. The true value is (.+?)\.(?: |$)")


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def prose(text: str) -> str:
    """Plain text, with a symbol such as R_OY set as mathematics."""
    return re.sub(r"\b([A-Zl])_([A-Z\d]+)", r"$\1_{\2}$", _escape(text))


@dataclass(frozen=True)
class Record:
    """One verdict, and one entry of audit.json. A notebook displays it.

    Attributes
    ----------
    paper : str
        The paper's short name.
    kind : {"equation", "number", "claim"}
        What was judged.
    label : str
        Its name in the audit; an equation's starts with its number.
    printed, derived : str
        LaTeX for an equation, and otherwise text.
    verdict : {"confirmed", "close", "differs", "stated"}
        The outcome under the first reading.
    note : str
        What stands beside the verdict.
    cause, weight : str
        Of one that is close or differs, or on which the readings split; otherwise empty.
    marked : sequence of str
        Both forms of a mended equation, with a box round the part that differs.
    """

    paper: str
    kind: str
    label: str
    printed: str
    derived: str
    verdict: str
    note: str
    cause: str = ""
    weight: str = ""
    marked: Sequence[str] = ()

    @property
    def _title(self) -> str:
        return f"eq. {self.label}" if self.kind == "equation" else str(self.label)

    @property
    def _forms(self) -> list[str]:
        return [
            rf"$\displaystyle {text}$" if self.kind == "equation" and text else prose(text)
            for text in self.marked or (self.printed, self.derived)
        ]

    @property
    def _verdict(self) -> str:
        return "**differs**" if self.verdict == "differs" else f"*{self.verdict}*"

    def _markdown(self) -> str:
        printed, derived = self._forms
        lines = [f"**{_escape(capital(self._title))}:** {self._verdict}", f"Printed: {printed}"]
        if derived:
            lines.append(f"Derived: {derived}")
        if self.note:
            lines.append(prose(self.note))
        return "\n>\n".join(f"> {line}" for line in lines)

    def _repr_mimebundle_(self, **options: object) -> tuple[dict, dict]:
        return _shown(self._markdown(), [self])._repr_mimebundle_(**options)

    def _repr_pretty_(self, printer: object, _: bool) -> None:
        printer.text(f"{self.kind} {self.label}: {self.verdict}")  # type: ignore[attr-defined]


def _shown(markdown: str, records: Sequence[Record]) -> Shown:
    """The causes go with the output, so that the report can link each to its derivation."""
    return Shown(markdown, {"causes": sorted({r.cause for r in records if r.cause})})


def tabulate(records: Sequence[Record], compact: bool = False) -> Shown:
    """An equation's derived form stands under the printed one; if `compact`, only where it
    differs. If all were derived by granting a slip, their true values get a column."""
    equations = all(record.kind == "equation" for record in records)
    granted = [found for record in records if (found := _GRANTED.search(record.note))]
    header = [*(("eq.", "", "") if equations else ("", "printed", "derived")), "verdict", "note"]
    if has_truths := len(granted) == len(records) > 0:
        header[2:4] = f"if {granted[0][1]}", "verdict on that arithmetic", "true value"
    rows: list[list[object]] = []
    for index, record in enumerate(records):
        printed, derived = map(Shown, record._forms)
        verdict = Shown(record._verdict)
        note = Shown(prose(record.note))
        if has_truths:
            true = Shown(f"**{prose(granted[index][2])}**")
            note = Shown(prose(_GRANTED.sub("", record.note)))
            rows.append([record.label, printed, derived, verdict, true, note])
        elif not equations:
            rows.append([record.label, printed, derived, verdict, note])
        else:
            rows.append([record.label, "printed", printed, verdict, note])
            if record.derived and (record.verdict == "differs" or not compact):
                rows.append(["", "derived", derived, "", ""])
    if not any(str(row[-1]) for row in rows):
        header = header[:-1]
        rows = [row[:-1] for row in rows]
    return _shown(table(header, rows).markdown, records)


def tabulate_folded(records: Sequence[Record], compact: bool = False) -> Shown:
    """What is confirmed under every reading is folded away, and the rest stays in view."""
    quiet = [record for record in records if record.verdict == "confirmed" and not record.cause]
    notable = [record for record in records if record not in quiet]
    parts = []
    if notable:
        parts.append(tabulate(notable, compact))
    if quiet:
        titles = ", ".join(record.label for record in quiet)
        if all(record.kind == "equation" for record in quiet):
            summary = f"Confirmed: eq. {titles}"
        else:
            summary = f"{len(quiet)} confirmed"
        parts.append(folded(summary, tabulate(quiet, compact)))
    return _shown("\n\n".join(part.markdown for part in parts), records)
