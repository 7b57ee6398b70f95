r"""
Order and degree of Laurent polynomial solutions in a product `t` ([ABPS2021]_, ``th:PiBounds``).

Write `L = \sum t^j L_j`. An extreme term `w t^d` of a solution either matches a right side, or
solves the extreme `L_j`. Then `\alpha^d` is similar to a hypergeometric candidate of that `L_j`.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..arithmetic import polynomials
from ..arithmetic.element import Element
from ..towers import operators
from ..towers.ground import Operator
from ..towers.tower import Tower
from .relations import pseudo_orbit


def layer(tower: Tower, operator: Operator, degree: int) -> Operator:
    """Return `L_j`, the coefficient of `t^j` in the operator."""
    return tuple(a.coefficient(tower.level, degree) for a in operator)


def order_at_zero(tower: Tower, f: Element) -> int:
    """Return the valuation at ``t`` of a nonzero element."""
    den = f.denominator(tower.level)
    return (f * den).multiplicity(tower.t, tower.level) - den.multiplicity(tower.t, tower.level)


def free_exponents(tower: Tower, operator: Operator, degree: int) -> list[int]:
    """Return a list with each `d` for which `L_j(w t^d) = 0` has a solution `w` in `k^*`."""
    from .hypergeometric import solution_types

    extreme = operators.trim(tower.base, layer(tower, operator, degree))[0]
    orbits = (
        pseudo_orbit(tower.base, tower.alpha, u) for u, _ in solution_types(tower.base, extreme)
    )
    return sorted({orbit.offset for orbit in orbits if orbit})


def laurent_range(tower: Tower, operator: Operator, rhs: Sequence[Element]) -> range:
    """Return a range that has all exponents of all Laurent polynomial solutions."""
    level, rhs = tower.level, [b for b in rhs if b]
    top = max(a.degree(level) for a in operator if a)
    highest = free_exponents(tower, operator, top) + [b.degree(level) - top for b in rhs]
    if not highest:
        return range(0)
    bottom = min(polynomials.lowest_term(a, level)[0] for a in operator if a)
    lowest = free_exponents(tower, operator, bottom) + [
        order_at_zero(tower, b) - bottom for b in rhs
    ]
    return range(min(lowest), max(highest) + 1) if lowest else range(0)
