import pytest
import sympy as sp

from mechlib.audit import Audit, Printed
from mechlib.display import table
from mechlib.errors import InputError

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


def test_the_printed_order_and_brackets_are_kept():
    latex = Printed("c = -b * (c - a) / 2 - (b + a)", sp.Symbol).latex
    assert latex == r"c = \frac{-b\,\left(c - a\right)}{2} - \left(b + a\right)"


def test_a_verdict_cannot_be_typed_or_left_out():
    with pytest.raises(InputError, match="true or false"):
        audit_of("a = b").claim("c", "text", "confirmed", "text")
    with pytest.raises(InputError, match="1 of test have not been audited"):
        audit_of("a = b").conclude("fine")


def test_users_text_stays_text_in_a_table():
    markdown = table(["pin"], [["<b>$x$ | [a](b)\n*c*"]]).markdown
    assert markdown.count("\n") == 2 and not set("<$[*|") & set(markdown.splitlines()[2][1:-1])
