"""S-shaped tines of two arcs, and the lightest one for a duty."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from mechlib._checks import Array, finite, finite_vectors, non_negative, positive, require, single
from mechlib.errors import InputError, NoSolutionError
from mechlib.rod._bend import Bent, bend
from mechlib.rod._fatigue import YIELD_STRENGTH, Fatigue, fatigue
from mechlib.rod._rod import Rod
from mechlib.rod._sections import Rectangle, Section

# The rise is not monotonic, so its limit is checked on the way up to the full load too.
_LOAD_SHARES = np.linspace(1 / 16, 1, 16)


def _entry(angle: Any) -> Any:
    entry = finite("entry_angle", angle)
    wanted = "in radians below the horizontal, from 0 (level) to pi/2 (straight down)"
    require("entry_angle", entry, (entry >= 0) & (entry <= math.pi / 2), wanted)
    return entry


def _shank_radius(height: Any, entry: Any, radius: Any, turn: Any) -> Any:
    return (height - radius * (1 - np.sin(turn))) / (np.cos(entry) - np.sin(turn))


def two_arc_tine(
    height: Any, entry_angle: Any, coil_radius: Any, coil_turn: Any, section: Section, modulus: Any
) -> Rod:
    """A tine that leaves its clamp upward, curls clockwise by `coil_turn`, then curves back.

    Its tip points along +x, `entry_angle` below the horizontal and `height` below the coil's top.
    """
    height, radius = positive("height", height), positive("coil_radius", coil_radius)
    entry, turn = _entry(entry_angle), finite("coil_turn", coil_turn)
    shank_turn = turn - math.pi / 2 - entry
    fits = (shank_turn > 0) & (turn < 2.5 * math.pi - entry)
    require("coil_turn", turn, fits, "between pi/2 + entry_angle and 5 pi/2 - entry_angle")
    shank_radius = _shank_radius(height, entry, radius, turn)
    require("height", height, shank_radius > 0, "more than the coil's own height")
    lengths = np.stack(np.broadcast_arrays(radius * turn, shank_radius * shank_turn), axis=-1)
    curvatures = np.stack(np.broadcast_arrays(-1 / radius, 1 / shank_radius), axis=-1)
    rod = Rod.from_arcs(lengths, curvatures, section, modulus, heading=math.pi / 2)
    inner = rod._inner_radius
    require(
        "the inner radius of a bend", inner, inner > 0, "above zero, or it is too tight to make"
    )
    return rod


@dataclass(frozen=True, eq=False)
class TineDesign:
    """The optimiser's answer. `binding` names the limits and bounds that it sits on."""

    coil_radius: float
    coil_turn: float
    thickness: float
    rod: Rod
    bent: Bent
    binding: tuple[str, ...]
    fatigue: Fatigue | None = None


