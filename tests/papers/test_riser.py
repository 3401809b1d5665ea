"""The riser's causes, and each fact that its notebook states without computing it there."""

import math
import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from support import run_notebook, step_through

from mechlib.errors import InputError
from mechlib.papers.riser import derivation, figures, findings, model, printed
from mechlib.papers.riser.printed import VARIANTS, Riser, s

pytestmark = pytest.mark.xdist_group("audits")
STIFFNESS = 2.2e11 * 0.032 * 0.010**3 / 12
A, B = VARIANTS.values()
STATED = model.poses()[model.STATED]


@cache
def shot(riser, force, follows=True, arm="true"):
    """The state at the tip, at B and at the clamp, by shooting from the tip with none of mechlib's
    code. Each is the place from the tip, as x + iy, and the bar's heading.

    `force` is x + iy before loading. `arm` is "true", the paper's "arc", or "short": without s².
    """
    clamp_heading = math.pi / 2 + riser.tilt
    free_heading = clamp_heading - riser.s2 / riser.r2 + riser.s1 / riser.r1

    def from_tip(tip_heading):
        load = force * np.exp(1j * (tip_heading - free_heading)) if follows else force

        def rates(length, state, curvature):
            x, y, heading = state  # from the tip
            moment = {
                "true": y * load.real - x * load.imag,
                "arc": -abs(load) * length,
                "short": -abs(load) * min(length, riser.s1),
            }[arm]
            return [-math.cos(heading), -math.sin(heading), -curvature - moment / STIFFNESS]

        states = [[0, 0, tip_heading]]
        arcs = {(0, riser.s1): 1 / riser.r1, (riser.s1, riser.s1 + riser.s2): -1 / riser.r2}
        for span, curvature in arcs.items():
            solved = solve_ivp(
                rates, span, states[-1], "DOP853", args=[curvature], rtol=1e-11, atol=1e-12
            )
            states.append(solved.y[:, -1])
        return [(complex(x, y), heading) for x, y, heading in states]

    found = brentq(
        lambda tip: from_tip(tip)[-1][1] - clamp_heading, free_heading - 1, free_heading + 1
    )
    return from_tip(found)


def shoot(riser, force, **how):
    """The tip from the clamp."""
    *_, (clamp, _) = shot(riser, force, **how)
    return -clamp


def follower_on(riser):
    return complex(*500 * model.normal_to_tip(riser))


def moved(riser, force=None, **how):
    force = follower_on(riser) if force is None else force
    return shoot(riser, force, **how) - shoot(riser, 0j)


def judged(label, outcome):
    """The cause that a fresh audit gives."""
    return findings.new_audit().check(label, outcome).cause


def test_each_difference_has_its_cause():
    found = {}
    for record in run_notebook("riser")["audit"].records:
        if record.cause:
            found.setdefault((record.cause, record.weight), set()).add(record.label)
    assert found == {
        ("lever arm", "result"): {
            "lever arm",
            "smaller moment",
            "conclusion 2, spiral",
        },
        ("dropped s² term", "result"): {
            "closing of BC",
            "loaded angle of BC",
            "turn, a",
            "loaded entry angle, a",
        },
        ("unexplained turn of the second riser", "result"): {"turn, b", "loaded entry angle, b"},
        ("origin of the printed rises", "assumption"): {"rise, a", "rise, b"},
        ("uncertain radius", "assumption"): {"twice the deviation"},
        ("rounding", "wording"): {"loaded angle of AB"},
        ("Ukrainian 2EI", "wording"): {"Ukrainian edition, eq. 7"},
        ("Ukrainian radii", "wording"): {"Ukrainian edition, abstract"},
        ("Ukrainian tasks", "wording"): {"Ukrainian edition, tasks"},
    }


def record_of(label):
    return next(r for r in run_notebook("riser")["audit"].records if r.label == label)


def text_of(cause):
    lines = run_notebook("riser")["audit"].conclude().markdown.splitlines()
    return next(line for line in lines if line.startswith(f"- **{cause}"))


