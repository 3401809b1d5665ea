"""Run the paper notebooks, and gather their figures and verdicts."""

import base64
import json
import re
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from tqdm import tqdm

from mechlib._checks import positive
from mechlib.errors import FileError, InputError
from mechlib.files._disk import write_bytes
from mechlib.runner import _notebooks as notebooks
from mechlib.runner._kernel import Kernels, cores
from mechlib.runner._report import report

# A notebook stores keys sorted; this is the order in which a record reads best.
_RECORD_KEYS = ("paper", "kind", "label", "printed", "derived", "verdict", "note")
_CAUSE_KEYS = ("cause", "weight")


class NotebookError(RuntimeError):
    """A notebook's cell failed."""


def run_all(paths: Sequence[Path], timeout: float, progress: bool) -> list[tuple[Any, str]]:
    sources, kernels = [notebooks.load(path) for path in paths], Kernels()
    cells = sum(
        cell.cell_type == "code" and bool(cell.source.strip())
        for source in sources
        for cell in source.cells
    )
    # One more than the cores, so that three notebooks on two cores finish together.
    with (
        tqdm(total=cells, unit="cell", disable=not progress) as bar,
        ThreadPoolExecutor(cores() + 1) as pool,
    ):
        try:
            runs = [
                pool.submit(
                    kernels.run,
                    source,
                    {},
                    notebooks.working_folder(path),
                    timeout,
                    lambda **_: bar.update(),
                )
                for path, source in zip(paths, sources, strict=True)
            ]
            return [run.result() for run in runs]
        finally:
            kernels.stop()
            pool.shutdown(cancel_futures=True)


def figures(executed: Iterable[Any]) -> dict[str, bytes]:
    found = {}
    for notebook in executed:
        for name, output in notebooks.recorded(notebook, "figure"):
            if not re.fullmatch(r"[\w-]+/[\w-]+", name):
                raise InputError(f'a figure\'s save_as must look like "paper/fig1", got {name!r}')
            found[f"{name}.png"] = base64.b64decode(output.data["image/png"])
    return found


def reproduce(
    names: Sequence[str | Path] = (),
    out: str | Path = "mechlib-out",
    *,
    timeout: float = 600.0,
    progress: bool = True,
) -> list[dict[str, Any]]:
    """Run notebooks, by default the three papers, and write them to `out` with figures/,
    audit.json and report.html. Returns each paper's `paper`, `finding`, `records` and
    `causes`."""
    names = [names] if isinstance(names, str | Path) else names
    paths, out = list(dict.fromkeys(map(notebooks.find, names or notebooks.PAPERS))), Path(out)
    targets = [out / f"{path.stem}.ipynb" for path in paths]
    for path, target in zip(paths, targets, strict=True):
        if targets.count(target) > 1:
            raise InputError(
                f"two notebooks are named {target.name}; run them into different folders"
            )
        if target.exists() and (
            target.samefile(path) or "mechlib" not in notebooks.load(target).metadata
        ):
            raise FileError(
                f"{target} is not an earlier result and would be lost: choose another --out"
            )
    if out.exists() and not out.is_dir():
        raise FileError(f"{out} is a file, not a folder")
    runs = run_all(paths, positive("timeout", timeout), progress)
    for target, (notebook, _) in zip(targets, runs, strict=True):
        notebook.metadata["mechlib"] = {"written_by": "reproduce"}
        write_bytes(target, notebooks.to_bytes(notebook))
    if failures := [
        f"{t.stem} failed: {cause} (see {t})"
        for t, (_, cause) in zip(targets, runs, strict=True)
        if cause
    ]:
        raise NotebookError("\n".join(failures))
    executed = {target.stem: notebook for target, (notebook, _) in zip(targets, runs, strict=True)}
    audits = [
        audit
        for notebook in executed.values()
        for audit, _ in notebooks.recorded(notebook, "audit")
    ]
    for audit in audits:
        audit["records"] = [
            {key: record[key] for key in _RECORD_KEYS + _CAUSE_KEYS * bool(record["cause"])}
            for record in audit["records"]
        ]
    records = [record for audit in audits for record in audit["records"]]
    files = {f"figures/{name}": png for name, png in figures(executed.values()).items()}
    files["audit.json"] = json.dumps(records, indent=1).encode()
    files["report.html"] = report(executed).encode()
    for name, data in files.items():
        write_bytes(out / name, data)
    return audits
