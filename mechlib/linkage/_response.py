"""What a sprung hitch does under a draft, beside what a rigid one would."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from mechlib._checks import Array
from mechlib._help import hide_private_fields
from mechlib.errors import InputError
from mechlib.linkage._hitch import Hitch
from mechlib.linkage._path import spring_of
from mechlib.linkage._statics import Forces

_BLOCK = 50_000


def _peak(force: Array) -> float:
    return float(max(force.max(), -force.min()))


@hide_private_fields
@dataclass(frozen=True, eq=False)
class Response:
    """The motion under a draft record, from rest in equilibrium with its first value.

    A peak is a magnitude, and an RMS is about the mean. Each `rigid_` figure is that of a hitch
    with no spring, which passes on the draft and the weight as they come. Judge a spring by
    `rms_vector_force` and `peak_resultant`: the pull alone leaves out the vertical force that the
    spring adds.

    Attributes
    ----------
    time : ndarray, shape (n,)
        In s: the record's times, and enough between them to catch the peaks.
    draft : ndarray, shape (n,)
        In N.
    force : ndarray, shape (n,)
        The pull: the rearward force on the tractor, in N.
    vertical_force : ndarray, shape (n,)
        The upward force on the tractor, in N.
    travel, travel_rate : ndarray, shape (n,)
        The spring's extension from its drawn length in m, and its rate in m/s.
    depth_change : ndarray, shape (n,)
        How far the draft point has sunk from the drawn pose, in m.
    cylinder_force : ndarray, shape (n,)
        In N, positive in tension.
    weight : float
        The implement's net downward load, in N.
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
        middles = (force[1:] + force[:-1]) / 2
        changes = np.diff(force)
        return math.sqrt(shares @ ((middles - shares @ middles) ** 2 + changes**2 / 12))

    @property
    def _downward_share(self) -> float:
        """How hard the soil pulls down, over the draft."""
        return -self._hitch._soil_force.imag if self._hitch else 0.0

    @property
    def rigid_vertical_force(self) -> Array:
        """The upward force on the tractor over time with a rigid hitch, in N."""
        return -self.weight - self._downward_share * self.draft

    @property
    def resultant(self) -> Array:
        """The size of the force on the tractor over time, in N."""
        return np.hypot(self.force, self.vertical_force)

    @property
    def rigid_resultant(self) -> Array:
        """The size of the force on the tractor over time with a rigid hitch, in N."""
        return np.hypot(self.draft, self.rigid_vertical_force)

    @property
    def rigid_cylinder_force(self) -> Array:
        """The cylinder's tension over time with a rigid hitch, in N."""
        if (hitch := self._hitch) is None:
            return np.empty(0)
        each_alone = hitch.linkage.forces(hitch.loads([1, 0], [0, self.weight]))
        by_draft, from_weight = np.asarray(each_alone.rod(*hitch.cylinder))
        return by_draft * self.draft + from_weight

    @property
    def peak_force(self) -> float:
        """The greatest pull, in N."""
        return _peak(self.force)

    @property
    def rigid_peak_force(self) -> float:
        """The greatest draft, in N."""
        return _peak(self.draft)

    @property
    def peak_vertical_force(self) -> float:
        """The greatest vertical force on the tractor, up or down, in N."""
        return _peak(self.vertical_force)

    @property
    def rigid_peak_vertical_force(self) -> float:
        """The weight, with the greatest downward part of the soil's force, in N."""
        return _peak(self.rigid_vertical_force)

    @property
    def peak_resultant(self) -> float:
        """The greatest force on the tractor, in N."""
        return _peak(self.resultant)

    @property
    def rigid_peak_resultant(self) -> float:
        """The greatest force on the tractor with a rigid hitch, in N."""
        return _peak(self.rigid_resultant)

    @property
    def rms_force(self) -> float:
        """The RMS of the pull, in N."""
        return self._fluctuation(self.force)

    @property
    def rigid_rms_force(self) -> float:
        """The RMS of the draft, in N."""
        return self._fluctuation(self.draft)

    @property
    def rms_vertical_force(self) -> float:
        """The RMS of the vertical force on the tractor, in N."""
        return self._fluctuation(self.vertical_force)

    @property
    def rigid_rms_vertical_force(self) -> float:
        """The RMS of the soil's downward force, in N, since the weight is steady."""
        return abs(self._downward_share) * self.rigid_rms_force

    @property
    def rms_resultant(self) -> float:
        """The RMS of the resultant's size, in N. It is blind to changes of direction."""
        return self._fluctuation(self.resultant)

    @property
    def rigid_rms_resultant(self) -> float:
        """The RMS of the resultant's size with a rigid hitch, in N."""
        return self._fluctuation(self.rigid_resultant)

    @property
    def rms_vector_force(self) -> float:
        """The RMS of the force vector on the tractor, in N: pull and vertical force together."""
        return math.hypot(self.rms_force, self.rms_vertical_force)

    @property
    def rigid_rms_vector_force(self) -> float:
        """The RMS of the force vector with a rigid hitch, in N, which is that of the soil's."""
        return math.hypot(self.rigid_rms_force, self.rigid_rms_vertical_force)

    @property
    def peak_travel(self) -> float:
        """The spring's greatest travel from its drawn length, either way, in m."""
        return _peak(self.travel)

    @property
    def depth_range(self) -> float:
        """From the draft point's shallowest to its deepest, in m."""
        return float(np.ptp(self.depth_change))

    def _statics(self) -> Iterator[tuple[slice, Forces]]:
        """The linkage's forces a block at a time, with the implement's inertia as a load."""
        if (hitch := self._hitch) is None:
            raise InputError("only a Response from Suspension.respond knows its pins")
        spring = spring_of(hitch)
        for first in range(0, len(self.time), _BLOCK):
            at = slice(first, first + _BLOCK)
            poses = hitch.linkage.move({spring: hitch.linkage.length(*spring) + self.travel[at]})
            soil = self.draft[at] * hitch._soil_force
            centre = self.force[at] + 1j * self.vertical_force[at] - soil
            yield at, hitch._forces(poses, centre, soil, self._couple[at])

    def pin_load(self, point: str) -> Array:
        """What a pin carries, with the implement's inertia.

        Parameters
        ----------
        point : str
            The pin's name.

        Returns
        -------
        ndarray, shape (n,)
            The load over time, in N.
        """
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


