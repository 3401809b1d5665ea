"""Hold a number to its range: refuse the impossible, and say what the unlikely may have meant."""

from math import degrees, inf

from mechlib._checks import caution, require
from mechlib.design._ranges import Range

# For each unit, the others that people type in its place, with the factor that mends the slip.
_MISTAKEN = {
    "": {"per cent": 0.01},
    "deg": {"radians": degrees(1)},
    "mm": {"m": 1e3, "inches": 25.4, "cm": 10},
    "ms": {"s": 1e3},
    "kg": {"g": 1e-3},
    "N": {"kN": 1e3},
    "N m": {"N mm": 1e-3},
    "N/m": {"N/mm": 1e3},
    "N s/m": {"N s/mm": 1e3},
    "kg m²": {"kg mm²": 1e-6, "t m²": 1e3},
    "m/s": {"km/h": 1 / 3.6, "m/min": 1 / 60, "mm/s": 1e-3},
    "MPa": {"GPa": 1e3, "bar": 0.1, "psi": 6.895e-3, "ksi": 6.895, "Pa": 1e-6},
    "GPa": {"MPa": 1e-3, "Pa": 1e-9},
}
# A part's own sizes are given in SI, or in the units of its file.
_MISREAD: dict[str, dict[str, float]] = {
    "mm": {"mm, but taken for m": 1e-3},
    "MPa": {"MPa, but taken for bar": 10},
    "GPa": {"MPa, but taken for Pa": 1e6, "GPa, but taken for Pa": 1e9},
    "s": {"s, but taken for ms": 1e3},
}


def refuse_impossible(name: str, value: float, allowed: Range) -> None:
    require(name, value, allowed.possible.holds(value), allowed.possible.words)


def doubt_unusual(name: str, value: float, usual: Range) -> None:
    def is_usual(number: float) -> bool:
        return usual.low <= float(f"{number:.9g}") <= usual.high  # despite a change of unit

    others = _MISTAKEN.get(usual.unit, {})
    if usual.source:
        others = others | _MISREAD.get(usual.unit, {})
    likely = [unit for unit, factor in others.items() if is_usual(value * factor)]
    is_off = usual.off[0] <= value <= usual.off[1] and not likely
    if value == 0 or is_off or is_usual(value):
        return
    unit = f" {usual.unit}".rstrip()
    span = f"at least {usual.low:g}" if usual.high == inf else f"{usual.low:g} to {usual.high:g}"
    sentences = [f"a possible slip: {name} is {value:g}{unit}, where {span}{unit} is usual"]
    if likely:
        sentences.append(f"Perhaps it was meant in {' or in '.join(likely)}")
    elif is_usual(-value):
        sentences.append(usual.if_negative)
    if usual.source:
        sentences.append(f"Check {usual.source}")
    caution(". ".join(sentences))
