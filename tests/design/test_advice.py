"""What a failed check says to do must help, in random designs."""

import re

import numpy as np
import pytest
from designs import PARTS, defaults_of

# Wide enough for each check to fail now and then.
SPANS = {
    "riser": {
        "force_N": (300, 1000),
        "force_angle_deg": (0, 30),
        "thickness_mm": (8, 14),
        "coil_radius_mm": (85, 125),
        "shank_length_mm": (330, 640),
        "working_depth_mm": (80, 300),
    },
    "guide": {
        "depth_mm": (25, 100),
        "length_mm": (90, 260),
        "speed_m_s": (0.6, 2.4),
        "roller_radius_mm": (8, 45),
        "friction": (0.1, 0.45),
        "gap_mm": (12, 24),
    },
    "hitch": {
        "draft_N": (8e3, 18e3),
        "weight_N": (4e3, 12e3),
        "stiffness_N_m": (1.5e5, 4e5),
        "damping_N_s_m": (5e3, 3e4),
        "strike_N": (1e4, 6e4),
        "max_stroke_mm": (70, 120),
        "band_low_Hz": (0.5, 4),
        "max_travel_mm": (10, 30),
    },
}
DESIGNS = {"riser": 12, "guide": 8, "hitch": 6}


def steps(advice, names):
    """Each parameter after "raise" or "lower", with a tenth's step that way."""
    for verb, rest in re.findall(r"(raise|lower) ((?:(?!raise|lower|set |check ).)*)", advice):
        for name in set(re.findall(r"\w+", rest)) & set(names):
            yield name, names[name] * (1.1 if verb == "raise" else 0.9)


@pytest.mark.parametrize("part", SPANS)
def test_each_piece_of_advice_brings_its_check_nearer_to_passing(part):
    random = np.random.default_rng(0)
    followed = set()
    call, checked = PARTS[part]
    defaults = defaults_of(call) | defaults_of(checked)
    numbers = {name: value for name, value in defaults.items() if type(value) is float}
    for number in range(DESIGNS[part]):
        design = {name: random.uniform(*span) for name, span in SPANS[part].items()}
        if part == "hitch" and number % 3 == 0:
            design["geometry_file"] = "data/hitch_ordinary_plough.toml"
        checks = checked(**design).checks
        changed = {}
        for index, check in enumerate(checks):
            if check.passes or not np.isfinite(check.margin):
                continue
            for name, value in steps(check.change, numbers | design):
                if (name, value) not in changed:
                    changed[name, value] = checked(**design | {name: value}).checks
                assert changed[name, value][index].margin > check.margin, (check, name, design)
                followed.add(check.name)
    assert len(followed) >= 4
