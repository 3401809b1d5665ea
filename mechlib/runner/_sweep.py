"""Run one notebook over many cases."""

import contextlib
import csv
import io
import json
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from tqdm import tqdm

import mechlib
from mechlib._checks import positive
from mechlib.errors import InputError
from mechlib.runner import _cases, _workers
from mechlib.runner import _notebooks as notebooks
from mechlib.runner._folder import Folder, digest
from mechlib.runner._kernel import cores

_RESULTS, _SUMMARY = "results.csv", "summary.png"


def sweep(
    notebook: str | Path,
    grid: Mapping[str, Any] | Iterable[tuple[str, Any]] = (),
    *,
    cases: str | Path | None = None,
    out: str | Path = "mechlib-sweep",
    jobs: int | None = None,
    timeout: float = 600.0,
    scheduler: str | None = None,
    progress: bool = True,
) -> list[dict[str, Any]]:
    """Run `notebook` for every point of `grid` (name -> values) and every row of the table `cases`.

    Returns the rows of `out`/results.csv. A failing case does not raise: its `status` is the cause.
    Cases that already succeeded in `out` with the same code and inputs are not run again.
    """
    path = notebooks.find(notebook)
    source = notebooks.load(path)
    defaults = _cases.declared(source, path.name)
    wanted = _cases.build(defaults, grid.items() if isinstance(grid, Mapping) else grid, cases)
    timeout, jobs = positive("timeout", timeout), cores() if jobs is None else jobs
    if not isinstance(jobs, int) or jobs < 1:
        raise InputError(f"jobs must be a whole number of at least 1, got {jobs!r}")
    for cell in source.cells:
        if cell.cell_type == "code":
            cell.update(outputs=[], execution_count=None)
    fixed = _fixed_parameters(defaults, wanted[0], path.parent)
    keys = _keys(source, [fixed | case for case in wanted])
    with Folder(Path(out)) as folder:
        folder.require_writable(_RESULTS)
        folder.require_writable(_SUMMARY)
        to_run = {
            key: fixed | case
            for key, case in zip(keys, wanted, strict=True)
            if (folder.outcome(key) or {}).get("status") != "ok"
        }
        if scheduler and to_run:
            outcomes = _workers.on_cluster(source, to_run, scheduler, timeout)
        else:
            outcomes = _workers.locally(
                source, to_run, notebooks.working_folder(path), timeout, jobs
            )
        total = len(set(keys))
        bar = tqdm(total=total, initial=total - len(to_run), unit="case", disable=not progress)
        try:
            with bar, contextlib.closing(outcomes):
                for key, outcome in outcomes:
                    folder.finish(key, *outcome)
                    bar.update()
        except KeyboardInterrupt:
            _write_results(folder, keys, wanted)
            raise
        return _write_results(folder, keys, wanted)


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
    package = Path(mechlib.__file__).parent
    code = [digest(file.read_bytes()) for file in sorted(package.rglob("*.py"))]
    shared = digest(json.dumps([code, [cell.source for cell in notebook.cells]]).encode())

    @cache
    def content(file: Path) -> list[str]:
        return [file.name, digest(file.read_bytes())]

    return [
        digest(json.dumps([shared, case], sort_keys=True, default=content).encode())
        for case in cases
    ]


def _write_results(
    folder: Folder, keys: list[str], cases: list[dict[str, Any]]
) -> list[dict[str, Any]]:
    from mechlib.plots._summary import summary_png

    waiting: dict[str, Any] = {"status": "not run", "results": {}, "notebook": ""}
    outcomes = [folder.outcome(key) or waiting for key in keys]
    names = list(dict.fromkeys(name for outcome in outcomes for name in outcome["results"]))
    own = {"status", "notebook"}
    rows = []
    for case, outcome in zip(cases, outcomes, strict=True):
        row = {
            f"{name}_parameter" if name in own else name: str(value)
            if isinstance(value, Path)
            else value
            for name, value in case.items()
        }
        for name in names:
            value = outcome["results"].get(name)
            row[f"{name}_result" if name in own or name in case else name] = (
                float(value) if value in ("inf", "-inf", "nan") else value
            )
        rows.append(row | {"status": outcome["status"], "notebook": outcome["notebook"]})
    text = io.StringIO()
    csv.writer(text).writerows(
        [map(_as_cell, rows[0]), *(map(_as_cell, row.values()) for row in rows)]
    )
    # The mark makes Excel read other alphabets rightly; plain ASCII needs none.
    folder.write(
        _RESULTS, text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")
    )
    folder.write(_SUMMARY, summary_png(rows, len(cases[0])))
    return rows


def _as_cell(value: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    if isinstance(value, str) and (
        value.lstrip()[:1] in ("=", "+", "-", "@") or value[:1] in ("\t", "\r")
    ):
        return f"'{value}"
    return value
