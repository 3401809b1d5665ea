"""Numbers and units as people type them."""

import math
import re
import unicodedata
from collections.abc import Iterable, Mapping

from mechlib.errors import InputError

LENGTHS = {
    **dict.fromkeys(["m", "metre", "metres", "meter", "meters", "м"], 1.0),
    **dict.fromkeys(["mm", "millimetre", "millimetres", "millimeter", "millimeters", "мм"], 1e-3),
    **dict.fromkeys(["cm", "centimetre", "centimetres", "centimeter", "centimeters", "см"], 1e-2),
    **dict.fromkeys(["in", "inch", "inches"], 0.0254),
    **dict.fromkeys(["ft", "foot", "feet"], 0.3048),
}
TIMES = {
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds", "sek", "с", "сек"], 1.0),
    **dict.fromkeys(["ms", "msec", "msecs", "millisecond", "milliseconds", "millis", "мс"], 1e-3),
    **dict.fromkeys(["us", "μs", "usec", "microseconds", "micros", "мкс"], 1e-6),
    **dict.fromkeys(["min", "mins", "minutes", "мин", "хв"], 60.0),
}
MILLINEWTONS = ("mN", "millinewton", "millinewtons", "мН")
FORCES = {
    **dict.fromkeys(["N", "newton", "newtons", "Н"], 1.0),
    **dict.fromkeys(MILLINEWTONS, 1e-3),
    "daN": 10.0,
    **dict.fromkeys(["kN", "kilonewton", "kilonewtons", "кН"], 1e3),
    **dict.fromkeys(["kgf", "kg", "kgs", "kp", "кгс", "кг"], 9.80665),
    **dict.fromkeys(["gf", "gram", "grams", "gramme", "grammes", "гс"], 9.80665e-3),
    **dict.fromkeys(["tf", "tonne", "tonnes", "тс"], 9806.65),
    **dict.fromkeys(["lbf", "lb", "lbs", "pound", "pounds"], 4.4482216152605),
    **dict.fromkeys(["kip", "kips", "klbf"], 4448.2216152605),
}
UNITS = LENGTHS | TIMES | FORCES
# These letters are also names, and so are units only where one is expected.
LETTERS = {"t": FORCES["tf"], "g": FORCES["gf"], "г": FORCES["gf"]}
# Of the forces above, those that are spelt like a mass.
GRAMS = {"g", "г", "gram", "grams", "gramme", "grammes"}
MASSES = GRAMS | {"kg", "kgs", "кг", "t", "tonne", "tonnes", "lb", "lbs", "pound", "pounds"}
PRESSURES = {"Pa": 1.0, "kPa": 1e3, "MPa": 1e6, "bar": 1e5, "psi": 6894.757293168}

_SIGN = "(?:[+-] *)?"  # a scale sets it apart from the digits
_PLAIN = re.compile(rf"{_SIGN}(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
_GROUPED = re.compile(
    _SIGN + r"[1-9]\d{0,2}(?P<by>[ ',.])\d{3}((?P=by)\d{3})*((?!(?P=by))[.,]\d*)?"
)
_AMBIGUOUS = re.compile(_SIGN + r"[1-9]\d{0,2}[.,]\d{3}")
_MEASURE = re.compile(r"(.{0,40}\d) ?([^\W\d_]{1,12})")
_SIGNS = str.maketrans(
    {"−": "-", "–": "-", "’": "'", "\u200b": None, "\u200e": None, "\u200f": None}
)


class DecimalMarkError(InputError):
    """A number whose value depends on which mark is the decimal one."""


def tidy(text: str) -> str:
    """With plain signs and spaces, and none at the ends."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_SIGNS)
    return text.strip()


def is_number(text: str) -> bool:
    text = tidy(text)
    return bool(_PLAIN.fullmatch(text) or _GROUPED.fullmatch(text))


def split_unit(text: str) -> tuple[str, str]:
    """`12.5 mm` as its number and its unit. Anything else stays whole, with no unit."""
    if text[-1:].isalpha() and (found := _MEASURE.fullmatch(tidy(text))):
        number, unit = found.groups()
        if is_number(number) and (unit == "g" or unit_size(unit, UNITS)):
            return number, unit
    return text, ""


def uses_decimal_comma(cells: Iterable[object]) -> bool | None:
    """Whether some number can only have a decimal comma, and none can only have a point.

    None if no number shows either.
    """
    marks: set[str] = set()
    for cell in cells:
        if not isinstance(cell, str) or ("," not in cell and ("." in marks or "." not in cell)):
            continue
        if is_number(text := tidy(split_unit(cell)[0])) and not _AMBIGUOUS.fullmatch(text):
            last = re.findall("[.,]", text)[-1:]
            marks.update(mark for mark in last if text.count(mark) == 1)
    return marks == {","} if marks else None


def ungrouped(text: str, decimal: str) -> str:
    """Where the decimal mark is known, the other mark can only part the thousands."""
    other = "." if decimal == "," else ","
    if other not in text or not is_number(text):
        return text
    grouped = _GROUPED.fullmatch(tidy(text))
    if not grouped or grouped["by"] != other:
        raise InputError(f"{text!r} has another decimal mark than decimal={decimal!r}")
    return text.replace(other, "")


def parse_number(text: str, decimal_comma: bool = False, advice: str = "") -> float:
    """`1,000` is refused unless the table is known to use decimal commas; then `1.000` is.

    `advice` ends that refusal.
    """
    number = tidy(text)
    if _AMBIGUOUS.fullmatch(number) and ("," in number) != decimal_comma:
        whole, part = re.split("[.,]", number)
        raise DecimalMarkError(
            f"{text!r} is ambiguous: write {whole}{part}, or {number}0 for a decimal{advice}"
        )
    if not _PLAIN.fullmatch(number):
        if not (grouped := _GROUPED.fullmatch(number)):
            raise InputError(
                f"{text!r:.60} is not a finite number" if number else "the cell is empty"
            )
        number = number.replace(grouped["by"], "")
    if not math.isfinite(value := float(number.replace(",", ".").replace(" ", ""))):
        raise InputError(f"{text!r:.60} is not a finite number")
    return value


def unit_size(unit: object, units: Mapping[str, float]) -> float | None:
    """Capitals count only in mN, since MN is another unit and mn may be either."""
    written = tidy(str(unit)).rstrip(".")
    wanted = written.lower()
    if wanted in ("mn", "мн"):
        return units.get(written)
    return next((size for name, size in units.items() if name.lower() == wanted), None)


def known_unit(unit: object, units: Mapping[str, float], place: str) -> float:
    if (size := unit_size(unit, units)) is None:
        shortest = {size: name for name, size in reversed(list(units.items()))}
        raise InputError(
            f"{place}: unknown unit {unit!r}; use {', '.join(reversed(shortest.values()))}"
        )
    return size
