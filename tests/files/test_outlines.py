"""Any tine or plate is written fit to be cut. The files are read with ezdxf's own geometry."""

import math
import warnings

import ezdxf
import numpy as np
import pytest
from hypothesis import assume, example, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.spatial import KDTree

from mechlib.cam import LAWS, Guide, Stroke, guide_plate
from mechlib.errors import InputError, MechlibWarning
from mechlib.files import read_tine, write_plate, write_tine
from mechlib.rod import Rectangle, Rod, Stepped, Tapered, bend

BAR = Rectangle(0.010, 0.032)
MODULUS = 2.1e11
QUARTERS = [0.0, math.pi / 2, math.pi, -math.pi / 2]


def contour(path, step=0.1):
    """(n, 2) points round the file's first entity, in mm and at most `step` apart."""
    polyline = ezdxf.readfile(path).modelspace()[0]
    assert polyline.is_closed
    vertices = [(*xy, bulge) for *xy, bulge in polyline.get_points("xyb")]
    points = []
    for (*start, bulge), (*end, _) in zip(vertices, vertices[1:] + vertices[:1], strict=True):
        if bulge:
            assert abs(bulge) > 1e-7
            centre, _, _, radius = ezdxf.math.bulge_to_arc(start, end, bulge)
            turn = 4 * math.atan(bulge)
            angles = np.linspace(0, turn, 2 + int(abs(turn) * radius / step))[:-1]
            arc = complex(*centre) + (complex(*start) - complex(*centre)) * np.exp(1j * angles)
            points.append(np.c_[arc.real, arc.imag])
        else:
            points.append(np.linspace(start, end, 2 + int(math.dist(start, end) / step))[:-1])
    return np.vstack([*points, points[0][:1]])


def gaps(points, line):
    """From each point to a finely sampled line."""
    nearest = KDTree(line).query(points, k=2)[1]
    first = np.clip(np.c_[nearest - 1, nearest], 0, len(line) - 2)
    steps = line[first + 1] - line[first]
    offsets = points[:, None] - line[first]
    shares = np.clip(np.vecdot(offsets, steps) / (np.vecdot(steps, steps) + 1e-30), 0, 1)
    return np.linalg.norm(offsets - shares[..., None] * steps, axis=-1).min(axis=1)


def assert_never_crosses_itself(ring):
    points = ring @ [1, 1j]
    steps = np.diff(points)
    assert abs(np.angle(np.roll(steps, -1) / steps).sum()) == pytest.approx(2 * math.pi)
    one, other = KDTree(ring[:-1]).query_pairs(0.2, output_type="ndarray").T

    def straddles(step, line):
        before, after = (((points[i] - points[line]) / steps[line]).imag for i in (step, step + 1))
        return before * after < -1e-12

    assert not (straddles(one, other) & straddles(other, one)).any()


def true_outline(rod, count=8001):
    left, right = 1e3 * rod.faces(count)
    tip, clamp = np.linspace(left[-1], right[-1], 200), np.linspace(right[0], left[0], 200)
    return np.vstack([left, tip, right[::-1], clamp])


def read_quietly(path):
    """But for a tine's pose and size, which are any here."""
    with warnings.catch_warnings(action="error", category=MechlibWarning):
        warnings.filterwarnings("ignore", ".*(reverse|mirror|unit)=")
        return read_tine(path)


def assert_reads_back(path, rod):
    shape = read_quietly(path)
    assert_allclose(shape.axis[[0, -1]], rod.axis()[[0, -1]], atol=rod.thickness().max() / 6)
    again = shape.rod(0.032, MODULUS)
    assert again.length == pytest.approx(rod.length, rel=2e-3)
    for force in [(1, 0), (0, 1)]:
        read, true = (bend(one, force).tip_displacement for one in (again, rod))
        worst = max(np.hypot(*bend(rod, unit).tip_displacement) for unit in np.eye(2))
        assert np.hypot(*(read - true)) < 0.01 * worst


