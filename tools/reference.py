"""Build the reference of every public module from its docstrings, as pages that need no network."""

import importlib
import inspect
import pkgutil
import re
import sys
import warnings
from pathlib import Path

import pdoc

import mechlib


class ArrayLike:
    """Stands in for NumPy's alias, which pdoc would spell out over five lines."""

    __module__ = "builtins"  # so that it is shown by its bare name


def show_inherited(kind: type) -> None:
    """pdoc leaves out what comes from a private base, so the class gets it as its own."""
    for base in kind.__mro__[1:]:
        if base.__name__.startswith("_") and base.__module__.startswith("mechlib"):
            for name, member in vars(base).items():
                if not name.startswith("_") and name not in vars(kind):
                    setattr(kind, name, member)


def list_fields_once(kind: pdoc.doc.Class) -> None:
    """The docstring explains each field, so pdoc's bare entries for them go. So does the
    constructor of a result, whose docstring has no Parameters: nobody calls it."""
    repeats = [*getattr(kind.obj, "__dataclass_fields__", ()), *getattr(kind.obj, "_fields", ())]
    if repeats and not re.search(r"(?m)^Parameters$", kind.docstring):
        repeats.append("__init__")
    for name in kind.members.keys() & repeats:
        kind.members[name].docstring = "@private"


def main(folder: Path) -> None:
    found = pkgutil.walk_packages(mechlib.__path__, "mechlib.")
    names = [module.name for module in found if module.name != "mechlib.__main__"]
    for module in map(importlib.import_module, names):
        if hasattr(module, "ArrayLike"):
            module.ArrayLike = ArrayLike
        for _, kind in inspect.getmembers(module, inspect.isclass):
            show_inherited(kind)
    # Each is named, since pdoc passes over a module that its package's __all__ leaves out.
    modules = [name for name in names if "._" not in name]
    warnings.filterwarnings("ignore", "The module specification")  # some are then found twice
    # An inherited field's type may be unknown in the subclass's module; it is shown as written.
    warnings.filterwarnings("ignore", r"Error parsing type annotation .*__init__")
    for name in modules:
        for kind in pdoc.doc.Module.from_name(name).classes:  # pdoc keeps these, and shows them
            list_fields_once(kind)
    pdoc.render.configure(docformat="numpy", footer_text=f"mechlib {mechlib.__version__}")
    pdoc.pdoc("mechlib", *modules, r"!.*\._", output_directory=folder)  # "!" leaves out
    print(f"Reference: {folder / 'index.html'}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
