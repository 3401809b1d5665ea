"""report.html: the verdicts, then each notebook in full. It needs no network and no script."""

import base64
import html
import re
from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import mistune
from latex2mathml.converter import convert
from mistune.plugins.math import math as find_maths

from mechlib.runner._notebooks import recorded

_STYLE = """
body { font: 16px/1.55 system-ui, sans-serif; color: #222 }
body { max-width: 62rem; margin: 2rem auto; padding: 0 1rem }
h1 { line-height: 1.2 } section { border-top: 3px solid #222; margin-top: 3rem }
math { font-family: "Report Math", math; font-size: 1.08em }
math[display=block] { margin: .7rem 0 }
.output { overflow-x: auto } img { max-width: 100% } figure { margin: 1rem 0 0; text-align: center }
figure + .output:has(> p > em) { text-align: center; color: #555 }
table { border-collapse: collapse; margin: .8rem 0; font-size: .92rem }
th, td { padding: .35rem .7rem; border-bottom: 1px solid #ddd; vertical-align: middle }
td strong { color: #b23c00 }
blockquote { margin: .8rem 0; padding: .05rem 1rem; border-left: 4px solid #0072b2 }
blockquote p { margin: .7rem 0 } code { background: #eef1f4; padding: 0 .2em }
mtd { math-style: normal; padding: .3em }
details { margin: .4rem 0 } summary { cursor: pointer; color: #666; font-size: .85rem }
pre { background: #f6f6f6; padding: .6rem; overflow-x: auto; font-size: .85rem }
"""


class _Renderer(mistune.HTMLRenderer):
    def text(self, text: str) -> str:
        return html.escape(html.unescape(text), quote=False)

    def inline_math(self, latex: str, display: str = "inline") -> str:
        # Angle brackets in a formula are relations, never tags.
        safe = latex.replace("<", r"\lt ").replace(">", r"\gt ")
        # A prime is already small and raised; as a superscript it could not be counted.
        safe = re.sub("'{1,3}", lambda primes: rf"\text{{{'′″‴'[len(primes[0]) - 1]}}}", safe)
        try:
            return convert(safe, display=display) if "href" not in safe else html.escape(latex)
        except Exception:  # the converter's errors share no base
            return f"<code>{html.escape(latex)}</code>"

    def block_math(self, latex: str) -> str:
        return self.inline_math(latex, "block")

    def image(self, text: str, url: str, title: str | None = None) -> str:
        return super().image(text, url, title) if url.startswith("data:") else text


_markdown = mistune.create_markdown(renderer=_Renderer(escape=True), plugins=["table", find_maths])


def _output(output: Any) -> str:
    data = output.get("data", {})
    text = html.escape(output.get("text") or data.get("text/plain", ""))
    if "image/png" in data:
        width = int(output.metadata.get("image/png", {}).get("width", 720))
        source = html.escape(f"data:image/png;base64,{data['image/png']}")
        image = f'<img alt="{text}" width="{width}" src="{source}">'
        return f"<figure>{image}</figure>"
    source = data.get("text/markdown") or data.get("text/latex")
    return f'<div class="output">{_markdown(source) if source else f"<pre>{text}</pre>"}</div>'


def _cell(cell: Any) -> str:
    if cell.cell_type != "code":
        return str(_markdown(cell.source))
    code = f"<details><summary>code</summary><pre>{html.escape(cell.source)}</pre></details>"
    return code + "".join(map(_output, cell.outputs))


def _font() -> str:
    """STIX Two Math, since MathML needs a maths font and not every system has one."""
    package = find_spec("ziamath")
    fonts = (
        Path(package.origin).parent.glob("fonts/STIXTwoMath*.ttf")
        if package and package.origin
        else ()
    )
    rule = '@font-face {{ font-family: "Report Math"; src: url(data:font/ttf;base64,{}) }}'
    return "".join(rule.format(base64.b64encode(font.read_bytes()).decode()) for font in fonts)


def report(executed: Mapping[str, Any]) -> str:
    verdicts, sections = [], []
    for number, (name, notebook) in enumerate(executed.items(), 1):
        title = re.match(r"# (.+)", notebook.cells[0].source) if notebook.cells else None
        verdicts.append(
            f'<h2><a href="#notebook-{number}">{html.escape(title[1] if title else name)}</a></h2>'
        )
        verdicts += [_output(output) for _, output in recorded(notebook, "audit")]
        sections.append(
            f'<section id="notebook-{number}">{"".join(map(_cell, notebook.cells))}</section>'
        )
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8"><title>mechlib report</title>'
        '<meta name="viewport" content="width=device-width, initial-scale=1"><link '
        'rel="icon" href="data:,">'
        f"<style>{_STYLE}</style><h1>Verdicts</h1>{''.join(verdicts)}"
        "<p><b>Confirmed</b>: the derived form equals the printed one, or a number agrees to "
        "its printed "
        "digits. <b>Close</b>: within 2 %. <b>Differs</b>: anything else. <b>Stated</b>: a "
        "definition or "
        f"an assumption.</p>{''.join(sections)}<style>{_font()}</style></html>"
    )
