"""Arithmetic, relations and extensions of the constants."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.all import QQ, ZZ, CyclotomicField, NumberField, polygen, prod, span

from sage_pisigma import PiSigmaField
from sage_pisigma.arithmetic.extension import adjoin_root
from sage_pisigma.arithmetic.fraction import parameter, rational
from sage_pisigma.arithmetic.relations import coprime_base, multiplicative_relations
from sage_pisigma.arithmetic.splitting import splitting_polynomials

z = polygen(QQ)
CUBIC = NumberField(3 * z**3 - z - 1, "w")
small = st.lists(st.integers(-4, 4), min_size=3, max_size=3).filter(any)


@given(small, small)
def test_number_field_arithmetic_agrees_with_sage(a, b):
    field, a, b = PiSigmaField(CUBIC, {"x": "x + 1"}), CUBIC(a), CUBIC(b)
    x = field.gen()
    assert CUBIC(field(a) / field(b) + field(a) ** -2) == a / b + a**-2
    assert ((x + a) / (b * x**2 + a)).subs(x=7) == (7 + a) / (49 * b + a)


def relations(constants, elements):
    return PiSigmaField(constants, {}).multiplicative_relations(elements)


@given(small, small, st.integers(-30, 30), st.integers(-5, 5))
def test_planted_relations_among_algebraic_numbers(a, b, i, j):
    numbers = [CUBIC(a), CUBIC(b), -(CUBIC(a) ** i) * CUBIC(b) ** j]
    lattice = relations(CUBIC, numbers)
    assert (ZZ**3)([2 * i, 2 * j, -2]) in lattice
    assert all(prod(c**e for c, e in zip(numbers, row)) == 1 for row in lattice.basis())


def test_units_roots_of_unity_and_parameters():
    K = CyclotomicField(12, "w")
    w, C = K.gen(), K["q"].fraction_field()
    q = C.gen()
    assert relations(K, [w, w**9]) == span([[3, 1], [0, 4]], ZZ)
    assert relations(K, [(3 + 4 * w**3) / 5]).rank() == 0
    assert relations(C, [q**2 + 1, q + w**3, w * (q - w**3), 2]) == span([[12, -12, -12, 0]], ZZ)


def test_huge_integers_need_no_factoring():
    p, q = ZZ(10**200).next_probable_prime(), ZZ(10**210).next_probable_prime()
    assert sorted(coprime_base([int(p * q * q), int(p * p * q)])) == [p, q]
    assert relations(QQ, [p * q, p / q, -(p**2)]) == span([[2, 2, -2]], ZZ)


def test_relations_over_an_algebraic_function_field():
    a, t = parameter(1), rational(1).generator(1)
    embedding, root = adjoin_root(t**2 - t * a + 1)
    assert multiplicative_relations([root, embedding(a) - root, embedding(a)]) == [[1, 1, 0]]


@pytest.mark.parametrize(
    "coefficients, bound, degrees",
    [
        ([1, 0, 0, 0, 1], 2, {2}),
        ([-1, -1, 0, 0, 0, 1], 4, set()),
        ([-1, -1, 0, 0, 0, 1], 5, {5}),
        ([-1, -1, *[0] * 38, 1], 6, set()),
        ([-2, 0, 0, 0, 0, 0, 1], 3, {2, 3}),
    ],
)
def test_the_small_fields_that_split_a_polynomial(coefficients, bound, degrees):
    t = rational(1).generator(1)
    f = sum((t**i * c for i, c in enumerate(coefficients)), rational(0))
    found = splitting_polynomials(f, bound)
    assert {g.degree(1) for g in found} == degrees
    assert all(len(adjoin_root(g)[0](f).factors(1)) > 1 for g in found)
