r"""
The hypergeometric series that define a function, or a quotient of gamma functions.

Each is `\sum_{k \ge 0} z^k \prod (a_i)_k/\prod (b_j)_k`, with the `k!` among the lower factors. A family
yields its members whose parameters could differ from some given ones by integers. Two or more of
them span all that are contiguous.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import permutations

from ..periods.points import as_number, cos_of, root, sin_of
from ..terms.algebra import expanded, looks_negative, offset
from ..terms.functions.arcsin import ArcSin
from ..terms.functions.cos import Cos
from ..terms.functions.cosh import Cosh
from ..terms.functions.erf import Erf
from ..terms.functions.gamma import Gamma
from ..terms.functions.sin import Sin
from ..terms.functions.sinh import Sinh
from ..terms.term import HALF, ONE, PI, ZERO, E, I, Rational, Term, add, multiply

Parameters = Sequence[Term]


@dataclass(frozen=True)
class Series:
    upper: Parameters
    lower: Parameters
    value: Term


def _gammas(above: Parameters, below: Parameters) -> Term:
    return multiply(*map(Gamma, above), *(1 / Gamma(z) for z in below))


def _enough(z: Term, step: int = 1) -> int:
    """The least multiple of a step that makes a number positive; 0 for a parameter."""
    z = expanded(z)
    return 0 if z.rational is None else max(int((-z.rational / step).floor()) + 1, 0) * step


def _sections(upper: Parameters, lower: Parameters, z: Term) -> Iterator[Series]:
    r"""The series of `e^w` on a residue class modulo `q`: the sum of `(\pm w^q)^k/(q k + r)!`."""
    q, is_negative = len(lower), looks_negative(z)
    for r in range(q) if not upper else ():
        w = q * root(-z if is_negative else z, q)
        turns = [Fraction(2 * j + is_negative, 2 * q) for j in range(q)]
        waves = (E ** (w * cos_of(t)) * _cos(w * sin_of(t), t * r) for t in turns)
        total = (Cosh, Sinh)[r](w) if q == 2 and not is_negative else add(*waves) / q
        rising = [as_number(Fraction(r + j, q)) for j in range(1, q + 1)]
        yield Series([], rising, total * math.factorial(r) / w**r)


def _cos(angle: Term, turn: Fraction) -> Term:
    """The cosine of an angle less some turns."""
    if (angle := expanded(angle)) == ZERO:
        return cos_of(turn)
    sign = -1 if looks_negative(angle) else 1
    return Cos(angle * sign) * cos_of(turn) + Sin(angle * sign) * sin_of(turn) * sign


def _error_function(upper: Parameters, lower: Parameters, z: Term) -> Iterator[Series]:
    if len(lower) - len(upper) != 1:
        return
    w = root(-z, 2) if looks_negative(z) else I * root(z, 2)
    yield Series([HALF], [ONE, 3 * HALF], PI**HALF * Erf(w) / w / 2)
    w = I * root(-z, 2) if looks_negative(z) else root(z, 2)
    yield Series([], [3 * HALF], E**z * PI**HALF * Erf(w) / w / 2)


def _binomial(upper: Parameters, lower: Parameters, z: Term) -> Iterator[Series]:
    for a in upper if z != ONE and len(upper) == 1 else ():
        yield Series([a], [ONE], expanded(1 - z) ** -a)


def _powers(upper: Parameters, lower: Parameters, z: Term) -> Iterator[Series]:
    """The even and the odd part of the binomial series, and the powers of Catalan's series."""
    for a in upper if z != ONE and len(upper) == 2 else ():
        w, c = root(z, 2), expanded(1 - z) ** HALF
        first, second = ((1 + w * sign) ** (-2 * a) for sign in (-1, 1))
        yield Series([a, a + HALF], [ONE, HALF], (first + second) / 2)
        yield Series([a + HALF, a + 1], [ONE, 3 * HALF], (first - second) / (4 * a * w))
        for b in a, a + 1:
            yield Series([b, b + HALF], [ONE, 2 * b + 1], ((1 + c) / 2) ** (-2 * b))
            yield Series([b, b + HALF], [ONE, 2 * b], ((1 + c) / 2) ** (1 - 2 * b) / c)


def _multiple_angles(upper: Parameters, lower: Parameters, z: Term) -> Iterator[Series]:
    w = root(z, 2)
    for a in upper if z != ONE and len(upper) == 2 else ():
        yield Series([a, -a], [ONE, HALF], Cos(2 * a * ArcSin(w)))
        yield Series(
            [a + 1, 1 - a],
            [ONE, 3 * HALF],
            Sin(2 * a * ArcSin(w)) / (2 * a * w * expanded(1 - z) ** HALF),
        )


def _gauss(upper: Parameters, lower: Parameters, z: Term) -> Iterator[Series]:
    for first in lower if z == ONE and len(upper) == 2 else ():
        a, b = upper
        for c in (first + _enough(first - a - b) + i for i in range(3)):
            yield Series(upper, [ONE, c], _gammas([c, c - a - b], [c - a, c - b]))


def _kummer(upper: Parameters, lower: Parameters, z: Term) -> Iterator[Series]:
    """Kummer's sum at -1, and its two images at 1/2."""
    for first, b in permutations(upper) if len(upper) == 2 else ():
        for a in first, first + 1, first + 2:
            if z.integer == -1:
                c = 1 + a - b
                yield Series([a, b], [ONE, c], _gammas([c, 1 + a / 2], [1 + a, c - a / 2]))
            elif z == HALF:
                c = (a + b + 1) / 2
                for i in 0, 1:
                    value = _gammas([HALF, c + i], [(a + i + 1) / 2, (b + i + 1) / 2])
                    yield Series([a + i, b + i], [ONE, c + i], value)
                for c in lower:
                    value = _gammas([c / 2, (c + 1) / 2], [(c + a) / 2, (c - a + 1) / 2])
                    yield Series([a, 1 - a], [ONE, c], value)


def _dixon(upper: Parameters, lower: Parameters, z: Term) -> Iterator[Series]:
    for first, b, c in permutations(upper) if z == ONE and len(upper) == 3 else ():
        if _classes([ONE, first - b, first - c]) != _classes(lower):
            continue
        first += _enough(first + 2 - 2 * b - 2 * c)
        for a in first, first + 1, first + 2:
            h, pair = 1 + a / 2, [1 + a - b, 1 + a - c]
            value = _gammas([h, h - b - c, *pair], [1 + a, 1 + a - b - c, h - b, h - c])
            yield Series([a, b, c], [ONE, *pair], value)


_FAMILIES: tuple[Callable[[Parameters, Parameters, Term], Iterator[Series]], ...] = (
    _sections,
    _error_function,
    _gauss,
    _dixon,
    _binomial,
    _powers,
    _multiple_angles,
    _kummer,
)


def _classes(parameters: Parameters) -> list[int]:
    """The parameters up to integers, in a fixed order."""
    forms = map(expanded, parameters)
    return sorted(hash(z - Rational(offset(z).floor())) for z in forms)


def contiguous(upper: Parameters, lower: Parameters, z: Term) -> Iterator[Series]:
    """Yield the base series whose parameters differ from these by integers. None of them ends."""
    wanted = _classes(upper), _classes(lower)
    for series in (s for family in _FAMILIES for s in family(upper, lower, z)):
        integers = (expanded(a).integer for a in (*series.upper, *series.lower))
        if (_classes(series.upper), _classes(series.lower)) == wanted:
            if all(a is None or a > 0 for a in integers):
                yield series
