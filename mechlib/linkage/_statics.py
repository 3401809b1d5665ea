"""Forces in a statically determinate linkage.

Every point is a pin that pushes on each body that holds it. The force balances have constant
coefficients, so they are eliminated once per mechanism. What remains for each pose is one moment
equation a body, in the rod tensions and the forces that circulate in closed loops of pins.

Those are solved directly, so the forces are exact but for rounding, which grows near a toggle. A
pose counts as a toggle once a load of 1 would call for forces of about 1e7.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mechlib._checks import Array, Flags, Numbers, first_case, listed, require_known
from mechlib._help import hide_private_fields
from mechlib._plane import cross, to_xy
from mechlib.errors import InputError, MechanismError, NoSolutionError
from mechlib.linkage._structure import GROUND, Pair, Structure, label

# A pose counts as a toggle once a load of 1 would call for forces about this large.
_TOGGLE_GAIN = 1e7
_BLOCK = 8192


class _Reduced(NamedTuple):
    """Linear maps from *sources*: the rods' pulls, two for each loop, and a load on each pin."""

    joints: list[Pair]  # (point, body)
    unknowns: int
    joint_forces: Array  # (joint, source)
    arms: Array  # (body, source, point): the lever arm as a combination of positions
    balances: Array  # (group, source): for pins and bodies that reach the ground by rods alone


@lru_cache(maxsize=64)
def reduce(structure: Structure) -> _Reduced:
    pins = structure.free
    bodies = [body for body, _ in structure.moving]
    joints = [(point, body) for body, held in structure.moving for point in held]
    on_body = np.array([[body == name for _, body in joints] for name in bodies], float)
    on_pin = np.array([[point == name for point, _ in joints] for name in pins], float)
    at_point = np.array(
        [[point == name for name in structure.points] for point, _ in joints], float
    )
    # With no moving body these are empty, and must still have two axes.
    on_body = on_body.reshape(len(bodies), len(joints))
    on_pin = on_pin.reshape(len(pins), len(joints))
    at_point = at_point.reshape(len(joints), len(structure.points))
    incidence = np.vstack([on_body, -on_pin])
    pulls = np.zeros((len(incidence), len(structure.rods)))
    for column, (start, end) in enumerate(structure.rods):
        pulls[len(bodies) :, column] = [_sense(pin, start, end) for pin in pins]
    left, values, right = np.linalg.svd(incidence)
    rank = np.count_nonzero(values > 1e-9)
    loops = np.repeat(right[rank:].T, 2, axis=1)  # each carries an x and a y force
    spread = -np.linalg.pinv(incidence, 1e-9)
    loads = np.eye(len(incidence))[:, len(bodies) :]
    joint_forces = np.hstack([spread @ pulls, loops, spread @ loads])
    joint_forces[np.abs(joint_forces) < 1e-13] = 0
    balances = left[:, rank:].T @ np.hstack(
        [pulls, np.zeros((len(incidence), loops.shape[1])), loads]
    )
    arms = np.einsum("bj,js,jp->bsp", on_body, joint_forces, at_point)
    reduced = _Reduced(joints, len(structure.rods) + loops.shape[1], joint_forces, arms, balances)
    _require_determinate(structure, reduced)
    return reduced


def _equations(reduced: _Reduced, sources: list[int], vectors: Array, positions: Array) -> Array:
    """(equation, source, pose): each source's part in every remaining equation."""
    arms = reduced.arms[:, sources]
    levers = (arms.reshape(-1, len(positions)) @ positions.view(float)).view(complex)
    moments = cross(levers.reshape(*arms.shape[:2], positions.shape[1]), vectors)
    sums = reduced.balances[:, sources, None] * vectors
    return np.concatenate([moments, sums.real, sums.imag])


def _directions(structure: Structure, unknowns: int, positions: Array) -> Array:
    directions = np.empty((unknowns, positions.shape[1]), complex)
    for row, rod in enumerate(structure.rods):
        start, end = (positions[structure.points.index(name)] for name in rod)
        directions[row] = (end - start) / np.abs(end - start)
    loops = directions[len(structure.rods) :]
    loops[::2] = 1
    loops[1::2] = 1j
    return directions


def _sense(point: str, start: str, end: str) -> int:
    """A rod's tension pulls its start forward (1), its end back (-1), and no other point."""
    return {start: 1, end: -1}.get(point, 0)


