"""Tines of the kinds that are sold, from their files to the verdict.

The references are the rod that was drawn, and Castigliano's sum for its give under a small draft.
"""

import ezdxf
import numpy as np
import pytest
from designs import run_design

from mechlib.errors import FileError, InputError, MechlibWarning
from mechlib.files import read_tine
from mechlib.rod import Rectangle, Rod, bend

pytestmark = pytest.mark.filterwarnings("error::mechlib.errors.MechlibWarning")
MODULUS = 2.06e11
BAR = Rectangle(0.010, 0.032)
# The heading at the clamp, then each piece's length in mm and its turn. Angles are in degrees.
KINDS = {
    "S-tine": (0, [(45, 0), (260, 180), (290, 128), (140, -38), (90, 0), (160, 45)]),
    "tall S-tine": (0, [(40, 0), (270, 180), (60, 0), (330, 135), (160, -55), (110, 0), (190, 55)]),
    "plain S-tine": (0, [(55, 0), (230, 172), (300, 98), (150, 0), (170, 45)]),
    "C-shank": (180, [(140, 0), (760, 132), (70, 0)]),
    "hook": (180, [(70, 0), (520, 155)]),
    "harrow tine": (-90, [(320, 0), (40, 35), (110, 0)]),
    "coiled tine": (180, [(55, 0), (650, 810), (320, 0), (75, 35), (60, 0)]),
}


def drawn(kind, seed=0):
    heading, pieces = KINDS[kind]
    lengths, turns = np.transpose(pieces)
    lengths = lengths * np.random.default_rng(seed).uniform(0.85, 1.15, len(pieces)) / 1e3
    return Rod.from_arcs(lengths, np.radians(turns) / lengths, BAR, MODULUS, np.radians(heading))


def axis_of(rod, step=0.01):
    return rod.axis(round(rod.length / step))


def outline_of(rod):
    left, right = rod.faces(round(rod.length / 0.004))
    return np.vstack([left, right[::-1]])


def table(folder, points):
    np.savetxt(folder / "a.csv", 1e3 * points, "%.2f", ",", header="x (mm),y (mm)", comments="")
    return folder / "a.csv"


def drawing(folder, points, close=False):
    document = ezdxf.new(units=4)
    document.modelspace().add_lwpolyline(1e3 * points, close=close)
    document.saveas(folder / "a.dxf")
    return folder / "a.dxf"


def assert_is(shape, rod, is_outline):
    assert (shape.thickness is not None) == is_outline
    read = shape.rod(0.032, MODULUS) if is_outline else Rod.from_points(shape.axis, BAR, MODULUS)
    heights = rod.axis(2001)[:, 1] - rod.axis()[-1, 1]
    give = np.trapezoid(heights**2, dx=rod.length / 2000) / (MODULUS * 0.032 * 0.010**3 / 12)
    assert -bend(read, (-1, 0)).tip_displacement[0] == pytest.approx(give, rel=0.03)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", KINDS)
def test_an_axis_is_read_as_an_axis(tmp_path, kind, seed):
    rod = drawn(kind, seed)
    assert_is(read_tine(table(tmp_path, axis_of(rod))), rod, False)
    assert_is(read_tine(drawing(tmp_path, axis_of(rod, 0.003))), rod, False)
    assert read_tine(table(tmp_path, axis_of(rod, 0.03))).thickness is None


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "coiled tine"])
def test_an_outline_is_read_from_any_of_its_points(tmp_path, kind, seed):
    rod = drawn(kind, seed)
    ring = np.roll(outline_of(rod), 77 * seed, axis=0)
    assert_is(read_tine(table(tmp_path, ring)), rod, True)


def test_a_list_of_corners_may_leave_out_a_long_straight(tmp_path):
    rod = drawn("harrow tine")
    ring = outline_of(rod)
    corners = np.vstack([ring[45:], ring[:1]])  # from a point on the straight, round to its start
    assert np.hypot(*(corners[-1] - corners[0])) > 0.15
    assert_is(read_tine(table(tmp_path, corners)), rod, True)


@pytest.mark.parametrize("depth", [0.003, -0.003])
def test_a_notch_or_a_lug_does_not_hide_a_list_of_corners(tmp_path, depth):
    rod = Rod.from_arcs([0.12, 0.35], [0, 5], BAR, MODULUS, np.pi)
    ring = outline_of(rod)
    on_the_arc = ring[ring[:, 0] < -0.12]
    face = ring[0, 1]
    step = face - np.sign(face) * depth
    straight = [(0, -face), (0, face), (-0.05, face), (-0.05, step), (-0.07, step), (-0.07, face)]
    with pytest.warns(MechlibWarning, match="notch.*outline=False"):
        shape = read_tine(table(tmp_path, np.vstack([straight, on_the_arc])))
    assert np.median(shape.thickness) == pytest.approx(0.010, rel=0.02)


@pytest.mark.parametrize("kind", ["S-tine", "coiled tine"])
def test_the_verdict_is_that_of_the_tine_that_was_drawn(tmp_path, kind):
    rod = drawn(kind)
    path = table(tmp_path, axis_of(rod))
    run = run_design("riser", shape_file=str(path), force_N=600, modulus_GPa=206, draw_extras=False)
    stress = bend(rod, (-1800, 0)).peak_fibre_stress / 1e6
    assert stress > 1200
    assert run.results["stone_stress_MPa"] == pytest.approx(stress, rel=0.02)
    assert "stone" in run.results["failed_checks"]
    assert len(run.warnings) == 1


@pytest.mark.parametrize("save", [table, drawing])
def test_outline_may_say_what_would_be_found(tmp_path, save):
    rod = drawn("S-tine")
    ring = outline_of(rod)
    assert_is(read_tine(save(tmp_path, axis_of(rod)), outline=False), rod, False)
    assert_is(read_tine(save(tmp_path, np.vstack([ring, ring[:1]])), outline=True), rod, True)


def test_outline_replaces_the_guess(tmp_path):
    rod = drawn("hook")
    path = table(tmp_path, outline_of(rod))
    with pytest.warns(MechlibWarning):  # as an axis it is no tine
        assert len(read_tine(path, outline=False).axis) == len(outline_of(rod))

    rod = drawn("harrow tine")
    path = table(tmp_path, outline_of(rod)[20:-20])  # open at the clamp, and cut on the slant
    assert read_tine(path, outline=True).thickness == pytest.approx(0.010, rel=0.02)


def test_a_file_that_is_not_what_outline_says_is_refused(tmp_path):
    rod = drawn("harrow tine")
    with pytest.raises(FileError, match="set outline=False"):
        read_tine(drawing(tmp_path, axis_of(rod)), outline=True)
    with pytest.raises(FileError, match="set outline=True"):
        read_tine(drawing(tmp_path, outline_of(rod), close=True), outline=False)
    with pytest.raises(InputError, match="outline must be True or False"):
        read_tine(table(tmp_path, axis_of(rod)), outline="no")


@pytest.mark.parametrize("said", [None, "", "None", True, "true"])
def test_the_notebook_names_its_parameter_for_an_outline(tmp_path, said):
    path = table(tmp_path, outline_of(drawn("hook")))
    run = run_design("riser", shape_file=str(path), shape_outline=said, draw_extras=False)
    assert "set shape_outline to False" in run.text


@pytest.mark.parametrize("said", [False, "false"])
def test_the_notebook_passes_on_what_is_said(tmp_path, said):
    path = drawing(tmp_path, outline_of(drawn("hook")), close=True)
    with pytest.raises(FileError, match="set shape_outline = True"):
        run_design("riser", shape_file=str(path), shape_outline=said, draw_extras=False)
