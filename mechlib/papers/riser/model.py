"""The riser's loaded shape by the paper's equations, and by equilibrium.

The origin is the coil's centre, as in the paper's fig. 6. The axis leaves the clamp C upward
unless that is tilted, and the machine travels along +x. The paper's equations are integrated by
Simpson's rule on 200 steps an arc, which places its variants' tips within 1e-8 m. Equilibrium is
solved by `mechlib.rod.bend`.

Attributes
----------
STATED, VERTICAL : str
    The names of the two readings of the clamp's angle: the paper's own, and ours.
"""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass, replace
from decimal import Decimal

import numpy as np
from scipy.integrate import cumulative_simpson

from mechlib._checks import Array, Numbers, finite, flag, one, require_like, single
from mechlib.papers.riser.printed import ENTRY_DEG, VARIANTS, Riser
from mechlib.rod import Rectangle, Rod, bend

STATED = f"a {ENTRY_DEG:g}° entry"
VERTICAL = "a vertical clamp"
_POINTS = 201  # on each arc


@dataclass(frozen=True, eq=False)
class Loaded:
    """A riser under load. Clockwise, which is the way that the soil bends it, is positive here.

    Attributes
    ----------
    arc_length : ndarray, shape (n,)
        From the clamp C to the tip A, in m.
    axis : ndarray, shape (n, 2)
        The loaded axis at those lengths, in m.
    moment : ndarray, shape (n,)
        The bending moment there, in N m.
    turn, rise : float
        Of the tip, in rad and m.
    peak_stress : float
        The greatest moment over the section modulus, in Pa.
    """

    arc_length: Array
    axis: Array
    moment: Array
    turn: float
    rise: float
    peak_stress: float


def _bar(riser: Riser) -> Rectangle:
    require_like("riser", riser, Riser)
    return Rectangle(riser.thickness, riser.width)


def _check_case(riser: Riser, force: float = 0.0, **switches: bool) -> None:
    """These functions take one riser under one force, and no batch."""
    require_like("riser", riser, Riser)
    for name, size in asdict(riser).items():
        single(f"riser.{name}", size)
    one(finite, "force", force)
    for name, switch in switches.items():
        flag(name, switch)


def rod(riser: Riser) -> Rod:
    """The riser as `mechlib.rod` takes it.

    Parameters
    ----------
    riser : Riser
        The unloaded riser.

    Returns
    -------
    Rod
        With its clamp at the origin.
    """
    bar = _bar(riser)
    curvatures = [-1 / riser.r2, 1 / riser.r1]
    heading = math.pi / 2 + riser.tilt
    return Rod.from_arcs([riser.s2, riser.s1], curvatures, bar, riser.modulus, heading)


def stiffness(riser: Riser) -> float:
    """The bar's bending stiffness.

    Parameters
    ----------
    riser : Riser
        The unloaded riser.

    Returns
    -------
    float
        EI, in N m².
    """
    return _bar(riser).second_moment * riser.modulus


def entry_angle(riser: Riser) -> float:
    """The angle at which the unloaded tip enters the soil.

    Parameters
    ----------
    riser : Riser
        The unloaded riser.

    Returns
    -------
    float
        Below the direction of travel, in rad.
    """
    _check_case(riser)
    return float(-rod(riser).tip_heading)


def clamps(riser: Riser) -> dict[str, Riser]:
    """A riser under the two readings of the clamp's angle.

    Parameters
    ----------
    riser : Riser
        The unloaded riser.

    Returns
    -------
    dict of str to Riser
        `VERTICAL` has no tilt, and `STATED` is tilted to enter the soil as the paper states.
    """
    too_steep = entry_angle(riser) - math.radians(ENTRY_DEG)
    return {VERTICAL: replace(riser, tilt=0.0), STATED: replace(riser, tilt=riser.tilt + too_steep)}


def poses() -> dict[str, dict[str, Riser]]:
    """The paper's two variants under each reading of the clamp, its own first.

    Returns
    -------
    dict of str to dict of str to Riser
        By `STATED` or `VERTICAL`, and then by "a" or "b".
    """
    return {
        clamp: {name: clamps(riser)[clamp] for name, riser in VARIANTS.items()}
        for clamp in (STATED, VERTICAL)
    }


def rounding_of_b() -> tuple[Riser, Riser]:
    """Variant b with the least and the greatest lower radius that round to the printed one.

    Variant a needs no such range, since the paper's printed curvature and angles fix its radii.

    Returns
    -------
    least, greatest : Riser
        Each tilted to enter the soil as the paper states.
    """
    riser = VARIANTS["b"]
    half_digit = 0.5 * 10.0 ** int(Decimal(str(riser.r1)).as_tuple().exponent)
    least, greatest = (
        clamps(replace(riser, r1=riser.r1 + change))[STATED] for change in (-half_digit, half_digit)
    )
    return least, greatest


def _clamp(riser: Riser) -> Array:
    return -riser.r2 * np.array([math.cos(riser.tilt), math.sin(riser.tilt)])


def _opening(riser: Riser, force: float, from_a: Numbers) -> Numbers:
    """The part of eq. 6 that the force takes from the free angle."""
    return force * from_a**2 / (2 * stiffness(riser))


def _closing(riser: Riser, force: float, from_b: Numbers, whole: bool = True) -> Numbers:
    """The part of eq. 7 that the force adds to the free angle."""
    moment_integral = force * riser.s1 * from_b
    if whole:
        moment_integral = moment_integral + force * from_b**2 / 2
    return moment_integral / stiffness(riser)


