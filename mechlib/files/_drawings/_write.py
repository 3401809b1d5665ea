"""Drawings of parts to be made, in millimetres."""

from __future__ import annotations

import io
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from mechlib._checks import Array, as_path, flag
from mechlib._disk import write_bytes
from mechlib.cam import Plate
from mechlib.errors import FileError, InputError
from mechlib.files._drawings._contour import tine_contour
from mechlib.files._formats import is_drawing
from mechlib.rod import Rod


def write_plate(path: str | Path, plate: Plate, *, r12: bool = False) -> Path:
    """Write a guide plate in millimetres, as one closed contour and its holes.

    Parameters
    ----------
    path : str or Path
        A name that ends in .dxf.
    plate : Plate
        From `mechlib.cam.guide_plate`.
    r12 : bool
        Write the oldest kind of DXF, for older cutters. It cannot state its unit.

    Returns
    -------
    Path
        The file that was written.
    """
    if not hasattr(plate, "bulges"):
        raise InputError(f"plate must be a Plate, from guide_plate; got {plate!r:.60}")
    holes = 1e3 * np.c_[plate.holes, np.full(len(plate.holes), plate.hole_diameter / 2)]
    return write_dxf(
        as_path("path", path), np.c_[1e3 * plate.vertices, plate.bulges], holes=holes, r12=r12
    )


def write_tine(path: str | Path, rod: Rod, *, r12: bool = False) -> Path:
    """Write the unloaded bar in millimetres, as one closed outline within 0.01 mm of its faces.

    A note on the layer NOTES gives the length of the axis, with nothing added for clamping. A bar
    that runs into itself, as a full coil does, has no flat outline and is refused.

    Parameters
    ----------
    path : str or Path
        A name that ends in .dxf.
    rod : Rod
        One rod, not a batch.
    r12 : bool
        Write the oldest kind of DXF, for older cutters. It cannot state its unit.

    Returns
    -------
    Path
        The file that was written.
    """
    if not hasattr(rod, "faces"):
        raise InputError(f"rod must be a Rod, got {rod!r:.60}")
    if rod.shape:
        raise InputError(f"rod must be one rod, got a batch of shape {rod.shape}")
    vertices = [(1e3 * point.real, 1e3 * point.imag, bulge) for point, bulge in tine_contour(rod)]
    note = f"Cut length {1e3 * rod.length:.1f} mm"
    return write_dxf(as_path("path", path), np.array(vertices), r12=r12, note=note)


def write_dxf(
    path: Path,
    vertices: Array,
    *,
    closed: bool = True,
    holes: Iterable[Array] = (),
    r12: bool = False,
    note: str = "",
) -> Path:
    """`vertices` are (x, y, bulge), and `holes` (x, y, radius)."""
    import ezdxf
    from ezdxf import bbox, units, zoom

    r12 = flag("r12", r12)
    if not is_drawing(path):
        raise FileError(f"cannot write {path.name}: the name must end in .dxf")
    drawing = ezdxf.new("R12", units=0) if r12 else ezdxf.new("R2010", units=units.MM)
    space = drawing.modelspace()
    add = space.add_polyline2d if r12 else space.add_lwpolyline
    add(vertices.tolist(), format="xyb", close=closed)
    for *centre, radius in holes:
        space.add_circle(centre, radius)
    if note:
        drawing.layers.add("NOTES")
        below = (bbox.extents(space).extmin - (0, 20, 0)).xyz
        space.add_text(note, height=8, dxfattribs={"layer": "NOTES", "insert": below})
    box = bbox.extents(space)
    space.reset_extents(box.extmin, box.extmax)
    drawing.header["$EXTMIN"], drawing.header["$EXTMAX"] = box.extmin.xyz, box.extmax.xyz
    zoom.center(space, box.center, 1.1 * box.size)
    text = io.StringIO()
    drawing.write(text)
    write_bytes(path, drawing.encode(text.getvalue()))
    return path
