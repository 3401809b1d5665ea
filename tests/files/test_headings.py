"""A draft among a logger's other channels. The headings are generated, so the truth is known."""

import itertools
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mechlib.errors import FileError, MechlibWarning
from mechlib.files import read_draft

# Each with its unit in newtons.
DRAFTS = {
    "Draught [kN]": 1e3,
    "Draft force (kN)": 1e3,
    "Draft accel corrected (kN)": 1e3,
    "Pull acc. to DIN (daN)": 10,
    "Longitudinal force (N)": 1,
    "Load cell 2 (lbf)": 4.44822,
    "F_N": 1,
    "Kanal 3 (kN)": 1e3,
    "Pull (kg)": 9.80665,
    "Load cell (kg)": 9.80665,
    "Vibrating tine load (N)": 1,
    "Load (g)": 9.80665e-3,
}
NO_FORCES = [
    *["Longitudinal (g)", "Horizontal [G]", "Drawbar accel (g)", "Longitudinal accel", "ax (g)"],
    *["Acc Z (m/s2)", "Drawbar vibration (g)", "G-force (g)", "Ground speed (m/s)", "Depth (cm)"],
    *["Vertical load (kN)", "Engine load (%)", "Pull angle (deg)", "Fuel (g)", "Supply (V)"],
]
# These could be read as forces, so a doubt is fair.
LOOKALIKES = [
    *["Seed mass (g)", "Fertiliser (grams)", "Ballast (kg)", "Hopper load (kg)", "Drawbar (g)"],
    "Peak force (N)",
]
TIME = np.arange(30) / 10


def outcome(folder, draft, headings):
    """Whether the draft was read, or None if the table was refused; and the number of warnings."""
    noise = np.random.default_rng(0).uniform(5, 9, (len(headings), len(TIME)))
    columns = {"Time (s)": TIME, **dict(zip(headings, noise, strict=True))}
    path = folder / "field.csv"
    np.savetxt(path, np.transpose([*columns.values()]), "%.4f", ",", header=",".join(columns))
    with warnings.catch_warnings(record=True, action="always") as doubts:
        try:
            record = read_draft(path)
        except FileError as error:
            assert "force_column=" in str(error)
            return None, 0
    return np.allclose(record.force, DRAFTS[draft] * columns[draft], rtol=1e-3), len(doubts)


@pytest.mark.parametrize("draft", DRAFTS)
def test_a_channel_that_is_no_force_changes_nothing(tmp_path, draft):
    for other, order in itertools.product(NO_FORCES, (1, -1)):
        assert outcome(tmp_path, draft, [draft, other][::order]) == (True, 0), other


@pytest.mark.parametrize("draft", [name for name in DRAFTS if name != "Load (g)"])
@pytest.mark.parametrize("other", ["Seed mass (g)", "Drawbar (g)", "Force (g)", "Fx (grams)"])
def test_grams_never_outrank_a_force(tmp_path, draft, other):
    assert outcome(tmp_path, draft, [other, draft])[0]


@settings(max_examples=300)
@given(
    draft=st.sampled_from([name for name in DRAFTS if name != "Load (g)"]),
    others=st.lists(st.sampled_from(NO_FORCES + LOOKALIKES), max_size=4, unique=True),
    place=st.integers(0, 4),
)
def test_no_heading_is_read_wrong_in_silence(tmp_path_factory, draft, others, place):
    headings = [*others[:place], draft, *others[place:]]
    assert outcome(tmp_path_factory.getbasetemp(), draft, headings) != (False, 0)


def write(folder, head, row):
    """`t` is the true time, and `u` another."""
    cells = ({"t": f"{t:05.2f}", "u": f"{3 * t:05.2f}", "f": 9 + t % 0.7} for t in TIME)
    (folder / "a.csv").write_text("\n".join([head, *(row.format(**each) for each in cells)]))
    return folder / "a.csv"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "head, row",
    [
        ("Acc time (s),Draft (kN)", "{t},{f}"),
        ("t (s),Draft (kN),Accel time (s),Accel (g)", "{t},{f},{u},0.1"),
        ("Stamp,Draft (kN),acc_time_s,Accel (g)", "10:00:{t},{f},{u},0.1"),
        ("PC time,speed,GPS time,Draft (kN)", "10:00:{t},2,08:00:{u},{f}"),
        ("Time (s),Depth (mm),Time (s),Draft (kN)", "{u},2,{t},{f}"),
        ("Time 1 (s),Depth (mm),Time 2 (s),Draft (kN)", "{u},2,{t},{f}"),
        ("Time (s),Side force (kN),Time 2 (s),Draft (kN)", "{u},2,{t},{f}"),
    ],
)
def test_the_draft_gets_its_own_times(tmp_path, head, row):
    assert np.allclose(read_draft(write(tmp_path, head, row)).time, TIME)


def test_a_numbered_second_time_does_not_displace_the_first_but_is_named(tmp_path):
    path = write(tmp_path, "Time (s),Depth (mm),Time 2 (s),Draft (kN)", "{t},2,{u},{f}")
    with pytest.warns(MechlibWarning, match="own may be 3 .*time_column="):
        assert np.allclose(read_draft(path).time, TIME)
    assert np.allclose(read_draft(path, time_column=3).time, 3 * TIME)
