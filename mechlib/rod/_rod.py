"""The unloaded rod."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from mechlib._checks import (
    Array,
    Numbers,
    common_shape,
    finite,
    finite_vectors,
    frozen,
    non_negative,
    one,
    positive,
)
from mechlib._help import hide_private_fields
from mechlib._plane import to_xy
from mechlib.errors import InputError
from mechlib.rod import _gauss as gauss
from mechlib.rod import _mesh as meshing
from mechlib.rod._fields import Stations, sample_count
from mechlib.rod._mesh import FILL, HEADING, INERTIA, LENGTH, MODULUS, THICKNESS, WIDTH
from mechlib.rod._sections import Rectangle, Round, Section, Span, Stepped, Tapered, spans
from mechlib.rod._shapes import fit_curvature, fit_points

_ORIGIN = frozen(np.zeros(2))


class _Recipe(NamedTuple):
    """What a table of pieces is made from."""

    lengths: Array
    headings: Array
    section: Section
    modulus: Numbers


@hide_private_fields
@dataclass(frozen=True, eq=False)
class Rod:
    """An unloaded rod, or a batch of them. Build it with a `from_...` method.

    `dataclasses.replace` gives the same axis with another section, modulus or origin.

    Attributes
    ----------
    section : Rectangle, Round, Tapered or Stepped
        The bar.
    modulus : float or ndarray
        Young's modulus, in Pa.
    origin : ndarray, shape (2,)
        Where it is clamped, in m.
    """

    section: Section
    modulus: Numbers
    origin: Array
    _pieces: Array = field(repr=False)  # (*batch, piece, column); _mesh names the columns
    _recipe: _Recipe | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        # dataclasses.replace hands over the old pieces with the new fields.
        old = self._recipe
        if old and (self.section is not old.section or self.modulus is not old.modulus):
            new = self._build(old.lengths, old.headings, self.section, self.modulus, _ORIGIN)
            for name in ("modulus", "_pieces", "_recipe"):
                object.__setattr__(self, name, getattr(new, name))
        if self.origin is not _ORIGIN:
            origin = finite_vectors("origin", self.origin)
            if origin.ndim > 1:
                raise InputError(f"origin must be one (x, y), got shape {origin.shape}")
            object.__setattr__(self, "origin", origin)

    @classmethod
    def from_arcs(
        cls,
        lengths: ArrayLike,
        curvatures: ArrayLike,
        section: Section | Sequence[Rectangle | Round | Tapered],
        modulus: ArrayLike,
        heading: ArrayLike = 0.0,
    ) -> Self:
        """A rod of arcs and straights, clamped at (0, 0).

        Parameters
        ----------
        lengths : array_like, shape (..., arcs)
            Of each arc from the clamp, in m. Leading axes make a batch.
        curvatures : array_like, shape (..., arcs)
            One over each radius, in 1/m. Positive turns counter-clockwise, and 0 is straight.
        section : Rectangle, Round, Tapered, Stepped or list
            The bar, or one for each arc.
        modulus : array_like
            Young's modulus, in Pa.
        heading : array_like
            The tangent at the clamp, in rad counter-clockwise from +x.

        Returns
        -------
        Rod
            One rod, or a batch if any argument is one.

        Examples
        --------
        >>> bar = Rectangle(thickness=0.010, width=0.032)
        >>> tine = Rod.from_arcs([0.471, 0.415], [-10, 1 / 0.18], bar, 2.2e11, heading=np.pi / 2)
        >>> print(f"{tine.length:.3f} m, {tine.mass():.2f} kg")
        0.886 m, 2.23 kg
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
        if isinstance(section, Collection):
            if len(section) != arcs:
                raise InputError(f"{arcs} arcs need {arcs} sections, got {len(section)}")
            section = Stepped(section, lengths.cumsum(axis=-1)[..., :-1])
        turns = lengths * curvatures
        halves = turns / 2
        headings = np.empty((*batch, arcs, 2))
        headings[..., 1] = halves
        headings[..., 0] = np.asarray(heading)[..., None] + turns.cumsum(axis=-1) - halves
        return cls._build(lengths, headings, section, modulus, _ORIGIN)

    @classmethod
    def from_curvature(
        cls,
        curvature: Callable[[Numbers], ArrayLike],
        length: float,
        section: Section,
        modulus: ArrayLike,
        heading: float = 0.0,
    ) -> Self:
        """A rod whose curvature is a function, clamped at (0, 0).

        Parameters
        ----------
        curvature : callable
            From the distance along the rod in m to the curvature in 1/m. It may jump.
        length : float
            In m.
        section : Rectangle, Round, Tapered or Stepped
            The bar.
        modulus : array_like
            Young's modulus, in Pa.
        heading : float
            The tangent at the clamp, in rad counter-clockwise from +x.

        Returns
        -------
        Rod
            One rod, or a batch if the section or the modulus is one.
        """
        if not callable(curvature):
            raise InputError(f"curvature must be a function of arc length, got {curvature!r:.80}")
        length = one(positive, "length", length)
        heading = one(finite, "heading", heading)
        return cls._build(*fit_curvature(curvature, length, heading), section, modulus, _ORIGIN)

    @classmethod
    def from_points(
        cls, points: ArrayLike, section: Section, modulus: ArrayLike, noise: float = 0.0
    ) -> Self:
        """A rod along a smooth curve through points, which keeps corners and straights.

        Parameters
        ----------
        points : array_like, shape (n, 2)
            The axis in order from the clamp, in m.
        section : Rectangle, Round, Tapered or Stepped
            The bar.
        modulus : array_like
            Young's modulus, in Pa.
        noise : float
            The standard deviation of digitised points, in m. The curve then passes among them.

        Returns
        -------
        Rod
            One rod, or a batch if the section or the modulus is one.
        """
        lengths, headings, origin = fit_points(points, one(non_negative, "noise", noise))
        return cls._build(lengths, headings, section, modulus, origin)

    @classmethod
    def _build(
        cls, lengths: Array, headings: Array, section: Section, modulus: Numbers, origin: Array
    ) -> Self:
        modulus = positive("modulus", modulus)
        recipe = _Recipe(lengths, headings, section, modulus)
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
        return cls(section, modulus, origin, pieces, recipe)

    @property
    def shape(self) -> tuple[int, ...]:
        """The batch's shape; () for one rod."""
        return self._pieces.shape[:-2]

    @property
    def length(self) -> Numbers:
        """Of the axis, in m."""
        return self._pieces[..., LENGTH].sum(axis=-1)[()]

    @property
    def tip_heading(self) -> Numbers:
        """The tangent at the tip, in rad counter-clockwise from +x."""
        return self._pieces[..., -1, HEADING:].sum(axis=-1)[()]

    @property
    def volume(self) -> Numbers:
        """In m³."""
        t0, t1 = np.moveaxis(self._pieces[..., THICKNESS], -1, 0)
        w0, w1 = np.moveaxis(self._pieces[..., WIDTH], -1, 0)
        mean_product = (t0 * w0 + t1 * w1 + (t0 + t1) * (w0 + w1)) / 6
        return (mean_product * self._pieces[..., FILL] * self._pieces[..., LENGTH]).sum(axis=-1)[()]

    def mass(self, density: ArrayLike = 7850.0) -> Numbers:
        """The bar's mass.

        Parameters
        ----------
        density : array_like
            In kg/m³; the default is steel's.

        Returns
        -------
        float or ndarray
            In kg.
        """
        checked = positive("density", density)
        common_shape(rod=self.shape, density=np.shape(checked))
        return checked * self.volume

    def axis(self, points: int = 201) -> Array:
        """The unloaded axis.

        Parameters
        ----------
        points : int
            How many, at equal steps from clamp to tip.

        Returns
        -------
        ndarray, shape (..., points, 2)
            In m.
        """
        place = self._sampled(
            points, lambda mesh, at: at.integral(mesh.step * np.exp(1j * mesh.heading))
        )
        return to_xy(place) + self.origin

    def thickness(self, points: int = 201) -> Array:
        """The bar's size in the plane of bending.

        Parameters
        ----------
        points : int
            How many, at equal steps from clamp to tip.

        Returns
        -------
        ndarray, shape (..., points)
            In m.
        """
        return self._sampled(points, lambda mesh, at: at.value(mesh.thickness))

    def faces(self, points: int = 201) -> Array:
        """The left and the right face of the unloaded bar, as seen from the clamp.

        Parameters
        ----------
        points : int
            How many on each, at equal steps of the axis from clamp to tip.

        Returns
        -------
        ndarray, shape (..., 2, points, 2)
            In m.
        """
        heading = self._sampled(points, lambda mesh, at: at.value(mesh.heading))
        to_left = to_xy(0.5j * self.thickness(points) * np.exp(1j * heading))
        axis = self.axis(points)
        return np.stack([axis + to_left, axis - to_left], axis=-3)

    @property
    def _inner_radius(self) -> Numbers:
        """The least of a rod of arcs."""
        lengths = self._pieces[..., LENGTH]
        turns = np.abs(2 * self._pieces[..., HEADING + 1])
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

    def _meshes(self) -> Iterator[tuple[Array, meshing.Mesh]]:
        """Groups of cases of the batch laid flat, each with panels that resolve its shape."""
        pieces = self._pieces.reshape(-1, *self._pieces.shape[-2:])
        no_load = np.zeros(len(pieces))
        need = meshing.demand(pieces, no_load, no_load)
        if need.panels.sum(axis=1).max(initial=0) > meshing.MAX_PANELS:
            raise InputError(
                "the rod winds through too many turns. Check the units of its curvatures"
            )
        for cases, counts in meshing.chunks(need, np.arange(len(pieces))):
            yield cases, meshing.build(pieces[cases], counts)

    def _sampled(self, points: int, measure: Callable[[meshing.Mesh, Stations], Array]) -> Array:
        points = sample_count(points)
        parts = [
            (cases, measure(mesh, Stations(mesh.step[..., 0], points)))
            for cases, mesh in self._meshes()
        ]
        if not parts:
            return np.empty((*self.shape, points))
        cases, values = map(np.concatenate, zip(*parts, strict=True))
        return values[cases.argsort()].reshape(*self.shape, points)

    def _case(self, batch: tuple[int, ...], index: tuple[int, ...]) -> Rod:
        """One case, for a solver only: `section` and `modulus` stay those of the batch."""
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
        pieces[..., FILL] = bar._fill
        pieces[..., INERTIA] = bar._inertia_factor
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
