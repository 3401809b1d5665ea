"""Line types, scales, holes and slots: a drawing is read right, warned of or refused.

The part is a bar that runs 150 mm down and then 80 degrees round a radius of 200 mm.
"""

import logging
import math
import re
import warnings

import ezdxf
import numpy as np
import pytest
from hypothesis import assume, example, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from mechlib.errors import FileError, InputError, MechlibWarning
from mechlib.files import TineShape, read_curve, read_tine, write_curve, write_plate, write_tine

pytestmark = pytest.mark.filterwarnings("error::mechlib.errors.MechlibWarning")
TURN = math.radians(80)
LENGTH = 0.15 + 0.2 * TURN
TIP = 0.2 * (1 - math.cos(TURN)), -0.15 - 0.2 * math.sin(TURN)
AXIS = [(0, 0, 0), (0, -150, math.tan(TURN / 4)), (1e3 * TIP[0], 1e3 * TIP[1], 0)]
PATTERNS = {  # the total length, and then dashes, dots and gaps
    "solid": [[0.0], [5.0, 5.0]],
    "centre": [[20, 12, -3, 2, -3], [10, 6, -2, 0, -2], [20, 6, -3, 2, -3, 6]],
    "dashed": [[6, 4, -2], [2, 0, -2], [25, 12, -3, 2, -3, 2, -3]],
}


def on_the_bend(radius, turn):
    return 200 - radius * math.cos(turn), -150 - radius * math.sin(turn)


def bar(thickness=12, clamp=()):
    """(x, y, bulge) round the bar. `clamp` are more vertices on that end, from right to left."""
    half, bulge = thickness / 2, math.tan(TURN / 4)
    left = [(-half, 0, 0), (-half, -150, bulge), (*on_the_bend(200 + half, TURN), 0)]
    right = [(*on_the_bend(200 - half, TURN), -bulge), (half, -150, 0), (half, 0, 0)]
    return [*left, *right, *clamp]


def curved_slot():
    bulge = math.tan(1.1 / 4)
    corners = [(205, 0.1, bulge), (205, 1.2, 0), (195, 1.2, -bulge), (195, 0.1, 0)]
    return [(*on_the_bend(radius, turn), bulge) for radius, turn, bulge in corners]


def box(left, bottom, right, top):
    return [(left, bottom, 0), (right, bottom, 0), (right, top, 0), (left, top, 0)]


class Sheet:
    def __init__(self, folder, units=4):
        self.drawing = ezdxf.new(units=units)
        self.space = self.drawing.modelspace()
        self.path = folder / "tine.dxf"

    def add(self, vertices, size=1, close=True, to=None, **style):
        points = [(size * x, size * y, bulge) for x, y, bulge in vertices]
        space = self.space if to is None else to
        return space.add_lwpolyline(points, format="xyb", close=close, dxfattribs=style)

    def dimension(self, drawn, at=(0, 0), text="<>", render=True, **override):
        """Of an upright distance. The style is the plain one that every DXF has."""
        start, end = at, (at[0], at[1] - drawn)
        found = self.space.add_linear_dim(
            (at[0] - 40, 0), start, end, angle=90, text=text, dimstyle="Standard", override=override
        )
        found.render() if render else found.commit()

    def read(self, **arguments):
        self.drawing.saveas(self.path)
        return read_tine(self.path, **arguments)


@pytest.fixture
def sheet(tmp_path):
    return Sheet(tmp_path)


def is_the_bar(shape, thickness=12, size=1):
    length = np.linalg.norm(np.diff(shape.axis, axis=0), axis=1).sum() / size
    tip = (shape.axis[-1] - shape.axis[0]) / size
    is_as_thick = shape.thickness is None
    if thickness and shape.thickness is not None:
        is_as_thick = np.allclose(shape.thickness / size, thickness / 1e3, rtol=0.02)
    return abs(length / LENGTH - 1) < 0.01 and math.dist(tip, TIP) < 0.004 and is_as_thick


@pytest.mark.parametrize("pattern", PATTERNS["solid"])
@pytest.mark.parametrize("name", ["K5LT32768", "HIDDEN", "CENTER"])
@pytest.mark.parametrize("by", ["entity", "layer", "block", "the block's layer"])
def test_a_line_type_with_no_gaps_is_solid(sheet, pattern, name, by):
    sheet.drawing.linetypes.add(name, pattern)
    sheet.drawing.layers.add("part", linetype=name)
    sheet.space.add_arc((200, -150), 240, 180, 260)
    if by in ("entity", "layer"):
        sheet.add(bar(), **({"linetype": name} if by == "entity" else {"layer": "part"}))
    else:
        sheet.add(bar(), to=sheet.drawing.blocks.new("tine"), linetype="BYBLOCK")
        sheet.space.add_blockref(
            "tine", (0, 0), {"linetype": name} if by == "block" else {"layer": "part"}
        )
    assert is_the_bar(sheet.read())


