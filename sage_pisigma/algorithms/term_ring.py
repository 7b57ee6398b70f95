r"""
The generators of a ring of terms, and telescoping in it.

Sums are indefinite with the upper limit included: `s - \sigma^{-1}(s)` is the summand.

1. :meth:`TermRing.reduce` splits a term into one that telescopes and a unique remainder, from the
   top sum down ([CGHS2025]_). Each sum removes one basis element, its pivot, from all remainders.
2. :meth:`TermRing.antidifference` adjoins sums for the remainder, the shallowest first.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..arithmetic.element import Element
from ..towers.tower import Tower
from . import words
from .families import Families
from .monomials import antiquotient
from .reduction import Reducer, reducer
from .representatives import Representatives
from .terms import (
    Carrier,
    Family,
    Monomial,
    Powers,
    RingProduct,
    RingSum,
    RingTerm,
    depth_of,
    joined,
    times,
)
from .words import Letter, Word

#: A basis element of the remainders: a product, one of its letters, and a monomial in the sums.
Basic = tuple[RingProduct, Element, Monomial]
Remainder = dict[Basic, Element]

#: A remainder is written in harmonic sums only up to this number of indices.
MAX_WORD_LENGTH = 8


@dataclass(frozen=True)
class _Relation:
    """The summand of a sum is the difference of ``telescoped`` plus ``remainder``."""

    telescoped: RingTerm
    remainder: Remainder
    pivot: Basic


#: A longer shift of a sum is made of two halves.
_MOST_SINGLE_STEPS = 40


class TermRing:
    """
    A ring of :class:`RingTerm` that grows as products and sums are asked for.

    With ``prefer_harmonic``, sums such as `\\sum H_k^2/k^2` are written in harmonic sums, although
    those nest deeper.
    """

    def __init__(self, tower: Tower, prefer_harmonic: bool = True) -> None:
        self.tower, self.prefer_harmonic = tower, prefer_harmonic
        self.representatives = Representatives(self._offset)
        self.trivial = RingProduct(tower.one, 0)
        self.products = {tower.one: self.trivial}
        #: The sums, each after those that it depends on, and the deeper after the shallower.
        self.sums: list[RingSum] = []
        self.zero, self.one = RingTerm(self, {}), self.scalar(tower.one)
        self._table: dict[tuple[RingProduct, RingProduct], tuple[Element | None, RingProduct]] = {}
        self.families = Families(self)
        self._carriers: dict[tuple[RingProduct, Powers], RingProduct] = {}
        self._reducers: dict[RingProduct, Reducer] = {}
        self._relations: dict[RingSum, _Relation] = {}
        self._shifted: dict[tuple[RingSum, int], RingTerm] = {}
        self._words: dict[Word, RingTerm] = {(): self.one}
        self._shuffle = words.QuasiShuffle(words.merged, words.rank)

    # What a ring of actual sequences overrides.

    def _offset(self, prime: Element) -> int:
        """The shift that moves a simple member of a class to position 0."""
        return 0

    def _scale(
        self, first: RingProduct, second: RingProduct, f: Element, product: RingProduct
    ) -> Element:
        """The constant `c` in `P_1 P_2 = c f P`. Monic `c f` make the multiplication associative."""
        for level in range(self.tower.level, 0, -1):
            f = f.leading(level)
        return f.inverse() if self.tower.sigma(f) == f else self.tower.one

    def _anchor(self, word: Word, term: RingTerm) -> RingTerm:
        """The harmonic sum, from a term that differs from it by a constant."""
        return term

    def _is_base(self, ratio: Element) -> bool:
        """Whether the sums over the powers of a ratio have names."""
        return ratio**2 == 1

    def note_step(self, family: Family, low: int, lead: Element) -> None:
        """Note that the recurrence of a family was used at some shift, and divided by a coefficient."""

    def power(self, base: Element) -> RingTerm:
        """Return `c^n`."""
        return self.hypergeometric(base)

    # Products

    def scalar(self, f: Element) -> RingTerm:
        return RingTerm(self, {(self.trivial, ()): f})

    def hypergeometric(self, ratio: Element) -> RingTerm:
        """Return a term `y` with `\\sigma(y) = r y`."""
        tower = self.tower
        normal = self.representatives.normal(tower, ratio)
        known = [self.products[normal]] if normal in self.products else []
        if not known and not (tower.is_over_constants and not tower.is_pi):
            known = list(self.products.values())
        for product in [*known, RingProduct(normal, len(self.products))]:
            if (f := antiquotient(tower, ratio / product.ratio)) is not None:
                self.products[product.ratio] = product
                return RingTerm(self, {(product, ()): f})
        raise AssertionError("a ratio is similar to its normal form")

    def carrier(self, plain: RingProduct, powers: Powers) -> RingProduct:
        if powers and (plain, powers) not in self._carriers:
            self._carriers[plain, powers] = Carrier(plain, powers, -1 - len(self._carriers))
        return self._carriers[plain, powers] if powers else plain

    def multiply(
        self, first: RingProduct, second: RingProduct
    ) -> tuple[Element | None, RingProduct]:
        """Return `(f, P)` with `P_1 P_2 = f P`; ``None`` stands for `f = 1`."""
        if first is self.trivial or second is self.trivial:
            return None, second if first is self.trivial else first
        if (first, second) not in self._table:
            if first.powers or second.powers:
                scale, plain = self.multiply(first.plain, second.plain)
                f, product = self.families.monomial(plain, joined(first.powers + second.powers))
                f = f if scale is None else f * scale
            else:
                ((product, _, f),) = self.hypergeometric(first.ratio * second.ratio)
                f *= self._scale(first, second, f, product)
            self._table[first, second] = self._table[second, first] = None if f == 1 else f, product
        return self._table[first, second]

    # Sums

    def generator(self, s: RingSum) -> RingTerm:
        return RingTerm(self, {(self.trivial, ((s, 1),)): self.tower.one})

    def shifted(self, s: RingSum, steps: int) -> RingTerm:
        """Return `\\sigma^i(s)`."""
        if not steps:
            return self.generator(s)
        if (s, steps) not in self._shifted:
            if abs(steps) > _MOST_SINGLE_STEPS:
                found = self.shifted(s, steps // 2).sigma(steps - steps // 2)
            elif steps > 0:
                found = self.shifted(s, steps - 1) + s.summand.sigma(steps)
            else:
                found = self.shifted(s, steps + 1) - s.summand.sigma(steps + 1)
            self._shifted[s, steps] = found
        return self._shifted[s, steps]

    def term(self, remainder: Remainder) -> RingTerm:
        parts: dict[tuple[RingProduct, Monomial], Element] = {}
        for (product, letter, monomial), c in remainder.items():
            parts[product, monomial] = parts.get((product, monomial), self.tower.zero) + letter * c
        return RingTerm(self, parts)

    def reduce(self, f: RingTerm, height: int | None = None) -> tuple[RingTerm, Remainder]:
        """Return `g` and the remainder `f - (g - \\sigma^{-1} g)`, using the lowest ``height`` sums."""
        height = len(self.sums) if height is None else height
        present = set(f.sums())
        used = max((i + 1 for i, s in enumerate(self.sums[:height]) if s in present), default=0)
        g, remainder = self._reduce_in(f, used) if used else self._reduce_products(f)
        for s in self.sums[used:height]:
            if c := self._eliminate(s, remainder):
                g += (self.generator(s) - self._relations[s].telescoped) * c
        return g, remainder

    def _reduce_products(self, f: RingTerm) -> tuple[RingTerm, Remainder]:
        parts, remainder = {}, {}  # type: dict[tuple[RingProduct, Monomial], Element], Remainder
        moved = self.zero
        if self._carriers:
            moved, own, f = self.families.reduce(f)
            remainder.update(((product, letter, ()), c) for (product, letter), c in own.items())
        for product, _, coefficient in f:
            if product not in self._reducers:
                self._reducers[product] = reducer(self.tower, product.ratio, self.representatives)
            g, letters = self._reducers[product].reduce(coefficient)
            parts[product, ()] = self.tower.sigma(g) * product.ratio
            remainder.update(((product, letter, ()), c) for letter, c in letters.items())
        return RingTerm(self, parts) + moved, remainder

    def _eliminate(self, s: RingSum, remainder: Remainder) -> Element | None:
        """Subtract the multiple of the remainder of ``s`` that cancels its pivot, and return it."""
        relation = self._relations[s]
        if relation.pivot not in remainder:
            return None
        c = remainder[relation.pivot] / relation.remainder[relation.pivot]
        for basic, weight in relation.remainder.items():
            if value := remainder.pop(basic, self.tower.zero) - c * weight:
                remainder[basic] = value
        return c

    def _reduce_in(self, f: RingTerm, height: int) -> tuple[RingTerm, Remainder]:
        s = self.sums[height - 1]
        layers, top = f.coefficients(s), self.generator(s)
        powers = [self.one]
        for _ in layers:
            powers.append(powers[-1] * -s.summand)
        total, remainder = self.zero, {}  # type: RingTerm, Remainder
        for d in range(len(layers) - 1, -1, -1):
            g, rest = self.reduce(layers[d], height - 1)
            c = self._eliminate(s, rest) or self.tower.zero
            g -= self._relations[s].telescoped * c
            total += (g + top * (c / (d + 1))) * top**d
            remainder.update(
                ((p, b, times(m, ((s, d),)) if d else m), e) for (p, b, m), e in rest.items()
            )
            # The difference of what was added, below degree d; before is the backward shift of g.
            before = g - layers[d] + self.term(rest) + s.summand * c if d else g
            for i in range(d):
                layers[i] += before * powers[d - i] * math.comb(d, i)
                layers[i] += powers[d + 1 - i] * (c * math.comb(d + 1, i) / (d + 1))
        return total, remainder

    def adjoin(self, summand: RingTerm, word: Word = (), scale: int = 1) -> RingTerm:
        """Return a term with this summand: a new sum, unless the summand telescopes."""
        g, remainder = self.reduce(summand)
        if not remainder:
            return g
        s = RingSum(summand, len(self.sums), len(word) or summand.depth() + 1, word, scale)
        needed = set(summand.sums())
        place = max(
            (i + 1 for i, t in enumerate(self.sums) if t.depth <= s.depth or t in needed), default=0
        )
        self.sums.insert(place, s)
        for height, later in list(enumerate(self.sums))[place:]:
            g, remainder = self.reduce(later.summand, height)
            self._relations[later] = _Relation(g, remainder, max(remainder, key=_complexity))
        return self.generator(s)

    def antidifference(self, f: RingTerm) -> RingTerm:
        """Return a `g` with `g - \\sigma^{-1}(g) = f`, adjoining the simplest sums that it needs."""
        total, tried = self.zero, set()  # type: RingTerm, set[Basic]
        while True:
            g, remainder = self.reduce(f)
            total, f, count = total + g, self.term(remainder), len(self.sums)
            if not remainder:
                return total
            for basic in sorted(remainder.keys() - tried, key=_complexity):
                tried.add(basic)
                self._adjoin_helpers(basic, remainder)
            if len(self.sums) == count:
                self.adjoin(self.term({min(remainder, key=_complexity): self.tower.one}))

    def _adjoin_helpers(self, basic: Basic, remainder: Remainder) -> None:
        """Adjoin named or shallower sums that may express the sum of a basis element."""
        product, letter, monomial = basic
        factors = [s.word if s.scale == 1 else () for s, e in monomial for _ in range(e)]
        pole = None if product.powers else self._pole(letter)
        if pole and pole[0] == 1 and self._is_base(product.ratio) and all(factors):
            if (self.prefer_harmonic or len(factors) < 2) and sum(
                map(len, factors)
            ) < MAX_WORD_LENGTH:
                for word in self._shuffle.expand(factors):
                    self.harmonic((Letter.of(pole[1], product.ratio), *word))
                return
        if pole and product is self.trivial and not monomial:
            scale, order = pole
            x = self.tower.floors[0].t * scale
            twins = ((x - j) ** -order for j in range(1, scale) if math.gcd(j, scale) == 1)
            if all(remainder.get((product, twin, ())) == remainder[basic] for twin in twins):
                summand = sum(((x - j) ** -order for j in range(scale)), self.tower.zero)
                self.adjoin(self.scalar(summand), (Letter(order, 1),), scale)
        elif monomial:
            # Summation by parts trades the deepest sum for the sum of its cofactor.
            s, e = max(monomial, key=lambda item: item[0].depth)
            rest = times(monomial, ((s, -e),))
            if e == 1 and depth_of(rest) + 1 < s.depth:
                self.antidifference(RingTerm(self, {(product, rest): letter}))

    def _pole(self, letter: Element) -> tuple[int, int] | None:
        """Return `(d, m)` if the letter is `1/(d x - j)^m` with `0 \\le j < d`."""
        if letter.level() != 1 or not self.has_counter():
            return None
        factors = self.tower.floors[0].factors(letter)
        if len(factors) != 1:
            return None
        ((prime, exponent),) = factors.items()
        root = prime.coefficient(1, 0).as_rational()
        if exponent > 0 or prime.degree(1) > 1 or root is None or not 0 <= -root[0] < root[1]:
            return None
        return (root[1], -exponent) if letter == (prime * root[1]) ** exponent else None

    def has_counter(self) -> bool:
        """Return whether the first generator is `n` itself."""
        floors = self.tower.floors
        return bool(floors) and floors[0].is_over_constants and floors[0].beta == 1

    def harmonic(self, word: Word) -> RingTerm:
        """Return a harmonic sum as a polynomial in those of Lyndon words."""
        if word not in self._words:
            factors = self._shuffle.lyndon_factors(word)
            if len(factors) == 1:
                power = self.one if word[0].base == 1 else self.power(self.tower.one * word[0].base)
                summand = (
                    self.harmonic(word[1:]) * power * self.tower.floors[0].t ** -word[0].weight
                )
                result = self._anchor(word, self.adjoin(summand, word))
            else:
                result, expansion = self.one, dict(self._shuffle.expand(factors))
                for factor in factors:
                    result *= self.harmonic(factor)
                own = expansion.pop(word)
                for other, count in expansion.items():
                    result -= self.harmonic(other) * count
                result *= self.tower.one / own
            self._words[word] = result
        return self._words[word]


def _complexity(basic: Basic) -> tuple[object, ...]:
    """A total order: by depth, then by the denominator."""
    product, letter, monomial = basic
    shape = [(s.index, e) for s, e in monomial]
    size = depth_of(monomial), sum(e for _, e in monomial), letter.size()
    degree = sum(abs(e) for _, e in product.powers)
    return *size[:2], degree, size[2], abs(product.index), shape, repr(letter)
