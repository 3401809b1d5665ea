"""Few tangent arcs through many points, as a cutter wants them. A point is x + iy."""

import math

import numpy as np

from mechlib._checks import Array

_TOLERANCE = 4e-6  # m; with room to spare for the sampling of the curve, within 0.01 mm


def tangent_arcs(points: Array) -> list[tuple[complex, float]]:
    """(start, bulge) of few arcs through close points, each tangent to the last."""
    tangents = np.gradient(points, np.r_[0, np.abs(np.diff(points)).cumsum()], edge_order=2)
    tangents /= np.abs(tangents)
    for end in (0, -1):  # a curve that ends level does so exactly
        tangents[end] = 1 if abs(tangents[end].imag) < 1e-3 else tangents[end]
    arcs, first = [], 0
    while first < len(points) - 1:
        good, bad = first + 1, len(points)
        while bad - good > 1:
            last = (good + bad) // 2
            fits = _biarc(points[first : last + 1], tangents[first], tangents[last])[1] < _TOLERANCE
            good, bad = (last, bad) if fits else (good, last)
        arcs += _biarc(points[first : good + 1], tangents[first], tangents[good])[0]
        first = good
    return arcs


def _biarc(
    points: Array, leaving: complex, arriving: complex
) -> tuple[list[tuple[complex, float]], float]:
    """Two tangent arcs with equal chords from the first point to the last, and their worst miss."""
    start, chord = points[0], points[-1] - points[0]
    lean = (np.angle(leaving / chord) - np.angle(arriving / chord)) / 4
    joint = start + chord / 2 * complex(1, math.tan(lean))
    halves = np.angle((joint - start) / leaving), np.angle(arriving / (points[-1] - joint))
    first = ((points - joint) / chord).real < 0
    # Seen from the outer end of its arc, with the tangent there along x.
    local = np.where(first, (points - start) / leaving, (points - points[-1]) / arriving)
    bend = 2 * np.sin(np.where(first, *halves)) / abs(joint - start)
    miss = np.abs(local.imag - bend * np.abs(local) ** 2 / 2).max()
    return [(start, math.tan(halves[0] / 2)), (joint, math.tan(halves[1] / 2))], miss
