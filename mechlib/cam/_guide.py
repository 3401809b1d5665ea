"""The plunge: one law over one length and depth."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mechlib._checks import (
    Array,
    Numbers,
    as_floats,
    check_fields,
    common_shape,
    non_negative,
    positive,
    require,
    single,
    unknown,
)
from mechlib.cam import _laws as laws
from mechlib.errors import InputError, UndercutError

_BLOCK = 16_384  # samples evaluated at a time, to stay in the processor's cache
_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Motion:
    """The fork's motion in m and s; down is positive."""

    displacement: Numbers
    velocity: Numbers
    acceleration: Numbers
    jerk: Numbers


@dataclass(frozen=True, eq=False)
class SoilContact:
    """When (s) and how fast (m/s, down) the clove meets the soil."""

    time: Numbers
    velocity: Numbers


@dataclass(frozen=True)
class Guide:
    """A guide that takes the roller's centre from (0, 0) to (length, -depth), in m."""

    law: str
    depth: Numbers
    length: Numbers

    def __post_init__(self) -> None:
        if not isinstance(self.law, str) or self.law not in laws.LAWS:
            raise unknown("law", self.law, laws.LAWS)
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

    def duration(self, speed: Any) -> Numbers:
        return self.length / positive("speed", speed)

    def motion(self, t: Any, speed: Any = 1.0) -> Motion:
        """The motion at times t (s) after the roller meets the guide, at `speed` (m/s) along it.

        Before t = 0 the fork rests at the top; after the plunge it rests at full depth. At both
        ends the values are those just inside the plunge.
        """
        t, rate = as_floats("t", t), positive("speed", speed) / self.length
        shape = common_shape(t=t.shape, speed=np.shape(rate), depth=np.shape(self.depth))
        out = np.empty((4, *shape))
        if np.ndim(rate) or np.ndim(self.depth):
            self._fill(out, t, rate, t)
        else:
            times, flat = t.reshape(-1), out.reshape(4, -1)
            for start in range(0, t.size, _BLOCK):
                self._fill(flat[:, start : start + _BLOCK], times[start : start + _BLOCK], rate, t)
        return Motion(*out)

    def _fill(self, out: Array, t: Array, rate: Numbers, all_times: Array) -> None:
        u, inside = np.asarray(t * rate), None
        if not (u.min(initial=0) >= 0 and u.max(initial=0) <= 1):
            if not np.isfinite(t).all():
                require("t", all_times, np.isfinite(all_times), "finite")
            u, inside = np.clip(u, 0, 1), (u >= 0) & (u <= 1 + _ROUNDING)
        for order, value in enumerate(laws.derivatives(self.law, u, self._aspect)):
            np.multiply(value, self.depth * rate**order, out=out[order, ...])
        if inside is not None:
            np.copyto(out[1:], 0.0, where=~inside)

    def _peak(self, order: int, speed: Any) -> Numbers:
        rate = positive("speed", speed) / self.length
        return self.depth * rate**order * laws.peak(self.law, order, self._aspect)

    def peak_velocity(self, speed: Any = 1.0) -> Numbers:
        return self._peak(1, speed)

    def peak_acceleration(self, speed: Any = 1.0) -> Numbers:
        """Within the plunge. A guide that does not `ends_at_rest` also stops with an impact."""
        return self._peak(2, speed)

    def peak_jerk(self, speed: Any = 1.0) -> Numbers:
        """Within the plunge. Where `acceleration_jumps`, the jerk at the ends has no bound."""
        return self._peak(3, speed)

    @property
    def peak_pressure_angle(self) -> Numbers:
        """The largest angle (rad) between the contact normal and the fork's axis."""
        return np.arctan(self._peak(1, 1.0))

    @property
    def ends_at_rest(self) -> bool:
        return bool(abs(laws.derivatives(self.law, np.array(1.0), 0.5)[1]) < 1e-9)

    @property
    def acceleration_jumps(self) -> bool:
        return bool(np.abs(laws.derivatives(self.law, np.array([0.0, 1.0]), 0.5)[2]).max() > 1e-9)

    def soil_contact(self, gap: Any, speed: Any = 1.0) -> SoilContact:
        """The moment at which the fork has come down by `gap` (m)."""
        gap = non_negative("gap", gap)
        common_shape(gap=np.shape(gap), guide=np.shape(self._aspect))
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
        """(n, 2) points of the face above the roller; their chords stay within `tolerance` (m)."""
        single("depth and length", self._aspect)
        radius = single("roller_radius", non_negative("roller_radius", roller_radius))
        tolerance = single("tolerance", positive("tolerance", tolerance))
        if tolerance < 1e-11 * (self.length + self.depth + radius):
            raise InputError(f"tolerance must be at least 1e-11 of the size, got {tolerance:g} m")
        if radius > (largest := float(self.largest_roller)):
            raise UndercutError(
                f"a roller_radius of {radius:g} m undercuts the {self.law} guide: the largest "
                f"that fits is {largest:.6g} m ({largest * 1e3:.4g} mm). A longer guide takes more",
                largest,
            )

        def face(u: Array) -> Array:
            depth, slope, *_ = self._profile(u)
            return self.length * u - 1j * depth + radius * (slope + 1j) / np.hypot(1, slope)

        u = np.linspace(0, 1, 201)
        while True:
            points, middles = face(u), (u[1:] + u[:-1]) / 2
            chords = np.diff(points)
            sag = np.abs(((face(middles) - points[:-1]) * chords.conj()).imag)
            coarse = sag > tolerance / 2 * np.abs(chords)
            if not coarse.any():
                return np.stack([points.real, points.imag], axis=-1)
            u = np.sort(np.r_[u, middles[coarse]])
