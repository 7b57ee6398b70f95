r"""
An upper bound, modulo a prime, on the solutions `g = h v` with a polynomial `v` of bounded degree.

The field is `C(x)`, and `h` is given by its ratio `\sigma(h)/h`.

1. Run the recurrence along successive points, once for each initial value and each right side.
2. The values of `g/h` are those of a polynomial, so their high differences vanish. That is a small
   linear system in the initial values, whatever the degree.

A space of solutions has a basis whose images are independent, and they all satisfy this system.
So the bound holds at each prime and point where the recurrence and the ratio are defined.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from operator import mul

from flint import nmod_mat, nmod_poly

from ..arithmetic.element import Element
from ..arithmetic.extension import modulus_of
from ..arithmetic.residues import residue_maps
from ..towers.ground import Operator
from ..towers.tower import Tower
from .shifts import Exponents, ShiftClass

#: The largest degree that is tested.
MAX_SIEVED_DEGREE = 200_000

_ORIGIN = 1_234_567_891


class Sieve:
    """The solutions of an equation with polynomial coefficients at successive points."""

    def __init__(self, tower: Tower, operator: Operator, rhs: Sequence[Element] = ()) -> None:
        for residues in residue_maps(modulus_of(tower.one), 1 << 40):
            if step := residues.polynomial(tower.beta):
                break
        self.residues, self.prime, self._step = residues, residues.prime, int(step[0])
        self._operator, self._rhs = operator, rhs
        self._order, self._width = len(operator) - 1, len(operator) - 1 + len(rhs)
        self._sequences = [[int(i == j) for j in range(self._order)] for i in range(self._width)]
        self._images: dict[Element, tuple[nmod_poly, nmod_poly]] = {}
        self._tables: dict[tuple[Element, frozenset[tuple[int, int]]], list[int]] = {}

    def dimension(
        self, unit: Element, local: Sequence[tuple[ShiftClass, Exponents]], degree: int
    ) -> int:
        """Return a bound on the dimension, for the ratio ``unit`` times the local parts."""
        if degree > MAX_SIEVED_DEGREE:
            return self._width
        count, prime = self._width + 1, self.prime
        length = max(degree, -1) + count + 1
        factors = [(unit, {0: 1}), *((c.prime, exponents) for c, exponents in local if exponents)]
        try:
            self._run(length)
            inverses, *others = (self._inverses(*factor, length) for factor in factors)
        except ZeroDivisionError:
            return self._width
        inverses = inverses[:length]
        for other in others:
            inverses = [a * b % prime for a, b in zip(inverses, other)]
        quotients = nmod_mat([[*map(mul, y, inverses)] for y in self._sequences], prime)
        tests = (_differences if length > 500 else _short_differences)(length, count, prime)
        return self._width - int((quotients * tests).rank())

    def _value(self, f: Element, j: int, power: int = 1) -> int:
        if f not in self._images:
            self._images[f] = self.residues.fraction(f)
        (num, den), point = self._images[f], _ORIGIN + j * self._step
        top, bottom = (num(point), den(point)) if power > 0 else (den(point), num(point))
        return int((top / bottom) ** abs(power))

    def _run(self, length: int) -> None:
        """Continue the sequences to this length."""
        *lower, last = self._operator
        for j in range(len(self._sequences[0]) - self._order, length - self._order):
            weights, scale = [self._value(a, j) for a in lower], self._value(last, j, -1)
            sides = [0] * self._order + [self._value(b, j) for b in self._rhs]
            for y, side in zip(self._sequences, sides):
                y.append((side - sum(map(mul, weights, y[j:]))) * scale % self.prime)

    def _inverses(self, f: Element, exponents: Exponents, length: int) -> list[int]:
        """At least this many values of `1/h`, for a ratio that is a product of shifts of ``f``."""
        table = self._tables.setdefault((f, frozenset(exponents.items())), [1])
        for j in range(len(table) - 1, length - 1):
            value = table[-1]
            for position, e in exponents.items():
                if not (factor := self._value(f, j + position, -e)):
                    raise ZeroDivisionError("a point is a pole of the ratio")
                value = value * factor % self.prime
            table.append(value)
        return table


def _differences(length: int, count: int, prime: int) -> nmod_mat:
    """Column `k` takes the highest difference of `j^k v_j`, so it kills degrees below ``length - k - 1``."""
    rows, binomial = [], 1
    for j in range(length):
        rows.append([binomial * j**k for k in range(count)])
        binomial = binomial * (j + 1 - length) * pow(j + 1, -1, prime) % prime
    return nmod_mat(rows, prime)


_short_differences = lru_cache(maxsize=256)(_differences)
