"""The riser paper's notation, equations, numbers and statements, as printed."""

from dataclasses import dataclass

import sympy as sp

from mechlib.audit import Printed
from mechlib.papers._symbols import varying

s, P, P_1, P_2, M_1, EI, k_0 = sp.symbols("s P P_1 P_2 M_1 EI k_0", positive=True)
alpha, alpha_1, x, y = (varying(name, s) for name in (r"\alpha", r"\alpha_1", "x", "y"))
k, k_0s, k_1s, M_1s = (sp.Function(name)(s) for name in ("k", "k_0", "k_1", "M_1"))
_SYMBOLS = {name: value for name, value in globals().items() if isinstance(value, sp.Expr)}

EQUATIONS = {
    label: Printed(text, _SYMBOLS.__getitem__)
    for label, text in {
        "1": "k = d(alpha + alpha_1, s) = k_0s + k_1s",
        "2": "k_1s = M_1s / EI",
        "3a": "k = k_0s + P_1 * s / EI",
        "3b": "d(alpha, s) = k_0 + P_1 * s / EI",
        "4": "d(alpha, s) = k_0 - P_2 * s / EI",
        "5a": "x = integral(cos(alpha), s)",
        "5b": "y = integral(sin(alpha), s)",
        "6": "alpha = k_0 * s - P * s**2 / (2 * EI)",
        "7": "alpha = integral(k_0 + (P_1 * s + M_1) / EI, s)"
        " = k_0 * s + (P_1 * s**2 + 2 * M_1 * s) / (2 * EI)",
    }.items()
}
UKRAINIAN_7 = Printed(
    "integral(k_0 + (P_1 * s + M_1) / (2 * EI), s)"
    " = k_0 * s + (P_1 * s**2 + 2 * M_1 * s) / (2 * EI)",
    _SYMBOLS.__getitem__,
)


@dataclass(frozen=True)
class Riser:
    """Radius and length (m) of the lower arc AB and the upper arc BC, the bar, and its modulus.

    `tilt` (rad) turns the clamp counter-clockwise from the vertical. The paper prints none.
    """

    r1: float
    s1: float
    r2: float
    s2: float
    thickness: float = 0.010
    width: float = 0.032
    modulus: float = 2.2e11
    tilt: float = 0.0


VARIANTS = {"a": Riser(0.18, 0.415, 0.1, 0.471), "b": Riser(0.19, 0.365, 0.1, 0.443)}
FORCE = 500.0
RISES = {"a": 0.04, "b": 0.02}
HEIGHT, ENTRY_DEG = 0.5, 45.0
TURNS_DEG = {"a": 13.8, "b": 13.0}

NUMBERS = {
    "length, a": "0.886 m",
    "length, b": "0.808 m",
    "height, a": "0.5 m",
    "height, b": "0.5 m",
    "entry angle": "45 deg",
    "stiffness EI": "586.67 N m²",
    "curvature of AB": "5.556 1/m",
    "free angle of AB": "2.3 rad",
    "free angle of AB, in degrees": "132 deg",
    "opening of AB": "0.073 rad",
    "opening of AB, in degrees": "4.2 deg",
    "loaded angle of AB": "2.227 rad",
    "moment at B": "207.5 N m",
    "curvature of BC": "10 1/m",
    "free angle of BC": "270 deg",
    "closing of BC": "9.6 deg",
    "loaded angle of BC": "279.6 deg",
    "turn, a": "13.8 deg",
    "turn, b": "13.0 deg",
    "loaded entry angle, a": "58.8 deg",
    "loaded entry angle, b": "58 deg",
    "rise, a": "4 cm",
    "rise, b": "2 cm",
}
CLAIMS = {
    "lever arm": "The moment is the force times the arc length, M = P s",
    "no closed form": "Eq. 5 has no closed form in elementary functions",
    "ranking": "Variant a rises farther than b",
    "twice the deviation": "Variant a rises twice as far as b",
    "same turn": "Both variants turn about alike",
    "smaller moment": "The shorter riser, b, has the smaller moment",
    "conclusion 1": "The lower arc opens and is no longer a circle",
    "conclusion 2, closing": "The upper arc's curvature grows",
    "conclusion 2, spiral": "That curvature grows linearly along the arc",
    "nonlinear theory": "The deflections need nonlinear theory",
    "no inverse": "The study does not find the force for a given rise",
    "Ukrainian edition, eq. 7": "2EI stands under the integral",
    "Ukrainian edition, abstract": "The two arcs have equal radii",
    "Ukrainian edition, tasks": "The upper arc opens and the lower closes",
}
