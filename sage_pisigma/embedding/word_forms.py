r"""
The term of a vector: linear in its sums, or a polynomial in those of Lyndon words.

A word whose letters have poles at `1/2` is written in sums at `2n`. Of those, the one with all bases
negative is left out, for the sum over all signs is a sum at `n`. Other words are held sums.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from functools import cache
from itertools import product as choices
from typing import Any

from ..algorithms import words
from ..arithmetic.element import Element
from ..arithmetic.partial_fractions import Power, Scalar
from ..nested.sequences import Sequences
from ..nested.vectors import EMPTY, Letter, Product, Row, Vector, Word, word_of
from ..terms.functions.binomial import Binomial
from ..terms.functions.factorial import Factorial
from ..terms.functions.harmonic_sum import MAX_DEPTH
from ..terms.named_sums import named_sum
from ..terms.term import Mul, Number, Rational, Sum, Symbol, Term, add, fresh, multiply

#: A product of words, each with the slope of its argument. The factors are in the order of their `id`.
_Monomial = tuple[tuple[int, Word], ...]
_Polynomial = dict[_Monomial, Scalar]


def _accumulate(total: dict[Any, Scalar], part: Mapping[Any, Scalar], scale: Scalar) -> None:
    for key, c in part.items():
        total[key] = total.get(key, 0) + c * scale


def _monomial(factors: Iterable[tuple[int, Word]]) -> _Monomial:
    return tuple(sorted((f for f in factors if f[1].length), key=lambda f: (f[0], id(f[1]))))


class WordWriter:
    def __init__(self, sequences: Sequences, n: str, taken: Collection[str], linear: bool) -> None:
        self.sequences, self.constants, self.n = sequences, sequences.constants, Symbol(n)
        self.taken, self.linear = {n, *taken}, linear
        self._terms: dict[tuple[Word, Term], Term] = {}
        self._named: dict[Word, tuple[tuple[int, Term], ...] | None] = {EMPTY: ()}
        self._shuffle = words.QuasiShuffle(cache(self._merged), self._rank)
        self._number, self._summand = cache(Number), cache(self._coefficient)
        self._halved: dict[Word, _Polynomial] = {}

    def term(self, vector: Vector) -> Term:
        single, double = self._lifted(vector)
        parts = []
        for key in single.parts | double.parts:
            found = self._polynomial(single.parts.get(key, {}), 1)
            _accumulate(found, self._polynomial(double.parts.get(key, {}), 2), 1)
            inner = (self._multiple(c, monomial) for monomial, c in found.items() if c)
            parts.append(multiply(self._coefficient(*key, self.n), add(*inner)))
        return add(*parts)

    # Terms

    def _multiple(self, c: Scalar, monomial: _Monomial) -> Term:
        sums = [
            self.word(word, self.n if slope == 1 else self.n * slope) for slope, word in monomial
        ]
        if len(sums) != 1 or isinstance(c, Element):
            return multiply(self.constants.term(c), *sums)
        return sums[0] if c == 1 else Mul((self._number(c), sums[0]))

    def _coefficient(self, product: Product, power: Power, n: Term) -> Term:
        q, e = power.root.q, power.exponent
        exponents = Counter(dict(product.factorials))
        central = exponents.pop(2, 0)
        exponents[1] += 2 * central
        factorials = [Factorial(n * m) ** e for m, e in exponents.items() if e]
        factorials += [Binomial(2 * n, n) ** central] if central else []
        pole = (n * int(q) - int(power.root.p)) ** e * Rational(q) ** -e
        return multiply(product.term**n, *factorials, pole)

    def _indices(self, word: Word) -> tuple[tuple[int, Term], ...] | None:
        """The weights and bases of a word that has a name."""
        if word not in self._named:
            letter, rest = word.first, self._indices(word.rest)
            if rest is None or not letter.is_harmonic or word.length > MAX_DEPTH:
                self._named[word] = None
            else:
                self._named[word] = (-letter.power.exponent, letter.product.term), *rest
        return self._named[word]

    def word(self, word: Word, n: Term) -> Term:
        if (found := self._terms.get((word, n))) is None:
            if (indices := self._indices(word)) is not None:
                found = named_sum(indices, n)
            else:
                k = Symbol(fresh("k", self.taken | {f"k{i or ''}" for i in range(word.length - 1)}))
                k = k if k != n else Symbol(fresh("j", self.taken))
                own = self._summand(word.first.product, word.first.power, k)
                found = Sum(own * self.word(word.rest, k), k.data, 1, n)
            self._terms[word, n] = found
        return found

    # Sums at 2n

    def _root(self, letter: Letter) -> Scalar | None:
        """The base at `2n` of a letter that can be written there."""
        x, power = self.constants.rational(letter.product.base), letter.power
        if letter.product.factorials or power.root.q > 2 or x is None or x < 0:
            return None
        root = Rational(x.p.isqrt(), x.q.isqrt())
        return self.constants.number(root) if root**2 == x else None

    def _lifted(self, vector: Vector) -> tuple[Vector, Vector]:
        """Split a vector into words at `n` and words at `2n`."""
        sequences, double = self.sequences, Vector(self.sequences)
        while True:
            odd = {
                word
                for row in vector.parts.values()
                for word in row
                if self._indices(word) is None
                and all(map(self._root, word))
                and any(a.power.root for a in word)
            }
            if not odd:
                return vector, double.trimmed()
            longest, rest = max(word.length for word in odd), Vector(sequences).add(vector)
            for (product, power), row in vector.parts.items():
                new: Row = {}
                for word in (word for word in row if word in odd and word.length == longest):
                    _accumulate(new, self._doubled(word), row[word])
                f = sequences.ring.of(power)
                double.add_row(product, f, new)
                for word, c in new.items():
                    rest.add(sequences.word_at(word, 2, 0), f.scaled(-c), product)
            vector = rest.trimmed()

    def _doubled(self, word: Word) -> Row:
        """Words at `2n` whose combination is a word at `n`, up to shorter words."""
        if not word.length:
            return {EMPTY: 1}
        letter, rests = word.first, self._doubled(word.rest)
        root: Scalar = self._root(letter)
        weight = -letter.power.exponent
        scale = 2 ** (weight - 1)
        signs = (1, scale * root), (-1, -scale * root)
        return {
            self.sequences.harmonic(weight, root * sign).before(rest): c * d
            for sign, c in (signs if letter.power.root else ((1, scale), (-1, scale)))
            for rest, d in rests.items()
        }

    def _without_negative(self, word: Word) -> _Polynomial:
        """A word at `2n` in the basis."""
        if word not in self._halved:
            letters, found = [*word], {_monomial([(2, word)]): 1}
            if letters and all(self.constants.rational(a.product.base) < 0 for a in letters):  # type: ignore[operator]
                half = word_of(
                    [self.sequences.letter(a.product * a.product, a.power) for a in letters]
                )
                others = self._doubled(half)
                scale = self.constants.inverse(others.pop(word))
                found = self._polynomial({half: scale}, 1)
                _accumulate(found, self._polynomial(others, 2), -scale)
            self._halved[word] = found
        return self._halved[word]

    # The basis

    def _polynomial(self, row: Row, slope: int) -> _Polynomial:
        if self.linear and slope == 1:
            return {((1, word),) if word.length else (): c for word, c in row.items()}
        products = {(word,): c for word, c in row.items()} if self.linear else self._lyndon(row)
        if slope == 1:
            return {_monomial((1, word) for word in factors): c for factors, c in products.items()}
        total: _Polynomial = {}
        for factors, c in products.items():
            for chosen in choices(*(self._without_negative(word).items() for word in factors)):
                key = _monomial(f for monomial, _ in chosen for f in monomial)
                total[key] = total.get(key, 0) + math.prod((d for _, d in chosen), start=c)
        return total

    def _merged(self, a: Letter, b: Letter) -> Letter:
        (power,) = self.sequences.ring.product(a.power, b.power).parts
        return self.sequences.letter(a.product * b.product, power)

    def _rank(self, letter: Letter) -> object:
        base = self.constants.element(letter.product.base)
        return words.rank(words.Letter.of(-letter.power.exponent, base))

    def _lyndon(self, row: Row) -> dict[tuple[Word, ...], Scalar]:
        found: dict[tuple[Word, ...], Scalar]
        found = {(word,): c for word, c in row.items() if self._indices(word) is None}
        named = {tuple(word): c for word, c in row.items() if (word,) not in found}
        for factors, c in self._shuffle.in_lyndon_words(named, self.constants.inverse):
            found[tuple(map(word_of, factors))] = c
        return found
