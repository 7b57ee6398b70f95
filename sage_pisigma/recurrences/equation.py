"""A linear recurrence, from each form in which users have one."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from sage.all import QQ, SR
from sage.rings.polynomial.ore_polynomial_element import OrePolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.symbolic.operators import add_vararg, mul_vararg

from ..fields.element import PiSigmaElement
from ..sequences import syntax
from ..sequences.from_fields import expression_of
from ..sequences.numbers import total
from ..sequences.syntax import Node

#: The largest order of a recurrence, and the largest shift in it.
MAX_ORDER = 1000


@dataclass(frozen=True)
class Recurrence:
    """The equation `\\sum_i a_i(n) y(n + i) = b(n)`, with the `a_i` by their shift."""

    unknown: Any
    coefficients: dict[int, Node]
    rhs: Node
    #: The first `n` for which the equation is claimed, if that is stated.
    holds_from: int | None = None

    @property
    def n(self) -> Any:
        return self.unknown.operands()[0]

    @property
    def name(self) -> str:
        return str(self.unknown.operator())

    @property
    def low(self) -> int:
        return min(self.coefficients)

    @property
    def order(self) -> int:
        return max(self.coefficients) - self.low

    def holds_at(self, first: int) -> bool:
        """Return whether the equation whose lowest term has this index is claimed."""
        return self.holds_from is None or first - self.low >= self.holds_from

    def first_index(self) -> int:
        """Return a natural number from which on the values obey the equation."""
        return 0 if self.holds_from is None else max(self.holds_from + self.low, 0)

    def nodes(self) -> list[Node]:
        return [*self.coefficients.values(), self.rhs]

    def names(self) -> set[str]:
        """Return the names of the variable and the parameters."""
        return {str(self.n)}.union(*(node.free for node in self.nodes()))

    def keeping(self, shifts: Sequence[int]) -> Recurrence:
        if not shifts:
            raise ValueError(f"all coefficients of {self.name} are zero")
        return replace(self, coefficients={i: self.coefficients[i] for i in shifts})

    def relation(self) -> Any:
        y = self.unknown.operator()
        left = total([syntax.symbolic(a) * y(self.n + i) for i, a in self.coefficients.items()])
        return left == syntax.symbolic(self.rhs)


def checked_unknown(unknown: Any) -> Any:
    """Return the unknown as an expression `y(n)`."""
    value = SR(unknown._sage_()) if hasattr(unknown, "_sage_") else unknown
    is_call = getattr(value, "parent", lambda: None)() is SR and syntax.name_of(value) is not None
    if not is_call or len(value.operands()) != 1 or not value.operands()[0].is_symbol():
        raise TypeError(
            f"the unknown must be a function of one variable, such as y(n), not {unknown!r}"
        )
    return value


def recurrence_of(equation: Any, unknown: Any) -> Recurrence:
    """Read a relation, an expression, a list of coefficients or an operator."""
    n = unknown.operands()[0]
    if isinstance(equation, OrePolynomial) or type(equation).__module__.startswith("ore_algebra"):
        equation = _operator_coefficients(equation, n)
    if isinstance(equation, (list, tuple)):
        found = {i: _coefficient(a, n) for i, a in enumerate(equation) if not _is_trivial_zero(a)}
        return _checked(Recurrence(unknown, found, syntax.number(0)))
    if isinstance(equation, bool):
        raise ValueError(f"the equation is just {equation}; it does not involve {unknown}")
    if type(equation).__module__.startswith("sympy"):
        equation = syntax.to_symbolic(equation)
    try:
        expr = SR(equation)
    except TypeError:
        raise TypeError(
            f"{equation!r} is no equation, text, list of coefficients or operator"
        ) from None
    if expr.is_relational():
        if expr.operator() is not operator.eq:
            raise ValueError(f"{expr} is an inequality, not an equation")
        sides = [(expr.lhs(), 1), (expr.rhs(), -1)]
    else:
        sides = [(expr, 1)]
    terms: dict[int | None, list[Any]] = {}
    for side, sign in sides:
        for shift, c in _linear_terms(side, unknown, 0):
            terms.setdefault(shift, []).append(c if (shift is None) == (sign < 0) else -c)
    rhs = syntax.parse(total(terms.pop(None, [])))
    if not terms:
        raise ValueError(f"the unknown {unknown.operator()} does not occur in {str(expr)[:200]}")
    found = {i: syntax.parse(total(terms[i])) for i in sorted(i for i in terms if i is not None)}
    return _checked(Recurrence(unknown, found, rhs))


def _is_trivial_zero(a: Any) -> bool:
    return (
        bool(a.is_trivial_zero())
        if hasattr(a, "is_trivial_zero")
        else not isinstance(a, str) and a == 0
    )


def _checked(recurrence: Recurrence) -> Recurrence:
    recurrence = recurrence.keeping(list(recurrence.coefficients))
    if recurrence.order > MAX_ORDER:
        raise NotImplementedError(f"the order {recurrence.order} is above the limit of {MAX_ORDER}")
    if abs(recurrence.low) > MAX_ORDER:
        raise NotImplementedError(f"the shift {recurrence.low} is above the limit of {MAX_ORDER}")
    return recurrence


def _operator_coefficients(L: Any, n: Any) -> list[Any]:
    """The coefficients of an Ore polynomial of Sage or of ore_algebra, whose twist is the shift."""
    base = L.parent().base_ring()
    if isinstance(L, OrePolynomial) and isinstance(base.one(), PiSigmaElement):
        return [base._wrap(a) for a in base._operator(L)]
    if isinstance(L, OrePolynomial):
        twist, derivation = L.parent().twisting_morphism(), L.parent().twisting_derivation()
        is_shift = derivation is None and twist is not None and twist(base.gen()) == base.gen() + 1
    else:
        is_shift = bool(L.parent().is_S())
    if not is_shift:
        raise ValueError(
            f"the operator {L} has another twist than the shift {base.gen()} -> {base.gen()} + 1"
        )
    variable = SR.symbol(str(base.gen()))
    return [
        a
        if isinstance(a, Polynomial) and a.base_ring() is QQ and str(variable) == str(n)
        else SR(a).subs({variable: n})
        for a in L.list()
    ]


def _coefficient(a: Any, n: Any) -> Node:
    if isinstance(a, str):
        from ..sequences.text import read_expression

        return syntax.parse(read_expression(a, str(n)))
    if isinstance(a, PiSigmaElement):
        return syntax.parse(expression_of(a, n))
    if isinstance(a, Polynomial) and QQ.has_coerce_map_from(a.base_ring()):
        return syntax.polynomial(a.dict(), syntax.symbol(a.variable_name()), a)
    return syntax.parse(syntax.to_symbolic(a))


def _involves(expr: Any, name: str) -> bool:
    return any(syntax.name_of(part) == name for part in syntax.subexpressions(expr))


def _linear_terms(expr: Any, unknown: Any, depth: int) -> list[tuple[int | None, Any]]:
    """Split into coefficients by shift; ``None`` stands for the part free of the unknown."""
    name, n, function = str(unknown.operator()), unknown.operands()[0], expr.operator()
    if depth > syntax.MAX_DEPTH:
        raise ValueError(f"the equation nests deeper than the limit of {syntax.MAX_DEPTH}")
    if function is add_vararg:
        return [
            term
            for operand in expr.operands()
            for term in _linear_terms(operand, unknown, depth + 1)
        ]
    if syntax.name_of(expr) == name:
        shift = (expr.operands()[0] - n).expand()
        if len(expr.operands()) != 1 or syntax.as_integer(shift) is None:
            if any(_involves(operand, name) for operand in expr.operands()):
                raise ValueError(f"the equation is not linear in {name}: it has the term {expr}")
            raise ValueError(f"the argument of {expr} is no shift {n} + i by an integer i")
        return [(syntax.as_integer(shift), SR(1))]
    inner = [operand for operand in expr.operands() if _involves(operand, name)]
    if not inner:
        return [(None, expr)]
    if syntax.name_of(expr) in ("sum", "product"):
        raise NotImplementedError(f"the unknown stands inside {expr}; the order must be fixed")
    if function is not mul_vararg or len(inner) > 1:
        raise ValueError(f"the equation is not linear in {name}: it has the term {expr}")
    scale = SR(1).mul(
        *(operand for operand in expr.operands() if not _involves(operand, name)), SR(1)
    )
    return [(shift, c * scale) for shift, c in _linear_terms(inner[0], unknown, depth + 1)]
