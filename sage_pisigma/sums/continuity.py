"""
Where a relation that was found for a generic variable holds at the integers.

A binomial coefficient is continuous in a variable of its bottom only where the top is not negative,
and a sum obeys its recurrence only where its length is not. A linear form that is not negative at
both limits of a sum is not negative between them.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import Any

from sage.all import SR, lcm

from ..sequences import syntax
from ..sequences.evaluation import Environment
from ..sequences.reader import Reader
from ..sequences.syntax import Node
from .limits import ROUNDING


def guarded_forms(expr: Any, is_nested: bool = False) -> Iterator[tuple[Any, Any]]:
    """Yield pairs of a form and its guard. The form matters if the guard has a generic variable."""
    name, operands = syntax.name_of(expr), expr.operands()
    if name not in ("sum", "product"):
        for operand in operands:
            yield from guarded_forms(operand, is_nested)
        if name in ("binomial", "q_binomial"):
            yield operands[0], operands[1]
        return
    term, index, low, high = operands
    length = (high - low + 1).expand()
    for form, guard in guarded_forms(term, True):
        if (guard := guard.subs({index: 0}).expand()).variables():
            for limit in (low, high) if form.has(index) else (low,):
                yield (
                    form.subs({index: limit}).expand(),
                    guard * (length if length.variables() else 1),
                )
    # The closed form of a definite sum starts with its first term.
    is_definite = any(v in length.variables() for v in term.variables())
    yield length - int(is_nested and is_definite), length


def _linear_bounds(form: Any) -> Iterator[Any]:
    """Integer-linear forms which, if none is negative, show that a form with floors is not."""
    rounded = [e for e in syntax.subexpressions(form) if syntax.name_of(e) in ROUNDING]
    if not rounded:
        yield form
        return
    z = rounded[0].operands()[0].expand()
    gap = 1 - 1 / _denominator(z)
    for bound in z, z - gap if syntax.name_of(rounded[0]) == "floor" else z + gap:
        for linear in _linear_bounds(form.subs({rounded[0]: bound}).expand()):
            yield ((linear + 1) * _denominator(linear) - 1).expand()


def _denominator(z: Any) -> Any:
    values = (syntax.as_rational(part) for part in syntax.subexpressions(z))
    return lcm([1, *(value.denominator() for value in values if value is not None)])


def demand(reader: Reader, node: Node, env: Environment) -> None:
    """Record what the summand of a sum needs, although the sum is not read term by term."""
    for form, guard in guarded_forms(syntax.symbolic(node)):
        markers = (SR.symbol(name) for name in map(str, guard.variables()))
        for bound, marker in product(_linear_bounds(form), markers):
            if (linear := syntax.parse(bound)).is_polynomial:
                z = reader.evaluator(linear, env)
                if z.degree(1) <= 1 and z.coefficient(1, 1).as_integer() is not None:
                    reader.nonnegative.append((z, reader.evaluator(syntax.parse(marker), env)))


def parameter_conditions(expr: Any, n: Any) -> list[str]:
    """State what is assumed of the parameters that occur in the lengths of sums."""
    sums = (e.operands() for e in syntax.subexpressions(expr) if syntax.name_of(e) == "sum")
    in_lengths = {str(v) for _, _, low, high in sums for v in (high - low).expand().variables()}
    integers = in_lengths & syntax.parse(expr).free - {str(n)}
    found = [f"{name} is an integer" for name in integers]
    for form, guard in guarded_forms(expr) if integers else ():
        names = set(map(str, form.variables()))
        if names & integers and names <= {str(n), *integers}:
            found += (
                [f"{form} >= 0"] if not integers.isdisjoint(map(str, guard.variables())) else []
            )
    return found
