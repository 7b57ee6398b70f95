"""Sparse vectors over a tower, and spaces of them with a shift."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any

from ..arithmetic.element import Element
from ..towers.tower import Tower
from .representatives import Representatives

#: The nonzero coordinates of a vector, by keys of any hashable kind.
Vector = dict[Any, Element]


def combined(terms: Iterable[tuple[Element, Vector]]) -> Vector:
    found: Vector = {}
    for scale, vector in terms:
        for key, f in vector.items() if scale else ():
            found[key] = found[key] + f * scale if key in found else f * scale
    return {key: f for key, f in found.items() if f}


@dataclass(frozen=True)
class Reduced:
    r"""The `G` and the constant coordinates of the remainder, where `F = \sigma(G) - G` plus a remainder."""

    g: Vector
    remainder: Vector


class ShiftSpace(ABC):
    """
    A vector space over a tower. ``image`` gives the shift of a basis element.

    Each element must lie in a finite space that the shift maps onto itself. The work is least if
    ``rank`` sorts the elements of such spaces first.
    """

    def __init__(
        self,
        tower: Tower,
        image: Callable[[Any], Vector],
        rank: Callable[[Any], Any],
        representatives: Representatives,
    ) -> None:
        self._representatives = representatives
        self.tower, self._image, self._rank = tower, cache(image), rank

    def sigma(self, vector: Vector) -> Vector:
        return combined((self.tower.sigma(f), self._image(key)) for key, f in vector.items())

    def _closure(self, keys: Iterable[Hashable]) -> list[Hashable]:
        """The basis of the least space that holds some elements and their shifts."""
        reached = list(dict.fromkeys(keys))
        for key in reached:
            reached += [other for other in self._image(key) if other not in reached]
        return sorted(reached, key=self._rank)

    @abstractmethod
    def reduce(self, vector: Vector) -> list[Reduced]:
        """
        Return some reductions of 0, and last that of a vector.

        A combination telescopes if and only if its remainder is one of those of all reductions of 0 so far.
        """

    @abstractmethod
    def origin(self, key: Any) -> tuple[Any, Element, int]:
        r"""Return the `v`, `f` and `i` for which a coordinate of a remainder stands for `\sigma^i(f v)`."""
