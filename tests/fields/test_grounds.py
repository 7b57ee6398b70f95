"""The ground fields of generic sequences and radicals, and towers over them."""

import random

import pytest
from sage import all as sage
from sage.all import QQ, ZZ, QuadraticField, dumps, latex, loads, matrix, prod

from sage_pisigma import FreeDifferenceField, PiSigmaField, RadicalDifferenceField

GROUNDS = {
    "free": lambda: FreeDifferenceField(QQ, "f, g"),
    "free with a parameter": lambda: FreeDifferenceField(QQ["a"].fraction_field(), "f"),
    "free over a number field": lambda: FreeDifferenceField(QuadraticField(2, "w"), "f"),
    "square root": lambda: RadicalDifferenceField(QQ, "x"),
    "cube root": lambda: RadicalDifferenceField(QQ, "2*x + 1", 3),
    "root of a product": lambda: RadicalDifferenceField(QQ, "x*(x + 1)"),
}
every_ground = pytest.mark.parametrize("name", GROUNDS)
seeds = pytest.mark.parametrize("seed", range(3))


def polynomial(K, rng, shifts=2):
    letters = [*(t.sigma(i) for t in K.gens() for i in range(shifts)), K(K.base_ring().gen())]
    return rng.randint(1, 3) + rng.choice(letters) * rng.choice(letters) + 4 * rng.choice(letters)


def element(K, rng, shifts=2):
    return polynomial(K, rng, shifts) / polynomial(K, rng, 1)


@every_ground
def test_they_are_sage_fields(name):
    K = GROUNDS[name]()
    sage.TestSuite(K).run(raise_on_failure=True)
    f = element(K, random.Random(1)).sigma(-1)
    assert loads(dumps(f)) == K(str(f)) == f
    F = PiSigmaField(K, {"s": f"s + 1/{K.gens()[-1]}_1"})
    assert loads(dumps(F.gen() * f)) == F.gen() * f
    assert F.gen().sigma() - F.gen() == 1 / K.gens()[-1].sigma()


@every_ground
@seeds
def test_a_planted_solution_is_found(name, seed):
    K, rng = GROUNDS[name](), random.Random(seed)
    g, F = element(K, rng, 1 if "root" in name else 2), PiSigmaField(K)
    L = [polynomial(K, rng, 1).sigma(i) for i in range(2 + seed % 2)]
    b = sum(a * g.sigma(i) for i, a in enumerate(L))
    assert [h / c[0] for h, c in F.solve_parameterized(L, [b])] == [g]


@every_ground
@seeds
def test_planted_relations_and_products(name, seed):
    K, rng = GROUNDS[name](), random.Random(seed)
    F, g, u = PiSigmaField(K), element(K, rng), K.gens()[-1] + 2
    found = F.multiplicative_relations([u**2 * g.sigma() / g, u.sigma(-1) ** 3, K(2)])
    assert found == matrix(ZZ, [[3, -2, 0]]).row_module()
    assert F.pi_regularity(u, prod(u.sigma(i) for i in range(seed))) == seed
    assert F.pi_regularity(u, u * u.sigma(2)) is None
    assert F.sigma_regularity(u, sum(F(u).sigma_factorial(i) for i in range(seed + 1))) == seed


@seeds
def test_a_planted_right_factor_is_found(seed):
    K, rng = GROUNDS["free"](), random.Random(seed)
    F = PiSigmaField(K)
    S, r = F.operator_ring().gen(), 3 * element(K, rng)
    assert r in [
        y.certificate() for y in F.hypergeometric_solutions((S - polynomial(K, rng)) * (S - r))
    ]


def test_sums_over_a_generic_sequence():
    K = FreeDifferenceField(QQ, "f")
    F = PiSigmaField(K, {"n": "n + 1", "s": "s + f", "t": "t + f^2"})
    (f,), (n, s, t) = K.gens(), F.gens()
    assert F.telescope(2 * s * f) == s**2 - t
    assert F.telescope(f.sigma(2)) == s + f + f.sigma()
    assert F.telescope(n * f) is None
    with pytest.raises(ValueError, match="no Sigma"):
        F.sigma_extension(f.sigma(-3), "u")
    with pytest.raises(ValueError, match="no Pi"):
        F.pi_extension(-f.sigma(2) / f, "u")


def test_sums_and_products_of_roots():
    K = RadicalDifferenceField(QQ, "x")
    (x, r), F = K.gens(), PiSigmaField(K, {"s": "s + 1/r", "p": "r*p"})
    s, p = F.gens()
    assert F.telescope(1 / (x * r.sigma() + (x + 1) * r)) == -1 / r
    assert F.telescope((r - 1) * p) == p
    assert F.telescope(r) is None
    assert F.telescope(2 * s / r + 1 / x) == s**2
    with pytest.raises(ValueError, match="no Pi"):
        F.pi_extension(x + 7, "q")


