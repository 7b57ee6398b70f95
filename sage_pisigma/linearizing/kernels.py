"""The weight of a sum over the history, as a sum of products of a function of the index and one of the rest."""

from __future__ import annotations

import math

from ..terms.algebra import expanded, pruned
from ..terms.calls import Call
from ..terms.evaluation import value_of
from ..terms.functions.binomial import Binomial
from ..terms.term import ONE, ZERO, Add, Mul, Pow, Term, add, as_power, multiply, scaled, summands

#: The factors that are free of the index, by the function of the index that they multiply.
Kernel = dict[Term, Term]

#: The largest degree of a polynomial that is multiplied out.
_LARGEST_DEGREE = 64


def _joined(pairs: list[tuple[Term, Term]]) -> Kernel:
    found: Kernel = {}
    for inner, outer in pairs:
        c, rest = scaled(inner)
        found[rest] = found.get(rest, ZERO) + outer * c
    return {inner: outer for inner, outer in found.items() if pruned(outer) != ZERO}


def _halves(z: Term, index: str, outer: frozenset[str]) -> tuple[Term, Term] | None:
    """A term as a function of the index plus one of the rest."""
    parts = summands(expanded(z))
    own = add(*(t for t in parts if index in t.free))
    return None if own.free & outer else (own, add(*(t for t in parts if index not in t.free)))


def _rewritten(term: Term) -> Term | None:
    """An equal term in which variables may part."""
    if isinstance(term, Binomial) and 0 < (r := term.args[1].integer or 0) <= _LARGEST_DEGREE:
        return multiply(*(term.args[0] - i for i in range(r))) / math.factorial(r)
    if isinstance(term, Call) and len(term.cases) == 1 and not term.cases[0].guard:
        return term.cases[0].value
    base, e = as_power(term)
    if (e.integer or 0) < 0 and isinstance(base, Add) and isinstance(own := value_of(base), Mul):
        return own**e
    return None


def separated(term: Term, index: str, outer: frozenset[str]) -> Kernel | None:
    """Return the kernel of a weight, if its index parts from the ``outer`` variables."""
    if index not in term.free:
        return {ONE: term}
    if term.free.isdisjoint(outer):
        return _joined([(term, ONE)])
    if isinstance(term, Add | Mul):
        return _of_parts(term.args, isinstance(term, Add), index, outer)
    if isinstance(term, Pow):
        base, e = term.args
        if 0 < (count := e.integer or 0) <= _LARGEST_DEGREE:
            return _of_parts((base,) * count, False, index, outer)
        is_constant = base.free.isdisjoint({index, *outer}) and base != ZERO
        if is_constant and (halves := _halves(e, index, outer)):
            return _joined([(base ** halves[0], base ** halves[1])])
    other = _rewritten(term)
    return separated(other, index, outer) if other else None


def _of_parts(
    parts: tuple[Term, ...], is_sum: bool, index: str, outer: frozenset[str]
) -> Kernel | None:
    found: Kernel = {} if is_sum else {ONE: ONE}
    for part in parts:
        if (own := separated(part, index, outer)) is None:
            return None
        products = [(g * h, a * b) for g, a in found.items() for h, b in own.items()]
        found = _joined([*found.items(), *own.items()] if is_sum else products)
    return found
