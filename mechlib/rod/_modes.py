"""Small vibrations about a loaded state, on the panels that found that state.

A vibration u(s) of the turn moves the bar's mass, whose inertia bends the bar again. The natural
modes are those that this returns unchanged but for the factor 1 / omega^2. A few trial shapes are
passed through it together until the largest factors settle. Panels are split until they resolve the
highest mode's waves, which gives the frequencies to 1e-4 (tested on 40 modes of a cantilever).
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from operator import methodcaller
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from mechlib._checks import (
    Array,
    Flags,
    common_shape,
    first_case,
    marks_errors,
    non_negative,
    positive,
    require_like,
    whole,
)
from mechlib._help import hide_private_fields
from mechlib._plane import to_xy
from mechlib._rounding import at_most
from mechlib.errors import FlutterError, InputError, NoSolutionError
from mechlib.rod import _gauss as gauss
from mechlib.rod import _mesh as meshing
from mechlib.rod._bend import Bent
from mechlib.rod._equilibrium import linear_response
from mechlib.rod._fields import State, Stations

_MAX_COUNT = 50
_DENSE_NODES = 100  # up to here one matrix is faster than condensing the panels each time
_PHASE_PER_PANEL = 9.0
_AT_TIP = gauss.interpolation(np.array([1.0]))[0]


@hide_private_fields
@dataclass(frozen=True, eq=False)
class Modes:
    """Small vibrations in the rod's plane, from `modes`.

    Attributes
    ----------
    bent : Bent
        The state about which the rod vibrates.
    frequencies : ndarray, shape (..., count)
        Undamped and from the lowest, in Hz.
    ok : bool or ndarray
        False where errors="mark" met flutter, or no loaded state. The frequencies are then NaN.
    """

    bent: Bent
    frequencies: Array
    ok: Flags
    _motions: dict[int, tuple[Array, Array]] = field(repr=False)

    @cached_property
    def shapes(self) -> Array:
        """How each mode moves the points of `bent.along().axis`, scaled to a largest movement
        of 1, with shape (..., count, 201, 2)."""
        count = self.frequencies.shape[-1]
        moves = np.full((np.size(self.ok), count, 201), np.nan * 1j)
        for case, (steps, rates) in self._motions.items():
            move = Stations(np.repeat(steps, count, axis=0), 201).integral(rates)
            largest = move[np.arange(count), np.abs(move).argmax(axis=1), None]
            moves[case] = move / np.copysign(np.abs(largest), largest.real + largest.imag)
        return to_xy(moves).reshape(*self.frequencies.shape, 201, 2)


def modes(
    bent: Bent,
    count: int = 3,
    tip_mass: ArrayLike = 0.0,
    density: ArrayLike | None = None,
    *,
    errors: Literal["raise", "mark"] = "raise",
) -> Modes:
    """The lowest modes in the rod's plane, about a loaded state. See `sideways` for the others.

    Parameters
    ----------
    bent : Bent
        A result of `bend`.
    count : int
        How many modes, up to 50.
    tip_mass : array_like
        A point mass at the tip, in kg. It has no weight: add that to the force.
    density : array_like, optional
        In kg/m³; by default the one given to `bend`. The bar has no rotary inertia.
    errors : {"raise", "mark"}
        "mark" gives NaN and a false `ok` for a case with no answer.

    Returns
    -------
    Modes
        The `frequencies` in Hz, to 1e-4, and the `shapes`.

    Raises
    ------
    FlutterError
        If a follower force makes the rod flutter. It gives the force at which that begins.

    Examples
    --------
    >>> from mechlib.rod import Rectangle, Rod, bend
    >>> bar = Rectangle(0.010, 0.032)
    >>> tine = Rod.from_arcs([0.471, 0.415], [-10, 1 / 0.18], bar, 2.2e11, np.pi / 2)
    >>> print(modes(bend(tine, (-500, 0)), tip_mass=0.4).frequencies.round(1))
    [13.  50.7 91.3]
    """
    require_like("bent", bent, Bent)
    count = whole("count", count, least=1)
    if count > _MAX_COUNT:
        raise InputError(f"count must be a whole number from 1 to {_MAX_COUNT}, got {count!r}")
    mark = marks_errors(errors)
    tip_mass = non_negative("tip_mass", tip_mass)
    density = bent._density if density is None else positive("density", density)
    shape = common_shape(
        bent=np.shape(bent.ok), tip_mass=np.shape(tip_mass), density=np.shape(density)
    )
    of_bent = np.arange(np.size(bent.ok)).reshape(np.shape(bent.ok))
    frequencies = np.full((math.prod(shape), count), np.nan)
    motions = {}
    for case, (index, mass, rho) in enumerate(np.broadcast(of_bent, tip_mass, density)):
        found = _solve(bent, index, count, mass, rho) if np.ravel(bent.ok)[index] else None
        if found:
            frequencies[case], motions[case] = found
        elif not mark:
            where = first_case(np.arange(len(frequencies)).reshape(shape) == case)[1]
            raise _unstable(bent, index, where, (count, mass, rho))
    frequencies = frequencies.reshape(*shape, count)
    return Modes(bent, frequencies, np.isfinite(frequencies[..., 0])[()], motions)


def _unstable(bent: Bent, index: int, where: str, request: tuple) -> ValueError:
    if not np.ravel(bent.ok)[index]:
        return NoSolutionError(f"the rod has no loaded state to vibrate about{where}")
    low, high = 0.0, 1.0
    for _ in range(20):
        middle = (low + high) / 2
        less = bent._with_share(index, middle)
        if less.ok and _solve(less, 0, *request):
            low = middle
        else:
            high = middle
    force = float(abs(bent._loads.force[index]))
    return FlutterError(
        f"the rod flutters under its follower force of {force:.6g} N{where}: from "
        f"{at_most(high * force):.5g} N on, a vibration feeds on the force and grows. "
        "Damping is left out",
        high,
        high * force,
    )


def _refined(bent: Bent, index: int, wanted: int) -> State:
    """The state, on panels that are split until they resolve the highest mode's waves."""
    state, counts = bent._state_of(index)
    slowness = state.mesh.step * (state.mesh.area / state.mesh.stiffness) ** 0.25
    waves = gauss.per_panel(slowness + np.zeros(state.turn.shape))
    parts = math.ceil(math.pi * (wanted + 1) * waves.max() / waves.sum() / _PHASE_PER_PANEL)
    if parts == 1:
        return state
    x = (2 * np.arange(parts)[:, None] + 1 + gauss.NODES).ravel() / parts - 1
    turn = (state.turn @ gauss.interpolation(x).T).reshape(1, -1, gauss.ORDER)
    mesh = meshing.build(bent._loads.pieces_of(np.array([index])), tuple(parts * n for n in counts))
    return state._replace(mesh=mesh, turn=turn)


