"""A linkage whose parts have the roles of a tractor hitch. x points rearward."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from mechlib._checks import (
    Array,
    Numbers,
    as_floats,
    as_list,
    caution,
    check_fields,
    common_shape,
    finite,
    flag,
    listed,
    non_negative,
    one,
    positive,
    require,
    require_known,
    require_like,
)
from mechlib._plane import cross, to_xy
from mechlib.errors import InputError
from mechlib.linkage._linkage import Linkage
from mechlib.linkage._statics import Forces, reduce, solve
from mechlib.linkage._structure import Pair, label


def caution_if_pulled(tension: Numbers, when: str) -> None:
    if (most := np.max(tension, initial=0)) > 1e-6:
        caution(
            f"the cylinder is pulled {when}, by up to {most:.0f} N. Many lifts can only push; with "
            "such a lift the implement would ride up, and these results do not hold"
        )


@dataclass(frozen=True, eq=False)
class Hitch:
    """A tractor's hitch and its implement, in the working pose. Left and right links count as one.

    Parameters
    ----------
    linkage : Linkage
        In one pose, with x rearward. Its body "ground" is the tractor.
    lower_link, top_link : (str, str)
        The links' points, from the tractor to the implement.
    cylinder : (str, str)
        The rod that lifts.
    centre : str
        The implement's centre of mass, where its weight acts.
    stroke : (float, float)
        The cylinder's shortest and longest length, in m.
    bore : float
        The cylinder's, in m.
    relief_pressure : float
        In Pa.
    spring : (str, str), optional
        The rod that is a spring-damper.
    draft_point : str, optional
        The point of the implement where the draft acts; by default `centre`. A real draft acts in
        the soil, which loads the links quite differently.
    rod_diameter : float
        Of the piston's rod, in m.
    name : str
        A title for pictures and messages.
    ground_level : float, optional
        The y of the soil's surface, in m. No force depends on it.
    mounted : {"rear", "front"}, optional
        At which end of the tractor. If it is given, a `linkage` that is drawn with x forward is
        mirrored.
    draft_angle : float
        By which the soil's force tilts downward, in radians. Any draft is its level part.

    Examples
    --------
    >>> from mechlib.files import locate, read_hitch
    >>> hitch = read_hitch(locate("data/hitch_ordinary_plough.toml"))
    >>> forces = hitch.linkage.forces(hitch.loads(draft=12e3, weight=8e3))
    >>> print(f"{hitch.draft_height:.2f} m, top link {forces.rod(*hitch.top_link):.0f} N")
    -0.13 m, top link -1117 N
    """

    linkage: Linkage
    lower_link: Pair
    top_link: Pair
    cylinder: Pair
    centre: str
    stroke: tuple[float, float]
    bore: float
    relief_pressure: float
    spring: Pair | None = None
    draft_point: str | None = None
    rod_diameter: float = 0.0
    name: str = "hitch"
    ground_level: float | None = None
    mounted: Literal["rear", "front"] | None = field(default=None, kw_only=True)
    draft_angle: float = field(default=0.0, kw_only=True)

    def __post_init__(self) -> None:
        require_like("linkage", self.linkage, Linkage)
        if self.linkage.shape:
            raise InputError(f"a hitch is drawn in one pose, got a batch {self.linkage.shape}")
        reduce(self.linkage._structure)  # refuses a loose or over-constrained mechanism
        self._check_roles()
        self._check_sizes()
        if self.mounted is not None:
            require_known("end of the tractor", self.mounted, ("rear", "front"), "mounted")
            if self._lies_ahead != (self.mounted == "front"):
                mirrored = {name: xy * (-1, 1) for name, xy in self.linkage.points.items()}
                object.__setattr__(self, "linkage", replace(self.linkage, points=mirrored))

    def _check_roles(self) -> None:
        structure = self.linkage._structure
        for role in ("lower_link", "top_link", "cylinder", "spring"):
            if (pair := getattr(self, role)) is None and role == "spring":
                continue
            pair = tuple(as_list(role, pair))
            if len(pair) != 2:
                raise InputError(f"{role} must name two points, got {pair!r}")
            object.__setattr__(self, role, pair)
            for name in pair:
                require_known("point", name, structure.points, f"each end of {role}")
            if role in ("cylinder", "spring"):
                structure.rod_index(pair)
        if self.spring and set(self.spring) == set(self.cylinder):
            raise InputError(
                f"spring and cylinder must be different rods, got {label(self.spring)}"
            )
        require_known("point", self.centre, structure.points, "centre")
        require_known("point", self._draft_point, structure.points, "draft_point")
        self._implement()

    def _implement(self) -> str:
        """The name of the body that the links carry."""
        carried = [self.lower_link[1], self.top_link[1], self.centre, self._draft_point]
        for body, held in self.linkage._structure.moving:
            if set(carried) <= set(held):
                return body
        raise InputError(
            f"{listed(dict.fromkeys(carried))} must be on one body, the implement; "
            "give lower_link and top_link from the tractor to the implement"
        )

    def _check_sizes(self) -> None:
        stroke = positive("stroke", self.stroke)
        if np.shape(stroke) != (2,) or stroke[0] >= stroke[1]:
            raise InputError(f"stroke must be (shortest, longest), got {self.stroke}")
        check_fields(self, positive, "relief_pressure", "bore")
        check_fields(self, non_negative, "rod_diameter")
        require("rod_diameter", self.rod_diameter, self.rod_diameter < self.bore, "less than bore")
        if self.ground_level is not None:
            one(finite, "ground_level", self.ground_level)
        angle = one(finite, "draft_angle", self.draft_angle)
        require("draft_angle", angle, abs(angle) < math.pi / 2, "between -π/2 and π/2 rad")
        object.__setattr__(self, "draft_angle", angle)

    @property
    def _lies_ahead(self) -> bool:
        """Whether the links lead forward from the tractor to the implement."""
        on_tractor, on_implement = (self.linkage.points[name][0] for name in self.lower_link)
        return bool(on_implement < on_tractor)

    @property
    def _soil_force(self) -> complex:
        """For each newton of draft, as x + iy."""
        return complex(1, -math.tan(self.draft_angle))

    @property
    def _draft_point(self) -> str:
        if self.draft_point is None or str(self.draft_point) == "":  # but 0 is a name
            return self.centre
        return self.draft_point

    @property
    def draft_height(self) -> float:
        """How far above the ground the draft acts, in m; negative in the soil.

        With no `ground_level` it takes the ground at y = 0, and warns.
        """
        if self.ground_level is None:
            caution(
                "the hitch states no ground_level, so the soil's surface is taken at y = 0. No "
                "force depends on that"
            )
        return float(self.linkage.points[self._draft_point][1] - (self.ground_level or 0.0))

    def loads(self, draft: ArrayLike, weight: ArrayLike) -> dict[str, Array]:
        """The implement's loads, for `Linkage.forces`.

        Parameters
        ----------
        draft : array_like
            Rearward at the draft point, in N. With a `draft_angle` it pulls down as well.
        weight : array_like
            Downward at the centre of mass, in N.

        Returns
        -------
        dict of str to ndarray, shape (..., 2)
            The (x, y) load in N at each of those points.
        """
        rearward = finite("draft", draft)
        downward = finite("weight", weight)
        common_shape(draft=np.shape(rearward), weight=np.shape(downward))
        loads = {self.centre: -1j * downward}
        loads[self._draft_point] = loads.get(self._draft_point, 0) + rearward * self._soil_force
        return {name: to_xy(load) for name, load in loads.items()}

    def _forces(
        self, poses: Linkage, at_centre: Numbers, at_draft_point: Numbers, couple: Numbers = 0.0
    ) -> Forces:
        """Under two forces, as x + iy, and a couple on the implement itself, not on its pins."""
        loads = {self.centre: at_centre}
        loads[self._draft_point] = loads.get(self._draft_point, 0) + at_draft_point
        shape = np.broadcast_shapes(poses.shape, *map(np.shape, [*loads.values(), couple]))
        couples = {self._implement(): couple}
        return solve(poses._structure, poses._places, loads, couples, shape, mark=False)

    def _snag(self, tension: Numbers, per_newton: Numbers) -> Numbers:
        """The downward force that opens the relief valve, given the cylinder's tension without
        it, and what each newton of it adds."""
        at_relief = self.relief_pressure / np.abs(self.pressure(np.copysign(1.0, per_newton)))
        return np.maximum((np.copysign(at_relief, per_newton) - tension) / per_newton, 0)

    def _at_rest(self, poses: Linkage, draft: Numbers, weight: float, snagged: bool) -> LiftRange:
        soil = draft * self._soil_force
        forces = self._forces(poses, -1j * weight, soil)
        if snagged:
            per_newton = self._forces(poses, 0, -1j).rod(*self.cylinder)
            snag = self._snag(forces.rod(*self.cylinder), per_newton)
            forces = self._forces(poses, -1j * weight, soil - 1j * snag)
        caution_if_pulled(forces.rod(*self.cylinder), "over the lift range")
        return LiftRange(self, poses, forces)

    def _lift_cases(self, draft: ArrayLike, lengths: ArrayLike) -> tuple[Array, ...]:
        """The drafts and the cylinder's lengths, checked and of one shape."""
        drafts = finite("draft", draft)
        lengths = positive("lengths", lengths)
        common_shape(draft=np.shape(drafts), lengths=np.shape(lengths))
        return np.broadcast_arrays(drafts, lengths)

    def pressure(self, tension: ArrayLike) -> Numbers:
        """The oil pressure that holds a force in the cylinder.

        Parameters
        ----------
        tension : array_like
            In N; a push is negative.

        Returns
        -------
        float or ndarray
            In Pa: positive under the piston, negative on the rod's side.
        """
        push = -as_floats("tension", tension)
        piston = math.pi / 4 * self.bore**2
        annulus = piston - math.pi / 4 * self.rod_diameter**2
        return push / np.where(push < 0, annulus, piston)

    def lift_range(
        self,
        draft: ArrayLike,
        weight: float,
        lengths: ArrayLike | None = None,
        *,
        snagged: bool = False,
    ) -> LiftRange:
        """The poses and forces as the cylinder lifts, with any spring held at its drawn length.

        A spring moves, and that changes the pins' loads: size them by `Suspension.lift_range`.

        Parameters
        ----------
        draft : array_like
            In N. It broadcasts with `lengths`.
        weight : float
            In N.
        lengths : array_like, optional
            The cylinder's, in m; by default 101 over its stroke.
        snagged : bool
            Add a downward force at the draft point, as of a root, just large enough in each pose
            to open the relief valve.

        Returns
        -------
        LiftRange

        Warns
        -----
        MechlibWarning
            If the cylinder is pulled anywhere.
        """
        if lengths is None:
            lengths = np.linspace(*self.stroke, 101)
        drafts, lengths = self._lift_cases(draft, lengths)
        poses = self.linkage.move({self.cylinder: lengths})
        return self._at_rest(poses, drafts, one(finite, "weight", weight), flag("snagged", snagged))


