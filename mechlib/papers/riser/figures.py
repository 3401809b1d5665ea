"""The riser paper's figures, drawn from the model.

Unless a figure says otherwise, its risers enter the soil at the angle that the paper states.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Polygon, Rectangle
from scipy.integrate import cumulative_trapezoid
from scipy.special import fresnel

from mechlib._checks import Array
from mechlib._plane import to_complex, to_xy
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


def _stated() -> dict[str, Riser]:
    return model.poses()[model.STATED]


def _draw_clamp(axes: Axes, riser: Riser) -> None:
    sketch.clamp(axes, model.free_axis(riser)[0], math.pi / 2 + riser.tilt)


def _end_angle(axis: Array) -> float:
    dx, dy = axis[-1] - axis[-2]
    return math.atan2(dy, dx)


def _push(axes: Axes, axis: Array, length: float, sense: float = -1, text: str = "$P$") -> None:
    sketch.arrow(
        axes, axis[-1], length * sketch.heading(_end_angle(axis) + sense * math.pi / 2), text
    )


def _degrees(label: str, angle: float) -> str:
    """Ours, and the paper's own value if it prints one."""
    printed = f" (printed {NUMBERS[label].split()[0]}°)" if label in NUMBERS else ""
    return f"{math.degrees(angle):.1f}°{printed}"


def _before_and_after(
    axes: Axes, free: Array, loaded: Array, how: str = ", granting M = P s"
) -> None:
    sketch.line(axes, *free, colour=INK, label="1: free")
    sketch.line(axes, *loaded, colour=BLUE, ls="--", label=f"2: loaded{how}")


@styled
def fig1() -> Figure:
    """A curved cantilever under a follower force that closes it, and one that opens it.

    Returns
    -------
    Figure
    """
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
        _before_and_after(axes, free, loaded, how="")
        for axis, text in ((free, r"\alpha"), (loaded, angle)):
            tip = axis[-1]
            end = _end_angle(axis)
            sketch.guide_line(
                axes, tip + 0.24 * sketch.heading(end), tip, tip + np.array([0.24, 0])
            )
            gap = 8 if axis is free else 20 if sense > 0 else 34
            sketch.angle(axes, tip, 0.13, 0, end, f"${text}$", gap)
        _push(axes, loaded, 0.2, sense, force)
        sketch.clamp(axes, (0, 0), 0)
        sketch.canvas(axes, (-0.1, 1.4), (-0.12, 1.0), title)
    return legend_below(figure, panels[0])


def _bar(axes: Axes, axis: Array, thickness: float) -> None:
    tangent = np.gradient(axis, axis=0)
    side = thickness / 2 * tangent[:, ::-1] * (-1, 1) / np.hypot(*tangent.T)[:, None]
    axes.add_patch(
        Polygon(np.vstack([axis + side, (axis - side)[::-1]]), fc=LIGHT, ec=INK, lw=0.9, zorder=3)
    )


@styled
def fig2() -> Figure:
    """A stand-in for the paper's photograph: variant a on the frame, with a vertical clamp.

    Returns
    -------
    Figure
    """
    figure, axes = new_figure(1, 3.9, width=5.2)
    riser = VARIANTS["a"]
    axis = model.free_axis(riser)
    tip = axis[-1]
    forward = sketch.heading(_end_angle(axis))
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
    """A stand-in for the paper's catalogue drawing: three views of variant a.

    Returns
    -------
    Figure
    """
    figure, (side, front, view) = new_figure(3, 3.7, width_ratios=(2.1, 1.25, 1.9))
    riser = _stated()["a"]
    axis = 1e3 * model.free_axis(riser)
    thickness = 1e3 * riser.thickness
    width = 1e3 * riser.width
    low, high = axis[:, 1].min(), axis[:, 1].max()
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


def _name_points(axes: Axes, upper: Array, lower: Array, names: str = "CBA") -> None:
    places = {"C": (upper[0], 10, 7), "B": (upper[-1], 2, -10), "A": (lower[-1], 8, 7)}
    for name in names:
        point, dx, dy = places[name]
        sketch.pin(axes, point, 3.5)
        sketch.label(axes, point, f"${name}$", dx, dy)


