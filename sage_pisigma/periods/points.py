"""Numbers as a size and a root of unity, and the circular functions at rational angles."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache

from sage.all import QQbar

from ..terms.algebra import expanded, flattened
from ..terms.algebraic import Root, exact, half_turns
from ..terms.balls import approximation, is_ball, is_complex
from ..terms.functions.cos import Cos
from ..terms.functions.cot import Cot
from ..terms.functions.sin import Sin
from ..terms.term import (
    HALF,
    ONE,
    PI,
    ZERO,
    Add,
    E,
    I,
    Number,
    Rational,
    Term,
    add,
    as_power,
    factors,
    multiply,
    scaled,
)
from .surds import Surd
from .words import Group

#: The largest order of a root of unity that is recognised in a sum of radicals.
MAX_ORDER = 120
_HALF = Fraction(1, 2)
#: The cosines of a whole turn over these numbers. No others in a quarter turn have a degree below 3.
_COSINES = {
    1: ONE,
    4: ZERO,
    5: (5**HALF - 1) / 4,
    6: HALF,
    8: 2**HALF / 2,
    10: (5**HALF + 1) / 4,
    12: 3**HALF / 2,
}


def as_fraction(r: Rational) -> Fraction:
    return Fraction(int(r.p), int(r.q))


def as_number(r: Fraction) -> Number:
    return Number(Rational(r.numerator, r.denominator))


@dataclass(frozen=True)
class Point:
    r"""The number `s e^{2 \pi i t}`, with `0 \le t < 1`. The size `s` is positive where that is plain."""

    size: Term
    turn: Fraction

    @cached_property
    def _hash(self) -> int:
        return hash((self.size, self.turn))

    def __hash__(self) -> int:
        return self._hash

    def times(self, other: Point) -> Point:
        return _product(self, other)

    def inverse(self) -> Point:
        return _inverse(self)

    def roots(self, degree: int) -> list[Point]:
        size = root(self.size, degree)
        return [_shared(Point(size, (self.turn + j) / degree)) for j in range(degree)]

    @property
    def term(self) -> Term:
        return self.size * unit(self.turn)

    @property
    def is_unity(self) -> bool:
        return self.size == ONE


@lru_cache(maxsize=1024)
def _shared(z: Point) -> Point:
    """One object for equal points, so that words compare quickly."""
    return z


@lru_cache(maxsize=1024)
def _product(a: Point, b: Point) -> Point:
    is_plain = a.size.rational is not None or b.size.rational is not None
    found = Point(a.size * b.size, Fraction(0)) if is_plain else point(flattened(a.size * b.size))
    return _shared(Point(found.size, (found.turn + a.turn + b.turn) % 1))


@lru_cache(maxsize=1024)
def _inverse(z: Point) -> Point:
    surd = Surd.of(z.size)
    return _shared(Point((surd**-1).term if surd else flattened(z.size, -1), -z.turn % 1))


UNITY = _shared(Point(ONE, Fraction(0)))
POINTS = Group(UNITY, _product, _inverse)


def guessed_turn(z: complex) -> Fraction:
    """Return the simplest turn near that of a number. It still has to be checked."""
    return Fraction(cmath.phase(z) / math.tau).limit_denominator(MAX_ORDER) % 1


def _of_algebraic(z: Term) -> Point | None:
    """The point of a sum of radicals. It is canonical for a quadratic number, or a root of unity."""
    if (surd := Surd.of(z)) is not None:
        if surd.d > 0:
            return Point(surd.term * surd.sign, _HALF * (surd.sign < 0))
        size = Surd.of(Number(surd.norm) ** HALF)
        return (
            Point(size.term, as_fraction(surd.turn) % 1)
            if size and surd.turn
            else Point(surd.term, Fraction(0))
        )
    # Exact arithmetic is slow, and needed only to tell a root of unity.
    if not is_ball(ball := approximation(z, {})) or not abs(ball).overlaps(abs(ball.parent()(1))):
        return None
    turn = guessed_turn(complex(ball))
    is_near = ball.overlaps((2 * ball.parent()(turn.numerator) / turn.denominator).exppii())
    is_root = is_near and exact(z) == QQbar.zeta(turn.denominator) ** turn.numerator
    return Point(ONE, turn) if is_root else None


def point(z: Term) -> Point:
    """Return the point of a term that is not 0."""
    if not z.free and z.holds(Add, Root) and (found := _of_algebraic(z)):
        return found
    c, rest = scaled(z)
    turn, kept = _HALF * (c < 0), []
    for factor in factors(rest):
        base, e = as_power(factor)
        if (base.rational or 0) < 0 and e.rational is not None:
            turn, factor = turn + as_fraction(e.rational) / 2, (-base) ** e
        elif base == E and (r := half_turns(e)) is not None:
            turn, factor = turn + as_fraction(r) / 2, ONE
        kept.append(factor)
    return Point(multiply(abs(c), *kept), turn % 1)


def polar(z: Point) -> tuple[Term, Term]:
    """Split off the factors `e^{i t}` of the size. Return the rest and the sum of the `t`."""
    pairs = [as_power(f) for f in factors(z.size)]
    angles = {e: t for base, e in pairs if base == E and not is_complex(t := expanded(-e * I))}
    return multiply(*(b**e for b, e in pairs if b != E or e not in angles)), add(*angles.values())


def root(z: Term, degree: int) -> Term:
    """Return one of the roots of a term, with whole powers taken out."""
    outside, inside = [], []
    for base, e in map(as_power, factors(z)):
        if e.integer is not None and e.integer % degree == 0 or base in (E, PI):
            outside.append(base ** (e / degree))
        elif (base.rational or 0) > 0 and (base ** Rational(1, degree)).rational:
            outside.append(base ** (e / degree))
        else:
            inside.append(base**e)
    return multiply(*outside, multiply(*inside) ** Rational(1, degree))


@lru_cache(maxsize=1024)
def cos_of(turn: Fraction) -> Term:
    """Return the cosine of some turns, as a square root if it is one."""
    turn = min(turn % 1, -turn % 1)
    if turn > _HALF / 2:
        return -cos_of(_HALF - turn)
    if turn.denominator in _COSINES:
        return _COSINES[turn.denominator]
    if (other := _HALF / 2 - turn).denominator < turn.denominator:
        return Sin(2 * PI * as_number(other))
    return Cos(2 * PI * as_number(turn))


def sin_of(turn: Fraction) -> Term:
    return cos_of(_HALF / 2 - turn)


def cot_of(turn: Fraction) -> Term:
    if (turn := turn % _HALF) > _HALF / 2:
        return -cot_of(_HALF - turn)
    found = (1 + cos_of(2 * turn)) / sin_of(2 * turn) if turn != _HALF / 2 else ZERO
    return Cot(2 * PI * as_number(turn)) if found.holds(Cos, Sin) else found


def unit(turn: Fraction) -> Term:
    """Return a root of unity."""
    return cos_of(turn) + I * sin_of(turn)
