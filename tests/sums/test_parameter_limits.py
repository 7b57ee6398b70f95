"""Sums whose length depends on a parameter agree with direct summation where their conditions hold."""

from itertools import product

import pytest
from direct import agree, n, read, value, y
from summing import allowed

from sage_pisigma import simplify_sums, solve_recurrence


@pytest.mark.parametrize(
    ("text", "m", "index"),
    [
        ("Sum[j, {j,m,n}]", 3, 5),
        ("Sum[1/j, {j,m,n}]", 3, 5),
        ("Sum[1/(j^2+1), {j,m,n}]", 3, 5),
        ("Sum[1/(j^2+1), {j,-m,n}]", 3, 5),
        ("Sum[1/(j^2+1), {j,n,m}]", 5, 3),
        ("Sum[1/(j^2+1), {j,0,n+m}]", 3, 5),
        ("Sum[1/(j^2+1), {j,0,n-m}]", 3, 5),
        ("Sum[j 2^j, {j,2n,m+1}]", 5, 2),
        ("Product[j^2+1, {j,m,n}]", 3, 5),
        ("Product[j^2+1, {j,n,m}]", 5, 3),
        ("Sum[Sum[1/(j^2+1), {j,k,m}], {k,0,n}]", 5, 3),
        ("Sum[Sum[1/(j^2+1), {j,m,k}], {k,m,n}]", 2, 5),
        ("Sum[C(n,k) Sum[j, {j,k,m}], {k,0,n}]", 5, 3),
    ],
)
def test_the_formula_holds_where_the_conditions_do(text, m, index):
    result = simplify_sums(text, n)
    assert allowed(result, m=m, n=index)
    for m, index in product(range(-3, 7), range(result.valid_from(), 7)):
        if allowed(result, m=m, n=index):
            found, expected = (value(e, m=m, n=index) for e in (result.expression(), read(text)))
            assert agree(found, expected), (m, index)


def test_constants_are_simplified():
    assert simplify_sums("Sum[j, {j,m,n}] - (n+m)(n-m+1)/2", n).expression() == 0
    assert simplify_sums("Sum[1/j, {j,a,n}] - Sum[1/j, {j,a+1,n}]", n).expression() == read("1/a")


def test_a_recurrence_states_the_range_at_its_first_index():
    result = solve_recurrence(y(n + 1) == y(n) + read("Sum[1/(j^2+1), {j,m,n}]"), y(n), {0: 0})
    assert allowed(result, m=1, n=5) and not allowed(result, m=3, n=5)
    expected = read("Sum[Sum[1/(j^2+1), {j,m,k}], {k,0,n-1}]")
    for m, index in product((0, 1), range(result.valid_from(), 5)):
        assert agree(value(result.expression(), m=m, n=index), value(expected, m=m, n=index))
