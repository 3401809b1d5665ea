"""The axis of a bar, and its thickness along it, from its outline.

The centres of the circles that fit inside the outline give a first axis. It is smoothed, moved to
midway between the sides, and carried on to both end faces. The faces of that bar are then compared
with the outline.
"""

from itertools import permutations

import numpy as np
from scipy.interpolate import make_lsq_spline
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import Delaunay, KDTree, QhullError

from mechlib._checks import Array
from mechlib._plane import cross, distances, to_complex, to_xy
from mechlib.files._drawings._part import Part
from mechlib.files._drawings._polylines import area, at, length, resampled

_LEAST_SLENDERNESS = 8  # length over thickness
_MAX_SAMPLES = 30_000
# How far the outline may lie from the faces of the bar that is read, in thicknesses.
_GOOD_FIT = 0.11  # beyond this, the place is named
_NO_BAR = 2.0


def is_slender(outline: Array, least: float = _LEAST_SLENDERNESS) -> bool:
    loop = np.vstack([outline, outline[:1]])
    half = length(loop) / 2
    return 1e-4 * half**2 < abs(area(loop)) < half**2 / (least + 2)


def bar_of(outline: Array) -> Part | None:
    """None if it is no bar. A slot that is open to an end is read as filled, as a bolt hole is."""
    if not is_slender(outline):
        return None
    loop = np.vstack([outline, outline[:1]])
    if area(loop) < 0:
        loop = loop[::-1]
    try:
        return _with_slots_filled(loop) or _plain_bar(loop)
    except QhullError:
        return None


def _sampled_edge(loop: Array) -> tuple[Array, float]:
    """Close points round a counter-clockwise loop, from its start, and its mean thickness."""
    mean = 2 * area(loop) / length(loop)
    count = min(int(8 * length(loop) / mean), _MAX_SAMPLES)
    return resampled(loop, count)[:-1], mean


def _triangulated(edge: Array) -> tuple[Array, Array]:
    """Delaunay triangles, each as three indices in order, and their neighbours or -1."""
    # Qhull takes minutes over thousands of points that lie exactly on a line or a circle.
    nudge = 1e-8 * np.ptp(edge, axis=0).max()
    mesh = Delaunay(edge - edge[0] + np.random.default_rng(0).normal(0, nudge, edge.shape))
    return np.sort(mesh.simplices), mesh.neighbors


def _with_slots_filled(loop: Array) -> Part | None:
    """None if no slot is open to an end of the bar."""
    edge, mean = _sampled_edge(loop)
    slots = _pockets(edge, mean, length(loop) / len(edge))
    while slots:
        filled = np.delete(edge, np.concatenate([slot[1:-1] for slot in slots]), axis=0)
        bar = _plain_bar(np.vstack([filled, filled[:1]]))
        if bar is None:
            return None
        mouths = [edge[slot[[0, -1]]].mean(axis=0) for slot in slots]
        at_ends = [
            slot
            for slot, mouth in zip(slots, mouths, strict=True)
            if any(np.hypot(*(mouth - bar.axis[end])) < 0.4 * bar.thickness[end] for end in (0, -1))
        ]
        if len(at_ends) == len(slots):
            return bar._replace(left_out=tuple(f"an open slot at {at(mouth)}" for mouth in mouths))
        slots = at_ends
    return None


def _pockets(edge: Array, mean: float, spacing: float) -> list[Array]:
    """Each narrow pocket in the outline, as the indices of its points from lip to lip."""
    # Three points in the order of a counter-clockwise outline turn right if they span a pocket.
    triangles, _ = _triangulated(edge)
    a, b, c = to_complex(edge)[triangles].T
    outside = triangles[cross(b - a, c - a) < -1e-4 * mean**2]
    first, last = np.vstack([outside[:, pair] for pair in permutations(range(3), 2)]).T
    steps = (last - first) % len(edge)
    mouth = np.linalg.norm(edge[last] - edge[first], axis=1)
    is_deep = (steps * spacing > np.maximum(1.5 * mouth, mean / 2)) & (steps < len(edge) / 3)
    # Twice the area swept from the first point, on two rounds of the outline.
    points = np.tile(to_complex(edge - edge[0]), 2)
    swept = np.r_[0, cross(points[:-1], points[1:]).cumsum()]
    pocket = (swept[first] - swept[first + steps] - cross(points[last], points[first])) / 2
    is_narrow = (mouth < 2 * mean) & (pocket > 0) & (pocket < mean * (steps * spacing + mouth))
    found = []
    seen = np.full(len(edge), False)
    for index in sorted(np.flatnonzero(is_deep & is_narrow), key=lambda i: -steps[i]):
        if not seen[first[index]]:  # or it lies within a larger pocket
            found.append((first[index] + np.arange(steps[index] + 1)) % len(edge))
            seen[found[-1][:-1]] = True
    return found


