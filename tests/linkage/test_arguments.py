"""Every public call refuses what it cannot use, with an error that names the argument."""

from dataclasses import fields

import numpy as np
import pytest

from mechlib.errors import InputError
from mechlib.files import locate, read_hitch
from mechlib.linkage import (
    DraftRecord,
    Hitch,
    Linkage,
    Suspension,
    TunedSuspension,
    fluctuating_draft,
    stone_strike,
    tune_suspension,
)
from mechlib.plots import hitch as pictures

PATH = locate("data/hitch_damped_plough.toml")
HITCH = read_hitch(PATH)
LINKAGE = HITCH.linkage
LIFTED = HITCH.lift_range(12e3, 8e3)
RIDE = Suspension(HITCH, 800, 300, 2e5, 1.2e4, 12e3)
STONE = stone_strike(12e3, 2e4)
RESPONSE = RIDE.respond(STONE)


def arguments_of(instance):
    return {item.name: getattr(instance, item.name) for item in fields(type(instance)) if item.init}


ENDS = {"start": "C", "end": "D"}
CALLS = [
    (read_hitch, {"path": PATH}),
    (Linkage, arguments_of(LINKAGE)),
    (LINKAGE.length, ENDS),
    (LINKAGE.angle, ENDS),
    (LINKAGE.reach, ENDS),
    (LINKAGE.move, {"lengths": {("H", "L"): 0.5}, "errors": "raise"}),
    (LINKAGE.forces, {"loads": {"G": (1, 0)}, "errors": "raise"}),
    (LIFTED.poses.pose, {"index": 0}),
    (LIFTED.forces.rod, ENDS),
    (LIFTED.forces.pin, {"point": "O", "on": "ground"}),
    (LIFTED.forces.pin_load, {"point": "O"}),
    (LIFTED.lift_capacity, {"behind": 0.6}),
    (Hitch, arguments_of(HITCH)),
    (HITCH.loads, {"draft": [1, 2], "weight": [1, 2]}),
    (HITCH.pressure, {"tension": -1e4}),
    (HITCH.lift_range, {"draft": 1, "weight": 1e3, "lengths": [0.5]}),
    (DraftRecord, arguments_of(STONE)),
    (stone_strike, {"draft": 1, "peak": 1, "contact_time": 0.1, "duration": 1}),
    (fluctuating_draft, {"mean": 1, "variation": 0.1, "band": (1, 2), "duration": 3, "seed": 0}),
    (Suspension, arguments_of(RIDE)),
    (RIDE.equilibrium, {"draft": 1e4}),
    (RIDE.lift_range, {"draft": 1e4, "lengths": [0.5]}),
    (RIDE.transmissibility, {"frequency": 1}),
    (RIDE.vector_transmissibility, {"frequency": 1}),
    (RIDE.band_response, {"band": (1, 2)}),
    (RIDE.band_extremes, {"band": (1, 2), "swing": 100}),
    (RIDE.strut_stroke, {"overload": 2, "travels": {}}),
    (RIDE.respond, {"record": STONE}),
    (RESPONSE.pin_load, {"point": "O"}),
    (
        tune_suspension,
        {
            "suspension": RIDE,
            "record": STONE,
            "max_travel": 0.03,
            "goal": "rms",
            "max_precompression": 0.5,
            "overload": 2,
            "max_stroke": 1,
            "random_margin": True,
            "progress": False,
        },
    ),
    (pictures.mechanism, {"hitch": HITCH, "draft": 1, "weight": 1, "pose": LINKAGE}),
    (pictures.frames, {"hitch": HITCH, "count": 2}),
    (pictures.lift_range, {"lifted": LIFTED}),
    (pictures.draft_record, {"record": STONE}),
    (pictures.transmissibility, {"suspensions": {"a": RIDE}, "record": STONE}),
    (pictures.band_gain, {"suspension": RIDE, "band": (1, 2)}),
    (pictures.response, {"ride": RESPONSE}),
    (pictures.comparison, {"rides": {"a": RESPONSE}}),
    (pictures.trade, {"tuned": TunedSuspension(**arguments_of(RIDE)), "rides": {}}),
]
CASES = [
    pytest.param(call, good, name, id=f"{call.__name__}-{name}")
    for call, good in CALLS
    for name in good
    if name not in ("name", "channel", "reading")  # labels, which are only carried along
]
TAKE_ANY_SHAPE = {
    "move",
    "lift_range",
    "pressure",
    "equilibrium",
    "transmissibility",
    "vector_transmissibility",
}


@pytest.mark.parametrize("call, good, name", CASES)
def test_a_wrong_type_or_shape_is_named(call, good, name):
    wrong = [object(), [[1.0], [1.0, 2.0]]]
    if call.__name__ not in TAKE_ANY_SHAPE and name not in ("bore", "relief_pressure"):
        wrong.append(np.full((3, 3), 0.5))
    for value in wrong:
        with pytest.raises(InputError, match=name.removesuffix("s")):
            call(**good | {name: value})


@pytest.mark.parametrize("band", [5, (5,), (3, 1), (0, 3), (1, 2, 3), (1, np.nan), "1-3", None])
def test_a_band_is_two_rising_frequencies(band):
    with pytest.raises(InputError, match="band"):
        fluctuating_draft(1e4, band=band)