@dataclass(frozen=True, eq=False)
class LiftRange:
    """A hitch's forces in a range of poses, such as over the cylinder's stroke, without friction.

    Each array has a value for each pose.

    Attributes
    ----------
    hitch : Hitch
        As drawn.
    poses : Linkage
        The batch of poses.
    forces : Forces
        In those poses.
    """

    hitch: Hitch
    poses: Linkage
    forces: Forces

    @property
    def lift(self) -> Numbers:
        """The hitch points' height above their drawn one, in m."""
        point = self.hitch.lower_link[1]
        return self.poses.points[point][..., 1] - self.hitch.linkage.points[point][1]

    @property
    def mast_tilt(self) -> Numbers:
        """The mast's angle from upright, in radians; positive leans its top forward."""
        foot, top = self.hitch.lower_link[1], self.hitch.top_link[1]
        return np.angle((self.poses._place(top) - self.poses._place(foot)) / 1j)

    @property
    def virtual_hitch_point(self) -> Array:
        """Where the top and lower links' lines meet, (..., 2) in m; infinite if parallel."""
        a, b, d, c = map(self.poses._place, (*self.hitch.lower_link, *self.hitch.top_link))
        closing = cross(b - a, c - d)
        parallel = np.abs(closing) <= 1e-9 * np.abs((b - a) * (c - d))
        meeting = a + (b - a) * cross(d - a, c - d) / np.where(parallel, 1, closing)
        return to_xy(np.where(parallel, complex(np.inf, np.inf), meeting))

    @property
    def travel(self) -> Numbers:
        """The spring's extension from its drawn length, in m; 0 if there is no spring."""
        if (spring := self.hitch.spring) is None:
            return np.zeros(self.poses.shape)[()]
        return self.poses.length(*spring) - self.hitch.linkage.length(*spring)

    @property
    def cylinder_force(self) -> Numbers:
        """In N, positive in tension."""
        return self.forces.rod(*self.hitch.cylinder)

    @property
    def cylinder_pressure(self) -> Numbers:
        """In Pa: positive under the piston, negative on the rod's side."""
        return self.hitch.pressure(self.cylinder_force)

    def lift_capacity(self, behind: float = 0.0) -> Numbers:
        """The weight that the full relief pressure holds, without friction.

        A test report's figure is lower: it is measured with friction, and ISO 789-2 corrects it
        to 90 % of the relief pressure.

        Parameters
        ----------
        behind : float
            How far from the hitch points the weight hangs, away from the tractor, in m. The place
            is level with them in the drawn pose, and moves with the implement.

        Returns
        -------
        float or ndarray
            In N, in each pose.
        """
        behind = finite("behind", behind)
        common_shape(poses=self.poses.shape, behind=np.shape(behind))
        drawn = self.hitch.linkage._places
        foot, top = self.hitch.lower_link[1], self.hitch.top_link[1]
        mast = self.poses._place(top) - self.poses._place(foot)
        rearward = -behind if self.hitch._lies_ahead else behind
        arm = rearward * mast / (drawn[top] - drawn[foot])
        # A unit weight out there is the same as one at the foot and a couple across the mast.
        couple = -arm.real * 1j / mast.conj()
        forces = self.poses.forces({foot: to_xy(-1j - couple), top: to_xy(couple)})
        pressure = self.hitch.pressure(forces.rod(*self.hitch.cylinder))
        with np.errstate(divide="ignore"):
            return self.hitch.relief_pressure / np.abs(pressure)

    @property
    def worst_pin_loads(self) -> dict[str, tuple[float, float]]:
        """For each pin: its largest load (N), and the lift (m) at which that occurs."""
        loads = {pin: np.ravel(self.forces.pin_load(pin)) for pin in self.poses._structure.pins}
        lift = np.ravel(self.lift)
        return {pin: (float(load.max()), float(lift[load.argmax()])) for pin, load in loads.items()}
