"""What a sprung hitch does under a draft record, beside what a rigid one would."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from mechlib._checks import Array
from mechlib.errors import InputError
from mechlib.linkage._hitch import Hitch
from mechlib.linkage._path import loads_on, spring_of
from mechlib.linkage._statics import Forces

_BLOCK = 50_000


def _peak(force: Array) -> float:
    return float(max(force.max(), -force.min()))


@dataclass(frozen=True, eq=False)
class Response:
    """The motion under a draft record, from rest in equilibrium with its first value.

    On the tractor, `force` is the rearward pull and `vertical_force` is upward; with a rigid hitch
    they are `draft` and minus `weight`. `depth_change` is how far the draft point has sunk from
    the drawn pose, and `travel` is the spring's extension. `cylinder_force` is positive in tension.
    A peak is a magnitude, and an RMS is about the mean.
    """

    time: Array
    draft: Array
    force: Array
    vertical_force: Array
    travel: Array
    travel_rate: Array
    depth_change: Array
    cylinder_force: Array = field(default_factory=lambda: np.empty(0))
    weight: float = 0.0
    _hitch: Hitch | None = field(default=None, repr=False)
    _couple: Array = field(default_factory=lambda: np.empty(0), repr=False)

    def _fluctuation(self, force: Array) -> float:
        """Exact for straight lines between the samples."""
        shares = np.diff(self.time) / np.ptp(self.time)
        middles, changes = (force[1:] + force[:-1]) / 2, np.diff(force)
        return math.sqrt(shares @ ((middles - shares @ middles) ** 2 + changes**2 / 12))

    @property
    def resultant(self) -> Array:
        return np.hypot(self.force, self.vertical_force)

    @property
    def rigid_resultant(self) -> Array:
        return np.hypot(self.draft, self.weight)

    @property
    def peak_force(self) -> float:
        return _peak(self.force)

    @property
    def rigid_peak_force(self) -> float:
        return _peak(self.draft)

    @property
    def peak_vertical_force(self) -> float:
        return _peak(self.vertical_force)

    @property
    def rigid_peak_vertical_force(self) -> float:
        return abs(self.weight)

    @property
    def peak_resultant(self) -> float:
        return _peak(self.resultant)

    @property
    def rigid_peak_resultant(self) -> float:
        return _peak(self.rigid_resultant)

    @property
    def rms_force(self) -> float:
        return self._fluctuation(self.force)

    @property
    def rigid_rms_force(self) -> float:
        return self._fluctuation(self.draft)

    @property
    def rms_vertical_force(self) -> float:
        return self._fluctuation(self.vertical_force)

    @property
    def rigid_rms_vertical_force(self) -> float:
        """The weight is steady."""
        return 0.0

    @property
    def rms_resultant(self) -> float:
        return self._fluctuation(self.resultant)

    @property
    def rigid_rms_resultant(self) -> float:
        return self._fluctuation(self.rigid_resultant)

    @property
    def peak_travel(self) -> float:
        return _peak(self.travel)

    @property
    def depth_range(self) -> float:
        return float(np.ptp(self.depth_change))

    def _statics(self) -> Iterator[tuple[slice, Forces]]:
        """The linkage's forces a block at a time, with the implement's inertia as a load."""
        if (hitch := self._hitch) is None:
            raise InputError("only a Response from Suspension.respond knows its pins")
        spring = spring_of(hitch)
        for first in range(0, len(self.time), _BLOCK):
            at = slice(first, first + _BLOCK)
            poses = hitch.linkage.move({spring: hitch.linkage.length(*spring) + self.travel[at]})
            centre = self.force[at] - self.draft[at] + 1j * self.vertical_force[at]
            yield at, poses.forces(loads_on(hitch, poses, centre, self._couple[at], self.draft[at]))

    def pin_load(self, point: str) -> Array:
        """What this pin carries (N), over time."""
        return np.concatenate([forces.pin_load(point) for _, forces in self._statics()])

    @cached_property
    def worst_pin_loads(self) -> dict[str, tuple[float, float]]:
        """For each pin: its largest load (N), and the time (s) at which that occurs."""
        worst: dict[str, tuple[float, float]] = {}
        for at, forces in self._statics():
            for pin in forces._structure.pins:
                loads = forces.pin_load(pin)
                if loads.max() > worst.get(pin, (-1, 0))[0]:
                    worst[pin] = float(loads.max()), float(self.time[at][loads.argmax()])
        return worst
