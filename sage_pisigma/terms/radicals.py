"""The roots of polynomials as radicals."""

from __future__ import annotations

from collections.abc import Sequence

from .algebra import expanded
from .term import HALF, ONE, PI, ZERO, E, I, Rational, Term


def roots(c: Sequence[Term]) -> list[Term]:
    """Return the roots of a monic polynomial, lowest coefficient first; none if it has no formula."""
    if (degree := len(c) - 1) < 3:
        return _quadratic(c[1], c[0]) if degree == 2 else [-c[0]]
    if all(a == ZERO for a in c[1:-1]):
        is_negative = (c[0].rational or 0) > 0
        size = (c[0] if is_negative else -c[0]) ** Rational(1, degree)
        return [size * unity(2 * j + is_negative, 2 * degree) for j in range(degree)]
    return _cubic(*c[2::-1]) if degree == 3 else _quartic(*c[3::-1]) if degree == 4 else []


def unity(j: int, order: int) -> Term:
    turns = Rational(2 * j, order)
    if turns.q == 3:
        return _quadratic(-ONE if turns.p % 2 else ONE, ONE)[turns > 1]
    return (-ONE) ** turns if turns.q < 3 else E ** (PI * I * turns)


def _quadratic(b: Term, c: Term) -> list[Term]:
    root = (-c) ** HALF if b == ZERO else expanded(b**2 - 4 * c) ** HALF / 2
    return [root - b / 2, -root - b / 2]


def _cubic(a: Term, b: Term, c: Term) -> list[Term]:
    """Cardano's formula, which holds for every choice of the radicals."""
    p, q = expanded(b - a**2 / 3), expanded(2 * a**3 / 27 - a * b / 3 + c)
    u = (-q if p == ZERO else expanded(q**2 / 4 + p**3 / 27) ** HALF - q / 2) ** Rational(1, 3)
    return [u * unity(j, 3) - p * unity(-j % 3, 3) / u / 3 - a / 3 for j in range(3)]


def _quartic(a: Term, b: Term, c: Term, d: Term) -> list[Term]:
    """Ferrari's formula."""
    p, q = expanded(b - 3 * a**2 / 8), expanded(c - a * b / 2 + a**3 / 8)
    r = expanded(d - a * c / 4 + a**2 * b / 16 - 3 * a**4 / 256)
    if q == ZERO:
        return [z**HALF * sign - a / 4 for z in _quadratic(p, r) for sign in (1, -1)]
    m = _cubic(p, p**2 / 4 - r, -(q**2) / 8)[0]
    halves = (
        (s, (-2 * p - 2 * m - 2 * q / s) ** HALF) for s in ((2 * m) ** HALF, -((2 * m) ** HALF))
    )
    return [(s + t * sign) / 2 - a / 4 for s, t in halves for sign in (1, -1)]
