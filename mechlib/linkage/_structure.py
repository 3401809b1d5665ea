"""What is joined to what, apart from where it is. Inside this package a point is x + iy."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from mechlib._checks import as_list, listed, require_known, unknown
from mechlib.errors import InputError, MechanismError

GROUND = "ground"
Pair = tuple[str, str]


def label(pair: Iterable[Any]) -> str:
    return "-".join(map(str, pair))


class Structure(NamedTuple):
    points: tuple[str, ...]
    bodies: tuple[tuple[str, tuple[str, ...]], ...]
    rods: tuple[Pair, ...]

    @classmethod
    def checked(
        cls, points: Iterable[str], bodies: Mapping[str, Iterable[str]], rods: Iterable[Any]
    ) -> "Structure":
        names = tuple(points)

        def members(owner: str, given: Any) -> tuple[str, ...]:
            held = tuple(as_list(owner, given))
            for name in held:
                require_known("point", name, names, owner)
            if len(set(held)) < len(held):
                raise InputError(f"{owner} lists a point twice: {listed(held)}")
            return held

        if GROUND not in bodies:
            raise MechanismError(f"one body must be named {GROUND!r}; found {listed(bodies)}")
        solids = tuple((body, members(f"body {body!r}", held)) for body, held in bodies.items())
        for body, held in solids:
            if len(held) < 2 and body != GROUND:
                raise MechanismError(f"body {body!r} is loose: it needs at least two points")
        pairs: Any = tuple(members(f"rod {rod!r}", rod) for rod in as_list("rods", rods))
        for pair in pairs:
            if len(pair) != 2:
                raise InputError(f"a rod joins two points, got {pair}")
        return cls(names, solids, pairs)

    @property
    def fixed(self) -> tuple[str, ...]:
        return dict(self.bodies)[GROUND]

    @property
    def moving(self) -> list[tuple[str, tuple[str, ...]]]:
        return [(body, held) for body, held in self.bodies if body != GROUND]

    @property
    def free(self) -> list[str]:
        """Points that move. One that nothing holds is only a mark on the drawing."""
        used = {name for _, held in self.moving for name in held}.union(*self.rods)
        return [name for name in self.points if name in used and name not in self.fixed]

    @property
    def pins(self) -> list[str]:
        """Points that join two bodies or rods."""
        members = [held for _, held in self.bodies] + list(self.rods)
        return [name for name in self.points if sum(name in held for held in members) > 1]

    def rod_index(self, pair: Any) -> int:
        for index, rod in enumerate(self.rods):
            if isinstance(pair, tuple | list) and tuple(pair) in (rod, rod[::-1]):
                return index
        name = label(pair) if isinstance(pair, tuple | list) else pair
        raise unknown("rod", name, [label(rod) for rod in self.rods])
