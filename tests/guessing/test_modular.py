"""The steps of guessing modulo primes, each against exact arithmetic."""

import math
import random

import numpy
import pytest
from flint import nmod_poly
from hypothesis import given
from hypothesis import strategies as st

from sage_pisigma.arithmetic.interpolation import coprime_polynomials, normalized
from sage_pisigma.arithmetic.prime_fields import Points, integers, prime_fields
from sage_pisigma.arithmetic.remainders import Remainders
from sage_pisigma.guessing.approximants import Image, levels

FIELD = next(prime_fields())
P = FIELD.prime
SEEDS = st.integers(0, 10**6)


def residues(rng, *shape):
    return FIELD.array(rng.randrange(P) for _ in range(math.prod(shape))).reshape(shape)


@pytest.mark.parametrize("inner", [1, 120, 121, 700])
def test_products_of_the_largest_residues_are_exact(inner):
    a, b = numpy.full((30, inner), P // 2 - 1.0), numpy.full((inner, 200), float(P // 2))
    found = FIELD.product(a, b, numpy.full((30, 200), float((P // 2) ** 2)))
    assert {*integers(found.ravel() % P)} == {(inner * (P // 2 - 1) + P // 2) * (P // 2) % P}


@given(SEEDS, st.integers(0, 150))
def test_polynomials_return_from_scaled_values(seed, degree):
    rng = random.Random(seed)
    polynomials, points = residues(rng, 3, degree + 1), FIELD.progression(seed, 2, 2 * degree + 6)
    values = Points(FIELD, points, degree).values(polynomials)
    assert int(nmod_poly(integers(polynomials[0]), P)(seed)) == values[0, 0] % P
    scaled = FIELD.reduced(values * residues(rng, len(points)))
    found = coprime_polynomials(FIELD, points, scaled)
    assert (normalized(FIELD, found) == normalized(FIELD, polynomials)).all()
    assert coprime_polynomials(FIELD, points[:-3], scaled[:, :-3]) is None


@given(SEEDS, st.integers(1, 400), st.integers(1, 400))
def test_integers_return_from_their_quotients(seed, above, below):
    rng = random.Random(seed)
    vector = [*(rng.randint(-(2**above), 2**above) for _ in range(9)), 1, rng.randint(1, 2**below)]
    lift = Remainders()
    for field in (f for f in prime_fields() if vector[-1] % f.prime):
        image = normalized(field, field.array(c % field.prime for c in vector))
        if lift.extended(image, field.prime) == vector:
            break
        assert 24 * len(lift) < (max(above, below) + below) * 1.1 + 100


@given(SEEDS, st.integers(1, 5))
def test_the_levels_are_a_basis_of_the_solutions(seed, order):
    rng = random.Random(seed)
    terms = [
        (m * m + rng.choice([1, 1, 1, 1, 1, 1, 0])) * (m % rng.choice([2, 2, 2, 2, 9]))
        for m in range(40)
    ]
    image = Image(FIELD, FIELD.array(terms)[:, None], 0, 1)
    found = [*levels(image, order, 1)]
    for level in found:
        powers = range(level.degree + 1)
        rows = [
            [terms[m + i] * m**e % P for i in range(order + 1) for e in powers]
            for m in range(40 - order)
        ]
        matrix = FIELD.array(c for row in rows for c in row).reshape(len(rows), -1)
        assert not FIELD.product(level.operators.reshape(-1, len(rows[0])), matrix.T).any()
        multiples = sum(len(own.operators) * max(level.degree + 1 - own.degree, 0) for own in found)
        assert multiples == len(rows[0]) - len(FIELD.echelon(matrix)[1])
