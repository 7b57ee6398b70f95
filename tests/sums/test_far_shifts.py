"""Sums whose poles lie far apart have the values of their definitions."""

import pytest
from sage.all import QQ, SR, binomial, factorial, harmonic_number, var

from sage_pisigma import harmonic_sum, simplify_sums, summation
from sage_pisigma.notations.text import read_expression
from sage_pisigma.sums.far_shifts import far_shift

n, k, a = var("n k a")
H = harmonic_number


@pytest.mark.parametrize(
    "f",
    [
        H(k + 210),
        k * H(k + 45, 2),
        2**k * H(k + 41),
        (-1) ** k * H(k + 43) / (k + 1),
        H(2 * k + 70),
        sum(1 / (k + a + i) ** (1 + i % 2) for i in range(33)),
        sum(QQ(i) / ((k + i) ** 2 + 1) for i in range(33)),
        sum(factorial(k) / (k + i) for i in range(1, 35)),
    ],
    ids=range(8),
)
def test_many_poles_of_one_class(f):
    result = summation(f, k, 1, n)
    formula = result.closed_form()
    for m in range(max(result.valid_from(), 1), result.valid_from() + 3):
        expected = sum(f.subs(k=i, a=QQ(1) / 3) for i in range(1, m + 1))
        assert simplify_sums(SR(formula).subs(n=m, a=QQ(1) / 3) - expected, n)(0) == 0


def test_a_far_shift_of_a_nested_sum_is_two_shorter_ones():
    step = sum(H(n + i) / (n + i) ** 2 for i in range(41, 45))
    assert simplify_sums(harmonic_sum(2, 1, n + 44) - harmonic_sum(2, 1, n + 40) - step, n) == 0


def test_a_late_start_stays_a_harmonic_number():
    result = summation(1 / k, k, 6000, n)
    assert repr(result) == "-harmonic_number(5999) + harmonic_number(n)   for n >= 5999"
    assert result(6001) == QQ(1) / 6000 + QQ(1) / 6001


@pytest.mark.parametrize(
    "f, low",
    [(H(k + 1000), 1), (k * H(k + 700, 2), 3), (H(k - 300) / (k - 299), 300), (a**k / (k + 90), 1)],
    ids=range(4),
)
def test_a_common_shift_stays_out_of_the_arithmetic(f, low):
    result = summation(f, k, low, n)
    assert result.valid_from() < low
    for m in low, low + 2:
        expected = sum(f.subs(k=i) for i in range(low, m + 1))
        assert simplify_sums(result.closed_form().expression().subs(n=m) - expected, n)(0) == 0


def test_a_late_start_with_odd_denominators():
    result = summation(1 / (2 * k + 1), k, 9000, n)
    assert result(9001) == QQ(1) / 18001 + QQ(1) / 18003


@pytest.mark.parametrize("f", [k**10000, binomial(1000 * k, k)], ids=str)
def test_huge_summands_are_refused_by_a_limit(f):
    with pytest.raises(NotImplementedError, match="the limit of"):
        summation(f, k, 1, n)


def test_large_multiples_stay_a_binomial():
    assert "binomial(70*k, k)" in repr(summation(binomial(70 * k, k), k, 0, n))


def test_a_far_limit_does_not_move_an_inner_sum_with_another_slope():
    result = simplify_sums("Sum[Sum[1/j, {j, 1, 2k}], {k, 1, n + 45}] + H(n + 41)", n)
    assert result(2) == sum(H(QQ(2 * i)) for i in range(1, 48)) + H(QQ(43))


@pytest.mark.parametrize(
    "text", ["Sum[Sum[C(k, j)^3, {j, 0, k}], {k, 0, n + 50}]", "2^Sum[k, {k, 1, 2n}] + H(n + 50)"]
)
def test_what_cannot_be_moved_is_not_shifted(text):
    assert far_shift(read_expression(text), "n") == 0
