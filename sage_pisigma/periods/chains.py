r"""
The constants of the nested sums whose letters are `x^k/(k - r)^m`, for rational `0 \le r < 1`.

With a common denominator `q`, the new index `K = q (k - r)` leaves only poles at 0, and roots of `x`.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import accumulate, chain, product
from typing import NamedTuple

from ..algorithms.words import QuasiShuffle
from ..terms.functions.log import Log
from ..terms.term import EULER, ONE, Rational, Term, add, multiply
from .hurwitz import MAX_DENOMINATOR, hurwitz
from .integrals import MAX_WORDS, by_coefficients, modulus_exceeds_one, rational_integral, total
from .points import POINTS, UNITY, Point, as_number, unit
from .words import Chain, collected

_DIVERGENT = 1, UNITY


class Letter(NamedTuple):
    weight: int
    base: Point
    pole: Fraction


Nest = tuple[Letter, ...]


def _product(a: Letter, b: Letter) -> Iterator[tuple[Letter, Fraction]]:
    """The partial fractions of two letters."""
    base = a.base.times(b.base)
    if a.pole == b.pole:
        yield Letter(a.weight + b.weight, base, a.pole), Fraction(1)
    for own, other in ((a, b), (b, a)) if a.pole != b.pole else ():
        for j in range(own.weight):
            c = (-1) ** j * math.comb(other.weight + j - 1, j)
            yield (
                Letter(own.weight - j, base, own.pole),
                c / (own.pole - other.pole) ** (other.weight + j),
            )


def _by_poles(nest: Nest, strict: tuple[bool, ...]) -> Iterator[tuple[Nest, Fraction]]:
    """Yield nests in which neighbours are ordered by `k - r`. For now, those that are ``strict`` differ in `k`."""
    for i, (a, b) in enumerate(zip(nest, nest[1:])):
        if strict[i] != (a.pole > b.pole):
            before, after = strict[:i], strict[i + 1 :]
            yield from _by_poles(nest, (*before, not strict[i], *after))
            for letter, c in _product(a, b):
                shorter = _by_poles((*nest[:i], letter, *nest[i + 2 :]), before + after)
                yield from ((found, -c * d if strict[i] else c * d) for found, d in shorter)
            return
    yield nest, Fraction(1)


def _chains(nest: Nest, q: int) -> Iterator[tuple[Chain[Point], Term]]:
    for ordered, c in _by_poles(nest, (False,) * (len(nest) - 1)):
        scale = as_number(c * q ** sum(a.weight - 1 for a in ordered))
        for bases in product(*(a.base.roots(q) for a in ordered)):
            size, turn = ONE, Fraction(0)  # type: Term, Fraction
            for a, y in zip(ordered, bases) if q > 1 else ():
                size, turn = size * y.size ** int(a.pole * q), turn + y.turn * int(a.pole * q)
            yield (
                tuple((a.weight, y) for a, y in zip(ordered, bases)),
                scale * size * unit(turn % 1),
            )


def _single(a: Letter) -> Term:
    """A letter whose base is a root of unity, on its residue classes."""
    p, turn = a.base.turn.denominator, a.base.turn
    parts = (unit(turn * j % 1) * hurwitz(a.weight, (j - a.pole) / p) for j in range(1, p + 1))
    return add(*parts) / p**a.weight


def _convergent(combination: Mapping[Chain[Point], Rational], has_series: bool) -> Term | None:
    strict = collected((s, c) for weak, c in combination.items() for s in POINTS.mergers(weak))
    words = {POINTS.word(s): -c if len(s) % 2 else c for s, c in strict.items()}
    return rational_integral(words, has_series)


def _regularised(chains: Iterable[tuple[Chain[Point], Term]], q: int) -> Iterator[Term | None]:
    """Divergent chains are polynomials in convergent ones and the harmonic sum up to `q n`."""
    stuffle = QuasiShuffle(POINTS.merged, lambda a: (a == _DIVERGENT, a[0], hash(a[1])))

    def value(s: Chain[Point]) -> Term | None:
        if s == (_DIVERGENT,):
            return EULER + Log(q) if q > 1 else EULER
        return _convergent({s: Rational(1)}, q == 1)

    for coefficient, combination in by_coefficients(chains).items():
        plain = {s: c for s, c in combination.items() if s[0] != _DIVERGENT}
        divergent = {s: c for s, c in combination.items() if s[0] == _DIVERGENT}
        for factors, c in stuffle.in_lyndon_words(divergent, lambda c: Rational(1, c)):
            if factors[1:] or factors == [(_DIVERGENT,)]:
                parts = [*map(value, factors)]
                yield None if None in parts else multiply(c, coefficient, *filter(None, parts))
            else:
                plain[factors[0]] = plain.get(factors[0], 0) + c
        # Series over roots of the bases would say less than the sum that they came from.
        yield (found := _convergent(plain, q == 1)) and coefficient * found


def constant(pairs: Iterable[tuple[Nest, Term]]) -> Term | None:
    """Return the constant term of a combination of nested sums; nothing if one grows exponentially."""
    found: list[Term | None] = []
    levels: dict[int, list[tuple[Chain[Point], Term]]] = {}
    for nest, c in pairs:
        if any(map(modulus_exceeds_one, accumulate((a.base for a in nest), Point.times))):
            return None
        q, (first, *inner) = math.lcm(*(a.pole.denominator for a in nest)), nest
        if not inner and first.base.is_unity and first.base.turn.denominator <= MAX_DENOMINATOR:
            found.append(c * _single(first))
        elif q > MAX_DENOMINATOR or (2 * q) ** len(nest) > MAX_WORDS:
            return None
        else:
            levels.setdefault(q, []).extend((s, c * d) for s, d in _chains(nest, q))
    values = (value for q, chains in levels.items() for value in _regularised(chains, q))
    return total(chain(found, values))
