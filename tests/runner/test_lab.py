import contextlib
import json
import os
import subprocess

from browser import page
from support import MECHLIB, wait_for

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
]


@contextlib.contextmanager
def lab(home):
    """`mechlib lab` on loopback, with settings of its own. Yields an address by notebook."""
    for name, values in SETTINGS.items():
        path = home / "config/lab/user-settings/@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(values))
    (other := home / "data/kernels/python3/kernel.json").parent.mkdir(parents=True)
    other.write_text(
        json.dumps({"argv": ["false"], "display_name": "Another", "language": "python"})
    )
    folders = {
        f"JUPYTER_{kind}_DIR": str(home / kind.lower()) for kind in ("CONFIG", "DATA", "RUNTIME")
    }
    with subprocess.Popen(
        [*MECHLIB, "lab", "mine", "--", *OPTIONS],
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


def run_all(tab):
    tab.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus === 'idle'"
    )
    tab.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")


def test_from_the_start_page_to_a_slider_that_changes_its_picture(tmp_path):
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
