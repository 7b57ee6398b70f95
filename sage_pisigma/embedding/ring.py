"""
A ring whose generators are actual sequences, with exact values.

The first generator of the tower is `n`. Each further one is an element of an earlier ring. A product
has the value 1 at its first index, and a sum starts with the first index of its summand.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from sage.all import ZZ, matrix

from ..algorithms.relations import relations
from ..algorithms.term_ring import TermRing
from ..algorithms.terms import Family, RingProduct, RingSum, RingTerm
from ..algorithms.words import Word, indices_of
from ..arithmetic.element import Element
from ..arithmetic.fraction import Fraction, rational
from ..arithmetic.matrix_products import matrix_product
from ..arithmetic.relative import RelativeField
from ..terms.evaluation import Evaluator
from ..terms.numbers import Restart, element_of
from ..terms.term import Rational, Term
from ..terms.values import UndefinedError, check_steps
from ..towers.ground import Constants
from ..towers.tower import Tower
from .zeros import Zeros

#: Past this index, the values of a sum of depth 1 are not all kept.
_LONGEST_TABLE = 5000
#: The variable in the term of a family.
INDEX = "pisigma_index"


class NeedsClasses(Restart):
    """The problem lies in a field only when `n` runs through one residue class."""

    def __init__(self, period: int) -> None:
        super().__init__(period)
        self.period = period


@dataclass(frozen=True)
class Meaning:
    """The sequence that a generator of the tower stands for."""

    ring: SequenceRing
    term: RingTerm


@dataclass(eq=False)
class SequenceFamily(Family):
    """A family whose member 0 is a term in :data:`INDEX`, from ``start`` on."""

    term: Term
    start: int
    evaluator: Evaluator
    #: For a generic sequence, the term, or the factor if that is a product.
    unit: Term | None = None
    #: Where the member 0 is past its zeros, if it is divided by.
    after_zeros: int | None = None

    def start_of(self, exponent: int) -> int:
        is_later = exponent < 0 and self.after_zeros is not None
        return max(self.start, self.after_zeros or 0) if is_later else self.start


class SequenceRing(TermRing):
    """From the index ``start`` on, the multiplication of products agrees with their values."""

    def __init__(
        self,
        field: RelativeField,
        prefer_harmonic: bool = True,
        tower: Tower | None = None,
        meanings: Sequence[Meaning] = (),
    ) -> None:
        if tower is None:
            ground = Constants(field.modulus)
            tower = Tower(ground).extend(ground.one, ground.one)
        super().__init__(tower, prefer_harmonic)
        self.field, self.meanings, self.zeros = field, tuple(meanings), Zeros(self)
        self.x = tower.floors[0].t
        self.start: int = max((m.ring.start for m in meanings), default=0)
        self._starts: dict[RingProduct | RingSum, int] = {self.trivial: 0}
        self._sum_starts: dict[RingSum, int] = {}
        self._values: dict[RingProduct | RingSum, list[Element]] = {}
        self._distant: dict[RingSum, dict[int, Element]] = {}
        #: Terms in :data:`INDEX` that are taken not to vanish from some index on.
        self.assumed: dict[Term, int] = {}
        self._points: dict[tuple[int, int], Element] = {}

    # Where terms are defined

    def generator_start(self, level: int) -> int:
        meaning = self.meanings[level - 2]
        return meaning.ring.start_of(meaning.term)

    def first_index(self, generator: RingProduct | RingSum) -> int:
        """Return the index at which a product is 1, or the lower limit of a sum."""
        if generator not in self._starts:
            if isinstance(generator, RingProduct) and generator.powers:
                starts = (_sequence(u).start_of(e) - i for (u, i), e in generator.powers)
                self._starts[generator] = max(self.first_index(generator.plain), *starts)
            elif isinstance(generator, RingProduct):
                self._starts[generator] = self.zeros.after_zeros(generator.ratio)
            else:
                self._starts[generator] = max(
                    self.start_of(generator.summand), bool(generator.word)
                )
        return self._starts[generator]

    def start_of(self, term: RingTerm) -> int:
        """Return a natural number from which on the term is defined."""
        starts = [0]
        for product, monomial, f in term:
            starts += [self.zeros.after_poles(f), self.first_index(product)]
            starts += [self._sum_start(s) for s, _ in monomial]
        return max(starts)

    def _sum_start(self, s: RingSum) -> int:
        """A sum is empty one step before its lower limit; the generators in it must be defined."""
        if s not in self._sum_starts:
            self._sum_starts[s] = max(self.first_index(s) - 1, self.start_of(s.summand.sigma()))
        return self._sum_starts[s]

    def safe_index(self, *terms: RingTerm) -> int:
        """Return an index from which on every identity among the terms holds for their values."""
        return max(self.start, *map(self.start_of, terms))

    def has_parameters(self, f: Element) -> bool:
        floors = [floor for floor in self.tower.floors if f.has(floor.level)]
        parts = [f, *(floor.image(1) for floor in floors)]
        return any(isinstance(g, Fraction) and g.has_parameters() for g in parts)

    # Values

    def scalar_value(self, f: Element, n: int) -> Element:
        images = [
            (level, self._point(level, n)) for level in range(1, f.level() + 1) if f.has(level)
        ]
        try:
            return f.substitute(images)
        except ZeroDivisionError:
            raise UndefinedError(f"a denominator vanishes at the index {n}") from None

    def _point(self, level: int, n: int) -> Element:
        if level == 1:
            return rational(n)
        if (level, n) not in self._points:
            meaning = self.meanings[level - 2]
            value = meaning.ring.value(meaning.term, n)
            self._points[level, n] = self.field.embedding_from(meaning.ring.field)(value)
        return self._points[level, n]

    def product_value(self, product: RingProduct, n: int) -> Element:
        if product.powers:
            members = (self._member_value(family, n + i) ** e for (family, i), e in product.powers)
            return math.prod(members, start=self.product_value(product.plain, n))
        first = self.first_index(product)
        if not product.ratio.level():
            return product.ratio**n
        assert n >= first
        values = self._values.setdefault(product, [self.tower.base.one])
        for k in range(first + len(values) - 1, check_steps(n, "a product")):
            values.append(values[-1] * self.scalar_value(product.ratio, k))
        return values[n - first]

    def _member_value(self, family: Family, n: int) -> Element:
        own = _sequence(family)
        value = own.evaluator(own.term, {INDEX: rational(n)})
        return self.field.embedding_from(own.evaluator.field)(value)

    def _sum_value(self, s: RingSum, n: int) -> Element:
        if len(s.word) == 1 and s.scale * n > _LONGEST_TABLE:
            return self._distant_value(s, check_steps(s.scale * n, "a harmonic sum"))
        if s.word:
            return _harmonic_value(s.word, s.scale * n, self._values.setdefault(s, []))
        first, values = self.first_index(s), self._values.setdefault(s, [rational(0)])
        assert n >= first - 1
        for k in range(first + len(values) - 1, check_steps(n, "a sum") + 1):
            values.append(values[-1] + self.value(s.summand, k))
        return values[n - first + 1]

    def _distant_value(self, s: RingSum, n: int) -> Element:
        """A harmonic sum of depth 1, from its nearest known value."""
        known, ((a, x),) = self._distant.setdefault(s, {0: rational(0)}), s.word
        if n not in known:
            m = min(known, key=lambda m: abs(m - n))
            low, high = sorted((m + 1, n + 1))
            # The sum so far and the power of the base are the two components.
            rows, den = matrix_product(
                [{0: self.tower.one, 1: self.x**-a}, {1: self.tower.one * x}], low, high
            )
            step = rows[0][1] / den * (x * rational(1)) ** low
            known[n] = known[m] + step if n > m else known[m] - step
        return known[n]

    def value(self, term: RingTerm, n: int) -> Element:
        total: Element = rational(0)
        for product, monomial, f in term:
            value = self.scalar_value(f, n) * self.product_value(product, n)
            for s, e in monomial:
                value *= self._sum_value(s, n) ** e
            total += value
        return total

    # The constants that the algebra leaves open

    def _offset(self, prime: Element) -> int:
        return self.zeros.after_zeros(prime)

    def _scale(
        self, first: RingProduct, second: RingProduct, f: Element, product: RingProduct
    ) -> Element:
        n = max(self.zeros.after_zeros(f), *map(self.first_index, (first, second, product)))
        self.start = max(self.start, n)
        value = self.product_value(first, n) * self.product_value(second, n)
        return value / (self.product_value(product, n) * self.scalar_value(f, n))

    def _anchor(self, word: Word, term: RingTerm) -> RingTerm:
        return self.with_value(term, lambda n: _harmonic_value(word, n, []), 1)

    def _is_base(self, ratio: Element) -> bool:
        is_algebraic = isinstance(ratio, Fraction) and ratio.ring.is_algebraic(ratio.num)
        return not ratio.level() and not is_algebraic

    def note_step(self, family: Family, low: int, lead: Element) -> None:
        assert family.rhs is not None
        starts = [
            _sequence(family).start,
            self.start_of(family.rhs),
            *map(self.zeros.after_poles, family.operator),
        ]
        self.start = max(self.start, max(starts) - low, self.zeros.after_zeros(lead))

    def power(self, base: Element) -> RingTerm:
        return self.scaled_to(super().hypergeometric(base), lambda n: base**n)

    def hypergeometric(self, ratio: Element) -> RingTerm:
        return self.power(ratio) if ratio == -1 else super().hypergeometric(ratio)

    def with_value(
        self, term: RingTerm, value: Callable[[int], Element], start: int = 0
    ) -> RingTerm:
        """Add the constant that makes the term agree with a sequence from ``start`` on."""
        n = max(start, self.safe_index(term))
        return term + self.scalar(value(n) - self.value(term, n))

    def scaled_to(
        self, term: RingTerm, value: Callable[[int], Element], start: int = 0
    ) -> RingTerm:
        """Scale a hypergeometric term so that it agrees with a sequence from ``start`` on."""
        ((_, _, f),) = term
        n = max(start, self.start_of(term), self.zeros.after_zeros(f))
        return term * (value(n) / self.value(term, n))

    # Larger rings

    def over(self, field: RelativeField) -> SequenceRing:
        """Return an empty ring with the same tower over more constants."""
        tower = self.tower.over(field.embedding_from(self.field))
        return SequenceRing(field, self.prefer_harmonic, tower, self.meanings)

    def promoted(self, terms: Sequence[RingTerm]) -> SequenceRing:
        """Return an empty ring whose tower contains the terms."""
        sums: dict[RingSum, None] = {}
        pending = list(terms)
        for term in pending:
            for s in term.sums():
                if s not in sums:
                    sums[s] = None
                    pending.append(s.summand)
        products = list(
            dict.fromkeys(p for term in pending for p, _, _ in term if p is not self.trivial)
        )
        tower, meanings = self.tower, list(self.meanings)
        for term in self._independent(products):
            ((_, _, ratio),) = term.sigma() * term.inverse()
            tower, meanings = tower.extend(ratio, tower.zero), [*meanings, Meaning(self, term)]
        result = SequenceRing(self.field, self.prefer_harmonic, tower, meanings)
        for s in (s for s in self.sums if s in sums):
            beta = Transfer(self, result)(s.summand.sigma()).as_scalar()
            assert beta is not None
            tower, meanings = (
                tower.extend(tower.one, beta),
                [*meanings, Meaning(self, self.generator(s))],
            )
            result = SequenceRing(self.field, self.prefer_harmonic, tower, meanings)
        return result

    def _independent(self, products: list[RingProduct]) -> list[RingTerm]:
        """Independent products that generate the given ones."""
        terms = [RingTerm(self, {(p, ()): self.tower.one}) for p in products]
        lattice = relations(self.tower, [p.ratio for p in products])
        if not lattice:
            return terms
        diagonal, _, right = matrix(ZZ, lattice).smith_form()
        if (period := diagonal[len(lattice) - 1, len(lattice) - 1]) > 1:
            raise NeedsClasses(int(period))
        basis = []
        for row in right.inverse_of_unit().rows()[len(lattice) :]:
            term = self.one
            for factor, e in zip(terms, row):
                term *= factor ** int(e)
            # Prefer 2^n to 2^(-n).
            options = [p for t in (term, term.inverse()) for p, _, _ in t]
            best = min(options, key=lambda p: len(repr(p.ratio)))
            basis.append(RingTerm(self, {(best, ()): self.tower.one}))
        return basis


def _sequence(family: Family) -> SequenceFamily:
    assert isinstance(family, SequenceFamily)
    return family


def _harmonic_value(word: Word, n: int, known: list[Element]) -> Element:
    if n >= len(known):
        last = check_steps(max(n, 2 * len(known)), "a harmonic sum")
        # FLINT's rational numbers are much faster than elements.
        one = Rational(1) if indices_of(word) else rational(1)
        values = [one] * (last + 1)
        for a, x in reversed(word):
            values[0], power = one * 0, one
            for k in range(1, last + 1):
                power *= x
                values[k] = values[k - 1] + values[k] * power / k**a
        known[:] = map(element_of, values) if indices_of(word) else values
    return known[n]


class Transfer:
    """Moves terms to another ring. ``convert`` maps the elements of the tower."""

    def __init__(
        self,
        source: SequenceRing,
        target: SequenceRing,
        convert: Callable[[Element], Element] = lambda f: f,
    ) -> None:
        self.source, self.target, self.convert = source, target, convert
        self._images: dict[RingProduct | RingSum, RingTerm] = {source.trivial: target.one}

    def __call__(
        self, term: RingTerm, on_coefficients: Callable[[Element], Element] | None = None
    ) -> RingTerm:
        total = self.target.zero
        for product, monomial, f in term:
            image = self._image(product) * (on_coefficients or self.convert)(f)
            for s, e in monomial:
                image *= self._image(s) ** e
            total += image
        return total

    def _family(self, family: Family) -> Family:
        own, known = _sequence(family), self.target.families
        if found := next((u for u in known.all if _sequence(u).term == own.term), None):
            return found
        radicand = None if own.radicand is None else self.convert(own.radicand)
        operator, rhs = (
            tuple(map(self.convert, own.operator)),
            None if own.rhs is None else self(own.rhs),
        )
        return known.adjoin(replace(own, radicand=radicand, operator=operator, rhs=rhs))

    def _image(self, generator: RingProduct | RingSum) -> RingTerm:
        source, target = self.source, self.target
        if isinstance(generator, RingProduct) and generator.powers:
            members = (
                target.families.power(self._family(u), i, e) for (u, i), e in generator.powers
            )
            return math.prod(members, start=self._image(generator.plain))
        if generator not in self._images:
            start = max(source.first_index(generator), source.start)
            if isinstance(generator, RingProduct):
                term = target.hypergeometric(self.convert(generator.ratio))
                image = target.scaled_to(
                    term, lambda n: self.convert(source.product_value(generator, n)), start
                )
            else:
                summand = self(generator.summand)
                term = target.antidifference(summand)
                start = max(start, target.start_of(summand))
                image = target.with_value(
                    term, lambda n: self.convert(source._sum_value(generator, n)), start
                )
            target.start = max(target.start, start, target.start_of(image))
            self._images[generator] = image
        return self._images[generator]
