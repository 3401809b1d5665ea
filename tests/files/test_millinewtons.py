"""mN is a unit only as it is spelt, and takes no record from a column in a larger unit."""

import openpyxl
import pytest
from numpy.testing import assert_allclose

from mechlib.errors import InputError, MechlibWarning
from mechlib.files import read_draft

pytestmark = pytest.mark.filterwarnings("error::mechlib.errors.MechlibWarning")
# The lines above the data, and a cell of force.
FORMS = [
    *[(f"Time (s),{name}", "#") for name in ("Force (@)", "F [@]", "F/@", "force_@", "Pull in @")],
    ("Time,Force\ns,@", "#"),
    ("Force unit: @\nTime (s),Force", "#"),
    ("Time (s),Force,Unit", "#,@"),
    ("Time (s),Force", "# @"),
]
NUMBERS = [510, 530, 490, 520, 480, 500]


@pytest.fixture(params=["csv", "xlsx"])
def saved(request, tmp_path):
    def save(head, cell="#", unit=""):
        body = [f"{time},{cell.replace('#', str(n))}" for time, n in enumerate(NUMBERS)]
        text = "\n".join([head, *body]).replace("@", unit)
        path = tmp_path / f"a.{request.param}"
        if request.param == "csv":
            path.write_text(text, "utf-8")
            return path
        book = openpyxl.Workbook()
        for line in text.splitlines():
            book.active.append([int(c) if c.isdigit() else c for c in line.split(",")])
        book.save(path)
        return path

    return save


@pytest.mark.parametrize("head, cell", FORMS)
def test_each_way_to_state_it(saved, head, cell):
    for unit, size in {"mN": 1e-3, "мН": 1e-3, "millinewtons": 1e-3, "KN": 1e3}.items():
        assert_allclose(read_draft(saved(head, cell, unit)).force / size, NUMBERS)
    for unit in ("MN", "mn", "Mn", "МН"):
        with pytest.raises(InputError):
            read_draft(saved(head, cell, unit))


def test_as_an_argument(saved):
    path = saved("Time (s),Force")
    assert_allclose(read_draft(path, force_unit="mN").force * 1e3, NUMBERS)
    for unit in ("MN", "mn"):
        with pytest.raises(InputError, match=f"unknown unit '{unit}'"):
            read_draft(path, force_unit=unit)
    with pytest.raises(InputError, match="unknown unit 'MN'"):
        read_draft(saved("Time (s),Force (MN)"), force_unit="mN")
    with pytest.raises(InputError, match="says 'mN', but force_unit='N'"):
        read_draft(saved("Time (s),Force_mN"), force_unit="N")


@pytest.mark.parametrize("head", ["Time (s),draft_mn", "Morris MN\nTime (s),Draft MN"])
def test_the_same_letters_in_a_name_are_no_unit(saved, head):
    assert_allclose(read_draft(saved(head), force_unit="N").force, NUMBERS)


@pytest.mark.parametrize("name, size", [("Ch1 (N)", 1), ("Load (kg)", 9.80665)])
def test_a_channel_in_millinewtons_gives_way(saved, name, size):
    record = read_draft(saved(f"Time (s),Friction (mN),{name}", "1#,#"))
    assert_allclose(record.force / size, NUMBERS)


@pytest.mark.parametrize("slight", ["Draft (mN)", "Force (mN)"])
@pytest.mark.parametrize("name, unit", [("Load (N)", "N"), ("Load (g)", "g"), ("Load cell", "N")])
def test_it_is_named_if_it_may_be_the_draft(saved, slight, name, unit):
    with pytest.warns(MechlibWarning, match="may be the draft in mN"):
        record = read_draft(saved(f"Time (s),{name},{slight}", "#,1#"), force_unit=unit)
    assert record.reading.columns[-1].name == name


@pytest.mark.parametrize("mass", ["Sample mass (g)", "Ballast (kg)"])
def test_a_force_in_millinewtons_beats_a_mere_mass(saved, mass):
    record = read_draft(saved(f"Time (s),{mass},Force (mN)", "1#,#"))
    assert_allclose(record.force * 1e3, NUMBERS)


def test_a_remark_on_something_else_does_not_contradict_the_user(saved):
    with pytest.warns(MechlibWarning, match="has 'mN'"):
        record = read_draft(saved("Noise is given in mN\nTime (s),Force"), force_unit="N")
    assert_allclose(record.force, NUMBERS)