def rises_cm(risers, **how):
    return " and ".join(f"{100 * moved(riser, **how).imag:.2f}" for riser in risers)


def true_values():
    """Each printed number that rests on the lever arm, in its printed unit."""
    values = {}
    for name, riser in STATED.items():
        (_, at_tip), _, _ = shot(riser, follower_on(riser))
        values[f"loaded entry angle, {name}"] = -math.degrees(at_tip)
        values[f"turn, {name}"] = -math.degrees(at_tip) - 45
        values[f"rise, {name}"] = 100 * moved(riser).imag
    (_, at_tip), (b, at_b), (_, at_clamp) = shot(STATED["a"], follower_on(STATED["a"]))
    return values | {
        "moment at B": -500 * (b * np.exp(-1j * at_tip)).real,  # its arm lies along the tip
        "loaded angle of AB": at_tip - at_b,
        "opening of AB": A.s1 / A.r1 - (at_tip - at_b),
        "opening of AB, in degrees": math.degrees(A.s1 / A.r1 - (at_tip - at_b)),
        "loaded angle of BC": math.degrees(at_clamp - at_b),
        "closing of BC": math.degrees(at_clamp - at_b - A.s2 / A.r2),
    }


def test_every_number_that_grants_the_lever_arm_says_so_and_gives_the_true_value():
    true = true_values()
    for label, value in true.items():
        found = re.search(
            r"granting M = P s. The true value is (\d+\.(\d+))", record_of(label).note
        )
        assert found[1] == f"{value:.{len(found[2])}f}", label
    labels = "moment at B", "opening of AB, in degrees", "turn, a", "turn, b"
    assert [true[label] for label in labels] == pytest.approx([70.3, 2.68, 7.74, 8.64], rel=2e-3)
    assert "70.3 N m, not 207.5 N m" in record_of("lever arm").note
    assert "2.68°, not 4.2°" in record_of("lever arm").note


def test_a_number_grants_the_lever_arm_exactly_if_it_follows_the_force(monkeypatch):
    monkeypatch.setattr(printed, "FORCE", 400.0)
    for names in step_through("riser"):
        found = {r.label: r for r in names["audit"].records} if "audit" in names else {}
        if set(found) >= set(printed.NUMBERS):
            break
    changed = {n for n in printed.NUMBERS if found[n].derived != record_of(n).derived}
    assert changed == {n for n in printed.NUMBERS if "granting" in record_of(n).note}
    assert changed == set(true_values())


def test_the_headline_sets_the_printed_tip_beside_the_true_one_and_has_no_other_reading():
    headline = run_notebook("riser")["audit"].conclude().markdown.partition("<details>")[0]
    true = true_values()
    expected = ["500 N", "4 cm", "45°", "58.8°"]
    expected += [
        f"{true['rise, a']:.1f} cm",
        f"{true['loaded entry angle, a']:.1f}°",
        "2 cm",
        "58°",
    ]
    expected += [f"{true['rise, b']:.1f} cm", f"{true['loaded entry angle, b']:.1f}°"]
    expected += [f"{math.degrees(500 * (A.s1 + A.s2 / 2) * A.s2 / STIFFNESS):.1f}°", "9.6°"]
    assert re.findall(r"[\d.]+(?: N| cm|°)", headline) == expected
    assert "2 mistakes" in headline and "uncertain radius" in headline
    assert not re.search("clamp|horizontal|no cause", headline)


def test_the_first_rise_is_told_once_and_not_blamed_on_the_dropped_term():
    verdict = run_notebook("riser")["audit"].conclude().markdown
    assert [verdict.count(rises_cm([STATED["a"]], arm=arm)) for arm in ("arc", "short")] == [1, 1]
    assert "does not explain them by itself" in text_of("Origin")


