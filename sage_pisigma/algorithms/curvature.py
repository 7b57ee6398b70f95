r"""
A filter modulo primes for candidates, after [CvH2006]_ and carried over to towers.

Let the shift bring a point over a finite field back after `N` steps. The *curvature* is the product
of the companion matrices of `L` along that orbit, and the *norm* of an element is the product of
its values. If `r \sigma(v)/v` is a certificate, then the norm of `r` is an eigenvalue.

That holds even if `v` has a zero or a pole on the orbit. The Jacobian of `\sigma^N` at the point is
triangular with ones on the diagonal. So `\sigma^N` fixes the lowest term of each expansion there,
and the lowest terms of the solution and its shifts make up an eigenvector.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from typing import Any

from ..arithmetic.element import Element
from ..arithmetic.extension import modulus_of
from ..arithmetic.residues import Residues, residue_maps
from ..towers.ground import Operator
from ..towers.orbits import Orbit, orbit, orbits
from ..towers.tower import Tower

_POINTS_TRIED = 14


class Curvature:
    """The curvature of an operator along an orbit."""

    def __init__(self, operator: Operator, path: Orbit) -> None:
        self.operator, self.orbit = operator, path
        self._norms: dict[Element, Any] = {}

    def norm(self, f: Element) -> Any:
        """Return the norm; ``None`` if the orbit meets a zero or a pole."""
        if f not in self._norms:
            values = self.orbit.values(f)
            is_unit = values is not None and not any(value.is_zero() for value in values)
            self._norms[f] = math.prod(values) if values and is_unit else None
        return self._norms[f]

    @cached_property
    def eigenvalues(self) -> list[tuple[Any, int]] | None:
        """The eigenvalues in the field with their multiplicities; ``None`` at a pole."""
        if (scale := self.norm(self.operator[-1])) is None:
            return None
        columns: list[Any] = [self.orbit.values(a) for a in self.operator]
        if None in columns:
            return None
        order, ring = len(columns) - 1, self.orbit.polynomials
        # A row of the matrix is packed into a polynomial, so that FLINT does the row operations.
        rows = [ring.gen() ** i for i in range(order)]
        for *lower, top in zip(*columns):
            last = sum((row * -a for row, a in zip(rows, lower)), ring(0))
            rows = [row * top for row in rows[1:]] + [last]
        polynomial = _berkowitz([[row[j] for j in range(order)] for row in rows], ring)
        return [(root / scale, e) for root, e in polynomial.roots()]


def _berkowitz(matrix: list[list[Any]], ring: Any) -> Any:
    """The characteristic polynomial, without divisions."""
    zero, result = ring.base_field()(0), ring(1)
    for k, row in enumerate(matrix):
        column, series = [matrix[i][k] for i in range(k)], [zero + 1, -row[k]]
        for _ in range(k):
            series.append(-sum((a * b for a, b in zip(row, column)), zero))
            column = [sum((a * b for a, b in zip(matrix[i], column)), zero) for i in range(k)]
        result = result.mul_low(ring(series), k + 2)
    return ring([result[i] for i in range(len(matrix), -1, -1)])


def curvatures(tower: Tower, operator: Operator) -> Iterator[Curvature]:
    """Yield finitely many curvatures of a primitive operator, at ascending primes."""
    return (Curvature(operator, path) for path in orbits(tower))


def rules_out_extensions(tower: Tower, operator: Operator, known: int) -> bool:
    """
    Return whether there provably are only ``known`` hypergeometric solutions over `C(x)`, for any `C`.

    A further solution is defined over an extension of degree `f \\le n` of the prime field. It would
    give a further eigenvalue at each point of a field whose degree is a multiple of `f`.
    """
    order = len(operator) - 1 - known

    def is_usable(residues: Residues) -> bool:
        images = [residues.polynomial(a) for a in (*operator, tower.beta)]
        return all(a is not None for a in images) and all(images[i] for i in (0, -2, -1))

    def rules_out(residues: Residues, f: int) -> bool:
        paths = filter(None, (orbit(tower, residues, f, seed) for seed in range(_POINTS_TRIED)))
        spectra = (Curvature(operator, path).eigenvalues for path in paths)
        return any(found is not None and sum(e for _, e in found) <= known for found in spectra)

    # Each degree up to the order divides one in the upper half.
    degrees = range(order // 2 + 1, order + 1)
    maps = islice(filter(is_usable, residue_maps(modulus_of(tower.one), 11)), 3)
    return any(all(rules_out(residues, f) for f in degrees) for residues in maps)
