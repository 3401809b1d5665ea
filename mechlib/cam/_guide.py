"""The plunge: one law over one length and depth."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mechlib._checks import (
    Array,
    Numbers,
    as_floats,
    check_fields,
    common_shape,
    non_negative,
    one,
    positive,
    require,
    require_known,
    single,
)
from mechlib._plane import cross, to_xy
from mechlib._rounding import at_most
from mechlib.cam import _laws as laws
from mechlib.errors import InputError, UndercutError

_BLOCK = 16_384  # samples evaluated at a time, to stay in the processor's cache
_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Motion:
    """The fork's motion; down is positive.

    Attributes
    ----------
    displacement, velocity, acceleration, jerk : float or ndarray
        In m, m/s, m/s² and m/s³, with the shape of the times and the batch together.
    """

    displacement: Numbers
    velocity: Numbers
    acceleration: Numbers
    jerk: Numbers


@dataclass(frozen=True, eq=False)
class SoilContact:
    """The moment at which the clove meets the soil.

    Attributes
    ----------
    time : float or ndarray
        In s after the roller meets the guide.
    velocity : float or ndarray
        In m/s, down.
    """

    time: Numbers
    velocity: Numbers


@dataclass(frozen=True)
class Guide:
    """A guide that takes the roller's centre from (0, 0) to (length, -depth).

    Parameters
    ----------
    law : str
        One of `LAWS`.
    depth, length : float or ndarray
        Of the plunge, in m. Arrays make a batch. A circle must be longer than it is deep.

    Examples
    --------
    >>> guide = Guide("cycloidal", depth=0.07, length=0.25)
    >>> round(float(guide.peak_acceleration(speed=1.0)), 2)  # 2 pi h V² / L²
    7.04
    """

    law: str
    depth: Numbers
    length: Numbers

    def __post_init__(self) -> None:
        require_known("law", self.law, laws.LAWS)
        check_fields(self, positive, "depth", "length")
        common_shape(depth=np.shape(self.depth), length=np.shape(self.length))
        if self.law == "circle":
            require("depth", self.depth, self.depth < self.length, "less than length for a circle")

    @property
    def _aspect(self) -> Numbers:
        return self.depth / self.length

    def _profile(self, u: Array) -> list[Numbers]:
        """Depth and its derivatives by travel, at shares u of the length."""
        values = laws.derivatives(self.law, u, self._aspect)
        return [self.depth / self.length**order * value for order, value in enumerate(values)]

    def _speed(self, speed: ArrayLike) -> Numbers:
        speed = positive("speed", speed)
        if type(speed) is not float:
            common_shape(speed=np.shape(speed), guide=np.shape(self._aspect))
        return speed

    def duration(self, speed: ArrayLike) -> Numbers:
        """How long the plunge takes.

        Parameters
        ----------
        speed : array_like
            Of the chain along the guide, in m/s.

        Returns
        -------
        float or ndarray
            In s.
        """
        return self.length / self._speed(speed)

    def motion(self, t: ArrayLike, speed: ArrayLike = 1.0) -> Motion:
        """The fork's motion in time.

        Before t = 0 the fork rests at the top; after the plunge it rests at full depth. At both
        ends the values are those just inside the plunge.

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
        t = as_floats("t", t)
        rate = self._speed(speed) / self.length
        shape = common_shape(t=t.shape, speed=np.shape(rate), depth=np.shape(self.depth))
        out = np.empty((4, *shape))
        if np.ndim(rate) or np.ndim(self.depth):
            self._fill(out, t, rate, t)
        else:
            times = t.reshape(-1)
            flat = out.reshape(4, -1)  # depth, velocity, acceleration and jerk, by time
            for start in range(0, t.size, _BLOCK):
                self._fill(flat[:, start : start + _BLOCK], times[start : start + _BLOCK], rate, t)
        return Motion(*out)

    def _fill(self, out: Array, t: Array, rate: Numbers, all_times: Array) -> None:
        u = np.asarray(t * rate)
        inside = None
        if not (u.min(initial=0) >= 0 and u.max(initial=0) <= 1):
            if not np.isfinite(t).all():
                require("t", all_times, np.isfinite(all_times), "finite")
            inside = (u >= 0) & (u <= 1 + _ROUNDING)
            u = np.clip(u, 0, 1)
        for order, value in enumerate(laws.derivatives(self.law, u, self._aspect)):
            np.multiply(value, self.depth * rate**order, out=out[order, ...])
        if inside is not None:
            np.copyto(out[1:], 0.0, where=~inside)

    def _peak(self, order: int, speed: ArrayLike) -> Numbers:
        rate = self._speed(speed) / self.length
        return self.depth * rate**order * laws.peak(self.law, order, self._aspect)

    def peak_velocity(self, speed: ArrayLike = 1.0) -> Numbers:
        """The fork's highest speed.

        Parameters
        ----------
        speed : array_like
            Of the chain along the guide, in m/s.

        Returns
        -------
        float or ndarray
            In m/s.
        """
        return self._peak(1, speed)

    def peak_acceleration(self, speed: ArrayLike = 1.0) -> Numbers:
        """The largest size of the acceleration within the plunge.

        Parameters
        ----------
        speed : array_like
            Of the chain along the guide, in m/s.

        Returns
        -------
        float or ndarray
            In m/s². Unless the guide `ends_at_rest`, it also stops the fork with an impact.
        """
        return self._peak(2, speed)

    def peak_jerk(self, speed: ArrayLike = 1.0) -> Numbers:
        """The largest size of the jerk within the plunge.

        Parameters
        ----------
        speed : array_like
            Of the chain along the guide, in m/s.

        Returns
        -------
        float or ndarray
            In m/s³. Where `acceleration_jumps`, the jerk at the ends has no bound.
        """
        return self._peak(3, speed)

    @property
    def peak_pressure_angle(self) -> Numbers:
        """The largest angle (rad) between the contact normal and the fork's axis."""
        return np.arctan(self._peak(1, 1.0))

    @property
    def ends_at_rest(self) -> bool:
        """Whether the fork has stopped when it reaches full depth."""
        return bool(abs(laws.derivatives(self.law, np.array(1.0), 0.5)[1]) < 1e-9)

    @property
    def acceleration_jumps(self) -> bool:
        """Whether the acceleration jumps at either end of the plunge."""
        return bool(np.abs(laws.derivatives(self.law, np.array([0.0, 1.0]), 0.5)[2]).max() > 1e-9)

    def soil_contact(self, gap: ArrayLike, speed: ArrayLike = 1.0) -> SoilContact:
        """The moment at which the fork has come down by `gap`.

        Parameters
        ----------
        gap : array_like
            From the clove to the soil before the plunge, in m; at most the depth.
        speed : array_like
            Of the chain along the guide, in m/s.

        Returns
        -------
        SoilContact
            Its time and the fork's speed.
        """
        gap = non_negative("gap", gap)
        speed = self._speed(speed)
        common_shape(gap=np.shape(gap), speed=np.shape(speed), guide=np.shape(self._aspect))
        require("gap", gap, gap <= self.depth, "at most the guide's depth")
        u = laws.bisect(lambda u: self._profile(u)[0] >= gap, 0.0, 1.0)
        # The ends are too flat to be found from the depth.
        time = np.where(gap == self.depth, 1.0, np.where(gap == 0, 0.0, u)) * self.duration(speed)
        return SoilContact(time, self.motion(time, speed).velocity)

    @property
    def largest_roller(self) -> Numbers:
        """The largest roller radius (m) that leaves no undercut; infinite if any fits."""

        def hollow(u: Array) -> Array:
            _, slope, bend, _ = self._profile(u)
            return -bend / (1 + slope**2) ** 1.5

        with np.errstate(divide="ignore"):
            return 1 / np.maximum(laws.maximum(hollow, np.shape(self._aspect)), 0.0)

    def surface(self, roller_radius: float = 0.0, tolerance: float = 1e-6) -> Array:
        """Points of the face above the roller, for one guide and not a batch.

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
        single("depth and length", self._aspect)
        radius = one(non_negative, "roller_radius", roller_radius)
        tolerance = one(positive, "tolerance", tolerance)
        if tolerance < 1e-11 * (self.length + self.depth + radius):
            raise InputError(f"tolerance must be at least 1e-11 of the size, got {tolerance:g} m")
        if radius > (largest := float(self.largest_roller)):
            raise UndercutError(
                f"a roller_radius of {radius:g} m undercuts the {self.law} guide: the largest "
                f"that fits is {at_most(largest):.6g} m ({at_most(largest * 1e3):.4g} mm). "
                "A longer guide takes more",
                largest,
            )

        def face(u: Array) -> Array:
            depth, slope, *_ = self._profile(u)
            return self.length * u - 1j * depth + radius * (slope + 1j) / np.hypot(1, slope)

        u = np.linspace(0, 1, 201)
        while True:
            points = face(u)
            middles = (u[1:] + u[:-1]) / 2
            chords = np.diff(points)
            sag = np.abs(cross(chords, face(middles) - points[:-1]))
            coarse = sag > tolerance / 2 * np.abs(chords)
            if not coarse.any():
                return to_xy(points)
            u = np.sort(np.r_[u, middles[coarse]])
