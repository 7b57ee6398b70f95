"""
Rechecking a proof. Nothing is searched for here: each step reads a stated identity and finds 0.

A definite sum inside an identity is replaced by the closed form that the proof states for it, after
the proof of that has been checked in turn.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from ..arithmetic.fraction import rational
from ..sequences import syntax
from ..sequences.evaluation import with_numbers
from ..sequences.reader import Reader
from ..sequences.syntax import Node
from . import boundaries, pieces
from .boundaries import Geometry
from .closure import OpenRelation
from .combinations import weighted
from .definite_sum import DefiniteSum, Relation, Shift, Shifts
from .inner_sums import InnerSum, Module, inner_sums_of, path_of
from .parts import has_moving_sum, held_sums, is_about, split
from .proofs import Annihilator, Difference
from .sections import Section
from .session import Evaluation, Session


class RejectedError(Exception):
    """A step of a proof does not hold."""


def require(condition: Any, step: str) -> None:
    if not condition:
        raise RejectedError(step)


class Checker(Session):
    """A session that looks closed forms up in a proof, and checks them."""

    def __init__(self, session: Session, stated: Mapping[str, Evaluation | None]) -> None:
        super().__init__(session.prefer_harmonic, session.parameters)
        self._stated = stated

    def evaluation(self, total: DefiniteSum) -> Evaluation | None:
        if total.key not in self.evaluations:
            if (found := self._stated.get(total.key)) is not None:
                self.check_relation(found.relation, total)
                self._check_closed_form(found)
            self.evaluations[total.key] = found
        return self.evaluations[total.key]

    def knows(self, total: DefiniteSum) -> bool:
        return total.key in self._stated

    def vanishing_from(self, node: Node, n: Any, step: str) -> int:
        """Check that an expression is 0, and return an index from which on that is so."""

        def task(sections: list[Section]) -> int:
            require(not any(section.read_together(node) for section in sections), step)
            return len(sections) * sections[0].reader.safe_index()

        return self.by_sections(task, n)

    def check_relation(self, relation: Relation, total: DefiniteSum) -> None:
        """Check the argument for a relation, and the values that the argument does not reach."""
        own, nodes = relation.total, boundaries.sides(relation)
        require(is_about(relation, total), "the sum of a recurrence")
        if relation.multiplier:
            start = self._check_closure(relation)
        elif relation.certificate is None:
            start = _check_pieces(relation)
        else:
            start = self._check_telescoping(relation)
        small = range(relation.start, start)
        defects = with_numbers(lambda e: [boundaries.defect(e, relation, nodes, m) for m in small])
        require(not any(defects), f"the recurrence of {own.expression} at small {own.n}")

    def _check_closure(self, relation: Relation) -> int:
        (first, *others), total = relation.inner, relation.total
        step = f"the elimination of the sums from the recurrence of {total.expression}"
        self.check_relation(first, total)
        for reading in OpenRelation.readings(self, first):
            sums = held_sums(reading.parts)
            if len(sums) == len(others) and all(map(is_about, others, sums.values())):
                break
        else:
            raise RejectedError(step)
        for other, held in zip(others, sums.values()):
            self.check_relation(other, held)
        require(all(map(_is_recurrence, (relation, *relation.inner))), step)
        multiplier, relations = [*map(syntax.parse, relation.multiplier)], dict(zip(sums, others))

        def task(sections: list[Section]) -> int:
            for section in sections:
                left = reading.left_side(section, [*map(section.read, multiplier)])
                stated = [section.read(syntax.parse(c)) for c in relation.coefficients]
                require(
                    len(left) == len(stated) and not any(a - b for a, b in zip(left, stated)), step
                )
                right = reading.right_side(section, multiplier, relations)
                require(
                    not right.parts and not right.rest - section.read(syntax.parse(relation.rhs)),
                    step,
                )
            return len(sections) * sections[0].reader.safe_index()

        return self.by_sections(task, total.n)

    def _check_telescoping(self, relation: Relation) -> int:
        total = relation.total
        geometry, first = self.reading(partial(self._check_certificate, relation), total.n)
        relation = replace(relation, first=first)
        start = replace(geometry, start=self.regular_from(total)).holds_from(relation)
        require(start is not None, f"the limits in {total.expression}")
        derived, period = boundaries.right_side(relation), geometry.period(total)
        start = start or 0
        if not (syntax.symbolic(derived) - relation.rhs).is_trivial_zero():
            difference = syntax.add(derived, syntax.parse(-relation.rhs))
            step = f"the boundary terms of {total.expression}"
            start = max(start, self.vanishing_from(difference, total.n, step))
        with_numbers(
            lambda e: [e(derived, {str(total.n): rational(start + i)}) for i in range(period)]
        )
        return start + period

    def _stated_relation(
        self, stated: Sequence[Relation], inner: InnerSum, shifts: Shifts
    ) -> Relation:
        for relation in stated:
            wanted = shifts if isinstance(shifts, list) else _multiples(shifts, relation.order)
            if (
                relation.order
                and is_about(relation, inner.source)
                and _are_same(relation.shifts, wanted)
            ):
                self.check_relation(relation, inner.source)
                return relation
        raise RejectedError(f"the relations of {inner.total.expression}")

    def _check_certificate(self, relation: Relation, reader: Reader) -> tuple[Geometry, int]:
        """The geometry, and the index from which the telescoping equation was found to hold."""
        total, ring = relation.total, reader.ring
        index, step = str(total.index), f"the certificate of {relation.total.expression}"
        certificate, extra = syntax.parse(relation.certificate), syntax.parse(relation.rest)

        def is_stated(inner: DefiniteSum, _: bool) -> bool:
            try:
                source = InnerSum.of(inner, total.n).source
            except NotImplementedError:
                return False
            return any(is_about(r, source) for r in relation.inner)

        find = partial(self._stated_relation, relation.inner)
        sums = inner_sums_of(split(total.summand, total.index, is_stated), total.n)
        module = Module(reader, total, [s.related(find, relation.shifts) for s in sums])
        parts, g = (
            split(node, total.index, lambda inner, _: module.located(inner) is not None)
            for node in (total.summand, certificate)
        )
        weights = [reader.read(syntax.parse(c), {}) for c in relation.coefficients]
        values = [module.value(parts, path_of(shift)) for shift in relation.shifts]
        here, following = module.value(g), module.value(g, (), 1)
        defect = weighted(weights, values) + here + following * -1
        require(not defect.parts and not defect.rest - module.read(extra), step)
        geometry = Geometry.of(reader, total, module.guard(here.parts.values()))
        if has_moving_sum(syntax.symbolic(total.summand), total.n):
            # For a generic n it has no values.
            return geometry, max(relation.first, reader.safe_index())
        # Below the index from which the terms have the values of their expressions, compare values.
        terms = (
            syntax.multiply(syntax.parse(c), total.shifted(total.summand, s))
            for c, s in zip(relation.coefficients, relation.shifts)
        )
        left = syntax.add(*terms)
        for k in range(relation.first, reader.safe_index()):
            summand, before, after, rest = (
                reader.value(node, {index: ring.x}, m)
                for node, m in ((left, k), (certificate, k), (certificate, k + 1), (extra, k))
            )
            require(summand == after - before + rest, f"{step} at {index} = {k}")
        return geometry, relation.first

    def _check_closed_form(self, found: Evaluation) -> None:
        relation, n = found.relation, found.relation.total.n
        closed, step = (
            syntax.parse(found.expression),
            f"the closed form of {relation.total.expression}",
        )
        coefficients = [syntax.parse(c) for c in relation.coefficients]
        terms = [
            syntax.multiply(c, syntax.let(closed, {str(n): n + i}))
            for i, c in enumerate(coefficients)
        ]
        residual = syntax.add(
            *terms, syntax.multiply(syntax.number(-1), syntax.parse(relation.rhs))
        )
        start = max(
            self.vanishing_from(residual, n, step),
            relation.start,
            found.start,
            self.safe_index(syntax.power(coefficients[-1], syntax.number(-1)), n),
        )
        difference = syntax.add(closed, syntax.multiply(syntax.number(-1), relation.total.node))
        values = with_numbers(
            lambda e: [
                e(difference, {str(n): rational(m)})
                for m in range(found.start, start + relation.order)
            ]
        )
        require(not any(values), step)

    def check_identity(
        self,
        difference: Difference,
        relations: Sequence[Relation],
        annihilators: Sequence[Annihilator],
        first: int,
    ) -> None:
        """Check that `D` is 0 from the index ``first`` on."""
        require(len(relations) == len(difference.sums), "a recurrence for each sum")
        for relation, total in zip(relations, difference.sums.values()):
            self.check_relation(relation, total)
        require(
            [a.residue for a in annihilators] == list(range(annihilators[0].period)),
            "the residue classes",
        )
        last = first
        for a in annihilators:
            start = self.reading(
                partial(_annihilated_from, difference=difference, relations=relations, a=a)
            )
            last = max(last, replace(a, start=start).last_needed(first))
        values = with_numbers(lambda e: [difference.value(e, m) for m in range(first, last + 1)])
        require(all(value is not None and not value for value in values), "the initial values")


def _annihilated_from(
    reader: Reader, difference: Difference, relations: Sequence[Relation], a: Annihilator
) -> int:
    plain, nodes = Section(reader, difference.n), [syntax.parse(c) for c in a.coefficients]
    plain.read(syntax.power(nodes[-1], syntax.number(-1)))
    shifts = difference.shifts(Section(reader, difference.n, a.period, a.residue), relations)
    values = [value for _, value in zip(nodes, shifts)]
    require(not weighted(map(plain.read, nodes), values), "the recurrence of the difference")
    return reader.safe_index(*(value.rest for value in values))


def _check_pieces(relation: Relation) -> int:
    found, step = (
        pieces.cut(relation.total, relation.period),
        f"the pieces of {relation.total.expression}",
    )
    if found is None or not (found.rhs - relation.rhs).is_trivial_zero():
        raise RejectedError(step)
    require(
        _are_same(relation.shifts, found.shifts) and relation.coefficients[0].is_trivially_equal(1),
        step,
    )
    return found.start


def _is_recurrence(relation: Relation) -> bool:
    return _are_same(relation.shifts, _multiples({str(relation.total.n): 1}, relation.order))


def _multiples(step: Any, order: int) -> list[Shift]:
    return [{name: i * steps for name, steps in step.items()} for i in range(order + 1)]


def _are_same(first: Sequence[Shift], second: Sequence[Shift]) -> bool:
    return [*map(path_of, first)] == [*map(path_of, second)]
