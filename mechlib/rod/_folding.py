"""Buckling across the rod's plane, about the loaded shape.

Let each section turn a little about an axis in the plane, by the vector u, which is 0 at the clamp.
With the loaded tangent t and normal n, the bending moment M and the force F of all that acts beyond
the section, twice the energy is the integral of

    GJ (u'·t)^2 + EI (u'·n)^2 - M u × u' + (F·t) (u·n)^2 - (F·n) (u·t) (u·n),

where EI is the sideways one. The rod is stable while that is positive for every u. With u linear
on short cells it is a banded matrix, and Cholesky's factoring succeeds exactly then. The load comes
within 0.1 % of Euler's and Prandtl's, and within 0.5 % of the right-angle frame's.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from mechlib._checks import Array, Numbers, common_shape, require_like
from mechlib._plane import to_xy
from mechlib.rod import _gauss as gauss
from mechlib.rod._bend import Bent
from mechlib.rod._fields import State
from mechlib.rod._sideways import checked_poisson_ratio, rigidities

_LONGEST_CELL = 1 / 50  # of the rod
_LARGEST_TURN = 0.1  # of a cell, in rad
# Tried in turn, for a rod may be unstable on the way and stable again under its whole load.
_SHARES = np.linspace(1 / 8, 1, 8)
_HALVINGS = 16


def sideways_buckling(bent: Bent, poisson_ratio: ArrayLike = 0.3) -> Numbers:
    """The share of its load that a rod carries before it folds out of its plane.

    The force acts on the axis at the tip. As the rod folds, a force keeps its direction, even one
    that followed the tip so far, and a moment turns half as far as the tip.

    Parameters
    ----------
    bent : Bent
        A result of `bend`, which may have marked a rod that buckles in its plane.
    poisson_ratio : array_like
        It gives the shear modulus, E / (2 + 2 ν).

    Returns
    -------
    float or ndarray
        Of the tip's load, with all of any weight. If the rod does not fold, this is the
        `load_factor` of `bent`: 1, unless it buckles in its plane first.

    Examples
    --------
    >>> from mechlib.rod import Rectangle, Rod, bend
    >>> leg = Rod.from_arcs([0.8], [0], Rectangle(0.150, 0.010), 2.06e11, heading=-np.pi / 2)
    >>> print(f"{30 * sideways_buckling(bend(leg, (-30e3, 0))):.1f} kN")
    19.7 kN
    """
    require_like("bent", bent, Bent)
    ratios = checked_poisson_ratio(poisson_ratio)
    shape = common_shape(bent=np.shape(bent.ok), poisson_ratio=ratios.shape)
    cases = np.arange(np.size(bent.ok)).reshape(np.shape(bent.ok))
    shares = [_share_carried(bent, case, ratio) for case, ratio in np.broadcast(cases, ratios)]
    return np.reshape(shares, shape)[()]


def _share_carried(bent: Bent, index: int, poisson_ratio: float) -> float:
    def folds(loaded: Bent, case: int) -> bool:
        return loaded.ok[case] and not _is_stable(loaded._state_of(case)[0], poisson_ratio)

    in_plane = float(np.ravel(bent.load_factor)[index])
    # At the very load that buckles it in its plane, the rod has no state to test.
    shares = _SHARES * (1 if in_plane == 1 else 0.999 * in_plane)
    on_the_way = bent._with_share(index, shares)
    high = next((share for case, share in enumerate(shares) if folds(on_the_way, case)), None)
    if high is None:
        return in_plane
    low = high - shares[0]
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        if folds(bent._with_share(index, np.array([middle])), 0):
            high = middle
        else:
            low = middle
    return low


def _is_stable(state: State, poisson_ratio: float) -> bool:
    from scipy.linalg import LinAlgError, cholesky_banded

    cells = _energies(state, poisson_ratio)
    band = np.zeros((4, 2 * len(cells) + 2))  # the diagonal, and the three below it
    for row, column in zip(*np.tril_indices(4), strict=True):
        band[row - column, column + 2 * np.arange(len(cells))] += cells[:, row, column]
    try:
        cholesky_banded(band[:, 2:], lower=True)  # the clamp holds the first two
    except LinAlgError:
        return False
    return True


def _energies(state: State, poisson_ratio: float) -> Array:
    """(cells, 4, 4): each cell's energy, as a form in the x and y of u at its two ends."""
    (steps,) = state.steps
    has_length = steps > 1e-9 * steps.sum()
    heading = state.mesh.heading + state.turn
    needed = steps / steps.sum() / _LONGEST_CELL + np.ptp(heading, axis=-1) / _LARGEST_TURN
    count = math.ceil(needed.max())  # of cells on each panel
    at_middles = gauss.interpolation((2 * np.arange(count) + 1) / count - 1).T

    def on_cells(values: Array) -> Array:
        (nodes,) = np.broadcast_to(values, state.turn.shape)
        return (nodes[has_length] @ at_middles).reshape(-1, 1, 1)

    problem = state.problem
    length = on_cells(2 * state.mesh.step / count)
    bending, twisting = map(on_cells, rigidities(state.mesh, poisson_ratio))
    moment = on_cells(problem.bending_moment(state.turn))
    # The real part is the force along the tangent, and the imaginary part along the normal.
    force = on_cells(problem.load * np.exp(1j * (problem.offset - state.turn))) * 2 / count
    direction = np.exp(1j * on_cells(heading)).ravel()
    tangent, normal = to_xy(direction), to_xy(1j * direction)

    # Each of these takes the four unknowns to a component of u's change, or of its mean.
    twist, bend = (np.c_[-axis, axis] for axis in (tangent, normal))
    roll, swing = (np.c_[axis, axis] / 2 for axis in (tangent, normal))
    return (
        (twisting * _product(twist, twist) + bending * _product(bend, bend)) / length
        - moment * (_product(roll, bend) - _product(swing, twist))
        + force.real * _product(swing, swing)
        - force.imag * _product(roll, swing)
    )


def _product(first: Array, second: Array) -> Array:
    """The symmetric matrices of the products of two rows of linear forms."""
    outer = first[:, :, None] * second[:, None, :]
    return (outer + outer.swapaxes(1, 2)) / 2
