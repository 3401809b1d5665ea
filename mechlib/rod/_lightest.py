"""The search for the lightest two-arc tine that meets a duty.

A design is three shares from 0 to 1: of the ranges of the coil's radius, its turn and the bar's
thickness. A grid of 675 designs is solved in one batch, and SLSQP refines the best four. The
answer keeps every limit, but the search is local and does not prove that none is lighter.
"""

from __future__ import annotations

import math
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mechlib._checks import (
    Array,
    as_dict,
    finite,
    finite_vectors,
    non_negative,
    one,
    positive,
    require_known,
)
from mechlib._rounding import at_least, at_most
from mechlib.errors import InputError, MechlibWarning, NoSolutionError
from mechlib.rod._bend import Bent, bend
from mechlib.rod._fatigue import Fatigue, fatigue
from mechlib.rod._rod import Rod
from mechlib.rod._sections import Rectangle
from mechlib.rod._steels import YIELD_STRENGTH
from mechlib.rod._two_arcs import checked_entry, shank_radius, two_arc_tine

_SIZES = ("coil_radius", "coil_turn", "thickness")
_LIMITS = (
    "max_lift",
    "safety_factor",
    "min_give",
    "min_bend",
    "overload",
    "min_coil_height",
    "fatigue_factor",
)
# The rise is not monotonic, so its limit is checked on the way up to the full load too.
_LOAD_SHARES = np.linspace(1 / 16, 1, 16)
_STEEL_NUMBERS = ("tensile_strength", "yield_strength", "reliability", "endurance_limit")


@dataclass(frozen=True, eq=False)
class TineDesign:
    """What `lightest_tine` finds.

    Attributes
    ----------
    coil_radius : float
        Of the coil's axis, in m.
    coil_turn : float
        In rad.
    thickness : float
        In m.
    rod : Rod
        The tine.
    bent : Bent
        The tine under the full load.
    binding : tuple of str
        The limits and bounds that it sits on, by their arguments' names.
    fatigue : Fatigue or None
        Its safety against fatigue, if a `fatigue_factor` was asked for.
    """

    coil_radius: float
    coil_turn: float
    thickness: float
    rod: Rod
    bent: Bent
    binding: tuple[str, ...]
    fatigue: Fatigue | None = None


