"""Pictures of a hitch: the mechanism and its lift range. Those of its ride are named here too."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Polygon

from mechlib._checks import Array, finite, one, require_like, whole
from mechlib.errors import InputError
from mechlib.linkage import Hitch, LiftRange, Linkage
from mechlib.plots import _sketch as sketch
from mechlib.plots._ride import (
    band_gain,
    comparison,
    draft_record,
    response,
    trade,
    transmissibility,
)
from mechlib.plots._style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    LIGHT,
    RED,
    legend_below,
    new_figure,
    new_frame,
    styled,
)

__all__ = [
    "band_gain",
    "comparison",
    "draft_record",
    "frames",
    "lift_range",
    "mechanism",
    "response",
    "trade",
    "transmissibility",
]


def _name(name: object) -> str:
    """O2 is drawn as O″, and a user's name is never taken for maths."""
    text = str(name)
    primed = re.fullmatch(r"O([123])", text)
    return "O" + "′″‴"[int(primed[1]) - 1] if primed else text.replace("$", r"\$")


def _clearest(taken: list[Any], options: int = 24) -> float:
    """The direction farthest from all those taken; downward if there is a tie."""
    angles = -math.pi / 2 + np.linspace(0, 2 * math.pi, options, endpoint=False)
    vectors = [sketch.unit(vector) for vector in taken if np.any(vector)]
    return float(
        min(
            angles,
            key=lambda a: round(max((float(sketch.heading(a) @ v) for v in vectors), default=0), 1),
        )
    )


def _solid(axes: Any, corners: Array, zorder: float = 2) -> None:
    around = np.arctan2(*(corners - corners.mean(axis=0)).T)
    look: Any = {"fc": LIGHT, "ec": INK, "lw": 1.6, "joinstyle": "round", "zorder": zorder}
    axes.add_patch(Polygon(corners[around.argsort()], **look))


def _draw(
    axes: Any,
    hitch: Hitch,
    pose: Linkage,
    arrows: Mapping[str, Any],
    names: bool = True,
) -> None:
    points = pose.points
    size = hitch.linkage.length(*hitch.lower_link)
    for body, held in pose.bodies.items():
        if body != "ground":
            _solid(axes, np.array([points[name] for name in held]))
    for rod in pose.rods:
        is_cylinder = set(rod) == set(hitch.cylinder)
        start, end = (points[name] for name in (hitch.cylinder if is_cylinder else rod))
        if set(rod) == set(hitch.spring or ()):
            sketch.spring(axes, start, end, size / 14, colour=GREEN)
            continue
        sketch.line(axes, start, end, colour=BLUE, lw=2, zorder=2.2)
        if is_cylinder:
            barrel = sketch.unit(end - start) * hitch.stroke[0]
            sketch.line(
                axes,
                start + 0.2 * barrel,
                start + 0.75 * barrel,
                colour=BLUE,
                lw=7,
                solid_capstyle="butt",
            )
    members = [held for body, held in pose.bodies.items() if body != "ground"] + list(pose.rods)
    strokes = [(points[a], points[b]) for held in members for a in held for b in held]
    strokes += [(points[name], points[name] + v) for name, own in arrows.items() for v in own]
    for name in pose.bodies["ground"]:
        taken = [points[other] - points[name] for held in members if name in held for other in held]
        base = _clearest([*taken, *arrows.get(name, [])], 4)
        sketch.support(axes, points[name], base + math.pi / 2)
        corners = [points[name] + size / 8 * sketch.heading(base + side) for side in (-0.6, 0.6)]
        strokes += [(corners[0], corners[1]), *((points[name], corner) for corner in corners)]
    for point in points.values():
        sketch.pin(axes, point, 4.5)
    if names:
        starts, ends = np.swapaxes(strokes, 0, 1)
        _name_points(axes, points, np.linspace(starts, ends, 60).reshape(-1, 2), size)


