r"""
Points of a tower over a finite field that the shift brings back after few steps.

Modulo `p`, each sum multiplies the period by at most `p`. A product `\sigma(t) = q t` with a
constant `q` has the order of `q` for its period. Other products have no short periods.
"""

from __future__ import annotations

import math
import random
from collections.abc import Iterator
from itertools import cycle, islice
from typing import Any

from flint import fq_default_ctx, fq_default_poly_ctx
from sage.all import Mod

from ..arithmetic.element import Element
from ..arithmetic.extension import modulus_of
from ..arithmetic.fraction import Fraction
from ..arithmetic.residues import Residues, residue_maps
from ..arithmetic.ring import Polynomial, Ring
from .tower import Tower

_FIELD_SIZE = 1 << 24
_LONGEST_PERIOD = 1400
_PRIMES_SCANNED = 80


class Orbit:
    """The images of one point under the shift. Get one from :func:`orbit`."""

    def __init__(self, residues: Residues, field: Any) -> None:
        self.residues, self.field, self.polynomials = residues, field, fq_default_poly_ctx(field)
        #: For each generator, its values through the period of the tower up to it.
        self.coordinates: list[list[Any]] = []

    def __len__(self) -> int:
        return len(self.coordinates[-1]) if self.coordinates else 1

    def values(self, f: Element) -> list[Any] | None:
        """Return the values at all points; ``None`` if one is a pole."""
        assert isinstance(f, Fraction)
        parent = f.ring.with_generators(max(f.level(), 1))
        num, den = (self._values(parent.adopt(p), parent, f.level()) for p in (f.num, f.den))
        if any(value.is_zero() for value in den):
            return None
        return [*islice(cycle([a / b for a, b in zip(num, den)]), len(self))]

    def _values(self, poly: Polynomial, parent: Ring, level: int) -> list[Any]:
        """The values through the period of this level."""
        position = parent.position(max(level, 1))
        if level <= 1:
            image = self.residues.univariate(poly, parent, position)
            if not level:
                return [self.field(int(image[0]))]
            rows = [self.polynomials([int(c) for c in image.coeffs()])]
        else:
            parts = parent.split(poly, position) or [poly]
            columns = [self._values(part, parent, level - 1) for part in parts]
            rows = [self.polynomials(list(row)) for row in zip(*columns)]
        return [row(point) for row, point in zip(cycle(rows), self.coordinates[level - 1])]


def orbit(tower: Tower, residues: Residues, multiple_of: int = 1, seed: int = 0) -> Orbit | None:
    """
    Return the orbit of a point outside the prime field; ``None`` if it is long or meets a pole.

    The degree of its field is a multiple of ``multiple_of``.
    """
    prime, degree, rng = residues.prime, multiple_of, random.Random(seed)
    while prime**degree < _FIELD_SIZE or degree == 1:
        degree += multiple_of
    found = Orbit(residues, fq_default_ctx(prime, degree))
    for floor in tower.floors:
        alphas, betas = found.values(floor.alpha), found.values(floor.beta)
        if alphas is None or betas is None or any(alpha.is_zero() for alpha in alphas):
            return None
        points = [found.field([rng.randrange(1, prime) for _ in range(degree)])]
        while len(points) == 1 or points[-1] != points[0]:
            if len(points) + len(alphas) > _LONGEST_PERIOD:
                return None
            for alpha, beta in zip(alphas, betas):
                points.append(alpha * points[-1] + beta)
        found.coordinates.append(points[:-1])
    return found


def orbits(tower: Tower) -> Iterator[Orbit]:
    """Yield finitely many orbits, at ascending primes."""
    multiplicands = [floor.alpha for floor in tower.floors if floor.is_pi]
    if not tower.ground.is_constant or any(alpha.level() for alpha in multiplicands):
        return
    sums = tower.level - len(multiplicands)
    maps = residue_maps(modulus_of(tower.one), 11 if sums < 2 else 5)
    for residues in islice(maps, _PRIMES_SCANNED):
        prime, images = residues.prime, [residues.polynomial(alpha) for alpha in multiplicands]
        if prime ** min(sums, 2) > _LONGEST_PERIOD:
            return
        if all(images):
            orders = (int(Mod(int(image[0]), prime).multiplicative_order()) for image in images)
            # With a long period, most shift classes would fall together modulo the prime.
            if math.lcm(*orders) ** 2 <= 2 * prime and (found := orbit(tower, residues)):
                yield found
