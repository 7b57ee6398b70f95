"""The conjugates of the roots that a solver adjoined, as radicals or ``complex_root_of``."""

from __future__ import annotations

import math
from typing import Any

from sage.all import QQ

from ..arithmetic.element import Element
from ..arithmetic.fraction import Fraction, norm
from ..arithmetic.relative import RelativeField
from ..terms import radicals
from ..terms.algebraic import Root, from_rational
from ..terms.balls import approximation, is_surely_nonzero
from ..terms.numbers import Numbers
from ..terms.term import ONE, ZERO, Term, add

#: A term for the symbol of each root.
Conjugate = dict[str, Term]


def can_be_written(field: RelativeField) -> bool:
    """Return whether the roots of the top polynomial have expressions."""
    c = field.polynomial.coefficients(1)
    is_numeric = (
        field.modulus is not None and not field.modulus.parameters and not has_parameters(field)
    )
    return is_numeric or len(c) <= 5 or not any(c[1:-1])


def has_long_radicals(field: RelativeField) -> bool:
    """Return whether the roots of the top polynomial need the formulas of Cardano or Ferrari."""
    c = field.polynomial.coefficients(1)
    return has_parameters(field) and len(c) > 3 and any(c[1:-1])


def has_parameters(field: RelativeField) -> bool:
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
    is_generic = has_parameters(field) or (field.modulus and field.modulus.parameters)
    if is_generic or not any(field.polynomial.coefficients(1)[1:-1]) or degree == 2:
        return radicals.roots(c)
    minimal = _rational_polynomial(field.polynomial)
    order = minimal.is_cyclotomic(certificate=True) if minimal.is_monic() else 0
    if order:
        roots = [radicals.unity(j, int(order)) for j in range(order) if math.gcd(j, order) == 1]
    elif minimal.degree() == 4 and not minimal[1] and not minimal[3]:
        b, d = (from_rational(minimal[i] / minimal[4]) for i in (2, 0))
        roots = radicals.roots([d, ZERO, b, ZERO, ONE])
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
