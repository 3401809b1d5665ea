"""A planar, inextensible cantilever of any shape under a tip load, with large deflections."""

from mechlib.rod._bend import Along, Bent, bend
from mechlib.rod._fatigue import TENSILE_STRENGTH, YIELD_STRENGTH, Fatigue, fatigue
from mechlib.rod._inverse import load_for
from mechlib.rod._modes import Modes, modes
from mechlib.rod._rod import Rod
from mechlib.rod._sections import Rectangle, Round, Stepped, Tapered
from mechlib.rod._soil import draft
from mechlib.rod._tine import TineDesign, lightest_tine, two_arc_tine

__all__ = [
    "TENSILE_STRENGTH",
    "YIELD_STRENGTH",
    "Along",
    "Bent",
    "Fatigue",
    "Modes",
    "Rectangle",
    "Rod",
    "Round",
    "Stepped",
    "Tapered",
    "TineDesign",
    "bend",
    "draft",
    "fatigue",
    "lightest_tine",
    "load_for",
    "modes",
    "two_arc_tine",
]
