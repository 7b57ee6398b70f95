r"""
The ring of d'Alembertian terms over a tower `K`: polynomials in sums, graded by products.

An element is `\sum f \cdot P \cdot s_1^{e_1} \cdots s_m^{e_m}` with `f` in `K`. There is one product
`P` for each similarity class of ratios `\sigma(P)/P`, and dissimilar products are linearly
independent over `K`. So dependent products and roots of unity need no special care: `2^n 3^n` is
looked up as the class of `6^n`, and `(-1)^n (-1)^n` as that of 1. The sums are algebraically
independent, because each is adjoined only if it does not telescope. Hence zero is recognised.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, cast

from ..arithmetic.element import Element
from .words import Word

if TYPE_CHECKING:
    from .term_ring import TermRing


@dataclass(frozen=True, eq=False)
class RingProduct:
    """A term with `\\sigma(P) = r P`."""

    ratio: Element
    index: int

    @property
    def plain(self) -> RingProduct:
        return self

    @property
    def powers(self) -> Powers:
        return ()


@dataclass(eq=False, kw_only=True)
class Family:
    """The shifts of a sequence outside the tower. See :mod:`.families`."""

    index: int = 0
    #: For roots, the power of the member 0 that lies in the tower, and its exponent.
    radicand: Element | None = None
    degree: int = 0
    #: For a holonomic sequence, its recurrence from the member 0 on.
    operator: tuple[Element, ...] = ()
    rhs: RingTerm | None = None

    @property
    def order(self) -> int:
        return max(len(self.operator) - 1, 0)


#: A family with a shift.
Member = tuple[Family, int]
#: Members with their exponents, by family and shift.
Powers = tuple[tuple[Member, int], ...]


def joined(factors: Iterable[tuple[Member, int]]) -> Powers:
    exponents: dict[Member, int] = {}
    for member, e in factors:
        exponents[member] = exponents.get(member, 0) + e
    kept = (item for item in exponents.items() if item[1])
    return tuple(sorted(kept, key=lambda item: (item[0][0].index, item[0][1])))


class Carrier(RingProduct):
    """A product times a monomial in the members of families. It stands wherever a product does, but has no ratio."""

    def __init__(self, plain: RingProduct, powers: Powers, index: int) -> None:
        vars(self).update(_plain=plain, _powers=powers, index=index)

    @property
    def ratio(self) -> Element:
        raise NotImplementedError(
            "a generic or holonomic sequence, a root or a logarithm stands where only nested sums and products can"
        )

    @property
    def plain(self) -> RingProduct:
        return cast(RingProduct, vars(self)["_plain"])

    @property
    def powers(self) -> Powers:
        return cast(Powers, vars(self)["_powers"])


@dataclass(frozen=True, eq=False)
class RingSum:
    """A term with `s - \\sigma^{-1}(s)` equal to ``summand``."""

    summand: RingTerm
    index: int
    depth: int
    #: If not empty, this is the sum of this word, at ``scale`` times `n`.
    word: Word = ()
    scale: int = 1


#: Sums with their exponents, by ascending index.
Monomial = tuple[tuple[RingSum, int], ...]
Key = tuple[RingProduct, Monomial]


def times(first: Monomial, second: Monomial) -> Monomial:
    if not first or not second:
        return first or second
    exponents = dict(first)
    for s, e in second:
        exponents[s] = exponents.get(s, 0) + e
    return tuple(
        sorted(((s, e) for s, e in exponents.items() if e), key=lambda item: item[0].index)
    )


def depth_of(monomial: Monomial) -> int:
    return max((s.depth for s, _ in monomial), default=0)


class RingTerm:
    """An element of a :class:`TermRing`. Elements of the tower and integers act on it."""

    __slots__ = ("parts", "ring")

    def __init__(self, ring: TermRing, parts: dict[Key, Element]) -> None:
        self.ring, self.parts = ring, {key: f for key, f in parts.items() if f}

    def __bool__(self) -> bool:
        return bool(self.parts)

    def __iter__(self) -> Iterator[tuple[RingProduct, Monomial, Element]]:
        return ((product, monomial, f) for (product, monomial), f in self.parts.items())

    def __add__(self, other: RingTerm) -> RingTerm:
        parts = dict(self.parts)
        for key, f in other.parts.items():
            parts[key] = parts[key] + f if key in parts else f
        return RingTerm(self.ring, parts)

    def __neg__(self) -> RingTerm:
        return RingTerm(self.ring, {key: -f for key, f in self.parts.items()})

    def __sub__(self, other: RingTerm) -> RingTerm:
        return self + -other

    def __mul__(self, other: RingTerm | Element | int) -> RingTerm:
        if not isinstance(other, RingTerm):
            return RingTerm(self.ring, {key: f * other for key, f in self.parts.items()})
        parts: dict[Key, Element] = {}
        for first, left, f in self:
            for second, right, g in other:
                scale, product = self.ring.multiply(first, second)
                key, value = (
                    (product, times(left, right)),
                    f * g if scale is None else f * g * scale,
                )
                parts[key] = parts[key] + value if key in parts else value
        return RingTerm(self.ring, parts)

    def __pow__(self, power: int) -> RingTerm:
        if power < 0:
            return self.inverse() ** -power
        if power <= 1:
            return self if power else self.ring.one
        half = self ** (power // 2)
        return half * half * self if power % 2 else half * half

    def is_unit(self) -> bool:
        """Return whether this is a single hypergeometric term, times members that are not holonomic."""
        if len(self.parts) != 1:
            return False
        ((product, monomial),) = self.parts
        return not monomial and not any(family.order for (family, _), _ in product.powers)

    def has_members(self) -> bool:
        """Return whether a family occurs, also inside a sum."""
        return any(p.powers or any(s.summand.has_members() for s, _ in m) for p, m, _ in self)

    def inverse(self) -> RingTerm:
        assert self.is_unit()
        ((product, _, f),) = self
        if product is self.ring.trivial:
            return self.ring.scalar(f.inverse())
        guess = self.ring.hypergeometric(product.plain.ratio.inverse())
        for (family, i), e in product.powers:
            guess *= self.ring.families.power(family, i, -e)
        ((_, _, scale),) = guess * self
        return guess * scale.inverse()

    def as_scalar(self) -> Element | None:
        """Return this as an element of the tower, if it is one."""
        key = self.ring.trivial, ()
        return None if self.parts.keys() - {key} else self.parts.get(key, self.ring.tower.zero)

    def sums(self) -> list[RingSum]:
        return list(dict.fromkeys(s for _, monomial, _ in self for s, _ in monomial))

    def depth(self) -> int:
        return max((s.depth for s in self.sums()), default=0)

    def coefficients(self, s: RingSum) -> list[RingTerm]:
        """Return the coefficients of the powers of one sum, lowest first."""
        layers: list[dict[Key, Element]] = [{}]
        for product, monomial, f in self:
            degree = next((e for other, e in monomial if other is s), 0)
            layers += [{} for _ in range(len(layers), degree + 1)]
            layers[degree][product, times(monomial, ((s, -degree),)) if degree else monomial] = f
        return [RingTerm(self.ring, layer) for layer in layers]

    def sigma(self, steps: int = 1) -> RingTerm:
        ring, tower = self.ring, self.ring.tower
        if not steps:
            return self
        total = ring.zero
        for product, monomial, f in self:
            shifted = tower.sigma(f, steps)
            if (plain := product.plain) is not ring.trivial:
                shifted *= tower.factorial(plain.ratio, steps)
            term = RingTerm(ring, {(plain, ()): shifted})
            if plain is not product:
                term *= ring.families.shifted(product.powers, steps)
            for s, e in monomial:
                term *= ring.shifted(s, steps) ** e
            total += term
        return total
