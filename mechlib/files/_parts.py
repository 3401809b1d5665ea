"""Drawings of parts to be made, in millimetres."""

import io
from pathlib import Path
from typing import Any

import numpy as np

from mechlib._checks import Array
from mechlib.cam import Plate
from mechlib.errors import FileError
from mechlib.files._disk import write_bytes


def write_plate(path: str | Path, plate: Plate, *, r12: bool = False) -> Path:
    """A guide plate as one closed contour and its holes. `r12` is the oldest kind of DXF, for
    older cutters; it cannot state its unit."""
    holes = 1e3 * np.c_[plate.holes, np.full(len(plate.holes), plate.hole_diameter / 2)]
    return write_dxf(Path(path), np.c_[1e3 * plate.vertices, plate.bulges], holes=holes, r12=r12)


def write_dxf(
    path: Path, vertices: Array, *, closed: bool = True, holes: Any = (), r12: bool = False
) -> Path:
    """`vertices` are (x, y, bulge), and `holes` (x, y, radius)."""
    import ezdxf
    from ezdxf import bbox, units, zoom

    if path.suffix.lower() != ".dxf":
        raise FileError(f"cannot write {path.name}: the name must end in .dxf")
    drawing = ezdxf.new("R12", units=0) if r12 else ezdxf.new("R2010", units=units.MM)
    space = drawing.modelspace()
    add = space.add_polyline2d if r12 else space.add_lwpolyline
    add(vertices.tolist(), format="xyb", close=closed)
    for *centre, radius in holes:
        space.add_circle(centre, radius)
    box = bbox.extents(space)
    space.reset_extents(box.extmin, box.extmax)
    drawing.header["$EXTMIN"], drawing.header["$EXTMAX"] = box.extmin.xyz, box.extmax.xyz
    zoom.center(space, box.center, 1.1 * box.size)
    text = io.StringIO()
    drawing.write(text)
    write_bytes(path, drawing.encode(text.getvalue()))
    return path
