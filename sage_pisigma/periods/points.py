"""Numbers as a size and a root of unity, and the circular functions at rational angles."""

from __future__ import annotations

import cmath
import math
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from sage.all import QQbar

from ..terms.algebra import expanded, flattened
from ..terms.algebraic import Root, exact, half_turns, written_number
from ..terms.balls import is_complex
from ..terms.evaluation import value_of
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


class Point(NamedTuple):
    r"""The number `s e^{2 \pi i t}`, with `0 \le t < 1`. The size `s` is positive where it can be."""

    size: Term
    turn: Fraction

    def times(self, other: Point) -> Point:
        turn = (self.turn + other.turn) % 1
        if self.size.rational is not None or other.size.rational is not None:
            return Point(self.size * other.size, turn)
        size, more = point(flattened(self.size * other.size))
        return Point(size, (turn + more) % 1)

    def inverse(self) -> Point:
        return Point(flattened(self.size, -1), -self.turn % 1)

    def roots(self, degree: int) -> list[Point]:
        size = root(self.size, degree)
        return [Point(size, (self.turn + j) / degree) for j in range(degree)]

    @property
    def term(self) -> Term:
        return self.size * unit(self.turn)

    @property
    def is_unity(self) -> bool:
        return self.size == ONE


UNITY = Point(ONE, Fraction(0))
POINTS = Group(UNITY, Point.times, Point.inverse)


def guessed_turn(z: complex) -> Fraction:
    """Return the simplest turn near that of a number. It still has to be checked."""
    return Fraction(cmath.phase(z) / math.tau).limit_denominator(MAX_ORDER) % 1


def _of_algebraic(z: Term) -> Point | None:
    """The point of a sum of radicals. Its size is canonical if that is a quadratic number."""
    if (surd := Surd.of(z)) is not None:
        if surd.d > 0:
            return Point(surd.term * surd.sign, _HALF * (surd.sign < 0))
        size = Surd.of(Number(surd.norm) ** HALF)
        return (
            Point(size.term, as_fraction(surd.turn) % 1)
            if size and surd.turn
            else Point(surd.term, Fraction(0))
        )
    if (number := exact(z)) is None:
        return None
    turn = guessed_turn(complex(number))
    size = number * QQbar.zeta(turn.denominator) ** -turn.numerator
    is_plain = (
        abs(cmath.phase(complex(size))) < 1e-9 and size.minpoly().degree() <= 2 and not size.imag()
    )
    return Point(written_number(size), turn) if is_plain else Point(value_of(z), Fraction(0))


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
