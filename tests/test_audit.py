import warnings

import mistune
import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from mechlib.audit import Audit, Cause, Printed
from mechlib.audit._summary import for_terminal
from mechlib.display import Shown, advice, folded, record, table
from mechlib.errors import InputError, MechlibWarning

a, b, c = sp.symbols("a b c")


def audit_of(text):
    return Audit("test", {"1": Printed(text, sp.Symbol)})


@pytest.mark.parametrize(
    "printed, derived, verdict",
    [
        ("4.2 deg", 4.249, "confirmed"),
        ("4.2 deg", 4.26, "close"),
        ("4.2 deg", 4.3, "differs"),
        ("13.0", 13.06, "close"),
        ("13", 13.4, "confirmed"),
        ("-1.5", 1.5, "differs"),
        ("0.0", 1e-9, "confirmed"),
    ],
)
def test_a_number_is_judged_by_its_printed_digits(printed, derived, verdict):
    assert audit_of("a = b").number("n", printed, derived).verdict == verdict


@pytest.mark.parametrize(
    "text, derived, verdict",
    [
        ("a = (b**2 - c**2) / (b - c)", sp.Eq(a, b + c), "confirmed"),
        ("a - b = 0", sp.Eq(b - a, 0), "confirmed"),
        ("a = b", sp.Eq(c, b), "differs"),
        ("a = c = b", sp.Eq(a, b), "differs"),
        ("a = b + 1 / 10**20", sp.Eq(a, b), "differs"),
        ("a = b / (c - c)", sp.Eq(a, b), "differs"),
        ("a = integral(2 * b, b)", sp.Eq(a, b**2), "confirmed"),
    ],
)
def test_an_equation_is_judged_as_a_function(text, derived, verdict):
    assert audit_of(text).equation("1", derived).verdict == verdict


def test_a_verdict_cannot_be_typed_or_left_out():
    with pytest.raises(InputError, match="true or false"):
        audit_of("a = b").claim("c", "text", "confirmed", "text")
    with pytest.raises(InputError, match="1 of test have not been audited"):
        audit_of("a = b").conclude("fine")


def test_users_text_stays_text_in_a_table():
    markdown = table(["pin"], [["<b>$x$ | [a](b)\n*c*"]]).markdown
    assert markdown.count("\n") == 2 and not set("<$[*|") & set(markdown.splitlines()[2][1:-1])


@pytest.mark.parametrize(
    "outcome, verdict, cause, weight",
    [
        ({"x": 2, "y": 2}, "confirmed", "", ""),
        ({"x": 2, "y": 3}, "confirmed", "doubt", "assumption"),
        ({"x": 3, "y": 2}, "differs", "doubt", "assumption"),
        ({"x": 3, "y": 4}, "differs", "slip", "result"),
    ],
)
def test_a_difference_counts_only_if_it_survives_every_reading(outcome, verdict, cause, weight):
    causes = [Cause("doubt", "assumption", "", ["n"]), Cause("slip", "result", "", ["n"])]
    found = Audit("test", {}, numbers={"n": "2 m"}, causes=causes).check("n", outcome)
    assert (found.verdict, found.cause, found.weight) == (verdict, cause, weight)


@given(st.lists(st.sampled_from([2.0, 2.01, 3.0, 9.0]), min_size=1, max_size=6), st.randoms())
def test_the_cause_does_not_depend_on_the_order_of_the_readings(values, chance):
    audit = Audit("test", {}, numbers={"n": "2.0 m"}, causes=[Cause("d", "assumption", "", ["n"])])
    split = min(values) < 2.05 < max(values)
    for _ in range(3):
        chance.shuffle(values)
        found = audit.check("n", dict(enumerate(values)))
        assert (found.cause == "d") == (found.weight == "assumption") == split
        assert (found.verdict == "confirmed") == (values[0] < 2.05)


@pytest.mark.parametrize(
    "printed, cause",
    [
        ("60.0", "swap"),
        ("10.9", "rough"),
        ("11.1", "unexplained: n"),
        ("600", "unexplained: n"),
        ("10.0", ""),
    ],
)
def test_a_number_has_a_cause_only_if_it_passes_that_causes_test(printed, cause):
    causes = [
        Cause("doubt", "assumption", "", ["n"]),
        Cause("swap", "result", "", ["n"], predicts=lambda label, values: values["other"]),
        Cause("rough", "wording", "", ["n"], within=0.1),
    ]
    audit = Audit("test", {}, plotted={"n": printed}, causes=causes, notes={"n": "Known."})
    found = audit.check("n", 10, other=60.8)
    assert found.cause == cause
    assert ("Known" in found.note) == (cause in ("swap", "rough"))
    if "unexplained" in cause:
        assert f"prints {printed}; we find 10.0" in audit.conclude().markdown
        assert "unexplained" in for_terminal(audit.conclude()._stored["audit"])


