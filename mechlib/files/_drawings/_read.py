"""From a DXF file to a part in metres, step by step."""

import io
import math
from pathlib import Path

import numpy as np
from ezdxf import recover, units
from ezdxf.document import Drawing
from ezdxf.lldxf.tagger import binary_tags_loader

from mechlib._checks import Array
from mechlib._disk import decode, read_bytes
from mechlib._numbers import LENGTHS
from mechlib._reading import Reading
from mechlib.errors import FileError
from mechlib.files._arguments import Given, asking_once
from mechlib.files._drawings._choose import find_part
from mechlib.files._drawings._part import Part, Strand
from mechlib.files._drawings._polylines import length
from mechlib.files._drawings._scale import notes_of, scale_of
from mechlib.files._drawings._strands import contents
from mechlib.files._formats import refuse_foreign
from mechlib.files._in_plane import in_plane


def read_drawing(
    path: Path, given: Given, layer: str, scale: float | None, signs: Array, outline: bool | None
) -> tuple[Part, Reading]:
    """`signs` multiply x and y."""
    name = path.name
    data = read_bytes(path)
    try:
        drawing = _load(data, name)
        strands, lettering, unread_layers = contents(drawing, name, layer)
        notes = notes_of(lettering, float(drawing.header.get("$DIMLFAC", 1)))
        code = int(drawing.header.get("$INSUNITS", 0))
    except FileError:
        raise
    except Exception as error:  # ezdxf lets many kinds through from a damaged file
        raise FileError(f"{name} is not a readable DXF drawing: {error}") from None
    plane = _plane_of(strands, name)

    def flat(points: Array) -> Array:
        return points[:, plane] * signs

    strands = [strand._replace(points=flat(strand.points)) for strand in strands]
    with asking_once() as questions:
        size, unit_name, unit_from = _unit_of(code, name, given, questions)
        part = find_part(strands, flat(notes.places), name, outline)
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


def _load(data: bytes, name: str) -> Drawing:
    refuse_foreign(data, name)
    if data.startswith(b"AutoCAD Binary DXF"):
        drawing = Drawing.load(binary_tags_loader(data))
    else:
        if b"\x00" in data[:100] or data.startswith(b"\xef\xbb\xbf") or b"\n" not in data[:100]:
            data = decode(data, name).encode()
        # ezdxf would mend a cut-off file silently, and return a shorter curve.
        if b"EOF" not in data.rstrip()[-200:]:
            raise FileError(f"{name} is not a whole DXF drawing: it does not end in EOF")
        drawing = _recovered(b"\n".join(map(bytes.rstrip, data.strip().splitlines())))
    if b"$INSUNITS" not in data:  # ezdxf then fills in metres
        drawing.units = 0
    return drawing


def _recovered(text: bytes) -> Drawing:
    """As `recover.read`, whose audit would drop each dimension that is saved without a picture."""
    drawing = Drawing()
    drawing._load_section_dict(recover.Recover.run(io.BytesIO(text)).section_dict)
    blank = drawing.blocks.new_anonymous_block("D").name
    for dimension in drawing.query("DIMENSION ARC_DIMENSION LARGE_RADIAL_DIMENSION"):
        if dimension.dxf.get("geometry", "*") not in drawing.blocks:
            dimension.dxf.geometry = blank
    drawing.audit()
    return drawing


def _unit_of(
    code: int, name: str, given: Given, questions: dict[str, str]
) -> tuple[float, str, str]:
    """The size in m of a drawing's unit, its name, and where it was stated. `code` is $INSUNITS."""
    per_metre = units.METER_FACTOR[code] if 0 < code < len(units.METER_FACTOR) else None
    if given.size and (per_metre is None or given.overrides):
        return given.size, given.unit, "the unit that was given"
    if per_metre is None:
        questions["unit"] = (
            f'{name} does not state its units ($INSUNITS is {code}): set unit="mm" or another'
        )
        return 1.0, "", ""
    spelt_out = units.unit_name(code).lower()
    # ezdxf's factors are rounded, so the exact size is taken where the unit is one of ours.
    ours = [key for key, size in LENGTHS.items() if math.isclose(size * per_metre, 1, rel_tol=1e-6)]
    size = LENGTHS[ours[0]] if ours else 1 / per_metre
    if given.size not in (None, size):
        raise FileError(
            f"{name} is drawn in {spelt_out}, but unit={given.unit!r} was given. If the file is "
            "wrong, also set override_unit=True"
        )
    return size, ours[0] if ours else spelt_out, "the drawing's header"
