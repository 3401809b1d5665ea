"""The riser paper's figures, drawn from the model."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Polygon, Rectangle
from scipy.integrate import cumulative_trapezoid

from mechlib._checks import Array
from mechlib.papers.riser import model
from mechlib.papers.riser.printed import (
    ENTRY_DEG,
    FORCE,
    HEIGHT,
    NUMBERS,
    RISES,
    TURNS_DEG,
    VARIANTS,
    Riser,
)
from mechlib.plots import _sketch as sketch
from mechlib.plots._style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    LIGHT,
    ORANGE,
    RED,
    legend_below,
    new_figure,
    styled,
)

_MODEL_COLOURS = (RED, ORANGE, BLUE, GREEN)


def _end_angle(axis: Array) -> float:
    return math.atan2(*(axis[-1] - axis[-2])[::-1])


def _push(axes: Any, axis: Array, length: float, sense: float = -1, text: str = "$P$") -> None:
    sketch.arrow(
        axes, axis[-1], length * sketch.heading(_end_angle(axis) + sense * math.pi / 2), text
    )


def _degrees(label: str, angle: float) -> str:
    """Ours, and the paper's own value if it prints one."""
    printed = f" (printed {NUMBERS[label].split()[0]}°)" if label in NUMBERS else ""
    return f"{math.degrees(angle):.1f}°{printed}"


def _before_and_after(axes: Any, free: Array, loaded: Array) -> None:
    sketch.line(axes, *free, colour=INK, label="1: free")
    sketch.line(axes, *loaded, colour=BLUE, ls="--", label="2: loaded")


@styled
def fig1() -> Figure:
    figure, panels = new_figure(2, 3.2)
    s = np.linspace(0, 1, 200)
    cases = (
        (1, r"\alpha+\alpha_1", "$P_1$", "a: the force adds curvature"),
        (-1, r"\alpha-\alpha_2", "$P_2$", "b: the force removes curvature"),
    )
    for axes, (sense, angle, force, title) in zip(panels, cases, strict=True):
        angles = [1.1 * s + sense * load * (s - s**2 / 2) for load in (0, 1.3)]
        free, loaded = (
            cumulative_trapezoid(np.c_[np.cos(a), np.sin(a)], s, axis=0, initial=0) for a in angles
        )
        _before_and_after(axes, free, loaded)
        for axis, text in ((free, r"\alpha"), (loaded, angle)):
            tip, end = axis[-1], _end_angle(axis)
            sketch.guide_line(
                axes, tip + 0.24 * sketch.heading(end), tip, tip + np.array([0.24, 0])
            )
            gap = 8 if axis is free else 20 if sense > 0 else 34
            sketch.angle(axes, tip, 0.13, 0, end, f"${text}$", gap)
        _push(axes, loaded, 0.2, sense, force)
        sketch.clamp(axes, (0, 0), 0)
        sketch.canvas(axes, (-0.1, 1.4), (-0.12, 1.0), title)
    legend_below(figure, panels[0])
    return figure


def _bar(axes: Any, axis: Array, thickness: float) -> None:
    tangent = np.gradient(axis, axis=0)
    side = thickness / 2 * tangent[:, ::-1] * (-1, 1) / np.hypot(*tangent.T)[:, None]
    axes.add_patch(
        Polygon(np.vstack([axis + side, (axis - side)[::-1]]), fc=LIGHT, ec=INK, lw=0.9, zorder=3)
    )


@styled
def fig2() -> Figure:
    figure, axes = new_figure(1, 3.9, width=5.2)
    riser = VARIANTS["a"]
    axis = model.free_axis(riser)
    tip, forward = axis[-1], sketch.heading(_end_angle(axis))
    sketch.soil(axes, -0.36, -0.48)
    axes.add_patch(Rectangle((-0.094, -0.05), 0.06, 0.06, fc="white", ec=INK, hatch="////"))
    _bar(axes, np.vstack([axis[0] - (0, 0.05), axis]), riser.thickness)
    axes.add_patch(Rectangle((-0.114, -0.035), 0.088, 0.012, fc=GREY, ec=INK, lw=0.7, zorder=4))
    paw = [
        tip - 0.05 * forward + (0.006, 0.006),
        *(tip + np.array([(0.055, -0.035), (-0.07, -0.035)])),
    ]
    axes.add_patch(Polygon(paw, fc=GREY, ec=INK, zorder=2))
    sketch.callout(axes, (-0.06, -0.01), "frame", 18, 14)
    sketch.callout(axes, (-0.11, -0.03), "clamp", -30, 0)
    sketch.callout(axes, axis[125], "upper arc", 25, 10)
    sketch.callout(axes, axis[300], "lower arc", -25, 0)
    sketch.callout(axes, tip + np.array([0.02, -0.022]), "paw", 25, -5)
    sketch.arrow(axes, tip, (-0.17, 0), "soil resistance", offset=(0, -11))
    sketch.arrow(axes, (0.05, -0.24), (0.13, 0), "travel", INK, (-26, 9))
    sketch.canvas(
        axes, (-0.42, 0.3), (-0.48, 0.13), "Stand-in for the paper's photograph (variant a)"
    )
    return figure


