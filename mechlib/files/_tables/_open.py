"""Open a table in whichever format it is, and pick its sheet."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from mechlib._checks import as_path, caution
from mechlib._disk import MAX_BYTES, decode, read_bytes
from mechlib.errors import FileError
from mechlib.files._arguments import Where, asking_once
from mechlib.files._formats import is_zip, refuse_foreign
from mechlib.files._tables._campbell import toa5_layout
from mechlib.files._tables._choose_columns import Quantity, count_named
from mechlib.files._tables._find_layout import find_layout
from mechlib.files._tables._labview import lvm_layout
from mechlib.files._tables._split_text import MAX_ROWS, split_text
from mechlib.files._tables._split_workbook import Workbook
from mechlib.files._tables._table import Layout, Table, holds_value
from mechlib.files._tables._tdms import tdms_groups, tdms_layout

_LONG_BYTES = 1_000_000_000
_FULL_SHEET = 1_048_576  # rows
_SUMMARY_ROWS = 30  # a shorter table beside a far longer one is taken for its summary
_LayOut = Callable[[str, bool], Layout]  # of a sheet, by its title; whole, or only its head


def read_table(path: str | Path) -> Table:
    """The plain rows of a text, or of the first visible sheet that holds a table."""
    data, name = _load(path, MAX_BYTES)
    if is_zip(data):
        book = Workbook(data, name, 5 * MAX_BYTES, MAX_ROWS)
        tables = [book.table(title, Where()) for title in book.visible]
        table = max(tables, key=_fullness, default=Table(name, []))
    else:
        table = split_text(decode(data, name), name, Where(), least_columns=1, long=False)
    if not table.rows:
        raise FileError(f"{name} is empty")
    return table


def _fullness(table: Table) -> tuple[bool, bool]:
    has_values = any(holds_value(cell) for row in table.rows for cell in row.cells)
    return len(table.rows) > 1 and has_values, bool(table.rows)


@contextmanager
def open_layout(
    path: str | Path, where: Where, wanted: Sequence[Quantity], least_columns: int, record: bool
) -> Iterator[Layout]:
    """The layout of the table that holds the wanted quantities, while it is read.

    A `record` may be long, and may be a single column.
    """
    data, name = _load(path, _LONG_BYTES if record else MAX_BYTES)

    def lay_out(table: Table) -> Layout:
        if not table.rows or table.rows[-1].number < where.begin:
            below = f" from row {where.begin} on: change rows= or header_row="
            raise FileError(f"{name} is empty{below if where.begin > 1 else ''}")
        table = table._replace(decimal=where.decimal)
        own = lvm_layout(table, where) or toa5_layout(table, where)
        return (own or find_layout(table, where, wanted, record))._replace(wanted=wanted)

    if data.startswith(b"TDSm"):
        groups = tdms_groups(data, name)

        def group(title: str, whole: bool) -> Layout:
            return tdms_layout(groups[title], name, where)._replace(wanted=wanted)

        layout = _pick_sheet(name, list(groups), list(groups), group, where.sheet)
    elif is_zip(data):
        limits = (_LONG_BYTES, _FULL_SHEET) if record else (5 * MAX_BYTES, MAX_ROWS)
        book = Workbook(data, name, *limits)

        def sheet(title: str, whole: bool) -> Layout:
            return lay_out(book.table(title, where, whole))._replace(asides=book.asides)

        layout = _pick_sheet(name, book.titles, book.visible, sheet, where.sheet)
    elif where.sheet is None:
        layout = lay_out(split_text(decode(data, name), name, where, least_columns, long=record))
    else:
        raise FileError(f"{name} is text, and has no sheets: leave sheet= unset")
    for doubt in layout.doubts:
        caution(doubt)
    if where.last:
        layout = _leaving_out(layout, [f"any rows after {where.last}"])
    with asking_once() as questions:
        yield layout._replace(questions=questions)


def _leaving_out(layout: Layout, words: list[str]) -> Layout:
    return layout._replace(table=layout.table._replace(left_out=(*words, *layout.table.left_out)))


def _load(path: str | Path, limit: int) -> tuple[bytes, str]:
    path = as_path("path", path)
    data = read_bytes(path, limit)
    refuse_foreign(data, path.name)
    return data, path.name


def _pick_sheet(
    name: str, titles: list[str], visible: list[str], lay_out: _LayOut, sheet: str | int | None
) -> Layout:
    if sheet is not None:
        title = _named_sheet(name, titles, sheet)
    elif len(visible) == 1:
        title = visible[0]
    else:
        title = _likeliest_sheet(name, _heads(name, visible, lay_out))
    return _leaving_out(lay_out(title, True), [f"sheet {t!r}" for t in titles if t != title])


def _named_sheet(name: str, titles: list[str], sheet: str | int) -> str:
    """Text is first a name, and a number first a place. `name:3` and `place:3` leave no doubt."""
    key = str(sheet).strip().casefold()
    by_place = {str(number): title for number, title in enumerate(titles, 1)}
    by_name = {title.strip().casefold(): title for title in titles}
    placed = by_place.get(key.removeprefix("place:"))
    named = by_name.get(key, by_name.get(key.removeprefix("name:")))
    title = named if placed is None or (named and isinstance(sheet, str)) else placed
    if title is None:
        raise FileError(f"sheet={sheet!r} is not in {name}, which has {_quoted(titles)}")
    if placed and named and placed != named:
        caution(
            f"in {name} the sheet in place {key} is named {placed!r}, and another is named "
            f'{named!r}. The one named {title!r} is read. Set sheet="place:{key}" for {placed!r}, '
            f'or sheet="name:{key}" for {named!r}'
        )
    return title


def _heads(name: str, titles: list[str], lay_out: _LayOut) -> dict[str, Layout]:
    """The sheets that hold a table."""
    heads = {}
    faults = []
    for title in titles:
        try:
            heads[title] = lay_out(title, False)
        except FileError as error:
            faults.append(f" In {title!r}: {error}.")
    if not heads:
        raise FileError(f"no sheet of {name} holds a table.{''.join(faults[:4])} See also sheet=")
    return heads


def _likeliest_sheet(name: str, heads: dict[str, Layout]) -> str:
    """The first of those whose names say most, unless it is a mere summary."""
    length = {title: len(head.columns[0].sample) for title, head in heads.items()}
    enough = min(_SUMMARY_ROWS, max(length.values()) / 3)
    named = {title: min(count_named(head), 2) for title, head in heads.items()}
    best = max(heads, key=lambda t: (named[t], length[t] >= enough, len(heads[t].columns) > 1))

    def is_rival(title: str) -> bool:
        head, chosen = heads[title], heads[best]
        if [c.name for c in head.columns] == [c.name for c in chosen.columns]:
            return length[title] > 1  # another run, however short
        if length[title] < enough or len(head.columns) < min(2, len(chosen.columns)):
            return False
        # One without names may be the rest of the best one.
        return named[title] == named[best] or length[best] < enough or not head.header

    if rivals := [title for title in heads if title != best and is_rival(title)]:
        caution(
            f"{name} is read from the sheet {best!r}, but there is also a table in "
            f"{_quoted(rivals)}. To be sure, set sheet="
        )
    return best


def _quoted(titles: list[str]) -> str:
    return ", ".join(map(repr, titles))
