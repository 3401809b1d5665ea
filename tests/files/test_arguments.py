"""A wrong value is refused, and an unusual type is not. The reference is the usual call."""

import inspect
from decimal import Decimal
from types import SimpleNamespace

import ezdxf
import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from mechlib import cam, files, rod
from mechlib.errors import InputError

TINE = rod.Rod.from_arcs([0.3], [2], rod.Rectangle(0.01, 0.03), 2e11)
ARGUMENTS = {
    files.read_curve: [files.locate("data/tine.csv")],
    files.read_tine: [files.locate("data/tine.csv")],
    files.read_draft: [files.locate("data/draft.csv")],
    files.write_curve: ["a.dxf", TINE.axis()],
    files.write_tine: ["a.dxf", TINE],
    files.write_plate: ["a.dxf", cam.guide_plate(cam.Guide("cycloidal", 0.05, 0.3), 0.01)],
}
FLAGS = [
    pytest.param(function, name, id=f"{function.__name__} {name}")
    for function in ARGUMENTS
    for name, parameter in inspect.signature(function).parameters.items()
    if parameter.default is False
]


@pytest.mark.parametrize("function, name", FLAGS)
def test_a_flag_refuses_text(function, name, tmp_path, monkeypatch):
    """Text such as "False" is true in Python, so a flag that took it would do the opposite."""
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=f"{name} must be True or False"):
        function(*ARGUMENTS[function], **{name: "False"})
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "unusual, usual",
    [
        ({"window": pd.Series([1, 3], index=["from", "to"])}, {"window": (1, 3)}),
        ({"window": range(1, 4, 2)}, {"window": (1, 3)}),
        ({"rows": pd.Series([5.0, 90.0])}, {"rows": (5, 90)}),
        ({"header_row": np.array(2), "time_column": 1.0, "force_column": np.float32(2)}, {}),
        ({"header_row": Decimal(2), "force_column": np.int8(2)}, {}),
        ({"time_column": 0, "force_column": False, "rate": False, "force_unit": 0}, {}),
        ({"reverse_sign": np.False_, "skip_missing": 1, "force_unit": np.str_("kN")}, {}),
    ],
)
def test_a_record_takes_unusual_types(unusual, usual):
    read, due = (files.read_draft(files.locate("data/draft.csv"), **a) for a in (unusual, usual))
    assert_allclose([read.time, read.force], [due.time, due.force])


@pytest.mark.parametrize(
    "columns",
    [pd.Index(["y", "x"]), np.array([2.0, 1.0]), {"y": 0, "x": 0}.keys(), pd.Series([2, 1])],
)
def test_columns_are_any_two_names_or_numbers(columns):
    path = files.locate("data/tine.csv")
    assert_allclose(files.read_curve(path, columns=columns), files.read_curve(path)[:, ::-1])


def test_a_number_names_a_sheet_a_column_or_a_layer(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.create_sheet("2024")
    for row in (["Time", "Fz", 101], ["s", "N", "N"], [0, 1, 7], [1, 2, 9], [2, 1, 8]):
        sheet.append(row)
    book.save(path := tmp_path / "a.xlsx")
    assert list(files.read_draft(path, sheet=2024, force_column=101).force) == [7, 9, 8]
    drawing = ezdxf.new(units=6)
    for layer in (0, 3):
        drawing.modelspace().add_line((0, 0), (layer, -1), {"layer": str(layer)})
    drawing.saveas(path := tmp_path / "a.dxf")
    assert_allclose(files.read_curve(path, layer=3.0)[-1], (3, -1))
    assert_allclose(files.read_curve(path, layer=0)[-1], (0, -1))


def test_what_acts_like_a_rod_or_a_plate_is_written(tmp_path):
    bar = SimpleNamespace(shape=(), length=TINE.length, faces=TINE.faces)
    shape = files.read_tine(files.write_tine(tmp_path / "a.dxf", bar), flip=True)
    assert_allclose(shape.thickness, 0.01, rtol=0.01)
    assert_allclose(shape.axis[-1], TINE.axis()[-1] * (1, -1), atol=1e-4)
    plate = ARGUMENTS[files.write_plate][1]
    like = {n: getattr(plate, n) for n in ("vertices", "bulges", "holes", "hole_diameter")}
    drawing = ezdxf.readfile(files.write_plate(tmp_path / "b.dxf", SimpleNamespace(**like)))
    assert_allclose(drawing.modelspace()[0].get_points("xy"), 1e3 * plate.vertices)