@styled
def fig4() -> Figure:
    """The two variants with their dimensions, and dotted with a vertical clamp.

    Returns
    -------
    Figure
    """
    figure, panels = new_figure(2, 4.2, sharey=True)
    for axes, (name, riser) in zip(panels, _stated().items(), strict=True):
        upper, lower, _ = model.arcs(riser)
        tip = lower[-1]
        beta = model.entry_angle(riser)
        sketch.line(axes, *lower, colour=BLUE, label="1: lower arc AB")
        sketch.line(axes, *upper, colour=RED, label="2: upper arc BC")
        upright = model.free_axis(VARIANTS[name])
        sketch.line(axes, *upright, colour=GREY, lw=0.9, ls=":", label="with a vertical clamp")
        _draw_clamp(axes, riser)
        centre = upper[-1] * (1 + riser.r1 / riser.r2)
        sketch.arrow(axes, (0, 0), upper[95], "", GREY)
        sketch.label(axes, (0, 0), f"$r_2$ = {riser.r2}", 8, -11)
        sketch.arrow(axes, centre, lower[110] - centre, "", GREY)
        sketch.label(axes, centre, f"$r_1$ = {riser.r1}", -32, -10)
        sketch.guide_line(
            axes, tip - 0.13 * sketch.heading(-beta), tip + 0.09 * sketch.heading(-beta)
        )
        for level, start in ((riser.r2, 0), (tip[1], tip[0])):
            sketch.guide_line(axes, (start, level), (0.19, level))
        sketch.angle(axes, tip, 0.06, -beta, 0, "")
        sketch.label(axes, tip, rf"$\beta$ = {math.degrees(beta):.0f}°", 34, -13, ha="left")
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
            title=f"{name}: $s_1$ = {riser.s1} m, $s_2$ = {riser.s2} m\n"
            f"clamp tilted by {math.degrees(riser.tilt):.1f}°",
        )
    return legend_below(figure, panels[0])


@styled
def fig5() -> Figure:
    """The lower arc of each variant, held at B, by eqs. 5 and 6.

    Returns
    -------
    Figure
    """
    figure, panels = new_figure(2, 4.0, sharey=True, width=5.8)
    for axes, (name, riser) in zip(panels, _stated().items(), strict=True):
        upper, free, _ = model.arcs(riser)
        _, loaded, _ = model.arcs(riser, FORCE)
        # Eq. 6 alone: undo the upper arc's turn, and put B back where it was.
        back = np.exp(1j * model._closing(riser, FORCE, riser.s2))
        loaded = free[0] + to_xy(to_complex(loaded - loaded[0]) * back)
        _before_and_after(axes, free, loaded)
        sketch.clamp(axes, free[0], _end_angle(upper))
        _push(axes, loaded, 0.05)
        sketch.label(axes, free[0], "$B$", -6, 13)
        _name_points(axes, upper, free, "A")
        label = "opening of AB, in degrees" if name == "a" else ""  # it prints none for b
        title = f"{name}: opens {_degrees(label, model._opening(riser, FORCE, riser.s1))}"
        sketch.plane(axes, xlim=(-0.2, 0.08), ylim=(-0.47, -0.05), title=title)
    return legend_below(figure, panels[0])


@styled
def fig6() -> Figure:
    """The upper arc of each variant, by eq. 5 and the whole of eq. 7.

    Returns
    -------
    Figure
    """
    figure, panels = new_figure(2, 3.7, sharey=True)
    for axes, (name, riser) in zip(panels, _stated().items(), strict=True):
        free, lower, _ = model.arcs(riser)
        _before_and_after(axes, free, model.arcs(riser, FORCE)[0])
        _draw_clamp(axes, riser)
        _name_points(axes, free, lower, "CB")
        label = "closing of BC" if name == "a" else ""  # it prints none for b
        title = f"{name}: closes {_degrees(label, model._closing(riser, FORCE, riser.s2))}"
        sketch.plane(axes, xlim=(-0.125, 0.125), ylim=(-0.125, 0.115), title=title)
    return legend_below(figure, panels[0])


