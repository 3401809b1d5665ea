"""Forces on the roller of a spring-returned fork that slides in a plunger.

The guide pushes the roller down along the normal. Its sideways part, acting at the overhang, makes
the rod bear on both ends of the plunger, with friction at each.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mechlib._checks import (
    Array,
    Numbers,
    as_kind,
    caution,
    check_fields,
    common_shape,
    finite,
    first_case,
    non_negative,
    positive,
    require,
)
from mechlib._constants import GRAVITY
from mechlib.cam._guide import Guide
from mechlib.cam._laws import maximum
from mechlib.cam._stroke import Stroke, as_stroke
from mechlib.errors import NoSolutionError


@dataclass(frozen=True)
class Follower:
    """The fork, its spring, its plunger and the soil. Arrays make a batch.

    Parameters
    ----------
    mass : float or ndarray
        Of all that moves with the fork, in kg.
    spring_rate : float or ndarray
        In N/m.
    preload : float or ndarray
        The spring's force with the fork at the top, in N.
    friction : float or ndarray
        The coefficient of friction in the plunger.
    plunger_length : float or ndarray
        In m.
    overhang : float or ndarray
        The roller's height above the plunger with the fork at the top, in m. It shrinks as the fork
        goes down, and must be at least the guide's depth.
    gap : float or ndarray
        From the clove to the soil before the plunge, in m.
    soil_force, soil_rate : float or ndarray
        The soil resists the plunge with `soil_force` (N), plus `soil_rate` (N/m) times the
        penetration.
    """

    mass: Numbers
    spring_rate: Numbers
    preload: Numbers
    friction: Numbers = 0.1
    plunger_length: Numbers = 0.08
    overhang: Numbers = 0.09
    gap: Numbers = 0.0
    soil_force: Numbers = 0.0
    soil_rate: Numbers = 0.0

    def __post_init__(self) -> None:
        check_fields(self, non_negative, *vars(self))
        check_fields(self, positive, "mass", "plunger_length")
        common_shape(**self._shapes())

    def _shapes(self) -> dict[str, tuple[int, ...]]:
        return {name: np.shape(value) for name, value in vars(self).items()}

    def _net_spring(self, depth: Numbers) -> Numbers:
        return self.preload + self.spring_rate * depth - self.mass * GRAVITY

    def _drag(self, depth: Numbers) -> Numbers:
        """Friction along the rod per unit of sideways force on the roller."""
        return self.friction * (1 + 2 * (self.overhang - depth) / self.plunger_length)

    def _contact(self, depth: Numbers, slope: Numbers, acceleration: Numbers) -> Numbers:
        digging = (depth >= self.gap) & (slope > 0)
        soil = np.where(digging, self.soil_force + self.soil_rate * (depth - self.gap), 0.0)
        axial = self._net_spring(depth) + self.mass * acceleration + soil
        # The slope's sign is the direction of sliding, so friction helps on the way back.
        grip = 1 - self._drag(depth) * slope
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(grip > 0, axial * np.hypot(1, slope) / grip, np.inf)


@dataclass(frozen=True, eq=False)
class StrokeForces:
    """Forces over a stroke at one speed.

    Attributes
    ----------
    stroke : Stroke
        As given; a Guide is completed by its mirror image.
    follower : Follower
        As given.
    speed : float or ndarray
        Of the chain, in m/s.
    peak_contact_force : float or ndarray
        The guide's largest push on the roller, in N. Infinite if the rod jams.
    least_preload : float or ndarray
        In N, to keep the roller on the guide with no help from the soil. Infinite unless the stroke
        is smooth.
    lift_off_speed : float or ndarray
        The chain's speed in m/s above which the roller leaves. Zero unless the stroke is smooth.
    jam_margin : float or ndarray
        The least gap in rad between the pressure angle and the angle at which the rod locks in the
        plunger. At or below zero it jams.
    """

    stroke: Stroke
    follower: Follower
    speed: Numbers
    peak_contact_force: Numbers
    least_preload: Numbers
    lift_off_speed: Numbers
    jam_margin: Numbers

    def contact_force(self, t: ArrayLike) -> Numbers:
        """The guide's push on the roller in time.

        Parameters
        ----------
        t : array_like
            Times in s after the roller meets the guide.

        Returns
        -------
        float or ndarray
            In N. Below zero the guide would have to pull: the roller leaves.
        """
        common_shape(t=np.shape(finite("t", t)), forces=np.shape(self.peak_contact_force))
        motion = self.stroke.motion(t, self.speed)
        slope = motion.velocity / self.speed
        force = self.follower._contact(motion.displacement, slope, motion.acceleration)
        if np.isinf(force).any():
            raise NoSolutionError(
                f"the rod jams in its plunger{first_case(np.isinf(force))[1]}: lengthen the guide "
                "or the plunger, or reduce the overhang or the friction"
            )
        return force[()]


def stroke_forces(
    stroke: Stroke | Guide, follower: Follower, speed: ArrayLike = 1.0
) -> StrokeForces:
    """The forces on the roller, and the margins against lift-off and jamming.

    Parameters
    ----------
    stroke : Stroke or Guide
        A Guide stands for itself and its mirror image.
    follower : Follower
        The fork, spring, plunger and soil.
    speed : array_like
        Of the chain along the guide, in m/s.

    Returns
    -------
    StrokeForces
        With the shape of all the batches together.

    Examples
    --------
    >>> fork = Follower(mass=0.3, spring_rate=300.0, preload=10.0)
    >>> forces = stroke_forces(Guide("cycloidal", depth=0.07, length=0.25), fork, speed=1.0)
    >>> bool(forces.lift_off_speed > forces.speed and forces.jam_margin > 0)
    True
    """
    stroke = as_stroke("stroke", stroke)
    follower = as_kind("follower", follower, Follower)
    speed = positive("speed", speed)
    shape = common_shape(
        speed=np.shape(speed),
        stroke=np.shape(stroke.length + stroke.plunge.depth),
        **follower._shapes(),
    )
    reaches = follower.overhang >= stroke.plunge.depth
    require("overhang", follower.overhang, reaches, "at least the guide's depth")
    missed = (follower.gap > stroke.plunge.depth) & (follower.soil_force + follower.soil_rate > 0)
    if np.any(missed):
        caution(
            f"the gap is deeper than the guide{first_case(missed)[1]}, so the clove never "
            "meets the soil and no soil force is included. Lower gap=, or deepen the guide"
        )

    speed_squared = np.square(speed)

    def worst(measure: Callable[[Array, Array, Array], Array]) -> Numbers:
        """The largest measure(depth, slope, bend) on the way down and back."""

        def along(guide: Guide, sense: int) -> Numbers:
            def at(u: Array) -> Array:
                depth, slope, bend, _ = guide._profile(u)
                return measure(depth, sense * slope, bend)

            return maximum(at, shape)

        return np.maximum(along(stroke.plunge, 1), along(stroke._back, -1))

    def missing_preload(depth: Array, _: Array, bend: Array) -> Array:
        return follower.preload - follower._net_spring(depth) - follower.mass * bend * speed_squared

    def slowness_squared(depth: Array, _: Array, bend: Array) -> Array:
        return -follower.mass * bend / np.maximum(follower._net_spring(depth), 1e-100)

    def past_jamming(depth: Array, slope: Array, _: Array) -> Array:
        return np.arctan(slope) + np.arctan(follower._drag(depth)) - math.pi / 2

    least_preload = np.full(shape, np.inf)[()]
    lift_off = np.zeros(shape)[()]
    if stroke.smooth:
        # On the level before the plunge, the spring alone carries the fork.
        least_preload = np.maximum(worst(missing_preload), follower.mass * GRAVITY)
        held_at_rest = follower._net_spring(0.0) >= 0
        lift_off = np.where(held_at_rest, worst(slowness_squared) ** -0.5, 0.0)[()]
    peak = worst(lambda depth, slope, bend: follower._contact(depth, slope, bend * speed_squared))
    if np.any(peak <= 0):
        caution(
            f"the roller never touches the guide{first_case(peak <= 0)[1]}, since its spring does "
            "not carry the fork. Raise preload="
        )
    return StrokeForces(
        stroke, follower, speed, np.maximum(peak, 0), least_preload, lift_off, -worst(past_jamming)
    )
