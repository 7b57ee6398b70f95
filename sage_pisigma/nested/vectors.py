r"""
Linear combinations of nested sums, with hypergeometric coefficients.

Products, letters and words are made once, so that they compare and hash by identity.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from ..arithmetic.partial_fractions import PartialFraction, PartialFractions, Power, Scalar
from ..terms.term import Rational, Term
from .constants import Constants

#: The most words of one problem.
MAX_WORDS = 1_000_000


class Product:
    r"""The sequence `x^n \prod (m n)!^e`, for the pairs `(m, e)` in ``factorials``."""

    def __init__(self, alphabet: Alphabet, base: Scalar, factorials: tuple[tuple[int, int], ...]):
        self.alphabet, self.base, self.factorials = alphabet, base, factorials
        self.term = alphabet.constants.term(base)
        self._multiples: dict[Product, Product] = {}

    def __mul__(self, other: Product) -> Product:
        if (found := self._multiples.get(other)) is None:
            exponents = dict(self.factorials)
            for m, e in other.factorials:
                exponents[m] = exponents.get(m, 0) + e
            found = self._multiples[other] = self.alphabet.product(
                self.base * other.base, exponents
            )
        return found

    @cached_property
    def inverse(self) -> Product:
        base = self.alphabet.constants.inverse(self.base)
        return self.alphabet.product(base, {m: -e for m, e in self.factorials})

    @cached_property
    def backwards(self) -> PartialFraction:
        """The quotient `P(n - 1)/P(n)`."""
        return self.at(1, -1)[1]

    def at(self, slope: int, offset: int) -> tuple[Product, PartialFraction]:
        """Return `P(a n + b)` as a product and a cofactor, for `a n + b \\ge 0`."""
        constants, ring = self.alphabet.constants, self.alphabet.ring
        f = ring.one.scaled(constants.power(self.base, offset))
        for m, e in self.factorials:
            for i in range(min(m * offset, 0), max(m * offset, 0)):
                f *= ring.linear(m * slope, Rational(i + 1), e if offset > 0 else -e)
        exponents = {m * slope: e for m, e in self.factorials}
        return self.alphabet.product(self.base**slope, exponents), f

    def value(self, index: int) -> Scalar:
        parts = (Rational(math.factorial(m * index)) ** e for m, e in self.factorials)
        return self.base**index * self.alphabet.constants.number(
            math.prod(parts, start=Rational(1))
        )


class Letter:
    """A summand: a product times a power that has no pole at a positive integer."""

    def __init__(self, product: Product, power: Power) -> None:
        self.product, self.power, self.function = product, power, product.alphabet.ring.of(power)
        #: Whether it is `x^n/n^a`, so that sums over it have names.
        self.is_harmonic = not (product.factorials or power.root) and power.exponent < 0
        self._words: dict[Word, Word] = {}
        self._values: dict[int, Scalar] = {}

    def before(self, rest: Word) -> Word:
        if (found := self._words.get(rest)) is None:
            self.product.alphabet.count()
            found = self._words[rest] = Word(self, rest)
        return found

    def value(self, index: int) -> Scalar:
        if index not in self._values:
            self._values[index] = self.product.value(index) * self.function.at(index)
        return self._values[index]


class Word:
    r"""The sum `\sum_{i=1}^n a(i) W(i)` for the ``first`` letter and the ``rest``; 1 if it is empty."""

    __slots__ = ("_values", "first", "length", "rest")

    def __init__(self, first: Letter, rest: Word) -> None:
        self.first, self.rest = first, rest
        self.length: int = rest.length + 1
        self._values: list[Scalar] = [0]

    def __iter__(self) -> Iterator[Letter]:
        word = self
        while word.length:
            yield word.first
            word = word.rest

    def value(self, index: int) -> Scalar:
        if not self.length:
            return 1
        values = self._values
        while (i := len(values)) <= index:
            values.append(values[-1] + self.first.value(i) * self.rest.value(i))
        return values[index]


EMPTY = Word.__new__(Word)
EMPTY.length = 0


def word_of(letters: Sequence[Letter]) -> Word:
    word = EMPTY
    for letter in reversed(letters):
        word = letter.before(word)
    return word


class Alphabet:
    """The products and letters of one problem."""

    def __init__(self, constants: Constants) -> None:
        self.constants, self.ring = constants, PartialFractions(constants)
        self._products: dict[tuple[Term, tuple[tuple[int, int], ...]], Product] = {}
        self._letters: dict[tuple[Product, Power], Letter] = {}
        self._words = 0
        self.trivial = self.product(1)

    def count(self) -> None:
        self._words += 1
        if self._words > MAX_WORDS:
            raise NotImplementedError(f"the sums need more than the limit of {MAX_WORDS} words")

    def product(self, base: Scalar, exponents: Mapping[int, int] | None = None) -> Product:
        factorials = tuple(sorted(pair for pair in (exponents or {}).items() if pair[1]))
        if (key := (self.constants.term(base), factorials)) not in self._products:
            self._products[key] = Product(self, self.constants.plain(base), factorials)
        return self._products[key]

    def letter(self, product: Product, power: Power) -> Letter:
        if (product, power) not in self._letters:
            assert power.start <= 1
            self._letters[product, power] = Letter(product, power)
        return self._letters[product, power]

    def harmonic(self, weight: int, base: Scalar) -> Letter:
        """Return the letter `x^n/n^a`."""
        return self.letter(self.product(base), *self.ring.power(0, 0, -weight).parts)

    def vector(
        self, f: PartialFraction, product: Product | None = None, word: Word = EMPTY
    ) -> Vector:
        parts = {(product or self.trivial, power): {word: c} for power, c in f.parts.items()}
        return Vector(self, parts, f.start)


#: Constants by the words that they multiply.
Row = dict[Word, Scalar]


class Vector:
    """
    A sequence from ``start`` on: for each product and power, a combination of words.

    Only who has made a vector adds to it. It can hold zeros until it is :meth:`trimmed`.
    """

    __slots__ = ("alphabet", "parts", "start")

    def __init__(
        self,
        alphabet: Alphabet,
        parts: dict[tuple[Product, Power], Row] | None = None,
        start: int = 0,
    ) -> None:
        self.alphabet, self.parts, self.start = alphabet, parts or {}, start

    def add_row(self, product: Product, f: PartialFraction, row: Row, scale: Scalar = 1) -> None:
        for power, c in f.parts.items():
            c *= scale
            if (own := self.parts.get((product, power))) is None:
                self.parts[product, power] = (
                    dict(row) if c == 1 else {word: d * c for word, d in row.items()}
                )
            else:
                known = own.get
                for word, d in row.items():
                    own[word] = known(word, 0) + d * c

    def add(
        self, other: Vector, f: PartialFraction | None = None, product: Product | None = None
    ) -> Vector:
        """Add a multiple of another vector, and return this one."""
        ring = self.alphabet.ring
        f = ring.one if f is None else f
        self.start = max(self.start, other.start, f.start)
        for (own, power), row in other.parts.items():
            self.add_row(own * product if product else own, f * ring.of(power), row)
        return self

    def times(self, f: PartialFraction, product: Product | None = None) -> Vector:
        return Vector(self.alphabet).add(self, f, product).trimmed()

    def trimmed(self) -> Vector:
        rows = (
            (key, dict(row) if all(row.values()) else {w: c for w, c in row.items() if c})
            for key, row in self.parts.items()
        )
        return Vector(self.alphabet, {key: row for key, row in rows if row}, self.start)

    def since(self, start: int) -> Vector:
        return Vector(self.alphabet, self.parts, max(self.start, start))

    def by_words(self) -> dict[tuple[Product, Word], PartialFraction]:
        found: dict[tuple[Product, Word], PartialFraction] = {}
        for (product, power), row in self.parts.items():
            for word, c in row.items():
                if (product, word) not in found:
                    found[product, word] = PartialFraction(self.alphabet.ring, {})
                found[product, word].parts[power] = c
        return found

    @property
    def size(self) -> int:
        return sum(map(len, self.parts.values()))

    @property
    def defined_from(self) -> int:
        return max([power.start for _, power in self.parts], default=0)

    def value(self, index: int) -> Scalar:
        """Return the value of the formula at a natural number that is no pole."""
        total, ring = 0, self.alphabet.ring
        for (product, power), row in self.parts.items():
            words = sum(c * word.value(index) for word, c in row.items())
            total += product.value(index) * ring.of(power).at(index) * words
        return total