def _bending(flexibility: Array, tension: Array) -> Callable[[Array], Array]:
    """The turns that rows of small shear forces cause, all laid flat."""
    from_clamp, to_tip = gauss.integrators(tension.shape[1])

    def drive(shears: Array) -> Array:
        return from_clamp(flexibility.ravel() * to_tip(shears))

    def by_panels(shears: Array) -> Array:
        drives = drive(shears).T.reshape(*tension.shape, -1)
        return linear_response(flexibility, tension, drives)[0].reshape(tension.size, -1).T

    if tension.size > _DENSE_NODES:
        return by_panels
    identity = np.eye(tension.size)
    unit = drive(identity)
    matrix = np.linalg.solve((identity + tension.reshape(-1, 1) * unit).T, unit.T).T
    return methodcaller("dot", matrix)


def _solve(
    bent: Bent, index: int, count: int, tip_mass: float, density: float
) -> tuple[Array, tuple[Array, Array]] | None:
    """Frequencies, and the panels with each mode's movement per node; None if it is unstable."""
    wanted = max(count, 4) if bent.follower else count  # flutter joins two modes
    state = _refined(bent, index, wanted)
    mesh = state.mesh
    problem = state.problem
    tension = problem.tension(state.turn)
    shape = tension.shape[1:]  # (panels, nodes); what follows is laid flat
    normal = (1j * mesh.step * np.exp(1j * (mesh.heading + state.turn))).ravel()
    mass = (density * mesh.area * mesh.step + np.zeros(shape)).ravel()
    weights = np.tile(gauss.WEIGHTS, shape[0])

    # A hair off, since the fixed force's response, on which a follower's is built, has a pole.
    bent_by = _bending(problem.flexibility, tension * (1 + 1e-9) if bent.follower else tension)
    from_clamp, to_tip = gauss.integrators(shape[0])

    def inertia(turns: Array) -> Array:
        rates = normal * turns
        beyond = to_tip(mass * from_clamp(rates)) + tip_mass * (rates @ weights)[:, None]
        return (normal.conj() * beyond).real

    # A follower force swings with the tip, and so bends the rod some more.
    swing = bent_by((normal.conj() * 1j * state.force).real[None]) if bent.follower else None
    along = from_clamp(np.abs(normal)[None])
    waves = np.arange(min(2 * wanted + 3, weights.size))[:, None] + 0.5
    trials = np.sin(waves * (np.pi / along.max()) * along)

    def responses(shears: Array) -> Array:
        turns = bent_by(shears)
        if swing is not None:
            tips = np.vstack([swing, turns])[:, -gauss.ORDER :] @ _AT_TIP
            turns += swing * tips[1:, None] / (1 - tips[0])
        return turns

    turns = responses(inertia(trials))
    for _ in range(60):
        trials = np.linalg.qr(turns.T)[0].T
        shears = inertia(trials)
        turns = responses(shears)
        work = shears * weights
        factors, mixes = np.linalg.eig(np.linalg.solve(work @ trials.T, work @ turns.T))
        order = np.argsort(-np.abs(factors))[:wanted]
        factors = factors[order]
        mixes = mixes[:, order].T
        # A frequency's error is the square of its shape's, unless the force follows.
        shapes = mixes @ turns / factors[:, None]
        if np.abs(shapes - mixes @ trials).max() < (1e-6 if bent.follower else 1e-3):
            break
    if factors.imag.any() or (factors.real <= 0).any():
        return None
    rates = (normal * shapes[:count].real).reshape(count, *shape)
    return factors[:count].real ** -0.5 / (2 * math.pi), (state.steps, rates)
