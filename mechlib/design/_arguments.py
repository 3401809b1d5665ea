"""Read a design's numbers, which may come as text, or refuse them by their parameters' names."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from mechlib._checks import as_floats, flag, one
from mechlib._numbers import parse_number
from mechlib.errors import InputError

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def read_numbers(parameters: dict[str, object], names: str, optional: str = "") -> None:
    """Read a notebook's numbers in place. Papermill passes `-r` values, and YAML's `2e5`, as text.

    Parameters
    ----------
    parameters : dict
        The notebook's `globals()`.
    names : str
        Of the parameters that are numbers, between spaces. Text that is no number is refused.
    optional : str
        Of those that may be left empty, and are then 0.

    Examples
    --------
    >>> parameters = {"force_N": "2e3", "width_mm": 32}
    >>> read_numbers(parameters, "force_N width_mm")
    >>> parameters
    {'force_N': 2000.0, 'width_mm': 32}
    """
    for name in optional.split():
        parameters[name] = parameters[name] or 0.0
    for name in [*names.split(), *optional.split()]:
        if isinstance(value := parameters[name], str):
            parameters[name] = _from_text(name, value)


def reads_arguments(check: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Make each keyword argument one number, or a flag, if its default is that."""
    defaults = check.__kwdefaults__ or {}

    @wraps(check)
    def reading(*parts: _Arguments.args, **given: _Arguments.kwargs) -> _Result:
        for name, value in given.items():
            if isinstance(defaults.get(name), bool):
                given[name] = flag(name, value)
            elif isinstance(defaults.get(name), float):
                given[name] = _number(name, value, may_be_off=defaults[name] == 0)
        return check(*parts, **given)

    return reading


def _number(name: str, value: object, may_be_off: bool) -> float:
    if may_be_off and isinstance(value, str | bool | None) and not value:
        return 0.0
    return _from_text(name, value) if isinstance(value, str) else one(as_floats, name, value)


def _from_text(name: str, text: str) -> float:
    try:
        return parse_number(text)
    except InputError as error:
        raise InputError(f"{name}: {error}" if text.strip() else f"{name} is empty") from None