@st.composite
def tines(draw):
    """Lines and arcs, whose ends are often exactly level or upright."""
    lengths, curvatures = [], []
    for _ in range(draw(st.integers(1, 4))):
        turn = draw(st.sampled_from([0, math.pi / 2, math.pi]) | st.floats(0.05, 4))
        radius = draw(st.floats(0.03, 0.3))
        lengths.append(radius * (turn or 1))
        curvatures.append(draw(st.sampled_from([1, -1])) / radius if turn else 0)
    root = draw(st.floats(0.005, 0.016))
    tip = root * draw(st.just(1) | st.floats(0.5, 1))
    section = Tapered(Rectangle(root, 0.032), Rectangle(tip, 0.032))
    heading = draw(st.sampled_from(QUARTERS) | st.floats(-math.pi, math.pi))
    rod = Rod.from_arcs(lengths, curvatures, section, MODULUS, heading)
    assume(12 * root < rod.length < 2)
    axis = rod.axis(1000)
    one, other = KDTree(axis).query_pairs(root + 0.001, output_type="ndarray").T
    assume((other - one).max() / 1000 * rod.length < 3 * root)  # it stays clear of itself
    return rod


@given(rod=tines())
@example(rod=Rod.from_arcs([0.1, 0.3], [0, -5], BAR, MODULUS))
@example(rod=Rod.from_arcs([0.4], [0], BAR, MODULUS))
def test_any_tine_is_true_to_its_faces_and_reads_back(tmp_path_factory, rod):
    path = write_tine(tmp_path_factory.mktemp("tine") / "a.dxf", rod)
    ring, true = contour(path), true_outline(rod)
    assert gaps(ring, true).max() < 0.01 and gaps(true, ring).max() < 0.01
    assert_never_crosses_itself(ring)
    assert_reads_back(path, rod)


@pytest.mark.parametrize(
    "rod",
    [
        Rod.from_curvature(lambda s: -12 * np.cos(5 * s), 0.7, BAR, MODULUS),
        Rod.from_curvature(lambda s: np.where(s < 0.1234, 0, -6), 0.5, BAR, MODULUS),
        Rod.from_points(Rod.from_arcs([0.1, 0.4], [0, -6], BAR, MODULUS).axis(300), BAR, MODULUS),
    ],
)
def test_tines_from_a_function_and_from_points(tmp_path, rod):
    ring = contour(write_tine(tmp_path / "a.dxf", rod))
    assert gaps(ring, true_outline(rod)).max() < 0.01
    assert_never_crosses_itself(ring)
    assert_reads_back(tmp_path / "a.dxf", rod)


def test_a_step_is_cut_square(tmp_path):
    rod = Rod.from_arcs([0.3], [0], Stepped([Rectangle(0.014, 0.032), BAR], [0.1234]), MODULUS)
    path = write_tine(tmp_path / "a.dxf", rod)
    left = [(0, 7), (123.4, 7), (123.4, 5), (300, 5)]
    corners = [(x, y, 0) for x, y in left] + [(x, -y, 0) for x, y in left[::-1]]
    assert_allclose(ezdxf.readfile(path).modelspace()[0].get_points("xyb"), corners, atol=1e-9)
    assert_reads_back(path, rod)


@pytest.mark.parametrize("tip", [(0.2, -0.3), (0.2, -0.5), (-0.15, -0.2)])
def test_a_corner_keeps_the_thickness(tmp_path, tip):
    axis = np.vstack([np.linspace((0, 0), (0, -0.3), 30)[:-1], np.linspace((0, -0.3), tip, 30)])
    rod = Rod.from_points(axis, BAR, MODULUS)
    ring = contour(write_tine(tmp_path / "a.dxf", rod))
    assert_never_crosses_itself(ring)
    on_a_side = KDTree(1e3 * axis[[0, -1]]).query(ring)[0] > 5.1
    assert_allclose(gaps(ring[on_a_side], 1e3 * axis), 5, atol=0.01)


