"""What the audit found, and how it reads."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from mechlib.display import Shown, _escape, table

VERDICTS = ("confirmed", "close", "differs", "stated")


def prose(text: str) -> str:
    """Plain text, with a symbol such as R_OY set as mathematics."""
    return re.sub(r"\b([A-Zl])_([A-Z\d]+)", r"$\1_{\2}$", _escape(text))


@dataclass(frozen=True)
class Record:
    """One line of audit.json. An equation's `printed` and `derived` are LaTeX; the rest is text.

    One that is close or differs has a `cause` and a `weight`. `marked` is for display: both forms
    of an equation, with a box round the part that differs.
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
        return f"eq. {self.label}" if self.kind == "equation" else self.label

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
        (printed, derived), title = self._forms, _escape(self._title[:1].upper() + self._title[1:])
        lines = [f"**{title}:** {self._verdict}", f"Printed: {printed}"]
        lines += [f"Derived: {derived}"] if derived else []
        lines += [prose(self.note)] if self.note else []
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
    differs."""
    equations = all(record.kind == "equation" for record in records)
    rows: list[list[object]] = []
    for record in records:
        printed, derived = map(Shown, record._forms)
        verdict, note = Shown(record._verdict), Shown(prose(record.note))
        if not equations:
            rows.append([record.label, printed, derived, verdict, note])
            continue
        rows.append([record.label, "printed", printed, verdict, note])
        if record.derived and (record.verdict == "differs" or not compact):
            rows.append(["", "derived", derived, "", ""])
    header = [*(("eq.", "", "") if equations else ("", "printed", "derived")), "verdict", "note"]
    keep = None if any(record.note for record in records) else -1
    return _shown(table(header[:keep], [row[:keep] for row in rows]).markdown, records)
