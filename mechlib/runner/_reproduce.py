"""Run the paper notebooks, and gather their figures and verdicts."""

from __future__ import annotations

import base64
import contextlib
import json
import re
import sys
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any

from mechlib._checks import as_list, as_path, caution, one, positive
from mechlib._disk import encode, read_bytes, write_bytes
from mechlib._examples import NOTEBOOKS
from mechlib._progress import progress_bar
from mechlib.errors import FileError, InputError
from mechlib.runner import _notebooks as notebooks
from mechlib.runner._capacity import cores, make_room
from mechlib.runner._folder import Folder, fingerprint
from mechlib.runner._kernel import Kernels
from mechlib.runner._lab import edited_copies

# A notebook stores keys sorted; this is the order in which a record reads best.
_RECORD_KEYS = ("paper", "kind", "label", "printed", "derived", "verdict", "note")
_AUDIT = "audit.json"
_REPORT = "report.html"
_CAUSE_KEYS = ("cause", "weight")

# The fingerprints of the notebooks of the releases whose journals did not list them.
_RELEASED = {
    "acfae3e23d576b42",
    "d1cebd7e6cf30219",
    "eecbdce05b5c9513",
    "b1d47e3b314c21ad",
    "8d39b3724a9153e3",
    "9e3ecb0e01f0a342",
    "020c6c251367251c",
    "15dd9c61eb3d38ee",
    "00319cc0d7a6a223",
    "4f8ca953bb52833a",
    "20c6ce4c24c2443c",
    "0f86b22e396d1196",
}


class NotebookError(RuntimeError):
    """A notebook's cell failed."""


def announce(path: Path, aloud: bool) -> None:
    """Say which notebook is used, and warn if the user may have meant another."""
    shipped = path.parent == NOTEBOOKS
    if aloud:
        print(
            f"Using the shipped notebook {path.stem}" if shipped else f"Using {path}",
            file=sys.stderr,
        )
    for copy in edited_copies(path) if shipped else ():
        caution(f"your edited copy {copy} is not used. To run it, give that path, not {path.stem}")


def run_all(paths: Sequence[Path], timeout: float, progress: bool) -> list[tuple[Any, str]]:
    sources = [notebooks.load(path) for path in paths]
    kernels = Kernels()
    cells = sum(
        cell.cell_type == "code" and bool(cell.source.strip())
        for source in sources
        for cell in source.cells
    )
    # One more than the cores, so that three notebooks on two cores finish together.
    jobs = make_room(min(cores() + 1, len(paths)))
    with (
        progress_bar(progress, total=cells, unit="cell") as bar,
        ThreadPoolExecutor(jobs) as pool,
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
            while wait(runs, timeout=0.2).not_done:  # on Windows, Ctrl-C cannot end a bare wait
                pass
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
) -> list[dict]:
    """Run notebooks, and write them to a folder with their figures, audit.json and report.html.

    Parameters
    ----------
    names : sequence of str or Path
        Bare names of shipped notebooks, or files. By default the three papers.
    out : str or Path
        The folder. Earlier results in it are replaced; any other or edited file never is.
    timeout : float
        For each notebook, in s, its kernel's start included.
    progress : bool
        Whether to name the notebooks, and show a bar on a terminal.

    Returns
    -------
    list of dict
        For each paper, its `paper`, `finding`, `records` and `causes`.

    Raises
    ------
    NotebookError
        If a cell fails. The notebooks are saved as far as they ran.
    """
    paths = _by_result_name(names)
    out = as_path("out", out)
    timeout = one(positive, "timeout", timeout)
    if out.is_file():
        raise FileError(f"{out} is a file, not a folder")
    for name, path in paths.items():
        if (out / name).exists() and (out / name).samefile(path):
            raise FileError(f"{path} would be lost under its own result: choose another --out")

    with Folder(out, "reproduce") as folder:
        unlisted = [name for name in paths if not folder.may_write(name)]
        earlier = _earlier_results(folder)
        for name in (*paths, _AUDIT, _REPORT):
            folder.require_writable(name)
        for path in paths.values():
            announce(path, progress)
        runs = run_all(list(paths.values()), timeout, progress)

        executed = {}
        failures = []
        for (name, path), (notebook, cause) in zip(paths.items(), runs, strict=True):
            notebook.metadata["mechlib"] = {"written_by": "reproduce"}
            executed[path.stem] = notebook
            if cause:
                failures.append(f"{path.stem} failed: {cause} (see {out / name})")
        audits, files = ([], {}) if failures else _gathered(executed)
        for stem, notebook in executed.items():
            files[f"{stem}.ipynb"] = notebooks.to_bytes(notebook)
        for name in files:
            folder.require_writable(name)

        for name in unlisted:
            _keep_if_different(out / name, files[name])

        # What the earlier runs of these notebooks left would look current.
        stale = figures(earlier[stem] for stem in executed if stem in earlier)
        for name in {_AUDIT, _REPORT, *(f"figures/{name}" for name in stale)} - set(files):
            folder.remove(name)
        for name, data in files.items():
            folder.write(name, data)
    if failures:
        raise NotebookError("\n".join(failures))
    return audits


