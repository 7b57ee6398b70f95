r"""
Definite sums over generic sequences. They seldom have a recurrence, so they are compared term by term.

Each is brought to the form `\sum_k c(n, k) f(k + s) \cdots`, with the same `f` running upwards in all. Then
their combination is one sum, which creative telescoping may evaluate.
"""

from __future__ import annotations

from ..checking.laws import Apply, Reindex
from ..checking.lemmas import Telescoping
from ..terms.algebra import integer_slope, outermost
from ..terms.calls import Call
from ..terms.regions import Region
from ..terms.residues import growth
from ..terms.term import ONE, ZERO, Sum, Symbol, Term, add, fresh
from . import factors, rewriting
from .outcomes import Context, Equal, applied
from .parts import Part, definite_parts, generic_members, is_definite


def _upwards(total: Sum, region: Region, context: Context) -> Equal | None:
    """Reverse a sum if the first of its sequences by name only runs downwards."""

    def direction(member: Call) -> int:
        return next(filter(None, (integer_slope(z, total.index) for z in member.args)), 0)

    moving = sorted((t.data, -d) for t in generic_members(total.body) if (d := direction(t)))
    is_falling = moving and moving[0][1] > 0
    return applied(Equal(total), Reindex(total, total.high, -1), region) if is_falling else None


_STEPS = (
    rewriting.by_exchange,
    _upwards,
    rewriting.by_normalizing,
    factors.by_factors,
    rewriting.by_inner_closed_forms,
)


def _standard(term: Term, region: Region, context: Context) -> Equal:
    found, seen = Equal(term), set()
    while found.term not in seen:
        seen.add(found.term)
        for total in outermost(found.term):
            if isinstance(total, Sum) and _is_open(total, region):
                step = next(filter(None, (s(total, region, context) for s in _STEPS)), None)
                for law in step.laws if step else ():
                    found = applied(found, law, region) or found
    return found


def _is_open(total: Sum, region: Region) -> bool:
    return bool(generic_members(total)) and is_definite(total, region.variable)


def _joining(parts: list[Part], region: Region) -> Apply:
    """The law that writes the first of some sums through their combination and the others."""
    n, sums = region.variable, [part.sums[0] for part in parts]
    k = fresh("k", {str(t.data) for part in parts for t in part.term.walk()})
    first = max((s.low for s in sums), key=lambda z: z.integer or 0)
    last = min((s.high for s in sums), key=lambda z: z.subs({n: 0}).integer or 0)
    whole = Sum(add(*(p.cofactor * p.sums[0].at(Symbol(k)) for p in parts)), k, first, last)
    relation = (-ONE, *(p.cofactor for p in parts)), (whole, *(s.renamed(k) for s in sums))
    lemma = Telescoping(n, region.pending, *relation, ZERO, ZERO, first.integer or 0, first, last)
    return Apply(sums[0], lemma, (), ())


def gathered(term: Term, region: Region, context: Context) -> Equal:
    """Rewrite the sums in their standard forms, and join those that have a closed form together."""
    n, found = region.variable, _standard(term, region, context)
    groups: dict[object, list[Part]] = {}
    for part in definite_parts(found.term, n):
        if len(part.sums) == 1 and _is_open(total := part.sums[0], region):
            if (
                total.low.integer is not None
                and total.high.is_polynomial
                and total.high.free == {n}
            ):
                groups.setdefault(growth(total.high, n), []).append(part)
    for law in (_joining(parts, region) for parts in groups.values() if parts[1:]):
        whole = law.lemma.sums[0]
        assert isinstance(whole, Sum)
        if context.evaluation(whole, region):
            found = applied(found, law, region) or found
    return found
