"""Pictures of a spring tine. Lengths are drawn in millimetres."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator

from mechlib.plots import _sketch as sketch
from mechlib.plots._style import BLUE, GREY, INK, RED, legend_below, new_figure, styled
from mechlib.rod import Bent, Fatigue, Modes, Rod

_YIELDED = "#f6d5c3"


def _clamp(axes: Any, axis: Any) -> None:
    sketch.clamp(axes, axis[0], np.arctan2(*(4 * axis[1] - 3 * axis[0] - axis[2])[::-1]))


@styled
def as_read(rod: Rod, drawn: Sequence[Any] = ()) -> Figure:
    """What a file shows, with the bar that was made of it, and that bar's thickness."""
    figure, (shape, size) = new_figure(2, 4.0, width=7.6, width_ratios=(3, 2))
    axis, (left, right) = 1e3 * rod.axis(400), 1e3 * rod.faces(400)
    shape.fill(*np.vstack([left, right[::-1]]).T, color=BLUE, alpha=0.2, lw=0, label="the bar")
    if drawn:
        shape.add_collection(
            LineCollection([1e3 * line for line in drawn], color=GREY, lw=0.7, label="in the file")
        )
    sketch.line(shape, *axis, colour=BLUE, lw=1, label="its axis")
    _clamp(shape, axis)
    sketch.label(shape, axis[0], "clamp", -14, 0, ha="right")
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
    legend_below(figure, shape)
    return figure


@styled
def stressed(bent: Bent, yield_strength: float) -> Figure:
    """The loaded tine coloured by stress, and the stress along it."""
    figure, (shape, stress) = new_figure(2, 3.9, width=7.6)
    along, free = bent.along(400), 1e3 * bent.rod.axis()
    faces = np.abs(bent.fibre_stress(400)) / 1e6
    axis, megapascals = 1e3 * along.axis, faces.max(axis=1)
    sketch.line(shape, *free, colour=GREY, lw=1, ls="--", label="unloaded")
    segments: Any = np.stack([axis[:-1], axis[1:]], axis=1)
    bar = LineCollection(segments, array=megapascals[1:], cmap="viridis", lw=4.5, capstyle="round")
    bar.set_clim(0, max(megapascals.max(), 1))
    shape.add_collection(bar)
    figure.colorbar(bar, ax=shape, shrink=0.85).ax.set_title("MPa")
    if size := np.hypot(*bent.force):
        reach = 125 * bent.rod.length * bent.force / size
        sketch.arrow(shape, axis[-1], reach, f"{size:.0f} N", offset=(8, -10))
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
    sketch.label(stress, (0, yield_strength / 1e6), "yield", 2, -8, RED, ha="left")
    stress.set(
        xlabel="distance from the clamp (mm)", ylabel="size of the stress (MPa)", ylim=(0, None)
    )
    figure.legend(loc="outside lower center", ncols=5)
    return figure


@styled
def load_curve(bents: Bent, yield_strength: float) -> Figure:
    """Tip travel for a batch of growing loads; dotted past yield, where the model no longer
    holds."""
    figure, axes = new_figure(1, 3.1, width=5.6)
    force, elastic = np.hypot(*bents.force.T), bents.peak_fibre_stress <= yield_strength
    for travel, text in zip(
        1e3 * (bents.tip_displacement * (-1, 1)).T, ("gives way (−x)", "rises (+y)"), strict=True
    ):
        (line,) = axes.plot(force[elastic], travel[elastic], label=text)
        axes.plot(force, travel, ":", color=line.get_color())
    axes.plot([], [], ":", color=INK, label="past yield")
    axes.set(xlabel="force (N)", ylabel="travel of the tip (mm)")
    axes.legend()
    return figure


@styled
def design_map(
    thickness: Any, width: Any, bents: Bent, yield_strength: float, own: tuple[float, float]
) -> Figure:
    """Lift and safety factor over bar sizes (m); `bents` is (width, thickness), `own` the
    user's."""
    figure, panels = new_figure(2, 3.3, sharey=True)
    x, y, safety = (
        1e3 * np.ravel(thickness),
        1e3 * np.ravel(width),
        bents.safety_factor(yield_strength),
    )
    yielded = ~(safety >= 1)
    maps = {
        "lift of the tip (mm)": 1e3 * bents.tip_displacement[..., 1],
        "safety factor against yield": safety,
    }
    for axes, (text, values) in zip(panels, maps.items(), strict=True):
        if not yielded.all():
            elastic = values[~yielded & np.isfinite(values)]
            levels = MaxNLocator(12).tick_values(elastic.min(initial=0), elastic.max(initial=1))
            figure.colorbar(axes.contourf(x, y, values, levels, cmap="viridis"))
            axes.contourf(x, y, np.nan_to_num(safety, posinf=2), [-1, 1], colors=[_YIELDED])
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
    legend_below(figure, panels[0])
    return figure


