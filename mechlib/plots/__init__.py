"""One style, drawing helpers, and ways to show a figure in a notebook."""

from mechlib.plots._show import animate, explore, show
from mechlib.plots._style import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, RED, new_figure, styled

__all__ = [
    "BLUE",
    "GREEN",
    "GREY",
    "INK",
    "ORANGE",
    "PURPLE",
    "RED",
    "animate",
    "explore",
    "new_figure",
    "show",
    "styled",
]
