"""Sums over inner sums, with and without closed forms."""

from math import comb

import pytest
from direct import j, k, n, read, y
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.functions.other import symbolic_sum
from summing import check, check_recurrence

from sage_pisigma import simplify_sums, sum_recurrence
from sage_pisigma.notations.sage_output import to_sage
from sage_pisigma.notations.text import read_expression
from sage_pisigma.sums import values
from sage_pisigma.terms.conditions import Range, nonzero
from sage_pisigma.terms.regions import Region
from sage_pisigma.terms.term import ZERO, Symbol

FRANEL = "Sum[C(k,j)^3, {j,0,k}]"


@pytest.mark.parametrize(
    "text, answer, start",
    [
        ("Sum[Sum[C(n,j), {j,0,k}] Sum[C(n,j), {j,k+1,n}], {k,0,n}]", "n C(2n,n)/2", 0),
        ("Sum[Sum[C(n,j) C(n-j,k), {j,0,n-k}], {k,0,n}]", "3^n", 0),
        ("Sum[C(n,k) Sum[(-1)^j C(n,j), {j,0,n}], {k,0,n}]", "0", 1),
        ("Sum[k + C(n,k) Sum[C(n,j), {j,0,n}], {k,0,n}]", "4^n + n(n+1)/2", 0),
        (
            "Sum[C(n,k) Sum[(-1)^j C(n,j), {j,0,n-k}], {k,0,n}]",
            "(-1)^floor(n/2) C(n-1,floor(n/2))",
            1,
        ),
        ("Sum[x^k Sum[C(j,k) C(n,j), {j,0,n}], {k,1,n-1}]", "(x+2)^n - x^n - 2^n", 1),
        ("Sum[Sum[C(j,k), {j,0,n+k}], {k,0,n}]", "C(2n+2,n+1) - 1", 0),
        ("Sum[Sum[C(2n,j), {j,0,2k}], {k,0,n}]", "(2n+3) 4^(n-1)", 1),
        ("Sum[Sum[(-1)^j C(n,j)/(j+k+1), {j,0,n}], {k,0,n}]", "(1 - 1/C(2n+1,n))/n", 1),
        ("Sum[Sum[1/(j k), {j,k,2n}], {k,1,n}]", "H(2n) H(n) - (H(n)^2 - H(n,2))/2", 0),
        ("Sum[Sum[C(n,j)^3, {j,0,k}], {k,0,n}] - (n+2)/2 Sum[C(n,k)^3, {k,0,n}]", "0", 0),
    ],
    ids=lambda v: str(v)[:40],
)
def test_closed_forms(text, answer, start):
    result = simplify_sums(text, n)
    assert result.has_closed_form() and result.valid_from() == start
    check(result, read(text))
    check(result, read(answer))


@pytest.mark.parametrize(
    "summand, high, order",
    [
        (f"C(n,k) {FRANEL}^2", "n", 6),
        (f"C(n,k) {FRANEL}", "n-1", 4),
        (f"k {FRANEL}", "n", 3),
        (f"{FRANEL} Sum[C(n-k,j)^3, {{j,0,n-k}}]", "n", 4),
        ("q_binomial(n,k,q) Sum[q_binomial(k,j,q), {j,0,k}]", "n", 3),
        ("q^k Sum[q_binomial(n-k,j,q), {j,0,n-k}]", "n", 3),
    ],
    ids=lambda v: str(v)[:40],
)
def test_inner_sums_without_closed_form(summand, high, order):
    found = sum_recurrence(summand, k, 0, read(high), y(n))
    assert found.order() == order and not found.equation().rhs().has(j)
    check_recurrence(found, symbolic_sum(read(summand), k, 0, read(high)))


@pytest.mark.parametrize(
    "text",
    [
        f"Sum[C(n,k) {FRANEL}, {{k,0,n}}]",
        "H(n) + n Sum[C(n,k)^3, {k,0,n}]^2",
        "Sum[C(n,k)^3 C(n,9), {k,1,n-1}]",
        "Sum[C(n,k)^2 x^k, {k,-1,n}]",
    ],
    ids=lambda v: v[:40],
)
def test_distant_values_come_from_the_recurrence(text, monkeypatch):
    result = simplify_sums(text, n)
    direct = [*map(result, (5, 14, 25))]
    monkeypatch.setattr(values, "DISTANT", 0)
    for m, expected in zip((5, 14, 25), direct):
        found = to_sage(values.value_by(result._found.unsolved, result._found.term, "n", m))
        assert (found - expected).expand().is_trivial_zero()


def test_a_double_sum_far_out():
    double = sum_recurrence(f"C(n,k) {FRANEL}", k, 0, n, y(n))
    assert double(3000) == sum(comb(3000, i) ** 2 * comb(2 * i, i) for i in range(3001))


def test_a_factor_without_the_index_brings_no_condition():
    text = "Sum[C(n,k) Sum[(-1)^j H(j), {j,1,n}], {k,1,n}]"
    result = simplify_sums(text, n)
    assert result.has_closed_form() and not result.conditions()
    check(result, read(text))


@settings(max_examples=settings().max_examples // 2)
@given(
    st.sampled_from(["C(k,j)", "C(n,j)", "C(j+k,j)", "1/(j+k+1)", "C(k,j)^2", "C(n+k,j)"]),
    st.sampled_from(["1", "j", "(-1)^j", "2^j"]),
    st.sampled_from(["k", "k-1", "2k", "n", "n-k"]),
    st.sampled_from(["1", "k", "(-1)^k", "C(n,k)"]),
)
def test_random_double_sums(term, factor, high, outer):
    summand = read(outer) * symbolic_sum(read(term) * read(factor), j, 0, read(high))
    check_recurrence(sum_recurrence(summand, k, 0, n, y(n)), symbolic_sum(summand, k, 0, n))


@pytest.mark.parametrize(
    "summand",
    [
        "Sum[C(j+k,k), {j,0,m}]",
        "Sum[j k, {j,3,m}]",
        "Sum[k H(j), {j,1,m}]",
        "Sum[C(j,k+1), {j,0,m}]",
        "Sum[1/(j+k), {j,1,m}]",
    ],
)
def test_an_inner_limit_that_is_a_parameter(summand):
    original = symbolic_sum(read(summand), k, 0, n)
    result, found = simplify_sums(original, n), sum_recurrence(summand, k, 0, n, y(n))
    for outcome in result, found:
        assert any("m is an integer" in str(c) for c in outcome.conditions())
    for m in 2, 5:
        check(result, original, m=m)
        check_recurrence(found, original, m=m)


def test_a_closed_form_that_needs_an_integer_parameter_is_refused():
    with pytest.raises(NotImplementedError, match="number of terms"):
        simplify_sums("Sum[Sum[(-1)^j C(k,j), {j,0,m}], {k,0,n}]", n)


@pytest.mark.parametrize(
    "denominator, start",
    [
        ("n - k + 1", 0),
        ("n^2 + k^2 + 1", 0),
        ("n - 20", 21),
        ("n + k - 7", 8),
        ("(n-9)^2 + (k-3)^2 - 1", 11),
        ("n - 2k + a", 0),
        ("1 - q^(n-k+1)", 0),
        ("1 - x q^(n-2k)", 0),
        ("n - 2k", None),
        ("n^2 - 2k^2 - 1", None),
        ("1 - q^(n-2k)", None),
        ("2^k - n", None),
    ],
)
def test_denominators_are_proved_free_of_zeros(denominator, start):
    condition = nonzero(read_expression(denominator)).within(Range("k", ZERO, Symbol("n")))
    assert Region("n").since(condition) == start
