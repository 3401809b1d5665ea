"""Cross-sections, and how they change along a rod."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from mechlib._checks import Numbers, check_fields, common_shape, positive, require
from mechlib.errors import InputError


class _Bar:
    """A solid section: area = fill * w * t and I = inertia_factor * w * t**3."""

    _fill: float
    _inertia_factor: float

    @property
    def _size(self) -> tuple[Numbers, Numbers]:
        raise NotImplementedError

    @property
    def area(self) -> Numbers:
        thickness, width = self._size
        return self._fill * width * thickness

    @property
    def second_moment(self) -> Numbers:
        thickness, width = self._size
        return self._inertia_factor * width * thickness**3

    @property
    def section_modulus(self) -> Numbers:
        return 2 * self.second_moment / self._size[0]


@dataclass(frozen=True)
class Rectangle(_Bar):
    """A flat bar that bends across its thickness. Sizes in m."""

    thickness: Numbers
    width: Numbers
    _fill = 1.0
    _inertia_factor = 1 / 12

    def __post_init__(self) -> None:
        check_fields(self, positive, "thickness", "width")

    @property
    def _size(self) -> tuple[Numbers, Numbers]:
        return self.thickness, self.width


@dataclass(frozen=True)
class Round(_Bar):
    """A solid round bar. Diameter in m."""

    diameter: Numbers
    _fill = math.pi / 4
    _inertia_factor = math.pi / 64

    def __post_init__(self) -> None:
        check_fields(self, positive, "diameter")

    @property
    def _size(self) -> tuple[Numbers, Numbers]:
        return self.diameter, self.diameter


@dataclass(frozen=True)
class Tapered:
    """Sizes that change linearly from `root`, at the clamp's end, to `tip`."""

    root: Rectangle | Round
    tip: Rectangle | Round

    def __post_init__(self) -> None:
        if not isinstance(self.root, _Bar) or type(self.root) is not type(self.tip):
            raise InputError(
                f"a taper joins two Rectangles or two Rounds, got {self.root!r} and {self.tip!r}"
            )


@dataclass(frozen=True)
class Stepped:
    """Sections in order from the clamp, changing `at` these distances (m) along the rod."""

    sections: Sequence[Rectangle | Round | Tapered]
    at: Numbers

    def __post_init__(self) -> None:
        object.__setattr__(self, "sections", tuple(self.sections))
        at = positive("at", np.atleast_1d(self.at))
        if at.shape[-1] != len(self.sections) - 1:
            raise InputError(
                f"{len(self.sections)} sections need {len(self.sections) - 1} distances in `at`, "
                f"got {at.shape[-1]}"
            )
        require("at", at[..., 1:], np.diff(at) > 0, "increasing")
        object.__setattr__(self, "at", at)


Section: TypeAlias = Rectangle | Round | Tapered | Stepped


class Span(NamedTuple):
    """A stretch of rod over which the sizes change linearly, or not at all."""

    start: Numbers
    end: Numbers
    root: _Bar
    tip: _Bar

    def cuts(self) -> list[Numbers]:
        """Places that keep 1/EI smooth on each piece: no size changes by over half on one."""
        places = []
        sizes = list(zip(self.root._size, self.tip._size, strict=True))
        for root, tip in sizes[:1] if isinstance(self.root, Round) else sizes:
            growth = np.log(tip / root)
            parts = math.ceil(np.max(np.abs(growth), initial=0) / math.log(1.5))
            growth = np.where(growth == 0, 1e-9, growth)
            for part in range(1, parts):
                share = np.expm1(growth * part / parts) / np.expm1(growth)
                places.append(self.start + share * (self.end - self.start))
        return places


def spans(section: Section, length: Numbers) -> list[Span]:
    if not isinstance(section, Stepped):
        return [_span(section, 0.0, length)]
    steps = list(np.moveaxis(section.at, -1, 0))
    common_shape(at=section.at.shape[:-1], lengths=np.shape(length))
    for step in steps[-1:]:
        require("at", step, step < length, "less than the rod's length")
    return list(map(_span, section.sections, [0.0, *steps], [*steps, length]))


def _span(section: object, start: Numbers, end: Numbers) -> Span:
    if isinstance(section, _Bar):
        return Span(start, end, section, section)
    if isinstance(section, Tapered):
        return Span(start, end, section.root, section.tip)
    raise InputError(f"section must be a Rectangle, Round, Tapered or Stepped, got {section!r:.80}")