@styled
def fig3() -> Figure:
    figure, (side, front, view) = new_figure(3, 3.7, width_ratios=(2.1, 1.25, 1.9))
    riser = VARIANTS["a"]
    axis = 1e3 * model.free_axis(riser)
    thickness, width, (low, high) = (
        1e3 * riser.thickness,
        1e3 * riser.width,
        np.sort(axis[:, 1])[[0, -1]],
    )
    _bar(side, axis, thickness)
    for level, start in ((high, 0), (low, axis[-1, 0])):
        sketch.guide_line(side, (start, level), (165, level))
    sketch.dimension(side, (150, low), (150, high), f"{high - low:.0f} mm", -8, rotation=90)
    sketch.arrow(
        side,
        (0, 0),
        1e3 * riser.r2 * sketch.heading(0.6),
        f"R{1e3 * riser.r2:.0f}",
        GREY,
        (-28, -3),
    )
    sketch.callout(side, axis[300], f"{thickness:.0f} mm thick", 18, 0)
    front.add_patch(
        Rectangle((-width / 2, low), width, high - low + thickness / 2, fc=LIGHT, ec=INK, lw=0.9)
    )
    sketch.dimension(
        front, (-width / 2, low - 22), (width / 2, low - 22), f"{width:.0f} mm", 0, -10
    )
    depth = width * np.array([0.8, 0.45])
    for index in range(0, len(axis) - 4, 4):
        ends = axis[[index, index + 5 if index + 5 < len(axis) else -1]]
        shade = str(0.72 + 0.17 * math.cos(2 * _end_angle(ends) - 1))
        view.add_patch(Polygon([*ends, *(ends + depth)[::-1]], fc=shade, lw=0))
    sketch.line(view, *(axis + depth), lw=0.7)
    sketch.line(view, *axis, lw=2.5)
    limits = (-470, 130)
    sketch.canvas(side, (-215, 185), limits, "side")
    sketch.canvas(front, (-119, 119), limits, "front")
    sketch.canvas(view, (-205, 157), limits, "pictorial")
    figure.suptitle("Stand-in for the paper's catalogue drawing (variant a)", fontsize=9.5)
    return figure


def _name_points(axes: Any, upper: Array, lower: Array, names: str = "CBA") -> None:
    places = {"C": (upper[0], 10, 7), "B": (upper[-1], 2, -10), "A": (lower[-1], 8, 7)}
    for name in names:
        point, dx, dy = places[name]
        sketch.pin(axes, point, 3.5)
        sketch.label(axes, point, f"${name}$", dx, dy)


@styled
def fig4() -> Figure:
    figure, panels = new_figure(2, 4.2, sharey=True)
    for axes, (name, riser) in zip(panels, VARIANTS.items(), strict=True):
        upper, lower, _ = model.arcs(riser)
        tip, beta = lower[-1], model.entry_angle(riser)
        sketch.line(axes, *lower, colour=BLUE, label="1: lower arc AB")
        sketch.line(axes, *upper, colour=RED, label="2: upper arc BC")
        tilted = model.free_axis(model.clamps(riser)["a 45° entry"])
        sketch.line(axes, *tilted, colour=GREY, lw=0.9, ls=":", label="tilted to enter at 45°")
        sketch.clamp(axes, upper[0], math.pi / 2)
        centre = upper[-1] * (1 + riser.r1 / riser.r2)
        sketch.arrow(axes, (0, 0), upper[95], "", GREY)
        sketch.label(axes, (0, 0), f"$r_2$ = {riser.r2}", 8, -11)
        sketch.arrow(axes, centre, lower[110] - centre, "", GREY)
        sketch.label(axes, centre, f"$r_1$ = {riser.r1}", -18, -10)
        sketch.guide_line(
            axes, tip - 0.13 * sketch.heading(-beta), tip + 0.09 * sketch.heading(-beta)
        )
        for level, start in ((riser.r2, 0), (tip[1], tip[0])):
            sketch.guide_line(axes, (start, level), (0.19, level))
        sketch.angle(axes, tip, 0.06, -beta, 0, "")
        entry = rf"$\beta$ = {_degrees('entry angle', beta)}".replace(" (", "\n(")
        sketch.label(axes, tip, entry, 34, -15, ha="left")
        sketch.dimension(
            axes,
            (0.17, tip[1]),
            (0.17, riser.r2),
            f"$H$ = {riser.r2 - tip[1]:.3f} (printed {HEIGHT})",
            -8,
            rotation=90,
        )
        _name_points(axes, upper, lower)
        sketch.plane(
            axes,
            xlim=(-0.24, 0.22),
            ylim=(-0.49, 0.13),
            title=f"{name}: $s_1$ = {riser.s1} m, $s_2$ = {riser.s2} m",
        )
    legend_below(figure, panels[0])
    return figure


