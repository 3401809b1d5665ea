"""The planter's causes, and the facts that its notebook states in words.

References are the closed forms below, which share nothing with SymPy's derivation or with `Guide`.
"""

import copy
import itertools
import math
import re
from dataclasses import replace

import nbformat
import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.text import Text
from pytest import approx
from support import ROOT, run_notebook, step_through

from mechlib.audit import Printed
from mechlib.cam import Guide
from mechlib.errors import InputError
from mechlib.papers.planter import derivation, figures, findings, printed
from mechlib.papers.planter.printed import V_m, h, p, t, x, y

pytestmark = pytest.mark.xdist_group("audits")
LAWS = ("circle", "parabola")
LENGTHS = (0.12, 0.115, 0.125)
ROUGH = "rough values from plots"
ROUNDED = "rounded values from plots"
quick = settings(max_examples=25, derandomize=True, deadline=None)
aspects = st.floats(0.05, 0.95)


def exact(law, time, length=0.12, depth=0.07, speed=1.0):
    """Depth, speed and acceleration; on the circle by the angle that the roller has reached."""
    if law == "parabola":
        pull = 2 * depth * (speed / length) ** 2
        return pull * time**2 / 2, pull * time, pull
    radius = length / math.sin(2 * math.atan(depth / length))
    angle = math.asin(speed * time / radius)
    return (
        radius * (1 - math.cos(angle)),
        speed * math.tan(angle),
        speed**2 / radius / math.cos(angle) ** 3,
    )


def peak(law, length=0.12, depth=0.07):
    return exact(law, length, length, depth)[2]


@pytest.fixture(scope="module")
def notebook():
    return run_notebook("planter")


def causes_of(audit):
    return {cause["name"]: cause for cause in audit.conclude()._stored["audit"]["causes"]}


def audit_with(monkeypatch, label, text):
    monkeypatch.setitem(
        printed.NUMBERS if label in printed.NUMBERS else printed.PLOTTED, label, text
    )
    return findings.new_audit()


def check_reading(audit, label):
    _, law, order, time, speed = printed.READINGS[label]
    named = {n: exact(law, n / speed if time is None else time, n, speed=speed) for n in LENGTHS}
    return audit.check(label, {n: found[order] for n, found in named.items()}, other=0.0)


def test_the_causes_their_weights_and_what_follows_from_each(notebook):
    found = {n: (c["weight"], c["follows"]) for n, c in causes_of(notebook["audit"]).items()}
    assert found == {
        "swapped guides": (
            "result",
            [
                "speed at a, parabola",
                "speed at d, circle",
                *(f"{top}, {law}" for top in ("top speed", "top speed at 1.5 m/s") for law in LAWS),
                "top acceleration, circle",
                "top acceleration, parabola",
                *(f"conclusion {number}, {law}" for number in (4, 5) for law in LAWS),
            ],
        ),
        "factor in eq. 3": ("result", ["eq. 3"]),
        "length of the guide": ("assumption", ["duration at 0.5 m/s", "contact d"]),
        "meaning of impact": ("assumption", [f"conclusion 2, {law}" for law in LAWS]),
        "what stays fixed as the depth changes": ("assumption", ["conclusion 3, depth"]),
        "meaning of an unchanged course": ("assumption", ["shape of the acceleration"]),
        ROUNDED: ("wording", ["contact c", "acceleration at c, parabola"]),
        ROUGH: (
            "wording",
            [
                *(f"contact {point}" for point in "ab"),
                "speed at b, circle",
                "speed at c, parabola",
                "first acceleration, parabola",
            ],
        ),
        "polynomials": ("wording", ["conclusion 3, polynomials"]),
    }


def test_the_headlines_give_the_exact_peaks(notebook):
    causes = causes_of(notebook["audit"])
    assert f"constant {peak('parabola'):.1f} m/s²" in causes["swapped guides"]["text"]
    assert f"reaches {peak('circle'):.1f} m/s²" in causes["swapped guides"]["text"]
    assert re.search(
        "circle .* at most 10 m/s².* parabola reaches 59.8", causes["swapped guides"]["text"]
    )
    eq_3 = causes["factor in eq. 3"]["text"]
    assert f"59.8 m/s² quoted for the parabola is within 2% of the {peak('circle'):.1f}" in eq_3


