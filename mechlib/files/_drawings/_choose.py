"""Choose the part among all that is drawn: a bar's outline if there is one, or else an open curve.

Whatever is passed over and could have been the part gives a warning.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from mechlib._checks import Array, caution
from mechlib._plane import distances
from mechlib.errors import FileError
from mechlib.files._drawings._axis import bar_of, is_slender
from mechlib.files._drawings._join import Graph, Loop
from mechlib.files._drawings._part import Part, Strand
from mechlib.files._drawings._polylines import (
    area,
    at,
    encloses,
    is_curved,
    length,
    middle,
    resampled,
    touches,
)

_MOST_TRIED = 6  # loops, since each try takes some time


class _Outline(NamedTuple):
    bar: Part
    loop: Loop
    graph: Graph  # that has the loop
    bridges: list[Array]  # that close gaps in that graph
    surround: Array | None  # the nearest loop round it


def find_part(strands: list[Strand], lettered: Array, name: str, is_outline: bool | None) -> Part:
    """`lettered` has the places of the drawing's text and dimensions, as (n, 2). `is_outline` is
    None unless the user has said which it is."""
    solid, centres, dashed, helpers = (
        [strand.points for strand in strands if strand.role == role]
        for role in ("solid", "centre", "dashed", "helper")
    )
    if not solid and not centres:
        solid = dashed or helpers
        dashed = []
    try:
        if is_outline is not False and (outline := _find_outline(solid or centres)):
            _doubt_outline(outline, lettered, name)
            part, used = _outlined_part(outline, centres, solid)
        elif is_outline:
            raise FileError("no lines go round a bar. If they give the axis, set outline=False")
        else:
            used = [_open_curve(solid, centres, name)]
            part = Part(used[0], None, used, "the open curve")
    except FileError as error:
        layers = ", ".join(sorted({strand.layer for strand in strands}))
        if is_outline is False:
            raise FileError(
                f"{name} shows no axis: {error}. If it gives the outline, set outline=True. Or "
                f"pick the axis with layer=; layers with curves: {layers}"
            ) from None
        raise FileError(
            f"{name}: {error}. The part must be one open curve, or a slender outline without a "
            "branch, a slot in its side or a crossing. Mend it, or put the part alone on a layer "
            f"and pick that with layer=; layers with curves: {layers}"
        ) from None
    if solid and part.thickness is None and (broken := dashed + centres):
        _doubt_dashed(part, Graph(broken), name)
    return _accounted_for(part, used, strands)


def _is_boxy(loop: Array) -> bool:
    """Nearly a level rectangle. If its sides are level and upright, it may have a notch."""
    filled = abs(area(loop)) / np.ptp(loop, axis=0).prod()
    return filled > (0.98 if is_curved(loop) else 0.8)


def _is_bent(curve: Array) -> bool:
    return bool(length(curve) > 1.01 * np.hypot(*(curve[-1] - curve[0])))


def _find_outline(lines: list[Array]) -> _Outline | None:
    """The longest loop that is a bar and no hole. Gaps are bridged only if none is without."""
    graph = Graph(lines)
    attempts: list[tuple[Graph, list[Array]]] = [(graph, [])]
    if bridges := graph.bridges():
        attempts.append((Graph(lines + bridges), bridges))
    every_loop = attempts[-1][0].loops()
    hole = None
    for graph, bridges in attempts:
        for loop in _candidates(graph):
            surround = _surround(loop.points, every_loop, graph.tolerance)
            if surround is not None and not _is_boxy(surround):  # so it is no frame
                hole = loop, surround
            elif bar := bar_of(loop.points):
                return _Outline(bar, loop, graph, bridges, surround)
    if hole:
        raise FileError(
            f"the slender loop through {at(hole[0].points[0])} is a hole in the outline through "
            f"{at(hole[1][0])}, which is too stout or too branched to be read as a bar"
        )
    return None


def _candidates(graph: Graph) -> list[Loop]:
    """A straight bar is taken only from a drawing that has nothing else but its holes."""
    slender = [loop for loop in graph.loops() if is_slender(loop.points)]
    if curved := [loop for loop in slender if is_curved(loop.points)]:
        return curved[:_MOST_TRIED]
    if slender and all(
        not is_curved(line) if group == slender[0].group else encloses(slender[0].points, line[0])
        for line, group in zip(graph.lines, graph.groups, strict=True)
    ):
        return slender[:1]
    return []


def _surround(inner: Array, loops: list[Loop], tolerance: float) -> Array | None:
    """The outer border of the nearest group of lines that lies all round `inner`."""
    probes = resampled(inner, 13)
    size = abs(area(inner))
    around = [
        loop
        for loop in loops
        if abs(area(loop.points)) > size
        and all(encloses(loop.points, p) and not touches(p, loop.points, tolerance) for p in probes)
    ]
    if not around:
        return None
    group = min(around, key=lambda loop: abs(area(loop.points))).group
    return max((loop.points for loop in around if loop.group == group), key=lambda p: abs(area(p)))


def _doubt_outline(outline: _Outline, lettered: Array, name: str) -> None:
    bar, loop, _, bridges, surround = outline
    if _has_rival(outline):
        caution(
            f"{name} shows more than one part, and that which ends at {at(bar.axis[0])} is read. "
            "Pick another with layer="
        )
    if surround is not None and not _is_frame(surround, outline, lettered):
        caution(
            f"in {name} the loop through {at(surround[0])} is taken for a frame. If it is the "
            "part, what is read is only a slot in it. To be sure, pick the part with layer="
        )
    for start, end in bridges:
        width = np.hypot(*(end - start))
        is_used = touches((start + end) / 2, loop.points, 1e-3 * width)
        if is_used and width > bar.thickness.mean() / 10:
            caution(
                f"in {name} the outline is open from {at(start)} to {at(end)}, and is read as if a "
                "straight line closed it"
            )


def _has_rival(outline: _Outline) -> bool:
    """Another bar of some size, or any other curved shape that is longer, and no mere circle."""
    own = outline.loop.points
    for other, group in outline.graph.loops():
        if is_slender(other):
            is_apart = not touches(other[0], own, outline.bar.thickness.max())
            rivals = is_apart and length(other) > length(own) / 4
        else:
            is_round = abs(area(other)) > 0.99 * length(other) ** 2 / (4 * np.pi)
            rivals = group != outline.loop.group and length(other) > length(own) and not is_round
        if rivals and is_curved(other):
            return True
    return any(is_curved(c) and length(c) > length(own) for c in outline.graph.curves())


def _is_frame(border: Array, outline: _Outline, lettered: Array) -> bool:
    """Whether it has the signs of a sheet. Cut or rounded corners suggest a plate, and need two."""
    short, long = sorted(np.ptp(border, axis=0))
    graph = outline.graph
    ruled = (p for line in graph.lines if not is_curved(line) for p in resampled(line, 7))
    own = border, outline.loop.points
    signs = [
        sum(encloses(border, place) for place in lettered) > len(lettered) / 2,
        abs(long / short - 2**0.5) < 0.005,  # ISO paper
        # A title block, the ticks of zones or a second border.
        any(not any(touches(p, loop, graph.tolerance) for loop in own) for p in ruled),
    ]
    is_rectangle = length(border) > 0.999 * 2 * (short + long)
    return sum(signs) >= (1 if is_rectangle else 2)


def _outlined_part(
    outline: _Outline, centres: list[Array], solid: list[Array]
) -> tuple[Part, list[Array]]:
    """The part, and the curves that gave it. A line drawn along the middle is the better axis."""
    curves = (curve for lines in (centres, solid) if lines for curve in Graph(lines).curves()[:5])
    for curve in curves:
        if exact := _along_centre_line(outline.bar, curve):
            return exact.clamp_first(), [outline.loop.points, curve]
    return outline.bar.clamp_first(), [outline.loop.points]


def _along_centre_line(bar: Part, curve: Array) -> Part | None:
    """The bar with `curve` for its axis, cut off where the bar ends. None if it lies elsewhere."""
    fine = resampled(curve, 50_000)
    gap, nearest = KDTree(fine).query(bar.axis)
    if np.mean(gap < bar.thickness / 4) <= 0.9:
        return None
    along = distances(curve)
    places = nearest / (len(fine) - 1) * along[-1]
    low, high = np.sort(places[[0, -1]])
    first, last = fine[np.sort(nearest[[0, -1]])]
    margin = bar.thickness.mean() / 20
    if low < margin:
        first = curve[0]
    if high > along[-1] - margin:
        last = curve[-1]
    axis = np.vstack([first, curve[(along > low + margin) & (along < high - margin)], last])
    order = places.argsort()
    thickness = np.interp(low + distances(axis), places[order], bar.thickness[order])
    return bar._replace(axis=axis, thickness=thickness, source="the centre line and the outline")


def _longest_bent(lines: list[Array]) -> Array | None:
    return next(filter(_is_bent, Graph(lines).curves()), None) if lines else None


def _open_curve(solid: list[Array], centres: list[Array], name: str) -> Array:
    """From the centre lines if they hold a curve of some size, or else from the solid ones."""
    marked = _longest_bent(centres)
    plain = _longest_bent(solid)
    by_centres = not solid or (
        marked is not None and (plain is None or length(marked) > length(plain) / 2)
    )
    graph = Graph(centres if by_centres else solid)
    try:
        curve = graph.only_curve()
        doubtful = False
    except FileError:
        longest = marked if by_centres else plain
        if longest is None or not _stands_alone(longest, graph.lines):
            raise
        curve = longest
        doubtful = not by_centres
    others = solid if by_centres else centres
    if doubtful or any(_gap_between_ends(line, curve) < graph.tolerance for line in others):
        caution(
            f"in {name} the curve from {at(curve[0])} to {at(curve[-1])} is read, and "
            "the other lines are left out. To be sure, pick it with layer="
        )
    return curve


def _gap_between_ends(line: Array, other: Array) -> float:
    return np.linalg.norm(line[[0, -1], None] - other[[0, -1]], axis=-1).min()


def _stands_alone(curve: Array, lines: list[Array]) -> bool:
    """Whether no other line rivals the curve, branches from it or nearly continues it."""
    size = length(curve)
    for line in lines:
        if touches(middle(line), curve, 1e-4 * size):
            continue
        if is_curved(line) and length(line) > 0.1 * size:
            return False
        if any(touches(end, curve, 1e-3 * size) for end in line[[0, -1]]):
            return False
        if _gap_between_ends(line, curve) < 0.03 * size:
            return False
    return True


def _doubt_dashed(part: Part, graph: Graph, name: str) -> None:
    """The part may be drawn with dashes, and the curve that was read be a mere mark beside it."""
    size = length(part.axis)
    rivals = [curve for curve in graph.curves() if _is_bent(curve) and length(curve) > 1.5 * size]
    for loop, _ in graph.loops():
        if is_slender(loop) and length(loop) > size and not encloses(loop, middle(part.axis)):
            rivals.append(loop)
    if rivals := list(filter(is_curved, rivals)):
        caution(
            f"in {name} the dashed shape through {at(rivals[0][0])} is left out, and that which "
            f"ends at {at(part.axis[0])} is read. If the dashed one is the part, draw it solid or "
            "pick it with layer="
        )


def _accounted_for(part: Part, used: list[Array], strands: list[Strand]) -> Part:
    """With all that is drawn, the layers of the `used` curves, and a count of the other strands."""
    points = np.vstack(used)
    tree = KDTree(points)
    near = 1e-3 * np.ptp(points, axis=0).max()
    layers = set()
    unused: Counter[str] = Counter()
    for strand in strands:
        if np.mean(tree.query(strand.points)[0] < near) > 0.7:
            layers.add(strand.layer)
        else:
            unused[strand.role] += 1
    counts = [f"{n} {role} line{'s' if n > 1 else ''}" for role, n in unused.items()]
    left_out = (*part.left_out, *counts)
    drawn = [strand.points for strand in strands]
    return part._replace(drawn=drawn, layers=tuple(sorted(layers)), left_out=left_out)
