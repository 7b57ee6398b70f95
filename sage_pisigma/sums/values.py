"""Exact values of terms with definite sums. Far out, their recurrences are much faster than their terms."""

from __future__ import annotations

from collections.abc import Sequence

from ..arithmetic.fraction import rational
from ..embedding.gamma_atoms import exact_value
from ..recurrences.unrolling import Unrolling
from ..terms.algebra import outermost
from ..terms.calls import Unknown
from ..terms.evaluation import Evaluator, with_numbers
from ..terms.numbers import Numbers
from ..terms.regions import Region
from ..terms.term import Iteration, Symbol, Term
from .outcomes import Relation
from .parts import is_definite
from .session import Session

#: From this index on, the recurrences are used.
DISTANT = 100


def value_by(relations: Sequence[Relation], term: Term, n: str, index: int) -> Term:
    """Return the value of a term, given the recurrences of its outermost definite sums in order."""
    sums = dict.fromkeys(node.canonical for node in outermost(term) if is_definite(node, n))
    known = dict(zip(sums, relations)) if index >= DISTANT and len(sums) == len(relations) else {}

    def visit(part: Term) -> Term:
        if isinstance(part, Iteration):
            return part.canonical in known and unrolled(known[part.canonical], n, index) or part
        return part.mapped(visit) if part.depth else part

    return exact_value(visit(term), {n: index})


def unrolled(relation: Relation, n: str, index: int) -> Term | None:
    """Return the value of the sum of a recurrence; ``None`` if that does not give it."""
    problem = Session().initial_problem(relation, Region(n), Unknown("y", [Symbol(n)]))
    if not problem or index < relation.proviso.start:
        return None

    def task(evaluator: Evaluator) -> Term | None:
        values = {i.integer or 0: evaluator(v, {}) for i, v in problem[1].items()}
        found = Unrolling(problem[0], evaluator, values).distant(index)
        return None if found.keys() - {None} else evaluator.write(found.get(None, rational(0)))

    return with_numbers(task, Numbers(opaque=True))