@pytest.mark.parametrize(
    "label, text, cause",
    [
        ("top acceleration, parabola", "598 m/s²", "unexplained: top acceleration, parabola"),
        ("top speed at 1.5 m/s, circle", "7.14 m/s", "unexplained: top speed at 1.5 m/s, circle"),
        ("speed at b, circle", "5.3 m/s", "unexplained: speed at b, circle"),
        # The bound of 2 % about the circle's 60.82 m/s².
        ("top acceleration, parabola", "62.0 m/s²", "swapped guides"),
        ("top acceleration, parabola", "62.1 m/s²", "unexplained: top acceleration, parabola"),
        # That of 10 % about the parabola's 0.6352 m/s at the least length, and that of 25 %
        # about the circle's 6.821 m/s² at the greatest.
        ("speed at c, parabola", "0.698 m/s", ROUGH),
        ("speed at c, parabola", "0.699 m/s", "unexplained: speed at c, parabola"),
        ("first acceleration, parabola", "5.12 m/s²", ROUGH),
        ("first acceleration, parabola", "5.11 m/s²", "unexplained: first acceleration, parabola"),
        # A value that has a cause does not slip into a looser one.
        ("top acceleration, parabola", "49.8 m/s²", "unexplained: top acceleration, parabola"),
        ("top speed, parabola", "1.4 m/s", "unexplained: top speed, parabola"),
        ("top speed, circle", "1.20 m/s", "unexplained: top speed, circle"),
        ("speed at b, circle", "0.63 m/s", "unexplained: speed at b, circle"),
        # One rule for both guides, and the named one first.
        ("speed at b, circle", "0.47 m/s", "swapped guides"),
        ("speed at b, circle", "0.5 m/s", "swapped guides"),
        ("speed at b, circle", "0.4 m/s", "length of the guide"),
        ("speed at c, parabola", "0.6 m/s", ROUNDED),
        ("acceleration at c, parabola", "10 m/s²", ROUNDED),
        ("first acceleration, parabola", "7.3 m/s²", "swapped guides"),
    ],
)
def test_a_quoted_value_is_sorted_by_its_size(monkeypatch, label, text, cause):
    assert check_reading(audit_with(monkeypatch, label, text), label).cause == cause


@pytest.mark.parametrize("label", printed.CONCLUDED)
def test_a_conclusions_value_is_harmless_only_if_the_named_guide_gives_it(monkeypatch, label):
    _, law, order, *_ = printed.READINGS[label]
    named = np.array([exact(law, length, length)[order] for length in LENGTHS])
    for value in (named[0] * np.geomspace(0.1, 10, 150)).round(3):
        record = check_reading(audit_with(monkeypatch, label, f"{value:.3f}"), label)
        assert (record.weight != "result") == (abs(value / named - 1).min() <= 0.02), value


def test_the_loose_causes_are_open_only_to_their_own_values_and_to_no_conclusion(notebook):
    found = causes_of(notebook["audit"])
    loose = [cause for cause in findings._CAUSES if cause.within and cause.weight != "result"]
    listed = {label for cause in loose for label in cause.labels}
    assert listed == set(found[ROUGH]["follows"])
    assert listed.isdisjoint(printed.CONCLUDED)
    assert [printed.PLOTTED[n] for n in printed.CONCLUDED] == ["1.8 m/s", "10 m/s²", "59.8 m/s²"]


def test_each_meaning_of_impact_fits_one_half_of_conclusion_2(notebook):
    records = {record.label: record for record in notebook["audit"].records}
    circle, parabola = (records[f"conclusion 2, {law}"] for law in LAWS)
    assert circle.note == "Holds for a jump in speed, but not for a jump in acceleration."
    assert parabola.note == "Holds for a jump in acceleration, but not for a jump in speed."
    assert f"jumps, to {exact('circle', 0)[2]:.2f} m/s²" in circle.derived


@pytest.mark.parametrize("law", LAWS)
def test_the_normal_starts_along_the_rod_and_then_leans_ever_more(notebook, law):
    times = np.linspace(0, 0.12, 25)
    slopes = notebook["fork"](law, notebook["VELOCITY"], times) / printed.SPEED
    assert slopes[0] == 0 and (np.diff(slopes) > 0).all()
    assert math.atan(slopes[-1]) == approx(Guide(law, 0.07, 0.12).peak_pressure_angle)


def test_the_section_that_we_name_for_jamming_is_about_it():
    planter, design = (
        "\n".join(cell.source for cell in nbformat.read(ROOT / "notebooks" / name, 4).cells)
        for name in ("planter.ipynb", "design_guide.ipynb")
    )
    (number,) = re.findall(r"Section (\d+) of \[design_guide\].*jamming", planter)
    assert re.search(rf"(?m)^## {number}\. .*jam", design)


def test_the_sliders_picture_ends_at_each_guides_peaks():
    (axes,) = figures.against_pressure_angle(0.07, 0.2, 2).axes
    for law, line in zip(LAWS, axes.lines, strict=False):
        _, speed, acceleration = exact(law, 0.1, length=0.2, speed=2)
        assert line.get_xydata()[-1] == approx([math.degrees(math.atan(speed / 2)), acceleration])


