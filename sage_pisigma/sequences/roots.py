"""The conjugates of the roots that a solver adjoined, as radicals or ``complex_root_of``."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from sage.all import QQ, SR, ZZ, I, complex_root_of, exp, pi, sqrt

from ..arithmetic.element import Element
from ..arithmetic.factoring import norm
from ..arithmetic.fraction import Fraction
from ..arithmetic.relative import RelativeField
from .numbers import Numbers, numeric
from .syntax import as_rational, fresh_symbol

#: An expression for the symbol of each root.
Conjugate = dict[Any, Any]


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
    taken: Collection[str],
) -> list[Conjugate]:
    """Return all ways to continue the choice of roots in ``base`` to ``field``."""
    found = [chosen]
    for step in field.chain[len(base.chain) :]:
        found = [
            {**old, numbers.roots[step]: root}
            for old in found
            for root in _roots(numbers, step, old, taken)
        ]
    return found


def _roots(
    numbers: Numbers, field: RelativeField, chosen: Conjugate, taken: Collection[str]
) -> list[Any]:
    c = [numbers.write(a, field.below).subs(chosen) for a in field.polynomial.coefficients(1)]
    degree = len(c) - 1
    if degree == 2:
        return _quadratic(c[1], c[0])
    if not any(field.polynomial.coefficients(1)[1:-1]):
        if (as_rational(c[0]) or 0) > 0:
            return [c[0] ** (1 / ZZ(degree)) * _unity(2 * j + 1, 2 * degree) for j in range(degree)]
        return [(-c[0]) ** (1 / ZZ(degree)) * _unity(j, degree) for j in range(degree)]
    if _has_parameters(field) or (field.modulus and field.modulus.parameters):
        return _cubic(*c[2::-1]) if degree == 3 else _quartic(*c[3::-1])
    minimal = _rational_polynomial(field.polynomial)
    order = minimal.is_cyclotomic(certificate=True) if minimal.is_monic() else 0
    if order:
        roots = [_unity(j, order) for j in range(order) if ZZ(j).gcd(order) == 1]
    elif minimal.degree() == 4 and not minimal[1] and not minimal[3]:
        roots = _quartic(0, SR(minimal[2] / minimal[4]), 0, SR(minimal[0] / minimal[4]))
    else:
        roots = [
            complex_root_of(SR(minimal(fresh_symbol("x", taken))), j)
            for j in range(minimal.degree())
        ]
    if len(roots) > degree:
        values = [numeric(a) for a in c]
        roots.sort(key=lambda root: abs(values[0].parent()["z"](values)(numeric(root))))
    return roots[:degree]


def _rational_polynomial(f: Element) -> Any:
    """The minimal polynomial over the integers of the roots of ``f``."""
    assert isinstance(f, Fraction)
    plain = norm(f) if f.ring.is_algebraic(f.num) else f
    coefficients = [QQ(c.as_rational()) for c in plain.monic(1).coefficients(1)]
    return QQ["x"](coefficients).radical().numerator()


def _unity(j: int, order: int) -> Any:
    return exp(2 * I * pi * j / order, hold=bool(12 * j % order))


def _quadratic(b: Any, c: Any) -> list[Any]:
    root = sqrt(-c) if b.is_trivial_zero() else sqrt((b**2 - 4 * c).expand()) / 2
    return [root - b / 2, -root - b / 2]


def _cubic(a: Any, b: Any, c: Any) -> list[Any]:
    """Cardano's formula, which holds for every choice of the radicals."""
    p, q = (b - a**2 / 3).expand(), (2 * a**3 / 27 - a * b / 3 + c).expand()
    u = (-q if p.is_trivial_zero() else -q / 2 + sqrt((q**2 / 4 + p**3 / 27).expand())) ** (
        1 / ZZ(3)
    )
    return [u * _unity(j, 3) - p / (3 * u * _unity(j, 3)) - a / 3 for j in range(3)]


def _quartic(a: Any, b: Any, c: Any, d: Any) -> list[Any]:
    """Ferrari's formula."""
    p, q = SR(b - 3 * SR(a) ** 2 / 8).expand(), SR(c - SR(a) * b / 2 + SR(a) ** 3 / 8).expand()
    r = SR(d - SR(a) * c / 4 + SR(a) ** 2 * b / 16 - 3 * SR(a) ** 4 / 256).expand()
    if q.is_trivial_zero():
        return [sign * sqrt(z) - SR(a) / 4 for z in _quadratic(p, r) for sign in (1, -1)]
    m = _cubic(p, p**2 / 4 - r, -(q**2) / 8)[0]
    halves = (
        (sign * sqrt(2 * m), sqrt(-2 * p - 2 * m - sign * 2 * q / sqrt(2 * m))) for sign in (1, -1)
    )
    return [(s + sign * t) / 2 - SR(a) / 4 for s, t in halves for sign in (1, -1)]
