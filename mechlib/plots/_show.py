"""Figures, sliders and animations as outputs that also work without a kernel."""

from __future__ import annotations

import base64
import html
import io
import textwrap
import uuid
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from IPython.display import display
from matplotlib.figure import Figure
from matplotlib.font_manager import findfont
from PIL import Image, ImageDraw, ImageFont, ImageOps

from mechlib._checks import as_list, finite, one, positive
from mechlib.display import Shown, _escape
from mechlib.errors import InputError
from mechlib.plots._style import INK, styled

_PRINT_DPI = 220
_SCREEN_DPI = 100
_WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
# A saved notebook keeps no widget, so the sliders' picture is an ordinary output, updated in place.
# JupyterLab stops passing on such updates once its page is reloaded, so there a copy within the
# widget stands in while the widget lives. Once it is dead, a hint replaces JupyterLab's error.
_SLIDER_STYLE = """<style>
.jp-OutputArea .mechlib-live { display: block !important }
.jp-OutputArea-child:has(.mechlib-live) + * + *,
.jp-OutputArea-child:has(> .jp-OutputArea-output.jupyter-widgets):has(+ * .mechlib-hint) {
  display: none
}
.jp-OutputArea-child:has(> .jp-OutputArea-output.jupyter-widgets) + * .mechlib-hint::after {
  content: "Run the notebook to use the sliders."; font-style: italic
}
</style><span class="mechlib-hint"></span>"""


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


def _figure(name: str, value: Figure) -> Figure:
    if not hasattr(value, "savefig"):
        raise InputError(f"{name} must be a Matplotlib Figure, got {value!r:.80}")
    return value


def _display(png: bytes, text: str, inches: float, stored: dict, **options: Any) -> None:
    display(
        {"image/png": base64.b64encode(png).decode(), "text/plain": text},
        metadata={"image/png": {"width": round(inches * _SCREEN_DPI)}, **stored},
        raw=True,
        **options,
    )


def show(figure: Figure, description: str, save_as: str | None = None) -> None:
    """Display a figure over its caption.

    Parameters
    ----------
    figure : Figure
        As `new_figure` and the drawing functions give it.
    description : str
        The caption, as plain text.
    save_as : str, optional
        A name like "paper/fig1", under which `mechlib reproduce` writes it to figures/.
    """
    dpi = _PRINT_DPI if save_as else 140
    png = _png(_figure("figure", figure), dpi, trim=True)
    _display(
        png,
        str(description),
        Image.open(io.BytesIO(png)).width / dpi,
        {"mechlib": {"figure": str(save_as)}} if save_as else {},
    )
    display(Shown(f"*{_escape(description)}*"))


def _control(name: str, setting: Any) -> Any:
    import ipywidgets as widgets

    setting = as_list(name, setting)
    if len(setting) not in (2, 4):
        raise InputError(
            f"{name} must be (value, low, high, step) or (value, options), got {setting!r:.60}"
        )
    look = {
        "description": name,
        "style": {"description_width": "150px"},
        "layout": {"width": "520px"},
    }
    if len(setting) == 2:
        value, options = setting
        try:
            return widgets.Dropdown(value=value, options=options, **look)
        except Exception:  # ipywidgets raises several kinds
            raise InputError(f"{name}: {value!r} is not among {options!r:.60}") from None
    value, low, high, step = (one(finite, name, number) for number in setting)
    return widgets.FloatSlider(
        value,
        min=min(low, value),
        max=max(high, value),
        step=positive(f"the step of {name}", step),
        continuous_update=False,
        readout_format=".0f" if step >= 1 and value % 1 == 0 else ".2f",
        **look,
    )


