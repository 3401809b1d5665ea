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
    """`mechlib lab` on loopback, with settings of its own. Yields a notebook's address by name."""
    for name, values in SETTINGS.items():
        path = home / "config/lab/user-settings/@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(values))
    folders = {
        f"JUPYTER_{kind}_DIR": str(home / kind.lower()) for kind in ("CONFIG", "DATA", "RUNTIME")
    }
    with subprocess.Popen(
        [*MECHLIB, "lab", "mine", "--", *OPTIONS],
        cwd=home,
        env=os.environ | folders,
        stderr=subprocess.DEVNULL,
    ) as server:
        try:
            text = wait_for(
                lambda: "".join(p.read_text() for p in home.glob("runtime/jpserver-*.json"))
            )
            info = json.loads(text)
            yield lambda name: f"{info['url']}lab/tree/{name}.ipynb?reset&token={info['token']}"
        finally:
            server.terminate()


def run_all(tab):
    tab.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.kernelDisplayStatus === 'idle'"
    )
    tab.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")


def test_a_slider_changes_the_picture_in_jupyterlab(tmp_path):
    with page() as tab, lab(tmp_path) as address:
        tab.goto(address("planter"))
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
