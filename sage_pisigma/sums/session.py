"""
Recurrences and closed forms of definite sums, from the inside out.

Reading a summand or a boundary term can meet further definite sums. A session finds their closed
forms in turn, and keeps what it has found: together that is the proof of its results.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from sage.all import function

from ..algorithms.terms import Term
from ..arithmetic.fraction import rational
from ..recurrences.equation import Recurrence
from ..recurrences.result import RecurrenceSolution
from ..recurrences.solve import solve
from ..sequences import conditions, syntax
from ..sequences.closed_forms import lowest_valid
from ..sequences.evaluation import Environment, Evaluator, Result, UndefinedError, with_numbers
from ..sequences.reader import Reader, with_reader
from ..sequences.ring import NeedsSections
from ..sequences.syntax import Node
from ..sequences.writer import Writer
from . import boundaries, inner_sums, telescoping
from .boundaries import Geometry, read_together
from .definite_sum import DefiniteSum, NoClosedFormError, OuterLimitError, Relation, Shifts

#: How many more values than the period a relation is checked at.
_EXTRA_CHECKS = 2


@dataclass(frozen=True)
class Evaluation:
    """The closed form of a sum. From ``start`` on it has the values of the sum."""

    relation: Relation
    expression: Any
    start: int
    conditions: list[Any]


class Session:
    """The definite sums of one problem."""

    def __init__(self, prefer_harmonic: bool = True) -> None:
        self.prefer_harmonic = prefer_harmonic
        self.evaluations: dict[str, Evaluation | None] = {}
        self.recurrences: dict[tuple[str, int], Relation] = {}

    def reading(self, task: Callable[[Reader], Result]) -> Result:
        """Run a task with a reader that knows the closed forms of definite sums."""
        return with_numbers(
            lambda evaluator: with_reader(evaluator, task, self.prefer_harmonic, self.read_sum)
        )

    def read_sum(self, reader: Reader, node: Node, env: Environment) -> Term:
        """Return a definite sum as a term."""
        ring, numbers = reader.ring, reader.numbers
        taken = {str(v) for atom in numbers.atoms for v in atom.variables()} | (
            node.free - set(env)
        )
        n = syntax.fresh_symbol("m", taken)
        values = {
            name: numbers.write(f, ring.field, [n]) for name, f in env.items() if name in node.free
        }
        low, high = (
            numbers.write(reader.scalar(limit, env), ring.field, [n]).expand()
            for limit in node.args[1:]
        )
        total = replace(DefiniteSum.of(node, values, n), low=low, high=high)
        if others := [v for v in (high - low).expand().variables() if not v.is_trivially_equal(n)]:
            return self._by_length(
                reader, total, others[0], syntax.fresh_symbol("m", taken | {str(n)})
            )
        found = self._closed_form(total)
        reader.require(found.start)
        return reader.read(syntax.parse(found.expression), {str(n): ring.x})

    def _by_length(self, reader: Reader, total: DefiniteSum, outer: Any, size: Any) -> Term:
        """An inner sum whose number of terms depends on an outer variable, as a sequence in that number."""
        length, env = (total.high - total.low).expand(), {str(total.n): reader.ring.x}
        problem = OuterLimitError(
            f"the number of terms of an inner sum depends on {outer}: {total.expression}"
        )
        if (slope := length.coefficient(outer, 1)) not in (1, -1):
            raise problem
        try:
            found = self._closed_form(
                DefiniteSum.of(total.node, {str(outer): outer + slope * (size - length)}, size)
            )
        except NoClosedFormError:
            raise problem from None
        closed = syntax.parse(found.expression)
        if any(part.kind == "sum" and str(total.n) in part.args[0].free for part in closed.walk()):
            raise problem
        spare, seen = reader.scalar(syntax.parse(length - found.start), env), len(reader.critical)
        term = reader.read(syntax.let(closed, {str(size): length}), env)
        if not term and not found.expression.is_trivial_zero():
            raise problem
        # The closed form was found for a generic index.
        reader.nonnegative.append((spare, spare))
        boundaries.keep_clear(reader, reader.critical[seen:], outer)
        return term

    def _closed_form(self, total: DefiniteSum) -> Evaluation:
        if (found := self.evaluation(total)) is None:
            raise NoClosedFormError(f"no closed form was found for {total.expression}")
        return found

    def evaluation(self, total: DefiniteSum) -> Evaluation | None:
        """Return the closed form of a sum, or ``None`` if none is found."""
        if total.key not in self.evaluations:
            relation, found = self.recurrence(total), None
            try:
                solution = self.solve(relation, total.n)
            except NoClosedFormError:
                pass
            else:
                if solution.has_closed_form():
                    stated = [*solution.conditions(), *relation.conditions]
                    found = Evaluation(
                        relation, solution.expression(), int(solution.valid_from()), stated
                    )
            self.evaluations[total.key] = found
        return self.evaluations[total.key]

    def unsolved(self) -> list[DefiniteSum]:
        """Return the sums for which no closed form was found."""
        return [
            r.total
            for (key, least), r in self.recurrences.items()
            if not least and self.evaluations.get(key, 1) is None
        ]

    def solve(self, relation: Relation, n: Any, unknown: Any = None) -> RecurrenceSolution:
        """Solve the recurrence of a sum, with the values of the sum as initial values."""
        total = relation.total
        coefficients = {
            i: syntax.parse(c)
            for i, c in enumerate(relation.coefficients)
            if not c.is_trivial_zero()
        }
        unknown = function("y")(n) if unknown is None else unknown
        recurrence = Recurrence(unknown, coefficients, syntax.parse(relation.rhs), relation.start)

        def values(reader: Reader) -> dict[int, Any]:
            # Where the leading coefficient vanishes, the recurrence leaves a value open.
            lead = reader.read(
                syntax.power(coefficients[max(coefficients)], syntax.number(-1)),
                {str(n): reader.ring.x},
            )
            known: dict[int, Any] = {}
            last = max(relation.start, reader.safe_index(lead)) + relation.order
            for m in range(last, -1, -1):
                try:
                    known[m] = reader.evaluator.write(
                        reader.evaluator(total.node, {str(n): rational(m)})
                    )
                except UndefinedError:
                    if m >= relation.start:
                        raise
                    break
            return dict(sorted(known.items()))

        return solve(recurrence, self.reading(values), definite=self.read_sum)

    def recurrence(self, total: DefiniteSum, least: int = 0) -> Relation:
        """Return the recurrence of a sum, of at least this order."""
        if (total.key, least) not in self.recurrences:
            self.recurrences[total.key, least] = self.relation(total, None, least)
        return self.recurrences[total.key, least]

    def relation(self, total: DefiniteSum, shifts: Shifts, least: int = 0) -> Relation:
        """Return a relation among the shifts of a sum, from the first arrangement that has one."""
        forward = total.normalized()
        if forward.line(forward.high)[0] < 0:
            raise ValueError(f"{total.expression} is empty for all large {total.n}")
        problem: Exception | None = None
        attempts = [(self._telescoped, attempt) for attempt in total.arrangements()]
        for method, attempt in [*attempts, (self._through_inner_sum, forward)]:
            if method == self._through_inner_sum and (problem is None or shifts is not None):
                break
            try:
                if (found := self._summed(*method(attempt, shifts, least))) is not None:
                    return found
            except NeedsSections as need:
                raise NotImplementedError(
                    f"the terms of {total.expression} depend on residues modulo {need.period}"
                ) from None
            except OuterLimitError as error:
                problem = problem or error
        raise problem or NotImplementedError(
            f"the boundary terms of {total.expression} cannot be taken as limits in {total.n}"
        )

    def _with_geometry(
        self, total: DefiniteSum, task: Callable[[Reader], Relation]
    ) -> tuple[Relation, Geometry]:
        return self.reading(lambda reader: (task(reader), Geometry.of(reader, total)))

    def _telescoped(
        self, total: DefiniteSum, shifts: Shifts, least: int
    ) -> tuple[Relation, Geometry]:
        try:
            return self._with_geometry(
                total, lambda reader: telescoping.telescoper(reader, total, shifts, least)
            )
        except NoClosedFormError:
            if shifts is not None:
                raise
        return self._through_inner_sum(total, shifts, least)

    def _through_inner_sum(
        self, total: DefiniteSum, shifts: Shifts, least: int
    ) -> tuple[Relation, Geometry]:
        summand = inner_sums.Summand.of(total)
        source = summand.source
        relations = [
            self.relation(source, str(total.index), 1)
            if summand.is_pointwise
            else self.recurrence(source, 1)
        ]
        if str(total.n) in source.node.free:
            relations.append(self.relation(source, [*relations[0].shifts[:-1], {str(total.n): 1}]))
        if summand.is_pointwise:
            # A right side that was simplified for a generic index can have poles at the integers.
            relations = [
                replace(r, rhs=syntax.symbolic(boundaries.right_side(r, r.offset)))
                for r in relations
            ]
        return self._with_geometry(
            total, lambda reader: inner_sums.telescoper(reader, total, summand, relations, least)
        )

    def _summed(self, relation: Relation, geometry: Geometry) -> Relation | None:
        """Complete a relation by its right side; ``None`` if the limits that it takes do not exist."""
        total, held = relation.total, None
        slope, top = total.line(total.high)
        with_numbers(lambda evaluator: _check_poles(evaluator, relation, geometry))
        for offset in boundaries.offsets(relation, geometry):
            if not geometry.is_continuous(relation.first, (slope, top + offset)):
                continue
            node, stable = (
                boundaries.right_side(relation, offset),
                geometry.stable_from(relation.first, (slope, top + offset), relation.inner),
            )
            try:
                rhs, start = self._simplified(node, total)
            except UndefinedError:
                continue
            except (NoClosedFormError, NeedsSections):
                held = held or self._checked(relation, geometry, offset, node, stable)
                continue
            return self._checked(relation, geometry, offset, syntax.parse(rhs), max(start, stable))
        return held

    def _simplified(self, node: Node, total: DefiniteSum) -> tuple[Any, int]:
        def task(reader: Reader) -> tuple[Any, int]:
            term = read_together(reader, node, total.n)
            expr, start = Writer(reader.numbers, total.names() - {str(total.index)}).variants(
                term, total.n
            )[0]
            return expr, max(start, reader.safe_index(term))

        return self.reading(task)

    def _checked(
        self, relation: Relation, geometry: Geometry, offset: int, rhs: Node, start: int
    ) -> Relation | None:
        """Check a relation against the values of the sum, and find the first `n` at which it holds."""
        total = relation.total

        def task(evaluator: Evaluator) -> Relation | None:
            try:
                for n in range(start, start + geometry.period()):
                    evaluator(rhs, {str(total.n): rational(n)})
                found = replace(relation, offset=offset, rhs=syntax.symbolic(rhs))
            except (ValueError, ZeroDivisionError):
                return None
            nodes = boundaries.sides(found)
            for n in range(start, start + geometry.period() + _EXTRA_CHECKS):
                if boundaries.defect(evaluator, found, nodes, n):
                    raise ArithmeticError(
                        f"a recurrence failed its check against {total.expression} at {total.n} = {n}; "
                        "this is a fault of sage_pisigma, please report it"
                    )
            first = lowest_valid(
                start, 0, lambda n: not boundaries.defect(evaluator, found, nodes, n)
            )
            stated = conditions.of_formula(found.rhs, {str(total.n): f"{total.n} >= {first}"})
            return replace(found, start=first, conditions=tuple(stated))

        return with_numbers(task)


def _check_poles(evaluator: Evaluator, relation: Relation, geometry: Geometry) -> None:
    """Raise if the range holds a pole of the summand for infinitely many `n`."""
    total = relation.total
    stable = geometry.stable_from(relation.first, total.line(total.high))
    for n in range(stable, stable + geometry.period()):
        try:
            evaluator(total.node, {str(total.n): rational(n)})
        except UndefinedError as error:
            raise UndefinedError(f"{error}, inside the range for {total.n} = {n}") from None
