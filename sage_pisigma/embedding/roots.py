"""The conjugates of the roots that a solver adjoined, as radicals or ``complex_root_of``."""

from __future__ import annotations

import math
from typing import Any

from sage.all import QQ

from ..arithmetic.element import Element
from ..arithmetic.fraction import Fraction, norm
from ..arithmetic.relative import RelativeField
from ..terms.algebra import expanded
from ..terms.algebraic import Root, from_rational
from ..terms.balls import approximation, is_surely_nonzero
from ..terms.numbers import Numbers
from ..terms.term import HALF, ONE, PI, ZERO, E, I, Rational, Term, add

#: A term for the symbol of each root.
Conjugate = dict[str, Term]


def can_be_written(field: RelativeField) -> bool:
    """Return whether the roots of the top polynomial have expressions."""
    c = field.polynomial.coefficients(1)
    is_numeric = (
        field.modulus is not None and not field.modulus.parameters and not _has_parameters(field)
    )
    return is_numeric or len(c) <= 5 or not any(c[1:-1])


def _has_parameters(field: RelativeField) -> bool:
    return isinstance(field.polynomial, Fraction) and field.polynomial.has_parameters()


def conjugates(
    numbers: Numbers,
    field: RelativeField,
    base: RelativeField,
    chosen: Conjugate,
) -> list[Conjugate]:
    """Return all ways to continue the choice of roots in ``base`` to ``field``."""
    found = [chosen]
    for step in field.chain[len(base.chain) :]:
        found = [
            {**old, str(numbers.roots[step].data): root}
            for old in found
            for root in _roots(numbers, step, old)
        ]
    return found


def _roots(numbers: Numbers, field: RelativeField, chosen: Conjugate) -> list[Term]:
    c = [numbers.write(a, field.below).subs(chosen) for a in field.polynomial.coefficients(1)]
    degree = len(c) - 1
    if degree == 2:
        return _quadratic(c[1], c[0])
    if not any(field.polynomial.coefficients(1)[1:-1]):
        is_negative = (c[0].rational or 0) > 0
        size = (c[0] if is_negative else -c[0]) ** Rational(1, degree)
        return [size * _unity(2 * j + is_negative, 2 * degree) for j in range(degree)]
    if _has_parameters(field) or (field.modulus and field.modulus.parameters):
        return _cubic(*c[2::-1]) if degree == 3 else _quartic(*c[3::-1])
    minimal = _rational_polynomial(field.polynomial)
    order = minimal.is_cyclotomic(certificate=True) if minimal.is_monic() else 0
    if order:
        roots = [_unity(j, int(order)) for j in range(order) if math.gcd(j, order) == 1]
    elif minimal.degree() == 4 and not minimal[1] and not minimal[3]:
        b, d = (from_rational(minimal[i] / minimal[4]) for i in (2, 0))
        roots = _quartic(ZERO, b, ZERO, d)
    else:
        roots = [Root(minimal.list(), j) for j in range(minimal.degree())]
    if len(roots) > degree:
        # The others are those of the conjugate polynomials.
        values = (add(*(a * root**i for i, a in enumerate(c))) for root in roots)
        roots = [
            r for r, value in zip(roots, values) if not is_surely_nonzero(approximation(value, {}))
        ]
    if len(roots) != degree:
        raise NotImplementedError(f"cannot tell the roots of {minimal} from each other")
    return roots


def _rational_polynomial(f: Element) -> Any:
    """The minimal polynomial over the integers of the roots of ``f``."""
    assert isinstance(f, Fraction)
    plain = norm(f) if f.ring.is_algebraic(f.num) else f
    coefficients = [QQ(c.as_rational()) for c in plain.monic(1).coefficients(1)]
    return QQ["x"](coefficients).radical().numerator()


def _unity(j: int, order: int) -> Term:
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
    return [u * _unity(j, 3) - p * _unity(-j % 3, 3) / u / 3 - a / 3 for j in range(3)]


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
