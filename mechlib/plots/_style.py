"""The style. Colours are Okabe and Ito's, which colour-blind readers can tell apart."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, Any, ParamSpec, TypeAlias, TypeVar

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from mechlib._checks import whole

# As with `Numbers`, a type checker cannot know which of the two it is.
if TYPE_CHECKING:
    Panels: TypeAlias = Any
else:
    Panels = Axes | np.ndarray

INK = "#222222"
GREY = "#808080"
LIGHT = "#dde3e8"
SOIL = "#e8dcc8"
BLUE = "#0072b2"
RED = "#d55e00"
GREEN = "#009e73"
ORANGE = "#e69f00"
PURPLE = "#cc79a7"
SKY = "#56b4e9"

_STYLE: Any = {
    key: value
    for key, value in matplotlib.rcParamsDefault.items()
    if not key.startswith(("backend", "interactive"))
}
_STYLE |= {
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.prop_cycle": cycler(color=[BLUE, RED, GREEN, ORANGE, PURPLE, SKY, INK, GREY]),
    "grid.color": "#e8e8e8",
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "lines.linewidth": 1.7,
    "hatch.linewidth": 0.6,
}

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def styled(draw: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Make a function draw in mechlib's style, and leave the user's own settings as they are.

    Parameters
    ----------
    draw : callable
        Any function that draws with Matplotlib.

    Returns
    -------
    callable
        The same function, in the style.
    """

    @wraps(draw)
    def in_style(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        with matplotlib.rc_context(_STYLE):
            return draw(*args, **kwargs)

    return in_style


@styled
def new_figure(
    columns: int = 1, height: float = 3.4, rows: int = 1, width: float = 7.2, **options: object
) -> tuple[Figure, Panels]:
    """Start a figure in mechlib's style. It is unknown to pyplot, so it needs no closing.

    Parameters
    ----------
    columns, rows : int
        The number of panels across and down.
    height, width : float
        In inches. The default width is a journal's full page.
    **options
        For `matplotlib.figure.Figure.subplots`, such as `sharex`.

    Returns
    -------
    figure : Figure
    axes : Axes, or an array of them if there are several panels
    """
    columns = whole("columns", columns, least=1)
    rows = whole("rows", rows, least=1)
    figure = Figure((width, height), layout="compressed")
    FigureCanvasAgg(figure)
    return figure, figure.subplots(rows, columns, **options)  # type: ignore[call-overload]


@styled
def new_frame(width: float, height: float, top: float = 1.0) -> tuple[Figure, Axes]:
    """One picture of an animation. Its axes fill it up to the share `top` of its height, whatever
    they hold, so that nothing jumps from frame to frame."""
    figure = Figure((width, height))
    FigureCanvasAgg(figure)
    return figure, figure.add_axes((0, 0, 1, top))


def legend_below(figure: Figure, axes: Any, columns: int = 4) -> Figure:
    """Finish a figure with the legend of one of its panels."""
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=columns)
    return figure
