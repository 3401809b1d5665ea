"""Split text into rows of cells."""

import csv
import itertools
import re
from collections import Counter, deque
from collections.abc import Sequence

from mechlib._numbers import is_number, uses_decimal_comma
from mechlib.errors import FileError
from mechlib.files._arguments import Where
from mechlib.files._tables._clock import join_dates
from mechlib.files._tables._table import HEAD_ROWS, Row, Table, holds_value

MAX_ROWS = 200_000
# A word, with the unit that follows it in brackets or after a comma; or a quoted text.
_BRACKETED = r"[(\[][^)\]]*[)\]]"
_WORD = re.compile(
    rf'"[^"]*"|(?i:date time)\b|{_BRACKETED}(?!\S)|\S+(?:\s+{_BRACKETED}|(?<=[^\d],) \w+)?'
)
_WORDED_LINE = re.compile(r"\n([^\w\n]*[^\W\d_].*)")
# What a serial monitor puts before each line that it receives.
_MONITOR_STAMP = re.compile(r"(?m)^(?:\d\d:\d\d:\d\d[.:]\d+ ->|\[[-\d ./]*\d:\d\d:[\d.:]+\]) ?")
_LABVIEW_SPECIAL = re.compile(r"(?s)\*\*\*Start_Special\*\*\*.*?\*\*\*End_Special\*\*\*")
_SIGN_APART = re.compile(r"([+-])(?<![^\s,;|][+-]) +(?=[.,]?\d)")
_DECIMAL_COMMA = re.compile(r",(?<=\d,)(?:\d\d?|\d{4,})(?![\d,.])")


def split_text(text: str, name: str, where: Where, least_columns: int, long: bool) -> Table:
    """Of a text that may be `long`, only the head is split into rows."""
    text, left_out = _without_extras(text, where)
    start = _line_start(text, where.begin)
    lines = text[start:].split("\n", HEAD_ROWS if long else 2 * MAX_ROWS + 1)
    rest = lines.pop() if long and len(lines) > HEAD_ROWS else ""
    filled = [line for line in lines if line.strip()]
    if len(filled) > MAX_ROWS or len(lines) > 2 * MAX_ROWS + 1:
        raise too_long(name, MAX_ROWS)
    above = _lines_above(text[:start], where)
    names = [line for line in above.values() if line.strip() and not is_number(line)][-1:]
    delimiter = _stated_delimiter(text[:100_000]) or _delimiter(filled[:500], least_columns, names)
    if where.decimal == "," and 2 * sum(map(is_number, filled[:500])) > len(filled[:500]):
        delimiter = ";"  # a single column, whose commas part nothing
    numbers = [*above, *range(where.begin, where.begin + len(lines))]
    lines = [*above.values(), *lines]
    if re.fullmatch(r'(?i) *"?sep=."? *', lines[0]):
        lines[0] = ""
    rows = split_lines(lines, numbers, name, delimiter)
    comma = uses_decimal_comma(cell for row in rows for cell in row.cells)
    if comma is None and delimiter != ",":  # the head holds only whole numbers
        comma = bool(_DECIMAL_COMMA.search(rest))
    numbered = sum(bool(re.match(r'"\d+"[^"]*\d', line)) for line in filled)
    return Table(
        name,
        rows,
        bool(comma),
        delimiter,
        rest,
        rest_line=where.begin + HEAD_ROWS,
        quoted_numbering=2 * numbered > len(filled),
        left_out=left_out,
    )


def too_long(name: str, most: int) -> FileError:
    return FileError(f"{name} has more than the limit of {most:,} rows; pick some with rows=")


def _without_extras(text: str, where: Where) -> tuple[str, tuple[str, ...]]:
    """The text without what is no part of the table, and words for that. Lines keep their place."""
    left_out = []
    if where.last:
        text = text[: _line_start(text, where.last + 1)]
    if text.startswith("LabVIEW Measurement"):
        text, blocks = _LABVIEW_SPECIAL.subn(lambda found: "\n" * found[0].count("\n"), text)
        if blocks:
            left_out.append("LabVIEW's special blocks")
    # Among spaces the stamp is a column like any other; elsewhere it would spoil the first cell.
    head = text[:20_000].split("\n")
    sent = [line[found.end() :] for line in head if (found := _MONITOR_STAMP.match(line))]
    if 2 * len(sent) > len(head) and _delimiter(sent, 2) != " ":
        text = _MONITOR_STAMP.sub("", text)
        left_out.append("the serial monitor's stamp before each line")
    # A dash alone may part two cells, or stand for a blank one. Among pluses it is a sign.
    signs = [found[1] for line in head if (found := _SIGN_APART.search(line))]
    if 2 * len(signs) > len(head) and "+" in signs:
        text = _SIGN_APART.sub(r"\1", text)
    return text, tuple(left_out)


def _line_start(text: str, number: int) -> int:
    """Where a line begins, or the text's end."""
    above = re.match(rf"(?:.*+\n){{{min(number - 1, len(text))}}}+", text)
    return above.end() if above else len(text)


