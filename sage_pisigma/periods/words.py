r"""
Nested sums and iterated integrals, as words.

- A chain `((m_1, x_1), \dots)` is the sum of `\prod x_i^{k_i}/k_i^{m_i}` over `k_1 \ge k_2 \ge \dots \ge 1`.
- A word `(a_1, \dots)` is the integral of `\prod dt_i/(t_i - a_i)` over `1 > t_1 > t_2 > \dots > 0`.

The numbers `x` and `a` lie in a :class:`Group`, and ``None`` is the letter 0.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

X = TypeVar("X", bound=Hashable)
Chain = tuple[tuple[int, X], ...]
Word = tuple[X | None, ...]


@dataclass(frozen=True)
class Group(Generic[X]):
    one: X
    times: Callable[[X, X], X]
    inverse: Callable[[X], X]

    def merged(self, a: tuple[int, X], b: tuple[int, X]) -> tuple[int, X]:
        return a[0] + b[0], self.times(a[1], b[1])

    def mergers(self, chain: Chain[X]) -> Iterator[Chain[X]]:
        """Yield the chains in which some neighbours have become one letter."""
        if len(chain) < 2:
            yield chain
            return
        for rest in self.mergers(chain[1:]):
            yield chain[0], *rest
            yield self.merged(chain[0], rest[0]), *rest[1:]

    def word(self, chain: Chain[X]) -> Word[X]:
        """Return the word whose integral is `(-1)^d` times the chain with strict inequalities."""
        found: list[X | None] = []
        product = self.one
        for m, x in chain:
            product = self.times(product, x)
            found += [*[None] * (m - 1), self.inverse(product)]
        return tuple(found)

    def chain(self, word: Word[X]) -> Chain[X]:
        """Return the inverse of :meth:`word`."""
        found, before, m = [], self.one, 1
        for a in word:
            if a is None:
                m += 1
            else:
                found.append((m, self.times(before, self.inverse(a))))
                before, m = a, 1
        return tuple(found)

    def integrals(self, chain: Chain[X]) -> Iterator[tuple[Word[X], int]]:
        """Yield a chain as a combination of words."""
        return ((self.word(strict), (-1) ** len(strict)) for strict in self.mergers(chain))


def collected(pairs: Iterable[tuple[Any, Any]]) -> dict[Any, Any]:
    total: dict[Any, Any] = {}
    for key, c in pairs:
        total[key] = total[key] + c if key in total else c
    return total


def substituted(word: Sequence[Any], images: Mapping[Any, Mapping[Any, Any]]) -> dict[Any, Any]:
    """Replace each letter by a combination of letters."""
    found: dict[Any, Any] = {(): 1}
    for a in word:
        found = {(*w, b): c * d for w, c in found.items() for b, d in images[a].items()}
    return found