def _captioned(png: bytes, settings: Mapping[str, object]) -> bytes:
    """The picture over the values that it shows, since it is saved without its controls."""
    picture = Image.open(io.BytesIO(png)).convert("RGB")
    words = [
        f"{name} = {value:g}" if isinstance(value, float) else f"{name} = {value}"
        for name, value in settings.items()
    ]
    lines = textwrap.wrap(",  ".join(words), picture.width // 8)
    framed = ImageOps.expand(picture, (0, 0, 0, 20 * len(lines)), "white")
    font = ImageFont.truetype(findfont("DejaVu Sans"), 13)
    ImageDraw.Draw(framed).text((8, picture.height), "\n".join(lines), INK, font)
    file = io.BytesIO()
    framed.save(file, "png")
    return file.getvalue()


def explore(draw: Callable[..., Figure], **controls: Sequence[object]) -> None:
    """Display sliders and menus, and redraw a figure whenever one of them moves.

    Unlike with `ipywidgets.interact`, the picture stays in a saved notebook, and the cell passes
    nbval and papermill. If a later setting raises an error, its message stands over the last
    good picture.

    Parameters
    ----------
    draw : callable
        Takes each control's value by its name, and returns a Figure.
    **controls : tuple
        `(value, low, high, step)` for a slider, or `(value, options)` for a menu.

    Examples
    --------
    >>> from mechlib.plots import new_figure
    >>> def spring(rate_N_mm):
    ...     figure, axes = new_figure()
    ...     axes.plot([0, 50], [0, 50 * rate_N_mm])
    ...     return figure
    >>> explore(spring, rate_N_mm=(20, 5, 40, 1))  # doctest: +ELLIPSIS
    {...Sliders, when the notebook runs: rate_N_mm...
    """
    import ipywidgets as widgets

    if not callable(draw):
        raise InputError(f"draw must be a function that returns a Figure, got {draw!r:.60}")
    inputs = {name: _control(name, setting) for name, setting in controls.items()}

    def settings() -> dict[str, Any]:
        return {name: widget.value for name, widget in inputs.items()}

    def figure() -> Figure:
        return _figure("what draw returns", styled(draw)(**settings()))

    first = figure()
    inches = first.get_figwidth()
    layout = {"width": f"{round(inches * _SCREEN_DPI)}px", "max_width": "100%", "display": "none"}
    live = widgets.Image(value=_png(first, 120), format="png", layout=layout)
    live.add_class("mechlib-live")
    message = widgets.HTML()
    display_id = uuid.uuid4().hex

    def display_picture(update: bool) -> None:
        text = f"Sliders, when the notebook runs: {', '.join(controls)}"
        _display(bytes(live.value), text, inches, {}, display_id=display_id, update=update)

    # No Output widget: it fails strict comparison, can stall papermill, and hides exceptions.
    def redraw(_: object) -> None:
        try:
            live.value = _captioned(_png(figure(), 120), settings())
        except Exception as error:
            message.value = f"<b>The picture is out of date:</b> {html.escape(str(error))}"
        else:
            message.value = ""
            display_picture(update=True)

    for widget in inputs.values():
        widget.observe(redraw, "value")
    box = widgets.VBox([*inputs.values(), message, live])
    view = {"version_major": 2, "version_minor": 0, "model_id": box.model_id}
    hint = "Run the notebook to use the sliders."
    # The style's selectors rely on this order: widget, style, picture.
    display({_WIDGET_VIEW: view, "text/markdown": f"*{hint}*", "text/plain": hint}, raw=True)
    display({"text/html": _SLIDER_STYLE, "text/plain": ""}, raw=True)
    display_picture(update=False)


def animate(frames: Iterable[Figure], description: str, seconds: float = 3.0) -> None:
    """Display figures as a looping animated PNG, which any browser plays without a kernel.

    Parameters
    ----------
    frames : iterable of Figure
        All of one size. A generator may yield one figure again and again, redrawn.
    description : str
        Plain text for readers who get no picture.
    seconds : float
        The length of one loop, in s.
    """
    seconds = one(positive, "seconds", seconds)
    if not np.iterable(frames):
        raise InputError(f"frames must be a list of figures, got {frames!r:.80}")
    pictures = (_png(_figure("each of frames", frame), _SCREEN_DPI) for frame in frames)
    images = [Image.open(io.BytesIO(png)).convert("RGB") for png in pictures]
    if len({image.size for image in images}) != 1:
        raise InputError("frames must be one or more figures, all of one size")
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
    _display(file.getvalue(), str(description), first.width / _SCREEN_DPI, {})
