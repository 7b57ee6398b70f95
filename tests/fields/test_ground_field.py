"""Towers on a ground field that the package knows through the protocol alone."""

import pytest
from sage.all import QQ, PolynomialRing, prod
from test_paper import factorial_operator, harmonic_operator

from sage_pisigma import PiSigmaField


class Opaque:
    """The field Q(x) with x -> x + 1, as a plain Sage fraction field."""

    def __init__(self):
        self._field = QQ["x"].fraction_field()
        self._model = PiSigmaField(QQ, {"x": "x + 1"})

    def _out(self, f):
        return self._field(str(f))

    def field(self):
        return self._field

    def constant_field(self):
        return QQ

    def sigma(self, f, i):
        return f(self._field.gen() + i)

    def factor(self, polynomial):
        flat = PolynomialRing(QQ, ("x", *polynomial.parent().variable_names()))
        cleared = polynomial * prod(c.denominator() for c in polynomial.coefficients())
        terms = (
            flat(c.numerator()) / c.denominator()[0] * flat.monomial(0, *e)
            for e, c in cleared.dict().items()
        )
        gens = self._field.gen(), *polynomial.parent().gens()
        return [(polynomial.parent()(f(*gens)), e) for f, e in sum(terms).factor()]

    def pi_regularity(self, f, g):
        return self._model.pi_regularity(f, g)

    def sigma_regularity(self, f, g):
        return self._model.sigma_regularity(f, g)

    def multiplicative_relations(self, elements):
        return self._model.multiplicative_relations(elements)

    def solve_parameterized(self, operator, rhs):
        return [(self._out(g), c) for g, c in self._model.solve_parameterized(operator, rhs)]

    def hypergeometric_candidates(self, operator):
        return [self._out(u) for u in self._model.hypergeometric_candidates(operator)]


GROUND = Opaque()
H = PiSigmaField(GROUND, {"h": "h + 1/(x+1)"})
P = PiSigmaField(GROUND, {"p": "(x+1)*p"})


@pytest.mark.parametrize("strategy", ["rational", "polynomial"])
def test_the_papers_answers(strategy):
    x, h = H("x"), H.gen()
    found = H.hypergeometric_solutions(harmonic_operator(x, h), strategy=strategy)
    assert {y.certificate() for y in found} == {h.sigma() ** (j + 1) / h**j for j in (1, 2)}
    x, p = P("x"), P.gen()
    v = (p + x**2) / p
    found = P.hypergeometric_solutions(factorial_operator(x, p), strategy=strategy)
    assert {y.certificate() for y in found} == {(x + 1) * p, 2 * (x + 1) ** 2 * p * v.sigma() / v}


def test_both_monomials_on_top():
    field = H.pi_extension("x + 1", names="p")
    x, (h, p) = field("x"), field.gens()
    g = p * h / (p + h) + h**2
    assert field.telescope(g.sigma() - g) - g in QQ
    assert field.spread((p + h).sigma(2), p + h) == [2]
    assert H.spread(H.gen().sigma(20), H.gen()) == [20]
    assert list(field.pseudo_orbit(2 * h, 4 * x * h * h.sigma())) == [2]
    assert field.constant_field() is QQ and H.base_field() is GROUND.field()
    assert (
        len(
            H.dalembertian_solutions(
                [x._in_ground() + 1, -2 * x._in_ground() - 3, x._in_ground() + 2]
            )
        )
        == 2
    )
    with pytest.raises(ValueError, match="no Sigma"):
        H.sigma_extension("1/(x + 5)", names="s")


@pytest.mark.parametrize(
    "operation, call",
    [
        ("factor", lambda F: F.spread(F.gen(), F.gen().sigma())),
        ("sigma_regularity", lambda F: F.spread(F.gen(), F.gen().sigma())),
        ("pi_regularity", lambda F: F.pi_regularity(2, 4)),
        ("multiplicative_relations", lambda F: F.pi_extension(2, names="t")),
        ("solve_parameterized", lambda F: F.telescope(1)),
        ("hypergeometric_candidates", lambda F: F.hypergeometric_solutions([1, 2, 3])),
    ],
)
def test_a_missing_operation_is_named(operation, call):
    lacking = type("Lacking", (Opaque,), {operation: None})()
    with pytest.raises(NotImplementedError, match=f"lacks the operation {operation}"):
        call(PiSigmaField(lacking, {"h": "h + 1/(x+1)"}))
