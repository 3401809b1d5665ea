"""Choose a spring and a damper."""

import math
from dataclasses import replace

import numpy as np

from mechlib._checks import positive, single, unknown
from mechlib.errors import NoSolutionError
from mechlib.linkage._dynamics import Suspension, _sample_times
from mechlib.linkage._records import DraftRecord

_FREQUENCIES = np.geomspace(0.2, 30, 48)
_DAMPING_RATIOS = np.geomspace(0.05, 2, 12)
_FULL_RUNS = 12


def tune_suspension(
    suspension: Suspension, record: DraftRecord, max_travel: float, goal: str = "rms"
) -> Suspension:
    """The stiffness and damping with the least "rms" or "peak" pull that keep within `max_travel`.

    A grid of natural frequencies from 0.2 to 30 Hz and damping ratios from 0.05 to 2 is ranked on
    the linearised model, and the answer is confirmed on the full one. The preload is set to hold
    the drawn pose. The best spring may still be worse than none: compare with `respond`.
    """
    from scipy.signal import bilinear, lfilter

    max_travel = single("max_travel", positive("max_travel", max_travel))
    if goal not in ("rms", "peak"):
        raise unknown("goal", goal, ("rms", "peak"))
    mass, stiffness, rates = suspension._linear(0.0, suspension.draft)
    from_load = stiffness - suspension.stiffness
    count = min(max(len(_sample_times(record, 10.0)), 2000), 200_000)
    time, step = np.linspace(record.time[0], record.time[-1], count, retstep=True)
    ripple = np.interp(time, record.time, record.force) - record.force[0]
    options = []
    for omega in 2 * math.pi * _FREQUENCIES:
        for ratio in _DAMPING_RATIOS if mass * omega**2 > from_load else ():
            system = np.array([mass, 2 * ratio * omega * mass, mass * omega**2])
            inertial = [suspension.mass * rates[0] * rates[3], 0, 0]
            travel = lfilter(*bilinear([rates[3]], system, 1 / step), ripple)
            travel += rates[3] * (record.force[0] - suspension.draft) / system[2]
            force = record.force[0] + lfilter(
                *bilinear(system - inertial, system, 1 / step), ripple
            )
            score = force.std() if goal == "rms" else np.abs(force).max()
            options.append((score, np.abs(travel).max(), system[2] - from_load, system[1]))
    allowed = max_travel
    for _ in range(_FULL_RUNS):
        if not (within := [option for option in options if option[1] <= allowed]):
            break
        _, predicted, stiffness, damping = min(within)
        tuned = replace(suspension, stiffness=stiffness, damping=damping, preload=None)
        try:
            travel = tuned.respond(record).peak_travel
        except NoSolutionError:
            travel = 1.5 * max_travel
        if travel <= max_travel:
            return tuned
        allowed = predicted * min(max_travel / travel, 0.99)
    raise NoSolutionError(
        f"no spring up to {_FREQUENCIES[-1]:g} Hz keeps the travel within max_travel = "
        f"{max_travel:g} m: allow more travel, or make the hitch rigid"
    )
