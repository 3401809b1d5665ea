"""design_riser: its results, its warnings, and the sentences that it does not compute."""

import math

import nbformat
import numpy as np
import openpyxl
import pytest
from designs import run_design
from support import ROOT

from mechlib.errors import BucklingError, FileError
from mechlib.rod import TENSILE_STRENGTH, YIELD_STRENGTH, Rectangle, Rod, bend, fatigue

STORED = ROOT / "notebooks" / "design_riser.ipynb"


def shown(path):
    cells = nbformat.read(path, 4).cells
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    return "\n".join(output.data.get("text/markdown", "") for output in outputs)


def row(text, name):
    """The numbers of the last table row with this name."""
    *_, line = (line for line in text.splitlines() if line.startswith(f"| {name} |"))
    return np.array(line.split("|")[2:-1], float)


def test_the_default_steel_is_spring_tempered():
    steel = "51CrV4 spring temper"
    assert f"| yours | {YIELD_STRENGTH[steel] / 1e6:g} | {TENSILE_STRENGTH[steel] / 1e6:g} |" in (
        shown(STORED)
    )


def test_what_is_said_of_the_follower_force():
    _, fixed, following = row(shown(STORED), "as you set it")
    _, square_fixed, square_following = row(shown(STORED), "square to the tip")
    assert round(100 * (following / fixed - 1)) == 14
    assert square_following / fixed == pytest.approx(0.5, abs=0.03)
    assert square_fixed < square_following == pytest.approx(15.2, abs=0.05)  # as in riser.ipynb


def test_the_finishes_by_hand():
    """Shigley's factors on 700 MPa, for a 10 x 32 mm bar at 90 %."""
    text = shown(STORED)
    a, b = np.transpose([(1.58, -0.085), (4.51, -0.265), (57.7, -0.718), (272, -0.995)])
    limits = 700 * a * 1400**b * (0.808 * math.sqrt(320) / 7.62) ** -0.107 * 0.897
    assert row(text, "endurance limit (MPa)") == pytest.approx(limits, abs=1)
    in_test = row(text, "from 0 to 1100 MPa")
    assert in_test == pytest.approx(1 / (550 / limits + 550 / 1400), abs=0.006)
    assert (in_test < 1).all()
    yours = row(text, "safety factor for your swing")
    assert yours[2] == pytest.approx(row(text, "fatigue_safety_factor")[0], abs=0.006)
    assert (row(text, "if the load falls to zero") < yours).all()


def test_what_is_said_of_the_parabola():
    """Each row is mass, lift, give and stress."""
    arcs = row(shown(STORED), "two arcs")
    plain = row(shown(STORED), "parabola") / arcs - 1
    stiffer = row(shown(STORED), "parabola, stiffer") / arcs - 1
    assert plain[2] == pytest.approx(0.1, abs=0.01) and stiffer[2] < 0
    assert stiffer[0] == pytest.approx(1 / 3, abs=0.03)
    for change in (plain, stiffer):
        assert abs(change[1]) < 0.1 and abs(change[3]) < 0.01


def tine(**parameters):
    return run_design("riser", **{"draw_extras": False} | parameters)


def test_the_default_tine_fails_its_lift_alone_and_the_lightest_passes():
    run = tine()
    assert (run.results["passes"], run.results["failed_checks"]) == (False, "lift")
    assert run.row("lift")[1:4] == ["31.67 mm", "at most 20 mm", "**fail**"]
    assert run.results["stone_stress_MPa"] == pytest.approx(1147, abs=0.5)
    assert run.results["side_stiffness_N_mm"] == pytest.approx(10.53, abs=0.006)
    assert run.results["side_frequency_Hz"] == pytest.approx(17.48, abs=0.006)
    verdict = run.text[: run.text.index("| result |")]
    assert verdict in shown(STORED)  # which was run with draw_extras
    assert "The lightest tine passes every check" in shown(STORED)


def test_a_column_buckles_at_eulers_load_and_flutters_at_becks(tmp_path):
    (tmp_path / "a.csv").write_text("x (mm),y (mm)\n0,0\n500,0\n1000,0\n")
    stiffness = 220e9 * 0.032 * 0.010**3 / 12
    column = {"shape_file": tmp_path / "a.csv", "paw_mass_kg": 0, "stone_factor": 1}
    for check, follower, critical in [
        ("buckling", False, math.pi**2 / 4),
        ("flutter", True, 20.05),
    ]:
        force = 2 * critical * stiffness
        run = tine(force_N=force, follower=follower, stops_with=BucklingError, **column)
        assert check in run.results["failed_checks"]
        assert float(run.row(check)[1].split()[0]) == pytest.approx(50, abs=0.1)


