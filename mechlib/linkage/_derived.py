"""Defaults of a frozen dataclass that `dataclasses.replace` derives afresh.

`replace` passes the caller's changes first, and then a copy of each other field in its declared
order. `_derived` is declared first, so what follows it was copied, and it names the fields that
were derived. A value that the caller passes is kept, even one read from the old instance.
"""

from __future__ import annotations

from dataclasses import InitVar, dataclass, field, fields
from itertools import dropwhile
from typing import TYPE_CHECKING, Any, Self

from mechlib._checks import finite, one

if TYPE_CHECKING:  # a type checker would ask each `__post_init__` to take `_derived`
    _Marked = object
else:

    @dataclass(frozen=True, eq=False)
    class _Marked:
        _derived: InitVar[tuple[str, ...]] = field(default=(), kw_only=True)


class DerivesDefaults(_Marked):
    __slots__ = ("_derived",)  # so that `vars` holds only the fields
    _derived: tuple[str, ...]

    def __new__(cls, *_: Any, **given: Any) -> Self:
        copied = list(dropwhile(lambda name: name != "_derived", given))
        stale = tuple(name for name in given.get("_derived", ()) if name in copied)
        instance = super().__new__(cls)
        object.__setattr__(instance, "_derived", stale)
        return instance

    def __init_subclass__(cls) -> None:
        # Spare every `__post_init__`, a user's too, the argument `_derived`.
        if own := vars(cls).get("__post_init__"):
            cls.__post_init__ = lambda self, _=(), *others: own(self, *others)  # type: ignore[attr-defined]

    def __setstate__(self, state: tuple[dict, dict]) -> None:
        """For `copy` and `pickle`, which could not set a frozen instance's slot."""
        values, slots = state
        vars(self).update(values)
        object.__setattr__(self, "_derived", slots["_derived"])

    def _default(self, name: str, derived: float) -> None:
        """Check a field that was given, or else fill it in."""
        value = getattr(self, name)
        if value is None or name in self._derived:
            value = derived
            object.__setattr__(self, "_derived", tuple({*self._derived, name}))
        object.__setattr__(self, name, one(finite, name, value))

    def _given(self, kind: type) -> dict[str, Any]:
        """Those of the fields of the dataclass `kind` that were not derived, by name."""
        names = [item.name for item in fields(kind) if item.name not in self._derived]
        return {name: getattr(self, name) for name in names}
