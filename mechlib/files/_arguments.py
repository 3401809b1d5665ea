"""What the user says of a file. A wrong value is refused, and an unusual type is not."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, Literal, NamedTuple

import numpy as np

from mechlib._checks import flag
from mechlib._numbers import known_unit
from mechlib.errors import FileError, InputError

# As a sweep or a notebook passes them: "5, 120", "(5, None)", "5-120".
_TYPED_ROWS = re.compile(r"[ (\[]*(\d{0,18}) *(?:[-–,:; ]|to) *(\d{0,18})[ )\]]*")

DecimalMark = Literal[",", "."] | None


class Where(NamedTuple):
    """What the user says of the table's place and decimal mark. None leaves a part to be found."""

    sheet: str | int | None = None
    header_row: int | None = None  # 0 if there is no row of names
    first: int | None = None
    last: int | None = None
    decimal: DecimalMark = None

    @property
    def begin(self) -> int:
        """The first row that may be data."""
        return self.first or (self.header_row or 0) + 1


def checked_where(sheet: object, header_row: object, rows: Any, decimal: DecimalMark) -> Where:
    if is_given(decimal) and str(decimal) not in (",", "."):
        raise InputError(f'decimal must be "," or ".", got {decimal!r:.60}')
    if rows is None or not str(rows).strip():
        rows = None, None
    elif isinstance(rows, str) and (found := _TYPED_ROWS.fullmatch(rows.replace("None", ""))):
        rows = found.groups()
    if not is_pair(rows):
        raise InputError(f"rows must be (first, last), counted from 1; got {rows!r:.60}")
    first, last = (whole_number("rows", end, 1) for end in rows)
    where = Where(
        (sheet or None) if isinstance(sheet, str) else whole_number("sheet", sheet, 1),
        whole_number("header_row", header_row, 0),
        first,
        last,
        decimal or None,
    )
    if first and last and last <= first:
        raise InputError(f"rows= must span at least 2 rows, got {first} to {last}")
    if where.header_row and (edge := first or last) and edge <= where.header_row:
        raise InputError(f"rows= must lie below header_row={where.header_row}")
    return where


def is_given(value: object) -> bool:
    """An argument is left unset as None, 0 or anything empty."""
    return bool(np.asarray(value, object).any())


def is_pair(value: object) -> bool:
    return np.asarray(value, object).shape == (2,)


def as_name(value: object) -> str:
    """A number may name a thing, and pandas makes 2.0 of a 2."""
    return value if isinstance(value, str) else str(value).removesuffix(".0")


def whole_number(name: str, value: object, least: int) -> int | None:
    """None for an argument that was left unset."""
    if value is None or not (text := as_name(value).strip()):
        return None
    if not re.fullmatch("[0-9]{1,18}", text) or int(text) < least:
        raise InputError(f"{name} counts from 1, in whole numbers; got {value!r:.60}")
    return int(text)


class Given(NamedTuple):
    """A unit as the user gives it, and the name of that argument."""

    argument: str
    unit: str
    size: float | None  # in SI
    overrides: bool


def given_unit(argument: str, unit: object, units: Mapping[str, float], override: object) -> Given:
    size = known_unit(unit, units, argument) if is_given(unit) else None
    return Given(argument, str(unit) if size else "", size, flag("override_unit", override))


@contextmanager
def asking_once() -> Iterator[dict[str, str]]:
    """Gather, by argument, what only the user can say, and then ask for all of it in one error.

    A step that puts a question goes on with a stand-in for the answer.
    """
    questions: dict[str, str] = {}
    try:
        yield questions
    except FileError as error:
        questions["fault"] = str(error)
    if questions:
        raise FileError(". Also, ".join(questions.values()))
