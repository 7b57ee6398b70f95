"""Reduction modulo an operator leaves a remainder, and of an image only relations."""

from hypothesis import given
from hypothesis import strategies as st
from sage.all import QQ

from sage_pisigma import PiSigmaField
from sage_pisigma.algorithms.operator_reduction import operator_reducer
from sage_pisigma.algorithms.representatives import Representatives
from sage_pisigma.arithmetic import linear, polynomials
from sage_pisigma.arithmetic.dependencies import Dependencies
from sage_pisigma.arithmetic.fraction import rational
from sage_pisigma.towers import operators

TOWER = PiSigmaField(QQ, {"x": "x + 1"})._tower
x = TOWER.t

primes = st.builds(
    lambda i, p: TOWER.sigma(p, i), st.integers(-4, 4), st.sampled_from([x, x, x * x + 1])
)
products = st.lists(primes, max_size=2).map(lambda factors: polynomials.product(factors, TOWER.one))
coefficients = st.builds(lambda f, c: f * c, products, st.sampled_from([1, -1, -2]))
fractions = st.builds(lambda f, g, h: f / g + h, products, products, products)


@given(st.lists(coefficients, min_size=2, max_size=4), fractions, fractions)
def test_the_reduction_is_complete(operator, f, g):
    reducer = operator_reducer(TOWER, tuple(operator), Representatives(lambda _: 0))

    def restored(preimage, remainder):
        rest = linear.combine([*remainder.values()], [*remainder], TOWER.zero)
        return operators.apply(TOWER, operator, preimage) + rest

    assert restored(*reducer.reduce(f)) == f
    columns = Dependencies(rational(1))
    for relation in reducer.relations():
        assert not restored(*relation)
        columns.add(relation[1])
    assert columns.add(reducer.reduce(operators.apply(TOWER, operator, g))[1])


def test_a_vector_that_vanishes_modulo_the_prime_is_still_independent():
    columns, one = Dependencies(rational(1)), rational(1)
    prime = rational(columns._residues.prime)
    assert columns.add({"a": prime}) is None and columns.add({"b": one}) is None
    assert columns.add({"a": one, "b": one}) == [-1 / prime, -one, one]
