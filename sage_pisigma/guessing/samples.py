"""The exact terms of a sequence, their images modulo primes, and the exact check of an operator."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from operator import mul
from typing import Any

import numpy
from flint import fmpz_poly, nmod_poly

from ..arithmetic.element import Element
from ..arithmetic.fraction import Fraction, common_denominator, in_one_ring, rational
from ..arithmetic.prime_fields import Array, PrimeField, prime_fields
from ..arithmetic.ring import Polynomial, Ring
from ..parallel.progress import progress
from .approximants import Image

#: So many equations share a denominator in the exact check.
_BLOCK = 48
#: The most monomials whose coefficients are taken for sequences of their own.
_MAX_COMPONENTS = 64
#: An algebraic constant counts as a parameter if its polynomial splits modulo none of so many primes.
_SPLITTING_TRIALS = 3000


@dataclass(frozen=True)
class Reduction:
    """The numerators and then the denominators of the terms modulo a prime, monomial by monomial."""

    field: PrimeField
    coefficients: Array
    exponents: Array
    offsets: Array
    start: int
    step: int
    width: int
    #: The images of the algebraic constant, which is then the first variable.
    roots: Sequence[int]

    def at(self, point: Array) -> Image | None:
        """Return the terms for some values of the variables, unless one has a pole."""
        field, parts = self.field, self.coefficients
        if len(point):
            powers = field.powers(point, self.exponents.max() + 1)
            for column, exponents in zip(powers.T, self.exponents.T):
                parts = field.reduced(parts * column[exponents])
        above, below = numpy.split(field.reduced(numpy.add.reduceat(parts, self.offsets)), 2)
        if not below.all():
            return None
        values = field.reduced(above * field.inverses(below)).reshape(-1, self.width)
        return Image(field, values, self.start, self.step)


class Samples:
    """The terms at ``start``, ``start + step``, and so on: at each index, those of ``width`` sequences."""

    def __init__(self, values: Sequence[Element], start: int, step: int, width: int = 1) -> None:
        self.ring, self.values = in_one_ring(values)
        self.start, self.step, self.width = start, step, width
        polys = [*(f.num for f in self.values), *(f.den for f in self.values)]
        lists = [poly.coeffs() or [0] for poly in polys]
        self._integers = fmpz_poly([c for own in lists for c in own])
        self._offsets = numpy.cumsum([0, *map(len, lists)])
        self._exponents = numpy.zeros((self._offsets[-1], self.ring.width), dtype=int)
        for poly, offset in zip(polys, self._offsets) if self.ring.width else ():
            if poly:
                self._exponents[offset : offset + len(poly)] = [
                    [*map(int, e)] for e in poly.monoms()
                ]
        is_number = self.ring.modulus is not None and not self.ring.modulus.parameters
        trials = islice(prime_fields(), _SPLITTING_TRIALS if is_number else 0)
        self._is_split = any(map(self._roots, trials))

    def __len__(self) -> int:
        return len(self.values) // self.width

    def index(self, position: int) -> int:
        return self.start + position * self.step

    def components(self) -> Samples | None:
        """Return the coefficients of the monomials in the parameters and constants, if there are few."""
        monomials = {*map(tuple, self._exponents[: self._offsets[len(self.values)]].tolist())}
        is_few = len(monomials) <= min(len(self) // 4, _MAX_COMPONENTS)
        if not (self.ring.width and is_few and all(f.den.is_constant() for f in self.values)):
            return None
        values = [
            rational(f.num[e], f.den.leading_coefficient())
            for f in self.values
            for e in sorted(monomials)
        ]
        return Samples(values, self.start, self.step, len(monomials))

    def _roots(self, field: PrimeField) -> list[int]:
        """The roots of the minimal polynomial, if there are as many as its degree."""
        minimal = self.ring.to_dense(self.ring.minimal, 0)
        found = sorted(int(root) for root, _ in nmod_poly(minimal, field.prime).roots())
        return found if len(found) == minimal.degree() else []

    def reductions(self) -> Iterator[Reduction]:
        """Yield the terms modulo one prime after the other."""
        for field in prime_fields():
            roots = self._roots(field) if self._is_split else []
            if roots or not self._is_split:
                residues = field.images(self._integers, self._offsets[-1])
                layout = self._exponents, self._offsets[:-1], self.start, self.step, self.width
                yield Reduction(field, residues, *layout, roots)

    def failures(self, operator: Sequence[Fraction]) -> list[int]:
        """Return the positions of the equations that an operator with integer polynomials does not meet."""
        parent, order, found = self.ring.with_generators(1), len(operator) - 1, []
        coefficients = [_as_function(parent, a.into(parent).num) for a in operator]
        for first in progress(range(0, len(self) - order, _BLOCK), "checks"):
            block = self.values[first * self.width : (first + _BLOCK + order) * self.width]
            rows = [_cleared(parent, block[j :: self.width]) for j in range(self.width)]
            for i in range(len(rows[0]) - order):
                n = self.index(first + i)
                weights = [a(n) for a in coefficients]
                if any(parent.reduce(sum(map(mul, weights, row[i:]))) for row in rows):
                    found.append(first + i)
        return found


# Without parameters, FLINT's integers and dense polynomials are several times as fast.


def _as_function(parent: Ring, poly: Polynomial) -> Any:
    return parent.to_dense(poly, 0) if parent.width == 1 else partial(_substituted, poly)


def _substituted(poly: Polynomial, n: int) -> Polynomial:
    return poly.subs({0: n})


def _cleared(parent: Ring, values: Sequence[Fraction]) -> list[Any]:
    den = common_denominator(values)
    polys = (f.num * (den / f.den) for f in values)
    return [p.leading_coefficient() if parent.width == 1 else parent.adopt(p) for p in polys]
