"""Text, tables and recorded results in a notebook. Plain text is escaped, so it stays text."""

from __future__ import annotations

import html
import math
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from IPython.display import display

from mechlib._checks import as_list, require_like, typed_flag
from mechlib._help import hide_private_fields
from mechlib._reading import Reading
from mechlib.errors import InputError, MechlibError, MechlibWarning

__all__ = ["Shown", "advice", "folded", "is_on", "record", "say", "table", "warn", "what_was_read"]


class _ResultError(InputError, TypeError):
    """A result that cannot be stored. Programs may catch it as either kind."""


@hide_private_fields
@dataclass(frozen=True, repr=False)
class Shown:
    """Markdown that a cell displays, with values for the runner in the output's metadata.

    Parameters
    ----------
    markdown : str
        Shown as it is, unescaped.
    """

    markdown: str
    _stored: dict = field(default_factory=dict)

    def __repr__(self) -> str:
        return self.markdown

    def recording(self, /, **results: float | str) -> Shown:
        """Store results with this display, at full precision, for a sweep's results.csv.

        Parameters
        ----------
        **results : float, int, bool or str
            One value each, named with its unit: `tip_lift_mm`.

        Returns
        -------
        Shown
            It looks the same.
        """
        pairs = []  # a notebook would sort a mapping's keys
        for name, given in results.items():
            value = _plain(given)
            if not isinstance(value, bool | int | float | str):
                kind = type(value).__name__
                raise _ResultError(f"result {name} must be one number or text, got {kind}")
            in_json = not isinstance(value, float) or math.isfinite(value)
            pairs.append([name, value if in_json else str(value)])
        return Shown(self.markdown, {**self._stored, "results": pairs})

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict, dict]:
        return {"text/markdown": self.markdown}, {"mechlib": self._stored} if self._stored else {}


def _plain(value: Any) -> Any:
    """One NumPy number as Python's own."""
    return value.item() if hasattr(value, "item") and np.size(value) == 1 else value


def _escape(text: object) -> str:
    line = " ".join(str(text).split()).replace("&", "&amp;").replace("<", "&lt;")
    # Entities, since JupyterLab looks for maths before it reads a backslash.
    line = re.sub(r"[\\`*\[\]|$~]|(?<!\w)_|_(?!\w)|^[#>]|^[-+](?=[ -]|$)", _entity, line)
    return re.sub(r"^(\d+)([.)])(?= |$)", lambda found: f"{found[1]}&#{ord(found[2])};", line)


def _entity(found: re.Match[str]) -> str:
    return f"&#{ord(found[0])};"


def _markdown(value: Any) -> str:
    """A float gets four significant digits, so that a stored output does not depend on its last."""
    if isinstance(value, Shown):
        return value.markdown
    value = _plain(value)
    if not isinstance(value, float):
        return _escape(value)
    if not math.isfinite(value):
        return {math.inf: "∞", -math.inf: "-∞"}.get(value, "none")
    return f"{value:z.0f}" if 9999.5 <= abs(value) < 1e9 else f"{value:z.4g}"


def _cells(row: Any) -> list[str]:
    """Text or a number is a row of one cell."""
    if isinstance(row, str) or not np.iterable(row):
        row = [row]
    return [_markdown(cell) for cell in row]


def table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> Shown:
    """Set values in a table.

    Parameters
    ----------
    header : sequence
        The columns' names.
    rows : iterable of sequences
        A float is shown to four significant digits however small it is, so round away what is
        only rounding error. A `Shown` is Markdown, and anything else is plain text.

    Returns
    -------
    Shown

    Examples
    --------
    >>> table(["bar", "I (m⁴)"], [["10 x 32 mm", 0.032 * 0.010**3 / 12]])
    | bar | I (m⁴) |
    | :-- | :-- |
    | 10 x 32 mm | 2.667e-09 |
    """
    if isinstance(rows, Mapping):
        rows = rows.items()
    elif hasattr(rows, "itertuples"):  # a DataFrame would give its columns' names
        rows = rows.itertuples(index=False)
    rows = as_list("rows", rows)
    if any(isinstance(row, Mapping) for row in rows):  # only its keys would be shown
        raise InputError("each of the rows must be a list, got a mapping: give its .values()")
    names, *body = map(_cells, [header, *rows])
    columns = max(map(len, [names, *body]))  # Markdown drops the cells that have no heading
    lines = [line + [""] * (columns - len(line)) for line in [names, [":--"] * columns, *body]]
    return Shown("\n".join(f"| {' | '.join(line)} |" for line in lines))


