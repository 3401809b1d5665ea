"""Run a design notebook in this process, with no kernel and no pictures."""

import contextlib
import warnings
from typing import NamedTuple
from unittest import mock

import nbformat
from support import ROOT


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


class _Judged(Exception):
    pass


def checks_of(name, **parameters):
    """The checks of the first verdict, where the run then ends; and all the parameters."""
    with mock.patch("mechlib.verdict.judge", side_effect=_Judged):
        names = run_design(name, _Judged, draw_extras=False, **parameters).names
    return names["checks"], {key: value for key, value in names.items() if type(value) is float}
