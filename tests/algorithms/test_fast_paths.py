"""Each fast path agrees with the plain one."""

import itertools

import pytest
from flint import fmpq_poly
from hypothesis import given, settings
from hypothesis import strategies as st
from planting import CONSTANTS, annihilator, apply, elements, spans, towers
from planting import polynomials as small_polynomials
from sage.all import QQ

from sage_pisigma import PiSigmaField
from sage_pisigma.algorithms import (
    banded,
    curvature,
    growths,
    parameterized,
    pi_bounds,
    reduction,
    sieve,
    valuations,
)
from sage_pisigma.algorithms.candidates import Search
from sage_pisigma.algorithms.representatives import Representatives
from sage_pisigma.arithmetic import lifting, linear, modular_kernel, polynomials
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


def internal(field, operator):
    return operators.normalized(field._tower, field._operator(operator))


@pytest.mark.parametrize("constants", ["rational", "quadratic", "parameter"])
@given(data=st.data(), degree=st.integers(0, 7))
def test_the_banded_recurrence(constants, data, degree):
    """It gives the very basis of the dense system."""
    step = data.draw(st.sampled_from([1, -2, QQ(1) / 3, CONSTANTS[constants].gen()]))
    field = PiSigmaField(CONSTANTS[constants], {}).sigma_extension(step, names="x")
    f, g, h = (data.draw(small_polynomials(field)) * field.gen() ** i for i in (2, 3, 0))
    second = data.draw(st.sampled_from([g.sigma() / g, data.draw(elements(field))]))
    operator = internal(field, annihilator(field, [f.sigma() / f, second]))
    image, pole = operators.apply(field._tower, operator, (g * h)._value), (h / (f + 7))._value
    rhs = [image + pole, h._value, field(0)._value, pole][: data.draw(st.integers(0, 4))]
    dense = parameterized._by_linear_algebra(field._tower, operator, rhs, range(degree + 1))
    assert banded.polynomial_solutions(field._tower, operator, rhs, degree) == dense


@pytest.mark.parametrize("image", ["x + 1", "x - 1/2", "2*x"])
@given(data=st.data(), size=st.integers(1, 9), prime=st.sampled_from([1, 1 << 62]))
def test_the_system_modulo_primes(image, data, size, prime):
    """It gives the very basis of the dense system, also if the first primes are unlucky."""
    field = PiSigmaField(QQ, {"x": image})
    f, g, h = (data.draw(small_polynomials(field)) * field.gen() ** i for i in (2, 3, 0))
    f += data.draw(st.sampled_from([0, QQ((10**40 + 1, 3**50))]))
    second = data.draw(st.sampled_from([g.sigma() / g, data.draw(elements(field))]))
    operator = internal(field, annihilator(field, [f.sigma() / f, second]))
    rhs = [operators.apply(field._tower, operator, (g * h)._value), h._value, field(0)._value]
    rhs = rhs[: data.draw(st.integers(0, 3))]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(modular_kernel, "_FIRST_PRIME", prime)
        fast = parameterized._by_primes(field._tower, operator, rhs, size)
    assert fast == parameterized._by_linear_algebra(field._tower, operator, rhs, range(size))


@pytest.mark.parametrize("image", ["x + 1", "x - 1/2", "2*x"])
@given(data=st.data(), distance=st.integers(5, 11))
def test_poles_far_apart(image, data, distance):
    """The short denominator and the bound modulo a prime, against the whole denominator."""
    field = PiSigmaField(QQ, {"x": image})
    pole = 1 / (field.gen() + 3)
    far, run = pole.sigma(distance), sum(pole.sigma(i) for i in range(distance))
    choices = st.sampled_from([field(1), pole * far, pole + 2 * far, run, far**2, run * far])
    planted = [data.draw(choices) for _ in range(data.draw(st.integers(1, 2)))]
    operator = annihilator(field, [f.sigma() / f for f in planted]).list()
    rhs = [apply(operator, data.draw(choices)), data.draw(choices), far]
    rhs = rhs[: data.draw(st.integers(1, 3))]
    plain = field.solve_parameterized(operator, rhs)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(valuations, "LONG_RUN", 1)
        fast = field.solve_parameterized(operator, rhs)
    assert len(fast) == len(plain)
    assert all(apply(operator, g) == sum(a * b for a, b in zip(c, rhs)) for g, c in fast)
    equation = field._equation(operator, rhs)
    divisor = valuations.divisor_bound(field._tower, *equation)
    assert parameterized._most(field._tower, *equation, divisor) in (None, len(plain))


def test_a_distance_beyond_any_denominator():
    field = PiSigmaField(QQ, {"x": "x + 1"})
    g = field("1/((x + 1)*(x + 10^9))")
    assert field.telescope(g.sigma() - g) - g in QQ
    assert field.telescope(field("1/(x + 1) + 1/(x + 5000)")) is None


