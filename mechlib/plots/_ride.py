"""Pictures of a hitch's ride on its spring."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mechlib._checks import Array, as_kind, named, require_like
from mechlib.linkage import DraftRecord, Response, Suspension, TunedSuspension
from mechlib.linkage._records import checked_band
from mechlib.plots._style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    RED,
    legend_below,
    new_figure,
    styled,
)

_SPRUNG = "with the spring-damper"
_RIGID = "rigid hitch"
_BANDS_AN_OCTAVE = 3


def _plain(name: str) -> str:
    """A user's name as a label: never maths, and never hidden by a leading underscore."""
    return str(name).replace("$", r"\$").lstrip("_")[:60]


def _trace(axes: Any, time: Array, values: Array, **look: Any) -> None:
    """A long record is thinned to each stretch's least and greatest, so that no peak is lost."""
    if len(time) > 8000:
        starts = np.linspace(0, len(time), 2000, endpoint=False).astype(int)
        extremes = [extreme.reduceat(values, starts) for extreme in (np.minimum, np.maximum)]
        time = np.repeat(time[starts], 2)
        values = np.ravel(extremes, "F")
    axes.plot(time, values, **{"lw": 1, **look})
    axes.set_xlabel("time (s)")


def _shade_worse(axes: Any) -> None:
    top = max(axes.get_ylim()[1], 1.5)
    axes.axhspan(1, top, color=RED, alpha=0.08, lw=0, label="worse than a rigid hitch")
    axes.set_ylim(0, top)
    axes.xaxis.set_major_formatter("{x:g}")


@styled
def draft_record(record: DraftRecord) -> Figure:
    """The draft against time, with its mean.

    Parameters
    ----------
    record : DraftRecord
        Of any length.

    Returns
    -------
    Figure
    """
    record = as_kind("record", record, DraftRecord)
    figure, axes = new_figure(1, 2.6)
    _trace(axes, record.time, record.force / 1e3, label=_plain(record.channel) or "draft")
    axes.axhline(
        record.mean / 1e3, color=RED, ls="--", lw=1, label=f"mean, {record.mean / 1e3:z.2f} kN"
    )
    axes.set_ylabel("draft (kN)")
    return legend_below(figure, axes)


def _spectrum(axes: Any, record: DraftRecord) -> Array:
    """Draw the share of the variance in each third of an octave; return the bands' edges."""
    frequency, variance = record.spectrum()
    # Bands are centred on 1 Hz and its doublings.
    lowest, highest = np.round(_BANDS_AN_OCTAVE * np.log2(frequency[[0, -1]]))
    edges = 2 ** (np.arange(lowest - 0.5, highest + 1) / _BANDS_AN_OCTAVE)
    shares, _ = np.histogram(frequency, edges, weights=variance / (variance.sum() or 1))
    axes.stairs(100 * shares, edges, fill=True, color=GREY)
    axes.set(ylabel="draft's variance\n(% a third-octave)", ylim=(0, None))
    return edges


@styled
def transmissibility(
    suspensions: Mapping[str, Suspension], record: DraftRecord | None = None
) -> Figure:
    """The force on the tractor over a rigid hitch's, against the frequency of the draft's ripple.

    Parameters
    ----------
    suspensions : mapping of str to Suspension
        Each gets a curve for the force vector, and a dashed one for the pull alone.
    record : DraftRecord, optional
        Its spectrum is drawn underneath, on the same frequencies.

    Returns
    -------
    Figure
    """
    suspensions = named("suspensions", suspensions, Suspension)
    lowest, highest = 0.1, 50.0
    if record is None:
        figure, axes = new_figure(1, 3.1)
        bottom = axes
    else:
        record = as_kind("record", record, DraftRecord)
        figure, (axes, bottom) = new_figure(1, 4.4, 2, sharex=True, height_ratios=(2, 1))
        edges = _spectrum(bottom, record)
        lowest = min(lowest, edges[0])
        highest = max(highest, edges[-1])
    frequency = np.geomspace(lowest, highest, 600)
    for name, ride in suspensions.items():
        vector = ride.vector_transmissibility(frequency)
        (curve,) = axes.semilogx(frequency, vector, label=f"{_plain(name)}: force vector")
        look = {"color": curve.get_color(), "ls": "--", "lw": 1}
        axes.plot(frequency, ride.transmissibility(frequency), label="its pull alone", **look)
    _shade_worse(axes)
    axes.set(ylabel="RMS over a rigid hitch's", xlim=(lowest, highest))
    bottom.set_xlabel("frequency of the draft's ripple (Hz)")
    return legend_below(figure, axes, 3)


@styled
def band_gain(suspension: Suspension, band: tuple[float, float] | None = None) -> Figure:
    """The RMS of the force vector over a rigid hitch's, against the band that the draft fills.

    Parameters
    ----------
    suspension : Suspension
        Linearised about its equilibrium.
    band : (float, float), optional
        A band to mark, in Hz.

    Returns
    -------
    Figure
    """
    require_like("suspension", suspension, Suspension)
    band = None if band is None else checked_band(band)
    figure, axes = new_figure(1, 3.4)
    for low, colour in ((0.1, BLUE), (1, GREEN), (2, ORANGE), (4, GREY)):
        highs = np.geomspace(low, 50, 70)
        ratios = [suspension.band_response((low, high)).rms_vector_force for high in highs]
        axes.semilogx(highs, ratios, color=colour, label=f"band from {low:g} Hz")
    if band is not None:
        low, high = band
        ratio = suspension.band_response(band).rms_vector_force
        axes.plot(high, ratio, "o", color=INK, label=f"{low:g} to {high:g} Hz")
    _shade_worse(axes)
    axes.set(xlabel="top of the band (Hz)", ylabel="RMS of the force vector\nover a rigid hitch's")
    return legend_below(figure, axes, 3)


