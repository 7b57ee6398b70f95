"""Fields as Sage parents, and the errors for bad input."""

import pytest
from sage.all import (
    CC,
    GF,
    QQ,
    RR,
    SR,
    ZZ,
    CyclotomicField,
    Infinity,
    NumberField,
    OrePolynomialRing,
    QQbar,
    QuadraticField,
    latex,
    polygen,
)
from sage.all import TestSuite as Suite

from sage_pisigma import PiSigmaField, gosper_petkovsek_form

TOWER = {"x": "x + 1", "h": "h + 1/(x+1)"}
F = PiSigmaField(QQ, TOWER)
G = F.pi_extension("x + 1", names="p")
x, h = F.gens()
p = G.gen(2)
z = polygen(QQ)
RELATIVE = QuadraticField(2, "a").extension(z**2 - 3, "b")
CONSTANTS = [
    QQ,
    QQ["a", "b"].fraction_field(),
    QQ["a"].fraction_field()["b"].fraction_field(),
    NumberField(2 * z**3 - 5, "a"),
    CyclotomicField(5, "a"),
    RELATIVE,
    RELATIVE["q"].fraction_field(),
]


@pytest.mark.parametrize("constants", CONSTANTS, ids=str)
def test_every_kind_of_constants(constants):
    field = PiSigmaField(constants, TOWER)
    x, h = field.gens()
    c, S = constants.gen() + 1, field.operator_ring("S").gen()
    Suite(field).run(raise_on_failure=True)
    assert field(c) == c and constants(field(c)) == c and field.constant_field() is constants
    f = (h + c * x) / (x - c) ** 2
    assert field(str(f)) == f and f.factor().value() == f and f.numerator() / f.denominator() == f
    assert field.telescope(f.sigma() - f) - f in constants
    assert field.spread((h + c).sigma(3), h + c) == [3]
    L = (S - c * h) * (S - f.sigma() / f)
    assert [y.certificate() for y in field.hypergeometric_solutions(L)] == [f.sigma() / f]
    assert len(field.dalembertian_solutions(L)) == 2


def test_parents_are_unique():
    assert PiSigmaField(QQ, ["1 + x", "(x*h + h + 1)/(x + 1)"], names="x,h") is F
    assert PiSigmaField(ZZ, TOWER) is F and G.base_field() is F
    assert PiSigmaField(F, {"p": "(x + 1)*p"}) is G


def test_coercions_and_conversions():
    assert (h + p).parent() is G and G(h) == h and F(G(h)) == h
    assert (
        QQ(F(2)) == 2 and ZZ(F(2)) == 2 and hash(F(2)) == hash(2) and F(1) / 2 in QQ and h not in QQ
    )
    R = QQ["h", "x"]
    assert F(R("h^2") / R("x + 1")) == h**2 / (x + 1) == F(SR.var("h") ** 2 / (SR.var("x") + 1))
    assert F("0.25x") == x / 4 and (SR(h / x) - SR.var("h") / SR.var("x")).is_trivial_zero()
    assert latex(F) == r"\Bold{Q}(x)(h)"
    larger = PiSigmaField(QQ["q"].fraction_field(), TOWER)
    assert (h * larger("q")).parent() is larger


def test_operators_meet_elements_of_a_larger_field():
    S = F.operator_ring("S").gen()
    assert (
        (S * p).list() == [0, (x + 1) * p]
        and (p * S).list() == [0, p]
        and (S - p).list() == [-p, 1]
    )
    assert S**3 * h == h.sigma(3) * S**3
    assert G.rational_solutions(S - x - 1) == [p]


def test_substitution():
    field = PiSigmaField(QuadraticField(-1, "i"), TOWER)
    i = field.constant_field().gen()
    assert (1 / (field.gen() + i)).subs(x=i, h=0) == 1 / (2 * i)
    assert (x / h).subs(x=h, h=x) == h / x and (x / h).subs(x=1, h=2).parent() is QQ
    with pytest.raises(ZeroDivisionError, match="pole"):
        (x / h).subs(h=0)


def test_huge_distances_are_found_at_once():
    field = PiSigmaField(QQ, {"t": "2*t", "x": "x + 1"})
    t, x = field.gens()
    assert field.shift_distance(x**2 + 1, (x + 10**12) ** 2 + 1) == 10**12
    assert field.shift_distance(x**2 + t, (x + 10**12) ** 2 + t) is None


def test_spreads_in_a_product():
    assert G.dispersion(p * (p + 1), p) == Infinity
    assert G.spread((p + x).sigma(30), (p + x) * (p + 1)) == [29, 30]


def test_factors_that_differ_by_a_huge_coefficient():
    assert F.base_field().spread((x + 10**30) * (x + 1), x) == [1, 10**30]
    assert len(((h * x + 2**40) * (h * x + 1)).factor()) == 2