def lightest_tine(
    force: ArrayLike,
    height: float,
    entry_angle: float,
    max_lift: float,
    safety_factor: float,
    *,
    yield_strength: float = YIELD_STRENGTH["51CrV4"],
    modulus: float = 2.1e11,
    width: float = 0.032,
    min_give: float = 0.0,
    follower: bool = False,
    coil_radius: tuple[float, float] = (0.06, 0.15),
    coil_turn: tuple[float, float] = (math.pi, 5 * math.pi / 3),
    thickness: tuple[float, float] = (0.004, 0.025),
    min_bend: float = 1.0,
    fatigue_factor: float = 0.0,
    least_force: ArrayLike = (0.0, 0.0),
    endurance: Mapping[str, float | str | None] | None = None,
    overload: float = 0.0,
    moment: float = 0.0,
    least_moment: float = 0.0,
    gravity: ArrayLike | None = None,
    min_coil_height: float = 0.0,
) -> TineDesign:
    """The lightest `two_arc_tine` of flat bar that meets a duty.

    Parameters
    ----------
    force : array_like, shape (2,)
        The full force at the tip, in N.
    height : float
        From the top of the coil's axis down to the tip, in m.
    entry_angle : float
        Of the tip below the horizontal, from 0 to π/2 rad.
    max_lift : float
        The most that the tip may rise or sink on the way to the full load, in m.
    safety_factor : float
        The least yield strength over peak fibre stress.
    yield_strength, modulus : float
        In Pa. The default steel is 51CrV4 in the temper for shafts.
    width : float
        Of the bar, in m.
    min_give : float
        The least travel along the force, in m. Without it the search trades the spring away.
    follower : bool
        Whether the force turns with the tip.
    coil_radius, coil_turn, thickness : (float, float)
        The (low, high) bounds of the search, in m, rad and m.
    min_bend : float
        The least inner radius of either arc, in thicknesses.
    fatigue_factor : float
        The least safety factor for fatigue; 0 sets no limit.
    least_force : array_like, shape (2,)
        For fatigue the load swings between this and `force`, in N.
    endurance : mapping, optional
        The arguments of `fatigue` that describe the steel, such as its `tensile_strength`.
    overload : float
        The tine must not yield under this many times `force` and `moment`, as against a stone;
        0 sets no limit.
    moment, least_moment : float
        At the tip with `force` and with `least_force`, in N m, counter-clockwise.
    gravity : array_like, shape (2,), optional
        For the bar's own weight, as in `bend`.
    min_coil_height : float
        The least height of the unloaded coil's underside above the tip, in m: the working depth
        and a clearance. 0 sets no limit.

    Returns
    -------
    TineDesign
        The sizes, the tine, and the limits that bind.

    Raises
    ------
    NoSolutionError
        If no tine within the bounds will do. It names the limits that the nearest one breaks.

    Examples
    --------
    >>> best = lightest_tine((-500, 0), 0.5, math.pi / 4, max_lift=0.02, safety_factor=2)
    >>> print(f"{best.rod.mass():.2f} kg, {1e3 * best.thickness:.1f} mm thick")
    1.88 kg, 11.3 mm thick
    """
    height = one(positive, "height", height)
    entry = checked_entry(one(finite, "entry_angle", entry_angle))
    min_bend = one(positive, "min_bend", min_bend)
    yield_strength = one(positive, "yield_strength", yield_strength)
    low, high = _ranges((coil_radius, coil_turn, thickness), height, entry, min_bend)
    tines = _Tines(
        height, entry, one(positive, "width", width), one(positive, "modulus", modulus), low, high
    )
    duty = _Duty(
        force=_one_force("force", force),
        moment=one(finite, "moment", moment),
        least_force=_one_force("least_force", least_force),
        least_moment=one(finite, "least_moment", least_moment),
        gravity=None if gravity is None else _one_force("gravity", gravity),
        follower=follower,
        max_lift=one(positive, "max_lift", max_lift),
        yield_strength=yield_strength,
        safety_factor=one(positive, "safety_factor", safety_factor),
        overload=one(non_negative, "overload", overload),
        min_give=one(non_negative, "min_give", min_give),
        min_bend=min_bend,
        min_coil_height=one(non_negative, "min_coil_height", min_coil_height),
        fatigue_factor=one(non_negative, "fatigue_factor", fatigue_factor),
        steel={"yield_strength": yield_strength, **_checked_steel(endurance)},
    )
    positive("the size of force", np.hypot(*duty.force))

    # Trial tines may yield; only the answer is worth a warning.
    with warnings.catch_warnings(action="ignore", category=MechlibWarning):
        best = _lightest(_candidates(tines, duty), tines, duty)
        binding = _binding(best, duty.margins(tines, best))
    radius, turn, bar = map(float, tines.sizes(best))
    rod = tines.rod(best)
    life = duty.life(rod) if duty.fatigue_factor else None
    return TineDesign(radius, turn, bar, rod, duty.loaded(rod, 1.0), binding, life)


def _one_force(name: str, value: ArrayLike) -> Array:
    force = finite_vectors(name, value)
    if force.ndim > 1:
        raise InputError(f"{name} must be one (x, y) here, got an array of shape {force.shape}")
    return force


def _checked_steel(endurance: Mapping[str, Any] | None) -> Mapping[str, Any]:
    if endurance is None:
        return {}
    endurance = as_dict("endurance", endurance)
    known = (*_STEEL_NUMBERS, "surface", "points")
    for name, value in endurance.items():
        require_known("endurance key", name, known)
        if name in _STEEL_NUMBERS and value is not None:
            one(positive, name, value)
    return endurance


