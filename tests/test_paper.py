"""The worked examples of the paper, by their LaTeX labels."""

import pytest
from direct import agree, k, n, read, value, y
from sage.all import QQ, ZZ, factorial, harmonic_number
from sage.functions.other import symbolic_product

from sage_pisigma import (
    PiSigmaField,
    gosper_petkovsek_form,
    prove_identity,
    solve_recurrence,
    sum_recurrence,
)
from sage_pisigma.algorithms import divisor_pairs, growths, newton
from sage_pisigma.algorithms.candidates import UNLIMITED, Search
from sage_pisigma.algorithms.parameterized import solution_types
from sage_pisigma.towers import operators

X = PiSigmaField(QQ, {"x": "x + 1"})
H = X.sigma_extension("1/(x + 1)", names="h")
P = X.pi_extension("x + 1", names="p")
x, h, p = X.gen(), H.gen(1), P.gen(1)


def harmonic_operator(x, h):
    a, b = 1 + h + h * x, 3 + 2 * h + 2 * x + 3 * h * x + h * x**2
    return [a**2 * b**2, -h * (1 + x) * (3 + 2 * x) * b**2, h * (1 + x) ** 2 * (2 + x) ** 3 * a]


def factorial_parts(x, p):
    return [
        7 + 3 * p + 6 * x + 5 * p * x + x**2 + 2 * p * x**2,
        16 + 7 * p + 16 * x + 12 * p * x + 3 * x**2 + 4 * p * x**2,
        2 + p + 4 * x + 2 * p * x + x**2,
    ]


def factorial_operator(x, p):
    a, b, c = factorial_parts(x, p)
    return [-2 * p**2 * (1 + x) ** 2 * (2 + x) * a, p * (1 + x) * (2 + x) * b, -c]


ALPHA, BETA = 1 + h + h * x, 3 + 2 * h + 2 * x + 3 * h * x + h * x**2
COFACTORS_H = [ALPHA * BETA, -h * (3 + 2 * x) * BETA, h * (2 + x) ** 2 * ALPHA]
A, B, C = factorial_parts(x, p)
COFACTORS_P = [-A, (1 + x) * B, -2 * (1 + x) * (2 + x) * C]


def internal(field, operator):
    return operators.normalized(field._tower, field._operator(operator))


@pytest.mark.parametrize(
    "operator, expected",
    [
        (
            harmonic_operator(n, harmonic_number(n)),
            [
                harmonic_number(n) ** e * symbolic_product(harmonic_number(k), k, 1, n)
                for e in (1, 2)
            ],
        ),
        (
            factorial_operator(n, factorial(n)),
            [
                f * symbolic_product(factorial(k), k, 1, n)
                for f in (1, (factorial(n) + n**2) * 2**n)
            ],
        ),
    ],
)
def test_RecExp(operator, expected):
    result = solve_recurrence(sum(a * y(n + i) for i, a in enumerate(operator)) == 0, y(n))
    assert result.is_complete() and len(result.basis()) == 2
    assert all(
        agree(value(f, n=m), value(g, n=m))
        for f, g in zip(result.basis(), expected)
        for m in range(1, 7)
    )


def test_ssi():
    a = h / (x + 2)
    assert (a.sigma() / a).sigma_factorial(3) == a.sigma(3) / a
    assert a.sigma(2).sigma_factorial(3) == a.sigma_factorial(5) / a.sigma_factorial(2)


@pytest.mark.parametrize("j", [1, 2])
def test_HyperDFHn1_and_2(j):
    r, L = ALPHA / (x + 1) * h.sigma() ** j / h**j, harmonic_operator(x, h)
    assert H.is_right_factor(L, r)
    assert sum(a * r.sigma_factorial(i) for i, a in enumerate(L)) == 0


def test_HyperDFHn3_and_6_to_9():
    assert set(H.rational_solutions(COFACTORS_H)) == {h, h**2}
    assert len(H.solve_parameterized(COFACTORS_H, [0])) == 3
    assert H.universal_denominator(COFACTORS_H) == 1
    assert H.degree_bound(COFACTORS_H) == 2
    assert X.rational_solutions([1 + x, -3 - 2 * x, 2 + x]) == [1]


