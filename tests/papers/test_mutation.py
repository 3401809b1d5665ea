"""The audit, proved by mutation: a misprint in printed.py must change a verdict or a cause.

A misprint in what is judged is replayed against the derivations of one run. One in an input
changes the derivations themselves, so the notebook runs again until something differs.
"""

import ast
import copy
import difflib
import importlib
import random
import sys
import types
from collections import Counter
from decimal import Decimal
from functools import cache
from unittest import mock

import misprints
import pytest
from support import PAPERS, ROOT, step_through

import mechlib.papers
from mechlib.audit import Audit

pytestmark = pytest.mark.xdist_group("mutation")
each_paper = pytest.mark.parametrize("paper", PAPERS)


def findings_of(audit):
    return {record.label: (record.verdict, record.cause) for record in audit.records}


def transcript(module):
    """All that a printed.py hands to the audit, by label."""
    texts = {label: equation.text for label, equation in module.EQUATIONS.items()}
    return texts | getattr(module, "NUMBERS", {}) | getattr(module, "PLOTTED", {})


class Run:
    """One run of a paper's notebook, with the call that judged each label."""

    def __init__(self, paper):
        self.paper = paper
        self.calls = {}
        with self._recording("equation"), self._recording("check"):
            *_, names = step_through(paper)
        self.audit = names["audit"]
        self.findings = findings_of(self.audit)
        tree = ast.parse((ROOT / "mechlib/papers" / paper / "printed.py").read_text("utf-8"))
        self.equations, self.numbers = misprints.literals(tree)
        self.code = misprints.compiled_without(self.equations + self.numbers, tree)
        self.module = self.misprinted({})

    def _recording(self, name):
        method = getattr(Audit, name)

        def recorded(audit, label, derived, *more, **values):
            record = method(audit, label, derived, *more, **values)
            self.calls[label] = method, derived, dict(audit._given)
            return record

        return mock.patch.object(Audit, name, recorded)

    def misprinted(self, changes):
        """printed.py as a new module, with other values for some of its literals."""
        module = types.ModuleType(f"mechlib.papers.{self.paper}.printed")
        module.LITERALS = [changes.get(node, node.value) for node in self.equations + self.numbers]
        exec(self.code, vars(module))
        return module

    def judged_labels(self, module):
        """The labels that are judged, and that `module` prints otherwise."""
        before, after = transcript(self.module), transcript(module)
        return [label for label in self.calls if before.get(label) != after.get(label)]

    def replay_notices(self, module, label):
        method, derived, given = self.calls[label]
        audit = copy.copy(self.audit)
        audit._records, audit._given = dict(audit._records), given
        audit._equations, audit._mended = module.EQUATIONS, getattr(module, "MENDED", {})
        audit._statements = audit._statements | transcript(module)
        record = method(audit, label, derived)
        return (record.verdict, record.cause) != self.findings[label]

    def rerun(self, module, enough):
        """The findings that change when the notebook runs on `module`, until there are `enough`."""
        package = f"mechlib.papers.{self.paper}"
        changed = {}
        with mock.patch.dict(sys.modules), mock.patch.object(mechlib.papers, self.paper):
            for name in [name for name in sys.modules if name.startswith(package)]:
                del sys.modules[name]
            importlib.import_module(package).printed = sys.modules[module.__name__] = module
            for names in step_through(self.paper):
                found = findings_of(names["audit"]) if "audit" in names else {}
                changed = {n: found[n] for n in found if found[n] != self.findings.get(n)}
                if enough(changed):
                    break
        return changed

    def neighbour(self, name):
        """The most alike of the paper's names that means something else."""
        symbol = next(iter(self.module.EQUATIONS.values())).symbol
        names = sorted({n for node in self.equations for n in misprints.names_in(node.value)})
        names.sort(key=lambda other: -difflib.SequenceMatcher(None, name, other).ratio())
        return next(other for other in names if not self.audit.same(symbol(other), symbol(name)))

    def is_tolerated(self, label, text):
        """Whether a number still lies within the stated tolerance of what gave it its finding."""
        _, outcome, given = self.calls[label]
        share = 0.02 if label in self.audit._plotted else None
        for cause in self.audit._causes:
            if cause.name == self.findings[label][1] and label in cause.labels:
                share = cause.within or share
                if cause.predicts:
                    outcome = cause.predicts(label, self.audit._values | given)
        number = Decimal(text.partition(" ")[0])
        half_a_digit = 0.5 * 10.0 ** number.as_tuple().exponent
        return any(
            abs(float(number) - value) <= (share * abs(value) if share else half_a_digit)
            for value in map(float, outcome.values() if isinstance(outcome, dict) else [outcome])
        )

    def is_the_known_slip(self, module, label):
        """Whether the mending undoes this change too, as it does a second lost prime."""
        before, after = (getattr(m, "MENDED", {}).get(label) for m in (self.module, module))
        return before is not None and before.text == after.text


