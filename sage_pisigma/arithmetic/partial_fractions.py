r"""
Rational functions with linear poles, kept as partial fractions. Their arithmetic needs no gcd.

There are two rings: functions of `n` with rational poles, and over those, functions of `k` with poles
at `a n + b`. The constants are Python integers, mixed with the elements of any field.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, Protocol

from flint import fmpq, fmpq_poly

#: A constant; for a function of `k`, a function of `n`.
Scalar = Any


class OutsideError(NotImplementedError):
    """A result would leave the class that partial fractions and words can hold."""


class Field(Protocol):
    def number(self, value: fmpq) -> Scalar: ...
    def inverse(self, c: Scalar) -> Scalar: ...
    def rational(self, c: Scalar) -> fmpq | None: ...


class Power:
    """The power `(t - a n - b)^e`: a pole, or a natural power of `t`. Each ring makes it once."""

    __slots__ = ("exponent", "products", "root", "slope", "start")

    def __init__(self, slope: int, root: fmpq, exponent: int) -> None:
        self.slope, self.root, self.exponent = slope, root, exponent
        #: The natural number after the pole, for a function of `n`.
        self.start = max(int(root.p) + 1, 0) if exponent < 0 and root.q == 1 else 0
        self.products: dict[Power, PartialFraction] = {}


class PartialFractions:
    """The ring of the functions of `n` or, with that ring as ``lower``, of the functions of `k`."""

    def __init__(self, field: Field, lower: PartialFractions | None = None) -> None:
        self.field, self.lower = field, lower
        self._powers: dict[tuple[int, int, int, int], PartialFraction] = {}
        self.unit: Scalar = lower.one if lower else 1
        self.zero = PartialFraction(self, {})
        self.one: PartialFraction = self.power(0, 0, 0)

    def of(self, power: Power) -> PartialFraction:
        return PartialFraction(self, {power: self.unit})

    def scalar(self, slope: int, constant: fmpq, exponent: int) -> Scalar:
        """Return `(a n + b)^e` as a coefficient."""
        if self.lower:
            return self.lower.linear(slope, constant, exponent)
        return self.field.number(constant**exponent)

    def inverse(self, c: Scalar) -> Scalar:
        return c.inverse() if self.lower else self.field.inverse(c)

    def linear(self, slope: int, constant: fmpq, exponent: int) -> PartialFraction:
        """Return `(a t + b)^e`."""
        if slope == 1:
            return self.power(0, -constant, exponent)
        if not slope:
            return self.one.scaled(self.scalar(0, constant, exponent))
        scale = self.scalar(0, fmpq(slope), exponent)
        return self.power(0, -constant / slope, exponent).scaled(scale)

    def power(self, slope: int, root: fmpq | int, exponent: int) -> PartialFraction:
        """Return `(t - a n - b)^e`."""
        root = fmpq(root)
        key = slope, int(root.p), int(root.q), exponent
        if (found := self._powers.get(key)) is None:
            if exponent < 0 or not (slope or root):
                found = self.of(Power(slope, root, exponent))
            else:
                found = self._binomial((0, fmpq(0)), (-slope, -root), exponent, 0, exponent + 1)
            self._powers[key] = found
        return found

    def _binomial(
        self, pole: tuple[int, fmpq], gap: tuple[int, fmpq], e: int, low: int, count: int
    ) -> PartialFraction:
        """The first terms of the series of `z^l (z + d)^e`, where `z` vanishes at a pole."""
        parts: dict[Power, Scalar] = {}
        for i in range(count):
            c = math.comb(e, i) if e >= 0 else (-1) ** i * math.comb(i - e - 1, i)
            _add(parts, self.power(*pole, low + i).parts, self.scalar(*gap, e - i) * c)
        return self.trimmed(parts)

    def product(self, a: Power, b: Power) -> PartialFraction:
        if (found := a.products.get(b)) is None:
            if a.slope == b.slope and a.root == b.root:
                found = self.power(a.slope, a.root, a.exponent + b.exponent)
            else:
                found = self._at_pole(a, b) + self._at_pole(b, a)
            a.products[b] = b.products[a] = found
        return found

    def _at_pole(self, a: Power, b: Power) -> PartialFraction:
        if a.exponent >= 0:
            return self.zero
        count = b.exponent + 1 if b.exponent >= 0 else -a.exponent
        gap = a.slope - b.slope, a.root - b.root
        return self._binomial((a.slope, a.root), gap, b.exponent, a.exponent, count)

    def trimmed(self, parts: Mapping[Power, Scalar]) -> PartialFraction:
        return PartialFraction(self, {power: c for power, c in parts.items() if c})

    def from_roots(self, exponents: Mapping[fmpq, int]) -> PartialFraction:
        return math.prod((self.power(0, r, e) for r, e in exponents.items() if e), start=self.one)


def _add(total: dict[Power, Scalar], parts: Mapping[Power, Scalar], scale: Scalar) -> None:
    for power, c in parts.items():
        total[power] = total[power] + c * scale if power in total else c * scale


class PartialFraction:
    """A combination of powers. It is never changed, and has no coefficient 0."""

    __slots__ = ("parts", "ring")

    def __init__(self, ring: PartialFractions, parts: dict[Power, Scalar]) -> None:
        self.ring, self.parts = ring, parts

    def __bool__(self) -> bool:
        return bool(self.parts)

    def __add__(self, other: PartialFraction) -> PartialFraction:
        if not self.parts:
            return other
        parts = dict(self.parts)
        for power, c in other.parts.items():
            if total := parts.pop(power) + c if power in parts else c:
                parts[power] = total
        return PartialFraction(self.ring, parts)

    def __neg__(self) -> PartialFraction:
        return PartialFraction(self.ring, {power: -c for power, c in self.parts.items()})

    def __sub__(self, other: PartialFraction) -> PartialFraction:
        return self + -other

    def scaled(self, scale: Scalar) -> PartialFraction:
        if scale is self.ring.unit:
            return self
        parts = {power: c * scale for power, c in self.parts.items()} if scale else {}
        return PartialFraction(self.ring, parts)

    def __mul__(self, other: PartialFraction | int) -> PartialFraction:
        if isinstance(other, int):
            return self if other == 1 else self.scaled(other)
        ring = self.ring
        if self is ring.one or other is ring.one:
            return other if self is ring.one else self
        if len(self.parts) == 1 == len(other.parts):
            ((a, c),), ((b, d),) = self.parts.items(), other.parts.items()
            return ring.product(a, b).scaled(c * d)
        parts: dict[Power, Scalar] = {}
        for a, c in self.parts.items():
            for b, d in other.parts.items():
                _add(parts, ring.product(a, b).parts, c * d)
        return ring.trimmed(parts)

    def shifted(self, steps: int, slope: int = 1) -> PartialFraction:
        """Return the function at `a t + b`. For `a \\ne 1`, its poles must be constants."""
        ring, parts = self.ring, {}  # type: PartialFractions, dict[Power, Scalar]
        for p, c in self.parts.items():
            scale = c if slope == 1 else c * ring.scalar(0, fmpq(slope), p.exponent)
            _add(parts, ring.power(p.slope, (p.root - steps) / slope, p.exponent).parts, scale)
        return ring.trimmed(parts)

    def at(self, constant: int, slope: int = 0) -> Scalar:
        """Return the value at `t = a n + b`, which must be no pole."""
        ring = self.ring
        values = (
            c * ring.scalar(slope - p.slope, constant - p.root, p.exponent)
            for p, c in self.parts.items()
        )
        return sum(values, ring.lower.zero if ring.lower else 0)

    @property
    def start(self) -> int:
        """The natural number after the last pole of a function of `n`."""
        return max([power.start for power in self.parts], default=0)

    def factored(self) -> tuple[Scalar, dict[fmpq, int]]:
        """Return the leading coefficient of a function of `n`, and the order at each root and pole."""
        if not self.parts:
            raise OutsideError("a denominator vanishes")
        if len(self.parts) == 1:
            ((power, c),) = self.parts.items()
            return c, {power.root: power.exponent} if power.exponent else {}
        field, orders = self.ring.field, {}  # type: Field, dict[fmpq, int]
        for p in self.parts:
            orders[p.root] = min(orders.get(p.root, 0), p.exponent)
        above = self * self.ring.from_roots({r: -e for r, e in orders.items()})
        dense = {p.exponent: c for p, c in above.parts.items()}
        scale = field.inverse(lead := dense[degree := max(dense)])
        monic = [field.rational(dense.get(i, 0) * scale) for i in range(degree + 1)]
        roots = [] if None in monic else fmpq_poly(monic).roots()
        if sum(e for _, e in roots) != degree:
            raise OutsideError("a denominator has a root that is not rational")
        for root, e in roots:
            orders[root] = orders.get(root, 0) + e
        return lead, {root: e for root, e in orders.items() if e}

    def inverse(self) -> PartialFraction:
        lead, orders = self.factored()
        found = self.ring.from_roots({root: -e for root, e in orders.items()})
        return found.scaled(self.ring.field.inverse(lead))
