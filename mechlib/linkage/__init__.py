"""Planar linkages of pins and rods: positions, forces, and tractor hitches built from them."""

from mechlib.linkage._dynamics import Suspension
from mechlib.linkage._hitch import Hitch, LiftRange
from mechlib.linkage._linkage import Linkage
from mechlib.linkage._records import DraftRecord, fluctuating_draft, stone_strike
from mechlib.linkage._response import Response
from mechlib.linkage._statics import Forces
from mechlib.linkage._tuning import TunedSuspension, tune_suspension

__all__ = [
    "DraftRecord",
    "Forces",
    "Hitch",
    "LiftRange",
    "Linkage",
    "Response",
    "Suspension",
    "TunedSuspension",
    "fluctuating_draft",
    "stone_strike",
    "tune_suspension",
]
