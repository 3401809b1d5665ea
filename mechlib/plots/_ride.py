"""Pictures of a hitch's ride on its spring."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mechlib._checks import Array
from mechlib.linkage import DraftRecord, Response, Suspension, TunedSuspension
from mechlib.plots._style import BLUE, GREY, INK, RED, legend_below, new_figure, styled

_SPRUNG, _RIGID = "with the spring-damper", "rigid hitch"


def _trace(axes: Any, time: Array, values: Array, **look: Any) -> None:
    """A long record is thinned to each stretch's least and greatest, so that no peak is lost."""
    if len(time) > 8000:
        starts = np.linspace(0, len(time), 2000, endpoint=False).astype(int)
        extremes = [extreme.reduceat(values, starts) for extreme in (np.minimum, np.maximum)]
        time, values = np.repeat(time[starts], 2), np.ravel(extremes, "F")
    axes.plot(time, values, **{"lw": 1, **look})
    axes.set_xlabel("time (s)")


@styled
def draft_record(record: DraftRecord) -> Figure:
    figure, axes = new_figure(1, 2.6)
    _trace(
        axes,
        record.time,
        record.force / 1e3,
        label=record.channel.replace("$", r"\$").lstrip("_")[:60] or "draft",
    )
    axes.axhline(
        record.mean / 1e3, color=RED, ls="--", lw=1, label=f"mean, {record.mean / 1e3:.2f} kN"
    )
    axes.set_ylabel("draft (kN)")
    legend_below(figure, axes)
    return figure


@styled
def transmissibility(suspensions: Mapping[str, Suspension]) -> Figure:
    figure, axes = new_figure(1, 3.1)
    frequency = np.geomspace(0.1, 50, 600)
    for name, suspension in suspensions.items():
        axes.semilogx(frequency, suspension.transmissibility(frequency), label=name)
    axes.axhspan(
        1,
        max(axes.get_ylim()[1], 1.5),
        color=RED,
        alpha=0.08,
        lw=0,
        label="worse than a rigid hitch",
    )
    axes.set(xlabel="frequency of the draft's ripple (Hz)", ylabel="pull on the tractor / draft")
    axes.set_ylim(bottom=0)
    legend_below(figure, axes)
    return figure


@styled
def response(ride: Response) -> Figure:
    """Above, the forces on the tractor to one scale; below, what the hitch itself goes through."""
    figure, (tractor, (cylinder, spring, depth)) = new_figure(3, 4.8, 2, width=8.4, sharex=True)
    forces = {
        "pull": (ride.draft, ride.force),
        "downward force": (np.full(len(ride.time), ride.weight), -ride.vertical_force),
        "resultant": (ride.rigid_resultant, ride.resultant),
    }
    for axes, (name, (rigid, sprung)) in zip(tractor, forces.items(), strict=True):
        axes.sharey(tractor[0])
        _trace(axes, ride.time, rigid / 1e3, color=GREY, label=_RIGID)
        _trace(axes, ride.time, sprung / 1e3, color=BLUE, label=_SPRUNG)
        axes.set(xlabel="", ylabel=f"{name} (kN)")
    for axes, name, values in (
        (cylinder, "cylinder's tension (kN)", ride.cylinder_force / 1e3),
        (spring, "spring's extension (mm)", 1e3 * ride.travel),
        (depth, "deeper by (mm)", 1e3 * ride.depth_change),
    ):
        _trace(axes, ride.time[: len(values)], values, color=BLUE)
        axes.set_ylabel(name)
    cylinder.axhline(0, color=RED, ls="--", lw=1)
    legend_below(figure, tractor[0])
    return figure


@styled
def comparison(rides: Mapping[str, Response]) -> Figure:
    """Peak and RMS of each force on the tractor, sprung beside rigid; a row for each ride."""
    figure, grid = new_figure(2, 0.5 + 2.1 * len(rides), len(rides), squeeze=False)
    for row, (name, ride) in zip(grid, rides.items(), strict=True):
        for axes, kind in zip(row, ("peak", "rms"), strict=True):
            for shift, prefix, colour, label in (
                (-0.2, "rigid_", GREY, _RIGID),
                (0.2, "", BLUE, _SPRUNG),
            ):
                sizes = [
                    getattr(ride, f"{prefix}{kind}_{force}") / 1e3
                    for force in ("force", "vertical_force", "resultant")
                ]
                axes.bar_label(
                    axes.bar(np.arange(3) + shift, sizes, 0.4, color=colour, label=label),
                    fmt="%.1f",
                    fontsize=8,
                )
            axes.set(xticks=range(3), xticklabels=["pull", "vertical", "resultant"], ymargin=0.15)
            axes.set_ylabel(f"{name}: {kind.replace('rms', 'RMS')} (kN)")
            axes.grid(axis="x", visible=False)
    legend_below(figure, grid[0, 0])
    return figure


@styled
def trade(tuned: TunedSuspension, rides: Mapping[str, Response]) -> Figure:
    """Smoothing against steadiness of depth, with these rides marked by their pull."""
    figure, axes = new_figure(1, 3.3, width=6)
    depth, pull, resultant = tuned.trade.T
    axes.plot(1e3 * depth, pull, color=BLUE, label="pull")
    axes.plot(1e3 * depth, resultant, color=RED, label="resultant")
    axes.axhline(1, color=GREY, ls="--", lw=1, label=_RIGID)
    look = {"mfc": BLUE, "mec": INK}
    for marker, (name, ride) in zip("os^vD", rides.items(), strict=False):
        share = ride.rms_force / (ride.rigid_rms_force or 1)
        axes.plot(1e3 * ride.depth_range, share, marker, label=f"{name} (pull)", **look)
    axes.set(
        xlabel="range of the working depth (mm)",
        ylabel="RMS over a rigid hitch's",
        xlim=(0, None),
        ylim=(0, None),
    )
    legend_below(figure, axes, 5)
    return figure