@pytest.mark.parametrize(
    "factors",
    [
        ["s - r_5", "s + r_5"],
        ["s - r*r_2", "s + r*r_2", "s - 1"],
        ["s^2 - r", "s^2 + r"],
        ["s^2 - 2*x", "s - r - r_1", "s - r - r_1"],
        ["s*r - t", "s*r + t"],
    ],
)
def test_factors_take_in_the_roots_that_they_need(factors):
    F = PiSigmaField(RadicalDifferenceField(QQ, "x"), {"s": "s + 1/r", "t": "t + 1/x"})
    found = prod(map(F, factors)).factor()
    assert found.value() == prod(map(F, factors))
    assert sum(e for _, e in found) == len(factors)


def test_factors_over_a_number_field():
    F = PiSigmaField(GROUNDS["free over a number field"](), {"s": "s + f"})
    assert len(F("(f_1 + w)*(s^2 - 2*f^2)").factor()) == 2
    assert F.multiplicative_relations([F("f^2 - 2"), F("f_1 - w"), F("f_2 + w")]).rank() == 1


def certificates(F, L):
    return [y.certificate() for y in F.hypergeometric_solutions(L)]


@pytest.mark.parametrize("seed", range(6))
def test_planted_hypergeometric_solutions_over_roots(seed):
    K, rng = GROUNDS["square root"](), random.Random(seed)
    r, F = K.gen(1), PiSigmaField(K)
    S, a, b = F.operator_ring().gen(), polynomial(K, rng, 1), polynomial(K, rng, 1)
    assert a in certificates(F, (S - b) * (S - a))
    for other in b + 1, 2 * a, a * (r.sigma() + 1) / (r + 1), a * r:
        assert len(certificates(F, (S - a).left_lcm(S - other))) == 2


def test_hypergeometric_solutions_over_roots():
    K = RadicalDifferenceField(QQ, "x")
    r, F = K.gen(1), PiSigmaField(K)
    S, a = F.operator_ring().gen(), r + r.sigma()
    assert certificates(F, S**2 - r * S - 1) == []
    assert certificates(F, (S**2 - r * S - 1) * (S - r)) == [r]
    assert certificates(F, (S - 1) * (S - a)) == [a]
    assert {*certificates(F, (S - a).left_lcm(S - 2 * a))} == {F(a), F(2 * a)}
    G = PiSigmaField(K, {"s": "s + 1/r"})
    S, s = G.operator_ring().gen(), G.gen()
    assert certificates(G, (S - s) * (S - r * s)) == [r * s]


def test_cube_roots_need_their_roots_of_unity():
    F = PiSigmaField(RadicalDifferenceField(sage.CyclotomicField(3), "x", 3))
    assert certificates(F, [F("r"), F("-1 - r_1"), 1]) == [F("r")]
    with pytest.raises(NotImplementedError, match="roots of unity"):
        certificates(PiSigmaField(GROUNDS["cube root"]()), ["r", "-1 - r_1", 1])


def test_creative_telescoping_takes_the_fewest_terms():
    F = PiSigmaField(QQ["n"].fraction_field(), {"k": "k + 1", "b": "(n - k)/(k + 1)*b"})
    n, (k, b) = F("n"), F.gens()
    terms = [b**2, (b * (n + 1) / (n + 1 - k)) ** 2, k * b**2]
    g, c = F.creative_telescoping(terms)
    assert c == (-(4 * n + 2) / (n + 1), 1, 0)
    assert g.sigma() - g == sum(a * f for a, f in zip(c, terms))
    assert F.creative_telescoping(terms[:1]) is None
    assert F.creative_telescoping([]) is None


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: RadicalDifferenceField(QQ, "x^2"), "squarefree"),
        (lambda: RadicalDifferenceField(QQ, "1/x"), "squarefree"),
        (lambda: RadicalDifferenceField(QQ, "2"), "squarefree"),
        (lambda: RadicalDifferenceField(QQ, "x", 1), "degree"),
        (lambda: FreeDifferenceField(QQ, "f, f_1"), "used twice"),
        (lambda: FreeDifferenceField(QQ["f"], "f"), "used twice"),
        (lambda: PiSigmaField(FreeDifferenceField(QQ, "f"), {"f_2": "f_2 + 1"}), "used twice"),
    ],
)
def test_bad_fields_are_refused(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_shifts_print_as_indices():
    (f,) = FreeDifferenceField(QQ, "f").gens()
    assert latex(f.sigma(-2) * f.sigma()) == "f_{-2} f_{1}"
