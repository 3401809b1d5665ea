"""The implement on the hitch's spring-damper, with the cylinder locked.

One coordinate is left: q, the spring's extension from its drawn length. The links are massless,
the tractor moves steadily, and the soil does nothing but pull with the given draft. By Lagrange,

    m(q) q'' + m'(q) q'^2 / 2 = draft x'(q) - weight y'(q) + preload - k q - c q'.

If the soil's force is tilted, x is the draft point's x less its y times the tangent of that angle.

The implement's path is a quintic spline through 400 exact poses (`_path`). An equilibrium is a
root on that spline, by Brent's method; the linkage's own statics confirm it to 1e-7 of the
spring's force. `_stepping` integrates the motion. The frequency response is that of the equation
linearised about the equilibrium, in closed form, and a band's RMS is its integral by adaptive
quadrature, to 1e-8.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mechlib._checks import (
    Array,
    Numbers,
    as_dict,
    as_kind,
    check_fields,
    finite,
    flag,
    non_negative,
    one,
    positive,
    require_like,
)
from mechlib._constants import GRAVITY
from mechlib._help import hide_private_fields
from mechlib.errors import InputError, NoSolutionError
from mechlib.linkage._derived import DerivesDefaults
from mechlib.linkage._hitch import Hitch, LiftRange, caution_if_pulled
from mechlib.linkage._linkage import Linkage
from mechlib.linkage._path import (
    CENTRE_X,
    CENTRE_Y,
    DRAFT,
    DRAFT_Y,
    IMPLEMENT,
    Path,
    Table,
    lifted_paths,
    path_at,
    path_of,
    spring_of,
)
from mechlib.linkage._records import DraftRecord, checked_band
from mechlib.linkage._response import BandResponse, Response, StrutStroke

_MAX_STEPS = 20_000_000
_STEPS_A_CYCLE = 60
_BLOCK = 8192


class _Linear(NamedTuple):
    """The equation of motion for small swings about one travel."""

    mass: float  # along q
    stiffness: float  # the spring's, and what the load's changing levers add
    rates: Array  # of the path


@hide_private_fields
@dataclass(frozen=True, eq=False)
class Suspension(DerivesDefaults):
    """A hitch with its spring-damper and implement, working at a mean draft.

    `dataclasses.replace` derives a default `weight` or `preload` afresh, and keeps a given one.
    To try another draft on the same spring, pass it `preload=ride.preload`.

    Parameters
    ----------
    hitch : Hitch
        It must have a spring.
    mass : float
        The implement's, in kg.
    inertia : float
        The implement's about its centre of mass, in kg m².
    stiffness : float
        The spring's, in N/m.
    damping : float
        The damper's rate, in N s/m.
    draft : float
        The mean draft, rearward, in N.
    weight : float, optional
        The net downward load, in N; by default the mass's own.
    preload : float, optional
        The spring's push at its drawn length, in N; by default just what holds the drawn pose at
        this draft.

    Examples
    --------
    >>> from mechlib.files import locate, read_hitch
    >>> hitch = read_hitch(locate("data/hitch_damped_plough.toml"))
    >>> ride = Suspension(hitch, mass=800, inertia=300, stiffness=2e5, damping=1.2e4, draft=12e3)
    >>> print(f"{ride.natural_frequency:.1f} Hz, {1e3 * ride.unloaded_travel:.0f} mm with no draft")
    2.1 Hz, 51 mm with no draft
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
        require_like("hitch", self.hitch, Hitch)
        spring = spring_of(self.hitch)
        check_fields(self, partial(one, positive), "mass", "stiffness")
        check_fields(self, partial(one, non_negative), "inertia", "damping")
        check_fields(self, partial(one, finite), "draft")
        self._default("weight", self.mass * GRAVITY)
        forces = self.hitch.linkage.forces(self.hitch.loads(self.draft, self._weight))
        self._default("preload", -float(forces.rod(*spring)))

    @property
    def _weight(self) -> float:
        """`weight`, typed as the number that it is once the instance is built."""
        return self.weight or 0.0

    @property
    def precompression(self) -> float:
        """How far the preload takes the spring from its free length, in m."""
        return abs(self.preload or 0) / self.stiffness

    @property
    def _path(self) -> Path:
        return path_of(self.hitch)

    def _push(self, q: Numbers, rates: Array, draft: float) -> Numbers:
        """The static force along q."""
        load = draft * rates[..., DRAFT] - self._weight * rates[..., CENTRE_Y]
        return load + (self.preload or 0.0) - self.stiffness * q

    def _settle(self, draft: float, path: Path | None = None, snagged: bool = False) -> float:
        """The first equilibrium that the spring meets as it leaves its drawn length."""
        from scipy.optimize import brentq

        path = path or self._path

        def push(q: Numbers) -> Numbers:
            rates = path.spline(q, 1)
            if not snagged:
                return self._push(q, rates, draft)
            per_unit = [np.interp(q, path.grid, tension) for tension in path.cylinder]
            tension = draft * per_unit[DRAFT] - self._weight * per_unit[CENTRE_Y]
            snag = self.hitch._snag(tension, -per_unit[DRAFT_Y])
            return self._push(q, rates, draft) - snag * rates[..., DRAFT_Y]

        way = np.linspace(0, path.high if push(0.0) > 0 else path.low, 400)
        (turned,) = np.nonzero(np.sign(push(way[1:])) != np.sign(way[-1]))
        if turned.size:
            q = brentq(push, way[turned[0]], way[turned[0] + 1], xtol=1e-14)
            if self._linear(q, draft, path).stiffness > 0:
                return q
        load = f"a draft of {draft:g} N" if draft or path is self._path else "the lifted implement"
        raise NoSolutionError(
            f"a spring of {self.stiffness:g} N/m cannot hold {load}: the hitch "
            "runs to the end of its reach. Use more stiffness or another preload"
        )

    def equilibrium(self, draft: ArrayLike | None = None) -> Linkage:
        """The pose in which the hitch settles from the drawn one.

        Parameters
        ----------
        draft : array_like, optional
            Steady drafts, in N; by default the mean.

        Returns
        -------
        Linkage
            A pose for each draft.
        """
        draft = finite("draft", self.draft if draft is None else draft)
        travel = np.vectorize(self._settle, otypes=[float])(draft)
        spring = spring_of(self.hitch)
        return self.hitch.linkage.move({spring: self.hitch.linkage.length(*spring) + travel})

    @property
    def unloaded_travel(self) -> float:
        """The spring's extension at rest with no draft, in m, with the cylinder as drawn."""
        return self._settle(0.0)

    def lift_range(
        self,
        draft: ArrayLike | None = None,
        lengths: ArrayLike | None = None,
        *,
        snagged: bool = False,
    ) -> LiftRange:
        """The poses and forces as the cylinder lifts, with the spring where it settles in each.

        Parameters
        ----------
        draft : array_like, optional
            In N; by default the mean. It broadcasts with `lengths`.
        lengths : array_like, optional
            The cylinder's, in m; by default 11 over its stroke.
        snagged : bool
            Add a downward force at the draft point, as of a root, just large enough in each pose
            to open the relief valve.

        Returns
        -------
        LiftRange

        Raises
        ------
        NoSolutionError
            If the spring cannot hold one of the poses.

        Warns
        -----
        MechlibWarning
            If the cylinder is pulled anywhere.
        """
        hitch = self.hitch
        snagged = flag("snagged", snagged)
        if lengths is None:
            lengths = np.linspace(*hitch.stroke, 11)
        drafts, lengths = hitch._lift_cases(self.draft if draft is None else draft, lengths)
        travel = [
            self._settle(steady, path_at(hitch, length), snagged)
            for steady, length in zip(drafts.flat, lengths.flat, strict=True)
        ]
        spring = spring_of(hitch)
        settled = hitch.linkage.length(*spring) + np.reshape(travel, np.shape(lengths))
        poses = hitch.linkage.move({hitch.cylinder: lengths}).move({spring: settled})
        return hitch._at_rest(poses, drafts, self._weight, snagged)

    def strut_stroke(
        self, overload: float = 2.0, travels: Mapping[str, ArrayLike] | None = None
    ) -> StrutStroke:
        """The stroke that the spring's strut needs, from no draft and lifted to overload.

        Each of those duties is at rest. "lifted" has no draft, and covers eight equal steps of
        the cylinder from its drawn length to the top of the lift.

        Parameters
        ----------
        overload : float
            The greatest steady draft, over the mean.
        travels : mapping of str to array_like, optional
            Further duties by name, each as the spring's extensions in m, such as a
            `Response.travel`.

        Returns
        -------
        StrutStroke

        Raises
        ------
        NoSolutionError
            If the spring cannot hold one of the duties.
        """
        overload = one(positive, "overload", overload)
        duties = {
            "mean draft": self._settle(self.draft),
            "no draft": self.unloaded_travel,
            "lifted": [self._settle(0.0, path) for path in lifted_paths(self.hitch)],
            "overload": self._settle(overload * self.draft),
        }
        if travels is not None:
            travels = as_dict("travels", travels)
            for name, travel in travels.items():
                if name in duties or not np.size(finite(f"travels[{name!r}]", travel)):
                    raise InputError(f"travels[{name!r}] needs a name of its own, and a value")
            duties |= travels
        return StrutStroke(
            {name: (float(np.min(q)), float(np.max(q))) for name, q in duties.items()}  # type: ignore[call-overload]
        )

    def _linear(self, q: float, draft: float, path: Path | None = None) -> _Linear:
        spline = (path or self._path).spline
        rates, bends = spline(q, 1), spline(q, 2)
        mass = rates[IMPLEMENT] ** 2 @ (self.mass, self.mass, self.inertia)
        stiffness = self.stiffness - draft * bends[DRAFT] + self._weight * bends[CENTRE_Y]
        return _Linear(mass, stiffness, rates)

    @cached_property
    def _working(self) -> _Linear:
        return self._linear(self._settle(self.draft), self.draft)

    @property
    def natural_frequency(self) -> float:
        """Undamped, in Hz, about the equilibrium. The load's own stiffening is included."""
        return math.sqrt(self._working.stiffness / self._working.mass) / (2 * math.pi)

    @property
    def damping_ratio(self) -> float:
        """The damping over that at which a disturbance just fails to overshoot."""
        return self.damping / (2 * math.sqrt(self._working.mass * self._working.stiffness))

    @cached_property
    def _cylinder_rates(self) -> tuple[float, float, float]:
        """How the cylinder's tension grows with draft, q and q'' about the equilibrium."""
        path = self._path
        tensions, slopes = Table(path.low, path.high, path.cylinder)(
            np.array([self._settle(self.draft)])
        )
        by_travel = self.draft * slopes[DRAFT, 0] - self._weight * slopes[CENTRE_Y, 0]
        momenta = self._working.rates[IMPLEMENT] * (self.mass, self.mass, self.inertia)
        return tensions[DRAFT, 0], by_travel, float(-tensions[IMPLEMENT, 0] @ momenta)

    def _ripple(self, frequency: ArrayLike) -> Array:
        """The amplitudes of pull, vertical force, travel and cylinder force, along a first axis,
        under a ripple of 1 N."""
        mass, stiffness, rates = self._working
        by_draft, by_travel, by_acceleration = self._cylinder_rates
        omega = 2 * np.pi * np.asarray(frequency)
        # The ripple that gives this travel, and the forces that go with both.
        travel = np.full(omega.shape, rates[DRAFT])
        draft = stiffness - mass * omega**2 + 1j * self.damping * omega
        acceleration = -(omega**2) * travel
        pull = draft - self.mass * rates[CENTRE_X] * acceleration
        vertical = self.hitch._soil_force.imag * draft - self.mass * rates[CENTRE_Y] * acceleration
        cylinder = by_draft * draft + by_travel * travel + by_acceleration * acceleration
        with np.errstate(divide="ignore"):  # an undamped resonance is infinite
            return np.abs([pull, vertical, travel, cylinder]) / np.abs(draft)

    def transmissibility(self, frequency: ArrayLike) -> Numbers:
        """The pull on the tractor over the draft, for a small ripple. A rigid hitch has 1.

        Parameters
        ----------
        frequency : array_like
            Of the ripple, in Hz.

        Returns
        -------
        float or ndarray
            The ratio of the amplitudes. It leaves out the vertical force, and so flatters the
            spring: see `vector_transmissibility`.
        """
        pull, *_ = self._ripple(non_negative("frequency", frequency))
        return pull

    def vector_transmissibility(self, frequency: ArrayLike) -> Numbers:
        """The RMS of the force vector on the tractor over a rigid hitch's, for a small ripple.

        Parameters
        ----------
        frequency : array_like
            Of the ripple, in Hz.

        Returns
        -------
        float or ndarray
            Below 1 where the spring helps.
        """
        pull, vertical, *_ = self._ripple(non_negative("frequency", frequency))
        return np.hypot(pull, vertical) / abs(self.hitch._soil_force)

    @property
    def helpful_band(self) -> tuple[float, float] | None:
        """The (lowest, highest) Hz at which `vector_transmissibility` is below 1; None if never.

        The highest is usually infinite. Damping changes the gain, but not these limits.
        """
        mass, stiffness, rates = self._working
        inertia = self.mass * rates[DRAFT] * complex(rates[CENTRE_X], rates[CENTRE_Y])
        along = (inertia * self.hitch._soil_force.conjugate()).real
        # The squared transmissibility, less 1, has the sign of slow + quick * omega².
        slow = 2 * along * stiffness
        quick = abs(inertia) ** 2 - 2 * along * mass
        if slow >= 0 and quick >= 0:
            return None
        crossover = math.sqrt(-slow / quick) / (2 * math.pi)
        return (crossover, math.inf) if quick < 0 else (0.0, crossover)

    def _mean_over(self, band: tuple[float, float], square: Callable[[float], Array]) -> Numbers:
        """The mean of a squared response over a band; infinite at an undamped resonance."""
        from scipy.integrate import quad_vec

        low, high = checked_band(band)
        resonance = self.natural_frequency
        if self.damping == 0 and low <= resonance <= high:
            return math.inf
        points = [(resonance - low) / (high - low)] if low < resonance < high else None
        return quad_vec(lambda share: square(low + share * (high - low)), 0, 1, points=points)[0]

    def band_response(self, band: tuple[float, float]) -> BandResponse:
        """The RMS response to a small random draft that is spread evenly over a band.

        It is the integral over the spectrum, so it needs no sample and no seed.

        Parameters
        ----------
        band : (float, float)
            The lowest and highest frequency, in Hz.

        Returns
        -------
        BandResponse
            For 1 N RMS of the soil's force; infinite if the band holds an undamped resonance.
        """
        # Times the stiffness, the travel is of the forces' size, and one tolerance serves all.
        scale = np.array([1, 1, self._working.stiffness, 1])
        mean_squares = self._mean_over(band, lambda hertz: (scale * self._ripple(hertz)) ** 2)
        per_newton = np.sqrt(mean_squares) / scale / abs(self.hitch._soil_force)
        pull, vertical, travel, cylinder = per_newton.tolist()
        depth = float(abs(self._working.rates[DRAFT_Y])) * travel
        return BandResponse(pull, vertical, travel, depth, cylinder)

    def band_extremes(self, band: tuple[float, float], swing: float) -> LiftRange:
        """The extreme poses and forces under a small random draft that is spread over a band.

        Travel, draft and acceleration do not peak together. These states lie all round the
        ellipsoid of their covariance, so that each force in the linkage has its extremes among
        them. It needs no sample and no seed.

        Parameters
        ----------
        band : (float, float)
            The lowest and highest frequency, in Hz.
        swing : float
            How far the draft goes either side of its mean, in N, such as three times its RMS.
            Every other quantity then goes as many times its own RMS.

        Returns
        -------
        LiftRange
            With the cylinder as drawn, and the implement's inertia as a load.

        Raises
        ------
        NoSolutionError
            If the swing takes the spring out of reach.
        """
        mass, stiffness, rates = self._working

        def products(hertz: float) -> Array:
            omega = 2 * math.pi * hertz
            travel = rates[DRAFT] / (stiffness - mass * omega**2 + 1j * self.damping * omega)
            as_forces = np.array([stiffness * travel, 1, -mass * omega**2 * travel])
            return np.outer(as_forces, as_forces.conj()).real

        covariance = self._mean_over(band, products)
        if np.isinf(covariance).any():
            raise NoSolutionError("with no damping, the band's resonance has no bound")
        # A band of one frequency makes the ellipsoid flat, which the factoring cannot take.
        axes = np.linalg.cholesky(covariance + 1e-9 * np.eye(3))
        elastic, ripple, inertial = one(non_negative, "swing", swing) * axes @ _sphere()
        travel = self._settle(self.draft) + elastic / stiffness
        spring = spring_of(self.hitch)
        if not self._path.low < travel.min() <= travel.max() < self._path.high:
            raise NoSolutionError("the swing takes the spring to the end of its reach")
        poses = self.hitch.linkage.move({spring: self.hitch.linkage.length(*spring) + travel})
        momenta = rates[IMPLEMENT] * (self.mass, self.mass, self.inertia)
        x, y, couple = np.outer(-momenta, inertial / mass)
        soil = (self.draft + ripple) * self.hitch._soil_force
        forces = self.hitch._forces(poses, x + 1j * (y - self._weight), soil, couple)
        return LiftRange(self.hitch, poses, forces)

    def respond(self, record: DraftRecord) -> Response:
        """Integrate the full, nonlinear motion, with no end stops.

        Parameters
        ----------
        record : DraftRecord
            The draft. The hitch starts at rest, in equilibrium with its first value.

        Returns
        -------
        Response

        Warns
        -----
        MechlibWarning
            If the cylinder is ever pulled.
        """
        response = self._respond(as_kind("record", record, DraftRecord))
        caution_if_pulled(response.cylinder_force, "as the implement swings")
        return response

    def _respond(self, record: DraftRecord) -> Response:
        from mechlib.linkage._stepping import acceleration, integrate

        path = self._path
        masses = np.array([[self.mass], [self.mass], [self.inertia]])
        # The implement's inertial load is -(momenta q'' + turning q'^2): along x, y and about z.
        momenta = masses * path.rates[IMPLEMENT]
        turning = masses * path.bends[IMPLEMENT]
        mass = (momenta * path.rates[IMPLEMENT]).sum(axis=0)
        half_mass_rate = (momenta * path.bends[IMPLEMENT]).sum(axis=0)
        push = self._push(path.grid, path.rates.T, 0.0)
        damping = np.full(len(push), self.damping)
        terms = np.array([push, path.rates[DRAFT], damping, half_mass_rate]) / mass

        time = _sample_times(record, self.natural_frequency * max(1, self.damping_ratio / 2))
        draft = record.force if time is record.time else np.interp(time, record.time, record.force)
        start = self._settle(record.force[0])
        with np.errstate(all="ignore"):  # a window that diverges is split
            q, speed = integrate(Table(path.low, path.high, terms), path, time, draft, start)

        columns = np.vstack([terms, momenta, turning, path.cylinder[:DRAFT_Y], path.sunk])
        table = Table(path.low, path.high, columns)
        pull, vertical, couple, cylinder, sunk = np.empty((5, len(time)))
        for first in range(0, len(time), _BLOCK):
            at = slice(first, first + _BLOCK)
            values, _ = table(q[at])
            terms, momenta, turning, tensions, depth = np.split(values, [4, 7, 10, 14])
            accelerated = acceleration(terms, speed[at], draft[at])
            x, y, couple[at] = -momenta * accelerated - turning * speed[at] ** 2
            pull[at] = draft[at] + x
            vertical[at] = y - self._weight + draft[at] * self.hitch._soil_force.imag
            cylinder[at] = (tensions * [x, y - self._weight, couple[at], draft[at]]).sum(axis=0)
            sunk[at] = depth[0]
        return Response(
            time, draft, pull, vertical, q, speed, sunk, cylinder, self._weight, self.hitch, couple
        )


def _sphere() -> Array:
    """(3, n) unit vectors, 10° apart, with the poles on the first axis."""
    down, around = np.radians(np.mgrid[0:181:10, 0:360:10]).reshape(2, -1)
    return np.array([np.cos(down), np.sin(down) * np.cos(around), np.sin(down) * np.sin(around)])


def _sample_times(record: DraftRecord, frequency: float) -> Array:
    """The record's own times, and enough between them to catch the peaks of the free motion."""
    parts = np.ceil(np.diff(record.time) * frequency * _STEPS_A_CYCLE)
    if parts.sum() > _MAX_STEPS:
        raise InputError(
            f"a record of {np.ptp(record.time):g} s at a natural frequency of {frequency:.3g} Hz "
            f"needs over {_MAX_STEPS:,} steps; check the time's unit, or shorten the record"
        )
    if parts.max() == 1:
        return record.time
    edges = np.r_[0, parts.cumsum()]
    return np.interp(np.arange(edges[-1] + 1), edges, record.time)
