"""Pictures of a planter's guide and its stroke. Lengths are drawn in millimetres."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon, Rectangle
from numpy.typing import ArrayLike

from mechlib._checks import Array, as_dict, non_negative, one, positive, require_like, whole
from mechlib.cam import Guide, Plate, Stroke, StrokeForces
from mechlib.cam._stroke import as_stroke
from mechlib.errors import InputError
from mechlib.plots import _sketch as sketch
from mechlib.plots._style import (
    BLUE,
    GREY,
    INK,
    LIGHT,
    RED,
    legend_below,
    new_figure,
    new_frame,
    styled,
)

_QUANTITIES = {
    "displacement": ("depth (mm)", 1e3),
    "velocity": ("velocity (m/s)", 1),
    "acceleration": ("acceleration (m/s²)", 1),
    "jerk": ("jerk (m/s³)", 1),
}


def _one_stroke(name: str, shape: Stroke | Guide) -> Stroke:
    stroke = as_stroke(name, shape)
    if np.ndim(stroke.length + stroke.plunge.depth):
        raise InputError(f"{name} must be one case to be drawn, not a batch")
    return stroke


def _face(axes: Axes, surface: Array, top: float) -> None:
    axes.fill_between(surface[:, 0], surface[:, 1], top, fc=LIGHT, ec=INK, lw=1)


def _fork(
    axes: Axes,
    x: float,
    drop: float,
    depth: float,
    radius: float,
    clove: tuple[float, float] | None = None,
) -> dict[str, tuple]:
    """Roller, rod, spring, plunger, fork and clove, sized by the stroke. Returns where each is."""
    size = depth / 70
    plunger = -depth - radius - 22 * depth / 70
    fork = plunger - 32 * size - drop
    sketch.line(axes, (x, -drop), (x, fork), lw=2, zorder=2)
    sketch.spring(
        axes, np.array([x, -drop - radius]), np.array([x, plunger]), 12 * size, colour=GREY
    )
    axes.add_patch(
        Rectangle((x - 7 * size, plunger), 14 * size, -28 * size, fc=LIGHT, ec=INK, zorder=3)
    )
    axes.add_patch(Circle((x, -drop), radius, fc="white", ec=INK, zorder=4))
    prongs = np.array([(-7, -17), (-8, -6), (0, 0), (8, -6), (7, -17)])
    sketch.line(axes, *(prongs * size + (x, fork)), lw=1.4, zorder=4)
    outline = np.array(
        [(0, -2), (2, -8), (6, -14), (6, -20), (3, -25), (-3, -25), (-6, -20), (-5, -13)]
    )
    left_at = (x, drop) if clove is None else clove
    axes.add_patch(
        Polygon(
            outline * size + (left_at[0], fork + drop - left_at[1]),
            fc="#fff6dd",
            ec="#8a6d3b",
            zorder=3,
        )
    )
    return {
        "roller": (x, -drop),
        "plunger": (x, plunger - 14 * size),
        "fork": (x, fork),
        "clove": (x, fork - 25 * size),
        "spring": (x, (plunger - drop - radius) / 2),
    }


@styled
def motion(strokes: Mapping[str, Stroke | Guide], speed: float) -> Figure:
    """Depth, velocity, acceleration and jerk against time; down is positive.

    Parameters
    ----------
    strokes : mapping of str to Stroke or Guide
        The curves to compare, by their names in the legend.
    speed : float
        Of the chain along the guide, in m/s.

    Returns
    -------
    Figure
    """
    speed = one(positive, "speed", speed)
    figure, panels = new_figure(2, 4.6, 2, sharex=True)
    for name, stroke in as_dict("strokes", strokes).items():
        _one_stroke(f"strokes[{name!r}]", stroke)
        t = stroke.duration(speed) * np.linspace(-0.03, 1.03, 1500)
        moved = stroke.motion(t, speed)
        for axes, (quantity, (text, scale)) in zip(panels.flat, _QUANTITIES.items(), strict=True):
            axes.plot(1e3 * t, scale * getattr(moved, quantity), label=name, lw=1.4)
            axes.set_ylabel(text)
    for axes in panels[1]:
        axes.set_xlabel("time (ms)")
    return legend_below(figure, panels[0, 0])


@styled
def profile(shape: Stroke | Guide, roller_radius: float) -> Figure:
    """The face to be cut, the path of the roller's centre, and the roller along it.

    Parameters
    ----------
    shape : Stroke or Guide
        One case, not a batch.
    roller_radius : float
        In m.

    Returns
    -------
    Figure
    """
    _one_stroke("shape", shape)
    surface = 1e3 * shape.surface(roller_radius)
    path = 1e3 * shape.surface()
    radius = 1e3 * roller_radius
    length, depth = np.ptp(path, axis=0)
    height = np.clip(1.3 + 6.4 * (depth + 2 * radius + 12) / length, 2, 4.2)
    figure, axes = new_figure(1, float(height))
    _face(axes, surface, radius + 12)
    sketch.line(axes, *surface, label="face to cut")
    sketch.line(axes, *path, colour=BLUE, ls="--", lw=1, label="roller's centre")
    for x in np.linspace(0, path[-1, 0], 9):
        axes.add_patch(Circle((x, np.interp(x, *path.T)), radius, fc="none", ec=BLUE, lw=0.7))
    sketch.plane(axes, "mm")
    return legend_below(figure, axes)


@styled
def plate_drawing(plate: Plate) -> Figure:
    """The plate with its main dimensions, in the coordinates of its DXF.

    Parameters
    ----------
    plate : Plate
        From `guide_plate`.

    Returns
    -------
    Figure
    """
    require_like("plate", plate, Plate)
    outline = 1e3 * plate.outline()
    holes = 1e3 * plate.holes
    (left, bottom), (right, top) = outline.min(axis=0), outline.max(axis=0)
    gap = max(right - left, 2 * (top - bottom)) / 22
    figure, axes = new_figure(
        1, min(0.9 + 6.6 * (top - bottom + 4 * gap) / (right - left + 4 * gap), 5)
    )
    axes.add_patch(Polygon(outline, fc=LIGHT, ec=INK, lw=1))
    axes.plot(*1e3 * plate.vertices.T, ".", color=BLUE, ms=3)
    for hole in holes:
        axes.add_patch(Circle(hole, 500 * plate.hole_diameter, fc="white", ec=INK, lw=0.8))
        sketch.guide_line(axes, hole, (hole[0], top + 1.2 * gap))
    for x in (left, right):
        sketch.guide_line(axes, (x, bottom - 1.2 * gap), (x, top + 1.2 * gap))
    for y in (bottom, top):
        sketch.guide_line(axes, (left - 1.2 * gap, y), (right + 1.2 * gap, y))
    for start, end in pairwise([left, *holes[:, 0], right]):
        sketch.dimension(axes, (start, top + gap), (end, top + gap), f"{end - start:.1f}", 0, 7)
    sketch.dimension(
        axes, (left, bottom - gap), (right, bottom - gap), f"{right - left:.1f}", 0, -8
    )
    sketch.dimension(
        axes, (right + gap, bottom), (right + gap, top), f"{top - bottom:.1f}", 8, rotation=90
    )
    sketch.guide_line(axes, (left - 1.2 * gap, holes[0, 1]), holes[0])
    sketch.dimension(
        axes, (left - gap, holes[0, 1]), (left - gap, top), f"{top - holes[0, 1]:.1f}", -17
    )
    sketch.label(axes, holes[0], f"{len(holes)} × Ø{1e3 * plate.hole_diameter:g}", 12, 0, ha="left")
    sketch.plane(
        axes, "mm", xlim=(left - 3.2 * gap, right + 2 * gap), ylim=(bottom - 2 * gap, top + 2 * gap)
    )
    axes.grid(False)
    return figure


@styled
def ground_paths(
    stroke: Stroke, gap: float, travel_speed: float, ratios: ArrayLike = (0.9, 1.0, 1.1)
) -> Figure:
    """The clove's path over the ground, down to full depth.

    Parameters
    ----------
    stroke : Stroke
        One case, not a batch.
    gap : float
        From the clove to the soil before the plunge, in m.
    travel_speed : float
        Of the planter, in m/s.
    ratios : array_like
        The chain's speed over the travel speed, one for each curve.

    Returns
    -------
    Figure
    """
    stroke = _one_stroke("stroke", stroke)
    gap = one(non_negative, "gap", gap)
    travel_speed = one(positive, "travel_speed", travel_speed)
    figure, axes = new_figure(1, 3.2, width=5.6)
    for ratio in np.ravel(positive("ratios", ratios)):
        chain = ratio * travel_speed
        path = stroke.ground_path(
            np.linspace(0, stroke.plunge.duration(chain), 200), chain, travel_speed
        )
        drag = 1e3 * stroke.drag(gap, chain, travel_speed)
        axes.plot(
            *(1e3 * (path + np.array([0, gap]))).T,
            label=f"chain at {ratio:.0%}: dragged {drag:z.1f} mm",
        )
    sketch.soil(axes, 0, 1.1e3 * (gap - stroke.plunge.depth))
    axes.set(
        aspect="equal", xlabel="forward over the ground (mm)", ylabel="height above the soil (mm)"
    )
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return figure


@styled
def contact_force(forces: StrokeForces) -> Figure:
    """The guide's push on the roller against time.

    Parameters
    ----------
    forces : StrokeForces
        One case from `stroke_forces`.

    Returns
    -------
    Figure
    """
    require_like("forces", forces, StrokeForces)
    if np.ndim(forces.peak_contact_force):
        raise InputError(f"forces must be one case from stroke_forces, got {forces!r:.80}")
    figure, axes = new_figure(1, 2.7)
    t = np.linspace(0, forces.stroke.duration(forces.speed), 1200)
    force = forces.contact_force(t)
    axes.plot(1e3 * t, force)
    axes.axhline(0, color=RED, lw=1, label="below this line the roller leaves the guide")
    axes.set(xlabel="time (ms)", ylabel="contact force (N)")
    return legend_below(figure, axes)


def frames(stroke: Stroke, roller_radius: float, gap: float, count: int = 20) -> Iterator[Figure]:
    """The stroke as seen from the planter. The clove stays in the soil at full depth.

    Parameters
    ----------
    stroke : Stroke
        One case, not a batch.
    roller_radius : float
        In m.
    gap : float
        From the clove to the soil before the plunge, in m.
    count : int
        How many pictures.

    Returns
    -------
    iterator of Figure
        For `mechlib.plots.animate`.
    """
    stroke = _one_stroke("stroke", stroke)
    gap = one(non_negative, "gap", gap)
    count = whole("count", count, least=1)
    surface = 1e3 * (stroke if stroke.smooth else stroke.plunge).surface(roller_radius)
    depth = 1e3 * stroke.plunge.depth
    radius = 1e3 * roller_radius
    length = stroke.length if stroke.smooth else stroke.plunge.length

    @styled
    def frame(travel: float) -> Figure:
        figure, axes = new_frame(5.2, 2.9)
        _face(axes, surface, radius + depth / 6)
        drop = 1e3 * stroke.motion(travel).displacement
        planted = (1e3 * travel, depth) if travel > stroke.plunge.length else None
        parts = _fork(axes, 1e3 * travel, drop, depth, radius, planted)
        start = parts["clove"][1] + drop
        sketch.soil(axes, start - 1e3 * gap, start - 1.2 * depth)
        axes.axhline(parts["plunger"][1], color=GREY, lw=2, ls=(0, (2, 1)), zorder=1)
        sketch.canvas(
            axes, (-depth / 2, 1e3 * length + depth / 2), (start - 1.2 * depth, radius + depth / 4)
        )
        return figure

    return map(frame, np.linspace(0, length, count))
