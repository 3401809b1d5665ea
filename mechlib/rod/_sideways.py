"""Stiffness and vibration across the rod's plane, linear and about the unloaded shape.

A side force at the tip has two arms about a section: a along its tangent, which bends the bar the
wide way, and b across it, which twists the bar. The tip yields by the integral of
a^2 / EI + b^2 / GJ to a unit force. The same sums give the movement under any side forces, and
Lanczos's method finds the shapes that their own inertia brings back.

The sums run on the panels of `bend`, and meet the closed forms for arcs and straights to 1e-6.
Sections warp freely and have no rotary inertia, and the clamp is rigid.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mechlib._checks import (
    Array,
    Numbers,
    common_shape,
    finite,
    non_negative,
    positive,
    require,
    require_like,
)
from mechlib.rod import _gauss as gauss
from mechlib.rod._mesh import Mesh
from mechlib.rod._rod import Rod


@dataclass(frozen=True, eq=False)
class Sideways:
    """What `sideways` finds. Each has the batch's shape.

    Attributes
    ----------
    stiffness : float or ndarray
        A side force at the tip over the tip's movement along it, in N/m.
    frequency, second_frequency : float or ndarray
        The two lowest natural frequencies across the plane, in Hz.
    """

    stiffness: Numbers
    frequency: Numbers
    second_frequency: Numbers


def sideways(
    rod: Rod, tip_mass: ArrayLike = 0.0, density: ArrayLike = 7850.0, poisson_ratio: ArrayLike = 0.3
) -> Sideways:
    """The stiffness and the lowest frequencies across the rod's plane, with no load on it.

    Parameters
    ----------
    rod : Rod
        One rod or a batch.
    tip_mass : array_like
        A point mass at the tip, in kg.
    density : array_like
        In kg/m³.
    poisson_ratio : array_like
        It gives the shear modulus, E / (2 + 2 ν).

    Returns
    -------
    Sideways
        The `stiffness` at the tip in N/m, and the `frequency` in Hz.

    Examples
    --------
    >>> from mechlib.rod import Rectangle
    >>> bar = Rectangle(0.010, 0.032)
    >>> tine = Rod.from_arcs([0.471, 0.415], [-10, 1 / 0.18], bar, 2.2e11, math.pi / 2)
    >>> side = sideways(tine, tip_mass=0.4)
    >>> print(f"{side.stiffness / 1e3:.1f} N/mm, {side.frequency:.1f} Hz")
    10.5 N/mm, 17.5 Hz
    """
    require_like("rod", rod, Rod)
    mass = np.asarray(non_negative("tip_mass", tip_mass))
    rho = np.asarray(positive("density", density))
    nu = checked_poisson_ratio(poisson_ratio)
    batch = common_shape(
        rod=rod.shape, tip_mass=mass.shape, density=rho.shape, poisson_ratio=nu.shape
    )
    mass, rho, nu = (np.broadcast_to(value, batch) for value in (mass, rho, nu))
    found = np.empty((*batch, 3))
    for case in np.ndindex(batch):
        ((_, mesh),) = rod._case(batch, case)._meshes()
        found[case] = _solve(mesh, mass[case], rho[case], nu[case])
    return Sideways(*np.moveaxis(found, -1, 0))


def checked_poisson_ratio(poisson_ratio: ArrayLike) -> Array:
    nu = np.asarray(finite("poisson_ratio", poisson_ratio))
    require("poisson_ratio", nu, (nu > -1) & (nu <= 0.5), "above -1 and at most 0.5")
    return nu


def rigidities(mesh: Mesh, poisson_ratio: Numbers) -> tuple[Array, Array]:
    """EI for bending sideways, and GJ."""
    bending = mesh.stiffness * (mesh.width / mesh.thickness) ** 2
    twisting = mesh.stiffness / mesh.inertia / (2 + 2 * poisson_ratio) * _torsion_constant(mesh)
    return bending, twisting


def _torsion_constant(mesh: Mesh) -> Array:
    """J in m^4, by Saint-Venant's series for a flat bar."""
    short = np.minimum(mesh.thickness, mesh.width)
    ratio = np.maximum(mesh.thickness, mesh.width) / short
    series = sum(np.tanh(n * math.pi * ratio / 2) / n**5 for n in range(1, 50, 2))
    flat = short**4 * (ratio / 3 - 64 / math.pi**5 * series)
    return np.where(mesh.is_flat, flat, 2 * mesh.inertia)


def _solve(mesh: Mesh, tip_mass: Numbers, density: Numbers, poisson_ratio: Numbers) -> list[float]:
    """The stiffness and two frequencies of one rod."""
    from scipy.sparse.linalg import LinearOperator, eigsh

    tangent = np.exp(1j * mesh.heading)
    step = np.broadcast_to(mesh.step, tangent.shape)
    bending, twisting = rigidities(mesh, poisson_ratio)

    def movement(forces: Array) -> Array:
        """Of each node and then the tip, under side forces at those places."""
        shear = gauss.to_tip(forces[:-1].reshape(step.shape) / gauss.WEIGHTS) + forces[-1]
        # Seen along the tangent, the real part bends a section and the imaginary part twists it.
        moment = gauss.to_tip(shear * tangent * step) / tangent
        strain = moment.real / bending + 1j * moment.imag / twisting
        rate = (gauss.from_clamp(strain * tangent * step) / tangent).real * step
        return np.append(gauss.from_clamp(rate), gauss.total(rate))

    # Scaled by the root of the masses the problem is symmetric, with eigenvalues 1 / omega^2.
    root = np.sqrt(np.append(density * mesh.area * step * gauss.WEIGHTS, tip_mass))
    swing = LinearOperator((root.size, root.size), lambda u: root * movement(root * u), dtype=float)
    factors = eigsh(swing, 2, v0=root, return_eigenvectors=False)
    at_tip = np.append(np.zeros(step.size), 1.0)
    return [1 / movement(at_tip)[-1], *np.sort(factors**-0.5) / (2 * math.pi)]
