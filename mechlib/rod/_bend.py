"""Load a rod, and read the results."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from mechlib._checks import (
    Array,
    Numbers,
    as_floats,
    common_shape,
    every,
    finite,
    finite_vectors,
    first_case,
    marks_errors,
    positive,
    vectors,
)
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
    """Results at equal steps from clamp to tip. Moment and stress are positive where the load
    bends the rod counter-clockwise."""

    arc_length: Array
    axis: Array
    moment: Array
    stress: Array


@dataclass(frozen=True, eq=False)
class Bent:
    """A rod in equilibrium. "Stress" is the nominal M / W; "fibre stress" is the true one.

    With errors="mark", `ok` is false and the results are NaN for a case with no answer;
    `load_factor` is then the share of its load that the rod carried before it lost stability.
    """

    rod: Rod
    follower: bool
    tip_displacement: Array
    tip_rotation: Numbers
    ok: Numbers
    load_factor: Numbers
    _loads: _Loads = field(repr=False)
    _solved: list[tuple[Array, tuple[int, ...], Array]] = field(repr=False)
    _density: Numbers = field(default=7850.0, repr=False)
    _marks: bool = field(default=False, repr=False)

    def _state(self, cases: Array, counts: tuple[int, ...], turn: Array) -> fields.State:
        loads, mesh = self._loads, meshing.build(self._loads.pieces_of(cases), counts)
        return fields.State(
            mesh, turn, self._force[cases], loads.moment[cases], loads.weight_of(cases)
        )

    def _state_of(self, index: int) -> tuple[fields.State, tuple[int, ...]]:
        cases, counts, turn = next(group for group in self._solved if index in group[0])
        return self._state(cases[cases == index], counts, turn[cases == index]), counts

    def _with_share(self, index: int, share: float) -> "Bent":
        """One case again, under a share of its tip load and all of its weight."""
        shape, loads = np.shape(self.ok), self._loads
        rod = self.rod._case(shape, tuple(map(int, np.unravel_index(index, shape))))
        force, weight = (
            share * loads.force[index],
            0j if loads.unit_weight is None else loads.unit_weight[index],
        )
        options: Any = {"gravity": (weight.real, weight.imag), "density": 1, "errors": "mark"}
        return bend(
            rod,
            (force.real, force.imag),
            share * loads.moment[index],
            follower=self.follower,
            **options,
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
        """The force as it acts on the bent rod."""
        force = self._force.reshape(np.shape(self.ok))
        return np.where(
            np.asarray(self.ok)[..., None], np.stack([force.real, force.imag], -1), np.nan
        )

    @cached_property
    def _peak(self) -> Array:
        return self._collect(fields.peak_stress, 2)

    @property
    def peak_stress(self) -> Numbers:
        return self._peak[..., 0][()]

    @property
    def peak_location(self) -> Numbers:
        """The peak stress's distance from the clamp, along the rod."""
        return self._peak[..., 1][()]

    def _fibres(self, measure: Callable[[fields.State], Array], *trailing: int) -> Array:
        values = self._collect(measure, *trailing)
        impossible = np.isnan(values).reshape(*np.shape(self.ok), -1).any(axis=-1)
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
        """The largest magnitude on either face, with the curved-bar and the axial part."""
        return self._fibre_peak[..., 0][()]

    @property
    def peak_fibre_location(self) -> Numbers:
        return self._fibre_peak[..., 1][()]

    def fibre_stress(self, points: int = 201) -> Array:
        """(..., points, 2): on the inner and the outer face of each bend, at the steps of `along`.
        Tension is positive."""
        return self._fibres(
            lambda state: fields.fibre_stress(state, points), fields.sample_count(points), 2
        )

    def safety_factor(self, yield_strength: Any) -> Numbers:
        """Yield strength over peak fibre stress: below 1 the rod takes a permanent set."""
        with np.errstate(divide="ignore"):
            return np.divide(positive("yield_strength", yield_strength), self.peak_fibre_stress)

    @cached_property
    def tip_compliance(self) -> Array:
        """(..., 2, 2) in m/N: the derivative of `tip_displacement` by bend's `force`."""
        return self._collect(lambda state: fields.compliance(state, self.follower), 2, 2)

    @property
    def tip_stiffness(self) -> Numbers:
        """Added force per added tip travel along the force, in N/m; along x if there is none."""
        given, acting = (
            np.stack([np.cos(np.angle(f)), np.sin(np.angle(f))], -1).reshape(
                self.tip_displacement.shape
            )
            for f in (self._loads.force + 0.0, self._force + 0.0)
        )
        with np.errstate(divide="ignore"):
            return 1 / np.einsum("...i,...ij,...j->...", acting, self.tip_compliance, given)

    def along(self, points: int = 201) -> Along:
        table = self._collect(
            lambda state: fields.sample(state, points), fields.sample_count(points), 5
        )
        return Along(table[..., 0], table[..., 1:3] + self.rod.origin, table[..., 3], table[..., 4])


