"""Rearrangements that bring each inner sum of a multiple sum onto one line. All keep its value."""

from __future__ import annotations

from collections.abc import Iterator

from ..terms.algebra import integer_slope, reindexed
from ..terms.term import (
    Add,
    Mul,
    Rational,
    Sum,
    Symbol,
    Term,
    add,
    factors,
    fresh,
    multiply,
    summands,
)
from .definite import LINES

#: The most terms of an inner sum that are split off.
_MOST_SPLIT = 40


def on_line(term: Term, k: str, n: str) -> tuple[int, Term] | None:
    """If a term depends on `k` and `n` through one line, return that, and the term with `k` for it."""
    for line, (a, b) in enumerate(LINES[:1] if isinstance(term, Mul) else LINES):
        own = term.subs({k: (Symbol(k) - Symbol(n) * a) * Rational(b)}) if a else term
        if n not in own.free:
            return line, own
    return None


def with_factors_outside(term: Term) -> Term:
    """Take out of each sum the factors that are free of its index."""
    if not term.depth or not isinstance(term, Add | Mul | Sum):
        return term
    if not isinstance(term, Sum):
        return term.mapped(with_factors_outside)
    parts = factors(with_factors_outside(term.body))
    inside = multiply(*(f for f in parts if term.index in f.free))
    return multiply(term.of(inside), *(f for f in parts if term.index not in f.free))


def _tangled(node: Sum, n: str) -> Iterator[Sum]:
    """The inner sums that lie on no line, and are no differences of two that do."""
    for f in (f for part in summands(node.body) for f in factors(part)):
        if isinstance(f, Sum) and {node.index, n} <= f.free and f.outer & {node.index, n}:
            if not on_line(f, node.index, n) and not on_line(reindexed(f, f.low), node.index, n):
                yield f


def exchanged(node: Sum, n: str) -> Term | None:
    """Return a double sum over a triangle in the other order, if only that order can be read."""
    if not (inner := next(_tangled(node, n), None)):
        return None
    if isinstance(node.body, Add):
        return add(*map(node.of, node.body.args))
    if inner not in factors(node.body):
        return None
    k, others = node.index, [f for f in factors(node.body) if f != inner]
    inner = inner.renamed(fresh(inner.index, node.free | node.body.free | {k}))
    body, j = multiply(inner.body, *others), Symbol(inner.index)
    is_upper = k in inner.high.free
    moving, fixed = (inner.high, inner.low) if is_upper else (inner.low, inner.high)
    if (slope := integer_slope(moving, k)) not in (1, -1) or k in fixed.free:
        return None
    # The moving limit bounds k from below or from above, in place of one of its own limits.
    bound, is_below = (j - moving.subs({k: 0})) * slope, is_upper == (slope == 1)
    near, far = (moving.subs({k: end}) for end in (node.low, node.high)[:: 1 if is_below else -1])
    step = 1 if is_upper else -1
    if (count := ((near - fixed) * step).integer) is None or count > _MOST_SPLIT:
        return None
    # For the first values of j that bound says nothing.
    split = (node.of(body.subs({j.data: fixed + i * step})) for i in range(count))
    turned = node.of(body).over(*((bound, node.high) if is_below else (node.low, bound)))
    whole = Sum(with_factors_outside(turned), j.data, *(near if count > 0 else fixed, far)[::step])
    return None if any(_tangled(whole, n)) else add(whole, *split)
