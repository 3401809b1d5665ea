"""What `help()` and Shift-Tab show of a dataclass."""

import inspect
from collections import OrderedDict
from typing import Any, TypeVar

_Class = TypeVar("_Class", bound=type)


def hide_private_fields(dataclass: _Class) -> _Class:
    """Leave the fields that start with an underscore out of the class's help."""
    kind: Any = dataclass
    whole = inspect.signature(kind.__init__)
    public = [found for name, found in whole.parameters.items() if not name.startswith("_")]
    kind.__init__.__signature__ = whole.replace(parameters=public)
    # `help` prints the start of each of these, and would sort a plain dict's private names first.
    kind.__annotations__ = OrderedDict(kind.__annotations__)
    kind.__dataclass_fields__ = OrderedDict(kind.__dataclass_fields__)
    shown = tuple(name for name in kind.__match_args__ if not name.startswith("_"))
    kind.__match_args__ = shown  # type: ignore[misc]
    return dataclass
