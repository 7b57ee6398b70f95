r"""
The index after which an element of a tower of sequences has no zero.

Zeros are found exactly for polynomials in `n`, and in one power `q^n`. A polynomial with positive
coefficients in positive sequences has none. For any other the last zero cannot be bounded: the
search looks at the first indices, and the result states the non-vanishing as a condition.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..arithmetic import polynomials
from ..arithmetic.element import Element
from ..arithmetic.fraction import Fraction, polynomial
from ..arithmetic.ring import Polynomial, factorization

if TYPE_CHECKING:
    from .ring import SequenceRing

#: How many indices are looked at, without and with parameters.
_SCANNED = {False: 40, True: 8}


class Zeros:
    """The zeros of polynomials in the generators of one ring."""

    def __init__(self, ring: SequenceRing) -> None:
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
            pieces = (polynomial(f.ring, piece) for piece, _ in factorization(poly)[1])
            self._known[whole] = max(map(self._after_irreducible, pieces))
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
        scanned = range(start, start + _SCANNED[ring.has_parameters(p)])
        start = max((n + 1 for n in scanned if not ring.scalar_value(p, n)), default=start)
        if not self._is_positive(p):
            self.assumed[p] = start
        return start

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
