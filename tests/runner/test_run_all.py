"""After an error, the rest of a Run All does not run on the values of the run before."""

import time

import nbformat
import pytest
from jupyter_client import KernelManager
from jupyter_client.kernelspec import KernelSpec
from support import ROOT

from mechlib.runner._kernel import KERNEL_COMMAND
from mechlib.runner._launcher import _PAUSE


@pytest.fixture
def client(tmp_path):
    manager = KernelManager()
    manager._kernel_spec = KernelSpec(argv=KERNEL_COMMAND, language="python")
    manager.start_kernel(cwd=tmp_path)
    client = manager.client()
    client.start_channels()
    client.wait_for_ready(120)
    yield client
    client.stop_channels()
    manager.shutdown_kernel(now=True)


def run_all(client, cells, **options):
    """Each cell's status, and all that is shown. The cells are sent as a slow browser would."""
    time.sleep(_PAUSE + 0.2)
    sent = []
    for cell in cells:
        sent.append(client.execute(cell, **options))
        time.sleep(0.03)
    shown = ""
    while True:
        message = client.get_iopub_msg(timeout=120)
        shown += str(message["content"].get("data", {}).get("text/markdown", ""))
        is_idle = message["content"].get("execution_state") == "idle"
        if is_idle and message["parent_header"].get("msg_id") == sent[-1]:
            break
    statuses = {}
    while not statuses.keys() >= set(sent):
        reply = client.get_shell_msg(timeout=120)
        statuses[reply["parent_header"]["msg_id"]] = reply["content"]["status"]
    return [statuses[request] for request in sent], shown


def test_a_typo_shows_no_verdict_and_writes_no_file_until_it_is_mended(client, tmp_path):
    cells = nbformat.read(ROOT / "notebooks/design_guide.ipynb", 4).cells
    first, *rest = (cell.source for cell in cells if cell.cell_type == "code")
    first += '\ndraw_extras = False\nexport_to = "out"'
    report = tmp_path / "out/verdict.md"
    assert "passes every check" in run_all(client, [first, *rest])[1]
    for path in report.parent.iterdir():
        path.unlink()

    for typo in ("cycloidal", '"cycloidal'):  # a NameError, and a SyntaxError
        statuses, shown = run_all(client, [first.replace('"modified-sine"', typo), *rest])
        assert statuses == ["error", *["aborted"] * len(rest)]
        assert not shown and not list(report.parent.iterdir())

    statuses, shown = run_all(client, [first.replace("modified-sine", "cycloidal"), *rest])
    assert (
        set(statuses) == {"ok"}
        and "Your guide" in shown
        and "cycloidal" in report.read_text("utf-8")
    )

    # A cell that is tagged as raising an exception stops nothing.
    assert run_all(client, ["1 / 0", "1"], stop_on_error=False)[0] == ["error", "ok"]
