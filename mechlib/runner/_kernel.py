"""Run one notebook through papermill in a kernel of its own, which never outlives the run."""

import contextlib
import copy
import logging
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager

from mechlib.runner._notebooks import make_static, outputs

_QUIET = logging.getLogger("mechlib.kernel")
_QUIET.disabled = True  # a failure is reported once, as the run's result
logging.getLogger("papermill").addHandler(logging.NullHandler())


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Kernels:
    """Runs notebooks from any number of threads; `stop` ends them all."""

    def __init__(self) -> None:
        self.stopped = False

    def stop(self) -> None:
        self.stopped = True

    def run(
        self,
        notebook: Any,
        parameters: Mapping[str, Any],
        folder: Path,
        timeout: float,
        on_cell: Callable[..., object] | None = None,
    ) -> tuple[Any, str]:
        """The executed notebook, and the cause of its failure or "" if there was none."""
        finished, timed_out = threading.Event(), threading.Event()
        with tempfile.TemporaryDirectory(prefix="mechlib-") as scratch:
            managers: list[Any] = []
            watcher = threading.Thread(
                target=self._watch, args=(managers, timeout, finished, timed_out)
            )
            watcher.start()
            result, cause = Path(scratch, "out.ipynb"), ""
            try:
                papermill.execute_notebook(
                    copy.deepcopy(notebook),
                    str(result),
                    dict(parameters),
                    kernel_name="python3",
                    language="python",
                    progress_bar=False,
                    request_save_on_cell_execute=False,
                    autosave_cell_every=0,
                    kernel_manager_class=_manager(scratch, folder, managers),
                    shutdown_kernel="immediate",
                    on_cell_executed=on_cell,
                )
            except papermill.PapermillExecutionError as error:
                cause = f"{error.ename} in cell {error.exec_count}: {error.evalue}"
            except Exception as error:  # the kernel died, or never started
                cause = f"{type(error).__name__}: {error}"
            finally:
                finished.set()
                watcher.join()
            executed = nbformat.read(result, 4) if result.exists() else copy.deepcopy(notebook)
        if timed_out.is_set():
            cause = f"timed out after {timeout:g} s"
        elif not cause and any(output.get("ename") == "SystemExit" for output in outputs(executed)):
            cause = "the notebook called exit() before its end"
        executed.metadata.get("papermill", {}).update(input_path=None, output_path=None)
        make_static(executed)
        return executed, " ".join(cause.split())[:500]

    def _watch(
        self,
        managers: list[Any],
        timeout: float,
        finished: threading.Event,
        timed_out: threading.Event,
    ) -> None:
        deadline = time.monotonic() + timeout
        while not finished.wait(0.1):
            if time.monotonic() > deadline:
                timed_out.set()
            if self.stopped or timed_out.is_set():
                _kill(managers)
        _kill(managers)


def _kill(managers: list[Any]) -> None:
    for manager in managers:
        process = getattr(manager.provisioner, "process", None)
        if process is not None and process.poll() is None:
            with contextlib.suppress(OSError):
                os.killpg(process.pid, signal.SIGKILL) if os.name == "posix" else process.kill()


def _manager(scratch: str, folder: Path, managers: list[Any]) -> type:
    class Manager(AsyncKernelManager):
        """This Python's kernel, whatever kernel specs the user has installed."""

        @property
        def kernel_spec(self) -> KernelSpec:
            command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
            return KernelSpec(argv=command, language="python")

        async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
            managers.append(self)
            self.log, self.connection_file = _QUIET, os.path.join(scratch, "kernel.json")
            # Socket files cannot collide as ports can, but their paths must be short.
            if os.name == "posix" and len(scratch) < 80:
                self.transport, self.ip = "ipc", os.path.join(scratch, "socket")
            # Kernels run side by side, so each keeps to one thread.
            environment = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", **os.environ}
            options |= {"cwd": str(folder), "env": environment, "stderr": subprocess.DEVNULL}
            await super().start_kernel(**options)

    return Manager
