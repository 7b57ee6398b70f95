r"""
Taking factors out of a sum that creative telescoping must not take for constants.

It takes `n` for a parameter, so `(-1)^n` would be transcendental, and the shifts of a definite sum in
`n`, or of a generic sequence, independent. Either gives recurrences whose leading coefficient can be 0.
Terms whose inner sums run in different directions are summed apart too.
"""

from __future__ import annotations

from ..checking.laws import Distribute
from ..terms.algebra import distributed, expanded, integer_slope
from ..terms.algebraic import exact, half_turns
from ..terms.calls import Call
from ..terms.regions import Region
from ..terms.term import ONE, ZERO, Add, E, Mul, Pow, Sum, Term, add, as_power, factors, summands
from .outcomes import Context, Equal, applied, inner_sums
from .parts import has_moving_sum

#: A factor that is free of the index, and the rest.
_Pair = tuple[Term, Term]


def by_factors(total: Sum, region: Region, context: Context) -> Equal | None:
    n = region.variable
    for node, _ in (*inner_sums(total, region), (total, region)):
        groups: dict[tuple[Term, bool], list[Term]] = {}
        for outside, inside in _pairs(node.body, node.index, n) if isinstance(node, Sum) else ():
            groups.setdefault((outside, node is total and has_moving_sum(inside, n)), []).append(
                inside
            )
        outsides, bodies = (
            tuple(c for c, _ in groups),
            tuple(add(*terms) for terms in groups.values()),
        )
        if len(set(outsides)) == 1 and (
            outsides[0] == ONE or node is total and _can_stay(outsides[0], n)
        ):
            if sum(body.holds(Sum) for body in bodies) < 2:
                continue
        if groups and (found := applied(Equal(total), Distribute(node, outsides, bodies), region)):
            return found
    return None


def _can_stay(factor: Term, n: str) -> bool:
    """Whether a common factor is a power whose shifts are plain multiples of it."""
    return all(
        isinstance(f, Pow) and integer_slope(f.args[1], n) and not f.depth and f.args[0] != E
        for f in factors(factor)
    )


def _in_n(exponent: Term, n: str) -> Term:
    return add(*(t for t in summands(expanded(exponent)) if t.free == {n}))


def _is_periodic(term: Term, n: str) -> bool:
    """Whether a power or a trigonometric function holds a root of unity to the power `n`."""
    if isinstance(term, Call):
        return term.stays and any(
            _is_periodic(part, n) for part in term.cases[0].value.walk() if isinstance(part, Pow)
        )
    base, exponent = as_power(term)
    if base.free or n not in exponent.free:
        return False
    step = _in_n(exponent, n).subs({n: 1})
    if base == E:
        return half_turns(step) is not None
    value = exact(base) if step != ZERO else None
    return value is not None and (
        (base.rational or 0) < 0 or value != 1 and value.minpoly().is_cyclotomic()
    )


def _is_member(term: Term, k: str, n: str) -> bool:
    return isinstance(term, Call) and term.is_sequence and n in term.free and k not in term.free


def _pairs(term: Term, k: str, n: str) -> list[_Pair]:
    if (
        n not in term.free
        or not term.holds(Sum)
        and not any(_is_periodic(t, n) or _is_member(t, k, n) for t in term.walk())
    ):
        return [(ONE, term)]
    base, exponent = as_power(term)
    if isinstance(term, Add):
        return [pair for arg in term.args for pair in _pairs(arg, k, n)]
    if (
        k not in term.free
        and not isinstance(term, Mul)
        and (term.holds(Sum) or not isinstance(term, Pow) or _is_member(base, k, n))
    ):
        return [(term, ONE)]
    if _is_periodic(term, n):
        if isinstance(term, Call):
            return _pairs(term.cases[0].value, k, n)
        return [(base ** _in_n(exponent, n), base ** expanded(exponent - _in_n(exponent, n)))]
    if isinstance(term, Mul):
        args = term.args
    elif isinstance(base, Add) and (exponent.integer or 0) > 1:
        args = (base,) * (exponent.integer or 0)
    else:
        return [(ONE, term)]
    found = [_pairs(arg, k, n) for arg in args]
    if (
        all(c == ONE for pairs in found for c, _ in pairs)
        and sum(arg.holds(Sum) for arg in args) != 1
    ):
        return [(ONE, term)]
    outsides, insides = (
        distributed([[pair[i] for pair in pairs] for pairs in found]) for i in (0, 1)
    )
    return [*zip(outsides, insides)]
