"""What the audit found, and how it reads."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass

from mechlib.display import Shown, _escape, table

VERDICTS = ("confirmed", "close", "differs", "stated")


def _prose(text: str) -> str:
    """Plain text, with a symbol such as R_OY set as mathematics."""
    return re.sub(r"\b([A-Z])_([A-Z\d]+)", r"$\1_{\2}$", _escape(text))


@dataclass(frozen=True)
class Record:
    """One line of audit.json. An equation's `printed` and `derived` are LaTeX; the rest is text."""

    paper: str
    kind: str
    label: str
    printed: str
    derived: str
    verdict: str
    note: str

    def _form(self, text: str) -> str:
        return rf"$\displaystyle {text}$" if self.kind == "equation" and text else _prose(text)

    def _markdown(self) -> str:
        title = (
            f"Eq. {self.label}"
            if self.kind == "equation"
            else _escape(self.label[0].upper() + self.label[1:])
        )
        lines = [f"**{title}: {self.verdict}**", f"Printed: {self._form(self.printed)}"]
        lines += [f"Derived: {self._form(self.derived)}"] if self.derived else []
        lines += [_prose(self.note)] if self.note else []
        return "\n>\n".join(f"> {line}" for line in lines)

    def _repr_mimebundle_(self, **options: object) -> tuple[dict, dict]:
        return Shown(self._markdown())._repr_mimebundle_(**options)

    def _repr_pretty_(self, printer: object, _: bool) -> None:
        printer.text(f"{self.kind} {self.label}: {self.verdict}")  # type: ignore[attr-defined]


def tabulate(records: Sequence[Record], compact: bool = False) -> Shown:
    """An equation's derived form stands under the printed one; if `compact`, only where it
    differs."""
    equations = all(record.kind == "equation" for record in records)
    rows: list[list[object]] = []
    for record in records:
        verdict = Shown(f"**{record.verdict}**" if record.verdict == "differs" else record.verdict)
        printed, derived = (Shown(record._form(text)) for text in (record.printed, record.derived))
        note = Shown(_prose(record.note))
        if not equations:
            rows.append([record.label, printed, derived, verdict, note])
            continue
        rows.append([record.label, "printed", printed, verdict, note])
        if record.derived and (record.verdict == "differs" or not compact):
            rows.append(["", "derived", derived, "", ""])
    header = [*(("eq.", "", "") if equations else ("", "printed", "derived")), "verdict", "note"]
    keep = None if any(record.note for record in records) else -1
    return table(header[:keep], [row[:keep] for row in rows])


def summarise(paper: str, finding: str, records: Sequence[Record]) -> Shown:
    counts = Counter((record.kind, record.verdict) for record in records)
    kinds = [kind for kind in ("equation", "number", "claim") if any(k == kind for k, _ in counts)]
    tally = table(
        ["", *VERDICTS], [[f"{kind}s", *(counts[kind, v] for v in VERDICTS)] for kind in kinds]
    )
    stored = {"paper": paper, "finding": finding, "records": [asdict(record) for record in records]}
    return Shown(f"**Verdict.** {_escape(finding)}\n\n{tally.markdown}", {"audit": stored})
