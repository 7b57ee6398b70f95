"""The values of iterated integrals from 0 to 1. A divergent letter at either end counts as 0."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import TypeVar

from ..algorithms.words import QuasiShuffle
from ..terms.algebra import expanded, form
from ..terms.balls import Approximator
from ..terms.term import ZERO, Rational, Term, add, multiply
from . import polylogs, tables
from .points import UNITY, Point, point
from .surds import Surd
from .words import Word

Key = TypeVar("Key")

#: The most words of one combination.
MAX_WORDS = 200_000


def by_coefficients(pairs: Iterable[tuple[Key, Term]]) -> dict[Term, dict[Key, Rational]]:
    """Split a combination into rational ones, each with the term that multiplies it."""
    found: dict[Term, dict[Key, Rational]] = {}
    for key, coefficient in pairs:
        for rest, c in form(expanded(coefficient)).items():
            row = found.setdefault(rest, {})
            row[key] = row.get(key, 0) + c
    return found


def modulus_exceeds_one(z: Point) -> bool:
    """Return whether a point surely lies outside the unit circle."""
    if z.size.rational is not None or z.size.free:
        return (z.size.rational or 0) > 1
    size = (values := Approximator(200))(z.size, {})
    return size is not None and bool(abs(values.ball(size)) > 1)


@lru_cache(maxsize=1024)
def _opposite(a: Point | None) -> Point | None:
    """The letter after the change of variable from `t` to `1 - t`."""
    if a is None or a == UNITY:
        return None if a else UNITY
    return (
        a if not a.is_unity and Surd.of(expanded(a.term)) is None else point(expanded(1 - a.term))
    )


def _in_table(word: Word[Point]) -> tuple[int, Word[int], int] | None:
    """The order of the roots of unity, a word in them, and the sign that it has."""
    if word[0] == UNITY or word[-1] is None or sum(a is not None for a in word) == 1:
        return None
    for is_reversed in False, True:
        letters = [*map(_opposite, word[::-1])] if is_reversed else word
        if all(a is None or a.is_unity for a in letters):
            order = math.lcm(*(a.turn.denominator for a in letters if a))
            if len(word) <= tables.MAX_WEIGHTS.get(order, 0):
                exponents = tuple(None if a is None else int(a.turn * order) for a in letters)
                return order, exponents, (-1) ** (len(word) * is_reversed)
    return None


def _rank(a: Point | None) -> tuple[int, object]:
    """No long Lyndon word begins with the largest letter, or ends with the smallest."""
    return (0, 0) if a is None else (1 + (a == UNITY), (hash(a.size), a.turn))


def _lyndon_word(word: Word[Point], has_series: bool) -> Term | None:
    letters = {a for a in word if a}
    if word in ((None,), (UNITY,)):
        return ZERO
    if tabled := _in_table(word):
        return tables.value(tabled[0], len(word), [(tabled[1], Rational(tabled[2]))])
    if len(letters) == 1:
        binary = tuple(int(a is not None) for a in word)
        if found := polylogs.two_letters(binary, letters.pop().inverse()):
            return found
    is_series = has_series and not any(modulus_exceeds_one(a.inverse()) for a in word if a)
    return polylogs.as_sums(word) if is_series else None


def _values(combination: Mapping[Word[Point], Rational], has_series: bool) -> Iterator[Term | None]:
    tabled: dict[tuple[int, int], list[tuple[Word[int], Rational]]] = {}
    rest = {}
    for word, c in combination.items():
        if c and word and (found := _in_table(word)):
            tabled.setdefault((found[0], len(word)), []).append((found[1], c * found[2]))
        elif c:
            rest[word] = c
    yield from (tables.value(*key, pairs) for key, pairs in tabled.items())
    for words, c in QuasiShuffle(None, _rank).in_lyndon_words(rest, lambda c: Rational(1, c)):
        parts = [_lyndon_word(w, has_series) for w in words]
        yield None if None in parts else multiply(c, *filter(None, parts))


def total(values: Iterable[Term | None]) -> Term | None:
    """Return a sum, or nothing as soon as a summand is missing."""
    found = []
    for value in values:
        if value is None:
            return None
        found.append(value)
    return add(*found)


def rational_integral(combination: Mapping[Word[Point], Rational], has_series: bool) -> Term | None:
    """Return a combination of words, none of whose letters lies on the path. Irreducible ones can stay series."""
    return total(_values(combination, has_series))


def integral(pairs: Iterable[tuple[Word[Point], Term]]) -> Term | None:
    """Return one with any coefficients, if it needs no new series."""
    parts = by_coefficients(pairs).items()
    return total((found := rational_integral(row, False)) and c * found for c, row in parts)
