r"""
Reduction modulo the images of an operator `L` of order `d`: `f = L(g) + \sum c_i b_i`, with letters `b_i`.

Over `C(x)`, the poles of each shift class are moved to `d` successive places, and the polynomial part is
lowered as far as leading terms allow ([vdH2018]_). The images that this leaves unreduced come from the
zeros of the outer coefficients and of the indicial polynomial. They are the finitely many *relations*.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Protocol

from ..arithmetic import polynomials
from ..arithmetic.element import Element
from ..arithmetic.polynomials import polar_part
from ..towers import operators
from ..towers.ground import Operator
from ..towers.tower import Tower
from .reduction import Reducer, Remainder, TowerReducer, digits, pole_order
from .representatives import Representatives
from .shifts import ShiftClass
from .sigma_bound import indicial_polynomial


class OperatorReducer(Reducer, Protocol):
    def relations(self) -> Iterator[tuple[Element, Remainder]]:
        """Yield reductions of 0 that span all others."""


def operator_reducer(
    tower: Tower, operator: Operator, representatives: Representatives
) -> OperatorReducer:
    """Return the reducer for an operator with polynomial coefficients, whose outer ones are not 0."""
    kind = _WindowReducer if tower.is_over_constants and not tower.is_pi else TowerReducer
    return kind(tower, operator, representatives)


class _WindowReducer:
    """The window of each class has the positions from `-d` to -1."""

    def __init__(self, tower: Tower, operator: Operator, representatives: Representatives) -> None:
        self.tower, self.operator, self.representatives = tower, operator, representatives
        self._order = len(operator) - 1
        self._gain, indicial = indicial_polynomial(tower, operator)
        self._exceptional = [d for d in polynomials.integer_roots(indicial, 1) if d >= 0]
        self._images: dict[int, Element] = {}

    def _places(self, f: Element) -> Iterator[tuple[ShiftClass, int, int]]:
        for prime, e in self.tower.factors(f).items():
            yield *self.representatives.locate(self.tower, prime), e

    def reduce(self, f: Element) -> tuple[Element, Remainder]:
        tower, g, remainder = self.tower, self.tower.zero, {}  # type: Tower, Element, Remainder
        poles: dict[ShiftClass, list[int]] = {}
        for shift_class, position, _ in self._places(f.denominator(1)):
            poles.setdefault(shift_class, []).append(position)
        for shift_class, positions in poles.items():
            for j in (*range(max(positions), -1, -1), *range(min(positions), -self._order)):
                i, prime = self._order if j >= 0 else 0, shift_class.member(j)
                if pole_order(f, prime):
                    quotient = f / self.operator[i]
                    step = tower.sigma(
                        polar_part(quotient, prime, pole_order(quotient, prime), 1), -i
                    )
                    f, g = f - operators.apply(tower, self.operator, step), g + step
            for prime in map(shift_class.member, range(-self._order, 0)):
                if order := pole_order(f, prime):
                    f -= (part := polar_part(f, prime, order, 1))
                    remainder.update((letter, c) for c, letter in digits(part, prime, order, 1))
        while f:
            if (d := f.degree(1) - self._gain) < 0 or d in self._exceptional:
                remainder[letter := tower.t ** f.degree(1)] = f.leading(1)
                f -= letter * f.leading(1)
                continue
            if d not in self._images:
                self._images[d] = operators.apply(tower, self.operator, tower.t**d)
            c = f.leading(1) / self._images[d].leading(1)
            f, g = f - self._images[d] * c, g + tower.t**d * c
        return g, remainder

    def _seeds(self) -> Iterator[Element]:
        t = self.tower.t
        yield from (t**d for d in self._exceptional)
        for i in 0, self._order:
            for shift_class, j, count in self._places(self.operator[i]):
                if j >= 0 if i else j < -self._order:
                    prime, powers = shift_class.member(j - i), range(shift_class.degree)
                    yield from (t**s / prime ** (e + 1) for e in range(count) for s in powers)

    def relations(self) -> Iterator[tuple[Element, Remainder]]:
        for seed in self._seeds():
            g, remainder = self.reduce(operators.apply(self.tower, self.operator, seed))
            yield g - seed, remainder