@pytest.mark.parametrize(
    "role, pattern", [(role, one) for role in ("centre", "dashed") for one in PATTERNS[role]]
)
def test_dashes_decide_whatever_the_name(sheet, role, pattern):
    sheet.drawing.linetypes.add("SOLID_7", pattern)
    sheet.drawing.layers.add("marks", linetype="SOLID_7")
    sheet.add(AXIS, close=False, to=sheet.drawing.blocks.new("axis"), linetype="BYBLOCK")
    sheet.space.add_blockref("axis", (0, 0), {"layer": "marks"})
    assert is_the_bar(sheet.read(), None)  # with nothing else, any line will do
    sheet.add(bar())
    shape = sheet.read()
    assert is_the_bar(shape)
    if role == "centre":
        assert shape.reading.layers == ("0", "marks") and not shape.reading.left_out
    else:
        assert shape.reading.layers == ("0",) and shape.reading.left_out == ("1 dashed line",)


def test_a_line_type_that_is_only_named_is_the_standard_one(sheet):
    """QCad 2 writes its table of line types so."""
    sheet.drawing.linetypes.add("DASHED", [0.0])
    sheet.add(AXIS, close=False)
    sheet.space.add_line((0, -150), (-90, -150), {"linetype": "DASHED"})
    sheet.drawing.saveas(sheet.path)
    text, count = re.subn(r"(?s)(DASHED\n 70\n0\n).*?(  0\n)", r"\1\2", sheet.path.read_text())
    sheet.path.write_text(text)
    assert count == 1 and is_the_bar(read_tine(sheet.path), None)


def test_a_dashed_part_is_read_alone_and_warned_of_beside_a_solid_mark(sheet):
    sheet.drawing.linetypes.add("D", PATTERNS["dashed"][0])
    sheet.add(bar(), linetype="D", layer="part")
    assert is_the_bar(sheet.read())
    sheet.space.add_arc((200, -150), 240, 180, 260)
    with pytest.warns(MechlibWarning, match="dashed shape .* is left out.*layer="):
        sheet.read()
    assert is_the_bar(sheet.read(layer="part"))


@pytest.mark.parametrize("scale", [2, 2.5, 10, 0.5])
@pytest.mark.parametrize(
    "by", ["style", "override", "no picture", "typed", "fit", "x", "y", "arc", "block"]
)
def test_a_view_is_scaled_by_its_dimensions(sheet, scale, by):
    centre = 200 / scale, -150 / scale
    style = {"dimstyle": "Standard", "override": {"dimlfac": scale}}
    if by == "block":
        sheet.space = sheet.drawing.blocks.new("view")
        sheet.add(bar())
        sheet.dimension(150)
        shrunk = dict.fromkeys(["xscale", "yscale"], 1 / scale)
        sheet.drawing.modelspace().add_blockref("view", (30, 40), shrunk)
    else:
        sheet.add(bar(), 1 / scale)
    if by == "style":
        sheet.drawing.dimstyles.get("Standard").dxf.dimlfac = scale
        sheet.dimension(150 / scale)
    elif by in ("override", "no picture"):
        sheet.dimension(150 / scale, render=by == "override", dimlfac=scale)
    elif by == "typed":
        sheet.dimension(150 / scale, text=r"\A1;150,0%%p0,5")
        sheet.space.add_radius_dim(centre, radius=206 / scale, angle=220, text="R206").render()
    elif by == "fit":
        sheet.dimension(150 / scale, text="150h14", dimlfac=scale)
    elif by in ("x", "y"):
        add = sheet.space.add_ordinate_x_dim if by == "x" else sheet.space.add_ordinate_y_dim
        add(np.divide(on_the_bend(206, TURN), scale), (-30, -30), **style).render()
    elif by == "arc":
        sheet.space.add_arc_dim_cra(centre, 206 / scale, 180, 260, 10, **style).render()
    with pytest.warns(MechlibWarning, match=f"read at {scale:g} times.*scale="):
        shape = sheet.read()
    assert is_the_bar(shape)
    assert (shape.reading.scale, shape.reading.scale_from) == (scale, "its dimensions")
    assert is_the_bar(read_tine(sheet.path, scale=scale))


