"""Closed forms and recurrences of sums, against direct summation and known answers."""

import pytest
from direct import j, k, n, name_of, read, size, subexpressions, value, y
from hypothesis import given
from hypothesis import strategies as st
from sage.all import SR, Infinity, binomial, harmonic_number, prod
from sage.functions.other import symbolic_sum
from summing import check, check_recurrence

from sage_pisigma import harmonic_sum, simplify_sums, sum_recurrence, summation


def depth(expr):
    own = {"sum": 1, "harmonic_number": 1, "harmonic_sum": len(expr.operands()) - 1}.get(
        name_of(expr), 0
    )
    return own + max(map(depth, expr.operands()), default=0)


#: The sum, the right answer, and the index from which it holds.
KNOWN = [
    # Problems on which other solvers have failed.
    ("Sum[k^2 C(2,k), {k,0,n}]", "6", 2),
    (
        "Sum[k^3/m^3 C(m,k) C(m,n-k), {k,0,n}]",
        "((m-1)(m-2) C(2m-3,n-3) + 3(m-1) C(2m-2,n-2) + C(2m-1,n-1))/m^2",
        0,
    ),
    ("Sum[C(n+1,k)/2^(n+1) - C(n,k)/2^n, {k,0,n}]", "-1/2^(n+1)", 0),
    ("Sum[(-1)^(n-k) k C(n,k)/n!, {k,0,n}]", "0", 2),
    ("Sum[(k+1)/(k(2k-1)(2k+1)), {k,2,n}]", "2H(2n) - 2H(n) + 1/(2(2n+1)) - 7/6", 1),
    (
        "Sum[k/((k+2)(k+4)(k+8)), {k,1,n}]",
        "4/35 + (1/(n+3) + 1/(n+4))/6 - (1/(n+5) + 1/(n+6) + 1/(n+7) + 1/(n+8))/3",
        0,
    ),
    ("Sum[C(n,k) (n-k)!, {k,0,n}]", "n! Sum[1/k!, {k,0,n}]", 0),
    ("Sum[k x^k, {k,0,n-1}]", "((n-1) x^(n+1) - n x^n + x)/(x-1)^2", 0),
    ("Sum[Sum[p^(k-j), {j,1,k-1}], {k,1,n}]", "p*(p^n-1)/(p-1)^2 - n p/(p-1)", 0),
    ("Sum[C(n,k) (x+1)^k x^(n-k), {k,0,n}]", "(2x+1)^n", 0),
    ("Sum[k^2 C(n,k), {k,2,n}]", "n(n+1) 2^(n-2) - n", 0),
    (
        "Sum[1/((2k-1)^2 (2k+1)^2 (2k+3)^2), {k,0,n}]",
        "3/32 (H(2n+1,2) - H(n,2)/4) + (1/(2n+3)^2 - 1/(2n+1)^2)/64 + 3/128 (1/(2n+1) + 1/(2n+3))",
        0,
    ),
    (
        "Sum[q^(k(k-1)/2) x^k Product[1-q^j,{j,1,n}]/(Product[1-q^j,{j,1,k}] Product[1-q^j,{j,1,n-k}]), {k,0,n}]",
        "Product[1 + x q^k, {k,0,n-1}]",
        0,
    ),
    ("Sum[q^k (q^k-1)/Product[1-q^j, {j,1,k}], {k,1,n}]", "-q/Product[1-q^j, {j,1,n-1}]", 1),
    ("Sum[(2/(k+1) - 1/(n+1-k)) H(k), {k,1,n-1}]", "(n-1)/(n+1) H(n)", 0),
    ("Sum[(-1)^(k-1) C(n,k) H(k), {k,1,n}]", "1/n", 1),
    ("Sum[(-1)^(k-1) C(n,k)/k, {k,1,n}]", "H(n)", 0),
    # Indefinite sums.
    ("Sum[H(k)/k, {k,1,n}]", "(H(n)^2 + H(n,2))/2", 0),
    ("Sum[H(k)^2/k^2, {k,1,n}]", "Sum[H(k)^2/k^2, {k,1,n}]", 0),
    (
        "Sum[Sum[H(j)/(j 2^j), {j,1,k}]/k, {k,1,n}]",
        "H(n) Sum[H(k)/(k 2^k), {k,1,n}] - Sum[H(k-1) H(k)/(k 2^k), {k,1,n}]",
        0,
    ),
    ("Sum[H(2k)/(2k) + H(2k-1)/(2k-1), {k,1,n}]", "(H(2n)^2 + H(2n,2))/2", 0),
    ("Sum[1/(3k+1) + 1/(3k+2), {k,0,n}]", "H(3n+3) - H(n+1)/3", 0),
    ("Sum[H(k), {k,1,floor(n/2)}]", "(floor(n/2) + 1) H(floor(n/2)) - floor(n/2)", 0),
    ("Sum[1/k^2, {k,n,5}]", "0", 6),
    # Limits that are not natural, and lines that cross the range.
    ("Sum[1/(n+k), {k,1,n}]", "H(2n) - H(n)", 0),
    ("Sum[k C(2n,n+k), {k,0,n}]", "n C(2n,n)/2", 0),
    ("Sum[C(n,k), {k,-3,n+5}]", "2^n", 0),
    ("Sum[1/(k! (n-k)!), {k,0,n}]", "2^n/n!", 0),
    ("Sum[1/(2n-2k+1), {k,0,2n}]", "1/(2n+1)", 0),
    ("Sum[C(n,3k), {k,0,n}]", "(2^n + 2cos(pi n/3))/3", 0),
    ("Sum[C(k-n,n-k), {k,0,n}]", "(1 + Sum[(-1)^k C(2k,k), {k,0,n}])/2", 0),
    ("Sum[(-1/2)^k C(2n,k) C(2k,k), {k,0,2n}]", "C(2n,n)/4^n", 0),
    ("Sum[(-1)^k C(n,k) H(k)^2, {k,0,n}]", "H(n)/n - 2/n^2", 1),
    ("Sum[H(n-k) C(n,k)^2, {k,0,n}]", "C(2n,n) (2H(n) - H(2n))", 0),
    ("Sum[(-1)^k q_binomial(2n,k,q), {k,0,2n}]", "q_pochhammer(n,q,q^2)", 0),
    ("Sum[q^(k^2) q_binomial(n,k,q)^2, {k,0,n}]", "q_pochhammer(2n,q,q)/q_pochhammer(n,q,q)^2", 0),
    # Multiple sums.
    ("Sum[Sum[C(n,j), {j,0,k}]^2, {k,0,n}]", "(n+2) 2^(2n-1) - n C(2n,n)/2", 0),
    ("Sum[Sum[C(n,j) C(j,k), {j,k,n}], {k,0,n}]", "3^n", 0),
    ("Sum[Sum[1/(j+k), {j,1,n}], {k,1,n}]", "(2n+1) H(2n) - 2(n+1) H(n)", 0),
    ("Sum[Sum[(-1)^j C(n,j) C(j,k), {j,0,n}], {k,0,n}]", "(-1)^n", 0),
    ("Sum[Sum[Sum[C(n,k) C(k,j) C(j,i), {i,0,j}], {j,0,k}], {k,0,n}]", "4^n", 0),
]


