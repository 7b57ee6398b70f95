"""Terms as polynomials in the sums that no ring can read: the definite ones, and sums over those."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain

from ..terms.algebra import distributed, indefinite, outermost, reindexed
from ..terms.calls import Call, Unknown
from ..terms.conditions import Proviso, Range, natural
from ..terms.functions.bernoulli import Bernoulli
from ..terms.functions.floor import Floor
from ..terms.functions.log import Log
from ..terms.regions import Region
from ..terms.residues import growth, values_of
from ..terms.term import (
    MAX_EXPONENT,
    Add,
    Iteration,
    Mul,
    Number,
    Rational,
    Sum,
    Symbol,
    Term,
    add,
    as_power,
    factors,
    fresh,
    multiply,
)
from ..terms.triangles import Triangle
from ..terms.values import written_out
from .outcomes import Context, Equal, inner_region


def is_definite(node: Iteration, n: str) -> bool:
    """Return whether a sum or product has to be evaluated before it can be read as a sequence in `n`."""
    if n not in node.free or node.length.integer is not None and node.length.integer <= 0:
        return False
    if (growth(node.length, n) or 0) < 0 and node.length.free == {n}:
        return False
    if node.length.integer is not None:
        return has_definite(written_out(node), n)
    if n in node.outer:
        pieces = indefinite(node, [n])
        return any(_has_definite_terms(reindexed(*p), n) for p in pieces) if pieces else True
    return _has_definite_terms(node, n)


def _has_definite_terms(node: Iteration, n: str) -> bool:
    """Where the lower limit falls, the terms are a sequence in the negative of the index too."""
    k = node.index
    mirrored = [node.at(-Symbol(k))] if (growth(node.low, n) or 0) < 0 else []
    return any(has_definite(body, k) for body in (node.body, *mirrored))


def has_definite(term: Term, n: str) -> bool:
    return any(is_definite(node, n) for node in outermost(term))


def generic_members(term: Term) -> list[Call]:
    """Return the members of sequences whose shifts obey no linear recurrence."""
    kinds = Unknown, Bernoulli, Triangle
    found = term.walk() if term.holds(*kinds) else ()
    return [t for t in found if isinstance(t, kinds) and t.is_sequence]


def has_sequences(node: Iteration) -> bool:
    """Return whether a summand holds a generic or special sequence, a root or a logarithm of an index."""
    indices = {t.index for t in node.walk() if isinstance(t, Iteration)}
    calls = (
        t for t in node.walk() if isinstance(t, Call) and (t.is_sequence or isinstance(t, Log))
    )
    powers = (
        b for b, e in map(as_power, node.walk()) if e.integer is None and e.free.isdisjoint(indices)
    )
    return any(not t.free.isdisjoint(indices) for t in chain(calls, powers))


@dataclass(frozen=True)
class Part:
    """A cofactor times a product of held sums."""

    cofactor: Term
    sums: tuple[Sum, ...] = ()

    @property
    def term(self) -> Term:
        return multiply(self.cofactor, *self.sums)


def split(term: Term, is_held: Callable[[Sum], bool]) -> list[Part]:
    """Expand a term in some sums, as far as they stand in sums, products and natural powers."""

    def holds(part: Term) -> bool:
        return any(isinstance(node, Sum) and is_held(node) for node in outermost(part))

    def pieces(part: Term) -> list[Term]:
        base, e = as_power(part)
        if not holds(part):
            return [part]
        if isinstance(part, Add):
            return [piece for arg in part.args for piece in pieces(arg)]
        if isinstance(part, Mul) or isinstance(base, Add) and (e.integer or 0) > 1:
            args = (
                part.args if isinstance(part, Mul) else (base,) * min(e.integer or 0, MAX_EXPONENT)
            )
            return distributed([*map(pieces, args)])
        return (
            pieces(written_out(part)) if isinstance(part, Sum) and part.length.integer else [part]
        )

    groups: dict[tuple[Term, ...], tuple[tuple[Sum, ...], list[Term]]] = {}
    for piece in pieces(term):
        sums, others = [], []  # type: list[Sum], list[Term]
        for factor in factors(piece):
            base, e = as_power(factor)
            if isinstance(base, Sum) and (count := e.integer or 0) > 0 and is_held(base):
                sums += [base] * count
            else:
                others.append(factor)
        key = tuple(sorted((s.canonical for s in sums), key=hash))
        groups.setdefault(key, (tuple(sums), []))[1].append(multiply(*others))
    return [Part(add(*cofactors), sums) for sums, cofactors in groups.values()]


def definite_parts(term: Term, n: str) -> list[Part]:
    return split(term, lambda total: is_definite(total, n))


def has_moving_sum(term: Term, n: str) -> bool:
    """Return whether a term holds a sum whose length depends on `n`."""
    return any(isinstance(part, Sum) and n in part.length.free for part in term.walk())


def joined(parts: Sequence[Part], region: Region) -> Equal | None:
    """Write the multiples of sums whose lengths grow alike as one sum and a few single terms."""
    groups: dict[tuple[Rational, bool], list[tuple[Term, Iteration]]] = {}
    n, found = region.variable, []  # type: str, list[Term]
    for part in parts:
        total = part.sums[0] if len(part.sums) == 1 else None
        if total is None or total.length.free != {n} or not growth(total.length, n):
            found.append(part.term)
            continue
        ends = (total.low, 1), (total.high, -1)
        if start := next((pair for pair in ends if not pair[0].holds(Floor)), None):
            key = growth(total.length, n), has_moving_sum(total.body, n)
            groups.setdefault(key, []).append((part.cofactor, reindexed(total, *start)))
        else:
            found.append(part.term)
    if all(not group[1:] for group in groups.values()):
        return None
    proviso = Proviso()
    for group in groups.values():
        high = group[0][1].high
        high -= max(max(values_of(high - total.high, n) or [Rational(0)]) for _, total in group)
        index = fresh("j", frozenset().union(*(c.free | total.free for c, total in group)))
        found.append(Sum(add(*(c * total.at(Symbol(index)) for c, total in group)), index, 0, high))
        found += [c * written_out(total.over(high + 1, total.high)) for c, total in group]
        proviso &= Proviso(region.since(natural(high + 1)) or 0)
    return Equal(add(*found), proviso)


def closed(term: Term, region: Region, context: Context) -> Equal:
    """Put closed forms for the definite sums of a term, from the inside out, as far as there are any."""
    n, proviso = region.variable, Proviso()

    def visit(part: Term) -> Term:
        nonlocal proviso
        if not has_definite(part, n):
            return part
        if not isinstance(part, Iteration):
            return part.mapped(visit)
        if part.length.integer is not None:
            return visit(written_out(part))
        found = _with_closed_body(part, region, context) if n not in part.outer else None
        if found is None and isinstance(part, Sum):
            found = context.evaluation(part, region) or None
        proviso &= found.proviso if found else proviso
        return found.term if found else part

    return Equal(visit(term), proviso)


def _with_closed_body(node: Iteration, region: Region, context: Context) -> Equal | None:
    """An indefinite sum or product. Its first terms stay, where the closed form may not hold yet."""
    body = closed(node.body, inner_region(node, region), context)
    low = (
        node.low if node.low.integer is None else Number(max(node.low.integer, body.proviso.start))
    )
    head, tail = node.over(node.low, low - 1), node.of(body.term).over(low, node.high)
    start = region.all([natural(low - body.proviso.start), natural(tail.length)])
    if start is None or has_definite(body.term, node.index):
        return None
    assumed = body.proviso.within(Range.of(tail)).assumed
    return Equal(node.join(written_out(head), tail), Proviso(start, assumed))
