"""Answers in generic sequences hold for random concrete ones."""

import random
from functools import cache

import pytest
from direct import j, k, n, name_of, read, subexpressions, value, y
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.all import QQ, SR, binomial, dumps, harmonic_number, loads
from sage.functions.other import symbolic_product as Product
from sage.functions.other import symbolic_sum as Sum
from sage.symbolic.function_factory import function

from sage_pisigma import bernoulli, prove_identity, simplify_sums, solve_recurrence, summation

f, g = function("f"), function("g")
seeds = st.integers(0, 10**6)


def concrete(seed):
    """Positive sequences, so that no denominator below vanishes."""

    def one(name):
        return cache(lambda i: QQ((random.Random(f"{seed} {name} {i}").randint(1, 999), 37)))

    return {"f": one("f"), "g": one("g")}


def count(expr, name):
    return sum(name_of(part) == name for part in subexpressions(expr))


def assert_equal(result, expr, seed):
    for m in range(result.valid_from(), result.valid_from() + 5):
        assert value(result.expression(), n=m, **concrete(seed)) == value(
            expr, n=m, **concrete(seed)
        )
    assert result.valid_from() <= 2


members = st.builds(lambda u, i: u(k + i), st.sampled_from([f, g]), st.integers(0, 2))
scalars = st.sampled_from([SR(1), k + 1, 1 / (k + 2), 2**k, (-1) ** k, harmonic_number(k)])
denominators = st.sampled_from(
    [SR(1), f(k), 1 + f(k), f(k) + f(k + 1), k + f(k) * g(k), 1 + g(k) ** 2]
)
inner = st.sampled_from(
    [SR(1), Sum(f(j), j, 0, k), Sum(j * g(j), j, 1, k), Product(1 + f(j), j, 0, k)]
)


@given(scalars, members, members, denominators, seeds)
def test_a_planted_difference_telescopes(c, u, v, below, seed):
    term = c * u * v / below
    given_sum = Sum(term.subs(k=k + 1) - term, k, 0, n)
    result = simplify_sums(given_sum, n)
    assert count(result.expression(), "sum") == 0
    assert_equal(result, given_sum, seed)


@given(scalars, members, inner, denominators, seeds)
def test_a_random_sum_keeps_its_values(c, u, s, below, seed):
    given_sum = Sum(c * u * s / below + s, k, 1, n)
    assert_equal(simplify_sums(given_sum, n), given_sum, seed)


ratios = st.sampled_from(
    [SR(1), SR(2), n + 1, f(n), f(n + 1), g(n), 1 + f(n), f(n) + g(n), f(n) + f(n + 1)]
)


@given(ratios, ratios, st.sampled_from([SR(0), SR(1), g(n), n * f(n)]), seeds)
def test_a_product_of_two_factors_is_solved(left, right, rhs, seed):
    a, b = left + right.subs(n=n + 1), left * right
    result = solve_recurrence(y(n + 2) == a * y(n + 1) - b * y(n) + rhs, y(n), {0: 1, 1: 3})
    own, known = concrete(seed), [QQ(1), QQ(3)]
    for m in range(5):
        first, second, third = (value(z, n=m, **own) for z in (a, b, rhs))
        known.append(first * known[-1] - second * known[-2] + third)
    for m in range(result.valid_from(), 7):
        assert value(result.expression(), n=m, **own) == known[m]
    assert result.valid_from() <= 2


def test_a_double_sum_becomes_single_sums():
    result = simplify_sums(Sum(Sum(f(j), j, 1, k), k, 1, n), n)
    assert str(result) == "(n + 1)*sum(f(k), k, 1, n) - sum(k*f(k), k, 1, n)   for n >= 0"
    assert str(loads(dumps(result))) == str(result)


def test_abels_summation_is_proved():
    left = Sum(f(k) * (g(k + 1) - g(k)), k, 0, n)
    right = f(n + 1) * g(n + 1) - f(0) * g(0) - Sum(g(k + 1) * (f(k + 1) - f(k)), k, 0, n)
    verdict = prove_identity(left == right, n)
    assert verdict and verdict.verify()
    assert "Proved" not in str(prove_identity(left == right + f(n), n))