@pytest.mark.parametrize(
    "lengths, curvatures",
    [([0.1, 0.35, 0.2], [0, -18, 0]), ([0.1, 0.004 * math.pi, 0.1], [0, 250, 0])],
)
def test_a_tine_that_runs_into_itself_is_refused(tmp_path, lengths, curvatures):
    with pytest.raises(InputError, match="runs into itself at"):
        write_tine(tmp_path / "a.dxf", Rod.from_arcs(lengths, curvatures, BAR, MODULUS))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("bulge", [1e-15, -3e-14, 1e-11, 1e-8])
@pytest.mark.parametrize("kind", ["add_lwpolyline", "add_polyline2d"])
def test_a_bulge_of_rounding_error_is_a_line(tmp_path, bulge, kind):
    quarter = math.tan(math.pi / 8)
    left = [(5, 0, bulge), (5, -77.7, -bulge), (5, -150, quarter), (200, -345, 0)]
    right = [(200, -355, -quarter), (-5, -150, bulge), (-5, 0, 0)]
    drawing = ezdxf.new(units=4)
    getattr(drawing.modelspace(), kind)(left + right, format="xyb", close=True)
    drawing.saveas(tmp_path / "a.dxf")
    rod = Rod.from_arcs([0.15, 0.1 * math.pi], [0, 5], BAR, MODULUS, -math.pi / 2)
    assert_reads_back(tmp_path / "a.dxf", rod)


@given(
    law=st.sampled_from(LAWS),
    back=st.none() | st.sampled_from(LAWS),
    depth=st.floats(0.01, 0.15),
    stretch=st.floats(1.1, 8),
    dwell=st.just(0) | st.floats(0, 0.1),
    roller=st.just(0) | st.floats(0, 0.999),
)
def test_any_plate_is_true_to_its_face(tmp_path_factory, law, back, depth, stretch, dwell, roller):
    shape = Guide(law, depth, stretch * depth)
    if back:
        shape = Stroke(shape, dwell, Guide(back, depth, 2 * depth))
    radius = roller * min(shape.largest_roller, 0.05)
    plate = guide_plate(shape, radius)
    ring = contour(write_plate(tmp_path_factory.mktemp("plate") / "a.dxf", plate))
    assert gaps(1e3 * plate.outline(), ring).max() < 0.001
    assert_never_crosses_itself(ring)
    # The face by its definition: a roller's radius from the path, along the normal.
    travel = np.linspace(0, shape.length, 20_000)
    if back:
        travel = np.sort(np.r_[travel, shape.plunge.length, shape.plunge.length + dwell])
    moved = shape.motion(travel)
    normal = (moved.velocity + 1j) / np.hypot(1, moved.velocity)
    face = 1e3 * (travel - 1j * moved.displacement + radius * normal)
    face = np.c_[face.real, face.imag]
    assert gaps(face, ring).max() < 0.01
    first, last = KDTree(ring).query(face[[0, -1]])[1]
    assert gaps(ring[first + 1 : last], face).max() < 0.01


@pytest.mark.parametrize("count", [113, 150, 187])
@pytest.mark.parametrize("decimals", [4, 5, 6])
def test_the_slight_kinks_of_rounded_points_are_no_overlap(tmp_path, count, decimals):
    radii = np.array([np.inf, 0.06, np.inf, 0.105, np.inf, -0.07, np.inf, 0.15])
    lengths = [0.04, 0.188, 0.06, 0.33, 0.06, 0.122, 0.03, 0.144]
    drawn = Rod.from_arcs(lengths, 1 / radii, BAR, MODULUS)
    rod = Rod.from_points(drawn.axis(count).round(decimals), BAR, MODULUS)
    ring = contour(write_tine(tmp_path / "a.dxf", rod))
    assert_never_crosses_itself(ring)
    assert gaps(ring, 1e3 * rod.axis(5000)).max() < 5.02
