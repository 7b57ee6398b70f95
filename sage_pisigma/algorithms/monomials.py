"""Whether a new generator is a monomial ([ABPS2021]_, Theorem 3)."""

from __future__ import annotations

from ..arithmetic import polynomials
from ..arithmetic.element import Element
from ..towers.tower import Tower
from .parameterized import solve_parameterized
from .relations import pseudo_orbit, relations
from .shifts import shift_classes


def antiquotient(tower: Tower, f: Element) -> Element | None:
    """Return a `w` with `\\sigma(w)/w = f`, if there is one."""
    if f == 1:
        return tower.one
    if not tower.level:
        found = solve_parameterized(tower, (-f, tower.one), ())
        return found[0].g if found else None
    if f.degree(tower.level):
        return None
    factors = tower.factors(f)
    classes = shift_classes(tower, [factors])
    if any(sum(c.exponents[0].values()) for c in classes):
        return None
    unit, power = f.leading(tower.level), 0
    if tower.is_pi:
        orbit = pseudo_orbit(tower.base, tower.alpha, unit)
        if orbit is None:
            return None
        power = orbit.offset
    below = antiquotient(tower.base, unit / tower.alpha**power)
    if below is None:
        return None
    parts = (c.antiquotient(c.exponents[0]) for c in classes)
    return polynomials.product(parts, tower.one) * below * tower.t**power


def radical_order(tower: Tower, alpha: Element) -> int | None:
    """Return the least `n > 0` with `\\alpha^n = \\sigma(w)/w`, if there is one."""
    lattice = relations(tower, [alpha])
    return lattice[0][0] if lattice else None
