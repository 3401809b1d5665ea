import math

import pytest
from numpy.testing import assert_allclose

from mechlib.errors import FileError, InputError, MechlibWarning
from mechlib.files import locate, read_hitch

# Format 1 as users have stored it. Never edit this to suit a later release.
FORMAT_1 = """
format = 1
name = "Навіска"
length_unit = "cm"
pressure_unit = "bar"
rods = [["C", "D"], ["H", "F"]]
[points]
A = [0, 50]
D = [10, 100]
H = [0, 10]
F = [40, 48]
B = [90, 45.5]
C = [90, 105]
G = [150, 40]
S = [160, 0]
[bodies]
ground = ["A", "D", "H"]
link = ["A", "F", "B"]
plough = ["B", "C", "G", "S"]
[roles]
lower_link = ["A", "B"]
top_link = ["D", "C"]
centre = "G"
draft_point = "S"
spring = ["C", "D"]
[cylinder]
ends = ["H", "F"]
stroke = [50, 65]
bore = 8
rod_diameter = 3
relief_pressure = 180
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1251"])
def test_format_1_opens_whole(tmp_path, encoding):
    (tmp_path / "a.toml").write_text(FORMAT_1, encoding, newline="\r\n")
    hitch = read_hitch(tmp_path / "a.toml")
    assert (hitch.name, hitch.spring, hitch.draft_point) == ("Навіска", ("C", "D"), "S")
    sizes = [
        *hitch.linkage.points["B"],
        *hitch.stroke,
        hitch.bore,
        hitch.rod_diameter,
        hitch.relief_pressure,
    ]
    assert_allclose(sizes, [0.9, 0.455, 0.5, 0.65, 0.08, 0.03, 18e6])
    assert {name: load.tolist() for name, load in hitch.loads(3, 2).items()} == {
        "G": [0, -2],
        "S": [3, 0],
    }


@pytest.mark.parametrize(
    "old, new, words",
    [
        ("format = 1", "format = 2", "format must be 1"),
        ('"cm"', '"px"', "length_unit: unknown unit"),
        ("bore = 8", "", "cylinder.bore is missing"),
        ("bore = 8", 'bore = "8"', "must be a number"),
        ("spring =", "sprung =", "Did you mean 'spring'"),
        ("45.5", "45,5", "point B must be two numbers"),
        ("45.5", "nan", "point B must be finite"),
        ('centre = "G"', 'centre = "F"', "must be on one body"),
        ('centre = "G"', 'centre = "Q"', "unknown point 'Q'"),
        ('["C", "D"], ["H"', '["H"', "loose"),
        ("[points]", "[points", "line 7"),
        ("rods =", 'ground_level = "low"\nrods =', "ground_level must be a number"),
        ("rods =", "ground_level = nan\nrods =", "ground_level must be finite"),
    ],
)
def test_a_bad_file_names_the_cause(tmp_path, old, new, words):
    (tmp_path / "a.toml").write_text(FORMAT_1.replace(old, new), "utf-8")
    with pytest.raises(InputError, match=f"a.toml: .*{words}"):
        read_hitch(tmp_path / "a.toml")


@pytest.mark.filterwarnings("error")
def test_the_ground_is_stated_or_guessed_aloud(tmp_path):
    (tmp_path / "a.toml").write_text("ground_level = 12.5" + FORMAT_1, "utf-8")
    assert read_hitch(tmp_path / "a.toml").draft_height == pytest.approx(-0.125)
    unstated = read_hitch(locate("data/hitch_damped.toml"))
    with pytest.warns(MechlibWarning, match="no ground_level.* y = 0"):
        assert unstated.draft_height == pytest.approx(0.35)


@pytest.mark.parametrize("kind", ["damped", "ordinary"])
def test_a_plough_example_only_moves_the_draft_into_the_soil(kind):
    plain = read_hitch(locate(f"data/hitch_{kind}.toml"))
    plough = read_hitch(locate(f"data/hitch_{kind}_plough.toml"))
    for name, point in plain.linkage.points.items():
        assert_allclose(plough.linkage.points[name], point)
    # Moments about the hitch points B, by hand. The top link runs along (690, 20) to C.
    arm = (690 * 610 - 20 * 30) / math.hypot(690, 20)
    for hitch, below in ((plain, 460 - 350), (plough, 460 + 130)):
        tension = hitch.linkage.forces(hitch.loads(12e3, 8e3)).rod("C", "D")
        assert tension == pytest.approx((8e3 * 800 - 12e3 * below) / arm)


@pytest.mark.parametrize(
    "text",
    ["rods = " + "[" * 5000, "rods = " + "{a = " * 5000, "format" + ".a" * 3000 + " = 1"],
    ids=["lists", "tables", "keys"],
)
def test_a_file_that_is_nested_without_end_is_refused(tmp_path, text):
    (tmp_path / "deep.toml").write_text(text)
    with pytest.raises(FileError, match=r"deep\.toml: "):
        read_hitch(tmp_path / "deep.toml")
