"""Run one notebook over many cases."""

from __future__ import annotations

import contextlib
import json
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cache
from numbers import Number
from pathlib import Path
from typing import Any

from mechlib._checks import as_path, one, positive, whole
from mechlib._progress import progress_bar
from mechlib.errors import InputError
from mechlib.runner import _cases, _workers
from mechlib.runner import _notebooks as notebooks
from mechlib.runner._capacity import cores
from mechlib.runner._folder import Folder, digest
from mechlib.runner._kernel import scratch_folder
from mechlib.runner._reproduce import announce
from mechlib.runner._results import CSV, SUMMARY, write_results
from mechlib.runner._workers import EXPORT


def sweep(
    notebook: str | Path,
    grid: Mapping[str, object] | Iterable[tuple[str, object]] = (),
    *,
    cases: str | Path | None = None,
    out: str | Path = "mechlib-sweep",
    jobs: int | None = None,
    timeout: float = 600.0,
    scheduler: str | None = None,
    progress: bool = True,
    cluster_wait: float = 60.0,
) -> list[dict]:
    """Run a notebook once for each case, each in a fresh kernel, and gather what it records.

    Cases that already succeeded in `out` with the same code and inputs are not run again.

    Parameters
    ----------
    notebook : str or Path
        A shipped notebook's bare name, or a file with a cell tagged `parameters`.
    grid : dict
        Each parameter's name, and its value or values. Every combination is a case.
    cases : str or Path, optional
        A CSV or xlsx table with a column for each parameter. Each row meets the whole grid.
    out : str or Path
        The folder for results.csv, results.xlsx, summary.png and the executed notebooks.
    jobs : int, optional
        Cases at a time. By default one a core, and never more than the limit on open files allows.
    timeout : float
        For each case, in s, its kernel's start included.
    scheduler : str, optional
        The address of a Dask cluster to run on.
    progress : bool
        Whether to name the notebook, and show a bar on a terminal.
    cluster_wait : float
        How long a cluster may lack a worker or its scheduler before it is given up, in s.

    Returns
    -------
    list of dict
        The rows of results.csv. A failing case does not raise: its `status` is the cause, not "ok".
        Whether a design that ran is any good is in `passes` and `failed_checks`, if the notebook
        calls `mechlib.verdict.judge`.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as out:
    ...     rows = sweep("design_guide", {"depth_mm": [50, 70]}, out=out, progress=False)
    >>> [(row["depth_mm"], row["status"]) for row in rows]
    [(50.0, 'ok'), (70.0, 'ok')]
    """
    path = notebooks.find(notebook)
    source = notebooks.load(path)
    defaults = _cases.declared(source, path.name)
    table = None if cases is None else as_path("cases", cases)
    wanted = _cases.build(defaults, _axes(grid), table)
    out = as_path("out", out)
    timeout = one(positive, "timeout", timeout)
    cluster_wait = one(positive, "cluster_wait", cluster_wait)
    jobs = cores() if jobs is None else whole("jobs", jobs, least=1)
    if scheduler and isinstance(scheduler, Number):
        raise InputError(f"scheduler must be an address, such as tcp://HOST:8786, got {scheduler}")
    home = notebooks.working_folder(path)
    announce(path, progress)
    scratch_folder().cleanup()
    fixed = _fixed_parameters(defaults, wanted[0], path.parent)
    keys = _keys(source, [fixed | case for case in wanted])
    full = {key: fixed | case for key, case in zip(keys, wanted, strict=True)}
    exports = _export_folders(full, defaults, home)

    def write() -> list[dict[str, Any]]:
        waiting = {"status": "not run", "results": {}}
        return write_results(
            folder, wanted, [folder.outcome(key, exports.get(key, "")) or waiting for key in keys]
        )

    with Folder(out) as folder:
        folder.require_writable(CSV)
        folder.require_writable(SUMMARY)
        to_run = {
            key: case | ({EXPORT: exports[key]} if key in exports else {})
            for key, case in full.items()
            if (folder.outcome(key, exports.get(key, "")) or {}).get("status") != "ok"
        }
        if scheduler and to_run:
            outcomes = _workers.on_cluster(
                notebooks.cleared(source), to_run, scheduler, timeout, cluster_wait
            )
        else:
            outcomes = _workers.locally(source, to_run, home, timeout, jobs)
        bar = progress_bar(progress, total=len(full), initial=len(full) - len(to_run), unit="case")
        try:
            with bar, contextlib.closing(outcomes):
                for key, outcome in outcomes:
                    folder.finish(key, *outcome, exports.get(key, ""))
                    bar.update()
        except BaseException:
            with contextlib.suppress(InputError):  # the first failure is the one to report
                write()
            raise
        return write()


def _axes(grid: Any) -> list[tuple[str, Any]]:
    try:
        pairs = grid.items() if hasattr(grid, "items") else grid
        return [(str(name), values) for name, values in pairs]
    except (TypeError, ValueError):
        raise InputError(
            f'grid must give each name its values, as {{"force_N": [250, 500]}}, got {grid!r:.60}'
        ) from None


def _export_folders(
    cases: Mapping[str, Mapping[str, Any]], defaults: Mapping[str, Any], home: Path
) -> dict[str, str]:
    """Where each case exports to. Cases that name the same folder each get their own within it."""
    named = {key: case.get(EXPORT, defaults.get(EXPORT)) for key, case in cases.items()}
    folders = {
        key: (home / name).resolve()
        for key, name in named.items()
        if name and isinstance(name, str)
    }
    users = Counter(folders.values())
    return {
        key: str(folder / key[:12] if users[folder] > 1 else folder)
        for key, folder in folders.items()
    }


def _fixed_parameters(
    defaults: Mapping[str, Any], swept: Mapping[str, Any], home: Path
) -> dict[str, Any]:
    """What every case gets: no sliders, and the notebook's default files by their full paths."""
    fixed: dict[str, Any] = {"draw_extras": False} if "draw_extras" in defaults else {}
    for name, default in defaults.items():
        with contextlib.suppress(InputError):  # the notebook may know better where to look
            if name not in swept and (file := _cases.find_file(name, default, [home])):
                fixed[name] = file
    return fixed


def _keys(notebook: Any, cases: list[dict[str, Any]]) -> list[str]:
    """Each case's fingerprint: the notebook's cells, mechlib's code, the values and the files."""
    sources = [cell.source for cell in notebook.cells]
    shared = digest(json.dumps([_workers.code_digest(), sources]).encode())

    @cache
    def content(file: Path) -> list[str]:
        return [file.name, digest(file.read_bytes())]

    return [
        digest(json.dumps([shared, case], sort_keys=True, default=content).encode())
        for case in cases
    ]
