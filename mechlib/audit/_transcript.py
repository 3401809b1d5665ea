"""An equation as printed: one text gives its mathematics, and its look in the paper's order."""

import ast
import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter

from mechlib.errors import InputError

_OPERATORS: dict[type, Any] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}
_FUNCTIONS = {
    "sqrt": sp.sqrt, "sin": sp.sin, "cos": sp.cos, "tan": sp.tan, "arccos": sp.acos,
    "d": sp.Derivative, "integral": sp.Integral,
}  # fmt: skip


class _Printer(LatexPrinter):
    """Writes b - a and dy/dt, where SymPy would write -a + b and d/dt y."""

    def _print_Add(self, expr: sp.Expr, order: Any = None) -> str:
        terms = sorted(expr.as_ordered_terms(), key=lambda term: term.could_extract_minus_sign())
        return super()._print_Add(sp.Add(*terms, evaluate=False), order="none")

    def _print_Derivative(self, expr: sp.Derivative) -> str:
        if expr.derivative_count > 1 or expr.expr.is_Add:
            return super()._print_Derivative(expr)
        return rf"\frac{{d {self._print(expr.expr)}}}{{d{self._print(expr.variables[0])}}}"


def latex(derived: sp.Basic) -> str:
    return _Printer({"inv_trig_style": "full"}).doprint(derived)


def _boxed(node: ast.expr, other: ast.expr) -> ast.expr:
    """`node`, with a star on each part that differs from `other`."""
    match node, other:
        case ast.BinOp(left, one, right), ast.BinOp(a, two, b) if type(one) is type(two):
            return ast.BinOp(_boxed(left, a), one, _boxed(right, b))
        case ast.UnaryOp(sign, operand), ast.UnaryOp(_, a):
            return ast.UnaryOp(sign, _boxed(operand, a))
        case ast.Call(ast.Name(one), [inner]), ast.Call(ast.Name(two), [a]) if one == two:
            return ast.Call(ast.Name(one), [_boxed(inner, a)], [])
    return node if ast.dump(node) == ast.dump(other) else ast.Starred(node)


@dataclass(frozen=True)
class Printed:
    """`text` is Python arithmetic with sides joined by "="; `symbol` looks up each name.

    d(f, s) and d(f, s, 2) are derivatives, and integral(f, s) is an integral.
    """

    text: str
    symbol: Callable[[str], Any]

    @property
    def _trees(self) -> list[ast.expr]:
        return [ast.parse(side.strip(), mode="eval").body for side in self.text.split("=")]

    @property
    def sides(self) -> list[sp.Expr]:
        return [self._value(tree) for tree in self._trees]

    @property
    def latex(self) -> str:
        return " = ".join(map(self._latex, self._trees))

    def _against(self, other: "Printed") -> str:
        """As `latex`, with a box round each smallest part that is not in `other`."""
        return " = ".join(map(self._latex, map(_boxed, self._trees, other._trees)))

    def _value(self, node: ast.expr) -> sp.Expr:
        match node:
            case ast.Name(name):
                return self.symbol(name)
            case ast.Constant(int(number)):
                return sp.Integer(number)
            case ast.UnaryOp(ast.USub(), operand):
                return -self._value(operand)
            case ast.BinOp(left, operation, right) if type(operation) in _OPERATORS:
                return _OPERATORS[type(operation)](self._value(left), self._value(right))
            case ast.Call(ast.Name(name), arguments) if name in _FUNCTIONS:
                return _FUNCTIONS[name](*map(self._value, arguments))
        raise InputError(f"cannot read {ast.unparse(node)!r} in {self.text!r}")

    def _bracketed(self, node: ast.expr, *kinds: type) -> str:
        bare = node.value if isinstance(node, ast.Starred) else node
        needed = isinstance(bare, ast.BinOp) and (not kinds or isinstance(bare.op, kinds))
        return rf"\left({self._latex(node)}\right)" if needed else self._latex(node)

    def _latex(self, node: ast.expr) -> str:
        def factor(node: ast.expr) -> str:
            return self._bracketed(node, ast.Add, ast.Sub)

        match node:
            case ast.Starred(inner):
                return rf"\boxed{{{self._latex(inner)}}}"
            case ast.UnaryOp(_, operand):
                return f"-{factor(operand)}"
            case ast.BinOp(left, ast.Add(), right):
                return f"{self._latex(left)} + {self._latex(right)}"
            case ast.BinOp(left, ast.Sub(), right):
                return f"{self._latex(left)} - {factor(right)}"
            case ast.BinOp(left, ast.Mult(), right):
                return rf"{factor(left)}\,{factor(right)}"
            case ast.BinOp(left, ast.Div(), right):
                return rf"\frac{{{self._latex(left)}}}{{{self._latex(right)}}}"
            case ast.BinOp(
                ast.Call(ast.Name("sin" | "cos" | "tan" as name), [inner]), ast.Pow(), n
            ):
                return rf"\{name}^{{{self._latex(n)}}} {self._bracketed(inner)}"
            case ast.BinOp(left, ast.Pow(), right):
                return f"{{{self._bracketed(left)}}}^{{{ast.unparse(right).replace(' ', '')}}}"
            case ast.Call(ast.Name("sqrt"), [inner]):
                return rf"\sqrt{{{self._latex(inner)}}}"
            case ast.Call(ast.Name("d"), [inner, variable, *order]):
                power, by = "".join(f"^{self._latex(n)}" for n in order), self._latex(variable)
                if isinstance(inner, ast.Name):
                    return rf"\frac{{d{power} {self._latex(inner)}}}{{d{by}{power}}}"
                return rf"\frac{{d{power}}}{{d{by}{power}}}{self._bracketed(inner)}"
            case ast.Call(ast.Name("integral"), [inner, variable]):
                return rf"\int {factor(inner)}\,d{self._latex(variable)}"
            case ast.Call(ast.Name(name), [inner]):
                return rf"\{name} {self._bracketed(inner)}"
        return sp.latex(self._value(node))
