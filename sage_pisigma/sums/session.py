"""
Recurrences and closed forms of definite sums, from the inside out.

Reading a summand or a boundary term can meet further definite sums. A session finds their closed
forms in turn, and keeps what it has found: together that is the proof of its results.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from sage.all import SR, function

from ..algorithms.terms import Term
from ..arithmetic.fraction import rational
from ..recurrences.equation import Recurrence
from ..recurrences.result import RecurrenceSolution
from ..recurrences.solve import solve
from ..recurrences.spaces import MAX_PERIOD
from ..sequences import syntax
from ..sequences.closed_forms import ClosedForm, Formula
from ..sequences.evaluation import Evaluator, Result, UndefinedError, with_numbers
from ..sequences.reader import Reader, with_reader
from ..sequences.ring import NeedsSections
from ..sequences.syntax import Node
from ..sequences.writer import Writer
from .closure import OpenRelation
from .definite_sum import DefiniteSum, NoClosedFormError, OuterLimitError, Relation
from .parts import Part
from .search import Search
from .sections import Section
from .substitution import ClosedSums

#: Several sums without closed form are tried together if their joint recurrence has at most this order.
MAX_JOINT_ORDER = 12


@dataclass(frozen=True)
class Evaluation:
    """The closed form of a sum. From ``start`` on it has the values of the sum."""

    relation: Relation
    expression: Any
    start: int
    conditions: list[Any]


class Session:
    """The definite sums of one problem."""

    def __init__(self, prefer_harmonic: bool = True, parameters: Iterable[str] = ()) -> None:
        self.prefer_harmonic, self.parameters = prefer_harmonic, frozenset(parameters)
        self.evaluations: dict[str, Evaluation | None] = {}
        self.recurrences: dict[tuple[str, int], Relation] = {}
        self._searched: set[str] = set()

    @classmethod
    def of(cls, node: Node, n: Any) -> Session:
        """Return a session for an expression in `n`."""
        return cls(syntax.prefers_harmonic([node]), node.free - {str(n)})

    def reading(self, task: Callable[[Reader], Result], generic: Any = None) -> Result:
        """Run a task with a reader that knows the closed forms of definite sums."""
        definite = ClosedSums(self, generic)
        return with_numbers(lambda e: with_reader(e, task, self.prefer_harmonic, definite))

    def by_sections(
        self, task: Callable[[list[Section]], Result], n: Any, period: int = 1, generic: Any = None
    ) -> Result:
        """Run a task on as many residue classes of `n` as it turns out to need."""
        if period > MAX_PERIOD:
            raise NotImplementedError(f"the terms have a period above the limit of {MAX_PERIOD}")
        try:
            return self.reading(
                lambda reader: task([Section(reader, n, period, r) for r in range(period)]), generic
            )
        except NeedsSections as need:
            return self.by_sections(task, n, period * need.period, generic)

    def written(self, task: Callable[[Section], Term], total: DefiniteSum) -> tuple[Any, int]:
        """Return the expression of a sequence in the variable of a sum, and where it starts to hold."""
        taken = total.names() - {str(total.index)}

        def write(sections: list[Section]) -> tuple[Any, int]:
            terms, reader = [*map(task, sections)], sections[0].reader
            if sections[1:]:
                form = ClosedForm(reader.ring.field, tuple((t,) if t else () for t in terms))
                formula = Formula(reader.numbers, form, total.n, taken, 0)
                expr, start = formula.expressions()[0], formula.start
            else:
                expr, start = Writer(reader.numbers, taken).variants(terms[0], total.n)[0]
            return expr, max(start, len(sections) * reader.safe_index(*terms))

        return self.by_sections(write, total.n)

    def simplified(self, node: Node, total: DefiniteSum) -> tuple[Any, int]:
        """Return the boundary terms of a sum without definite sums, and where that starts to hold."""
        return self.written(lambda section: section.read_together(node), total)

    def safe_index(self, node: Node, n: Any) -> int:
        """Return an `n` from which on an expression is defined and has one formula."""

        def task(sections: list[Section]) -> int:
            terms = [section.read(node) for section in sections]
            return len(sections) * sections[0].reader.safe_index(*terms)

        return self.by_sections(task, n)

    def regular_from(self, total: DefiniteSum) -> int:
        """Return an `n` from which on the parts of a summand that are free of the index are defined."""
        start, pending = 0, [syntax.symbolic(total.summand)]
        bound = set(map(str, pending[0].variables())) - total.node.free
        for expr in pending:
            if not bound.isdisjoint(map(str, expr.variables())):
                pending += expr.operands()
            elif expr.has(total.n) and not (node := syntax.parse(expr)).is_polynomial:
                try:
                    start = max(start, self.safe_index(node, total.n))
                except NotImplementedError:
                    # It is one of the constants, and its parts may still have poles.
                    pending += expr.operands()
        return start

    def is_readable(self, total: DefiniteSum, generic: Any = None) -> bool:
        """Return whether a sum has an expression without definite sums."""
        try:
            self.by_sections(lambda found: [s.read(total.node) for s in found], total.n, 1, generic)
        except (NoClosedFormError, OuterLimitError):
            return False
        return True

    def knows(self, total: DefiniteSum) -> bool:
        """Return whether it is settled if a sum has a closed form."""
        return total.key in self.evaluations

    def evaluation(self, total: DefiniteSum) -> Evaluation | None:
        """Return the closed form of a sum, or ``None`` if none is found."""
        if total.key not in self.evaluations:
            self.evaluations[total.key] = self._solved(self.recurrence(total))
        return self.evaluations[total.key]

    def joint_evaluation(self, parts: list[Part], n: Any) -> Evaluation | None:
        """Return the closed form of a polynomial in sums that were not simplified one by one."""
        orders = [[self.recurrence(total).order for total in part.sums] for part in parts]
        is_single = sum(map(len, orders)) == 1
        if is_single and not self.evaluation(parts[0].sums[0]):
            return None
        if not is_single and sum(map(math.prod, orders)) > MAX_JOINT_ORDER:
            return None
        node = syntax.add(*(part.node for part in parts))
        whole = DefiniteSum(node, syntax.fresh_symbol("j", node.free), SR(0), SR(0), n)
        relation = Relation(whole, [{str(n): 0}], [SR(1)], None, 0)
        try:
            return self._solved(OpenRelation(relation, parts, 0).closed(self))
        except NotImplementedError:
            return None

    def _solved(self, relation: Relation) -> Evaluation | None:
        try:
            solution = self.solve(relation)
        except NoClosedFormError:
            return None
        if not solution.has_closed_form():
            return None
        stated = [*solution.conditions(), *relation.conditions]
        return Evaluation(relation, solution.expression(), int(solution.valid_from()), stated)

    def unsolved(self) -> list[DefiniteSum]:
        """Return the sums for which no closed form was found."""
        return [
            r.total
            for (key, least), r in self.recurrences.items()
            if not least and self.evaluations.get(key, 1) is None
        ]

    def solve(self, relation: Relation, unknown: Any = None) -> RecurrenceSolution:
        """Solve the recurrence of a sum, with the values of the sum as initial values."""
        return solve(*self.initial_problem(relation, unknown), definite=ClosedSums(self))

    def initial_problem(
        self, relation: Relation, unknown: Any = None
    ) -> tuple[Recurrence, dict[int, Any]]:
        """Return the recurrence of a sum, and enough of its values to determine the others."""
        total, n = relation.total, relation.total.n
        coefficients = {
            i: syntax.parse(c)
            for i, c in enumerate(relation.coefficients)
            if not c.is_trivial_zero()
        }
        unknown = function("y")(n) if unknown is None else unknown
        recurrence = Recurrence(unknown, coefficients, syntax.parse(relation.rhs), relation.start)

        # Where the leading coefficient vanishes, the recurrence leaves a value open.
        regular = self.safe_index(
            syntax.power(coefficients[max(coefficients)], syntax.number(-1)), n
        )

        def values(evaluator: Evaluator) -> dict[int, Any]:
            known: dict[int, Any] = {}
            last = max(relation.start, regular) + relation.order
            for m in range(last, -1, -1):
                try:
                    known[m] = evaluator.write(evaluator(total.node, {str(n): rational(m)}))
                except UndefinedError:
                    if m >= relation.start:
                        raise
                    break
            return dict(sorted(known.items()))

        return recurrence, with_numbers(values)

    def recurrence(self, total: DefiniteSum, least: int = 0) -> Relation:
        """Return the recurrence of a sum, of at least this order."""
        lowest = self.recurrences.get((total.key, 0))
        if lowest and lowest.order >= least:
            return lowest
        if (total.key, least) not in self.recurrences:
            if total.key in self._searched:
                raise NotImplementedError(f"the recurrence of {total.expression} needs itself")
            self._searched.add(total.key)
            try:
                self.recurrences[total.key, least] = Search(self, None, least).relation(total)
            finally:
                self._searched.remove(total.key)
        return self.recurrences[total.key, least]
