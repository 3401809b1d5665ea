"""The hitch paper: its causes, and the sentences of its notebook that are not computed there.

References are sums by hand, virtual work, and `Linkage.forces`, which shares no code with the
paper's formulas.
"""

import re
from dataclasses import replace
from itertools import permutations
from unittest import mock

import misprints
import nbformat
import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.optimize import brentq
from support import ROOT, run_notebook, step_through

from mechlib.audit import Audit
from mechlib.errors import InputError
from mechlib.linkage import Linkage
from mechlib.papers.hitch import derivation, figures, findings, model, printed
from mechlib.papers.hitch.derivation import Force, FreeBody, Pull, position, reactions, solve_for
from mechlib.papers.hitch.printed import symbol

pytestmark = pytest.mark.xdist_group("audits")
LOADS = model.DRAFT, model.WEIGHT
COPY_SLIPS = "62", "63"
HITCH = model.example()


def causes_of(audit):
    return {cause["name"]: cause for cause in audit.conclude()._stored["audit"]["causes"]}


def record_of(audit, label):
    return next(record for record in audit.records if record.label == label)


def misprint(monkeypatch, label, text):

    monkeypatch.setitem(printed.EQUATIONS, label, replace(printed.EQUATIONS[label], text=text))


def wrong_reactions(linkage, **options):
    paper, true = model.by_paper(linkage, *LOADS, **options), model.by_solver(linkage, *LOADS)
    return {name for name in true if not np.allclose(paper[name], true[name], atol=1e-3)}


def at_travel(mm):
    return HITCH.move({("H", "L"): 0.4 + np.asarray(mm) / 1e3})


def test_the_causes_and_their_weights():
    causes = causes_of(run_notebook("hitch")["audit"])
    assert {name: (cause["weight"], cause["follows"]) for name, cause in causes.items()} == {
        "lever arm in eq. 9": ("result", ["eq. 9c", "eq. 20"]),
        "unsigned arms": ("assumption", ["any pose"]),
        "upright mast": ("assumption", ["upright mast"]),
        "other divisions by zero": ("assumption", ["other denominators"]),
        "cosine in eq. 1": ("wording", ["eq. 1c"]),
        "missing side": ("wording", ["sides of triangle DKM"]),
        "letter in eq. 11": ("copy", ["eq. 11"]),
        "letter in eq. 45": ("copy", ["eq. 45"]),
        "prime in eqs. 62 and 63": ("copy", ["eq. 62", "eq. 63"]),
        "primes in eqs. 67 and 68": ("copy", ["eq. 67", "eq. 68"]),
    }


