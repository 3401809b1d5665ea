"""Slips that a typesetter could make in an equation or a number."""

import ast
import re
from decimal import Decimal

NUMBER = r"\d+\.\d+( \S.*)?|\d+ (deg|rad|cm|m|s|N|1/m|m/s²?)"


def names_in(text):
    return re.findall(r"[A-Za-z]\w*\b(?!\()", text)


def of_equation(text, neighbour):
    """(kind, text) for each sign, index, factor and exponent in turn. `neighbour` gives the name
    that another is most easily taken for."""

    def put(found, new):
        return text[: found.start()] + new + text[found.end() :]

    for found in re.finditer(r"[-+]", text):
        joins_terms = text[found.end()] == " "
        yield "sign", put(found, {"+": "-", "-": "+"}[found[0]] if joins_terms else "")
    *others, last = text.split(" = ")
    if "0" not in (*others, last):  # a balance means the same with either sign
        yield "sign", " = ".join([*others, f"-({last})"])
    for found in re.finditer(r"(?<![\w.])[1-9]\d*", text):
        kind = "exponent" if re.search(r"\*\*(\(\d* ?/? ?)?$", text[: found.start()]) else "factor"
        yield kind, put(found, str(int(found[0]) + 1))
    for found in re.finditer(r"[A-Za-z]\w*\b(?!\()", text):
        if not text[: found.start()].endswith(", "):  # the variable of a derivative stays
            yield "index", put(found, neighbour(found[0]))
            yield "factor", put(found, f"(2 * {found[0]})")
            yield "exponent", put(found, f"({found[0]}**2)")


def of_number(text):
    """(kind, text) for the sign, the decimal point, and every other value of each digit."""
    digits, space, unit = text.partition(" ")
    yield "sign", f"-{text}"
    for shift in (1, -1):
        yield "factor", f"{Decimal(digits).scaleb(shift):f}{space}{unit}"
    for found in re.finditer(r"\d", digits):
        for digit in sorted(set("0123456789") - {found[0]}):
            yield "digit", text[: found.start()] + digit + text[found.end() :]


def first_digit_raised(value):
    """A float or a printed number, with its first significant digit one higher."""
    text = re.sub("[1-9]", lambda found: str(int(found[0]) + 1), str(value), count=1)
    return type(value)(text)


def literals(tree):
    """The equations and the numbers in a module, as nodes. Whole numbers there only count."""
    texts = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    texts |= {id(part) for n in ast.walk(tree) if isinstance(n, ast.JoinedStr) for part in n.values}
    equations, numbers = [], []
    for node in ast.walk(tree):
        if not isinstance(node, ast.Constant) or id(node) in texts or not node.value:
            continue
        if isinstance(node.value, float) or re.fullmatch(NUMBER, str(node.value)):
            numbers.append(node)
        elif isinstance(node.value, str) and _is_equation(node.value):
            equations.append(node)
    return equations, numbers


def compiled_without(nodes, tree):
    """The module's code, which takes the values of these literals from its list LITERALS."""

    class LookUp(ast.NodeTransformer):
        def visit_Constant(self, node):
            if node not in nodes:
                return node
            return ast.parse(f"LITERALS[{nodes.index(node)}]", mode="eval").body

    return compile(LookUp().visit(tree), "printed.py", "exec")


def _is_equation(text):
    try:
        return len([ast.parse(side, mode="eval") for side in text.split(" = ")]) > 1
    except SyntaxError:
        return False
