"""The telescoping equation of a summand, and the two ways to write its certificate."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

from sage.all import SR, prod
from sage.symbolic.operators import add_vararg, mul_vararg

from ..algorithms.terms import Product, Term
from ..arithmetic.element import Element
from ..sequences import syntax
from ..sequences.numbers import Numbers
from ..sequences.reader import Reader
from ..sequences.ring import SequenceRing
from ..sequences.writer import Writer
from .boundaries import Geometry
from .definite_sum import DefiniteSum, Relation, Shift
from .parts import has_moving_sum


@dataclass(frozen=True)
class Telescoper:
    """A telescoping equation. The certificate is a sum of terms times expressions."""

    reader: Reader
    total: DefiniteSum
    shifts: list[Shift]
    weights: list[Element]
    certificate: list[tuple[Term, Any]]
    rest: Term
    inner: tuple[Relation, ...] = ()
    #: What must be finite and not 0 throughout the range.
    divisors: tuple[Element, ...] = ()

    def shortest(self) -> tuple[Relation, Geometry]:
        """Return the relation, without its right side, with the certificate in its shortest form."""
        return self._written(Writer(self.reader.numbers, self.total.names()))

    def in_factors(self) -> tuple[Relation, Geometry]:
        """
        Return the relation with the certificate in the factors of the summand.

        The shortest form can be 0/0 on a whole region of integers; these factors are not.
        """
        reader, index, known = self.reader, str(self.total.index), {}
        for expr in self._factors(syntax.symbolic(self.total.summand)):
            node = syntax.parse(expr)
            ((key, _, f),) = reader.read(node, {index: reader.ring.x})
            known[key] = f, expr
            # The certificate is needed one step beyond the range.
            reader.read(node, {index: reader.ring.x + 1})
        return self._written(_FactorWriter(reader.numbers, self.total.names(), known))

    def _factors(self, expr: Any) -> Iterator[Any]:
        """The hypergeometric parts of the terms of an expression."""
        if expr.operator() is add_vararg:
            found = {str(f): f for operand in expr.operands() for f in self._factors(operand)}
            yield from found.values()
        elif expr.operator() is mul_vararg:
            yield from map(prod, product(*map(self._factors, expr.operands())))
        elif any(part.kind == "sum" for part in syntax.parse(expr).walk()):
            yield SR(1)
        else:
            term = self.reader.read(syntax.parse(expr), {str(self.total.index): self.reader.ring.x})
            yield expr if term.is_unit() and term.as_scalar() is None else SR(1)

    def _written(self, writer: Writer) -> tuple[Relation, Geometry]:
        reader, total = self.reader, self.total
        expr = sum(writer.term(term, total.index) * factor for term, factor in self.certificate)
        rest = writer.term(self.rest, total.index)
        if has_moving_sum(syntax.symbolic(total.summand), total.n):
            # The checker has no values to go below the index from which it can read these.
            for (term, _), step in product((*self.certificate, (self.rest, 1)), (0, 1)):
                written = syntax.parse(writer.term(term, total.index))
                reader.read(written, {str(total.index): reader.ring.x + step})
        first = max(
            reader.safe_index(self.rest, *(term for term, _ in self.certificate)),
            writer.start,
            syntax.as_integer(total.low) or 0,
        )
        coefficients = [*map(reader.evaluator.write, self.weights)]
        relation = Relation(total, self.shifts, coefficients, SR(expr), first, rest, self.inner)
        return relation, Geometry.of(reader, total, self.divisors)


class _FactorWriter(Writer):
    """Writes a product `P` through a known expression for some `f P`."""

    def __init__(
        self, numbers: Numbers, taken: Collection[str], known: dict[Product, tuple[Element, Any]]
    ) -> None:
        super().__init__(numbers, taken)
        self.known = known

    def _hypergeometric(
        self, ring: SequenceRing, product: Product, f: Element, n: Any, depth: int
    ) -> Any:
        if depth or product not in self.known:
            return super()._hypergeometric(ring, product, f, n, depth)
        scale, expr = self.known[product]
        self.start = max(self.start, ring.zeros.after_zeros(scale))
        return self.element(ring, f / scale, n) * expr