def test_the_errata_have_the_factor_that_the_notebook_derives_and_the_sign_of_its_area():
    names = run_notebook("hitch")
    note = record_of(names["audit"], "20").note
    formula = re.search(r"exactly (.*?), where", note)[1]
    stated = sp.parse_expr(formula, {n: names[n] for n in "Sxy"}, transformations="all")
    assert sp.cancel(stated - names["factor"]) == 0
    # The shoelace formula counts counter-clockwise as positive, with x rearward and to the right.
    x, y = np.transpose([HITCH.points[name] for name in "ODK"])
    clockwise_area = -(x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2
    factor = stated.subs({names["S"]: clockwise_area, names["x"]: 0.03, names["y"]: 0.12})
    assert "positive if O, D and K run clockwise with the tractor on the left" in note
    assert f"the factor is {factor:.3f}" in note and f"{factor:.3f}" == "1.267"


def test_the_headlines_numbers():
    """By hand, 2S = 140 * 120 + 30 * 10 = 17,100 mm2, and xy = 3600 mm2."""
    text = causes_of(run_notebook("hitch")["audit"])["lever arm in eq. 9"]["text"]
    paper, true = model.by_paper(HITCH, *LOADS, COPY_SLIPS), model.by_solver(HITCH, *LOADS)
    whole = np.hypot(paper["OX"], paper["OY"]) / np.hypot(true["OX"], true["OY"])
    assert paper["OY"] / true["OY"] == pytest.approx(17_100 / 13_500)
    assert f"{whole - 1:.0%} too high" in text and "pin O" in text
    assert (
        f"our hitch: {whole - 1:.0%} too high" == figures.eq_20_factor().axes[1].texts[0].get_text()
    )
    assert wrong_reactions(HITCH, corrected=COPY_SLIPS) == {"OX", "OY"}
    offsets = [HITCH.points[name] - HITCH.points["O"] for name in "DK"]
    assert_allclose(offsets, [(0.03, 0.12), (0.14, -0.01)])  # as in the first Question


def test_the_area_is_negative_with_the_third_pin_ahead():
    """By hand, with K at (-140, -10) mm, 2S = -140 * 120 + 30 * 10 = -16,500 mm2."""
    ahead = model.shifted("K", x=-0.28)
    paper = model.by_paper(ahead, *LOADS, COPY_SLIPS, signed=True)
    assert paper["OY"] / model.by_solver(ahead, *LOADS)["OY"] == pytest.approx(16_500 / 20_100)
    assert model.eq_20_factor(ahead) == pytest.approx(16_500 / 20_100)


def test_the_whole_force_can_be_too_low():
    other = model.shifted("D", x=-0.06)
    paper, true = model.by_paper(other, *LOADS, COPY_SLIPS), model.by_solver(other, *LOADS)
    assert np.hypot(paper["OX"], paper["OY"]) < 0.99 * np.hypot(true["OX"], true["OY"])


def test_the_error_at_o_follows_the_pose_and_the_factor_only_the_spring():
    names = run_notebook("hitch")
    assert_allclose(sorted([names["low"], names["high"]]), [0.063, 0.219], atol=5e-4)
    assert_allclose(model.eq_20_factor(at_travel([0, 100, 200])), 17_100 / 13_500)
    paper = model.by_paper(names["sprung"], *LOADS, COPY_SLIPS, signed=True)
    ratios = paper["OY"] / model.by_solver(names["sprung"], *LOADS)["OY"]
    assert_allclose([names["pressed"], names["stretched"]], ratios)


@settings(max_examples=20)
@given(seed=st.integers(0, 10**6))
def test_the_factor_is_exact_for_any_hitch_and_any_load(seed):
    random = np.random.default_rng(seed)
    points = {name: xy + random.uniform(-0.3, 0.3, 2) for name, xy in HITCH.points.items()}
    linkage = Linkage(points, HITCH.bodies, HITCH.rods)
    loads = random.uniform(-2e4, 2e4, (2, 5))
    paper = model.by_paper(linkage, *loads, COPY_SLIPS, signed=True)
    true = model.by_solver(linkage, *loads)
    assert_allclose(paper["OY"], model.eq_20_factor(linkage) * true["OY"], rtol=1e-6)


@pytest.mark.parametrize("seed", range(5))
def test_the_factor_holds_throughout_the_family_under_any_seed(seed):
    family = model.family(seed=seed)
    paper, true = model.by_paper(family, *LOADS, COPY_SLIPS), model.by_solver(family, *LOADS)
    assert_allclose(paper["OY"] / true["OY"], model.eq_20_factor(family), rtol=1e-8)


def test_nothing_that_is_shown_rests_on_random_numbers(monkeypatch):
    monkeypatch.delattr(np.random, "default_rng")
    with pytest.raises(AttributeError):
        model.family()
    *_, names = step_through("hitch")
    figures.eq_20_factor()
    assert causes_of(names["audit"]) == causes_of(run_notebook("hitch")["audit"])


def test_the_factor_ahead_of_o_behind_it_and_near_its_pole():
    """With y = 120 and K at (140, -10), xy = 2S at x = 140 * 120 / 110 mm."""
    offsets = np.array([-0.06, 0, 0.06, 0.14 * 12 / 11 - 1e-6])
    ahead, above, behind, near = model.eq_20_factor(model.shifted("D", x=offsets - 0.03))
    assert ahead < 1 < behind and above == pytest.approx(1) and near > 1e4


def test_the_picture_of_the_factor():
    _, axes = figures.eq_20_factor().axes
    _, curve, dots, whole = (line.get_xydata().T for line in axes.lines)
    for x, ratio in (curve, dots):
        assert_allclose(ratio, (16_800 + 10 * x) / (16_800 + 10 * x - 120 * x))
    assert_allclose(np.interp([0, 30], *whole), [1, 1.112], atol=5e-4)


def test_the_whole_forces_error_follows_the_rods_and_not_the_loads():
    def error(linkage, *loads):
        paper, true = model.by_paper(linkage, *loads, COPY_SLIPS), model.by_solver(linkage, *loads)
        return np.hypot(paper["OX"], paper["OY"]) / np.hypot(true["OX"], true["OY"]) - 1

    ours = error(HITCH, *LOADS)
    assert_allclose(error(HITCH, [1e4, 0, -3e3], [0, 1e4, 9e3]), ours)
    for turned in (model.shifted("C", y=0.1), model.shifted("M", x=0.1)):
        assert abs(error(turned, *LOADS) - ours) > 1e-3


def test_the_printed_eq_20_follows_from_the_printed_eq_9_with_the_true_numerator():
    equations = {label: printed.EQUATIONS[label].equation for label in ("9b", "9c", "20")}
    horizontal, vertical = reactions("OX OY")
    solved = sp.solve([equations["9b"], equations["9c"]], [horizontal, vertical])
    assert sp.cancel(solved[vertical] - equations["20"].rhs) == 0
    top, bottom = sp.fraction(equations["20"].rhs)
    assert sp.fraction(printed.MENDED["20"].equation.rhs)[0] == top
    assert not bottom.has(*reactions("D K"))


def test_the_top_links_signed_arm_is_positive_as_drawn():
    names = run_notebook("hitch")
    arm = names["moment"](names["B"], names["C"], names["at_C"]) / names["R_C"]
    drawn = {symbol("l_DC"): HITCH.length("D", "C")}
    for point in "BCD":
        drawn |= dict(zip(position(point), HITCH.points[point], strict=True))
    assert arm.subs(drawn) > 0


def test_weight_pulls_on_the_top_link_and_a_low_draft_pushes():
    assert model.by_solver(HITCH, 0, 1)["C"] > 0 > model.by_solver(HITCH, 1, 0)["C"]


def test_the_spring_feels_both_loads_and_positive_is_compression():
    """By virtual work: a load's share is how far G moves along it as the spring shortens."""
    names, step = run_notebook("hitch"), 1e-6
    ends = HITCH.move({("N", "O2"): HITCH.length("N", "O2") + np.array([step, -step])})
    rearward, upward = np.diff(ends.points["G"], axis=0)[0] / (2 * step)
    shares = names["from_draft"], names["from_weight"]
    assert_allclose(shares, [model.DRAFT * rearward, -model.WEIGHT * upward], rtol=1e-6)
    assert names["spring_low"] > 0 and names["spring_high"] > 0  # the answer says "stretches"


def test_which_sides_of_the_triangles_change():
    moved = HITCH.move({("H", "L"): 0.55})
    changed = [s for s in ("BC", "CD", "BD") if abs(moved.length(*s) - HITCH.length(*s)) > 1e-9]
    assert changed == ["BD"]


def test_unsigned_arms_fail_low_on_the_stroke_at_one_pin():
    def height_of_e_over_the_cylinders_line(mm):
        points = at_travel(mm).points
        (x_h, y_h), (x_l, y_l), (x_e, y_e) = (points[name] for name in "HLE")
        return y_e - y_h - (y_l - y_h) * (x_e - x_h) / (x_l - x_h)

    crossing = brentq(height_of_e_over_the_cylinders_line, 0, 200)
    text = causes_of(run_notebook("hitch")["audit"])["unsigned arms"]["text"]
    assert f"lowest {crossing:.0f} mm of the cylinder's 200 mm" in text
    low = at_travel(np.linspace(0, crossing - 0.1, 5))
    assert wrong_reactions(low) == {"O3X", "O3Y"}
    assert not wrong_reactions(low, signed=True)
    assert not wrong_reactions(at_travel(np.linspace(crossing + 0.1, 200, 50)))
    assert wrong_reactions(HITCH.move({("H", "L"): 0.6, ("N", "O2"): 0.35}))  # spring pressed in


def test_the_signs_of_moments_come_from_our_geometry_but_no_slip_does(monkeypatch):
    monkeypatch.setattr(derivation, "example", lambda: at_travel(0))
    *_, names = step_through("hitch")
    differing = {r.label for r in names["audit"].records if r.verdict == "differs"}
    before = {r.label for r in run_notebook("hitch")["audit"].records if r.verdict == "differs"}
    assert differing == before | {"43c"}


def test_eq_8_fails_only_at_the_instant_that_the_mast_is_upright():
    upright = brentq(lambda mm: at_travel(mm).angle("B", "C") - np.pi / 2, 0, 200)
    text = causes_of(run_notebook("hitch")["audit"])["upright mast"]["text"]
    assert f"{upright:.0f} mm along" in text
    assert not wrong_reactions(at_travel([upright - 0.01, upright + 0.01]))
    points = HITCH.points | {"C": (HITCH.points["B"][0], 1.07)}
    exactly = Linkage(points, HITCH.bodies, HITCH.rods)
    assert not np.isfinite(model.by_paper(exactly, *LOADS)["BY"])
    assert abs(model.by_solver(exactly, *LOADS)["BY"]) < 2 * model.WEIGHT
    assert run_notebook("hitch")["shortened"].points["C"][0] < HITCH.points["C"][0]  # forward


def test_every_pole_is_found_and_the_true_force_there_is_ordinary():
    def lean(mm, first, second):
        points = at_travel(mm).points
        return points[first][0] - points[second][0]

    mast, crank = (brentq(lean, 0, 200, args=pins) for pins in (("B", "C"), ("L", "O3")))
    assert model.poles(HITCH) == {
        "8": [pytest.approx(mast / 1e3, abs=1e-5)],
        "62": [pytest.approx(crank / 1e3, abs=1e-5)],
    }
    text = causes_of(run_notebook("hitch")["audit"])["other divisions by zero"]["text"]
    assert text.endswith(f"found eq. 62 at {crank:.0f} mm along the stroke.")
    points = HITCH.points | {"L": (HITCH.points["O3"][0], 1.13)}
    exactly = Linkage(points, HITCH.bodies, HITCH.rods)
    assert not np.isfinite(model.by_paper(exactly, *LOADS)["O3Y"])
    assert abs(model.by_solver(exactly, *LOADS)["O3Y"]) < 5 * model.WEIGHT


def test_each_hitch_that_clears_a_claim_does_so_over_the_whole_stroke():
    names = run_notebook("hitch")
    assert [list(found) for found in names["poles"].values()] == [
        ["8", "62"], ["8", "62"], ["62"], ["8"]
    ]  # fmt: skip
    _, higher, shorter, ahead = (model.over_stroke(h, 1001) for h in names["variants"].values())
    assert np.min(list(model.arms(higher).values())) > 0
    assert (shorter.points["C"][:, 0] < shorter.points["B"][:, 0]).all()
    assert (ahead.points["L"][:, 0] < ahead.points["O3"][:, 0]).all()


def test_a_pole_is_found_in_any_final_formula(monkeypatch):
    misprint(monkeypatch, "42", printed.EQUATIONS["42"].text.replace("X_A)", "X_C)"))
    found = model.poles(HITCH)
    assert found["42"] == found["8"]


@pytest.mark.parametrize("label", ["any pose", "upright mast", "other denominators"])
def test_the_claims_on_poses_rest_on_named_hitches(label):
    record = record_of(run_notebook("hitch")["audit"], label)
    assert record.verdict == "differs"
    assert re.search(r"[Hh]olds (only )?for our hitch with .* mm \w+", record.note)


def test_the_equations_that_name_what_is_never_defined():
    known = {*derivation.MEANING, symbol("delta"), *reactions("X Y")}
    known |= {axis for point in HITCH.points for axis in position(point)}
    known |= set(reactions(" ".join(model.by_solver(HITCH, *LOADS))))
    undefined = [
        label
        for label, equation in printed.EQUATIONS.items()
        if any(side.free_symbols - known for side in equation.sides)
    ]
    assert undefined == ["11", "45", "62", "67", "68"]


def test_a_repeat_is_found_and_not_typed(monkeypatch):
    audit = run_notebook("hitch")["audit"]
    repeats = {r.label: r.note for r in audit.records if r.note.startswith("Repeats")}
    assert repeats == {"29": "Repeats eq. 24.", "30": "Repeats eq. 25.", "60": "Repeats eq. 47."}
    misprint(monkeypatch, "30", printed.EQUATIONS["5"].text)
    record = findings.new_audit().check("sides of triangle DKM", False)
    assert record.cause.startswith("unexplained") and "l_DK and l_BD" in record.derived


def test_every_confirmed_triangle_row_is_folded():
    in_view, folded = [], []
    for cell in nbformat.read(ROOT / "notebooks" / "hitch.ipynb", 4).cells:
        if cell.source.startswith("triangles(") or "in_BCD" in cell.source:
            before, _, after = cell.outputs[0].data["text/markdown"].partition("<details>")
            in_view += re.findall(r"(?m)^\| (\d+) ", before)
            folded += re.findall(r"(?m)^\| (\d+) ", after)
    assert in_view == ["11", "45", "67", "68"]
    assert len(in_view + folded) == sum(3 + len(t.sides) for t in printed.TRIANGLES.values())


def test_triangles_are_derived_without_the_printed_equations():
    names = run_notebook("hitch")
    general = [names["height"], names["heron"], names["semi_perimeter"]]
    before = [derivation.triangle_equations(arm, general) for arm in printed.TRIANGLES]
    assert derivation.triangle_equations("Bb", iter(general)) == before[0]
    with mock.patch.dict(printed.EQUATIONS, clear=True):  # this restores their order too
        assert [derivation.triangle_equations(arm, general) for arm in printed.TRIANGLES] == before


def test_a_length_may_be_written_from_either_end():
    audit = Audit("lengths", {}, derivation.MEANING)
    for a, b in permutations("BCD", 2):
        assert audit.same(symbol(f"l_{a}{b}"), derivation.distance(b, a))
    assert not audit.same(symbol("l_BC"), symbol("l_BD"))


@pytest.mark.parametrize("label", ["6", "8", "18", "20", "62", "70"])
def test_a_misprinted_formula_gives_wrong_numbers_and_no_crash(monkeypatch, label):
    right = model.by_paper(HITCH, *LOADS, corrected=())
    for _, text in misprints.of_equation(printed.EQUATIONS[label].text, lambda _: "R_Q"):
        misprint(monkeypatch, label, text)
        assert list(model.by_paper(HITCH, *LOADS, corrected=())) == list(right)
    misprint(monkeypatch, label, printed.EQUATIONS[label].text + " + R_Q")
    assert np.isnan(list(model.by_paper(HITCH, *LOADS, corrected=()).values())).any()


def test_the_notebook_runs_to_its_verdict_on_a_badly_misprinted_paper(monkeypatch):
    texts = {
        "6": "R_Q = R_D = R_X",
        "8": "R_BY = R_X / (X_B - X_B)",
        "20": "R_OY = sqrt(R_D) / (X_D - X_D)",
        "28": "p_DKM = 2",
        "70": "2 * R_N = tan(delta)",
    }
    for label, text in texts.items():
        misprint(monkeypatch, label, text)
    monkeypatch.setitem(printed.MENDED, "20", printed.EQUATIONS["20"])
    *_, names = step_through("hitch")
    figures.eq_20_factor()
    figures.unsigned_arms(*LOADS)
    figures.printed_and_derived(names["as_printed"], names["solved"])
    expected = {f"unexplained: eq. {label}" for label in texts} | {"unexplained: any pose"}
    assert expected <= set(causes_of(names["audit"]))


def test_a_batch_of_two_loads_is_not_taken_for_one_vector():
    both = model.by_solver(HITCH, np.array([1e3, 0]), np.array([0, 2e3]))
    assert_allclose(both["L"], [model.by_solver(HITCH, *one)["L"] for one in ((1e3, 0), (0, 2e3))])


R_C = symbol("R_C")
BALANCE = sp.Eq(R_C - 1, 0)
BAR = Linkage(
    {"A": (0, 0), "B": (1, 0), "C": (0, 1)}, {"ground": ["A", "C"], "bar": ["A", "B"]}, [("B", "C")]
)


@pytest.mark.parametrize(
    "argument, call",
    [
        ("name", lambda: printed.primed(3)),
        ("name", lambda: symbol(["X"])),
        ("names", lambda: reactions(["C"])),
        ("point", lambda: position(None)),
        ("a and b", lambda: derivation.cross(1, sp.Matrix([1, 2, 3]))),
        ("point", lambda: derivation.distance("A", [2])),
        ("y", lambda: Force("A", 1, "up")),
        ("point", lambda: Force("A", 1, 1).moment_about(None)),
        ("size", lambda: Pull("C", [1], "D")),
        ("towards", lambda: Pull("C", R_C, "A").vector()),
        ("pivot", lambda: Pull("C", R_C, "D").moment_about("A")),
        ("forces", lambda: FreeBody([Force("A", 1, 1)])),
        ("axis", lambda: FreeBody(Force("A", 1, 1)).forces_along("z")),
        ("unknown", lambda: solve_for("R_C", BALANCE)),
        ("unknown", lambda: solve_for(symbol("R_K"), BALANCE)),
        ("balance", lambda: solve_for(R_C, R_C - 1)),
        ("eliminating", lambda: solve_for(R_C, BALANCE, eliminating=R_C)),
        ("arm", lambda: derivation.triangle_equations("Zz", [])),
        ("general", lambda: derivation.triangle_equations("Bb", [1])),
        ("point", lambda: model.shifted("Z")),
        ("y", lambda: model.shifted("D", y="up")),
        ("count", lambda: model.family(2.5)),
        ("scatter", lambda: model.family(scatter=[1, 2])),
        ("seed", lambda: model.family(seed="one")),
        ("hitches", lambda: model.over_stroke(model.example_hitch(), 3)),
        ("poses", lambda: model.over_stroke(HITCH, [3, 4])),
        ("points", lambda: model.arm_sign(HITCH, "B", "C", "D")),
        ("point", lambda: model.arm_sign(HITCH.points, "B", "C", "Z")),
        ("linkage", lambda: model.arms(BAR)),
        ("linkage", lambda: model.eq_20_factor(None)),
        ("linkage", lambda: model.poles(at_travel([0, 1]))),
        ("draft", lambda: model.by_paper(HITCH, "12 kN", 1)),
        ("corrected", lambda: model.by_paper(HITCH, 1, 1, 20)),
        ("weight", lambda: model.by_solver(HITCH, [1, 2], [1, 2, 3])),
        ("printed", lambda: figures.printed_and_derived([1], {"C": 1})),
        ("printed", lambda: figures.printed_and_derived({}, {"C": 1})),
        ("derived", lambda: figures.printed_and_derived({"C": 1}, {"C": [1, 2]})),
        ("derived", lambda: figures.eq_20([1, 2], [1, 2, 3])),
        ("draft", lambda: figures.unsigned_arms([1, 2], 1)),
        ("weight", lambda: figures.unsigned_arms(1, None)),
    ],
)
def test_a_wrong_argument_is_named(argument, call):
    with pytest.raises(InputError, match=rf"\b{argument}\b"):
        call()


def test_the_slider_spans_the_cylinders_stroke():
    cells = nbformat.read(ROOT / "notebooks" / "hitch.ipynb", 4).cells
    (source,) = [cell.source for cell in cells if "explore(" in cell.source]
    explore = mock.Mock()
    names = run_notebook("hitch") | {"draw_extras": True, "explore": explore}
    exec(source, names)
    _, low, high, step = explore.call_args.kwargs["extension_mm"]
    reached = [names["pose_at"](end).length("H", "L") for end in (low, high)]
    assert_allclose(reached, model.example_hitch().stroke, atol=1e-4)
    assert low % step == high % step == 0
