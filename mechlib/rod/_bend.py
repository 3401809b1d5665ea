"""Load a rod, and read the results."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mechlib._checks import (
    Array,
    Flags,
    Numbers,
    as_floats,
    common_shape,
    every,
    finite,
    finite_vectors,
    first_case,
    flag,
    marks_errors,
    positive,
    require_like,
    vectors,
)
from mechlib._help import hide_private_fields
from mechlib._plane import to_complex, to_xy
from mechlib._rounding import at_most
from mechlib.errors import BucklingError, InputError, NoSolutionError
from mechlib.rod import _equilibrium as equilibrium
from mechlib.rod import _fields as fields
from mechlib.rod import _gauss as gauss
from mechlib.rod import _mesh as meshing
from mechlib.rod._rod import Rod

MAX_LOAD_NUMBER = 10_000


class _Loads(NamedTuple):
    """A batch laid flat."""

    pieces: Array
    rod_of_case: Array
    force: Array  # complex
    moment: Array
    unit_weight: Array | None  # complex: density times gravity

    def weight_of(self, cases: Array) -> Array | None:
        return None if self.unit_weight is None else self.unit_weight[cases]

    def pieces_of(self, cases: Array) -> Array:
        return self.pieces if len(self.pieces) == 1 else self.pieces[self.rod_of_case[cases]]


@dataclass(frozen=True, eq=False)
class Along:
    """Results at equal steps from clamp to tip, from `Bent.along`.

    Attributes
    ----------
    arc_length : ndarray, shape (..., points)
        The distance from the clamp along the rod, in m.
    axis : ndarray, shape (..., points, 2)
        The loaded axis, in m.
    moment : ndarray, shape (..., points)
        In N m, positive where the load bends the rod counter-clockwise.
    stress : ndarray, shape (..., points)
        The nominal M / W, in Pa.
    """

    arc_length: Array
    axis: Array
    moment: Array
    stress: Array


@hide_private_fields
@dataclass(frozen=True, eq=False)
class Bent:
    """A rod in equilibrium. "Stress" is the nominal M / W; "fibre stress" is the true one.

    Attributes
    ----------
    rod : Rod
        The unloaded rod.
    follower : bool
        Whether the force turned with the tip.
    tip_displacement : ndarray, shape (..., 2)
        From the unloaded, weightless shape, in m.
    tip_rotation : float or ndarray
        In rad, counter-clockwise.
    ok : bool or ndarray
        False where errors="mark" met a case with no answer. Its results are NaN.
    load_factor : float or ndarray
        The share of its load that the rod carried before it lost stability; 1 where it is `ok`.
    """

    rod: Rod
    follower: bool
    tip_displacement: Array
    tip_rotation: Numbers
    ok: Flags
    load_factor: Numbers
    _loads: _Loads = field(repr=False)
    _solved: list[tuple[Array, tuple[int, ...], Array]] = field(repr=False)
    _density: Numbers = field(default=7850.0, repr=False)
    _marks: bool = field(default=False, repr=False)

    def _state(self, cases: Array, counts: tuple[int, ...], turn: Array) -> fields.State:
        loads = self._loads
        mesh = meshing.build(loads.pieces_of(cases), counts)
        return fields.State(
            mesh, turn, self._force[cases], loads.moment[cases], loads.weight_of(cases)
        )

    def _state_of(self, index: int) -> tuple[fields.State, tuple[int, ...]]:
        cases, counts, turn = next(group for group in self._solved if index in group[0])
        return self._state(cases[cases == index], counts, turn[cases == index]), counts

    def _with_share(self, index: int, share: Numbers) -> Bent:
        """One case again, under a share of its tip load and all of its weight."""
        shape = np.shape(self.ok)
        loads = self._loads
        weight = 0j if loads.unit_weight is None else loads.unit_weight[index]
        return bend(
            self.rod._case(shape, tuple(map(int, np.unravel_index(index, shape)))),
            to_xy(share * loads.force[index]),
            share * loads.moment[index],
            follower=self.follower,
            gravity=to_xy(weight),
            density=1,
            errors="mark",
        )

    def _collect(self, measure: Callable[[fields.State], Array], *trailing: int) -> Array:
        out = np.full((np.size(self.ok), *trailing), np.nan)
        for group in self._solved:
            out[group[0]] = measure(self._state(*group))
        out[~np.ravel(self.ok)] = np.nan
        return out.reshape((*np.shape(self.ok), *trailing))

    @cached_property
    def _force(self) -> Array:
        if not self.follower:
            return self._loads.force
        return self._loads.force * np.exp(1j * np.nan_to_num(np.ravel(self.tip_rotation)))

    @property
    def force(self) -> Array:
        """The tip force as it acts on the bent rod, in N, with shape (..., 2)."""
        force = to_xy(self._force.reshape(np.shape(self.ok)))
        return np.where(np.asarray(self.ok)[..., None], force, np.nan)

    @cached_property
    def _peak(self) -> Array:
        return self._collect(fields.peak_stress, 2)

    @property
    def peak_stress(self) -> Numbers:
        """The largest size of the nominal M / W, in Pa."""
        return self._peak[..., 0][()]

    @property
    def peak_location(self) -> Numbers:
        """The peak stress's distance from the clamp along the rod, in m."""
        return self._peak[..., 1][()]

    def _fibres(self, measure: Callable[[fields.State], Array], *trailing: int) -> Array:
        values = self._collect(measure, *trailing)
        impossible = np.isnan(values).any(axis=tuple(range(np.ndim(self.ok), values.ndim)))
        if not self._marks and impossible.any():
            raise InputError(
                f"a bend is too tight to make{first_case(impossible)[1]}: its radius is no more "
                "than half the bar's thickness, which leaves no inner face"
            )
        return values

    @cached_property
    def _fibre_peak(self) -> Array:
        return self._fibres(fields.peak_fibre_stress, 2)

    @property
    def peak_fibre_stress(self) -> Numbers:
        """The largest size on either face, with the curved-bar and the axial part, in Pa."""
        return self._fibre_peak[..., 0][()]

    @property
    def peak_fibre_location(self) -> Numbers:
        """The peak fibre stress's distance from the clamp along the rod, in m."""
        return self._fibre_peak[..., 1][()]

    def fibre_stress(self, points: int = 201) -> Array:
        """The stress on both faces, by Winkler's theory of curved bars, with the axial part.

        Parameters
        ----------
        points : int
            How many, at equal steps from clamp to tip.

        Returns
        -------
        ndarray, shape (..., points, 2)
            In Pa, on the inner and the outer face of each bend. Tension is positive. On a
            straight the inner face is the left one.
        """
        points = fields.sample_count(points)
        return self._fibres(lambda state: fields.fibre_stress(state, points), points, 2)

    def safety_factor(self, yield_strength: ArrayLike) -> Numbers:
        """The safety factor against yield.

        Parameters
        ----------
        yield_strength : array_like
            In Pa.

        Returns
        -------
        float or ndarray
            Yield strength over peak fibre stress. Below 1 the rod takes a permanent set.
        """
        strength = positive("yield_strength", yield_strength)
        common_shape(bent=np.shape(self.ok), yield_strength=np.shape(strength))
        with np.errstate(divide="ignore"):
            return np.divide(strength, self.peak_fibre_stress)

    @cached_property
    def tip_compliance(self) -> Array:
        """The derivative of `tip_displacement` by bend's `force`, in m/N: (..., 2, 2)."""
        return self._collect(lambda state: fields.compliance(state, self.follower), 2, 2)

    @property
    def tip_stiffness(self) -> Numbers:
        """Added force per added tip travel along the force, in N/m; along x if there is none."""
        # Adding 0.0 clears the sign of a negative zero, which would turn the direction round.
        given, acting = (
            to_xy(np.exp(1j * np.angle(force + 0.0))).reshape(self.tip_displacement.shape)
            for force in (self._loads.force, self._force)
        )
        with np.errstate(divide="ignore"):
            return 1 / np.einsum("...i,...ij,...j->...", acting, self.tip_compliance, given)

    def along(self, points: int = 201) -> Along:
        """The loaded shape, and the moment and nominal stress along it.

        Parameters
        ----------
        points : int
            How many, at equal steps from clamp to tip.

        Returns
        -------
        Along
            `arc_length` and `axis` in m, `moment` in N m and `stress` in Pa.
        """
        points = fields.sample_count(points)
        table = self._collect(lambda state: fields.sample(state, points), points, 5)
        return Along(table[..., 0], table[..., 1:3] + self.rod.origin, table[..., 3], table[..., 4])


