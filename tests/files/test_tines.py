"""Tines as CAD programs and digitisers save them. The reference is the rod that was drawn."""

import math
import re
import warnings

import ezdxf
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from mechlib.errors import FileError, MechlibWarning
from mechlib.files import read_curve, read_tine
from mechlib.rod import Rectangle, Rod, Stepped, Tapered, bend

pytestmark = pytest.mark.filterwarnings("error::mechlib.errors.MechlibWarning")
BAR = Rectangle(0.010, 0.032)
TINE = Rod.from_arcs([0.45, 0.4], [-1 / 0.095, 1 / 0.185], BAR, 2.2e11, math.pi / 2)
AXIS = 1e3 * TINE.axis(300)


def travel(rod):
    return bend(rod, (-300, 0)).tip_displacement


def assert_bends_like(shape, rod, share=0.01):
    read = (
        Rod.from_points(shape.axis, BAR, 2.2e11)
        if shape.thickness is None
        else shape.rod(0.032, 2.2e11)
    )
    assert np.hypot(*(travel(read) - travel(rod))) < share * np.hypot(*travel(rod))


def outline(rod, root=10.0, tip=10.0, end="square", count=300):
    """In mm. A rounded or pointed end lies within the rod's length."""
    length = 1e3 * rod.length
    s = np.linspace(0, length, 20_001)
    half = np.interp(s, [0, length], [root, tip]) / 2
    if end == "pointed":
        half *= np.minimum((length - s) / 40, 1)
    if end == "rounded":
        inward = np.minimum(s / half[0], (length - s) / half[-1])
        half *= np.sqrt(1 - (1 - np.minimum(inward, 1)) ** 2)
    axis = 1e3 * rod.axis(len(s))
    normal = np.gradient(axis, s, axis=0, edge_order=2)[:, ::-1] * (-1, 1)
    ends = np.array([0, 5, 15, 35, 60, 100, 150] if end == "rounded" else [0])
    picked = np.unique(np.r_[np.linspace(0, 20_000, count).astype(int), ends, 20_000 - ends])
    left, right = ((axis + side * half[:, None] * normal)[picked] for side in (1, -1))
    return np.vstack([left, right[::-1]])


def sheet(space):
    """A frame, a title block, a front view, dimensions, a hole and helper lines."""
    for margin in (0, 10):
        corners = [
            (-500 + margin, -700 + margin),
            (600 - margin, -700 + margin),
            (600 - margin, 300 - margin),
            (-500 + margin, 300 - margin),
        ]
        space.add_lwpolyline(corners, close=True)
    for y in (-680, -670, -660):
        space.add_lwpolyline([(400, y), (590, y), (590, y - 10), (400, y - 10)], close=True)
    space.add_lwpolyline([(400, 100), (432, 100), (432, -400), (400, -400)], close=True)
    space.add_circle((416, 50), 6)
    space.add_line((405, 50), (427, 50), {"linetype": "CENTER"})
    space.add_linear_dim((300, 0), (0, 0), (0, -380), angle=90, dimstyle="Standard").render()
    space.add_line((-5, 0), (-120, 0))
    space.add_line((0, 0), (95, 95), {"linetype": "DASHED"})
    space.add_arc((0, 0), 50, 0, 300, dxfattribs={"invisible": 1})
    space.add_arc((0, 0), 70, 0, 300, dxfattribs={"layer": "Construction"})


def save(path, *curves, draw=None, units=4):
    if path.suffix == ".csv":
        np.savetxt(path, curves[0], "%.2f", ",", header="x (mm),y (mm)", comments="")
        return path
    drawing = ezdxf.new(units=units, setup=["linetypes"])
    for curve in curves:
        drawing.modelspace().add_lwpolyline(curve.tolist(), format="xy")
    if draw:
        draw(drawing.modelspace())
    drawing.saveas(path)
    return path