def test_the_identities_of_lagrange_and_chebyshev():
    def total(term):
        return Sum(term, k, 1, n)

    lagrange = total(Sum((f(j) * g(k) - f(k) * g(j)) ** 2, j, 1, k))
    chebyshev = total(Sum((f(j) - f(k)) * (g(j) - g(k)), j, 1, k))
    for left, right in (
        (lagrange, total(f(k) ** 2) * total(g(k) ** 2) - total(f(k) * g(k)) ** 2),
        (chebyshev, n * total(f(k) * g(k)) - total(f(k)) * total(g(k))),
    ):
        verdict = prove_identity(left == right, n)
        assert verdict.verify() and not verdict.conditions()
        assert simplify_sums(left - right, n).expression() == 0


def test_only_the_values_that_a_problem_has_are_used():
    result = solve_recurrence("a(n) = b(n) a(n-1), a(3) = 1")
    assert str(result) == "a(n) = product(b(j), j, 4, n)   for n >= 3\nif b(n) != 0 for n >= 4"
    assert str(summation(f(k + 5), k, 0, n)) == "sum(f(k), k, 5, n + 5)   for n >= 0"


def test_a_long_step_is_solved_on_its_classes():
    result, own = solve_recurrence(y(n + 2) == f(n) * y(n), y(n), {0: 1, 1: 2}), concrete(0)
    assert value(result.expression(), n=5, **own) == 2 * own["f"](1) * own["f"](3)


def test_what_is_not_found_is_not_denied():
    result = solve_recurrence(y(n + 2) == f(n) * y(n + 1) + y(n), y(n), {0: 1, 1: 1})
    assert str(result).startswith("no closed form was found")
    assert (result(3) - f(1) * (f(0) + 1) - 1).expand() == 0
    result = summation(binomial(n, k) * f(k), k, 0, n)
    assert "undecided" in str(result)
    assert result(2) == f(0) + 2 * f(1) + f(2)


def test_a_sequence_with_zeros_is_no_divisor():
    with pytest.raises(NotImplementedError, match="has zeros"):
        solve_recurrence(y(n + 1) == bernoulli(n) * y(n) + 1, y(n), {0: 1})


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("sum((-1)^k*binomial(n,k)*sum((-1)^j*binomial(k,j)*f(j), j, 0, k), k, 0, n)", "f(n)"),
        ("sum(sum(binomial(k,j)*f(j), j, 0, k), k, 0, n)", "sum(binomial(n+1,k+1)*f(k), k, 0, n)"),
        ("sum(f(k)*g_{n-k}, k, 0, n)", "sum(g(k)*f_{n-k}, k, 0, n)"),
        ("sum(k*binomial(n,k)*f(k), k, 0, n)", "n*sum(binomial(n-1,k)*f_{k+1}, k, 0, n-1)"),
        (
            "sum(binomial(n+1,k)*f(k)*g_{n+1-k}, k, 0, n+1)",
            "sum(binomial(n,k)*(f_{k+1}*g_{n-k} + f(k)*g_{n+1-k}), k, 0, n)",
        ),
        ("f(n)*sum(binomial(n,k), k, 0, n)", "2^n*f(n)"),
        ("sum(f(k)*sum(H(j), j, 1, k), k, 1, n)", "sum(((k+1)*H(k) - k)*f(k), k, 1, n)"),
    ],
)
def test_sums_without_a_recurrence_are_compared_term_by_term(left, right):
    left, right = read(left), read(right)
    verdict = prove_identity(left == right, n)
    assert verdict.is_proved() and verdict.verify() and verdict.valid_from() == 0
    assert simplify_sums(left - right, n).expression().is_trivial_zero()
    late = read("sum(binomial(k,7)*binomial(n,k)*f(k), k, 0, n)")
    assert "Proved" not in str(prove_identity(left == right + late, n))


@given(
    st.sampled_from(["binomial(n,k)", "(-1)^k*binomial(n,k)", "k", "2^k"]),
    st.sampled_from(["binomial(k,j)", "(-1)^j*binomial(k+1,j)", "1/(k-j+2)"]),
    st.integers(0, 1),
    st.integers(0, 1),
    st.integers(),
)
@settings(max_examples=6)
def test_a_transform_of_a_transform_keeps_its_values(outer, inner, low, gap, seed):
    total = read(f"sum({outer}*sum({inner}*f(j), j, {low}, k - {gap}), k, 0, n)")
    assert_equal(simplify_sums(total, n), total, seed)


def test_a_generic_sequence_beside_a_definite_sum_is_left_undecided():
    for weight in "f(k)", "binomial(n,k)*f(k)":
        total = read(f"sum({weight}*sum(binomial(k,j)^3, j, 0, k), k, 0, n)")
        assert "undecided" in str(simplify_sums(total, n))
