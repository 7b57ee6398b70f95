"""Sums whose limits are two integers, or two different variables."""

from __future__ import annotations

from ..checking.expansion import established
from ..embedding.exact_values import exact_value
from ..polishing.choice import real_value
from ..terms.algebra import pruned, reindexed
from ..terms.conditions import natural
from ..terms.parameters import (
    essential,
    of_answer,
    of_problem,
)
from ..terms.regions import Region
from ..terms.requirements import requirements
from ..terms.term import (
    Sum,
    Symbol,
    fresh,
)
from .normal_forms import Simplified, unwrapped
from .parts import closed
from .reading import defined_from
from .session import Session
from .simplifying import simplify

#: A sum between two integers with more terms than this goes through its closed form.
_LONGEST_DIRECT = 2000


def between_integers(total: Sum) -> Simplified:
    """Return the value of a sum with a fixed number of terms."""
    count, m = total.length.integer or 0, fresh("m", total.free | {total.index})
    if count > _LONGEST_DIRECT and (found := _by_antidifference(total)):
        return found
    value = real_value(exact_value(total))
    return Simplified(value, 0, essential(of_answer(value, m, 0), m))


def _by_antidifference(total: Sum) -> Simplified | None:
    """A long sum, through a sum from one of its ends that has no pole in the other direction."""
    m, last = fresh("m", total.free | {total.index}), (total.length.integer or 0) - 1
    for end, direction in (total.low, 1), (total.high, -1):
        whole = reindexed(total, end, direction).over(0, Symbol(m))
        if established(requirements(whole), Region(m)):
            found = simplify(whole, m)
            if found.start <= last and not found.unsolved:
                conditions = tuple(c.subs({m: last}) for c in found.conditions)
                return Simplified(real_value(exact_value(found.term, {m: last})), 0, conditions)
    return None


def between_variables(total: Sum, n: str) -> Simplified:
    """Return a sum whose summand is free of the two variables in its number of terms."""
    m, session = fresh("m", total.free | {total.index}), Session()
    first = total.low.integer
    if first is None:
        region = Region(total.index)
        body = closed(total.body, region, session)
        first = max(body.proviso.start, unwrapped(defined_from(body.term, region, session)).start)
    found = simplify(total.over(first, Symbol(m)), m)
    term, ranges = found.term.subs({m: total.high}), [total.high - found.start]
    if total.low.free:
        term -= found.term.subs({m: total.low - 1})
        ranges = [total.length, total.low - max(first, found.start + 1)]
    kept = (c for c in found.conditions if m not in c.free)
    conditions = [*kept, *of_problem(term, n), *map(natural, ranges)]
    return Simplified(pruned(term), 0, essential(conditions, n), found.unsolved)
