"""A slip of unit, sign or percentage is refused or warned of, by the name that was typed."""

import csv
import math
import warnings
from dataclasses import replace

import pytest
from designs import PARTS, checked_hitch, checked_tine, defaults_of, run_design
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT, mechlib

from mechlib.cam import Guide
from mechlib.design import _arguments, check_guide, check_hitch, check_tine, read_numbers
from mechlib.errors import InputError, MechlibWarning
from mechlib.files import locate, read_hitch, write_tine
from mechlib.linkage import DraftRecord
from mechlib.rod import Rectangle, Rod, Round
from mechlib.runner._cases import declared
from mechlib.runner._notebooks import load

RIGID = read_hitch(locate("data/hitch_ordinary_plough.toml"))
# The factor of the commonest slip, by the end of the name, and the unit that was then meant.
SLIPS = {"_N": (1e-3, "kN"), "_mm": (1e-3, "m"), "_ms": (1e-3, "s"), "_N_m": (1e-3, "N/mm")}
SLIPS |= {"_MPa": (1e6, "Pa"), "_kg": (1e3, "g"), "_GPa": (1e3, "MPa"), "_N_s_m": (1e-3, "N s/mm")}


def told(call, *part, **arguments):
    with warnings.catch_warnings(record=True, action="always") as seen:
        call(*part, **arguments)
    return [str(each.message) for each in seen]


def numbers_of(part):
    parameters = declared(load(ROOT / "notebooks" / f"design_{part}.ipynb"), part)
    return {name: value for name, value in parameters.items() if type(value) in (int, float)}


def slips_of(part):
    for name, value in numbers_of(part).items():
        for ending, (factor, unit) in SLIPS.items():
            if name.endswith(ending) and value:
                yield part, name, value * factor, unit


@pytest.mark.parametrize("part", PARTS)
def test_every_number_has_a_range_that_holds_its_default(part):
    of_call, own = _arguments._NOTEBOOKS[part]
    arguments = defaults_of(PARTS[part][0])
    assert set(of_call) == {name for name, value in arguments.items() if type(value) is float}
    assert set(numbers_of(part)) == {*of_call, *own} - {"shape_scale"}
    assert run_design(part, draw_extras=False).names["doubts"] == []


@pytest.mark.parametrize("part, name, value, unit", [s for part in PARTS for s in slips_of(part)])
def test_a_notebook_warns_once_of_each_slip_of_unit(part, name, value, unit):
    run = run_design(part, ValueError, draw_extras=False, **{name: value})
    (warning,) = [text for text in run.warnings if name in text and "is usual" in text]
    assert f"meant in {unit}" in warning and "=" not in warning


@pytest.mark.parametrize("part", PARTS)
def test_what_is_no_number_is_refused_by_its_own_name(part):
    unused = {"shape_noise_mm", "rate_Hz", "window_start_s", "window_end_s", "max_float_ms"}
    for name in numbers_of(part).keys() - unused:
        with pytest.raises(InputError, match=f"^{name} must be .*, got nan"):
            run_design(part, **{name: math.nan})
        with pytest.raises(InputError, match=rf"^{name} must .* \(8, 5\).* decimal point"):
            run_design(part, **{name: (8, 5)})


def test_a_call_and_an_older_notebook_name_the_decimal_point_too():
    with pytest.raises(InputError, match=r"force_N .* decimal point"):
        checked_tine(force_N=(8, 5))
    with pytest.raises(InputError, match=r"thickness_mm .* decimal point"):
        read_numbers({"thickness_mm": (8, 5)}, "thickness_mm")


@pytest.mark.parametrize(
    "part, name, value",
    [
        ("riser", "least_force_share", 50),
        ("riser", "reliability", 90),
        ("riser", "endurance_MPa", 250e6),
        ("riser", "yield_MPa", -1200),
        ("guide", "clearance_mm", -20),
        ("guide", "roller_radius_mm", -10),
        ("hitch", "max_precompression", 50),
        ("hitch", "weight_N", 0),
        ("hitch", "strike_ms", 3e4),
        ("hitch", "draft_angle_deg", 90),
    ],
)
@pytest.mark.filterwarnings("ignore::mechlib.errors.MechlibWarning")
def test_a_call_refuses_what_no_part_can_have(part, name, value):
    with pytest.raises(InputError, match=f"^{name} must be"):
        PARTS[part][1](**{name: value})


def test_a_warning_gives_the_range_and_the_unit_and_blames_the_caller():
    with pytest.warns(MechlibWarning) as seen:
        found = check_hitch(RIGID, draft_N=12, weight_N=8)
    first, second = (str(each.message) for each in seen)
    assert first.endswith(
        "draft_N is 12 N, where 150 to 400000 N is usual. Perhaps it was meant in kN"
    )
    assert "weight_N is 8 N" in second and seen[0].filename == __file__
    assert found.inputs["draft_N"] == 12


