"""Read a design's numbers, which may come as text, and hold them to their ranges by name."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import wraps
from numbers import Real
from typing import Any, Literal, ParamSpec, TypeVar

from mechlib._checks import as_floats, caution, flag, one, require_known
from mechlib._numbers import parse_number
from mechlib.design import _ranges as ranges
from mechlib.design._result import Checked, Sizes
from mechlib.design._slips import doubt_unusual, refuse_impossible
from mechlib.display import _telling
from mechlib.errors import InputError

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result", bound=Checked)
_NOTEBOOKS = {
    "riser": (ranges.TINE, ranges.RISER_NOTEBOOK),
    "guide": (ranges.GUIDE, ranges.GUIDE_NOTEBOOK),
    "hitch": (ranges.HITCH, ranges.HITCH_NOTEBOOK),
}
_MAY_BE_EMPTY = """
endurance_MPa diameter_mm shape_scale draft_angle_deg road_relief_MPa min_lifted_height_mm
max_stroke_mm seed rate_Hz window_start_s window_end_s
"""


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
        elif name not in optional.split():
            _refuse_comma(name, value)


def read_parameters(
    parameters: dict[str, object], notebook: Literal["riser", "guide", "hitch"], unused: str = ""
) -> None:
    """Read all the numbers of a design notebook, as `read_numbers` does, and look for slips.

    What no part can have is refused. What is unlikely gets a warning: here, or from the call that
    judges the part if it meets that number too.

    Parameters
    ----------
    parameters : dict
        The notebook's `globals()`.
    notebook : {"riser", "guide", "hitch"}
        Which design notebook it is.
    unused : str
        The names of those that play no part in this run, between spaces. They may be empty.
    """
    require_known("notebook", notebook, _NOTEBOOKS)
    of_call, own = _NOTEBOOKS[notebook]
    known = {name: allowed for name, allowed in (of_call | own).items() if name in parameters}
    optional = [name for name in known if name in f"{_MAY_BE_EMPTY} {unused}".split()]
    read_numbers(parameters, " ".join(known), " ".join(optional))
    for name, allowed in known.items():
        if name in unused.split():
            continue
        if not isinstance(parameters[name], Real):
            parameters[name] = _number(name, parameters[name], may_be_off=False)
        value = float(parameters[name])  # type: ignore[arg-type]
        refuse_impossible(name, value, allowed)
        if name in own:
            doubt_unusual(name, value, allowed)


def reads_arguments(
    numbers: Mapping[str, ranges.Range],
    sizes_of: Callable[[Any], Sizes],
    unused_in: Callable[[Any, dict[str, Any]], str] = lambda part, inputs: "",
) -> Callable[[Callable[_Arguments, _Result]], Callable[_Arguments, _Result]]:
    """Read a check's arguments and hold them and its part to their ranges. Its result keeps them.

    `sizes_of` takes the part, and refuses one of another kind. `unused_in` names the numbers that
    play no part with these inputs, and so may hold anything.
    """

    def decorate(check: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
        defaults = check.__kwdefaults__ or {}
        signature = inspect.signature(check)

        @wraps(check)
        def reading(*parts: _Arguments.args, **given: _Arguments.kwargs) -> _Result:
            (part,) = signature.bind(*parts, **given).args
            inputs = {name: _read(name, given.get(name, d), d) for name, d in defaults.items()}
            sizes = sizes_of(part)
            used = [name for name in numbers if name not in unused_in(part, inputs).split()]
            for name in used:
                refuse_impossible(name, inputs[name], numbers[name])
            with _telling(caution) as told:
                for name in used:
                    doubt_unusual(name, inputs[name], numbers[name])
                for name, (size, _) in sizes.items():
                    if name in ranges.SIZES:
                        doubt_unusual(name, float(size), ranges.SIZES[name])
                result = check(part, **inputs)
            return replace(result, inputs=inputs, _sizes=sizes, _warnings=tuple(told))

        return reading

    return decorate


def _read(name: str, value: object, default: object) -> Any:
    """One number, or a flag, if the default is that."""
    if isinstance(default, bool):
        return flag(name, value)
    if isinstance(default, float):
        return _number(name, value, may_be_off=default == 0)
    return value


def _number(name: str, value: object, may_be_off: bool) -> float:
    if may_be_off and isinstance(value, str | bool | None) and not value:
        return 0.0
    _refuse_comma(name, value)
    return _from_text(name, value) if isinstance(value, str) else one(as_floats, name, value)


def _refuse_comma(name: str, value: object) -> None:
    if isinstance(value, tuple) and len(value) > 1:
        raise InputError(
            f"{name} must be one number, got {value!r:.60}. In Python a comma separates numbers: "
            "write a decimal point, as in 8.5, and nothing between the thousands"
        )


def _from_text(name: str, text: str) -> float:
    try:
        return parse_number(text)
    except InputError as error:
        raise InputError(f"{name}: {error}" if text.strip() else f"{name} is empty") from None