def _lines_above(text: str, where: Where) -> dict[int, str]:
    """The lines above the user's rows that may hold names or units, by their number."""
    lines = dict(enumerate(text.split("\n", HEAD_ROWS)[:-1], 1))
    number = 1
    counted = 0
    for found in deque(_WORDED_LINE.finditer(text), HEAD_ROWS):
        number += text.count("\n", counted, found.start(1))
        counted = found.start(1)
        lines[number] = found[1]
    if where.header_row and text:
        lines[where.header_row] = text[_line_start(text, where.header_row) :].partition("\n")[0]
    # A stray quotation mark up here must not swallow the rows that the user named.
    return {
        number: line.replace('"', "") if line.count('"') % 2 else line
        for number, line in sorted(lines.items())
    }


def split_lines(
    lines: list[str], numbers: Sequence[int], name: str, delimiter: str | None
) -> list[Row]:
    """The rows that are not blank."""
    if delimiter is None or delimiter == " ":
        words = list(map(_words, lines))
        widths = Counter(len(row) for row in words if any(map(is_number, row)))
        width = max(widths, key=widths.__getitem__, default=0)
        rows = [
            Row(number, _regrouped(row, line, width))
            for number, row, line in zip(numbers, words, lines, strict=True)
        ]
    else:
        rows = _delimited(lines, numbers, name, delimiter)
    return [row for row in rows if any(row.cells)]


def _delimited(lines: list[str], numbers: Sequence[int], name: str, delimiter: str) -> list[Row]:
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    rows = []
    start = 0  # a quoted cell may span lines
    try:
        for cells in reader:
            if start + 1 < reader.line_num == len(lines) and "".join(lines).count('"') % 2:
                raise csv.Error("a quotation mark is never closed")
            rows.append(Row(numbers[start], [cell.strip() for cell in cells]))
            start = reader.line_num
    except csv.Error as error:
        raise FileError(
            f"{name}, line {numbers[start]}: {error}. If that line is no data, set rows="
        ) from None
    return rows


def _words(line: str) -> list[str]:
    line = join_dates(re.sub(r"^\s*#\s+", "#", line))
    return [word.strip('"') for word in _WORD.findall(line)]


def _regrouped(words: list[str], line: str, width: int) -> list[str]:
    """Names of several words, told apart by wider gaps or by their units."""
    if len(words) <= width or any(map(is_number, words[:1])):
        return words
    splits = (re.split(gap, line.strip()) for gap in (r"\s{2,}", r"(?<=[)\]])\s+"))
    return next((names for names in splits if len(names) == width), words)


def _stated_delimiter(head: str) -> str | None:
    """From Excel's line `sep=;`, or from the header that LabVIEW or a Campbell logger writes."""
    found = (
        re.match(r'(?i) *"?sep=(.)"? *(?:\n|$)', head)
        or re.match(r'"?TOA5"?([,;\t])', head)
        or re.search(r"(?m)^X_Value([,;\t])", head)
    )
    return found[1] if found else None


def _delimiter(lines: list[str], least_columns: int, names: Sequence[str] = ()) -> str:
    """What separates the cells of most lines. Commas come late, as they may be decimal."""
    bare = [_unquoted(line) for line in lines if not line.startswith("#")]
    # Judge by the data where there is any, since titles hold all sorts of punctuation.
    data = [line for line in bare if re.search(r"\d\s*[,;|\t ]\s*[-+−.]?\d", line)]
    judged = data if len(data) > 1 else bare
    for delimiter in ";\t|":
        # A tab at a line's edge may be stray, unless some line has one between its cells.
        inner = any(delimiter in line.strip() for line in judged)
        if 2 * sum(delimiter in (t.rstrip() if inner else t.strip()) for t in judged) > len(judged):
            return delimiter
    if 2 * sum(map(_is_spaced, judged)) > len(judged):
        return " "
    if least_columns == 1:
        if 2 * sum(_is_spaced(line, least=1) for line in bare) > len(bare):
            return " "
        # Under a name with no comma, the commas are those of one column's decimals.
        texts = [*names, *itertools.takewhile(lambda line: not is_number(line), bare)]
        others = [line for line in bare[len(texts) :] if "," in line and not is_number(line)]
        is_single = texts and "," not in texts[-1] and 2 * len(others) < sum(map(is_number, bare))
        return ";" if is_single else ","
    return "," if 2 * sum("," in line for line in judged) >= len(judged) else " "


def _unquoted(line: str) -> str:
    """A line with a stand-in for each quoted cell, whose own punctuation parts nothing."""
    return re.sub(r'"([^"]*)"', lambda cell: "1" if is_number(cell[1]) else "q", line).strip(" ")


def _is_spaced(line: str, least: int = 2) -> bool:
    """Whether spaces part words of which some are values, and no comma does."""
    words = join_dates(line).split()[:50]
    values = [word for word in words if holds_value(word) and not word.endswith(",")]
    commas = any("," in word for word in words if word not in values)
    return len(words) > 1 and len(values) >= least and not commas
