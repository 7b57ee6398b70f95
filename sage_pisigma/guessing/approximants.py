r"""
The operators `\sum_{i \le r} a_i(n) S^i` that annihilate some terms modulo a prime, by growing degree.

This is a minimal interpolation basis (Beckermann and Labahn), built a whole degree at a time. Some
operators of equal degree are *active*; at first they are the powers of `S`. Each has a row of residuals,
with one column for each equation that is not met yet.

1. A combination whose residuals all vanish is a solution. It takes one active operator away.
2. The others have an invertible block `R` at some points `X`. Multiplied by `n - R X R^{-1}`, they meet
   those equations too.

So a degree costs one product of matrices, and all degrees `O(r N^2)` operations for `N` terms.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy

from ..arithmetic.prime_fields import Array, PrimeField


@dataclass(frozen=True)
class Image:
    """
    The terms modulo a prime, at ``start``, ``start + step``, and so on.

    The values have a row for each index, and a column for each sequence that an operator must annihilate.
    """

    field: PrimeField
    values: Array
    start: int
    step: int

    def __len__(self) -> int:
        return len(self.values)

    @property
    def width(self) -> int:
        return int(self.values.shape[1])

    def part(self, first: int, stop: int) -> Image:
        return Image(self.field, self.values[first:stop], self.start + first * self.step, self.step)

    def equations(self, order: int) -> tuple[Array, Array]:
        """Return the indices of the equations, and their terms by shift, index and sequence."""
        count = len(self) - order
        rows = self.values[numpy.add.outer(numpy.arange(order + 1), numpy.arange(count))]
        return self.field.progression(self.start, self.step, count), rows


@dataclass(frozen=True)
class Level:
    """The new solutions of one degree, by solution, shift and power; and the equations left over."""

    operators: Array
    spare: int

    @property
    def degree(self) -> int:
        return int(self.operators.shape[2]) - 1


def _dependencies(field: PrimeField, residuals: Array) -> tuple[Array, Array, Array]:
    """Independent rows, as many independent columns, and the relations that give the other rows."""
    count = len(residuals)
    columns = numpy.arange(min(count + 2, residuals.shape[1]))
    while True:
        form, rows = field.echelon(residuals[:, columns].T)
        relations = numpy.eye(count)
        relations[:, rows] -= form.T
        relations = numpy.delete(relations, rows, axis=0)
        missed = field.product(relations, residuals).any(axis=0).nonzero()[0]
        if not len(missed):
            return rows, columns[field.echelon(residuals[rows][:, columns])[1]], relations
        columns = numpy.concatenate([columns, missed[: 2 * len(relations)]])


def _expanded(field: PrimeField, weights: Array, steps: list[tuple[Array, int, Array]]) -> Array:
    """The coefficients of some combinations of the active operators, back through all steps."""
    found = weights[None]
    for rows, count, matrix in reversed(steps):
        zero = numpy.zeros((1, *found.shape[1:]))
        found = field.product(
            numpy.concatenate([found, zero]), matrix, numpy.concatenate([zero, found])
        )
        if rows is not None:
            active, found = found, numpy.zeros((*found.shape[:2], count))
            found[:, :, rows] = active
    return found.transpose(1, 2, 0)


def levels(image: Image, order: int, spare: int) -> Iterator[Level]:
    """Yield the solutions by degree, as long as so many equations are left over to confirm them."""
    field, (points, residuals) = image.field, image.equations(order)
    points, residuals = points.repeat(image.width), residuals.reshape(order + 1, -1)
    steps: list[tuple[Array, int, Array]] = []
    # Many sequences have equations for degrees that none of them could confirm by itself.
    most = len(image) if image.width == 1 else 2 * len(image) // (order + 1)
    while len(points) > spare and len(steps) <= most:
        rows, count = None, len(residuals)
        if len(points) < count or (inverse := field.inverse(residuals[:, :count])) is None:
            informative = residuals.any(axis=0)
            points, residuals = points[informative], residuals[:, informative]
            rows, columns, relations = _dependencies(field, residuals)
            if len(points) - len(rows) < spare:
                return
            if len(relations):
                yield Level(_expanded(field, relations, steps), len(points) - len(rows))
            arranged = numpy.concatenate(
                [columns, numpy.delete(numpy.arange(len(points)), columns)]
            )
            points, residuals = points[arranged], residuals[rows][:, arranged]
            inverse = field.inverse(residuals[:, : len(rows)])
        width = len(residuals)
        scaled = residuals * points
        matrix = field.product(-field.reduced(scaled[:, :width]), inverse)
        points, residuals = (
            points[width:],
            field.product(matrix, residuals[:, width:], scaled[:, width:]),
        )
        steps.append((rows, count, matrix))
