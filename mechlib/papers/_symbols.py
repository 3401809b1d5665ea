"""Symbols shared by the derivations."""

from typing import Any

import sympy as sp


def varying(latex: str, variable: sp.Symbol) -> sp.Expr:
    """A real function of `variable` that is written without its argument, as the papers do."""

    def write(self: Any, printer: Any, exp: str | None = None) -> str:
        return latex if exp is None else f"{latex}^{{{exp}}}"

    return sp.Function(latex, real=True, __dict__={"_latex": write})(variable)
