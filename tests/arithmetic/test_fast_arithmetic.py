"""Each shortcut in the arithmetic agrees with the plain way."""

import math
from collections import deque

import pytest
from flint import fmpz_poly
from hypothesis import given
from hypothesis import strategies as st
from planting import CONSTANTS, elements
from planting import polynomials as small_polynomials
from sage.all import QQ

from sage_pisigma import PiSigmaField
from sage_pisigma.arithmetic import factoring, fraction, large_factors, polynomials, splitting
from sage_pisigma.arithmetic.fraction import Fraction
from sage_pisigma.arithmetic.ring import ring


def factors(f):
    """The factors in the top generator in their order, past the cache."""
    tower = f.parent()._tower
    value = f._value * tower.one
    return list(fraction._factors.__wrapped__(value, tower.level, value.ring).items())


@given(data=st.data(), steps=st.lists(st.integers(-60, 60), max_size=3))
def test_translates_of_known_factors(data, steps):
    field = PiSigmaField(QQ, {"x": "x + 1"})
    f, g = (data.draw(small_polynomials(field, 3)) + 5 * field.gen() ** i for i in (3, 4))
    product = field.prod(f.sigma(i) for i in steps) * g * 6
    plain = factors(product)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(large_factors, "LARGE_DEGREE", 0)
        patch.setattr(large_factors, "_recent", deque(maxlen=32))
        first = factors(product)
        large_factors._recent.clear()
        factors(f)
        assert factors(product) == first and dict(first) == dict(plain)


@pytest.mark.parametrize(
    "constants, images",
    [("parameter", ["q*x"]), ("quadratic", ["x + 1"]), ("rational", ["x + 1", "h + 1/(x+1)"])],
)
@given(data=st.data(), size=st.sampled_from([1, 10**8, 10**40]))
def test_factors_from_digits(constants, images, data, size):
    field = PiSigmaField(CONSTANTS[constants], images, names=["x", "h"][: len(images)])
    parts = data.draw(st.lists(small_polynomials(field, 3), min_size=1, max_size=3))
    product = field.prod((f + size).sigma(i) * f for i, f in enumerate(parts)) * parts[0] or field(
        1
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(large_factors, "LARGE_DEGREE", 10**6)
        plain = factors(product)
        patch.setattr(large_factors, "LARGE_DEGREE", 0)
        assert dict(factors(product)) == dict(plain)


@given(data=st.data())
def test_irreducibility_from_a_specialization(data):
    field = PiSigmaField(CONSTANTS["quadratic"], {"x": "x + 1", "h": "h + 1/(x+1)"})
    f, g = (data.draw(small_polynomials(field)) for _ in range(2))
    norm = (f + field.gen(1)) ** 2 + data.draw(st.sampled_from([3, 2])) * g**2
    fast = factors(norm)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(factoring, "_has_irreducible_specialization", lambda *_: False)
        assert factors(norm) == fast


@given(data=st.data())
def test_dense_division(data):
    field = PiSigmaField(QQ, {"x": "x + 1"})
    a, b, c = (data.draw(small_polynomials(field, 3))._value for _ in range(3))
    fast = polynomials.divide(a * c / 7, b, 1)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Fraction, "dense_operation", lambda *_: None)
        assert polynomials.divide(a * c / 7, b, 1) == fast


@given(data=st.data(), power=st.integers(1, 5))
def test_substitution(data, power):
    """Composition and the homogeneous Horner scheme, against field arithmetic."""
    field = PiSigmaField(CONSTANTS["quadratic"], {"x": "x + 1", "h": "h + 1/(x+1)"})
    f = ((data.draw(small_polynomials(field)) + sum(field.gens())) ** (2 * power))._value
    image = data.draw(elements(field))._value
    terms = (c * image**i if i else c for i, c in enumerate(f.coefficients(2)))
    assert (
        f.substitute([(2, image)]) == sum(terms) == polynomials.evaluate(f.coefficients(2), image)
    )


@given(c=st.lists(st.integers(-4, 4), min_size=4, max_size=4), is_nested=st.booleans())
def test_frobenius_elements_keep_each_size_that_splits(c, is_nested):
    x = PiSigmaField(QQ, {"x": "x + 1"}).gen()._value
    f = polynomials.evaluate([x.integer(a) for a in (*c, 1)], x)
    if is_nested:
        f = polynomials.evaluate([x.integer(a) for a in (*c[:2], 1)], x * x + x * c[2])
    if [p.degree(1) for p in f.factors(1)] == [4]:
        kept = splitting._possible_sizes(f, 2)
        assert all(size in kept or not splitting._set_fields(f, size, 2) for size in (1, 2))


@given(
    lines=st.lists(st.tuples(*[st.integers(-9, 9)] * 3).filter(any), max_size=30),
    degree=st.integers(0, 30),
)
def test_the_factors_to_show_multiply_to_the_polynomial(lines, degree):
    parent = ring(1, 1, None)
    x, y = parent.variables
    poly = math.prod((a * x + b * y + c for a, b, c in lines), start=(x * y) ** degree + x + 3)
    content, parts = large_factors.factors_to_show(parent, poly)
    assert math.prod((p**e for p, e in parts), start=parent.one * content) == poly
    linear = sum(e for p, e in parts if p.total_degree() == 1)
    assert linear == sum(bool(a or b) for a, b, _ in lines) + (degree < 1)


@given(lines=st.lists(st.tuples(st.integers(-9, 9), st.integers(1, 4)), max_size=12))
def test_rational_roots_are_split_off(lines):
    other = fmpz_poly([-4, 0, 2]) ** 2
    poly = math.prod((fmpz_poly([*line]) for line in lines), start=other)
    found, rest = large_factors._rational_roots(poly)
    assert math.prod((p**e for p, e in found), start=rest) == poly and rest.degree() == 4