@styled
def shapes(rods: Mapping[str, Rod]) -> Figure:
    figure, axes = new_figure(1, 3.6, width=5.2)
    for dashes, (name, rod) in zip(cycle(["-", "-", ":"]), rods.items()):
        axis = 1e3 * rod.axis()
        axes.plot(*axis.T, ls=dashes, lw=3 if dashes == ":" else None, label=name)
        _clamp(axes, axis)
    sketch.plane(axes, "mm")
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return figure


@styled
def goodman(found: Fatigue, length: float, tensile_strength: float) -> Figure:
    """The weakest place against Goodman's line, and the safety factor along the bar."""
    figure, (diagram, along) = new_figure(2, 3.1)
    mean, limit, tensile = (
        v / 1e6 for v in (found.mean_stress, found.endurance_limit, tensile_strength)
    )
    line = [min(1.2 * mean, 0), 0, tensile], [limit, limit, 0]
    diagram.fill_between(*line, color=BLUE, alpha=0.15, lw=0, label="lasts")
    diagram.plot(*line, color=BLUE)
    diagram.plot(mean, found.stress_amplitude / 1e6, "o", color=RED, label="weakest place")
    diagram.set(xlabel="mean stress (MPa)", ylabel="stress amplitude (MPa)", ylim=(0, None))
    along.plot(np.linspace(0, 1e3 * length, len(found.along)), found.along)
    along.plot(1e3 * found.location, found.safety_factor, "o", color=RED)
    along.axhline(1, color=GREY, ls="--", lw=1)
    top = 4 * min(max(found.safety_factor, 0.5), 1e6)
    along.set(
        xlabel="distance from the clamp (mm)", ylabel="safety factor for fatigue", ylim=(0, top)
    )
    legend_below(figure, diagram)
    return figure


@styled
def resonance(frequencies: Any, speed: float) -> Figure:
    """How often the soil breaks at this speed (m/s), against the tine's own frequencies."""
    figure, axes = new_figure(1, 3.0, width=5.6)
    meets = 100 * speed / np.asarray(frequencies)
    spacing = np.geomspace(meets.min() / 2, 3 * meets.max(), 50)
    axes.loglog(spacing, 100 * speed / spacing, label=f"soil breaks at {3.6 * speed:.3g} km/h")
    for number, point in enumerate(zip(meets, frequencies, strict=True), 1):
        axes.plot(*point, "o", color=RED)
        sketch.label(axes, point, f"mode {number}: {point[0]:.1f} cm", 7, 5, ha="left")
    axes.set(xlabel="spacing of the breaks (cm)", ylabel="frequency (Hz)")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set(
            major_locator=LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}", minor_formatter=""
        )
    axes.legend(loc="lower left")
    return figure


@styled
def against_measurement(drop: Callable[[Any], Any], loads: Any, measured: Any) -> Figure:
    """The computed `drop(loads)` of a tip (mm, N), beside measured drops."""
    figure, axes = new_figure(1, 2.8, width=5)
    fine = np.linspace(0, max(loads))
    axes.plot(fine, drop(fine), label="computed, with own weight")
    axes.plot(loads, measured, "o", label="measured")
    axes.set(xlabel="load at the tip (N)", ylabel="drop of the tip (mm)", ylim=(0, None))
    axes.legend()
    return figure


def frames(vibration: Modes, mode: int = 0, count: int = 12) -> Iterator[Figure]:
    """One cycle of a mode about the loaded shape, at an exaggerated size."""
    axis = 1e3 * vibration.bent.along().axis
    swing = 50 * vibration.bent.rod.length * vibration.shapes[mode]
    room = 2 * np.abs(swing).max()

    @styled
    def frame(phase: float) -> Figure:
        figure, axes = new_figure(1, 3.2, width=3.6)
        figure.set_layout_engine("none")
        axes.set_position((0, 0, 1, 0.9))
        sketch.line(axes, *axis, colour=GREY, lw=1, ls="--")
        sketch.line(axes, *(axis + np.sin(phase) * swing), colour=BLUE, lw=3)
        _clamp(axes, axis)
        limits = zip(axis.min(axis=0) - room, axis.max(axis=0) + room, strict=True)
        sketch.canvas(axes, next(limits), next(limits), f"{vibration.frequencies[mode]:.1f} Hz")
        return figure

    return map(frame, 0.3 + np.linspace(0, 2 * np.pi, count, endpoint=False))
