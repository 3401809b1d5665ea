"""What converts without doubt is accepted, and gives what the usual type gives."""

import json
import pickle
import pydoc
import re
from dataclasses import asdict, dataclass, fields, replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from mechlib.audit import Audit
from mechlib.cam import Follower, Guide, Stroke, stroke_forces, top_speed
from mechlib.display import table
from mechlib.errors import InputError
from mechlib.files import locate, read_hitch
from mechlib.linkage import DraftRecord, Hitch, Linkage, Suspension, fluctuating_draft, stone_strike
from mechlib.plots import hitch as pictures
from mechlib.plots import new_figure
from mechlib.rod import Bent, Rectangle, Rod, bend, modes

HITCH = read_hitch(locate("data/hitch_damped_plough.toml"))
TINE = Rod.from_arcs([0.471, 0.415], [-10, 1 / 0.18], Rectangle(0.01, 0.032), 2.2e11, np.pi / 2)


def suspension(kind=Suspension):
    return kind(HITCH, 800, 300, 2e5, 1.2e4, 12e3)


def test_a_dataframes_row_gives_flags_and_counts_as_floats():
    row = pd.DataFrame({"force": [500.5], "follower": [1], "modes": [2]}).iloc[0]
    bent = bend(TINE, pd.Series([-row["force"], 0]), follower=row["follower"])
    assert bent.follower is True and modes(bent, row["modes"]).frequencies.shape == (2,)
    assert TINE.axis(5.0).shape == bent.along(5.0).axis.shape == bent.fibre_stress(5.0).shape
    assert_allclose(*(fluctuating_draft(1, seed=seed).force for seed in (row["modes"], 2)))
    assert new_figure(row["modes"], rows=row["follower"])[1].shape == (2,)


@pytest.mark.parametrize("wrong", ["False", "0", b"1", 0.5, np.nan, [True, False]])
def test_a_flag_that_leaves_doubt_is_refused(wrong):
    with pytest.raises(InputError, match="follower must be True or False"):
        bend(TINE, follower=wrong)


def test_a_linkage_takes_numbered_points_and_dataframes():
    points = pd.DataFrame({0: (0, 0), 1: (0, -1), 2: (1, 0), 3: (3, 0)})
    crane = Linkage(points, pd.Series({"ground": [0, 1], "boom": [0, 2, 3]}), np.array([(1, 2)]))
    poses = crane.move(pd.DataFrame({(1, 2): [1.2, 1.6]}))
    # By virtual work the rod carries three times the load for each metre of its length.
    assert_allclose(poses.forces(pd.DataFrame({3: [0, -1000]})).rod(1, 2), [-3600, -4800])
    with pytest.raises(InputError, match=r"unknown point 4.*Known: 0, 1, 2, 3"):
        crane.length(0, 4)


def test_a_hitch_takes_numbered_points_even_zero():
    number = {name: n for n, name in enumerate(reversed(list(HITCH.linkage.points)))}
    assert number["S"] == 0

    def numbers(names):
        return [number[name] for name in names]

    drawn = HITCH.linkage
    linkage = Linkage(
        {number[name]: xy for name, xy in drawn.points.items()},
        {body: numbers(held) for body, held in drawn.bodies.items()},
        map(numbers, drawn.rods),
    )
    roles = map(numbers, (HITCH.lower_link, HITCH.top_link, HITCH.cylinder))
    hitch = Hitch(linkage, *roles, number["G"], HITCH.stroke, 0.09, 18e6, draft_point=0, name=7)
    assert_allclose(*(each.lift_range(12e3, 8e3).cylinder_force for each in (hitch, HITCH)))
    assert "draft at 0" in pictures.mechanism(hitch, 1e3, 1e3).legends[0].texts[1].get_text()


def test_whatever_has_the_fields_can_stand_in():
    stone = stone_strike(12e3, 2e4)
    ride = suspension()
    columns = {"time": stone.time, "force": stone.force}
    for record in (
        pd.DataFrame(columns),
        SimpleNamespace(**columns),
        DraftRecord(**columns, channel=1),
    ):
        assert ride.respond(record).peak_travel == ride.respond(stone).peak_travel
    guide = pd.Series({"law": "parabola", "depth": 0.07, "length": 0.1})
    assert top_speed(guide, max_acceleration=14.0) == pytest.approx(1)  # 2 h V² / L²
    fork = {"mass": 0.3, "spring_rate": 300, "preload": 10}
    usual = stroke_forces(Guide(**guide), Follower(**fork))
    assert stroke_forces(Stroke(guide), pd.Series(fork)).jam_margin == usual.jam_margin


def test_an_audit_takes_a_series_and_numbered_labels():
    audit = Audit("fall", {}, numbers=pd.Series({1: "19.6 m", 2: "39.2 m"}))
    assert audit.check(1, 19.61).verdict == "confirmed"
    with pytest.raises(InputError, match="2 of fall have not been checked"):
        audit.conclude()
    audit.check(2, 10.0)
    assert "1 mistake in the paper changes its results" in audit.conclude().markdown


def test_a_table_takes_single_cells_mappings_and_dataframes():
    assert table(["grade"], ["AB", 2]).markdown.endswith("| AB |\n| 2 |")
    usual = table(["a", "b"], [["x", 1.5]]).markdown
    for rows in ({"x": 1.5}, pd.DataFrame({"a": ["x"], "b": [1.5]})):
        assert table(["a", "b"], rows).markdown == usual
    assert table({"a": ["x"], "b": [1.5]}, [["x", 1.5]]).markdown == usual
    with pytest.raises(InputError, match="got a mapping"):
        table(["a", "b"], [{"b": 1.5, "a": "x"}])
    assert table(["a"], [["x", 1.5]]).markdown == usual.replace("b", "")


def test_asdict_and_vars_hold_a_suspensions_fields_and_nothing_else():
    ride = replace(suspension(), draft=15e3)
    names = [item.name for item in fields(Suspension)]
    assert list(asdict(ride)) == list(vars(ride)) == names and len(names) == 8
    assert Suspension(**vars(ride) | {"draft": 9e3}).preload == ride.preload
    assert json.dumps(vars(ride) | {"hitch": None})
    assert replace(pickle.loads(pickle.dumps(ride)), draft=12e3).preload == suspension().preload


def test_a_users_subclass_of_suspension_keeps_its_own_post_init():
    @dataclass(frozen=True, eq=False)
    class Labelled(Suspension):
        label: str = "plough"

        def __post_init__(self):
            super().__post_init__()
            object.__setattr__(self, "label", self.label.upper())

    heavier = replace(suspension(Labelled), mass=900)
    assert (heavier.label, heavier.weight) == ("PLOUGH", 900 * 9.80665)


@pytest.mark.parametrize("kind", [Rod, Bent])
def test_help_shows_no_private_field(kind):
    text = pydoc.render_doc(kind, renderer=pydoc.plaintext)
    private = [item.name for item in fields(kind) if item.name.startswith("_")]
    assert private and not re.findall(rf"\b(?:{'|'.join(private)})\b", text)
