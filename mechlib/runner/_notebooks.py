"""Find and load notebooks, and read what they recorded."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat

from mechlib._checks import unknown
from mechlib.errors import FileError
from mechlib.files._disk import decode, read_bytes
from mechlib.files._examples import NOTEBOOKS

PAPERS = ("riser", "planter", "hitch")
_WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
_MAX_BYTES = 200_000_000


def shipped() -> dict[str, Path]:
    return {path.stem: path for path in sorted(NOTEBOOKS.glob("*.ipynb"))}


def find(notebook: str | Path) -> Path:
    """A file, or else a shipped notebook by its name."""
    path = Path(notebook).expanduser()
    if path.suffix and path.is_file():
        return path.resolve()
    name = str(notebook).removesuffix(".ipynb")
    if name in shipped():
        return shipped()[name]
    if len(path.parts) > 1 or path.suffix:
        raise FileError(f"cannot read the notebook {path}: no such file")
    raise unknown("notebook", name, shipped())


def working_folder(path: Path) -> Path:
    """A user's notebook runs beside its own files; a shipped one, where the user is."""
    return Path.cwd() if path.parent == NOTEBOOKS else path.parent


def load(path: Path) -> Any:
    text = decode(read_bytes(path, _MAX_BYTES), path.name)
    try:
        notebook = nbformat.convert(nbformat.reader.reads(text), 4)
        if not all(isinstance(cell.source, str) and cell.cell_type for cell in notebook.cells):
            raise ValueError("a cell has no source")
    except Exception as error:  # nbformat has no error of its own for a wrong structure
        raise FileError(f"{path.name} is not a Jupyter notebook: {error!s:.100}") from None
    return notebook


def outputs(notebook: Any) -> Iterator[Any]:
    for cell in notebook.cells:
        yield from cell.get("outputs", [])


def recorded(notebook: Any, key: str) -> Iterator[tuple[Any, Any]]:
    """(value, output) for each output that stored something under this key."""
    for output in outputs(notebook):
        if key in (stored := output.get("metadata", {}).get("mechlib", {})):
            yield stored[key], output


def make_static(notebook: Any) -> None:
    """Drop live widgets, which would hide their pictures, and open with the computed verdict."""
    notebook.metadata.pop("widgets", None)
    for output in outputs(notebook):
        if "image/png" in output.get("data", {}):
            output.data.pop(_WIDGET_VIEW, None)
    for _, output in recorded(notebook, "audit"):
        for cell in notebook.cells:
            if "verdict" in cell.metadata.get("tags", []):
                cell.source = output.data["text/markdown"]


def to_bytes(notebook: Any) -> bytes:
    return (nbformat.v4.writes(notebook) + "\n").encode()
