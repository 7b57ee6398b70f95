"""Numbers as a size and a root of unity, and the circular functions at rational angles."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from sage.all import ComplexField, QQbar

from ..terms.algebra import flattened
from ..terms.algebraic import Root, exact, half_turns, written_number
from ..terms.evaluation import value_of
from ..terms.functions.cos import Cos
from ..terms.functions.cot import Cot
from ..terms.functions.sin import Sin
from ..terms.term import (
    ONE,
    PI,
    ZERO,
    Add,
    E,
    I,
    Number,
    Rational,
    Term,
    as_power,
    factors,
    multiply,
    scaled,
)
from .words import Group

#: The largest order of a root of unity that is recognised in a sum of radicals.
MAX_ORDER = 120
_HALF = Fraction(1, 2)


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


def point(z: Term) -> Point:
    """Return the point of a term that is not 0."""
    if not z.free and z.holds(Add, Root) and (number := exact(z)) is not None:
        near = ComplexField(80)(number)
        turn = Fraction(float(near.arg()) / math.tau).limit_denominator(MAX_ORDER) % 1
        size = number * QQbar.zeta(turn.denominator) ** -turn.numerator
        is_real = abs(ComplexField(80)(size).arg()) < 1e-9 and not size.imag()
        return Point(written_number(size), turn) if is_real else Point(value_of(z), Fraction(0))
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
    if turn.denominator in (1, 4, 6):
        return {1: ONE, 4: ZERO, 6: ONE / 2}[turn.denominator]
    if turn.denominator in (5, 8, 10, 12):
        return written_number((QQbar.zeta(turn.denominator) ** turn.numerator).real())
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
