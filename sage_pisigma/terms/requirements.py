"""
What a term needs to have a value, and to be continuous in some of its symbols.

An identity that was derived for a generic symbol holds wherever both sides are continuous in it. A
sum whose length holds such a symbol is continued by its recurrence in the upper limit. That agrees
with the sum where the length is not negative.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator

from .algebra import denominator, reindexed
from .calls import Call, Iterated
from .conditions import Condition, Kind, Range, nonzero, regular
from .term import ONE, Iteration, Pow, Term, fresh


def requirements(term: Term, moving: Collection[str] = ()) -> list[Condition]:
    return list(dict.fromkeys(_of(term, frozenset(moving))))


def _of(term: Term, moving: frozenset[str]) -> Iterator[Condition]:
    def moves(part: Term) -> bool:
        return not part.free.isdisjoint(moving)

    if term.is_polynomial:
        return
    if isinstance(term, Iterated) and term.is_infinite:
        term = term.iteration()
    if isinstance(term, Iteration):
        node = reindexed(term, term.low) if moves(term.low) else term
        yield from (c.within(Range.of(node)) for c in _of(node.body, moving - {node.index}))
        yield from (c for limit in term.args[1:] for c in _of(limit, moving))
        yield from [regular(term.length)] if moves(term.length) and not term.is_infinite else []
        return
    args = term.args
    if isinstance(term, Call):
        yield from term.needs(moves)
    elif isinstance(term, Pow):
        base, exponent = args
        if (exponent.integer or 0) < 0 and isinstance(base, Call) and base.reciprocal():
            # The reciprocal of a pole is 0, so only the zeros matter.
            args = base.args
            yield from base.divides(moves)
        elif moves(exponent) or (exponent.rational or 0) < 0:
            yield nonzero(base)
        elif exponent.rational is None:
            # This range has an index just where the exponent is negative.
            yield nonzero(base).within(Range(fresh("j", term.free), exponent, -ONE))
        if (
            moves(base)
            and exponent.integer is None
            and (moves(exponent) or denominator(exponent) > 1)
        ):
            yield Condition(Kind.CONTINUOUS, term)
    yield from (c for arg in args for c in _of(arg, moving))
