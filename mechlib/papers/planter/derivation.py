"""What the planter's symbols mean, and its motion by Runge-Kutta."""

from collections.abc import Mapping

import numpy as np
import sympy as sp
from scipy.integrate import solve_ivp

from mechlib._checks import Array
from mechlib.papers.planter.printed import R_1, L, V_f, V_rel_x, V_rel_y, a_f, h, phi, t, x, y

# The parabola through (0, 0), level there, and through (L, h).
_SLOPE = sp.diff(h * (y / L) ** 2, y)
MEANING = {
    sp.Derivative(x, y): _SLOPE,
    phi: sp.atan(_SLOPE),
    x.diff(t): _SLOPE * y.diff(t),
    V_rel_x: x.diff(t),
    V_rel_y: y.diff(t),
    V_f: x.diff(t),
    a_f: x.diff(t, 2),
}
TYPICAL = {R_1: 5}  # the roller stays on the circle: V t < R


def runge_kutta(acceleration: sp.Expr, values: Mapping, times: Array) -> tuple[Array, Array]:
    """Depth and speed from rest, by an adaptive Runge-Kutta scheme of orders 4 and 5."""
    rate = sp.lambdify(t, acceleration.subs(values), "math")
    run = solve_ivp(
        lambda time, state: (state[1], rate(time)),
        (0, times[-1]),
        (0, 0),
        t_eval=times,
        rtol=1e-10,
        atol=1e-13,
    )
    return run.y[0], run.y[1]


def curve(expression: sp.Expr, values: Mapping, times: Array) -> Array:
    """An expression in t, at these times."""
    return np.broadcast_to(sp.lambdify(t, expression.subs(values))(times), np.shape(times))
