"""Settle a column's unit from all that the file and the user state."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mechlib._checks import caution
from mechlib._numbers import FORCES, LETTERS, MASSES, TIMES, UNITS, known_unit, tidy, unit_size
from mechlib.errors import FileError, InputError
from mechlib.files._arguments import Given
from mechlib.files._tables._choose_columns import Quantity, has
from mechlib.files._tables._describe_columns import EVERYDAY, UNIT_WORD, words_of
from mechlib.files._tables._table import Column, Layout, Row, Statement

# "in mm", "(mm)" or "[mm]" that labels no number.
_IN_WORDS = re.compile(
    r"(?:\bin +|[(\[])([^\W\d_]+)(?:[)\]](?!.*\d)|(?= *(?:[.,;\t]|and\b|$))(?![\W_]*\d))"
)
# A word that stands in no ratio, such as km/h or S/N.
_FREE_WORD = re.compile(r"(?<![^\W\d_])(?<![/'])[^\W\d_]+(?![^\W\d_]|/)")
_VALUE_FOLLOWS = re.compile(r"[)\]] *[:=]|[)\]]?\s*[:=\t]\s*\d")
_SIGNAL = re.compile(r"(?i)m?v(olts?)?(/v)?|ma|counts")  # a sensor's output, not yet scaled
_FILLERS = {"all", "the", "are", "is", "of", "and", "data", "values", "dimensions", "coordinates"}


class Unit(NamedTuple):
    size: float  # in SI
    name: str
    source: str


def statements(
    layout: Layout, column: Column, quantity: Quantity, passed: Sequence[Row]
) -> list[Statement]:
    """What the file says of a column's unit, with the remarks above it and those `passed` over."""
    stated = list(column.stated)
    if not layout.format:
        headings = [row.number for row in (layout.header, layout.unit_row) if row]
        repeats = [row.cells for row in layout.above if row.number in headings]
        for row in (*layout.above, *passed):
            if row.cells not in repeats:
                stated += _remarks(layout, row, column, quantity)
    return [
        statement
        for statement in stated
        if unit_size(statement.unit, quantity.units)
        or (statement.sure and not (statement.shared and unit_size(statement.unit, UNITS)))
    ]


def _remarks(layout: Layout, row: Row, column: Column, quantity: Quantity) -> list[Statement]:
    """A remark is sure if it names this quantity, or no other thing."""
    found = []
    is_headings = sum(cell.endswith((")", "]")) for cell in row.filled) > 1  # of another table
    text = tidy("\t".join(row.filled))[:500]
    for label, units in _labelled_units(text):
        words = [word for word in words_of(label) if word not in _FILLERS]
        if quantity.is_other(words, next(iter(units), None)) or has(words, quantity.lesser):
            continue
        sure = set(words) <= set(column.words) or all(quantity.is_named([w]) for w in words)
        sure = sure and not is_headings
        fitting = {unit_size(unit, quantity.units): unit for unit in units}
        fitting.pop(None, None)
        raw = sure and quantity.units is not TIMES and units and _SIGNAL.fullmatch(units[0])
        if len(fitting) == 1 or (raw and len(units) == 1):
            unit = next(iter(fitting.values()), units[0])
            # "Load (kg)" may label a setting, and surely does if a value follows.
            label_end = re.search(rf"{re.escape(unit)}[)\]]( *[:=\t]\s*\S)?", text)
            if label_end and column.unit and not UNIT_WORD.search(text):
                continue
            is_setting = bool(label_end and label_end[1]) and not is_headings
            yields = is_setting or ((_is_gram(unit) or unit == "mN") and not sure)
            place = layout.table.place(row)
            remark = Statement(unit, place, f"row {row.number}", is_remark=True, yields=yields)
            found.append(remark._replace(sure=sure and not is_setting))
    return found


def _labelled_units(text: str) -> Iterator[tuple[str, list[str]]]:
    """What a remark speaks of, and the words that may be its unit."""
    marks = list(UNIT_WORD.finditer(text))
    for mark, end in zip(marks, [m.start() for m in marks[1:]] + [len(text)], strict=False):
        label = re.split(r"[,;\t:=]", text[: mark.start()].strip())[-1]
        words = re.findall(r"[\w/]+", text[mark.end() : end])
        # Not the "in" of "units in mm", nor the unit of a number, as in "unit weight 20 kg".
        units = [
            word
            for index, word in enumerate(words)
            if not (word == "in" and index < len(words) - 1)
            and not (index and words[index - 1].isdigit())
        ]
        if not units or not unit_size(units[0], UNITS):
            label += " " + " ".join(word for word in units[:-1] if not unit_size(word, UNITS))
        yield label, units
    if not marks:
        for found in _IN_WORDS.finditer(text):
            yield re.split(r"[,;\t]", text[: found.start()].strip())[-1], [found[1]]


