"""Answers in the form that a person would write, and each of their notations read back."""

from functools import cache

import pytest
from direct import agree, k, n, read, value
from hypothesis import given
from hypothesis import strategies as st
from sage.all import QQ, SR, binomial, latex
from summing import check

from sage_pisigma import harmonic_sum, s_sum, simplify_sums, solve_recurrence, summation

FORMS = {
    "1/2 + Sum[cos(k x), {k,1,n}]": "1/2*sin(n*x + 1/2*x)/sin(1/2*x)",
    "Sum[C(n,k) cos(k x), {k,0,n}]": "(2*cos(1/2*x))^n*cos(1/2*n*x)",
    "Sum[C(n,k) cos(pi k/2), {k,0,n}]": "2^(1/2*n)*cos(1/4*pi*n)",
    "Sum[cos(k x)/k, {k,1,n}]": "sum(cos(k*x)/k, k, 1, n)",
    "Sum[a^k, {k,0,n}]": "(a^(n + 1) - 1)/(a - 1)",
    "Sum[floor(k/3), {k,0,n}]": "floor(1/6*(n - 1)*n)",
    "Sum[floor(k/2), {k,0,n}]": "floor(1/4*n^2)",
    "Sum[1/(k+100), {k,1,n}]": "-harmonic_number(100) + harmonic_number(n + 100)",
    "Sum[C(n,k)/(k+30), {k,0,n}]": "sum(binomial(n, k)/(k + 30), k, 0, n)",
    "Sum[1/(3k+100), {k,1,n}]": "sum(1/(3*k + 100), k, 1, n)",
    "Product[k+99, {k,1,n}]": "factorial(n + 99)/factorial(99)",
    "Sum[H(k)/k/2^k, {k,1,n}]": "s_sum((1, 1), (1/2, 1), n)",
    "(n+2) n!!": "double_factorial(n + 2)",
    "Sum[2k (2k-1)!!, {k,1,n}]": "double_factorial(2*n + 1) - 1",
    "Sum[C(k,3), {k,0,n}]": "binomial(n + 1, 4)",
    "Product[n - 4k, {k,0,n-1}]": "4^n*binomial(1/4*n, n)*factorial(n)",
    "Product[floor((n+i)/8), {i,0,7}]": "product(floor(1/8*i + 1/8*n), i, 0, 7)",
    "Sum[C(n-2k,k), {k,0,n/3}]": "root_sum(1/31*(6*x^2 - 2*x + 9)*x^n, x, x^3 - x^2 - 1)",
}
OTHERS = [
    "Sum[(-1)^k k C(n,k), {k,0,n}]",
    "Sum[C(n,k)^3, {k,0,n}]",
    "Sum[a^k sin(k x + b), {k,0,n}]",
    "Sum[H(k) H(k,2)/2^k + S[-2,1,k]/k, {k,1,n}]",
    "Sum[k!/(2k+1) Sum[1/j!, {j,0,k}], {k,0,n}]",
    "Sum[q^k QPochhammer[a,q,k]/QPochhammer[q,q,k], {k,0,n}]",
    "Sum[C(m,k) + Zeta[3] EulerGamma^k + Catalan, {k,0,n}]",
    "Product[k^2 + 1, {k,1,n}] gamma(n + 1/3) sqrt(2)^n + abs(n-3) + E^n I^n",
    'Sum[x1^k + x_1 k + "gamma" + C0 + "nf" alpha N + a_b + "lambda_" + C_0, {k,0,n}]',
    "Sum[C(n,floor(k/3)), {k,0,n}] + QBinomial[n+2,2,q] + Pochhammer[a,n]",
]
RECURRENCES = [
    "a(n) = a(n-1) + a(n-2)",
    "a(n) = 5 a(n-1) - 8 a(n-2), a(0) = 0, a(1) = 1",
    "a(n) = a(n-2) + a(n-3) + 1/n, a(0) = 1, a(1) = 0, a(2) = 5",
    "y(n+3) = a y(n+1) + b y(n), y(0) = 1, y(1) = 0, y(2) = 0",
    "y(n+1) = (n-3) y(n) + 1, y(0) = 7",
    "y(n+3) = (n+1) y(n), y(0) = 1, y(1) = 0, y(2) = 2",
]


@cache
def result_of(text):
    return solve_recurrence(text) if text in RECURRENCES else simplify_sums(text, n)


@pytest.mark.parametrize("text", FORMS)
def test_forms(text):
    assert str(result_of(text).expression()) == FORMS[text]
    check(result_of(text), read(text))


