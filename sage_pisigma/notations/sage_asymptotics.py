"""From the terms of an expansion to an element of Sage's ``AsymptoticRing``."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from sage.all import SR
from sage.misc.lazy_import import LazyImport

from ..terms.algebra import expanded, form
from ..terms.algebraic import to_rational
from ..terms.functions.log import Log
from ..terms.printing import show
from ..terms.term import ONE, E, Symbol, Term, as_power, factors, summands
from .sage_output import to_sage

_AsymptoticRing = LazyImport("sage.rings.asymptotic.asymptotic_ring", "AsymptoticRing")


def to_asymptotic_ring(term: Term, errors: Sequence[Term], n: str) -> Any:
    x = Symbol(n)
    parts = [expanded(t) for t in (term, *errors)]
    powers = [as_power(f) for t in parts for s in summands(t) for f in factors(s) if n in f.free]
    bases = [b for b, e in powers if n in e.free]
    groups = [f"(e^({n}*log({n})))^QQ"] * (x in bases) + [f"(e^{n})^QQ"] * (E in bases)
    groups += [f"QQ^{n}"] * any(b not in (x, E) for b in bases) + [f"{n}^QQ", f"log({n})^ZZ"]
    ring = _AsymptoticRing(" * ".join(groups), SR)
    variable = ring(n)

    def element(factor: Term) -> Any:
        base, e = as_power(factor)
        slope, rest = form(e).get(x, 0), e.subs({n: 0})
        is_linear = form(e).keys() <= {x, ONE}
        if n not in factor.free:
            return ring(to_sage(factor))
        if base == Log(x) and e.integer is not None:
            return variable.log() ** e.integer
        if is_linear and base in (x, E):
            growth = (
                (variable * (variable.log() if base == x else 1)).exp() ** to_rational(slope)
                if slope
                else 1
            )
            return growth * (
                variable ** to_rational(rest.rational) if base == x else ring(to_sage(E**rest))
            )
        if is_linear and (ratio := (base**slope).rational) is not None:
            return variable.rpow(to_rational(ratio)) * ring(to_sage(base**rest))
        raise NotImplementedError(f"an AsymptoticRing of Sage cannot hold {show(factor)}")

    values: list[Any] = [
        sum((math.prod(map(element, factors(s))) for s in summands(t)), ring(0)) for t in parts
    ]
    return sum((value.O() for value in values[1:]), values[0])
