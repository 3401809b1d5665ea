"""Checks of arguments. Each raises an InputError that names the argument."""

import inspect
import math
import warnings
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, KeysView, ValuesView
from contextlib import suppress
from dataclasses import MISSING, fields
from difflib import get_close_matches
from pathlib import Path
from types import UnionType
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from mechlib.errors import InputError, MechlibWarning

Array: TypeAlias = np.ndarray
# A float or a bool for one case, an array for a batch. A type checker cannot know which, and
# would make every caller narrow the union, so only the running program sees it.
if TYPE_CHECKING:
    Numbers: TypeAlias = Any
    Flags: TypeAlias = Any
else:
    Numbers = float | np.ndarray
    Flags = bool | np.ndarray


def caution(message: str) -> None:
    """Warn, in the name of the first caller outside the package."""
    level = 1
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith(("mechlib.", "contextlib")):
        level += 1
        frame = frame.f_back
    warnings.warn(message, MechlibWarning, stacklevel=level)


def every(flags: Array) -> bool:
    """As flags.all(), but several times quicker on a few values."""
    return np.count_nonzero(flags) == flags.size


def first_case(bad: Numbers) -> tuple[tuple[int, ...], str]:
    """The index of the first true entry, and words for it that are empty for a single case."""
    index = tuple(int(i) for i in np.unravel_index(np.argmax(bad), np.shape(bad)))
    if not index:
        return index, ""
    return index, f" (case {index[0] if len(index) == 1 else index})"


def as_floats(name: str, value: Any) -> Array:
    if isinstance(value, Iterator | KeysView | ValuesView):
        value = list(value)
    try:
        array = np.asarray(value)
        if array.dtype.kind in "iuf" or (array.dtype.kind == "O" and value is not None):
            return array.astype(float, copy=False)
    except (TypeError, ValueError):
        pass
    raise InputError(f"{name} must be a number or an array of numbers, got {value!r:.80}")


def require(name: str, values: Numbers, good: Numbers, wanted: str) -> None:
    good = np.asarray(good)
    if not every(good):
        index, case = first_case(~good)
        value = np.broadcast_to(values, good.shape)[index]
        raise InputError(f"{name} must be {wanted}, got {value:g}{case}")


def frozen(array: Array) -> Numbers:
    """A float, or a read-only copy that the caller's later edits cannot reach."""
    if array.ndim == 0:
        return float(array)
    array = array.copy()
    array.flags.writeable = False
    return array


def finite(name: str, value: Any) -> Numbers:
    if type(value) is float and math.isfinite(value):
        return value
    array = as_floats(name, value)
    require(name, array, np.isfinite(array), "finite")
    return frozen(array)


def positive(name: str, value: Any) -> Numbers:
    if type(value) is float and 0 < value < math.inf:
        return value
    array = as_floats(name, value)
    require(name, array, (array > 0) & (array < math.inf), "positive and finite")
    return frozen(array)


def non_negative(name: str, value: Any) -> Numbers:
    array = as_floats(name, value)
    require(name, array, (array >= 0) & (array < math.inf), "zero or more, and finite")
    return frozen(array)


def single(name: str, value: Numbers) -> float:
    if np.ndim(value):
        raise InputError(f"{name} must be one number here, got an array of shape {np.shape(value)}")
    return float(value)


def one(check: Callable[[str, object], Numbers], name: str, value: object) -> float:
    """A single number that passes `check`, such as `positive`. A list of one will do."""
    checked = check(name, value)
    if isinstance(checked, np.ndarray) and checked.size == 1:
        return float(checked.item())
    return single(name, checked)


def whole(name: str, value: object, least: int) -> int:
    number = one(as_floats, name, value)
    if not number.is_integer() or number < least:
        raise InputError(f"{name} must be a whole number of at least {least}, got {value!r:.80}")
    return int(number)


def flag(name: str, value: Any) -> bool:
    """Text is refused, since "False" would count as true."""
    with suppress(TypeError, ValueError):
        if value is None or np.asarray(value).item() % 1 == 0:
            return bool(np.asarray(value).item())
    raise InputError(f"{name} must be True or False, got {value!r:.80}")


def typed_flag(text: str, place: str = "") -> bool:
    """A flag as it is typed on a command line or in a table. `place` begins the refusal."""
    word = text.strip().lower().removesuffix(".0")
    if word not in ("true", "yes", "y", "on", "1", "false", "no", "n", "off", "0"):
        raise InputError(f"{place}{text!r} is not true or false")
    return word in ("true", "yes", "y", "on", "1")


