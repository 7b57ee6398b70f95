r"""
An operator modulo a prime as a polynomial in the parameters, from the operators at their values.

Along the curve `y_j = s_j + t^{D_j}`, with each `D_j` above all degrees before it, the coefficients are
polynomials in `t` that still tell all monomials apart. An algebraic constant takes each of its images.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy

from ..arithmetic.interpolation import SPARE_POINTS, coprime_polynomials, normalized
from ..arithmetic.prime_fields import Array, PrimeField, integers
from ..parallel.progress import progress
from .samples import Reduction
from .search import Plan

#: The most monomials in the parameters that a coefficient can have room for.
MAX_MONOMIALS = 4000
#: The first value of `t`.
_ORIGIN = 314_159


def base_point(reduction: Reduction, root: int = 0) -> Array:
    """Return random values for the parameters, after one image of the algebraic constant."""
    field, roots = reduction.field, reduction.roots[root : root + 1]
    free = field.random(field.prime, reduction.exponents.shape[1] - len(roots))
    return numpy.concatenate([field.array(roots), free])


def _check_size(size: int) -> None:
    if size > MAX_MONOMIALS:
        raise NotImplementedError(
            f"the terms seem to have a recurrence, but its degrees in the parameters and constants "
            f"allow more than {MAX_MONOMIALS} monomials; give some of them values, or guess the "
            "coefficient of each monomial by itself"
        )


def _moved(field: PrimeField, a: Array, axis: int, shift: int) -> Array:
    """Substitute `y - s` for the variable of an axis."""
    size, p = a.shape[axis], field.prime
    rows = [numpy.eye(1, size)[0]]
    for _ in range(size - 1):
        rows.append(field.reduced(numpy.roll(rows[-1], 1) - rows[-1] * (shift % p)))
    return field.product(a.swapaxes(axis, -1), numpy.array(rows)).swapaxes(axis, -1)


@dataclass(frozen=True)
class Recipe:
    """How an operator with so many shifts and powers of `n` is found at any prime."""

    plan: Plan
    shape: tuple[int, int]

    def at(self, reduction: Reduction, point: Array) -> Array | None:
        image = reduction.at(point)
        found = None if image is None else self.plan.operator(image, self.shape[1] - 1)
        return found if found is not None and found.shape == self.shape else None

    def _along(
        self, reduction: Reduction, base: Array, strides: Sequence[int], size: int
    ) -> Array | None:
        """The coefficients along a curve, if their degree is below ``size``. A stride 0 fixes a variable."""
        field = reduction.field
        places = range(_ORIGIN, _ORIGIN + 2 * size + 2 * SPARE_POINTS)
        found = {}
        for t in progress(places, "values of parameters"):
            offset = field.array(pow(t, e, field.prime) if e else 0 for e in strides)
            if (operator := self.at(reduction, field.reduced(base + offset))) is not None:
                found[t] = operator.ravel()
        if not found:
            return None
        return coprime_polynomials(field, field.array(found), numpy.array([*found.values()]).T)

    def sizes(self, reduction: Reduction) -> tuple[int, ...]:
        """Return how many powers of each parameter there are."""
        base, found = base_point(reduction), []
        for j in range(bool(reduction.roots), len(base)):
            strides, size = [int(i == j) for i in range(len(base))], 2
            while (line := self._along(reduction, base, strides, size)) is None:
                _check_size(size := 2 * size)
            found.append(line.shape[1])
        _check_size(math.prod(found))
        return tuple(found)

    def _for_root(self, reduction: Reduction, sizes: tuple[int, ...], root: int) -> Array | None:
        field, base, size = reduction.field, base_point(reduction, root), math.prod(sizes)
        if size == 1:
            found = self.at(reduction, base)
            return None if found is None else found.reshape(*self.shape, *sizes)
        strides = [math.prod(sizes[j + 1 :]) * (own > 1) for j, own in enumerate(sizes)]
        curve = self._along(reduction, base, [0] * bool(reduction.roots) + strides, size)
        if curve is None or curve.shape[1] > size:
            return None
        found = numpy.pad(curve, ((0, 0), (0, size - curve.shape[1]))).reshape(*self.shape, *sizes)
        for axis, shift in enumerate(integers(base[-len(sizes) :]), 2):
            found = _moved(field, found, axis, shift)
        return normalized(field, found)

    def operator(self, reduction: Reduction, sizes: tuple[int, ...]) -> Array | None:
        """
        Return the coefficients by shift, and by the powers of `n`, the parameters and the constant.

        The last nonzero one is 1. The result is ``None`` for a prime that is seen to be unlucky.
        """
        field, count = reduction.field, max(len(reduction.roots), 1)
        found: list[Array] = [self._for_root(reduction, sizes, root) for root in range(count)]
        if any(a is None for a in found) or len({*map(leading_place, found)}) > 1:
            return None
        if not reduction.roots:
            return found[0]
        powers = field.powers(field.array(reduction.roots), count)
        return field.product(numpy.stack(found, -1), field.inverse(powers))


def leading_place(operator: Array) -> int:
    return int(operator.ravel().nonzero()[0][-1])
