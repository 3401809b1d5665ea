"""The value of every check of the three parts, each by a route that shares no code with it."""

import math

import numpy as np
import pytest
from designs import PARTS, check_of, checked_guide
from scipy.optimize import brentq

from mechlib.design import check_hitch, check_tine
from mechlib.files import locate, read_hitch
from mechlib.linkage import DraftRecord
from mechlib.rod import Rectangle, Rod

MODULUS = 2e11
RIGID = read_hitch(locate("data/hitch_ordinary_plough.toml"))
SPRUNG = read_hitch(locate("data/hitch_damped_plough.toml"))


def tine_values():
    """A stiff, straight bar at 60°, by the beam formulas; and Beck's and Euler's columns."""
    length, slope, force = 0.5, math.radians(60), 300
    bar = Rod.from_arcs([length], [0], Rectangle(0.03, 0.04), MODULUS, -slope)
    found = check_tine(bar, force_N=force, stone_factor=4, endurance_MPa=200, working_depth_mm=120)
    across, along = force * math.sin(slope), force * math.cos(slope)
    bending, axial = across * length / (40 * 30**2 / 6) * 1e3, along / (30 * 40)
    deflection = 1e3 * across * length**3 / (3 * MODULUS * 0.04 * 0.03**3 / 12)
    tension = bending - axial
    yield found, "yield", bending + axial
    yield found, "stone", 4 * (bending + axial)
    yield found, "fatigue", 1 / (tension / 4 / 200 + 3 * tension / 4 / 1400)
    yield found, "lift", deflection * math.cos(slope)
    yield found, "give", deflection * math.sin(slope)
    yield found, "clearance", 500 * math.sin(slope) - 15 * math.cos(slope) - 120
    yield found, "entry angle", 60
    yield found, "forward tip", 60

    hook = Rod.from_arcs(
        [0.2 * math.radians(150)], [5], Rectangle(0.01, 0.03), MODULUS, -math.pi / 2
    )
    yield check_tine(hook), "lowest point", 200 * (1 - math.cos(math.radians(60)))

    column = Rod.from_arcs([1.0], [0], Rectangle(0.005, 0.05), MODULUS, -math.pi / 2)
    stiffness = MODULUS * 0.05 * 0.005**3 / 12
    thrust = {"force_angle_deg": -90, "paw_mass_kg": 0}
    following = check_tine(column, force_N=25 * stiffness, follower=True, **thrust)
    yield following, "flutter", 100 * 20.05 / 25
    euler = math.pi**2 / 4 * stiffness
    yield check_tine(column, force_N=euler / 2, stone_factor=5, **thrust), "buckling", 40
    yield check_tine(column, force_N=2 * euler, stone_factor=0, **thrust), "buckling", 50


def guide_values():
    """A cycloidal guide, from its formula on a fine grid."""
    depth, length, speed = 0.07, 0.2, 1.3
    found = checked_guide("cycloidal", 70, 200, speed_m_s=speed, friction=0.2)
    phase = np.linspace(0, 2 * math.pi, 100_001)
    y = depth * (phase - np.sin(phase)) / (2 * math.pi)
    slope = depth / length * (1 - np.cos(phase))
    bend = 2 * math.pi * depth / length**2 * np.sin(phase)
    yield found, "pressure angle", math.degrees(math.atan(slope.max()))
    yield found, "acceleration", speed**2 * bend.max()
    yield found, "entry speed", speed * np.interp(0.02, y, slope)
    yield found, "undercut", 10
    yield found, "lift-off", speed
    friction = 0.2 * (1 + 2 * (depth + 0.02 - y) / 0.08)
    yield found, "jamming", np.degrees(np.arctan(1 / friction) - np.arctan(slope)).min()
    yield found, "planting depth", 50

    slowing = bend < 0
    lift_off = np.sqrt((10 + 300 * y - 0.3 * 9.81)[slowing] / (-0.3 * bend[slowing])).min()
    assert check_of(found, "lift-off").limit == pytest.approx(lift_off, rel=1e-3)
    tightest = 1e3 / (bend / (1 + slope**2) ** 1.5).max()
    assert check_of(found, "undercut").limit == pytest.approx(tightest, rel=1e-3)


def work_rate(hitch, rod, lengths, draft, weight):
    """The loads' work for each metre that a rod grows, which is that rod's tension."""
    pose = hitch.linkage.move(lengths)
    before, after = (pose.move({rod: pose.length(*rod) + h}).points for h in (-1e-6, 1e-6))
    return (draft * (after["S"] - before["S"])[0] - weight * (after["G"] - before["G"])[1]) / 2e-6


def hitch_values():
    """By virtual work. The record is so slow that the spring follows it at rest."""
    found = check_hitch(RIGID, draft_N=9e3, weight_N=7e3, transport_factor=2.5)
    top = {RIGID.cylinder: RIGID.stroke[1]}
    pull = work_rate(RIGID, RIGID.cylinder, {}, 18e3, 7e3)
    yield found, "pulled cylinder overload", -pull / 1e3
    push = -work_rate(RIGID, RIGID.cylinder, top, 0, 2.5 * 7e3)
    yield found, "relief valve road", push / (math.pi / 4 * 90**2)
    yield found, "lifted height", 1e3 * RIGID.linkage.move(top).points["S"][1]

    slow = DraftRecord([0, 100, 300, 400], [12e3, 15e3, 9e3, 12e3])
    found = check_hitch(SPRUNG, record=slow, stiffness_N_m=4e5, strike_N=0)
    spring = SPRUNG.spring
    drawn = SPRUNG.linkage.length(*spring)
    preload = -work_rate(SPRUNG, spring, {}, 12e3, 8e3)

    def settled_mm(draft):
        def push(travel):
            load = work_rate(SPRUNG, spring, {spring: drawn + travel}, draft, 8e3)
            return load + preload - 4e5 * travel

        return 1e3 * brentq(push, -0.05, 0.05)

    yield found, "travel field", max(abs(settled_mm(15e3)), abs(settled_mm(9e3)))
    yield found, "precompression", preload / 400
    lengths = [state.poses.length(*spring) for state in list(found.states.values())[2:]]
    yield found, "stroke", 1e3 * np.ptp(np.hstack([np.ravel(each) for each in lengths]))


@pytest.mark.parametrize(
    "part, values", [("riser", tine_values), ("guide", guide_values), ("hitch", hitch_values)]
)
def test_every_check_has_the_value_of_another_route(part, values):
    tested = set()
    for found, label, expected in values():
        (check,) = [c for c in found.checks if label in (c.name, f"{c.name} {c.duty}")]
        assert check.worst == pytest.approx(expected, rel=3e-3), label
        tested.add(check.name)
    assert tested == {check.name for check in PARTS[part][1]().checks}
