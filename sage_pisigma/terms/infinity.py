"""Sums and products without an end, under whatever name they stand in a term."""

from __future__ import annotations

from .algebra import reindexed
from .calls import Call
from .functions.hypergeometric import Hypergeometric
from .term import INFINITY, ONE, ZERO, Infinity, Iteration, Term, scaled


def has_infinite(term: Term) -> bool:
    return term.holds(Infinity, Hypergeometric)


def is_infinity(term: Term) -> bool:
    """Return whether a term is an infinite limit, of either sign."""
    return scaled(term)[1] == INFINITY


def endless(term: Term) -> Iteration | None:
    """Return the infinite sum or product that a term is, if it is one."""
    if not isinstance(term, Call | Iteration) or not term.is_infinite:
        return None
    found = term.iteration() if isinstance(term, Call) else term
    assert isinstance(found, Iteration)
    return found


def halves(node: Iteration) -> Term:
    """Return a sum or product from minus infinity through those that have a first term."""
    middle = node.high if node.high != INFINITY else -ONE
    lower = reindexed(node.over(node.low, middle), ZERO, -1)
    return node.join(lower, node.over(middle + 1, node.high)) if node.high == INFINITY else lower


def outermost_series(term: Term) -> list[Term]:
    """Return the infinite sums and products that lie in no other."""
    if endless(term):
        return [term]
    return [found for arg in term.args if has_infinite(arg) for found in outermost_series(arg)]