def _is_gram(word: str) -> bool:
    """In a remark g may well be gravity, and GF a gauge factor."""
    return unit_size(word, FORCES | LETTERS) == FORCES["gf"]


def _loose_units(
    layout: Layout, column: Column, passed: Sequence[Row]
) -> Iterator[tuple[str, str]]:
    """The words that may be a column's unit in all that was not read, each after its place."""
    table = layout.table
    headings = [row.cells for row in (layout.header, layout.unit_row) if row]
    rows = [row for row in (*layout.above, *passed) if row.cells not in headings]
    texts = [(table.place(row), "\t".join(row.filled)) for row in rows]
    for other in layout.texts:
        cells = dict.fromkeys(map(str, [other.name, *other.sample]))
        # A lone letter is a flag.
        texts += [(f"{table.name}, column {other}", cell) for cell in cells if len(cell) > 1]
    for place, text in (*texts, *layout.asides(layout, column)):
        for found in _FREE_WORD.finditer(tidy(text)[:500]):
            if _may_be_stated(found):
                yield place, found[0]


def _may_be_stated(found: re.Match[str]) -> bool:
    """A quantity's own unit, as in "Plough 800 kg", says nothing of a column. A force's may."""
    word = found[0]
    before, after = found.string[: found.start()], found.string[found.end() :]
    is_plain = len(word) > 1 and word.lower() not in EVERYDAY
    if re.search(r"\b\d+\s*$", before) or _VALUE_FOLLOWS.match(after):
        return is_plain and bool(unit_size(word, FORCES)) and word.lower() not in MASSES
    # A letter or an everyday word is a unit only as one is spelt, and at a phrase's end.
    return is_plain or (word in (*UNITS, "t") and bool(re.match(r" *([)\],;\t]|$)", after)))


def settle_unit(
    layout: Layout,
    column: Column,
    quantity: Quantity,
    stated: list[Statement],
    given: Given,
    passed: Sequence[Row],
) -> Unit:
    """One that is given must agree with the file, unless it overrides."""
    size = given.size
    if size and given.overrides:
        return Unit(size, given.unit, "what you gave")
    if size and all(statement.yields for statement in stated):
        slight = [(s.place, s.unit) for s in stated if not s.is_remark]
        for place, word in (*slight, *_loose_units(layout, column, passed)):
            if unit_size(word, quantity.units) not in (None, size) and not _is_gram(word):
                caution(
                    f"{place} has {word!r}, but column {column} is read by {given.argument}="
                    f"{given.unit!r}. Change that, or to be sure of it set override_unit=True"
                )
                break
        return Unit(size, given.unit, "what you gave")
    stated = [statement for statement in stated if not (size and statement.yields)]
    if not stated:
        example = next(iter(quantity.units))
        layout.questions[given.argument] = (
            f"{layout.table.name} does not give the unit of column {column}: put it in the header, "
            f'as "{quantity.name} ({example})", or set {given.argument}="{example}" or another'
        )
        return Unit(1.0, "", "")
    remedy = f"If the file is wrong, set {given.argument}= and override_unit=True"
    sure = [statement for statement in stated if statement.sure]
    agreeing = [s for s in stated if unit_size(s.unit, quantity.units) == size]
    first = (sure or agreeing or stated)[0]
    try:
        found = known_unit(first.unit, quantity.units, first.place)
    except InputError as error:
        raise FileError(f"{error}, and convert the numbers to it. {remedy}") from None
    if size not in (None, found):
        raise FileError(
            f"{first.place} says {first.unit!r}, but {given.argument}={given.unit!r} was given. "
            "If the file is wrong, set override_unit=True"
        )
    against = [s for s in stated if unit_size(s.unit, quantity.units) not in (None, found)]
    for other in against:
        clash = f"{first.place} says {first.unit!r}, against {other.unit!r} in {other.source}"
        is_outranked = other.sure and other.is_remark and not first.is_remark
        if (other.sure and not is_outranked) or not (sure or size):
            raise FileError(f"{clash}. {remedy}")
        if layout.format:
            caution(f"{clash}; the first is used. {remedy}")
        elif not size and (is_outranked or (first.is_remark and not other.is_remark)):
            caution(f"{clash}; the first is used. To be sure, set {given.argument}=")
    if not (sure or size):
        caution(
            f"the unit of column {column} in {layout.table.name} is taken to be {first.unit}, from "
            f"{first.source}. To be sure, set {given.argument}="
        )
    return Unit(found, first.unit, first.source)
