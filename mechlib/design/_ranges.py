"""Each number's possible and usual range, in the unit of its name.

The usual ranges are our own, and wide: they span rake tines to subsoilers and garden tractors to
the largest, and are meant to catch only another unit, a percentage or a sign.
"""

from collections.abc import Callable
from math import inf, isfinite, isnan
from typing import NamedTuple


class Possible(NamedTuple):
    words: str
    holds: Callable[[float], bool]


_ANY = Possible("a number", lambda x: not isnan(x))
_FINITE = Possible("finite", isfinite)
_POSITIVE = Possible("positive and finite", lambda x: 0 < x < inf)
_SIZE = Possible("zero or more, and finite", lambda x: 0 <= x < inf)
_LIMIT = Possible("zero or more", lambda x: x >= 0)
_RADIUS = Possible("other than 0", lambda x: abs(x) > 0)
_SWING = Possible("a share, such as 0.5 for a half", lambda x: abs(x) <= 5)
_SURVIVING = Possible("a share from 0.5 to below 1", lambda x: 0.5 <= x < 1)
_SQUEEZE = Possible("a share, such as 0.5 for a half", lambda x: 0 <= x <= 10 or x >= 99)
_TILT = Possible("between -90 and 90", lambda x: abs(x) < 90)
_BLOW = Possible("above 0 and below 1400", lambda x: 0 < x < 1400)
_FAR_BELOW = (-inf, -999)


class Range(NamedTuple):
    """Zero, if it is possible, is never doubted: it means none, or no limit."""

    possible: Possible
    low: float = -inf  # of the usual values
    high: float = inf
    unit: str = ""
    off: tuple[float, float] = (0, 0)  # where a limit is so far away that it is meant to be off
    source: str = ""  # what sets a number that is not typed itself
    if_negative: str = "Perhaps its sign is wrong"


# The arguments of the three calls.
TINE = {
    "force_N": Range(_FINITE, 5, 1e5, "N"),
    "force_angle_deg": Range(_FINITE, -360, 360, "deg"),
    "moment_N_m": Range(_FINITE, -2e4, 2e4, "N m"),
    "working_depth_mm": Range(_ANY, 3, 1500, "mm"),
    "yield_MPa": Range(_POSITIVE, 150, 2800, "MPa"),
    "tensile_MPa": Range(_POSITIVE, 250, 3200, "MPa"),
    "least_force_share": Range(_SWING, -1, 1),
    "reliability": Range(_SURVIVING),
    "endurance_MPa": Range(_SIZE, 20, 1200, "MPa"),
    "paw_mass_kg": Range(_SIZE, 0.001, 100, "kg"),
    "stone_factor": Range(_SIZE, 1, 20),
    "max_lift_mm": Range(_LIMIT, 0.5, inf, "mm"),
    "min_give_mm": Range(_ANY, 0.5, 1000, "mm", _FAR_BELOW),
    "safety_factor": Range(_ANY, 1, 20, "", _FAR_BELOW),
    "fatigue_factor": Range(_ANY, 1, 20, "", _FAR_BELOW),
    "min_clearance_mm": Range(_ANY, 1, 1000, "mm", _FAR_BELOW),
    "max_entry_angle_deg": Range(_ANY, 5, inf, "deg"),
}
GUIDE = {
    "dwell_mm": Range(_SIZE, 1, 1000, "mm"),
    "speed_m_s": Range(_POSITIVE, 0.05, 8, "m/s"),
    "roller_radius_mm": Range(_SIZE, 1, 200, "mm"),
    "gap_mm": Range(_LIMIT, 0.5, 300, "mm"),
    "fork_mass_kg": Range(_POSITIVE, 0.005, 15, "kg"),
    "spring_rate_N_m": Range(_SIZE, 15, 1e5, "N/m"),
    "preload_N": Range(_SIZE, 0.2, 2000, "N"),
    "friction": Range(_SIZE, 0.001, 1.5),
    "plunger_length_mm": Range(_POSITIVE, 5, 1000, "mm"),
    "clearance_mm": Range(_SIZE, 0.5, 500, "mm"),
    "soil_rate_N_m": Range(_SIZE, 15, 1e5, "N/m"),
    "max_pressure_angle_deg": Range(_LIMIT, 3, inf, "deg"),
    "max_acceleration_m_s2": Range(_POSITIVE, 0.5, inf, "m/s²"),
    "max_entry_speed_m_s": Range(_POSITIVE, 0.02, inf, "m/s"),
    "min_jam_margin_deg": Range(_ANY, 0.5, 80, "deg", (-inf, -90)),
    "min_planting_depth_mm": Range(_ANY, 1, 400, "mm", _FAR_BELOW),
}
HITCH = {
    "draft_N": Range(_FINITE, 150, 4e5, "N", if_negative="So it pushes the implement forward"),
    "draft_angle_deg": Range(_TILT, -45, 60, "deg"),
    "weight_N": Range(_SIZE, 100, 2e5, "N"),
    "inertia_kg_m2": Range(_SIZE, 1, 1e5, "kg m²"),
    "stiffness_N_m": Range(_POSITIVE, 5e3, 1e9, "N/m"),
    "damping_N_s_m": Range(_SIZE, 200, 1e7, "N s/m"),
    "strike_N": Range(_FINITE, 300, 1e6, "N"),
    "strike_ms": Range(_BLOW, 1, 1400, "ms"),
    "overload": Range(_SIZE, 1, 10),
    "transport_factor": Range(_SIZE, 1, 10),
    "road_relief_MPa": Range(_LIMIT, 8, 60, "MPa", (999, inf)),
    "min_lifted_height_mm": Range(_ANY, 5, 2500, "mm", _FAR_BELOW),
    "band_low_Hz": Range(_POSITIVE, 0.005, 100, "Hz"),
    "band_high_Hz": Range(_POSITIVE, 0.05, 500, "Hz"),
    "variation": Range(_SIZE, 0.005, 1),
    "max_float_ms": Range(_LIMIT, 5, inf, "ms"),
    "max_travel_mm": Range(_LIMIT, 1, inf, "mm"),
    "max_stroke_mm": Range(_LIMIT, 5, inf, "mm"),
    "max_precompression": Range(_SQUEEZE, 0.01, 1, "", (100, inf)),
}

