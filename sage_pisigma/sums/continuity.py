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

from sage.all import lcm

from ..sequences import syntax
from ..sequences.conditions import guarded_forms
from ..sequences.evaluation import Environment
from ..sequences.reader import Reader
from ..sequences.syntax import Node
from .definite_sum import DefiniteSum
from .limits import ROUNDING, Limit


def is_discontinuous(total: DefiniteSum) -> bool:
    """Return whether the summand is not continuous in `n` on a growing part of the range."""
    forms = (
        z for z, guard in guarded_forms(syntax.symbolic(total.summand)) if str(total.n) in guard
    )
    ends = (z.subs({total.index: end}).expand() for z in forms for end in (total.low, total.high))
    return any((found := Limit.of(z, total.n)) and found.slope < 0 for z in ends)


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
        for bound, name in product(_linear_bounds(form), sorted(guard)):
            if (linear := syntax.parse(bound)).is_polynomial:
                z = reader.evaluator(linear, env)
                if z.degree(1) <= 1 and z.coefficient(1, 1).as_integer() is not None:
                    reader.nonnegative.append((z, reader.evaluator(syntax.symbol(name), env)))
