"""LaTeX shows the scope of each operation, and keeps names and remarks as text."""

import json
import re

import pytest
from direct import k, n
from sage.all import QQ, binomial, latex

from sage_pisigma import PiSigmaField, prove_identity, solve_recurrence, summation
from sage_pisigma.batches.records import as_data
from sage_pisigma.interface.wording import at_least
from sage_pisigma.notations.latex import typeset, typeset_line
from sage_pisigma.notations.text import read_expression
from sage_pisigma.terms.term import Symbol

SUM = r"\sum_{k=1}^{n}k!"


def short(text):
    """LaTeX without blanks and with plain parentheses."""
    return re.sub(r"\\left(?=\()|\\right(?=\))|\\,|\s", "", str(text))


@pytest.mark.parametrize(
    "text, expected",
    [
        ("n T", "n(T)"),
        ("T^2", "(T)^{2}"),
        ("T!", "(T)!"),
        ("n - T", "n-T"),
        ("T/(2n)", r"\frac{1}{2n}(T)"),
        ("1/(n T)", r"\frac{1}{n(T)}"),
        ("H(T)", "H_{T}"),
        ("T product(k^2+1, k, 1, n)", r"(\prod_{k=1}^{n}(k^{2}+1))(T)"),
        ("sum(j + T, j, 0, 2n)", r"\sum_{j=0}^{2n}(T+j)"),
        ("sum(j T, j, 0, n)", r"\sum_{j=0}^{n}j(T)"),
        ("product(-k, k, 1, n)", r"\prod_{k=1}^{n}(-k)"),
        ("sum(1 + I, k, 1, n)", r"\sum_{k=1}^{n}(1+\mathrm{i})"),
        ("(n!)!", "(n!)!"),
        ("H(2n, 3)^2", "(H_{2n}^{(3)})^{2}"),
        ("5*3^n*2^n", r"5\cdot3^{n}\cdot2^{n}"),
        ("(-1/2)^n", r"(-\frac{1}{2})^{n}"),
        ("(2I)^n", r"(2\mathrm{i})^{n}"),
        ("(a^n)^n", "(a^{n})^{n}"),
        ("exp(n)^a", "(e^{n})^{a}"),
        ("QPochhammer[T, q, 2n]", "(T;q)_{2n}"),
    ],
)
def test_scopes(text, expected):
    expr = read_expression(text.replace("T", "(sum(k!, k, 1, n))"))
    assert short(typeset(expr)) == expected.replace("T", SUM)


def test_remarks_typeset_their_formulas():
    unsolved = short(latex(summation(binomial(n, k) ** 3, k, 0, n)))
    assert "(n+2)^{2}y(n+2)" in unsolved and "*" not in unsolved
    assert short(latex(summation((-1) ** k * binomial(n, k), k, 0, n))) == (
        r"0\qquad\text{for}n\ge1\text{;}1\text{at}n=0"
    )
    proof = prove_identity("2 sum(k k!, k, 1, n) = 2 (n+1)! - 2", n)
    assert short(latex(proof)).startswith(r"2(\sum_{k=1}^{n}kk!)=")


def test_objects_of_fields():
    F = PiSigmaField(QQ, {"x": "x + 1"})
    assert short(latex(F.operator_ring()([1, F("-x - 1")]))) == "(-x-1)S+1"
    assert short(latex(F.hypergeometric_solutions(["-2*x - 4", "x + 1"]))) == (
        r"\left[(x+1)\prod(2)\right]"
    )
    assert short(latex(F.pseudo_orbit(2, 8))) == r"\{3\}"


@pytest.mark.parametrize("name", ["input", "end", "times", "a__b", "a_", "over_par"])
def test_names_from_text_become_no_commands(name):
    result = solve_recurrence(f"y(n+1) = {name}*y(n), y(0) = 1")
    commands = set(re.findall(r"\\([A-Za-z]+)", latex(result)))
    assert commands <= {"left", "right", "qquad", "text", "mathit", "ge"}
    assert json.loads(json.dumps(as_data(result)))["expression"] == f"{name}^n"


def test_special_characters_are_escaped():
    assert typeset(Symbol("a_")) != typeset(Symbol("a"))
    assert typeset(Symbol(r"\input{x}$")) == r"\mathit{\backslash \text{input}\{\text{x}\}\$}"
    assert typeset_line(["50% for ", at_least("m_1", 2)]) == r"\text{50}\%\text{ for } m_{1} \ge 2"
