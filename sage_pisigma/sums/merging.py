"""The definite sums of a large expression, grouped by their hypergeometric parts."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from ..terms.leaps import is_rational
from ..terms.named_sums import NAMED_SUMS
from ..terms.term import ONE, Iteration, Sum, Symbol, Term, add, factors, fresh, multiply, summands
from .parts import Part

#: From this many sums with one part on, they are solved as one.
_MANY = 4


def _split(total: Sum, index: str) -> tuple[Term, Term]:
    """The factor of a summand that is rational in the index, and the other."""
    parts = factors(total.at(Symbol(index)))
    plain = [f for f in parts if is_rational(f, index)]
    return multiply(*plain), multiply(*(f for f in parts if f not in plain))


def merged(parts: Sequence[Part]) -> list[Part]:
    """Write many multiples of sums with the same limits and the same part as one sum."""
    index = fresh("k", frozenset().union(*(part.term.free for part in parts)))
    groups: dict[Hashable, list[tuple[Part, Term]]] = {}
    for i, part in enumerate(parts):
        key, inside = i, ONE  # type: Hashable, Term
        if len(part.sums) == 1:
            (total,), outside = part.sums, ONE if part.cofactor.is_polynomial else part.cofactor
            plain, rest = _split(total, index)
            key = Part(outside, (Sum(rest, index, total.low, total.high),))
            inside = plain * part.cofactor if outside == ONE else plain
        groups.setdefault(key, []).append((part, inside))
    found: list[Part] = []
    for key, group in groups.items():
        if isinstance(key, Part) and len(group) >= _MANY:
            total = key.sums[0]
            found.append(Part(key.cofactor, (total.of(total.body * add(*(f for _, f in group))),)))
        else:
            found += (part for part, _ in group)
    return found


def by_kernel(term: Term) -> list[Term]:
    """Split a term so that sums with the same hypergeometric part, whatever their words, stay together."""
    groups: dict[Term, list[Term]] = {}
    for part in summands(term):
        rests = (_split(f, "_")[1] for f in factors(part) if isinstance(f, Sum))
        own = (f for rest in rests for f in factors(rest) if not f.holds(Iteration, *NAMED_SUMS))
        groups.setdefault(multiply(*own), []).append(part)
    return [add(*group) for group in groups.values()]
