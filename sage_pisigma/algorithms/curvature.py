r"""
A filter modulo primes for candidates over `C(x)`, after [CvH2006]_.

Modulo `p` the shift has order `p`. If `E - r` is a right factor of `L`, then the norm
`r \sigma(r) \cdots \sigma^{p-1}(r)` is an eigenvalue of the `p`-curvature, the product of `p`
shifted companion matrices. The norm of a cofactor `\sigma(v)/v` is 1, so this tests the exponents
of a candidate. By Gauss's lemma the test is valid for each prime at which the coefficients are
defined and the first and last one do not vanish. It is made at one point of an extension field.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

from flint import fq_default_ctx, fq_default_poly_ctx, nmod_poly

from ..arithmetic.element import Element
from ..arithmetic.extension import modulus_of
from ..arithmetic.residues import Residues, residue_maps
from ..towers.ground import Operator
from ..towers.tower import Tower

_FIELD_SIZE = 1 << 24
_POINTS_TRIED = 14


@dataclass(frozen=True)
class Image:
    """The coefficients of an operator, and the step of the shift, modulo a prime."""

    residues: Residues
    coefficients: list[Any]
    step: int


class Curvature:
    """The `p`-curvature at the point ``origin`` of a field whose degree is a multiple of ``multiple_of``."""

    def __init__(self, image: Image, multiple_of: int = 1, origin: Sequence[int] = (0, 1)) -> None:
        self.residues, self._coefficients = image.residues, image.coefficients
        prime, degree = self.residues.prime, multiple_of
        while prime**degree < _FIELD_SIZE:
            degree += multiple_of
        self.field = fq_default_ctx(prime, degree)
        self._modulus = nmod_poly([int(c) for c in self.field.modulus().coeffs()], prime)
        self._points = [nmod_poly(list(origin), prime) + i * image.step for i in range(prime)]
        #: The norm of every polynomial ``x - a`` with ``a`` in the prime field.
        self.linear_norm = self._norm(nmod_poly([0, 1], prime))

    def _value(self, poly: Any, point: Any) -> Any:
        return self.field([int(c) for c in poly.compose_mod(point, self._modulus).coeffs()])

    def _norm(self, poly: Any) -> Any:
        result = nmod_poly([1], self.residues.prime)
        for point in self._points:
            result = result * poly.compose_mod(point, self._modulus) % self._modulus
        return self.field([int(c) for c in result.coeffs()])

    def relative_norm(self, f: Element) -> Any:
        """Return the norm of a polynomial over that of `x^{\\deg f}`; ``None`` if unusable."""
        image = self.residues.polynomial(f)
        if image is None or image.degree() != f.degree(1):
            return None
        if image.degree() <= 1 or sum(e for _, e in image.roots()) == image.degree():
            return self.field(int(image.leading_coefficient()))
        norm = self._norm(image)
        return None if norm.is_zero() else norm / self.linear_norm ** image.degree()

    @cached_property
    def eigenvalues(self) -> list[tuple[Any, int]] | None:
        """The eigenvalues in the field with their multiplicities; ``None`` at a pole."""
        scale, polynomial = self._characteristic()
        return None if scale.is_zero() else [(root / scale, e) for root, e in polynomial.roots()]

    def _characteristic(self) -> tuple[Any, Any]:
        """The product `s` of the leading coefficients, and the polynomial of `s` times the matrix."""
        order, ring = len(self._coefficients) - 1, fq_default_poly_ctx(self.field)
        # A row of the matrix is packed into a polynomial, so that FLINT does the row operations.
        rows, scale = [ring.gen() ** i for i in range(order)], self.field(1)
        for point in self._points:
            *lower, top = (self._value(a, point) for a in self._coefficients)
            last = sum((row * -a for row, a in zip(rows, lower)), ring(0))
            rows, scale = [row * top for row in rows[1:]] + [last], scale * top
        return scale, _berkowitz([[row[j] for j in range(order)] for row in rows], ring)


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


def _images(tower: Tower, operator: Operator) -> Iterator[Image]:
    for residues in residue_maps(modulus_of(tower.one), 11):
        images = [residues.polynomial(a) for a in (*operator, tower.beta)]
        if all(a is not None for a in images) and not any(images[i].is_zero() for i in (0, -2, -1)):
            yield Image(residues, images[:-1], int(images[-1][0]))


def curvatures(tower: Tower, operator: Operator) -> Iterator[Curvature]:
    """Yield the curvatures of a primitive operator at ascending usable primes."""
    return map(Curvature, _images(tower, operator))


def rules_out_extensions(tower: Tower, operator: Operator, known: int) -> bool:
    """
    Return whether there provably are only ``known`` hypergeometric solutions, over any constants.

    A further solution is defined over an extension of degree `f \\le n` of the prime field. It would
    give a further eigenvalue at each point of a field whose degree is a multiple of `f`.
    """
    order = len(operator) - 1 - known

    def rules_out(image: Image, f: int) -> bool:
        origins = ((0, 1 + i % 7, i // 7) for i in range(_POINTS_TRIED))
        spectra = (Curvature(image, f, origin).eigenvalues for origin in origins)
        return any(found is not None and sum(e for _, e in found) <= known for found in spectra)

    # Each degree up to the order divides one in the upper half.
    degrees = range(order // 2 + 1, order + 1)
    return any(
        all(rules_out(image, f) for f in degrees) for image in islice(_images(tower, operator), 3)
    )