@pytest.mark.parametrize("granted, cause", [(True, "slip"), (False, "unexplained: c")])
def test_a_claim_has_a_cause_only_if_the_slip_would_make_it_true(granted, cause):
    causes = [Cause("slip", "result", "", ["c"], predicts=lambda *_: granted)]
    assert Audit("test", {}, claims={"c": "So"}, causes=causes).check("c", False).cause == cause


@pytest.mark.parametrize(
    "text, cause",
    [("a = b + c", "sign"), ("a = 2 * b + c", "unexplained: eq. 1"), ("a = b - c", "")],
)
def test_a_second_slip_in_an_equation_shows(text, cause):
    printed, mended = ({"1": Printed(form, sp.Symbol)} for form in (text, text.replace("+", "-")))
    audit = Audit("test", printed, mended=mended, causes=[Cause("sign", "copy", "", ["1"])])
    assert audit.equation("1", sp.Eq(a, b - c)).cause == cause


def test_only_what_is_confirmed_under_every_reading_is_folded():
    audit = Audit("test", {}, numbers=dict.fromkeys(["sure", "split", "wrong"], "2"))
    records = (
        audit.check("sure", 2),
        audit.check("split", {"x": 2, "y": 3}),
        audit.check("wrong", 3),
    )
    in_view, hidden = audit.table(*records, fold=True).markdown.split("<details>")
    assert ["sure" in in_view, "split" in in_view, "wrong" in in_view] == [False, True, True]
    assert "sure" in hidden


@pytest.mark.parametrize(
    "declared, headline, others",
    [
        (
            [],
            "1 result differs for no known cause; "
            "otherwise 1 mistake in the paper changes its results",
            "",
        ),
        (
            [Cause("riddle", "result", "It is odd.", ["m"], found=False)],
            "1 mistake in the paper changes its results",
            " Other findings: 1 with no cause found.",
        ),
    ],
)
def test_a_difference_with_no_cause_is_not_counted_as_one(declared, headline, others):
    causes = [Cause("slip", "result", "It is off.", ["n"]), *declared]
    audit = Audit("test", {}, numbers={"n": "2", "m": "2"}, causes=causes)
    assert audit.check("n", 3).weight == audit.check("m", 3).weight == "result"
    verdict = audit.conclude()
    first, *rest = for_terminal(verdict._stored["audit"]).splitlines()
    assert first == f"test: {headline}" and f"** {headline}." in verdict.markdown
    assert rest[-1].endswith(others or "This is unexplained.")
    assert ("It is odd." in verdict.markdown.partition("<details>")[2]) == bool(declared)


@pytest.mark.parametrize(
    "outcome, note",
    [
        ({"x": 2, "y": 2}, ""),
        ({"x": 3, "y": 4}, ""),
        ({"x": 2, "y": 3}, "Holds for x, but not for y."),
        ({"x": 2, "y": 3, "z": 3, "w": 2}, "Of the cases tried, it holds only for x, or for w."),
        (dict(enumerate([2, 2, 2, 2, 3])), "Holds in 4 of 5 cases."),
    ],
)
def test_a_note_names_the_readings_only_where_they_disagree(outcome, note):
    assert Audit("test", {}, numbers={"n": "2"}).check("n", outcome).note == note


def test_labels_stay_out_of_the_verdict():
    causes = [Cause("slip", "result", "It is off.", ["n1", "n2"])]
    audit = Audit("test", {}, numbers={"n1": "2", "n2": "2"}, causes=causes)
    audit.check("n1", 3), audit.check("n2", 3)
    verdict = audit.conclude()
    for text in (verdict.markdown, for_terminal(verdict._stored["audit"])):
        assert "It is off." in text and "n1" not in text


@given(st.floats(1e-30, 1e30), st.sampled_from([1, -1]))
def test_a_table_keeps_four_significant_digits(size, sign):
    shown = table(["x"], [[sign * size]]).markdown.splitlines()[2].strip("| ")
    assert float(shown) == pytest.approx(sign * size, rel=5.1e-4, abs=0)


