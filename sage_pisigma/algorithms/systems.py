r"""
Parameterized telescoping in a vector space with a shift: all `(G, c)` with
`\sigma(G) - G = c_1 F_1 + \dots + c_m F_m` ([Sch2005]_; [ABPS2021]_, Lemma 10).

1. Cover the space by blocks `v, \sigma v, \dots, \sigma^{d-1} v`, where `\sigma^d v` lies in the span
   of its own and the earlier blocks.
2. The coordinates of `G` in the last block all follow from its last one, which satisfies a
   parameterized equation of order `d`. Its solutions are the parameters for the block before.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from ..arithmetic import linear
from ..arithmetic.element import Element
from ..towers import operators
from ..towers.tower import Tower
from .parameterized import solve_parameterized

#: The nonzero coordinates of a vector, by the name of the basis element.
#: Coordinates by keys of any hashable kind.
Vector = dict[Any, Element]


@dataclass(frozen=True)
class Telescoped:
    """A solution: `G` and the constants `c`."""

    g: Vector
    c: list[Element]


@dataclass(frozen=True)
class _Block:
    """The places of `v` up to `\\sigma^{d-1} v` in the chain, and the coordinates of `\\sigma^d v`."""

    places: range
    closing: Vector


def combined(terms: Iterable[tuple[Element, Vector]]) -> Vector:
    found: Vector = {}
    for scale, vector in terms:
        for key, f in vector.items() if scale else ():
            found[key] = found[key] + f * scale if key in found else f * scale
    return {key: f for key, f in found.items() if f}


class ShiftSpace:
    """
    A vector space over a tower. ``image`` gives the shift of a basis element.

    Each element must lie in a finite space that the shift maps to itself. The blocks are smallest if
    ``rank`` sorts the elements of such spaces first.
    """

    def __init__(
        self, tower: Tower, image: Callable[[Any], Vector], rank: Callable[[Any], Any]
    ) -> None:
        self.tower, self._image, self._rank = tower, cache(image), rank
        self._chain: list[Vector] = []
        self._blocks: list[_Block] = []
        #: An echelon form of the chain: by pivot, each row and its coordinates in the chain.
        self._rows: dict[Hashable, tuple[Vector, Vector]] = {}

    def sigma(self, vector: Vector) -> Vector:
        return combined((self.tower.sigma(f), self._image(key)) for key, f in vector.items())

    def _reduced(self, vector: Vector) -> tuple[Vector, Vector]:
        """What is left of a vector, and the coordinates in the chain of what was taken off."""
        one, coordinates = self.tower.one, {}  # type: Element, Vector
        for pivot, (row, origin) in self._rows.items():
            if c := vector.get(pivot):
                vector = combined([(one, vector), (-c, row)])
                coordinates = combined([(one, coordinates), (c, origin)])
        return vector, coordinates

    def _cover(self, keys: Iterable[Hashable]) -> None:
        reached = list(dict.fromkeys(keys))
        for key in reached:
            reached += [other for other in self._image(key) if other not in reached]
        for key in sorted(reached, key=self._rank):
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
                self._blocks.append(_Block(range(first, len(self._chain)), found[1]))

    def telescope(self, rhs: Sequence[Vector]) -> list[Telescoped]:
        """Return a basis of the solutions in the least space with a shift that holds the `F_i`."""
        self._cover(key for vector in rhs for key in vector)
        zero, one = self.tower.base.zero, self.tower.base.one
        # In a block that is done, a state has the coordinates of G; in the others, what G must meet.
        states = [
            Telescoped(self._reduced(f)[1], [one if i == j else zero for j in range(len(rhs))])
            for i, f in enumerate(rhs)
        ]
        for block in reversed(self._blocks):
            states = self._solve_block(block, states)
            if not any(any(state.c) for state in states):
                return []
        return [
            Telescoped(combined((f, self._chain[i]) for i, f in s.g.items()), s.c) for s in states
        ]

    def _solve_block(self, block: _Block, states: list[Telescoped]) -> list[Telescoped]:
        # With the last coordinate g, the others are g_j = sigma(g_(j-1)) + p_j*sigma(g) - f_j.
        tower, zero = self.tower, self.tower.zero
        operator, rhs = [zero], [zero] * len(states)
        for j in block.places:
            operator = [*operators.multiply(tower, (zero, tower.one), operator)]
            operator[1] += block.closing.get(j, zero)
            rhs = [tower.sigma(b) + state.g.get(j, zero) for b, state in zip(rhs, states)]
        found = []
        for solution in solve_parameterized(tower, [-tower.one, *operator[1:]], rhs):
            terms = [(c, state.g) for c, state in zip(solution.c, states)]
            vector, g = combined([*terms, (-tower.sigma(solution.g), block.closing)]), zero
            for j in block.places:
                vector[j] = g = tower.sigma(g) - vector.get(j, zero)
            columns = zip(*(state.c for state in states))
            weights = [linear.combine(solution.c, column, tower.base.zero) for column in columns]
            found.append(Telescoped(vector, weights))
        return found
