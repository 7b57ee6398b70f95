r"""
Complete reduction in a vector space with a shift: `F = \sigma(G) - G` plus a remainder
([Sch2005]_; [ABPS2021]_, Lemma 10). Over `C(x)`, :mod:`.rational_systems` does it. In a higher tower:

1. Cover the space by blocks `v, \sigma v, \dots, \sigma^{d-1} v`, where `\sigma^d v` lies in the span
   of its own and the earlier blocks.
2. The coordinates of `G` in the last block all follow from its last one, which satisfies an equation of
   order `d`. Reduce the right side modulo that operator, and go on with the block before.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import Any

from ..arithmetic import linear
from ..arithmetic.element import Element
from ..towers import operators
from ..towers.tower import Tower
from .rational_systems import RationalSpace
from .reduction import Remainder, TowerReducer
from .representatives import Representatives
from .vectors import Reduced, ShiftSpace, Vector, combined


@dataclass(frozen=True)
class _Block:
    """The places of `v` up to `\\sigma^{d-1} v` in the chain, and the coordinates of `\\sigma^d v`."""

    places: range
    closing: Vector
    #: For the multiple of the operator of the block that has polynomial coefficients.
    reducer: TowerReducer
    scale: Element


def shift_space(
    tower: Tower,
    image: Callable[[Any], Vector],
    rank: Callable[[Any], Any],
    representatives: Representatives,
) -> ShiftSpace:
    is_rational = tower.is_over_constants and not tower.is_pi and tower.beta == 1
    return (RationalSpace if is_rational else _CyclicSpace)(tower, image, rank, representatives)


class _CyclicSpace(ShiftSpace):
    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self._chain: list[Vector] = []
        self._blocks: list[_Block] = []
        #: An echelon form of the chain: by pivot, each row and its coordinates in the chain.
        self._rows: dict[Hashable, tuple[Vector, Vector]] = {}

    def _reduced(self, vector: Vector) -> tuple[Vector, Vector]:
        """What is left of a vector, and the coordinates in the chain of what was taken off."""
        one, coordinates = self.tower.one, {}  # type: Element, Vector
        for pivot, (row, origin) in self._rows.items():
            if c := vector.get(pivot):
                vector = combined([(one, vector), (-c, row)])
                coordinates = combined([(one, coordinates), (c, origin)])
        return vector, coordinates

    def _cover(self, keys: Iterable[Hashable]) -> None:
        for key in self._closure(keys):
            first, vector = len(self._chain), {key: self.tower.one}
            while (found := self._reduced(vector))[0]:
                rest, taken = found
                pivot = min(rest, key=lambda key: rest[key].size())
                scale = rest[pivot].inverse()
                origin = combined([(scale, {len(self._chain): self.tower.one}), (-scale, taken)])
                self._rows[pivot] = combined([(scale, rest)]), origin
                self._chain.append(vector)
                vector = self.sigma(vector)
            if len(self._chain) > first:
                self._blocks.append(self._block(range(first, len(self._chain)), found[1]))

    def _block(self, places: range, closing: Vector) -> _Block:
        # With the last coordinate g, the others are g_j = sigma(g_(j-1)) + p_j*sigma(g) - f_j.
        tower, operator = self.tower, [self.tower.zero]
        for j in places:
            operator = [*operators.multiply(tower, (tower.zero, tower.one), operator)]
            operator[1] += closing.get(j, tower.zero)
        primitive, scale = operators.primitive(tower, [-tower.one, *operator[1:]])
        return _Block(places, closing, TowerReducer(tower, primitive, self._representatives), scale)

    def reduce(self, vector: Vector) -> list[Reduced]:
        known = len(self._blocks)
        self._cover(vector)
        found = [
            self._descend({}, height, relation)
            for height, block in [*enumerate(self._blocks, 1)][known:]
            for relation in block.reducer.relations()
        ]
        return [*found, self._descend(self._reduced(vector)[1], len(self._blocks))]

    def origin(self, key: tuple[int, Element]) -> tuple[Any, Element, int]:
        last, letter = key
        block = next(block for block in self._blocks if block.places[-1] == last)
        (first,), steps = self._chain[block.places[0]], len(block.places) - 1
        return first, self.tower.sigma(letter / block.scale, -steps), steps

    def _descend(
        self, vector: Vector, height: int, first: tuple[Element, Remainder] | None = None
    ) -> Reduced:
        """Reduce in the lowest blocks. Where one is done, the vector has the coordinates of `G`."""
        tower, zero, remainder = self.tower, self.tower.zero, {}  # type: Tower, Element, Vector
        for block in reversed(self._blocks[:height]):
            rhs, last = zero, block.places[-1]
            for j in block.places:
                rhs = tower.sigma(rhs) + vector.get(j, zero)
            (g, letters), first = first or block.reducer.reduce(rhs * block.scale), None
            remainder.update({(last, letter): c for letter, c in letters.items()})
            left = {last: linear.combine([*letters.values()], [*letters], zero) / block.scale}
            vector = combined(
                [(tower.one, vector), (-tower.one, left), (-tower.sigma(g), block.closing)]
            )
            g = zero
            for j in block.places:
                vector[j] = g = tower.sigma(g) - vector.get(j, zero)
        return Reduced(combined((f, self._chain[i]) for i, f in vector.items()), remainder)