@pytest.mark.parametrize("text, answer, start", KNOWN, ids=lambda v: str(v)[:40])
def test_known_sums(text, answer, start):
    result, expected = simplify_sums(text, n), read(answer)
    assert result.has_closed_form() and result.valid_from() == start
    check(result, read(text), 5)
    check(result, expected)
    assert (
        depth(result.expression()) <= depth(expected)
        and size(result.expression()) <= 3 * size(expected) + 10
    )


FACTORS = [
    "k",
    "1/(k+1)",
    "1/(2k+1)",
    "1/(k+2)^2",
    "(-1)^k",
    "2^k",
    "a^k",
    "H(k)",
    "H(k,2)",
    "H(2k)",
    "S[-1,k]",
    "k!",
    "C(2k,k)",
    "1/(k^2+1)",
]
DEFINITE = [
    "C(n,k)",
    "C(n+k,k)",
    "C(2n,k)",
    "C(n-k+4,k)",
    "1/(n+k+1)",
    "C(a,n-k)",
    "(n-2k)",
    "H(n+k)",
]


@given(
    st.lists(st.sampled_from(FACTORS), min_size=1, max_size=3),
    st.integers(0, 3),
    st.integers(1, 2),
    st.integers(-2, 2),
)
def test_random_indefinite_sums(factors, low, slope, offset):
    f = prod(map(read, factors))
    result = summation(f, k, low, slope * n + offset)
    check(result, symbolic_sum(f, k, low, slope * n + offset))
    assert (
        simplify_sums(
            result.expression() - symbolic_sum(f, k, low, slope * n + offset), n
        ).expression()
        == 0
    )


