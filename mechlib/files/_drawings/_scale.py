"""A view's true size over its drawn size, from what its dimensions say."""

import math
import re
from typing import Any, NamedTuple

import numpy as np
from ezdxf.lldxf import const
from ezdxf.math import Vec3
from ezdxf.tools.text import plain_mtext

from mechlib._checks import Array, caution
from mechlib._numbers import LENGTHS, parse_number
from mechlib.files._drawings._part import Part
from mechlib.files._drawings._polylines import touches
from mechlib.files._drawings._strands import Placed

_REDUCTIONS = (1.5, 2, 2.5, 3, 4, 5, 8, 10, 20)  # in use on drawings of machine parts
_USUAL_SCALES = (*_REDUCTIONS, *(1 / reduction for reduction in _REDUCTIONS))
_NUMBER = re.compile(r"\d+(?: \d{3}\b)?(?:[.,]\d+)?|\.\d+")
# What follows a size: a deviation such as -0,5, or a fit such as h14. An x is a times sign.
_TOLERANCE = re.compile(r"(?is)(?<=\d)[\s(]*(?:[±+−-] ?|%%p|[a-wyz]{1,2})[.,]?\d.*")
_FEET_OR_FRACTION = re.compile(r"\d'|(?<![\d.,])\d+/[1-9]")
# Not within a time, a date or a size in inches.
_RATIO = re.compile(r'(?<![\d:/.,])(\d+(?:[.,]5)?) ?[:/] ?(\d+(?:[.,]5)?)(?![\d:/"])')
_SHEET = re.compile(r"(?i)\b(sheet|sht?|page|blatt|seite|лист|аркуш)\W*(n[or]\W*)?\d+ ?/ ?\d+")
_SAYS_SCALE = re.compile(r"(?i)scale|(?:half|full|\d) size|\b[MМ]\W*\d+ ?/")


class Dimension(NamedTuple):
    ends: Array
    drawn: float
    shown: float
    rounding: float  # of the number that is shown
    factor: float  # DIMLFAC
    stretch: float  # by the blocks that hold it

    def fits(self, scale: float) -> bool:
        return abs(self.shown - scale * self.drawn) <= self.rounding + 0.005 * self.shown


class Notes(NamedTuple):
    """What a drawing says beside its lines. Places are in space."""

    dimensions: list[Dimension]
    texts: list[str]
    places: Array  # of all the lettering
    factors: list[float]  # DIMLFAC, of the drawing and of each dimension


def notes_of(lettering: list[Placed], factor: float) -> Notes:
    dimensions = []
    texts = []
    places = []
    factors = [factor]
    for placed in lettering:
        entity = placed.entity
        is_dimension = entity.dxftype().endswith("DIMENSION")
        anchor = entity.dxf.get("defpoint" if is_dimension else "insert", (0, 0, 0))
        places.append(placed.in_drawing([anchor]))
        if not is_dimension:
            texts.append(entity.plain_text())
            continue
        style = entity.override() if entity.dxf.dimstyle in entity.doc.dimstyles else {}
        factors.append(style.get("dimlfac", 1.0))
        if dimension := _dimension(placed, factors[-1]):
            dimensions.append(dimension)
    return Notes(dimensions, texts, np.reshape(places, (-1, 3)), factors)


def _measurement(entity: Any) -> tuple[float, list[Vec3]]:
    """A dimension's length, and its points on what it measures. Any other kind gives 0."""
    origin, first, second, other = (
        Vec3(entity.dxf.get(f"defpoint{number}", (0, 0, 0))) for number in ("", 2, 3, 4)
    )
    if entity.dxftype() == "ARC_DIMENSION":  # about `other`, by way of `origin`
        start, way, end = ((point - other).angle for point in (first, origin, second))
        turn = (end - start) % math.tau
        if (way - start) % math.tau > turn:
            turn = math.tau - turn
        return turn * first.distance(other), [first, second]
    if entity.dimtype == const.DIM_ORDINATE:
        x, y, _ = first - origin
        return abs(x if entity.dxf.dimtype & const.DIM_ORDINATE_TYPE else y), [first]
    if entity.dimtype in (const.DIM_LINEAR, const.DIM_ALIGNED):
        return entity.get_measurement(), [first, second]
    if entity.dimtype in (const.DIM_DIAMETER, const.DIM_RADIUS):
        return entity.get_measurement(), [origin, other]
    return 0.0, []


def _dimension(placed: Placed, factor: float) -> Dimension | None:
    entity = placed.entity
    measured, ends = _measurement(entity)
    if not 0 < measured < math.inf:
        return None
    picture = _pictured_text(entity)
    if factor <= 0:  # a negative one holds in paper space only
        factor = 1.0
        picture = ""
    due = factor * measured
    text = plain_mtext(entity.dxf.text or "<>")
    before, mark, _ = str(text).partition("<>")  # which stands for the measurement
    # What is typed before that mark, such as a count of holes, is no size.
    pictured = _size_in(picture.removeprefix(before), due) or (due, 0.0)
    size = pictured if mark else _size_in(text, due)
    if size is None:
        return None
    stretch = placed.stretch
    return Dimension(placed.in_drawing(ends), stretch * measured, *size, factor, stretch)


