"""A sweep's cases: names, types and files, all checked before a kernel starts."""

import ast
import contextlib
import itertools
import math
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from mechlib._checks import typed_flag, unknown
from mechlib._disk import backslash_hint
from mechlib._examples import locate
from mechlib._numbers import is_number, parse_number
from mechlib.errors import FileError, InputError

if TYPE_CHECKING:
    from mechlib.files._tables._table import Row, Table

MAX_CASES = 10_000


def declared(notebook: Any, name: str) -> dict[str, Any]:
    """The parameters cell's names and defaults; None where a default is not a plain value."""
    cell = next((c for c in notebook.cells if "parameters" in c.metadata.get("tags", [])), None)
    if cell is None:
        raise InputError(f'{name} has no cell tagged "parameters", so nothing can be swept')
    try:
        statements = ast.parse(re.sub(r"(?m)^[%!].*", "", cell.source)).body
    except SyntaxError as error:
        raise InputError(f"the parameters cell of {name} is not valid Python: {error}") from None
    defaults = {}
    for statement in statements:
        match statement:
            case ast.Assign([ast.Name(key)], value) | ast.AnnAssign(
                ast.Name(key), _, ast.expr() as value
            ):
                try:
                    defaults[key] = ast.literal_eval(value)
                except ValueError:
                    defaults[key] = None
    return defaults


def is_file_parameter(name: str) -> bool:
    return bool(re.search(r"(^|_)(file|path|filename)$", name, re.IGNORECASE))


def _resolve(name: Any, defaults: Mapping[str, Any]) -> str:
    def plain(text: Any) -> str:
        return "_".join(re.findall(r"[^\W_]+", str(text).casefold()))

    matches = (
        [name] if name in defaults else [known for known in defaults if plain(known) == plain(name)]
    )
    if len(matches) != 1:
        raise unknown("parameter", name, defaults)
    return matches[0]


def _convert(value: Any, default: Any, comma: bool) -> Any:
    """A value of the default's type. A whole-number default still takes a fraction."""
    if isinstance(default, bool):
        return typed_flag(str(value))
    is_word = isinstance(value, bool) or (isinstance(value, str) and not is_number(value))
    if isinstance(default, str) or (default is None and is_word):
        if not isinstance(value, str | int | float):
            raise InputError(f"{value!r:.60} is not text")
        return value if default is None else str(value)
    if not isinstance(default, int | float | None):
        raise InputError(
            f"its default is a {type(default).__name__}; only numbers, text and true or false "
            "can be swept"
        )
    result = parse_number(str(value), comma and isinstance(value, str))
    if not isinstance(default, float) and result.is_integer():
        return int(value) if re.fullmatch(r"-?\d+", str(value)) else int(result)
    return result


def _checked(name: str, value: Any, default: Any, folders: list[Path], comma: bool = False) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    elif isinstance(value, Path):
        value = str(value)
    value = _convert(value, default, comma)
    return find_file(name, value, folders) or value


def find_file(name: str, value: Any, folders: list[Path]) -> Path | None:
    """The file that a text value names: any that exists, and one must for a `..._file`."""
    required = is_file_parameter(name)
    if not isinstance(value, str) or not value or not (required or re.search(r"\.\w+$", value)):
        return None
    try:
        spellings = [Path(text).expanduser() for text in (value, value.replace("\\", "/"))]
        for path in [
            *(folder / path for path in spellings for folder in folders),
            locate(spellings[1]),
        ]:
            if path.is_file():
                return path.resolve()
    except (OSError, ValueError, RuntimeError):  # text that cannot be a path at all
        pass
    if required:
        searched = " or ".join(map(str, dict.fromkeys(folders)))
        hint = backslash_hint(value.replace("\\", "/"))  # both kinds of slash were tried
        raise FileError(f"no file {value!r} in {searched}{hint}")
    return None


def _header(table: "Table", defaults: Mapping[str, Any]) -> "Row":
    """The first row that names a parameter. Anything above it is a title."""

    def named(row: "Row") -> int:
        count = 0
        for cell in row.cells:
            with contextlib.suppress(InputError):
                count += bool(_resolve(cell, defaults))
        return count

    widest = max(table.rows[:50], key=lambda row: sum(cell != "" for cell in row.cells))
    return next((row for row in table.rows[:50] if named(row)), widest)


def _table_cases(path: Path, defaults: Mapping[str, Any]) -> list[dict[str, Any]]:
    from mechlib.files._tables._open import read_table  # only a table of cases needs the readers

    table = read_table(path)
    header = _header(table, defaults)
    body = [
        row
        for row in table.rows
        if row.number > header.number and not row.is_comment and row.cells != header.cells
    ]
    _limit(len(body))
    names: dict[int, str] = {}
    cases: list[dict[str, Any]] = [{} for _ in body]
    folders = [path.resolve().parent, Path.cwd()]
    row, column = header, 0  # the place that an error names
    try:
        for column, cell in enumerate(header.cells):
            if cell in defaults or not re.fullmatch(
                "((note|comment|remark|description)s?)?", str(cell).lower()
            ):
                if (name := _resolve(cell, defaults)) in names.values():
                    raise InputError(f"{name} has two columns")
                names[column] = name
        for row, case in zip(body, cases, strict=True):
            for column in range(max(len(row.cells), len(header.cells))):
                cell = row.cell(column)
                if name := names.get(column, ""):
                    if cell == "" and defaults[name] != "":
                        raise InputError(f"the cell for {name} is empty")
                    case[name] = _checked(name, cell, defaults[name], folders, table.decimal_comma)
                elif cell != "" and header.cell(column) == "":
                    raise InputError(
                        f"{cell!r} stands under no column name; with decimal commas, separate "
                        "the columns by semicolons"
                    )
    except InputError as error:
        raise FileError(f"{table.place(row, column)}: {error}") from None
    if not cases:
        raise FileError(f"{table.name} has a header but no cases")
    return cases


def _limit(count: int) -> None:
    if count > MAX_CASES:
        raise InputError(
            f"{count:,} cases are more than the limit of {MAX_CASES:,}; for that many, call "
            "the library with arrays"
        )


def build(
    defaults: Mapping[str, Any], grid: Iterable[tuple[str, Any]], table: str | Path | None
) -> list[dict[str, Any]]:
    """Every row of the table with every point of the grid. A file is given as its full Path."""
    rows = _table_cases(Path(table), defaults) if table is not None else [{}]
    axes: dict[str, Any] = {}
    for given, values in grid:
        if (name := _resolve(given, defaults)) in axes or name in rows[0]:
            raise InputError(f"{name} is given twice")
        if isinstance(values, str) or not np.iterable(values):
            values = [values]
        axes[name] = (
            values if hasattr(values, "__len__") else list(itertools.islice(values, MAX_CASES + 1))
        )
        if not len(axes[name]):
            raise InputError(f"{name} has no values")
    if not axes and table is None:
        raise InputError("nothing to sweep: give parameter values, or a table of cases")
    _limit(len(rows) * math.prod(map(len, axes.values())))
    for name, values in axes.items():
        try:
            axes[name] = [_checked(name, value, defaults[name], [Path.cwd()]) for value in values]
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    points = [dict(zip(axes, point, strict=True)) for point in itertools.product(*axes.values())]
    return [row | point for row in rows for point in points]
