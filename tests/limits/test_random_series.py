"""Random convergent sums and products agree with PARI, with mpmath, and with plain addition."""

from fractions import Fraction
from itertools import accumulate

import mpmath
from direct import k, n
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from sage.all import QQ, SR, Infinity, binomial, factorial, gamma, pari, prod
from sage.functions.other import symbolic_product, symbolic_sum
from series import NUMBERS, are_close, from_mpmath

from sage_pisigma import harmonic_sum, s_sum, simplify_sums, summation
from sage_pisigma.asymptotics.numerics import enclosure
from sage_pisigma.limits.constants import Constants
from sage_pisigma.notations.sage_input import term_of

fractions = st.builds(
    lambda p, q: QQ((p, q)), st.integers(1, 9), st.sampled_from([1, 1, 2, 2, 3, 4])
)
indices = st.lists(st.sampled_from([1, 1, 2, -1, -2, 3]), max_size=2)


def check(held, expected, digits=25):
    """The answer, and the ball of the problem itself."""
    assert are_close(simplify_sums(held, n).n(120), expected, digits)
    ball = enclosure(term_of(held), 100, Constants().settle)
    assert are_close(ball.mid(), expected, digits)


def nested(word, count):
    values = [QQ(1)] * (count + 1)
    for a in reversed(word):
        terms = (
            QQ(1 if a > 0 else -1) ** i / QQ(i) ** abs(a) * values[i] for i in range(1, count + 1)
        )
        values = [QQ(0), *accumulate(terms)]
    return values


def sum_of(word):
    return harmonic_sum(*word, k) if word else SR(1)


@st.composite
def denominators(draw):
    linear = st.builds(lambda a, e: (k + a) ** e, fractions, st.integers(1, 3))
    quadratic = st.builds(
        lambda a, b, e: (k**2 + a * k + b) ** e, st.integers(0, 3), fractions, st.integers(1, 2)
    )
    return prod(draw(st.lists(st.one_of(linear, quadratic), min_size=1, max_size=2)))


@given(denominators(), st.integers(-3, 3), st.integers(0, 3), st.booleans())
def test_rational_functions(den, c, low, alternates):
    f = (k + c if den.degree(k) > 2 else 1) / den
    assume(alternates or den.degree(k) > 1)
    pair = f.subs(k=2 * k + low) - f.subs(k=2 * k + low + 1)
    g, first = ((-1) ** low * pair, 0) if alternates else (f, low)
    expected = pari(f"localprec(50); sumnumrat({g}, {first})")
    check(symbolic_sum(f * (-1) ** (k * alternates), k, low, Infinity), expected)


@given(denominators(), st.integers(1, 5))
def test_rational_products(den, c):
    assume(den.degree(k) == 2)
    expected = pari(f"localprec(50); prodnumrat({1 + c / den}, 1)")
    check(symbolic_product(1 + c / den, k, 1, Infinity), expected)


def weak_sum(weights, bases, done=0):
    if done + 1 >= len(weights):
        return NUMBERS(pari.polylogmult(weights, bases, precision=200))
    i, j = done, done + 2
    merged = (
        [*weights[:i], sum(weights[i:j]), *weights[j:]],
        [*bases[:i], prod(bases[i:j]), *bases[j:]],
    )
    return weak_sum(weights, bases, done + 1) + weak_sum(*merged, done)


@given(st.sampled_from([2, 3, -1, -2]), indices, st.integers(0, 2))
def test_euler_sums(first, word, shift):
    assume(abs(first) + sum(map(abs, word)) <= 6)
    f = (1 if first > 0 else -1) ** k * sum_of(word) / k ** abs(first)
    expected = weak_sum(
        [abs(a) for a in (first, *word)], [1 if a > 0 else -1 for a in (first, *word)]
    )
    check(symbolic_sum(f.subs(k=k + shift), k, 1 - shift, Infinity), expected)


@given(
    st.sampled_from([(1, 2), (-1, 2), (1, 3), (-1, 4), (2, 5)]),
    fractions,
    st.integers(-1, 2),
    indices,
)
def test_geometric_series_with_harmonic_sums(base, a, e, word):
    assume(e + sum(map(abs, word)) <= 4)
    x, values = QQ(base), nested(word, 130)
    expected = sum(x**i * values[i] / (i + a) ** e for i in range(1, 131))
    check(symbolic_sum(x**k * sum_of(word) / (k + a) ** e, k, 1, Infinity), expected)


@given(
    st.sampled_from([1, -1]),
    st.sampled_from([(1, 4), (-1, 4), (1, 2), (-1, 2), (1, 9), (-1, 8)]),
    st.sampled_from([0, 1, 2, QQ((1, 2)), QQ((3, 2))]),
    st.integers(-1, 3),
    st.sampled_from([[], [], [1], [2]]),
)
def test_central_binomial_series(power, t, a, e, word):
    x, values = QQ(t) / QQ(4) ** power, nested(word, 130)
    f = binomial(2 * k, k) ** power * x**k / (k + a) ** e
    expected = sum(f.subs(k=i) * values[i] for i in range(1, 131))
    check(symbolic_sum(f * sum_of(word), k, 1, Infinity), QQ(expected))


@given(
    st.lists(fractions, max_size=2),
    st.lists(fractions, max_size=2),
    st.sampled_from([1, -1, Fraction(1, 2), Fraction(-1, 3)]),
)
def test_hypergeometric_series(upper, lower, z):
    excess = len(lower) + 1 - len(upper)
    assume(excess > 0 or excess == 0 and (abs(z) < 1 or sum(lower) > sum(upper)))
    f = prod(gamma(k + a) / gamma(a) for a in upper) / prod(gamma(k + b) / gamma(b) for b in lower)
    with mpmath.workdps(50):
        a, b = (
            [mpmath.mpf(int(c.numerator())) / int(c.denominator()) for c in row]
            for row in (upper, lower)
        )
        expected = from_mpmath(mpmath.hyper(a, b, mpmath.mpf(z.numerator) / z.denominator))
    check(symbolic_sum(f * QQ(z) ** k / factorial(k), k, 0, Infinity), expected)


@given(
    st.sampled_from([1, -1, QQ((1, 2))]),
    st.integers(1, 2),
    st.integers(0, 2),
    st.sampled_from([[], [1], [-1], [2]]),
    st.integers(1, 2),
)
@settings(max_examples=settings().max_examples // 3)
def test_sums_with_a_variable(x, e, d, word, slope):
    assume(e + d > 1 or x != 1)
    f = QQ(x) ** k * sum_of(word) / ((k + slope * n) ** e * k**d)
    result = summation(f, k, 1, Infinity)
    assert result.has_closed_form() and result.valid_from() <= 2
    for m in 2, 3:
        ball = enclosure(
            term_of(symbolic_sum(f.subs(n=m), k, 1, Infinity)), 100, Constants().settle
        )
        assert are_close(SR(result.expression().subs(n=m)).n(150), ball.mid())


def test_generalised_sums_have_numerical_values():
    expected = weak_sum([2, 1], [QQ((1, 3)), 2])
    assert are_close(s_sum((2, 1), (QQ((1, 3)), 2), Infinity).n(120), expected)
