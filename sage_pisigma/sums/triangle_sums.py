"""
Indefinite sums along a column or a diagonal of a triangle.

Its recurrence writes such a line through the next one, in which the sum may telescope ([Kau2007]_).
"""

from __future__ import annotations

from collections.abc import Iterator

from ..checking.expansion import established
from ..terms.algebra import integer_slope, replaced
from ..terms.conditions import Proviso
from ..terms.evaluation import value_of
from ..terms.regions import Region
from ..terms.requirements import requirements
from ..terms.term import Sum, Term, factors, multiply
from ..terms.triangles import Triangle
from .outcomes import Context, Equal
from .parts import has_definite, outermost
from .reading import simplified


def _on_next_line(total: Sum) -> Iterator[Term]:
    own = [f for f in factors(total.body) if f.holds(Triangle)]
    if len(own) == 1 and isinstance(call := own[0], Triangle):
        (n, k), rest = call.args, multiply(*(f for f in factors(total.body) if f is not call))
        slopes = integer_slope(n, total.index), integer_slope(k, total.index)
        if slopes == (1, 0):
            yield rest * (
                call.with_args([n + 1, k + 1]) - call.weight(n, k + 1) * call.with_args([n, k + 1])
            )
        if slopes == (1, 1):
            yield value_of(rest / call.weight(n, k)) * (
                call.with_args([n + 1, k]) - call.with_args([n, k - 1])
            )


def along_triangles(term: Term, region: Region, context: Context) -> Equal:
    """Put closed forms for the sums that telescope on the next line."""
    images, proviso = {}, Proviso()
    for total in outermost(term) if term.holds(Triangle) else ():
        if isinstance(total, Sum) and not has_definite(total, region.variable):
            for other in map(total.of, _on_next_line(total)):
                defined = established([*requirements(total), *requirements(other)], region)
                found = None if defined is None else simplified(other, region, context)
                if (
                    defined is not None
                    and found
                    and not any(s.holds(Triangle) for s in outermost(found.term))
                ):
                    images[total], proviso = found.term, proviso & defined & found.proviso
    return Equal(replaced(term, images) if images else term, proviso)
