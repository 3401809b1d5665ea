"""Integration on a chain of Gauss-Legendre panels.

Values have shape (cases, panels, ORDER) and already carry the factor ds/dx of their panel.
"""

from collections.abc import Callable
from functools import cache, lru_cache
from operator import methodcaller

import numpy as np
from numpy.polynomial import legendre

from mechlib._checks import Array

Integrator = Callable[[Array], Array]

ORDER = 12
NODES, WEIGHTS = legendre.leggauss(ORDER)
TO_LEGENDRE = np.linalg.inv(legendre.legvander(NODES, ORDER - 1)).T
_ANTIDERIVATIVE = legendre.legint(TO_LEGENDRE, lbnd=-1, axis=1)
# Up to here one dense product is faster than a running sum.
_DENSE_PANELS = 6


def interpolation(x: Array) -> Array:
    """Weights on a panel's nodes that give the value at x in [-1, 1]."""
    return legendre.legvander(x, ORDER - 1) @ TO_LEGENDRE.T


def partial_integral(x: Array) -> Array:
    """Weights on a panel's nodes that give the integral from -1 to x."""
    return legendre.legvander(x, ORDER) @ _ANTIDERIVATIVE.T


RUNNING = partial_integral(NODES)


@cache
def integrators(panels: int, dtype: type = float) -> tuple[Integrator, Integrator]:
    """Integrals from the clamp and to the tip, for values laid flat as (cases, nodes)."""
    within: Array = RUNNING.T.astype(dtype)
    weights: Array = WEIGHTS.astype(dtype)

    def forward(values: Array) -> Array:
        rows = values.reshape(-1, ORDER)
        sums = (rows @ weights).reshape(-1, panels)
        before = (sums.cumsum(axis=1) - sums).reshape(-1, 1)
        return (rows @ within + before).reshape(values.shape)

    def backward(values: Array) -> Array:
        return forward(values[:, ::-1])[:, ::-1]

    if panels > _DENSE_PANELS:
        return forward, backward
    identity: Array = np.eye(panels * ORDER, dtype=dtype)
    return methodcaller("dot", forward(identity)), methodcaller("dot", backward(identity).copy())


@lru_cache(maxsize=16)
def _all_weights(panels: int) -> Array:
    return np.tile(WEIGHTS, panels)


def per_panel(values: Array) -> Array:
    return (values.reshape(-1, ORDER) @ WEIGHTS).reshape(values.shape[:-1])


def total(values: Array) -> Array:
    return values.reshape(len(values), -1).dot(_all_weights(values.shape[1]))


def from_clamp(values: Array) -> Array:
    return integrators(values.shape[1])[0](values.reshape(len(values), -1)).reshape(values.shape)


def to_tip(values: Array) -> Array:
    return integrators(values.shape[1])[1](values.reshape(len(values), -1)).reshape(values.shape)


def horner(coefficients: Array, x: Array) -> Array:
    """Polynomials with rising powers on the last axis, each at its own row of x."""
    value = coefficients[..., -1:]
    for power in range(coefficients.shape[-1] - 2, -1, -1):
        value = value * x + coefficients[..., power : power + 1]
    return value


def power_series(x: Array, values: Array) -> Array:
    """Coefficients of the polynomials through (x, values), row by row."""
    powers = x[..., None] ** np.arange(x.shape[-1])
    if x.ndim == 1:
        rows = values.reshape(-1, len(x))
        return np.linalg.solve(powers, rows.T).T.reshape(values.shape)
    return np.linalg.solve(powers, values[..., None])[..., 0]