def _ranges(bounds: tuple, height: float, entry: float, min_bend: float) -> tuple[Array, Array]:
    """The least and the greatest sizes, narrowed to where a tine of two arcs exists."""
    for name, pair in zip(_SIZES, bounds, strict=True):
        if np.shape(positive(name, pair)) != (2,) or np.diff(pair) < 0:
            raise InputError(f"{name} must be (low, high), got {pair}")
    radii, turns, thicknesses = np.array(bounds, float)
    # A coil as tall as the tine leaves no room for the second arc.
    radii[1] = np.clip(0.49 * height, *radii)
    # The shank must turn back by something, and by less than half a circle past its lowest point.
    least_turn = math.pi / 2 + entry + 0.01
    most_turn = 2.5 * math.pi - entry - 0.01
    if turns[1] < least_turn or turns[0] > most_turn:
        raise InputError(
            f"an entry_angle of {entry:g} rad needs a coil_turn from {at_least(least_turn):.3g} to "
            f"{at_most(most_turn):.3g} rad, but the bounds are ({turns[0]:g}, {turns[1]:g})"
        )
    if radii[1] < (min_bend + 0.5) * thicknesses[0]:
        raise InputError(
            f"a coil_radius of at most {radii[1]:g} m is too tight to make from a bar of at least "
            f"{thicknesses[0]:g} m: its inner radius must be min_bend={min_bend:g} thicknesses "
            "or more"
        )
    low, high = np.transpose([radii, turns.clip(least_turn, most_turn), thicknesses])
    return low, high


@dataclass(frozen=True)
class _Tines:
    """The tines among which the search chooses. A design's three shares are the last axis."""

    height: float
    entry: float
    width: float
    modulus: float
    low: Array
    high: Array

    def sizes(self, design: Array) -> Array:
        """The coil's radius, its turn and the thickness, on the first axis."""
        return np.moveaxis(self.low + np.clip(design, 0, 1) * (self.high - self.low), -1, 0)

    def tightest_radius(self, design: Array) -> Array:
        radius, turn, _ = self.sizes(design)
        return np.minimum(radius, shank_radius(self.height, self.entry, radius, turn))

    def coil_height(self, design: Array) -> Array:
        """Of the coil's underside, or of the clamp if that is lower, above the tip."""
        radius, turn, thickness = self.sizes(design)
        below_clamp = -radius * np.sin(np.clip(turn, math.pi, 1.5 * math.pi))
        return self.height - radius - below_clamp - thickness / 2

    def rod(self, design: Array) -> Rod:
        radius, turn, thickness = self.sizes(design)
        # The search may pass through bends that cannot exist; it is steered out by min_bend.
        section = Rectangle(np.minimum(thickness, 1.9 * self.tightest_radius(design)), self.width)
        return two_arc_tine(self.height, self.entry, radius, turn, section, self.modulus)


