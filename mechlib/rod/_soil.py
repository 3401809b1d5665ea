"""Draft of a tillage tool, by ASABE D497."""

from typing import Any

from mechlib._checks import Numbers, non_negative, positive, unknown

# Typical, second-hand values: (A, B, C) and the factors for fine, medium and coarse soil.
_TOOLS = {
    "cultivator-primary": ((46.0, 2.8, 0.0), (1.0, 0.85, 0.65)),
    "cultivator-secondary": ((32.0, 1.9, 0.0), (1.0, 0.85, 0.65)),
    "mouldboard-plough": ((652.0, 0.0, 5.1), (1.0, 0.70, 0.45)),
}
_SOILS = ("fine", "medium", "coarse")


def draft(
    speed: Any,
    depth: Any,
    soil: Any = "medium",
    tool: str | tuple[float, float, float] = "cultivator-secondary",
    width: Any = 1.0,
) -> Numbers:
    """Draft in N at `speed` (m/s) and `depth` (m): F (A + B v + C v^2) W d, v in km/h, d in cm.

    `width` counts tools for a cultivator and metres for a plough. To override the typical values,
    give `tool` as your own (A, B, C) and `soil` as your own factor F.
    """
    if isinstance(tool, str):
        if tool not in _TOOLS:
            raise unknown("tool", tool, _TOOLS)
        (a, b, c), factors = _TOOLS[tool]
    else:
        (a, b, c), factors = non_negative("tool", tool), _TOOLS["cultivator-secondary"][1]
    if isinstance(soil, str):
        if soil not in _SOILS:
            raise unknown("soil", soil, _SOILS)
        soil = factors[_SOILS.index(soil)]
    km_h, cm = 3.6 * non_negative("speed", speed), 100 * non_negative("depth", depth)
    return positive("soil", soil) * (a + b * km_h + c * km_h**2) * positive("width", width) * cm
