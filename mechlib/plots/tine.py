"""Pictures of a spring tine. Lengths are drawn in millimetres."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from mechlib.plots import _sketch as sketch
from mechlib.plots._style import GREY, INK, RED, legend_below, new_figure, styled
from mechlib.rod import Bent, Rod

_YIELDED = "#f6d5c3"


def _clamp(axes: Any, axis: Any) -> None:
    sketch.clamp(axes, axis[0], np.arctan2(*(4 * axis[1] - 3 * axis[0] - axis[2])[::-1]))


@styled
def stressed(bent: Bent, yield_strength: float) -> Figure:
    """The loaded tine coloured by stress, and the stress along it."""
    figure, (shape, stress) = new_figure(2, 3.9, width=7.6)
    along, free = bent.along(400), 1e3 * bent.rod.axis()
    axis, megapascals = 1e3 * along.axis, np.abs(along.stress) / 1e6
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
    stress.plot(1e3 * along.arc_length, megapascals)
    stress.axhline(yield_strength / 1e6, color=RED, ls="--", lw=1)
    sketch.label(stress, (0, yield_strength / 1e6), "yield", 2, -8, RED, ha="left")
    stress.set(xlabel="distance from the clamp (mm)", ylabel="bending stress (MPa)", ylim=(0, None))
    legend_below(figure, shape)
    return figure


@styled
def load_curve(bents: Bent, yield_strength: float) -> Figure:
    """Tip travel for a batch of growing loads; dotted past yield, where the model no longer
    holds."""
    figure, axes = new_figure(1, 3.1, width=5.6)
    force, elastic = np.hypot(*bents.force.T), bents.peak_stress <= yield_strength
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
    for name, rod in rods.items():
        axis = 1e3 * rod.axis()
        axes.plot(*axis.T, label=name)
        _clamp(axes, axis)
    sketch.plane(axes, "mm")
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return figure