@pytest.mark.parametrize(
    "text, cause",
    [("0.23 s", "length of the guide"), ("0.26 s", "unexplained: duration at 0.5 m/s")],
)
def test_our_length_is_blamed_only_for_a_duration_that_some_length_gives(monkeypatch, text, cause):
    audit = audit_with(monkeypatch, "duration at 0.5 m/s", text)
    assert audit.check("duration at 0.5 m/s", {n: n / 0.5 for n in LENGTHS}).cause == cause


def test_a_conclusion_that_is_false_of_both_guides_is_not_swapped(monkeypatch):
    audit = audit_with(monkeypatch, "top acceleration, circle", "9 m/s²")
    assert audit.check("conclusion 4, circle", False).cause == "swapped guides"
    assert audit.check("conclusion 5, circle", False).cause == "unexplained: conclusion 5, circle"


def test_a_misprinted_peak_does_not_clear_the_authors_of_eq_3(monkeypatch, notebook):
    audit = audit_with(monkeypatch, "top acceleration, parabola", "598 m/s²")
    audit._records = copy.copy(notebook["audit"]._records)
    assert "does not fit the peak of 598 m/s²" in causes_of(audit)["factor in eq. 3"]["text"]


def test_the_bounds_in_the_notebooks_prose_are_those_in_force():
    cells = nbformat.read(ROOT / "notebooks" / "planter.ipynb", 4).cells
    prose = " ".join(c.source for c in cells if c.cell_type == "markdown" and not c.metadata)
    bounds = {cause.within for cause in findings._CAUSES if cause.within} | {findings._MATCH}
    assert {int(share) / 100 for share in re.findall(r"(\d+) %", prose)} == bounds
    (limit,) = set(re.findall(r"(\d+)°", prose))
    assert math.radians(int(limit)) == derivation.PRESSURE_ANGLE_LIMIT
    assert "more than doubles" in prose and derivation.STEEP == 2


@quick
@given(aspect=aspects, share=st.floats(0.05, 0.95), speed=st.floats(0.2, 3))
def test_the_notebooks_motion_is_exact_and_the_circle_lags(notebook, aspect, share, speed):
    case = {"length": 0.2, "depth": 0.2 * aspect, "speed": speed}
    time = share * 0.2 / speed
    found = {law: [notebook["fork"](law, n, time, **case) for n in range(3)] for law in LAWS}
    for law in LAWS:
        assert found[law] == approx(exact(law, time, **case))
    assert found["circle"][0] < found["parabola"][0]  # so the parabola meets any soil first


@quick
@given(aspect=aspects)
def test_the_circle_ends_faster_and_harsher_at_every_length(notebook, aspect):
    times = np.linspace(0, 1, 20)
    motion = {law: np.array([exact(law, time, 1, aspect) for time in times]).T for law in LAWS}
    assert all((np.diff(motion[law][1]) > 0).all() for law in LAWS)
    assert (np.diff(motion["circle"][2]) > 0).all()
    assert motion["circle"][1, -1] > motion["parabola"][1, -1]
    ratio = float(notebook["peak_ratio"].subs(notebook["r"], aspect))
    assert ratio == approx(motion["circle"][2, -1] / motion["parabola"][2, -1])
    assert ratio == approx((1 + aspect**2) ** 2 / (1 - aspect**2) ** 3)


def test_the_numbers_rest_on_the_motion_that_was_derived(notebook):
    assert sp.simplify(notebook["motion"]["parabola"] - notebook["parabola_depth"]) == 0
    assert notebook["duration"] == printed.L / V_m


@pytest.mark.parametrize(
    "label, text, first",
    [
        ("5", "x = phi * y**2", "6"),
        ("8b", "V_rel_y = -d(y, t)", "10"),
        ("13", "vec_a = vec_tr - vec_rel", "14"),
    ],
)
def test_a_misprinted_input_shows_and_the_notebook_still_concludes(monkeypatch, label, text, first):
    monkeypatch.setitem(printed.EQUATIONS, label, replace(printed.EQUATIONS[label], text=text))
    *_, names = step_through("planter")
    assert {f"unexplained: eq. {first}", "swapped guides"} <= set(causes_of(names["audit"]))


def test_the_circles_peak_is_the_more_sensitive_to_length_and_points_to_ours():
    spread = {law: peak(law, 0.115) / peak(law, 0.125) for law in LAWS}
    assert spread["circle"] > spread["parabola"] > 1
    quoted = derivation.value_of(printed.PLOTTED["top acceleration, parabola"])
    assert min(LENGTHS, key=lambda length: abs(peak("circle", length) - quoted)) == 0.12


