"""Shifts, products and indefinite sums of vectors. All recurse on the first letters of the words."""

from __future__ import annotations

from collections.abc import Callable

from ..arithmetic.partial_fractions import OutsideError, PartialFraction, Scalar
from ..terms.term import Rational
from .constants import Constants
from .kernels import Certifier, Kernel
from .vectors import EMPTY, Alphabet, Letter, Product, Row, Vector, Word


class Sequences(Alphabet):
    def __init__(self, constants: Constants, certifier: Certifier) -> None:
        super().__init__(constants)
        self.certifier, self.kernels = certifier, {}  # type: Certifier, dict[object, Kernel]
        self.one = self.vector(self.ring.one)
        self._moved: dict[tuple[Word, int, int], Vector] = {}
        self._stuffles: dict[tuple[Word, Word], Vector] = {}

    def scalar(self, c: Scalar) -> Vector:
        return self.vector(self.ring.one.scaled(c))

    # Other arguments

    def at(self, vector: Vector, slope: int, offset: int) -> Vector:
        """Return a vector at `a n + b`, for `a > 0`."""
        if (slope, offset) == (1, 0):
            return vector
        total = Vector(self, start=max(-((offset - vector.start) // slope), 0))
        for (product, power), row in vector.parts.items():
            inner = Vector(self)
            for word, c in row.items():
                inner.add(self.word_at(word, slope, offset), self.ring.one.scaled(c))
            moved, f = product.at(slope, offset)
            total.add(inner, f * self.ring.of(power).shifted(offset, slope), moved)
        return total.trimmed()

    def word_at(self, word: Word, slope: int, offset: int) -> Vector:
        if not word.length or (slope, offset) == (1, 0):
            return self.vector(self.ring.one, word=word)
        if (key := (word, slope, offset)) not in self._moved:
            if offset > 0:
                found = self._step(word, slope, offset).add(self.word_at(word, slope, offset - 1))
            elif offset < 0:
                found = self._step(word, slope, offset + 1).times(-self.ring.one)
                found = found.add(self.word_at(word, slope, offset + 1)).since(-(offset // slope))
            else:
                steps = Vector(self)
                for j in range(slope):
                    steps.add(self._step(word, slope, -j))
                found = self.summed(steps, 0, 0)
            self._moved[key] = found.trimmed()
        return self._moved[key]

    def _step(self, word: Word, slope: int, offset: int) -> Vector:
        """The last term of a word at `a n + b`."""
        product, f = word.first.product.at(slope, offset)
        f *= word.first.function.shifted(offset, slope)
        return self.word_at(word.rest, slope, offset).times(f, product)

    # Products

    def multiply(self, a: Vector, b: Vector) -> Vector:
        total, ring = Vector(self, start=max(a.start, b.start)), self.ring
        for (first, p), left in a.parts.items():
            for (second, q), right in b.parts.items():
                product, f = first * second, ring.product(p, q)
                for single, other in (left, right), (right, left):
                    if len(single) == 1 and EMPTY in single:
                        total.add_row(product, f, other, single[EMPTY])
                        break
                else:
                    for u, c in left.items():
                        for v, d in right.items():
                            total.add(self._stuffle(u, v), f.scaled(c * d), product)
        return total.trimmed()

    def _stuffle(self, u: Word, v: Word) -> Vector:
        """The quasi-shuffle: the sum of the differences of a product."""
        if not u.length or not v.length:
            return self.vector(self.ring.one, word=u if u.length else v)
        if (u, v) not in self._stuffles:
            a, b, steps = u.first, v.first, Vector(self)
            steps.add(self._stuffle(u.rest, v), a.function, a.product)
            steps.add(self._stuffle(u, v.rest), b.function, b.product)
            both = -self.ring.product(a.power, b.power)
            steps.add(self._stuffle(u.rest, v.rest), both, a.product * b.product)
            self._stuffles[u, v] = self._stuffles[v, u] = self.summed(steps, 0, 0)
        return self._stuffles[u, v]

    def inverse(self, vector: Vector) -> Vector:
        """Return the reciprocal of a hypergeometric term."""
        parts = vector.by_words()
        if [word for _, word in parts] != [EMPTY]:
            raise OutsideError("a denominator is not hypergeometric")
        (((product, _), f),) = parts.items()
        return self.vector(f.inverse(), product.inverse).since(vector.start)

    # Sums

    def summed(self, steps: Vector, index: int, value: Scalar) -> Vector:
        """Return the `y` with these differences `y(n) - y(n - 1)`, from its value at an index on."""
        if steps.start > index + 1:
            raise OutsideError("a summand has a pole")
        total = Vector(self, start=index)
        while (steps := steps.trimmed()).parts:
            steps = self._by_parts(steps, total)
        total = total.trimmed()
        total.add_row(self.trivial, self.ring.one, {EMPTY: value - total.value(index)})
        return total.trimmed()

    def _by_parts(self, steps: Vector, total: Vector) -> Vector:
        """Add to a total what sums some steps, but for shorter words. Return those."""
        ring, shorter = self.ring, Vector(self)
        for (product, power), row in steps.parts.items():
            if product not in self.kernels:
                self.kernels[product] = Kernel(ring.one, product.backwards, self.certifier)
            g, before, remainder = self.kernels[product][power]
            if g.start > total.start or remainder.start > 1:
                raise OutsideError("a certificate has a pole")
            for p, c in remainder.parts.items():
                longer = self.letter(product, p).before
                total.add_row(self.trivial, ring.one, {longer(w): d for w, d in row.items()}, c)
            if g:
                total.add_row(product, g, row)
                f = -before * product.backwards
                for letter, rests in _by_first_letters(row).items():
                    shorter.add_row(product * letter.product, f * letter.function, rests)
        return shorter

    def solved(self, c: PartialFraction, rest: Vector, value: Callable[[int], Scalar]) -> Vector:
        """Return the `y` with `y(n - 1) = c y(n) + b`, which has the given values from 1 on."""
        product, f = self._homogeneous(c)
        inverse, ratio = f.inverse(), c.inverse()
        # The quotient of y by that solution has the differences -b/(c f P).
        steps = rest.times(-ratio * inverse, product.inverse)
        index = max(steps.start - 1, c.start - 1, ratio.start - 1, f.start, inverse.start, 1)
        first = value(index) * product.inverse.value(index) * inverse.at(index)
        return self.summed(steps, index, first).times(f, product)

    def _homogeneous(self, c: PartialFraction) -> tuple[Product, PartialFraction]:
        """A solution of `y(n - 1) = c y(n)`."""
        lead, orders = c.factored()
        classes, cofactor = {}, {}  # type: dict[Rational, int], dict[Rational, int]
        for root, e in orders.items():
            own = root - (steps := int(root.floor()))
            classes[own] = classes.get(own, 0) + e
            for j in range(min(steps, 0), max(steps, 0)):
                cofactor[own + j] = cofactor.get(own + j, 0) + (e if steps > 0 else -e)
        exponents: dict[int, int] = {}
        while left := [root for root, e in classes.items() if e]:
            root = max(left, key=lambda r: r.q)
            if (m := int(root.q)) in exponents:
                raise OutsideError("a product is no quotient of factorials")
            e = exponents[m] = -classes[root]
            lead *= self.constants.number(Rational(m) ** (m * e))
            for j in range(m):
                classes[Rational(j, m)] = classes.get(Rational(j, m), 0) + e
        return self.product(self.constants.inverse(lead), exponents), self.ring.from_roots(cofactor)


def _by_first_letters(row: Row) -> dict[Letter, Row]:
    found: dict[Letter, Row] = {}
    for word, c in row.items():
        if word.length:
            found.setdefault(word.first, {})[word.rest] = c
    return found