@styled
def fig7() -> Figure:
    """Both variants free and loaded, by eqs. 5 to 7 in full, beside the printed rises.

    Returns
    -------
    Figure
    """
    figure, panels = new_figure(2, 4.2, sharey=True)
    for axes, (name, riser) in zip(panels, _stated().items(), strict=True):
        free = model.free_axis(riser)
        loaded = model.by_paper(riser, FORCE)
        _before_and_after(axes, free, loaded.axis)
        _draw_clamp(axes, riser)
        _push(axes, loaded.axis, 0.07)
        for tip in (free[-1], loaded.axis[-1]):
            sketch.guide_line(axes, tip, (0.08, tip[1]))
        text = f"{100 * loaded.rise:.2f} cm\n(printed {100 * RISES[name]:.0f})"
        sketch.line(axes, (0.08, free[-1, 1]), (0.08, loaded.axis[-1, 1]), colour=INK, lw=1)
        sketch.label(axes, (0.08, free[-1, 1] + loaded.rise / 2), text, 4, ha="left")
        level = free[-1, 1] + RISES[name]
        sketch.line(axes, (0, level), (0.05, level), colour=RED, lw=1.4, label="printed rise")
        entry = _degrees(f"loaded entry angle, {name}", model.entry_angle(riser) + loaded.turn)
        turn = _degrees(f"turn, {name}", loaded.turn)
        title = f"{name}: turns {turn}\nentry from {ENTRY_DEG:g}° to {entry}"
        sketch.plane(axes, xlim=(-0.36, 0.25), ylim=(-0.48, 0.13), title=title)
    return legend_below(figure, panels[0])


@styled
def cornu_spiral() -> Figure:
    """The Cornu spiral with variant a's two loaded arcs on it, by the paper's equations.

    Returns
    -------
    Figure
    """
    figure, panels = new_figure(2, 3.7)
    riser = VARIANTS["a"]
    growth = FORCE / model.stiffness(riser)  # of the curvature, from the tip to the clamp
    scale = math.sqrt(growth / math.pi)
    # On the way from A to C the lower arc turns clockwise, and the upper one the other way.
    pieces = {
        "lower arc AB": (-1 / riser.r1, riser.s1, BLUE),
        "upper arc BC": (1 / riser.r2 + growth * riser.s1, riser.s2, RED),
    }

    def spiral(u: Array) -> Array:
        sine, cosine = fresnel(u)
        return np.array([cosine, sine])

    for axes in panels:
        axes.plot(*spiral(np.linspace(-7.5, 7.5, 3000)), color=GREY, lw=0.5, label="the spiral")
        for name, (curvature, length, colour) in pieces.items():
            u = scale * (np.linspace(0, length, 100) + curvature / growth)
            axes.plot(*spiral(u), color=colour, label=f"{name}: $u$ = {u[0]:.2f} to {u[-1]:.2f}")
        axes.set(aspect="equal", xlabel="$C(u)$", ylabel="$S(u)$")
        axes.locator_params(nbins=4)
    panels[0].set(title=f"one unit is {1 / scale:.2f} m")
    panels[1].set(title="its upper eye, enlarged", xlim=(0.41, 0.59), ylim=(0.41, 0.59))
    return legend_below(figure, panels[0])


@styled
def printed_and_derived() -> Figure:
    """Each variant's rise and turn: as printed, by the paper's own equations, and true.

    Returns
    -------
    Figure
    """
    figure, (rises, turns) = new_figure(2, 3.3)
    colours = {"printed": GREY, "by the paper's own equations": RED, "true": BLUE}
    offsets = np.array([-0.27, 0, 0.27])
    for place, (name, riser) in enumerate(_stated().items()):
        solved = model.by_paper(riser, FORCE), model.by_equilibrium(riser, FORCE)
        for axes, heights in (
            (rises, [100 * RISES[name], *(100 * loaded.rise for loaded in solved)]),
            (turns, [TURNS_DEG[name], *(math.degrees(loaded.turn) for loaded in solved)]),
        ):
            bars = axes.bar(place + offsets, heights, 0.25, color=list(colours.values()))
            axes.bar_label(bars, [f"{heights[0]:g}", *(f"{h:.2f}" for h in heights[1:])], padding=2)
    for axes, quantity in ((rises, "rise of the tip (cm)"), (turns, "turn of the tip (deg)")):
        axes.set_xticks(range(len(VARIANTS)), [f"variant {name}" for name in VARIANTS])
        axes.set(ylabel=quantity, ymargin=0.12)
        axes.grid(axis="x", visible=False)
    figure.legend(bars, colours, loc="outside lower center", ncols=3)
    return figure


