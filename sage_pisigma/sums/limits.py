"""Limits of sums: linear functions of `n`, with floors and ceilings."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from sage.all import QQ, SR
from sage.symbolic.operators import add_vararg, mul_vararg

from ..recurrences.spaces import MAX_PERIOD
from ..sequences import syntax

ROUNDING = ("floor", "ceil")


@dataclass(frozen=True)
class Limit:
    """The function ``slope*n + offsets[n % period]``, with rational numbers."""

    slope: Any
    offsets: tuple[Any, ...]

    @staticmethod
    def of(expr: Any, n: Any) -> Limit | None:
        """Return an expression in this form, or ``None`` if it has another."""
        if (value := syntax.as_rational(expr)) is not None:
            return Limit(QQ(0), (value,))
        if expr.is_trivially_equal(n):
            return Limit(QQ(1), (QQ(0),))
        parts = [part for e in expr.operands() if (part := Limit.of(e, n))]
        if not parts or len(parts) < len(expr.operands()):
            return None
        if expr.operator() is add_vararg:
            return sum(parts[1:], parts[0])
        if expr.operator() is mul_vararg and len(parts) == 2:
            scale = syntax.as_rational(expr.operands()[1])
            return None if scale is None else parts[0] * scale
        if (name := syntax.name_of(expr)) in ROUNDING:
            return parts[0].floor() if name == "floor" else (parts[0] * -1).floor() * -1
        return None

    @property
    def period(self) -> int:
        return len(self.offsets)

    def __call__(self, n: int) -> Any:
        return self.slope * n + self.offsets[n % self.period]

    def _with_values(self, slope: Any, period: int, value: Any) -> Limit:
        if period > MAX_PERIOD:
            raise NotImplementedError(f"a limit has a period above the limit of {MAX_PERIOD}")
        offsets = tuple(QQ(value(r) - slope * r) for r in range(period))
        is_linear = slope.denominator() == 1 and len(set(offsets)) == 1
        return Limit(slope, offsets[:1] if is_linear else offsets)

    def __add__(self, other: Any) -> Limit:
        if not isinstance(other, Limit):
            return Limit(self.slope, tuple(c + other for c in self.offsets))
        period = math.lcm(self.period, other.period)
        return self._with_values(self.slope + other.slope, period, lambda r: self(r) + other(r))

    def __mul__(self, scale: Any) -> Limit:
        return Limit(self.slope * scale, tuple(c * scale for c in self.offsets))

    def __sub__(self, other: Any) -> Limit:
        return self + other * -1

    def floor(self) -> Limit:
        period = math.lcm(self.period, int(self.slope.denominator()))
        return self._with_values(self.slope, period, lambda r: self(r).floor())

    def is_integral(self) -> bool:
        """Return whether all values are integers."""
        return all(self(r).denominator() == 1 for r in range(2 * self.period))

    def lines(self) -> set[tuple[Any, Any]]:
        """Return slope and offset of the two lines between which the values lie."""
        return {(self.slope, min(self.offsets)), (self.slope, max(self.offsets))}

    def nonnegative_from(self) -> int | None:
        """Return a natural number from which on no value is negative, or ``None`` if there is none."""
        least = min(self.offsets)
        if self.slope > 0:
            return max(int((-least / self.slope).ceil()), 0)
        return 0 if self.slope == 0 and least >= 0 else None


def line(slope: Any, offset: Any) -> Limit:
    return Limit(QQ(slope), (QQ(offset),))


def roundings(expr: Any, n: Any) -> list[tuple[Any, Limit]]:
    """Return the floors and ceilings of `n` alone in an expression, with their values."""
    rounded = (e for e in syntax.subexpressions(expr) if syntax.name_of(e) in ROUNDING)
    return [(part, found) for part in rounded if (found := Limit.of(part, n))]


def unrounded(expr: Any, n: Any) -> Any:
    """Replace the floors and ceilings that are linear in the integer `n`."""
    linear = {part: f.slope * n + f(0) for part, f in roundings(SR(expr), n) if f.period == 1}
    return SR(expr).subs(linear)
