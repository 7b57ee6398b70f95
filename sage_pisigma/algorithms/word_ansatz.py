r"""
A basis in harmonic sums and S-sums for a large operator over `\QQ[n]`, without factoring it.

The factors of such an operator have huge apparent singularities, although its solutions are small.

1. Dropping the innermost letter from all words of a solution gives a solution again. So each solution is
   a rational function, plus known solutions with one letter appended to their words.
2. That is a linear system. It is solved modulo primes, from values of the sums, until nothing is new.
3. In the image of such a combination all words cancel but the empty one. Its coefficient is computed
   exactly.

The poles and the letters are an ansatz. It counts only if it gives as many solutions as the order.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice
from typing import Any, NamedTuple

import numpy
from flint import fmpq, fmpq_poly, fmpz_poly, nmod_mat, nmod_poly
from sage.all import ZZ

from ..arithmetic import polynomials
from ..arithmetic.fraction import Fraction, rational
from ..arithmetic.modular_kernel import Lift
from ..parallel.progress import progress
from ..towers import operators
from ..towers.ground import Operator
from ..towers.tower import Tower
from .sigma_bound import indicial_polynomial
from .word_solutions import Power, Word, WordSolution, are_solutions

#: A smaller operator is factored at once. The size is the order times the degree.
_SMALLEST = 300
#: The orders of poles, and the weights of letters, that are tried in turn; and the most unknowns.
_WEIGHTS, _MAX_UNKNOWNS = (4, 8, 16), 2500
#: Products of two residues fit into 64 bits. The values are taken far from all poles.
_FIRST_PRIME, _ORIGIN, _SPARE = 1 << 30, 1 << 20, 12
_MAX_PRIMES = 2000

_Array = Any


class _Column(NamedTuple):
    """A power, or a known solution with a letter of some weight appended."""

    known: WordSolution | None
    power: Power

    def parts(self, base: fmpq) -> dict[Word, dict[Power, fmpq]]:
        if self.known is None:
            return {(): {self.power: fmpq(1)}}
        letter = -self.power[1], base / self.known.base
        return {(*word, letter): f for word, f in self.known.parts.items()}


class _Values:
    """Sequences modulo a prime, at successive large integers. Each sum is 0 before the first."""

    def __init__(self, operator: Sequence[fmpz_poly], prime: int, count: int) -> None:
        self.prime, self.count = prime, count
        self._points = numpy.arange(_ORIGIN, _ORIGIN + count + len(operator))
        table = numpy.zeros((max(map(len, operator)), len(operator), 1), dtype=numpy.int64)
        for i, a in enumerate(operator):
            residues = [*map(int, nmod_poly(a, prime).coeffs())]
            table[: len(residues), i, 0] = residues
        self._operator = numpy.zeros((len(operator), count), dtype=numpy.int64)
        for row in table[::-1]:
            self._operator = (self._operator * self._points[:count] + row) % prime
        self.power, self.geometric = cache(self._power), cache(self._geometric)
        self.word, self.coefficients = cache(self._word), cache(self._coefficients)
        self.image = cache(self._image)

    def _residue(self, c: fmpq) -> int:
        return int(c.p % self.prime) * pow(int(c.q), -1, self.prime) % self.prime

    def _power(self, root: int, e: int) -> _Array:
        if abs(e) > 1:
            sign = 1 if e > 0 else -1
            return self.power(root, e - sign) * self.power(root, sign) % self.prime
        return numpy.array([pow(m - root, e, self.prime) for m in self._points.tolist()])

    def _geometric(self, base: fmpq) -> _Array:
        x = self._residue(base)
        return numpy.array([pow(x, m, self.prime) for m in self._points.tolist()])

    def _word(self, word: Word) -> _Array:
        if not word:
            return self.power(0, 0)
        (weight, base), p = word[0], self.prime
        return (
            self.geometric(base) * self.power(0, -weight) % p * self.word(word[1:]) % p
        ).cumsum() % p

    def _coefficients(self, known: WordSolution) -> list[tuple[Word, _Array]]:
        p = self.prime
        return [
            (
                word,
                sum(self.power(*power) * self._residue(c) % p for power, c in f.items())
                % p
                * self.geometric(known.outer_base(word))
                % p,
            )
            for word, f in known.parts.items()
        ]

    def _image(self, column: _Column, base: fmpq) -> _Array:
        p = self.prime
        if column.known is None:
            values = self.power(*column.power) * self.geometric(base) % p
        else:
            letter = -column.power[1], base / column.known.base
            values = (
                sum(f * self.word((*w, letter)) % p for w, f in self.coefficients(column.known)) % p
            )
        windows = numpy.lib.stride_tricks.sliding_window_view(values, self.count)
        return (self._operator * windows[: len(self._operator)] % p).sum(axis=0) % p

    def relations(self, columns: Sequence[_Column], base: fmpq, first: int) -> list[list[int]]:
        """Return the echelon basis of the relations that end in a column from ``first`` on."""
        images = numpy.array(
            [self.image(column, base)[: len(columns) + _SPARE] for column in columns]
        )
        form, rank = nmod_mat(images.T.tolist(), self.prime).rref()
        pivots: list[int] = []
        found = []
        for j in range(len(columns)):
            if len(pivots) < rank and form[len(pivots), j]:
                pivots.append(j)
            elif j >= first:
                found.append([0] * j + [1])
                for i, pivot in enumerate(pivots):
                    found[-1][pivot] = int(-form[i, j])
        return found


class _Ansatz:
    def __init__(self, operator: Sequence[fmpz_poly]) -> None:
        self.operator, self._at = operator, cache(lambda *key: _Values(operator, *key))

    def _values(self, columns: int) -> Iterator[_Values]:
        prime = _FIRST_PRIME
        while True:
            prime = int(ZZ(prime).next_prime())
            yield self._at(prime, 1 << (columns + _SPARE).bit_length())

    def _lifted(self, columns: Sequence[_Column], base: fmpq, first: int) -> list[WordSolution]:
        """The new solutions. Only the columns that one prime uses are kept for the others."""
        rough = next(self._values(len(columns))).relations(columns, base, first)
        used = sorted({j for row in rough for j, c in enumerate(row) if c})
        columns, first = [columns[j] for j in used], sum(j < first for j in used)
        lift, last = Lift(), None
        for values in islice(self._values(len(columns)), _MAX_PRIMES if rough else 0):
            rows = values.relations(columns, base, first)
            if [used[len(row) - 1] for row in rows] != [len(row) - 1 for row in rough]:
                break
            guess = lift.extended([nmod_poly(row, values.prime) for row in rows], values.prime)
            if guess and guess == last:
                return [_combination(row.coeffs(), columns, base) for row in guess]
            last = guess or last
        return []

    def solutions(
        self, bases: Sequence[fmpq], powers: Sequence[Power], weight: int
    ) -> list[WordSolution]:
        found: list[WordSolution] = []
        columns, first = [_Column(None, power) for power in powers], 0
        for _ in progress(iter(range(len(self.operator))), "depths of sums"):
            if (
                first == len(columns)
                or len(found) >= len(self.operator) - 1
                or len(columns) > _MAX_UNKNOWNS
            ):
                break
            new = [y for base in bases for y in self._lifted(columns, base, first)]
            found, first = found + new, len(columns)
            columns += [_Column(y, (0, -e)) for y in new for e in range(1, weight + 1)]
        return found


def _combination(weights: Sequence[fmpq], columns: Sequence[_Column], base: fmpq) -> WordSolution:
    parts: dict[Word, dict[Power, fmpq]] = {}
    for c, column in zip(weights, columns):
        for word, f in column.parts(base).items() if c else ():
            own = parts.setdefault(word, {})
            own.update({power: own.get(power, 0) + c * d for power, d in f.items()})
    trimmed = ((word, {power: c for power, c in f.items() if c}) for word, f in parts.items())
    return WordSolution(base, {word: f for word, f in trimmed if f})


def _growths(tower: Tower, operator: Operator) -> tuple[list[fmpq], int] | None:
    """The bases and the largest degree of the solutions, if each grows like `c^n n^d` times logarithms."""
    degree = max(a.degree(1) for a in operator)
    bases = fmpq_poly(
        [fmpq(*a.coefficient(1, degree).as_rational() or ()) for a in operator]
    ).roots()
    if sum(count for c, count in bases if c) < len(operator) - 1:
        return None
    degrees = []
    for c, count in bases:
        twisted = operators.twist(tower, operator, tower.one * rational(c.p, c.q))
        indicial = indicial_polynomial(tower, twisted)[1]
        roots = polynomials.integer_roots(indicial, 1)
        if sum(indicial.multiplicity(tower.t - d, 1) for d in roots) < count:
            return None
        degrees += roots
    return sorted((c for c, _ in bases), key=lambda c: (abs(c), -c)), max(degrees)


def _small_roots(a: fmpz_poly) -> list[int]:
    """The small integer roots, and rarely one that is none."""
    prime = int(ZZ(_FIRST_PRIME).next_prime())
    roots = (int(root) for root, _ in nmod_poly(a, prime).roots())
    return [
        r if r < _MAX_UNKNOWNS else r - prime for r in roots if min(r, prime - r) < _MAX_UNKNOWNS
    ]


def basis_in_words(tower: Tower, operator: Operator) -> list[WordSolution] | None:
    """Return as many independent solutions as the order, if the operator is large and the ansatz has them."""
    order = len(operator) - 1
    if tower.level != 1 or order < 3 or order * max(a.degree(1) for a in operator) < _SMALLEST:
        return None
    operator = operators.primitive(tower, operator)[0]
    fractions = [a for a in operator if isinstance(a, Fraction) and a.ring.width == 1]
    if len(fractions) <= order or not (growths := _growths(tower, operator)):
        return None
    dense = [f.ring.to_dense(f.num, 0) for f in fractions]
    # The last pole of a solution is a root of the first coefficient, and the first one of the last.
    high = max([0, *_small_roots(dense[0])])
    low = min([0, *(r + order for r in _small_roots(dense[-1]))])
    ansatz, (bases, degree) = _Ansatz(dense), growths
    for weight in _WEIGHTS if high - low + degree < _MAX_UNKNOWNS else ():
        powers = [(0, d) for d in range(degree + 1)]
        powers += [(root, -e) for e in range(1, weight + 1) for root in range(high, low - 1, -1)]
        if len(found := ansatz.solutions(bases, powers, weight)) == order:
            return found if are_solutions(dense, found) else None
    return None
