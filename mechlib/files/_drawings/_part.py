"""What is drawn, and the part that is found in it."""

from typing import Any, Literal, NamedTuple

import numpy as np

from mechlib._checks import Array

# A helper lies on a layer that is not plotted, or is named for construction or dimensions.
Role = Literal["solid", "centre", "dashed", "helper"]


class Strand(NamedTuple):
    """One entity of a drawing, as points."""

    points: Array
    layer: str
    role: Role


class Part(NamedTuple):
    axis: Array
    thickness: Any  # an array, at each point of the axis; None without an outline
    drawn: list[Array]
    source: str
    layers: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()
    misfit: Array | None = None  # where the outline parts most from the bar that is read from it

    def scaled(self, size: float) -> "Part":
        thickness = None if self.thickness is None else size * self.thickness
        drawn = [size * line for line in self.drawn]
        misfit = None if self.misfit is None else size * self.misfit
        return self._replace(axis=size * self.axis, thickness=thickness, drawn=drawn, misfit=misfit)

    def reversed(self) -> "Part":
        thickness = None if self.thickness is None else self.thickness[::-1]
        return self._replace(axis=self.axis[::-1], thickness=thickness)

    def clamp_first(self) -> "Part":
        """From the end at the origin, or else from the higher end."""
        near = 0.0 if self.thickness is None else self.thickness.max()
        first, last = ((np.hypot(*end) > near, -end[1]) for end in self.axis[[0, -1]])
        return self if first <= last else self.reversed()