def _by_result_name(names: Any) -> dict[str, Path]:
    """The notebooks to run, by the name of the file that each will leave."""
    if isinstance(names, str | Path):
        names = [names]
    paths: dict[str, Path] = {}
    for given in as_list("names", () if names is None else names) or notebooks.PAPERS:
        path = notebooks.find(given)
        name = f"{path.stem}.ipynb"
        if paths.setdefault(name, path) != path:
            raise InputError(f"two notebooks are named {name}; run them into different folders")
    return paths


def _earlier_results(folder: Folder) -> dict[str, Any]:
    """The notebooks that reproduce wrote here. A release's folder may have no journal, or one that
    lists no notebooks, so what it left is adopted by its mark or its look."""
    earlier = {}
    for path in folder.path.glob("*.ipynb"):
        with contextlib.suppress(FileError):
            if "mechlib" in (notebook := notebooks.load(path)).metadata:
                earlier[path.stem] = notebook
                folder.adopt(path.name)
    looks = {
        _REPORT: rb"<!doctype html>.{0,50}<title>mechlib report</title>.*</html>",
        _AUDIT: rb'\[(\n \{\n  "paper": .*\n \}\n)?\]',
        **{f"figures/{name}": rb"\x89PNG.*" for name in figures(earlier.values())},
    }
    for name, look in looks.items():
        path = folder.path / name
        if earlier and path.is_file() and re.fullmatch(look, path.read_bytes(), re.DOTALL):
            folder.adopt(name)
    return earlier


def _keep_if_different(adopted: Path, replacement: bytes) -> None:
    """Nothing tells whether an adopted notebook was edited, so one that may have been is copied."""
    data = read_bytes(adopted, sys.maxsize)
    if fingerprint(data) not in {*_RELEASED, fingerprint(replacement)}:
        copy = adopted.with_suffix(f".{fingerprint(data)[:6]}.ipynb")
        write_bytes(copy, data)
        caution(f"{adopted} may hold edits of yours, so it is kept as {copy.name}")


def _in_order(record: dict[str, Any]) -> dict[str, Any]:
    keys = _RECORD_KEYS + _CAUSE_KEYS if record["cause"] else _RECORD_KEYS
    return {key: record[key] for key in keys}


def _gathered(executed: dict[str, Any]) -> tuple[list[dict[str, Any]], dict[str, bytes]]:
    """The audits, and the files that are made of them."""
    from mechlib.runner._report import report  # it loads SymPy, which a sweep does without

    audits = [
        dict(audit)
        for notebook in executed.values()
        for audit, _ in notebooks.recorded(notebook, "audit")
    ]
    for audit in audits:
        audit["records"] = [_in_order(record) for record in audit["records"]]
    records = [record for audit in audits for record in audit["records"]]
    files = {f"figures/{name}": png for name, png in figures(executed.values()).items()}
    files[_AUDIT] = json.dumps(records, indent=1).encode()
    files[_REPORT] = encode(report(executed))
    return audits, files
