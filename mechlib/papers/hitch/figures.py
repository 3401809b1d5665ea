"""The hitch paper's figures, drawn for the assumed geometry. Arrows show the positive senses."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator
from numpy.typing import ArrayLike

from mechlib._checks import as_dict, as_floats, finite, one
from mechlib.errors import InputError
from mechlib.papers.hitch import model
from mechlib.papers.hitch.printed import TRIANGLES, primed
from mechlib.plots import _sketch as sketch
from mechlib.plots._style import BLUE, GREEN, GREY, INK, RED, legend_below, new_figure, styled
from mechlib.plots.hitch import _clearest, _draw, _name, _solid

_ASSUMED = "assumed geometry"


def _reaction(name: str) -> str:
    return "$R_{" + primed(name).replace("'''", "‴").replace("''", "″").replace("'", "′") + "}$"


def _named_pin(axes: Any, point: Any, name: str, nudge: Any) -> None:
    sketch.pin(axes, point)
    sketch.label(axes, point, _name(name), *nudge, style="italic")


def _forces_on(body: str) -> list[tuple[str, Any, str]]:
    """(point, direction, name) for each force on a body."""
    linkage = model.example()
    forces = []
    held = linkage.bodies[body]
    for pin, (owner, *senses) in model.PIN_SENSES.items():
        if pin in held:
            components = np.diag(senses) * (1 if owner == body else -1)
            forces += [
                (pin, vector, pin + axis) for vector, axis in zip(components, "XY", strict=True)
            ]
    for first, (second, sense) in model.ROD_SENSES.items():
        for end, other in ((first, second), (second, first)):
            if end in held:
                forces.append(
                    (end, sense * sketch.unit(linkage.points[other] - linkage.points[end]), end)
                )
    if "G" in held:
        forces += [("G", np.array([1, 0]), "X"), ("G", np.array([0, -1]), "Y")]
    return forces


@styled
def fig1() -> Figure:
    """Draw the whole hitch, and the forces that it puts on the tractor.

    Returns
    -------
    Figure
    """
    figure, (scheme, tractor) = new_figure(2, 4.3, width=9, width_ratios=(2.55, 1.3), sharey=True)
    hitch = model.example_hitch()
    points = hitch.linkage.points
    loads = [force for force in _forces_on("implement") if force[0] == "G"]
    _draw(scheme, hitch, hitch.linkage, {"G": [0.15 * direction for _, direction, _ in loads]})
    for point, direction, name in loads:
        sketch.arrow(scheme, points[point], 0.15 * direction, _reaction(name), INK)
    for place, text in (
        ((-0.03, 1.06), "cylinder"),
        ((-0.06, 0.22), "spring-damper"),
        ((0.83, 1.11), "top link"),
        ((0.72, 0.8), "lift rod"),
        ((0.26, 0.75), "coupler"),
        ((0.8, 0.41), "lower link"),
        ((1.33, 0.6), "implement"),
    ):
        sketch.label(scheme, place, text, colour=GREY, fontsize=8.5)
    for point, direction, name in _forces_on("ground"):
        text = _reaction({"H": "L", "O2": "N"}.get(name, name))
        offset = {"H": (0, -10), "O2": (0, -10), "OY": (14, -2), "O3Y": (-15, 2)}.get(name)
        sketch.arrow(tractor, points[point], 0.15 * direction, text, offset=offset)
    for name in hitch.linkage.bodies["ground"]:
        _named_pin(tractor, points[name], name, (-9, -7) if name == "O" else (10, 7))
    sketch.plane(scheme, xlim=(-0.42, 2.13), ylim=(0.08, 1.47), title=f"The hitch ({_ASSUMED})")
    sketch.plane(tractor, xlim=(-0.53, 0.77), title="Forces on the tractor")
    for axes in (scheme, tractor):
        axes.set_xlabel("x (m), rearward")
        axes.grid(False)
    return figure


def _free_body(
    body: str,
    arrow: float,
    limits: tuple,
    arms: Mapping[str, tuple[float, float]],
    height: float,
    offsets: Mapping[str, tuple[float, float]] | None = None,
) -> tuple[Figure, Any]:
    """`arms` and `offsets` nudge the labels of the arms and of the forces, in points."""
    figure, axes = new_figure(1, height, width=6.2)
    linkage = model.example()
    points = linkage.points
    held = linkage.bodies[body]
    _solid(axes, np.array([points[name] for name in held]))
    # The directions from each point in which something is drawn, so that its name keeps clear.
    taken = {name: [points[other] - points[name] for other in held] for name in held}
    for arm, nudge in arms.items():
        pivot = TRIANGLES[arm].pivot
        line = TRIANGLES[arm].line
        start = points[line[0]]
        along = sketch.unit(points[line[1]] - start)
        reach = (points[pivot] - start) @ along
        foot = start + reach * along
        sketch.guide_line(
            axes,
            start + min(reach - arrow / 4, 0) * along,
            start + max(reach + arrow / 4, linkage.length(*line)) * along,
        )
        sketch.line(axes, points[pivot], foot, colour=GREEN, lw=1.2, zorder=4)
        # The mark of a right angle
        up = arrow / 9 * sketch.unit(points[pivot] - foot)
        side = arrow / 9 * along
        sketch.line(axes, foot + up, foot + up + side, foot + side, colour=GREEN, lw=0.7, zorder=4)
        symbol = _reaction(arm.rstrip("_")).replace("R_", "")
        sketch.label(axes, (foot + points[pivot]) / 2, symbol, *nudge, GREEN)
        taken[pivot].append(foot - points[pivot])
        for end, other in (line, line[::-1]):
            taken.setdefault(end, []).extend([points[other] - points[end], foot - points[end]])
    for point, direction, name in _forces_on(body):
        colour = INK if point == "G" else RED
        offset = (offsets or {}).get(name)
        sketch.arrow(axes, points[point], arrow * direction, _reaction(name), colour, offset)
        taken[point].append(direction)
    (left, right), (bottom, top) = limits
    for name, directions in taken.items():
        if left < points[name][0] < right and bottom < points[name][1] < top:
            if name in linkage.bodies["ground"] and name not in held:
                sketch.support(axes, points[name])
                directions.append(np.array([0, -1]))
            _named_pin(axes, points[name], name, 13 * sketch.heading(_clearest(directions)))
    sketch.plane(axes, xlim=limits[0], ylim=limits[1], title=f"The {body} ({_ASSUMED})")
    axes.grid(False)
    return figure, axes


@styled
def fig2() -> Figure:
    """Draw the implement as a free body, with the reactions at C and B.

    Returns
    -------
    Figure
    """
    return _free_body(
        "implement",
        0.2,
        ((0.28, 2.25), (0.03, 1.25)),
        {"Bb": (-13, 12)},
        3.9,
        {"C": (-2, 10), "BY": (16, -2)},
    )[0]


@styled
def fig3() -> Figure:
    """Draw the top rocker as a free body, with the reactions at O and K.

    Returns
    -------
    Figure
    """
    arms = {"Od": (-11, 0), "Ok": (-4, -9), "Kk1": (-12, 0), "Dd1": (10, 8)}
    figure, axes = _free_body(
        "top rocker", 0.06, ((0.25, 0.64), (0.83, 1.1)), arms, 4.3, {"D": (0, 10), "K": (12, 0)}
    )
    sketch.label(axes, (0.61, 1.056), "to C", 0, 8, GREY)
    sketch.label(axes, (0.47, 0.845), "to M", 18, 0, GREY)
    return figure


@styled
def fig4() -> Figure:
    """Draw the lower link as a free body, with the reactions at F and A.

    Returns
    -------
    Figure
    """
    arms = {"Aa": (0, 9), "Bb_": (0, -10)}
    limits = (-0.08, 1.33), (0.22, 1.32)
    figure, _ = _free_body("lower link", 0.15, limits, arms, 4.6, {"F": (13, 0)})
    return figure


@styled
def fig5() -> Figure:
    """Draw the lift arm as a free body, with the reactions at O‴ and L.

    Returns
    -------
    Figure
    """
    arms = {"O3l": (14, 0), "O3e": (10, 9), "Le1": (30, 11), "El1": (-11, -18)}
    offsets = {"L": (0, -10), "O3X": (4, 13), "E": (13, 0)}
    figure, axes = _free_body("lift arm", 0.06, ((0.1, 0.66), (1.04, 1.38)), arms, 4.0, offsets)
    sketch.label(axes, (0.125, 1.135), "to H", 0, 8, GREY)
    sketch.label(axes, (0.568, 1.06), "to F", 14, 0, GREY)
    return figure


@styled
def fig6() -> Figure:
    """Draw the bottom rocker as a free body, with the reactions at O′ and N.

    Returns
    -------
    Figure
    """
    figure, axes = _free_body(
        "bottom rocker",
        0.055,
        ((0.02, 0.47), (0.3, 0.71)),
        {"O1n": (-14, 0)},
        4.8,
        {"O1X": (8, 9), "O1Y": (-18, -2)},
    )
    sketch.label(axes, (0.05, 0.359), "to O″", 0, 8, GREY)
    start, end = (model.example().points[name] for name in "MK")
    along = sketch.unit(end - start)
    sketch.guide_line(axes, start + np.array([0, 0.17]), start, start + 0.2 * along)
    sketch.angle(axes, start, 0.12, math.atan2(along[1], along[0]), math.pi / 2, r"$\delta$")
    sketch.label(axes, start + 0.2 * along, "to K", 0, 7, GREY)
    return figure


@styled
def printed_and_derived(printed: Mapping[str, float], derived: Mapping[str, float]) -> Figure:
    """Draw two sets of reactions as bars, side by side.

    Parameters
    ----------
    printed, derived : mapping of str to float
        In N, for one pose, as from `model.by_paper` and `model.by_solver`.

    Returns
    -------
    Figure
    """
    printed = as_dict("printed", printed)
    derived = as_dict("derived", derived)
    for argument, forces in {"printed": printed, "derived": derived}.items():
        for force in forces.values():
            one(as_floats, f"each force of {argument}", force)
    if missing := [name for name in derived if name not in printed]:
        raise InputError(f"printed lacks {', '.join(map(str, missing))}, which derived has")
    figure, axes = new_figure(1, 3.0)
    places = np.arange(len(derived))
    by_paper, true = ([forces[name] / 1e3 for name in derived] for forces in (printed, derived))
    axes.bar(places - 0.2, by_paper, 0.4, color=RED, label="by the paper's final formulas")
    axes.bar(places + 0.2, true, 0.4, color=BLUE, label="equilibrium")
    axes.set(xticks=places, xticklabels=list(map(_reaction, derived)), ylabel="reaction (kN)")
    axes.grid(axis="x", visible=False)
    return legend_below(figure, axes)


def _rocker_with_offset(axes: Any) -> None:
    """The triangle ODK in mm from O, with the x, y and S of the factor."""
    points = model.example().points
    corners = {name: 1e3 * (points[name] - points["O"]) for name in "ODK"}
    x, y = corners["D"]
    _solid(axes, np.array(list(corners.values())))
    sketch.guide_line(axes, (0, 0), (0, y + 22))
    sketch.guide_line(axes, (x, y), (x, y + 22))
    sketch.guide_line(axes, (x, y), (-24, y))
    sketch.guide_line(axes, (0, 0), (-24, 0))
    sketch.dimension(axes, (0, y + 16), (x, y + 16), "$x$", 0, 8)
    sketch.dimension(axes, (-18, 0), (-18, y), "$y$", -8, 0)
    sketch.label(axes, np.mean(list(corners.values()), axis=0), "area $S$")
    for name, nudge in {"O": (0, -11), "D": (11, 3), "K": (6, -10)}.items():
        _named_pin(axes, corners[name], name, nudge)
    sketch.canvas(axes, (-42, 158), (-35, 160), f"The top rocker ({_ASSUMED})")


@styled
def eq_20_factor() -> Figure:
    """Draw the factor by which eq. 20 is wrong, as D is moved to and fro above O.

    The line is `model.eq_20_factor`. The dots are the printed formulas over `Linkage.forces`.
    No curve depends on the loads.

    Returns
    -------
    Figure
    """
    hitch = model.example()
    own_offset = hitch.points["D"][0] - hitch.points["O"][0]
    offsets_mm = np.arange(-60, 91)
    rockers = model.shifted("D", x=offsets_mm / 1e3 - own_offset)
    paper = model.by_paper(rockers, model.DRAFT, model.WEIGHT, corrected=("62", "63"))
    true = model.by_solver(rockers, model.DRAFT, model.WEIGHT)
    vertical = paper["OY"] / true["OY"]
    whole = np.hypot(paper["OX"], paper["OY"]) / np.hypot(true["OX"], true["OY"])

    figure, (rocker, ratio) = new_figure(2, 3.3, width_ratios=(1, 1.75))
    _rocker_with_offset(rocker)
    ratio.axhline(1, color=GREY, lw=0.8)
    ratio.plot(
        offsets_mm, model.eq_20_factor(rockers), color=RED, label="vertical force: $2S/(2S - xy)$"
    )
    ratio.plot(
        offsets_mm[::15], vertical[::15], "o", color=RED, ms=4, label="the same, by eq. 20 / solver"
    )
    ratio.plot(offsets_mm, whole, color=BLUE, ls="--", label="whole force")
    own = np.interp(1e3 * own_offset, offsets_mm, whole)
    sketch.callout(ratio, (1e3 * own_offset, own), f"our hitch: {own - 1:.0%} too high", 8, -26)
    ratio.set(
        xlabel="offset $x$ of D behind O (mm)",
        ylabel="force on O, printed / true",
        xticks=offsets_mm[::30],
    )
    ratio.legend(loc="upper left")
    return figure


@styled
def eq_20(printed: ArrayLike, derived: ArrayLike) -> Figure:
    """Draw the force on pin O over a sample of hitches, with eq. 20 as printed and in truth.

    The picture describes that sample only. `eq_20_factor` draws the exact error.

    Parameters
    ----------
    printed, derived : array_like, shape (hitches,)
        The size of the force (N).

    Returns
    -------
    Figure
    """
    printed = np.asarray(finite("printed", printed))
    derived = np.asarray(finite("derived", derived))
    if printed.ndim != 1 or printed.shape != derived.shape or not printed.size:
        raise InputError(
            "printed and derived must each hold one force for each hitch, "
            f"got shapes {printed.shape} and {derived.shape}"
        )
    figure, (forces, errors) = new_figure(2, 3.2)
    forces.loglog(derived / 1e3, printed / 1e3, ".", color=RED, ms=4, label="one hitch")
    forces.axline((1, 1), (10, 10), color=GREY, lw=0.8, label="no error")
    forces.set(xlabel="force on pin O in equilibrium (kN)", ylabel="by eq. 20 as printed (kN)")
    for axis in (forces.xaxis, forces.yaxis):
        axis.set(major_formatter="{x:g}", minor_formatter="")
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    forces.set(xlim=(4, 60), ylim=(4, None))
    forces.legend(loc="upper left")
    percent = 100 * np.abs(printed / derived - 1)
    errors.ecdf(percent, complementary=True, color=RED)
    errors.set(
        xlabel="error of that force (%)", ylabel="hitches with a larger error", xlim=(0, 100)
    )
    errors.yaxis.set_major_formatter("{x:.0%}")
    figure.suptitle("One sample of invented hitches: the shares change with it", fontsize=9.5)
    return figure


@styled
def unsigned_arms(draft: float, weight: float) -> Figure:
    """Draw where the mended formulas, still with unsigned arms, part from equilibrium.

    Parameters
    ----------
    draft, weight : float
        The rearward and the downward force at G (N).

    Returns
    -------
    Figure
        The reaction that misses most over the stroke, and the poses with a negative arm.
    """
    draft = one(finite, "draft", draft)
    weight = one(finite, "weight", weight)
    hitch = model.example_hitch()
    figure, (force, region) = new_figure(2, 3.3)
    lifted = hitch.lift_range(draft, weight, np.linspace(*hitch.stroke, 300))
    paper = model.by_paper(lifted.poses, draft, weight)
    exact = model.by_solver(lifted.poses, draft, weight)
    worst = max(exact, key=lambda name: np.abs(paper[name] - exact[name]).max())
    force.plot(1e3 * lifted.lift, exact[worst] / 1e3, color=BLUE, label="equilibrium")
    force.plot(1e3 * lifted.lift, paper[worst] / 1e3, color=RED, ls="--", label="unsigned arms")
    force.set(xlabel="lift of the hitch points (mm)", ylabel=f"{_reaction(worst)} (kN)")
    force.legend()
    cylinder, travel = np.meshgrid(np.linspace(*hitch.stroke, 60), np.linspace(-0.09, 0.06, 60))
    spring = hitch.linkage.length("N", "O2") + travel
    arms = model.arms(hitch.linkage.move({hitch.cylinder: cylinder, ("N", "O2"): spring}))
    least = np.min(list(arms.values()), axis=0)
    region.contourf(1e3 * cylinder, 1e3 * travel, least, [-1, 0], colors=[RED], alpha=0.3)
    region.fill([], [], color=RED, alpha=0.3, label="an arm has changed sign")
    region.plot(
        1e3 * hitch.linkage.length(*hitch.cylinder), 0, "o", color=INK, label="the drawn pose"
    )
    region.set(xlabel="cylinder length (mm)", ylabel="extension of the spring (mm)")
    region.legend(loc="upper right")
    return figure