def bend(
    rod: Rod,
    force: ArrayLike = (0.0, 0.0),
    moment: ArrayLike = 0.0,
    *,
    follower: bool = False,
    gravity: ArrayLike | None = None,
    density: ArrayLike = 7850.0,
    errors: Literal["raise", "mark"] = "raise",
) -> Bent:
    """The state that a rod reaches as the loads on its tip grow together from zero.

    Parameters
    ----------
    rod : Rod
        One rod or a batch. It broadcasts with the loads.
    force : array_like, shape (..., 2)
        At the tip, in N.
    moment : array_like
        At the tip, in N m, counter-clockwise.
    follower : bool
        Whether the force turns with the tip. It is given as it acts on the unloaded rod.
    gravity : array_like, shape (..., 2), optional
        In m/s², such as (0, -9.81); without it the bar has no weight. The weight grows with the
        load, or after it under a follower force.
    density : array_like
        In kg/m³, for the weight and for `modes`.
    errors : {"raise", "mark"}
        "mark" gives NaN and a false `ok` for a case with no answer.

    Returns
    -------
    Bent
        The `tip_displacement` (m) and `tip_rotation` (rad) from the weightless shape. On request
        it gives the stresses (Pa), the `tip_stiffness` (N/m) and the shape `along` the rod.

    Raises
    ------
    BucklingError
        If the rod buckles or snaps through on the way. It gives the force at which that happens.

    Examples
    --------
    >>> from mechlib.rod import Rectangle
    >>> bar = Rectangle(0.010, 0.032)
    >>> tine = Rod.from_arcs([0.471, 0.415], [-10, 1 / 0.18], bar, 2.2e11, np.pi / 2)
    >>> bent = bend(tine, force=(-500, 0))
    >>> print((1e3 * bent.tip_displacement).round(1), f"{bent.peak_fibre_stress / 1e6:.0f} MPa")
    [-78.5  31.7] 453 MPa
    """
    require_like("rod", rod, Rod)
    follower = flag("follower", follower)
    mark = marks_errors(errors)
    force = vectors("force", force) if mark else finite_vectors("force", force)
    moment = np.asarray(as_floats("moment", moment) if mark else finite("moment", moment))
    density = positive("density", density)
    shapes = {"rod": rod.shape, "force": force.shape[:-1], "moment": moment.shape}
    if gravity is None:
        shape = common_shape(**shapes)
        weight = None
    else:
        gravity = finite_vectors("gravity", gravity)
        shape = common_shape(**shapes, gravity=gravity.shape[:-1], density=np.shape(density))
        weight = np.multiply(density, to_complex(gravity))
    loads, valid = _flatten(rod, force, moment, weight, shape)
    count = len(valid)
    pieces = loads.pieces if len(loads.pieces) == count else loads.pieces_of(np.arange(count))
    largest = np.abs(loads.force)
    if loads.unit_weight is not None:
        largest += np.abs(loads.unit_weight) * np.ravel(rod.volume)[loads.rod_of_case]
    need = meshing.demand(pieces, largest, np.abs(loads.moment))
    valid &= (need.load_number <= MAX_LOAD_NUMBER) & (need.panels.sum(axis=1) <= meshing.MAX_PANELS)

    reached = np.zeros(count)
    rotation = np.zeros(count)
    shift = np.zeros((count, 2))
    solved = []
    for cases, counts in meshing.chunks(need, valid.nonzero()[0]):
        mesh = meshing.build(loads.pieces_of(cases), counts)
        turn, rotation[cases], reached[cases] = _solve(mesh, loads, cases, follower, need)
        shift[cases, 0], shift[cases, 1] = fields.tip_shift(mesh, turn)
        solved.append((cases, counts, turn))

    ok = reached == 1
    if not every(ok):
        if not mark:
            raise _failure(ok.reshape(shape), valid, reached, loads, need, follower)
        shift[~ok] = rotation[~ok] = np.nan
    rotation, ok, reached = (array.reshape(shape)[()] for array in (rotation, ok, reached))
    return Bent(
        rod,
        follower,
        shift.reshape((*shape, 2)),
        rotation,
        ok,
        reached,
        loads,
        solved,
        density,
        mark,
    )


