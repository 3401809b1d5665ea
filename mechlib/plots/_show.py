"""Figures, sliders and animations as outputs that also work without a kernel."""

import base64
import html
import io
from collections.abc import Callable, Iterable
from typing import Any

from IPython.display import display
from matplotlib.figure import Figure
from PIL import Image

from mechlib.display import Shown, _escape
from mechlib.plots._style import styled

_PRINT_DPI, _SCREEN_DPI = 220, 100


@styled
def _png(figure: Figure, dpi: int, trim: bool = False) -> bytes:
    file = io.BytesIO()
    figure.savefig(
        file,
        format="png",
        dpi=dpi,
        bbox_inches="tight" if trim else None,
        metadata={"Software": None},
    )
    return file.getvalue()


def _display(png: bytes, text: str, inches: float, stored: dict, **more: Any) -> None:
    display(
        {"image/png": base64.b64encode(png).decode(), "text/plain": text, **more},
        metadata={"image/png": {"width": round(inches * _SCREEN_DPI)}, **stored},
        raw=True,
    )


def show(figure: Figure, description: str, save_as: str | None = None) -> None:
    """Display a figure over its caption. `mechlib reproduce` writes one with
    `save_as="paper/name"` to figures/."""
    dpi = _PRINT_DPI if save_as else 140
    png = _png(figure, dpi, trim=True)
    _display(
        png,
        description,
        Image.open(io.BytesIO(png)).width / dpi,
        {"mechlib": {"figure": save_as}} if save_as else {},
    )
    display(Shown(f"*{_escape(description)}*"))


def explore(draw: Callable[..., Figure], **controls: Any) -> None:
    """Redraw `draw(**values)` as its controls move; a static viewer shows the first picture.

    A control is (value, low, high, step) for a slider, or (value, options) for a menu.
    """
    import ipywidgets as widgets

    def control(name: str, value: Any, *limits: Any) -> Any:
        look = {
            "description": name,
            "style": {"description_width": "150px"},
            "layout": {"width": "520px"},
        }
        if len(limits) == 1:
            return widgets.Dropdown(value=value, options=limits[0], **look)
        low, high, step = limits
        return widgets.FloatSlider(
            value,
            min=min(low, value),
            max=max(high, value),
            step=step,
            continuous_update=False,
            readout_format=".0f" if step >= 1 and value % 1 == 0 else ".2f",
            **look,
        )

    inputs = {name: control(name, *setting) for name, setting in controls.items()}

    def figure() -> Figure:
        return styled(draw)(**{name: widget.value for name, widget in inputs.items()})

    first = figure()
    size = {"width": f"{round(first.get_figwidth() * _SCREEN_DPI)}px", "max_width": "100%"}
    picture, message = (
        widgets.Image(value=_png(first, 120), format="png", layout=size),
        widgets.HTML(),
    )

    # No Output widget: it fails strict comparison, can stall papermill, and hides exceptions.
    def redraw(_: object) -> None:
        try:
            picture.value, message.value = _png(figure(), 120), ""
        except Exception as error:
            message.value = f"<b>The picture is out of date:</b> {html.escape(str(error))}"

    for widget in inputs.values():
        widget.observe(redraw, "value")
    box = widgets.VBox([*inputs.values(), message, picture])
    view = {"version_major": 2, "version_minor": 0, "model_id": box.model_id}
    _display(
        bytes(picture.value),
        f"Sliders, when the notebook runs: {', '.join(controls)}",
        first.get_figwidth(),
        {},
        **{"application/vnd.jupyter.widget-view+json": view},
    )


def animate(frames: Iterable[Figure], description: str, seconds: float = 3.0) -> None:
    """Display figures of one size as a looping animated PNG, which any browser plays."""
    images = [Image.open(io.BytesIO(_png(figure, _SCREEN_DPI))).convert("RGB") for figure in frames]
    first, *rest = images
    file = io.BytesIO()
    first.save(
        file,
        "png",
        save_all=True,
        append_images=rest,
        duration=round(1e3 * seconds / len(images)),
        loop=0,
    )
    _display(file.getvalue(), description, first.width / _SCREEN_DPI, {})
