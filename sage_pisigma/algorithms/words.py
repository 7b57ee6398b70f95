r"""
The quasi-shuffle algebra of harmonic sums and generalised ones.

A letter `(a, x)` stands for `x^k/k^a`, and a word for the sum that nests its letters, the first
outermost. The sums of the Lyndon words are algebraically independent and generate all others. Letters
of larger weight come first, and of one weight that with the base 1 last. So `S_{2,1}` is in the basis
and `S_{1,2}` is not.
"""

from __future__ import annotations

import bisect
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any, Generic, NamedTuple, TypeVar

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


def rank(letter: Letter) -> tuple[int, int, str]:
    a, x = letter
    return (-a, x, "") if isinstance(x, int) else (-a, -2, repr(x))


def merged(a: Letter, b: Letter) -> Letter:
    return Letter.of(a.weight + b.weight, a.base * b.base)


L = TypeVar("L")


class QuasiShuffle(Generic[L]):
    """Products of words whose letters ``rank`` orders. Without ``merge``, it is the shuffle."""

    def __init__(self, merge: Callable[[L, L], L] | None, rank: Callable[[L], Any]) -> None:
        self._merge, self._rank = merge, cache(rank)
        self._known: dict[tuple[tuple[L, ...], ...], dict[tuple[L, ...], int]] = {}

    def _key(self, word: tuple[L, ...]) -> list[Any]:
        return [*map(self._rank, word)]

    def lyndon_factors(self, word: tuple[L, ...]) -> list[tuple[L, ...]]:
        """Return the factorization into descending Lyndon words."""
        factors, key = [], self._key(word)  # type: list[tuple[L, ...]], list[Any]
        while word:
            start = min(range(len(word)), key=lambda i: key[i : len(word)])
            word, factors = word[:start], [word[start:], *factors]
        return factors

    def _product(self, u: tuple[L, ...], v: tuple[L, ...]) -> dict[tuple[L, ...], int]:
        if not u or not v:
            return {u or v: 1}
        if (total := self._known.get((u, v))) is None:
            total = {(u[0], *tail): c for tail, c in self._product(u[1:], v).items()}
            merged = [((self._merge(u[0], v[0]),), u[1:], -1)] if self._merge else []
            for head, left, sign in ((v[0],), u, 1), *merged:
                for tail, c in self._product(left, v[1:]).items():
                    word = head + tail
                    total[word] = total.get(word, 0) + sign * c
            self._known[u, v] = total
        return total

    def expand(self, words: Sequence[tuple[L, ...]]) -> dict[tuple[L, ...], int]:
        """Return a product of words as a linear combination of them. It must not be changed."""
        if len(words) < 3:
            return self._product(*(*words, (), ())[:2])
        if (total := self._known.get(key := tuple(words))) is None:
            total = {}
            for other, weight in self.expand(words[1:]).items():
                for word, c in self._product(words[0], other).items():
                    total[word] = total.get(word, 0) + weight * c
            self._known[key] = total
        return total

    def in_lyndon_words(
        self, combination: Mapping[tuple[L, ...], Any], inverse: Callable[[int], Any]
    ) -> Iterator[tuple[list[tuple[L, ...]], Any]]:
        """
        Yield the products of Lyndon words in a combination of words, with their coefficients.

        The product of the factors of a word is a multiple of that word, plus shorter and smaller ones.
        """
        rest = dict(combination)
        for length in range(max(map(len, rest), default=-1), -1, -1):
            waiting = sorted((self._key(word), word) for word in rest if len(word) == length)
            while waiting:
                if not (c := rest[word := waiting.pop()[1]]):
                    continue
                expansion = self.expand(factors := self.lyndon_factors(word))
                yield factors, (c := c if expansion[word] == 1 else c * inverse(expansion[word]))
                for other, count in expansion.items():
                    if other not in rest and len(other) == length:
                        bisect.insort(waiting, (self._key(other), other))
                    rest[other] = rest.get(other, 0) - c * count
