"""The hitch paper's formulas in numbers, beside the general solver.

The paper prints no dimensions and no loads. `example`, `DRAFT` and `WEIGHT` (N) are invented.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import cache

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from mechlib._checks import (
    Numbers,
    as_dict,
    common_shape,
    finite,
    generator,
    non_negative,
    one,
    require_known,
    require_like,
    vectors,
    whole,
)
from mechlib._examples import NOTEBOOKS
from mechlib._hitch_file import read_hitch
from mechlib._plane import cross, to_complex, to_xy
from mechlib.audit import Printed
from mechlib.errors import InputError
from mechlib.linkage import Hitch, Linkage
from mechlib.papers.hitch.printed import CORRECTED, EQUATIONS, TRIANGLES, symbol

DRAFT = 12_000.0
WEIGHT = 8_000.0
# The final formulas, each after those that it needs.
_ORDER = ("6", "7", "8", "18", "20", "19", "40", "41", "42", "61", "63", "62", "70", "71", "72")
_NAMESPACE = {
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "acos": np.arccos,
    "sqrt": np.sqrt,
    "nan": np.nan,
}
# The paper's positive senses: +1 for a rod in tension, and for a component along its axis.
ROD_SENSES = {"C": ("D", 1), "K": ("M", -1), "F": ("E", 1), "L": ("H", -1), "N": ("O2", -1)}
PIN_SENSES = {
    "B": ("implement", -1, 1),
    "O": ("top rocker", -1, -1),
    "A": ("lower link", -1, -1),
    "O3": ("lift arm", 1, 1),
    "O1": ("bottom rocker", 1, 1),
}


@cache
def example_hitch() -> Hitch:
    """Read our assumed hitch, notebooks/data/hitch_damped.toml.

    Returns
    -------
    Hitch
        With its cylinder and stroke.
    """
    return read_hitch(NOTEBOOKS / "data" / "hitch_damped.toml")


def example() -> Linkage:
    """Give the linkage of our assumed hitch.

    Returns
    -------
    Linkage
        In its drawn pose, with the paper's names for the points.
    """
    return example_hitch().linkage


def shifted(point: str, x: ArrayLike = 0.0, y: ArrayLike = 0.0) -> Linkage:
    """Redraw the example with one point in another place.

    Parameters
    ----------
    point : str
        Its name.
    x, y : array_like
        How far it goes rearward and up (m). Arrays give a batch of hitches.

    Returns
    -------
    Linkage
    """
    drawn = example()
    common_shape(x=np.shape(finite("x", x)), y=np.shape(finite("y", y)))
    place = _place(drawn.points, point) + np.asarray(x) + 1j * np.asarray(y)
    return Linkage({**drawn.points, point: to_xy(place)}, drawn.bodies, drawn.rods)


def family(count: int = 200, scatter: float = 0.05, seed: int = 0) -> Linkage:
    """Make random hitches near the example, to try a formula on.

    Those are kept that still fit the paper's signs as drawn, and make the example's whole stroke.
    A share or a median over them follows our invented geometry, and over a few hundred it also
    moves by several percentage points with the seed. It says nothing of the authors' machine.

    Parameters
    ----------
    count : int
        The most that are kept, out of four times as many.
    scatter : float
        The furthest that each coordinate of each point is moved (m).
    seed : int
        For the random numbers.

    Returns
    -------
    Linkage
        A batch of shape (count,), or shorter if fewer fit.
    """
    tried = 4 * whole("count", count, least=1)
    scatter = one(non_negative, "scatter", scatter)
    random = generator(seed)
    drawn = example()
    points = {
        name: xy + random.uniform(-scatter, scatter, (tried, 2))
        for name, xy in drawn.points.items()
    }
    hitches = Linkage(points, drawn.bodies, drawn.rods)
    arms_fit = np.min(list(arms(hitches).values()), axis=0) > 0
    coupler_leans_back = points["K"][:, 0] > points["M"][:, 0]
    makes_the_stroke = over_stroke(hitches, 2).ok.all(axis=0)
    return hitches.pose(np.flatnonzero(arms_fit & coupler_leans_back & makes_the_stroke)[:count])


def over_stroke(hitches: Linkage, poses: int) -> Linkage:
    """Take hitches through the example's stroke, with the spring at its drawn length.

    Parameters
    ----------
    hitches : Linkage
        One or a batch, with the example's names.
    poses : int
        The number of even steps of the cylinder, from shortest to longest.

    Returns
    -------
    Linkage
        Of shape (poses, *hitches.shape). `ok` is false where a pose is out of reach.
    """
    _require_hitch("hitches", hitches)
    hitch = example_hitch()
    stroke = np.linspace(*hitch.stroke, whole("poses", poses, least=1))
    extension = stroke - hitch.linkage.length(*hitch.cylinder)
    lengths = np.add.outer(extension, hitches.length(*hitch.cylinder))
    return hitches.move({hitch.cylinder: lengths}, errors="mark")


def arm_sign(points: Mapping[str, ArrayLike], pivot: str, start: str, end: str) -> Numbers:
    """Tell which way a pull turns about a pivot.

    Parameters
    ----------
    points : mapping of str to array_like
        Places, with (x, y) on the last axis.
    pivot, start, end : str
        Names of points. The pull acts from `start` towards `end`.

    Returns
    -------
    float or ndarray
        +1 for counter-clockwise, and -1 for clockwise.
    """
    return np.sign(_signed_arm(as_dict("points", points), pivot, start, end))


def arms(linkage: Linkage) -> dict[str, Numbers]:
    """Measure the paper's twelve lever arms, with signs.

    Parameters
    ----------
    linkage : Linkage
        One pose or a batch, with the example's names.

    Returns
    -------
    dict of str to float or ndarray
        In m, by the keys of `printed.TRIANGLES`. An arm is negative once the force's line has
        crossed its pivot from the side that it has in the example.
    """
    _require_hitch("linkage", linkage)
    return {
        name: _signed_arm(linkage.points, triangle.pivot, *triangle.line)
        * arm_sign(example().points, triangle.pivot, *triangle.line)
        for name, triangle in TRIANGLES.items()
    }


def eq_20_factor(linkage: Linkage) -> Numbers:
    """Give the factor 2S / (2S - xy) by which the wrong lever arm of eq. 9 multiplies R_OY.

    D lies at (x, y) from O. S is the area of the triangle ODK, and is positive if its corners run
    clockwise. The factor does not depend on the load.

    Parameters
    ----------
    linkage : Linkage
        One pose or a batch, with the example's names.

    Returns
    -------
    float or ndarray
        Eq. 20 as printed, over the true force.

    Examples
    --------
    >>> print(f"{eq_20_factor(example()):.3f}")
    1.267
    """
    _require_hitch("linkage", linkage)
    pivot = _place(linkage.points, "O")
    to_d = _place(linkage.points, "D") - pivot
    to_k = _place(linkage.points, "K") - pivot
    twice_the_area = cross(to_k, to_d)
    return twice_the_area / (twice_the_area - to_d.real * to_d.imag)


def by_paper(
    linkage: Linkage,
    draft: ArrayLike,
    weight: ArrayLike,
    corrected: tuple[str, ...] = tuple(CORRECTED),
    signed: bool = False,
) -> dict[str, Numbers]:
    """Find the fifteen reactions by the paper's final formulas.

    This is never wholly as printed. Arms are cross products, which equal Heron's formula once
    eqs. 11, 45, 67 and 68 are mended, and eq. 62's R_O''X, which nothing defines, is R_O'''X.

    Parameters
    ----------
    linkage : Linkage
        One pose or a batch, with the example's names.
    draft, weight : array_like
        The rearward and the downward force at G (N).
    corrected : tuple of str
        Which of eqs. "20", "62" and "63" to use mended.
    signed : bool
        Give the arms and the angle delta the signs that the paper leaves out.

    Returns
    -------
    dict of str to float or ndarray
        In N and in the paper's senses, by subscript: "C", "BX", "O3Y". A reaction is not finite
        where its formula divides by zero, or names something that no formula before it gives.

    Examples
    --------
    >>> as_printed = by_paper(example(), DRAFT, WEIGHT, corrected=("62", "63"))
    >>> mended = by_paper(example(), DRAFT, WEIGHT)
    >>> print(f"{as_printed['OY']:.0f} N, mended {mended['OY']:.0f} N")
    9040 N, mended 7137 N
    """
    rearward, downward = _loads(linkage, draft, weight)
    if not isinstance(corrected, Iterable):
        raise InputError(f'corrected must be labels such as ("20", "62"), got {corrected!r:.80}')
    known = {"R_X": rearward, "R_Y": downward, **_geometry(linkage, signed)}
    values: dict[sp.Expr, Numbers] = {symbol(name): value for name, value in known.items()}
    missing = np.full(rearward.shape, np.nan)[()]
    for label in _ORDER:
        mend = label in corrected and label in CORRECTED
        results, inputs, formula = _compiled(CORRECTED[label] if mend else EQUATIONS[label])
        values[symbol("R_O2X")] = values.get(symbol("R_O3X"), missing)
        with np.errstate(all="ignore"):
            found = formula(*(values.get(name, missing) for name in inputs))
        values |= dict.fromkeys(results, found + np.zeros(rearward.shape))
    names = [*ROD_SENSES, *(pin + axis for pin in PIN_SENSES for axis in "XY")]
    return {name: values.get(symbol(f"R_{name}"), missing) for name in names}


def by_solver(linkage: Linkage, draft: ArrayLike, weight: ArrayLike) -> dict[str, Numbers]:
    """Find the same fifteen reactions by `Linkage.forces`, which knows nothing of the paper.

    Parameters
    ----------
    linkage : Linkage
        One pose or a batch, with the example's names.
    draft, weight : array_like
        The rearward and the downward force at G (N).

    Returns
    -------
    dict of str to float or ndarray
        In N, with the names and the senses of `by_paper`.
    """
    rearward, downward = _loads(linkage, draft, weight)
    forces = linkage.forces({"G": np.stack([rearward, -downward], axis=-1)})
    found = {end: sense * forces.rod(end, other) for end, (other, sense) in ROD_SENSES.items()}
    for pin, (body, sense_x, sense_y) in PIN_SENSES.items():
        force = forces.pin(pin, body)
        found[f"{pin}X"] = sense_x * force[..., 0]
        found[f"{pin}Y"] = sense_y * force[..., 1]
    return found


def poles(linkage: Linkage) -> dict[str, list[float]]:
    """Find where on the stroke a final formula divides by zero, with all slips mended.

    Samples of the forces would step over such an instant, so this looks for a change of sign in
    every denominator, in 100 steps. The spring keeps its drawn length.

    Parameters
    ----------
    linkage : Linkage
        One hitch, with the example's names.

    Returns
    -------
    dict of str to list of float
        For each equation that has any, the cylinder's travels from its shortest length (m).

    Examples
    --------
    >>> for label, (travel,) in poles(example()).items():
    ...     print(f"eq. {label} at {travel:.3f} m")
    eq. 8 at 0.096 m
    eq. 62 at 0.101 m
    """
    _require_hitch("linkage", linkage)
    if linkage.shape:
        raise InputError(f"linkage must be one hitch, got a batch of shape {linkage.shape}")
    poses = over_stroke(linkage, 101)
    shortest, longest = example_hitch().stroke
    travel, step = np.linspace(0, longest - shortest, 101, retstep=True)
    known = {symbol(name): value for name, value in _geometry(poses, signed=True).items()}
    found: dict[str, list[float]] = {}
    for label in _ORDER:
        for inputs, denominator in _denominators(CORRECTED.get(label, EQUATIONS[label])):
            with np.errstate(all="ignore"):
                values = denominator(*(known.get(name, np.nan) for name in inputs))
            values = np.broadcast_to(values, travel.shape)
            for index in np.flatnonzero(np.diff(values < 0) & np.isfinite(np.diff(values))):
                share = values[index] / (values[index] - values[index + 1])
                found.setdefault(label, []).append(float(travel[index] + share * step))
    return found


def _require_hitch(name: str, linkage: Linkage) -> None:
    require_like(name, linkage, Linkage)
    if missing := [point for point in example().points if point not in linkage.points]:
        raise InputError(f"{name} must have the paper's points, but lacks {', '.join(missing)}")


def _loads(linkage: Linkage, draft: ArrayLike, weight: ArrayLike) -> tuple[Numbers, Numbers]:
    """Both loads, checked, in the shape of the whole batch."""
    _require_hitch("linkage", linkage)
    draft = finite("draft", draft)
    weight = finite("weight", weight)
    shape = common_shape(linkage=linkage.shape, draft=np.shape(draft), weight=np.shape(weight))
    return np.broadcast_to(draft, shape), np.broadcast_to(weight, shape)


def _place(points: Mapping[str, ArrayLike], name: str) -> Numbers:
    require_known("point", name, points)
    return to_complex(vectors(f"point {name}", points[name]))


def _signed_arm(points: Mapping[str, ArrayLike], pivot: str, start: str, end: str) -> Numbers:
    lever = _place(points, start) - _place(points, pivot)
    line = _place(points, end) - _place(points, start)
    return cross(lever, line) / abs(line)


def _geometry(linkage: Linkage, signed: bool) -> dict[str, Numbers]:
    """The coordinates, lengths, arms and angle that the final formulas name."""
    known = {f"l_{a}{b}": linkage.length(a, b) for a, b in (("D", "C"), ("E", "F"), ("N", "O2"))}
    for point, xy in linkage.points.items():
        subscript = "" if point == "G" else f"_{point}"
        known[f"X{subscript}"] = xy[..., 0]
        known[f"Y{subscript}"] = xy[..., 1]
    coupler = _place(linkage.points, "K") - _place(linkage.points, "M")
    with_signs = {**arms(linkage), "delta": np.arctan2(coupler.real, coupler.imag)}
    return known | {name: value if signed else abs(value) for name, value in with_signs.items()}


@cache
def _compiled(equation: Printed) -> tuple[list[sp.Expr], list[sp.Symbol], Callable]:
    """What a formula gives, what it takes, and the NumPy function between them."""
    *results, expression = equation.sides
    expression = expression.xreplace({sp.zoo: sp.nan})  # as from a denominator X_B - X_B
    return results, *_as_function(expression)


@cache
def _denominators(equation: Printed) -> list[tuple[list[sp.Symbol], Callable]]:
    """All that a formula divides by."""
    powers = equation.sides[-1].atoms(sp.Pow)
    return [_as_function(power.base) for power in powers if power.exp.is_negative]


def _as_function(expression: sp.Expr) -> tuple[list[sp.Symbol], Callable]:
    inputs = sorted(expression.free_symbols, key=str)
    return inputs, sp.lambdify(inputs, expression, [_NAMESPACE], docstring_limit=0)