def _flatten(
    rod: Rod, force: Array, moment: Array, weight: Array | None, shape: tuple[int, ...]
) -> tuple[_Loads, Array]:
    pieces = rod._pieces.reshape(-1, *rod._pieces.shape[-2:])
    rod_of_case = np.empty(shape, int)
    rod_of_case[...] = np.arange(len(pieces)).reshape(rod.shape)
    forces = np.empty(shape, complex)
    forces.real, forces.imag = force[..., 0], force[..., 1]
    forces = forces.ravel()
    moments = np.empty(shape)
    moments[...] = moment
    moments = moments.ravel()
    valid = np.isfinite(forces) & np.isfinite(moments)
    if not every(valid):
        forces[~valid] = moments[~valid] = 0
    weights = None if weight is None else np.full(shape, weight).ravel()
    return _Loads(pieces, rod_of_case.ravel(), forces, moments, weights), valid


def _solve(
    mesh: meshing.Mesh, loads: _Loads, cases: Array, follower: bool, need: meshing.Demand
) -> tuple[Array, Array, Array]:
    """The turn, the tip's rotation and the share of the load reached."""
    force = loads.force[cases]
    moment = loads.moment[cases]
    weight = loads.weight_of(cases)
    if follower and weight is not None:
        own = np.abs(weight) * gauss.total(mesh.area * mesh.step * np.ones(gauss.ORDER))
        heaviness = need.euler_ratio[cases] * own / (own + np.abs(force) + 1e-300)
        return equilibrium.weigh_down(
            lambda factor: equilibrium.Problem.on(mesh, force, moment, factor * weight), heaviness
        )
    problem = equilibrium.Problem.on(mesh, force, moment, weight)
    unique = follower | (need.euler_ratio[cases] < 1)
    if every(unique):
        turn, done = equilibrium.iterate(problem, follower)
    else:
        turn = np.zeros(problem.offset.shape)
        done = np.zeros(len(unique), bool)
        if unique.any():
            turn[unique], done[unique] = equilibrium.iterate(problem.take(unique), follower)
    reached = done.astype(float)
    if not follower and not every(done):
        turn[~done], reached[~done] = equilibrium.load_up(problem.take(~done))
    rotation = gauss.total(problem.curvature(turn))
    if follower:  # its turn was counted from the tip
        turn = turn + rotation[:, None, None]
    return turn, rotation, reached


