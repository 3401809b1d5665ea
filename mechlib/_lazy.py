"""Packages whose modules or names load on first use."""

from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any


def on_first_use(package: str) -> Callable[[str], ModuleType]:
    """A `__getattr__` for `package`, which imports the public module of that name."""

    def load(name: str) -> ModuleType:
        if name.startswith("_") or not name.isidentifier() or not find_spec(f"{package}.{name}"):
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return import_module(f"{package}.{name}")

    return load


def names_on_first_use(package: dict[str, Any], modules: list[str]) -> None:
    """Let a package, given by its globals, take the rest of its `__all__` from `modules` late.

    `__all__` itself waits too, since pdoc asks for it and then looks only among the globals.
    """
    public = package.pop("__all__")

    def load(name: str) -> Any:
        if name != "__all__" and name not in public:
            raise AttributeError(f"module {package['__name__']!r} has no attribute {name!r}")
        for module in modules:
            offered = vars(import_module(f".{module}", package["__name__"]))
            package.update({own: offered[own] for own in public if own in offered})
        package["__all__"] = public
        return package[name]

    package["__getattr__"] = load
    package["__dir__"] = lambda: sorted({*package, *public, "__all__"})
