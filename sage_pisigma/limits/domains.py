"""The conditions of a series, without those that its disc of convergence implies."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from ..checking.expansion import established
from ..terms.algebra import form, looks_negative, slope
from ..terms.conditions import Condition, Kind, Proviso
from ..terms.parameters import essential
from ..terms.printing import show
from ..terms.regions import Region
from ..terms.term import HALF, ONE, Rational, Term, as_power, scaled


@dataclass(frozen=True)
class _Power:
    """The absolute value `c |w|^e`, with `e > 0`."""

    size: Rational
    base: Term
    exponent: Rational

    @staticmethod
    def of(z: Term) -> _Power:
        c, rest = scaled(z)
        base, e = as_power(rest)
        if not (power := e.rational):
            base, power = rest, Rational(1)
        base = -base if looks_negative(base) else base
        return _Power(abs(c), base if power > 0 else 1 / base, abs(power))

    def bounds(self, other: _Power) -> bool:
        """Whether the other is below 1 wherever this is."""
        ratio = other.exponent / self.exponent
        return self.base == other.base and other.size ** int(ratio.q) <= self.size ** int(ratio.p)

    @property
    def term(self) -> Term:
        root = (ONE * self.size) ** (1 / self.exponent)
        return root * self.base if root.rational else self.base**self.exponent * self.size


def _is_implied(c: Condition, discs: Iterable[_Power]) -> bool:
    """Whether a term is a multiple of `1 + u`, where `u` is small or a principal square root."""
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