@pytest.mark.parametrize(
    "header, rows, cells",
    [
        (3, [], [["3"]]),
        ("name", [], [["name"]]),
        (["x"], [1, 2], [["x"], ["1"], ["2"]]),
        (["x"], [[1, 2]], [["x", ""], ["1", "2"]]),
        (["k", "v"], {"ab": 1}, [["k", "v"], ["ab", "1"]]),
        ({"k": [1]}, [[1]], [["k"], ["1"]]),
    ],
)
def test_a_table_of_an_unusual_shape_loses_no_value(header, rows, cells):
    names, _, *body = table(header, rows).markdown.splitlines()
    assert [line[2:-2].split(" | ") for line in (names, *body)] == cells


def test_a_fold_keeps_text_as_text_and_results_as_results():
    fold = folded("</summary>$x$", "</details>", Shown("").recording(n=1))
    assert fold.markdown.count("</details>") == fold.markdown.count("</summary>") == 1
    assert "$" not in fold.markdown and fold._stored == {"results": [["n", 1]]}


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda: table(["x"], 3), "rows must be a list"),
        (lambda: Printed("a = b", 5), "symbol must be"),
        (lambda: record(x=np.ones(2)), "result x must be one number"),
        (lambda: Audit("test", {"1": "a = b"}), "must be a Printed"),
        (lambda: audit_of("a = b").number("n", 4.2, 4.2), "n must be printed as text"),
        (lambda: audit_of("a = b").number("n", "four", 4.2), "n must be printed as text"),
        (lambda: audit_of("a = b").number("n", "4.2", [1, 2]), "value of n must be"),
        (lambda: audit_of("a = b").number("n", "4.2", {}), "no reading"),
        (lambda: audit_of("a = b").table([]), "records must"),
        (lambda: Cause("x", "result", "", within=-1), "within must be positive"),
        (lambda: Cause("x", "result", "", predicts=3), "predicts must be"),
    ],
)
def test_a_wrong_shape_or_type_is_named(call, words):
    with pytest.raises(InputError, match=words):
        call()


def test_numbers_from_a_plot_have_one_rule_whatever_their_digits():
    audit = Audit("test", {}, plotted={"short": "0.06 s", "long": "0.0600 s"})
    for derived, verdict in {0.061: "confirmed", 0.064: "close", 0.07: "differs"}.items():
        assert {audit.check(label, derived).verdict for label in ("short", "long")} == {verdict}


def test_a_mended_form_is_marked_only_if_it_is_right():
    def marked(mended):
        printed, mended = ({"1": Printed(text, sp.Symbol)} for text in ("a = c * (b - a)", mended))
        return Audit("test", printed, mended=mended).equation("1", sp.Eq(a, b * c - c**2)).marked

    assert marked("a = c * (b - c)") == tuple(
        rf"a = c\,\left(b - \boxed{{{n}}}\right)" for n in "ac"
    )
    assert not marked("a = c * (b + c)")


def test_a_cause_appears_only_when_something_differs_and_copy_faults_never_lead():
    causes = [
        Cause("slip", "result", "It is {size}.", ["n"]),
        Cause("typo", "copy", "Typo.", ["m"]),
    ]
    audit = Audit("test", {}, numbers={"n": "2", "m": "2"}, causes=causes)
    audit.check("m", 3)
    with pytest.raises(InputError, match="n of test have not been checked"):
        audit.conclude()
    for size, finding in {
        2: "No mistake in the paper changes its results.",
        5: "1 mistake in the paper changes its results. It is 5.",
    }.items():
        audit.check("n", size, size=size)
        assert audit.conclude()._stored["audit"]["finding"] == finding


@pytest.mark.parametrize("text", ["- 5 mm", "+ 5 mm", "3. May", "2) a", "---", "-5 mm"])
def test_a_leading_sign_or_number_is_no_list(text):
    assert mistune.html(table([text], []).markdown.split("|")[1]).strip() == f"<p>{text}</p>"


def test_advice_names_the_notebooks_own_parameters(capsys):
    with (
        pytest.raises(InputError, match=r'^set shape_unit = "mm", or rate$'),
        advice(unit="shape_unit"),
    ):
        warnings.warn("the unit is odd: change unit=", MechlibWarning, stacklevel=1)
        raise InputError('set unit="mm", or rate=')
    assert "The unit is odd: change shape_unit." in capsys.readouterr().out
