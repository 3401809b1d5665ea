"""Checked reproductions of three farm-machinery papers, and exact solvers for your own part.

Units are SI and radians. Each of these loads on first use, as in `mechlib.rod.bend`:

- `rod`: a curved spring bar with large deflections, such as a cultivator's tine.
- `cam`: a straight guide that pushes a roller, such as a planter's.
- `linkage`: planar linkages, and the ride of a tractor's hitch.
- `design`: whether your tine, guide or hitch passes, in one call.
- `files`: your tables and drawings, in and out.
- `plots` and `display`: figures, sliders, tables and results in a notebook.
- `verdict`: a part's checks, as a table, a warning and a sweep's columns.
- `audit`: printed against derived, to a verdict.
- `papers`: what each paper prints, the tools of its derivation, and its figures.
- `runner` and `cli`: reproduce, sweep and lab, from Python or the command line.
- `errors`: what is raised, and the class of the warnings.
"""

import pkgutil as _pkgutil

from mechlib._lazy import on_first_use as _on_first_use

__version__ = "0.4.0"
__getattr__ = _on_first_use(__name__)


def __dir__() -> list[str]:
    """So that the Tab key offers the parts before they are loaded."""
    parts = [found.name for found in _pkgutil.iter_modules(__path__)]
    return sorted({*globals(), *parts})