def test_the_quoted_contacts_are_in_the_right_order_and_the_curves_nearly_cross_at_c(notebook):
    times = {point: float(time) for point, (_, _, time, _) in printed.POINTS.items()}
    assert times["a"] < times["b"] and times["c"] < times["d"]
    assert exact("circle", times["c"])[2] == approx(exact("parabola", times["c"])[2], rel=0.03)
    for law, gap, *_ in printed.POINTS.values():
        assert exact(law, notebook["contact"](law, gap, 0.12))[0] == approx(gap, rel=1e-6)


def test_eq_3_as_printed_depends_on_the_unit_of_length(notebook):
    def in_m_s2(form, per_metre):
        sizes = {printed.R_1: 0.14 * per_metre, V_m: per_metre, t: 0.05}
        return float(notebook["forms"][form].subs(sizes)) / per_metre

    assert in_m_s2("derived", 1000) == approx(in_m_s2("derived", 1))
    assert in_m_s2("printed", 1000) == approx(in_m_s2("printed", 1) / 1000**3)


def test_the_answer_puts_each_pressure_angle_on_the_limit(notebook):
    for law, length in notebook["least_mm"].items():
        assert Guide(law, 70, length).peak_pressure_angle == approx(math.radians(30))
        assert exact(law, length, length, 70)[1] == approx(math.tan(math.radians(30)))


@pytest.mark.parametrize("draw", [figures.fig2, figures.fig3, figures.fig4])
def test_each_letter_stands_nearest_to_its_own_mark(draw):
    figure = draw()
    figure.draw_without_rendering()
    (axes,) = figure.axes
    marks = [line.get_xydata() for line in axes.lines if line.get_marker() in ("o", "x")]
    marks = np.concatenate(marks)
    boxes = [Text.get_window_extent(letter) for letter in axes.texts]
    assert len(boxes) >= 4
    for letter, box in zip(axes.texts, boxes, strict=True):
        away = axes.transData.transform(marks) - box.get_points().mean(axis=0)
        assert marks[np.hypot(*away.T).argmin()] == approx(letter.xy), letter.get_text()
    assert not any(one.overlaps(two) for one, two in itertools.combinations(boxes, 2))


@pytest.mark.parametrize("text, root", [("x = -p * y**2", "-h/L**2"), ("x = y**2", "undetermined")])
def test_a_misprinted_profile_is_solved_for_the_audit_to_judge(text, root):
    equation = Printed(text, printed.EQUATIONS["5"].symbol).equation
    solved = derivation.solve_for(p, equation, {x: h, y: printed.L})
    assert root in str(solved.rhs)
    assert findings.new_audit().equation("6", solved).cause == "unexplained: eq. 6"


@pytest.mark.parametrize(
    "function, arguments, name",
    [
        (derivation.value_of, (1.2,), "text"),
        (derivation.unrounded, ("fast",), "text"),
        (derivation.solve_for, ("p", sp.Eq(p, h)), "unknown"),
        (derivation.solve_for, (p, "p = h"), "equation"),
        (derivation.solve_for, (p, sp.Eq(p, h), 3), "given"),
        (derivation.curve, ("t", {}, [0, 1]), "expression"),
        (derivation.curve, (h * t, {}, [0, 1]), "values"),
        (derivation.curve, (t, 3, [0, 1]), "values"),
        (derivation.curve, (t, {}, "soon"), "times"),
        (derivation.runge_kutta, (None, {}, [0, 1]), "acceleration"),
        (derivation.runge_kutta, (t, {}, 1.0), "times"),
        (derivation.runge_kutta, (t, {}, []), "times"),
        (derivation.runge_kutta, (t, {}, [0, 2, 1]), "times"),
        (figures.equation_3, ("soon", [1], [1]), "times"),
        (figures.equation_3, ([0, 1], [1], [1, 2]), "printed"),
        (figures.equation_3, ([0, 1], [1, 2], None), "derived"),
        (figures.against_mechanics, ([0.05, 0.07], 0.12, 1, 0.01), "depth"),
        (figures.against_mechanics, (0.07, "long", 1, 0.01), "length"),
        (figures.against_mechanics, (0.07, 0.12, [1, 2], 0.01), "speed"),
        (figures.against_mechanics, (0.07, 0.12, 1, [0.01, 0.02]), "roller_radius"),
        (figures.against_pressure_angle, (0.07, 0.12, "fast"), "speed"),
    ],
)
def test_a_wrong_argument_is_named(function, arguments, name):
    with pytest.raises(InputError, match=name):
        function(*arguments)
