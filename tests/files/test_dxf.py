import itertools
import math

import ezdxf
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial import KDTree

from mechlib.cam import LAWS, Guide
from mechlib.errors import FileError
from mechlib.files import read_curve, write_curve
from mechlib.rod import Rectangle, Rod, bend

STEEL = {"section": Rectangle(0.010, 0.032), "modulus": 2.2e11}
# In mm: up from (0, 0), clockwise over a half circle, then a counter-clockwise quarter.
TINE = Rod.from_arcs(
    [0.05, 0.1 * math.pi, 0.1 * math.pi], [0, -10, 5], heading=math.pi / 2, **STEEL
)
PARTS = [
    lambda space: space.add_line((0, 50), (0, 0)),
    lambda space: space.add_arc((100, 50), 100, 0, 180),
    lambda space: space.add_arc((-400, 50), 200, 270, 360, dxfattribs={"extrusion": (0, 0, -1)}),
]
BULGED = [(0, 0, 0), (0, 50, -1), (200, 50, math.tan(math.pi / 8)), (400, -150, 0)]


@pytest.fixture
def drawn(tmp_path):
    def draw(*parts, units=4, version="R2010", fmt="asc"):
        drawing = ezdxf.new(version, units=units)
        for part in parts:
            part(drawing.modelspace())
        drawing.saveas(tmp_path / "tine.dxf", fmt=fmt)
        return tmp_path / "tine.dxf"

    return draw


def assert_is_the_tine(points):
    assert_allclose(points[[0, -1]], [(0, 0), (0.4, -0.15)], atol=1e-12)
    read, exact = (bend(rod, (-500, 0)) for rod in (Rod.from_points(points, **STEEL), TINE))
    assert_allclose(read.tip_displacement, exact.tip_displacement, atol=1e-7)


@pytest.mark.parametrize("parts", list(itertools.permutations(PARTS)))
def test_lines_and_mirrored_arcs_in_any_order(drawn, parts):
    assert_is_the_tine(read_curve(drawn(*parts)))


def in_a_block(space):
    block = space.doc.blocks.new("tine")
    block.add_lwpolyline([(-x / 2, y / 2, -bulge) for x, y, bulge in BULGED], format="xyb")
    space.add_blockref("tine", (0, 0), {"xscale": -2, "yscale": 2})


def with_clutter(space):
    space.doc.layers.add("hidden").off()
    space.add_circle((0, 0), 5, {"layer": "hidden"})
    space.add_text("A")
    space.add_line((0, 0), (0, 0))


@pytest.mark.parametrize(
    "parts",
    [
        [lambda space: space.add_lwpolyline(BULGED, format="xyb")],
        [lambda space: space.add_polyline2d(BULGED, format="xyb")],
        [PARTS[0], lambda space: space.add_lwpolyline(BULGED[1:], format="xyb")],
        [in_a_block],
        [*PARTS, PARTS[1], with_clutter],
    ],
)
@pytest.mark.parametrize("fmt", ["asc", "bin"])
def test_polylines_blocks_and_clutter(drawn, parts, fmt):
    assert_is_the_tine(read_curve(drawn(*parts, fmt=fmt)))


@pytest.mark.parametrize("line_end, encoding", [(" \r\n", "utf-8"), ("\n", "utf-16")])
def test_a_drawing_saved_again_by_an_editor(drawn, line_end, encoding):
    path = drawn(*PARTS)
    path.write_bytes(path.read_text().replace("\n", line_end).encode(encoding))
    assert_is_the_tine(read_curve(path))


def test_splines(drawn):
    points = read_curve(
        drawn(lambda space: space.add_open_spline([(2, 4), (1, 0), (0, 0)], 2), units=6)
    )
    assert_allclose(points[:, 1], points[:, 0] ** 2, atol=1e-12)
    fitted = read_curve(drawn(lambda space: space.add_spline(TINE.axis(40)), units=6))
    assert KDTree(TINE.axis(20_000)).query(fitted)[0].max() < 2e-4


def test_units_and_direction(drawn):
    def line(space):
        space.add_line((1, 1), (1, 5))

    assert_allclose(read_curve(drawn(line, units=1))[0], (0.0254, 0.127), rtol=1e-14)
    assert_allclose(read_curve(drawn(line, units=0), "cm", reverse=True)[0], (0.01, 0.01))
    with pytest.raises(FileError, match="does not state its units"):
        read_curve(drawn(line, units=0, version="R12"))
    with pytest.raises(FileError, match="drawn in inches"):
        read_curve(drawn(line, units=1), unit="mm")


@pytest.mark.parametrize(
    "parts, words",
    [
        (
            [lambda s: s.add_line((0, 0), (0, 48)), *PARTS[1:]],
            r"gap of 2 between \(0, 48\) and \(0, 50\)",
        ),
        ([*PARTS, lambda s: s.add_line((200, 50), (300, 90))], r"forks at \(200, 50\)"),
        ([*PARTS, lambda s: s.add_line((0, 20), (-90, 20))], r"forks at \(0, 20\)"),
        ([lambda s: s.add_circle((0, 0), 1)], "closed"),
        ([lambda s: s.add_line((0, 0, 0), (1, 1, 1))], "not flat"),
        (
            [
                PARTS[0],
                PARTS[2],
                lambda s: s.add_arc((100, 50), 99, 0, 180, dxfattribs={"layer": "L"}),
            ],
            "layer=; layers with curves: 0, L",
        ),
        ([], "no line"),
    ],
)
def test_a_bad_drawing_names_the_place(drawn, parts, words):
    with pytest.raises(FileError, match=words):
        read_curve(drawn(*parts))


def test_a_layer_picks_the_axis_and_a_cut_off_file_is_refused(drawn):
    path = drawn(*PARTS, lambda space: space.add_line((0, -300), (500, -300), {"layer": "frame"}))
    assert_is_the_tine(read_curve(path, layer="0"))
    path.write_bytes(path.read_bytes()[:-3000])
    with pytest.raises(FileError, match="not a whole"):
        read_curve(path)


@pytest.mark.parametrize("law", LAWS)
def test_an_exported_guide_is_within_a_hundredth_of_a_millimetre(tmp_path, law):
    guide = Guide(law, 0.07, 0.12)
    drawing = ezdxf.readfile(write_curve(tmp_path / "guide.dxf", guide.surface(0.01)))
    assert drawing.units == ezdxf.units.MM and not drawing.audit().errors
    (polyline,) = drawing.modelspace()
    corners = np.array(polyline.get_points("xy"))
    travel = np.linspace(0, 0.12, 50_000)
    centres = KDTree(1e3 * np.c_[travel, -guide.motion(travel).displacement])
    assert_allclose(centres.query(np.linspace(corners[:-1], corners[1:], 5))[0], 10, atol=0.01)
