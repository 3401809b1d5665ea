"""The whole stroke: plunge, dwell and return."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mechlib._checks import (
    Array,
    Numbers,
    as_kind,
    check_fields,
    common_shape,
    finite,
    non_negative,
    positive,
    single,
)
from mechlib.cam._guide import Guide, Motion
from mechlib.errors import InputError, UndercutError


@dataclass(frozen=True)
class Stroke:
    """The whole stroke: a plunge, a level dwell, and the return.

    Parameters
    ----------
    plunge : Guide
        The way down.
    dwell : float or ndarray
        The level length at full depth, in m.
    back : Guide, optional
        A guide of the same depth, which the return runs in reverse. Without it, the return is the
        plunge's mirror image.

    Examples
    --------
    >>> stroke = Stroke(Guide("cycloidal", depth=0.07, length=0.25), dwell=0.03)
    >>> round(stroke.duration(speed=2.0), 3)
    0.265
    """

    plunge: Guide
    dwell: Numbers = 0.0
    back: Guide | None = None

    def __post_init__(self) -> None:
        check_fields(self, non_negative, "dwell")
        guides = ("plunge",) if self.back is None else ("plunge", "back")
        check_fields(self, lambda name, guide: as_kind(name, guide, Guide), *guides)
        common_shape(
            plunge=np.shape(self.plunge._aspect),
            dwell=np.shape(self.dwell),
            back=np.shape(self._back._aspect),
        )
        if not np.allclose(self._back.depth, self.plunge.depth, rtol=1e-12, atol=0):
            raise InputError(
                f"the return's depth ({self._back.depth} m) must be the plunge's "
                f"({self.plunge.depth} m)"
            )

    @property
    def _back(self) -> Guide:
        return self.plunge if self.back is None else self.back

    @property
    def length(self) -> Numbers:
        """Of plunge, dwell and return together, in m."""
        return self.plunge.length + self.dwell + self._back.length

    @property
    def smooth(self) -> bool:
        """Whether the fork's speed never jumps."""
        return self.plunge.ends_at_rest and self._back.ends_at_rest

    def duration(self, speed: ArrayLike) -> Numbers:
        """How long the whole stroke takes.

        Parameters
        ----------
        speed : array_like
            Of the chain along the guide, in m/s.

        Returns
        -------
        float or ndarray
            In s.
        """
        speed = positive("speed", speed)
        common_shape(speed=np.shape(speed), stroke=np.shape(self.length))
        return self.length / speed

    def motion(self, t: ArrayLike, speed: ArrayLike = 1.0) -> Motion:
        """The fork's motion in time. Before and after the stroke it rests at the top.

        Parameters
        ----------
        t : array_like
            Times in s after the roller meets the guide.
        speed : array_like
            Of the chain along the guide, in m/s.

        Returns
        -------
        Motion
            With the shape of `t`, `speed` and the batch together.
        """
        t = finite("t", t)
        duration = self.duration(speed)
        common_shape(t=np.shape(t), stroke=np.shape(duration))
        down = self.plunge.motion(t, speed)
        up = self._back.motion(duration - t, speed)
        returning = t * positive("speed", speed) > self.plunge.length + self.dwell / 2
        # Run backward in time, velocity and jerk change their sign.
        pairs = zip(vars(down).values(), vars(up).values(), (1, -1, 1, -1), strict=True)
        return Motion(*(np.where(returning, sign * b, a)[()] for a, b, sign in pairs))

    def _drift(self, chain_speed: ArrayLike, travel_speed: ArrayLike, **others: Numbers) -> Numbers:
        """The fork's speed over the ground. It must broadcast with the stroke and `others`."""
        chain = positive("chain_speed", chain_speed)
        travel = non_negative("travel_speed", travel_speed)
        values = {"chain_speed": chain, "travel_speed": travel, "stroke": self.length, **others}
        common_shape(**{name: np.shape(value) for name, value in values.items()})
        return travel - chain

    def ground_path(self, t: ArrayLike, chain_speed: ArrayLike, travel_speed: ArrayLike) -> Array:
        """The fork's path over the ground, from where it starts.

        Parameters
        ----------
        t : array_like
            Times in s after the roller meets the guide.
        chain_speed, travel_speed : array_like
            Of the chain along the guide, and of the planter over the ground, in m/s.

        Returns
        -------
        ndarray, shape (..., 2)
            In m, with x the way the planter travels and y up.
        """
        drift = self._drift(chain_speed, travel_speed, t=finite("t", t))
        depth = self.motion(t, chain_speed).displacement
        return np.stack(np.broadcast_arrays(drift * finite("t", t), -depth), axis=-1)

    def drag(self, gap: ArrayLike, chain_speed: ArrayLike, travel_speed: ArrayLike) -> Numbers:
        """How far the clove is dragged between meeting the soil and full depth.

        Parameters
        ----------
        gap : array_like
            From the clove to the soil before the plunge, in m; at most the depth.
        chain_speed, travel_speed : array_like
            Of the chain along the guide, and of the planter over the ground, in m/s.

        Returns
        -------
        float or ndarray
            In m, forward.
        """
        drift = self._drift(chain_speed, travel_speed, gap=finite("gap", gap))
        entry = self.plunge.soil_contact(gap, chain_speed).time
        return drift * (self.plunge.duration(chain_speed) - entry)

    @property
    def largest_roller(self) -> Numbers:
        """The largest roller radius (m) that leaves no undercut; 0 unless `smooth`."""
        largest = np.minimum(self.plunge.largest_roller, self._back.largest_roller)
        return largest if self.smooth else np.zeros_like(largest)[()]

    def surface(self, roller_radius: float = 0.0, tolerance: float = 1e-6) -> Array:
        """Points of the face above the roller, for one stroke and not a batch.

        A roller that is too large raises `UndercutError`, which gives the largest that fits.

        Parameters
        ----------
        roller_radius : float
            In m. With 0 the face is the path of the roller's centre.
        tolerance : float
            The most that a chord may miss the face by, in m.

        Returns
        -------
        ndarray, shape (n, 2)
            In m, from the start of the plunge.
        """
        if np.any(non_negative("roller_radius", roller_radius) > 0) and not self.smooth:
            raise UndercutError(
                "the stroke reaches full depth at speed, and any roller undercuts that corner: the "
                "largest that fits is 0 m. Choose a law that ends at rest, or cut the plunge alone"
            )
        single("the stroke's length", self.length)
        single("the stroke's depth", self.plunge.depth + self._back.depth)
        # The tighter ramp goes first, so that an undercut names the radius that fits both.
        ramps = sorted({self.plunge, self._back}, key=lambda ramp: ramp.largest_roller)
        faces = {ramp: ramp.surface(roller_radius, tolerance) for ramp in ramps}
        down, up = faces[self.plunge], faces[self._back]
        up = up[::-1] * (-1, 1) + (self.length, 0)
        return np.vstack([down, up if self.dwell else up[1:]])


def as_stroke(name: str, shape: Stroke | Guide) -> Stroke:
    """A Guide stands for itself and its mirror image."""
    return Stroke(shape) if isinstance(shape, Guide) else as_kind(name, shape, Stroke)
