"""Exact values of multiple sums. Far out, their recurrences are much faster than their terms."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from ..recurrences.unrolling import Unrolling
from ..sequences import syntax
from ..sequences.evaluation import Evaluator, value_of, with_numbers
from ..sequences.numbers import Numbers
from .definite_sum import DefiniteSum, Relation
from .parts import held_sums, is_about, split
from .session import Session

#: From this index on, the recurrences are used.
DISTANT = 100


def value_by(relations: Sequence[Relation], expr: Any, n: Any, index: int) -> Any:
    """Return the value of an expression, given the recurrences of some of its sums."""
    if index < DISTANT or not relations:
        return value_of(expr, n, index)
    env = {str(n): rational(index)}
    parts = split(syntax.parse(expr), n, lambda s, _: any(is_about(r, s) for r in relations))

    def value(evaluator: Evaluator, total: DefiniteSum) -> Element:
        relation = next(r for r in relations if is_about(r, total))
        found = _unrolled(evaluator, relation, index) if index >= relation.start else None
        return evaluator(total.node, env) if found is None else found

    def task(e: Evaluator) -> Any:
        terms = (math.prod((value(e, s) for s in p.sums), start=e(p.cofactor, env)) for p in parts)
        return e.write(sum(terms, rational(0)))

    return with_numbers(task, Numbers(opaque_roots=True))


def _unrolled(evaluator: Evaluator, relation: Relation, index: int) -> Element | None:
    """The value of a sum; ``None`` if its recurrence does not give it, or is no faster."""
    if held_sums(split(syntax.parse(relation.rhs), relation.total.n, lambda s, _: s.is_definite())):
        return None
    try:
        recurrence, initial = Session().initial_problem(relation)
    except NotImplementedError:
        return None
    values = {i: evaluator(syntax.parse(v), {}) for i, v in initial.items()}
    found = Unrolling(recurrence, evaluator, values).distant(index)
    return None if found.keys() - {None} else found.get(None, rational(0))