@pytest.mark.parametrize(
    "note",
    [
        lambda sheet: sheet.dimension(150, dimlfac=-2),  # for paper space
        lambda sheet: sheet.dimension(150, dimlfac=0.1),  # shown in cm
        lambda sheet: sheet.dimension(150, dimlfac=1 / 25.4, dimdec=2),
        lambda sheet: sheet.dimension(150.4, text="150"),
        lambda sheet: sheet.dimension(150, text="2 x 75"),
        lambda sheet: sheet.dimension(150, text="L"),
        lambda sheet: sheet.dimension(150, text="150 H7/g6"),
        lambda sheet: sheet.dimension(150, text='5 7/8"'),
        lambda sheet: sheet.dimension(12, text="32x12"),
        lambda sheet: sheet.dimension(12, text="4 holes %%c<>"),
        lambda sheet: sheet.dimension(12, text="4-<>"),
        lambda sheet: [sheet.dimension(size, text=r"\A1;3 - <>") for size in (6, 12)],
        lambda sheet: sheet.space.add_text("Sheet 1/2"),
        lambda sheet: sheet.space.add_text("Blatt-Nr. 1 / 3"),
        lambda sheet: [sheet.space.add_text(text) for text in ("DRILL 1/2 THRU", "1/2-13 UNC")],
        lambda sheet: [sheet.space.add_text(text) for text in ("SHEET", "1/2", "1 : 1")],
        lambda sheet: sheet.space.add_circle((-400, -150), 200),  # a wheel
        lambda sheet: sheet.space.add_text('1/2" bolt, drawn 1/2/2024'),
        lambda sheet: [sheet.space.add_text(text) for text in ("Sheet 1/2", "1:1")],
        lambda sheet: sheet.space.add_text("1:1, printed 11:20"),
        lambda sheet: [sheet.dimension(150), sheet.dimension(24, at=(500, 0), dimlfac=0.5)],
        lambda sheet: [sheet.dimension(150), sheet.space.add_text("Scale 1:2")],
    ],
)
def test_notes_that_leave_the_size_alone(sheet, note):
    sheet.add(bar())
    note(sheet)
    assert is_the_bar(sheet.read())


@pytest.mark.parametrize(
    "note",
    [
        lambda sheet: sheet.dimension(150, text="165"),
        lambda sheet: sheet.dimension(12, text="30"),
        lambda sheet: sheet.dimension(12, text="4-12"),
        lambda sheet: [sheet.dimension(150, dimlfac=2), sheet.space[-1].discard_xdata("ACAD")],
        lambda sheet: [sheet.dimension(12, at, text="30") for at in [(0, 0), (0, -100)]],
        lambda sheet: sheet.dimension(150, text="300-0,5"),
        lambda sheet: sheet.dimension(14, text="28h14"),
        lambda sheet: sheet.dimension(150, text="2x300"),
        lambda sheet: sheet.dimension(150, text="L", dimlfac=2),
        lambda sheet: sheet.space.add_text("SCALE 1/2"),
        lambda sheet: sheet.space.add_text("M 1/2"),
        lambda sheet: sheet.space.add_text("Echelle 1/2"),
        lambda sheet: [sheet.space.add_text(text) for text in ("M 1/2 on A3", "Detail A 1:1")],
        lambda sheet: sheet.space.add_text("Sheet 1/2, M 1/5"),
        lambda sheet: [sheet.space.add_text(text) for text in ("SHEET 1/1", "SCALE", "1/2")],
        lambda sheet: [sheet.dimension(150, text="300"), sheet.dimension(100)],
        lambda sheet: sheet.dimension(24, at=(500, 0), dimlfac=2),
        lambda sheet: sheet.drawing.header.__setitem__("$DIMLFAC", 2.0),
        lambda sheet: sheet.space.add_mtext("М 1:2,5"),
    ],
)
def test_a_doubtful_scale_is_warned_of_and_not_applied(sheet, note):
    sheet.add(bar())
    note(sheet)
    with pytest.warns(MechlibWarning, match="read as drawn.*scale="):
        assert is_the_bar(sheet.read())
    assert is_the_bar(read_tine(sheet.path, scale=1))


