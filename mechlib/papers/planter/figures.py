"""The planter paper's figures, drawn from the model."""

from __future__ import annotations

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from mechlib._checks import finite, one, positive
from mechlib.cam import Guide
from mechlib.errors import InputError
from mechlib.papers.planter.derivation import GUIDES, PRESSURE_ANGLE_LIMIT, value_of
from mechlib.papers.planter.printed import (
    DURATION,
    LARGE_GAP,
    POINTS,
    READINGS,
    SMALL_GAP,
    SPEED,
)
from mechlib.plots import _sketch as sketch
from mechlib.plots._style import BLUE, GREEN, GREY, INK, RED, legend_below, new_figure, styled
from mechlib.plots.guide import _face, _fork

_COLOURS = {"circle": BLUE, "parabola": RED}
_LINES: dict = {"circle": {"color": BLUE, "ls": "-"}, "parabola": {"color": RED, "ls": "--"}}
_AXIS_LABELS = {
    "displacement": "displacement $h$ (m)",
    "velocity": "velocity $V_f$ (m/s)",
    "acceleration": "acceleration $a_f$ (m/s²)",
}
# Where each letter stands, in points from its dot, and with a prime from its cross.
_LETTERS = {
    "displacement": {
        "a": (-2, 9), "b": (7, -8), "c": (-1, 11), "d": (-1, -11),
        "a'": (-5, 9), "b'": (0, -12), "c'": (-7, 8), "d'": (9, -7),
    },
    "velocity": {
        "a": (-9, 5), "b": (4, -9), "c": (-4, 9), "d": (4, -9),
        "a'": (5, -10), "b'": (-1, 11), "c'": (4, -11), "d'": (-2, 11),
    },
    "acceleration": {"a": (0, 9), "b": (0, -10), "c": (2, -10), "d": (-2, 9)},
}  # fmt: skip


@styled
def fig1() -> Figure:
    """Draw the roller on a parabolic guide, with its velocities.

    Returns
    -------
    Figure
    """
    figure, axes = new_figure(1, 5.4, width=6.2)
    guide = GUIDES["parabola"]
    radius = 6.0  # of the roller; the sketch is in mm
    along = 62.0
    depth = 1e3 * guide.depth
    length = 1e3 * guide.length
    state = guide.motion(along / 1e3)
    roller = np.array([along, -1e3 * state.displacement])
    slope = state.velocity  # at a speed of 1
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
    axes: Axes, quantity: str, guides: dict[str, Guide] = GUIDES, speed: float = SPEED
) -> None:
    for number, (law, guide) in enumerate(guides.items(), 1):
        # From just before contact, to show the jump in acceleration.
        t = np.r_[-1e-9, np.linspace(0, guide.duration(speed), 300)]
        values = getattr(guide.motion(t, speed), quantity)
        axes.plot(t, values, label=f"{number}: {law}", **_LINES[law])
    axes.set(xlabel="time $t$ (s)", ylabel=_AXIS_LABELS[quantity])


def _quoted(quantity: str) -> list[tuple[str, float, float]]:
    """The guide that the text names, the time and the value, for all that it quotes at SPEED."""
    if quantity == "displacement":
        return [(law, float(time), gap) for law, gap, time, _ in POINTS.values()]
    order = list(_AXIS_LABELS).index(quantity)
    return [
        (reading.law, DURATION if reading.time is None else reading.time, value_of(reading.value))
        for reading in READINGS.values()
        if reading.order == order and reading.speed == SPEED
    ]


def _printed(axes: Axes, quantity: str) -> None:
    """The values that the text quotes, in the colour of the guide that it names."""
    for law, colour in _COLOURS.items():
        points = np.transpose([point for named, *point in _quoted(quantity) if named == law])
        axes.plot(*points, "x", color=colour, mew=1.6, zorder=4, label=f"printed for the {law}")


def _with_contacts(quantity: str) -> Figure:
    figure, axes = new_figure(1, 3.4, width=5.2)
    _curves(axes, quantity)
    _printed(axes, quantity)
    offsets = _LETTERS[quantity]
    for name, (law, gap, printed_time, printed_speed) in POINTS.items():
        time = GUIDES[law].soil_contact(gap, SPEED).time
        dot = time, getattr(GUIDES[law].motion(time, SPEED), quantity)
        axes.plot(*dot, "o", color=_COLOURS[law], ms=4.5)
        sketch.label(axes, dot, f"${name}$", *offsets[name], _COLOURS[law])
        if (primed := f"{name}'") in offsets:
            cross = float(printed_time), gap if quantity == "displacement" else float(printed_speed)
            sketch.label(axes, cross, f"${primed}$", *offsets[primed], _COLOURS[law])
    key = [
        f"$a$, $b$: a {100 * SMALL_GAP:g} cm gap closes",
        f"$c$, $d$: a {100 * LARGE_GAP:g} cm gap closes",
    ]
    if "a'" in offsets:
        key.append("$a'$ to $d'$: the same, as printed")
    axes.legend(loc="upper left", title="\n".join(key), title_fontsize=8.5, alignment="left")
    return figure


