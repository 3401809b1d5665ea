"""Derive results from the solved turn of each cross-section."""

from typing import NamedTuple

import numpy as np

from mechlib._checks import Array
from mechlib.rod import _gauss as gauss
from mechlib.rod._equilibrium import Problem, linear_response
from mechlib.rod._mesh import Mesh

_PROBES = np.linspace(-1, 1, 17)
_AT_PROBES = gauss.interpolation(_PROBES).T
_TO_POWERS = gauss.power_series(gauss.NODES, np.eye(gauss.ORDER))


class State(NamedTuple):
    mesh: Mesh
    turn: Array
    force: Array  # complex, as it acts on the bent rod
    tip_moment: Array

    @property
    def problem(self) -> Problem:
        return Problem.on(self.mesh, self.force, self.tip_moment)

    @property
    def steps(self) -> Array:
        return np.broadcast_to(self.mesh.step[..., 0], self.turn.shape[:2])


def tip_shift(mesh: Mesh, turn: Array) -> tuple[Array, Array]:
    # Half angles avoid subtracting two nearly equal positions.
    half = turn / 2
    chord, middle = 2 * mesh.step * np.sin(half), mesh.heading + half
    return -gauss.total(chord * np.sin(middle)), gauss.total(chord * np.cos(middle))


def peak_stress(state: State) -> Array:
    """(cases, 2): the largest stress and its arc length, at a panel's end or a stationary point."""
    stress = state.problem.bending_moment(state.turn) / state.mesh.section_modulus
    rows = stress.reshape(-1, gauss.ORDER)
    probed = (rows @ _AT_PROBES)[:, 1:-1]
    x = _PROBES[1:-1][np.stack([probed.argmax(axis=1), probed.argmin(axis=1)])]
    series = _TO_POWERS.T @ rows.T
    slope, bend = (np.polynomial.polynomial.polyder(series, order) for order in (1, 2))

    def at(coefficients: Array, x: Array) -> Array:
        return np.polynomial.polynomial.polyval(x, coefficients, tensor=False)

    for _ in range(3):
        curved = at(bend, x)
        x = np.clip(x - at(slope, x) / np.where(curved == 0, np.inf, curved), -1, 1)
    x = np.concatenate([-np.ones_like(x[:1]), x, np.ones_like(x[:1])])
    steps = state.steps
    sizes = (np.abs(at(series, x)) * (steps.ravel() > 0)).T.reshape(len(steps), -1)
    places = (2 * steps.cumsum(axis=1).ravel() + steps.ravel() * (x - 1)).T.reshape(len(steps), -1)
    best = np.arange(len(steps)), sizes.argmax(axis=1)
    return np.stack([sizes[best], places[best]], axis=-1)


def sample(state: State, points: int) -> Array:
    """(cases, points, 5): arc length, x, y, moment and stress at equal steps."""
    steps = state.steps
    ends = 2 * steps.cumsum(axis=1)
    s = ends[:, -1:] * np.linspace(0, 1, points)
    panel = np.stack([np.searchsorted(*pair) for pair in zip(ends, s, strict=True)])
    here = np.arange(len(s))[:, None], panel
    x = np.clip(1 + (s - ends[here]) / steps[here], -1, 1)
    tangent = state.mesh.step * np.exp(1j * (state.mesh.heading + state.turn))
    chords = gauss.per_panel(tangent)
    position = (chords.cumsum(axis=1) - chords)[here]
    position += (gauss.partial_integral(x) * tangent[here]).sum(axis=-1)
    arm = position[:, -1:] - position
    moment = state.tip_moment[:, None] + (arm.conj() * state.force[:, None]).imag
    section_modulus = np.broadcast_to(state.mesh.section_modulus, state.turn.shape)[here]
    stress = moment / (gauss.interpolation(x) * section_modulus).sum(axis=-1)
    return np.stack([s, position.real, position.imag, moment, stress], axis=-1)


def compliance(state: State, follower: bool) -> Array:
    """(cases, 2, 2): tip shift per unit of added force."""
    problem, angle = state.problem, state.mesh.heading + state.turn
    normals = [-state.mesh.step * np.sin(angle), state.mesh.step * np.cos(angle)]
    drives = [gauss.from_clamp(problem.flexibility * gauss.to_tip(normal)) for normal in normals]
    drives.append(gauss.from_clamp(problem.flexibility))
    tension = problem.load * np.cos(problem.offset - state.turn)
    turns, _ = linear_response(problem.flexibility, tension, np.stack(drives, axis=-1))
    # Columns: a unit force along x, along y, and a unit moment.
    shifts = np.einsum("icpn,n,cpnj->cij", np.array(normals), gauss.WEIGHTS, turns)
    by_force, by_moment = shifts[..., :2], shifts[..., 2]
    if not follower:
        return by_force
    # By reciprocity `by_moment` is also the tip's turn per unit force, which swings the force.
    swing = np.stack([-state.force.imag, state.force.real], axis=-1)
    feedback = np.eye(2) - swing[:, :, None] * by_moment[:, None, :]
    rotation = gauss.total(problem.curvature(state.turn))
    cos, sin = np.cos(rotation), np.sin(rotation)
    return by_force @ np.linalg.solve(
        feedback, np.moveaxis(np.array([[cos, -sin], [sin, cos]]), -1, 0)
    )
