r"""
Iterated integrals with the letters 0 and 1, from 0 to `z`. The classical polylogarithms are among them.

The points `z`, `1 - z` and `z/(z - 1)` have related values. At a few algebraic points, such as 1/2 and
the golden ratio, the relations and that of `z^2` with `\pm z` leave nothing but logarithms.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import product

from flint import fmpq_poly

from ..algorithms.words import QuasiShuffle
from ..terms.algebra import expanded, looks_negative, pruned, with_merged_powers
from ..terms.balls import approximation
from ..terms.functions.arctan import ArcTan
from ..terms.functions.arctanh import ArcTanh
from ..terms.functions.cos import Cos
from ..terms.functions.log import Log
from ..terms.functions.polylog import Polylog
from ..terms.functions.sin import Sin
from ..terms.functions.zeta import Zeta
from ..terms.named_sums import named_sum
from ..terms.term import (
    INFINITY,
    ONE,
    PI,
    ZERO,
    E,
    I,
    Number,
    Rational,
    Symbol,
    Term,
    add,
    as_power,
    factors,
    multiply,
)
from . import tables
from .elimination import eliminated
from .hurwitz import MAX_DENOMINATOR, at_root_of_unity
from .logarithms import with_independent_logarithms
from .points import POINTS, Point, as_number, cos_of, point, polar, sin_of
from .surds import Surd
from .words import Word, substituted

#: The largest weight at which the relations between points are used.
MAX_WEIGHT = 5

_MINUS = Surd(Rational(-1))

Binary = tuple[int, ...]


def _on_circle(m: int, angle: Term) -> Term | None:
    """The value at `e^{i t}` for a number `t`. In the lower half-plane it goes by the conjugate one."""
    ball = approximation(turns := angle / (2 * PI), {})
    if ball is None or not (halves := (2 * ball.real()).floor()).is_exact():
        return None
    turns -= (whole := int(halves.mid())) // 2
    if m == 1:
        half = with_merged_powers(expanded(PI * (1 - turns if whole % 2 else turns)))
        return I * PI * (ONE / 2 - turns) - Log(2 * Sin(half))
    if whole % 2 == 0:
        return Polylog(m, E ** (I * angle))
    bernoulli = add(*(turns**i * c for i, c in enumerate(fmpq_poly.bernoulli_poly(m).coeffs())))
    other = Polylog(m, E ** (-I * angle))
    return -((2 * PI * I) ** m) * bernoulli / math.factorial(m) - (-1) ** m * other


def _logarithm(z: Point, size: Term, angle: Term) -> Term:
    r"""The value `-\log(1 - z)`, split so that those at conjugate points have common parts."""
    if angle == ZERO and z.turn.denominator <= 2:
        has_root = any(
            b.free and (e.rational or Rational(1)).q == 2 for b, e in map(as_power, factors(size))
        )
        sign = -1 if z.turn else 1
        return ArcTanh(size) * sign - Log(1 - size**2) / 2 if has_root else -Log(1 - z.term)
    if not z.size.free:
        return -Log(expanded(1 - z.term))
    c, s = cos_of(z.turn), sin_of(z.turn)
    if angle != ZERO:
        sign = -1 if looks_negative(angle) else 1
        cos, sin = Cos(angle * sign), Sin(angle * sign) * sign
        c, s = c * cos - s * sin, s * cos + c * sin
    c, s = pruned(c), pruned(s)
    sign = -1 if looks_negative(s) else 1
    turned = ArcTan(size * s * sign / (1 - size * c)) * sign
    return I * turned - Log(pruned(1 - 2 * size * c + size**2)) / 2


def classical(m: int, z: Point) -> Term:
    """Return the polylogarithm at a point that does not lie beyond 1 on the real axis."""
    if z.is_unity and z.turn.denominator <= MAX_DENOMINATOR:
        return at_root_of_unity(m, z.turn) if z.turn else Zeta(m)
    size, angle = polar(z)
    if size == ONE and angle != ZERO and not angle.free:
        if found := _on_circle(m, angle + 2 * PI * as_number(z.turn)):
            return found
    if m == 1:
        return _logarithm(z, size, angle)
    known = _related((*[0] * (m - 1), 1), z)
    return -known if known and not known.holds(Polylog) else Polylog(m, z.term)


def as_sums(word: Word[Point]) -> Term:
    """Return a word whose letters lie outside the unit circle, or on it, by its series."""
    chain = POINTS.chain(word)
    parts = (
        (-1) ** len(s)
        * (named_sum([(m, x.term) for m, x in s], INFINITY) if s[1:] else classical(*s[0]))
        for s in POINTS.mergers(chain)
    )
    return add(*parts)


def two_letters(word: Binary, z: Point) -> Term | None:
    """Return a Lyndon word in classical polylogarithms, if the relations give that."""
    return -classical(len(word), z) if sum(word) == 1 else _related(word, z)


def _related(word: Binary, z: Point) -> Term | None:
    number = None if z.size.free or len(word) > MAX_WEIGHT else Surd.of(expanded(z.term))
    if (
        number is None
        or not _is_off_the_cut(number)
        or sum(word) == 1
        and not _orbit(number).is_special
    ):
        return None
    found = _orbit(number).value(word, number)
    return None if found.free else found


def _opposite(z: Surd) -> Surd:
    return Surd(1 - z.a, -z.b, z.d)


def _landen(z: Surd) -> Surd:
    return _opposite(_opposite(z) ** -1)


def _is_off_the_cut(z: Surd) -> bool:
    return z.d < 0 or _opposite(z).sign > 0


@lru_cache(maxsize=32)
def _orbit(z: Surd) -> _Orbit:
    return _Orbit(z)


class _Orbit:
    """The images of a point under the symmetries of 0, 1 and infinity, but those on the branch cut."""

    def __init__(self, z: Surd) -> None:
        images = (w**e for e in (1, -1) for w in (z, _opposite(z), _landen(z)))
        self.points = [*filter(_is_off_the_cut, dict.fromkeys(images))]
        self.terms = [w.term for w in self.points]
        self.squares = [
            w for w in self.points if w * _MINUS in self.points and w * w in self.points
        ]
        self.is_special = bool(self.squares) or any(point(t).is_unity for t in self.terms)
        self._shuffle: QuasiShuffle[int] = QuasiShuffle(None, int)
        self._values: dict[tuple[Binary, int], Term] = {}
        for i, t in enumerate(self.terms):
            self._values[(0,), i], self._values[(1,), i] = (
                with_independent_logarithms(Log(w)) for w in (t, 1 - t)
            )
        self._weight = 1

    def _polynomial(self, word: Binary, value: Callable[[Binary], Term]) -> Term:
        found = self._shuffle.in_lyndon_words({word: Rational(1)}, lambda c: Rational(1, c))
        return add(*(multiply(c, *map(value, words)) for words, c in found))

    def value(self, word: Binary, z: Surd) -> Term:
        """Return a word. What the relations leave open, beside polylogarithms, is a symbol."""
        while self._weight < len(word):
            self._solve(self._weight + 1)
        i = self.points.index(z)
        return self._polynomial(word, lambda w: self._values[w, i])

    def _solve(self, weight: int) -> None:
        self._weight, plain = weight, (*[0] * (weight - 1), 1)
        words = [
            w for w in product((0, 1), repeat=weight) if len(self._shuffle.lyndon_factors(w)) == 1
        ]
        keys = [(w, i) for w in reversed(words) for i in reversed(range(len(self.points)))]
        self._values |= {key: Symbol(str(key)) for key in keys}
        for i, t in enumerate(self.terms):
            is_known = (z := point(t)).is_unity
            self._values[plain, i] = -(classical(weight, z) if is_known else Polylog(weight, t))
        unknowns = [-v if key[0] == plain else v for key in keys if (v := self._values[key])]
        unknowns = [v for v in unknowns if isinstance(v, Symbol | Polylog)]
        solved = eliminated(self._relations(words), unknowns)
        for key in keys:
            old = self._values[key]
            self._values[key] = solved[old] if old in solved else -solved.get(-old, -old)

    def _relations(self, words: list[Binary]) -> Iterator[Term]:
        value, weight = self.value, self._weight
        for z, w in product(self.points, words):
            if _opposite(z) in self.points:
                # The path to z by way of 1.
                parts = (
                    value(tuple(1 - a for a in w[:i]), _opposite(z))
                    * self._polynomial(w[i:], _at_one)
                    for i in range(weight + 1)
                )
                yield value(w, z) - add(*parts)
            images = substituted(w, {0: {0: 1, 1: -1}, 1: {1: -1}})
            yield value(w, z) - add(*(value(u, _landen(z)) * c for u, c in images.items()))
        for z in self.squares:
            yield (value(words[0], z) + value(words[0], z * _MINUS)) * 2 ** (weight - 1) - value(
                words[0], z * z
            )


def _at_one(word: Binary) -> Term:
    if not word[1:]:
        return Number(0)
    return tables.value(1, len(word), [(tuple(0 if a else None for a in word), Rational(1))])
