"""A DXF file as ezdxf's drawing, and its unit."""

import io
import math

from ezdxf import recover, units
from ezdxf.document import Drawing
from ezdxf.lldxf.tagger import binary_tags_loader

from mechlib._disk import decode
from mechlib.errors import FileError
from mechlib.files._arguments import Given
from mechlib.files._formats import refuse_foreign
from mechlib.files._numbers import LENGTHS


def load(data: bytes, name: str) -> Drawing:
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


def unit_of(code: int, name: str, given: Given) -> tuple[float, str, str]:
    """The size in m of a drawing's unit, its name, and where it was stated. `code` is $INSUNITS."""
    per_metre = units.METER_FACTOR[code] if 0 < code < len(units.METER_FACTOR) else None
    if per_metre is None or given.overrides:
        if given.size is None:
            raise FileError(
                f'{name} does not state its units ($INSUNITS is {code}): set unit="mm" or another'
            )
        return given.size, given.unit, "the unit that was given"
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
