"""The notebooks' own audits, run in this process."""

import ast
import copy
import re
from collections import Counter
from dataclasses import replace
from functools import cache

import nbformat
import pytest
from support import PAPERS, ROOT

pytestmark = pytest.mark.xdist_group("audits")


@cache
def run(paper, **parameters):
    names = {}
    for cell in nbformat.read(ROOT / "notebooks" / f"{paper}.ipynb", 4).cells:
        if cell.cell_type == "code" and not cell.source.startswith("show("):
            exec(cell.source, names)
            names.update(parameters, draw_extras=False, show=lambda *_: None)
    return names["audit"]


def mutants(printed, other_names):
    """The equation with each sign, each factor and each symbol changed in turn."""
    tree = ast.parse(f"[{printed.text.replace('=', ',')}]", mode="eval").body
    nodes = list(ast.walk(tree))
    calls = [node for node in nodes if isinstance(node, ast.Call)]
    functions, variables = (
        [call.func for call in calls],
        [a for call in calls for a in call.args[1:]],
    )
    for index, node in enumerate(nodes):
        changes = []
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
            changes = [("sign", {"op": ast.Sub() if isinstance(node.op, ast.Add) else ast.Add()})]
        elif isinstance(node, ast.Constant) and node.value:
            changes = [("factor", {"value": node.value + 1})]
        elif isinstance(node, ast.Name) and node not in functions + variables:
            changes = [
                ("factor", {"id": f"(2 * {node.id})"}),
                ("symbol", {"id": other_names(node.id)}),
            ]
        elif node is tree:
            side = tree.elts[-1]
            is_balance = any(isinstance(s, ast.Constant) for s in tree.elts)
            changes = (
                []
                if is_balance
                else [("sign", {"elts": [*tree.elts[:-1], ast.UnaryOp(ast.USub(), side)]})]
            )
        for kind, fields in changes:
            changed = copy.deepcopy(tree)
            vars(list(ast.walk(changed))[index]).update(fields)
            yield kind, replace(printed, text=" = ".join(map(ast.unparse, changed.elts)))


@pytest.mark.parametrize("paper", PAPERS)
def test_a_changed_sign_factor_or_symbol_turns_every_confirmed_verdict(paper):
    original = run(paper)
    audit = copy.copy(original)
    audit._records, audit._derived = {}, {}
    names = sorted(
        {
            n
            for p in original._equations.values()
            for n in re.findall(r"[A-Za-z]\w*\b(?!\()", p.text)
        }
    )
    for record in original.records:
        if (record.kind, record.verdict) != ("equation", "confirmed"):
            continue
        printed, kinds = original._equations[record.label], set()

        def neighbour(name, symbol=printed.symbol):
            """The next name in the alphabet that means something else: a likely misprint."""
            following = names[names.index(name) + 1 :] + names
            return next(n for n in following if not audit.same(symbol(n), symbol(name)))

        for kind, mutant in mutants(printed, neighbour):
            audit._equations = {record.label: mutant}
            assert (
                audit.equation(record.label, original._derived[record.label]).verdict == "differs"
            ), mutant.text
            kinds.add(kind)
        assert kinds == {"sign", "factor", "symbol"}, record.label


@pytest.mark.parametrize(
    "paper, slips",
    [("riser", ""), ("planter", "3"), ("hitch", "1c 9c 11 20 45 62 63 67 68")],
)
def test_every_equation_is_audited_and_every_miss_explained(paper, slips):
    records = run(paper).records
    equations = [record for record in records if record.kind == "equation"]
    assert {int(re.match(r"\d+", r.label)[0]) for r in equations} == set(
        range(1, PAPERS[paper][0] + 1)
    )
    assert [r.label for r in equations if r.verdict == "differs"] == slips.split()
    assert all(r.note and r.derived for r in records if r.verdict in ("close", "differs"))


@pytest.mark.parametrize(
    "paper, parameters",
    [
        ("riser", {"force_N": 900, "thickness_mm": 12}),
        ("planter", {"depth_mm": 30, "speed_m_s": 2}),
        ("hitch", {"draft_N": 1, "cylinder_extension_mm": 50}),
    ],
)
def test_the_audit_ignores_the_readers_parameters(paper, parameters):
    assert run(paper, **parameters).records == run(paper).records


@pytest.mark.parametrize(
    "paper, weights",
    [
        ("riser", {"result": 2, "assumption": 1, "wording": 4}),
        ("planter", {"result": 2, "assumption": 2, "wording": 3}),
        ("hitch", {"result": 1, "assumption": 2, "wording": 2, "copy": 4}),
    ],
)
def test_differences_fall_under_few_causes(paper, weights):
    records = run(paper).records
    assert all(bool(r.cause) == (r.verdict in ("close", "differs")) for r in records)
    assert Counter({r.cause: r.weight for r in records if r.cause}.values()) == weights
    assert all(r.marked for r in records if (r.kind, r.verdict) == ("equation", "differs"))


def test_what_rests_on_our_reading_is_not_held_against_a_paper():
    weights = {r.label: r.weight for paper in PAPERS for r in run(paper).records}
    assert {weights[n] for n in ("twice the deviation", "any pose", "duration at 0.5 m/s")} == {
        "assumption"
    }
    assert (
        weights["no closed form"] == weights["no inverse"] == weights["conclusion 3, depth"] == ""
    )
