r"""Numbers `a + b \sqrt{d}`. Their arithmetic is much faster than that of Sage's ``QQbar``."""

from __future__ import annotations

import math
from dataclasses import dataclass

from flint import fmpz

from ..terms.term import HALF, Add, I, Mul, Number, Pow, Rational, Term


@dataclass(frozen=True)
class Surd:
    """The integer `d` has no small square factor. It is 1 just if `b` is 0."""

    a: Rational
    b: Rational = Rational(0)
    d: int = 1

    @staticmethod
    def of(term: Term) -> Surd | None:
        """Return a term that is built from square roots of rational numbers, if it is such a number."""
        if isinstance(term, Number):
            return Surd(term.value)
        if isinstance(term, Pow):
            base, e = Surd.of(term.args[0]), term.args[1].rational
            if base is None or e is None or e.q > 2 or e.q == 2 and base.b or not base.norm:
                return None
            return (base if e.q == 1 else _root(base.a)) ** int(e.p)
        total = Surd.of(term.args[0]) if isinstance(term, Add | Mul) else None
        for arg in term.args[1:]:
            if total is None or (other := Surd.of(arg)) is None:
                return None
            total = total.plus(other) if isinstance(term, Add) else total.times(other)
        return total

    def _like(self, a: Rational, b: Rational, other: Surd) -> Surd:
        return Surd(a, b, (other.d if self.d == 1 else self.d) if b else 1)

    def plus(self, other: Surd) -> Surd | None:
        is_alike = 1 in (self.d, other.d) or self.d == other.d
        return self._like(self.a + other.a, self.b + other.b, other) if is_alike else None

    def times(self, other: Surd) -> Surd | None:
        if 1 in (self.d, other.d) or self.d == other.d:
            return self * other
        sign = -1 if self.d < 0 and other.d < 0 else 1
        is_pure = not self.a and not other.a
        return (
            Surd(self.b * other.b * sign) * _root(Rational(self.d * other.d)) if is_pure else None
        )

    def __mul__(self, other: Surd) -> Surd:
        a = self.a * other.a + self.b * other.b * self.d
        return self._like(a, self.a * other.b + self.b * other.a, other)

    def __pow__(self, e: int) -> Surd:
        if e < 0:
            return (self.conjugate * Surd(1 / self.norm)) ** -e
        half = self ** (e // 2) if e else Surd(Rational(1))
        return half * half * self if e % 2 else half * half

    @property
    def conjugate(self) -> Surd:
        return Surd(self.a, -self.b, self.d)

    @property
    def norm(self) -> Rational:
        return self.a**2 - self.b**2 * self.d

    @property
    def sign(self) -> int:
        """That of a real number."""
        larger = self.a if self.norm > 0 else self.b
        return (larger > 0) - (larger < 0)

    @property
    def term(self) -> Term:
        return self.a + Number(abs(self.d)) ** HALF * (I if self.d < 0 else 1) * self.b

    @property
    def turn(self) -> Rational | None:
        """The argument of a number that is not real, in turns between -1/2 and 1/2, if that is rational."""
        # A root of unity in a quadratic field has an order that divides 12.
        if (self**12).b:
            return None
        size = max(abs(self.a), abs(self.b))
        angle = math.atan2(float(self.b / size) * math.sqrt(-self.d), float(self.a / size))
        return Rational(round(angle * 12 / math.pi), 24)


def _root(r: Rational) -> Surd:
    outside, inside = Rational(1, r.q), -1 if r < 0 else 1
    for p, e in fmpz(abs(r.p) * r.q).factor_smooth(20):
        outside, inside = outside * p ** (int(e) // 2), inside * int(p) ** (int(e) % 2)
    return Surd(outside) if inside == 1 else Surd(Rational(0), outside, inside)
