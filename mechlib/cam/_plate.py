"""The guide as a plate to be cut: straight lines and tangent arcs. Here a point is x + iy."""

import math
from dataclasses import dataclass

import numpy as np

from mechlib._arcs import tangent_arcs
from mechlib._checks import Array, positive, single
from mechlib.cam._guide import Guide
from mechlib.cam._stroke import Stroke
from mechlib.errors import InputError

_LEAD_ANGLE = math.radians(15)


@dataclass(frozen=True, eq=False)
class Plate:
    """A closed contour in the guide's coordinates (m), and the centres of its holes.

    Each of `bulges` is tan(turn / 4) of the arc from its vertex to the next, as in a DXF.
    """

    vertices: Array
    bulges: Array
    holes: Array
    hole_diameter: float

    def outline(self) -> Array:
        """(n, 2) points round the contour."""
        start, share = self.vertices @ np.array([1, 1j]), np.linspace(0, 1, 17)[:, None]
        half = 2 * np.arctan(self.bulges)
        chord = share * np.sinc(share * half / np.pi) / np.sinc(half / np.pi)
        points = start + (np.roll(start, -1) - start) * chord * np.exp(1j * half * (share - 1))
        return np.c_[points.real.T.ravel(), points.imag.T.ravel()]


def guide_plate(
    shape: Stroke | Guide,
    roller_radius: float,
    *,
    lead_in: float = 0.03,
    back: float = 0.03,
    hole_diameter: float = 0.0085,
) -> Plate:
    """The plate whose lower edge is `shape.surface(roller_radius)`, within 0.01 mm.

    An arc `lead_in` long catches a roller that runs high, and one more ends a stroke. The back edge
    lies `back` above those arcs, and the holes midway in that strip.
    """
    sizes = {"lead_in": lead_in, "back": back, "hole_diameter": hole_diameter}
    lead_in, back, hole_diameter = (single(n, positive(n, size)) for n, size in sizes.items())
    if back < 2 * hole_diameter:
        raise InputError(
            f"a strip of {back:g} m is too narrow for holes of {hole_diameter:g} m: raise back="
        )
    face = shape.surface(roller_radius, 2e-8) @ np.array([1, 1j])
    ramps = (shape.plunge, shape._back) if isinstance(shape, Stroke) else (shape,)
    lead, path = lead_in * complex(1, math.tan(_LEAD_ANGLE / 2)), []
    path.append((face[0] - lead.conjugate(), math.tan(_LEAD_ANGLE / 4)))
    # Each ramp is fitted alone, since a level dwell or a corner lies between them.
    split = len(ramps[0].surface(roller_radius, 2e-8))
    dwells = isinstance(shape, Stroke) and shape.dwell > 0
    for ramp in (face[:split], face[split - 1 + dwells :])[: len(ramps)]:
        path = (
            path[: -1 if len(path) > 1 and not dwells else None]
            + tangent_arcs(ramp)
            + [(ramp[-1], 0.0)]
        )
    if len(ramps) == 2:
        path[-1:] = [(face[-1], math.tan(_LEAD_ANGLE / 4)), (face[-1] + lead, 0.0)]
    left, right, top = path[0][0].real, path[-1][0].real, path[0][0].imag + back
    points, bulges = map(
        np.array, zip(*path, (complex(right, top), 0), (complex(left, top), 0), strict=True)
    )
    count = max(2, math.ceil((right - left) / 0.2))
    pitch = math.floor(1e3 * max(right - left - 2 * back, (right - left) / 2) / (count - 1)) / 1e3
    places = (left + right) / 2 + pitch * (np.arange(count) - (count - 1) / 2)
    if pitch < 1.5 * hole_diameter:
        raise InputError(f"the plate is too short for holes of {hole_diameter:g} m: raise lead_in=")
    holes = np.c_[places, np.full(count, top - back / 2)]
    return Plate(np.c_[points.real, points.imag], bulges, holes, hole_diameter)