def as_path(name: str, value: Any) -> Path:
    try:
        return Path(value)
    except TypeError:
        raise InputError(f"{name} must be text or a Path, got {value!r:.80}") from None


def as_list(name: str, value: Any) -> list[Any]:
    if isinstance(value, str) or not np.iterable(value):
        raise InputError(f"{name} must be a list, got {value!r:.80}")
    return list(value)


def as_dict(name: str, value: Any) -> dict[Any, Any]:
    """From whatever has items, such as a DataFrame's columns or a Series."""
    if not hasattr(value, "items"):
        raise InputError(f"{name} must be a mapping, such as a dict, got {value!r:.80}")
    return dict(value.items())


def require_like(name: str, value: object, kind: Any) -> None:
    """That `value` can stand in for the dataclass `kind`: it has every field that one needs."""
    if isinstance(value, kind):
        return
    needed = [f.name for f in fields(kind) if f.default is f.default_factory is MISSING]
    if not all(hasattr(value, field) for field in needed):
        raise InputError(f"{name} must be a {kind.__name__}, got {value!r:.80}")


def as_kind(name: str, value: Any, kind: Any) -> Any:
    """The dataclass `kind` itself, made from what can stand in for it, such as a table's row."""
    require_like(name, value, kind)
    if isinstance(value, kind):
        return value
    return kind(**{f.name: getattr(value, f.name) for f in fields(kind) if hasattr(value, f.name)})


def generator(seed: Any) -> np.random.Generator:
    try:
        return np.random.default_rng(whole("seed", seed, 0) if isinstance(seed, float) else seed)
    except (TypeError, ValueError):
        raise InputError(f"seed must be a whole number, zero or more, got {seed!r:.80}") from None


def named(name: str, values: object, kind: Any) -> dict[Any, Any]:
    """A mapping of names, each to what can stand in for a `kind`."""
    by_name = as_dict(name, values)
    for key, value in by_name.items():
        require_like(f"{name}[{key!r}]", value, kind)
    return by_name


def require_type(name: str, value: object, kind: type | UnionType, wanted: str) -> None:
    """Only for what nothing else could stand in for, such as a SymPy equation."""
    if not isinstance(value, kind):
        raise InputError(f"{name} must be {wanted}, got {value!r:.80}")


def require_known(kind: str, name: object, known: Collection[Any], given_as: str = "") -> None:
    """That `name` is one of the `known` things of its `kind`."""
    if not isinstance(name, Hashable) or name not in known:
        raise InputError(f"{given_as}: {unknown(kind, name, known)}".removeprefix(": "))


def vectors(name: str, value: Any) -> Array:
    array = as_floats(name, value)
    if array.shape[-1:] != (2,):
        raise InputError(f"{name} must have (x, y) as its last axis, got shape {array.shape}")
    return array


def finite_vectors(name: str, value: Any) -> Array:
    array = vectors(name, value)
    if not every(np.isfinite(array)):
        index, case = first_case(~np.isfinite(array).all(axis=-1))
        raise InputError(f"{name} must be finite, got {tuple(array[index].tolist())}{case}")
    return array


def common_shape(**shapes: tuple[int, ...]) -> tuple[int, ...]:
    if not any(shapes.values()):
        return ()
    try:
        return np.broadcast_shapes(*shapes.values())
    except ValueError:
        batches = ", ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
        raise InputError(f"these batches do not broadcast together: {batches}") from None


def marks_errors(errors: str) -> bool:
    require_known("errors option", errors, ("raise", "mark"))
    return errors == "mark"


def unknown(kind: str, name: Any, known: Iterable[Any]) -> InputError:
    by_lower_case = {str(option).lower(): option for option in known}
    close = get_close_matches(str(name).lower(), by_lower_case, n=1)
    hint = f" Did you mean {by_lower_case[close[0]]!r}?" if close else ""
    return InputError(f"unknown {kind} {name!r}.{hint} Known: {listed(known) or 'none'}")


def listed(names: Iterable[Any]) -> str:
    """For a message. A name may be a number."""
    return ", ".join(map(str, names))


def check_fields(instance: Any, check: Any, *names: str) -> None:
    """Replace fields of a frozen dataclass by their checked values."""
    for name in names:
        object.__setattr__(instance, name, check(name, getattr(instance, name)))
