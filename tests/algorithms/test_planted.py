"""Plant solutions in random towers, and find them all again."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from planting import CONSTANTS, annihilator, apply, elements, polynomials, spans, towers
from sage.all import QQ

from sage_pisigma import PiSigmaField
from sage_pisigma.algorithms import growths

every_constant_field = pytest.mark.parametrize("constants", CONSTANTS)


def height(constants):
    return 3 if constants in ("rational", "parameter") else 2


@every_constant_field
@given(data=st.data())
def test_hypergeometric_solutions_are_found_again(constants, data):
    field = data.draw(towers(constants, height(constants)))
    cofactors = data.draw(st.lists(polynomials(field), min_size=2, max_size=2))
    planted = [data.draw(elements(field)) * v.sigma() / v for v in cofactors]
    operator = annihilator(field, planted)
    strategy = data.draw(st.sampled_from(["rational", "rational", "polynomial"]))
    found = field.hypergeometric_solutions(operator, strategy=strategy)
    assert len(found) == operator.degree()
    assert spans(field, [y.certificate() for y in found], planted)


@every_constant_field
@given(data=st.data())
def test_parameterized_solutions_are_found_again(constants, data):
    field = data.draw(towers(constants, height(constants)))
    homogeneous, preimage, ratio = (data.draw(elements(field)) for _ in range(3))
    operator = annihilator(field, [homogeneous.sigma() / homogeneous, ratio]).list()
    rhs = [apply(operator, preimage), data.draw(elements(field))]
    found = field.solve_parameterized(operator, rhs)
    for g, c in found:
        assert apply(operator, g) == c[0] * rhs[0] + c[1] * rhs[1]
    kernel = [g.sigma() / g for g, c in found if not any(c)]
    assert spans(field, kernel, [homogeneous.sigma() / homogeneous])
    assert any(c[0] for _, c in found)
    denominator = field.universal_denominator(operator, rhs)
    for g in homogeneous, preimage:
        assert field.shift_distance((g * denominator).denominator(), 1) == 0


@given(data=st.data(), degree=st.integers(2, 9))
def test_the_degree_bound_in_a_sum_reaches_planted_polynomials(data, degree):
    field = PiSigmaField(QQ, {"x": "x + 1", "h": "h + 1/(x+1)"})
    h = field.gen(1)
    planted = [
        h**degree + data.draw(polynomials(field)),
        h ** data.draw(st.integers(0, degree)) * data.draw(polynomials(field.base_field())),
    ]
    planted = [f for f in planted if f]
    operator = annihilator(field, [f.sigma() / f for f in planted])
    assert len(field.polynomial_solutions(operator)) == operator.degree()


@given(data=st.data())
def test_a_left_factor_adds_no_solution(data):
    field = data.draw(towers(height=2).filter(lambda f: f.gen().sigma() == f.gen() + 1))
    S, ratio = field.operator_ring("S").gen(), data.draw(elements(field))
    found = field.hypergeometric_solutions((S**2 + field.gen() * S + 1) * (S - ratio))
    assert [y.certificate() for y in found] == [ratio]


@given(data=st.data(), steps=st.integers(-25, 25))
def test_shift_distances(data, steps):
    field = data.draw(towers(height=2))
    f = field.gens()[-1] ** data.draw(st.integers(1, 2)) + data.draw(
        polynomials(field.base_field()) if field.ngens() > 1 else st.just(3)
    )
    assert field.shift_distance(f, 7 * f.sigma(steps)) == steps
    assert abs(steps) in field.spread(f.sigma(abs(steps)), f)


@given(data=st.data())
def test_relations_and_normal_forms(data):
    field = data.draw(towers())
    f, g, w = (data.draw(elements(field)) for _ in range(3))
    lattice = field.multiplicative_relations([f, g, f**2 / g**3 * w.sigma() / w])
    assert lattice.ambient_module()([2, -3, -1]) in lattice
    for row in lattice.basis():
        assert field.rational_solutions(
            [-(f ** (row[0] + 2 * row[2])) * g ** (row[1] - 3 * row[2]), 1]
        )
    r = f * w.sigma(2) / w
    a, b, c = field.normal_form(r)
    assert r == a / b * c.sigma() / c and field.spread(a, b) == []
    assert 0 not in field.spread(a, c) and 0 not in field.spread(b, c.sigma())


@pytest.mark.parametrize("constants", ["rational", "quadratic", "parameter"])
@given(data=st.data())
def test_the_modular_filter_keeps_every_solution(constants, data):
    field = PiSigmaField(CONSTANTS[constants], {"x": "x + 1"})
    x, c = field.gen(), field(CONSTANTS[constants].gen())
    factor = st.builds(
        lambda a, b: x**2 + a * x + b, st.integers(0, 3), st.sampled_from([1, 2, 3, 5, 7, c + 4])
    )
    planted = [
        data.draw(factor) / data.draw(factor) * data.draw(st.sampled_from([1, 2, x]))
        for _ in range(2)
    ]
    operator = annihilator(field, planted)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(growths, "FILTER_THRESHOLD", 0)
        assert len(field.hypergeometric_solutions(operator)) == operator.degree()