@dataclass(frozen=True)
class _Duty:
    """The loads, and the limits that a tine must keep under them."""

    force: Array
    moment: float
    least_force: Array
    least_moment: float
    gravity: Array | None
    follower: bool
    max_lift: float
    yield_strength: float
    safety_factor: float
    overload: float
    min_give: float
    min_bend: float
    min_coil_height: float
    fatigue_factor: float
    steel: Mapping[str, Any]

    def under(self, rod: Rod, force: Array, moment: ArrayLike) -> Bent:
        return bend(rod, force, moment, follower=self.follower, gravity=self.gravity, errors="mark")

    def loaded(self, rod: Rod, share: Array | float) -> Bent:
        return self.under(rod, np.multiply.outer(share, self.force), share * self.moment)

    def life(self, rod: Rod, points: int = 1001) -> Fatigue:
        least = self.under(rod, self.least_force, self.least_moment)
        return fatigue(least, self.loaded(rod, 1.0), **{"points": points, **self.steel})

    def margins(
        self, tines: _Tines, design: Array, loads: Array = _LOAD_SHARES, points: int = 1001
    ) -> Array:
        """Each of _LIMITS on the last axis, negative where it is broken."""
        bent = self.loaded(tines.rod(design[..., None, :]), loads)
        shift = bent.tip_displacement  # (..., load, xy)
        give = shift[..., -1, :] @ self.force / np.hypot(*self.force)
        _, _, thickness = tines.sizes(design)
        overload_stress = np.zeros_like(give)
        if self.overload:
            struck = self.loaded(tines.rod(design), self.overload)
            overload_stress = struck.peak_fibre_stress
        coil_spare = np.ones_like(give)
        if self.min_coil_height:
            coil_spare = tines.coil_height(design) / self.min_coil_height - 1
        margins = [
            1 - np.abs(shift[..., 1]).max(axis=-1) / self.max_lift,
            1 - self.safety_factor * bent.peak_fibre_stress.max(axis=-1) / self.yield_strength,
            (give - self.min_give) / max(self.min_give, self.max_lift),
            1 - (self.min_bend + 0.5) * thickness / tines.tightest_radius(design),
            1 - overload_stress / self.yield_strength,
            coil_spare,
        ]
        if self.fatigue_factor:
            life = self.life(tines.rod(design), points)
            margins.append(1 - self.fatigue_factor / life.safety_factor)
        return np.nan_to_num(np.stack(margins, axis=-1), nan=-10)


def _candidates(tines: _Tines, duty: _Duty) -> list[Array]:
    """The four best designs of a coarse grid, and where a local search from each ends."""
    from scipy.optimize import minimize

    steps = (np.linspace(0, 1, count) for count in (5, 9, 15))
    grid = np.stack(np.meshgrid(*steps), axis=-1).reshape(-1, 3)
    volumes = tines.rod(grid).volume
    roughly = duty.margins(tines, grid, loads=np.ones(1), points=41)
    shortfall = np.maximum(-roughly, 0).sum(axis=-1)
    starts = list(grid[np.lexsort((volumes, shortfall))[:4]])

    def refined(start: Array) -> Array:
        found = minimize(
            lambda design: tines.rod(design).volume / volumes.min(),
            start,
            method="SLSQP",
            bounds=[(0, 1)] * 3,
            constraints={"type": "ineq", "fun": lambda design: duty.margins(tines, design) - 1e-7},
            options={"ftol": 1e-10, "maxiter": 60},
        )
        return np.clip(found.x, 0, 1)

    return starts + [refined(start) for start in starts]


def _lightest(candidates: list[Array], tines: _Tines, duty: _Duty) -> Array:
    margins = [duty.margins(tines, design) for design in candidates]
    feasible = [design for design, own in zip(candidates, margins, strict=True) if own.min() >= 0]
    if not feasible:
        nearest = max(margins, key=np.min)
        broken = " and ".join(f"{_LIMITS[i]}=" for i in np.flatnonzero(nearest < 0))
        radii, _, bars = 1e3 * np.transpose([tines.low, tines.high])
        raise NoSolutionError(
            f"no two-arc tine with a coil radius of {radii[0]:.0f} to {radii[1]:.0f} mm and a "
            f"thickness of {bars[0]:.3g} to {bars[1]:.3g} mm meets these limits; the nearest "
            f"breaks {broken}. Relax that, raise width=, or make the tine taller"
        )
    return min(feasible, key=lambda design: tines.rod(design).volume)


def _binding(design: Array, margins: Array) -> tuple[str, ...]:
    limits = [name for name, margin in zip(_LIMITS, margins, strict=False) if margin < 1e-4]
    to_a_bound = np.minimum(design, 1 - design)
    bounds = [name for name, gap in zip(_SIZES, to_a_bound, strict=True) if gap < 1e-6]
    return (*limits, *bounds)