def _pictured_text(dimension: Any) -> str:
    """The text as the CAD program last drew it, if it is in one piece."""
    block = dimension.get_geometry_block()
    texts = [item.plain_text() for item in block or () if item.dxftype() in ("TEXT", "MTEXT")]
    return texts[0] if len(texts) == 1 else ""


def _size_in(text: Any, due: float) -> tuple[float, float] | None:
    """The size in a dimension's text, and half a unit of its last digit.

    Of several, as in 32x12 or 2x75, it is the one nearest to `due`, or their product.
    """
    numbers = _NUMBER.findall(_TOLERANCE.sub("", text).replace(",", "."))
    if not numbers or _FEET_OR_FRACTION.search(text):
        return None
    sizes = [parse_number(number) for number in numbers]
    decimals = max(len(number.partition(".")[2]) for number in numbers)
    size = min(*sizes, math.prod(sizes), key=lambda size: abs(size - due) / (size + due))
    return size, 0.5 * 10.0**-decimals


def scale_of(part: Part, notes: Notes, unit: float, name: str) -> tuple[float, str]:
    """The scale, and where it was stated. `unit` is the drawing's, in m.

    The part is scaled only if all its own dimensions agree on a scale. Any other sign of one gives
    a warning. So does a lone size that neither its DIMLFAC nor its block's scale bears out: it may
    be a change that was never drawn, or no size at all.
    """
    own = [dimension for dimension in notes.dimensions if _measures(dimension, part)]
    same_size = _changes_of_unit(unit)
    odd = [d for d in own or notes.dimensions if not any(map(d.fits, same_size))]
    if odd:
        longest = max(odd, key=lambda dimension: dimension.drawn)
        fact = f"in {name} a dimension reads {longest.shown:g} where {longest.drawn:.4g} is drawn"
        is_lone = all(d.shown == longest.shown for d in own)
        usual = [s for s in _USUAL_SCALES if not is_lone or math.isclose(s * longest.stretch, 1)]
        fitting = (s for s in (longest.factor, *usual) if all(d.fits(s) for d in own))
        if own and (scale := next(fitting, None)):
            caution(
                f"{fact}, so the part is read at {scale:g} times its drawn size. Set "
                f"scale={scale:g} to confirm that, or scale=1 to read it as drawn"
            )
            return scale, "its dimensions"
        _doubt(fact, longest.shown / longest.drawn)
    elif own:
        return 1.0, "its dimensions"
    elif factors := [
        f for f in notes.factors if f > 0 and not np.isclose(f, same_size, 1e-3).any()
    ]:
        _doubt(f"{name} is set to multiply dimensions by {factors[0]:g} (DIMLFAC)", factors[0])
    elif noted := _noted_scale(notes.texts):
        _doubt(f"{name} has the note {noted[0]}, and no dimension to check it by", noted[1])
    return 1.0, "the default"


def _doubt(fact: str, scale: float) -> None:
    caution(
        f"{fact}. The part is read as drawn. If it is not drawn full size, set "
        f"scale={scale:.3g} or another; if it is, set scale=1"
    )


def _measures(dimension: Dimension, part: Part) -> bool:
    """Whether it starts on the part, and so is of no other view."""
    near = 0.01 * np.ptp(part.axis, axis=0).max()
    if part.thickness is not None:
        near += part.thickness.max()
    return any(touches(end, part.axis, near) for end in dimension.ends)


def _changes_of_unit(unit: float) -> list[float]:
    """The factors that only show a full-size part in another unit. Templates made for metres
    bring 100 and 1000 into any drawing, and no part that is read here is drawn that small."""
    return [*{unit / size for size in LENGTHS.values()}, 1, 100, 1000]


def _noted_scale(texts: list[str]) -> tuple[str, float] | None:
    """A note such as 1:2 or M 1/2, and the scale that it means."""
    notes = [_SHEET.sub("", text) for text in texts]
    is_stated = any(":" in found[0] for note in notes for found in _RATIO.finditer(note))

    def may_be_scale(note: str) -> bool:
        """A fraction may number the sheet, or be a size, as in "1/4 plate"."""
        is_last = re.search(r"/ ?[\d.,]+\W*$", note)
        return bool(_SAYS_SCALE.search(note) or (is_last and not is_stated))

    notes = [note if may_be_scale(note) else note.replace("/", " ") for note in notes]
    for found in (found for note in notes for found in _RATIO.finditer(note)):
        drawn, true = map(parse_number, found.groups())
        if min(drawn, true) == 1 and max(drawn, true) in _REDUCTIONS:
            return found[0], true / drawn
    return None
