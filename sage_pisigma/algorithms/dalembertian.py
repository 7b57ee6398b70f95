r"""
D'Alembertian solutions ([AP1994]_).

1. Split off the right factors of all hypergeometric solutions, again and again.
2. What is left has no hypergeometric solution. So a d'Alembertian solution of its inhomogeneous
   equation lies in the ring of the right side, and is found term by term.
3. Undo the first-order factors one at a time, each by one indefinite sum.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ..arithmetic.element import Element
from ..towers import operators
from ..towers.ground import Operator
from ..towers.tower import Tower
from . import hypergeometric
from .parameterized import solve_parameterized
from .terms import RingTerm


@dataclass(frozen=True)
class FirstOrder:
    """
    A right factor `E - r`.

    It comes from a solution with certificate ``original`` of the operator as it stood after the
    first ``origin`` factors were split off.
    """

    ratio: Element
    original: Element
    origin: int


def certificates(tower: Tower, space: hypergeometric.SimilarSolutions) -> list[Element]:
    """Return the certificates of a class of solutions, the simplest first."""
    cofactors = sorted(
        space.polynomials, key=lambda v: (v.degree(tower.level) if tower.level else 0, v.size())
    )
    return [space.candidate.ratio * tower.sigma(v) / v for v in cofactors]


def image_certificate(tower: Tower, operator: Sequence[Element], ratio: Element) -> Element:
    """Return the certificate of `M(y)` from that of `y`, which `M` must not annihilate."""
    image = operators.divide_first_order(tower, operator, ratio)[1]
    return ratio * tower.sigma(image) / image


def right_factors(tower: Tower, operator: Operator) -> tuple[Operator, list[FirstOrder]]:
    """Return `Q` and the factors, rightmost first, with `L = Q (E - r_m) \\cdots (E - r_1)`."""
    factors: list[FirstOrder] = []
    while len(operator) > 1:
        spaces = hypergeometric.solutions(tower, operators.primitive(tower, operator)[0])
        if not spaces:
            break
        origin = len(factors)
        for original in (r for space in spaces for r in certificates(tower, space)):
            ratio = original
            for earlier in factors[origin:]:
                ratio = image_certificate(tower, (-earlier.ratio, tower.one), ratio)
            factors.append(FirstOrder(ratio, original, origin))
            operator = operators.divide_first_order(tower, operator, ratio)[0]
    return operator, factors


def apply(operator: Sequence[Element], y: RingTerm) -> RingTerm:
    return sum((y.sigma(i) * a for i, a in enumerate(operator) if a), y.ring.zero)


def undo(ratio: Element, z: RingTerm) -> RingTerm:
    """Return a `y` with `\\sigma(y) - r y = z`."""
    y = z.ring.hypergeometric(ratio)
    return y * z.ring.antidifference(z.sigma(-1) * y.inverse())


def solve_within(operator: Operator, rhs: RingTerm) -> RingTerm | None:
    """
    Return a solution of `L(y) = b` that needs no more sums than `b` has.

    If `L` has no hypergeometric solution and `b` no family, ``None`` proves that there is no d'Alembertian one.
    """
    if rhs.has_members():
        return None if operator[1:] else rhs * operator[0].inverse()
    ring, tower, y = rhs.ring, rhs.ring.tower, rhs.ring.zero
    while rhs:
        product, monomial, f = max(
            rhs, key=lambda part: [dict(part[1]).get(s, 0) for s in ring.sums[::-1]]
        )
        found = solve_parameterized(tower, operators.twist(tower, operator, product.ratio), [f])
        if (solution := next((s for s in found if s.c[0]), None)) is None:
            return None
        step = RingTerm(ring, {(product, monomial): solution.g / solution.c[0]})
        y, rhs = y + step, rhs - apply(operator, step)
    return y


def solve(operator: Operator, rhs: RingTerm) -> tuple[list[RingTerm], RingTerm | None, Operator]:
    """For a trimmed operator, return a basis, a particular solution if any, and the left factor."""
    left, factors = right_factors(rhs.ring.tower, operator)

    def lift(y: RingTerm, count: int) -> RingTerm:
        for factor in reversed(factors[:count]):
            y = undo(factor.ratio, y)
        return y

    basis = [lift(rhs.ring.hypergeometric(f.original), f.origin) for f in factors]
    if (particular := solve_within(operator, rhs)) is None:
        upper = solve_within(left, rhs)
        particular = None if upper is None else lift(upper, len(factors))
    return basis, particular, left