@pytest.mark.parametrize("gap", [0, 3])
def test_a_hole_is_never_the_part(sheet, gap):
    sheet.add([*bar(70), (-35 + gap, 0, 0)], close=False)
    sheet.add(curved_slot(), layer="holes")
    with pytest.raises(FileError, match="is a hole in the outline"):
        sheet.read()


def test_an_angle_plate_is_no_frame(sheet):
    corners = [(-50, -400), (300, -400), (300, -280), (150, -280), (150, 0), (-50, 0)]
    sheet.add([(x, y, 0) for x, y in corners])
    sheet.add(curved_slot())
    with pytest.raises(FileError, match="is a hole in the outline"):
        sheet.read()


def test_two_typed_sizes_that_agree_give_the_scale(sheet):
    sheet.add(bar(), 0.5)
    sheet.dimension(75, text="150-0,5")
    sheet.dimension(50, text="100h14")
    with pytest.warns(MechlibWarning, match="read at 2 times"):
        assert is_the_bar(sheet.read())


def test_a_slot_in_a_slender_bar_is_passed_over(sheet):
    sheet.add(bar(30))
    sheet.add(curved_slot())
    assert is_the_bar(sheet.read(), 30)


@pytest.mark.parametrize(
    "border, sign",
    [
        (box(-100, -450, 320, 144), lambda sheet: None),  # A2
        (box(-100, -450, 400, 50), lambda sheet: sheet.space.add_text("Tine")),
        (box(-100, -450, 400, 50), lambda sheet: sheet.add(box(250, -450, 400, -400))),
        (box(-100, -450, 400, 50), lambda sheet: sheet.add(box(250, -445, 395, -400))),
    ],
)
def test_a_frame_is_no_plate(sheet, border, sign):
    sheet.add(bar())
    sheet.add(border)
    sign(sheet)
    assert is_the_bar(sheet.read())


def cornered(left, bottom, right, top, bulge):
    """A box with each corner cut off by 10 mm, or rounded if there is a bulge."""
    corners = [
        [(left, bottom + 10, bulge), (left + 10, bottom, 0)],
        [(right - 10, bottom, bulge), (right, bottom + 10, 0)],
        [(right, top - 10, bulge), (right - 10, top, 0)],
        [(left + 10, top, bulge), (left, top - 10, 0)],
    ]
    return [vertex for corner in corners for vertex in corner]


@pytest.mark.parametrize("bulge", [0, 0.4142])
@pytest.mark.parametrize("exploded", [False, True])
@pytest.mark.parametrize("sign", ["paper", "title block", "double", "ticks"])
def test_a_frame_may_have_any_corners_and_hides_no_stout_part(sheet, bulge, exploded, sign):
    frame = sheet.add(cornered(-100, -450, 320, 144 if sign == "paper" else 70, bulge))
    if exploded:
        frame.explode()
    sheet.space.add_text("Tine").set_placement((220, -430))
    if sign == "title block":
        sheet.add([(200, -450, 0), (200, -400, 0), (320, -400, 0)], close=False)
    elif sign == "double":
        sheet.add(cornered(-120, -460, 330, 80, bulge))
    elif sign == "ticks":
        for x in range(-50, 320, 50):
            sheet.space.add_line((x, 70), (x, 75))
    part = sheet.add(bar())
    assert is_the_bar(sheet.read())
    sheet.space.delete_entity(part)
    sheet.add(bar(70))
    sheet.add(curved_slot())
    with pytest.raises(FileError, match="is a hole in the outline"):
        sheet.read()


@pytest.mark.parametrize("bulge", [None, 0, 0.4142])
def test_a_box_with_too_few_signs_may_be_a_plate_with_a_slot(sheet, bulge):
    sheet.add(curved_slot())
    if bulge is None:
        sheet.add(box(-50, -400, 200, -100))
    else:
        sheet.add(cornered(-50, -400, 200, -100, bulge))
        sheet.space.add_text("Part 7").set_placement((100, -150))
    with pytest.warns(MechlibWarning, match="taken for a frame"):
        sheet.read()


def open_slot(width, depth, rounded=False):
    half = width / 2
    return [(half, 0, 0), (half, -depth, -1 if rounded else 0), (-half, -depth, 0), (-half, 0, 0)]


@pytest.mark.parametrize("width, depth", [(10, 130), (10, 40), (18, 60), (2, 90), (12, 10)])
@pytest.mark.parametrize("rounded", [False, True])
def test_an_open_slot_at_the_clamp_is_filled_and_named(sheet, width, depth, rounded):
    sheet.add(bar(30, open_slot(width, depth, rounded)))
    shape = sheet.read()
    assert is_the_bar(shape, 30) and "open slot" in shape.reading.left_out[0]