run_of = cache(Run)


@cache
def trials(paper):
    """(way, kind, misprint, whether it was noticed) for every misprint of a paper."""
    run, chance, found = run_of(paper), random.Random(paper), []
    neighbour = cache(run.neighbour)
    for node in run.equations + run.numbers:
        if node in run.equations:
            slips = list(misprints.of_equation(node.value, neighbour))
            probe = slips[-1][1]
        else:
            probe = misprints.first_digit_raised(node.value)
            slips = list(misprints.of_number(str(node.value)))
        labels = run.judged_labels(run.misprinted({node: probe}))
        if labels:
            found += replayed(run, node, slips, labels[0])
            continue
        # An input costs a run, so it gets one misprint of each kind.
        chance.shuffle(slips)
        for kind, value in (dict(slips) if node in run.equations else {"digit": probe}).items():
            changed = run.rerun(run.misprinted({node: value}), enough=bool)
            found.append(("rerun", kind, f"line {node.lineno}: {value}", bool(changed)))
    return found


def replayed(run, node, slips, label):
    for kind, value in slips:
        module = run.misprinted({node: type(node.value)(value)})
        if node in run.equations and run.is_the_known_slip(module, label):
            continue
        if node in run.numbers and run.is_tolerated(label, transcript(module)[label]):
            continue
        yield "replay", kind, f"{label}: {value}", run.replay_notices(module, label)


@each_paper
def test_every_misprint_changes_a_verdict_or_a_cause(paper):
    missed = [misprint for _, _, misprint, noticed in trials(paper) if not noticed]
    assert not missed, "\n".join(missed)


@each_paper
def test_the_manual_states_the_count(paper):
    ways = Counter(way for way, *_ in trials(paper))
    row = f"| {paper} | {ways.total()} | {ways['replay']} | {ways['rerun']} |"
    assert row in (ROOT / "docs" / "audit.md").read_text("utf-8")


@each_paper
def test_every_equation_and_number_is_misprinted(paper):
    run = run_of(paper)
    changes = {node: f"2 * {node.value}" for node in run.equations}
    changes |= {node: misprints.first_digit_raised(node.value) for node in run.numbers}
    before, after = transcript(run.module), transcript(run.misprinted(changes))
    assert set(before) == {r.label for r in run.audit.records if r.kind != "claim"}
    assert [label for label in before if before[label] == after.get(label)] == []
    assert {kind for _, kind, *_ in trials(paper)} >= {"sign", "index", "factor", "exponent"}


@each_paper
def test_nothing_changes_without_a_misprint(paper):
    run = run_of(paper)
    assert run.rerun(run.misprinted({}), enough=bool) == {}
    assert not any(run.replay_notices(run.module, label) for label in run.calls)


@each_paper
def test_nothing_is_derived_from_the_form_that_it_confirms(paper):
    """A replay would miss that, so all that is confirmed is misprinted at once, in a real run."""
    run, changes, labels = run_of(paper), {}, set()
    for node in run.equations + run.numbers:
        if node in run.equations:
            value = f"2 * {node.value} + 1".replace("2 * 0", "1").replace("= 0 + 1", "= 1")
        else:
            value = misprints.first_digit_raised(node.value)
        own = run.judged_labels(run.misprinted({node: value}))
        if own and all(run.findings[label] == ("confirmed", "") for label in own):
            changes[node] = value
            labels.update(own)
    changed = run.rerun(run.misprinted(changes), enough=labels.issubset)
    assert len(labels) >= 15 and labels - set(changed) == set()


@each_paper
def test_every_cause_has_a_test_and_no_bound_is_loose(paper):
    audit = run_of(paper).audit
    kinds = {record.label: record.kind for record in audit.records}
    for cause in audit._causes:
        equations = [label for label in cause.labels if kinds[label] == "equation"]
        others = [kinds[label] for label in cause.labels if label not in equations]
        assert set(equations) <= set(audit._mended), cause.name
        # A cause of one claim alone only names that claim's failure.
        tested = cause.predicts or cause.within or cause.weight == "assumption"
        assert tested or others in ([], ["claim"]), cause.name
        assert (cause.within or 0) <= 0.25, cause.name
