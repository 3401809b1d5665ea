"""Safety against fatigue for unlimited life, by Goodman's line.

The mean and the amplitude of the fibre stress are taken on both faces, at equal steps along the
bar. The endurance limit is the estimate of Shigley's Mechanical Engineering Design, second-hand.
It can be out by a factor of two, beside which the error of the steps is nothing.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mechlib._checks import (
    Array,
    Flags,
    Numbers,
    caution,
    common_shape,
    finite,
    first_case,
    positive,
    require,
    require_known,
    require_like,
)
from mechlib.errors import InputError
from mechlib.rod._bend import Bent
from mechlib.rod._fields import sample_count
from mechlib.rod._rod import Rod
from mechlib.rod._steels import TENSILE_STRENGTH, likely_yield_strength

# a and b of the surface factor, a (tensile strength in MPa)^b.
_SURFACES = {
    "ground": (1.58, -0.085),
    "machined": (4.51, -0.265),
    "hot-rolled": (57.7, -0.718),
    "forged": (272.0, -0.995),
}


@dataclass(frozen=True, eq=False)
class Fatigue:
    """What `fatigue` finds at the weakest place of the bar. Each has the batch's shape.

    Attributes
    ----------
    safety_factor : float or ndarray
        Goodman's, for unlimited life. Below 1 the life is finite, and is not predicted.
    location : float or ndarray
        The place's distance from the clamp along the bar, in m.
    inner_face : bool or ndarray
        Whether it is on the inside of the bend.
    mean_stress, stress_amplitude : float or ndarray
        In Pa. Tension is positive.
    endurance_limit : float or ndarray
        The part's, in Pa: `specimen_limit` times the three factors.
    specimen_limit : float or ndarray
        The endurance limit of a polished specimen, or the one that was given, in Pa.
    surface_factor, size_factor, reliability_factor : float or ndarray
        Each is 1 if the endurance limit was given.
    along : ndarray, shape (..., points)
        The safety factor of the weaker face, at equal steps from clamp to tip.
    yielded : bool or ndarray
        Whether either state passes the yield strength anywhere. The rest is then void.
    """

    safety_factor: Numbers
    location: Numbers
    inner_face: Flags
    mean_stress: Numbers
    stress_amplitude: Numbers
    endurance_limit: Numbers
    specimen_limit: Numbers
    surface_factor: Numbers
    size_factor: Numbers
    reliability_factor: Numbers
    along: Array
    yielded: Flags = False


class _Endurance(NamedTuple):
    """A specimen's limit and the factors on it. Each broadcasts to (..., points, faces)."""

    specimen: Numbers
    surface: Numbers = 1.0
    size: Numbers = 1.0
    reliability: Numbers = 1.0