def _require_determinate(structure: Structure, reduced: _Reduced) -> None:
    """Judge the structure at arbitrary positions, where no toggle can be."""
    positions = np.random.default_rng(0).normal(size=(len(structure.points), 2)).view(complex)
    directions = _directions(structure, reduced.unknowns, positions)
    matrix = _equations(reduced, list(range(reduced.unknowns)), directions, positions)[..., 0]
    left, values, right = np.linalg.svd(matrix)
    rank = np.count_nonzero(values > 1e-9)
    faults = []
    if rank < matrix.shape[0]:
        movable = listed(_movable(structure, reduced, left[:, rank:], positions))
        faults.append(
            f"loose, with {matrix.shape[0] - rank} degree(s) of freedom: nothing holds {movable}. "
            "Add a rod or a pin"
        )
    if rank < matrix.shape[1]:
        strain = right[rank:].T
        pushes = reduced.joint_forces[:, : reduced.unknowns] @ (directions * strain)
        rods = [
            f"rod {label(rod)}"
            for rod, row in zip(structure.rods, strain, strict=False)
            if abs(row).max() > 1e-9
        ]
        pins = [
            f"pin {point}"
            for (point, _), row in zip(reduced.joints, pushes, strict=True)
            if abs(row).max() > 1e-9
        ]
        faults.append(
            f"over-constrained, with {matrix.shape[1] - rank} constraint(s) too many among "
            f"{', '.join(dict.fromkeys(rods or pins))}. Statics cannot share the load between them"
        )
    if faults:
        raise MechanismError(f"the linkage is {'. It is also '.join(faults)}")


def _movable(
    structure: Structure, reduced: _Reduced, motions: Array, positions: Array
) -> list[str]:
    """The points at which a load would do work on one of these free motions."""
    sources = list(range(reduced.unknowns, reduced.joint_forces.shape[1]))
    work = (
        motions.T
        @ _equations(reduced, sources, np.full((len(sources), 1), 0.6 + 0.8j), positions)[..., 0]
    )
    return [
        pin for pin, column in zip(structure.free, work.T, strict=True) if abs(column).max() > 1e-9
    ]


@hide_private_fields
@dataclass(frozen=True, eq=False)
class Forces:
    """The forces in a linkage, in each of its poses.

    Attributes
    ----------
    ok : bool or ndarray
        False where `errors="mark"` met a toggle. The forces are NaN there.
    """

    ok: Flags
    _structure: Structure = field(repr=False)
    _tensions: Array = field(repr=False)
    _sources: list[int] = field(repr=False)
    _vectors: Array = field(repr=False)  # (source, *batch)
    _loads: Mapping[str, Array] = field(repr=False)

    def rod(self, start: str, end: str) -> Numbers:
        """A rod's force.

        Parameters
        ----------
        start, end : str
            The rod's points, in either order.

        Returns
        -------
        float or ndarray
            In N; tension is positive.
        """
        require_known("point", start, self._structure.points, "start")
        require_known("point", end, self._structure.points, "end")
        return self._tensions[self._structure.rod_index((start, end))].copy()

    def pin(self, point: str, on: str) -> Array:
        """The force that a body receives at one of its points.

        That includes the rods that end there. A load at a shared point acts on the pin.

        Parameters
        ----------
        point : str
            The point's name.
        on : str
            The body's name.

        Returns
        -------
        ndarray, shape (..., 2)
            (x, y), in N.
        """
        structure = self._structure
        reduced = reduce(structure)
        bodies = dict(structure.bodies)
        require_known("body", on, bodies, "on")
        require_known("point", point, structure.points)
        if point not in bodies[on]:
            raise InputError(f"body {on!r} has no point {point!r}; it has {listed(bodies[on])}")
        direct: Numbers = 0j
        if on != GROUND:
            weights = reduced.joint_forces[reduced.joints.index((point, on))]
        else:
            here = [name == point for name, _ in reduced.joints]
            weights = -reduced.joint_forces[here].sum(axis=0)
            for index, (start, end) in enumerate(structure.rods):
                weights[index] += _sense(point, start, end)
            direct = self._loads.get(point, 0j)
        return to_xy(np.tensordot(weights[self._sources], self._vectors, 1) + direct)

    def pin_load(self, point: str) -> Numbers:
        """What a pin must carry: the largest force that it passes to any body or rod.

        Parameters
        ----------
        point : str
            The pin's name.

        Returns
        -------
        float or ndarray
            In N.
        """
        structure = self._structure
        require_known("point", point, structure.points)
        sizes = [np.abs(self.rod(*rod)) for rod in structure.rods if point in rod]
        sizes += [
            np.linalg.norm(self.pin(point, body), axis=-1)
            for body, held in structure.bodies
            if point in held
        ]
        return np.max([np.zeros(np.shape(self.ok)), *sizes], axis=0)