@styled
def fig2() -> Figure:
    """Draw the fork's depth against time on both guides, with the quoted values.

    Returns
    -------
    Figure
    """
    return _with_contacts("displacement")


@styled
def fig3() -> Figure:
    """Draw the fork's speed against time on both guides, with the quoted values.

    Returns
    -------
    Figure
    """
    return _with_contacts("velocity")


@styled
def fig4() -> Figure:
    """Draw the fork's acceleration against time on both guides, with the quoted values.

    Returns
    -------
    Figure
    """
    return _with_contacts("acceleration")


@styled
def printed_and_derived() -> Figure:
    """Draw the quoted speeds and accelerations, in the colour of the guide that the text names.

    Returns
    -------
    Figure
    """
    figure, panels = new_figure(2, 3.4)
    for axes, quantity in zip(panels, ("velocity", "acceleration"), strict=True):
        _curves(axes, quantity)
        _printed(axes, quantity)
    return legend_below(figure, panels[0])


@styled
def equation_3(times: ArrayLike, printed: ArrayLike, derived: ArrayLike) -> Figure:
    """Draw both forms of eq. 3, with the largest acceleration that the text quotes.

    Parameters
    ----------
    times : array_like, shape (n,)
        In s.
    printed, derived : array_like, shape (n,)
        The value of each form, with lengths in m.

    Returns
    -------
    Figure
    """
    times = finite("times", times)
    for name, values in {"printed": printed, "derived": derived}.items():
        shape = np.shape(positive(name, values))
        if len(shape) != 1 or shape != np.shape(times):
            raise InputError(
                f"{name} must list one value for each of the times, "
                f"got shapes {shape} and {np.shape(times)}"
            )
    figure, axes = new_figure(1, 3.0, width=5.2)
    axes.semilogy(times, printed, color=RED, ls="--", label="eq. 3 as printed, in 1/(m² s²)")
    axes.semilogy(times, derived, color=BLUE, label="the derivative of eq. 2, in m/s²")
    _, time, peak = max(_quoted("acceleration"), key=lambda quoted: quoted[2])
    axes.plot(time, peak, "x", color=INK, mew=1.6, label="the quoted peak, in m/s²")
    axes.set(xlabel="time $t$ (s)", ylabel="value of $a_f$ (units as in the key)")
    axes.legend(loc="center left")
    return figure


@styled
def against_mechanics(depth: float, length: float, speed: float, roller_radius: float) -> Figure:
    """Draw what the paper leaves out: the real face, the pressure angle and the speed at the end.

    Parameters
    ----------
    depth, length : float
        Of both guides, in m. A circle needs a length greater than its depth.
    speed : float
        The planter's, in m/s.
    roller_radius : float
        In m.

    Returns
    -------
    Figure
    """
    for name, size in {"depth": depth, "length": length, "speed": speed}.items():
        one(positive, name, size)
    figure, (faces, angles, speeds) = new_figure(3, 2.9, width=8)
    guides = {law: Guide(law, depth, length) for law in GUIDES}
    _curves(speeds, "velocity", guides, speed)
    for law, guide in guides.items():
        y = np.linspace(0, length, 200)
        faces.plot(*(1e3 * guide.surface(roller_radius)).T, label=law, **_LINES[law])
        faces.plot(*(1e3 * guide.surface()).T, color=_COLOURS[law], lw=0.7, ls=":")
        angles.plot(1e3 * y, np.degrees(np.arctan(guide.motion(y).velocity)), **_LINES[law])
    limit = math.degrees(PRESSURE_ANGLE_LIMIT)
    angles.axhline(limit, color=GREY, ls="--", lw=1)
    sketch.label(angles, (0, limit), "usual limit", 0, 7, ha="left")
    angles.set(xlabel="travel (mm)", ylabel="pressure angle (deg)")
    faces.set(
        aspect="equal",
        xlabel="travel (mm)",
        ylabel="height (mm)",
        title="face; roller's centre dotted",
    )
    return legend_below(figure, faces)


@styled
def against_pressure_angle(depth: float, length: float, speed: float) -> Figure:
    """Draw the fork's acceleration against the pressure angle, from each guide's start to its end.

    Parameters
    ----------
    depth, length : float
        Of both guides, in m. A circle needs a length greater than its depth.
    speed : float
        The planter's, in m/s.

    Returns
    -------
    Figure
    """
    for name, size in {"depth": depth, "length": length, "speed": speed}.items():
        one(positive, name, size)
    figure, axes = new_figure(1, 3.0, width=5.2)
    for law in GUIDES:
        motion = Guide(law, depth, length).motion(np.linspace(0, length / speed, 200), speed)
        angles = np.degrees(np.arctan(motion.velocity / speed))
        axes.plot(angles, motion.acceleration, label=law, marker="o", markevery=[-1], **_LINES[law])
    limit = math.degrees(PRESSURE_ANGLE_LIMIT)
    axes.axvline(limit, color=GREY, ls="--", lw=1, label="usual limit")
    axes.set(
        xlabel="pressure angle (deg)",
        ylabel=_AXIS_LABELS["acceleration"],
        ylim=(0, None),
        title="A dot marks each guide's end",
    )
    return legend_below(figure, axes)