def bar(size=1.0, modulus=2e11, section=None):
    return Rod.from_arcs([0.5 * size], [0], section or Rectangle(0.01, 0.03), modulus, -1.0)


def scaled(size):
    points = {name: size * xy for name, xy in RIGID.linkage.points.items()}
    stroke = tuple(size * length for length in RIGID.stroke)
    return replace(RIGID, linkage=replace(RIGID.linkage, points=points), stroke=stroke)


@pytest.mark.parametrize(
    "call, part, words",
    [
        (check_tine, bar(modulus=2e5), "MPa, but taken for Pa. Check modulus="),
        (check_tine, bar(size=1e3), "mm, but taken for m. Check lengths="),
        (check_tine, bar(section=Round(8)), "mm, but taken for m. Check diameter="),
        (check_guide, Guide("cycloidal", 70, 0.2), "mm, but taken for m. Check depth="),
        (check_hitch, scaled(0.1), "cm. Check length_unit"),
        (check_hitch, replace(RIGID, relief_pressure=180e6), "bar. Check relief_pressure"),
        (check_hitch, replace(RIGID, rod_diameter=35e-6), "m. Check rod_diameter"),
    ],
)
def test_the_part_itself_is_doubted(call, part, words):
    (warning,) = told(call, part)
    assert words in warning


def test_a_record_in_kilonewtons_is_doubted():
    (warning,) = told(check_hitch, RIGID, record=DraftRecord([0, 1], [11, 13]))
    assert "mean is 12 N" in warning and "kN. Check force_unit=" in warning


@given(off=st.sampled_from([0, 999, 9999, 1e6, 1e9, math.inf]))
def test_a_limit_may_be_switched_off(off):
    assert not told(checked_tine, max_lift_mm=off, min_give_mm=-off, min_clearance_mm=-off)
    limits = ["max_travel_mm", "max_stroke_mm", "max_precompression", "road_relief_MPa"]
    assert not told(checked_hitch, **dict.fromkeys(limits, off))


def test_but_a_pressure_in_pascals_is_not_taken_for_that():
    assert "meant in Pa" in told(checked_hitch, road_relief_MPa=28e6)[0]


@pytest.mark.parametrize("blank", [math.nan, -1, 0])
def test_a_number_that_plays_no_part_may_hold_anything(blank):
    spring = dict.fromkeys(["stiffness_N_m", "damping_N_s_m", "max_travel_mm"], blank)
    field = dict.fromkeys(["draft_N", "variation", "band_low_Hz"], blank)
    assert not told(check_hitch, RIGID, record=DraftRecord([0, 1], [9e3, 1e4]), **spring, **field)
    assert not told(checked_tine, endurance_MPa=300, reliability=blank)
    run = run_design("riser", shape_file="data/tine.csv", coil_length_mm=blank, draw_extras=False)
    assert run.names["doubts"] == []


@pytest.mark.parametrize("blank", [0, None, math.nan])
def test_nor_does_a_size_that_an_outline_or_a_diameter_replaces(blank, tmp_path):
    outline = write_tine(tmp_path / "a.dxf", checked_tine().states["stone"].rod)
    for bar_given, unused in (
        ({"shape_file": outline}, "taper"),
        ({"diameter_mm": 16}, "width_mm"),
    ):
        given = bar_given | {"draw_extras": False}
        run = run_design("riser", thickness_mm=blank, **{unused: blank}, **given)
        assert run.results == run_design("riser", **given).results and run.names["doubts"] == []
    with pytest.raises(InputError, match=r"^thickness_mm must be positive"):
        run_design("riser", shape_file="data/tine.csv", thickness_mm=blank)


def test_a_hundred_for_the_whole_strut_is_only_doubted():
    assert "per cent" in told(checked_hitch, max_precompression=100)[0]


def test_a_record_in_seconds_that_was_read_as_milliseconds_is_doubted():
    (warning,) = told(check_hitch, RIGID, record=DraftRecord([0, 0.004], [11e3, 13e3]))
    assert "taken for ms. Check time_unit=" in warning


def test_a_sweep_records_the_warning(tmp_path):
    run = mechlib("sweep", "design_guide", "-p", "dwell_mm", "0.03", "--out", "out", cwd=tmp_path)
    (row,) = csv.DictReader((tmp_path / "out/results.csv").read_text("utf-8-sig").splitlines())
    assert run.returncode == 0 and row["warnings"].count("dwell_mm is 0.03 mm") == 1
