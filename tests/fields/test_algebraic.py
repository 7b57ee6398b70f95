"""Algebraic solutions, size controls, q-towers and d'Alembertian solutions."""

import pytest
from planting import annihilator, apply, spans
from sage.all import QQ, ComplexField, NumberField, QuadraticField, matrix, polygen

from sage_pisigma import PiSigmaField

F = PiSigmaField(QQ, {"x": "x + 1", "h": "h + 1/(x+1)"})
X = F.base_field()
x, h, z = X.gen(), F.gen(1), polygen(QQ)


def conjugates_operator(field, minimal, ratio):
    """The rational operator whose certificates are ``ratio`` at the roots of ``minimal``."""
    split = minimal.splitting_field("s")
    large = PiSigmaField(split, {str(t): str(t.sigma()) for t in field.gens()})
    planted = [ratio(root, *large.gens()) for root, _ in minimal.roots(split)]
    return [field(str(a)) for a in annihilator(large, planted).list()]


def check(field, L, degrees, **options):
    found = field.hypergeometric_solutions(L, algebraic=options.pop("algebraic", True), **options)
    assert sorted(y.field().constant_field().absolute_degree() for y in found) == degrees
    rows, numbers = [], ComplexField(300)
    for y in found:
        assert y.field().is_right_factor([y.embedding()(a) for a in L], y.certificate())
        point = {name: QQ((5, 7)) for name in field.variable_names()}
        rows.append(
            [numbers(y.certificate().sigma_factorial(i).subs(**point)) for i in range(len(found))]
        )
    assert not rows or abs(matrix(rows).det()) > 1e-40
    return found


@pytest.mark.parametrize(
    "field, minimal, ratio",
    [
        (X, z**2 + 1, lambda w, x: x + w),
        (X, z**2 - 2, lambda w, x: (x**2 + w) / (x + 3)),
        (X, z**3 - 2, lambda w, x: x + w),
        (X, z**3 - 2, lambda w, x: (x**3 - 2) / (x - w)),
        (X, z**2 - 5, lambda w, x: w * (x + w + 1) / (x + w)),
        (X, z**4 - 10 * z**2 + 1, lambda w, x: (w**2 - 5) * (x + w**3 - 9 * w)),
        (F, z**2 + 1, lambda w, x, h: h + w * x),
        (F, z**2 - 3, lambda w, x, h: h * (x + w)),
        (F, z**2 + z + 1, lambda w, x, h: w / (h + w)),
    ],
)
def test_conjugate_certificates(field, minimal, ratio):
    L = conjugates_operator(field, minimal, ratio)
    assert not field.hypergeometric_solutions(L)
    check(field, L, [minimal.degree()] * minimal.degree())


def test_each_solution_has_its_own_field():
    check(X, (z**5 - z - 1).list(), [5] * 5)
    check(X, ((z**2 - 2) ** 2 * (z**2 - 8) * (z**4 - 2) * (z - 3)).list(), [1] + [2] * 6 + [4] * 4)
    check(X, (z**5 - z - 1).list(), [5] * 5, strategy="polynomial")


@pytest.mark.parametrize("constants", [QuadraticField(2, "a"), NumberField(z**2 - 2, "a")])
def test_over_a_number_field(constants):
    field = PiSigmaField(constants, {"x": "x + 1"})
    found = check(field, [-constants.gen(), 0, 1], [4, 4])
    assert found[0].embedding()(constants.gen()) == found[0].certificate() ** 2


def test_parameters_admit_algebraic_numbers_only():
    field = PiSigmaField(QQ["q"].fraction_field(), {"t": "q*t"})
    q = field("q")
    assert len(field.hypergeometric_solutions([-2 * q**2, 0, 1], algebraic=True)) == 2
    assert not field.hypergeometric_solutions([-2 * q**3, 0, 1], algebraic=True)


def test_size_controls():
    L = ((z**2 - 2) * (z**3 - 2)).list()
    assert check(X, L, [2, 2], algebraic=2).restrictions() == {"algebraic": 2}
    assert not X.hypergeometric_solutions(L, algebraic=True).is_restricted()
    L = annihilator(F, [h**3 + x, 100 * h + 1, x + 1])
    for strategy in "rational", "polynomial":
        assert len(F.hypergeometric_solutions(L, strategy=strategy, max_degree=2)) == 2
        assert (
            len(F.hypergeometric_solutions(L, strategy=strategy, max_height=99, max_degree=2)) == 1
        )


def test_a_limit_does_not_duplicate_a_solution_over_a_larger_field():
    L = (
        annihilator(X, [x**2 + 1]).parent().gen() ** 2 + x * annihilator(X, [0]) + 1
    ) * annihilator(X, [x**2 + 1])
    assert not X.hypergeometric_solutions(L, algebraic=True, max_degree=1)


def test_candidates_cover_the_solutions():
    planted = [h * x, 2 / (h + 1)]
    for strategy in "rational", "polynomial":
        candidates = F.hypergeometric_candidates(annihilator(F, planted), strategy=strategy)
        assert all(any(1 in F.pseudo_orbit(u, r) for u in candidates) for r in planted)


@pytest.mark.parametrize(
    "constants, tower, certificates",
    [
        ("q", {"t": "q*t", "f": "(1 - q*t)*f"}, ["f*t", "(1 - q*t)/(1 + f)"]),
        ("q", {"t": "q*t", "g": "g + q*t/(1 - q*t)"}, ["g", "q^3*(1 - t)"]),
        ("q,r", {"x": "x + 1", "t": "q*t", "u": "r*u"}, ["t + u + x", "q/r"]),
        ("q", {"a": "4*a", "b": "6*b", "x": "x + 1"}, ["9", "a - b*x"]),
    ],
)
def test_q_towers(constants, tower, certificates):
    field = PiSigmaField(QQ[constants].fraction_field(), tower)
    planted = [field(r) for r in certificates]
    assert spans(
        field,
        [y.certificate() for y in field.hypergeometric_solutions(annihilator(field, planted))],
        planted,
    )


def test_dalembertian_solutions():
    S = F.operator_ring("S").gen()
    L = ((S**2 + x * S + 1) * (S + 1) * (S - h) * (S - 1)).list()
    found = F.dalembertian_solutions(L, apply(L, h / x))
    assert len(found) == 3 and not found.is_complete() and found.left_factor().degree() == 2
    assert all(y and not apply(L, y) for y in found)
    assert apply(L, found.particular()) == apply(L, h / x)
    assert F.dalembertian_solutions(S**2 + x * S + 1, 1 / x).particular() is None
