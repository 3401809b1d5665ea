"""Run the notebooks and store their outputs, figures/, the errata and the README's findings."""

import re
import sys
import textwrap
from pathlib import Path
from typing import Any

from mechlib._disk import write_bytes
from mechlib.audit import Record
from mechlib.audit._records import capital, tabulate
from mechlib.audit._summary import described, grouped, headline, leading
from mechlib.runner import _notebooks as notebooks
from mechlib.runner._reproduce import figures, run_all

ROOT = Path(__file__).resolve().parents[1]


def errata(executed: list[Any]) -> str:
    parts = [
        "# Errata",
        "What we cannot confirm, or only on an assumption, by cause. It is what bears on an\n"
        "equation, a number or a conclusion; slips of language are left out.\n"
        "`make refresh` writes this page from the notebooks, which give the derivations.\n"
        "[The audit](audit.md) defines the verdicts.",
    ]
    for notebook in executed:
        for audit, _ in notebooks.recorded(notebook, "audit"):
            paper = audit["paper"]
            records = [Record(**record) for record in audit["records"]]
            parts.append(
                f"## [{capital(paper)}](../notebooks/{paper}.ipynb): {headline(audit['causes'])}"
            )
            for heading, causes in grouped(audit["causes"]).items():
                parts.append(f"### {heading}")
                for cause in causes:
                    own = [r for r in records if r.cause == cause["name"]]
                    rest = [r for r in own if r.kind != "equation"]
                    parts.append(described(cause))
                    parts += [r._markdown() for r in own if r.kind == "equation"]
                    if rest:
                        parts.append(tabulate(rest).markdown)
    return "\n\n".join(parts) + "\n"


def with_findings(readme: str, executed: list[Any]) -> str:
    """The README, with each paper's headline and list written anew after its bold link."""
    for notebook in executed:
        for audit, _ in notebooks.recorded(notebook, "audit"):
            link = f"(notebooks/{audit['paper']}.ipynb).**"
            bullets = [
                textwrap.fill(cause["text"], 100, initial_indent="- ", subsequent_indent="  ")
                for cause in leading(audit["causes"])
            ]
            before, after = re.split(re.escape(link) + r".*\n\n(?:[- ] .*\n)*", readme)
            opening = f"{link} {capital(headline(audit['causes']))}.\n"
            readme = before + "\n".join([opening, *bullets, after])
    return readme


def forget_the_run(notebook: Any) -> None:
    """Drop times and versions, so that a refresh changes only what has really changed."""
    notebook.metadata.pop("papermill", None)
    notebook.metadata["language_info"] = {"name": "python"}
    for cell in notebook.cells:
        cell.metadata = {
            key: cell.metadata[key]
            for key in ("derives", "jupyter", "tags")
            if cell.metadata.get(key)
        }


def main(names: list[str]) -> None:
    paths = [notebooks.find(name) for name in names or notebooks.shipped()]
    runs = run_all(paths, timeout=600, progress=sys.stderr.isatty())
    if failures := [
        f"{p.stem}: {cause}" for p, (_, cause) in zip(paths, runs, strict=True) if cause
    ]:
        sys.exit("\n".join(failures))
    for path, (notebook, _) in zip(paths, runs, strict=True):
        forget_the_run(notebook)
        write_bytes(path, notebooks.to_bytes(notebook))
    stored = [notebooks.load(notebooks.find(name)) for name in notebooks.PAPERS]
    drawn = {ROOT / "figures" / name: png for name, png in figures(stored).items()}
    for stale in set((ROOT / "figures").glob("*/*.png")) - set(drawn):
        stale.unlink()
    for path, png in drawn.items():
        write_bytes(path, png)
    write_bytes(ROOT / "docs" / "errata.md", errata(stored).encode())
    readme = ROOT / "README.md"
    write_bytes(readme, with_findings(readme.read_text("utf-8"), stored).encode())


if __name__ == "__main__":
    main(sys.argv[1:])