def lightest_tine(
    force: Any,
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
    least_force: Any = (0.0, 0.0),
    endurance: Mapping[str, Any] | None = None,
) -> TineDesign:
    """The lightest `two_arc_tine` of flat bar within the (low, high) bounds given.

    Up to the full `force` its tip rises or sinks by at most `max_lift`, and it keeps
    `safety_factor` against yield in its fibres. `min_give` is the least travel along the force,
    for a tine that has to stay a spring. No inner radius is below `min_bend` thicknesses.

    With a `fatigue_factor` it keeps that too, for a load that swings from `least_force` to `force`.
    `endurance` holds the arguments of `fatigue` that describe the steel.
    """
    from scipy.optimize import minimize

    force = finite_vectors("force", force)
    size = single("force", positive("the size of force", np.linalg.norm(force, axis=-1)))
    max_lift = single("max_lift", positive("max_lift", max_lift))
    allowed = positive("yield_strength", yield_strength) / positive("safety_factor", safety_factor)
    min_give = non_negative("min_give", min_give)
    min_bend, entry = positive("min_bend", min_bend), single("entry_angle", _entry(entry_angle))
    fatigue_factor = non_negative("fatigue_factor", fatigue_factor)
    bounds = {"coil_radius": coil_radius, "coil_turn": coil_turn, "thickness": thickness}
    for name, pair in bounds.items():
        if np.shape(positive(name, pair)) != (2,) or pair[0] > pair[1]:
            raise InputError(f"{name} must be (low, high), got {pair}")
    low, high = np.array(list(bounds.values()), float).T
    # A coil as tall as the tine leaves no room for the second arc.
    high[0] = min(high[0], max(0.49 * single("height", positive("height", height)), low[0]))
    # The shank must turn back by something, and by less than half a circle past its lowest point.
    turns = math.pi / 2 + entry + 0.01, 2.5 * math.pi - entry - 0.01
    if high[1] < turns[0] or low[1] > turns[1]:
        raise InputError(
            f"an entry_angle of {entry:g} rad needs a coil_turn from {turns[0]:.3g} to "
            f"{turns[1]:.3g} rad, but the bounds are {coil_turn}"
        )
    low[1], high[1] = np.clip([low[1], high[1]], *turns)
    if high[0] < (min_bend + 0.5) * low[2]:
        raise InputError(
            f"a coil_radius of at most {high[0]:g} m is too tight to make from a bar of at least "
            f"{low[2]:g} m: its inner radius must be min_bend={min_bend:g} thicknesses or more"
        )

    def sizes(shares: Array) -> tuple[Array, Array, Array, Array]:
        """Coil radius, turn, thickness and the least radius of either arc."""
        radius, turn, bar = np.moveaxis(low + np.clip(shares, 0, 1) * (high - low), -1, 0)
        return radius, turn, bar, np.minimum(radius, _shank_radius(height, entry, radius, turn))

    def tine(shares: Array) -> Rod:
        radius, turn, bar, tightest = sizes(shares)
        # The search may pass through bends that cannot exist; it is steered out by min_bend.
        section = Rectangle(np.minimum(bar, 1.9 * tightest), width)
        return two_arc_tine(height, entry, radius, turn, section, modulus)

    def loaded(rod: Rod, load: Any) -> Bent:
        return bend(rod, load, follower=follower, errors="mark")

    def lasting(rod: Rod, points: int = 1001) -> Fatigue:
        return fatigue(
            loaded(rod, least_force), loaded(rod, force), **{"points": points, **(endurance or {})}
        )

    def slack(shares: Array, loads: Array = _LOAD_SHARES, points: int = 1001) -> Array:
        """Each limit's margin, negative where broken."""
        bent = loaded(tine(shares[..., None, :]), loads[:, None] * force)
        shift, (*_, bar, tightest) = bent.tip_displacement, sizes(shares)
        margins = [
            1 - np.abs(shift[..., 1]).max(axis=-1) / max_lift,
            1 - bent.peak_fibre_stress.max(axis=-1) / allowed,
            (shift[..., -1, :] @ force / size - min_give) / max(min_give, max_lift),
            1 - (min_bend + 0.5) * bar / tightest,
        ]
        if fatigue_factor:
            margins.append(1 - fatigue_factor / lasting(tine(shares), points).safety_factor)
        return np.nan_to_num(np.stack(margins, axis=-1), nan=-10)

    grid = np.stack(np.meshgrid(*(np.linspace(0, 1, n) for n in (5, 9, 15))), axis=-1).reshape(
        -1, 3
    )
    volumes = tine(grid).volume
    shortfall = np.maximum(-slack(grid, _LOAD_SHARES[-1:], 41), 0).sum(axis=-1)
    candidates = [grid[i] for i in np.lexsort((volumes, shortfall))[:4]]
    for start in list(candidates):
        found = minimize(
            lambda shares: tine(shares).volume / volumes.min(),
            start,
            method="SLSQP",
            bounds=[(0, 1)] * 3,
            constraints={"type": "ineq", "fun": lambda shares: slack(shares) - 1e-7},
            options={"ftol": 1e-10, "maxiter": 60},
        )
        candidates.append(np.clip(found.x, 0, 1))
    feasible = [shares for shares in candidates if slack(shares).min() >= 0]
    limits = ("max_lift", "safety_factor", "min_give", "min_bend", "fatigue_factor")
    if not feasible:
        nearest = max(map(slack, candidates), key=np.min)
        raise NoSolutionError(
            "no two-arc tine within the bounds meets these limits; the nearest breaks "
            f"{limits[nearest.argmin()]}=. Relax it, or widen the bar or the bounds"
        )
    best = min(feasible, key=lambda shares: tine(shares).volume)
    binding = [name for name, margin in zip(limits, slack(best), strict=False) if margin < 1e-4]
    binding += [
        name for name, share in zip(bounds, best, strict=True) if min(share, 1 - share) < 1e-6
    ]
    radius, turn, bar = map(float, low + best * (high - low))
    rod = tine(best)
    bent = bend(rod, force, follower=follower)
    return TineDesign(
        radius, turn, bar, rod, bent, tuple(binding), lasting(rod) if fatigue_factor else None
    )
