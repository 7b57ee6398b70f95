"""Linear dependence among vectors of constants that arrive one by one."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any

from . import linear
from .element import Element
from .extension import modulus_of
from .residues import residue_maps

_FIRST_PRIME = 1 << 61


class Dependencies:
    """
    Each vector is reduced once, modulo a prime. A vector that is independent there is independent.

    So the large exact system is solved only for a vector that seems to depend on those before it.
    """

    def __init__(self, one: Element) -> None:
        self._one, self._count = one, 0
        self._residues = next(residue_maps(modulus_of(one), _FIRST_PRIME))
        #: The independent vectors by their numbers, and an echelon form of the images of all or none.
        self._basis: dict[int, Mapping[Any, Element]] = {}
        self._images: dict[Hashable, dict[Hashable, Any]] = {}

    def _has_independent_image(self, vector: Mapping[Any, Element]) -> bool:
        polys = {key: self._residues.polynomial(c) for key, c in vector.items()}
        if len(self._images) < len(self._basis) or any(f is None for f in polys.values()):
            return False
        image = {key: f[0] for key, f in polys.items()}
        for pivot, row in self._images.items():
            if c := image.get(pivot):
                image.update({key: image.get(key, 0) - c * d for key, d in row.items()})
        if not (image := {key: c for key, c in image.items() if c}):
            return False
        pivot, lead = next(iter(image.items()))
        self._images[pivot] = {key: c / lead for key, c in image.items()}
        return True

    def add(self, vector: Mapping[Any, Element]) -> linear.Vector | None:
        """Return weights that end in 1 and cancel all vectors so far, if the new one is dependent."""
        number, zero = self._count, self._one.integer(0)
        self._count += 1
        if not self._has_independent_image(vector):
            columns = {**self._basis, number: vector}
            keys = dict.fromkeys(key for column in columns.values() for key in column)
            rows = [[column.get(key, zero) for column in columns.values()] for key in keys]
            if kernel := linear.kernel(rows, len(columns), self._one):
                weights = dict(zip(columns, kernel[0]))
                return [weights.get(i, zero) for i in range(self._count)]
        self._basis[number] = vector
        return None