def solve(
    structure: Structure,
    points: Mapping[str, Array],
    loads: Mapping[str, Array],
    couples: Mapping[str, Numbers],
    shape: tuple[int, ...],
    mark: bool,
) -> Forces:
    reduced = reduce(structure)
    free = structure.free
    for name in loads:
        if name not in free and name not in structure.fixed:
            raise MechanismError(f"the load at {name} acts on nothing: no body or rod holds {name}")
    unknowns = reduced.unknowns
    loaded = [name for name in loads if name in free]
    sources = [*range(unknowns), *(unknowns + free.index(name) for name in loaded)]
    flat = [np.broadcast_to(points[name], shape).reshape(-1) for name in structure.points]
    vectors = np.empty((len(sources), len(flat[0])), complex)
    for row, name in enumerate(loaded, unknowns):
        vectors[row] = np.broadcast_to(loads[name], shape).reshape(-1)
    # The first equations are the moments on each body, in this order.
    moments = {
        row: np.broadcast_to(couples[body], shape).reshape(-1)
        for row, (body, _) in enumerate(structure.moving)
        if body in couples
    }
    sizes = np.empty((unknowns, len(flat[0])))
    ok = np.empty(len(flat[0]), bool)
    for start in range(0, len(ok), _BLOCK):
        block = slice(start, start + _BLOCK)
        positions = np.array([point[block] for point in flat])
        with np.errstate(invalid="ignore", divide="ignore"):  # a marked pose is NaN
            # In units of the mechanism's size, so that the toggle test has no dimension.
            positions -= positions[0].copy()
            scale = 1 / np.abs(positions.view(float)).max(axis=0).reshape(-1, 2).sum(axis=1)
            positions *= scale
            vectors[:unknowns, block] = _directions(structure, unknowns, positions)
            system = _equations(reduced, sources, vectors[:, block], positions)
            applied = system[:, unknowns:].sum(axis=1)
            for row, moment in moments.items():
                applied[row] += scale * moment[block]
            sizes[:, block], ok[block] = _solve_each(system[:, :unknowns], -applied)
        if not mark and not ok[block].all():
            ok[block.stop :] = True
            matrix = system[:, :unknowns, np.argmin(ok[block])]
            raise _toggle(structure, reduced, matrix, first_case(~ok.reshape(shape))[1])
    sizes[:, ~ok] = np.nan
    vectors[:unknowns] *= sizes
    return Forces(
        ok.reshape(shape)[()],
        structure,
        sizes.reshape(unknowns, *shape),
        sources,
        vectors.reshape(len(sources), *shape),
        loads,
    )


def _solve_each(matrix: Array, known: Array) -> tuple[Array, Array]:
    """Solve (n, n, pose) systems, and say which are far enough from singular."""
    matrix = np.moveaxis(matrix, -1, 0)
    regular = np.abs(np.linalg.det(matrix)) > 0
    if not regular.all():
        matrix = np.where(regular[:, None, None], matrix, np.eye(len(known)))
    inverse = np.linalg.inv(matrix)
    regular &= np.einsum("pij,pij->p", inverse, inverse) < _TOGGLE_GAIN**2
    return np.einsum("pij,jp->ip", inverse, known), regular


def _toggle(structure: Structure, reduced: _Reduced, matrix: Array, case: str) -> ValueError:
    if not np.isfinite(matrix).all():
        return NoSolutionError(f"the linkage has no pose{case}: its lengths were out of reach")
    strain = np.abs(np.linalg.svd(matrix)[2][-1])
    rods = [label(rod) for rod, size in zip(structure.rods, strain, strict=False) if size > 1e-3]
    where = f"rod {', '.join(rods)}" if rods else "its pins"
    return NoSolutionError(
        f"the linkage is in a toggle position{case}: links line up, and the force in {where} has "
        "no bound. Move it off the dead centre"
    )
