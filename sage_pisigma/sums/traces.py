"""
Terms that are linear in sums over roots.

The roots of a polynomial of high degree lie in no field that is small enough to compute in. But the sum
over them commutes with all else, so the root can be a parameter while the rest is simplified.
"""

from __future__ import annotations

from ..terms.functions.root_sum import RootSum, has_traces
from ..terms.term import Add, Mul, Sum, Symbol, Term, add, multiply


def by_polynomial(term: Term, x: str) -> dict[Term | None, Term]:
    """Split a term into the sums over the roots `x` of some polynomials. ``None`` is the key of the rest."""
    if not has_traces(term):
        return {None: term}
    if isinstance(term, RootSum):
        body, p = (part.subs({term.variable: Symbol(x)}) for part in term.parts)
        return {p: body}
    if isinstance(term, Add):
        parts = [by_polynomial(arg, x) for arg in term.args]
        keys = dict.fromkeys(p for part in parts for p in part)
        return {p: add(*(part[p] for part in parts if p in part)) for p in keys}
    if isinstance(term, Mul) and len(inner := [*filter(has_traces, term.args)]) == 1:
        scale = multiply(*(arg for arg in term.args if arg is not inner[0]))
        return {p: body * scale for p, body in by_polynomial(inner[0], x).items()}
    if isinstance(term, Sum):
        parts_ = by_polynomial(term.body, x)
        if not any(p and term.index in p.free for p in parts_):
            return {p: term.of(body) for p, body in parts_.items()}
    return {None: term}