def _name_points(axes: Any, points: Mapping[str, Array], ink: Array, size: float) -> None:
    """Each name goes to the nearest spot that is clear of lines and of other names."""
    around = sketch.heading(np.linspace(0, 2 * math.pi, 24, endpoint=False)).T
    reach = size * np.repeat([0.075, 0.11, 0.15], len(around))
    for name, point in points.items():
        spots = point + reach[:, None] * np.tile(around, (3, 1))
        room = np.linalg.norm(spots[:, None] - ink, axis=-1).min(axis=1)
        others = np.array([other for other in points.values() if other is not point])
        misleading = np.linalg.norm(spots[:, None] - others, axis=-1).min(axis=1) < reach
        merit = np.minimum(room, 0.07 * size) - 0.2 * reach - np.where(misleading, 1, 0)
        spot = spots[merit.round(6).argmax()]
        sketch.label(axes, spot, _name(name), style="italic")
        ink = np.vstack([ink, spot + 0.04 * size * around])


def _frame(axes: Any, hitch: Hitch, poses: Linkage, more: Sequence[Array] = ()) -> None:
    """Set the limits around these poses and `more` points, and draw the soil if it is known."""
    corners = np.vstack([*poses.points.values(), *more])
    size = hitch.linkage.length(*hitch.lower_link)
    left, bottom = corners.min(axis=0) - size / 6
    right, top = corners.max(axis=0) + size / 6
    ground = hitch.ground_level
    if ground is not None and bottom - 2 * size < ground < top:
        bottom = min(bottom, ground - size / 6)
        sketch.soil(axes, ground, bottom)
        axes.axhline(ground, color=GREY, lw=0.8, zorder=1)
        x, offset, side = (right, -6, "right") if hitch._lies_ahead else (left, 6, "left")
        sketch.label(axes, (x, ground), "ground", offset, -8, ha=side)  # clear of the implement
    axes.set(aspect="equal", xlim=(left, right), ylim=(bottom, top))


@styled
def mechanism(hitch: Hitch, draft: float, weight: float, pose: Linkage | None = None) -> Figure:
    """The hitch with its load, and the forces that it puts on the tractor, to one scale.

    Parameters
    ----------
    hitch : Hitch
        The soil is drawn if it has a `ground_level`.
    draft, weight : float
        In N.
    pose : Linkage, optional
        One pose of the hitch's linkage; by default the drawn one.

    Returns
    -------
    Figure
    """
    require_like("hitch", hitch, Hitch)
    pose = hitch.linkage if pose is None else pose
    require_like("pose", pose, Linkage)
    if pose.shape or set(pose.points) != set(hitch.linkage.points):
        raise InputError("pose must be one pose of the hitch's own linkage")
    loads = hitch.loads(one(finite, "draft", draft), one(finite, "weight", weight))
    forces = pose.forces(loads)
    on_tractor = {name: forces.pin(name, "ground") for name in pose.bodies["ground"]}
    largest = max(np.hypot(*force) for force in [*on_tractor.values(), *loads.values()])
    scale = 0.5 * hitch.linkage.length(*hitch.lower_link) / (largest or 1)
    figure, axes = new_figure(1, 4.8, width=7.8)
    arrows = {name: [scale * force] for name, force in (on_tractor | loads).items()}
    _draw(axes, hitch, pose, arrows)
    kinds = {hitch.centre: "load"}
    if len(loads) == 2:
        soil = "soil's force" if hitch.draft_angle else "draft"
        kinds = {hitch.centre: "weight", hitch._draft_point: soil}
    shown = [(name, force, kinds[name], INK) for name, force in loads.items()]
    shown += [(name, force, "on the tractor", RED) for name, force in on_tractor.items()]
    for name, force, kind, colour in shown:
        sketch.arrow(axes, pose.points[name], scale * force, colour=colour)
        text = f"{kind} at {_name(name)}: {np.hypot(*force) / 1e3:.1f} kN"
        axes.plot([], [], color=colour, label=text)
    _frame(axes, hitch, pose, [pose.points[name] + own[0] for name, own in arrows.items()])
    sketch.plane(axes)
    axes.grid(False)
    return legend_below(figure, axes, 3)


