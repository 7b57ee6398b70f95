"""
The members of families as the variables of a free difference field over the tower.

A ring inverts only monomials. So an irreducible denominator gets a family of its own, and so does a product
that lies in no tower. The field knows what these stand for, and decides whether terms in them telescope.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Sequence

from ..algorithms.free_ground import FreeGround
from ..algorithms.terms import Family, Key, Monomial, Powers, RingProduct, RingTerm
from ..arithmetic.element import Element
from ..towers.variables import Exponents, numerator
from .ring import SequenceRing

#: A product of the ring, and the exponents of the families that are products.
Grade = tuple[RingProduct, frozenset[tuple[Family, int]]]


class MemberField:
    """Relations among roots, and the recurrence of a holonomic sequence, are not used here."""

    def __init__(self, ring: SequenceRing, invert: Callable[[Element], RingTerm]) -> None:
        self.ring, self.ground, self._invert = ring, FreeGround(ring.tower), invert
        #: The polynomials that families stand for.
        self.values: dict[Family, Element] = {}
        #: For families that are products, the quotient by the backward shift.
        self.steps: dict[Family, Element] = {}

    def _member(self, family: Family, i: int) -> Element:
        """A member. That of a product is divided by the member 0."""
        ground = self.ground
        if family in self.values:
            return ground.sigma(self.values[family], i)
        if family in self.steps:
            between = (ground.sigma(self.steps[family], j + 1) for j in range(min(i, 0), max(i, 0)))
            return math.prod(between, start=ground.one) ** (1 if i > 0 else -1)
        return ground.variables[str(family.index), i]

    def _monomial(self, powers: Powers) -> Element:
        return math.prod(
            (self._member(*member) ** e for member, e in powers), start=self.ground.one
        )

    def _grade(self, product: RingProduct) -> Grade:
        totals: Counter[Family] = Counter()
        for (family, _), e in product.powers:
            totals[family] += e * (family in self.steps)
        return product.plain, frozenset(item for item in totals.items() if item[1])

    def _coefficient(self, f: RingTerm) -> Element:
        return sum((c * self._monomial(p.powers) for p, _, c in f), self.ground.zero)

    def element(self, f: RingTerm) -> Element | None:
        """Return a term as an element, unless it has sums or products outside the tower."""
        is_inside = all(
            not m and self._grade(p) == (self.ring.trivial, frozenset()) for p, m, _ in f
        )
        return self._coefficient(f) if is_inside else None

    def polynomial(self, f: Element) -> RingTerm:
        def monomial(exponents: Exponents) -> RingTerm:
            families = self.ring.families
            members = (families.power(families.all[int(u)], i, e) for (u, i), e in exponents)
            return math.prod(members, start=self.ring.one)

        return sum(
            (monomial(m) * c for m, c in self.ground.variables.coordinates(f).items()),
            self.ring.zero,
        )

    def term(self, f: Element) -> RingTerm:
        primes = self.ground.variables.primes(numerator(f) / f) if f else {}
        whole = self.polynomial(math.prod((p**e for p, e in primes.items()), start=f))
        return math.prod((self._invert(p) ** e for p, e in primes.items()), start=whole)

    def _groups(self, f: RingTerm) -> dict[tuple[Grade, Monomial], tuple[RingTerm, RingTerm]]:
        """The parts with and without a family of this field, for each grade that has the first."""
        found: dict[tuple[Grade, Monomial], tuple[dict[Key, Element], ...]] = {}
        for p, m, c in f if self.values or self.steps else ():
            is_own = any(u in self.values or u in self.steps for (u, _), _ in p.powers)
            found.setdefault((self._grade(p), m), ({}, {}))[not is_own][p, m] = c
        return {
            key: (RingTerm(self.ring, a), RingTerm(self.ring, b))
            for key, (a, b) in found.items()
            if a
        }

    def _scale(self, grade: Grade, sums: Monomial) -> RingTerm:
        scale = RingTerm(self.ring, {(grade[0], sums): self.ground.one})
        return math.prod((self.ring.families.power(u, 0, e) for u, e in grade[1]), start=scale)

    def normal(self, f: RingTerm) -> RingTerm:
        """Return a term with its fractions in lowest terms."""
        for key, (own, rest) in self._groups(f).items():
            f += self.term(self._coefficient(own + rest)) * self._scale(*key) - own - rest
        return f

    def antidifference(self, f: RingTerm) -> RingTerm:
        r"""Return a `g` with `g - \sigma^{-1}(g) = f`. What does not telescope here is left to the ring."""
        found = self.ring.zero
        for (grade, sums), parts in self._groups(f).items():
            if not sums and (own := self._telescoped(parts, grade)) is not None:
                found, f = found + own[0], f - parts[0] - parts[1] * own[1]
        return found + self.ring.antidifference(f)

    def _telescoped(
        self, parts: Sequence[RingTerm], grade: Grade
    ) -> tuple[RingTerm, Element] | None:
        """The antidifference of the first part plus a multiple of the second, and that multiple."""
        ground, (plain, products) = self.ground, grade
        ratio = math.prod((self._member(u, 1) ** e for u, e in products), start=plain.ratio)
        sides = [ground.sigma(self._coefficient(part)) for part in parts]
        for s in ground.solve_parameterized([-1 / ratio, ground.one], sides):
            if s.c[0]:
                g = s.g / s.c[0]
                if ratio == 1 and g and not (c := ground.variables.leading(g)).level():
                    g = min(g, g - c, key=lambda h: h.size())
                return self.term(g) * self._scale(grade, ()), s.c[1] / s.c[0]
        return None