def test_turned_blocks_within_blocks_keep_their_base_points(sheet):
    sheet.add(bar(), 0.5, to=sheet.drawing.blocks.new("inner", base_point=(10, 20)))
    outer = sheet.drawing.blocks.new("outer")
    outer.add_blockref("inner", (-20, 10), {"rotation": 90})
    sheet.space.add_blockref("outer", (0, 0), {"rotation": -90, "xscale": 2, "yscale": 2})
    shape = sheet.read()
    assert is_the_bar(shape)
    assert_allclose(shape.axis[0], (0, 0), atol=1e-5)


def test_a_branch_is_named(sheet):
    outline = bar()
    outline[5:5] = box(6, -100, 120, -88)
    sheet.add(outline)
    with pytest.raises(FileError, match="a branch, a slot"):
        sheet.read()


def test_one_message_asks_for_the_unit_and_the_layer(tmp_path):
    sheet = Sheet(tmp_path, units=0)
    sheet.add(AXIS, close=False, layer="tine")
    sheet.add(AXIS, close=False, layer="old").translate(50, 0, 0)
    with pytest.raises(FileError, match=r"unit=.*layer="):
        sheet.read()
    assert is_the_bar(sheet.read(unit="mm", layer="tine"), None)


def test_ezdxf_prints_nothing(sheet, capsys, monkeypatch):
    sheet.add(bar()).dxf.handle = sheet.space.add_text("Tine").dxf.handle  # which ezdxf logs
    monkeypatch.setattr(logging.root, "handlers", [])  # as in a program that sets up no logging
    assert is_the_bar(sheet.read())
    assert capsys.readouterr().err == ""


def test_a_straight_bar_may_have_holes(sheet):
    sheet.add(box(-15, -400, 15, 0))
    sheet.space.add_circle((0, -30), 6)
    assert_allclose(sheet.read().axis[[0, -1]], [(0, 0), (0, -0.4)], atol=1e-5)


@given(
    pattern=st.sampled_from([one for patterns in PATTERNS.values() for one in patterns]),
    thickness=st.floats(6, 90),
    scale=st.sampled_from([1, 1, 2, 5, 0.5, 1.7]),
    slot=st.none() | st.tuples(st.floats(0.1, 0.7), st.floats(10, 140), st.booleans()),
    extras=st.sets(st.sampled_from(["hole", "arc", "frame", "exploded", "twice"])),
)
@example(pattern=[0.0], thickness=12, scale=1, slot=None, extras={"arc", "frame", "exploded"})
@example(pattern=[0.0], thickness=30, scale=2, slot=(0.4, 60, True), extras={"hole", "twice"})
@example(pattern=[0.0], thickness=55, scale=1, slot=(0.12, 16, True), extras=set())
@example(pattern=[0.0], thickness=16, scale=1, slot=None, extras={"hole", "twice", "exploded"})
def test_any_sheet_is_right_warned_of_or_refused(
    tmp_path_factory, pattern, thickness, scale, slot, extras
):
    sheet = Sheet(tmp_path_factory.mktemp("sheet"))
    sheet.drawing.linetypes.add("MINE", pattern)
    vertices = bar(thickness, open_slot(slot[0] * thickness, *slot[1:]) if slot else ())
    for _ in range(2 if "twice" in extras else 1):
        outline = sheet.add(vertices, 1 / scale, linetype="MINE")
    if "exploded" in extras:
        outline.explode()
    if "hole" in extras and thickness > 15:
        sheet.add(curved_slot(), 1 / scale, linetype="MINE")
    if "arc" in extras:
        sheet.space.add_arc((200 / scale, -150 / scale), 270 / scale, 180, 260)
    if "frame" in extras:
        sheet.add(box(-300, -500, 500, 100), 1 / scale)  # round the dimension, at any scale
    sheet.dimension(150 / scale, dimlfac=scale)
    is_dashed_beside_solid = pattern not in PATTERNS["solid"] and extras & {"arc", "frame"}
    is_found = thickness < 45 and not {"twice", "exploded"} <= extras
    assume(is_found or not is_dashed_beside_solid)  # a limit that the manual names
    is_clean = is_found and not is_dashed_beside_solid
    with warnings.catch_warnings(record=True, action="always", category=MechlibWarning) as caught:
        try:
            shape = sheet.read()
        except FileError as error:
            assert "layer=" in str(error) and not is_clean
            return
    said = [str(found.message) for found in caught if found.category is MechlibWarning]
    doubts = [words for words in said if "times its drawn size" not in words]
    if is_clean:
        assert not doubts and len(said) == (scale != 1)
    assert is_the_bar(shape, thickness) or doubts


