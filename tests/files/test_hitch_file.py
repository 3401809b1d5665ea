import pytest
from numpy.testing import assert_allclose

from mechlib.errors import InputError
from mechlib.files import read_hitch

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
    ],
)
def test_a_bad_file_names_the_cause(tmp_path, old, new, words):
    (tmp_path / "a.toml").write_text(FORMAT_1.replace(old, new), "utf-8")
    with pytest.raises(InputError, match=f"a.toml: .*{words}"):
        read_hitch(tmp_path / "a.toml")