def arcs(riser: Riser, force: float = 0.0, whole: bool = True) -> tuple[Array, Array, float]:
    """The two arcs by the paper's eqs. 5 to 7.

    Parameters
    ----------
    riser : Riser
        The unloaded riser.
    force : float
        At the tip, in N.
    whole : bool
        If False, eq. 7 loses its term in s².

    Returns
    -------
    upper, lower : ndarray, shape (n, 2)
        The axis from C to B, and from B to A, in m.
    turn : float
        Of the tip, clockwise, in rad.
    """
    _check_case(riser, force, whole=whole)
    share = np.linspace(0, 1, _POINTS)
    # The paper counts s from the loaded end of each arc.
    from_b = riser.s2 * (1 - share)
    from_a = riser.s1 * (1 - share)
    eq_7 = from_b / riser.r2 + _closing(riser, force, from_b, whole)
    eq_6 = from_a / riser.r1 - _opening(riser, force, from_a)
    upper_angle = math.pi / 2 + riser.tilt - (eq_7[0] - eq_7)
    lower_angle = upper_angle[-1] + (eq_6[0] - eq_6)

    def integrate(angle: Array, length: float) -> Array:
        tangent = np.c_[np.cos(angle), np.sin(angle)]
        return cumulative_simpson(tangent, x=length * share, axis=0, initial=0)

    upper = _clamp(riser) + integrate(upper_angle, riser.s2)
    lower = upper[-1] + integrate(lower_angle, riser.s1)
    return upper, lower, -lower_angle[-1] - entry_angle(riser)


def free_axis(riser: Riser) -> Array:
    """The unloaded axis.

    Parameters
    ----------
    riser : Riser
        The unloaded riser.

    Returns
    -------
    ndarray, shape (n, 2)
        From C to A, in m.
    """
    upper, lower, _ = arcs(riser)
    return np.vstack([upper, lower])


def by_paper(riser: Riser, force: float, whole: bool = True) -> Loaded:
    """Load the riser by the paper's equations, which take arc length for the lever arm.

    Parameters
    ----------
    riser : Riser
        The unloaded riser.
    force : float
        At the tip, in N.
    whole : bool
        If False, eq. 7 loses its term in s².

    Returns
    -------
    Loaded
    """
    upper, lower, turn = arcs(riser, force, whole)
    share = np.linspace(0, 1, _POINTS)
    arc_length = np.r_[riser.s2 * share, riser.s2 + riser.s1 * share]
    arm = arc_length[-1] - arc_length
    if not whole:  # the upper arc then feels only the moment at B
        arm = np.minimum(arm, riser.s1)
    moment = force * arm
    stress = np.abs(moment).max() / _bar(riser).section_modulus
    rise = lower[-1, 1] - free_axis(riser)[-1, 1]
    return Loaded(arc_length, np.vstack([upper, lower]), moment, turn, rise, stress)


def normal_to_tip(riser: Riser) -> Array:
    """The direction of the paper's follower force before loading.

    Parameters
    ----------
    riser : Riser
        The unloaded riser.

    Returns
    -------
    ndarray, shape (2,)
        A unit vector at right angles to the tip: backward and down for the paper's variants.
    """
    entry = entry_angle(riser)
    return -np.array([math.sin(entry), math.cos(entry)])


def by_equilibrium(riser: Riser, force: float, follower: bool = True) -> Loaded:
    """Load the riser with the true lever arms of its bent shape.

    Parameters
    ----------
    riser : Riser
        The unloaded riser.
    force : float
        At the tip, in N.
    follower : bool
        If True the force stays at right angles to the tip, as the paper's does. If False it stays
        horizontal, against the travel.

    Returns
    -------
    Loaded

    Examples
    --------
    >>> riser = poses()[STATED]["a"]
    >>> print(f"{100 * by_equilibrium(riser, 500).rise:.2f} cm")
    1.29 cm
    """
    _check_case(riser, force, follower=follower)
    direction = normal_to_tip(riser) if follower else np.array([-1, 0])
    bent = bend(rod(riser), force * direction, follower=follower)
    along = bent.along(2 * _POINTS)
    return Loaded(
        arc_length=along.arc_length,
        axis=along.axis + _clamp(riser),
        moment=-along.moment,
        turn=-bent.tip_rotation,
        rise=bent.tip_displacement[1],
        peak_stress=bent.peak_stress,
    )


def readings(riser: Riser, force: float) -> dict[str, Loaded]:
    """Equilibrium with each of `clamps`, under a follower force and under a horizontal one.

    Parameters
    ----------
    riser : Riser
        The unloaded riser.
    force : float
        At the tip, in N.

    Returns
    -------
    dict of str to Loaded
        Four cases, named like "a vertical clamp with a follower force".
    """
    return {
        f"{clamp} with a {kind} force": by_equilibrium(posed, force, kind == "follower")
        for clamp, posed in clamps(riser).items()
        for kind in ("follower", "horizontal")
    }


def compare(riser: Riser, force: float) -> dict[str, Loaded]:
    """One riser by the paper's equations and by equilibrium.

    Parameters
    ----------
    riser : Riser
        The unloaded riser.
    force : float
        At the tip, in N.

    Returns
    -------
    dict of str to Loaded
        Four models: eq. 7 with and without its s² term, and equilibrium under each kind of force.
    """
    return {
        "eqs. 6 and 7 in full": by_paper(riser, force),
        "eq. 7 without its s² term": by_paper(riser, force, whole=False),
        "equilibrium, follower force": by_equilibrium(riser, force),
        "equilibrium, horizontal force": by_equilibrium(riser, force, follower=False),
    }
