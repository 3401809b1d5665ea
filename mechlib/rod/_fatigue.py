"""Safety against fatigue for unlimited life, by Goodman's line.

The strengths and factors are typical, second-hand values: suppliers' minimums for flat bar, and
the endurance estimate of Shigley's Mechanical Engineering Design.
"""

from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

import numpy as np

from mechlib._checks import Array, Numbers, finite, positive, require, unknown
from mechlib.errors import InputError
from mechlib.rod._bend import Bent

# Pa. 51CrV4 reaches 900 and 1100 MPa only as round bar of up to 16 mm.
YIELD_STRENGTH = MappingProxyType({"65Mn": 784e6, "51CrV4": 800e6, "60Si2Mn": 1176e6})
TENSILE_STRENGTH = MappingProxyType({"65Mn": 980e6, "51CrV4": 1000e6, "60Si2Mn": 1274e6})
# a and b of the surface factor, a (tensile strength in MPa)^b.
_SURFACES = {
    "ground": (1.58, -0.085),
    "machined": (4.51, -0.265),
    "hot-rolled": (57.7, -0.718),
    "forged": (272.0, -0.995),
}


@dataclass(frozen=True, eq=False)
class Fatigue:
    """The lowest `safety_factor` along the bar, its `location` (m from the clamp), and what it is
    made of there, in Pa. `endurance_limit` is `specimen_limit` times the three factors, which are
    1 if the limit was given. `along` is the safety factor at equal steps."""

    safety_factor: Numbers
    location: Numbers
    inner_face: Numbers
    mean_stress: Numbers
    stress_amplitude: Numbers
    endurance_limit: Numbers
    specimen_limit: Numbers
    surface_factor: Numbers
    size_factor: Numbers
    reliability_factor: Numbers
    along: Array


def fatigue(
    least: Bent,
    greatest: Bent,
    tensile_strength: Any = TENSILE_STRENGTH["51CrV4"],
    *,
    surface: str = "hot-rolled",
    reliability: Any = 0.9,
    endurance_limit: Any = None,
    points: int = 1001,
) -> Fatigue:
    """For a load that swings between two states of one rod, on both faces.

    A mean stress in compression earns no credit. Give the part's own `endurance_limit` (Pa, fully
    reversed) if it is known; the estimate is rough, and knows no notch, rust or shot peening.
    """
    from scipy.special import ndtri

    if not isinstance(least, Bent) or not isinstance(greatest, Bent):
        raise InputError("least and greatest must be results of bend")
    if not np.array_equal(least.rod._pieces, greatest.rod._pieces):
        raise InputError("least and greatest must be two states of the same rod")
    tensile = np.asarray(positive("tensile_strength", tensile_strength))[..., None, None]
    low, high = least.fibre_stress(points), greatest.fibre_stress(points)
    mean, amplitude = (high + low) / 2, np.abs(high - low) / 2
    if endurance_limit is None:
        if surface not in _SURFACES:
            raise unknown("surface", surface, _SURFACES)
        (a, b), share = _SURFACES[surface], np.asarray(finite("reliability", reliability))
        require("reliability", share, (share >= 0.5) & (share < 1), "from 0.5 to below 1")
        specimen = np.minimum(tensile / 2, 700e6)
        size = np.minimum((greatest.rod._fatigue_diameter(points) / 7.62e-3) ** -0.107, 1)
        factors = (
            np.minimum(a * (tensile / 1e6) ** b, 1),
            size[..., None],
            1 - 0.08 * ndtri(share)[..., None, None],
        )
    else:
        specimen = np.asarray(positive("endurance_limit", endurance_limit))[..., None, None]
        require("endurance_limit", specimen, specimen < tensile, "below the tensile strength")
        factors = np.ones(1), np.ones(1), np.ones(1)
    limit = specimen * factors[0] * factors[1] * factors[2]
    with np.errstate(divide="ignore"):
        safety = 1 / (amplitude / limit + np.maximum(mean, 0) / tensile)
    worst = safety.reshape(*safety.shape[:-2], 2 * points).argmin(axis=-1)

    def there(values: Array) -> Numbers:
        flat = np.broadcast_to(values, safety.shape).reshape(*worst.shape, 2 * points)
        return np.take_along_axis(flat, worst[..., None], -1)[..., 0][()]

    place = greatest.rod.length * (worst // 2) / (points - 1)
    parts = map(there, (mean, amplitude, limit, specimen, *factors))
    return Fatigue(there(safety), place, worst % 2 == 0, *parts, safety.min(axis=-1))  # type: ignore[call-arg]
