"""Pictures of a spring tine. Lengths are drawn in millimetres."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator
from numpy.typing import ArrayLike

from mechlib._checks import (
    Array,
    as_floats,
    as_list,
    finite,
    finite_vectors,
    named,
    one,
    positive,
    require_like,
    whole,
)
from mechlib.errors import InputError
from mechlib.plots import _sketch as sketch
from mechlib.plots._style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    RED,
    legend_below,
    new_figure,
    new_frame,
    styled,
)
from mechlib.rod import Bent, Fatigue, Modes, Rod

_YIELDED = "#f6d5c3"
# For each kind of result, the field that has the shape of its batch.
_BATCH_FIELD = {Rod: "length", Bent: "ok", Fatigue: "safety_factor", Modes: "ok"}


def _check(name: str, value: object, kind: type, dimensions: int = 0) -> None:
    """Refuse all but a result of this kind, whose batch has this many axes."""
    require_like(name, value, kind)
    shape = np.shape(getattr(value, _BATCH_FIELD[kind]))
    if len(shape) != dimensions:
        wanted = f"a {dimensions}-dimensional batch" if dimensions else "one case"
        raise InputError(f"{name} must be {wanted} to be drawn, got the shape {shape}")


def _row(name: str, values: ArrayLike) -> Array:
    row = np.atleast_1d(finite(name, values))
    if row.ndim > 1:
        raise InputError(f"{name} must be a list of numbers, got the shape {row.shape}")
    return row


def _clamp(axes: Axes, axis: Array) -> None:
    dx, dy = 4 * axis[1] - 3 * axis[0] - axis[2]  # the tangent of a parabola through three points
    sketch.clamp(axes, axis[0], np.arctan2(dy, dx))


@styled
def as_read(rod: Rod, drawn: Sequence[ArrayLike] = ()) -> Figure:
    """The unloaded bar over the lines that it was made from, and its thickness.

    Parameters
    ----------
    rod : Rod
        One rod.
    drawn : sequence of array_like, each of shape (n, 2)
        What the file shows, in m, as in `TineShape.drawn`.

    Returns
    -------
    Figure
    """
    _check("rod", rod, Rod)
    lines = [1e3 * finite_vectors("drawn", line) for line in as_list("drawn", drawn)]
    if any(line.ndim != 2 for line in lines):
        raise InputError(f"drawn must be a list of lines, each of shape (n, 2), got {drawn!r:.80}")
    figure, (shape, size) = new_figure(2, 4.0, width=7.6, width_ratios=(3, 2))
    axis = 1e3 * rod.axis(400)
    left, right = 1e3 * rod.faces(400)
    shape.fill(*np.vstack([left, right[::-1]]).T, color=BLUE, alpha=0.2, lw=0, label="the bar")
    if lines:
        shape.add_collection(LineCollection(lines, color=GREY, lw=0.7, label="in the file"))
    sketch.line(shape, *axis, colour=BLUE, lw=1, label="its axis")
    _clamp(shape, axis)
    dx, dy = axis[1] - axis[0]
    offset, side = (14, "left") if dx < -abs(dy) else (-14, "right")  # clear of the bar
    sketch.label(shape, axis[0], "clamp", offset, 0, ha=side)
    reach = 150 * rod.length
    sketch.arrow(shape, axis[-1] - (0, reach / 2), (reach, 0), "travel", INK, (18, 0))
    shape.update_datalim([axis[-1] + (2 * reach, -reach / 2), axis[0] - (reach, 0)])
    sketch.plane(shape, "mm")
    shape.margins(0.08)
    thickness = 1e3 * rod.thickness(400)
    size.plot(np.linspace(0, 1e3 * rod.length, 400), thickness)
    size.set(
        xlabel="distance from the clamp (mm)",
        ylabel="thickness (mm)",
        ylim=(0, 1.3 * thickness.max()),
    )
    return legend_below(figure, shape)


@styled
def stressed(bent: Bent, yield_strength: float) -> Figure:
    """The loaded tine coloured by stress, and the stress along it.

    Parameters
    ----------
    bent : Bent
        One case.
    yield_strength : float
        In Pa.

    Returns
    -------
    Figure
    """
    _check("bent", bent, Bent)
    yield_strength = one(positive, "yield_strength", yield_strength)
    if not bent.ok:
        raise InputError("bent has no loaded state to draw: it is a case that bend marked")
    figure, (shape, stress) = new_figure(2, 3.9, width=7.6)
    along = bent.along(400)
    free = 1e3 * bent.rod.axis()
    faces = np.abs(bent.fibre_stress(400)) / 1e6
    axis = 1e3 * along.axis
    megapascals = faces.max(axis=1)
    sketch.line(shape, *free, colour=GREY, lw=1, ls="--", label="unloaded")
    segments: Any = np.stack([axis[:-1], axis[1:]], axis=1)
    bar = LineCollection(segments, array=megapascals[1:], cmap="viridis", lw=4.5, capstyle="round")
    bar.set_clim(0, max(megapascals.max(), 1))
    shape.add_collection(bar)
    figure.colorbar(bar, ax=shape, shrink=0.85).ax.set_title("MPa")
    if size := np.hypot(*bent.force):
        reach = 125 * bent.rod.length * bent.force / size
        clear_of_shaft = (8, 10) if reach[1] > 0 else (8, -10)
        sketch.arrow(shape, axis[-1], reach, f"{size:.0f} N", offset=clear_of_shaft)
        shape.update_datalim([axis[-1] + reach])
    shape.plot(
        *axis[megapascals.argmax()], "o", mfc="none", mec=RED, ms=11, mew=1.5, label="peak stress"
    )
    _clamp(shape, free)
    sketch.plane(shape, "mm")
    shape.margins(0.12)
    stress.plot(1e3 * along.arc_length, faces, lw=1.3, label=["inner face", "outer face"])
    stress.plot(
        1e3 * along.arc_length, np.abs(along.stress) / 1e6, ":", color=INK, lw=1, label="M / W"
    )
    stress.axhline(yield_strength / 1e6, color=RED, ls="--", lw=1)
    at_tip = 1e3 * bent.rod.length, yield_strength / 1e6
    sketch.label(stress, at_tip, "yield", 0, -8, RED, ha="right")
    stress.set(
        xlabel="distance from the clamp (mm)", ylabel="size of the stress (MPa)", ylim=(0, None)
    )
    figure.legend(loc="outside lower center", ncols=5)
    return figure


@styled
def load_curve(bents: Bent, yield_strength: float) -> Figure:
    """The tip's travel against the force; dotted past yield, where the model does not hold.

    Parameters
    ----------
    bents : Bent
        A batch of growing loads, of shape (n,).
    yield_strength : float
        In Pa.

    Returns
    -------
    Figure
    """
    _check("bents", bents, Bent, dimensions=1)
    figure, axes = new_figure(1, 3.1, width=5.6)
    force = np.hypot(*bents.force.T)
    elastic = bents.peak_fibre_stress <= one(positive, "yield_strength", yield_strength)
    for travel, text in zip(
        1e3 * (bents.tip_displacement * (-1, 1)).T, ("gives way (−x)", "rises (+y)"), strict=True
    ):
        (line,) = axes.plot(force[elastic], travel[elastic], label=text)
        axes.plot(force, travel, ":", color=line.get_color())
    if (bents.ok & ~elastic).any():
        axes.plot([], [], ":", color=INK, label="past yield")
    axes.set(xlabel="force (N)", ylabel="travel of the tip (mm)")
    axes.legend()
    return figure


@styled
def design_map(
    thickness: ArrayLike,
    width: ArrayLike,
    bents: Bent,
    yield_strength: float,
    own: tuple[float, float],
    max_lift: float | None = None,
) -> Figure:
    """The tip's lift and the safety factor against yield, over the sizes of the bar.

    Parameters
    ----------
    thickness, width : array_like
        The sizes that were tried, in m.
    bents : Bent
        The loaded tines, a batch of shape (widths, thicknesses).
    yield_strength : float
        In Pa.
    own : (float, float)
        The thickness and the width to mark, in m.
    max_lift : float, optional
        A limit on the lift, in m, to draw as a line on both maps.

    Returns
    -------
    Figure
    """
    _check("bents", bents, Bent, dimensions=2)
    x = 1e3 * np.ravel(positive("thickness", thickness))
    y = 1e3 * np.ravel(positive("width", width))
    if np.shape(bents.ok) != (len(y), len(x)) or min(len(x), len(y)) < 2:
        raise InputError(
            "bents must have a row for each width and a column for each thickness, and at least "
            f"two of each: got {np.shape(bents.ok)} for {len(y)} widths and {len(x)} thicknesses"
        )
    if np.shape(positive("own", own)) != (2,):
        raise InputError(f"own must be (thickness, width), got {own!r:.80}")
    limit = None if max_lift is None else 1e3 * one(finite, "max_lift", max_lift)
    safety = bents.safety_factor(one(positive, "yield_strength", yield_strength))
    lift = 1e3 * bents.tip_displacement[..., 1]
    yielded = ~(safety >= 1)
    maps = {"lift of the tip (mm)": lift, "safety factor against yield": safety}
    figure, panels = new_figure(2, 3.3, sharey=True)
    for axes, (text, values) in zip(panels, maps.items(), strict=True):
        if not yielded.all():
            elastic = values[~yielded & np.isfinite(values)]
            levels = MaxNLocator(12).tick_values(elastic.min(initial=0), elastic.max(initial=1))
            figure.colorbar(axes.contourf(x, y, values, levels, cmap="viridis"))
            axes.contourf(x, y, np.nan_to_num(safety, posinf=2), [-1, 1], colors=[_YIELDED])
        if limit is not None:
            _limit_line(axes, x, y, lift, limit)
        axes.set(
            title=text,
            xlabel="thickness (mm)",
            xlim=x[[0, -1]],
            ylim=y[[0, -1]],
            facecolor=_YIELDED,
        )
        axes.plot(*np.multiply(own, 1e3), "*", mfc="white", mec=INK, ms=13, label="your bar")
        axes.fill([], [], color=_YIELDED, label="yields or buckles")
        axes.grid(False)
    panels[0].set_ylabel("width (mm)")
    return legend_below(figure, panels[0])


def _limit_line(axes: Axes, x: Array, y: Array, lift: Array, limit: float) -> None:
    """Where the lift meets the limit, all in mm. If it does so nowhere, the legend says why."""
    solved = lift[np.isfinite(lift)]
    text = f"your limit on the lift, {limit:g} mm"
    if not (solved < limit).any():
        text += ": no bar here keeps it"
    elif not (solved > limit).any():
        text += ": no bar here lifts so far"
    else:
        axes.contour(x, y, lift, [limit], colors="white", linewidths=3.6, linestyles="-")
        axes.contour(x, y, lift, [limit], colors=RED, linewidths=1.8, linestyles="-")
    axes.plot([], [], color=RED, lw=1.8, label=text)


@styled
def shapes(rods: Mapping[str, Rod]) -> Figure:
    """Unloaded axes, one over the other.

    Parameters
    ----------
    rods : mapping of str to Rod
        Each rod under its name in the legend.

    Returns
    -------
    Figure
    """
    rods = named("rods", rods, Rod)
    figure, axes = new_figure(1, 3.6, width=5.2)
    for dashes, (name, rod) in zip(cycle(["-", "-", ":"]), rods.items()):
        _check(f"rods[{name!r}]", rod, Rod)
        axis = 1e3 * rod.axis()
        axes.plot(*axis.T, ls=dashes, lw=3 if dashes == ":" else None, label=name)
        _clamp(axes, axis)
    sketch.plane(axes, "mm")
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return figure


@styled
def goodman(
    found: Fatigue, length: float, tensile_strength: float, yield_strength: float | None = None
) -> Figure:
    """The weakest place against Goodman's line, and the safety factor along the bar.

    Parameters
    ----------
    found : Fatigue
        One case.
    length : float
        Of the rod, in m.
    tensile_strength : float
        In Pa.
    yield_strength : float, optional
        In Pa. Unlimited life is then shaded only as far as the line of first yield.

    Returns
    -------
    Figure
    """
    _check("found", found, Fatigue)
    length = one(positive, "length", length)
    tensile = one(positive, "tensile_strength", tensile_strength) / 1e6
    mean = found.mean_stress / 1e6
    limit = found.endurance_limit / 1e6
    figure, (diagram, along) = new_figure(2, 3.1)
    means = np.union1d(np.linspace(min(1.2 * mean, 0), tensile, 500), [0])
    safe = limit * (1 - np.maximum(means, 0) / tensile)
    diagram.plot(means, safe, color=BLUE, label="Goodman's line")
    if yield_strength is not None:
        elastic = one(positive, "yield_strength", yield_strength) / 1e6 - np.abs(means)
        diagram.plot(means, elastic, color=RED, ls="--", lw=1, label="first yield")
        safe = np.clip(elastic, 0, safe)
    diagram.fill_between(means, safe, color=BLUE, alpha=0.15, lw=0, label="unlimited life")
    diagram.plot(mean, found.stress_amplitude / 1e6, "o", color=RED, label="weakest place")
    highest = 1.2 * max(limit, found.stress_amplitude / 1e6)
    diagram.set(xlabel="mean stress (MPa)", ylabel="stress amplitude (MPa)", ylim=(0, highest))
    along.plot(np.linspace(0, 1e3 * length, len(found.along)), found.along)
    along.plot(1e3 * found.location, found.safety_factor, "o", color=RED)
    along.axhline(1, color=GREY, ls="--", lw=1)
    top = 4 * min(max(found.safety_factor, 0.5), 1e6)
    along.set(
        xlabel="distance from the clamp (mm)", ylabel="safety factor for fatigue", ylim=(0, top)
    )
    return legend_below(figure, diagram)


@styled
def resonance(frequencies: ArrayLike, speed: float, sideways: ArrayLike = ()) -> Figure:
    """The spacing of the soil's breaks at which each of a tine's modes is met.

    Parameters
    ----------
    frequencies : array_like, shape (n,)
        Of the modes in the tine's plane, in Hz.
    speed : float
        Of travel, in m/s.
    sideways : array_like, shape (m,)
        The frequencies of the modes across the plane, in Hz.

    Returns
    -------
    Figure
    """
    in_plane = _row("frequencies", positive("frequencies", frequencies))
    across = _row("sideways", positive("sideways", sideways))
    if not in_plane.size:
        raise InputError("frequencies must hold at least one frequency")
    cm_s = 100 * one(positive, "speed", speed)
    meets = cm_s / np.r_[in_plane, across]
    spacing = np.geomspace(meets.min() / 3, 3 * meets.max(), 50)
    figure, axes = new_figure(1, 3.6, width=6.4)
    axes.loglog(spacing, cm_s / spacing, label=f"soil breaks at {3.6 * speed:.3g} km/h")
    # The two kinds may lie close together, so their labels take opposite sides of the line.
    for name, hertz, marker, colour, offset, side in (
        ("mode", in_plane, "o", RED, (7, 11), "left"),
        ("sideways", across, "s", GREEN, (-7, -12), "right"),
    ):
        for number, frequency in enumerate(hertz, 1):
            point = cm_s / frequency, frequency
            text = f"{name} {number}\n{frequency:.1f} Hz, {point[0]:.1f} cm"
            axes.plot(*point, marker, color=colour, mfc="none", mew=1.5)
            sketch.label(axes, point, text, *offset, colour, ha=side, fontsize=8)
    axes.set(xlabel="spacing of the breaks (cm)", ylabel="frequency (Hz)")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set(
            major_locator=LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}", minor_formatter=""
        )
    axes.legend(loc="lower left")
    return figure


@styled
def against_measurement(
    drop: Callable[[Array], ArrayLike], loads: ArrayLike, measured: ArrayLike
) -> Figure:
    """The computed drop of a tip, beside measured drops.

    Parameters
    ----------
    drop : callable
        From an array of loads in N to the drops in mm.
    loads : array_like, shape (n,)
        Those of the measurement, in N.
    measured : array_like, shape (n,)
        In mm.

    Returns
    -------
    Figure
    """
    loads = _row("loads", loads)
    measured = _row("measured", measured)
    if len(loads) != len(measured) or not len(loads):
        raise InputError(f"each of {len(loads)} loads needs a measured drop, got {len(measured)}")
    fine = np.linspace(0, loads.max())
    if not callable(drop) or (computed := as_floats("drop", drop(fine))).shape != fine.shape:
        raise InputError(
            f"drop must be a function that gives a drop for each load, got {drop!r:.80}"
        )
    figure, axes = new_figure(1, 2.8, width=5)
    axes.plot(fine, computed, label="computed, with own weight")
    axes.plot(loads, measured, "o", label="measured")
    axes.set(xlabel="load at the tip (N)", ylabel="drop of the tip (mm)", ylim=(0, None))
    axes.legend()
    return figure


def frames(vibration: Modes, mode: int = 0, count: int = 12) -> Iterator[Figure]:
    """One cycle of a mode about the loaded shape, at an exaggerated size.

    Parameters
    ----------
    vibration : Modes
        One case.
    mode : int
        Which mode, from 0 for the lowest.
    count : int
        How many pictures.

    Returns
    -------
    iterator of Figure
        For `animate`.
    """
    _check("vibration", vibration, Modes)
    known = len(vibration.frequencies)
    mode = whole("mode", mode, least=-known)
    if mode >= known:
        raise InputError(f"mode must be a whole number from 0 to {known - 1}, got {mode!r:.80}")
    count = whole("count", count, least=1)
    axis = 1e3 * vibration.bent.along().axis
    swing = 50 * vibration.bent.rod.length * vibration.shapes[mode]
    room = 2 * np.abs(swing).max()
    x_range, y_range = np.transpose([axis.min(axis=0) - room, axis.max(axis=0) + room])

    @styled
    def frame(phase: float) -> Figure:
        figure, axes = new_frame(3.6, 3.2, top=0.9)
        sketch.line(axes, *axis, colour=GREY, lw=1, ls="--")
        sketch.line(axes, *(axis + np.sin(phase) * swing), colour=BLUE, lw=3)
        _clamp(axes, axis)
        sketch.canvas(axes, x_range, y_range, f"{vibration.frequencies[mode]:.1f} Hz")
        return figure

    return map(frame, 0.3 + np.linspace(0, 2 * np.pi, count, endpoint=False))
