r"""
The lattice `M` of exponents `e` with `\prod f_i^{e_i} = \sigma(w)/w`, and the pseudo-orbit.

In each shift class the exponents must cancel. What remains is the same problem for the leading
coefficients in `k`, up to powers of `\sigma(t)/t` if `t` is a product ([Kar1981]_, Theorem 8).
"""

from __future__ import annotations

from collections.abc import Sequence

from ..arithmetic import lattices
from ..arithmetic.element import Element
from ..arithmetic.lattices import Lattice, Progression
from ..towers.tower import Tower
from .shifts import shift_classes


def relations(tower: Tower, elements: Sequence[Element]) -> Lattice:
    """Return `M(f_1, \\dots, f_n)` for nonzero elements."""
    if not elements:
        return []
    if not tower.level:
        return tower.ground.relations(elements)
    factors = [tower.factors(f) for f in elements]
    constraints = [[sum(e.values()) for e in c.exponents] for c in shift_classes(tower, factors)]
    if tower.is_pi:
        constraints.append([f.get(tower.t, 0) for f in factors])
    if not lattices.restrict(lattices.identity(len(elements)), constraints):
        return []
    below = relations_below(tower, [f.leading(tower.level) for f in elements])
    return lattices.restrict(below, constraints)


def relations_below(tower: Tower, elements: Sequence[Element]) -> Lattice:
    """Return `M` in `k(t)` for elements of `k`."""
    if not tower.is_pi:
        return relations(tower.base, elements)
    return lattices.hermite([row[:-1] for row in relations(tower.base, [*elements, tower.alpha])])


def pseudo_orbit(tower: Tower, u: Element, v: Element) -> Progression | None:
    """Return the `\\gamma` with `u^\\gamma \\sim v`."""
    return lattices.logarithms(relations(tower, [v, u]))


def are_similar(tower: Tower, u: Element, v: Element) -> bool:
    """Return whether `u/v = \\sigma(w)/w` for some `w`."""
    if tower.is_over_constants and not tower.is_pi and u.leading(1) != v.leading(1):
        return False
    return u == v or relations(tower, [u / v]) == [[1]]
