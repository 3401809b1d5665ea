"""The linkage as users meet it."""

from __future__ import annotations

import copy
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from mechlib._checks import (
    Array,
    Flags,
    Numbers,
    as_dict,
    common_shape,
    finite_vectors,
    first_case,
    marks_errors,
    positive,
    require_known,
)
from mechlib._plane import to_complex, to_xy
from mechlib.errors import InputError, MechanismError
from mechlib.linkage import _positions as positions
from mechlib.linkage import _statics as statics
from mechlib.linkage._statics import Forces
from mechlib.linkage._structure import Pair, Structure, label


class _NoSuchPose(InputError, IndexError):
    """An index outside the batch, which can be caught as either kind of error."""


@dataclass(frozen=True, eq=False)
class Linkage:
    """A planar mechanism in one pose or in many.

    Parameters
    ----------
    points : mapping of str to array_like, shape (..., 2)
        Each point's (x, y), in m.
    bodies : mapping of str to sequence of str
        The points of each rigid body. One body is named "ground", and a point on two is a pin.
    rods : sequence of (str, str)
        Two-force members: links, cylinders and springs.

    Attributes
    ----------
    ok : bool or ndarray
        False for a pose that `move` marked as out of reach.

    Examples
    --------
    >>> crane = Linkage(
    ...     points={"A": (0, 0), "H": (0, -1), "L": (1, 0), "T": (3, 0)},
    ...     bodies={"ground": ["A", "H"], "boom": ["A", "L", "T"]},
    ...     rods=[("H", "L")],
    ... )
    >>> poses = crane.move({("H", "L"): [1.2, 1.6]})
    >>> print(poses.forces({"T": (0, -1000)}).rod("H", "L").round())
    [-3600. -4800.]
    """

    points: Mapping[str, Numbers]
    bodies: Mapping[str, Sequence[str]]
    rods: Sequence[Sequence[str]] = ()
    ok: Flags = field(init=False, repr=False)
    _structure: Structure = field(init=False, repr=False)
    _places: dict[str, Array] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        points = as_dict("points", self.points)
        structure = Structure.checked(points, as_dict("bodies", self.bodies), self.rods)
        places = {
            name: to_complex(finite_vectors(f"point {name}", xy)).copy()
            for name, xy in points.items()
        }
        shape = common_shape(**{f"point {name}": z.shape for name, z in places.items()})
        for start, end in structure.rods:
            if np.any(same := places[start] == places[end]):
                case = first_case(np.asarray(same))[1]
                raise MechanismError(f"a rod's ends {start} and {end} coincide{case}")
        vars(self).update(bodies=dict(structure.bodies), rods=structure.rods, _structure=structure)
        self._set_pose(places, np.ones(shape, bool))

    def _set_pose(self, places: dict[str, Array], ok: Array) -> None:
        points = {name: np.broadcast_to(to_xy(z), (*ok.shape, 2)) for name, z in places.items()}
        vars(self).update(points=points, _places=places, ok=ok[()])

    @property
    def shape(self) -> tuple[int, ...]:
        """The batch of poses; () for one."""
        return np.shape(self.ok)

    def _place(self, name: str, argument: str = "point") -> Array:
        require_known("point", name, self._places, argument)
        return np.broadcast_to(self._places[name], self.shape)

    def length(self, start: str, end: str) -> Numbers:
        """The distance between any two points.

        Parameters
        ----------
        start, end : str
            The points' names.

        Returns
        -------
        float or ndarray
            In m, in each pose.
        """
        return np.abs(self._place(end, "end") - self._place(start, "start"))

    def angle(self, start: str, end: str) -> Numbers:
        """The direction from one point to another.

        Parameters
        ----------
        start, end : str
            The points' names.

        Returns
        -------
        float or ndarray
            In radians from the x axis, from -pi to pi, in each pose.
        """
        return np.angle(self._place(end, "end") - self._place(start, "start"))

    def pose(self, index: int | slice | tuple[int | slice, ...] | Array) -> Linkage:
        """One pose, or some of them, out of a batch.

        Parameters
        ----------
        index : int, slice, tuple or ndarray
            As for a NumPy array of the batch's `shape`.

        Returns
        -------
        Linkage
        """
        try:
            ok = self.ok[index]
        except (IndexError, TypeError, ValueError):
            raise _NoSuchPose(
                f"index must pick from a batch of shape {self.shape}, got {index!r:.80}"
            ) from None
        return self._posed({name: self._place(name)[index] for name in self._places}, ok)

    def _posed(self, places: dict[str, Array], ok: Numbers) -> Linkage:
        posed = copy.copy(self)
        posed._set_pose(places, np.asarray(ok))
        return posed

    def _adjustable(self, pair: Pair) -> Pair:
        for _, held in self._structure.moving:
            if isinstance(pair, tuple) and pair in (held, held[::-1]) and len(held) == 2:
                return held[0], held[1]
        return self._structure.rods[self._structure.rod_index(pair)]

    def move(
        self, lengths: Mapping[Pair, ArrayLike], *, errors: Literal["raise", "mark"] = "raise"
    ) -> Linkage:
        """The poses reached by changing some lengths steadily from this linkage's.

        Parameters
        ----------
        lengths : mapping of (str, str) to array_like
            The new length in m of each rod, or body of two points, that changes.
        errors : {"raise", "mark"}
            For a pose that is out of reach: raise `ReachError`, or give NaN points and clear `ok`.

        Returns
        -------
        Linkage
            A batch of the shape to which the lengths and these poses broadcast.
        """
        mark = marks_errors(errors)
        wanted = {}
        for pair, value in as_dict("lengths", lengths).items():
            if (rod := self._adjustable(pair)) in wanted:
                raise InputError(f"the length of {label(rod)} is given twice")
            wanted[rod] = positive(f"the length of {label(rod)}", value)
        shape = common_shape(
            poses=self.shape, **{label(rod): np.shape(v) for rod, v in wanted.items()}
        )
        return self._posed(*positions.move(self._structure, self._places, wanted, shape, mark))

    def reach(self, start: str, end: str) -> tuple[float, float]:
        """The shortest and longest that a rod can be set from this pose.

        Parameters
        ----------
        start, end : str
            The rod's points.

        Returns
        -------
        (float, float)
            In m.
        """
        require_known("point", start, self._places, "start")
        require_known("point", end, self._places, "end")
        if self.shape:
            raise InputError(
                f"reach needs one pose, got a batch of shape {self.shape}: use pose(i)"
            )
        return positions.reach(self._structure, self._places, self._adjustable((start, end)))

    def forces(
        self, loads: Mapping[str, ArrayLike], *, errors: Literal["raise", "mark"] = "raise"
    ) -> Forces:
        """The forces that hold some loads, in every pose.

        Parameters
        ----------
        loads : mapping of str to array_like, shape (..., 2)
            The (x, y) load in N at each named point.
        errors : {"raise", "mark"}
            For a pose in a toggle: raise `NoSolutionError`, or give NaN forces and clear `ok`.

        Returns
        -------
        Forces
        """
        mark = marks_errors(errors)
        given = {}
        for name, load in as_dict("loads", loads).items():
            require_known("point", name, self._places, "each key of loads")
            given[name] = to_complex(finite_vectors(f"the load at {name}", load)).copy()
        shape = common_shape(poses=self.shape, **{f"load {n}": z.shape for n, z in given.items()})
        return statics.solve(self._structure, self._places, given, {}, shape, mark)
