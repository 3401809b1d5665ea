"""A tine's verdict is true for shapes unlike our examples, however they are described."""

import math
from dataclasses import replace

import numpy as np
import pytest
from designs import check_of, checked_tine, run_design
from hypothesis import given, settings
from hypothesis import strategies as st

from mechlib.design import check_tine
from mechlib.files import read_curve, write_curve
from mechlib.rod import Rectangle, Rod, Round, Tapered

MODULUS = 2.06e11
WIRE = Round(0.01)
# The heading at the clamp, the pieces of the coil, and those of the leg. A piece is a straight
# length in mm, or a radius in mm with a counter-clockwise turn in degrees.
SHAPES = {
    "riser": (90, [(100, -270)], [(180, 132)]),
    "riser, less curled": (90, [(110, -225)], [(260, 85)]),
    "riser, more curled": (90, [(90, -310)], [(150, 170)]),
    "riser, short in the shank": (90, [(130, -250)], [(60, 120)]),
    "riser on a bent stem": (60, [(80, 30), (100, -260)], [100, (180, 120)]),
    "S-tine": (0, [40, (80, 180), (120, 135)], [(200, -45), 100, (200, 45)]),
    "riser, wide and short": (90, [(150, -210)], [(200, 68)]),
    "S-tine with a level belly": (0, [40, (60, 180), 60, (105, 180)], [60, (70, -100), (150, 55)]),
    "S-tine with a short leg": (0, [60, (70, 180), 80, (140, 140)], [(90, -55), 40, (150, 50)]),
    "C-shank with a long foot": (140, [], [(160, 175), 300]),
    "S-tine with a wide back": (0, [30, (45, 180), (150, 140)], [(90, -50), 60, (150, 45)]),
    "pigtail": (180, [100, (80, 810)], [150, (250, 45)]),
    "pigtail with a round shank": (180, [(70, 720)], [(180, 130), (60, -80), 40]),
    "spiral": (180, [(40, 360), (55, 360), (70, 90)], [300, (100, 40)]),
    "harrow tine": (-90, [(30, -1080)], [300, (25, -50), 120]),
    "harrow tine, cranked": (-90, [(30, 720)], [200, (25, 60), 80, (25, -90), 150]),
    "hook with a long foot": (90, [(30, -180)], [300, (60, -35), 300]),
    "cranked rod": (-90, [], [250, (40, -45), 100, (40, 80), 200]),
    "C with a knee": (90, [], [(200, 225), 40, (30, -40), 60]),
    "C-shank with a level foot": (180, [], [150, (330, 180), 80]),
}


def drawn(name, sense, scales):
    """The tine as arcs, its axis as x + iy, and the coil's underside above the tip in mm."""
    heading, coil, leg = SHAPES[name]
    pieces = [p if isinstance(p, tuple) else (p, None) for p in coil + leg]
    turns = sense * np.radians([turn or 0 for _, turn in pieces])
    lengths = np.array([size * (abs(math.radians(turn or 0)) or 1) for size, turn in pieces]) / 1e3
    lengths *= scales[: len(pieces)]
    start = math.radians(heading if sense > 0 else 180 - heading)
    bends = np.repeat(turns / 500, 500)
    tangents = np.exp(1j * np.r_[start, start + bends.cumsum() - bends / 2])
    axis = (np.r_[0, np.repeat(lengths / 500, 500)] * tangents).cumsum()
    underside = (axis.imag - 0.005 * abs(tangents.real))[: 500 * len(coil) + 1].min()
    rod = Rod.from_arcs(lengths, turns / lengths, WIRE, MODULUS, start)
    return rod, 1e3 * (underside - axis[-1].imag)


@pytest.mark.filterwarnings("ignore::mechlib.errors.MechlibWarning")
@pytest.mark.parametrize("name", SHAPES)
@pytest.mark.parametrize("sense", [1, -1], ids=["as drawn", "mirrored"])
@settings(max_examples=3)
@given(seed=st.integers(0, 1000))
def test_the_clearance_is_the_coils_however_it_is_wound_or_given(name, sense, seed):
    random = np.random.default_rng(seed)
    rod, height = drawn(name, sense, random.uniform(0.9, 1.1, 9))
    points = rod.axis(round(rod.length / 0.006))
    digitised = points + random.normal(0, 2e-4, points.shape)
    forms = {  # by tolerance in mm: points show a curl's end only to a spacing or two
        0.7: rod,
        6: Rod.from_points(points, WIRE, MODULUS),
        13: Rod.from_points(digitised, WIRE, MODULUS, noise=2e-4),
    }
    for tolerance, form in forms.items():
        clearance = check_of(check_tine(form, force_N=20, working_depth_mm=0), "clearance")
        assert clearance.worst == pytest.approx(height, abs=tolerance)


