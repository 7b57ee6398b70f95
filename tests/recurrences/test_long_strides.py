"""A recurrence whose shifts are multiples of a long step is solved on each residue class."""

import pytest
from direct import value
from sage.all import function, matrix, var

from sage_pisigma import solve_recurrence

n, y = var("n"), function("y")


def test_a_long_period_has_a_basis_of_indicators():
    basis = solve_recurrence(y(n + 40) == y(n), y(n)).basis()
    assert matrix([[value(f, n=m) for m in range(80)] for f in basis]) == matrix.identity(
        40
    ).augment(matrix.identity(40))


@pytest.mark.parametrize(
    "step, weights, rhs",
    [(13, [2], n), (15, [n + 1], 0 * n), (14, [-2, 3], (-1) ** n)],
    ids=range(3),
)
def test_initial_values_on_each_class(step, weights, rhs):
    order = step * len(weights)
    values = [i * i % 7 for i in range(order)]
    equation = y(n + order) == sum(c * y(n + step * i) for i, c in enumerate(weights)) + rhs
    result = solve_recurrence(equation, y(n), values[:])
    for m in range(2 * step):
        terms = (value(c, n=m) * values[m + step * i] for i, c in enumerate(weights))
        values.append(sum(terms) + value(rhs, n=m))
    assert result.valid_from() <= step
    for m in range(result.valid_from(), len(values)):
        assert abs(value(result.expression(), n=m) - values[m]) < 1e-30


def test_classes_without_closed_form():
    assert solve_recurrence(y(n + 30) == n * y(n + 15) + y(n), y(n)).basis() == []


def test_a_right_side_of_huge_degree_is_refused():
    with pytest.raises(NotImplementedError, match="limit of 2000"):
        solve_recurrence(y(n + 1) - y(n) == n**10000, y(n))
