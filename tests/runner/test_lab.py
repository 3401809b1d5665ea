import contextlib
import json
import os
import re
import subprocess
import sys

import nbformat
import pytest
from browser import page
from support import MECHLIB, ROOT, wait_for, write_notebook

from mechlib.runner import _lab, copy_notebooks

SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "notebook-extension/tracker": {"windowingMode": "none"},
}
OPTIONS = [
    "--no-browser",
    "--allow-root",
    "--ip=127.0.0.1",
    "--expose-app-in-browser",
    "--LabApp.extension_manager=readonly",
    "--LanguageServerManager.autodetect=False",
]


@contextlib.contextmanager
def lab(home, command=(*MECHLIB, "lab", "mine", "--")):
    """`mechlib lab` on loopback, with settings of its own. Yields an address by notebook."""
    for name, values in SETTINGS.items():
        path = home / "config/lab/user-settings/@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(values))
    folders = {
        f"JUPYTER_{kind}_DIR": str(home / kind.lower()) for kind in ("CONFIG", "DATA", "RUNTIME")
    }
    with subprocess.Popen(
        [*command, *OPTIONS],
        cwd=home,
        env=os.environ | folders | {"JUPYTER_PATH": str(home / "data")},
        stderr=subprocess.DEVNULL,
    ) as server:
        try:
            text = wait_for(
                lambda: "".join(p.read_text() for p in home.glob("runtime/jpserver-*.json"))
            )
            info = json.loads(text)
            yield (
                lambda name="": (
                    f"{info['url']}{name and f'lab/tree/{name}.ipynb'}?token={info['token']}"
                )
            )
        finally:
            server.terminate()


def execute(tab, command, **arguments):
    """The result stays in the page: to hand over a widget takes Playwright half a minute."""
    script = "async words => { await jupyterapp.commands.execute(...words) }"
    tab.evaluate(script, [command, arguments])


def run_all(tab):
    tab.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus === 'idle'"
    )
    execute(tab, "notebook:run-all-cells")


def test_from_the_start_page_to_a_slider_that_changes_its_picture(tmp_path):
    (other := tmp_path / "data/kernels/python3/kernel.json").parent.mkdir(parents=True)
    other.write_text(
        json.dumps({"argv": ["false"], "display_name": "Another", "language": "python"})
    )
    (tmp_path / "mine").mkdir()
    for name in ("random.py", "tornado.py", "mine/random.py", "mine/mechlib.py"):
        (tmp_path / name).write_text("raise SystemExit('a file of the user was imported')")
    with page() as tab, lab(tmp_path) as address:
        tab.goto(address())
        tab.get_by_role("link", name="planter", exact=True).click()
        tab.wait_for_function(
            "window.jupyterapp?.shell.currentWidget?.title.label === 'planter.ipynb'"
        )
        run_all(tab)
        picture, handle = tab.locator("img.widget-image"), tab.locator(".noUi-handle").first
        picture.scroll_into_view_if_needed()
        wait_for(lambda: picture.evaluate("image => image.naturalWidth"))
        before = picture.screenshot()
        handle.press("ArrowLeft")
        assert tab.locator(".widget-readout").first.inner_text() == "65"
        wait_for(
            lambda: (
                picture.screenshot() != before and picture.evaluate("image => image.naturalWidth")
            )
        )
        assert tab.locator("mjx-container").count() > 50
        assert tab.locator("mjx-merror, .jp-RenderedText[data-mime-type$='stderr']").count() == 0
        fold = tab.locator(".jp-OutputArea details").first
        folded_text = fold.locator("> :not(summary)").first
        assert folded_text.text_content() and not folded_text.is_visible()
        fold.locator("> summary").click()
        assert folded_text.is_visible()
        execute(tab, "docmanager:open", path="start.ipynb")
        tab.get_by_role("link", name="manual", exact=True).click()
        tab.locator(".jp-MarkdownViewer h1").wait_for()


SLIDER = """
from mechlib.plots import explore, new_figure

def draw(height):
    figure, axes = new_figure()
    axes.bar(0, height)
    axes.set_ylim(0, 9)
    return figure

explore(draw, height=(5, 0, 9, 1))
"""


def test_a_sliders_picture_outlives_a_reload_and_its_kernel_in_plain_jupyterlab(tmp_path):
    path = write_notebook(tmp_path / "a.ipynb", "", SLIDER)

    def saved_pictures():
        execute(tab, "docmanager:save")
        outputs = nbformat.read(path, 4).cells[1].outputs
        return [output.data["image/png"] for output in outputs if "image/png" in output.data]

    def move_the_slider():
        handle = tab.locator(".noUi-handle")
        handle.wait_for()
        wait_for(lambda: picture.count() == 1 and picture.evaluate("i => i.naturalWidth"))
        before = picture.get_attribute("src")
        handle.press("ArrowLeft")
        wait_for(lambda: picture.get_attribute("src") != before)

    with page() as tab, lab(tmp_path, [sys.executable, "-m", "jupyterlab"]) as address:
        picture = tab.locator(".jp-OutputArea img:visible")
        tab.goto(address("a"))
        run_all(tab)
        first = saved_pictures()
        move_the_slider()
        wait_for(lambda: saved_pictures() != first)
        last = saved_pictures()
        tab.goto(address("a"))
        move_the_slider()

        tab.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")
        tab.goto(address("a"))
        tab.get_by_text("model not found").wait_for(state="attached")  # JupyterLab has given up
        assert "Error" not in tab.inner_text(".jp-Notebook")
        assert [picture.get_attribute("src").partition(",")[2]] == last
        assert picture.bounding_box()["width"] > 500
        hint = tab.locator(".mechlib-hint")
        assert "Run the notebook" in hint.evaluate("e => getComputedStyle(e, '::after').content")


def links(path):
    text = path.read_text("utf-8")
    return re.findall(r"\]\(([\w./-]+\.(?:md|py|ipynb))[)#]", text)


def test_every_link_in_the_copies_leads_to_a_copy(tmp_path):
    copied, _ = copy_notebooks(tmp_path)
    pages = [path for path in copied if path.suffix in (".ipynb", ".md")]
    targets = {(path.parent / link).resolve() for path in pages for link in links(path)}
    assert len(targets) >= 10 and targets <= set(copied)
    for notebook in (ROOT / "notebooks").glob("*.ipynb"):
        wanted = [link for link in links(notebook) if re.match(r"\.\./(docs|mechlib)/", link)]
        assert {f"reference/{link[3:]}" for link in wanted} <= set(links(tmp_path / notebook.name))


@pytest.mark.parametrize(
    "link, copied, sources",
    [
        ("[a](../docs/tine.md#b)", "[a](reference/docs/tine.md#b)", set()),
        ("[a](../mechlib/cli.py)", "[a](reference/mechlib/cli.py)", {"cli.py"}),
        ("[a](../notebooks/riser.ipynb)", "[a](riser.ipynb)", set()),
        ("[a](../README.md) [b](c.md)", "a [b](c.md)", set()),
    ],
)
def test_each_kind_of_link(link, copied, sources):
    found = set()
    assert _lab._relinked(link.encode(), "", found).decode() == copied and found == sources


def test_an_edited_page_of_the_manual_is_kept(tmp_path):
    copy_notebooks(tmp_path)
    mine = tmp_path / "reference/docs/sweeps.md"
    mine.write_text("my notes")
    assert copy_notebooks(tmp_path) == ([], [mine]) and mine.read_text() == "my notes"
