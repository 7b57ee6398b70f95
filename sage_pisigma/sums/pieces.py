"""
Cutting a sum into pieces on which its summand has one formula, and is continuous in the outer variables.

The formula depends on the sign of a linear form: in the definition of a function such as ``abs`` or
``binomial``, or in the length of an inner sum. The range is cut at the zero of the form. If that lies
in the range only for some values of the outer indices, their ranges are cut first.
"""

from __future__ import annotations

from dataclasses import replace

from ..checking.laws import ByCase, Empty, Law, Split
from ..terms.algebra import denominator, slope
from ..terms.calls import Call
from ..terms.closures import Ranged
from ..terms.conditions import Condition, Kind, natural
from ..terms.evaluation import value_of
from ..terms.functions.ceil import Ceil
from ..terms.functions.floor import Floor
from ..terms.inequalities import is_linear
from ..terms.printing import show
from ..terms.regions import Region, first_of
from ..terms.residues import unrounded
from ..terms.term import ZERO, Iteration, Sum, Symbol, Term
from .outcomes import Context, Equal, applied

#: A law that applies, or a form whose sign has to be known first. With 0, nothing helps.
_Step = Law | Term | None


def by_pieces(total: Sum, region: Region, context: Context) -> Equal | None:
    return resolved(total, region)


def resolved(term: Term, region: Region) -> Equal | None:
    """Return a term without jumps and empty ranges, or ``None`` if it has none that can be removed."""
    found = Equal(term)
    while isinstance(law := _next(found.term, region, region.names | region.pending), Law):
        if (step := applied(found, law, region)) is None:
            return None
        found = step
    return found if found.laws and law is None else None


def without_ranges(term: Term, region: Region) -> tuple[Equal, list[Condition]]:
    """Put the formula or a value for each :class:`Ranged`, cutting sums where it changes to another."""
    found, conditions = Equal(term), []  # type: Equal, list[Condition]

    def visit(part: Term) -> Term:
        if not part.holds(Ranged):
            return part
        if not part.free:
            return value_of(part)
        if not isinstance(part, Ranged) or not part.own[0].free <= term.free - region.names:
            return part.mapped(visit)
        conditions.extend(part.cases[0].guard)
        return part.formula

    while (found := replace(found, term=visit(found.term))).term.holds(Ranged):
        indices = {part.index for part in found.term.walk() if isinstance(part, Iteration)}
        law = _next(found.term, region, region.names | indices)
        if not isinstance(law, Law) or not (step := applied(found, law, region)):
            raise ValueError(f"{show(term)} takes a sequence outside of its range")
        found = step
    return found, conditions


def _next(term: Term, region: Region, moving: frozenset[str], index: str = "") -> _Step:
    """The first step. The innermost ``index`` moves only for the sums inside."""
    if not term.holds(Call, Iteration) or term.free.isdisjoint(region.names):
        return None
    if isinstance(term, Iteration):
        return _in_iteration(term, region, moving | {index})
    steps = (_next(arg, region, moving, index) for arg in term.args)
    return next(filter(None, steps), None) or (
        _in_call(term, region, moving) if isinstance(term, Call) else None
    )


def _is_open(z: Term, region: Region) -> bool:
    """Whether a linear form is not known to have one sign."""
    z *= denominator(z)
    return (
        is_linear(z, region.names) and first_of(region.sign(y, False) for y in (z, -z - 1)) is None
    )


def _in_call(call: Call, region: Region, moving: frozenset[str]) -> _Step:
    needed = call.needs(lambda part: not part.free.isdisjoint(moving))
    jumps = [c for c in needed if c not in call.domain and not c.scope and region.since(c) is None]
    if not jumps or _is_open(jumps[0].term, region) and jumps[0].kind is Kind.REGULAR:
        return jumps[0].term if jumps else None
    if found := next(
        (i + 1 for i, c in enumerate(call.cases) if region.all(c.guard) is not None), 0
    ):
        return ByCase(call, found - 1)
    return next(
        (c.term for case in call.cases for c in case.guard if _is_open(c.term, region)), None
    )


def last_before(z: Term, index: str, region: Region) -> Term | None:
    """Return the last index before a linear form becomes negative, or stops being so."""
    if not (a := slope(z := z * denominator(z), index)):
        return None
    root = Symbol(index) - z / a
    return unrounded(Ceil(root) - 1 if a > 0 else Floor(root), region.names)


def _in_iteration(term: Iteration, region: Region, moving: frozenset[str]) -> _Step:
    if step := _next(term.low, region, moving) or _next(term.high, region, moving):
        return step
    if region.since(natural(-term.length)) is not None:
        return Empty(term)
    if _is_open(term.length, region):
        return term.length
    node, inner = region.entered(term)
    z = _next(node.body, inner, moving, node.index)
    if not isinstance(z, Term) or node.index not in z.free:
        return z
    if (middle := last_before(z, node.index, region)) is None:
        return ZERO
    sides = middle - node.low + 1, node.high - middle
    unknown = next((side for side in sides if region.since(natural(side)) is None), None)
    return unknown or (Split(node, middle) if ZERO not in sides else ZERO)