@styled
def rise_against_tilt() -> Figure:
    """The rise in equilibrium as the clamp is tilted, under each kind of force.

    Returns
    -------
    Figure
    """
    figure, panels = new_figure(2, 3.3, sharey=True)
    tilts = np.linspace(-4, 12, 9)
    markers = {model.STATED: "s", model.VERTICAL: "o"}
    titles = {True: "the paper's follower force", False: "a horizontal force"}

    def rise(riser: Riser, follower: bool) -> float:
        return 100 * model.by_equilibrium(riser, FORCE, follower).rise

    for axes, (follower, title) in zip(panels, titles.items(), strict=True):
        for colour, (name, riser) in zip((BLUE, RED), VARIANTS.items(), strict=True):
            rises = [rise(replace(riser, tilt=tilt), follower) for tilt in np.radians(tilts)]
            axes.plot(tilts, rises, color=colour, label=f"variant {name}")
            offset = (8, 8) if name == "a" else (-8, -9)
            for clamp, posed in model.clamps(riser).items():
                point = (math.degrees(posed.tilt), rise(posed, follower))
                axes.plot(*point, markers[clamp], color=colour, ms=5)
                sketch.label(axes, point, f"{point[1]:.2f}", *offset)
            if follower:
                axes.axhline(100 * RISES[name], color=colour, lw=0.8, ls="--")
                sketch.label(axes, (12, 100 * RISES[name]), f"printed, {name}", -25, 6, colour)
        for clamp, marker in markers.items():
            axes.plot([], [], marker, color=GREY, ms=5, label=clamp)
        axes.set(
            title=f"{title} of {FORCE:.0f} N",
            xlabel="backward tilt of the clamp (deg)",
            ylim=(-0.1, 4.4),
        )
    panels[0].set_ylabel("rise of the tip (cm)")
    return legend_below(figure, panels[0])


def _two_arms(axes: Axes, riser: Riser) -> None:
    """The force on the unloaded riser, with the paper's lever arm at B and the true one."""
    upper, lower, _ = model.arcs(riser)
    section = lower[0]
    tip = lower[-1]
    along = model.normal_to_tip(riser)
    foot = tip + along * ((section - tip) @ along)
    sketch.line(axes, *upper)
    sketch.line(axes, *lower, colour=RED, lw=3)
    sketch.label(axes, lower[80], "the paper's\nlever arm", -8, 8, RED, ha="right")
    sketch.line(axes, section, foot, colour=BLUE, lw=3)
    sketch.label(axes, (section + foot) / 2, "the true\nlever arm", 15, 8, BLUE, ha="left")
    sketch.guide_line(axes, tip, foot - 0.02 * along)
    sketch.label(axes, (tip + foot) / 2, "the force's line", 6, -6, GREY, ha="left")
    sketch.arrow(axes, tip, 0.09 * along, f"{FORCE:g} N", INK, (-16, 0))
    _draw_clamp(axes, riser)
    sketch.pin(axes, section, 3.5)
    sketch.label(axes, section, "$B$", 0, 9)
    sketch.label(axes, tip, "tip", 10, -6)
    sketch.canvas(axes, (-0.31, 0.25), (-0.49, 0.11), "The first riser, and the lever arm at $B$")


