"""A hitch from its TOML file."""

from __future__ import annotations

import tomllib
from pathlib import Path
from typing import Any

from mechlib._checks import as_path, finite, require_known
from mechlib._disk import decode, read_bytes
from mechlib._numbers import LENGTHS, PRESSURES, known_unit
from mechlib.errors import FileError, InputError, MechanismError
from mechlib.linkage import Hitch, Linkage

FORMAT = 1
_MAX_BYTES = 1_000_000
_MAX_POINTS = 100
# key -> type; a key that ends in "?" may be left out.
_TOP = {
    "format": int,
    "name?": str,
    "mounted?": str,
    "length_unit": str,
    "pressure_unit": str,
    "ground_level?": float,
    "rods": list,
    "points": dict,
    "bodies": dict,
    "roles": dict,
    "cylinder": dict,
}
_ROLES = {"lower_link": list, "top_link": list, "centre": str, "spring?": list, "draft_point?": str}
_CYLINDER = {
    "ends": list,
    "stroke": list,
    "bore": float,
    "rod_diameter?": float,
    "relief_pressure": float,
}
_WORDS = {int: "a whole number", float: "a number", str: "text", list: "a list", dict: "a table"}


def read_hitch(path: str | Path) -> Hitch:
    """Read a hitch file of format 1, which docs/hitch.md describes.

    Parameters
    ----------
    path : str or Path
        A TOML file.

    Returns
    -------
    Hitch
        In SI units.

    Examples
    --------
    >>> from mechlib.files import locate
    >>> hitch = read_hitch(locate("data/hitch_damped_plough.toml"))
    >>> hitch.spring, hitch.draft_point, hitch.bore
    (('N', 'O2'), 'S', 0.09)
    """
    path = as_path("path", path)
    text = decode(read_bytes(path, _MAX_BYTES), path.name)
    try:
        return _build(tomllib.loads(text), path.stem)
    except MechanismError as error:
        raise MechanismError(f"{path.name}: {error}") from None
    except (tomllib.TOMLDecodeError, InputError) as error:
        raise FileError(f"{path.name}: {error}") from None
    except RecursionError:
        raise FileError(f"{path.name}: its lists or tables are nested too deeply") from None


def _checked(table: dict[str, Any], keys: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    names = [key.rstrip("?") for key in keys]
    for name in table:
        require_known(f"{prefix}key".replace(".", " "), name, names)
    for name, (key, kind) in zip(names, keys.items(), strict=True):
        if name not in table:
            if key == name:
                raise InputError(f"{prefix}{name} is missing")
        elif type(table[name]) not in (kind, int if kind is float else kind):
            raise InputError(f"{prefix}{name} must be {_WORDS[kind]}, got {table[name]!r:.60}")
    return table


def _build(document: dict[str, Any], stem: str) -> Hitch:
    if document.get("format") != FORMAT:
        raise InputError(
            f"format must be {FORMAT}, which this release reads; got {document.get('format')!r}"
        )
    _checked(document, _TOP)
    cylinder = _checked(document["cylinder"], _CYLINDER, "cylinder.")
    metre = known_unit(document["length_unit"], LENGTHS, "length_unit")
    pascal = known_unit(document["pressure_unit"], PRESSURES, "pressure_unit")
    if len(document["points"]) > _MAX_POINTS:
        raise InputError(f"it has more than the limit of {_MAX_POINTS} points")

    def two_lengths(name: str, value: Any) -> tuple[float, float]:
        is_pair = isinstance(value, list) and len(value) == 2
        if not is_pair or any(type(v) not in (int, float) for v in value):
            raise InputError(f"{name} must be two numbers, got {value!r:.60}")
        return tuple((metre * finite(name, value)).tolist())

    points = {name: two_lengths(f"point {name}", xy) for name, xy in document["points"].items()}
    ground_level = document.get("ground_level")
    return Hitch(
        Linkage(points, document["bodies"], document["rods"]),
        **_checked(document["roles"], _ROLES, "roles."),
        cylinder=cylinder["ends"],
        stroke=two_lengths("cylinder.stroke", cylinder["stroke"]),
        bore=metre * cylinder["bore"],
        rod_diameter=metre * cylinder.get("rod_diameter", 0),
        relief_pressure=pascal * cylinder["relief_pressure"],
        name=document.get("name", stem),
        ground_level=None if ground_level is None else metre * ground_level,
        mounted=document.get("mounted"),
    )
