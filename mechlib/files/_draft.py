"""A measured draft record."""

from pathlib import Path

import numpy as np

from mechlib.errors import FileError
from mechlib.files._columns import Wanted, read_pair
from mechlib.files._numbers import FORCES, TIMES
from mechlib.files._tables import read_table
from mechlib.linkage import DraftRecord


def read_draft(
    path: str | Path, time_unit: str | None = None, force_unit: str | None = None
) -> DraftRecord:
    """Time and force from a CSV, TXT or xlsx table. The units are for a file that states none."""
    table = read_table(path, least_columns=2)
    values, rows = read_pair(
        table,
        Wanted(("time", "t", "время", "час"), TIMES, "time_unit", time_unit or None),
        Wanted(
            ("force", "draft", "draught", "f", "сила"), FORCES, "force_unit", force_unit or None
        ),
    )
    steps = np.diff(values, axis=0)
    new = steps.any(axis=1)
    if (backward := new & (steps[:, 0] <= 0)).any():
        raise FileError(f"{table.place(rows[backward.argmax() + 1])}: the time does not increase")
    return DraftRecord(*values[np.r_[True, new]].T)
