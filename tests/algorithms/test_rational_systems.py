"""Reduction in a space over the rational functions leaves a remainder, and of a difference only relations."""

from hypothesis import given
from hypothesis import strategies as st
from sage.all import QQ

from sage_pisigma import PiSigmaField
from sage_pisigma.algorithms.rational_systems import RationalSpace
from sage_pisigma.algorithms.representatives import Representatives
from sage_pisigma.algorithms.vectors import combined
from sage_pisigma.arithmetic import polynomials
from sage_pisigma.arithmetic.dependencies import Dependencies
from sage_pisigma.arithmetic.fraction import rational

TOWER = PiSigmaField(QQ, {"x": "x + 1"})._tower
x = TOWER.t

primes = st.builds(
    lambda i, p: TOWER.sigma(p, i), st.integers(-4, 4), st.sampled_from([x, x, x * x + 1])
)
products = st.lists(primes, max_size=2).map(lambda factors: polynomials.product(factors, TOWER.one))
coefficients = st.builds(lambda f, c: f * c, products, st.sampled_from([1, -1, -2]))
fractions = st.builds(lambda f, g, h: f / g + h, products, products, products)


@st.composite
def shifts(draw):
    """A block of any order and one more element above it."""
    operator = draw(st.lists(coefficients, min_size=2, max_size=4))
    size, mixing = len(operator) - 1, draw(st.one_of(st.just(TOWER.zero), fractions))
    images = {i: {i + 1: TOWER.one} for i in range(size - 1)}
    images[size - 1] = {i: a / operator[-1] for i, a in enumerate(operator[:-1])}
    images[size] = combined([(TOWER.one, {size: draw(coefficients) / draw(products), 0: mixing})])
    return images


@given(shifts(), fractions, fractions, st.integers(0, 5))
def test_the_reduction_is_complete(images, f, g, degree):
    space, one = (
        RationalSpace(TOWER, images.get, lambda key: key, Representatives(lambda _: 0)),
        TOWER.one,
    )
    columns = Dependencies(rational(1))

    def difference(vector):
        return combined([(one, space.sigma(vector)), (-one, vector)])

    def is_dependent(vector):
        *relations, own = space.reduce(vector)
        for found, given_vector in (*((r, {}) for r in relations), (own, vector)):
            rest = ((c, {key: letter}) for (key, letter), c in found.remainder.items())
            assert combined([(one, difference(found.g)), *rest]) == given_vector
            answer = columns.add(found.remainder)
        return answer is not None

    is_dependent({0: f})
    planted = difference({0: g * x**degree, len(images) - 1: f})
    assert is_dependent(combined([(one, planted), (one, {0: f})]))
    assert not space.reduce(planted)[-1].remainder


def test_a_solution_of_a_higher_degree_than_the_right_side():
    image = {0: (x + 1) / (x + 8)}
    space = RationalSpace(TOWER, lambda _: image, lambda key: key, Representatives(lambda _: 0))
    g = polynomials.rising(x + 1, 7, TOWER.one) + x**2
    assert not space.reduce({0: TOWER.sigma(g) * image[0] - g})[-1].remainder


def test_a_vector_that_vanishes_modulo_the_prime_is_still_independent():
    columns, one = Dependencies(rational(1)), rational(1)
    prime = rational(columns._residues.prime)
    assert columns.add({"a": prime}) is None and columns.add({"b": one}) is None
    assert columns.add({"a": one, "b": one}) == [-1 / prime, -one, one]