def _three_tips(axes: Axes, riser: Riser) -> None:
    """In cm. They stand side by side, since the paper does not print how far its tip moves back."""
    true = model.by_equilibrium(riser, FORCE)
    tips = (
        ("unloaded", 0, ENTRY_DEG, INK),
        ("true", 100 * true.rise, ENTRY_DEG + math.degrees(true.turn), BLUE),
        ("printed", 100 * RISES["a"], ENTRY_DEG + TURNS_DEG["a"], RED),
    )
    for x, (name, rise, entry, colour) in zip((0, 5, 10), tips, strict=True):
        tip = np.array([x, rise])
        backward = math.radians(180 - entry)
        sketch.line(axes, tip, tip + 4.5 * sketch.heading(backward), colour=colour, lw=3)
        sketch.guide_line(axes, tip, (x - 2.6, rise))
        sketch.angle(axes, tip, 1.8, backward, math.pi, f"{entry:.3g}°", 16)
        sketch.label(axes, (x - 1, 0), name, 0, -12, colour, weight="bold")
        if rise:
            sketch.dimension(axes, (x, 0), tip, f"{rise:.2g} cm", 4, ha="left", colour=colour)
    sketch.line(axes, (-4, 0), (12.5, 0), colour=GREY, lw=0.8)
    sketch.canvas(axes, (-4.2, 12.6), (-4.5, 10.8), "Its tip: rise and entry angle")


@styled
def lever_arm() -> Figure:
    """Variant a's lever arm at B and its loaded tip: the paper's beside the true ones.

    Returns
    -------
    Figure
    """
    figure, (arms, tips) = new_figure(2, 3.3, width_ratios=(1, 1.18))
    _two_arms(arms, _stated()["a"])
    _three_tips(tips, _stated()["a"])
    return figure


def _draw_follower_force(axes: Axes, riser: Riser, loaded: model.Loaded, force: float) -> None:
    """On the bar in equilibrium, with the line from which each lever arm is measured."""
    on_coil = loaded.arc_length <= riser.s2
    _name_points(axes, loaded.axis[on_coil], loaded.axis[~on_coil], "CB")
    tip = loaded.axis[-1]
    heading = -model.entry_angle(riser) - loaded.turn
    sketch.pin(axes, tip, 3.5)
    sketch.label(axes, tip, "$A$", *(9 * sketch.heading(heading - 0.4)))  # clear of the force
    along = np.ptp(loaded.axis, axis=0).max() * sketch.heading(heading - math.pi / 2)
    ends = tip + 0.2 * along, tip - 0.8 * along
    sketch.line(axes, *ends, colour=INK, lw=0.7, ls="-.", label="the follower force's line")
    sketch.arrow(axes, tip, 0.15 * np.sign(force) * along, "$P$", INK, (2, -9))


@styled
def against_equilibrium(riser: Riser, force: float, *, horizontal: bool = True) -> Figure:
    """Shape and moment by the paper's equations and by equilibrium.

    Parameters
    ----------
    riser : Riser
        The unloaded riser, with its own tilt.
    force : float
        At the tip, in N.
    horizontal : bool
        Also draw equilibrium under a horizontal force, which the paper never uses.

    Returns
    -------
    Figure
    """
    models = model.compare(riser, force)
    figure, (shape, moments) = new_figure(2, 4.0, width_ratios=(1, 1.15))
    sketch.line(shape, *model.free_axis(riser), colour=GREY, lw=1, label="free")
    _draw_clamp(shape, riser)
    for colour, (name, loaded) in zip(_MODEL_COLOURS, models.items(), strict=True):
        if name == "eq. 7 without its s² term" or ("horizontal" in name and not horizontal):
            continue
        label = f"{name}: rise {100 * loaded.rise:z.2f} cm"
        sketch.line(shape, *loaded.axis, colour=colour, label=label)
        moments.plot(loaded.arc_length, loaded.moment, color=colour)
    _draw_follower_force(shape, riser, models["equilibrium, follower force"], force)
    moments.axvline(riser.s2, color=GREY, lw=0.7, ls="--")
    moments.secondary_xaxis("top").set_ticks(
        [0, riser.s2, riser.s1 + riser.s2], ["$C$", "$B$", "$A$"]
    )
    moments.set(xlabel="distance from the clamp (m)", ylabel="clockwise moment (N m)")
    sketch.plane(shape)
    shape.margins(0.1)
    return legend_below(figure, shape, 2)
