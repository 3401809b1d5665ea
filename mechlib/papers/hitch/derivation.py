"""Free bodies and triangles, in the hitch paper's notation.

Nothing here reads a printed equation. From the paper come only the names of the points and of the
triangles. Which way a rod's force turns about a pivot comes from our assumed geometry.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations
from numbers import Real
from typing import Literal

import sympy as sp

from mechlib._checks import as_list, require_known, require_type
from mechlib.errors import InputError
from mechlib.papers.hitch.model import arm_sign, example
from mechlib.papers.hitch.printed import TRIANGLES, Triangle, symbol

# The symbols of a triangle in general, for `triangle_equations`.
height, area, half, base, side_1, side_2 = sp.symbols("h S p l l_1 l_2", real=True)


def _require_sizes(**sizes: object) -> None:
    for argument, size in sizes.items():
        require_type(argument, size, sp.Expr | Real, "a SymPy expression or a number")


def reactions(names: str) -> list[sp.Symbol]:
    """Give the symbols of some reactions.

    Parameters
    ----------
    names : str
        Their subscripts, between spaces.

    Returns
    -------
    list of sympy.Symbol

    Examples
    --------
    >>> reactions("C BX")
    [R_{C}, R_{BX}]
    """
    require_type("names", names, str, 'subscripts between spaces, such as "C BX"')
    return [symbol(f"R_{name}") for name in names.split()]


def position(point: str) -> sp.Matrix:
    """Give a point's coordinates.

    Parameters
    ----------
    point : str
        Its name. The paper writes those of G with no subscript.

    Returns
    -------
    sympy.Matrix
        The column (X, Y).
    """
    require_type("point", point, str | Real, 'the name of a point, such as "O3"')
    return sp.Matrix([symbol(axis if point == "G" else f"{axis}_{point}") for axis in "XY"])


def cross(a: sp.Matrix, b: sp.Matrix) -> sp.Expr:
    """Give the cross product of two vectors in the plane.

    Parameters
    ----------
    a, b : sympy.Matrix
        Each with two entries.

    Returns
    -------
    sympy.Expr
        Positive if `b` points to the left of `a`.
    """
    try:
        (a_x, a_y), (b_x, b_y) = a, b
        return a_x * b_y - a_y * b_x
    except (TypeError, ValueError):
        raise InputError(f"a and b must each be (x, y), got {a!r:.40} and {b!r:.40}") from None


def distance(a: str, b: str) -> sp.Expr:
    """Give the distance between two points, by Pythagoras.

    Parameters
    ----------
    a, b : str
        Their names.

    Returns
    -------
    sympy.Expr
        In their coordinates.
    """
    step = position(b) - position(a)
    return sp.sqrt(step.dot(step))


def _points(name: str) -> list[str]:
    return re.findall(r"[A-Z]\d?", name)


def _meaning() -> dict[sp.Symbol, sp.Expr]:
    """Lengths, areas and arms in coordinates, by Pythagoras and the cross product."""
    # A rod's force is the same at both of its ends.
    meaning = {symbol(f"R_{a}"): symbol(f"R_{b}") for a, b in ("DC", "MK", "EF")}
    for arm, triangle in TRIANGLES.items():
        a, b, c = _points(triangle.name)
        for start, end in permutations((a, b, c), 2):
            meaning[symbol(f"l_{start}{end}")] = distance(start, end)
        signed = cross(position(b) - position(a), position(c) - position(a))
        twice_the_area = sp.Abs(signed, evaluate=False)
        perimeter = distance(a, b) + distance(b, c) + distance(c, a)
        meaning[symbol(f"S_{triangle.name}")] = twice_the_area / 2
        meaning[symbol(f"p_{triangle.name}")] = perimeter / 2
        meaning[symbol(arm)] = twice_the_area / distance(*triangle.line)
    return meaning


MEANING = _meaning()


@dataclass(frozen=True)
class Force:
    """A force by its components.

    Parameters
    ----------
    at : str
        The point that it acts at.
    x, y : sympy.Expr
        Rearward and upward.
    """

    at: str
    x: sp.Expr
    y: sp.Expr

    def __post_init__(self) -> None:
        _require_sizes(x=self.x, y=self.y)

    def vector(self) -> sp.Matrix:
        """Give its components.

        Returns
        -------
        sympy.Matrix
            The column (x, y).
        """
        return sp.Matrix([self.x, self.y])

    def moment_about(self, pivot: str) -> sp.Expr:
        """Give its moment.

        Parameters
        ----------
        pivot : str
            Any point.

        Returns
        -------
        sympy.Expr
            Counter-clockwise.
        """
        return cross(position(self.at) - position(pivot), self.vector())


@dataclass(frozen=True)
class Pull:
    """The force of a rod, along its own line.

    Parameters
    ----------
    at : str
        The end that it acts at.
    size : sympy.Expr
        Negative for a push.
    towards : str
        The rod's other end.
    """

    at: str
    size: sp.Expr
    towards: str

    def __post_init__(self) -> None:
        _require_sizes(size=self.size)

    def _triangles(self) -> dict[str, Triangle]:
        """Those that stand on this rod, by the name of their arm."""
        ends = {self.at, self.towards}
        found = {arm: triangle for arm, triangle in TRIANGLES.items() if {*triangle.line} == ends}
        if not found:
            raise InputError(
                f"at and towards must be the ends of a rod, got {self.at!r} and {self.towards!r}"
            )
        return found

    def vector(self) -> sp.Matrix:
        """Give its components.

        Returns
        -------
        sympy.Matrix
            The column (x, y).
        """
        start, end = next(iter(self._triangles().values())).line
        return self.size * (position(self.towards) - position(self.at)) / symbol(f"l_{start}{end}")

    def moment_about(self, pivot: str) -> sp.Expr:
        """Give its size times the paper's unsigned arm, turning as it does in our assumed hitch.

        Parameters
        ----------
        pivot : str
            A point from which the paper measures an arm to this rod, or `at`.

        Returns
        -------
        sympy.Expr
            Counter-clockwise.
        """
        if pivot == self.at:
            return sp.Integer(0)
        arms = {triangle.pivot: arm for arm, triangle in self._triangles().items()}
        require_known("pivot", pivot, arms)
        sense = int(arm_sign(example().points, pivot, self.at, self.towards))
        return sense * self.size * symbol(arms[pivot])


class FreeBody:
    """One body, with all the forces on it.

    Parameters
    ----------
    *forces : Force or Pull
        Each in the sense in which it acts on this body.

    Examples
    --------
    >>> R_D, R_K, R_OX, R_OY = reactions("D K OX OY")
    >>> rocker = FreeBody(Pull("D", R_D, "C"), Pull("K", -R_K, "M"), Force("O", -R_OX, -R_OY))
    >>> solve_for(R_K, rocker.moments_about("O"))
    Eq(R_{K}, R_{D}*{Od}/{Ok})
    """

    def __init__(self, *forces: Force | Pull) -> None:
        for force in forces:
            require_type("each of the forces", force, Force | Pull, "a Force or a Pull")
        self._forces = forces

    def moments_about(self, pivot: str) -> sp.Eq:
        """Balance the moments.

        Parameters
        ----------
        pivot : str
            The point that they are taken about.

        Returns
        -------
        sympy.Eq
            Their counter-clockwise sum, set to zero.
        """
        return sp.Eq(sum(force.moment_about(pivot) for force in self._forces), 0)

    def forces_along(self, axis: Literal["x", "y"]) -> sp.Eq:
        """Balance the forces.

        Parameters
        ----------
        axis : {"x", "y"}
            Rearward or upward.

        Returns
        -------
        sympy.Eq
            Their sum, set to zero.
        """
        require_known("axis", axis, ("x", "y"))
        row = "xy".index(axis)
        return sp.Eq(sum(force.vector()[row] for force in self._forces), 0)


def solve_for(unknown: sp.Symbol, balance: sp.Eq, *, eliminating: Sequence = ()) -> sp.Eq:
    """Solve a linear balance, and keep its brackets as they are.

    Parameters
    ----------
    unknown : sympy.Symbol
        The reaction to find.
    balance : sympy.Eq
        With zero on the right.
    eliminating : (sympy.Symbol, sympy.Eq), optional
        A second unknown, and the second balance that removes it.

    Returns
    -------
    sympy.Eq
        With `unknown` on the left.
    """
    require_type("unknown", unknown, sp.Expr, "a SymPy symbol")
    require_type("balance", balance, sp.Eq, "a sympy.Eq")
    # The balance is slope * unknown + rest = 0.
    slope = balance.lhs.diff(unknown)
    rest = balance.lhs.xreplace({unknown: 0})
    match eliminating:
        case () | None:
            pass
        case (sp.Symbol() as other, sp.Eq() as second):
            # Multiply each balance by the other's factor of the second unknown, and subtract.
            here = balance.lhs.diff(other)
            there = second.lhs.diff(other)
            second_rest = second.lhs.xreplace({unknown: 0, other: 0})
            slope = slope * there - second.lhs.diff(unknown) * here
            rest = rest.xreplace({other: 0}) * there - second_rest * here
        case _:
            raise InputError(f"eliminating must be (symbol, balance), got {eliminating!r:.80}")
    if slope == 0:
        raise InputError(f"the balance does not hold the unknown {unknown}")
    return sp.Eq(unknown, -rest / slope, evaluate=False)


def triangle_equations(arm: str, general: Sequence[sp.Eq]) -> dict[str, sp.Eq]:
    """Write the formulas of a triangle in general for one lever arm.

    Parameters
    ----------
    arm : str
        A key of `printed.TRIANGLES`.
    general : sequence of sympy.Eq
        The height, the area and half the perimeter, in this module's symbols `height`, `area`,
        `half`, `base`, `side_1` and `side_2`.

    Returns
    -------
    dict of str to sympy.Eq
        Those three and then the sides by Pythagoras, by the paper's numbers.
    """
    require_known("arm", arm, TRIANGLES)
    general = as_list("general", general)
    for equation in general:
        require_type("each of general", equation, sp.Eq, "a sympy.Eq")

    triangle = TRIANGLES[arm]
    start, end = triangle.line
    names = {
        height: symbol(arm),
        area: symbol(f"S_{triangle.name}"),
        half: symbol(f"p_{triangle.name}"),
        base: symbol(f"l_{start}{end}"),
        side_1: symbol(f"l_{triangle.pivot}{start}"),
        side_2: symbol(f"l_{triangle.pivot}{end}"),
    }
    pairs = [(equation.lhs.xreplace(names), equation.rhs.xreplace(names)) for equation in general]
    pairs += [(symbol(f"l_{side}"), distance(*_points(side))) for side in triangle.sides]
    return {
        str(number): sp.Eq(left, right, evaluate=False)
        for number, (left, right) in enumerate(pairs, triangle.first)
    }
