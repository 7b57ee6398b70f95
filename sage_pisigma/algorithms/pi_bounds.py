r"""
Order and degree of Laurent polynomial solutions in a product `t` ([ABPS2021]_, Theorem 6).

Write `L = \sum t^j L_j`. An extreme term `w t^d` of a solution either matches a right side, or
solves the extreme `L_j`. Then `\alpha^d` is similar to a hypergeometric candidate of that `L_j`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ..arithmetic import polynomials
from ..arithmetic.element import Element
from ..towers import operators
from ..towers.ground import Operator
from ..towers.tower import Tower
from .newton import edges
from .relations import pseudo_orbit

#: Returns an element similar to each certificate of an operator, with a multiplicity.
Types = Callable[[Tower, Operator], list[tuple[Element, int]]]


def layer(tower: Tower, operator: Operator, degree: int) -> Operator:
    """Return `L_j`, the coefficient of `t^j` in the operator."""
    return tuple(a.coefficient(tower.level, degree) for a in operator)


def order_at_zero(tower: Tower, f: Element) -> int:
    """Return the valuation at ``t`` of a nonzero element."""
    den = f.denominator(tower.level)
    return (f * den).multiplicity(tower.t, tower.level) - den.multiplicity(tower.t, tower.level)


def free_exponents(tower: Tower, operator: Operator, degree: int, types: Types) -> list[int]:
    """Return a list with each `d` for which `L_j(w t^d) = 0` has a solution `w` in `k^*`."""
    extreme = operators.trim(tower.base, layer(tower, operator, degree))[0]
    return _similar_powers(tower, extreme, tower.base.one, types)


def _similar_powers(tower: Tower, operator: Operator, unit: Element, types: Types) -> list[int]:
    """The `d` for which ``unit`` times `\\alpha^d` is similar to a certificate of an operator over `k`."""
    orbits = (
        pseudo_orbit(tower.base, tower.alpha, u / unit) for u, _ in types(tower.base, operator)
    )
    return sorted({orbit.offset for orbit in orbits if orbit})


def cofactor_range(tower: Tower, operator: Operator, ratio: Element, types: Types) -> range:
    """
    Return a range that has all exponents of the Laurent polynomial cofactors of a candidate.

    The extreme operators are twists of two edges of `L`, so all candidates share their solutions.
    """
    level, order = tower.level, order_at_zero(tower, ratio)
    den = ratio.denominator(level)
    lowest = polynomials.lowest_term(ratio * den, level)[1] / polynomials.lowest_term(den, level)[1]
    ends = (True, order, lowest), (False, ratio.degree(level), ratio.leading(level))
    low, high = (
        [
            d
            for edge in edges(tower, operator, at_zero)
            if edge.slope == slope
            for d in _similar_powers(tower, edge.operator, unit, types)
        ]
        for at_zero, slope, unit in ends
    )
    return range(min(low), max(high) + 1) if low and high else range(0)


def laurent_range(tower: Tower, operator: Operator, rhs: Sequence[Element], types: Types) -> range:
    """Return a range that has all exponents of all Laurent polynomial solutions."""
    level, rhs = tower.level, [b for b in rhs if b]
    top = max(a.degree(level) for a in operator if a)
    highest = free_exponents(tower, operator, top, types) + [b.degree(level) - top for b in rhs]
    if not highest:
        return range(0)
    bottom = min(polynomials.lowest_term(a, level)[0] for a in operator if a)
    lowest = free_exponents(tower, operator, bottom, types) + [
        order_at_zero(tower, b) - bottom for b in rhs
    ]
    return range(min(lowest), max(highest) + 1) if lowest else range(0)