def test_the_true_moment_is_the_force_times_the_distance_from_the_line_that_is_drawn():
    shape, moments = figures.against_equilibrium(STATED["a"], 500, horizontal=False).axes
    lines = {
        line.get_label().partition(":")[0]: line.get_xydata() @ [1, 1j] for line in shape.lines
    }
    ahead, behind = lines["the follower force's line"]
    along = (ahead - behind) / abs(ahead - behind)
    arms = ((lines["equilibrium, follower force"] - ahead) / along).imag
    assert_allclose(-500 * arms, moments.lines[1].get_ydata(), atol=1e-6)
    assert {text.get_text() for text in shape.texts} == {"$A$", "$B$", "$C$", "$P$"}


def test_a_table_of_granted_numbers_judges_the_arithmetic_and_has_the_true_value_beside_it():
    audit = run_notebook("riser")["audit"]
    header, _, row = audit.table(record_of("rise, b")).markdown.splitlines()
    assert "| if M = P s | verdict on that arithmetic | true value |" in header
    assert f"| 2 cm | 1.56 cm | *confirmed* | **{true_values()['rise, b']:.2f} cm** |" in row
    mixed = audit.table(record_of("rise, b"), record_of("length, b")).markdown
    assert "| derived | verdict |" in mixed and "The true value is 0.42 cm" in mixed


def test_the_bars_show_three_rises_and_three_turns_of_each_riser():
    rises, turns = (
        [bar.get_height() for bar in a.patches] for a in figures.printed_and_derived().axes
    )
    true = true_values()
    for at, (name, riser) in zip((0, 3), STATED.items(), strict=True):
        own = 100 * moved(riser, arm="arc").imag
        assert_allclose(
            rises[at : at + 3], [100 * printed.RISES[name], own, true[f"rise, {name}"]], 1e-5
        )
        own = math.degrees(500 * (riser.s1 + riser.s2) ** 2 / (2 * STIFFNESS))
        assert_allclose(
            turns[at : at + 3], [printed.TURNS_DEG[name], own, true[f"turn, {name}"]], 1e-5
        )
    assert len(rises) == len(turns) == 6


def test_several_slips_give_the_printed_rises():
    kinked = []
    for name, riser in STATED.items():
        _, (free_b, _), (free_clamp, _) = shot(riser, 0j)
        _, (b, _), (clamp, _) = shot(riser, follower_on(riser), arm="short")
        chord = -free_b * np.exp(-1j * math.radians(printed.TURNS_DEG[name]))
        kinked.append(100 * (b - clamp + chord + free_clamp).imag)
        in_notebook = run_notebook("riser")["kinked_rises_cm"](riser, printed.TURNS_DEG[name])
        assert in_notebook == pytest.approx([kinked[-1], 100 * (chord + free_b).imag], abs=1e-5)
        assert np.round(in_notebook).tolist() == [100 * printed.RISES[name]] * 2
    expected = [
        rises_cm(STATED.values(), arm="arc"),
        rises_cm(STATED.values(), arm="short"),
        rises_cm((A, B), arm="short"),
        " and ".join(f"{rise:.2f}" for rise in kinked),
    ]
    assert re.findall(r"\d\.\d\d and \d\.\d\d", text_of("Origin")) == expected
    assert expected[1:] == ["3.21 and 0.90", "3.62 and 1.96", "4.08 and 1.76"]
    sentences = text_of("Origin").split(". ")
    for pair in expected[1:]:
        (sentence,) = [sentence for sentence in sentences if pair in sentence]
        assert "without the s² term" in sentence


def test_the_peak_moments_are_those_between_the_samples():
    """At its peak the coil runs along the force's line: shoot from the tip until it does."""
    peaks = []
    for riser in STATED.values():
        (_, at_tip), (b, at_b), _ = shot(riser, follower_on(riser))
        along_tip = np.exp(1j * at_tip)

        def rates(_, state, riser=riser, along_tip=along_tip):
            arm, heading = state
            outward = (np.exp(1j * heading) / along_tip).real
            return [outward, 1 / riser.r2 + 500 * arm / STIFFNESS]

        start = [-(b / along_tip).real, at_b]
        solved = solve_ivp(
            rates, (0, riser.s2), start, rtol=1e-10, atol=1e-12, events=lambda *at: rates(*at)[0]
        )
        peaks.append(500 * solved.y_events[0][:, 0].max())
    (record,) = [r for r in run_notebook("riser")["audit"].records if r.label == "smaller moment"]
    assert re.findall(r"\d+\.\d", record.derived) == [f"{peak:.1f}" for peak in peaks]
    assert peaks[1] == pytest.approx(187.251, abs=5e-4)


