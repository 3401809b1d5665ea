"""From a DXF file to a part in metres, step by step."""

from pathlib import Path

import numpy as np

from mechlib._checks import Array
from mechlib._disk import read_bytes
from mechlib._reading import Reading
from mechlib.errors import FileError
from mechlib.files._arguments import Given
from mechlib.files._drawings._choose import find_part
from mechlib.files._drawings._load import load, unit_of
from mechlib.files._drawings._part import Part, Strand
from mechlib.files._drawings._polylines import length
from mechlib.files._drawings._scale import notes_of, scale_of
from mechlib.files._drawings._strands import contents
from mechlib.files._in_plane import in_plane


def read_drawing(
    path: Path, given: Given, layer: str, scale: float | None, signs: Array
) -> tuple[Part, Reading]:
    """`signs` multiply x and y."""
    name = path.name
    data = read_bytes(path)
    try:
        drawing = load(data, name)
        strands, lettering, unread_layers = contents(drawing, name, layer)
        notes = notes_of(lettering, float(drawing.header.get("$DIMLFAC", 1)))
        code = int(drawing.header.get("$INSUNITS", 0))
    except FileError:
        raise
    except Exception as error:  # ezdxf lets many kinds through from a damaged file
        raise FileError(f"{name} is not a readable DXF drawing: {error}") from None
    plane = _plane_of(strands, name)
    size, unit_name, unit_from = unit_of(code, name, given)

    def flat(points: Array) -> Array:
        return points[:, plane] * signs

    strands = [strand._replace(points=flat(strand.points)) for strand in strands]
    part = find_part(strands, flat(notes.places), name)
    scale_from = "the scale that was given"
    if scale is None:
        dimensions = [item._replace(ends=flat(item.ends)) for item in notes.dimensions]
        scale, scale_from = scale_of(part, notes._replace(dimensions=dimensions), size, name)
    reading = Reading(
        name,
        layers=part.layers,
        unit=unit_name,
        unit_from=unit_from,
        scale=scale,
        scale_from=scale_from,
        left_out=(*part.left_out, *(f"the layer {own}" for own in unread_layers)),
    )
    return part.scaled(size * scale), reading


def _plane_of(strands: list[Strand], name: str) -> list[int]:
    """Which two of x, y and z the drawing lies in. Dashed lines and helpers may leave it."""
    lines = [strand.points for strand in strands if strand.role in ("solid", "centre")]
    plane, depth = in_plane(np.vstack(lines or [strand.points for strand in strands]), name)
    if depth > 1e-5 * sum(length(strand.points) for strand in strands):
        raise FileError(
            f"{name} is not flat: it is {depth:g} deep, in the drawing's units. Pick a flat part "
            f"with layer=; layers with curves: {', '.join(sorted({s.layer for s in strands}))}"
        )
    return plane
