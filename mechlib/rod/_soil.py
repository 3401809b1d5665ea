"""Draft of a tillage tool, by ASABE D497."""

from __future__ import annotations

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from mechlib._checks import Numbers, common_shape, non_negative, positive, require_known
from mechlib.errors import InputError

# Typical, second-hand values: (A, B, C) and the factors for fine, medium and coarse soil.
_TOOLS = {
    "cultivator-primary": ((46.0, 2.8, 0.0), (1.0, 0.85, 0.65)),
    "cultivator-secondary": ((32.0, 1.9, 0.0), (1.0, 0.85, 0.65)),
    "mouldboard-plough": ((652.0, 0.0, 5.1), (1.0, 0.70, 0.45)),
}
_SOILS = ("fine", "medium", "coarse")


def draft(
    speed: ArrayLike,
    depth: ArrayLike,
    soil: Literal["fine", "medium", "coarse"] | ArrayLike = "medium",
    tool: Literal["cultivator-primary", "cultivator-secondary", "mouldboard-plough"]
    | tuple[float, float, float] = "cultivator-secondary",
    width: ArrayLike = 1.0,
) -> Numbers:
    """The mean draft by ASABE D497: F (A + B v + C v²) W d, with v in km/h and d in cm.

    Parameters
    ----------
    speed : array_like
        In m/s.
    depth : array_like
        In m.
    soil : {"fine", "medium", "coarse"} or array_like
        Its texture, or your own factor F.
    tool : {"cultivator-primary", "cultivator-secondary", "mouldboard-plough"} or (A, B, C)
        A tool with typical, second-hand values, or your own in the standard's units. Your own
        tool has a cultivator's factors for the soil.
    width : array_like
        The number of tools for a cultivator, and metres for a plough.

    Returns
    -------
    float or ndarray
        In N.

    Examples
    --------
    >>> print(f"{draft(speed=2.5, depth=0.10, soil='medium'):.0f} N")
    417 N
    """
    if isinstance(tool, str):
        require_known("tool", tool, _TOOLS)
        coefficients, factors = _TOOLS[tool]
    else:
        coefficients = non_negative("tool", tool)
        if np.shape(coefficients)[:1] != (3,):
            raise InputError(f"tool must be a name or three numbers (A, B, C), got {tool!r:.80}")
        _, factors = _TOOLS["cultivator-secondary"]
    if isinstance(soil, str):
        require_known("soil", soil, _SOILS)
        soil = factors[_SOILS.index(soil)]
    a, b, c = coefficients
    km_h = 3.6 * non_negative("speed", speed)
    cm = 100 * non_negative("depth", depth)
    factor = positive("soil", soil)
    breadth = positive("width", width)
    common_shape(
        speed=np.shape(km_h),
        depth=np.shape(cm),
        soil=np.shape(factor),
        tool=np.shape(a),
        width=np.shape(breadth),
    )
    return factor * (a + b * km_h + c * km_h**2) * breadth * cm
