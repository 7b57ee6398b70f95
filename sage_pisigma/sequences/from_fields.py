"""Elements of a field as sequences."""

from __future__ import annotations

from typing import Any

from sage.all import SR
from sage.functions.other import symbolic_product, symbolic_sum


def expression_of(f: Any, n: Any, depth: int = 0) -> Any:
    """
    Return an element as an expression in ``n``.

    Each sum is 0 and each product is 1 at `n = 0`. A sum of a constant is a multiple of `n`.
    """
    field, expr = f.parent(), SR(f)
    values = {}
    for t, floor in zip(field.gens(), field._tower.floors):
        if f._value.has(floor.level):
            step, index = t.sigma() / t if floor.is_pi else t.sigma() - t, SR.symbol(f"{n}_{depth}")
            if step._value.level():
                held = symbolic_product if floor.is_pi else symbolic_sum
                value = held(expression_of(step.sigma(-1), index, depth + 1), index, 1, n)
            else:
                value = SR(step) ** n if floor.is_pi else SR(step) * n
            values[SR.symbol(str(t))] = value
    return expr.subs(values)
