import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from mechlib.errors import InputError, MechanismError, NoSolutionError, ReachError
from mechlib.files import locate, read_hitch
from mechlib.linkage import Linkage

HITCH = read_hitch(locate("data/hitch_damped.toml")).linkage
LOAD = np.array([12_000.0, -8_000.0])
TRUSS = Linkage(
    {"A": (0, 0), "B": (4, 0), "C": (0, 3)}, {"ground": ["A", "B"]}, [("A", "C"), ("B", "C")]
)


def changed(points=(), rods=HITCH.rods):
    return Linkage({**HITCH.points, **dict(points)}, HITCH.bodies, rods)


@given(seed=st.integers(0, 10**6))
def test_rod_forces_by_virtual_work(seed):
    random = np.random.default_rng(seed)
    linkage = changed(
        {name: xy + random.uniform(-0.03, 0.03, 2) for name, xy in HITCH.points.items()}
    )
    loads = {name: random.normal(0, 1e4, 2) for name in ("G", "B", "E", "N")}
    forces = linkage.forces(loads)
    for rod in linkage.rods:
        moved = linkage.move({rod: linkage.length(*rod) + np.array([-5e-7, 5e-7])})
        work = sum(
            load @ (moved.points[name][1] - moved.points[name][0]) for name, load in loads.items()
        )
        assert forces.rod(*rod) == pytest.approx(work / 1e-6, rel=1e-6, abs=0.01)


def test_every_body_is_in_balance_in_every_pose():
    poses = HITCH.move({("H", "L"): np.linspace(0.37, 0.66, 9000)})
    forces = poses.forces({"G": LOAD, "O": (5, 0)})
    for body, held in poses.bodies.items():
        pushes = [(poses.points[name], forces.pin(name, on=body)) for name in held]
        pushes += [(poses.points["G"], -LOAD), (poses.points["O"], np.array([-5, 0]))] * (
            body == "ground"
        )
        assert_allclose(sum(push for _, push in pushes), 0, atol=1e-5)
        assert_allclose(
            sum(r[:, 0] * f[..., 1] - r[:, 1] * f[..., 0] for r, f in pushes), 0, atol=1e-5
        )


def test_an_upright_mast_is_an_ordinary_pose():
    forces = changed({"C": (1.05, 1.05)}).forces({"G": LOAD})
    tension = (8000 * 0.8 - 12000 * 0.11) / 0.59
    assert forces.rod("D", "C") == pytest.approx(tension)
    assert_allclose(forces.pin("B", on="implement"), (tension - 12000, 8000))


def test_a_truss_of_rods_alone():
    forces = TRUSS.forces({"C": (-8, 0)})
    assert_allclose(
        [forces.rod("A", "C"), forces.rod("B", "C"), forces.pin_load("C")], [-6, 10, 10]
    )
    assert_allclose(TRUSS.reach("B", "C"), (1, 7), atol=1e-9)


def test_a_three_hinged_arch_and_a_pin_of_three_bodies():
    points = {"A": (0, 0), "B": (4, 0), "C": (2, 1), "D": (5, 1), "E": (5, 0)}
    bodies = {
        "ground": ["A", "B", "E"],
        "left": ["A", "C"],
        "right": ["B", "C"],
        "beam": ["C", "P", "D"],
    }
    arch = Linkage({**points, "P": (3, 1)}, bodies, [("D", "E")])
    forces = arch.forces({"P": (0, -3)})
    assert_allclose(
        [*forces.pin("A", on="left"), *forces.pin("C", on="beam"), forces.rod("D", "E")],
        [2, 1, 0, 2, -1],
        atol=1e-12,
    )
    assert arch.move({("A", "C"): 2.5}).length("A", "C") == pytest.approx(2.5)


def test_one_large_step_stays_on_the_drawn_assembly():
    target = {("H", "L"): 0.65, ("O2", "N"): 0.38, ("C", "D"): 0.75}
    stepped = HITCH
    for share in np.linspace(0, 1, 60):
        stepped = stepped.move(
            {rod: HITCH.length(*rod) * (1 - share) + end * share for rod, end in target.items()}
        )
    jumped = HITCH.move(target)
    for name, point in jumped.points.items():
        assert_allclose(point, stepped.points[name], atol=1e-10)
    for held in [*HITCH.bodies.values(), ("K", "M"), ("E", "F")]:
        assert_allclose(
            [jumped.length(held[0], b) for b in held], [HITCH.length(held[0], b) for b in held]
        )
    assert_allclose([jumped.length(*rod) for rod in target], list(target.values()))


def test_a_load_point_may_lie_on_a_pin():
    bodies = {**HITCH.bodies, "implement": ["B", "W", "G", "C"]}
    linkage = Linkage({"W": HITCH.points["B"], **HITCH.points}, bodies, HITCH.rods)
    assert_allclose(
        linkage.move({("H", "L"): 0.5}).points["G"], HITCH.move({("H", "L"): 0.5}).points["G"]
    )