@given(
    seed=st.integers(0, 10**6),
    end=st.sampled_from(["square", "rounded", "pointed"]),
    form=st.sampled_from(["table", "drawing", "sheet", "gap"]),
)
def test_a_random_outline_gives_its_rod(tmp_path_factory, seed, end, form):
    random = np.random.default_rng(seed)
    coil, shank, turn, entry, root, taper = random.uniform(
        (0.06, 0.15, 3.8, 0.5, 8, 0.6), (0.12, 0.3, 4.7, 1.1, 16, 1)
    )
    lengths = [random.uniform(0.01, coil - 0.03), coil * turn, shank * (turn - math.pi / 2 - entry)]
    bar = Tapered(Rectangle(root / 1e3, 0.032), Rectangle(root * taper / 1e3, 0.032))
    rod = Rod.from_arcs(lengths, [0, -1 / coil, 1 / shank], bar, 2.2e11, math.pi / 2)
    ring = outline(rod, root, root * taper, end, random.integers(90, 400))
    ring = np.roll(ring, random.integers(len(ring)), axis=0)[:: random.choice([1, -1])]
    closed, folder = np.vstack([ring, ring[:1]]), tmp_path_factory.mktemp("tine")
    if form == "table":
        path = save(folder / "a.csv", ring)
    else:
        last = closed[100:].copy()
        last[-1] += 0.3 * (form == "gap")
        path = save(
            folder / "a.dxf", last, closed[:101][::-1], draw=sheet if form == "sheet" else None
        )
    shape = read_tine(path)
    assert_bends_like(shape, rod)
    assert np.median(shape.thickness) == pytest.approx(root * (1 + taper) / 2e3, rel=0.03)


def test_a_step_in_thickness_and_a_straight_bar(tmp_path):
    thin, thick = outline(TINE, 9, 9), outline(TINE, 13, 13)
    ring = np.vstack([thick[:150], thin[149:451], thick[450:]])
    bars = Stepped([Rectangle(0.013, 0.032), Rectangle(0.009, 0.032)], [0.85 * 149 / 299])
    stepped = Rod.from_arcs([0.45, 0.4], [-1 / 0.095, 1 / 0.185], bars, 2.2e11, math.pi / 2)
    assert_bends_like(read_tine(save(tmp_path / "a.csv", ring)), stepped)
    corners = np.array([(-5, 0), (5, 0), (5, -400), (-5, -400), (-5, 0)])
    straight = Rod.from_arcs([0.4], [0], BAR, 2.2e11, -math.pi / 2)
    for name in ("b.csv", "b.dxf"):
        assert_bends_like(read_tine(save(tmp_path / name, corners)), straight, 0.002)


def hooked(left=(), right=(), thickness=(12, 12), count=12):
    """A bar 200 mm down and a quarter round, with more vertices from the top of either side."""
    rod = Rod.from_arcs([0.2, 0.075 * math.pi], [0, 1 / 0.15], BAR, 2.2e11, -math.pi / 2)
    ring = outline(rod, *thickness, count=2 * count)
    one, other = np.split(ring, 2)
    sides = [
        np.vstack([*more, side[side[:, 1] < -150]]) if more else side
        for more, side in [(right, one), (left, other[::-1])]
    ]
    return np.vstack([sides[0], sides[1][::-1], sides[0][:1]]), rod


@pytest.mark.parametrize("name", ["a.csv", "a.dxf"])
@pytest.mark.parametrize(
    "sides, place",
    [
        ({"right": [(6, 0), (6, -90), (2, -90), (2, -94), (6, -94)]}, (4, -92)),  # a notch
        ({"left": [(-6, 0), (-6, -40), (-1, -43), (-6, -46)]}, (-1, -43)),  # a nick
        ({"left": [(-6, 0), (-6, -70), (-20, -70), (-20, -80), (-6, -80)]}, (-15, -75)),  # a lug
        ({"left": [(-20, 0), (-20, -12), (-6, -12)]}, (-10, -6)),  # a bent tab
    ],
)
def test_where_the_outline_parts_from_what_is_read_is_named(tmp_path, name, sides, place):
    with pytest.warns(MechlibWarning, match="the outline parts from the bar") as caught:
        read_tine(save(tmp_path / name, hooked(**sides)[0]))
    named = re.search(r"at \((.*), (.*)\) mm", str(caught.pop(MechlibWarning).message)).groups()
    assert math.dist(map(float, named), place) < 18