def test_one_lower_radius_gives_a_vertical_clamp_and_the_stated_entry():
    upright = [replace(riser, r1=0.176) for riser in (A, B)]
    entries = [-math.degrees(shot(riser, 0j)[0][1]) for riser in upright]
    assert entries == pytest.approx([44.76, 45], abs=0.005)
    redrawn = [
        replace(riser, tilt=math.radians(entry - 45))
        for riser, entry in zip(upright, entries, strict=True)
    ]
    assert rises_cm(redrawn) == "1.30 and 0.73"
    assert f"vertical clamp the true rises are {rises_cm((A, B))} cm" in text_of("Uncertain")
    assert all(-math.degrees(shot(riser, 0j)[0][1]) > 45 for riser in (A, B))
    ratio = moved(redrawn[0]).imag / moved(redrawn[1]).imag
    assert "0.176 m for both risers contradicts the paper" in text_of("Uncertain")
    assert f"{rises_cm(redrawn)} cm, a ratio of {ratio:.2f}" in text_of("Uncertain")
    in_notebook = [loaded.rise for loaded in run_notebook("riser")["redrawn"]]
    assert in_notebook == pytest.approx([moved(riser).imag for riser in redrawn], abs=1e-8)


def test_the_factor_of_two_turns_on_the_last_digit_of_bs_radius():
    ends = model.rounding_of_b()
    assert [riser.r1 for riser in ends] == pytest.approx([0.185, 0.195])
    for riser in ends:  # all else that is printed of b still holds
        assert replace(riser, r1=B.r1, tilt=0.0) == B
        heading = math.pi / 2 + riser.tilt - riser.s2 / riser.r2 + riser.s1 / riser.r1
        assert math.degrees(heading) == pytest.approx(-45)
        above_clamp = riser.r2 * (1 + math.sin(riser.tilt))
        assert above_clamp - shoot(riser, 0j).imag == pytest.approx(0.5, abs=0.005)
    rises = [100 * moved(riser).imag for riser in ends]
    ratios = [100 * moved(STATED["a"]).imag / rise for rise in rises]
    assert rises + ratios == pytest.approx([0.54, 0.30, 2.38, 4.32], abs=0.005)
    assert "between 0.30 and 0.54 cm" in text_of("Uncertain")
    note = record_of("twice the deviation").note
    assert "holds only for a 45° entry with b's lower radius at 0.185 m, or for" in note
    assert "3.30 at a 45° entry, and 1.81 with a vertical clamp" in note


def test_the_texts_say_what_was_tested_and_write_angles_one_way():
    full = math.degrees(500 * (B.s1 + B.s2) ** 2 / (2 * STIFFNESS))
    short = full - math.degrees(500 * B.s2**2 / (2 * STIFFNESS))
    angles = [float(angle) for angle in re.findall(r"([\d.]+)°", text_of("Unexplained turn"))]
    assert angles == pytest.approx([13, full, short, true_values()["turn, b"]], abs=0.005)
    assert record_of("closing of BC").note.endswith(
        "gives 9.6° as the paper rounds, first in radians."
    )
    assert record_of("rise, b").note.startswith("Holds for a 45° entry, but not")
    assert record_of("Ukrainian edition, abstract").note.startswith("The English edition")
    audit = run_notebook("riser")["audit"]
    texts = [audit.conclude().markdown, *(record.note for record in audit.records)]
    texts += [record.derived for record in audit.records if record.kind == "claim"]
    assert not [text for text in texts if " deg" in text]


