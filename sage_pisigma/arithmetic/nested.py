r"""
Rational functions over an arbitrary Sage field, as nested Sage fraction fields.

This serves ground fields that users define. It asks the field for nothing but its arithmetic,
and factors through a function that the user supplies.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from sage.all import ZZ, PolynomialRing

from . import polynomials
from .element import Element, Factors

Terms = Mapping[tuple[int, ...], Any]


class NestedFields:
    """The fields `k(t_1)(t_2)\\dots`, with a way to factor in `k[t_1, \\dots, t_e]`."""

    def __init__(self, field: Any, factor: Callable[[Any], Iterable[tuple[Any, int]]]) -> None:
        self.field, self.factor = field, factor
        self._fields = [field]

    def __getitem__(self, level: int) -> Any:
        while len(self._fields) <= level:
            name = f"pisigma_t{len(self._fields)}"
            self._fields.append(PolynomialRing(self._fields[-1], name).fraction_field())
        return self._fields[level]

    def __call__(self, value: Any) -> Nested:
        return Nested(self, 0, self.field(value))


class Nested(Element):
    """A Sage element, held at the lowest level that contains it."""

    __slots__ = ("fields", "depth", "value")

    def __init__(self, fields: NestedFields, depth: int, value: Any) -> None:
        while depth and value.numerator().degree() <= 0 and value.denominator().degree() == 0:
            depth, value = depth - 1, value.numerator()[0] / value.denominator()[0]
        self.fields, self.depth, self.value = fields, depth, value

    def __repr__(self) -> str:
        return repr(self.value)

    def _at(self, depth: int) -> Any:
        value = self.value
        for level in range(self.depth + 1, depth + 1):
            value = self.fields[level](self.fields[level].ring()([value]))
        return value

    def _pair(self, other: Any) -> tuple[int, Any, Any]:
        other = other if isinstance(other, Nested) else self.integer(other)
        depth = max(self.depth, other.depth)
        return depth, self._at(depth), other._at(depth)

    def _new(self, depth: int, value: Any) -> Nested:
        return Nested(self.fields, depth, value)

    def _parts(self, level: int) -> tuple[Any, Any]:
        """Numerator and monic denominator."""
        value = self._at(level)
        scale = ~value.denominator().leading_coefficient()
        return value.numerator() * scale, value.denominator() * scale

    def __add__(self, other: Any) -> Element:
        depth, a, b = self._pair(other)
        return self._new(depth, a + b)

    def __mul__(self, other: Any) -> Element:
        depth, a, b = self._pair(other)
        return self._new(depth, a * b)

    def __neg__(self) -> Element:
        return self._new(self.depth, -self.value)

    def __pow__(self, power: int) -> Element:
        return self._new(self.depth, self.value**power)

    def __bool__(self) -> bool:
        return bool(self.value)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, (int, Nested)):
            return NotImplemented
        _, a, b = self._pair(other)
        return bool(a == b)

    def __hash__(self) -> int:
        # The ground field need not hash equal elements alike.
        return hash((self.depth, self.degree(self.depth) if self.depth else 0))

    def inverse(self) -> Element:
        return self._new(self.depth, ~self.value)

    def integer(self, value: int) -> Nested:
        return self.fields(ZZ(value))

    def generator(self, level: int) -> Element:
        return self._new(level, self.fields[level].gen())

    def as_integer(self) -> int | None:
        return int(ZZ(self.value)) if not self.depth and self.value in ZZ else None

    def level(self) -> int:
        return self.depth

    def has(self, level: int) -> bool:
        if level >= self.depth:
            return level == self.depth
        below = (c for part in self._parts(self.depth) for c in part)
        return any(self._new(self.depth - 1, c).has(level) for c in below)

    def size(self) -> int:
        return len(repr(self.value))

    def total_degree(self) -> int:
        return max(map(sum, self.terms(self.depth)[0]))

    def height(self) -> int:
        raise NotImplementedError("max_height has no meaning over a user-defined ground field")

    def degree(self, level: int) -> int:
        value = self._at(level)
        return int(value.numerator().degree() - value.denominator().degree())

    def denominator(self, level: int) -> Element:
        return self._new(level, self.fields[level](self._parts(level)[1]))

    def coefficients(self, level: int) -> list[Element]:
        return [self._new(level - 1, c) for c in self._parts(level)[0]]

    def coefficient(self, level: int, degree: int) -> Element:
        return self._new(level - 1, self._parts(level)[0][degree])

    def leading(self, level: int) -> Element:
        return self._new(level - 1, self._parts(level)[0].leading_coefficient())

    def terms(self, level: int) -> tuple[Terms, Terms]:
        """Return numerator and denominator as polynomials in all generators over the ground."""
        den: Element = self.integer(1)
        while (missing := _first_denominator(self * den)) is not None:
            den *= missing
        return _terms(self * den, level), _terms(den, level)

    def from_terms(self, terms: Terms) -> Element:
        total: Element = self.integer(0)
        for exponents, c in terms.items():
            powers = (self.generator(i + 1) ** int(e) for i, e in enumerate(exponents))
            total += polynomials.product(powers, self.integer(1)) * self.fields(c)
        return total

    def factors(self, level: int) -> Factors:
        found: Counter[Element] = Counter()
        if level == self.depth:
            parent = PolynomialRing(self.fields.field, level, "pisigma_t")
            for poly, sign in zip(map(parent, self.terms(level)), (1, -1)):
                for part, exponent in self.fields.factor(poly) if poly.degrees()[level - 1] else ():
                    if (prime := self.from_terms(parent(part).dict())).has(level):
                        found[prime.monic(level)] += sign * int(exponent)
        return {p: found[p] for p in sorted(found, key=lambda p: p.size()) if found[p]}

    def multiplicity(self, prime: Element, level: int) -> int:
        return polynomials.multiplicity(self, prime, level)

    def substitute(self, images: Sequence[tuple[int, Element]]) -> Element:
        return self.map(self.fields, dict(images))

    def map(self, on_ground: Callable[[Any], Element], images: dict[int, Element]) -> Element:
        """Apply the homomorphism with these values on the ground and on some generators."""
        if not self.depth:
            return on_ground(self.value)
        point = images.get(self.depth, self.generator(self.depth))
        num, den = (
            polynomials.evaluate(
                [self._new(self.depth - 1, c).map(on_ground, images) for c in part], point
            )
            for part in self._parts(self.depth)
        )
        return num / den

    def normalizer(self, elements: Sequence[Element], level: int) -> Element:
        den = content = self.integer(1)  # type: Element
        if level:
            for f in elements:
                den *= (f * den).denominator(level)
            content = self.integer(0)
            for f in elements:
                if f:
                    content = polynomials.gcd(f * den, content, level)
        return den / content


def _first_denominator(f: Element) -> Element | None:
    level = f.level()
    if not level:
        return None
    if not f.is_polynomial(level):
        return f.denominator(level)
    return next(filter(None, map(_first_denominator, f.coefficients(level))), None)


def _terms(f: Any, level: int) -> Terms:
    if not level:
        return {(): f.value} if f else {}
    parts = enumerate(f.coefficients(level))
    return {(*e, i): c for i, part in parts for e, c in _terms(part, level - 1).items()}