@pytest.mark.parametrize("root, count", [(12, 12), (12, 100), (50, 7)])
def test_a_bar_that_tapers_to_a_needle_is_read_to_its_point(tmp_path, root, count):
    ring, rod = hooked(thickness=(root, 0), count=count)
    shape = read_tine(save(tmp_path / "a.csv", ring))
    assert_allclose(shape.axis[[0, -1]], rod.axis()[[0, -1]], atol=0.003)


def test_a_digitised_outline(tmp_path):
    ring = outline(TINE, count=200) + np.random.default_rng(0).normal(0, 0.1, (400, 2))
    assert_bends_like(read_tine(save(tmp_path / "a.csv", ring)), TINE)


def test_an_outline_without_its_end_faces_is_closed_with_a_warning(tmp_path):
    ring = outline(TINE)
    with pytest.warns(MechlibWarning, match="outline is open"):
        assert_bends_like(read_tine(save(tmp_path / "a.dxf", ring[:300], ring[300:])), TINE)


def test_a_centre_line_is_used_and_cut_off_at_the_ends(tmp_path):
    def centre(space):
        sheet(space)
        space.add_lwpolyline([(0, -8), *AXIS.tolist()], dxfattribs={"linetype": "CENTER"})

    ring = outline(TINE)
    shape = read_tine(save(tmp_path / "a.dxf", np.vstack([ring, ring[:1]]), draw=centre))
    assert "centre line" in shape.source
    assert_bends_like(shape, TINE, 0.003)
    assert_allclose(read_curve(save(tmp_path / "b.dxf", draw=centre))[0], (0, 0), atol=0.0081)


def test_helper_lines_are_no_part_of_the_axis(tmp_path):
    for style in ({"layer": "Defpoints"}, {"linetype": "DASHED"}, {"invisible": 1}):
        path = save(
            tmp_path / "a.dxf",
            AXIS,
            draw=lambda s, style=style: s.add_line(AXIS[-1], AXIS[-1] - (200, 0), style),
        )
        assert_bends_like(read_tine(path), TINE, 1e-4)


def test_a_chain_line_that_meets_the_axis_is_left_out_with_a_warning(tmp_path):
    def level(space):
        space.add_line(AXIS[-1], AXIS[-1] + (200, 50), {"linetype": "DASHDOT"})

    with pytest.warns(MechlibWarning, match="other lines are left out"):
        assert_bends_like(read_tine(save(tmp_path / "a.dxf", AXIS, draw=level)), TINE, 1e-4)


def test_blocks_with_a_z_scale_of_zero(tmp_path):
    def nested(space):
        space.doc.blocks.new("inner").add_arc((100, 0), 100, 0, 180)
        space.doc.blocks.new("outer").add_blockref("inner", (0, 0)).dxf.unprotected_set("zscale", 0)
        space.add_blockref("outer", (0, 0)).dxf.unprotected_set("zscale", 0)

    points = read_curve(save(tmp_path / "a.dxf", draw=nested))
    assert_allclose(np.hypot(*(points - (0.1, 0)).T), 0.1)


