"""Run a sweep's cases on this machine's cores, or on a Dask cluster."""

import contextlib
import itertools
import threading
import time
from collections.abc import Generator, Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple

import nbformat

from mechlib._disk import write_bytes
from mechlib.errors import InputError
from mechlib.runner import _notebooks as notebooks
from mechlib.runner._capacity import make_room
from mechlib.runner._folder import digest
from mechlib.runner._kernel import Kernels, scratch_folder

EXPORT = "export_to"
_POLL = 0.2  # s; on Windows, Ctrl-C cannot end a wait that has no timeout


class Outcome(NamedTuple):
    status: str
    results: Mapping[str, Any] = {}
    notebook: bytes = b""
    warnings: str = ""


Cases = Mapping[str, Mapping[str, Any]]
Outcomes = Generator[tuple[str, Outcome], None, None]


def code_digest() -> str:
    """A fingerprint of the mechlib that this process's kernels run."""
    files = Path(__file__).resolve().parents[1].rglob("*.py")
    digests = sorted(digest(file.read_bytes().replace(b"\r\n", b"\n")) for file in files)
    return digest("".join(digests).encode())


def _run(
    kernels: Kernels, notebook: Any, case: Mapping[str, Any], folder: Path, timeout: float
) -> Outcome:
    parameters = {name: str(v) if isinstance(v, Path) else v for name, v in case.items()}
    executed, cause = kernels.run(notebook, parameters, folder, timeout)
    results = {name: v for found, _ in notebooks.recorded(executed, "results") for name, v in found}
    if cause:
        results = {}
    # No later verdict undoes a failed one, and a notebook that stopped has not passed.
    if verdicts := [names for names, _ in notebooks.recorded(executed, "failed")]:
        results["passes"] = not cause and not any(verdicts)
        results["failed_checks"] = ", ".join(filter(None, verdicts))
    warnings = " | ".join(notebooks.warnings_shown(executed))
    return Outcome(cause or "ok", results, notebooks.to_bytes(executed), warnings)


def locally(notebook: Any, cases: Cases, folder: Path, timeout: float, jobs: int) -> Outcomes:
    # Threads, so that each kernel is this process's child and ends itself if this one is killed.
    pool = ThreadPoolExecutor(make_room(min(jobs, max(len(cases), 1))))
    kernels = Kernels()
    done: SimpleQueue = SimpleQueue()
    try:
        keys = {
            pool.submit(_run, kernels, notebook, case, folder, timeout): key
            for key, case in cases.items()
        }
        for future in keys:
            future.add_done_callback(done.put)
        while keys:
            with contextlib.suppress(Empty):
                future = done.get(timeout=_POLL)
                yield keys.pop(future), future.result()
    finally:
        kernels.stop()
        pool.shutdown(cancel_futures=True)


def _run_shipped(
    code: str,
    notebook: bytes,
    case: dict[str, Any],
    files: dict[str, tuple[str, bytes]],
    timeout: float,
) -> tuple[Outcome, dict[str, bytes]]:
    """On a worker. The case's files arrive as bytes and its exports leave so: no disk is shared."""
    from distributed import get_worker

    if code != code_digest():  # its results would be remembered as those of the client's code
        return Outcome("not run: the worker has another version of mechlib; install this one"), {}
    kernels = Kernels()
    finished = threading.Event()
    worker = get_worker()
    key = worker.get_current_task()

    def stop_if_abandoned() -> None:
        # Dask cannot interrupt a task, but marks it when its client has gone.
        while not finished.wait(_POLL):
            if getattr(worker.state.tasks.get(key), "state", "cancelled") == "cancelled":
                kernels.stop()

    threading.Thread(target=stop_if_abandoned, daemon=True).start()
    try:
        with scratch_folder() as scratch:
            paths = {name: Path(scratch, name, file_name) for name, (file_name, _) in files.items()}
            for name, path in paths.items():
                write_bytes(path, files[name][1])
            exports = Path(scratch, ".exports")
            if case.get(EXPORT):
                exports.mkdir()
                paths[EXPORT] = exports
            outcome = _run(
                kernels, nbformat.reads(notebook.decode(), 4), case | paths, Path(scratch), timeout
            )
            made = (path for path in exports.rglob("*") if path.is_file())
            return outcome, {
                path.relative_to(exports).as_posix(): path.read_bytes() for path in made
            }
    finally:
        finished.set()


def on_cluster(notebook: Any, cases: Cases, address: str, timeout: float, wait: float) -> Outcomes:
    try:
        import distributed
    except ImportError:
        raise InputError(
            'a scheduler needs Dask: install mechlib with its extra, as ".[dask]"'
        ) from None
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the Dask scheduler at {address}: {error}") from None
    try:
        yield from _gather(client, notebooks.to_bytes(notebook), cases, timeout, wait)
    finally:
        with contextlib.suppress(Exception):  # the scheduler may be gone
            client.close(timeout=5)


def _gather(client: Any, source: bytes, cases: Cases, timeout: float, wait: float) -> Outcomes:
    code = code_digest()
    waiting = iter(cases)
    last_seen = time.monotonic()
    running: dict[Any, str] = {}
    left = set(cases)
    lack = "worker"
    while left and time.monotonic() - last_seen < wait:
        try:
            threads = sum(client.nthreads(callback_timeout=5).values())
            lack = "worker"
            # A few cases a thread, so that the scheduler never holds every case's files.
            for key in itertools.islice(waiting, max(3 * threads - len(running), 0)):
                files = {
                    n: (v.name, v.read_bytes())
                    for n, v in cases[key].items()
                    if isinstance(v, Path)
                }
                values = {name: value for name, value in cases[key].items() if name not in files}
                # A partial, so that Dask does not take a text value for the key of a task.
                task = partial(_run_shipped, code, source, values, files, timeout)
                running[client.submit(task, pure=False)] = key
        except Exception:  # Dask has no one error for a lost scheduler
            threads = 0
            lack = "scheduler"
        last_seen = time.monotonic() if threads else last_seen
        for future in [future for future in running if future.done()]:
            key = running.pop(future)
            try:
                outcome, exports = future.result(timeout=wait)
            except Exception as error:  # the worker died, or has no mechlib
                outcome = Outcome(f"{type(error).__name__} on the cluster: {error!s:.300}")
                exports = {}
            for name, data in exports.items():
                write_bytes(Path(cases[key][EXPORT], name), data)
            left.remove(key)
            yield key, outcome
            last_seen = time.monotonic() if threads else last_seen
        time.sleep(_POLL)
    for key in left:
        yield key, Outcome(f"not run: the cluster had no {lack} for {wait:g} s")