@styled
def lift_range(lifted: LiftRange) -> Figure:
    """Forces, pressure, lift capacity and geometry against the lift.

    Parameters
    ----------
    lifted : LiftRange
        From `Hitch.lift_range`, over a list of lengths.

    Returns
    -------
    Figure
    """
    require_like("lifted", lifted, LiftRange)
    if len(lifted.poses.shape) != 1:
        raise InputError(f"lifted must span a list of lengths, got shape {lifted.poses.shape}")
    figure, panels = new_figure(2, 7.6, 3)
    rods, pins, pressure, capacity, tilt, virtual = panels.flat
    lift = 1e3 * lifted.lift
    forces = lifted.forces
    for rod in lifted.poses.rods:
        rods.plot(lift, forces.rod(*rod) / 1e3, label="".join(map(_name, rod)))
    for name in lifted.poses.bodies["ground"]:
        pins.plot(lift, np.hypot(*forces.pin(name, "ground").T) / 1e3, label=_name(name))
    pressure.plot(lift, lifted.cylinder_pressure / 1e6, label="needed")
    pressure.axhline(lifted.hitch.relief_pressure / 1e6, color=RED, ls="--", label="relief")
    away = "ahead" if lifted.hitch._lies_ahead else "behind"
    for behind, text in ((0, "at the hitch points"), (0.61, f"610 mm {away}")):
        capacity.plot(lift, lifted.lift_capacity(behind) / 1e3, label=text)
    tilt.plot(lift, np.degrees(lifted.mast_tilt))
    meeting = lifted.virtual_hitch_point
    for values, text in zip(np.where(np.abs(meeting) < 10, meeting, np.nan).T, "xy", strict=True):
        virtual.plot(lift, values, label=text)
    remarks = {}
    if np.ptp(lifted.mast_tilt) < 1e-7:
        lean = math.degrees(np.mean(lifted.mast_tilt))
        remarks[tilt] = f"The mast stays parallel,\nat a tilt of {lean:z.1f}°."
    if not (np.abs(meeting) < 10).all(axis=-1).any():
        where = (
            "over 10 m away"
            if np.isfinite(meeting).any()
            else "at infinity:\nthe links are parallel"
        )
        remarks[virtual] = f"The virtual hitch point is {where}."
    quantities = (
        "rod tension (kN)",
        "force on the tractor (kN)",
        "cylinder pressure (MPa)",
        "lift capacity (kN)",
        "mast's forward tilt (deg)",
        "virtual hitch point (m)",
    )
    for axes, quantity in zip(panels.flat, quantities, strict=True):
        axes.set(xlabel="lift of the hitch points (mm)", ylabel=quantity)
        if remark := remarks.get(axes):
            axes.clear()
            axes.axis("off")
            axes.text(0.5, 0.5, remark, ha="center", va="center", transform=axes.transAxes)
        elif axes is not tilt:
            axes.legend(
                loc="lower left",
                bbox_to_anchor=(0, 1),
                ncols=5,
                handlelength=1.2,
                columnspacing=1,
                borderaxespad=0,
            )
    return figure


def frames(hitch: Hitch, count: int = 16) -> Iterator[Figure]:
    """The hitch lifting and lowering over its stroke, for `animate`.

    Parameters
    ----------
    hitch : Hitch
        Any spring keeps its drawn length.
    count : int
        The number of frames.

    Returns
    -------
    iterator of Figure
    """
    require_like("hitch", hitch, Hitch)
    count = whole("count", count, least=1)
    shares = (1 - np.cos(np.linspace(0, 2 * np.pi, count, endpoint=False))) / 2
    poses = hitch.linkage.move({hitch.cylinder: hitch.stroke[0] + np.ptp(hitch.stroke) * shares})

    @styled
    def frame(index: int) -> Figure:
        figure, axes = new_frame(4.6, 3.2)
        _draw(axes, hitch, poses.pose(index), {}, names=False)
        _frame(axes, hitch, poses)
        axes.axis("off")
        return figure

    return map(frame, range(count))
