"""Drawing helpers for schemes. Points are (x, y) in data units; sizes of marks are in points."""

from typing import Any

import numpy as np
from matplotlib.patches import Arc, FancyArrowPatch, Polygon, Rectangle
from matplotlib.transforms import Affine2D, ScaledTranslation

from mechlib._checks import Array
from mechlib.plots._style import GREY, INK, RED, SOIL


def unit(vector: Any) -> Array:
    return np.asarray(vector) / np.hypot(*vector)


def heading(angle: Any) -> Array:
    return np.array([np.cos(angle), np.sin(angle)])


def canvas(axes: Any, x: Any = None, y: Any = None, title: str = "") -> None:
    """True aspect and no axes."""
    axes.set(aspect="equal", xlim=x, ylim=y, title=title)
    axes.axis("off")


def plane(axes: Any, length_unit: str = "m", **limits: Any) -> None:
    axes.set(aspect="equal", xlabel=f"x ({length_unit})", **limits)
    if axes.get_subplotspec().is_first_col():
        axes.set_ylabel(f"y ({length_unit})")


def label(
    axes: Any,
    point: Any,
    text: str,
    dx: float = 0,
    dy: float = 0,
    colour: str = INK,
    **options: Any,
) -> None:
    options = {"ha": "center", "va": "center", "zorder": 9, "annotation_clip": False, **options}
    axes.annotate(text, point, (dx, dy), textcoords="offset points", color=colour, **options)


def callout(axes: Any, point: Any, text: str, dx: float, dy: float) -> None:
    line = {"arrowstyle": "-", "color": GREY, "lw": 0.7, "shrinkB": 0}
    label(axes, point, text, dx, dy, arrowprops=line, ha="left" if dx > 0 else "right")


def line(axes: Any, *points: Any, colour: str = INK, **options: Any) -> None:
    axes.plot(*np.transpose(points), color=colour, **options)


def guide_line(axes: Any, *points: Any) -> None:
    line(axes, *points, colour=GREY, lw=0.7, ls=(0, (5, 3)), zorder=1.5)


def arrow(
    axes: Any,
    tail: Any,
    vector: Any,
    text: str = "",
    colour: str = RED,
    offset: Any = None,
    style: str = "-|>",
) -> None:
    """The text stands beyond the head, or `offset` points from it."""
    head = np.add(tail, vector)
    if not np.any(vector):
        return
    look: Any = {
        "mutation_scale": 10,
        "lw": 1.4 if colour != GREY else 0.8,
        "shrinkA": 0,
        "shrinkB": 0,
    }
    axes.add_patch(
        FancyArrowPatch(tuple(tail), tuple(head), arrowstyle=style, color=colour, zorder=6, **look)
    )
    if text:
        dx, dy = unit(vector) * (14, 9) if offset is None else offset
        label(axes, head, text, dx, dy, INK if colour == GREY else colour)


def dimension(
    axes: Any, start: Any, end: Any, text: str, dx: float = 0, dy: float = 0, **options: Any
) -> None:
    arrow(axes, start, np.subtract(end, start), colour=GREY, style="<|-|>")
    label(axes, np.add(start, end) / 2, text, dx, dy, **options)


def angle(
    axes: Any, centre: Any, radius: float, start: float, end: float, text: str, gap: float = 9
) -> None:
    low, high = sorted(np.degrees([start, end]))
    axes.add_patch(
        Arc(tuple(centre), 2 * radius, 2 * radius, theta1=low, theta2=high, color=INK, lw=0.8)
    )
    middle = heading((start + end) / 2)
    label(axes, centre + radius * middle, text, *(gap * middle))


def _in_points(axes: Any, point: Any, turn: float) -> Any:
    scale = Affine2D().rotate(turn).scale(1 / 72) + axes.figure.dpi_scale_trans
    return scale + ScaledTranslation(point[0], point[1], axes.transData)


def clamp(axes: Any, point: Any, towards: float) -> None:
    """A hatched wall, out of which a rod leaves at the angle `towards`."""
    place = _in_points(axes, point, towards)
    axes.add_artist(
        Rectangle((-6, -11), 6, 22, transform=place, hatch="//////", fc="white", ec=INK, lw=0.8)
    )


def support(axes: Any, point: Any, turn: float = 0.0) -> None:
    """A pin on the frame, with its base below unless turned."""
    place = _in_points(axes, point, turn)
    look: Any = {"transform": place, "fc": "white", "ec": INK, "lw": 0.8, "zorder": 2.5}
    axes.add_artist(Polygon([(0, 0), (-5, -9), (5, -9)], **look))
    axes.add_artist(Rectangle((-8, -12.5), 16, 3.5, hatch="///////", **look))


def pin(axes: Any, point: Any, size: float = 5) -> None:
    axes.plot(*point, "o", mfc="white", mec=INK, ms=size, mew=1, zorder=7)


def spring(
    axes: Any, start: Any, end: Any, width: float, coils: int = 7, colour: str = INK
) -> None:
    along = np.subtract(end, start)
    shares = np.r_[0, np.linspace(0.12, 0.88, 2 * coils + 2), 1]
    sides = np.r_[0, 0, np.tile([1, -1], coils), 0, 0] * width / 2
    line(
        axes,
        *(start + np.outer(shares, along) + np.outer(sides, unit(along)[::-1] * (-1, 1))),
        colour=colour,
        lw=1,
        zorder=3,
    )


def soil(axes: Any, level: float, bottom: float) -> None:
    axes.axhspan(bottom, level, color=SOIL, lw=0, zorder=0)
