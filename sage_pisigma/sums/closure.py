r"""
Recurrences for expressions in definite sums.

Modulo the recurrences of the sums, all shifts of such an expression lie in a space of finite
dimension, up to terms without these sums. The first relation among the shifts is a recurrence.
Applied to a relation `L(S) = b` whose right side holds definite sums, it gives one without them.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import TYPE_CHECKING, Any

from sage.all import SR

from ..algorithms.terms import Term
from ..arithmetic import linear
from ..arithmetic.element import Element
from ..sequences import syntax
from ..sequences.numbers import total as add_up
from ..sequences.reader import Reader
from ..sequences.ring import NeedsSections
from ..sequences.syntax import Node
from ..sequences.writer import Writer
from . import characters
from .combinations import Combination, solved_for_last, weighted
from .completion import checked
from .definite_sum import MAX_ORDER, DefiniteSum, Relation
from .parts import Part, held_sums, joined, split
from .sections import Section

if TYPE_CHECKING:
    from .session import Session


class ShiftedSums:
    """
    The shifts of some sums in their first shifts. The recurrences are given by the keys of the sums.

    If ``is_homogeneous``, all terms without the sums are dropped.
    """

    def __init__(
        self, section: Section, relations: Mapping[str, Relation], is_homogeneous: bool = False
    ) -> None:
        self.section, self.relations, self.is_homogeneous = section, relations, is_homogeneous
        self._known: dict[str, list[Combination]] = {}
        for s, (key, relation) in enumerate(relations.items()):
            one = section.reader.ring.one
            self._known[key] = [Combination.of(one, ((s, i),)) for i in range(relation.order)]
            section.require(relation.start)

    def _shift(self, key: str, i: int) -> Combination:
        known, relation = self._known[key], self.relations[key]
        for at in range(len(known) - relation.order, i + 1 - relation.order):
            here = self.section.shifted(at)
            rhs = here.read(syntax.parse(0 if self.is_homogeneous else relation.rhs))
            known.append(solved_for_last(relation, here.scalar, known[at:], rhs))
        return known[i]

    def value(self, parts: Sequence[Part], i: int) -> Combination:
        """Return a polynomial in the sums at `n + i`."""
        found = Combination(self.section.reader.ring.zero)
        for part in (part for part in parts if part.sums or not self.is_homogeneous):
            cofactor = Combination(self.section.shifted(i).read(part.cofactor))
            found += math.prod((self._shift(total.key, i) for total in part.sums), start=cofactor)
        return found


def least_relation(values: Iterable[Combination]) -> tuple[list[Element], list[Combination]]:
    """Return the first weights that cancel the held sums in some values, and the values used."""
    used: list[Combination] = []
    for value in values:
        used.append(value)
        tower, columns = value.rest.ring.tower, [v.coordinates() for v in used]
        keys = dict.fromkeys(key for column in columns for key in column)
        rows = [[column.get(key, tower.zero) for column in columns] for key in keys]
        if kernel := linear.kernel(rows, len(used), tower.one):
            scale = tower.one.normalizer(kernel[0], tower.level)
            return [c * scale for c in kernel[0]], used
        if len(used) > MAX_ORDER:
            break
    raise NotImplementedError(f"no recurrence for the sums was found up to the order {MAX_ORDER}")


@dataclass(frozen=True)
class OpenRelation:
    """A recurrence whose right side has these parts from ``start`` on."""

    relation: Relation
    parts: list[Part]
    start: int

    @staticmethod
    def readings(session: Session, relation: Relation) -> Iterator[OpenRelation]:
        """Yield the right side with its sums joined, and as it stands."""
        n = relation.total.n

        def is_held(total: DefiniteSum, _: bool) -> bool:
            return total.is_proper() and (total.is_definite() or not session.is_readable(total))

        parts = split(syntax.parse(relation.rhs), n, is_held)
        together, start = joined(parts, n)
        sums = held_sums(together).values()
        is_mixed = any(characters.is_mixed(syntax.symbolic(s.summand), n) for s in sums)
        if len(sums) < len(held_sums(parts)) and not is_mixed:
            yield OpenRelation(relation, together, max(start, relation.start))
        yield OpenRelation(relation, parts, relation.start)

    def left_side(self, section: Section, multiplier: Sequence[Term]) -> list[Term]:
        """Return the coefficients after an operator was applied."""
        found = [section.reader.ring.zero] * (len(multiplier) + self.relation.order)
        for j, c in enumerate(map(syntax.parse, self.relation.coefficients)):
            for i, weight in enumerate(multiplier):
                found[i + j] += section.shifted(i).read(c) * weight
        return found

    def right_side(
        self, section: Section, multiplier: Sequence[Node], relations: Mapping[str, Relation]
    ) -> Combination:
        """Return the right side after an operator was applied."""
        sums = ShiftedSums(section, relations)
        section.require(self.start)
        values = [sums.value(self.parts, i) for i in range(len(multiplier))]
        return weighted(map(section.read, multiplier), values)

    def _operators(
        self, reader: Reader, relations: Mapping[str, Relation], least: int
    ) -> tuple[list[Any], list[Any]]:
        """The multiplier that removes the sums, and the new coefficients."""
        ring, total = reader.ring, self.relation.total
        section = Section(reader, total.n)
        sums = ShiftedSums(section, relations, all(not part.sums[1:] for part in self.parts))
        weights = least_relation(sums.value(self.parts, i) for i in count())[0]
        if len(weights) + self.relation.order <= least:
            weights = [-ring.tower.one, ring.tower.one]
        multiplier = [*map(ring.scalar, weights)]
        coefficients = self.left_side(section, multiplier)
        scalars = [f for c in coefficients if (f := c.as_scalar()) is not None]
        is_scalar = len(scalars) == len(coefficients)
        scale = ring.tower.one.normalizer(scalars, ring.tower.level) if is_scalar else 1
        writer = Writer(reader.numbers, total.names())
        written = [writer.term(term * scale, total.n) for term in (*multiplier, *coefficients)]
        return written[: len(multiplier)], written[len(multiplier) :]

    def closed(self, session: Session, least: int = 0) -> Relation:
        """Return a recurrence of at least this order without definite sums."""
        relation, n = self.relation, self.relation.total.n
        relations = {key: session.recurrence(s) for key, s in held_sums(self.parts).items()}
        try:
            multiplier, coefficients = session.reading(
                lambda r: self._operators(r, relations, least)
            )
        except NeedsSections as need:
            raise NotImplementedError(
                f"the coefficients for {relation.total.expression} have the period {need.period}"
            ) from None
        nodes = [*map(syntax.parse, multiplier)]
        rhs, start = session.written(
            lambda section: self.right_side(section, nodes, relations).rest, relation.total
        )

        def applied(expr: Any) -> Any:
            shifted = (syntax.substituted(SR(expr), {str(n): n + i}) for i in count())
            return add_up([c * term for c, term in zip(multiplier, shifted)])

        found = replace(
            relation,
            shifts=[{str(n): i} for i in range(len(coefficients))],
            coefficients=coefficients,
            certificate=None if relation.certificate is None else applied(relation.certificate),
            rest=applied(relation.rest),
            inner=(relation, *relations.values()),
            rhs=rhs,
            multiplier=tuple(multiplier),
        )
        return checked(found, start)


def closed(session: Session, relation: Relation, least: int) -> Relation:
    """Return the recurrence that follows from the first reading of a right side that gives one."""
    *first, last = OpenRelation.readings(session, relation)
    for reading in first:
        try:
            return reading.closed(session, least)
        except NotImplementedError:
            continue
    return last.closed(session, least)