@pytest.mark.parametrize("strategy", ["rational", "polynomial"])
def test_HyperDFHn4_and_MMAHyper(strategy):
    found = H.hypergeometric_solutions(harmonic_operator(x, h), strategy=strategy)
    assert {s.certificate() for s in found} == {
        ALPHA**3 / (h**2 * (1 + x) ** 3),
        ALPHA**2 / (h * (1 + x) ** 2),
    }
    if strategy == "polynomial":
        assert {(s.candidate(), s.cofactor()) for s in found} == {
            (ALPHA / (x + 1), h**j) for j in (1, 2)
        }


def test_HyperDFHn5_counts_of_pairs():
    tower, L = H._tower, internal(H, harmonic_operator(x, h))
    slopes = [edge.slope for edge in newton.edges(tower, L)]
    everything = list(divisor_pairs.all_pairs(tower, L, UNLIMITED))
    first = list(divisor_pairs.with_slope(tower, iter(everything), slopes))
    second = list(divisor_pairs.with_empty_spread(tower, iter(first)))
    assert (len(everything), len(first), len(second)) == (36, 10, 2)
    assert {H._wrap(prime) for pair in second for prime in pair.a} == {h.sigma(), h.sigma(2)}


def test_HyperDFHn5b_counts_of_pairs():
    L = internal(H, harmonic_operator(x, h))
    search = Search(H._tower, L, UNLIMITED, solution_types)
    (options,), (edge,) = search.options, newton.edges(H._tower, L)
    assert sorted(options) == [-2, -1, 0, 1, 2, 3, 4]
    assert list(growths.combinations(search.options, search.degrees, edge.slope)) == [(1,)]


def test_the_example_after_PNF():
    t = QQ["t"].gen()
    f, g = t**3, (t - 1) * (t - 2) * (t - 3)
    c = (t - 1) ** 3 * (t - 2) ** 2 * (t - 3)
    assert gosper_petkovsek_form(f / g, t.parent().hom([t + 1])) == (1, 1, c)
    assert X.spread(f(x), g(x)) == [1, 2, 3] and X.spread(c(x)) == [0, 1, 2]
    assert gosper_petkovsek_form(f / g, t.parent().hom([1 - t])) == (
        t**2,
        -(t - 2) * (t - 3),
        1 - t,
    )


def test_the_monomials_of_FactorialDF():
    assert PiSigmaField(QQ, {}).telescope(1) is None and X.telescope(1 / (x + 1)) is None
    assert X.multiplicative_relations([x + 1]).rank() == 0


@pytest.mark.parametrize("strategy", ["rational", "polynomial"])
def test_HyperDFn1(strategy):
    v = (p + x**2) / p
    found = P.hypergeometric_solutions(factorial_operator(x, p), strategy=strategy)
    assert {s.certificate() for s in found} == {(x + 1) * p, 2 * (x + 1) ** 2 * p * v.sigma() / v}
    assert P.rational_solutions([-2 * A, B, -C]) == [1]


def test_HyperDFn2_to_6():
    (g,) = P.rational_solutions(COFACTORS_P)
    assert g / (1 + x**2 / p) in QQ
    assert P.universal_denominator(COFACTORS_P) == p
    assert P.degree_bound([-A, B, -2 * C]) == 1
    inverse = X.pi_extension(1 / (x + 1), names="u")
    u = inverse.gen(1)
    a, b, c = factorial_parts(x, 1 / u)
    (f,) = inverse.polynomial_solutions([-a, (1 + x) * b, -2 * (1 + x) * (2 + x) * c])
    assert f / (1 + x**2 * u) in QQ


def test_KarrM():
    cases = [(1, [[0, 1]], [0]), (1 / (2 * (1 + x)), [], []), ((1 + x) / x**2, [[1, 1]], [-1])]
    for v, rows, orbit in cases:
        assert X.multiplicative_relations([x + 1, v]) == (ZZ**2).submodule(rows)
        assert list(X.pseudo_orbit(x + 1, v)) == orbit


def test_DoubleSum():
    inner = "Sum[(-1)^(k-r) a^(n-r) b^r C(k-1,k-r) C(x,r) C(x,n-k), {r,0,k}]"
    c0, c1 = sum_recurrence(inner, k, 0, n, y(n)).coefficients()
    assert agree(value(c0 / c1, n=3), value(read("(a+b)*(n-x)/(n+1)"), n=3))
    assert prove_identity(f"Sum[{inner}, {{k,0,n}}] == C(x,n) (a+b)^n", n).verify()
