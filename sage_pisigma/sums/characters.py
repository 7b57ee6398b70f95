r"""
Splitting a summand by the roots of unity `\zeta` whose powers `\zeta^n` it holds.

Creative telescoping takes `n` for a parameter, and so `(-1)^n` for a transcendental constant. As a
common factor that does no harm. Among several terms it gives recurrences whose leading coefficient
is 0 on a whole residue class, so each power is taken out of the sum first.
"""

from __future__ import annotations

import operator
from collections.abc import Iterator
from functools import reduce
from typing import Any

from sage.all import QQ, SR, I, QQbar, exp, pi
from sage.symbolic.operators import add_vararg, mul_vararg

from ..sequences import syntax
from ..sequences.evaluation import TRIGONOMETRIC
from ..sequences.numbers import total as add_up

#: The cofactor of `e^{2 \pi i t n}` for each rational `t` in `[0, 1)`.
Split = dict[Any, Any]


def _turn(base: Any) -> Any:
    """The argument of a root of unity or a negative number in turns, between -1/2 and 1/2; else ``None``."""
    if (value := syntax.as_rational(base)) is not None:
        return QQ((1, 2)) if value < 0 else None
    try:
        number = QQbar(base)
    except (TypeError, ValueError, NotImplementedError, ArithmeticError):
        return None
    return number.rational_argument() if number.minpoly().is_cyclotomic() else None


def _frequency(expr: Any, n: Any) -> Any:
    r"""The turns by which a power, exponential or trigonometric function advances with `n`."""
    name, operands = syntax.name_of(expr), expr.operands()
    if expr.operator() is operator.pow and operands[1].has(n) and not operands[0].variables():
        unit = _turn(operands[0])
    elif name in ("exp", *TRIGONOMETRIC) and expr.has(n):
        unit = 1 / (2 * pi) if name in ("cos", "sin") else 1 / (2 * pi * I)
    else:
        return None
    argument = operands[-1].expand()
    slope = argument.coefficient(n, 1)
    if unit is None or (argument - slope * n).expand().has(n):
        return None
    return syntax.as_rational((slope * unit).expand())


def _periodic_parts(expr: Any, n: Any) -> Iterator[Any]:
    return (part for part in syntax.subexpressions(expr) if _frequency(part, n))


def _collected(pairs: Any) -> Split:
    found: dict[Any, list[Any]] = {}
    for turn, cofactor in pairs:
        found.setdefault(turn - turn.floor(), []).append(cofactor)
    return {turn: add_up(cofactors) for turn, cofactors in found.items()}


def _product(first: Split, second: Split) -> Split:
    return _collected((s + t, f * g) for s, f in first.items() for t, g in second.items())


def _split(expr: Any, n: Any) -> Split:
    name, operands, zero = syntax.name_of(expr), expr.operands(), QQ(0)
    if not expr.has(n):
        return {zero: expr}
    if turn := _frequency(expr, n):
        if name not in TRIGONOMETRIC:
            size = abs(syntax.as_rational(operands[0]) or 1) if operands[1:] else 1
            growth = SR(size) ** (operands[-1].expand().coefficient(n, 1) * n) if size != 1 else 1
            return _collected([(turn, expr.subs({n: 0}) * growth)])
        unit = I if name in ("cos", "sin") else SR(1)
        phase = (unit * operands[0].subs({n: 0})).expand()
        c, sign = (SR(1) / 2, 1) if name.startswith("cos") else (1 / (2 * unit), -1)
        return _collected([(turn, c * exp(phase)), (-turn, sign * c * exp(-phase))])
    if expr.operator() is add_vararg:
        return _collected(pair for term in operands for pair in _split(term, n).items())
    if expr.operator() is mul_vararg:
        return reduce(_product, (_split(factor, n) for factor in operands))
    if name == "sum":
        return {t: expr.operator()(f, *operands[1:]) for t, f in _split(operands[0], n).items()}
    if expr.operator() is operator.pow and (power := syntax.as_integer(operands[1])):
        if len(base := _split(operands[0], n)) == 1:
            return _collected((t * power, f**power) for t, f in base.items())
        if power > 0:
            return reduce(_product, [base] * power)
    return {zero: expr}


def _power(turn: Any, n: Any) -> Any:
    return exp(2 * pi * I * turn) ** n if (4 * turn).is_integer() else exp(2 * pi * I * turn * n)


def separated(summand: Any, n: Any) -> list[tuple[Any, Any]]:
    r"""Return a summand as pairs of a power `\zeta^n` and its cofactor; as one pair if it can stay."""
    parts = [*_periodic_parts(summand, n)]
    found = _split(summand, n) if parts else {}
    if len(found) < 2 and all(_has_integer_exponent(part, n) for part in parts):
        return [(SR(1), summand)]
    pairs = sorted(found.items(), key=lambda pair: pair[0])
    return [(_power(turn, n), f) for turn, f in pairs if not f.is_trivial_zero()]


def _has_integer_exponent(part: Any, n: Any) -> bool:
    slope = part.operands()[-1].expand().coefficient(n, 1)
    return part.operator() is operator.pow and syntax.as_integer(slope) is not None


def is_mixed(summand: Any, n: Any) -> bool:
    """Return whether powers of roots of unity have to be taken out of a sum."""
    pairs = separated(summand, n)
    return len(pairs) != 1 or not (pairs[0][1] - summand).is_trivial_zero()
