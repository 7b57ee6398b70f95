"""
Sums whose length depends on both `n` and parameters, such as one from `m` to `n`.

With `n = N + m` the length depends on `N` alone, and the parameters can be generic again.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from sage.all import QQ, SR, ZZ
from sage.functions.other import symbolic_sum
from sage.symbolic.operators import mul_vararg

from ..sequences import syntax
from .definite_sum import DefiniteSum


@dataclass(frozen=True)
class Alignment:
    """An expression in a new ``variable``, which stands for ``meaning``."""

    expression: Any
    variable: Any
    meaning: Any

    def restored(self, expr: Any) -> Any:
        return syntax.substituted(expr, {str(self.variable): self.meaning})


def outermost(expr: Any) -> Iterator[Any]:
    """Yield the sums and products that lie in no other."""
    if syntax.name_of(expr) in ("sum", "product"):
        yield expr
    else:
        yield from (part for operand in expr.operands() for part in outermost(operand))


def _mapped(expr: Any, on_sum: Callable[[Any], Any], on_rest: Callable[[Any], Any]) -> Any:
    """Apply one function to the outermost sums, and another to the largest parts beside them."""
    if syntax.name_of(expr) == "sum":
        return on_sum(expr)
    if syntax.name_of(expr) == "product" or next(outermost(expr), None) is None:
        return on_rest(expr)
    return expr.operator()(*(_mapped(part, on_sum, on_rest) for part in expr.operands()))


def _length(part: Any) -> Any:
    low, high = part.operands()[2:]
    return (high - low).expand()


def mixed(expr: Any, n: Any) -> list[Any]:
    """Return the outermost sums and products with both `n` and a parameter in their length."""
    return [p for p in outermost(expr) if _length(p).has(n) and _length(p).variables()[1:]]


def is_entangled(part: Any) -> bool:
    """Return whether a summand depends on a variable of its limits."""
    term, _, low, high = part.operands()
    return not syntax.parse(term).free.isdisjoint(map(str, (*low.variables(), *high.variables())))


def _is_integer_linear(form: Any) -> bool:
    try:
        found = form.polynomial(ring=QQ[tuple(map(str, form.variables())) or "x"])
    except (TypeError, ValueError):
        return False
    return found.degree() <= 1 and all(c in ZZ for c in found.coefficients())


def aligned(expr: Any, n: Any) -> Alignment | None:
    """Return an expression in the length of its mixed sums, if they have one and it is `\\pm n + c`."""
    lengths = [*map(_length, mixed(expr, n))]
    if not lengths:
        return None
    sign = syntax.as_integer(lengths[0].coefficient(n, 1))
    if sign not in (1, -1) or (lengths[0] - sign * n).expand().has(n):
        return None
    gaps = [syntax.as_integer((other - lengths[0]).expand()) for other in lengths]
    if None in gaps:
        return None
    meaning = lengths[0] + min(gap or 0 for gap in gaps)
    variable = syntax.fresh_symbol("N", set(map(str, expr.variables())))
    values = {str(n): (n + sign * (variable - meaning)).expand()}
    moved = _mapped(
        expr,
        lambda part: DefiniteSum.of(syntax.parse(part), values, variable).normalized().expression,
        lambda part: syntax.substituted(part, values),
    )
    return Alignment(moved, variable, meaning)


def trimmed(expr: Any, n: Any) -> tuple[Any, list[Any]]:
    """
    Drop the terms of outermost sums in which a factor such as ``binomial(k, m)`` is 0.

    The result is equal to the expression if the forms returned with it are natural numbers.
    """
    forms: list[Any] = []

    def shortened(part: Any) -> Any:
        term, k, *ends = part.operands()
        open_ends = {1: 0, -1: 1}
        for top, bottom in _binomial_factors(term):
            slope = syntax.as_integer(top.expand().coefficient(k, 1)) or 0
            if slope not in open_ends or not _is_integer_linear(top):
                continue
            first = syntax.as_integer(top.subs({k: ends[open_ends[slope]]}).expand())
            is_parameter = bottom.variables() and not (bottom.has(k) or bottom.has(n))
            if first is not None and first >= 0 and is_parameter and _is_integer_linear(bottom):
                forms.append(bottom - first)
                ends[open_ends.pop(slope)] += slope * (bottom - first)
        return symbolic_sum(term, k, *ends)

    return _mapped(expr, shortened, SR), forms


def _binomial_factors(term: Any) -> Iterator[list[Any]]:
    for factor in term.operands() if term.operator() is mul_vararg else [term]:
        if factor.operator() is operator.pow and (syntax.as_integer(factor.operands()[1]) or 0) > 0:
            factor = factor.operands()[0]
        if syntax.name_of(factor) in ("binomial", "q_binomial"):
            yield factor.operands()[:2]


def restatement(identity: Any, n: Any) -> tuple[Alignment, list[Any]] | None:
    """An identity in the length of its sums, and the forms that this takes to be natural numbers."""
    shortened, forms = trimmed(identity, n)
    alignment = aligned(shortened, n)
    return (alignment, forms) if alignment else None