def test_a_force_along_the_tip_bends_the_riser_too():
    along = 500 * np.exp(-0.25j * math.pi)
    assert abs(moved(STATED["a"], -along).imag) > moved(STATED["a"]).imag


@pytest.mark.parametrize("riser", [A, B, *STATED.values()])
def test_every_model_meets_the_shooting(riser):
    rises = [loaded.rise for loaded in model.compare(riser, 500).values()]
    shifts = [
        moved(riser, arm="arc"),
        moved(riser, arm="short"),
        moved(riser),
        moved(riser, -500 + 0j, follows=False),
    ]
    assert_allclose(rises, np.imag(shifts), atol=1e-8)


@pytest.mark.parametrize(
    "label, misprint, derived",
    [
        ("closing of BC", "9.5 deg", 14.96),  # the dropped term, but not the paper's rounding
        ("turn, a", "13.7 deg", 19.17),
        ("rise, a", "3 cm", 5.16),
        ("turn, b", "13.1 deg", 15.94),
        ("loaded angle of AB", "2.228 rad", 2.2322),
    ],
)
def test_a_number_that_its_cause_does_not_predict_is_unexplained(
    monkeypatch, label, misprint, derived
):
    assert not judged(label, derived).startswith("unexplained:")
    monkeypatch.setitem(printed.NUMBERS, label, misprint)
    assert judged(label, derived) == f"unexplained: {label}"


def test_the_lever_arm_is_blamed_only_for_what_its_mending_would_save(monkeypatch):
    monkeypatch.setitem(printed.VARIANTS, "b", replace(A, s1=A.s1 + 0.001))
    for label in ("smaller moment", "twice the deviation"):
        assert judged(label, False) == f"unexplained: {label}"


@pytest.mark.parametrize(
    "old, new", [("k_0 +", "k_0 -"), ("2 * M_1", "M_1"), ("(2 * EI),", "(3 * EI),")]
)
def test_a_second_slip_in_the_ukrainian_eq_7_shows(monkeypatch, old, new):
    text = printed.UKRAINIAN_7.text.replace(old, new)
    monkeypatch.setattr(printed, "UKRAINIAN_7", replace(printed.UKRAINIAN_7, text=text))
    assert judged("Ukrainian edition, eq. 7", False).startswith("unexplained")


def test_only_the_dropped_term_gives_both_rises_and_neither_candidate_the_turn_of_b():
    names = run_notebook("riser")
    dropped, rival = (
        [names["predictions"](riser, terms) for riser in (A, B)]
        for terms in names["candidates"].values()
    )
    for (closing, turn_a, _), (_, turn_b, _) in (dropped, rival):
        assert (closing, turn_a) == pytest.approx((9.6, 13.8)) and abs(turn_b - 13) > 1
    assert [round(rise) for *_, rise in dropped] == [4, 2]
    assert [round(rise) for *_, rise in rival] == [3, 2]
    for terms in names["candidates"].values():
        assert [round(names["rise_cm"](riser, terms)) for riser in STATED.values()] == [3, 1]


def test_the_notebooks_own_solution_is_the_elastica():
    names = run_notebook("riser")
    assert names["solution"].success
    assert complex(*names["moved"]) == pytest.approx(moved(STATED["a"]), abs=1e-7)


def test_the_true_moment_is_the_force_times_its_distance_and_peaks_inside_the_coil():
    riser = STATED["a"]
    loaded = model.by_equilibrium(riser, 500)
    heading = -model.entry_angle(riser) - loaded.turn
    arms = (loaded.axis[-1] - loaded.axis) @ (math.cos(heading), math.sin(heading))
    assert_allclose(loaded.moment, 500 * arms, atol=1e-3)
    assert 0.05 < loaded.arc_length[arms.argmax()] < riser.s2 - 0.05
    shank = 500 * arms[loaded.arc_length > riser.s2]
    assert shank.max() == pytest.approx(91.3, abs=0.05) and shank[0] < 71
    assert model.by_equilibrium(STATED["b"], 500).peak_stress > loaded.peak_stress


