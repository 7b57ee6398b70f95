r"""
Lower bounds on the valuations of a solution, one shift class at a time (van Hoeij 1998).

Write `v_j` for the valuation at the member `j` of a class. In `\sum a_i \sigma^i g = b`, the term
`a_0 g` has at least the least valuation of the others. That bounds `v_j(g)` by lower positions,
starting from 0 far to the left. The term `a_n \sigma^n g` bounds it from the right likewise.
The better of the two sharpens the universal denominator of Bronstein (2000), Theorems 8 and 10, and can
also reveal factors of the numerator.

A bound `B` is kept as the exponents of `\sigma(B)/B`, so that long runs of factors cost nothing.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise

from ..arithmetic.element import Element
from ..towers.ground import Operator
from ..towers.tower import Tower
from .shifts import Exponents, ShiftClass, shift_classes

#: The local parts of `\sigma(B)/B`.
Divisor = list[tuple[ShiftClass, Exponents]]

#: A run of possible poles counts as long from this length on.
LONG_RUN = 24


class Singularity:
    """A shift class in the first or last coefficient, or in the denominator of a right side."""

    def __init__(self, operator: Operator, shift_class: ShiftClass) -> None:
        self.operator, self.shift_class = operator, shift_class
        self.order = len(operator) - 1
        self.first, self.last, self.poles = shift_class.exponents
        self.events = sorted({*self.first, *self.last, *self.poles})
        self._middle: dict[tuple[int, int], int] = {}

    def valuation(self, index: int, position: int) -> int:
        """Return the valuation of one nonzero coefficient."""
        if index in (0, self.order):
            return (self.last if index else self.first).get(position, 0)
        if (index, position) not in self._middle:
            member, level = self.shift_class.member(position), self.shift_class.tower.level
            self._middle[index, position] = self.operator[index].multiplicity(member, level)
        return self._middle[index, position]

    def bound(self, homogeneous: bool, growth: int = 0) -> Exponents | None:
        """
        Return the local part of `\\sigma(B)/B` for a `B` that divides each solution.

        With ``growth``, the solutions are hypergeometric with that total exponent in this class,
        and the result is the local part of a certificate that leaves a polynomial cofactor.
        ``None`` proves that there is no such nonzero solution.
        """
        n, anchor = self.order, self.events[0]
        positions = _neighbourhood(sorted({*self.events, anchor + n * bool(growth)}), n)

        def twist(i: int, j: int) -> int:
            return growth if anchor <= j < anchor + i else 0

        sweeps = [self._sweep(positions, side, twist, homogeneous) for side in (0, n)]
        if not all(sweeps):
            return None
        result, previous = {anchor: growth}, 0
        for j in positions:
            value = max(sweeps[0][j], sweeps[1][j])
            result[j], previous = result.get(j, 0) + previous - value, value
        result[positions[-1] + 1] = previous
        return {j: e for j, e in result.items() if e}

    def _sweep(
        self, positions: list[int], side: int, twist: Callable[[int, int], int], homogeneous: bool
    ) -> Exponents:
        """The bounds from the coefficient ``side``; empty if they stay positive for ever."""
        n, direction = self.order, -1 if side else 1
        # By distance from ``side``, the far end first: its valuations are known already.
        others = [(d, i) for d in range(n, 0, -1) if self.operator[i := side + direction * d]]
        window, values, previous = [0] * n, {}, None  # type: list[int], Exponents, int | None
        for j in positions[::direction]:
            at = j + side
            best = None if homogeneous else -self.poles.get(at, 0)
            if previous is not None and abs(j - previous) > 1:
                window = [min(window)] * n
            for d, i in others:
                rough = window[-d] + twist(i, at)
                if best is None or rough < best:
                    exact = rough + self.valuation(i, at)
                    best = exact if best is None else min(best, exact)
            assert best is not None
            values[j] = best - self.valuation(side, at) - twist(side, at)
            window, previous = [*window[1:], values[j]], j
        # One value stands for a whole stretch without singularities: the least that enters it.
        ordered = positions[::direction]
        for index, (before, after) in enumerate(pairwise(ordered)):
            if abs(after - before) > 1:
                least = min(values[j] for j in ordered[index + 1 - n : index + 1])
                values[min(before, after)] = min(values[min(before, after)], least)
        return {} if min(window) > 0 else values


def _neighbourhood(events: list[int], radius: int) -> list[int]:
    return sorted({j for event in events for j in range(event - radius, event + radius + 1)})


def singularities(
    tower: Tower, operator: Operator, rhs: Sequence[Element] = ()
) -> list[Singularity]:
    """Return the singular shift classes of a primitive operator of positive order."""
    poles: dict[Element, int] = {}
    for b in rhs:
        for prime, exponent in tower.factors(b.denominator(tower.level)).items():
            poles[prime] = max(poles.get(prime, 0), exponent)
    factors = [tower.factors(operator[0]), tower.factors(operator[-1]), poles]
    return [Singularity(operator, c) for c in shift_classes(tower, factors)]


def divisor_bound(tower: Tower, operator: Operator, rhs: Sequence[Element]) -> Divisor | None:
    """
    Return `\\sigma(B)/B` by class, where each solution is `B` times a polynomial.

    If ``t`` is a product, the polynomial may have negative powers of it. ``None`` proves that
    a homogeneous equation has only the solution 0.
    """
    found, homogeneous = [], not any(rhs)
    for singularity in singularities(tower, operator, rhs):
        exponents = singularity.bound(homogeneous)
        if exponents is None:
            return None
        if exponents:
            found.append((singularity.shift_class, exponents))
    return found


def without_long_runs(shift_class: ShiftClass, exponents: Exponents, order: int) -> Exponents:
    """Change a local part of `\\sigma(B)/B` so that `B` has no poles far from the singularities."""
    positions = _neighbourhood([j for places in shift_class.exponents for j in places], order)
    result = Counter(exponents)
    for before, after in pairwise(positions):
        if after - before > LONG_RUN:
            poles = max(sum(e for j, e in exponents.items() if j <= before), 0)
            result.update({before + 1: -poles, after: poles})
    return {j: e for j, e in result.items() if e}
