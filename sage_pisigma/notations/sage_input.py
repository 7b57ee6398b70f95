"""From Sage's expressions and numbers to terms."""

from __future__ import annotations

import operator
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from sage.all import QQ, SR, ZZ, InfinityRing, QQbar
from sage.rings.laurent_series_ring_element import LaurentSeries
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Expression, parent
from sage.symbolic.function import SymbolicFunction
from sage.symbolic.operators import add_vararg, mul_vararg

from ..terms.algebraic import Root, from_rational, written_number
from ..terms.calls import Foreign, Unknown
from ..terms.defined import Defined
from ..terms.functions import FUNCTIONS
from ..terms.functions.polylog import Polylog
from ..terms.term import (
    INFINITY,
    E,
    I,
    Number,
    Product,
    Sum,
    Symbol,
    Term,
    add,
    multiply,
    power,
)
from .syntax import Equation, check_depth, constant, decimal, iteration

_ARITHMETIC: dict[object, Callable[..., Term]] = {
    add_vararg: add,
    mul_vararg: multiply,
    operator.pow: power,
}


def from_sage(value: Any) -> Term | Equation:
    """Return a number, a polynomial, an expression or an equation."""
    if isinstance(value, Fraction | Decimal):
        return from_rational(value.as_integer_ratio())
    if isinstance(value, Polynomial) and value.base_ring() in (ZZ, QQ):
        x = Symbol(value.variable_name())
        return add(*(x ** int(e) * from_rational(c) for e, c in value.dict().items()))
    if isinstance(value, LaurentSeries):
        v = int(min(value.valuation(), 0))
        return term_of(value.shift(-v).power_series()) * Symbol(value.variable()) ** v
    ring = parent(value)
    if hasattr(ring, "characteristic") and ring is not InfinityRing and ring.characteristic():
        raise NotImplementedError(f"{value} lies in {ring}, of positive characteristic")
    try:
        expr = SR(value)
    except TypeError:
        raise TypeError(f"{value!r} is no equation, expression or number") from None
    if not expr.is_relational():
        return _term(expr, 0)
    if expr.operator() is not operator.eq:
        raise ValueError(f"{expr} is an inequality, not an equation")
    return Equation(_term(expr.lhs(), 0), _term(expr.rhs(), 0))


def term_of(value: Any) -> Term:
    if isinstance(found := from_sage(value), Equation):
        raise TypeError(f"{value} is a relation, not a term")
    return found


def operand_of(value: Any) -> Term | tuple[Term, ...]:
    """Return an argument of a function, which can be a list."""
    if isinstance(value, Expression) and value.operator() is tuple:
        value = value.operands()
    return tuple(map(term_of, value)) if isinstance(value, tuple | list) else term_of(value)


def _term(expr: Any, depth: int) -> Term:
    if (function := expr.operator()) is None:
        if expr.is_symbol():
            return Symbol(str(expr))
        if expr.is_numeric() and not expr.is_infinity():
            return _number(expr)
        if expr.is_infinity():
            return _infinity(expr)
        return constant(str(expr))
    if expr.is_relational():
        raise TypeError(f"{expr} is a relation, not a term")
    if function is tuple:
        raise TypeError(f"{expr} is a list, not a term")
    name = function.name() if hasattr(function, "name") else str(function)
    if name in FUNCTIONS and any(operand.operator() is tuple for operand in expr.operands()):
        return FUNCTIONS[name].spelled(name, [*map(operand_of, expr.operands())])
    args = [_term(operand, check_depth(depth + 1)) for operand in expr.operands()]
    if function in _ARITHMETIC:
        return _ARITHMETIC[function](*args)
    if isinstance(definition := getattr(function, "definition", None), Defined):
        return definition.at(*args)
    # Sage's own sum() gives harmonic numbers whose function has another class, but the same name.
    if isinstance(function, SymbolicFunction):
        return Unknown(name, args, function)
    if name in ("sum", "product"):
        body, index, low, high = args
        if not isinstance(index, Symbol):
            raise TypeError(f"the index of {expr} must be a variable")
        return iteration(Sum if name == "sum" else Product, body, index.data, low, high)
    if name == "complex_root_of":
        polynomial, number = expr.operands()
        return Root(polynomial.polynomial(QQ).numerator().list(), number)
    if name == "exp":
        return E ** args[0]
    if name == "dilog":
        return Polylog(2, *args)
    if name in FUNCTIONS:
        return FUNCTIONS[name].spelled(name, args)
    return Foreign(name, args, function)


def _infinity(expr: Any) -> Term:
    if not (expr.is_positive_infinity() or expr.is_negative_infinity()):
        raise ValueError("an infinity needs a sign")
    return INFINITY if expr.is_positive_infinity() else -INFINITY


def _number(expr: Any) -> Term:
    value = expr.pyobject()
    if (ring := parent(value)) in (ZZ, int):
        return Number(int(value))
    if ring is QQ:
        return from_rational(value)
    if isinstance(value, float | complex) or not ring.is_exact():
        return decimal(expr.real()) + I * decimal(expr.imag())
    if ring.characteristic():
        raise NotImplementedError(
            f"the constant {value} lies in {ring}, of positive characteristic"
        )
    return from_rational(value) if value in QQ else written_number(QQbar(value))
