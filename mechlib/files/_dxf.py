"""Curves from and to DXF drawings, through ezdxf."""

import io
import math
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import ezdxf
import numpy as np
from ezdxf import recover, units
from ezdxf.lldxf.tagger import binary_tags_loader

from mechlib._checks import Array
from mechlib.errors import FileError
from mechlib.files._chain import chain
from mechlib.files._disk import decode, read_bytes
from mechlib.files._numbers import LENGTHS, known_unit

MAX_SEGMENTS = 50_000
_CURVES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE")
_STEPS = 600  # along the whole curve, so that a spline through the points follows its straights
_MAX_NESTING = 16


def read_dxf(path: Path, unit: str | None, layer: str | None) -> Array:
    data = read_bytes(path)
    try:
        drawing = _load(data, path.name)
        strands = _segments(drawing, path.name, layer)
        total = sum(_length(_sample(segment, math.inf)) for strand in strands for segment in strand)
        if not 0 < total < math.inf:
            raise FileError(f"{path.name} has no curve of finite length")
        sampled = [
            _join([_sample(segment, total / _STEPS) for segment in strand]) for strand in strands
        ]
    except FileError:
        raise
    except Exception as error:  # ezdxf lets many kinds through from a damaged file
        raise FileError(f"{path.name} is not a readable DXF drawing: {error}") from None
    heights = np.concatenate([points[:, 2] for points in sampled])
    if np.ptp(heights) > 1e-5 * total:
        raise FileError(
            f"{path.name} is not flat in x and y: z runs from {heights.min():g} to "
            f"{heights.max():g}"
        )
    size = _unit_size(drawing, path.name, unit)
    return size * chain([points[:, :2] for points in sampled], path.name)


def _load(data: bytes, name: str) -> Any:
    if data.startswith(b"AutoCAD Binary DXF"):
        return ezdxf.document.Drawing.load(binary_tags_loader(data))
    if b"\x00" in data[:100] or data.startswith(b"\xef\xbb\xbf") or b"\n" not in data[:100]:
        data = decode(data, name).encode()
    # ezdxf would mend a cut-off file silently, and return a shorter curve.
    if b"EOF" not in data.rstrip()[-200:]:
        raise FileError(f"{name} is not a whole DXF drawing: it does not end in EOF")
    drawing = recover.read(io.BytesIO(b"\n".join(map(bytes.rstrip, data.strip().splitlines()))))[0]
    if b"$INSUNITS" not in data:  # ezdxf then fills in metres
        drawing.units = 0
    return drawing


def _unit_size(drawing: Any, name: str, unit: str | None) -> float:
    given = None if unit is None else known_unit(unit, LENGTHS, "unit")
    code = drawing.header.get("$INSUNITS", 0)
    per_metre = units.METER_FACTOR[code] if 0 < code < len(units.METER_FACTOR) else None
    if per_metre is None:
        if given is None:
            raise FileError(
                f'{name} does not state its units ($INSUNITS is {code}): pass unit="mm" or another'
            )
        return given
    exact = next(
        (size for size in LENGTHS.values() if math.isclose(size * per_metre, 1, rel_tol=1e-6)),
        1 / per_metre,
    )
    if given not in (None, exact):
        raise FileError(
            f"{name} is drawn in {units.unit_name(code).lower()}, but unit={unit!r} was given"
        )
    return exact


def _entities(
    entities: Iterable[Any], layer: str = "0", depth: int = 0
) -> Iterator[tuple[Any, str]]:
    """Entities with their layers, blocks unpacked."""
    for entity in entities:
        own = entity.dxf.get("layer", "0") if entity.dxf.is_supported("layer") else "0"
        own = layer if own == "0" else own
        yield entity, own
        if entity.dxftype() == "INSERT":
            if depth > _MAX_NESTING:
                raise ValueError("its blocks are nested without end")
            yield from _entities(entity.virtual_entities(), own, depth + 1)


def _segments(drawing: Any, name: str, layer: str | None) -> list[list[Any]]:
    hidden = {item.dxf.name.lower() for item in drawing.layers if item.is_off() or item.is_frozen()}
    strands, layers, count = [], set(), 0
    for entity, own in _entities(drawing.modelspace()):
        count += 1
        if entity.dxftype() in _CURVES:
            layers.add(own)
            if own.lower() == layer.lower() if layer else own.lower() not in hidden:
                is_polyline = entity.dxftype().endswith("POLYLINE")
                count += len(entity) if is_polyline else 0
                if count <= MAX_SEGMENTS:
                    strands.append(_polyline(entity) if is_polyline else [entity])
        if count > MAX_SEGMENTS:
            raise FileError(f"{name} has more than the limit of {MAX_SEGMENTS:,} segments")
    if not any(strands):
        where = f"on layer {layer!r}" if layer else "on a visible layer"
        raise FileError(
            f"{name} has no line, arc, polyline or spline {where}; layers with curves: "
            f"{', '.join(sorted(layers)) or 'none'}"
        )
    return [strand for strand in strands if strand]


def _polyline(entity: Any) -> list[Any]:
    if entity.dxftype() == "POLYLINE":  # a splined one also stores its frame, which is not drawn
        entity.vertices[:] = [vertex for vertex in entity.vertices if not vertex.dxf.flags & 16]
    return list(entity.virtual_entities())


def _length(points: Array) -> float:
    return float(np.linalg.norm(np.diff(points, axis=0), axis=1).sum())


def _sample(entity: Any, step: float) -> Array:
    """Points in world coordinates, which undoes the mirroring of an arc."""
    kind = entity.dxftype()
    if kind == "LINE":
        ends = np.array([entity.dxf.start, entity.dxf.end])
        return np.linspace(ends[0], ends[1], 1 + max(int(_length(ends) / step / 2), 1))
    if kind in ("ARC", "CIRCLE"):
        start = entity.dxf.start_angle if kind == "ARC" else 0
        span = ezdxf.math.arc_angle_span_deg(start, entity.dxf.end_angle) if kind == "ARC" else 360
        count = 2 + int(max(math.radians(span) * entity.dxf.radius / step, span / 2))
        return np.array(list(entity.vertices(np.linspace(start, start + span, count))))
    curve = entity.construction_tool()

    def points(count: int) -> Array:
        return np.array(
            list(
                curve.approximate(count)
                if kind == "SPLINE"
                else curve.vertices(curve.params(count))
            )
        )

    least = max(32, 4 * curve.count) if kind == "SPLINE" else 90
    return points(max(least, int(_length(points(least)) / step)))


def _join(parts: list[Array]) -> Array:
    """A polyline's segments end to end; ezdxf hands back a clockwise arc reversed."""
    if len(parts) > 1:
        gaps = np.linalg.norm(parts[0][[0, -1], None] - parts[1][[0, -1]], axis=-1).min(axis=1)
        parts[0] = parts[0][::-1] if gaps[0] < gaps[1] else parts[0]
    for index in range(1, len(parts)):
        near, far = np.linalg.norm(parts[index][[0, -1]] - parts[index - 1][-1], axis=-1)
        parts[index] = parts[index][::-1] if far < near else parts[index]
    return np.vstack([parts[0], *(part[1:] for part in parts[1:])])


def dxf_bytes(millimetres: Array) -> bytes:
    drawing = ezdxf.new("R2010", units=units.MM)
    drawing.modelspace().add_lwpolyline(millimetres.tolist(), format="xy")
    text = io.StringIO()
    drawing.write(text)
    return drawing.encode(text.getvalue())