def test_a_tilt_only_turns_the_tips_path_and_matters_as_much_as_the_shape():
    path, tilt = moved(B), STATED["b"].tilt
    tilted = model.by_equilibrium(STATED["b"], 500).rise
    assert tilted == pytest.approx(path.imag * math.cos(tilt) + path.real * math.sin(tilt))
    assert path.imag - tilted == pytest.approx(moved(STATED["a"]).imag - tilted, rel=0.05)


def test_under_a_horizontal_force_the_shape_matters_more_than_the_clamp():
    a, b, upright_b = (
        moved(riser, -500 + 0j, follows=False).imag for riser in (*STATED.values(), B)
    )
    assert a - b > 1.5 * (upright_b - b) > 0


def test_the_forces_start_matters_more_than_its_following():
    riser = STATED["a"]
    assert_allclose(model.normal_to_tip(riser), [-(0.5**0.5)] * 2)
    normal, level = (
        [moved(riser, force, follows=follows).imag for follows in (False, True)]
        for force in (None, -500 + 0j)
    )
    assert normal[0] < normal[1] < level[0] < level[1]


@pytest.mark.parametrize("riser", [A, B, *STATED.values()])
def test_the_two_slips_partly_cancel(riser):
    full, short, true, _ = (loaded.rise for loaded in model.compare(riser, 500).values())
    assert true < short < full


@settings(max_examples=20)
@given(
    r1=st.floats(0.1, 2), s1=st.floats(0.1, 0.5), s2=st.floats(0.1, 0.5), force=st.floats(1, 900)
)
def test_the_papers_equations_never_understate_the_moment(r1, s1, s2, force):
    riser = Riser(r1, s1, 0.1, s2)
    paper, true = model.by_paper(riser, force), model.by_equilibrium(riser, force)
    limit = np.interp(true.arc_length, paper.arc_length, paper.moment)
    assert (abs(true.moment) <= limit + 1e-5 * force).all()


def test_a_straight_lower_arc_has_the_papers_moment_but_the_coil_has_not():
    riser = replace(A, r1=2.0)
    true = model.by_equilibrium(riser, 500)
    shares = true.moment[:-1] / (500 * (riser.s1 + riser.s2 - true.arc_length[:-1]))
    assert shares[true.arc_length[:-1] > riser.s2].min() > 0.99 and shares[0] < 0.5
    assert true.moment.argmax() > 0


def test_the_pieces_of_the_cornu_spiral_are_the_loaded_arcs():
    _, lower, upper = figures.cornu_spiral().axes[0].lines
    unit = math.sqrt(math.pi * STIFFNESS / 500)
    for piece, arc in zip((upper, lower), model.arcs(A, 500)[:2], strict=True):
        points = unit * piece.get_xydata()
        assert math.dist(points[0], points[-1]) == pytest.approx(math.dist(arc[0], arc[-1]))
        length = np.hypot(*np.diff(points, axis=0).T).sum()
        assert length == pytest.approx(np.hypot(*np.diff(arc, axis=0).T).sum(), rel=1e-3)


def test_the_curvature_at_an_arcs_start_decides_its_piece_of_the_spiral():
    _, lower, upper = figures.cornu_spiral().axes[0].lines
    c = 500 / (2 * STIFFNESS)
    arcs = (lower, -1 / A.r1, A.s1), (upper, 1 / A.r2 + 500 * A.s1 / STIFFNESS, A.s2)
    for line, start, length in arcs:
        first, last = (math.sqrt(2 * c / math.pi) * (at + start / (2 * c)) for at in (0, length))
        assert line.get_label().endswith(f"{first:.2f} to {last:.2f}")
    assert upper.get_label().endswith("6.33 to 6.57")


