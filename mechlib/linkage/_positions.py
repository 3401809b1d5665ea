"""Positions of a linkage that splits into dyads, in closed form.

A dyad is a point at known distances from two placed points. It keeps the side on which it was
drawn, and its *margin*, the squared sine of the angle between its links, falls to zero where the
links line up and the mechanism can go no further.
"""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mechlib._checks import Array, Numbers, first_case
from mechlib.errors import MechanismError, ReachError
from mechlib.linkage._statics import reduce
from mechlib.linkage._structure import Pair, Structure, cross, label

_FLAT = 1e-13
_SCAN = 257
_PATH_STEPS = 32


class _Step(NamedTuple):
    """Place `point` from two others: as a dyad, or carried by the body that holds all three."""

    point: str
    first: str
    second: str
    dyad: bool


@lru_cache(maxsize=64)
def _plan(structure: Structure) -> list[_Step]:
    reduce(structure)  # refuses a loose or over-constrained mechanism
    placed, steps = list(structure.fixed), []
    links = [held for _, held in structure.moving] + list(structure.rods)

    def next_step(point: str) -> _Step | None:
        anchors = [[name for name in placed if name in held] for held in links if point in held]
        for known in anchors:
            if len(known) > 1:
                return _Step(point, known[0], known[1], dyad=False)
        ends = [known[0] for known in anchors if known]
        return _Step(point, ends[0], ends[1], dyad=True) if len(ends) > 1 else None

    while left := [name for name in structure.free if name not in placed]:
        options = [step for step in map(next_step, left) if step]
        if not options:
            raise MechanismError(
                f"this linkage cannot be moved in closed form: points {', '.join(left)} do not "
                "split into dyads (two links from two placed points). Its forces can still be found"
            )
        steps.append(min(options, key=lambda step: step.dyad))
        placed.append(steps[-1].point)
    return steps


def _place(
    structure: Structure, drawn: Mapping[str, Array], lengths: Mapping[Pair, Array]
) -> tuple[dict[str, Array], Array]:
    """All points, and the least margin of any dyad: negative where it cannot be assembled."""
    points, margin = dict(drawn), np.array(1.0)

    def length(a: str, b: str) -> Array:
        return lengths.get((a, b), lengths.get((b, a), np.abs(drawn[a] - drawn[b])))

    with np.errstate(invalid="ignore", divide="ignore"):
        for point, first, second, dyad in _plan(structure):
            base = points[second] - points[first]
            local = (drawn[point] - drawn[first]) / (drawn[second] - drawn[first])
            if dyad:
                span = base.real**2 + base.imag**2
                near, far = length(point, first) ** 2, length(point, second) ** 2
                along = (span + near - far) / (2 * span)
                across = near / span - along**2
                margin = np.minimum(margin, np.fmax(across * span**2 / (near * far), -1))
                local = along + 1j * np.copysign(np.sqrt(np.maximum(across, 0)), local.imag)
            points[point] = points[first] + local * base
    return points, margin


def _first_stop(margin: Callable[[Array], Array], start: Numbers, end: Numbers) -> float | None:
    """The last length that can be reached from `start` towards `end`; None if `end` can be."""
    lengths = np.linspace(start, end, _SCAN)
    margins = np.broadcast_to(margin(lengths), lengths.shape)
    blocked = np.flatnonzero(margins <= _FLAT)
    clear = blocked[0] if blocked.size else _SCAN
    if abs(end - start) < 1e-11 * start:
        return float(start) if blocked.size else None
    # A narrow gap, or a pose where the links only just line up, hides in a dip of the margin.
    padded = np.pad(margins, 1, mode="reflect")
    before, after = padded[:-2], padded[2:]
    dips = (margins <= before) & (margins < after) & (margins < 2 * (before + after - 2 * margins))
    for index in [*np.flatnonzero(dips[:clear]), *blocked[:1]]:
        low, high = lengths[max(index - 1, 0)], lengths[min(index + (index < clear), _SCAN - 1)]
        if (stop := _first_stop(margin, low, high)) is not None:
            return stop
    return None


def reach(structure: Structure, drawn: Mapping[str, Array], rod: Pair) -> tuple[float, float]:
    """The shortest and longest that a rod can be made from the drawn pose."""
    start = float(abs(drawn[rod[0]] - drawn[rod[1]]))
    members = [held for _, held in structure.bodies] + list(structure.rods)
    far = sum(max(abs(drawn[a] - drawn[b]) for a in held for b in held) for held in members if held)

    def margin(lengths: Array) -> Array:
        return _place(structure, drawn, {rod: lengths})[1]

    low, high = _first_stop(margin, start, 0.0), _first_stop(margin, start, 2 * far)
    # A hair inside, so that both ends can really be set.
    return (low or 0.0) + 1e-10 * start, (high or np.inf) - 1e-10 * start


