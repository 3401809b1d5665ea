"""The planter paper's figures, drawn from the model."""

import math
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mechlib.cam import Guide
from mechlib.papers.planter.printed import DEPTH, DURATION, POINTS, READINGS, SPEED
from mechlib.plots import _sketch as sketch
from mechlib.plots._style import BLUE, GREEN, GREY, INK, RED, legend_below, new_figure, styled
from mechlib.plots.guide import _face, _fork

GUIDES = {law: Guide(law, DEPTH, SPEED * DURATION) for law in ("circle", "parabola")}
_COLOURS = {"circle": BLUE, "parabola": RED}
_DASHES = {"circle": "-", "parabola": "--"}
_AXIS_LABELS = {
    "displacement": "displacement $h$ (m)",
    "velocity": "velocity $V_f$ (m/s)",
    "acceleration": "acceleration $a_f$ (m/s²)",
}


@styled
def fig1() -> Figure:
    figure, axes = new_figure(1, 5.4, width=6.2)
    guide, radius, along = GUIDES["parabola"], 6.0, 62.0
    depth, length = 1e3 * guide.depth, 1e3 * guide.length
    state = guide.motion(along / 1e3)
    roller, slope = np.array([along, -1e3 * state.displacement]), state.velocity
    surface = 1e3 * guide.surface(radius / 1e3)
    _face(axes, surface, 14)
    sketch.guide_line(axes, *(1e3 * guide.surface()))
    parts = _fork(axes, along, -roller[1], depth, radius)
    chain = parts["plunger"][1]
    sketch.line(axes, (-30, chain), (150, chain), colour=GREY, lw=2.5, ls=(0, (2, 1)), zorder=1)
    sketch.soil(axes, parts["clove"][1] + 4, -200)
    for point, text, dx, dy in (
        (np.add(parts["fork"], (8, -6)), "1 fork", 30, 8),
        (np.add(parts["fork"], (0, 8)), "2 rod", -36, 0),
        (np.add(parts["spring"], (-5, -14)), "3 spring", -30, 0),
        (np.add(parts["plunger"], (7, 8)), "4 plunger", 28, 10),
        ((112, -5), "5 guide", 44, -22),
        (roller + np.array([-4, -4.5]), "6 roller", -26, -16),
        (np.add(parts["clove"], (-5, 7)), "7 clove", -32, 8),
        ((140, chain), "8 chain", 12, -16),
    ):
        sketch.callout(axes, point, text, dx, dy)
    sketch.arrow(axes, (0, 0), (165, 0), "$y$", GREY)
    sketch.arrow(axes, (0, 0), (0, -90), "$x$", GREY)
    sketch.arrow(axes, roller, (-32, 0), r"$\vec V_{tr}$", BLUE)
    sketch.arrow(axes, roller, (32, -32 * slope), r"$\vec V_{rel}$", GREEN, (-4, -11))
    sketch.arrow(axes, roller, (0, -32 * slope), r"$\vec V_a$", RED, (17, 0))
    sketch.guide_line(axes, roller, roller + np.array([36, 0]))
    sketch.angle(axes, roller, 24, -math.atan(slope), 0, r"$\varphi$", 7)
    sketch.arrow(axes, (20, 36), (-36, 0), r"planter, $\vec V_m$", INK, (40, 9))
    sketch.arrow(axes, (95, chain - 8), (30, 0), "", INK)
    for point, text, dx in (((0, 0), "$O_1$", -11), ((length, -depth), "$O$", -10)):
        sketch.pin(axes, point, 3.5)
        sketch.label(axes, point, text, dx, -2)
    sketch.guide_line(axes, (0, 0), (0, 26))
    sketch.guide_line(axes, (length, 26), (length, -depth), (length + 30, -depth))
    sketch.dimension(axes, (0, 22), (length, 22), "$L$", 0, 7)
    sketch.dimension(axes, (length + 14, 0), (length + 14, -depth), "$h$", 7, -16)
    sketch.canvas(axes, (-40, 185), (-190, 50))
    return figure