def test_the_front_picture_draws_the_two_lever_arms_and_the_force():
    arms, _ = figures.lever_arm().axes
    _, arc, arm, *_ = (line.get_xydata() for line in arms.lines)
    assert np.hypot(*np.diff(arc, axis=0).T).sum() == pytest.approx(0.415, abs=1e-5)
    assert math.dist(*arm) == pytest.approx(0.18 * math.sin(0.415 / 0.18))
    tail, head = np.array(arms.patches[0]._posA_posB)
    assert_allclose(tail, arc[-1])
    assert_allclose((head - tail) / math.dist(head, tail), [-(0.5**0.5)] * 2)
    assert (head - tail) @ (arm[1] - arm[0]) == pytest.approx(0, abs=1e-12)


def test_the_front_picture_draws_the_tips_and_no_number_that_the_headline_lacks():
    figure = figures.lever_arm()
    tips = [line.get_xydata() for line in figure.axes[1].lines if line.get_linewidth() > 2]
    drawn = [(y, math.degrees(math.atan2(top - y, x - back))) for (x, y), (back, top) in tips]
    true = true_values()
    assert_allclose(
        drawn, [(0, 45), (true["rise, a"], true["loaded entry angle, a"]), (4, 58.8)], 1e-6
    )
    texts = [text.get_text() for axes in figure.axes for text in axes.texts]
    numbers = [text for text in texts if re.search(r"\d", text)]
    assert len(numbers) == 6 and all(f" {text}" in text_of("Lever arm") for text in numbers)


def test_fig_7_draws_the_entry_angles_that_its_titles_name():
    for axes in figures.fig7().axes:
        steps = [np.diff(line.get_xydata()[-2:], axis=0)[0] for line in axes.lines[:2]]
        drawn = [math.degrees(math.atan2(-dy, dx)) for dx, dy in steps]
        _, _, free, _, loaded, *_ = axes.get_title().splitlines()[1].replace("°", "").split()
        assert drawn == pytest.approx([float(free), float(loaded)], abs=0.4)  # the last chord's


def test_the_clamp_parameter_reaches_the_papers_conditions():
    names = run_notebook("riser", clamp_tilt_deg=math.degrees(STATED["a"].tilt))
    assert names["exact"].rise == pytest.approx(moved(STATED["a"]).imag, abs=1e-8)


ONE_RISER = [model.entry_angle, model.clamps, model.free_axis, model.normal_to_tip, model.arcs]
WITH_FORCE = [model.arcs, model.by_paper, model.by_equilibrium, model.readings, model.compare]
WITH_FORCE.append(figures.against_equilibrium)


@pytest.mark.parametrize(
    "call, arguments, name",
    [
        *((call, ["a"], "riser") for call in [model.rod, model.stiffness, *ONE_RISER]),
        *((call, [replace(A, r1=[0.1, 0.2])], "riser.r1") for call in ONE_RISER),
        *((call, [None, 500], "riser") for call in WITH_FORCE),
        *((call, [A, bad], "force") for call in WITH_FORCE for bad in ("5", (1, 2), math.nan)),
        (model.by_paper, [A, 500, "no"], "whole"),
        (model.by_equilibrium, [A, 500, np.ones(2)], "follower"),
        (Riser, [0, 0.4, 0.1, 0.4], "r1"),
        (Riser, [0.2, 0.4, "0.1", 0.4], "r2"),
        (Riser, [0.2, -0.4, 0.1, 0.4], "s1"),
        (Riser, [0.2, 0.4, 0.1, 0.4, 0.01, 0.03, 2e11, None], "tilt"),
        (derivation.curvature, [[s, s]], "tangent"),
        (derivation.curvature, [sp.Matrix([s, s, s])], "tangent"),
        (derivation.fresnel_axis, ["k", 1], "linear"),
        (derivation.fresnel_axis, [1, [1, 2]], "quadratic"),
        (derivation.fresnel_axis, [1, 0], "quadratic"),
    ],
)
def test_a_wrong_argument_is_named(call, arguments, name):
    with pytest.raises(InputError, match=f"^{name} must"):
        call(*arguments)