def _failure(
    ok: Array, valid: Array, reached: Array, loads: _Loads, need: meshing.Demand, follower: bool
) -> ValueError:
    _, case = first_case(~ok)
    first = int(np.argmin(ok))
    force = abs(loads.force[first])
    share = float(reached[first])
    heavy = loads.unit_weight is not None and loads.unit_weight[first] != 0
    load = f"a force of {force:.6g} N"
    if moment := loads.moment[first]:
        load += f" with a moment of {moment:.6g} N m"
    if heavy:
        load += " and its own weight"
    if not need.load_number[first] <= MAX_LOAD_NUMBER:
        return InputError(
            f"{load}{case} is too large for this rod: P L^2 / EI is {need.load_number[first]:.3g}, "
            f"and up to {MAX_LOAD_NUMBER:,} is accepted. Check the units"
        )
    if not valid[first]:
        return InputError(
            f"under {load}{case} the rod winds through too many turns to solve. Check the units "
            "of its curvatures and of the moment"
        )
    if follower and not (heavy and share):
        return NoSolutionError(f"the shape under {load}{case} is too sensitive to be computed")
    carried = force if follower else share * force
    return BucklingError(
        f"the rod buckles or snaps through at {at_most(carried):.6g} N{case}, {share:.1%} of "
        f"the way to {load}; a smaller load has a stable state",
        share,
        carried,
    )
