"""Terms whose arguments and poles all lie far from `n`. They are simplified in a variable near those."""

from __future__ import annotations

from collections.abc import Iterator

from ..embedding.exact_values import scattered
from ..terms.algebra import offset, slope
from ..terms.calls import Call
from ..terms.term import Iteration, Pow, Rational, Symbol, Term
from ..terms.values import check_shift

#: From this distance on, a shift is kept out of the arithmetic.
_FAR = 40
#: The same with roots, each of which enlarges the constants.
_FAR_FOR_ROOTS = 4


def _offsets(term: Term, n: str) -> Iterator[Rational | None]:
    """Yield `b/a` for each argument `a n + b`, one less for a pole, and ``None`` for what cannot be moved."""
    if n not in term.free or term.is_polynomial:
        return
    if isinstance(term, Iteration):
        low, d = term.low.integer, (term.high - Symbol(n)).integer
        if low is None or d is None or n in term.outer:
            yield None
        else:
            # An error about a pole in the range has to name it as it was given.
            inner = _offsets(term.body, term.index)
            yield from (None if c is None or c + low < 0 else c + d for c in inner)
    elif isinstance(term, Call) or isinstance(term, Pow) and term.args[0].is_polynomial:
        for z in term.args if isinstance(term, Call) else term.args[:1]:
            if n in z.free:
                yield offset(z) / a - int(isinstance(term, Pow)) if (a := slope(z, n)) else None
        yield from _offsets(term.args[1], n) if isinstance(term, Pow) else ()
    else:
        yield from (c for arg in term.args for c in _offsets(arg, n))


def far_shift(term: Term, n: str) -> int:
    """Return an integer that all arguments are shifted by, if it is large; else 0."""
    found = [0 if c is None else check_shift(int(c.floor())) for c in _offsets(term, n)] or [0]
    far = _FAR_FOR_ROOTS if scattered(term, [n]) else _FAR
    return min(found) if min(found) >= far else max(found) if max(found) <= -far else 0


def moved_back(term: Term, n: str, steps: int) -> Term:
    """Return a term with a :func:`far_shift` at `n - s`. Its sums and products end at `n`."""
    if n not in term.free or not term.depth:
        return term.subs({n: Symbol(n) - steps})
    if not isinstance(term, Iteration):
        return term.mapped(lambda arg: moved_back(arg, n, steps))
    own = steps - int(offset(term.high).p)
    return term.of(moved_back(term.body, term.index, own)).over(term.low + own, Symbol(n))
