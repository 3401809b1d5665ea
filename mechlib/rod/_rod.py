"""The unloaded rod."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from mechlib._checks import (
    Array,
    Numbers,
    common_shape,
    finite,
    non_negative,
    positive,
    single,
)
from mechlib.errors import InputError
from mechlib.rod import _gauss as gauss
from mechlib.rod import _mesh as meshing
from mechlib.rod._fields import Stations, sample_count
from mechlib.rod._mesh import FILL, HEADING, INERTIA, LENGTH, MODULUS, THICKNESS, WIDTH
from mechlib.rod._sections import Section, Span, Stepped, spans
from mechlib.rod._shapes import fit_curvature, fit_points


@dataclass(frozen=True, eq=False)
class Rod:
    """A rod clamped at `origin`, or a batch of them. Build it with a `from_...` method."""

    section: Section
    modulus: Numbers
    origin: Array
    _pieces: Array = field(repr=False)  # (*batch, piece, column); _mesh names the columns

    @classmethod
    def from_arcs(
        cls,
        lengths: Any,
        curvatures: Any,
        section: Section | Sequence[Any],
        modulus: Any,
        heading: Any = 0.0,
    ) -> Self:
        """Arcs and straights from the clamp, listed along the last axis.

        A positive curvature (1/m) turns counter-clockwise. `heading` is the tangent at the clamp.
        `section` may be a list with one section for each arc.
        """
        lengths = np.atleast_1d(positive("lengths", lengths))
        curvatures = np.atleast_1d(finite("curvatures", curvatures))
        heading = finite("heading", heading)
        arcs = lengths.shape[-1]
        if arcs != curvatures.shape[-1] or not arcs:
            raise InputError(
                f"each arc needs a length and a curvature, got {arcs} lengths and "
                f"{curvatures.shape[-1]} curvatures"
            )
        batch = common_shape(
            lengths=lengths.shape[:-1],
            curvatures=curvatures.shape[:-1],
            heading=getattr(heading, "shape", ()),
        )
        if isinstance(section, Sequence):
            if len(section) != arcs:
                raise InputError(f"{arcs} arcs need {arcs} sections, got {len(section)}")
            section = Stepped(section, lengths.cumsum(axis=-1)[..., :-1])
        turns = lengths * curvatures
        halves = turns / 2
        headings = np.empty((*batch, arcs, 2))
        headings[..., 1] = halves
        headings[..., 0] = np.asarray(heading)[..., None] + turns.cumsum(axis=-1) - halves
        return cls._build(lengths, headings, section, modulus, np.zeros(2))

    @classmethod
    def from_curvature(
        cls,
        curvature: Callable[[Any], Any],
        length: float,
        section: Section,
        modulus: Any,
        heading: float = 0.0,
    ) -> Self:
        """A rod whose curvature (1/m) is a function of the distance from the clamp. It may jump."""
        if not callable(curvature):
            raise InputError(f"curvature must be a function of arc length, got {curvature!r:.80}")
        length = single("length", positive("length", length))
        heading = single("heading", finite("heading", heading))
        return cls._build(*fit_curvature(curvature, length, heading), section, modulus, np.zeros(2))

    @classmethod
    def from_points(cls, points: Any, section: Section, modulus: Any, noise: float = 0.0) -> Self:
        """A smooth curve through (n, 2) points, clamp first, that keeps corners and straights.

        For digitised points give `noise`, the standard deviation of their scatter in m: the curve
        then passes among them.
        """
        lengths, headings, origin = fit_points(
            points, single("noise", non_negative("noise", noise))
        )
        return cls._build(lengths, headings, section, modulus, origin)

    @classmethod
    def _build(
        cls, lengths: Array, headings: Array, section: Section, modulus: Any, origin: Array
    ) -> Self:
        modulus = positive("modulus", modulus)
        parts = spans(section, lengths.sum(axis=-1))
        shapes = {"shape": headings.shape[:-2], "modulus": getattr(modulus, "shape", ())}
        for number, part in enumerate(parts, 1):
            sizes = (part.end, *part.root._size, *part.tip._size)
            for name, size in zip(
                ("end", "thickness", "width", "tip thickness", "tip width"), sizes, strict=True
            ):
                if isinstance(size, np.ndarray):
                    shapes[f"section {number} {name}"] = size.shape
        batch = common_shape(**shapes)
        cuts = [part.start for part in parts[1:]]
        cuts += [cut for part in parts if part.root is not part.tip for cut in part.cuts()]
        if cuts:
            lengths, headings = _cut(lengths, headings, cuts, batch)
        pieces = np.empty((*batch, lengths.shape[-1], HEADING + headings.shape[-1]))
        pieces[..., LENGTH] = lengths
        pieces[..., HEADING:] = headings
        pieces[..., MODULUS] = np.asarray(modulus)[..., None]
        _fill_sections(pieces, parts)
        return cls(section, modulus, origin, pieces)

    @property
    def shape(self) -> tuple[int, ...]:
        """The batch's shape; () for one rod."""
        return self._pieces.shape[:-2]

    @property
    def length(self) -> Numbers:
        return self._pieces[..., LENGTH].sum(axis=-1)[()]

    @property
    def tip_heading(self) -> Numbers:
        return self._pieces[..., -1, HEADING:].sum(axis=-1)[()]

    @property
    def volume(self) -> Numbers:
        (t0, t1), (w0, w1) = (np.moveaxis(self._pieces[..., c], -1, 0) for c in (THICKNESS, WIDTH))
        mean_product = (t0 * w0 + t1 * w1 + (t0 + t1) * (w0 + w1)) / 6
        return (mean_product * self._pieces[..., FILL] * self._pieces[..., LENGTH]).sum(axis=-1)[()]

    def mass(self, density: Any = 7850.0) -> Numbers:
        """In kg; the default density is steel's."""
        return positive("density", density) * self.volume

    def axis(self, points: int = 201) -> Array:
        """(..., points, 2): the unloaded axis at equal steps from clamp to tip."""
        place = self._sampled(
            points, lambda mesh, at: at.integral(mesh.step * np.exp(1j * mesh.heading))
        )
        return np.stack([place.real, place.imag], axis=-1) + self.origin

    def thickness(self, points: int = 201) -> Array:
        """(..., points): in the plane of bending, at the same steps."""
        return self._sampled(points, lambda mesh, at: at.value(mesh.thickness))

    def faces(self, points: int = 201) -> Array:
        """(..., 2, points, 2): the left and the right face of the unloaded bar."""
        heading = self._sampled(points, lambda mesh, at: at.value(mesh.heading))
        left = (
            self.thickness(points)[..., None]
            / 2
            * np.stack([-np.sin(heading), np.cos(heading)], -1)
        )
        return np.stack([self.axis(points) + left, self.axis(points) - left], axis=-3)

    @property
    def _inner_radius(self) -> Numbers:
        """The least of a rod of arcs."""
        lengths, turns = self._pieces[..., LENGTH], np.abs(2 * self._pieces[..., HEADING + 1])
        radii = np.divide(
            lengths, turns, out=np.full(lengths.shape, np.inf), where=lengths * turns > 1e-18
        )
        return (radii - self._pieces[..., THICKNESS].max(axis=-1) / 2).min(axis=-1)

    def _fatigue_diameter(self, points: int) -> Array:
        """Of the rotating round bar that has as much highly stressed area."""

        def diameter(mesh: meshing.Mesh, at: Stations) -> Array:
            return at.value(
                np.where(mesh.is_flat, 0.808 * np.sqrt(mesh.area), 0.370 * mesh.thickness)
            )

        return self._sampled(points, diameter)

    def _sampled(self, points: int, measure: Callable[[meshing.Mesh, Stations], Array]) -> Array:
        pieces = self._pieces.reshape(-1, *self._pieces.shape[-2:])
        need, parts = meshing.demand(pieces, *np.zeros((2, len(pieces)))), []
        if need.panels.sum(axis=1).max(initial=0) > meshing.MAX_PANELS:
            raise InputError(
                "the rod winds through too many turns. Check the units of its curvatures"
            )
        for cases, counts in meshing.chunks(need, np.arange(len(pieces))):
            mesh = meshing.build(pieces[cases], counts)
            parts.append((cases, measure(mesh, Stations(mesh.step[..., 0], sample_count(points)))))
        cases, values = map(np.concatenate, zip(*parts, strict=True))
        return values[cases.argsort()].reshape(*self.shape, points)

    def _case(self, batch: tuple[int, ...], index: tuple[int, ...]) -> "Rod":
        pieces = np.broadcast_to(self._pieces, batch + self._pieces.shape[-2:])[index]
        return Rod(self.section, self.modulus, self.origin, pieces)


