"""A field of constants as a chain of simple extensions, with relative coordinates and traces."""

from __future__ import annotations

from collections.abc import Sequence

from . import linear, polynomials
from .element import Element
from .extension import Embedding, coordinates, degree_of, square_part, unit
from .fraction import algebraic_generator, rational
from .ring import Modulus


class RelativeField:
    """`\\QQ(y)`, or the extension of the field ``below`` by the element ``root``."""

    below: RelativeField
    embedding: Embedding
    root: Element
    #: The minimal polynomial of ``root`` over the field below, in the first generator.
    polynomial: Element

    def __init__(self) -> None:
        self.modulus: Modulus | None = None
        self.degree = 1
        #: The proper extensions from the bottom up to this field.
        self.chain: tuple[RelativeField, ...] = ()
        self._inverse: list[list[Element]] = []

    def extend(self, embedding: Embedding, hints: Sequence[Element] = ()) -> RelativeField:
        """Return the larger field. Its root is the first hint that generates it, if one does."""
        assert embedding.target is not None
        top = RelativeField()
        top.below, top.embedding, top.chain = self, embedding, (*self.chain, top)
        top.modulus, top.degree = (
            embedding.target,
            embedding.target.degree // degree_of(self.modulus),
        )
        next(root for root in (*hints, algebraic_generator(embedding.target)) if top._use(root))
        return top

    def with_square_root(self) -> RelativeField:
        """Return the same field; if it is quadratic, with a square root for its root."""
        if self.degree != 2:
            return self
        root = self.root * 2 - self.embedding(self.trace(self.root))
        square = self.coordinates(root * root)[0]
        # Scale the square to a polynomial whose content has no obvious square factor.
        parts = coordinates(square)
        den = square.normalizer([*parts, rational(1)], 0)
        content = square.normalizer([c * den * den for c in parts], 0).inverse()
        return self.below.extend(self.embedding, [root * den / square_part(content)[0]])

    def _use(self, root: Element) -> bool:
        """Take the powers of ``root`` as the basis, if they are one."""
        size, inner = degree_of(self.modulus), degree_of(self.below.modulus)
        zero, one = rational(0), rational(1)
        basis = [
            root**i * self.embedding.image**j for i in range(self.degree) for j in range(inner)
        ]
        columns = [[*coordinates(b), *[zero] * size][:size] for b in basis]
        rows = [
            [c[i] for c in columns] + [one * int(i == j) for j in range(size)] for i in range(size)
        ]
        form = linear.echelon(rows)[0]
        if any(j not in form for j in range(size)):
            return False
        self.root, self._inverse = root, [form[j][size:] for j in range(size)]
        lower = [-c for c in self.coordinates(root**self.degree)]
        self.polynomial = polynomials.evaluate([*lower, one], unit(self.below.modulus).generator(1))
        return True

    def coordinates(self, f: Element) -> list[Element]:
        """Return the coefficients of the powers of ``root``; ``f`` may involve generators."""
        absolute, inner = coordinates(f), degree_of(self.below.modulus)
        mixed = [linear.combine(row, absolute, rational(0)) for row in self._inverse]
        w = Embedding.identity(self.below.modulus).image
        return [polynomials.evaluate(mixed[i : i + inner], w) for i in range(0, len(mixed), inner)]

    def descend(self, f: Element) -> Element | None:
        """Return ``f`` in the field below, if it lies there."""
        first, *rest = self.coordinates(f)
        return None if any(rest) else first

    def trace(self, f: Element, down_to: RelativeField | None = None) -> Element:
        """Return the sum of the conjugates over the field below, or over a lower one."""
        if down_to is self:
            return f
        c = self.polynomial.coefficients(1)[::-1]
        sums = [c[0] * self.degree]
        for k in range(1, self.degree):
            sums.append(-c[k] * k - linear.combine(c[1:k], sums[:0:-1], rational(0)))
        total = linear.combine(sums, self.coordinates(f), rational(0))
        return total if down_to is None else self.below.trace(total, down_to)

    def embedding_from(self, lower: RelativeField) -> Embedding:
        if lower is self:
            return Embedding.identity(self.modulus)
        return self.below.embedding_from(lower).then(self.embedding)

    def basis_over(self, lower: RelativeField) -> list[Element]:
        if lower is self:
            return [unit(self.modulus)]
        inner = [self.embedding(b) for b in self.below.basis_over(lower)]
        return [b * self.root**i for i in range(self.degree) for b in inner]
