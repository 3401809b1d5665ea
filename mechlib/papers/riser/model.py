"""The riser's loaded shape by the paper's equations, and by equilibrium.

The origin is the coil's centre, as in the paper's fig. 6. The axis leaves the clamp C upward
unless that is tilted, and the machine travels along +x.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.integrate import cumulative_simpson

from mechlib._checks import Array
from mechlib.papers.riser.printed import ENTRY_DEG, Riser
from mechlib.rod import Rectangle, Rod, bend

_POINTS = 201  # on each arc


@dataclass(frozen=True, eq=False)
class Loaded:
    """The axis from C to A, the moment along it, and what happens at the tip. Clockwise, which is
    the way the soil bends the riser, is positive here."""

    arc_length: Array
    axis: Array
    moment: Array
    turn: float
    rise: float
    peak_stress: float


def rod(riser: Riser) -> Rod:
    bar = Rectangle(riser.thickness, riser.width)
    curvatures = [-1 / riser.r2, 1 / riser.r1]
    heading = math.pi / 2 + riser.tilt
    return Rod.from_arcs([riser.s2, riser.s1], curvatures, bar, riser.modulus, heading)


def stiffness(riser: Riser) -> float:
    return riser.modulus * Rectangle(riser.thickness, riser.width).second_moment


def entry_angle(riser: Riser) -> float:
    return float(-rod(riser).tip_heading)


def clamps(riser: Riser) -> dict[str, Riser]:
    """The two fair readings of the clamp's angle."""
    tilt = riser.tilt + entry_angle(riser) - math.radians(ENTRY_DEG)
    return {"a vertical clamp": replace(riser, tilt=0.0), "a 45° entry": replace(riser, tilt=tilt)}


def _clamp(riser: Riser) -> Array:
    return -riser.r2 * np.array([math.cos(riser.tilt), math.sin(riser.tilt)])


def arcs(riser: Riser, force: float = 0.0, whole: bool = True) -> tuple[Array, Array, float]:
    """The upper arc from C and the lower from B by eqs. 5 to 7, and the turn at the tip.

    With whole=False eq. 7 loses its term in s^2.
    """
    load, share = force / stiffness(riser), np.linspace(0, 1, _POINTS)
    # The paper counts s from the loaded end of each arc.
    from_b, from_a = riser.s2 * (1 - share), riser.s1 * (1 - share)
    eq_7 = from_b / riser.r2 + load * (whole * from_b**2 / 2 + riser.s1 * from_b)
    eq_6 = from_a / riser.r1 - load * from_a**2 / 2
    upper = math.pi / 2 + riser.tilt - (eq_7[0] - eq_7)
    lower = upper[-1] + (eq_6[0] - eq_6)

    def integrate(angle: Array, length: float) -> Array:
        tangent = np.c_[np.cos(angle), np.sin(angle)]
        return cumulative_simpson(tangent, x=length * share, axis=0, initial=0)

    coil = integrate(upper, riser.s2) + _clamp(riser)
    return coil, coil[-1] + integrate(lower, riser.s1), -lower[-1] - entry_angle(riser)


def free_axis(riser: Riser) -> Array:
    return np.vstack(arcs(riser)[:2])


def by_paper(riser: Riser, force: float, whole: bool = True) -> Loaded:
    upper, lower, turn = arcs(riser, force, whole)
    share = np.linspace(0, 1, _POINTS)
    s = np.r_[riser.s2 * share, riser.s2 + riser.s1 * share]
    moment = force * np.minimum(s[-1] - s, np.inf if whole else riser.s1)
    stress = np.abs(moment).max() / Rectangle(riser.thickness, riser.width).section_modulus
    rise = lower[-1, 1] - free_axis(riser)[-1, 1]
    return Loaded(s, np.vstack([upper, lower]), moment, turn, rise, stress)


def normal_to_tip(riser: Riser) -> Array:
    """The direction of the paper's follower force before loading."""
    return -np.array([math.sin(entry_angle(riser)), math.cos(entry_angle(riser))])


def by_equilibrium(riser: Riser, force: float, follower: bool = True) -> Loaded:
    """Under the paper's follower force, or else under a horizontal draft."""
    direction = normal_to_tip(riser) if follower else np.array([-1, 0])
    bent = bend(rod(riser), force * direction, follower=follower)
    along = bent.along(2 * _POINTS)
    axis, rise = along.axis + _clamp(riser), bent.tip_displacement[1]
    return Loaded(along.arc_length, axis, -along.moment, -bent.tip_rotation, rise, bent.peak_stress)


def readings(riser: Riser, force: float) -> dict[str, Loaded]:
    """Equilibrium with each reading of the clamp, under each kind of force."""
    return {
        f"{clamp} with a {kind} force": by_equilibrium(posed, force, kind == "follower")
        for clamp, posed in clamps(riser).items()
        for kind in ("follower", "horizontal")
    }


def compare(riser: Riser, force: float) -> dict[str, Loaded]:
    return {
        "eqs. 6 and 7 in full": by_paper(riser, force),
        "eq. 7 without its s² term": by_paper(riser, force, whole=False),
        "equilibrium, follower force": by_equilibrium(riser, force),
        "equilibrium, horizontal force": by_equilibrium(riser, force, follower=False),
    }
