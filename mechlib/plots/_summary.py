"""A sweep's summary plot."""

import math
import re
import warnings
from collections import defaultdict
from pathlib import PurePath
from typing import Any

from matplotlib.figure import Figure

from mechlib.plots._show import _png
from mechlib.plots._style import INK, legend_below, new_figure, styled

_MAX_PANELS = 12
_MAX_LINES = 8
# What one chooses by, of the results that a design notebook records too late to get a panel.
_FIRST = re.compile(
    "field_vector_ratio|strike_peak_resultant_N|(strike|field)_travel_mm|strut_stroke_mm|"
    "largest_pin_load_N|entry_angle_deg"
)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _plotted(value: Any) -> float:
    """Rounded, or rounding error would count as a change, and an axis would zoom in on it."""
    return float(f"{value:.6g}") if _is_number(value) else math.nan


def _text(value: Any) -> str:
    """Short, and never taken for maths."""
    text = f"{value:g}" if _is_number(value) else PurePath(str(value)).name[:30]
    return "".join(c if c.isprintable() else " " for c in text).replace("$", r"\$")


def tally(rows: list[dict[str, Any]]) -> str:
    """How many cases ran, warned and, if the notebook judges them, passed."""
    counts = f"{sum(row['status'] == 'ok' for row in rows)} of {len(rows)} cases ok"
    if warned := sum(bool(row["warnings"]) for row in rows):
        counts += f", {warned} with warnings"
    if any(isinstance(row.get("passes"), bool) for row in rows):
        counts += f"; {sum(row['passes'] is True for row in rows)} of {len(rows)} designs pass"
    return counts


@styled
def summary_figure(rows: list[dict[str, Any]], parameters: list[str], results: list[str]) -> Figure:
    """Each result against the parameter with the most values; a line for each setting of the
    rest, and a cross on each design that fails a check."""
    good = [row for row in rows if row["status"] == "ok"]
    counts = {name: len({row[name] for row in rows}) for name in parameters}
    across, *rest = sorted(parameters, key=lambda name: -counts[name])
    others = [name for name in rest if counts[name] > 1]
    results = [name for name in results if any(_is_number(row[name]) for row in good)]
    is_flat = {name: len({str(_plotted(row[name])) for row in good}) == 1 for name in results}
    results.sort(key=lambda name: (not _FIRST.fullmatch(name), is_flat[name]))
    results = results[:_MAX_PANELS]
    columns = min(max(len(results), 1), 3)
    lines = max(math.ceil(len(results) / columns), 1)
    figure, grid = new_figure(
        columns, 0.8 + 2.4 * lines, lines, max(3.2 * columns, 5), squeeze=False
    )
    title = tally(rows)
    if not results:
        title += "; no numbers were recorded"
    figure.suptitle(title)
    numeric = all(_is_number(row[across]) for row in rows)
    groups = defaultdict(list)
    for row in sorted(good, key=lambda row: row[across] if numeric else 0):
        groups[", ".join(f"{name} = {_text(row[name])}" for name in others)].append(row)
    few = len(groups) <= _MAX_LINES

    def points(members: list[dict[str, Any]], result: str) -> tuple[list, list]:
        x = [row[across] if numeric else _text(row[across]) for row in members]
        return x, [_plotted(row[result]) for row in members]

    style = "o-" if numeric and few else "o"
    for axes, result in zip(grid.flat, results, strict=False):
        for setting, members in (groups if few else {"": good}).items():
            (line,) = axes.plot(*points(members, result), style, ms=4, label=setting)
            if failing := [row for row in members if row.get("passes") is False]:
                axes.plot(*points(failing, result), "x", color=line.get_color(), ms=10)
        axes.set(xlabel=across, ylabel=_text(result))
        if not numeric:
            axes.tick_params("x", labelrotation=90)
    for axes in grid.flat[len(results) :]:
        axes.axis("off")
    if crossed := any(row.get("passes") is False for row in good):
        grid[0, 0].plot([], [], "x", color=INK, ms=10, label="fails a check")
    if results and (crossed or (others and few)):
        legend_below(figure, grid[0, 0], columns)
    return figure


def summary_png(rows: list[dict[str, Any]], parameters: list[str], results: list[str]) -> bytes:
    with warnings.catch_warnings(action="ignore"):  # the font may lack a user's letters
        return _png(summary_figure(rows, parameters, results), 120)