@given(
    st.lists(st.sampled_from(DEFINITE), min_size=1, max_size=2),
    st.sampled_from(["1", *FACTORS[:8]]),
    st.integers(0, 2),
    st.integers(-2, 2),
)
def test_random_definite_sums(factors, factor, low, offset):
    f = prod(map(read, factors)) * read(factor)
    original = symbolic_sum(f, k, low, n + offset)
    result = summation(f, k, low, n + offset)
    check(result, original, 4)
    if not result.has_closed_form():
        check_recurrence(result.recurrence(), original)


@pytest.mark.parametrize(
    "summand, order",
    [
        ("C(n,k)^4", 2),
        ("H(k)", 1),
        ("(-1)^k C(n,k)", 1),
        ("C(n,k)^2 x^k/(k+1)", 2),
        ("C(n,k) C(n+k,k) Sum[C(k,j)^3, {j,0,k}]", 2),
        ("C(n,k) Sum[C(n-k,j)^3, {j,0,n-k}]", 2),
        ("Sum[C(n,j)^2 C(j+k,j) C(n,k), {j,0,n}]", 3),
        ("q_binomial(n,k,q)", 2),
    ],
)
def test_recurrences(summand, order):
    found = sum_recurrence(summand, k, 0, n, y(n))
    assert found.order() == order and found.valid_from() <= 1
    check_recurrence(found, symbolic_sum(read(summand), k, 0, n))


def test_the_certificate_telescopes():
    f = binomial(n, k) ** 2 * harmonic_number(k)
    found = sum_recurrence(f, k, 0, n, y(n))
    left = sum(c * f.subs(n=n + i) for i, c in enumerate(found.coefficients()))
    for m in range(2, 6):
        assert value(left, n=9, k=m) == value(found.certificate(), n=9, k=m + 1) - value(
            found.certificate(), n=9, k=m
        )


@given(
    st.lists(st.sampled_from([1, -1, 2]), min_size=1, max_size=3),
    st.lists(st.sampled_from([1, -1, -2]), min_size=1, max_size=2),
)
def test_harmonic_sums_have_one_form(u, v):
    product = harmonic_sum(*u, n) * harmonic_sum(*v, n)
    result = simplify_sums(product, n)
    check(result, product, 4)
    assert all(name_of(part) != "sum" for part in subexpressions(result.expression()))
    assert (
        simplify_sums(result.expression(), n).expression() - result.expression()
    ).is_trivial_zero()


def test_limits_that_are_numbers_or_two_variables():
    m = SR.var("m")
    assert summation(k**2, k, 1, 10).expression() == 385
    assert summation(k, k, 1, 10**20).expression() == 10**20 * (10**20 + 1) // 2
    for f, low, high in (1 / k**2, m, n), (binomial(k, m), m, n), (k * 2**k, 0, n + m):
        result = summation(f, k, low, high)
        assert value(result.expression(), n=7, m=3) == value(
            symbolic_sum(f, k, low, high), n=7, m=3
        )


def test_exceptions_are_reported():
    result = summation((-1) ** k * k**2 * binomial(n, k), k, 0, n)
    assert result.exceptions() == {0: 0, 1: -1, 2: 2} and "-1 at n = 1" in repr(result)


@pytest.mark.parametrize(
    "arguments, error, message",
    [
        ((1 / (k * (k + 1)), k, -3, n), ValueError, "pole at k = -"),
        ((1 / (k - 100), k, 0, n), ValueError, "k = 100"),
        ((1 / (n - 2 * k), k, 0, n), ValueError, "pole at k"),
        ((binomial(n, k) / (k - 20), k, 0, n), ValueError, "k = 20"),
        ((Infinity, k, 1, n), NotImplementedError, "infinite"),
        ((1 / (n**2 + k**2), k, 1, n), NotImplementedError, "integer-linear"),
        ((n**k * binomial(n, k), k, 0, n), NotImplementedError, "not hypergeometric"),
        ((1 / k, k, 1, 10**12), NotImplementedError, "limit"),
        ((k, k, 0, n**2), NotImplementedError, "integer-linear"),
        ((k, k, 0, SR(1) / 2), ValueError, "no integer"),
        ((binomial(n, k), k, n / 2, n), ValueError, "round it"),
        ((k, k + j, 0, n), TypeError, "variable"),
    ],
    ids=lambda v: str(v)[:30],
)
def test_refusals(arguments, error, message):
    with pytest.raises(error, match=message):
        summation(*arguments)