@given(data=st.data(), total=st.integers(-3, 3), modulus=st.integers(1, 5), is_short=st.booleans())
def test_meeting_in_the_middle(data, total, modulus, is_short):
    growth, size = st.integers(-2, 3), data.draw(st.integers(0, 5))
    options, degrees, weights = (
        data.draw(st.lists(kind, min_size=size, max_size=size))
        for kind in (st.lists(growth, min_size=1, unique=True), st.integers(1, 2), growth)
    )
    plain = [
        e
        for e in itertools.product(*options)
        if sum(a * b for a, b in zip(e, degrees)) == total
        and any((sum(a * b for a, b in zip(e, weights)) - t) % modulus == 0 for t in (1, 3))
    ]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(growths, "ONE_BATCH", 10**6 if is_short else 0)
        cases = [growths.within_reach(options, degrees, total)]
        found = growths.batches(cases, degrees, total, growths.Congruence(weights, [1, 3], modulus))
        assert sorted(e for batch in found for e in batch) == sorted(plain)


PERIODIC = [
    ("rational", {"t": "2*t"}),
    ("parameter", {"t": "q*t"}),
    ("quadratic", {"t": "(w + 2)*t"}),
    ("rational", {"x": "x + 1", "t": "t + 1/(x + 1)"}),
    ("parameter", {"x": "x + 1", "t": "q*t"}),
    ("rational", {"x": "3*x", "t": "t + 1/(1 - x)"}),
]


@settings(max_examples=settings().max_examples * 2)
@given(data=st.data(), tower=st.sampled_from(PERIODIC))
def test_the_norm_of_a_candidate_is_an_eigenvalue(data, tower):
    field = PiSigmaField(CONSTANTS[tower[0]], tower[1])
    ratio, cofactor, a, b = (data.draw(elements(field)) for _ in range(4))
    S = field.operator_ring("S").gen()
    operator = internal(field, (a * S + b) * (S - ratio * cofactor.sigma() / cofactor))
    found = list(itertools.islice(curvature.curvatures(field._tower, operator), 2))
    assert found
    for c in found:
        if c.eigenvalues is not None and (norm := c.norm(ratio._value)) is not None:
            assert norm in [value for value, _ in c.eigenvalues]


@given(data=st.data(), tower=st.sampled_from([*PERIODIC, ("rational", {"x": "x + 1"})]))
def test_the_search_in_towers(data, tower):
    """Curvatures, trailing types and batches, against all growths of the right degree."""
    field = PiSigmaField(CONSTANTS[tower[0]], tower[1])
    t, S = field.gens()[-1], field.operator_ring("S").gen()
    factor = st.sampled_from([t + 1, t + 3, t + 5, t - 15, (t + 3).sigma(), t, field(1)])
    planted = [data.draw(factor) / data.draw(factor) for _ in range(2)]
    left = data.draw(st.sampled_from([S**0, S**2 + t * S + 1]))
    operator = left * annihilator(field, planted)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(growths, "ONE_BATCH", 0)
        fast = field.hypergeometric_solutions(operator)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(growths, "_IDLE_CURVATURES", 0)
        patch.setattr(
            Search,
            "_with_trailing_type",
            lambda self, degree, _: [growths.combinations(self.options, self.degrees, degree)],
        )
        assert len(fast) == len(field.hypergeometric_solutions(operator))
    assert spans(field, [y.certificate() for y in fast], planted)


def test_the_curvature_leaves_few_candidates():
    field = PiSigmaField(QQ, {"x": "x + 1", "h": "h + 1/(x+1)"})
    planted = [field(f"(h + {i})/(h + {i}*x)") for i in (1, 2, 3)]
    assert len(field.hypergeometric_candidates(annihilator(field, planted))) == 3


@given(data=st.data(), power=st.integers(-3, 3))
def test_the_exponents_of_cofactors(data, power):
    """From the edges of the operator, against those of its twist."""
    field = data.draw(towers(height=2).filter(lambda f: f._tower.is_pi))
    tower, ratio, other = field._tower, data.draw(elements(field)), data.draw(elements(field))
    v = data.draw(small_polynomials(field)) * field.gens()[-1] ** power
    operator = internal(field, annihilator(field, [ratio * v.sigma() / v, other]))
    twisted = operators.normalized(tower, operators.twist(tower, operator, ratio._value))
    fast = pi_bounds.cofactor_range(tower, operator, ratio._value, parameterized.solution_types)
    assert fast and fast == parameterized.exponent_range(tower, twisted, ())


@given(data=st.data(), ratio=st.sampled_from(["1", "-1", "x + 1", "2/(x + 1/2)"]))
def test_the_reduction_of_rational_functions(data, ratio):
    """It leaves no remainder just if the parameterized solver finds a solution."""
    field = PiSigmaField(QQ, {"x": "x + 1"})
    tower, r = field._tower, field(ratio)._value
    g, extra = (data.draw(elements(field))._value for _ in range(2))
    f = r * tower.sigma(g) - g + extra * data.draw(st.integers(0, 1))
    reducer = reduction.reducer(tower, r, Representatives(lambda prime: 0))
    h, remainder = reducer.reduce(f)
    assert f == r * tower.sigma(h) - h + sum(c * b for b, c in remainder.items())
    assert bool(remainder) == (parameterized.telescope(tower, f, r) is None)
