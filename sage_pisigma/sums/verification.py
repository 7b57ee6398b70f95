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

from sage.all import SR

from ..algorithms.terms import Term
from ..arithmetic.fraction import rational
from ..sequences import syntax
from ..sequences.evaluation import with_numbers
from ..sequences.reader import Reader
from ..sequences.ring import NeedsSections
from ..sequences.syntax import Node
from . import boundaries, inner_sums
from .boundaries import Geometry
from .definite_sum import DefiniteSum, NoClosedFormError, Relation, linear_parts
from .proofs import Annihilator, Difference
from .session import Evaluation, Session
from .telescoping import read_summand


class RejectedError(Exception):
    """A step of a proof does not hold."""


def require(condition: Any, step: str) -> None:
    if not condition:
        raise RejectedError(step)


class Checker(Session):
    """A session that looks closed forms up in a proof, and checks them."""

    def __init__(self, prefer_harmonic: bool, stated: Mapping[str, Evaluation | None]) -> None:
        super().__init__(prefer_harmonic)
        self._stated = stated

    def evaluation(self, total: DefiniteSum) -> Evaluation | None:
        if total.key not in self.evaluations:
            if (found := self._stated.get(total.key)) is not None:
                self.check_relation(found.relation, total)
                self._check_closed_form(found)
            self.evaluations[total.key] = found
        return self.evaluations[total.key]

    def vanishing_from(self, node: Node, n: Any, step: str, period: int = 1) -> int:
        """Check that an expression is 0, and return an index from which on that is so."""

        def task(reader: Reader) -> int:
            for r in range(period):
                require(not boundaries.read_together(reader, node, n, period, r), step)
            return period * reader.safe_index()

        try:
            return self.reading(task)
        except NeedsSections as need:
            return self.vanishing_from(node, n, step, period * need.period)

    def check_relation(self, relation: Relation, total: DefiniteSum) -> None:
        """Check the certificate, the boundary terms, and the values that the argument does not reach."""
        own, n = relation.total, total.n
        require(
            any(
                (own.expression - form.expression).is_trivial_zero()
                for form in total.arrangements()
            ),
            "the sum of a recurrence",
        )
        geometry = self.reading(lambda reader: self._check_certificate(reader, relation))
        slope, top = own.line(own.high)
        last = slope, top + relation.offset
        require(geometry.is_continuous(relation.first, last), f"the limits in {own.expression}")
        stated = syntax.parse(relation.rhs)
        derived = boundaries.right_side(relation, relation.offset)
        start = geometry.stable_from(relation.first, last, relation.inner)
        difference, step = (
            syntax.add(derived, syntax.multiply(syntax.number(-1), stated)),
            f"the boundary terms of {own.expression}",
        )
        try:
            start = max(start, self.vanishing_from(difference, n, step))
        except NoClosedFormError:
            require((syntax.symbolic(derived) - relation.rhs).is_trivial_zero(), step)
        nodes = boundaries.sides(relation)
        defects = with_numbers(
            lambda e: [
                boundaries.defect(e, relation, nodes, m)
                for m in range(relation.start, start + geometry.period())
            ]
        )
        require(not any(defects), f"the recurrence of {own.expression} at small {n}")

    def _check_certificate(self, reader: Reader, relation: Relation) -> Geometry:
        total, ring = relation.total, reader.ring
        index, step = str(total.index), f"the certificate of {relation.total.expression}"
        weights = [reader.read(syntax.parse(c), {}) for c in relation.coefficients]
        certificate, extra = syntax.parse(relation.certificate), syntax.parse(relation.rest)
        if not relation.inner:
            left = sum(
                (c * read_summand(reader, total, s) for c, s in zip(weights, relation.shifts)),
                ring.zero,
            )
            require(reader.start <= relation.first, step)
            geometry, g = Geometry.of(reader, total), reader.read(certificate, {index: ring.x})
            value = partial(ring.value, left)
            require(not left - g.sigma() + g - reader.read(extra, {index: ring.x}), step)
        else:
            summand = inner_sums.Summand.of(total)
            for inner in relation.inner:
                self.check_relation(inner, summand.source)
            module = inner_sums.Module(reader, total, relation.inner)
            parts = [(c, module.summand(summand, i)) for i, c in enumerate(weights)]
            for cofactor, shift in _by_shift(certificate, summand.inner, module.order):
                parts += [
                    (module.read(cofactor, 0, j) * sign, module.vector(0, shift + j))
                    for j, sign in ((0, 1), (1, -1))
                ]
            vector, remaining = inner_sums.combine(
                parts, module.order, -reader.read(extra, {index: ring.x})
            )
            require(not any(vector) and not remaining, step)
            module.guard(
                summand,
                len(weights),
                [module.read(c, 0) for c, _ in _by_shift(certificate, summand.inner, module.order)],
            )
            geometry = Geometry.of(reader, total)
            terms = (
                syntax.multiply(syntax.parse(c), total.shifted(total.summand, s))
                for c, s in zip(relation.coefficients, relation.shifts)
            )
            value = partial(reader.value, syntax.add(*terms), {index: ring.x})
        # Below the index from which the terms have the values of their expressions, compare values.
        for k in range(relation.first, reader.safe_index()):
            here, following, rest = (
                reader.value(node, {index: ring.x}, m)
                for node, m in ((certificate, k), (certificate, k + 1), (extra, k))
            )
            require(value(k) == following - here + rest, f"{step} at {index} = {k}")
        return geometry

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
            self._regular_from(coefficients[-1], n),
        )
        difference = syntax.add(closed, syntax.multiply(syntax.number(-1), relation.total.node))
        values = with_numbers(
            lambda e: [
                e(difference, {str(n): rational(m)})
                for m in range(found.start, start + relation.order)
            ]
        )
        require(not any(values), step)

    def _regular_from(self, coefficient: Node, n: Any) -> int:
        inverse = syntax.power(coefficient, syntax.number(-1))
        return self.reading(
            lambda reader: reader.safe_index(reader.read(inverse, {str(n): reader.ring.x}))
        )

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
    env, nodes = {str(difference.n): reader.ring.x}, [syntax.parse(c) for c in a.coefficients]
    weights: list[Term] = [reader.read(node, env) for node in nodes]
    reader.read(syntax.power(nodes[-1], syntax.number(-1)), env)
    parts = list(zip(weights, difference.shifts(reader, relations, a.period, a.residue)))
    vector, rest = inner_sums.combine(parts, len(parts[0][1][0]), reader.ring.zero)
    require(not any(vector) and not rest, "the recurrence of the difference")
    return reader.safe_index(*(term for _, (_, term) in parts))


def _by_shift(certificate: Node, inner: DefiniteSum, order: int) -> list[tuple[Node, int]]:
    """The cofactors of the shifts of the inner sum in a certificate."""
    name, found = str(inner.n), []
    shifts = [syntax.symbolic(inner.shifted(inner.node, {name: j})) for j in range(order)]
    for cofactor, node, values in linear_parts(certificate, name):
        expr = SR(0) if node is None else syntax.symbolic(syntax.let(node, values))
        matches = [j for j, other in enumerate(shifts) if (expr - other).is_trivial_zero()]
        require(matches or syntax.symbolic(cofactor).is_trivial_zero(), "the form of a certificate")
        found += [(cofactor, j) for j in matches[:1]]
    return found