def bend(
    rod: Rod,
    force: Any = (0.0, 0.0),
    moment: Any = 0.0,
    *,
    follower: bool = False,
    gravity: Any = None,
    density: Any = 7850.0,
    errors: str = "raise",
) -> Bent:
    """The state that `rod` reaches as a tip force (N) and moment (N m) grow together from zero.

    A follower force is given as it acts on the unloaded rod, and turns with the tip. Buckling or
    snap-through on the way raises BucklingError; errors="mark" marks such cases instead.

    With `gravity`, such as (0, -9.81), the weight of a bar of this `density` grows with the load,
    or after it under a follower force. Movements are still those from the weightless shape.
    """
    if not isinstance(rod, Rod):
        raise InputError(f"rod must be a Rod, got {rod!r:.80}")
    mark = marks_errors(errors)
    force = vectors("force", force) if mark else finite_vectors("force", force)
    moment = np.asarray(as_floats("moment", moment) if mark else finite("moment", moment))
    density, weight = positive("density", density), None
    if gravity is not None:
        gravity = finite_vectors("gravity", gravity)
        common_shape(gravity=gravity.shape[:-1], density=np.shape(density))
        weight = density * (gravity[..., 0] + 1j * gravity[..., 1])
    shape = common_shape(
        rod=rod.shape,
        force=force.shape[:-1],
        moment=moment.shape,
        gravity=getattr(weight, "shape", ()),
    )
    loads, valid = _flatten(rod, force, moment, weight, shape)
    count = len(valid)
    pieces = loads.pieces if len(loads.pieces) == count else loads.pieces_of(np.arange(count))
    largest = np.abs(loads.force)
    if loads.unit_weight is not None:
        largest += np.abs(loads.unit_weight) * np.ravel(rod.volume)[loads.rod_of_case]
    need = meshing.demand(pieces, largest, np.abs(loads.moment))
    valid &= (need.load_number <= MAX_LOAD_NUMBER) & (need.panels.sum(axis=1) <= meshing.MAX_PANELS)

    reached, rotation = np.zeros(count), np.zeros(count)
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
        bool(follower),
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
    rod_of_case, forces, moments = np.empty(shape, int), np.empty(shape, complex), np.empty(shape)
    rod_of_case[...] = np.arange(len(pieces)).reshape(rod.shape)
    forces.real, forces.imag, moments[...] = force[..., 0], force[..., 1], moment
    forces, moments = forces.ravel(), moments.ravel()
    valid = np.isfinite(forces) & np.isfinite(moments)
    if not every(valid):
        forces[~valid] = moments[~valid] = 0
    weights = None if weight is None else np.full(shape, weight).ravel()
    return _Loads(pieces, rod_of_case.ravel(), forces, moments, weights), valid


def _solve(
    mesh: meshing.Mesh, loads: _Loads, cases: Array, follower: bool, need: meshing.Demand
) -> tuple[Array, Array, Array]:
    """The turn, the tip's rotation and the share of the load reached."""
    force, moment, weight = loads.force[cases], loads.moment[cases], loads.weight_of(cases)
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
        turn, done = np.zeros(problem.offset.shape), np.zeros(len(unique), bool)
        if unique.any():
            turn[unique], done[unique] = equilibrium.iterate(problem.take(unique), follower)
    reached = done.astype(float)
    if not follower and not every(done):
        turn[~done], reached[~done] = equilibrium.load_up(problem.take(~done))
    rotation = gauss.total(problem.curvature(turn))
    return turn + rotation[:, None, None] if follower else turn, rotation, reached


def _failure(
    ok: Array, valid: Array, reached: Array, loads: _Loads, need: meshing.Demand, follower: bool
) -> ValueError:
    _, case = first_case(~ok)
    first = int(np.argmin(ok))
    force, moment, share = abs(loads.force[first]), loads.moment[first], float(reached[first])
    load = f"a force of {force:.6g} N" + (f" with a moment of {moment:.6g} N m" if moment else "")
    heavy = loads.unit_weight is not None and loads.unit_weight[first] != 0
    load += " and its own weight" * bool(heavy)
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
        f"the rod buckles or snaps through at {carried:.6g} N{case}, {share:.1%} of the way "
        f"to {load}; a smaller load has a stable state",
        share,
        carried,
    )
