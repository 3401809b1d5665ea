"""Free bodies and triangles, in the hitch paper's notation."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp

from mechlib.papers.hitch.model import arm_sign, example
from mechlib.papers.hitch.printed import EQUATIONS, TRIANGLES, symbol


def reactions(names: str) -> list[sp.Symbol]:
    """reactions("C BX") gives R_C and R_BX."""
    return [symbol(f"R_{name}") for name in names.split()]


def position(point: str) -> sp.Matrix:
    return sp.Matrix([symbol(axis if point == "G" else f"{axis}_{point}") for axis in "XY"])


def cross(a: sp.Matrix, b: sp.Matrix) -> sp.Expr:
    return a[0] * b[1] - a[1] * b[0]


def distance(a: str, b: str) -> sp.Expr:
    step = position(b) - position(a)
    return sp.sqrt(step.dot(step))


def _points(name: str) -> list[str]:
    return re.findall(r"[A-Z]\d?", name)


def _meaning() -> dict[sp.Symbol, sp.Expr]:
    """Lengths, areas and arms in coordinates, by Pythagoras and the cross product."""
    meaning = {symbol(f"R_{a}"): symbol(f"R_{b}") for a, b in ("DC", "MK", "EF")}
    for arm, triangle in TRIANGLES.items():
        a, b, c = _points(triangle.name)
        for start, end in ((a, b), (b, c), (c, a), (b, a), (c, b), (a, c)):
            meaning[symbol(f"l_{start}{end}")] = distance(start, end)
        doubled = sp.Abs(
            cross(position(b) - position(a), position(c) - position(a)), evaluate=False
        )
        meaning[symbol(f"S_{triangle.name}")] = doubled / 2
        meaning[symbol(f"p_{triangle.name}")] = (
            distance(a, b) + distance(b, c) + distance(c, a)
        ) / 2
        meaning[symbol(arm)] = doubled / distance(*triangle.line)
    return meaning


MEANING = _meaning()


@dataclass(frozen=True)
class Force:
    """A force by its components."""

    at: str
    x: sp.Expr
    y: sp.Expr

    def vector(self) -> sp.Matrix:
        return sp.Matrix([self.x, self.y])

    def moment_about(self, pivot: str) -> sp.Expr:
        return cross(position(self.at) - position(pivot), self.vector())


@dataclass(frozen=True)
class Pull:
    """A rod's pull `at` one end, `towards` the other. A push has a negative size."""

    at: str
    size: sp.Expr
    towards: str

    def _triangles(self) -> dict:
        return {
            t.pivot: (arm, t)
            for arm, t in TRIANGLES.items()
            if {*t.line} == {self.at, self.towards}
        }

    def vector(self) -> sp.Matrix:
        _, triangle = next(iter(self._triangles().values()))
        length = symbol("l_" + "".join(triangle.line))
        return self.size * (position(self.towards) - position(self.at)) / length

    def moment_about(self, pivot: str) -> sp.Expr:
        """Size times the paper's unsigned arm, turning the way it does in the assumed pose."""
        if pivot == self.at:
            return sp.Integer(0)
        sense = int(arm_sign(example().points, pivot, self.at, self.towards))
        return sense * self.size * symbol(self._triangles()[pivot][0])


class FreeBody:
    def __init__(self, *forces: Force | Pull) -> None:
        self._forces = forces

    def moments_about(self, pivot: str) -> sp.Eq:
        return sp.Eq(sum(force.moment_about(pivot) for force in self._forces), 0)

    def forces_along(self, axis: str) -> sp.Eq:
        return sp.Eq(sum(force.vector()["xy".index(axis)] for force in self._forces), 0)


def solve_for(unknown: sp.Symbol, balance: sp.Eq, *, eliminating: Sequence = ()) -> sp.Eq:
    """Solve a linear balance and keep its brackets. `eliminating` is (another unknown, its
    balance)."""
    slope, rest = balance.lhs.diff(unknown), balance.lhs.xreplace({unknown: 0})
    if eliminating:
        other, second = eliminating
        here, there = balance.lhs.diff(other), second.lhs.diff(other)
        slope = slope * there - second.lhs.diff(unknown) * here
        rest = (
            rest.xreplace({other: 0}) * there - second.lhs.xreplace({unknown: 0, other: 0}) * here
        )
    return sp.Eq(unknown, -rest / slope, evaluate=False)


height, area, half, base, side_1, side_2 = sp.symbols("h S p l l_1 l_2", real=True)


def triangle_equations(arm: str, general: Sequence[sp.Eq]) -> dict[str, sp.Eq]:
    """The `general` height, area and semi-perimeter in one triangle's symbols, then its sides."""
    name, pivot, (start, end), first, sides = TRIANGLES[arm]
    printed = EQUATIONS[str(first + 2)].text

    def length(a: str, b: str) -> sp.Symbol:
        return symbol(f"l_{b}{a}" if re.search(rf"l_{b}{a}\b", printed) else f"l_{a}{b}")

    names = {
        height: symbol(arm),
        area: symbol(f"S_{name}"),
        half: symbol(f"p_{name}"),
        base: length(start, end),
        side_1: length(pivot, start),
        side_2: length(pivot, end),
    }
    equations = [
        (equation.lhs.xreplace(names), equation.rhs.xreplace(names)) for equation in general
    ]
    equations += [(symbol(f"l_{side}"), distance(*_points(side))) for side in sides]
    return {
        str(number): sp.Eq(*pair, evaluate=False) for number, pair in enumerate(equations, first)
    }
