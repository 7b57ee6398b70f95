r"""
A test modulo a prime for a polynomial cofactor of bounded degree, over the constants.

A cofactor can be scaled so that its image is not zero. That image solves the twisted equation at
each point where the coefficients and the candidate are defined. If a few such equations have only
the zero solution, the candidate is discarded without any exact arithmetic.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any

from flint import nmod_mat

from ..arithmetic.element import Element
from ..arithmetic.extension import modulus_of
from ..arithmetic.residues import residue_maps
from ..towers.ground import Operator
from ..towers.tower import Tower
from .shifts import Exponents, ShiftClass

#: The largest degree that is tested.
MAX_SIEVED_DEGREE = 60

_ORIGIN = 1_234_567_891


class Sieve:
    """The values of an operator at successive points, modulo a prime."""

    def __init__(self, tower: Tower, operator: Operator) -> None:
        for residues in residue_maps(modulus_of(tower.one), 1 << 40):
            images = [residues.polynomial(a) for a in (*operator, tower.beta)]
            if all(image is not None for image in images) and not images[-1].is_zero():
                break
        self.residues, self.prime, self.order = residues, residues.prime, len(operator) - 1
        self._step, self._operator = int(images[-1][0]), images[:-1]
        self._coefficients = cache(lambda j: [int(a(self._point(j))) for a in self._operator])
        self._image = cache(residues.polynomial)
        self._tables: dict[tuple[ShiftClass, int], list[int]] = {}

    def _point(self, j: int) -> int:
        return (_ORIGIN + j * self._step) % self.prime

    def _values(self, shift_class: ShiftClass, exponents: Exponents, length: int) -> list[int]:
        """The values of the local part of a candidate. Its growth determines it."""
        table = self._tables.setdefault((shift_class, sum(exponents.values())), [])
        image: Any = self._image(shift_class.prime)
        for j in range(len(table), length):
            value = 1
            for position, e in exponents.items():
                value = (
                    value * pow(int(image(self._point(j + position))), e, self.prime) % self.prime
                )
            table.append(value)
        return table

    def excludes(
        self, unit: Element, local: Sequence[tuple[ShiftClass, Exponents]], degree: int
    ) -> bool:
        """Return whether the candidate provably has no cofactor of at most this degree."""
        prime, count = self.prime, degree + 2
        if degree > MAX_SIEVED_DEGREE or any(
            self._image(f) is None for f in (unit, *(c.prime for c, _ in local))
        ):
            return False
        ratios = [int(self._image(unit)[0])] * (count + self.order)
        try:
            for shift_class, exponents in local:
                if exponents:
                    ratios = [
                        r * v % prime
                        for r, v in zip(ratios, self._values(shift_class, exponents, len(ratios)))
                    ]
        except ValueError:
            return False  # A point is a pole.
        weights = nmod_mat(count, count + self.order, prime)
        for j in range(count):
            factorial = 1
            for i, a in enumerate(self._coefficients(j)):
                weights[j, i + j], factorial = a * factorial, factorial * ratios[i + j] % prime
        return bool(
            (weights * _vandermonde(count + self.order, degree + 1, prime)).rank() == degree + 1
        )


@lru_cache(maxsize=128)
def _vandermonde(rows: int, columns: int, prime: int) -> Any:
    return nmod_mat([[pow(j, e, prime) for e in range(columns)] for j in range(rows)], prime)
