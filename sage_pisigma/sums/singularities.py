r"""
Proving that denominators in `n` and `k` have no zero in the range of a sum.

A denominator is a sum of monomials in generic parameters and powers such as `q^k`, times polynomials
in `n` and `k`. It is not zero where one of these polynomials is not, and its monomial has another
degree in some parameter than each of the others. So all comes down to real curves that must stay
out of the strip between the limits.
"""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from sage.all import AA, QQ, SR, PolynomialRing
from sage.symbolic.operators import add_vararg, mul_vararg

from ..arithmetic.element import Element
from ..arithmetic.fraction import Fraction, polynomial
from ..arithmetic.ring import factorization
from ..sequences.reader import Reader
from ..sequences.writer import Writer
from .definite_sum import DefiniteSum
from .limits import Limit

#: Lists of polynomials in `n` and `k`. A denominator has no zero if in some list none has one.
Obstacle = list[list[Any]]

_PLANE = PolynomialRing(QQ, "n,k")


def obstacles(reader: Reader, elements: Iterable[Element], total: DefiniteSum) -> list[Obstacle]:
    """Return the obstacles for the zeros and poles of some elements that move with `n`."""
    primes = {
        polynomial(f.ring, piece): None
        for f in dict.fromkeys(elements)
        if f and isinstance(f, Fraction) and reader.numbers.depends_on(f, total.n)
        for poly in (f.num, f.den)
        for piece, _ in factorization(poly)[1]
    }
    moving = (p for p in primes if reader.numbers.depends_on(p, total.n))
    return [[*_alternatives(_terms(reader, p, total), total)] for p in moving]


def _terms(reader: Reader, p: Fraction, total: DefiniteSum) -> list[tuple[Any, Any]]:
    """The monomials of a polynomial in all but `n` and `k`, with their coefficients."""
    n = reader.numbers.atom(total.n)
    assert isinstance(n, Fraction)
    p = p.into(p.ring.join(n.ring).with_generators(max(p.level(), 1)))
    places = p.ring.width - n.ring.parameters, p.ring.position(1)
    found: dict[tuple[int, ...], Any] = {}
    for exponents, c in p.num.to_dict().items():
        others = tuple(0 if i in places else e for i, e in enumerate(exponents))
        term = int(c) * _PLANE.monomial(*(int(exponents[i]) for i in places))
        found[others] = found.get(others, 0) + term
    writer = Writer(reader.numbers, total.names())
    monomials = (polynomial(p.ring, p.ring.context.from_dict({e: 1})) for e in found)
    written = (SR(writer.element(reader.ring, m, total.index)) for m in monomials)
    return [*zip(written, found.values())]


def _alternatives(terms: list[tuple[Any, Any]], total: DefiniteSum) -> Iterator[list[Any]]:
    for monomial, coefficient in terms:
        ratios = (other / monomial for other, _ in terms)
        degrees = [_degree(r, total) for r in ratios if r.has(total.n) or r.has(total.index)]
        if all(degrees):
            yield [coefficient, *degrees]


def _degree(monomial: Any, total: DefiniteSum) -> Any:
    """The simplest nonzero degree of a product of powers in a parameter, or ``None``."""
    plane = dict(zip((str(total.n), str(total.index)), _PLANE.gens()))

    def polynomial_of(z: Any) -> Any:
        if z.operator() in (add_vararg, mul_vararg):
            return z.operator()(*map(polynomial_of, z.operands()))
        return plane[str(z)] if str(z) in plane else _PLANE(QQ(z))

    def degree(expr: Any, q: Any) -> Any:
        if not expr.has(q) or expr.is_symbol():
            return _PLANE(int(expr.has(q)))
        if expr.operator() is mul_vararg:
            return sum(degree(factor, q) for factor in expr.operands())
        if expr.operator() is operator.pow:
            return degree(expr.operands()[0], q) * polynomial_of(expr.operands()[1])
        raise TypeError(f"{expr} is no power of {q}")

    found = []
    for q in sorted((v for v in monomial.variables() if str(v) not in plane), key=str):
        with suppress(TypeError):
            found.append(degree(monomial, q))
    return min(filter(None, found), key=lambda d: d.degree(), default=None)


def cleared_from(obstacle: Obstacle, first: Limit, last: Limit) -> int | None:
    """Return an `n` from which on a denominator has no zero between two limits, if that is proved."""
    n = _PLANE.gen(0)
    strip = first.slope * n + min(first.offsets), last.slope * n + max(last.offsets)
    starts = (
        [_misses_from(p, *strip) for curve in curves for p, _ in curve.factor()]
        for curves in obstacle
    )
    return min(
        (max(filter(None, found), default=0) for found in starts if None not in found), default=None
    )


def _misses_from(curve: Any, low: Any, high: Any) -> int | None:
    """Branches of an irreducible curve appear, vanish and enter a strip only at finitely many `n`."""
    n, k = _PLANE.gens()
    events = [curve.subs({k: low}), curve.subs({k: high}), *([high - low] if high != low else [])]
    if curve.degree(k) > 1:
        events.append(curve.resultant(curve.derivative(k), k))
    if not all(events):
        return None
    start = max([0, *(int(root.floor()) + 1 for p in events for root in _real_roots(p))])
    a, b = (QQ(end.subs({n: start})) for end in (low, high))
    return None if any(a <= root <= b for root in _real_roots(curve.subs({n: start}))) else start


def _real_roots(p: Any) -> list[Any]:
    p = _PLANE(p)
    return [] if p.is_constant() else p.univariate_polynomial().roots(AA, multiplicities=False)
