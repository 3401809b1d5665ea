"""The user's own copy of the notebooks."""

from pathlib import Path

from mechlib.files._disk import write_bytes
from mechlib.files._examples import NOTEBOOKS


def copy_notebooks(folder: str | Path) -> tuple[list[Path], list[Path]]:
    """Copy the notebooks and their data, but never over a file. Returns what was copied, and what
    was kept although it differs from the shipped file."""
    copied, kept = [], []
    for source in sorted([*NOTEBOOKS.glob("*.ipynb"), *NOTEBOOKS.glob("data/*.*")]):
        target = Path(folder) / source.relative_to(NOTEBOOKS)
        if not target.exists() and not target.is_symlink():
            write_bytes(target, source.read_bytes())
            copied.append(target)
        elif not target.is_file() or target.read_bytes() != source.read_bytes():
            kept.append(target)
    return copied, kept
