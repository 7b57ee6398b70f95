r"""
Arrays modulo a prime below `2^{24}`, held as floats so that BLAS multiplies them.

A residue is an integer of at most about `p/2` in size. A double holds a sum of 127 products of two
residues exactly, so nothing is ever rounded.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy
from flint import fmpz, fmpz_mat, fmpz_poly, nmod_mat, nmod_poly

#: A NumPy array of residues.
Array = Any

#: How many products are added before they are reduced; a few more may join them.
_CHUNK = 120
#: BLAS starts threads for more products than this, which is many times slower on a busy machine. So
#: the right factor is cut into strips, unless these would have very few columns.
_ONE_THREAD, _NARROWEST = 1 << 18, 4
#: How many powers of each point are held at a time.
_POWERS = 64


class PrimeField:
    """The arithmetic of arrays modulo one prime."""

    def __init__(self, prime: int) -> None:
        self.prime, self._modulus, self._reciprocal = prime, float(prime), 1 / prime

    def reduced(self, a: Array) -> Array:
        multiple = a * self._reciprocal
        numpy.rint(multiple, out=multiple)
        multiple *= self._modulus
        return numpy.subtract(a, multiple, out=multiple)

    def array(self, values: Iterable[Any]) -> Array:
        """Return integers or FLINT's residues, all smaller than the prime."""
        return self.reduced(numpy.fromiter(values, numpy.int64).astype(float))

    def images(self, integers: fmpz_poly, count: int) -> Array:
        """Return the first coefficients of a polynomial, which is a fast vector of integers."""
        found = nmod_poly(integers, self.prime).coeffs()
        return self.array(found + [0] * (count - len(found)))

    def progression(self, start: int, step: int, count: int) -> Array:
        return self.reduced(start % self.prime + step % self.prime * numpy.arange(float(count)))

    def random(self, seed: int, *shape: int) -> Array:
        """Return scattered nonzero residues, which are the same integers for all primes."""
        count = math.prod(shape)
        scattered = (pow(7919 * seed + 104729 * i + 11, 5, 2**61 - 1) for i in range(count))
        return self.array(c % (1 << 19) + 1 for c in scattered).reshape(shape)

    def product(self, a: Array, b: Array, plus: Array | None = None) -> Array:
        """Return ``a @ b + plus``. The entries of ``plus`` can be products of two residues."""
        if len(b) > _CHUNK:
            for i in range(0, len(b), _CHUNK):
                plus = self.product(a[..., i : i + _CHUNK], b[i : i + _CHUNK], plus)
            return plus
        rows = a.reshape(-1, len(b))
        if b.shape[1] > (width := _ONE_THREAD // max(rows.size, 1)) >= _NARROWEST:
            total = numpy.empty((len(rows), b.shape[1]))
            for j in range(0, b.shape[1], width):
                numpy.matmul(rows, b[:, j : j + width], out=total[:, j : j + width])
        else:
            total = rows @ b
        total = total.reshape(*a.shape[:-1], b.shape[1])
        if plus is not None:
            total += plus
        return self.reduced(total)

    def inverses(self, a: Array) -> Array:
        """Return the inverses of a vector without zeros, with one inversion for all of them."""
        if len(a) <= 32:
            return self.array(pow(c, -1, self.prime) for c in integers(a))
        half = (len(a) + 1) // 2
        left, right = a[:half], numpy.append(a[half:], [1.0] * (len(a) % 2))
        both = self.inverses(self.reduced(left * right))
        return self.reduced(numpy.concatenate([both * right, both * left])[: len(a)])

    def inverse(self, a: Array) -> Array | None:
        """Return the inverse of a square matrix, or ``None`` if it is singular."""
        return self._entries(matrix.inv()) if (matrix := self._matrix(a)).det() else None

    def _matrix(self, a: Array) -> nmod_mat:
        return nmod_mat(fmpz_mat(*a.shape, integers(a.ravel())), self.prime)

    def _entries(self, matrix: nmod_mat) -> Array:
        return self.array(matrix.entries()).reshape(matrix.nrows(), matrix.ncols())

    def echelon(self, a: Array) -> tuple[Array, Array]:
        """Return the nonzero rows of the reduced echelon form, and their pivot columns."""
        form, rank = self._matrix(a).rref()
        rows = self._entries(form)[:rank]
        return rows, (rows != 0).argmax(axis=1) if rank else numpy.arange(0)

    def powers(self, points: Array, count: int) -> Array:
        """Return the powers of some points, with one row for each exponent below ``count``."""
        table, square, done = numpy.ones((count, len(points))), points, 1
        while done < count:
            table[done : 2 * done] = self.reduced(table[: min(done, count - done)] * square)
            square, done = self.reduced(square * square), 2 * done
        return table


class Points:
    """Some residues at which polynomials are evaluated. Coefficients run along the last axis."""

    def __init__(self, field: PrimeField, points: Array, degree: int) -> None:
        self.field, self.points = field, points
        table = field.powers(points, min(degree + 1, _POWERS) + 1)
        self._table, self._stride = table[:-1], table[-1]

    def values(self, polynomials: Array) -> Array:
        width, total = len(self._table), None
        for i in reversed(range(0, polynomials.shape[-1], width)):
            part = polynomials[..., i : i + width]
            higher = None if total is None else total * self._stride
            total = self.field.product(part, self._table[: part.shape[-1]], higher)
        return total

    def power_sums(self, weights: Array, count: int) -> Array:
        r"""Return `\sum_j w_j x_j^e` for all `e` below ``count``."""
        scaled = [weights]
        while len(scaled) * len(self._table) < count:
            scaled.append(self.field.reduced(scaled[-1] * self._stride))
        sums = self.field.product(
            numpy.stack(scaled, -2).reshape(-1, len(self.points)), self._table.T
        )
        return sums.reshape(*weights.shape[:-1], -1)[..., :count]


def integers(a: Array) -> list[int]:
    return a.astype(numpy.int64).tolist()


def prime_fields() -> Iterator[PrimeField]:
    """Yield the fields from the largest down."""
    return (PrimeField(p) for p in range((1 << 24) - 1, 1 << 20, -2) if fmpz(p).is_prime())
