r"""
The index after which an element of a tower of sequences has no zero.

Zeros are found exactly for polynomials in `n`, and in one power `q^n`. A polynomial with positive
coefficients in positive sequences has none, and a sequence keeps its sign once its differences have that.
For any other the last zero cannot be bounded: the search looks at the first indices, and the result
states the non-vanishing as a condition.
"""

from __future__ import annotations

from typing import Protocol

from ..arithmetic import polynomials
from ..arithmetic.element import Element
from ..arithmetic.fraction import Fraction, polynomial
from ..arithmetic.large_factors import irreducible_factors
from ..arithmetic.ring import Polynomial, factorization
from ..towers.tower import Tower

#: How many indices are looked at, without and with parameters.
_SCANNED = {False: 40, True: 8}
#: How many differences are taken to find the sign of a sequence, and how far it is followed.
_MOST_DIFFERENCES, _FARTHEST = 6, 2048


class Sequences(Protocol):
    """A tower whose generators have values."""

    tower: Tower

    def generator_start(self, level: int) -> int: ...

    def has_parameters(self, f: Element) -> bool: ...

    def scalar_value(self, f: Element, n: int) -> Element: ...


class Zeros:
    """The zeros of polynomials in the generators of one ring."""

    def __init__(self, ring: Sequences) -> None:
        self.ring = ring
        #: Polynomials that are assumed not to vanish from some index on.
        self.assumed: dict[Element, int] = {}
        self._known: dict[Element, int] = {}

    def after_poles(self, f: Element) -> int:
        """Return a natural number from which on ``f`` is defined."""
        assert isinstance(f, Fraction)
        starts = [
            self.ring.generator_start(level) for level in range(2, f.level() + 1) if f.has(level)
        ]
        return max([self._after(f, f.den), *starts])

    def after_zeros(self, f: Element) -> int:
        """Return a natural number from which on the nonzero ``f`` is defined and not zero."""
        assert isinstance(f, Fraction)
        return max(self.after_poles(f), self._after(f, f.num))

    def _after(self, f: Fraction, poly: Polynomial) -> int:
        whole = polynomial(f.ring, poly)
        if not whole.level():
            return 0
        if whole not in self._known:
            is_first = f.ring.generators == 1
            parts = irreducible_factors(f.ring, poly) if is_first else factorization(poly)[1]
            self._known[whole] = max(
                self._after_irreducible(polynomial(f.ring, p)) for p, _ in parts
            )
        return self._known[whole]

    def _after_irreducible(self, p: Fraction) -> int:
        ring, level = self.ring, p.level()
        if level <= 1:
            root = (-p.coefficient(1, 0) / p.leading(1)).as_integer() if p.degree(1) == 1 else None
            return 0 if root is None else max(root + 1, 0)
        floor, start = ring.tower.floors[level - 1], self.after_poles(p)
        if p == floor.t and floor.is_pi:
            return start
        if floor.is_pi and not floor.alpha.level() and not any(map(p.has, range(1, level))):
            first = ring.scalar_value(floor.t, start)
            roots = polynomials.roots(p * floor.one, level)
            steps = (floor.ground.pi_regularity(floor.alpha, root / first) for root in roots)
            return max((start + n + 1 for n in steps if n is not None), default=start)
        sign, last = (0, start) if ring.has_parameters(p) else self._sign(p, _MOST_DIFFERENCES)
        scanned = range(start, last if sign else start + _SCANNED[ring.has_parameters(p)])
        start = max((n + 1 for n in scanned if not ring.scalar_value(p, n)), default=start)
        if not sign:
            self.assumed[p] = start
        return start

    def _sign(self, p: Fraction, depth: int) -> tuple[int, int]:
        """The sign of a polynomial for large `n`, or 0, and an index from which on it has that."""
        start = self.after_poles(p)
        if self._is_positive(p):
            return 1, start + 1
        step = self.ring.tower.sigma(p) - p
        assert isinstance(step, Fraction)
        if not depth or step.ring.is_algebraic(step.num):
            return 0, start
        sign = 1
        for content, parts in map(factorization, (step.num, step.den)):
            sign *= 1 if content > 0 else -1
            for piece, e in parts:
                own, first = self._sign(polynomial(step.ring, piece), depth - 1) if sign else (0, 0)
                sign, start = sign * own ** int(e), max(start, first)
        while sign and start <= _FARTHEST:
            if (self.ring.scalar_value(p * sign, start).as_rational() or (0,))[0] > 0:
                return sign, start
            start = 2 * start + 1
        return 0, start

    def _is_positive(self, f: Element) -> bool:
        """Whether ``f`` is visibly positive from its first index on, except perhaps at that index."""
        assert isinstance(f, Fraction)
        if f.has_parameters() or f.ring.is_algebraic(f.num):
            return False
        if not all(c > 0 for c in (*f.num.coeffs(), *f.den.coeffs())):
            return False
        for floor in self.ring.tower.floors[1:]:
            if f.has(floor.level):
                first = self.ring.scalar_value(floor.t, self.ring.generator_start(floor.level))
                if (first.as_rational() or (-1,))[0] < 0 or not self._is_positive(
                    floor.beta or floor.alpha
                ):
                    return False
        return True