def test_the_papers_riser_clears_by_its_coils_underside():
    """Reference: the shank falls by 180 (1 + cos 47.8°) mm, from half a thickness above that."""
    entry = 4.71 - 415 / 180 - math.pi / 2
    fall = 180 * (1 + math.cos(entry))
    assert check_of(checked_tine(), "clearance").worst == pytest.approx(fall - 5 - 100, abs=0.01)


@pytest.mark.parametrize("name", ["riser", "S-tine", "pigtail", "C with a knee"])
def test_every_check_is_the_same_for_arcs_and_for_points(name):
    arcs = drawn(name, 1, np.ones(9))[0]
    blade = Tapered(Rectangle(0.03, 0.006), Rectangle(0.02, 0.006))  # which folds sideways
    rods = [Rod.from_points(arcs.axis(400), blade, MODULUS)]
    rods.append(replace(arcs, section=blade))
    by_points, by_arcs = ([c.worst for c in check_tine(rod, force_N=400).checks] for rod in rods)
    assert by_points == pytest.approx(by_arcs, rel=0.03, abs=0.1, nan_ok=True)


def test_a_deep_leg_fails_sideways_and_its_width_cures_it():
    def buckling(thickness, width):
        leg = Rod.from_arcs([0.8], [0], Rectangle(thickness, width), MODULUS, -math.pi / 2)
        return check_of(check_tine(leg, force_N=1e4), "buckling")

    folded = buckling(0.15, 0.01)
    assert folded.worst == pytest.approx(100 * 19.6 / 30, rel=0.01)  # Prandtl's load, in kN
    assert "width_mm" in folded.change and "thickness_mm" not in folded.change
    assert buckling(0.15, 0.012).passes


def test_the_advice_on_round_wire_names_its_diameter_alone():
    advice = " ".join(check.change for check in check_tine(drawn("riser", 1, np.ones(9))[0]).checks)
    assert advice.count("diameter_mm") == 7
    assert not any(word in advice for word in ("thickness", "width", "section 8"))


@pytest.mark.parametrize(
    "changes",
    [{}, {"endurance_MPa": 100}, {"surface": "ground"}, {"least_force_share": 1}],
    ids=str,
)
def test_a_finer_surface_is_advised_only_if_it_helps(changes):
    own, finer = (
        check_of(checked_tine(**changes | other), "fatigue")
        for other in ({}, {"surface": "ground"})
    )
    assert ("finer surface" in own.change) == (finer.worst > own.worst)


@pytest.mark.parametrize("shape_file", ["", "data/tine.csv"])
def test_the_notebook_takes_round_wire_through_every_section(shape_file):
    run = run_design("riser", diameter_mm=16, taper=0.9, force_N=20, shape_file=shape_file)
    length = run.results["cut_length_mm"] / 1e3
    cone = math.pi / 12 * 0.016**2 * (1 + 0.9 + 0.9**2) * length
    assert run.results["mass_kg"] == pytest.approx(7850 * cone)
    assert "the map is left out" in run.text and "left out for round wire" in run.text
    by_hand = run.names["by_hand"]
    assert by_hand == pytest.approx(run.names["solved"], rel=0.02)


def test_a_tine_with_closed_coils_is_exported_as_its_axis(tmp_path):
    rod, height = drawn("pigtail", 1, np.ones(9))
    shape_file = str(write_curve(tmp_path / "pigtail.csv", rod.axis(300)))
    run = run_design("riser", shape_file=shape_file, export_to=str(tmp_path), draw_extras=False)
    assert float(run.row("clearance")[1].split()[0]) == pytest.approx(height - 100, abs=0.2)
    assert "axis in place of its outline" in run.text
    assert read_curve(tmp_path / "tine.dxf") == pytest.approx(rod.axis(2001), abs=1e-4)
