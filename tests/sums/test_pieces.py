"""Sums with rounded limits, and summands that change their formula inside the range."""

import pytest
from direct import k, n, read, y
from hypothesis import given
from hypothesis import strategies as st
from sage.functions.other import symbolic_sum
from summing import check, check_recurrence

from sage_pisigma import simplify_sums, sum_recurrence, summation
from sage_pisigma.notations.text import read_expression
from sage_pisigma.terms.regions import Region
from sage_pisigma.terms.residues import on_class, period


@pytest.mark.parametrize(
    "text, answer, start",
    [
        ("Sum[abs(n-k) C(2n,k), {k,0,2n}]", "n C(2n,n)", 0),
        ("Sum[abs(n-2k) C(n,k), {k,0,n}]", "2 ceil(n/2) C(n, floor(n/2))", 0),
        ("Sum[abs(k-5), {k,0,n}]", "(n^2 - 9n + 50)/2", 4),
        ("Sum[max(k,n-k), {k,0,n}]", "(6n^2 + 8n + 1 - (-1)^n)/8", 0),
        ("Sum[C(n,k), {k,0,min(n,2)}]", "1 + n(n+1)/2", 0),
        ("Sum[C(n,k), {k,0,n/2}]", "2^(n-1) + (1+(-1)^n)/4 C(n,floor(n/2))", 0),
        ("Sum[C(n,k) C(n-k,k) 2^(n-2k), {k,0,floor(n/2)}]", "C(2n,n)", 0),
        ("Sum[C(floor(n/2),k), {k,0,n}]", "2^floor(n/2)", 0),
        ("Sum[floor(k/2) C(n,k), {k,0,n}]", "(n-1) 2^(n-2)", 1),
        ("Sum[C(k-n,k), {k,0,2n}]", "0", 2),
        ("Sum[C(n,k) (n-9)!, {k,0,n}]", "2^n (n-9)!", 9),
        ("Sum[Sum[min(j,k), {j,1,n}], {k,1,n}]", "n(n+1)(2n+1)/6", 0),
        ("Sum[Sum[1, {j,k,n-k}], {k,0,n}]", "floor((n+2)^2/4)", 0),
    ],
    ids=lambda v: str(v)[:40],
)
def test_known_sums(text, answer, start):
    result = simplify_sums(text, n)
    assert result.has_closed_form() and result.valid_from() == start
    check(result, read(text))
    check(result, read(answer))


@given(
    st.sampled_from(["C(n,k)", "C(n-k,k)", "C(n+k,k)", "1/(n+k+1)", "abs(n-2k)", "C(k-n,k)"]),
    st.sampled_from(["1", "k", "(-1)^k", "2^k"]),
    st.sampled_from(["0", "2", "floor(n/3)", "ceil(n/2)"]),
    st.sampled_from(["n", "2n-1", "floor(2n/3)", "ceil((3n+1)/2)"]),
)
def test_random_limits(term, factor, low, high):
    f, low, high = read(term) * read(factor), read(low), read(high)
    check_recurrence(sum_recurrence(f, k, low, high, y(n)), symbolic_sum(f, k, low, high))


@pytest.mark.parametrize("text", ["Sum[C(n-k,k), {k,0,2n}]", "Sum[C(n,k), {k,ceil(n/3),n}]"])
def test_closed_forms_with_new_sums(text):
    result = simplify_sums(text, n).closed_form()
    assert result.has_closed_form()
    check(result, read(text))


def test_a_sum_in_pieces_has_no_certificate():
    found = sum_recurrence("abs(n-k) C(2n,k)", k, 0, 2 * n, y(n))
    assert found.certificate() is None and found.solve()(3) == found(3) == 60


def test_the_names_of_piecewise_functions_can_be_parameters():
    assert str(summation("max k", k, 0, 3).expression()) == "6*max"


@given(st.integers(-5, 5), st.integers(-5, 5), st.integers(1, 4), st.integers(1, 3))
def test_limits_have_the_values_of_their_expressions(a, b, c, d):
    text = f"floor(({a} n + {b})/{c}) - 2 ceil(n/{d})"
    limit, values = read_expression(text), [read(text).subs(n=m) for m in range(60)]
    p = period(limit, "n")
    assert [on_class(limit, "n", p, m % p).subs({"n": m // p}).integer for m in range(60)] == values
    start = Region("n").sign(limit, False)
    assert start is None or all(v >= 0 for v in values[start:])


@pytest.mark.parametrize(
    "text",
    [
        "Sum[C(n,k) (1+(-1)^n), {k,0,n}]",
        "Sum[C(n,k)^2 + (-1)^n C(n,k+1)^2, {k,0,n}]",
        "Sum[C(n,k) (2^n+(-2)^n), {k,0,n}]",
        "Sum[C(n,k) (1+(-1)^(n(n+1)/2)), {k,0,n}]",
        "Sum[C(n,k) (k + (-1)^n k^2 + cos(Pi n/2)), {k,0,n}]",
        "Sum[C(n,k) cos(Pi (n-k)/2), {k,0,n}]",
        "Sum[C(n,k) (-1)^((n+k)/2), {k,0,n}]",
        "Sum[(-1)^k Sum[C(n,j), {j,k,n-k}], {k,0,n}]",
    ],
)
def test_powers_of_roots_of_unity_are_taken_out(text):
    result = simplify_sums(text, n)
    assert result.has_closed_form()
    check(result, read(text))
