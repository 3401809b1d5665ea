"""Rank springs and dampers on a whole record, by the linearised equation of motion.

The equation becomes a digital filter by the bilinear transform, at steps of at most 5 ms.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mechlib._checks import Array
from mechlib._plane import to_xy
from mechlib.linkage._dynamics import Suspension
from mechlib.linkage._path import CENTRE_X, CENTRE_Y, DRAFT, DRAFT_Y
from mechlib.linkage._records import DraftRecord

DAMPING_RATIOS = np.geomspace(0.05, 2, 17)
_LONGEST_STEP = 0.005  # s
_FEWEST_STEPS = 4000
_RISK = 0.005  # that another record of this length and spectrum passes the expected travel


class Option(NamedTuple):
    """A spring and a damper, and what they do. Each RMS is over a rigid hitch's."""

    stiffness: float
    damping: float
    damping_ratio: float
    rms_pull: float
    rms_resultant: float
    rms_vector: float
    peak_pull: float
    depth_range: float
    own_travel: Array  # (least, greatest) on this record
    expected_travel: Array  # and on others like it


def options(held: Suspension, record: DraftRecord, stiffnesses: Array) -> Iterator[Option]:
    """Every stiffness with every damping ratio, for the implement and the draft of `held`."""
    from scipy.signal import lfilter

    mass, held_stiffness, rates = held._linear(0.0, held.draft)
    ripple, step = _ripple(record)
    rigid = ripple.std() or 1
    # A small change of the resultant's size is the change of force along its mean direction.
    soil = to_xy(held.hitch._soil_force)
    mean_force = held.draft * soil - (0, held._weight)
    direction = mean_force / (math.hypot(*mean_force) or 1)
    rigid_resultant = abs(direction @ soil) * rigid or 1
    momenta = held.mass * rates[[CENTRE_X, CENTRE_Y]]
    second_derivative = 4 / step**2 * np.array([1, -2, 1])
    first_derivative = 2 / step * np.array([1, 0, -1])
    itself = np.array([1, 2, 1])
    for spring in stiffnesses:
        stiffness = spring + held_stiffness - held.stiffness
        start = rates[DRAFT] * (record.force[0] - held.draft) / stiffness
        for ratio in DAMPING_RATIOS:
            damping = 2 * ratio * math.sqrt(mass * stiffness)
            system = mass * second_derivative + damping * first_derivative + stiffness * itself
            travel = start + lfilter(rates[DRAFT] * itself, system, ripple)
            acceleration = lfilter(rates[DRAFT] * second_derivative, system, ripple)
            pull = ripple - momenta[0] * acceleration
            vertical = soil[1] * ripple - momenta[1] * acceleration
            resultant = (direction @ soil) * ripple - (momenta @ direction) * acceleration
            rms_pull = pull.std() / rigid
            own_travel = np.array([travel.min(), travel.max()])
            yield Option(
                stiffness=spring,
                damping=damping,
                damping_ratio=ratio,
                rms_pull=rms_pull,
                rms_resultant=resultant.std() / rigid_resultant,
                rms_vector=math.hypot(rms_pull, vertical.std() / rigid) / math.hypot(*soil),
                peak_pull=np.abs(record.force[0] + pull).max(),
                depth_range=abs(rates[DRAFT_Y]) * np.ptp(own_travel),
                own_travel=own_travel,
                expected_travel=extent(own_travel, _random_extent(travel)),
            )


def extent(*travels: Array) -> Array:
    """The least and the greatest of all these."""
    together = np.concatenate(travels)
    return np.array([together.min(), together.max()])


def _ripple(record: DraftRecord) -> tuple[Array, float]:
    """The draft less its first value, at equal steps, and that step."""
    from scipy.integrate import cumulative_trapezoid

    count = max(int(np.ptp(record.time) / _LONGEST_STEP), _FEWEST_STEPS)
    edges, step = np.linspace(record.time[0], record.time[-1], count, retstep=True)
    # Means over each step keep the impulse of a spike that sampling would miss.
    knots = np.union1d(edges, record.time)
    change = np.interp(knots, record.time, record.force) - record.force[0]
    impulse = cumulative_trapezoid(change, knots, initial=0)
    return np.diff(np.interp(edges, knots, impulse)) / step, float(step)


def _random_extent(travel: Array) -> Array:
    """Rice's formula: how far out a random motion goes, from how often it crosses its mean."""
    mean = travel.mean()
    crossings = 1 + np.count_nonzero(np.diff(travel > mean))
    margin = travel.std() * math.sqrt(2 * math.log(crossings / _RISK))
    return np.array([mean - margin, mean + margin])