def _curves(
    axes: Any, quantity: str, guides: dict[str, Guide] = GUIDES, speed: float = SPEED
) -> None:
    for number, (law, guide) in enumerate(guides.items(), 1):
        t = np.r_[-1e-9, np.linspace(0, guide.duration(speed), 300)]
        values = getattr(guide.motion(t, speed), quantity)
        axes.plot(
            t,
            values,
            color=_COLOURS[law],
            ls=_DASHES[law],
            label=f"{number}: {law}",
        )
    axes.set(xlabel="time $t$ (s)", ylabel=_AXIS_LABELS[quantity])


def _printed(axes: Any, quantity: str) -> None:
    """The values that the text quotes, in the colour of the guide that it names."""
    order = list(_AXIS_LABELS).index(quantity)
    quoted = [(law, float(time), gap) for law, gap, time, _ in POINTS.values() if order == 0]
    quoted += [
        (r.law, DURATION if r.time is None else r.time, float(r.value.split()[0]))
        for r in READINGS.values()
        if (r.order, r.speed) == (order, SPEED)
    ]
    for law, colour in _COLOURS.items():
        points = np.transpose([point for named, *point in quoted if named == law])
        axes.plot(*points, "x", color=colour, mew=1.6, zorder=4, label=f"printed for the {law}")


def _with_contacts(quantity: str) -> Figure:
    figure, axes = new_figure(1, 3.4, width=5.2)
    _curves(axes, quantity)
    _printed(axes, quantity)
    for name, (law, gap, *_) in POINTS.items():
        time = GUIDES[law].soil_contact(gap, SPEED).time
        point = time, getattr(GUIDES[law].motion(time, SPEED), quantity)
        above = (law == "parabola") != (quantity == "acceleration" and gap > 0.01)
        axes.plot(*point, "o", color=_COLOURS[law], ms=4.5)
        sketch.label(axes, point, f"${name}$", *((-3, 12) if above else (3, -11)))
    axes.legend(
        loc="upper left",
        title="a, b: a 1 cm gap closes\nc, d: a 2 cm gap closes",
        title_fontsize=8.5,
        alignment="left",
    )
    return figure


@styled
def fig2() -> Figure:
    return _with_contacts("displacement")


@styled
def fig3() -> Figure:
    return _with_contacts("velocity")


@styled
def fig4() -> Figure:
    return _with_contacts("acceleration")


@styled
def printed_and_derived() -> Figure:
    """The values that the text quotes, in the colour of the guide that it names."""
    figure, panels = new_figure(2, 3.4)
    for axes, quantity in zip(panels, ("velocity", "acceleration"), strict=True):
        _curves(axes, quantity)
        _printed(axes, quantity)
    legend_below(figure, panels[0])
    return figure


@styled
def equation_3(times: Any, printed: Any, derived: Any) -> Figure:
    figure, axes = new_figure(1, 3.0, width=5.2)
    axes.semilogy(times, printed, color=RED, ls="--", label="eq. 3 as printed, in SI units")
    axes.semilogy(times, derived, color=BLUE, label="the derivative of eq. 2")
    axes.set(xlabel="time $t$ (s)", ylabel=_AXIS_LABELS["acceleration"])
    axes.legend(loc="center left")
    return figure


@styled
def against_mechanics(depth: float, length: float, speed: float, roller_radius: float) -> Figure:
    """What the paper leaves out: the real face, the pressure angle and the speed at the end."""
    figure, (faces, angles, speeds) = new_figure(3, 2.9, width=8)
    guides = {law: Guide(law, depth, length) for law in GUIDES}
    _curves(speeds, "velocity", guides, speed)
    for law, guide in guides.items():
        y = np.linspace(0, length, 200)
        faces.plot(
            *(1e3 * guide.surface(roller_radius)).T, color=_COLOURS[law], ls=_DASHES[law], label=law
        )
        faces.plot(*(1e3 * guide.surface()).T, color=_COLOURS[law], lw=0.7, ls=":")
        angles.plot(
            1e3 * y,
            np.degrees(np.arctan(guide.motion(y).velocity)),
            color=_COLOURS[law],
            ls=_DASHES[law],
        )
    angles.axhline(30, color=GREY, ls="--", lw=1)
    sketch.label(angles, (0, 30), "usual limit", 0, 7, ha="left")
    angles.set(xlabel="travel (mm)", ylabel="pressure angle (deg)")
    faces.set(
        aspect="equal",
        xlabel="travel (mm)",
        ylabel="height (mm)",
        title="face; roller's centre dotted",
    )
    legend_below(figure, faces)
    return figure