def test_the_stone_and_the_optimiser_bear_the_moment_too(tmp_path):
    """Reference: 1260 MPa for the default tine under 1500 N and -90 N m, computed apart."""
    run = tine(moment_N_m=-30, draw_extras=True, export_to=tmp_path)
    assert run.results["stone_stress_MPa"] == pytest.approx(1260, abs=0.5)
    assert "tine.dxf fails: stone" in run.warnings[-1] and "lightest" not in str(run.warnings)
    exported = tine(moment_N_m=-30, shape_file=tmp_path / "lightest_tine.dxf").results
    assert exported["passes"] and exported["stone_stress_MPa"] == pytest.approx(1194, abs=3)


def test_the_printed_sizes_of_the_lightest_tine_pass_when_typed_in():
    lines = shown(STORED).splitlines()
    at = next(n for n, line in enumerate(lines) if line.startswith("| coil_radius_mm"))
    names, sizes = (line.strip("| ").split(" | ") for line in (lines[at], lines[at + 2]))
    typed = tine(**dict(zip(names, map(float, sizes), strict=True)))
    assert typed.results["passes"]
    higher = 1e3 * (typed.names["tine"].axis()[-1, 1] - tine().names["tine"].axis()[-1, 1])
    assert f"its tip lies {higher:.0f} mm higher" in shown(STORED)


def test_the_optimiser_keeps_the_users_height_and_the_coil_out_of_the_soil():
    larger = {"coil_radius_mm": 130, "coil_length_mm": 612, "shank_radius_mm": 234}
    run = tine(**larger, shank_length_mm=540, force_N=800, working_depth_mm=300, draw_extras=True)
    own, best = run.names["tine"], run.names["best"]
    height = np.ptp(best.rod.axis(2001)[:, 1])
    assert height == pytest.approx(np.ptp(own.axis(2001)[:, 1]), abs=1e-4) and height > 0.6
    assert best.rod.tip_heading == pytest.approx(own.tip_heading)
    assert "The lightest tine passes every check" in run.text


def test_where_no_tine_will_do_the_advice_names_what_the_notebook_offers():
    run = tine(thickness_mm=25, width_mm=25, force_N=2000, draw_extras=True)
    assert "No lightest tine" in run.warnings[-1] and "raise width_mm" in run.warnings[-1]
    assert "bounds" not in run.text


def test_a_weak_steel_has_no_row_for_the_standard_test_and_a_mixed_one_is_warned_of():
    run = tine(yield_MPa=784, tensile_MPa=980)
    assert "stone" in run.results["failed_checks"] and "that row is left out" in run.text
    assert "Set both" not in run.text
    assert "Set both" in tine(yield_MPa=800).warnings[0]
    assert "Set both" in tine(yield_MPa=1500).warnings[0]


def test_the_user_says_where_the_shape_is_and_sees_what_was_read(tmp_path):
    tine = Rod.from_arcs([0.471, 0.415], [-10, 1 / 0.18], Rectangle(0.01, 0.032), 2e11, math.pi / 2)
    book = openpyxl.Workbook()
    book.active.append(["x (mm)", "y (mm)"])
    book.active.append([1, 2])
    sheet = book.create_sheet("half size")
    for line in [["Drawn at 1:2"], ["x (mm)", "y (mm)"], [9, 9], *(500 * tine.axis(60)).tolist()]:
        sheet.append(line)
    book.save(tmp_path / "tine.xlsx")
    where = {
        "shape_file": tmp_path / "tine.xlsx",
        "shape_header_row": 2,
        "shape_rows": "4, 63",
        "shape_scale": 2,
    }
    read = run_design("riser", shape_sheet="half size", max_lift_mm=40, draw_extras=False, **where)
    assert read.results["passes"] and not read.warnings
    assert read.results["cut_length_mm"] == pytest.approx(886, abs=0.1)
    assert "| sheet | half size |" in read.text and "rows 4 to 63" in read.text
    with pytest.raises(FileError, match="shape_sheet"):
        run_design("riser", shape_sheet="full size", **where)


@pytest.mark.parametrize(
    "shape", [{"shank_radius_mm": 350}, {"shape_file": "data/tine.csv", "mirror_shape": True}]
)
def test_a_tip_that_points_backward_fails_unless_it_is_meant_to_trail(shape):
    run = tine(**shape)
    assert run.results["entry_angle_deg"] > 90 and "forward tip" in run.results["failed_checks"]
    assert "forward tip" not in tine(max_entry_angle_deg=180, **shape).results["failed_checks"]


def test_the_lull_and_the_optimiser_share_the_moment_too():
    run = tine(moment_N_m=-30, fatigue_factor=2, min_give_mm=0, draw_extras=True)
    rod, best = run.names["tine"], run.names["best"]
    steel = {"tensile_strength": 1400e6, "yield_strength": 1200e6}
    for own, factor in [(rod, run.results["fatigue_safety_factor"]), (best.rod, 2.01)]:
        life = fatigue(bend(own, (-250, 0), -15), bend(own, (-500, 0), -30), **steel)
        assert life.safety_factor == pytest.approx(factor, rel=1e-3)