GRID = st.tuples(*[st.sampled_from([0, 1e-9, 5, 10, 100, 300])] * 2)
BULGES = st.sampled_from([0, 0, 1e-15, 0.2, -1, 50])


@given(
    lines=st.lists(st.lists(st.tuples(GRID, BULGES), min_size=1, max_size=6), max_size=4),
    close=st.booleans(),
    layer=st.sampled_from(["0", "centre", "dim"]),
)
def test_no_scribble_ends_in_a_bare_exception(tmp_path_factory, lines, close, layer):
    sheet = Sheet(tmp_path_factory.mktemp("scribble"))
    for number, line in enumerate(lines):
        vertices = [(*point, bulge) for point, bulge in line]
        sheet.add(vertices, close=close, layer="0" if number % 2 else layer)
    with warnings.catch_warnings(action="ignore", category=MechlibWarning):
        try:
            assert np.isfinite(sheet.read().axis).all()
        except FileError as error:
            assert "tine.dxf" in str(error)


@pytest.mark.parametrize(
    "start, words", [(b"%PDF-1.7\n", "PDF"), (b"<svg/>", "SVG"), (b"AC1032\0\0", "DWG")]
)
def test_another_format_under_the_name_dxf(tmp_path, start, words):
    (tmp_path / "a.dxf").write_bytes(start)
    with pytest.raises(FileError, match=f"is an? {words}"):
        read_curve(tmp_path / "a.dxf")


def test_a_reading_says_what_was_read(sheet):
    sheet.add(AXIS, close=False, layer="tine")
    sheet.add(box(0, 0, 9, 9), layer="old")
    sheet.drawing.layers.add("old").off()
    reading = sheet.read(sheet="", rows=(None, None)).tilted(0.1).reading
    assert (reading.layers, reading.unit, reading.scale) == (("tine",), "mm", 1)
    assert reading.left_out == ("the layer old",) and "header" in reading.unit_from
    points, again = read_curve(sheet.path, return_reading=True)
    assert again == reading and type(points) is type(read_curve(sheet.path)) is np.ndarray
    assert TineShape(points, None, [], "mine").reading is None


def test_a_table_takes_rows_and_a_scale(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("x (mm),y (mm)\n9,9\n0,0\n10,-100\n50,-150\n7,7\n")
    shape = read_tine(path, header_row=1, rows=(3, 5), scale=2)
    assert_allclose(shape.axis, [(0, 0), (0.02, -0.2), (0.1, -0.3)])
    assert (shape.reading.rows, shape.reading.scale) == ((3, 5), 2)
    with pytest.warns(MechlibWarning, match="has no layers"):
        read_curve(path, layer="0")


@pytest.mark.parametrize(
    "call, name",
    [
        (lambda path: read_tine(path, sheet="Data"), "sheet"),
        (lambda path: read_tine(path, header_row=0), "header_row"),
        (lambda path: read_curve(path, rows=(2, None)), "rows"),
        (lambda path: read_curve(path, scale="1:2"), "scale"),
        (lambda path: read_curve(path, scale=0), "scale"),
        (lambda path: read_curve(path, scale=[1, 2]), "scale"),
        (lambda path: read_curve(path, layer=[3]), "layer"),
        (lambda path: read_curve(path, unit=3), "unit"),
        (lambda path: read_curve(None), "path"),
        (lambda path: read_tine(path).tilted([0.1, 0.2]), "angle"),
        (lambda path: read_tine(path).section("wide"), "width"),
        (lambda path: read_tine(path).section(0.03, -1), "scale"),
        (lambda path: read_tine(path).rod(0.03, None), "modulus"),
        (lambda path: write_curve(path, [1, 2, 3]), "points"),
        (lambda path: write_curve(5, [(0, 0), (1, 1)]), "path"),
        (lambda path: write_tine(path, read_tine(path)), "rod"),
        (lambda path: write_plate(path, [(0, 0)]), "plate"),
    ],
)
def test_a_wrong_argument_is_named(sheet, call, name):
    sheet.add(bar())
    sheet.drawing.saveas(sheet.path)
    with pytest.raises(InputError, match=name):
        call(sheet.path)
