r"""
Definite products. A factor that is linear in the index gives a binomial coefficient:

.. MATH::

    \prod_{k=0}^{m-1} (b - a k) = a^m \, m! \binom{b/a}{m}.
"""

from __future__ import annotations

from ..terms.algebra import expanded, slope
from ..terms.conditions import Proviso, natural
from ..terms.evaluation import value_of
from ..terms.functions.binomial import Binomial
from ..terms.functions.factorial import Factorial
from ..terms.regions import Region
from ..terms.term import ZERO, Iteration, Pow, Product, Sum, Term, as_power, factors, multiply
from .outcomes import Context, Equal
from .parts import closed, has_definite, is_definite
from .reading import simplified


def without_products(term: Term, region: Region, context: Context) -> Equal:
    """Put closed forms for the definite products of a term that lie in no sum, as far as there are any."""
    proviso = Proviso()

    def visit(part: Term) -> Term:
        nonlocal proviso
        if not isinstance(part, Iteration):
            return part.mapped(visit) if part.depth else part
        if not isinstance(part, Product) or not is_definite(part, region.variable):
            return part
        start = region.since(natural(part.length))
        found = [_of_factor(part.of(f), region, context) for f in _factors(part.body)]
        if start is None or None in found:
            return part
        proviso &= Proviso(start)
        for equal in filter(None, found):
            proviso &= equal.proviso
        return multiply(*(equal.term for equal in found if equal))

    return Equal(visit(term), proviso)


def _factors(body: Term) -> list[Term]:
    """Polynomials are factored, each by itself so that no pole cancels."""
    pairs = map(as_power, factors(body))
    return [
        f
        for base, e in pairs
        for f in factors((value_of(base) if base.is_polynomial and e.integer else base) ** e)
    ]


def _of_factor(node: Product, region: Region, context: Context, sign: int = 1) -> Equal | None:
    (base, e), k, count = as_power(node.body), node.index, node.length
    if k not in node.body.free:
        return Equal(node.body**count)
    if e.integer and base.is_polynomial and (a := slope(base := expanded(base), k)):
        top = expanded(base.subs({k: node.high if a > 0 else node.low}) / abs(a))
        if (top.integer or 0) < 0 and sign > 0:
            return _of_factor(node.of((-base) ** e), region, context, -1)
        is_whole = ((rest := top - count).integer or 0) > 0 or rest == ZERO
        falling = (
            Factorial(top) / Factorial(rest)
            if is_whole
            else Factorial(count) * Binomial(top, count)
        )
        return Equal(((abs(a) * sign) ** count * falling) ** e)
    if isinstance(node.body, Pow) and k not in base.free:
        total = closed(Sum(e, k, node.low, node.high), region, context)
        if has_definite(total.term, region.variable):
            return None
        found = simplified(total.term, region, context)
        return Equal(base**found.term, total.proviso & found.proviso) if found else None
    return None if is_definite(node, region.variable) else Equal(node)
