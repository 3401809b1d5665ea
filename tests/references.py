"""Independent routes to the solvers' answers. They import nothing from mechlib."""

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import newton


def shoot(arcs, heading, force, moment, tip_turn):
    """Integrate the rod's differential equations from the tip to the clamp with DOP853.

    `arcs` lists (length, curvature, EI) from the clamp; the last two may be functions of s.
    Returns the error in the clamp's heading, the tip's position and the dense solutions.
    """
    edges = np.cumsum([0] + [arc[0] for arc in arcs])
    state, dense = [0.0, 0.0, tip_turn + heading + free_turn(arcs), moment], []
    for (_, curvature, stiffness), start, end in zip(
        arcs[::-1], edges[-2::-1], edges[:0:-1], strict=True
    ):

        def slope(s, y, curvature=curvature, stiffness=stiffness):
            cos, sin = np.cos(y[2]), np.sin(y[2])
            return [
                cos,
                sin,
                at(curvature, s) + y[3] / at(stiffness, s),
                force[0] * sin - force[1] * cos,
            ]

        run = solve_ivp(
            slope, (end, start), state, "DOP853", rtol=3e-14, atol=1e-15, dense_output=True
        )
        state = run.y[:, -1]
        dense.append(run.sol)
    return state[2] - heading, -state[:2], dense


def at(value, s):
    return value(s) if callable(value) else value


def free_turn(arcs):
    x, w = np.polynomial.legendre.leggauss(60)
    edges = np.cumsum([0] + [arc[0] for arc in arcs])
    return sum(
        length / 2 * np.sum(w * at(curvature, start + length * (x + 1) / 2))
        for (length, curvature, _), start in zip(arcs, edges, strict=False)
    )


def tip_shift(arcs, heading, force, moment, near_turn):
    """The tip's shift and turn in the equilibrium nearest to `near_turn`."""
    turn = newton(
        lambda turn: shoot(arcs, heading, force, moment, turn)[0],
        near_turn,
        x1=near_turn + 1e-7,
        tol=1e-13,
        disp=False,
    )
    return shoot(arcs, heading, force, moment, turn)[1] - shoot(arcs, heading, (0, 0), 0, 0)[
        1
    ], turn
