r"""
The values `\zeta(m, r)` at rational `r`, and the polylogarithms of roots of unity.

For `m = 1` the value is the constant of the divergent sum, `-\psi(r)`.
"""

from __future__ import annotations

import math
from fractions import Fraction
from functools import lru_cache

from flint import fmpq_poly
from sage.all import prime_divisors

from ..terms.calls import Call
from ..terms.functions.log import Log
from ..terms.functions.psi import Psi
from ..terms.functions.zeta import Zeta
from ..terms.term import EULER, PI, Constant, I, Rational, Term, add
from ..terms.values import check_shift
from .elimination import eliminated
from .points import as_number, cos_of, cot_of, sin_of, unit

#: The largest denominator at which the relations are used.
MAX_DENOMINATOR = 24


def as_psi(m: int, z: Term) -> Term:
    r"""Return `\zeta(m, z)` as a value of a polygamma function."""
    return Psi(m - 1, z) * Rational((-1) ** m, math.factorial(m - 1))


def reflection(m: int, cot: Term) -> Term:
    r"""Return `\zeta(m, z) + (-1)^m \zeta(m, 1 - z)`, from `\cot \pi z`."""
    p = fmpq_poly([0, 1])
    for j in range(1, m):
        p = p.derivative() * fmpq_poly([1, 0, 1]) / j
    return PI**m * add(*(cot**i * c for i, c in enumerate(p.coeffs()) if c))


def hurwitz(m: int, r: Fraction) -> Term:
    """Return the value at a rational number that is no pole."""
    steps = check_shift(math.ceil(r) - 1)
    own = r - steps
    between = sum(((own + j) ** -m for j in range(min(steps, 0), max(steps, 0))), Fraction(0))
    if own.denominator > MAX_DENOMINATOR:
        return as_psi(m, as_number(r))
    value = _digamma(own) if m == 1 else _level(m, own.denominator)[own]
    return value - as_number(between if steps > 0 else -between)


def _digamma(r: Fraction) -> Term:
    """Gauss's formula."""
    if (q := r.denominator) == 1:
        return EULER
    logs = (cos_of(r * j) * _log_of_chord(Fraction(j, q)) for j in range(1, q))
    return EULER + Log(q) + PI / 2 * cot_of(r / 2) - add(*logs)


def _log_of_chord(turn: Fraction) -> Term:
    """The logarithm of the distance from 1 to a root of unity."""
    c = cos_of(turn)
    return Log(2 * sin_of(turn / 2)) if c.holds(Call) else Log(2 - 2 * c) / 2


@lru_cache(maxsize=256)
def _level(m: int, q: int) -> dict[Fraction, Term]:
    """The values at the multiples of `1/q`, by the formulas for reflection and multiplication."""
    places = sorted((Fraction(j, q) for j in range(1, q + 1)), key=lambda r: (r.denominator, r))
    value: dict[Fraction, Term] = {r: Psi(m - 1, as_number(r)) for r in places}
    scale = Rational((-1) ** m, math.factorial(m - 1))
    relations = [value[places[0]] * scale - Zeta(m)]
    for r in places[1:]:
        relations.append(
            (value[r] + value[1 - r] * (-1) ** m) * scale - reflection(m, cot_of(r / 2))
        )
    for p in map(int, prime_divisors(q)):
        for r in (r for r in places if r * p <= 1):
            parts = (value[r + Fraction(j, p)] for j in range(p))
            relations.append(add(*parts) - value[r * p] * p**m)
    if m == 2 and q % 4 == 0:
        relations.append(value[Fraction(1, 4)] - value[Fraction(3, 4)] - 16 * Constant("catalan"))
    solved = eliminated(relations, [value[r] for r in reversed(places)])
    return {r: solved[value[r]] * scale for r in places}


def at_root_of_unity(m: int, turn: Fraction) -> Term:
    r"""Return `\operatorname{Li}_m(e^{2 \pi i t})`, for `0 \le t < 1`."""
    if m == 1:
        return I * PI * as_number(Fraction(1, 2) - turn) - _log_of_chord(turn)
    q = turn.denominator
    parts = (unit(turn * j) * hurwitz(m, Fraction(j, q)) for j in range(1, q + 1))
    return add(*parts) / q**m