@styled
def fig5() -> Figure:
    figure, panels = new_figure(2, 4.0, sharey=True, width=5.8)
    for axes, (name, riser) in zip(panels, VARIANTS.items(), strict=True):
        (upper, free, _), (coil, loaded, _) = model.arcs(riser), model.arcs(riser, FORCE)
        # Eq. 6 alone: put B back where it was, with its free tangent.
        back = np.exp(1j * (_end_angle(upper) - _end_angle(coil)))
        held = ((loaded - loaded[0]) @ [1, 1j]) * back
        loaded = free[0] + np.c_[held.real, held.imag]
        _before_and_after(axes, free, loaded)
        sketch.clamp(axes, free[0], _end_angle(upper))
        _push(axes, loaded, 0.05)
        sketch.label(axes, free[0], "$B$", -6, 13)
        _name_points(axes, upper, free, "A")
        opening = FORCE * riser.s1**2 / (2 * model.stiffness(riser))
        title = f"{name}: opens {_degrees('opening of AB, in degrees' * (name == 'a'), opening)}"
        sketch.plane(axes, xlim=(-0.22, 0.06), ylim=(-0.47, -0.05), title=title)
    legend_below(figure, panels[0])
    return figure


@styled
def fig6() -> Figure:
    figure, panels = new_figure(2, 3.7, sharey=True)
    for axes, (name, riser) in zip(panels, VARIANTS.items(), strict=True):
        free, lower, _ = model.arcs(riser)
        _before_and_after(axes, free, model.arcs(riser, FORCE)[0])
        sketch.clamp(axes, free[0], math.pi / 2)
        _name_points(axes, free, lower, "CB")
        closing = FORCE * riser.s2 * (riser.s2 / 2 + riser.s1) / model.stiffness(riser)
        title = f"{name}: closes {_degrees('closing of BC' * (name == 'a'), closing)}"
        sketch.plane(axes, xlim=(-0.125, 0.125), ylim=(-0.125, 0.115), title=title)
    legend_below(figure, panels[0])
    return figure


@styled
def fig7() -> Figure:
    figure, panels = new_figure(2, 4.2, sharey=True)
    for axes, (name, riser) in zip(panels, VARIANTS.items(), strict=True):
        free, loaded = model.free_axis(riser), model.by_paper(riser, FORCE)
        _before_and_after(axes, free, loaded.axis)
        sketch.clamp(axes, free[0], math.pi / 2)
        _push(axes, loaded.axis, 0.07)
        for tip in (free[-1], loaded.axis[-1]):
            sketch.guide_line(axes, tip, (0.06, tip[1]))
        text = f"{100 * loaded.rise:.2f} cm\n(printed {100 * RISES[name]:.0f})"
        sketch.dimension(axes, (0.04, free[-1, 1]), (0.04, loaded.axis[-1, 1]), text, 10, ha="left")
        level = free[-1, 1] + RISES[name]
        sketch.line(axes, (-0.04, level), (0.02, level), colour=RED, lw=1.4, label="printed rise")
        entry = _degrees(f"loaded entry angle, {name}", math.radians(ENTRY_DEG) + loaded.turn)
        title = f"{name}: turns {_degrees(f'turn, {name}', loaded.turn)}\nentry from 45° to {entry}"
        sketch.plane(axes, xlim=(-0.35, 0.22), ylim=(-0.45, 0.13), title=title)
    legend_below(figure, panels[0])
    return figure


@styled
def printed_and_derived() -> Figure:
    """The printed turn and rise beside each model's."""
    figure, panels = new_figure(2, 3.2)
    for place, (name, riser) in enumerate(VARIANTS.items()):
        models = model.compare(riser, FORCE)
        values = [(TURNS_DEG[name], 100 * RISES[name])] + [
            (math.degrees(m.turn), 100 * m.rise) for m in models.values()
        ]
        for axes, heights in zip(panels, np.transpose(values), strict=True):
            labels = ["printed", *models] if place == 0 else None
            bars = axes.bar(
                place + np.linspace(-0.36, 0.36, 5),
                heights,
                0.17,
                color=(GREY, *_MODEL_COLOURS),
                label=labels,
            )
            axes.bar_label(bars, fmt="%.1f" if axes is panels[0] else "%.2f", fontsize=7.5)
    for axes, quantity in zip(
        panels, ("turn of the tip (deg)", "rise of the tip (cm)"), strict=True
    ):
        axes.set(
            xticks=(0, 1), xticklabels=[f"variant {name}" for name in VARIANTS], ylabel=quantity
        )
        axes.grid(axis="x", visible=False)
    legend_below(figure, panels[0], 3)
    return figure


