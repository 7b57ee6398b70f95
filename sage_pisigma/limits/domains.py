"""The conditions of a series, without those that its disc of convergence implies."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from sage.all import QQ, QQbar

from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from ..checking.expansion import established
from ..terms.algebra import form, looks_negative, slope
from ..terms.algebraic import Algebraic, with_size, written_number
from ..terms.conditions import Condition, Kind, Proviso
from ..terms.evaluation import with_numbers
from ..terms.parameters import essential
from ..terms.printing import show
from ..terms.regions import Region
from ..terms.term import HALF, ONE, Rational, Symbol, Term, as_power, scaled


def _roots(prime: Element) -> list[Algebraic]:
    """The roots of a monic polynomial over the rationals."""
    c = [QQ(a.as_rational()) for a in prime.coefficients(1)]
    return QQ["x"](c).roots(QQbar, multiplicities=False) if c[2:] else [-c[0]]


@dataclass(frozen=True)
class _Power:
    """The absolute value `c |w|^e`, with `e > 0`."""

    #: A rational or real quadratic number of Sage.
    size: Algebraic
    base: Term
    exponent: Rational

    @staticmethod
    def of(z: Term) -> _Power:
        c, rest = with_size(z)
        base, e = as_power(rest)
        if not (power := e.rational):
            base, power = rest, Rational(1)
        base = -base if looks_negative(base) else base
        return _Power(c, base if power > 0 else 1 / base, abs(power))

    def bounds(self, other: _Power) -> bool:
        """Whether the other is below 1 wherever this is."""
        ratio = other.exponent / self.exponent
        return self.base == other.base and other.size ** int(ratio.q) <= self.size ** int(ratio.p)

    def avoids(self, z: Term) -> bool:
        """Whether a polynomial in the one symbol of the base has no root where this is below 1."""
        symbol, e = as_power(self.base)
        if not isinstance(symbol, Symbol) or z.free != symbol.free or not z.is_polynomial:
            return False
        x, (p, q) = rational(1).generator(1), map(int, (self.exponent.p, self.exponent.q))
        primes = with_numbers(lambda evaluator: evaluator(z, {symbol.data: x}).factors(1))
        sizes = (abs(r) ** p for prime in primes for r in _roots(prime))
        if e == ONE:
            return all(self.size**q * size >= 1 for size in sizes)
        return e == -ONE and all(self.size**q >= size for size in sizes)

    @property
    def term(self) -> Term:
        size = written_number(self.size)
        root = size ** (1 / self.exponent)
        return root * self.base if root.rational else self.base**self.exponent * size


def _is_implied(c: Condition, discs: Sequence[_Power]) -> bool:
    """Whether a term has no root in a disc, or is a multiple of `1 + u` for a small `u` or a principal root."""
    if c.kind is Kind.NONZERO and any(disc.avoids(c.term) for disc in discs):
        return True
    parts = form(c.term)
    if c.kind is not Kind.NONZERO or len(parts) != 2 or ONE not in parts:
        return False
    u = c.term / parts[ONE] - 1
    base, e = as_power(scaled(u)[1])
    if scaled(u)[0] > 0 and e == HALF:
        return True
    if len(c.scope) == 1 and (least := e.subs({c.scope[0].index: c.scope[0].low})).integer:
        is_rising = (slope(e, c.scope[0].index) or 0) > 0
        u = base**least * scaled(u)[0] if is_rising and abs(scaled(u)[0]) <= 1 else u
    return any(disc.bounds(_Power.of(u)) for disc in discs)


def _is_beyond(c: Condition, planes: Iterable[Term]) -> bool:
    """Whether a condition holds because some terms have positive real parts."""
    own = {Kind.NONZERO: [c.term, -c.term], Kind.REGULAR: [c.term + 1]}.get(c.kind, [])
    gaps = ((z - w).rational for z in own for w in planes)
    return any(gap is not None and gap >= 0 for gap in gaps)


def _is_open(c: Condition, n: str) -> bool:
    """A condition of an inner series can come to be one on the indices alone."""
    if established([c], Region(n)) == Proviso():
        return False
    if c.kind is not Kind.NONZERO:
        raise NotImplementedError(
            f"an inner series is not known throughout its range, because of {show(c.term)}"
        )
    return True


def plainest(conditions: Iterable[Condition], n: str) -> tuple[Condition, ...]:
    """Raise if one of them holds no parameter, and is not seen to hold."""
    given = [c for c in dict.fromkeys(conditions) if c.free or not c.scope or _is_open(c, n)]
    is_disc = [c.kind is Kind.INSIDE and not c.scope for c in given]
    discs: list[_Power] = []
    for disc in (_Power.of(c.term) for c, own in zip(given, is_disc) if own):
        if not any(other.bounds(disc) for other in discs):
            discs = [*(other for other in discs if not disc.bounds(other)), disc]
    planes = [c.term for c in given if c.kind is Kind.RIGHT and not c.scope]
    others = (
        c
        for c, own in zip(given, is_disc)
        if not (own or _is_implied(c, discs) or _is_beyond(c, planes))
    )
    return essential([*(Condition(Kind.INSIDE, disc.term) for disc in discs), *others], n)
