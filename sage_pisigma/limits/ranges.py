"""The range of an infinite sum or product: where its terms vanish, and whether they are defined."""

from __future__ import annotations

from collections.abc import Iterator

from ..checking.expansion import established
from ..terms.algebra import integer_slope
from ..terms.calls import Call, Case, case
from ..terms.conditions import Kind, Proviso, Range, natural
from ..terms.evaluation import value_of
from ..terms.functions.floor import Floor
from ..terms.functions.pochhammer import Pochhammer
from ..terms.printing import show
from ..terms.regions import Region
from ..terms.requirements import requirements
from ..terms.residues import is_integer, unrounded
from ..terms.term import INFINITY, ONE, ZERO, Iteration, Sum, Symbol, Term, add, as_power, factors


def _zero_cases(body: Term) -> Iterator[Case]:
    for base, e in map(as_power, factors(body)):
        if isinstance(base, Call) and e.integer:
            cases = base.cases if e.integer > 0 else filter(None, [base.reciprocal()])
            yield from (found for found in cases if found.value == ZERO)
        if isinstance(base, Pochhammer) and (e.integer or 0) > 0:
            yield case(0, natural(-base.args[0]), natural(add(*base.args) - 1))


def natural_range(node: Iteration, n: str) -> Iteration:
    """Return a sum without the ends of its range at which a factor is 0, for all natural `n`."""
    k, region = node.index, Region(n, facts=(Symbol(n),))
    for zero in _zero_cases(node.body) if isinstance(node, Sum) else ():
        for z in (c.term for c in zero.guard if c.kind is Kind.NATURAL):
            if not (a := integer_slope(z, k)) or not is_integer(z, [n, k]):
                continue
            # The last index at which the form is negative, or the first.
            sign = 1 if a > 0 else -1
            edge = unrounded(Floor((-1 - z.subs({k: 0})) / abs(a)), [n]) * sign
            if a > 0 and node.high == INFINITY:
                cut, dropped = node.over(node.low, edge), Range(k, ONE)
            elif a < 0 and node.low == -INFINITY:
                cut, dropped = node.over(edge, node.high), Range(k, ONE)
            elif a < 0 and region.since(natural(edge - node.low)) == 0:
                cut, dropped = node.over(edge, node.high), Range(k, ONE, edge - node.low)
            else:
                continue
            # A zero must not hide a pole of another factor.
            needed = (*(c for c in zero.guard if c.term != z), *requirements(node.body))
            moved = (c.subs({k: edge + Symbol(k) * sign}).within(dropped) for c in needed)
            node = cut if region.all(moved) == 0 else node
    return node


def defined(node: Iteration, n: str) -> Proviso:
    """Return from which `n` on all terms of a series have values, and are continuous in `n`."""
    k = node.index
    if n in node.free:
        scoped = (c.within(Range.of(node)) for c in requirements(node.body, [n]))
        if not (found := established(scoped, Region(n))) or any(
            c.free <= {n} for c in found.assumed
        ):
            raise NotImplementedError(f"{show(node)} is not seen to be defined for all large {n}")
        return found
    found = established(requirements(node.body), Region(k))
    if not found or not all(c.free - {k} for c in found.assumed):
        raise NotImplementedError(f"the terms of {show(node)} are not seen to be defined")
    if (low := node.low.integer) is not None and low < found.start:
        value_of(node.over(low, found.start - 1))
    return Proviso()