def folded(summary: str, *parts: str | Shown) -> Shown:
    """Hide text until the reader clicks on it. A printed report shows it unfolded.

    Parameters
    ----------
    summary : str
        The line that stays in view, such as "Answer".
    *parts : str or Shown
        One paragraph or table each.

    Returns
    -------
    Shown
    """
    title = html.escape(" ".join(str(summary).split())).replace("$", "&#36;")
    body = "\n\n".join(map(_markdown, parts))
    stored: dict = {}
    for part in parts:
        if isinstance(part, Shown):
            stored |= part._stored
    return Shown(f"<details>\n<summary>{title}</summary>\n\n{body}\n\n</details>", stored)


def what_was_read(reading: Reading) -> Shown:
    """Show what a reader took from a file, with the first rows of a table.

    Parameters
    ----------
    reading : Reading
        The `reading` of a result of `mechlib.files`.

    Returns
    -------
    Shown
    """
    require_like("reading", reading, Reading)
    parts = [table(["what was read", ""], reading.facts())]
    if reading.first_rows:
        names = [column.name or f"column {column.number}" for column in reading.columns]
        parts.append(table(names, reading.first_rows))
    return Shown("\n\n".join(part.markdown for part in parts))


def say(text: str) -> None:
    """Show a sentence, such as one with computed numbers in it.

    Parameters
    ----------
    text : str
        Plain text.
    """
    display(Shown(_escape(text)))


def warn(text: str) -> None:
    """Show a warning, and store it for a sweep's results.csv.

    Parameters
    ----------
    text : str
        Plain text.
    """
    display(Shown(f"> **Warning.** {_escape(text)}", {"warning": str(text)}))


def advice(told: list[str] | None = None, /, **names: str) -> AbstractContextManager[None]:
    """Within this block, show mechlib's warnings with `warn`, in the notebook's own terms.

    Parameters
    ----------
    told : list, optional
        Each warning is also added to this, for a report.
    **names : str
        The notebook's parameter for each argument, as in `advice(unit="shape_unit")`. A warning
        or an error that names the argument then names the parameter.

    Returns
    -------
    context manager
    """

    def tell(message: str) -> None:
        warn(_sentence(message))
        if told is not None:
            told.append(message)

    return _in_terms_of(names, tell)


@contextmanager
def _in_terms_of(names: Mapping[str, str], tell: Callable[[str], None]) -> Iterator[None]:
    """Rename the arguments in mechlib's errors and warnings, and `tell` each warning once."""

    def rename(found: re.Match[str]) -> str:
        name = names.get(found["argument"], found["argument"])
        return f"{name} = " if found["value"] else name

    def reworded(message: object) -> str:
        return re.sub(r"\b(?P<argument>\w+)=(?=(?P<value>[^\s.,;])?)", rename, str(message))

    try:
        with _telling(lambda message: tell(reworded(message))):
            yield
    except MechlibError as error:
        error.args = (reworded(error),)
        raise


@contextmanager
def _telling(tell: Callable[[str], None]) -> Iterator[list[str]]:
    """Hold mechlib's warnings back, and at the end `tell` each once and add it to the list."""
    told: list[str] = []
    try:
        with warnings.catch_warnings(
            record=True, action="always", category=MechlibWarning
        ) as caught:
            yield told
    finally:
        distinct = {str(found.message): found for found in caught}
        for message, found in distinct.items():
            if issubclass(found.category, MechlibWarning):
                told.append(message)
                tell(message)
            else:
                warnings.showwarning(found.message, found.category, found.filename, found.lineno)


def _sentence(message: str) -> str:
    """With a capital and a full stop. The name of a file or a parameter keeps its case."""
    if message.partition(" ")[0].isalpha():
        message = message[0].upper() + message[1:]
    return f"{message}."


def is_on(name: str, value: object) -> bool:
    """Read a notebook's flag. Plain papermill passes `false` as text, which would count as true.

    Parameters
    ----------
    name : str
        The parameter's, for the refusal of text that is neither.
    value : bool, number or str
        Text may be true, yes, y, on or 1, or their opposites, in any case. Empty text is false.

    Returns
    -------
    bool

    Examples
    --------
    >>> is_on("own_weight", "false")
    False
    """
    return typed_flag(value, f"{name}: ") if value and isinstance(value, str) else bool(value)


def record(**results: float | str) -> None:
    """Show results in a table, and store them at full precision for a sweep's results.csv.

    Parameters
    ----------
    **results : float, int, bool or str
        One value each, named with its unit: `tip_lift_mm`.
    """
    display(table(["result", "value"], results.items()).recording(**results))
