"""S-shaped tines of two arcs, and the lightest one for a duty."""

import math
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

import numpy as np

from mechlib._checks import Array, finite, finite_vectors, non_negative, positive, require, single
from mechlib.errors import InputError, NoSolutionError
from mechlib.rod._bend import Bent, bend
from mechlib.rod._rod import Rod
from mechlib.rod._sections import Rectangle, Section

# Pa. Suppliers' minimums for spring steels: typical, second-hand values.
YIELD_STRENGTH = MappingProxyType({"65Mn": 784e6, "51CrV4": 900e6, "60Si2Mn": 1176e6})

# The rise is not monotonic, so its limit is checked on the way up to the full load too.
_LOAD_SHARES = np.linspace(1 / 16, 1, 16)


def two_arc_tine(
    height: Any, entry_angle: Any, coil_radius: Any, coil_turn: Any, section: Section, modulus: Any
) -> Rod:
    """A tine that leaves its clamp upward, curls clockwise by `coil_turn`, then curves back.

    Its tip points along +x, `entry_angle` below the horizontal and `height` below the coil's top.
    """
    height, radius = positive("height", height), positive("coil_radius", coil_radius)
    entry, turn = finite("entry_angle", entry_angle), finite("coil_turn", coil_turn)
    require("entry_angle", entry, (entry >= 0) & (entry <= math.pi / 2), "from 0 to pi/2")
    shank_turn = turn - math.pi / 2 - entry
    fits = (shank_turn > 0) & (turn < 2.5 * math.pi - entry)
    require("coil_turn", turn, fits, "between pi/2 + entry_angle and 5 pi/2 - entry_angle")
    drop = height - radius * (1 - np.sin(turn))
    require("height", height, drop > 0, "more than the coil's own height")
    shank_radius = drop / (np.cos(entry) - np.sin(turn))
    lengths = np.stack(np.broadcast_arrays(radius * turn, shank_radius * shank_turn), axis=-1)
    curvatures = np.stack(np.broadcast_arrays(-1 / radius, 1 / shank_radius), axis=-1)
    return Rod.from_arcs(lengths, curvatures, section, modulus, heading=math.pi / 2)


@dataclass(frozen=True, eq=False)
class TineDesign:
    """The optimiser's answer. `binding` names the limits and bounds that it sits on."""

    coil_radius: float
    coil_turn: float
    thickness: float
    rod: Rod
    bent: Bent
    binding: tuple[str, ...]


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
) -> TineDesign:
    """The lightest `two_arc_tine` of flat bar within the (low, high) bounds given.

    Up to the full `force` its tip rises or sinks by at most `max_lift`, and it keeps
    `safety_factor` against yield. `min_give` is the least travel along the force, for a tine that
    has to stay a spring.
    """
    from scipy.optimize import minimize

    force = finite_vectors("force", force)
    size = single("force", positive("the size of force", np.linalg.norm(force, axis=-1)))
    max_lift = single("max_lift", positive("max_lift", max_lift))
    allowed = positive("yield_strength", yield_strength) / positive("safety_factor", safety_factor)
    min_give = non_negative("min_give", min_give)
    bounds = {"coil_radius": coil_radius, "coil_turn": coil_turn, "thickness": thickness}
    for name, pair in bounds.items():
        if np.shape(positive(name, pair)) != (2,) or pair[0] > pair[1]:
            raise InputError(f"{name} must be (low, high), got {pair}")
    low, high = np.array(list(bounds.values()), float).T
    # A coil as tall as the tine leaves no room for the second arc.
    high[0] = min(high[0], max(0.49 * single("height", positive("height", height)), low[0]))

    def tine(shares: Array) -> Rod:
        radius, turn, bar = np.moveaxis(low + np.clip(shares, 0, 1) * (high - low), -1, 0)
        return two_arc_tine(height, entry_angle, radius, turn, Rectangle(bar, width), modulus)

    def slack(shares: Array, loads: Array = _LOAD_SHARES) -> Array:
        """Each limit's margin, negative where broken: lift, stress, give."""
        bent = bend(
            tine(shares[..., None, :]), loads[:, None] * force, follower=follower, errors="mark"
        )
        shift = bent.tip_displacement
        lift = 1 - np.abs(shift[..., 1]).max(axis=-1) / max_lift
        stress = 1 - bent.peak_stress.max(axis=-1) / allowed
        give = (shift[..., -1, :] @ force / size - min_give) / max(min_give, max_lift)
        return np.nan_to_num(np.stack([lift, stress, give], axis=-1), nan=-10)

    grid = np.stack(np.meshgrid(*(np.linspace(0, 1, n) for n in (5, 9, 15))), axis=-1).reshape(
        -1, 3
    )
    volumes = tine(grid).volume
    shortfall = np.maximum(-slack(grid, _LOAD_SHARES[-1:]), 0).sum(axis=-1)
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
    limits = ("max_lift", "safety_factor", "min_give")
    if not feasible:
        nearest = max(map(slack, candidates), key=np.min)
        raise NoSolutionError(
            "no two-arc tine within the bounds meets these limits; the nearest breaks "
            f"{limits[nearest.argmin()]}. Relax it, or widen the bar or the bounds"
        )
    best = min(feasible, key=lambda shares: tine(shares).volume)
    binding = [name for name, margin in zip(limits, slack(best), strict=True) if margin < 1e-4]
    binding += [
        name for name, share in zip(bounds, best, strict=True) if min(share, 1 - share) < 1e-6
    ]
    radius, turn, bar = map(float, low + best * (high - low))
    rod = tine(best)
    return TineDesign(radius, turn, bar, rod, bend(rod, force, follower=follower), tuple(binding))
