"""The signs, numerators and denominators of an expression, in the order in which people write them."""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from sage.all import QQ, SR, I
from sage.symbolic.operators import add_vararg, mul_vararg

from .syntax import as_rational, exact, name_of


@dataclass(frozen=True)
class Quotient:
    """A term as a sign and factors. Numbers come first, and held sums and products last."""

    is_negative: bool
    above: list[Any]
    below: list[Any]


def is_held(expr: Any) -> bool:
    return name_of(expr) in ("sum", "product")


def gaussian_parts(expr: Any) -> tuple[Any, Any] | None:
    """Return the real and imaginary part of a number, if they are rational or decimal."""
    if not expr.is_numeric():
        return None
    if (value := as_rational(expr)) is not None:
        return value, QQ(0)
    number = expr.pyobject()
    if isinstance(number, (float, complex)) or not number.parent().is_exact():
        return exact(expr.real()), exact(expr.imag())
    return (number.real(), number.imag()) if number.parent() is I.parent() else None


def summands(expr: Any) -> list[Any]:
    """Return the terms of an expression; a complex number can have two."""
    if expr.operator() is add_vararg:
        return [term for operand in expr.operands() for term in summands(operand)]
    if (parts := gaussian_parts(expr)) and all(parts):
        return [SR(parts[0]), SR(parts[1] * I)]
    return [expr]


def quotient(term: Any) -> Quotient:
    """Split an expression with one summand. Each factor is a power, an atom, or a sum of several."""
    scale, above, below = QQ(1), [], []
    for factor in term.operands() if term.operator() is mul_vararg else [term]:
        if (parts := gaussian_parts(factor)) and not all(parts):
            scale *= sum(parts)
            above += [SR(I)] if parts[1] else []
        elif factor.operator() is operator.pow and (as_rational(factor.operands()[1]) or 0) < 0:
            base, exponent = factor.operands()
            below.append(base if as_rational(exponent) == -1 else base.power(-exponent, hold=True))
        else:
            above.append(factor)
    for factors, number in (above, abs(scale.numer())), (below, scale.denom()):
        factors.sort(key=lambda factor: (is_held(factor), not factor.is_numeric()))
        factors[:0] = [SR(number)] if number != 1 else []
    return Quotient(scale < 0, above or [SR(1)], below)


def is_compound(expr: Any) -> bool:
    """Return whether an expression is written with a sign, a product or a fraction bar."""
    terms = summands(expr)
    parts = quotient(terms[0])
    return bool(terms[1:] or parts.is_negative or parts.above[1:] or parts.below)


def signed_sum(expr: Any, write: Callable[[Quotient], str]) -> str:
    """Join the terms of an expression, which ``write`` gives without their signs."""
    first, *rest = map(quotient, summands(expr))
    later = (f" {'-' if term.is_negative else '+'} {write(term)}" for term in rest)
    return "".join(["-" * first.is_negative, write(first), *later])
