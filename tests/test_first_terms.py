"""A list of values shares work among them, and is what single calls give. So is an export to FORM."""

import pickle

import pytest
from sage.all import SR, binomial, cos, factorial, function, harmonic_number, sqrt, zeta

from sage_pisigma import (
    harmonic_sum,
    s_sum,
    simplify_sums,
    solve_recurrence,
    sum_recurrence,
    summation,
)

n, k, a = SR.var("n k a")
y, H = function("y"), harmonic_number


@pytest.mark.parametrize(
    "make",
    [
        lambda: solve_recurrence(
            y(n + 2) == (n / 2 - 20) * y(n + 1) + y(n) + n**2, y(n), [1, zeta(3)]
        ),
        lambda: solve_recurrence((n - 40) * y(n + 1) == (n - 39) * y(n), y(n), [40]),
        lambda: solve_recurrence(y(n + 1) == sqrt(2) * y(n) + H(n), y(n), {3: a}),
        lambda: solve_recurrence(y(n + 1) == 2 * y(n) + 1, y(n)),
        lambda: summation((-1) ** k * k * binomial(n, k), k, 0, n) + harmonic_sum(2, -1, n),
        lambda: summation(binomial(n, k) ** 3, k, 0, n),
        lambda: summation(cos(k), k, 0, n),
        lambda: summation(k, k, 0, n) * sqrt(n),
        lambda: sum_recurrence(binomial(n, k) ** 2 * H(k), k, 0, n, y(n)),
    ],
)
def test_a_list_is_the_single_values(make):
    result = make()
    single, indices = pickle.loads(pickle.dumps(result)), result._first_indices(105)
    values = result.terms(105)
    for i in 0, 1, 2, 45, 104:
        assert SR(values[i] - single(indices[i])).expand().is_trivial_zero()


@pytest.mark.parametrize(
    "f",
    [
        harmonic_sum(2, -1, n) * (-1) ** n / (3 * a * (n + 1) ** 2) - H(n, 2) / 2,
        s_sum((2,), (3,), n) * 2**n * binomial(2 * n, n) / factorial(n),
        "Sum[1/(k^2 + 1), {k, 1, n}]",
    ],
    ids=str,
)
def test_the_export_to_form_reads_back(f):
    result = simplify_sums(f, n)
    assert simplify_sums(f"Local F = {result.export('form')};", n) == result


def test_what_form_lacks():
    assert simplify_sums(SR.var("z3") * zeta(3), n).export("form") == "z3*[z3]"
    with pytest.raises(NotImplementedError, match="sqrt"):
        simplify_sums(sqrt(2) * n, n).export("form")
