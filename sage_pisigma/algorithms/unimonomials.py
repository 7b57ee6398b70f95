r"""
The first `n \ge 0` at which two irreducible polynomials meet, for any `\sigma(t) = a t + b`.

Unlike a monomial, such a `t` can have periodic polynomials, so the answer need not be unique.
"""

from __future__ import annotations

import math

from ..arithmetic.element import Element
from ..towers.tower import Tower
from .relations import relations
from .shifts import pi_regularity


def first_meeting(tower: Tower, p: Element, q: Element) -> int | None:
    """Return the least `n \\ge 0` with `\\sigma^n p = q` up to a unit, for monic `p` and `q`."""
    level = tower.level
    if p.degree(level) != q.degree(level):
        return None
    found = (n for n in _possible_steps(tower, p, q) if n is not None and n >= 0)
    return next((n for n in found if tower.sigma(p, n).monic(level) == q), None)


def _torsion(base: Tower, f: Element) -> int | None:
    """The order of `f`, if it is a constant root of unity."""
    lattice = relations(base, [f]) if base.sigma(f) == f else []
    return lattice[0][0] if lattice and f ** lattice[0][0] == 1 else None


def _possible_steps(tower: Tower, p: Element, q: Element) -> list[int | None]:
    base, level, a = tower.base, tower.level, tower.alpha
    degree = p.degree(level)
    center, target = (f.coefficient(level, degree - 1) / degree for f in (p, q))
    # With theta = sigma/a, the centre of p moves by b + theta(b) + ... + theta^(n-1)(b).
    b, gap = (tower.beta + base.sigma(center)) / a - center, target - center
    if b:
        ratio = base.sigma(b) / (a * b)
        if ratio == 1:
            return [(gap / b).as_integer()]
        if _torsion(base, ratio) is None:
            last = b + base.sigma(gap) / a - gap
            return [pi_regularity(base, ratio, last / b)] if last else []
        center -= b / (ratio - 1)
    # Now sigma(s) = a*s for s = t + center, and each term of p moves by itself.
    period = 1
    terms = (f.substitute([(level, tower.t - center)]).coefficients(level) for f in (p, q))
    for i, (u, v) in enumerate(zip(*terms)):
        if bool(u) != bool(v):
            return []
        if u:
            ratio = base.sigma(u) / u * a ** (i - degree)
            if (order := _torsion(base, ratio)) is None:
                return [pi_regularity(base, ratio, v / u)]
            period = math.lcm(period, order)
    return list(range(period))
