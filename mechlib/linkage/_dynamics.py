"""The implement on the hitch's spring-damper, with the cylinder locked.

One coordinate is left: q, the spring's extension from its drawn length. The links are massless,
the tractor moves steadily, and the soil does nothing but pull with the given draft. By Lagrange,

    m(q) q'' + m'(q) q'^2 / 2 = draft x'(q) - weight y'(q) + preload - k q - c q'.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from mechlib._checks import Array, Numbers, check_fields, finite, non_negative, positive, single
from mechlib.errors import InputError, NoSolutionError
from mechlib.linkage._hitch import Hitch
from mechlib.linkage._linkage import Linkage
from mechlib.linkage._records import DraftRecord
from mechlib.linkage._structure import Pair

GRAVITY = 9.80665
_USABLE_REACH = 0.98  # at the very end the links line up, and the rates have no bound
_MAX_STEPS = 2_000_000


class Path(NamedTuple):
    """Splines over q of the centre's x and y, the implement's turn, and the draft point's x and
    y."""

    low: float
    high: float
    spline: Any

    @classmethod
    def of(cls, hitch: Hitch, spring: Pair) -> "Path":
        from scipy.interpolate import make_interp_spline

        drawn = hitch.linkage.length(*spring)
        low, high = _USABLE_REACH * (np.array(hitch.linkage.reach(*spring)) - drawn)
        q = low + (high - low) * (1 - np.cos(np.linspace(0, np.pi, 400))) / 2
        poses = hitch.linkage.move({spring: drawn + q})
        turn = np.unwrap(poses.angle(hitch.lower_link[1], hitch.top_link[1]))
        table = np.c_[poses.points[hitch.centre], turn, poses.points[hitch._draft_point]]
        return cls(low, high, make_interp_spline(q, table, k=5))


@dataclass(frozen=True, eq=False)
class Response:
    """The motion under a draft record, from rest in equilibrium with its first value.

    `force` is the rearward pull on the tractor; with a rigid hitch that is `draft` itself.
    `depth_change` is how far the draft point has sunk from the drawn pose, and `travel` is the
    spring's extension.
    """

    time: Array
    draft: Array
    force: Array
    vertical_force: Array
    travel: Array
    travel_rate: Array
    depth_change: Array

    def _fluctuation(self, force: Array) -> float:
        span = np.ptp(self.time)
        mean = np.trapezoid(force, self.time) / span
        return math.sqrt(np.trapezoid((force - mean) ** 2, self.time) / span)

    @property
    def peak_force(self) -> float:
        return float(np.abs(self.force).max())

    @property
    def rigid_peak_force(self) -> float:
        return float(np.abs(self.draft).max())

    @property
    def rms_force(self) -> float:
        """The RMS of the force about its mean."""
        return self._fluctuation(self.force)

    @property
    def rigid_rms_force(self) -> float:
        return self._fluctuation(self.draft)

    @property
    def peak_travel(self) -> float:
        return float(np.abs(self.travel).max())

    @property
    def depth_range(self) -> float:
        return float(np.ptp(self.depth_change))


@dataclass(frozen=True, eq=False)
class Suspension:
    """A hitch with its spring-damper and implement, in SI units, working at a mean `draft`.

    `inertia` is about the centre of mass. `weight` is the net downward load, by default the
    mass's own. `preload` is the spring's push at its drawn length, by default just what holds the
    drawn pose at this draft.
    """

    hitch: Hitch
    mass: float
    inertia: float
    stiffness: float
    damping: float
    draft: float
    weight: float | None = None
    preload: float | None = None

    def __post_init__(self) -> None:
        check_fields(self, positive, "mass", "stiffness")
        check_fields(self, non_negative, "inertia", "damping")
        check_fields(self, finite, "draft")
        if self.weight is None:
            object.__setattr__(self, "weight", self.mass * GRAVITY)
        forces = self.hitch.linkage.forces(self.hitch.loads(self.draft, self.weight))
        holding = -forces.rod(*self._spring)
        object.__setattr__(self, "preload", holding if self.preload is None else self.preload)
        check_fields(
            self, lambda name, value: single(name, finite(name, value)), *list(vars(self))[1:]
        )

    @property
    def _spring(self) -> Pair:
        if self.hitch.spring is None:
            raise InputError(f"{self.hitch.name!r} has no spring, so it cannot move when locked")
        return self.hitch.spring

    @cached_property
    def _path(self) -> Path:
        return Path.of(self.hitch, self._spring)

    def _push(self, q: Any, rates: Array, draft: Any) -> Numbers:
        """The static force along q."""
        return (
            draft * rates[..., 3] - self.weight * rates[..., 1] + self.preload - self.stiffness * q
        )

    def _settle(self, draft: float) -> float:
        from scipy.optimize import brentq

        def push(q: Any) -> Numbers:
            return self._push(q, self._path.spline(q, 1), draft)

        way = np.linspace(0, self._path.high if push(0.0) > 0 else self._path.low, 400)
        (turned,) = np.nonzero(np.sign(push(way[1:])) != np.sign(way[-1]))
        if turned.size:
            q = brentq(push, way[turned[0]], way[turned[0] + 1], xtol=1e-14)
            if self._linear(q, draft)[1] > 0:
                return q
        raise NoSolutionError(
            f"a spring of {self.stiffness:g} N/m cannot hold a draft of {draft:g} N: the hitch "
            "runs to the end of its reach. Use more stiffness or another preload"
        )

    def equilibrium(self, draft: Any = None) -> Linkage:
        """The pose in which the hitch settles from the drawn one, by default at the mean draft."""
        draft = finite("draft", self.draft if draft is None else draft)
        travel = np.vectorize(self._settle, otypes=[float])(draft)
        linkage = self.hitch.linkage
        return linkage.move({self._spring: linkage.length(*self._spring) + travel})

    def _linear(self, q: float, draft: float) -> tuple[float, float, Array]:
        """Mass and stiffness along q, and the rates of the path."""
        rates, bends = self._path.spline(q, 1), self._path.spline(q, 2)
        mass = rates[:3] ** 2 @ (self.mass, self.mass, self.inertia)
        return mass, self.stiffness - draft * bends[3] + self.weight * bends[1], rates

    @cached_property
    def _working(self) -> tuple[float, float, Array]:
        return self._linear(self._settle(self.draft), self.draft)

    @property
    def natural_frequency(self) -> float:
        """Undamped, in Hz, about the equilibrium. The load's own stiffening is included."""
        mass, stiffness, _ = self._working
        return math.sqrt(stiffness / mass) / (2 * math.pi)

    @property
    def damping_ratio(self) -> float:
        mass, stiffness, _ = self._working
        return self.damping / (2 * math.sqrt(mass * stiffness))

    def transmissibility(self, frequency: Any) -> Numbers:
        """Pull on the tractor over draft, for a small ripple at `frequency` (Hz). Rigid is 1."""
        mass, stiffness, rates = self._working
        omega = 2 * np.pi * np.asarray(non_negative("frequency", frequency))
        dynamic = stiffness - mass * omega**2 + 1j * self.damping * omega
        with np.errstate(divide="ignore"):
            return np.abs(dynamic + self.mass * rates[0] * rates[3] * omega**2) / np.abs(dynamic)

    @cached_property
    def _terms(self) -> Any:
        """One spline of m, m' / 2, x' and the rest of the static force: a step reads it once."""
        from scipy.interpolate import make_interp_spline

        q = np.unique(self._path.spline.t)
        rates, bends = self._path.spline(q, 1), self._path.spline(q, 2)
        momenta = rates[:, :3] * (self.mass, self.mass, self.inertia)
        inertial = np.vecdot(momenta, rates[:, :3]), np.vecdot(momenta, bends[:, :3])
        return make_interp_spline(q, np.c_[*inertial, rates[:, 3], self._push(q, rates, 0.0)], k=5)

    def _acceleration(self, terms: Any, speed: Any, draft: Any) -> Numbers:
        mass, half_mass_rate, draft_rate, push = terms
        return (push + draft * draft_rate - (self.damping + half_mass_rate * speed) * speed) / mass

    def respond(self, record: DraftRecord) -> Response:
        """Integrate the full, nonlinear motion. There are no end stops."""
        from scipy.integrate import odeint

        path, time = self._path, _sample_times(record, self.natural_frequency)
        # np.interp would copy a read-only array at every call.
        known_time, known_force = record.time.copy(), record.force.copy()

        def rate(state: Array, t: float) -> tuple[float, float]:
            q, speed = state.tolist()
            if not path.low <= q <= path.high:
                raise NoSolutionError(
                    f"at {t:.3g} s the spring runs out of the linkage's reach ({path.low:.3g} to "
                    f"{path.high:.3g} m of travel). Use more stiffness or damping"
                )
            pull = float(np.interp(t, known_time, known_force))
            return speed, self._acceleration(self._terms(q).tolist(), speed, pull)

        start = self._settle(record.force[0]), 0.0
        # With every corner of the record as a stop, no short spike is stepped over.
        accuracy = {"rtol": 1e-7, "atol": 1e-10, "mxstep": 100_000}
        states, report = odeint(rate, start, time, tcrit=time, full_output=True, **accuracy)
        if "successful" not in report["message"]:
            raise NoSolutionError(f"the motion could not be integrated: {report['message']}")
        q, speed = states.T
        draft = np.interp(time, known_time, known_force)
        acceleration = self._acceleration(self._terms(q).T, speed, draft)
        rates, bends = path.spline(q, 1), path.spline(q, 2)
        inertial = self.mass * (rates.T[:2] * acceleration + bends.T[:2] * speed**2)
        depth = path.spline(0.0)[4] - path.spline(q)[:, 4]
        return Response(
            time, draft, draft - inertial[0], -inertial[1] - self.weight, q, speed, depth
        )


def _sample_times(record: DraftRecord, frequency: float) -> Array:
    """The record's own times, and enough between them to catch the peaks of the free motion."""
    parts = np.maximum(np.ceil(np.diff(record.time) * frequency * 60), 2)
    if parts.sum() > _MAX_STEPS:
        raise InputError(
            f"a record of {np.ptp(record.time):g} s at a natural frequency of {frequency:.3g} Hz "
            f"needs over {_MAX_STEPS:,} steps; check the time's unit, or shorten the record"
        )
    edges = np.r_[0, parts.cumsum()]
    return np.interp(np.arange(edges[-1] + 1), edges, record.time)
