"""What a record's headings mean, and which column they name as the draft."""

import re
from collections.abc import Sequence

from mechlib._checks import caution
from mechlib._numbers import FORCES, GRAMS, LETTERS, MASSES, MILLINEWTONS, TIMES, unit_size
from mechlib.errors import FileError
from mechlib.files._tables._choose_columns import Quantity, best, counts, has
from mechlib.files._tables._table import Column, Layout, listed

_ELSE = (
    "speed|velocity|geschw.*|скорост.|швидкість|depth|tiefe|weg|distance|temp|temperature|rpm|"
    "engine|slip|torque|moment|pressure|axle|wheel|setpoint|target|"
    "std|stdev|stddev|sd|deviation|variance|error|uncertainty|tare|offset|threshold"
)
TIME = Quantity(
    "time",
    TIMES,
    sure="time|timestamp|datetime|zeit.*|temps|tiempo|tempo|czas|время|час",
    likely="t|elapsed|stamp|clock|seconds",
    other=f"{_ELSE}|v|km|m|dt|delta|step|interval",
)
ACCELERATION = "acc|accel.*"
_FORCE_WORD = "force|draft|draught|pull|kraft|fuerza|forza|сила|усилие|зусилля"


class _Force(Quantity):
    def is_other(self, words: Sequence[str], unit: str | None) -> bool:
        """An accelerometer's channel is no force, but "acc." may stand in a force's name."""
        if has(words, self.other):
            return True
        if unit in ("g", "G"):
            is_direction = has(words, "horizontal.*|longitudinal") and not _says_force(words)
            return is_direction or has(words, f"{ACCELERATION}|vibration")
        is_force = has(words, _FORCE_WORD) or unit_size(unit, self.units)
        return has(words, ACCELERATION) and not is_force


FORCE = _Force(
    "force",
    FORCES | LETTERS,
    sure="draft|draught|drawbar|pull|traction|zug.*|тяг.*|horizontal.*|longitudinal|fx|fh",
    likely="force|load|f|kraft|last|fuerza|forza|сила|усилие|зусилля",
    other=f"{_ELSE}|vert.*|lateral|side|seiten.*|normal|lift|y|z|fy|fz|fv|верти.*|боков.*",
    lesser="min|max|minimum|maximum|peak|limit|zero",
)
# A name in kg or lb that cannot well be that of a ballast, a hopper or a tractor.
_PLAIN_FORCE = re.compile(
    rf"(?!.*ballast).*({_FORCE_WORD}).*|weight|"
    r"((load|cell|last|drawbar|traction|horizontal|longitudinal|zug|тяга|f[xh]?|\d+)( |$))+"
)


def _says_force(words: Sequence[str]) -> bool:
    """As a mere place or direction does not."""
    return has(words, f"{_FORCE_WORD}|load")


def one_of(layout: Layout, found: Sequence[Column], what: str, argument: str) -> Column:
    """Of several, one stands in until the user has picked: one that lacks a unit, if any does."""
    if len(found) == 1:
        return found[0]
    question = (
        f"in {layout.table.name} the {what} could be {'any' if found else 'none'} of the columns "
        f"{listed(sorted(found or layout.columns))}: pick one with {argument}=, or set "
        "header_row= if these are not the names"
    )
    if not found:
        raise FileError(question)
    layout.questions[argument] = question
    return min(found, key=lambda column: bool(column.unit))


