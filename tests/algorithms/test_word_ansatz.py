"""Large operators are solved in words, and each solution is verified."""

import pytest
from direct import value
from flint import fmpq, fmpz_poly
from sage.all import QQ, ZZ, function, matrix, var

from sage_pisigma import PiSigmaField, solve_recurrence
from sage_pisigma.algorithms import dalembertian, word_ansatz
from sage_pisigma.algorithms.term_ring import TermRing
from sage_pisigma.algorithms.word_solutions import WordSolution, are_solutions
from sage_pisigma.algorithms.words import Letter
from sage_pisigma.towers import operators

FIELD = PiSigmaField(QQ, {"n": "n + 1"})
TOWER = FIELD._tower
x, n, y = TOWER.t, var("n"), function("y")


def annihilator(words, cofactor):
    ring, operator = TermRing(TOWER), (TOWER.one,)
    term = ring.zero
    for i, word in enumerate(words):
        letters = tuple(Letter.of(a, TOWER.one * c) for a, c in word)
        term += ring.harmonic(letters) * ((x**2 + 7 * i + 3) * cofactor / (x + i % 3) ** 2)
    while term:
        product, _, f = max(term, key=lambda p: [dict(p[1]).get(s, 0) for s in ring.sums[::-1]])
        ratio = product.ratio * TOWER.sigma(f) / f
        term = term.sigma() - term * ratio
        operator = operators.multiply(TOWER, (-ratio, TOWER.one), operator)
    return operators.normalized(TOWER, operator)


WORDS = [
    [[(2, 1), (1, 1)], [(1, -1), (2, 1)], [(5, 1)], []],
    [[(1, 2), (1, -1)], [(1, 1), (1, 1), (1, 1)], [(2, 2)]],
]


@pytest.fixture(autouse=True)
def for_all_sizes(monkeypatch):
    monkeypatch.setattr(word_ansatz, "_SMALLEST", 0)


@pytest.mark.parametrize("words", WORDS, ids=range(2))
def test_the_ansatz_has_all_solutions(words):
    operator = annihilator(words, 1 / (x - 2))
    found, ring = word_ansatz.basis_in_words(TOWER, operator), TermRing(TOWER)
    assert len(found) == len(operator) - 1
    assert not any(dalembertian.apply(operator, solution.term(ring)) for solution in found)


@pytest.mark.parametrize("is_reached", [True, False])
def test_the_basis_is_whole_with_or_without_the_ansatz(is_reached):
    operator = annihilator(WORDS[0], 1 if is_reached else 1 / (2 * x + 1))
    assert bool(word_ansatz.basis_in_words(TOWER, operator)) == is_reached
    coefficients = [ZZ["n"](str(FIELD._wrap(a))) for a in operator]
    basis = solve_recurrence(coefficients, y(n)).basis()
    values = matrix([[value(f, n=m) for m in range(3, 4 + len(basis))] for f in basis])
    assert values.rank() == len(operator) - 1
    assert not values * matrix([a(3) for a in coefficients]).T


def test_a_wrong_rational_part_is_seen():
    operator = [fmpz_poly([1, 1]), fmpz_poly([-3, -2]), fmpz_poly([2, 1])]
    one, harmonic = {(0, 0): fmpq(1)}, ((1, fmpq(1)),)
    assert are_solutions(operator, [WordSolution(fmpq(1), {harmonic: one})])
    assert not are_solutions(operator, [WordSolution(fmpq(1), {harmonic: one, (): {(0, -1): 1}})])
