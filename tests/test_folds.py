"""Folded parts and links into the project, as report.html shows and prints them."""

import re

import nbformat
from browser import page
from support import ROOT

from mechlib.display import Shown, folded, table
from mechlib.runner._report import report


def test_a_fold_opens_on_a_click_and_prints_unfolded_without_the_code(tmp_path):
    fold = folded("Answer <b>", "It is 7 mm.", table(["eq."], [[Shown("$x^2$")]]))
    shown = nbformat.v4.new_output("display_data", {"text/markdown": fold.markdown})
    text = "[`bend`](../docs/tine.md#method) [a](data/a.toml)\n\n"
    text += "<details onclick='a()'><summary>x</summary>"
    cells = [
        nbformat.v4.new_code_cell("force_N = 500", metadata={"tags": ["parameters"]}),
        nbformat.v4.new_code_cell("secret = 1", outputs=[shown]),
        nbformat.v4.new_markdown_cell(text),
    ]
    path = tmp_path / "report.html"
    path.write_text(report({"mine": nbformat.v4.new_notebook(cells=cells)}), "utf-8")

    with page() as tab:
        tab.goto(path.as_uri())
        inside = [tab.get_by_text("It is 7 mm."), tab.locator("td math")]
        assert not any(part.is_visible() for part in inside)
        tab.emulate_media(media="print")
        assert "It is 7 mm." in tab.inner_text("body") and "secret" not in tab.inner_text("body")
        assert "force_N = 500" in tab.inner_text("body")
        tab.emulate_media(media="screen")
        assert "It is 7 mm." not in tab.inner_text("body")
        tab.get_by_text("Answer <b>").click()
        assert all(part.is_visible() for part in inside)
        assert "bend (docs/tine.md)" in tab.inner_text("section")
        assert tab.locator("section a, [onclick]").count() == 0


def test_a_findings_links_lead_to_the_sections_that_show_its_figures():
    text = report({"riser": nbformat.read(ROOT / "notebooks" / "riser.ipynb", 4)})
    sections = dict(re.findall(r'<h2 id="([\w-]+)">(\d+)', text))

    def linked(name):
        paragraph = re.search(rf"<p><strong>{name}\.</strong>.*?</p>", text)[0]
        return [sections[anchor] for anchor in re.findall(r'href="#([\w-]+)"', paragraph)]

    assert linked("Lever arm") == ["1", "6"]
    assert linked("Origin of the printed rises") == ["9"]
    assert linked("Uncertain radius") == ["9", "10"]