def _cut(
    lengths: Array, headings: Array, cuts: list[Numbers], batch: tuple[int, ...]
) -> tuple[Array, Array]:
    """Split the pieces at these distances. A cut on an edge leaves a piece of no length."""
    lengths = np.broadcast_to(lengths, batch + lengths.shape[-1:])
    headings = np.broadcast_to(headings, batch + headings.shape[-2:])
    ends = lengths.cumsum(axis=-1)
    places = np.concatenate([np.stack([np.broadcast_to(c, batch) for c in cuts], -1), ends], -1)
    order = places.argsort(axis=-1, kind="stable")
    new_ends = np.take_along_axis(places, order, -1)
    new_lengths = np.diff(new_ends, prepend=0.0)
    was_end = order >= len(cuts)
    parent = np.minimum(was_end.cumsum(axis=-1) - was_end, lengths.shape[-1] - 1)
    x = np.cos(np.linspace(np.pi, 0, headings.shape[-1]))
    s = new_ends[..., None] + new_lengths[..., None] * (x - 1) / 2
    end, length = (np.take_along_axis(a, parent, -1)[..., None] for a in (ends, lengths))
    angles = gauss.horner(
        np.take_along_axis(headings, parent[..., None], -2), 1 + 2 * (s - end) / length
    )
    return new_lengths, gauss.power_series(x, angles)


def _fill_sections(pieces: Array, parts: list[Span]) -> None:
    if len(parts) == 1 and parts[0].root is parts[0].tip:
        bar = parts[0].root
        pieces[..., THICKNESS], pieces[..., WIDTH] = (
            np.asarray(v)[..., None, None] for v in bar._size
        )
        pieces[..., FILL], pieces[..., INERTIA] = bar._fill, bar._inertia_factor
        return
    ends = pieces[..., LENGTH].cumsum(axis=-1)
    edges = np.stack([ends - pieces[..., LENGTH], ends], axis=-1)
    for part in parts:  # each overwrites all that lies beyond its start
        start, end = (np.asarray(v)[..., None, None] for v in (part.start, part.end))
        beyond = edges.mean(axis=-1, keepdims=True) >= start
        share = np.clip((edges - start) / (end - start), 0, 1)
        for column, root, tip in zip(
            (THICKNESS, WIDTH), part.root._size, part.tip._size, strict=True
        ):
            root, tip = np.asarray(root)[..., None, None], np.asarray(tip)[..., None, None]
            np.copyto(pieces[..., column], root + share * (tip - root), where=beyond)
        np.copyto(pieces[..., FILL], part.root._fill, where=beyond[..., 0])
        np.copyto(pieces[..., INERTIA], part.root._inertia_factor, where=beyond[..., 0])
