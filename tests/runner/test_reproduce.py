"""The main job, run once from a wheel that is installed outside the checkout."""

import html
import json
import os
import re
import shutil
import site
import subprocess
import sys
import venv
from pathlib import Path

import nbformat
import numpy as np
import pytest
from browser import page
from PIL import Image
from support import PAPERS, ROOT, mechlib, write_notebook

from mechlib import __version__
from mechlib.runner import _lab, copy_notebooks

on_wheel = pytest.mark.xdist_group("wheel")
on_first_run = pytest.mark.xdist_group("first run")


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The wheel in a new environment that borrows this one's dependencies, but not its mechlib."""
    home = tmp_path_factory.mktemp("user")
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", home],
        cwd=ROOT,
        check=True,
    )
    venv.create(home / "env", symlinks=True)
    python = home / "env" / "bin" / "python"
    (wheel,) = home.glob("*.whl")
    install = [sys.executable, "-m", "uv", "pip", "install", "--python", python]
    subprocess.run([*install, "-q", "--no-deps", "--no-index", "--no-cache", wheel], check=True)
    (packages,) = home.glob("env/lib/python*/site-packages")
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    paths = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    elsewhere = os.pathsep.join(path for path in paths if Path(path).resolve() != ROOT)

    def run(program, *words):
        done = subprocess.run(
            [home / "env" / "bin" / program, *words],
            cwd=home,
            env=os.environ | {"PYTHONPATH": elsewhere},
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr[-2000:]
        return done

    assert run("python", "-c", "import mechlib; print(mechlib.__file__)").stdout.startswith(
        str(home)
    )
    run("mechlib", "lab", "mine", "--", "--version")
    return home / "mechlib-out", run("mechlib", "reproduce"), packages


@on_wheel
def test_it_prints_each_verdict_and_writes_the_audit(installed):
    out, run, packages = installed
    verdict = r"(?m)^(\w+): \d mistakes? in the paper changes? its results$"
    assert re.findall(verdict, run.stdout) == list(PAPERS) and "%|" not in run.stderr
    records = json.loads((out / "audit.json").read_text())
    keys = "paper", "kind", "label", "printed", "derived", "verdict", "note"
    for record in records:
        # A confirmed record has a cause too, if another fair reading differs.
        assert tuple(record) in (keys, (*keys, "cause", "weight"))
        assert "cause" in record or record["verdict"] in ("confirmed", "stated")
    assert {record["verdict"] for record in records} == {"confirmed", "close", "differs", "stated"}
    assert {path.stem for path in out.glob("*.ipynb")} == set(PAPERS)
    assert len(list(packages.glob("mechlib/notebooks/*.ipynb"))) == 6


@on_wheel
def test_the_wheel_gives_the_same_lab_folder_as_the_checkout(installed):
    home = installed[0].parent
    assert "reference/docs/sweeps.md" in _lab._shipped()
    for name, data in _lab._shipped().items():
        assert (home / "mine" / name).read_bytes() == data


@on_wheel
def test_stored_figures_match_a_fresh_drawing(installed):
    fresh, stored = (
        {path.relative_to(base) for path in base.glob("figures/*/*")}
        for base in (installed[0], ROOT)
    )
    assert fresh == stored
    assert stored >= {
        Path(f"figures/{paper}/fig{n + 1}.png")
        for paper, (_, count) in PAPERS.items()
        for n in range(count)
    }
    for name in stored:
        if (installed[0] / name).read_bytes() == (ROOT / name).read_bytes():
            continue
        new, old = (
            np.asarray(Image.open(base / name).convert("RGB"), int) for base in (installed[0], ROOT)
        )
        assert new.shape == old.shape and (abs(new - old).max(axis=2) > 60).sum() < 30, name


@on_wheel
def test_errata_readme_and_opening_cells_say_what_was_computed(installed):
    sys.path.append(str(ROOT / "tools"))
    from refresh import errata, with_findings

    executed = [nbformat.read(installed[0] / f"{paper}.ipynb", 4) for paper in PAPERS]
    assert (ROOT / "docs" / "errata.md").read_text("utf-8") == errata(executed)
    readme = (ROOT / "README.md").read_text("utf-8")
    assert with_findings(readme.replace("In fact", "Stale"), executed) == readme
    readme = " ".join(readme.split())
    terminal = " ".join(installed[1].stdout.split())
    report = html.unescape((installed[0] / "report.html").read_text("utf-8"))
    for paper, notebook in zip(PAPERS, executed, strict=True):
        verdict = notebook.cells[-1].outputs[0]
        audit = verdict.metadata.mechlib.audit
        leading = [cause.text for cause in audit.causes if cause.group == "result"]
        assert audit.finding.endswith(" ".join(leading)) and leading
        for text in (audit.finding.partition(". ")[0], *leading):
            assert text in readme and text in terminal and text in report
        assert (
            nbformat.read(ROOT / "notebooks" / f"{paper}.ipynb", 4).cells[1].source
            == verdict.data["text/markdown"]
        )


@on_wheel
def test_the_report_needs_no_network_leads_with_pictures_and_fits_a_phone_and_a_page(installed):
    with page() as tab:
        requests = []
        tab.on("request", lambda request: requests.append(request.url))
        tab.goto((installed[0] / "report.html").as_uri())
        assert [url for url in requests if not url.startswith("data:")] == [tab.url]
        text = tab.inner_text("body")
        assert text.split()[:3] == ["mechlib", __version__, "Verdicts"]
        assert not re.search(r"\$|\\[a-z]{2}|&#", text)
        assert tab.locator("math").count() > 200 and tab.locator("script").count() == 0
        assert tab.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
        assert tab.evaluate(
            "[...document.querySelectorAll('.output')].every(o => o.scrollWidth <= "
            "o.clientWidth + 2)"
        )

        count = len(re.findall(r"(?m)^  \d\. ", installed[1].stdout))
        assert tab.locator(".finding").count() == tab.locator(".finding img").count() == count == 5
        link = tab.locator(".finding").last.locator("a").first.get_attribute("href")
        assert "top rocker" in tab.inner_text(link)
        links = tab.locator("a[href^='#']")
        assert links.evaluate_all("all => all.every(a => document.querySelector(a.hash))")
        colour = "badge => getComputedStyle(badge).backgroundColor"
        badges = [
            tab.locator(f".badge.{v}").first for v in ("confirmed", "close", "differs", "stated")
        ]
        assert len({badge.evaluate(colour) for badge in badges}) == 4

        for media, width in (("screen", 360), ("print", 680)):
            tab.emulate_media(media=media)
            tab.set_viewport_size({"width": width, "height": 800})
            assert tab.evaluate("document.documentElement.scrollWidth") == width


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    """A folder with a small notebook of a user's, and its results."""
    folder = tmp_path_factory.mktemp("mine")
    table = (
        "<style>body{display:none}</style><table onclick='a()'><tr><td>cell</td></tr></table>"
        "<script>document.title = 'ran'</script><img src='pixel.png'><a href='javascript:a()'>x</a>"
    )
    svg = "<svg width='40' height='30'><script>a()</script><circle r='9'/></svg>"
    write_notebook(
        folder / "mine.ipynb",
        "a = 1",
        "from IPython.display import HTML, SVG\nfrom mechlib.display import say",
        f"HTML({table!r})",
        f"SVG({svg!r})",
        f"HTML({svg!r})",
        "say('<script>a</script>')\nprint('<img src=x>')",
        "from mechlib.plots import *\nshow(new_figure(1, 1, width=2)[0], 'a', 'mine/a')",
    )
    assert mechlib("reproduce", "mine.ipynb", cwd=folder).returncode == 0
    return folder


@pytest.fixture
def out(first_run, tmp_path):
    """A copy of those results, beside a copy of their notebook."""
    shutil.copytree(first_run, tmp_path, dirs_exist_ok=True)
    return tmp_path / "mechlib-out"


@on_first_run
def test_html_tables_and_svg_are_shown_but_cannot_act(out):
    with page() as tab:
        tab.goto((out / "report.html").as_uri())
        assert tab.inner_text("td") == "cell" and "IPython.core" not in tab.inner_text("body")
        images = tab.locator("img[src]")
        *drawings, _ = images.evaluate_all("all => all.map(image => image.naturalWidth)")
        assert drawings == [40, 40]  # the last image is the figure
        assert tab.locator("script, svg, [onclick], .output [href], .output style").count() == 0


def test_a_failing_cell_gives_a_short_message(tmp_path):
    write_notebook(tmp_path / "mine.ipynb", "a = 0", "1 / a")
    run = mechlib("reproduce", "mine.ipynb", cwd=tmp_path)
    assert run.returncode == 1 and "Traceback" not in run.stderr
    assert "mine failed: ZeroDivisionError in cell 2: division by zero" in run.stderr
    assert not (tmp_path / "mechlib-out" / "report.html").exists()


@on_first_run
def test_users_text_stays_text_in_the_report(out):
    report = (out / "report.html").read_text("utf-8")
    assert "<script" not in report and "<img src=x" not in report and "<p>&lt;script&gt;a" in report


def test_bad_requests_are_refused_and_edits_are_safe(tmp_path):
    assert "Did you mean 'riser'" in mechlib("reproduce", "risr", cwd=tmp_path).stderr
    shutil.copy(ROOT / "notebooks" / "riser.ipynb", tmp_path)
    run = mechlib("reproduce", "--out", os.curdir, cwd=tmp_path)
    assert run.returncode == 2 and "would be lost" in run.stderr


def test_copying_the_notebooks_keeps_edits(tmp_path):
    copied, kept = copy_notebooks(tmp_path)
    assert tmp_path / "data" / "hitch_damped.toml" in copied and not kept
    (tmp_path / "riser.ipynb").write_text("mine")
    (tmp_path / "hitch.ipynb").unlink()
    assert copy_notebooks(tmp_path) == ([tmp_path / "hitch.ipynb"], [tmp_path / "riser.ipynb"])
    assert (tmp_path / "riser.ipynb").read_text() == "mine"


def test_an_upgrade_refreshes_only_what_was_never_edited(tmp_path, monkeypatch):
    shipped = _lab._shipped()
    older = {name: data.replace(b"tractor", b"traktor") for name, data in shipped.items()}
    with monkeypatch.context() as patch:
        patch.setattr(_lab, "_shipped", lambda: older)
        copy_notebooks(tmp_path)
    only_run = nbformat.read(tmp_path / "hitch.ipynb", 4)
    only_run.cells.append(nbformat.v4.new_code_cell("", execution_count=3))
    nbformat.write(only_run, tmp_path / "hitch.ipynb")
    edited = older["design_hitch.ipynb"].replace(b"seed = 0", b"seed = 1")
    (tmp_path / "design_hitch.ipynb").write_bytes(edited)
    assert copy_notebooks(tmp_path)[1] == [tmp_path / "design_hitch.ipynb"]
    found = [
        (tmp_path / f"{name}.ipynb").read_bytes()
        for name in ("hitch", "design_hitch", "design_hitch.new")
    ]
    assert found == [shipped["hitch.ipynb"], edited, shipped["design_hitch.ipynb"]]
    (tmp_path / "design_hitch.new.ipynb").unlink()
    assert copy_notebooks(tmp_path)[0] == []


def test_a_report_that_is_not_ours_is_kept(tmp_path):
    write_notebook(tmp_path / "mine.ipynb", "")
    (tmp_path / "mechlib-out").mkdir()
    (tmp_path / "mechlib-out" / "audit.json").write_text("[]")
    run = mechlib("reproduce", "mine.ipynb", cwd=tmp_path)
    assert run.returncode == 2 and "audit.json was not written by" in run.stderr
    (tmp_path / "mechlib-out" / "audit.json").unlink()
    assert mechlib("reproduce", "mine.ipynb", cwd=tmp_path).returncode == 0


@on_first_run
def test_a_folder_with_no_journal_is_taken_up_an_edited_report_kept_and_a_stale_one_goes(out):
    (out / ".reproduce.jsonl").unlink()  # as the first release left its folders
    assert mechlib("reproduce", "mine.ipynb", cwd=out.parent).returncode == 0
    assert (out / "figures" / "mine" / "a.png").exists()
    report = (out / "report.html").read_bytes()
    (out / "report.html").write_bytes(report.replace(b"Contents", b"My notes"))
    assert "edited since" in mechlib("reproduce", "mine.ipynb", cwd=out.parent).stderr
    (out / "report.html").write_bytes(report)
    write_notebook(out.parent / "mine.ipynb", "", "import time; time.sleep(300)")
    assert "timed out" in mechlib("reproduce", "mine.ipynb", "--timeout", 2, cwd=out.parent).stderr
    assert [path.name for path in out.rglob("[!.]*.*")] == ["mine.ipynb"]


@on_first_run
def test_a_result_that_was_only_saved_again_is_replaced_and_an_edited_one_kept(out):
    write_notebook(out.parent / "mine.ipynb", "a = 1", "a")
    result = out / "mine.ipynb"
    result.write_text(json.dumps(json.loads(result.read_text()), indent=3))
    assert mechlib("reproduce", "mine.ipynb", cwd=out.parent).returncode == 0
    result.write_text(result.read_text().replace("a = 1", "a = 2"))
    assert "edited since" in mechlib("reproduce", "mine.ipynb", cwd=out.parent).stderr
    assert "a = 2" in result.read_text()
