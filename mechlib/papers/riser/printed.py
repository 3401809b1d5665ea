"""The riser paper's notation, equations and inputs, as printed."""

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
    """Radius and length (m) of the lower arc AB and the upper arc BC, the bar, and its modulus."""

    r1: float
    s1: float
    r2: float
    s2: float
    thickness: float = 0.010
    width: float = 0.032
    modulus: float = 2.2e11


VARIANTS = {"a": Riser(0.18, 0.415, 0.1, 0.471), "b": Riser(0.19, 0.365, 0.1, 0.443)}
FORCE = 500.0
RISES = {"a": 0.04, "b": 0.02}
TURNS_DEG = {"a": 13.8, "b": 13.0}