def test_a_far_factor_stays_in_the_candidate():
    field = F.base_field()
    found = field.hypergeometric_solutions([-(field.gen() + 10**12), 1])
    assert [(y.candidate(), y.cofactor()) for y in found] == [(x + 10**12, 1)]


OTHER = PiSigmaField(QQ, {"x": "2*x"})
R = QQ["x"]


@pytest.mark.parametrize(
    "call, error, message",
    [
        (lambda: F.rational_solutions([0, 0]), ValueError, "zero operator"),
        (
            lambda: F.hypergeometric_solutions(F.operator_ring("S").zero()),
            ValueError,
            "zero operator",
        ),
        (
            lambda: F.rational_solutions(OrePolynomialRing(F, F.sigma() ** 2, "T").gen() - 1),
            ValueError,
            "another twist",
        ),
        (
            lambda: F.rational_solutions(OrePolynomialRing(R, R.hom([R("x + 2")]), "T").gen() - 1),
            ValueError,
            "another twist",
        ),
        (
            lambda: F.rational_solutions(OTHER.operator_ring("S").gen() - 1),
            ValueError,
            "another twist",
        ),
        (lambda: F.rational_solutions(x), TypeError, "neither"),
        (lambda: F.solve_parameterized([1, 1], x), TypeError, "list"),
        (lambda: PiSigmaField(QQ, {"x": "x + h", "h": "h + 1"}), ValueError, "later generator h"),
        (lambda: PiSigmaField(QQ, {"x": "2*x + 1"}), ValueError, r"x \+ b or a\*x"),
        (lambda: PiSigmaField(QQ, {"x": "x"}), ValueError, "no Sigma"),
        (lambda: PiSigmaField(QQ, {"x": "x + 1", "s": "s + 2*x + 1"}), ValueError, r"g = x\^2"),
        (lambda: F.pi_extension(-1, names="u"), ValueError, r"\(-1\)\^2"),
        (lambda: F.pi_extension(h.sigma() / h, names="u"), ValueError, "g = h"),
        (lambda: F.sigma_extension(1, names="x"), ValueError, "twice"),
        (lambda: F(p), TypeError, "p is no variable"),
        (lambda: F(OTHER.gen()), TypeError, "another shift"),
        (lambda: F("y + 1"), TypeError, "y is no variable"),
        (lambda: F("__import__(1)"), (TypeError, ValueError), "__import__"),
        (lambda: F(0.5), TypeError, "0.5"),
        (lambda: F("x^(10^12)"), ValueError, "limit"),
        (lambda: F.spread(1 / h, h), ValueError, "no polynomial in h"),
        (lambda: F.hypergeometric_solutions([1, 1], strategy="fast"), ValueError, "strategy"),
        (lambda: F.hypergeometric_solutions([1, 1], max_degree=-1), ValueError, "max_degree"),
        (lambda: F.telescope(1 / x - 1 / (x + 10**12)), NotImplementedError, "limit"),
        *[
            (lambda K=K: PiSigmaField(K, TOWER), NotImplementedError, str(K)[:10])
            for K in (RR, CC, GF(7), QQbar, SR)
        ],
        (
            lambda: PiSigmaField(GF(7)["q"].fraction_field(), TOWER),
            NotImplementedError,
            "Finite Field",
        ),
    ],
)
def test_bad_input_is_named(call, error, message):
    with pytest.raises(error, match=message):
        call()


def automorphisms():
    T = QQ["t"]
    yield from (T.hom([f]) for f in (T("t + 3"), T("2*t - 1"), T("4 - t"), T("t")))
    K = CyclotomicField(3)
    t = K["t"].gen()
    yield K["t"].hom([K.gen() * t + 1])
    yield K["t"].hom([t + K.gen()], base_map=K.hom([K.gen() ** 2]))
    C = QQ["y"].fraction_field()
    t, y = C["t"].gen(), C.gen()
    yield C["t"].hom([y * t + 1], base_map=C.hom([y + 1]))
    yield C["t"].hom([t + 1], base_map=C.hom([y + 1]))
    yield C["t"].hom([t + y], base_map=C.hom([1 - y]))


@pytest.mark.parametrize("sigma", list(automorphisms()), ids=lambda s: str(s(s.domain().gen())))
def test_normal_form_for_any_automorphism(sigma):
    t = sigma.domain().gen()
    f, g = t**2 + 5, t - 7
    r = sigma(sigma(sigma(f))) * sigma(g) ** 2 * (t + 11) / (f * g * sigma(sigma(t + 11)))
    a, b, c = gosper_petkovsek_form(r, sigma)
    assert r == a / b * sigma(c) / c and a.gcd(c).degree() == 0 == b.gcd(sigma(c)).degree()
    for _ in range(7):
        assert a.gcd(b).degree() == 0
        b = sigma(b)