def named_draft(layout: Layout, numbers: list[Column]) -> Column | None:
    """The column whose name or unit says most clearly that it is the draft."""
    found = _likeliest_forces(layout, numbers)
    rank = FORCE.rank_of(found[0]) if found else 0
    short = [c for c in best(FORCE, _short_runs(layout)) if FORCE.rank_of(c) == rank]
    if len(found) > 1:
        found += short
    spoilt = [c for c in layout.texts if c.unit or re.match(r"\W*\d", str(c.sample[:1]))]
    texts = [c for c in best(FORCE, spoilt) if FORCE.rank_of(c) > max(rank, 1)]
    if texts and not found and texts[0].sample:
        return texts[0]  # reading it says what is wrong with it
    if not found:
        return None
    channel = one_of(layout, found, "draft", "force_column")
    if texts:
        caution(
            f"column {texts[0]} of {layout.table.name} holds few numbers or none, so {channel} is "
            "read as the draft. To be sure, set force_column="
        )
    if len(found) > 1:
        return channel
    if _is_mass(channel):
        channel = _instead_of_mass(layout, channel, numbers)
    if short:
        caution(
            f"column {channel} of {layout.table.name} is read as the draft, but there may be a "
            f"shorter run in {listed(short)}. To be sure, set force_column="
        )
    return channel


def _short_runs(layout: Layout) -> list[Column]:
    """A short run has times of its own, or adjoins the long ones, as a user's own table may too."""
    short = layout.short_runs
    timed = [len(column.sample) for column in short if column.is_clock or TIME.rank_of(column)]
    places = {column.place for column in (*layout.columns, *short)}
    first = layout.columns[0].place
    return [c for c in short if len(c.sample) in timed or places >= set(range(first, c.place))]


def _likeliest_forces(layout: Layout, numbers: list[Column]) -> list[Column]:
    """Grams and mN lose a tie, and never outrank a column that is surely a force."""
    found = best(FORCE, numbers)
    if not (slight := min(filter(_is_slight, found), key=_is_mass, default=None)):
        return found
    heavier = [c for c in numbers if unit_size(c.unit, FORCE.units) and not _is_slight(c)]
    if not _is_mass(slight):  # mN gives way to grams too, and to a force that states no unit
        heavier = [c for c in numbers if FORCE.rank_of(c) > 1 and c.unit not in MILLINEWTONS]
    if _says_force(slight.words):  # then a mass must say so too
        heavier = [c for c in heavier if not _is_mass(c) or _is_plain_force(c)]
    forces = [column for column in found if not _is_slight(column)]
    forces = forces or best(FORCE, [c for c in heavier if not has(c.words, FORCE.lesser)])
    if len(forces) == 1 and FORCE.is_named(slight.words):
        unit = "grams" if _is_mass(slight) else slight.unit
        caution(
            f"column {slight} of {layout.table.name} may be the draft in {unit}, but {forces[0]} "
            "is read. To be sure, set force_column="
        )
    return forces or found


def _is_plain_force(column: Column) -> bool:
    return bool(_PLAIN_FORCE.fullmatch(" ".join(column.words)))


def _is_mass(column: Column) -> bool:
    return str(column.unit).lower().rstrip(".") in MASSES


def _is_slight(column: Column) -> bool:
    """In grams or millinewtons, which a draft seldom is."""
    return str(column.unit).lower().rstrip(".") in GRAMS or column.unit in MILLINEWTONS


def _instead_of_mass(layout: Layout, mass: Column, numbers: list[Column]) -> Column:
    """Load cells often read in kg or lb, but so does a ballast. A true force is likelier."""
    forces = best(FORCE, [c for c in numbers if not _is_mass(c) and FORCE.rank_of(c) > 1])
    forces = [c for c in forces if not (has(c.words, FORCE.lesser) or _is_slight(c))]
    is_steady = len(set(mass.sample)) == 1
    is_vague = not _is_plain_force(mass)
    others = [c for c in numbers if c is not mass and not FORCE.is_other(c.words, c.unit)]
    free = [c for c in others if not (TIME.rank_of(c) or counts(c))]
    rivals = forces or [c for c in free if not c.unit or (_is_slight(c) and FORCE.rank_of(c))]
    if not forces and is_steady + is_vague + bool(rivals) < 2:
        return mass
    gives_way = len(forces) == 1 and (is_steady or (is_vague and FORCE.is_named(forces[0].words)))
    channel = forces[0] if gives_way else mass
    caution(
        f"column {mass} of {layout.table.name} may be a mass. Of {listed([mass, *rivals])}, "
        f"column {channel.place + 1} is read as the draft. To be sure, set force_column="
    )
    return channel
