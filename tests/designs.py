"""Judge a design by the library, or run its notebook here with no kernel and no pictures."""

import contextlib
import inspect
import math
import warnings
from typing import NamedTuple
from unittest import mock

import nbformat
from support import ROOT

from mechlib import design
from mechlib.cam import Guide
from mechlib.files import locate, read_draft, read_hitch
from mechlib.rod import Rectangle, Rod


class Run(NamedTuple):
    text: str
    results: dict
    warnings: list
    names: dict

    def row(self, name):
        """The other cells of the first table row with this name."""
        line = next(line for line in self.text.splitlines() if line.startswith(f"| {name} |"))
        return [cell.strip() for cell in line.split("|")[2:-1]]


def run_design(name, stops_with=(), **parameters):
    """`stops_with` is an error after which what was shown so far is still wanted."""
    cells = nbformat.read(ROOT / "notebooks" / f"design_{name}.ipynb", 4).cells
    first, imports, *rest = (cell.source for cell in cells if cell.cell_type == "code")
    shown = []
    names = {}
    with warnings.catch_warnings(), mock.patch("mechlib.display.display", shown.append):
        exec(first, names)
        assert set(parameters) <= set(names)
        exec(imports, names)
        names.update(parameters, display=shown.append)
        names.update(
            {drawing: mock.Mock() for drawing in ("show", "animate", "explore", "pictures")}
        )
        with contextlib.suppress(stops_with):
            for source in rest:
                exec(source, names)
    stored = [output._stored for output in shown]
    return Run(
        "\n".join(output.markdown for output in shown),
        dict(pair for each in stored for pair in each.get("results", [])),
        [each["warning"] for each in stored if "warning" in each],
        names,
    )


def checked_tine(
    coil_radius_mm=100.0,
    coil_length_mm=471.0,
    shank_radius_mm=180.0,
    shank_length_mm=415.0,
    clamp_tilt_deg=0.0,
    thickness_mm=10.0,
    width_mm=32.0,
    **given,
):
    def arcs(longer=1.0, flatter=1.0):
        lengths = [coil_length_mm / 1e3, longer * shank_length_mm / 1e3]
        curvatures = [-1e3 / coil_radius_mm, 1e3 / (flatter * shank_radius_mm)]
        bar = Rectangle(thickness_mm / 1e3, width_mm / 1e3)
        return Rod.from_arcs(lengths, curvatures, bar, 2.2e11, math.radians(90 + clamp_tilt_deg))

    shapes = {
        "raise shank_length_mm": arcs(longer=1.1),
        "lower shank_length_mm": arcs(longer=1 / 1.1),
        "raise shank_radius_mm": arcs(flatter=1.1),
    }
    return design.check_tine(arcs(), shapes_to_try=shapes, **given)


def checked_guide(law="modified-sine", depth_mm=70.0, length_mm=225.0, **given):
    return design.check_guide(Guide(law, depth_mm / 1e3, length_mm / 1e3), **given)


def checked_hitch(geometry_file="data/hitch_damped_plough.toml", draft_file="", **given):
    record = read_draft(locate(draft_file)) if draft_file else None
    return design.check_hitch(read_hitch(locate(geometry_file)), record=record, **given)


# Each notebook's call, and the function here that builds its part from its other parameters.
PARTS = {
    "riser": (design.check_tine, checked_tine),
    "guide": (design.check_guide, checked_guide),
    "hitch": (design.check_hitch, checked_hitch),
}


def defaults_of(function):
    found = inspect.signature(function).parameters.values()
    return {each.name: each.default for each in found if each.default is not each.empty}


def check_of(result, name, duty=None):
    (found,) = [c for c in result.checks if c.name == name and duty in (None, c.duty)]
    return found