@pytest.mark.parametrize(
    "points, units, words, remedy",
    [
        (AXIS * (-1, 1), 4, "faces backward.*mirror=True", {"mirror": True}),
        (AXIS * (1, -1), 4, "clamp is the lower end.*flip=True", {"flip": True}),
        (AXIS * (1, -1) + 50, 4, "points upward.*flip=True", {"flip": True}),
        (AXIS - AXIS[-1], 4, "lower end.*reverse=True", {"reverse": True}),
        (AXIS, 1, "21.6 m long.*override_unit", {"unit": "mm", "override_unit": True}),
    ],
)
def test_a_doubtful_tine_is_warned_of_and_can_be_put_right(tmp_path, points, units, words, remedy):
    path = save(tmp_path / "a.dxf", points, units=units)
    with pytest.warns(MechlibWarning, match=words):
        read_tine(path)
    assert_bends_like(read_tine(path, **remedy), TINE, 1e-4)


def test_a_curve_in_the_yz_plane(tmp_path):
    points = np.c_[np.full(300, 7.0), AXIS]
    np.savetxt(tmp_path / "a.csv", points, "%.4f", ",", header="x (mm),y (mm),z (mm)", comments="")
    np.savetxt(tmp_path / "a.txt", points, "%.4f")
    save(tmp_path / "a.dxf", draw=lambda space: space.add_polyline3d(points - (7, 0, 0)))
    for name in ("a.csv", "a.txt", "a.dxf"):
        with pytest.warns(MechlibWarning, match="yz plane"):
            assert_bends_like(read_tine(tmp_path / name, "mm"), TINE, 1e-4)
    assert_bends_like(read_tine(tmp_path / "a.csv", columns="y, z"), TINE, 1e-4)


def test_point_numbers_with_a_gap_and_columns_in_doubt(tmp_path):
    np.savetxt(tmp_path / "a.txt", np.c_[np.r_[1:9, 12:304], AXIS], ["%d", "%.3f", "%.3f"])
    assert_allclose(read_curve(tmp_path / "a.txt", "mm"), AXIS / 1e3, atol=1e-6)
    np.savetxt(tmp_path / "a.txt", np.c_[np.arange(300) / 2, AXIS], "%.3f")
    with pytest.warns(MechlibWarning, match="columns 1, 2, 3.*columns="):
        read_curve(tmp_path / "a.txt", "mm")
    assert_allclose(read_curve(tmp_path / "a.txt", "mm", columns=(2, 3)), AXIS / 1e3, atol=1e-6)
    with pytest.raises(FileError, match="does not pick one column"):
        read_curve(tmp_path / "a.txt", "mm", columns="u, v")


@given(
    seed=st.integers(0, 10**6), scatter=st.sampled_from([0, 0, 0.05, 0.3]), shuffled=st.booleans()
)
def test_random_points_on_an_axis_are_read_right_or_refused(seed, scatter, shuffled):
    random = np.random.default_rng(seed)
    lengths = random.uniform((0.02, 0.34, 0.02, 0.2, 0.02), (0.2, 0.42, 0.2, 0.35, 0.3))
    rod = Rod.from_arcs(lengths, [0, -11, 0, 6, 0], BAR, 2.2e11, math.pi / 2)
    counts = (
        random.integers((1, 15, 1, 10, 1), (4, 90, 4, 90, 4))
        if not scatter
        else (lengths * random.uniform(150, 1500)).astype(int)
    )
    s = np.r_[0, np.repeat(lengths / counts, counts).cumsum()]
    points = np.c_[*(np.interp(s, np.linspace(0, rod.length, 5000), xy) for xy in rod.axis(5000).T)]
    points += random.normal(0, scatter / 1e3, points.shape)
    if shuffled:
        with pytest.raises(ValueError, match="out of order"):
            Rod.from_points(points[points[:, 0].argsort()], BAR, 2.2e11)
        return
    with warnings.catch_warnings(action="ignore" if scatter else "error"):
        read = Rod.from_points(points, BAR, 2.2e11)
    assert np.hypot(*(travel(read) - travel(rod))) < 0.01 * np.hypot(*travel(rod))