@dataclass(frozen=True)
class BandResponse:
    """The RMS response to a small random draft, for each newton of the soil force's RMS.

    That force is the draft, unless the hitch has a `draft_angle`.

    Attributes
    ----------
    rms_force, rms_vertical_force : float
        Of the pull and of the vertical force on the tractor, in N/N. A rigid hitch has 1 and 0
        under a level draft.
    rms_travel, rms_depth_change : float
        Of the spring's extension and of the draft point's depth, in m/N.
    rms_cylinder_force : float
        Of the force in the cylinder, in N/N.
    """

    rms_force: float
    rms_vertical_force: float
    rms_travel: float
    rms_depth_change: float
    rms_cylinder_force: float

    @property
    def rms_vector_force(self) -> float:
        """Of the force vector on the tractor, in N/N: below 1 if the spring helps."""
        return math.hypot(self.rms_force, self.rms_vertical_force)


@dataclass(frozen=True)
class StrutStroke:
    """The travel that the spring's strut must allow.

    Attributes
    ----------
    travels : dict of str to (float, float)
        For each duty, the spring's least and greatest extension from its drawn length, in m.
    """

    travels: dict[str, tuple[float, float]]

    @property
    def least(self) -> float:
        """The least extension in any duty, in m."""
        return min(least for least, _ in self.travels.values())

    @property
    def greatest(self) -> float:
        """The greatest extension in any duty, in m."""
        return max(greatest for _, greatest in self.travels.values())

    @property
    def length(self) -> float:
        """The whole stroke, in m."""
        return self.greatest - self.least
