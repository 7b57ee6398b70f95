r"""
The quasi-shuffle algebra of harmonic sums.

A word `(a_1, \dots, a_k)` stands for `S_{a_1, \dots, a_k}(n)`. The sums of the Lyndon words are
algebraically independent and generate all others. Letters of larger weight come first, and of two
with one weight the alternating one, so that `S_{2,1}` is in the basis and `S_{1,2}` is not.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

Word = tuple[int, ...]


def _key(word: Word) -> list[tuple[int, int]]:
    return [(-abs(a), a) for a in word]


def lyndon_factors(word: Word) -> list[Word]:
    """Return the factorization into descending Lyndon words."""
    factors: list[Word] = []
    while word:
        start = min(range(len(word)), key=lambda i: _key(word[i:]))
        word, factors = word[:start], [word[start:], *factors]
    return factors


@lru_cache(maxsize=4096)
def _stuffle(u: Word, v: Word) -> tuple[tuple[Word, int], ...]:
    if not u or not v:
        return ((u or v, 1),)
    merged = (abs(u[0]) + abs(v[0])) * (1 if u[0] * v[0] > 0 else -1)
    total: Counter[Word] = Counter()
    for head, left, right, sign in (
        (u[0], u[1:], v, 1),
        (v[0], u, v[1:], 1),
        (merged, u[1:], v[1:], -1),
    ):
        for tail, count in _stuffle(left, right):
            total[(head, *tail)] += sign * count
    return tuple(total.items())


def expand(words: Iterable[Word]) -> dict[Word, int]:
    """Return a product of harmonic sums as a linear combination of them."""
    total: Counter[Word] = Counter({(): 1})
    for word in words:
        previous, total = total, Counter()
        for other, weight in previous.items():
            for result, count in _stuffle(other, word):
                total[result] += weight * count
    return {word: count for word, count in total.items() if count}
