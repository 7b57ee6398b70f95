"""Splitting a summand by a certificate, and the certificates as data for a proof."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..arithmetic.partial_fractions import OutsideError, PartialFraction, PartialFractions, Power
from ..terms.term import Number, Rational, Term
from .constants import Constants

#: For `u` and `v`, what gives the certificate of each power.
Certifier = Callable[[PartialFraction, PartialFraction], Callable[[Power], PartialFraction]]


class Split(NamedTuple):
    """A power is `u g(t) - v g(t - 1)` plus the ``remainder``."""

    g: PartialFraction
    before: PartialFraction
    remainder: PartialFraction


class Kernel:
    """The differences of the multiples of one hypergeometric term."""

    def __init__(self, u: PartialFraction, v: PartialFraction, certifier: Certifier) -> None:
        self.u, self.v, self._certificate = u, v, certifier(u, v)
        self.splits: dict[Power, Split] = {}

    def __getitem__(self, power: Power) -> Split:
        if (found := self.splits.get(power)) is None:
            before = (g := self._certificate(power)).shifted(-1)
            remainder = g.ring.of(power) - self.u * g + self.v * before
            found = self.splits[power] = Split(g, before, remainder)
        return found


#: For each power `(t - a n - b)^e`, the tuple of `a`, `b`, `e` and the coefficient.
Stored = frozenset[tuple[int, Term, int, Any]]


@dataclass(frozen=True)
class Reduction:
    """The certificate `g` with which `u g(t) - v g(t - 1)` is taken from the summand `f`."""

    u: Stored
    v: Stored
    f: Stored
    g: Stored


def _stored(f: PartialFraction, constants: Constants) -> Stored:
    return frozenset(
        (
            p.slope,
            Number(p.root),
            p.exponent,
            _stored(c, constants) if f.ring.lower else constants.term(c),
        )
        for p, c in f.parts.items()
    )


def _restored(data: Stored, ring: PartialFractions, constants: Constants) -> PartialFraction:
    total = ring.zero
    for slope, root, exponent, c in data:
        if slope and not ring.lower or isinstance(c, Term) == bool(ring.lower):
            raise OutsideError("a certificate is not well formed")
        scale = (
            _restored(c, ring.lower, constants)
            if ring.lower
            else constants.of(constants.evaluator(c, {}))
        )
        total += ring.power(slope, root.rational or Rational(0), exponent).scaled(scale)
    return total


def reductions(kernels: Iterable[Kernel], constants: Constants) -> Iterator[Reduction]:
    """Yield the certificates that some kernels have used."""
    for kernel in kernels:
        for power, (g, _, _) in kernel.splits.items():
            if g:
                yield Reduction(
                    *(_stored(f, constants) for f in (kernel.u, kernel.v, g.ring.of(power), g))
                )


def from_reductions(given: Iterable[Reduction], constants: Constants) -> Certifier:
    """Return a certifier that only looks up."""
    table = {(r.u, r.v, r.f): r.g for r in given}

    def certifier(u: PartialFraction, v: PartialFraction) -> Callable[[Power], PartialFraction]:
        ring, key = u.ring, (_stored(u, constants), _stored(v, constants))
        return lambda power: _restored(
            table.get((*key, _stored(ring.of(power), constants)), frozenset()), ring, constants
        )

    return certifier
