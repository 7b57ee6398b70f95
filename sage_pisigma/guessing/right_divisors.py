"""
The greatest common right divisor of operators modulo a prime.

Euclid's algorithm runs on the values of the coefficients at successive indices, where a shift is a slice
and nothing swells. Only the last remainder is turned into polynomials again.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy

from ..arithmetic.interpolation import SPARE_POINTS, coprime_polynomials, normalized
from ..arithmetic.prime_fields import Array, Points
from .approximants import Image, Level

#: The first point. It is no small fraction modulo the primes, and so no likely singularity.
_ORIGIN = 2_718_281


def _trimmed(table: Array) -> Array:
    while len(table) and not table[-1].any():
        table = table[:-1]
    return table


def order_of(operator: Array) -> int:
    """Return the distance between the outer shifts that occur."""
    shifts = operator.any(axis=1).nonzero()[0]
    return int(shifts[-1] - shifts[0])


class RightDivisor:
    """The divisor of all solutions of some levels, which is that of two random combinations."""

    def __init__(self, image: Image, found: Sequence[Level]) -> None:
        self._field, self._step, self._degree = image.field, image.step, found[-1].degree
        shifts = found[0].operators.shape[1]
        self._pair = numpy.zeros((2, shifts, self._degree + 1))
        for level in found:
            weights = self._field.random(level.degree, 2, count := len(level.operators))
            part = self._field.product(weights, level.operators.reshape(count, -1))
            self._pair[:, :, : level.degree + 1] += part.reshape(2, shifts, -1)
        self._pair = self._field.reduced(self._pair)

    def _values(self, count: int) -> tuple[Array, Array]:
        """Some points, and a multiple of the divisor at each of them."""
        field = self._field
        points = field.progression(_ORIGIN, self._step, count + self._pair.shape[1])
        a, b = map(_trimmed, Points(field, points, self._degree).values(self._pair))
        while len(b):
            while (shift := len(a) - len(b)) >= 0:
                width = min(a.shape[1], b.shape[1] - shift)
                a, moved = a[:, :width], b[:, shift : shift + width]
                rest = a[:-1] * moved[-1]
                rest[shift:] -= moved[:-1] * a[-1]
                a = _trimmed(field.reduced(rest))
            a, b = b, a
        return points[:count], a[:, :count]

    def orders(self) -> tuple[int, int]:
        """Return the order of the divisor, and that of the solutions."""
        return order_of(self._values(2 * SPARE_POINTS)[1]), order_of(self._pair[0])

    def operator(self, degree: int | None = None) -> Array | None:
        """Return the coprime coefficients by shift and power; ``None`` if their degree is not as given."""
        # The divisor is a subresultant, so its degree is at most that of such a determinant.
        bound = 2 * self._pair.shape[1] * self._degree if degree is None else degree
        trial = min(4 * self._degree, bound) if degree is None else degree
        while True:
            points, values = self._values(2 * trial + 2 * SPARE_POINTS)
            if (found := coprime_polynomials(self._field, points, values)) is not None:
                return normalized(self._field, found)
            if trial >= bound:
                return None
            trial *= 2
