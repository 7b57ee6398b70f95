"""The recurrence of a sum, or of a polynomial in sums."""

from __future__ import annotations

from dataclasses import replace

from ..recurrences.solve import prefers_harmonic
from ..terms.conditions import Condition, Range
from ..terms.parameters import (
    essential,
    of_answer,
    of_problem,
)
from ..terms.printing import show
from ..terms.regions import Region
from ..terms.residues import growth
from ..terms.term import (
    ONE,
    Sum,
    Symbol,
    Term,
    factors,
    fresh,
    multiply,
)
from . import closure
from .least_order import shortened
from .normal_forms import unwrapped, without_parameter_limits
from .outcomes import Relation
from .pieces import without_ranges
from .session import Session


def recurrence(given: Term, n: str) -> tuple[Relation, tuple[Condition, ...]]:
    """Return a recurrence of at least the order 1 for a sum or a polynomial in sums, and its conditions."""
    session, region = Session(prefers_harmonic(given)), Region(n)
    plain, needed = without_ranges(given, region)
    total = _as_one_sum(plain.term)
    term, conditions = without_parameter_limits(total, n, session)
    if not isinstance(term, Sum):
        term, conditions = total, []
    if isinstance(total, Sum) and (growth(total.length, n) or 0) < 0:
        raise ValueError(f"{show(total)} is empty for all large {n}")
    if isinstance(term, Sum) and term.length.integer is None:
        found = unwrapped(session.recurrence(term, region, 1))
    else:
        relation = Relation((term,), (ONE,), term, plain.proviso)
        found = unwrapped(closure.without_sums(relation, region, session, 1))
    steps = Range(fresh("j", total.free), Symbol(n), Symbol(n) + found.order)
    found = shortened(found, region, session)
    conditions += [*needed, *of_problem(term, n, steps), *conditions_of(found, n)]
    return replace(found, proviso=found.proviso & plain.proviso), essential(conditions, n)


def _as_one_sum(term: Term) -> Term:
    """Take the factors of a sum into it."""
    sums = [f for f in factors(term) if f.depth]
    if len(sums) != 1 or not isinstance(total := sums[0], Sum) or total is term:
        return term
    total = total.renamed(fresh(total.index, term.free))
    return total.of(multiply(total.body, *(f for f in factors(term) if not f.depth)))


def conditions_of(relation: Relation, n: str) -> list[Condition]:
    return [*relation.proviso.assumed, *of_answer(relation.rhs, n, relation.proviso.start)]