@pytest.mark.parametrize("rod", HITCH.rods)
def test_the_ends_of_the_reach_can_be_set(rod):
    ends = np.array(HITCH.reach(*rod))
    assert HITCH.move(
        {rod: [*ends, *(ends + np.array([-1e-9, 1e-9]))]}, errors="mark"
    ).ok.tolist() == [True, True, False, False]


def test_out_of_reach_gives_the_range():
    low = math.hypot(0.5, 0.12) - math.hypot(0.04, 0.15)  # H, L and O3 in line
    with pytest.raises(
        ReachError, match=r"0\.2 m for H-L is out of reach \(case 1\).*0\.358957 to 0\.66944"
    ) as error:
        HITCH.move({("H", "L"): [0.5, 0.2]})
    assert error.value.reach[0] == pytest.approx(low, abs=1e-9)
    marked = HITCH.move({("H", "L"): [0.5, 0.2]}, errors="mark")
    assert marked.ok.tolist() == [True, False] and np.isnan(marked.points["B"][1]).all()
    assert np.isnan(marked.forces({"G": LOAD}, errors="mark").rod("C", "D")).tolist() == [
        False,
        True,
    ]
    with pytest.raises(NoSolutionError, match="no pose"):
        marked.forces({"G": LOAD})


@pytest.mark.parametrize("shortfall", [0.1, 1e-7, 0])
@pytest.mark.parametrize("second_drive", [False, True])
def test_a_pose_beyond_a_gap_is_not_reached(shortfall, second_drive):
    """The crank's tip P passes farthest from Q halfway, where the dyad P-R-Q cannot span."""
    tip, link = np.array([math.cos(0.9), math.sin(0.9)]), (4 - shortfall) / 2
    span = np.array([-3, 0]) - tip
    joint = (
        tip + span / 2 + np.array([span[1], -span[0]]) * math.sqrt(link**2 / (span @ span) - 0.25)
    )
    points = {
        "O": (0, 0),
        "S": (0, 2),
        "Q": (-3, 0),
        "P": tip,
        "R": joint,
        "T": (0, 5),
        "U": (1, 3),
    }
    rods = [("O", "P"), ("S", "P"), ("P", "R"), ("R", "Q"), ("U", "T"), ("U", "S")]
    linkage = Linkage(points, {"ground": ["O", "S", "Q", "T"]}, rods)
    lengths = {("S", "P"): [1.5, 2.83], **({("U", "T"): 2.0} if second_drive else {})}
    assert linkage.move(lengths, errors="mark").ok.tolist() == [True, False]


def test_a_triad_has_forces_and_moves():
    points = {"A": (0, 0), "B": (3, 0), "C": (5, 2), "P": (0, 1), "Q": (3, 1), "R": (4, 2)}
    triad = Linkage(
        points,
        {"ground": ["A", "B", "C"], "plate": ["P", "Q", "R"]},
        [("A", "P"), ("B", "Q"), ("C", "R")],
    )
    assert triad.forces({"Q": (0, -1)}).rod("B", "Q") == pytest.approx(-1)
    moved = triad.move({("A", "P"): triad.length("A", "P") + 0.01})
    pairs = ["AP", "BQ", "CR", "PQ", "QR", "PR"]
    assert_allclose(
        [moved.length(*p) - triad.length(*p) for p in pairs], [0.01] + [0] * 5, atol=1e-12
    )


def test_a_toggle_is_named():
    flat = Linkage({"A": (0, 0), "B": (4, 0), "C": [(1, 1), (1, 1e-12)]}, TRUSS.bodies, TRUSS.rods)
    with pytest.raises(NoSolutionError, match=r"toggle position \(case 1\).*A-C, B-C"):
        flat.forces({"C": (0, 1)})
    with pytest.raises(MechanismError, match="drawn in line"):
        flat.move({("A", "C"): 2})


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda: changed(rods=HITCH.rods[1:]).forces({"G": LOAD}), "loose.*nothing holds C, G"),
        (lambda: changed(rods=[*HITCH.rods, ("O", "L")]).forces({}), "over-constrained.*H-L.*O-L"),
        (
            lambda: changed(rods=[*HITCH.rods[1:], ("O", "L")]).move({}),
            "loose.*also over-constrained",
        ),
        (lambda: changed(rods=[("C", "Z")]), "unknown point 'Z'"),
        (lambda: changed({"C": HITCH.points["D"]}), "C and D coincide"),
        (lambda: changed({"C": (math.nan, 0)}), "point C must be finite"),
        (lambda: Linkage(HITCH.points, {"tractor": ["O"]}), "'ground'"),
        (lambda: HITCH.forces({"Z": LOAD}), "unknown point 'Z'"),
        (lambda: HITCH.forces({}).rod("A", "G"), "unknown rod 'A-G'"),
        (lambda: HITCH.forces({}).pin("B", on="implemnt"), "Did you mean 'implement'"),
        (lambda: HITCH.forces({}).pin("O", on="implement"), "has no point 'O'"),
        (lambda: HITCH.move({("A", "B"): 1}), "unknown rod"),
        (lambda: HITCH.move({("H", "L"): -1}), "length of H-L"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(InputError, match=words):
        call()
