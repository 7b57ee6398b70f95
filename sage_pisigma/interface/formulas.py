"""Problems for :func:`solve_recurrence` that hold sums, or more than one formula."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from sage.all import SR, ZZ

from ..embedding.exact_values import exact_value
from ..limits.simplifying import simplify
from ..notations.sage_output import to_sage
from ..notations.syntax import Equation, Line
from ..recurrences.equation import Recurrence
from ..sums.normal_forms import Simplified
from ..sums.parts import has_definite
from ..terms.balls import differ
from ..terms.calls import Unknown
from ..terms.closures import Ranged
from ..terms.conditions import Condition
from ..terms.infinity import has_infinite
from ..terms.printing import show
from ..terms.term import ZERO, Term
from .result import Result
from .sum_results import SimplifiedSum

#: How far past its start, and at how many places, a second formula is compared with the first.
_LATER, _COMPARED = 8, 4


class ExplicitSolution(SimplifiedSum):
    """
    The result for a problem like ``a(n) = Sum_{k=0..n} ...``: that of :func:`simplify_sums`, with a name.

    As a recurrence of the order 0, it also has the methods of a :class:`RecurrenceSolution`.

    EXAMPLES::

        sage: from sage_pisigma import solve_recurrence
        sage: solve_recurrence('a(n) = Sum_{k=0..n} binomial(n, k)^2')
        a(n) = binomial(2*n, n)   for n >= 0
    """

    _tag = "explicit solution"

    def __init__(self, original: Term, unknown: Unknown, found: Simplified) -> None:
        super().__init__(original, str(unknown.args[0].data), found)
        self._unknown = unknown

    def _state(self) -> tuple[object, ...]:
        return self._original, self._unknown, self._found

    def _statement(self) -> tuple[Any, Line]:
        formula, remark = super()._statement()
        return Equation(self._unknown, formula, "="), remark

    def __getattr__(self, name: str) -> Any:
        of_order_zero = {
            "equation": lambda: to_sage(Equation(self._unknown, self._original)),
            "order": ZZ.zero,
            "basis": list,
            "particular": lambda: self.expression(),
            "is_complete": lambda: True,
            "left_factor": lambda: [SR(1)],
        }
        return of_order_zero[name] if name in of_order_zero else super().__getattr__(name)


def is_explicit(recurrence: Recurrence, initial: Mapping[Term, Term]) -> bool:
    lead = recurrence.coefficients[recurrence.low]
    is_sum = not recurrence.order and recurrence.rhs.depth and not lead.depth
    return bool(is_sum) and not any(index.free for index in initial)


def explicit_solution(
    recurrence: Recurrence,
    initial: Mapping[Term, Term],
    conditions: Sequence[Condition],
    linear: bool,
) -> ExplicitSolution:
    found = simplify(term := recurrence.explicit(initial), recurrence.n, linear=linear)
    found = replace(found, conditions=(*found.conditions, *conditions))
    return ExplicitSolution(term, recurrence.unknown, found)


def closed_sums(term: Term, n: str, conditions: list[Condition]) -> Term:
    """Put a closed form for the definite sums in a term, and add its conditions. The first values stay."""
    if not has_infinite(term) and not has_definite(term, n):
        return term
    result = SimplifiedSum(term, n, found := simplify(term, n))
    if found.unsolved and not found.longer:
        raise NotImplementedError(f"no closed form was found for the definite sum in {show(term)}")
    conditions.extend(found.conditions)
    formula = found.longer or found.term
    start = found.start if found.longer is None else found.longer_start
    values = {i: v for i in range(start) if (v := result._defined_value(i))}
    return Ranged.of(formula, n, start, values) if start else formula


def with_closed_sums(recurrence: Recurrence) -> tuple[Recurrence, list[Condition]]:
    n, conditions = recurrence.n, []  # type: str, list[Condition]
    coefficients = {i: closed_sums(a, n, conditions) for i, a in recurrence.coefficients.items()}
    rhs = closed_sums(recurrence.rhs, n, conditions)
    return replace(recurrence, coefficients=coefficients, rhs=rhs), conditions


def with_closed_values(
    values: Mapping[Term, Term], n: str
) -> tuple[dict[Term, Term], tuple[Condition, ...]]:
    """Put closed forms for the infinite sums in initial values, and say where they converge."""
    found = {index: simplify(value, n) for index, value in values.items() if has_infinite(value)}
    conditions = tuple(c for value in found.values() for c in value.conditions)
    return {**values, **{index: value.term for index, value in found.items()}}, conditions


def check_others(result: Result, unknown: Unknown, others: Sequence[Equation]) -> None:
    """Refuse a text whose further formulas are seen not to hold for the solution of its first."""
    n = str(unknown.args[0].data)

    def with_values(term: Term) -> Term:
        if type(term) is Unknown and term.data == unknown.data:
            index = exact_value(term.args[0]).integer if not term.free else None
            return term if index is None else result._value(index)
        return term.mapped(with_values)

    for other in others:
        for m in range(result._start + _LATER, result._start + _LATER + _COMPARED):
            if differ(with_values((other.left - other.right).subs({n: m})), ZERO):
                raise ValueError(
                    f"only one recurrence can be solved, and another equation, "
                    f"{show(other.left)} = {show(other.right)}, does not follow from it at {n} = {m}"
                )
