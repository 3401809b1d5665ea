"""Run a sweep's cases on this machine's cores, or on a Dask cluster."""

import itertools
import tempfile
import threading
from collections.abc import Generator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from functools import partial
from pathlib import Path
from typing import Any

import nbformat

from mechlib.errors import InputError
from mechlib.runner import _notebooks as notebooks
from mechlib.runner._kernel import Kernels

# A case's status, its recorded results and its executed notebook.
Outcome = tuple[str, dict[str, Any], bytes]
Cases = Mapping[str, Mapping[str, Any]]
Outcomes = Generator[tuple[str, Outcome], None, None]


def _run(
    kernels: Kernels, notebook: Any, case: Mapping[str, Any], folder: Path, timeout: float
) -> Outcome:
    parameters = {
        name: str(value) if isinstance(value, Path) else value for name, value in case.items()
    }
    executed, cause = kernels.run(notebook, parameters, folder, timeout)
    results = {
        name: value for found, _ in notebooks.recorded(executed, "results") for name, value in found
    }
    return cause or "ok", {} if cause else results, notebooks.to_bytes(executed)


def locally(notebook: Any, cases: Cases, folder: Path, timeout: float, jobs: int) -> Outcomes:
    # Threads, so that each kernel is this process's child and ends itself if this one is killed.
    kernels, pool = Kernels(), ThreadPoolExecutor(jobs)
    try:
        keys = {
            pool.submit(_run, kernels, notebook, case, folder, timeout): key
            for key, case in cases.items()
        }
        for future in as_completed(keys):
            yield keys.pop(future), future.result()
    finally:
        kernels.stop()
        pool.shutdown(cancel_futures=True)


def _run_shipped(
    notebook: bytes, case: dict[str, Any], files: dict[str, tuple[str, bytes]], timeout: float
) -> Outcome:
    """On a worker: the case's files arrive as bytes, since no disk is shared."""
    from distributed import get_worker
    from distributed.worker import thread_state

    kernels, finished, worker, key = Kernels(), threading.Event(), get_worker(), thread_state.key

    def stop_if_abandoned() -> None:
        # Dask cannot interrupt a task, but marks it when its client has gone.
        while not finished.wait(0.2):
            if getattr(worker.state.tasks.get(key), "state", "cancelled") == "cancelled":
                kernels.stop()

    threading.Thread(target=stop_if_abandoned, daemon=True).start()
    try:
        with tempfile.TemporaryDirectory(prefix="mechlib-") as scratch:
            paths = {name: Path(scratch, name, file_name) for name, (file_name, _) in files.items()}
            for name, path in paths.items():
                path.parent.mkdir()
                path.write_bytes(files[name][1])
            return _run(
                kernels, nbformat.reads(notebook.decode(), 4), case | paths, Path(scratch), timeout
            )
    finally:
        finished.set()


def on_cluster(notebook: Any, cases: Cases, address: str, timeout: float) -> Outcomes:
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
    with client:
        try:
            client.wait_for_workers(1, timeout=60)
        except TimeoutError:
            raise InputError(
                f"the Dask scheduler at {address} has had no worker for 60 s"
            ) from None
        source, waiting = notebooks.to_bytes(notebook), iter(cases.items())
        running = distributed.as_completed(loop=client.loop)
        keys: dict[Any, str] = {}

        def top_up() -> None:
            # A few cases a thread, so that the scheduler never holds every case's files.
            room = 3 * max(sum(client.nthreads().values()), 1) - len(keys)
            for key, case in itertools.islice(waiting, max(room, 0)):
                files = {
                    n: (v.name, v.read_bytes()) for n, v in case.items() if isinstance(v, Path)
                }
                values = {name: value for name, value in case.items() if name not in files}
                # A partial, so that Dask does not take a text value for the key of a task.
                future = client.submit(
                    partial(_run_shipped, source, values, files, timeout), pure=False
                )
                keys[future] = key
                running.add(future)

        top_up()
        for future in running:
            try:
                outcome = future.result()
            except Exception as error:  # the worker died, or has no mechlib
                outcome = f"{type(error).__name__} on the cluster: {error!s:.300}", {}, b""
            yield keys.pop(future), outcome
            top_up()
