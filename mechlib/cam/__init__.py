"""A straight (translating) cam that pushes a roller down: motion, surface, forces and sizing."""

from mechlib.cam._forces import Follower, StrokeForces, stroke_forces
from mechlib.cam._guide import Guide, Motion, SoilContact
from mechlib.cam._laws import LAWS
from mechlib.cam._plate import Plate, guide_plate
from mechlib.cam._sizing import shortest_guide, top_speed
from mechlib.cam._stroke import Stroke

__all__ = [
    "LAWS",
    "Follower",
    "Guide",
    "Motion",
    "Plate",
    "SoilContact",
    "Stroke",
    "StrokeForces",
    "guide_plate",
    "shortest_guide",
    "stroke_forces",
    "top_speed",
]
