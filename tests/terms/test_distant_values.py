"""Values at large indices: leaps agree with single steps, and take a bounded number of operations."""

import random

import pytest
from sage.all import QQ, SR, ZZ, I, binomial, factorial, gamma, harmonic_number, sqrt
from sage.functions.other import symbolic_product, symbolic_sum

from sage_pisigma import harmonic_sum, q_pochhammer, solve_recurrence, summation
from sage_pisigma.arithmetic.fraction import Fraction
from sage_pisigma.notations.sage_input import from_sage
from sage_pisigma.notations.sage_output import to_value
from sage_pisigma.terms import evaluation, leaps
from sage_pisigma.terms.values import UndefinedError

n, k, j, i, a = (SR.symbol(name) for name in "nkjia")
H, Sum, Product = harmonic_number, symbolic_sum, symbolic_product


def value_of(expr, n, index):
    return to_value(evaluation.value_of(from_sage(expr), {str(n): index}))


def outcome(monkeypatch, shortest, compute):
    """The value or the error, with leaps of at least this length."""
    monkeypatch.setattr(leaps, "SHORTEST_LEAP", shortest)
    try:
        return SR(compute())
    except (UndefinedError, ZeroDivisionError) as error:
        return str(error)


def assert_leaps_agree(monkeypatch, compute):
    fast, plain = (outcome(monkeypatch, shortest, compute) for shortest in (3, 10**9))
    if isinstance(fast, str) or isinstance(plain, str):
        assert str(fast) == str(plain)
    else:
        assert (fast - plain).is_trivial_zero() or (fast - plain).expand().is_trivial_zero()


def random_term(rng, index, inner):
    def line():
        return rng.choice([1, 1, 1, 2, -1]) * index + rng.choice([0, 0, 1, 3, -2, -11, 25, 70])

    def factor():
        choices = [
            lambda: line(),
            lambda: 1 / line(),
            lambda: 1 / (index**2 + 1),
            lambda: QQ(rng.choice([-1, 2, "1/3"])) ** line(),
            lambda: factorial(line()) ** rng.choice([1, -1, -1]),
            lambda: gamma(line() + QQ("1/2")) / gamma(index + QQ("1/2")),
            lambda: binomial(rng.choice([line(), 30, -4, QQ("1/2")]), line()),
            lambda: H(line()) ** rng.choice([1, 1, 2, -1]),
        ]
        if inner:
            choices += [
                lambda: Sum(random_term(rng, inner[0], inner[1:]), inner[0], low(), line()),
                lambda: Product((inner[0] - 17) / (inner[0] + 40), inner[0], low(), line()),
                lambda: 1 / Product(2 * inner[0] - rng.choice([1, 36]), inner[0], low(), line()),
            ] * 2
        return rng.choice(choices)()

    def low():
        return rng.choice([1, 3, 13])

    return sum(factor() * factor() for _ in range(rng.choice([1, 1, 2])))


@pytest.mark.parametrize("seed", range(4))
def test_random_sums_leap_to_the_same_value_or_error(monkeypatch, seed):
    rng = random.Random(seed)
    for _ in range(30):
        expr = Sum(random_term(rng, k, [j, i]), k, rng.choice([1, 3, 12]), n)
        assert_leaps_agree(monkeypatch, lambda expr=expr: value_of(expr, n, 65))


@pytest.mark.parametrize(
    "expr",
    [
        Sum(I**k * H(k) / k, k, 1, n),
        Sum(sqrt(SR(2)) ** k / factorial(k), k, 0, n),
        Sum(a**k * H(k), k, 1, n),
        Sum(binomial(a, k) / (k + 1), k, 0, n),
        Sum(binomial(n, k) ** 2 * H(k) * H(n - k), k, 0, 2 * n),
        Sum(binomial(n, k) ** 2 * H(k) * H(n - k), k, 0, n),
        Sum(Sum(binomial(k, j) / (j + 1), j, 0, k), k, 0, n),
        Sum(q_pochhammer(k, QQ("1/2"), 2), k, 0, n),
        Sum(Sum(1 / k**2, k, 1, k) / k, k, 1, n),
        Product(H(k), k, 1, n),
        Product((k - 20) / (k + 1), k, 1, n),
        Product((k + 1) / (k - 20), k, 1, n),
    ],
    ids=str,
)
def test_special_sums_leap_to_the_same_value_or_error(monkeypatch, expr):
    assert_leaps_agree(monkeypatch, lambda: value_of(expr, n, 45))


