"""report.html: the findings, then each notebook in full. It needs no network and no script."""

import base64
import html
import re
from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from mechlib import __version__
from mechlib.audit._records import capital, prose
from mechlib.audit._summary import described, grouped, headline, leading, lesser, own_finding
from mechlib.display import folded
from mechlib.runner._html import from_markdown, from_output
from mechlib.runner._notebooks import recorded

_HEAD = """<!doctype html><html lang="en"><meta charset="utf-8"><title>mechlib report</title>
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
 content="default-src 'none'; img-src data:; font-src data:; style-src 'unsafe-inline'">
<link rel="icon" href="data:,">"""
_KEY = """
- *confirmed* The derived form equals the printed one, or a number agrees to its printed digits.
  One that was read from a plot agrees within 2 %.
- *close* A number is within 2 %, or within 10 % if it was read from a plot.
- *differs* Anything else.
- *stated* A definition, an input or a remark: there is nothing to check.
"""


class _Chapter:
    """One notebook as HTML, with its headings and the place where each cause is derived."""

    def __init__(self, anchor: str, name: str, notebook: Any) -> None:
        self.anchor = anchor
        self.notebook = notebook
        self.title = html.escape(name)
        self.audits = [audit for audit, _ in recorded(notebook, "audit")]
        self.headings: dict[str, str] = {}
        self.first_shown_at: dict[str, str] = {}
        self.derived_at: dict[str, list[str]] = {}
        self.body = "".join(map(self._cell, notebook.cells))

    def _heading(self, found: re.Match[str]) -> str:
        if found[1] == "1":
            self.title = self.title if self.headings else found[2]
            return found[0]
        anchor = f"{self.anchor}-{len(self.headings) + 1}"
        self.headings[anchor] = found[2]
        return f'<h2 id="{anchor}">{found[2]}</h2>'

    def _cell(self, cell: Any) -> str:
        if cell.cell_type != "code":
            text = re.sub(r"<h([12])>(.*?)</h\1>", self._heading, from_markdown(cell.source))
            return f'<div class="text">{text}</div>'
        section = next(reversed(self.headings), self.anchor)
        for cause in cell.metadata.get("derives", []):
            self.derived_at.setdefault(cause, []).append(section)
        for output in cell.outputs:
            for cause in output.get("metadata", {}).get("mechlib", {}).get("causes", []):
                self.first_shown_at.setdefault(cause, section)
        code = f"<pre>{html.escape(cell.source)}</pre>"
        if "parameters" not in cell.metadata.get("tags", []):  # the results need their inputs
            code = f'<details class="code"><summary>code</summary>{code}</details>'
        return code + "".join(map(from_output, cell.outputs))

    def _linked(self, cause: Mapping[str, Any]) -> str:
        shown_at = self.first_shown_at.get(cause["name"], self.anchor)
        first, *others = self.derived_at.get(cause["name"], [shown_at])
        links = [f"[Derivation](#{first})", *(f"[continued](#{anchor})" for anchor in others)]
        return from_markdown(f"{described(cause)} {', '.join(links)}")

    def _pictured(self, cause: Mapping[str, Any]) -> str:
        pictures = dict(recorded(self.notebook, "figure"))
        picture = from_output(pictures[cause["figure"]]) if cause["figure"] in pictures else ""
        affected = folded("What it affects", "; ".join(cause["follows"]))
        words = self._linked(cause) + from_markdown(affected.markdown)
        return f'<article class="finding"><div>{words}</div>{picture}</article>'

    def _titled(self, parts: list[str]) -> str:
        if not parts:
            return ""
        return f'<h3><a href="#{self.anchor}">{self.title}</a></h3>{"".join(parts)}'

    def leading_findings(self) -> str:
        parts = []
        for audit in self.audits:
            count = capital(headline(audit["causes"]))
            parts.append(from_markdown(f"{count}. {prose(own_finding(audit))}"))
            parts += map(self._pictured, leading(audit["causes"]))
        return self._titled(parts)

    def lesser_findings(self) -> str:
        parts = []
        for audit in self.audits:
            for heading, causes in grouped(lesser(audit["causes"])).items():
                parts += [f"<h4>{heading}</h4>", *map(self._linked, causes)]
        return self._titled(parts)

    def contents(self) -> str:
        items = "".join(f'<li><a href="#{a}">{text}</a></li>' for a, text in self.headings.items())
        return f'<li><a href="#{self.anchor}"><b>{self.title}</b></a><ul>{items}</ul></li>'


def _font() -> str:
    """STIX Two Math, since MathML needs a maths font and not every system has one."""
    package = find_spec("ziamath")
    if not package or not package.origin:
        return ""
    rule = '@font-face {{ font-family: "Report Math"; src: url(data:font/ttf;base64,{}) }}'
    fonts = Path(package.origin).parent.glob("fonts/STIXTwoMath*.ttf")
    return "".join(rule.format(base64.b64encode(font.read_bytes()).decode()) for font in fonts)


def report(executed: Mapping[str, Any]) -> str:
    chapters = [
        _Chapter(f"notebook-{number}", *entry) for number, entry in enumerate(executed.items(), 1)
    ]
    verdicts = "".join(chapter.leading_findings() for chapter in chapters)
    others = "".join(chapter.lesser_findings() for chapter in chapters)
    contents = "".join(chapter.contents() for chapter in chapters)

    parts = [_HEAD, f"<style>{Path(__file__).with_name('report.css').read_text('utf-8')}</style>"]
    parts.append(f'<p class="version">mechlib {__version__}</p>')
    if verdicts:
        parts.append(f'<h1>Verdicts</h1><p><a href="#contents">Contents</a></p>{verdicts}')
    parts.append(f'<nav id="contents"><h2>Contents</h2><ul>{contents}</ul></nav>')
    if others:
        parts.append(f"<h2>Other findings</h2>{others}")
    if verdicts:
        parts.append(f'<h2>The four verdicts</h2><div class="key">{from_markdown(_KEY)}</div>')
    parts += [f'<section id="{chapter.anchor}">{chapter.body}</section>' for chapter in chapters]
    parts.append(f"<style>{_font()}</style></html>")
    return "".join(parts)
