"""Each fast path agrees with the plain one."""

import pytest
from flint import fmpq_poly
from hypothesis import given
from hypothesis import strategies as st
from planting import CONSTANTS, annihilator, apply, elements
from sage.all import QQ

from sage_pisigma import PiSigmaField
from sage_pisigma.algorithms import curvature, growths, sieve
from sage_pisigma.arithmetic import lifting, linear, polynomials
from sage_pisigma.towers import operators
from sage_pisigma.towers.tower import Tower

integers = st.lists(st.integers(-(10**12), 10**12), min_size=1, max_size=18)


@given(
    integers, integers, st.lists(st.integers(-50, 50), min_size=13, max_size=15), st.integers(1, 99)
)
def test_lifting(a, b, m, den):
    a, b, m = fmpq_poly(a, den), fmpq_poly([*b, 1]), fmpq_poly([*m, 6], 5)
    if b.gcd(m) == 1:
        assert lifting.quotient_modulo(a, b, m) == a * b.xgcd(m)[1] % m


@pytest.mark.parametrize("constants", ["rational", "quadratic", "parameter"])
@given(data=st.data())
def test_the_search_over_the_constants(constants, data):
    """The Fuchs relation, the curvature and the sieve, against all divisors of the outer coefficients."""
    field = PiSigmaField(CONSTANTS[constants], {"x": "x + 1"})
    x, c = field.gen(), field(CONSTANTS[constants].gen())
    factor = st.builds(lambda a, b: a * x + b, st.integers(1, 3), st.sampled_from([1, 2, 5, -4, c]))
    planted = [data.draw(factor) / data.draw(factor) for _ in range(2)]
    S = field.operator_ring("S").gen()
    operator = data.draw(st.sampled_from([S**0, S - data.draw(factor)])) * annihilator(
        field, planted
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(growths, "FILTER_THRESHOLD", 0)
        fast = field.hypergeometric_solutions(operator)
        patch.setattr(sieve, "MAX_SIEVED_DEGREE", -1)
        assert fast == field.hypergeometric_solutions(operator)
    if operator.degree() < 3:
        assert len(fast) == len(field.hypergeometric_solutions(operator, strategy="polynomial"))


@given(data=st.data())
def test_polynomial_solutions_over_the_constants(data):
    """The indicial polynomial and one linear system, against the general recursion."""
    field = PiSigmaField(QQ, {"x": data.draw(st.sampled_from(["x + 1", "x - 3", "2*x"]))})
    f, g, ratio = (data.draw(elements(field)) for _ in range(3))
    operator = annihilator(field, [f.sigma() / f, ratio]).list()
    fast = field.solve_parameterized(operator, [apply(operator, g), f])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Tower, "is_over_constants", False)
        other = PiSigmaField(QQ, {"z": str(field.gen().sigma()).replace("x", "z")})
        moved = [other(str(a).replace("x", "z")) for a in (*operator, apply(operator, g), f)]
        assert len(other.solve_parameterized(moved[:-2], moved[-2:])) == len(fast)


@given(data=st.data())
def test_relations_over_the_rationals(data):
    """FLINT's echelon form, against elimination by leading monomials."""
    field = PiSigmaField(QQ, {"x": "x + 1", "t": "2*t"})
    f, g, h = (data.draw(elements(field)).numerator() for _ in range(3))
    values = [(e * field.gens()[-1])._value for e in (f, g, 2 * f - 3 * g, h)]
    assert linear.constant_relations(values) == linear._eliminate(
        values[0].ring, [v.num for v in values]
    )


@given(data=st.data(), order=st.integers(1, 3))
def test_the_curvature_never_rules_out_a_planted_algebraic_solution(data, order):
    field = PiSigmaField(QQ, {"x": "x + 1"})
    x, S = field.gen(), field.operator_ring("S").gen()
    d, c = data.draw(st.sampled_from([-1, 2, 3, -7])), data.draw(st.integers(-3, 3))
    # The certificates are x + c + sqrt(d) and its conjugate.
    operator = (S**order + x * S + 3) * (S**2 - (2 * (x + c) + 1) * S + (x + c) ** 2 - d)
    primitive = operators.normalized(field._tower, field._operator(operator))
    assert not curvature.rules_out_extensions(field._tower, primitive, 0)


@given(data=st.data(), order=st.integers(1, 3))
def test_polar_parts(data, order):
    field = PiSigmaField(CONSTANTS["parameter"], {"x": "x + 1"})
    prime, f = field("x + q + 17")._value, data.draw(elements(field))._value
    rest = f / prime**order - polynomials.polar_part(f / prime**order, prime, order, 1)
    assert not rest.denominator(1).multiplicity(prime, 1)