def _plain_bar(loop: Array) -> Part | None:
    if not is_slender(loop, _LEAST_SLENDERNESS - 1):  # to fill a short slot makes it stouter
        return None
    edge, mean = _sampled_edge(loop)
    spine = _spine(edge, mean)
    if len(spine) < 8 or length(spine) < 3 * mean:
        return None
    ring = to_complex(loop)
    count = int(np.clip(2 * length(spine) / mean, 40, 2000))
    core = to_complex(_smoothed(resampled(spine, 2 * count), count // 3))
    normals = _normals(core)
    left, right = np.transpose([_sides(*ray, ring) for ray in zip(core, normals, strict=True)])
    if not np.isfinite(left + right).all():
        return None
    thickness = _smoothed(left + right, count // 4)[::2]
    core = to_complex(_smoothed(to_xy(core + normals * (left - right) / 2), count // 3))[::2]
    head, tail = (
        _to_the_point(way, edge) if size < mean / 2 else _to_the_end(way, size, ring)
        for way, size in [(core[::-1], thickness[0]), (core, thickness[-1])]
    )
    if not thickness.min() > 0:
        return None
    axis = to_xy(np.r_[head[::-1], core, tail])
    thickness = np.pad(thickness, (len(head), len(tail)), mode="edge")
    misfit = _misfit(edge, axis, thickness, distances(axis)[[len(head), -1 - len(tail)]])
    if misfit.max() > _NO_BAR:
        return None
    place = edge[misfit.argmax()] if misfit.max() > _GOOD_FIT else None
    # No load acts on a sharp point, where the stress would have no bound.
    thickness = np.maximum(thickness, np.median(thickness) / 3)
    return Part(axis, thickness, [loop], "the outline", misfit=place)


def _misfit(edge: Array, axis: Array, thickness: Array, caps: Array) -> Array:
    """How far each point of the outline lies from the faces of this bar, in thicknesses.

    An end may have any shape within the bar's width. `caps` are where the two ends begin.
    """
    fine = to_complex(resampled(axis, 20 * len(axis)))
    gap, nearest = KDTree(to_xy(fine)).query(edge)
    along = np.linspace(0, length(axis), len(fine))[nearest]
    local = np.interp(along, distances(axis), thickness)
    aside = np.abs(((to_complex(edge) - fine[nearest]) / _normals(fine)[nearest]).real)
    in_cap = (along <= caps[0]) | (along >= caps[1])
    # The corner of an oblique end stands out beyond the axis.
    miss = np.where(in_cap, np.maximum(aside, gap - local) - local / 2, np.abs(gap - local / 2))
    return miss / np.maximum(local, np.median(thickness))


def _spine(edge: Array, mean: float) -> Array:
    """The longest path through the centres of inscribed circles, short of the bar's ends."""
    triangles, neighbours = _triangulated(edge)
    corner, second, third = to_complex(edge)[triangles].T
    b, c = second - corner, third - corner
    # Three points in the order of a counter-clockwise outline turn left if they span its inside.
    inside = cross(b, c) > 1e-4 * mean**2
    to_centre = (
        1j * (np.abs(c) ** 2 * b - np.abs(b) ** 2 * c) / np.where(inside, 2 * cross(b, c), 1)
    )
    centres = to_xy(corner + to_centre)
    radii = np.abs(to_centre)
    one = np.repeat(np.arange(len(corner)), 3)
    other = neighbours.ravel()
    linked = (other >= 0) & inside[one] & inside[other]
    one, other = one[linked], other[linked]
    if not one.size:
        return edge[:0]
    steps = np.linalg.norm(centres[one] - centres[other], axis=1) + 1e-9 * mean
    graph = coo_array((steps, (one, other)), shape=(len(corner), len(corner)))
    # In a tree, the node farthest from any node is an end of the longest path.
    end = one[np.argsort(radii[one])[len(one) // 2]]
    for _ in range(2):
        reach, before = dijkstra(graph, indices=end, return_predecessors=True)
        end = np.where(np.isfinite(reach), reach, -1).argmax()
    path = [end]
    while before[path[-1]] >= 0:
        path.append(before[path[-1]])
    # Within about a thickness of a square end, the path swerves into a corner.
    along = distances(centres[path])
    swerve = np.maximum(2.6 * radii[path], mean / 2)
    first = along[along < swerve].max()
    last = along[along[-1] - along < swerve].min()
    # On a point that is thinner than the samples are close, a centre may fall outside the bar.
    outward = -_normals(to_complex(edge))[triangles[path]]
    to_corners = to_complex(edge)[triangles[path]] - to_complex(centres[path])[:, None]
    is_within = ((to_corners / outward).real > 0).all(axis=1)
    return centres[path][(along > first) & (along < last) & (radii[path] > mean / 10) & is_within]


def _smoothed(values: Array, intervals: int) -> Array:
    x = np.linspace(0, 1, len(values))
    return make_lsq_spline(x, values, np.r_[0, 0, 0, np.linspace(0, 1, intervals + 1), 1, 1, 1])(x)


# From here on a point is x + iy, and `ring` is the outline.


def _normals(axis: Array) -> Array:
    tangent = np.gradient(axis, edge_order=2)
    return 1j * tangent / np.abs(tangent)


def _reach(point: complex, direction: complex, ring: Array) -> float:
    """How far a ray runs before it meets the outline."""
    sides = np.diff(ring)
    with np.errstate(divide="ignore", invalid="ignore"):
        along = cross(ring[:-1] - point, sides) / cross(direction, sides)
        share = cross(ring[:-1] - point, direction) / cross(direction, sides)
    return along[(along >= 0) & (np.abs(share - 0.5) <= 0.5 + 1e-9)].min(initial=np.inf)


def _sides(point: complex, normal: complex, ring: Array) -> tuple[float, float]:
    return _reach(point, normal, ring), _reach(point, -normal, ring)


def _to_the_end(axis: Array, thickness: float, ring: Array) -> Array:
    """The axis carried on, midway between the sides, until it meets the end face."""
    chords = np.diff(axis[-5:])
    step = abs(chords[-1])
    turn = np.angle(chords[-1] / chords[0]) / 3
    points = list(axis[-2:])
    for _ in range(20):
        ahead = np.exp(1j * (np.angle(points[-1] - points[-2]) + turn))
        if (room := _reach(points[-1], ahead, ring)) < 1.4 * step:
            return np.array([*points[2:], points[-1] + room * ahead])
        point = points[-1] + step * ahead
        left, right = _sides(point, 1j * ahead, ring)
        if left + right < 2 * thickness:
            # Beside an oblique end one ray is cut short, so the correction is kept small.
            point += 1j * ahead * np.clip((left - right) / 2, -step / 10, step / 10)
        points.append(point)
    return axis[:0]


def _to_the_point(axis: Array, edge: Array) -> Array:
    """The axis carried on along a point too thin to steer in, by pairing off its two sides."""
    is_beyond = KDTree(to_xy(axis)).query(edge)[1] == len(axis) - 1
    order = np.roll(np.arange(len(edge)), -is_beyond.argmin())
    sides = to_complex(edge[order[is_beyond[order]]])
    from_apex = ((sides + sides[::-1]) / 2)[len(sides) // 2 :]
    middles = from_apex[::4][::-1]  # about as far apart as the points of the axis
    return middles[((middles - axis[-1]) / (axis[-1] - axis[-2])).real > 0.5]
