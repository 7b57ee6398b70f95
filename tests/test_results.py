"""Results as Sage objects, and as parts of further problems."""

import pickle

import pytest
from direct import k, n, y
from sage.all import QQ, SR, binomial, factorial, floor, sin

from sage_pisigma import simplify_sums, solve_recurrence, sum_recurrence, summation

a, x, m = SR.var("a x m")


@pytest.fixture(scope="module")
def spike():
    """It is 0, but -1 at n = 1."""
    return summation((-1) ** k * k * binomial(n, k), (k, 0, n))


def test_arithmetic_and_conversion():
    r = summation(k, (k, 1, n))
    assert [z.subs(n=4) for z in (r + 1, 1 - r, x * r, 2 / r, r**2, -r)] == [
        11,
        -9,
        10 * x,
        QQ((1, 5)),
        100,
        -10,
    ]
    assert SR(r).subs(n=4) == r.subs({n: 4}) == r.subs(n == 4) == 10
    assert str(r._sympy_()) == "n*(n + 1)/2" and (1 / r).valid_from() == 1
    assert float(summation(1 / k, k, 1, 2)) == summation(1 / k, k, 1, 2).n() == 1.5
    with pytest.raises(TypeError, match="depends on n"):
        r.n()


def test_equality_is_decided():
    r = summation(k, k, 1, n)
    assert r == n * (n + 1) / 2 and n * (n + 1) / 2 == r and r != n**2 and r != "text"
    assert summation(floor(k / 3), k, 0, n) == floor(n * (n - 1) / 6)
    assert summation(sin(k * x), k, 1, n) == sin(n * x / 2) * sin((n + 1) * x / 2) / sin(x / 2)
    assert summation(binomial(n, k) ** 3, k, 0, n) != summation(binomial(n, k) ** 3, k, 1, n)
    assert r != n * (n + 1) / 2 + binomial(n, 30)


def test_the_range_carries_over(spike):
    assert (spike + 1).exceptions() == {0: 1, 1: 0}
    assert summation(spike.subs(n=k), k, 0, n).terms(4) == [0, -1, -1, -1]
    assert summation(spike.subs(n=k) * binomial(n, k), k, 0, n).expression() == -n
    assert summation(spike.subs(n=n - k) * 2**k, k, 0, n).terms(4) == [0, -1, -2, -4]
    assert solve_recurrence(y(n + 1) == 2 * y(n) + spike, y(n), {0: 0}).terms(5) == [
        0,
        0,
        -1,
        -2,
        -4,
    ]
    assert sum_recurrence(spike.subs(n=k) * binomial(n, k), k, 0, n, y(n)).solve()(5) == -5
    assert pickle.loads(pickle.dumps(spike + 1))(1) == 0
    with pytest.raises(ValueError, match="before the start"):
        summation(spike.subs(n=k - 2), k, 0, n)


def test_conditions_carry_over():
    geometric = summation(a**k, k, 0, n)
    for found in (
        geometric * (a - 1),
        simplify_sums(geometric * (a - 1), n),
        summation((a - 1) * geometric.subs(n=k) * 0**k, k, 0, n),
        solve_recurrence(y(n + 1) == (a - 1) * geometric, y(n)),
    ):
        assert [str(c) for c in found.conditions()] == ["a - 1 != 0"]
    assert geometric.subs(a=1).expression() == n + 1 and geometric.subs(a=2, n=3) == 15
    with pytest.raises(ValueError, match="only if a - 1 != 0"):
        (geometric + 1).subs(a=1)


@pytest.mark.parametrize(
    "term",
    [x**k, x**k / factorial(k), x**k / (k + 1), binomial(x, k) / 2**k, binomial(n, k) ** 3 * x**k],
)
def test_derivatives(term):
    result = summation(term, k, 0, n)
    assert result.diff(x).subs(n=3, x=5) == result(3).diff(x).subs(x=5)


def test_sums_over_a_sum_of_roots():
    tribonacci = solve_recurrence("a(n) = a(n-1) + a(n-2) + a(n-3)", initial=[0, 0, 1])
    total = summation(tribonacci.subs(n=k), k, 0, n)
    assert total(10) == sum(tribonacci.terms(11)) and " sum(" not in f" {total.expression()}"
    assert (
        tribonacci.subs(n=n + 3) == tribonacci.subs(n=n + 2) + tribonacci.subs(n=n + 1) + tribonacci
    )


def test_an_explicit_formula_is_a_recurrence_too():
    result = solve_recurrence("a(n) = Sum_{k=0..n} C(n,k)^3 for n > 1, a(n) = n for n <= 1")
    assert result.terms(4) == [0, 1, 10, 56] and result.recurrence().order() == 2
    assert result.order() == 0 and result.basis() == [] and result.is_complete()
    assert pickle.loads(pickle.dumps(result))(1) == 1


def test_a_definite_sum_in_a_recurrence():
    result = solve_recurrence("a(n) = a(n-1) + Sum_{k=0..n} (-1)^k k C(n,k), a(0) = 0")
    assert result.terms(4) == [0, -1, -1, -1]


def test_a_difference_of_waves_that_vanishes_prints_as_zero():
    waves = summation(sin(k * x), k, 1, n) - sin(n * x / 2) * sin((n + 1) * x / 2) / sin(x / 2)
    assert repr(simplify_sums(-waves, n)).startswith("0   for")