@styled
def response(ride: Response) -> Figure:
    """Above, the forces on the tractor to one scale; below, what the hitch itself goes through.

    Parameters
    ----------
    ride : Response
        From `Suspension.respond`.

    Returns
    -------
    Figure
    """
    require_like("ride", ride, Response)
    figure, (tractor, (cylinder, spring, depth)) = new_figure(3, 4.8, 2, width=8.4, sharex=True)
    forces = {
        "pull": (ride.draft, ride.force),
        "downward force": (-ride.rigid_vertical_force, -ride.vertical_force),
        "resultant": (ride.rigid_resultant, ride.resultant),
    }
    for axes, (name, (rigid, sprung)) in zip(tractor, forces.items(), strict=True):
        axes.sharey(tractor[0])
        _trace(axes, ride.time, rigid / 1e3, color=GREY, label=_RIGID)
        _trace(axes, ride.time, sprung / 1e3, color=BLUE, label=_SPRUNG)
        axes.set(xlabel="", ylabel=f"{name} (kN)")
    rigid = ride.rigid_cylinder_force
    _trace(cylinder, ride.time[: len(rigid)], rigid / 1e3, color=GREY)
    for axes, name, values in (
        (cylinder, "cylinder's tension (kN)", ride.cylinder_force / 1e3),
        (spring, "spring's extension (mm)", 1e3 * ride.travel),
        (depth, "deeper by (mm)", 1e3 * ride.depth_change),
    ):
        _trace(axes, ride.time[: len(values)], values, color=BLUE)
        axes.set_ylabel(name)
    cylinder.axhline(0, color=RED, ls="--", lw=1)
    return legend_below(figure, tractor[0])


def _bars(axes: Any, sizes: Mapping[str, tuple[float, float]], quantity: str) -> None:
    """A pair of bars for each (rigid, sprung) size in N."""
    places = np.arange(len(sizes))
    rigid, sprung = np.transpose(list(sizes.values())) / 1e3
    for bars in (
        axes.bar(places - 0.2, rigid, 0.4, color=GREY, label=_RIGID),
        axes.bar(places + 0.2, sprung, 0.4, color=BLUE, label=_SPRUNG),
    ):
        axes.bar_label(bars, fmt="%.1f", fontsize=8)
    axes.set(xticks=places, xticklabels=list(sizes), ymargin=0.15, ylabel=f"{quantity} (kN)")
    axes.grid(axis="x", visible=False)


@styled
def comparison(rides: Mapping[str, Response]) -> Figure:
    """Peak and RMS of the pull, the vertical force and the force vector, sprung beside rigid.

    Parameters
    ----------
    rides : mapping of str to Response
        Each gets a row.

    Returns
    -------
    Figure
    """
    rides = named("rides", rides, Response)
    figure, grid = new_figure(2, 0.5 + 2.1 * len(rides), len(rides), squeeze=False)
    for (left, right), (name, ride) in zip(grid, rides.items(), strict=True):
        peaks = {
            "pull": (ride.rigid_peak_force, ride.peak_force),
            "vertical": (ride.rigid_peak_vertical_force, ride.peak_vertical_force),
            "force vector": (ride.rigid_peak_resultant, ride.peak_resultant),
        }
        fluctuations = {
            "pull": (ride.rigid_rms_force, ride.rms_force),
            "vertical": (ride.rigid_rms_vertical_force, ride.rms_vertical_force),
            "force vector": (ride.rigid_rms_vector_force, ride.rms_vector_force),
        }
        _bars(left, peaks, f"{_plain(name)}: peak")
        _bars(right, fluctuations, f"{_plain(name)}: RMS")
    return legend_below(figure, grid[0, 0])


@styled
def trade(tuned: TunedSuspension, rides: Mapping[str, Response]) -> Figure:
    """Smoothing against steadiness of depth: the `vector_trade` of a tuning.

    Parameters
    ----------
    tuned : TunedSuspension
        From `tune_suspension`.
    rides : mapping of str to Response
        Up to five to mark by their force vector, under the record that was tuned on.

    Returns
    -------
    Figure
    """
    require_like("tuned", tuned, TunedSuspension)
    rides = named("rides", rides, Response)
    figure, axes = new_figure(1, 3.3, width=6)
    depth, pull, vector = tuned.vector_trade.T
    axes.plot(1e3 * depth, vector, color=BLUE, label="force vector")
    axes.plot(1e3 * depth, pull, color=BLUE, ls="--", lw=1, label="its pull alone")
    axes.axhline(1, color=GREY, lw=1, label=_RIGID)
    for marker, (name, ride) in zip("os^vD", rides.items(), strict=False):
        share = ride.rms_vector_force / (ride.rigid_rms_vector_force or 1)
        axes.plot(1e3 * ride.depth_range, share, marker, label=_plain(name), mfc=BLUE, mec=INK)
    axes.set(
        xlabel="range of the working depth (mm)",
        ylabel="RMS over a rigid hitch's",
        xlim=(0, None),
        ylim=(0, None),
    )
    return legend_below(figure, axes, 5)
