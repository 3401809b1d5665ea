"""The planter paper's notation, equations and readings, as printed. Subscripts are translated."""

import sympy as sp

from mechlib.audit import Printed
from mechlib.papers._symbols import varying

t, h, L, p, T, R_1, V_m, beta, phi = sp.symbols("t h L p T R_1 V_m beta varphi", positive=True)
V_f, a_f, V_rel, V_rel_x, V_rel_y = sp.symbols("V_f a_f V_{rel} V_{rel}^x V_{rel}^y", positive=True)
vec_a, vec_tr, vec_rel = sp.symbols(r"\vec{V}_a \vec{V}_{tr} \vec{V}_{rel}")
x, y = varying("x", t), varying("y", t)
_SYMBOLS = {name: value for name, value in globals().items() if isinstance(value, sp.Expr)}

EQUATIONS = {
    label: Printed(text, _SYMBOLS.__getitem__)
    for label, text in {
        "1": "h = R_1 - R_1 * cos(beta)",
        "2": "V_f = V_m * (V_m * t / sqrt(R_1**2 - (V_m * t)**2))",
        "3": "a_f = V_m**2 / R_1 * (1 / (R_1**2 - (V_m * t)**2)**(3 / 2))",
        "4": "T = R_1 / V_m * sin(beta)",
        "5": "x = p * y**2",
        "6": "p = h / L**2",
        "7": "x = h / L**2 * y**2",
        "8a": "V_rel_x = d(x, t) = 2 * (h / L**2) * y * d(y, t)",
        "8b": "V_rel_y = d(y, t)",
        "9": "V_rel = sqrt(V_rel_x**2 + V_rel_y**2) = sqrt(1 + (2 * (h / L**2) * y)**2) * d(y, t)",
        "10": "tan(phi) = d(x, y) = 2 * (h / L**2) * y",
        "11": "cos(phi) = 1 / sqrt(1 + tan(phi)**2) = 1 / sqrt(1 + (2 * (h / L**2) * y)**2)",
        "12": "sin(phi) = 2 * (h / L**2) * y / sqrt(1 + (2 * (h / L**2) * y)**2)",
        "13": "vec_a = vec_tr + vec_rel",
        "14": "0 = -V_m + V_rel * cos(phi)",
        "15": "d(y, t) = V_m",
        "16a": "y = V_m * t",
        "16b": "x = h * V_m**2 / L**2 * t**2",
        "17": "T = L / V_m",
        "18": "V_f = d(x, t) = 2 * (h * V_m**2 / L**2) * t",
        "19": "a_f = d(x, t, 2) = 2 * (h * V_m**2 / L**2)",
    }.items()
}

DEPTH, SPEED, DURATION = 0.07, 1.0, 0.12
# The points a to d of figs. 2 and 3: the guide that the text names, gap (m), time (s), speed (m/s).
POINTS = {
    "a": ("parabola", 0.01, "0.036", "0.27"),
    "b": ("circle", 0.01, "0.048", "0.53"),
    "c": ("parabola", 0.02, "0.06", "0.51"),
    "d": ("circle", 0.02, "0.074", "0.73"),
}
PEAK_SPEEDS = {"circle": "1.2", "parabola": "1.8"}
