"""First principles for the riser: curvature, the bending of a bar, and Fresnel's integrals."""

import sympy as sp

from mechlib.papers.riser.printed import alpha, alpha_1, k_0s, k_1s, s

MEANING = {k_0s: alpha.diff(s), k_1s: alpha_1.diff(s)}


def curvature(tangent: sp.Matrix) -> sp.Expr:
    """The signed curvature of a plane curve from its tangent, (x' y'' - y' x'') / |r'|^3."""
    turning = tangent.row_join(tangent.diff(s)).det()
    return sp.trigsimp(sp.expand(turning)) / sp.trigsimp(tangent.dot(tangent)) ** sp.Rational(3, 2)


def fresnel_axis(linear: sp.Expr, quadratic: sp.Expr) -> sp.Matrix:
    """An antiderivative of (cos, sin) of linear * s + quadratic * s^2, for quadratic > 0.

    Completing the square leaves a constant turn of the Cornu spiral.
    """
    scale = sp.sqrt(2 * quadratic / sp.pi)
    along, turn = scale * (s + linear / (2 * quadratic)), linear**2 / (4 * quadratic)
    rotation = sp.Matrix([[sp.cos(turn), sp.sin(turn)], [-sp.sin(turn), sp.cos(turn)]])
    return rotation * sp.Matrix([sp.fresnelc(along), sp.fresnels(along)]) / scale