# The part itself, which has refused what is impossible as it was built.
_IN_FILE = "in the hitch file"
SIZES = {
    "the bar's length": Range(_ANY, 100, 8000, "mm", source="lengths="),
    "the bar's thickness": Range(_ANY, 1, 400, "mm", source="thickness="),
    "the bar's width": Range(_ANY, 1, 500, "mm", source="width="),
    "the bar's diameter": Range(_ANY, 1, 150, "mm", source="diameter="),
    "the bar's modulus": Range(_ANY, 35, 250, "GPa", source="modulus="),
    "the guide's depth": Range(_ANY, 5, 500, "mm", source="depth="),
    "the guide's length": Range(_ANY, 10, 3000, "mm", source="length="),
    "the lower link's length": Range(_ANY, 300, 2000, "mm", source=f"length_unit {_IN_FILE}"),
    "the bore": Range(_ANY, 20, 300, "mm", source=f"bore and length_unit {_IN_FILE}"),
    "the rod's diameter": Range(_ANY, 8, 250, "mm", source=f"rod_diameter {_IN_FILE}"),
    "the relief pressure": Range(
        _ANY, 5, 50, "MPa", source=f"relief_pressure and pressure_unit {_IN_FILE}"
    ),
    "the record's mean": HITCH["draft_N"]._replace(source="force_unit= and reverse_sign="),
    "the record's length": Range(_ANY, 0.2, inf, "s", source="time_unit="),
}

# The notebooks' other numbers. One with no usual range here is among the sizes above, or has none.
RISER_NOTEBOOK = {
    "coil_radius_mm": Range(_RADIUS, 8, inf, "mm"),
    "coil_length_mm": Range(_POSITIVE, 10, 8000, "mm"),
    "shank_radius_mm": Range(_RADIUS, 8, inf, "mm"),
    "shank_length_mm": Range(_POSITIVE, 10, 3000, "mm"),
    "clamp_tilt_deg": Range(_FINITE, -360, 360, "deg"),
    "thickness_mm": Range(_POSITIVE),
    "taper": Range(_POSITIVE, 0.05, 4),
    "width_mm": Range(_POSITIVE),
    "diameter_mm": Range(_SIZE),
    "shape_scale": Range(_SIZE),
    "shape_noise_mm": Range(_SIZE, 0.003, 10, "mm"),
    "modulus_GPa": Range(_POSITIVE),
    "speed_km_h": Range(_SIZE, 0.3, 40, "km/h"),
    "max_depth_change_mm": Range(_ANY, 0.1, inf, "mm"),
}
GUIDE_NOTEBOOK = {
    "depth_mm": Range(_POSITIVE),
    "length_mm": Range(_POSITIVE),
    "lead_in_mm": Range(_POSITIVE, 1, 1000, "mm"),
    "back_mm": Range(_POSITIVE, 3, 500, "mm"),
    "hole_diameter_mm": Range(_POSITIVE, 1, 60, "mm"),
}
HITCH_NOTEBOOK = {
    "seed": Range(_SIZE),
    "rate_Hz": Range(_SIZE, 0.1, 1e6, "Hz"),
    "window_start_s": Range(_ANY),
    "window_end_s": Range(_ANY),
}
