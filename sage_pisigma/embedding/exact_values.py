"""
Values of terms, for showing.

Many roots generate a huge field, and many denominators in generic sequences have a huge common multiple. A term
with such parts is evaluated piece by piece, and the pieces are not combined.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from functools import lru_cache

from ..arithmetic.fraction import rational
from ..terms.algebra import denominator
from ..terms.calls import Call
from ..terms.evaluation import value_of, with_numbers
from ..terms.functions.log import Log
from ..terms.numbers import Numbers
from ..terms.term import Add, Iteration, Pow, Term
from ..terms.values import check_steps
from .gamma_atoms import written

#: Up to so many square roots and denominators are combined. A higher root counts as several.
_MOST_COMBINED = 4


def scattered(term: Term, names: Collection[str]) -> set[Term]:
    """Return the roots, and the denominators with sequences, that vary with some names or with an index."""
    parts = [*term.walk()] if term.holds(Pow) else []
    varying = {*names, *(t.index for t in parts if isinstance(t, Iteration))}

    def is_scattered(base: Term, exponent: Term) -> bool:
        if (e := exponent.rational) is None or base.free.isdisjoint(varying):
            return False
        calls = (
            t for t in base.walk() if isinstance(t, Call) and (t.is_sequence or isinstance(t, Log))
        )
        return e.q > 1 or e < 0 and isinstance(base, Add) and any(calls)

    return {t for t in parts if isinstance(t, Pow) and is_scattered(*t.args)}


def _combined(term: Term, point: tuple[tuple[str, int], ...]) -> Term:
    env = {name: rational(index) for name, index in point}
    return with_numbers(lambda e: written(e.numbers, e(term, env), e.field), Numbers(opaque=True))


#: Each value of a sum has the pieces of the one before it.
_piece = lru_cache(maxsize=4096)(_combined)


def exact_value(term: Term, point: Mapping[str, int] | None = None) -> Term:
    """Return the value of a term with integers for some symbols."""
    point = {name: index for name, index in (point or {}).items() if name in term.free}
    if not (own := scattered(term, point)):
        return _combined(term, (*point.items(),))
    weight = sum(max(denominator(t.args[1]) - 1, 1).bit_length() for t in own)
    if isinstance(term, Iteration):
        low, count = (value_of(z, point).integer for z in (term.low, term.length))
        if low is not None and count is not None and count * weight > _MOST_COMBINED:
            indices = range(low, low + check_steps(count, term))
            return term.join(*(exact_value(term.body, {**point, term.index: i}) for i in indices))
    elif weight > _MOST_COMBINED or term.depth:
        return term.mapped(lambda part: exact_value(part, point))
    return _piece(term, (*point.items(),))
