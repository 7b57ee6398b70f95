r"""
The linear relations among the convergent words of one weight whose letters are `N`-th roots of unity.

A root is given by its exponent. The relations are those of the double shuffle: the shuffle and the
quasi-shuffle of two words agree, also if one is the divergent `(1)`. With them go the formulas of
distribution, the symmetry `t \mapsto (1 - t)/(1 + t)`, and the multiples of lower relations.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, product

from sage.all import prime_divisors

from ..algorithms.words import QuasiShuffle
from .words import Group, Word, collected, substituted

Combination = dict[Word[int], int]


class Level:
    def __init__(self, order: int) -> None:
        self.order = order
        self.group = Group(0, lambda a, b: (a + b) % order, lambda a: -a % order)
        self._shuffle: QuasiShuffle[int | None] = QuasiShuffle(None, repr)
        self._stuffle = QuasiShuffle(self.group.merged, repr)

    def words(self, weight: int) -> list[Word[int]]:
        found = product([None, *range(self.order)], repeat=weight)
        return [w for w in found if w[0] != 0 and w[-1] is not None]

    def product(self, first: Combination, second: Combination) -> Combination:
        return collected(
            (w, c * d * e)
            for u, c in first.items()
            for v, d in second.items()
            for w, e in self._shuffle.expand([u, v]).items()
        )

    def _double_shuffle(self, u: Word[int], v: Word[int]) -> Combination:
        group = self.group
        chains = self._stuffle.expand([group.chain(u), group.chain(v)]).items()
        both = chain(self._shuffle.expand([u, v]).items(), ((group.word(s), -c) for s, c in chains))
        return collected(both)

    def relations(self, weight: int) -> Iterator[Combination]:
        """Yield combinations that are 0, the short ones first. Divergent words cancel in them."""
        order = self.order
        for size in range(1, weight // 2 + 1):
            longer = self.words(weight - size)
            for i, u in enumerate([*[(0,)] * (size == 1), *self.words(size)]):
                for v in longer[max(i - (size == 1), 0) if 2 * size == weight else 0 :]:
                    yield self._double_shuffle(u, v)
        for p in map(int, prime_divisors(order)):
            # The change of variable from t to its p-th power.
            images: dict[int | None, dict[int | None, int]] = {None: {None: p}}
            for a in range(0, order, p):
                images[a] = {b: 1 for b in range(order) if b * p % order == a}
            for w in (w for w in self.words(weight) if set(w) <= images.keys()):
                yield collected([(w, -1), *substituted(w, images).items()])
        if order in (2, 4):
            half = order // 2
            swapped = {None: 0, 0: None} | {a: order - a for a in range(1, order) if a != half}
            images = {a: {b: 1, half: -1} for a, b in swapped.items()} | {half: {half: -1}}
            for w in self.words(weight):
                yield collected([(w, -((-1) ** weight)), *substituted(w[::-1], images).items()])
        if order > 2 and weight > 1:
            for relation in self.relations(weight - 1):
                yield from (self.product(relation, {w: 1}) for w in self.words(1))
