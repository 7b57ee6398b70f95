"""Rational functions in variables `u_i` for all integers `i`. Each variable is a generator of a flat fraction."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping

from ..arithmetic.element import Element
from ..arithmetic.fraction import Fraction, in_one_ring, polynomial, reduced

#: A name with a shift.
Variable = tuple[str, int]


class Variables:
    """Gives levels to the variables as they are met."""

    def __init__(self, one: Element) -> None:
        self.one = one
        self._levels: dict[Variable, int] = {}

    def __getitem__(self, variable: Variable) -> Element:
        return self.one.generator(self._levels.setdefault(variable, len(self._levels) + 1))

    def degrees(self, f: Element) -> dict[Variable, tuple[int, int]]:
        """Return the degrees of numerator and denominator in the variables that occur, in their order."""
        assert isinstance(f, Fraction)
        (top, bottom), known = f.degrees(), [*self._levels][: f.ring.generators]
        places = {v: f.ring.position(level) for level, v in enumerate(known, 1)}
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

    def leading(self, f: Element) -> Element:
        """Return the leading constant, by total degree and then in an order that the shift respects."""
        level = f.level() + 1
        t = self.one.generator(level)
        f = substituted(f, {i: self.one.generator(i) * t for i in range(1, level)}).leading(level)
        while own := self.degrees(f):
            moved, level = self.on_top(f, max(own))
            f = moved.leading(level)
        return f

    def monomial(self, exponents: Iterable[tuple[Variable, int]]) -> Element:
        found = self.one
        for variable, e in exponents:
            found *= self[variable] ** e
        return found

    def primes(self, f: Element) -> Counter[Element]:
        """Return the exponents of the irreducible polynomials with leading constant 1."""
        found: Counter[Element] = Counter()
        while level := f.level():
            for monic, e in f.factors(level).items():
                prime = numerator(monic)
                # Over a number field, the rational denominator brings conjugate factors along.
                for q, times in self.primes(prime.leading(level)).items():
                    prime /= q ** next(
                        i for i in range(times, -1, -1) if _is_polynomial(prime / q**i)
                    )
                prime /= self.leading(prime)
                found[prime] += e
                f /= prime**e
        return found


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


def _is_polynomial(f: Element) -> bool:
    return all(f.is_polynomial(level) for level in range(1, f.level() + 1))