def fatigue(
    least: Bent,
    greatest: Bent,
    tensile_strength: ArrayLike = TENSILE_STRENGTH["51CrV4"],
    *,
    surface: Literal["ground", "machined", "hot-rolled", "forged"] = "hot-rolled",
    reliability: ArrayLike = 0.9,
    endurance_limit: ArrayLike | None = None,
    points: int = 1001,
    yield_strength: ArrayLike | None = None,
) -> Fatigue:
    """Goodman's safety factor for a load that swings between two states of one rod.

    A mean stress in compression earns no credit. The estimate of the endurance limit is rough,
    and knows no notch, rust or shot peening.

    Parameters
    ----------
    least, greatest : Bent
        The two ends of the swing, from `bend`.
    tensile_strength : array_like
        In Pa. The default is that of 51CrV4 in the temper for shafts.
    surface : {"ground", "machined", "hot-rolled", "forged"}
        The bar's finish.
    reliability : array_like
        The share of parts that must last, from 0.5 to below 1.
    endurance_limit : array_like, optional
        The part's own, fully reversed, in Pa. It replaces the estimate.
    points : int
        How many places along the bar are tried.
    yield_strength : array_like, optional
        In Pa. It decides the warning only: the factor follows `tensile_strength`, so give both.
        By default it is that of the steel in `TENSILE_STRENGTH` with this tensile strength. For
        any other it is guessed low: 80 % of the tensile strength, or 55 % below 900 MPa.

    Returns
    -------
    Fatigue
        The lowest factor along the bar, and what it is made of.

    Warns
    -----
    MechlibWarning
        If either state passes the yield strength, or if that is above the tensile strength.

    Examples
    --------
    >>> from mechlib.rod import Rectangle, Rod, bend
    >>> bar = Rod.from_arcs([0.4], [0], Rectangle(0.010, 0.032), modulus=2.1e11)
    >>> least, greatest = bend(bar, (0, -250)), bend(bar, (0, -500))
    >>> found = fatigue(least, greatest, 1400e6, yield_strength=1200e6)
    >>> print(f"{found.safety_factor:.2f}")
    1.42
    """
    for name, state in (("least", least), ("greatest", greatest)):
        require_like(name, state, Bent)
    points = sample_count(points)
    if not np.array_equal(least.rod._pieces, greatest.rod._pieces):
        raise InputError("least and greatest must be two states of the same rod")
    tensile = np.asarray(positive("tensile_strength", tensile_strength))
    if endurance_limit is None:
        reliability = finite("reliability", reliability)
        shapes = {"reliability": np.shape(reliability)}
    else:
        endurance_limit = positive("endurance_limit", endurance_limit)
        shapes = {"endurance_limit": np.shape(endurance_limit)}
    if yield_strength is not None:
        yield_strength = positive("yield_strength", yield_strength)
        shapes["yield_strength"] = np.shape(yield_strength)
    batch = common_shape(
        least=np.shape(least.ok),
        greatest=np.shape(greatest.ok),
        tensile_strength=tensile.shape,
        **shapes,
    )

    if yield_strength is not None:
        _warn_of_unreal_steel(yield_strength, tensile)

    low = least.fibre_stress(points)
    high = greatest.fibre_stress(points)
    mean = (high + low) / 2
    amplitude = np.abs(high - low) / 2
    if endurance_limit is None:
        endurance = _estimated(greatest.rod, tensile, surface, np.asarray(reliability), points)
    else:
        given = np.asarray(endurance_limit)
        require("endurance_limit", given, given < tensile, "below the tensile strength")
        endurance = _Endurance(given[..., None, None])
    limit = endurance.specimen * endurance.surface * endurance.size * endurance.reliability
    with np.errstate(divide="ignore"):
        safety = 1 / (amplitude / limit + np.maximum(mean, 0) / tensile[..., None, None])

    def flat(values: Numbers) -> Array:
        """(..., 2 * points): the inner and the outer face of each place in turn."""
        return np.broadcast_to(values, (*batch, points, 2)).reshape(*batch, 2 * points)

    worst = flat(safety).argmin(axis=-1)
    place, face = np.divmod(worst, 2)

    def there(values: Numbers) -> Numbers:
        return np.take_along_axis(flat(values), worst[..., None], -1)[..., 0][()]

    peak = np.broadcast_to(np.maximum(least.peak_fibre_stress, greatest.peak_fibre_stress), batch)
    return Fatigue(
        safety_factor=there(safety),
        location=greatest.rod.length * place / (points - 1),
        inner_face=face == 0,
        mean_stress=there(mean),
        stress_amplitude=there(amplitude),
        endurance_limit=there(limit),
        specimen_limit=there(endurance.specimen),
        surface_factor=there(endurance.surface),
        size_factor=there(endurance.size),
        reliability_factor=there(endurance.reliability),
        along=np.broadcast_to(safety.min(axis=-1), (*batch, points)).copy(),
        yielded=_warn_of_yield(peak, tensile, yield_strength),
    )


def _estimated(rod: Rod, tensile: Array, surface: str, share: Array, points: int) -> _Endurance:
    from scipy.special import ndtri

    require_known("surface", surface, _SURFACES)
    require("reliability", share, (share >= 0.5) & (share < 1), "from 0.5 to below 1")
    a, b = _SURFACES[surface]
    tensile = tensile[..., None, None]
    diameter = rod._fatigue_diameter(points)[..., None]
    return _Endurance(
        specimen=np.minimum(tensile / 2, 700e6),
        surface=np.minimum(a * (tensile / 1e6) ** b, 1),
        size=np.minimum((diameter / 7.62e-3) ** -0.107, 1),
        reliability=1 - 0.08 * ndtri(share)[..., None, None],
    )


def _warn_of_unreal_steel(yield_strength: Numbers, tensile: Array) -> None:
    given, ultimate = np.broadcast_arrays(yield_strength / 1e6, tensile / 1e6)
    if (given > ultimate).any():
        index, case = first_case(given > ultimate)
        caution(
            f"the yield strength of {given[index]:g} MPa{case} is above the tensile strength of "
            f"{ultimate[index]:g} MPa, which sets the safety factor for fatigue. No steel is like "
            "that: give your steel's own as tensile_strength="
        )


def _warn_of_yield(peak: Array, tensile: Array, given: Numbers | None) -> Numbers:
    """Which cases yield. The warning names the first."""
    strength = likely_yield_strength(tensile) if given is None else given
    yielded = peak > strength
    if not yielded.any():
        return yielded
    index, case = first_case(yielded)
    stress, limit, ultimate = (
        np.broadcast_to(value, peak.shape)[index] / 1e6 for value in (peak, strength, tensile)
    )
    passes = f"its stress reaches {stress:.0f} MPa{case}, past the yield strength of {limit:g} MPa"
    if given is None:
        caution(
            f"the rod probably yields: {passes} that is assumed for a tensile strength of "
            f"{ultimate:g} MPa. If so, its safety factor for fatigue does not hold. Give your "
            "steel's own as yield_strength="
        )
    else:
        caution(
            f"the rod yields: {passes}, so its safety factor for fatigue does not hold. "
            "Lower the load, or choose a thicker bar or a stronger steel"
        )
    return yielded