def move(
    structure: Structure,
    drawn: Mapping[str, Array],
    lengths: Mapping[Pair, Array],
    shape: tuple[int, ...],
    mark: bool,
) -> tuple[dict[str, Array], Array]:
    """The points at these lengths, and which poses are reached without taking the linkage apart."""
    for point, first, second, dyad in _plan(structure):
        arms = drawn[first] - drawn[point], drawn[second] - drawn[point]
        flat = cross(*arms) ** 2 <= _FLAT / 2 * np.abs(arms[0] * arms[1]) ** 2
        if not dyad and np.any(drawn[first] == drawn[second]):
            raise MechanismError(f"{first} and {second} coincide, so {point} is free to swing")
        if dyad and np.any(flat):
            raise MechanismError(
                f"{first}, {point} and {second} are drawn in "
                f"line{first_case(np.asarray(flat))[1]}, "
                "a toggle position, so the assembly is unknown. Draw the linkage in another pose"
            )
    points, margin = _place(structure, drawn, lengths)
    ok = np.broadcast_to(margin > _FLAT, shape).copy()
    starts = {rod: np.abs(drawn[rod[0]] - drawn[rod[1]]) for rod in lengths}
    driven = [rod for rod in lengths if np.any(np.abs(lengths[rod] - starts[rod]) > 1e-15)]

    def margin_on_way(share: Array, index: tuple[int, ...] | None = None) -> Array:
        def pick(values: Mapping) -> dict:
            return {
                k: v if index is None else np.broadcast_to(v, shape)[index]
                for k, v in values.items()
            }

        begin, end = pick(starts), pick(lengths)
        way = {rod: begin[rod] + share * (end[rod] - begin[rod]) for rod in driven}
        return _place(structure, pick(drawn), way)[1]

    if len(driven) == 1 and not any(map(np.ndim, drawn.values())):
        # All poses lie on one path, so it is searched once.
        (rod,) = driven
        for end, sense in ((np.min(lengths[rod]), -1), (np.max(lengths[rod]), 1)):
            if sense * (end - starts[rod]) > 0:
                stop = _first_stop(
                    lambda s: _place(structure, drawn, {rod: s})[1], starts[rod], end
                )
                ok &= True if stop is None else sense * (stop - lengths[rod]) >= 0
    elif driven:
        _check_each_path(margin_on_way, ok)
    if not mark and not ok.all():
        index, case = first_case(~ok)
        raise _out_of_reach(
            structure,
            {name: np.broadcast_to(z, shape)[index] for name, z in drawn.items()},
            {rod: np.broadcast_to(lengths[rod], shape)[index] for rod in driven},
            case,
        )
    if not ok.all():
        points |= {name: np.where(ok, points[name], np.nan * 1j) for name in structure.free}
    return points, ok


def _check_each_path(margin_on_way: Callable[..., Array], ok: Array) -> None:
    """Clear `ok` where the links line up on a pose's own way. Only a deep dip is searched."""
    window = [margin_on_way(np.array(share / _PATH_STEPS)) for share in (0, 1)]
    suspect = np.broadcast_to(2 * np.minimum(*window) < np.maximum(*window), ok.shape).copy()
    for step in range(2, _PATH_STEPS + 1):
        window = [*window[-2:], margin_on_way(np.array(step / _PATH_STEPS))]
        ok &= window[1] > _FLAT
        suspect |= np.minimum(window[1], window[2]) < 2 * (window[0] + window[2] - 2 * window[1])
    for row in np.argwhere(suspect & ok):
        index = tuple(row)
        ok[index] = _first_stop(lambda s, index=index: margin_on_way(s - 1, index), 1, 2) is None  # type: ignore[misc]


def _range(low: float, high: float) -> str:
    """Rounded inward, so that the printed limits work."""
    return f"{np.ceil(low * 1e6) / 1e6:.10g} to {np.floor(high * 1e6) / 1e6:.10g} m"


def _out_of_reach(
    structure: Structure, drawn: Mapping[str, Array], lengths: Mapping[Pair, Array], case: str
) -> ReachError:
    if not lengths:
        return ReachError(f"the linkage has no pose{case} to move from")
    ranges = {rod: reach(structure, drawn, rod) for rod in lengths}
    for rod, (low, high) in ranges.items():
        if len(lengths) == 1 or not low <= lengths[rod] <= high:
            return ReachError(
                f"a length of {lengths[rod]:.6g} m for {label(rod)} is out of reach{case}: "
                "from the "
                f"drawn pose it can be set from {_range(low, high)}",
                (low, high),
            )
    asked = ", ".join(
        f"{label(rod)} = {lengths[rod]:.6g} m (alone it reaches {_range(low, high)})"
        for rod, (low, high) in ranges.items()
    )
    return ReachError(f"these lengths are out of reach together{case}: {asked}", ranges[rod])