@styled
def rise_against_tilt() -> Figure:
    """The rise in equilibrium as the clamp is tilted, under each kind of force."""
    figure, panels = new_figure(2, 3.3, sharey=True)
    tilts = np.linspace(-4, 12, 9)
    for axes, follower in zip(panels, (True, False), strict=True):
        for colour, (name, riser) in zip((BLUE, RED), VARIANTS.items(), strict=True):
            marks = [math.degrees(posed.tilt) for posed in model.clamps(riser).values()]
            posed = [replace(riser, tilt=tilt) for tilt in np.radians([*marks, *tilts])]
            rises = [100 * model.by_equilibrium(one, FORCE, follower).rise for one in posed]
            axes.plot(tilts, rises[2:], color=colour, label=f"variant {name}")
            for mark, rise, shape in zip(marks, rises, "os", strict=False):
                axes.plot(mark, rise, shape, color=colour, ms=5)
                sketch.label(
                    axes, (mark, rise), f"{rise:.2f}", *((8, 8) if name == "a" else (-8, -9))
                )
            axes.axhline(100 * RISES[name], color=colour, lw=0.8, ls="--")
            sketch.label(
                panels[0], (12, 100 * RISES[name]), f"printed, {name}" * follower, -25, 6, colour
            )
        axes.plot([], [], "o", color=GREY, ms=5, label="vertical clamp")
        axes.plot([], [], "s", color=GREY, ms=5, label="entry at 45°")
        axes.set(
            title=f"{FORCE:.0f} N, {'follower' if follower else 'horizontal'}",
            xlabel="backward tilt of the clamp (deg)",
            ylim=(-0.1, 4.4),
        )
    panels[0].set_ylabel("rise of the tip (cm)")
    legend_below(figure, panels[0])
    return figure


@styled
def lever_arm() -> Figure:
    """The paper's arm, which is arc length, beside the true one."""
    figure, axes = new_figure(1, 3.7, width=5.2)
    axis = model.free_axis(VARIANTS["a"])
    section, along = axis[150], sketch.heading(_end_angle(axis) + math.pi / 2)
    foot = axis[-1] + along * ((section - axis[-1]) @ along)
    sketch.line(axes, *axis)
    sketch.line(
        axes,
        *axis[150:],
        colour=RED,
        lw=3,
        label=f"the paper's arm: {np.hypot(*np.diff(axis[150:], axis=0).T).sum():.2f} m of arc",
    )
    sketch.line(
        axes,
        section,
        foot,
        colour=BLUE,
        lw=3,
        label=f"the true arm: {np.hypot(*(section - foot)):.2f} m",
    )
    sketch.guide_line(axes, axis[-1], foot + 0.05 * along)
    sketch.arrow(axes, axis[-1], -0.09 * along, "$P$", INK)
    sketch.clamp(axes, axis[0], math.pi / 2)
    sketch.pin(axes, section)
    sketch.label(axes, section, "section", 22, 6)
    sketch.plane(axes, xlim=(-0.25, 0.35), ylim=(-0.52, 0.13))
    legend_below(figure, axes)
    return figure


@styled
def against_equilibrium(riser: Riser, force: float) -> Figure:
    """Shape and moment by the paper's equations and by equilibrium."""
    figure, (shape, moments) = new_figure(2, 4.0, width_ratios=(1, 1.15))
    free = model.free_axis(riser)
    sketch.line(shape, *free, colour=GREY, lw=1, label="free")
    sketch.clamp(shape, free[0], math.pi / 2)
    for colour, (name, loaded) in zip(
        _MODEL_COLOURS, model.compare(riser, force).items(), strict=True
    ):
        if colour != ORANGE:
            sketch.line(
                shape,
                *loaded.axis,
                colour=colour,
                label=f"{name}: rise {100 * loaded.rise:z.2f} cm",
            )
            moments.plot(loaded.arc_length, loaded.moment, color=colour)
    moments.axvline(riser.s2, color=GREY, lw=0.7, ls="--")
    moments.set(xlabel="distance from the clamp (m); B is dashed", ylabel="clockwise moment (N m)")
    sketch.plane(shape)
    shape.margins(0.1)
    legend_below(figure, shape, 2)
    return figure
