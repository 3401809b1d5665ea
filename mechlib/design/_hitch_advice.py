"""In the field a stiffer spring may resonate, so advice on spring and damper is tried first."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from math import inf

from mechlib.design._hitch_checks import Rules
from mechlib.design._hitch_duties import AT_REST, MOVING, Outcome
from mechlib.linkage import Suspension
from mechlib.verdict import Check

_HEAVY_DAMPING = 2.0  # as a ratio; beyond it the hitch only comes nearer to a rigid one


def advised(
    rules: Rules, spring: Suspension | None, outcomes: dict[str, Outcome]
) -> Iterator[Check]:
    """The checks, with the spring or the damper in the advice of each that they help."""
    tried: dict[str, list[Check]] = {}
    for check in rules.checks(spring, outcomes):
        if spring and check.duty in ("field", "all") and -inf < check.margin < 0:
            tried = tried or {
                name: list(rules.checks(other, rules.duties.outcomes(other, MOVING + AT_REST)))
                for name, other in _with_a_tenth_more(spring).items()
            }
            check = _naming_what_helps(rules, spring, check, tried)
        yield check


def _with_a_tenth_more(spring: Suspension) -> dict[str, Suspension]:
    """More damping, or some if there is none, and more stiffness."""
    return {
        "damping_N_s_m": replace(spring, damping=1.1 * spring.damping or 1e3),
        "stiffness_N_m": replace(spring, stiffness=1.1 * spring.stiffness),
    }


def _naming_what_helps(
    rules: Rules, spring: Suspension, check: Check, tried: dict[str, list[Check]]
) -> Check:
    """The more helpful parameter comes first."""
    margins = {name: _margin_of(check, checks) for name, checks in tried.items()}
    helpful = [name for name in margins if margins[name] > check.margin]
    otherwise = ""
    if check.name not in ("travel", "stroke"):
        # The cylinder's load has a floor, the draft's own, which may already be too much.
        helpful = [n for n in helpful if margins[n] >= 0 or _can_cure(rules, spring, check, n)]
        otherwise = f"; or {check.change}"
    if not helpful:
        return check
    helpful.sort(key=lambda name: -margins[name])
    return replace(check, change=f"raise {' or '.join(helpful)}{otherwise}")


def _can_cure(rules: Rules, spring: Suspension, check: Check, name: str) -> bool:
    """Whether enough of this parameter passes a check in the field."""
    others: list[Suspension | None] = [None]  # without bound, either makes the hitch rigid
    other = _with_a_tenth_more(spring)[name]
    while name == "damping_N_s_m" and 1.5 * other.damping_ratio < _HEAVY_DAMPING:
        other = replace(other, damping=1.5 * other.damping)
        others.append(other)
    in_field = (rules.checks(each, rules.duties.outcomes(each, ["field"])) for each in others)
    return any(_margin_of(check, checks) >= 0 for checks in in_field)


def _margin_of(check: Check, checks: Iterable[Check]) -> float:
    """Of the same check with another spring."""
    same = (each for each in checks if (each.name, each.duty) == (check.name, check.duty))
    return next((each.margin for each in same), -inf)
