"""Curves from and to tables and drawings."""

from pathlib import Path
from typing import Any

import numpy as np

from mechlib._checks import Array, finite_vectors
from mechlib.errors import FileError, InputError
from mechlib.files._columns import Wanted, read_pair
from mechlib.files._disk import write_bytes
from mechlib.files._numbers import LENGTHS
from mechlib.files._tables import read_table


def read_curve(
    path: str | Path, unit: str | None = None, *, layer: str | None = None, reverse: bool = False
) -> Array:
    """(n, 2) points in metres from a CSV, TXT, xlsx or DXF file, without repeats.

    `unit` is for a file that states none. A table keeps its order. A drawing starts from the end
    at its origin, or else from the higher end; `reverse` starts from the other. `layer` picks one
    layer of a drawing.
    """
    path = Path(path)
    if path.suffix.lower() == ".dwg":
        raise FileError(f"{path.name} is a DWG drawing: save it as DXF")
    if path.suffix.lower() == ".dxf":
        from mechlib.files._dxf import read_dxf

        points = read_dxf(path, unit or None, layer or None)
    else:
        x, y = (Wanted(names, LENGTHS, "unit", unit or None) for names in (("x", "х"), ("y", "у")))
        points, _ = read_pair(read_table(path, least_columns=2), x, y)
    points = points[np.r_[True, np.diff(points, axis=0).any(axis=1)]]
    if len(points) < 2:
        raise FileError(f"{path.name} holds only one point; a curve needs at least 2")
    return points[::-1] if reverse else points


def write_curve(path: str | Path, points: Any) -> Path:
    """Write (n, 2) points in metres as millimetres, to a .csv or a .dxf file."""
    path, millimetres = Path(path), 1e3 * finite_vectors("points", points)
    if millimetres.ndim != 2 or len(millimetres) < 2:
        raise InputError(f"points must be (n, 2) with n of at least 2, got {millimetres.shape}")
    if path.suffix.lower() == ".dxf":
        from mechlib.files._dxf import dxf_bytes

        write_bytes(path, dxf_bytes(millimetres))
    elif path.suffix.lower() == ".csv":
        lines = ["x (mm),y (mm)", *(f"{x:z.9f},{y:z.9f}" for x, y in millimetres), ""]
        write_bytes(path, "\n".join(lines).encode())
    else:
        raise FileError(f"cannot write {path.name}: the name must end in .csv or .dxf")
    return path
