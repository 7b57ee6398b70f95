r"""
The quasi-shuffle algebra of harmonic sums and generalised ones.

A letter `(a, x)` stands for `x^k/k^a`, and a word for the sum that nests its letters, the first
outermost. The sums of the Lyndon words are algebraically independent and generate all others. Letters
of larger weight come first, and of one weight that with the base 1 last. So `S_{2,1}` is in the basis
and `S_{1,2}` is not.
"""

from __future__ import annotations

import bisect
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from ..arithmetic.element import Element


class Letter(NamedTuple):
    weight: int
    #: The integer 1 or -1, or another constant.
    base: int | Element

    @staticmethod
    def of(weight: int, base: int | Element) -> Letter:
        return Letter(weight, 1 if base == 1 else -1 if base == -1 else base)


Word = tuple[Letter, ...]


def of_indices(indices: Iterable[int]) -> Word:
    """Return the word of a harmonic sum, in which a negative index alternates."""
    return tuple(Letter(abs(a), 1 if a > 0 else -1) for a in indices)


def indices_of(word: Word) -> list[int]:
    """Return the indices of a harmonic sum, or none if the sum is a generalised one."""
    found = [a * x for a, x in word if isinstance(x, int)]
    return found if len(found) == len(word) else []


def _key(word: Word) -> list[tuple[int, int, str]]:
    return [(-a, x, "") if isinstance(x, int) else (-a, -2, repr(x)) for a, x in word]


def lyndon_factors(word: Word) -> list[Word]:
    """Return the factorization into descending Lyndon words."""
    factors: list[Word] = []
    while word:
        start = min(range(len(word)), key=lambda i: _key(word[i:]))
        word, factors = word[:start], [word[start:], *factors]
    return factors


def in_lyndon_words(
    combination: Mapping[Word, Any], inverse: Callable[[int], Any]
) -> Iterator[tuple[list[Word], Any]]:
    """
    Yield the products of Lyndon words in a combination of words, with their coefficients.

    The product of the factors of a word is a multiple of that word, plus shorter and smaller ones.
    """
    rest = dict(combination)
    for length in range(max(map(len, rest), default=-1), -1, -1):
        waiting = sorted((_key(word), word) for word in rest if len(word) == length)
        while waiting:
            if not (c := rest.pop(word := waiting.pop()[1])):
                continue
            expansion = expand(factors := lyndon_factors(word))
            yield factors, (c := c if (own := expansion.pop(word)) == 1 else c * inverse(own))
            for other, count in expansion.items():
                if other not in rest and len(other) == length:
                    bisect.insort(waiting, (_key(other), other))
                rest[other] = rest.get(other, 0) - c * count


def _stuffle(u: Word, v: Word) -> tuple[tuple[Word, int], ...]:
    # Equal bases can lie in different fields, so only integers may be looked up.
    return (_known_product if indices_of(u + v) else _product)(u, v)


def _product(u: Word, v: Word) -> tuple[tuple[Word, int], ...]:
    if not u or not v:
        return ((u or v, 1),)
    merged = Letter.of(u[0].weight + v[0].weight, u[0].base * v[0].base)
    total: Counter[Word] = Counter()
    for head, left, right, sign in (
        (u[0], u[1:], v, 1),
        (v[0], u, v[1:], 1),
        (merged, u[1:], v[1:], -1),
    ):
        for tail, count in _stuffle(left, right):
            total[(head, *tail)] += sign * count
    return tuple(total.items())


_known_product = lru_cache(maxsize=4096)(_product)


def expand(words: Iterable[Word]) -> dict[Word, int]:
    """Return a product of harmonic sums as a linear combination of them."""
    total: Counter[Word] = Counter({(): 1})
    for word in words:
        previous, total = total, Counter()
        for other, weight in previous.items():
            for result, count in _stuffle(other, word):
                total[result] += weight * count
    return {word: count for word, count in total.items() if count}
