r"""
D'Alembertian solutions with algebraic constants.

The conjugates of an algebraic hypergeometric solution `h` solve one right factor `M` over the given
constants. So the left factor needs no extension, and `M(y) = z` is solved by variation of
constants: `y` is the trace of a solution of `\sigma(u) - r u = \lambda z`.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..algorithms import algebraic, dalembertian
from ..algorithms.dalembertian import FirstOrder
from ..algorithms.terms import Monomial, RingProduct, RingTerm
from ..arithmetic import linear
from ..arithmetic.element import Element
from ..arithmetic.extension import Embedding, composita, degree_of
from ..arithmetic.relative import RelativeField
from ..embedding.closed_forms import ClosedForm, merged
from ..embedding.ring import SequenceRing, Transfer
from ..embedding.roots import can_be_written
from ..embedding.writer import ring_of, without_constant_factor
from ..parallel.progress import progress
from ..terms.numbers import Numbers
from ..towers import operators
from ..towers.ground import Operator


@dataclass(frozen=True, eq=False)
class ConjugateFactor:
    """A monic right factor `M`, with `r` and `\\lambda` over ``field``. See :class:`FirstOrder`."""

    field: RelativeField
    operator: Operator
    ratio: Element
    weight: Element
    original: Element
    origin: int


class Factorization:
    """An operator as a left factor times factors of hypergeometric solutions, over one ring."""

    def __init__(
        self, numbers: Numbers, ring: SequenceRing, operator: Operator, is_algebraic: bool
    ) -> None:
        self.numbers, self.ring, self.operator = numbers, ring, operator
        self.factors: list[FirstOrder | ConjugateFactor] = []
        #: Whether a solution was left out because its constants have no expression.
        self.has_unwritten = False
        self._rings = {ring.field: ring}
        self._composita: dict[
            tuple[RelativeField, RelativeField], list[tuple[RelativeField, Embedding]]
        ] = {}
        self.left = operator
        while True:
            self.left, found = dalembertian.right_factors(ring.tower, self.left)
            self.factors += [replace(f, origin=f.origin + len(self.factors)) for f in found]
            if not is_algebraic or len(self.left) < 3 or not self._split_conjugates():
                break

    def _extend(
        self, below: RelativeField, embedding: Embedding, hints: Sequence[Element]
    ) -> RelativeField:
        field = below.extend(embedding, hints).with_square_root()
        self.numbers.name(field)
        self._rings[field] = self.ring.over(field)
        return field

    def _split_conjugates(self) -> bool:
        tower, origin = self.ring.tower, len(self.factors)
        operator = operators.primitive(tower, self.left)[0]
        fields: dict[Embedding, RelativeField] = {}
        for found in algebraic.solutions(
            tower, operator, over_parameters=True, extensions_only=True
        ):
            embedding, constant = found.extension.embedding, found.space.candidate.reduced
            for level in range(tower.level, 0, -1):
                constant = constant.leading(level)
            if embedding not in fields:
                fields[embedding] = self._extend(self.ring.field, embedding, [constant])
            if not can_be_written(field := fields[embedding]):
                self.has_unwritten = True
                continue
            larger = self._rings[field].tower
            for original in dalembertian.certificates(larger, found.space):
                ratio = original
                for earlier in self.factors[origin:]:
                    assert isinstance(earlier, ConjugateFactor)
                    ratio = dalembertian.image_certificate(
                        larger, [*map(embedding, earlier.operator)], ratio
                    )
                self.factors.append(factor := self._factor(field, ratio, original, origin))
                self.left = operators.divide(tower, self.left, factor.operator)[0]
        return len(self.factors) > origin

    def _factor(
        self, field: RelativeField, ratio: Element, original: Element, origin: int
    ) -> ConjugateFactor:
        tower, larger, m = self.ring.tower, self._rings[field].tower, field.degree
        steps = operators.twist(larger, [larger.one] * (m + 1), ratio)
        (operator,) = linear.kernel(list(zip(*map(field.coordinates, steps))), m + 1, tower.one)
        # The traces of weight * sigma^i(h)/sigma(h) are 0 for 0 < i < m, and 1 for i = m.
        powers = [field.root**j for j in range(m)]
        rows = [
            [*(field.trace(w * larger.sigma(step)) for w in powers), tower.one * -int(i == m - 1)]
            for i, step in enumerate(steps[:m])
        ]
        (solution,) = linear.kernel(rows, m + 1, tower.one)
        weight = linear.combine([*map(field.embedding, solution)], powers, larger.zero)
        return ConjugateFactor(field, tuple(operator), ratio, weight, original, origin)

    def basis(self) -> list[ClosedForm]:
        """Return solutions whose conjugates are a basis of the d'Alembertian solutions."""
        found = []
        for factor in progress(self.factors, "solutions"):
            field = factor.field if isinstance(factor, ConjugateFactor) else self.ring.field
            pieces = self._lift([self._rings[field].hypergeometric(factor.original)], factor.origin)
            if len(pieces) == 1 and ring_of(pieces[0]).field is field:
                pieces = (without_constant_factor(pieces[0]),)
            found.append(ClosedForm(field, (pieces,)))
        return found

    def particular(self, rhs: RingTerm) -> ClosedForm | None:
        """Return a d'Alembertian solution of the inhomogeneous equation, if there is one."""
        if (direct := dalembertian.solve_within(self.operator, rhs)) is not None:
            return ClosedForm(self.ring.field, (merged([direct]),))
        upper = dalembertian.solve_within(self.left, rhs) if self.factors else None
        return (
            None
            if upper is None
            else ClosedForm(self.ring.field, (self._lift([upper], len(self.factors)),))
        )

    def _lift(self, pieces: Sequence[RingTerm], count: int) -> tuple[RingTerm, ...]:
        """Solve for the product of the first ``count`` factors."""
        for factor in reversed(self.factors[:count]):
            pieces = merged(part for piece in pieces for part in self._undo(factor, piece))
        return tuple(pieces)

    def _undo(self, factor: FirstOrder | ConjugateFactor, z: RingTerm) -> list[RingTerm]:
        ring = ring_of(z)
        if isinstance(factor, FirstOrder):
            return [dalembertian.undo(ring.field.embedding_from(self.ring.field)(factor.ratio), z)]
        found = []
        for field, embedding in self._joined(ring.field, factor.field):
            larger = self._rings[field]
            lifted = z if larger is ring else Transfer(ring, larger, field.embedding)(z)
            y = dalembertian.undo(embedding(factor.ratio), lifted * embedding(factor.weight))
            found += [y] if larger is ring else _descended(y, ring)
        return found

    def _joined(
        self, first: RelativeField, second: RelativeField
    ) -> list[tuple[RelativeField, Embedding]]:
        """The extensions of the first field by one root of the second, with the maps from the second."""
        if first is self.ring.field:
            return [(second, Embedding.identity(second.modulus))]
        if (first, second) not in self._composita:
            self._composita[first, second] = [
                (
                    first
                    if degree_of(left.target) == degree_of(first.modulus)
                    else self._extend(first, left, [right(second.root)]),
                    right,
                )
                for left, right in composita(
                    first.embedding_from(self.ring.field), second.embedding
                )
            ]
        return self._composita[first, second]


def _descended(y: RingTerm, lower: SequenceRing) -> list[RingTerm]:
    """Take the trace of the parts whose products and sums lie over the field below."""
    ring = ring_of(y)

    def lies_below(product: RingProduct, monomial: Monomial) -> bool:
        inner = (part for s, _ in monomial for part in s.summand)
        return (
            not product.powers
            and ring.field.descend(product.ratio) is not None
            and all(ring.field.descend(f) is not None and lies_below(p, m) for p, m, f in inner)
        )

    below = RingTerm(ring, {key: f for key, f in y.parts.items() if lies_below(*key)})
    transfer = Transfer(ring, lower, lambda f: ring.field.coordinates(f)[0])
    return [transfer(below, ring.field.trace), y - below]