@pytest.mark.parametrize(
    "text",
    [
        "(n+2)^3 y(n+2) = (2n+3)(17n^2+51n+39) y(n+1) - (n+1)^3 y(n), y(0) = 0, y(1) = 6",
        "y(n) = n y(n-3) + y(n-1) + H(n)^2/n!, y(0) = 1, y(1) = a, y(2) = 0",
        "y(n+2) = n y(n+1) + y(n), y(0) = 1",
        "(n-20) y(n+1) = (n+1) y(n), y(0) = 0",
        "(n-20) y(n+1) = (n+1) y(n), y(0) = 1",
        "(n-20) y(n+2) = y(n+1) + y(n), y(0) = 1",
        "y(n+1) = y(n) + 1/(n-30), y(0) = 1",
        "y(n+1) = 2 y(n) + (-1)^n for n >= 20, y(0) = 1",
        "y(n+1) = H(n) y(n) + 1, y(1) = 1",
        "(n+1) y(n) = H(n), y(0) = 0",
    ],
)
def test_recurrences_leap_to_the_same_value_in_any_order_of_calls(monkeypatch, text):
    def after_others(index):
        result = solve_recurrence(text)
        for other in 75, 40:
            outcome(monkeypatch, leaps.SHORTEST_LEAP, lambda other=other: result(other))
        return result(index)

    for index in 1, 19, 60:
        assert_leaps_agree(monkeypatch, lambda index=index: after_others(index))
        fresh = outcome(monkeypatch, 3, lambda index=index: solve_recurrence(text)(index))
        assert str(fresh) == str(outcome(monkeypatch, 3, lambda index=index: after_others(index)))


def test_a_distant_harmonic_sum_is_the_last_of_its_values():
    sums = [QQ(0)] * 3
    for i in range(1, 601):
        sums[0] += QQ((1, i))
        sums[1] += sums[0] * (-1) ** i / i
        sums[2] += sums[1] / i**2
    assert harmonic_sum(2, -1, 1, 600) == sums[2]
    assert harmonic_sum(1, 10**4) == H(ZZ(10**4))


@pytest.mark.parametrize(
    "make",
    [
        lambda: lambda index: harmonic_sum(2, -1, 1, 3, index),
        lambda: summation(H(k) ** 2 / (2 * k + 1) / factorial(k), k, 1, n),
        lambda: summation(binomial(n, k) ** 3, k, 0, n),
        lambda: solve_recurrence("y(n+2) = n y(n+1) + y(n) + H(n)^2, y(0) = 0, y(1) = 1"),
    ],
)
def test_the_number_of_reduced_fractions_does_not_grow_with_the_index(monkeypatch, make):
    def fractions(index):
        result, made, original = make(), [], Fraction.__init__
        with monkeypatch.context() as patch:
            patch.setattr(Fraction, "__init__", lambda *args: made.append(original(*args)))
            result(index)
        return len(made)

    assert 0 < fractions(3000) <= fractions(600) + 20


def test_values_in_descending_order_do_not_leap_each_time(monkeypatch):
    calls, original = [], leaps.matrix_product
    monkeypatch.setattr(leaps, "matrix_product", lambda *a: calls.append(a) or original(*a))
    value = value_of(Sum(H(n - k) / H(k), k, 1, n), n, 300)
    assert value == sum(H(ZZ(300 - m)) / H(ZZ(m)) for m in range(1, 301))
    assert len(calls) < 10


def test_the_formula_gives_values_that_are_too_far_to_unroll():
    assert solve_recurrence("y(n+1) = y(n) + n, y(0) = 0")(10**12 + 1) == binomial(10**12 + 1, 2)
    assert solve_recurrence("H(n) y(n+1) = H(n+1) y(n), y(1) = 1")(10**4) == H(ZZ(10**4))
    with pytest.raises(NotImplementedError, match="the limit of"):
        solve_recurrence("y(n+2) = n y(n+1) + y(n), y(0) = 1, y(1) = 1")(10**12)
