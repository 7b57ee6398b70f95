"""Rational functions in variables `u_i` for all integers `i`. Each variable is a generator of a flat fraction."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping

from ..arithmetic.element import Element
from ..arithmetic.fraction import Fraction, in_one_ring, polynomial, reduced
from .tower import Tower

#: A name with a shift.
Variable = tuple[str, int]


Exponents = tuple[tuple[Variable, int], ...]


class Variables:
    """Gives levels above a tower to the variables as they are met."""

    def __init__(self, below: Tower) -> None:
        self.below, self.one = below, below.one
        self._levels: dict[Variable, int] = {}

    def __getitem__(self, variable: Variable) -> Element:
        return self.one.generator(
            self._levels.setdefault(variable, self.below.level + len(self._levels) + 1)
        )

    def degrees(self, f: Element) -> dict[Variable, tuple[int, int]]:
        """Return the degrees of numerator and denominator in the variables that occur, in their order."""
        assert isinstance(f, Fraction)
        top, bottom = f.degrees()
        places = {v: i for v, level in self._levels.items() if (i := f.ring.position(level)) >= 0}
        return {
            v: (top[i], bottom[i]) for v, i in sorted(places.items()) if top[i] > 0 or bottom[i]
        }

    def window(self, elements: Iterable[Element], name: str) -> range:
        """Return the shifts from the lowest to the highest at which a name occurs."""
        shifts = [i for f in elements for u, i in self.degrees(f) if u == name]
        return range(min(shifts), max(shifts) + 1) if shifts else range(0)

    def mapped(self, f: Element, images: Mapping[Variable, Element]) -> Element:
        """Put polynomials with integer coefficients for some variables, all at once."""
        return substituted(f, {self[v].level(): image for v, image in images.items()})

    def on_top(self, f: Element, variable: Variable) -> tuple[Element, int]:
        """Return the element with one variable moved to a free level above all others, and that level."""
        level = max(f.level(), self[variable].level()) + 1
        return self.mapped(f, {variable: self.one.generator(level)}), level

    def layers(self, f: Element, variable: Variable) -> list[Element]:
        """Return the coefficients of a polynomial in one variable."""
        moved, level = self.on_top(f, variable)
        return moved.coefficients(level)

    def coordinates(self, f: Element) -> dict[Exponents, Element]:
        """Return the coefficients of a polynomial, in the tower below."""
        parts: dict[Exponents, Element] = {(): f} if f else {}
        for v in self.degrees(f):
            layers = ((m, e, c) for m, g in parts.items() for e, c in enumerate(self.layers(g, v)))
            parts = {(*m, (v, e)) if e else m: c for m, e, c in layers if c}
        return {m: self._in_tower(c) for m, c in parts.items()}

    def _in_tower(self, f: Element) -> Element:
        assert isinstance(f, Fraction)
        return f.into(f.ring.with_generators(self.below.level))

    def _scaled(self, f: Element) -> tuple[Element, int]:
        """The element with each variable multiplied by a new generator, and the level of that."""
        level = max(f.level(), self.below.level) + 1
        return self.mapped(
            f, {v: self[v] * self.one.generator(level) for v in self.degrees(f)}
        ), level

    def total_degree(self, f: Element) -> int:
        scaled, level = self._scaled(f)
        return scaled.degree(level)

    def leading(self, f: Element) -> Element:
        """Return the leading coefficient, by total degree and then in an order that the shift respects."""
        f, level = self._scaled(f)
        while own := self.degrees(f := f.leading(level)):
            f, level = self.on_top(f, max(own))
        return self._in_tower(f)

    def monomial(self, exponents: Iterable[tuple[Variable, int]]) -> Element:
        found = self.one
        for variable, e in exponents:
            found *= self[variable] ** e
        return found

    def primes(self, f: Element) -> Counter[Element]:
        """Return the exponents of the irreducible polynomials with the leading coefficient 1."""
        found: Counter[Element] = Counter()
        while (level := f.level()) > self.below.level:
            for monic, e in f.factors(level).items():
                prime = numerator(monic)
                # Over a number field, the rational denominator brings conjugate factors along.
                for q, times in self.primes(prime.leading(level)).items():
                    prime /= q ** next(
                        i for i in range(times, -1, -1) if self._is_polynomial(prime / q**i)
                    )
                prime /= self.leading(prime)
                found[prime] += e
                f /= prime**e
        return found

    def _is_polynomial(self, f: Element) -> bool:
        return not any(bottom for _, bottom in self.degrees(f).values())


def substituted(f: Element, images: Mapping[int, Element]) -> Element:
    """Put polynomials with integer coefficients for the generators of some levels, all at once."""
    if not images:
        return f
    parent, (own, _, *values) = in_one_ring([f, f.generator(max(images)), *images.values()])
    point = [*parent.context.gens()]
    for level, value in zip(images, values):
        point[parent.position(level)] = value.num
    return reduced(parent, own.num.compose(*point), own.den.compose(*point))


def numerator(f: Element) -> Element:
    assert isinstance(f, Fraction)
    return polynomial(f.ring, f.num)