@pytest.mark.parametrize("text", [*FORMS, *OTHERS, *RECURRENCES], ids=lambda v: v[:30])
def test_every_notation_reads_back(text):
    result = result_of(text)
    for written in str(latex(result)), repr(result):
        again = simplify_sums(written, n)
        for m in range(5) if text not in RECURRENCES else [result.valid_from() + 2]:
            assert agree(value(again(m)), value(result(m))), written
    for system in "mathematica", "maple":
        m = result.valid_from() + 3
        assert agree(value(read(result.export(system)), n=m), value(result(m))), system


@given(
    st.sampled_from(["1", "k", "a^k", "(-1)^k", "2^k"]),
    st.sampled_from(["sin", "cos"]),
    st.sampled_from(["k x", "2k x + b", "k", "2 pi k/m", "pi k x", "pi k/3", "pi k/2 + pi/6"]),
)
def test_real_sums_have_real_answers(factor, function, angle):
    text = f"Sum[{factor} {function}({angle}), {{k,0,n}}]"
    result = simplify_sums(text, n).closed_form()
    check(result, read(text), 4)
    assert "I" not in repr(result) + str(result(5)) and "(-1)^(" not in str(result(5))


@given(st.integers(2, 7), st.integers(0, 3), st.sampled_from(["1", "k", "(-1)^k"]))
def test_sums_of_floors(period, offset, factor):
    text = f"Sum[{factor} floor((k+{offset})/{period}), {{k,0,n}}]"
    result = simplify_sums(text, n)
    check(result, read(text), 4 * period)
    assert len(str(result.expression())) < 450


def test_a_parameter_named_like_a_constant_reads_back():
    result = simplify_sums('"E"^n + "I" + "pi"', n)
    assert len(simplify_sums(str(latex(result)), n).expression().variables()) == 4


def test_a_real_equation_has_a_real_basis():
    assert "I" not in repr(solve_recurrence("y(n+2) + y(n) = cos(n x)"))
    assert "cos" in repr(solve_recurrence("y(n+4) = y(n)"))
    assert "cos" in repr(solve_recurrence("y(n+2) = -a^2 y(n), y(0) = 1, y(1) = 0"))
    assert repr(solve_recurrence("a(n) = a(n-1) + a(n-2) + a(n-3)")).count("x^3 - x^2") == 1


def test_double_factorials_for_a_recurrence():
    found = solve_recurrence("y(n+2) = (n+2) y(n), y(0) = 1, y(1) = 1")
    assert str(found.expression()) == "double_factorial(n)"


letters = st.tuples(st.integers(1, 2), st.sampled_from([1, -1, 2, QQ((1, 2)), SR.var("x")]))


@given(letters, letters)
def test_generalised_sums_have_a_basis(u, v):
    def nested(*word):
        return s_sum(*zip(*word), n)

    merged = u[0] + v[0], u[1] * v[1]
    zero = nested(u) * nested(v) - nested(u, v) - nested(v, u) + nested(merged)
    assert simplify_sums(zero, n).expression() == 0
    result = simplify_sums(nested(u, v), n)
    check(result, nested(u, v), 4)
    assert not str(result.expression()).count(", k, ")


def test_a_sum_with_the_bases_one_and_minus_one_is_harmonic():
    assert simplify_sums(s_sum((2, 1), (-1, 1), n), n).expression() == harmonic_sum(-2, 1, n)


def test_a_long_closed_form_is_kept_aside():
    result = summation(binomial(n + 5 * k, k), k, 0, n)
    assert not result.has_closed_form() and "much longer" in repr(result)
    assert result.closed_form()(6) == result(6) == value(result.expression(), n=6)


def test_what_was_found_is_shown():
    assert repr(solve_recurrence("y(n+2) - y(n+1) - (n+1) y(n) = -n-1")).startswith("y(n) = 1 ")


@pytest.mark.parametrize(
    "text",
    ["Sum[C(k,m), {k,0,n}]", "Sum[pi^k, {k,0,n}]", "Sum[k 2^m, {k,0,n}]", "Sum[sin(k), {k,0,n}]"],
)
def test_no_condition_that_always_holds(text):
    assert simplify_sums(text, n).conditions() == []


def test_a_square_root_of_parameters_is_written_out():
    result = simplify_sums("Sum[C(n-k,k) a^k H(k)/(k+1), {k,0,n}]", "n").closed_form()
    assert "sqrt(4*a + 1)" in repr(result) and "root_sum" not in repr(result)
    assert result.subs(n=4, a=2) == 5
