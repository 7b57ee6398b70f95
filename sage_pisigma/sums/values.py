"""Exact values of terms with definite sums. Far out, their recurrences are much faster than their terms."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial

from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from ..embedding.exact_values import exact_value, scattered
from ..embedding.gamma_atoms import written
from ..recurrences.equation import Recurrence
from ..recurrences.unrolling import Unrolling
from ..terms.algebra import outermost
from ..terms.calls import Unknown
from ..terms.evaluation import Evaluator, with_numbers
from ..terms.numbers import Numbers, Restart
from ..terms.regions import Region
from ..terms.term import Iteration, Symbol, Term, fresh
from .outcomes import Obstacle, Relation
from .parts import is_definite
from .session import Session

#: From this index on, the recurrences are used.
DISTANT = 100
#: An evaluator keeps each constant that it meets. Past so many, its arithmetic is slower than a new one's.
_MOST_ATOMS = 16

_Problems = Mapping[Term, tuple[Recurrence, dict[Term, Term]]]


def value_by(relations: Sequence[Relation], term: Term, n: str, index: int) -> Term:
    """Return the value of a term, given the recurrences of its outermost definite sums in order."""
    return next(values_by(relations, term, n, range(index, index + 1)))


def values_by(relations: Sequence[Relation], term: Term, n: str, indices: range) -> Iterator[Term]:
    """Yield the same for rising indices. Each sum and product goes on from its last value."""
    if scattered(term, [n]):
        yield from (exact_value(term, {n: index}) for index in indices)
        return
    sums = dict.fromkeys(node.canonical for node in outermost(term) if is_definite(node, n))
    is_far = indices and indices[-1] >= DISTANT and len(sums) == len(relations)
    y, problems = Unknown("y", [Symbol(n)]), {}
    for node, relation in zip(sums, relations) if is_far else ():
        if not isinstance(problem := Session().initial_problem(relation, Region(n), y), Obstacle):
            problems[node] = problem

    def first(index: int, evaluator: Evaluator) -> tuple[Term, _Run]:
        new = _Run(evaluator, problems)
        return new.value(term, n, index), new

    run = None
    for index in indices:
        value = None
        # A definite sum that is added up term by term has nothing to go on from.
        if run and len(problems) == len(sums) and len(run.evaluator.numbers.atoms) <= _MOST_ATOMS:
            with suppress(Restart):
                value = run.value(term, n, index)
        if value is None:
            value, run = with_numbers(partial(first, index), Numbers(opaque=True))
        yield value


class _Run:
    """An evaluator, with the values of the definite sums that it has unrolled."""

    def __init__(self, evaluator: Evaluator, problems: _Problems) -> None:
        self.evaluator, self._unrollings = evaluator, {}
        for node, (recurrence, initial) in problems.items():
            values = {i.integer or 0: evaluator(v, {}) for i, v in initial.items()}
            self._unrollings[node] = Unrolling(recurrence, evaluator, values)

    def value(self, term: Term, n: str, index: int) -> Term:
        evaluator = self.evaluator
        env: dict[str, Element] = {n: rational(index)}
        names: dict[Term, Term] = {}
        for node, unrolling in self._unrollings.items():
            if index >= (unrolling.recurrence.holds_from or 0) and index >= unrolling.first:
                if not (found := unrolling.distant(index)).keys() - {None}:
                    names[node] = Symbol(name := fresh("sum", {*term.free, *env}))
                    env[name] = found.get(None, rational(0))

        def visit(part: Term) -> Term:
            if isinstance(part, Iteration):
                return names.get(part.canonical, part)
            return part.mapped(visit) if part.depth else part

        value = evaluator(visit(term) if names else term, env)
        return written(evaluator.numbers, value, evaluator.field)
