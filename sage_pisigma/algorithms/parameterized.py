r"""
All `(g, c)` with `L(g) = c_1 b_1 + \dots + c_m b_m` ([ABPS2021]_, Section 5).

1. Find `B` such that `g/B` is a polynomial, or a Laurent polynomial for a product `t`.
2. Bound the exponents of that polynomial.
3. Find its coefficients from the top. Each takes one parameterized equation in `k`.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from ..arithmetic import polynomials
from ..arithmetic.element import Element
from ..arithmetic.linear import Vector, combine
from ..towers import operators
from ..towers.ground import Operator, Solution
from ..towers.tower import Tower
from . import pi_bounds, sigma_bound
from .shifts import MAX_DEGREE
from .valuations import divisor_bound


def solve_parameterized(
    tower: Tower, operator: Sequence[Element], rhs: Sequence[Element]
) -> list[Solution]:
    """Return a basis of the solutions in the tower. The operator must not be zero."""
    operator, rhs = prepare(tower, operator, rhs)
    if not any(rhs):
        zeros = [tower.zero] * len(rhs)
        found = [Solution(g, zeros) for g in _rational_solutions(tower, operator)]
        return found + [Solution(tower.zero, c) for c in _units(tower, len(rhs))]
    return _solve(tower, operator, rhs)


def prepare(
    tower: Tower, operator: Sequence[Element], rhs: Sequence[Element]
) -> tuple[Operator, list[Element]]:
    """Return the equivalent equation whose operator is trimmed and primitive."""
    operator, steps = operators.trim(tower, operator)
    operator, scale = operators.primitive(tower, operator)
    return operator, [tower.sigma(b, -steps) * scale if b else b for b in rhs]


@lru_cache(maxsize=256)
def _rational_solutions(tower: Tower, operator: Operator) -> list[Element]:
    return [s.g for s in _solve(tower, operator, [])]


def _solve(tower: Tower, operator: Operator, rhs: list[Element]) -> list[Solution]:
    if len(operator) == 1:
        return [Solution(b / operator[0], c) for b, c in zip(rhs, _units(tower, len(rhs)))]
    if not tower.level:
        return tower.ground.solve_parameterized(operator, rhs)
    divisor = divisor_bound(tower, operator, rhs)
    if divisor is None:
        return []

    def expanded() -> Element:
        return polynomials.product((c.antiquotient(e) for c, e in divisor), tower.one)

    if divisor:
        ratio = polynomials.product((c.product(e) for c, e in divisor), tower.one)
        scale = expanded().inverse() if rhs else tower.one
        operator, rhs = prepare(
            tower, operators.twist(tower, operator, ratio), [b * scale for b in rhs]
        )
    found = polynomial_solutions(tower, operator, rhs, exponent_range(tower, operator, rhs))
    factor = expanded() if found else tower.one
    return [Solution(s.g * factor, s.c) for s in found]


def exponent_range(tower: Tower, operator: Operator, rhs: Sequence[Element]) -> range:
    """Return the exponents that a polynomial or Laurent polynomial solution can have."""
    if tower.is_pi:
        return pi_bounds.laurent_range(tower, operator, rhs)
    return range(sigma_bound.degree_bound(tower, operator, rhs) + 1)


def universal_denominator(tower: Tower, operator: Operator, rhs: list[Element]) -> Element:
    """Return a monic polynomial that the denominator of each solution divides."""
    if len(operator) == 1:
        den = tower.one
        for b in rhs:
            den *= (b / operator[0] * den).denominator(tower.level)
        return den.monic(tower.level)
    divisor = divisor_bound(tower, operator, rhs) or []
    poles = (c.product(c.accumulated(e, poles_only=True)) for c, e in divisor)
    den = polynomials.product(poles, tower.one).inverse()
    if tower.is_pi:
        # The bound on the order at t holds for rational solutions too.
        exponents = pi_bounds.laurent_range(
            tower, *prepare(tower, [a / tower.sigma(den, i) for i, a in enumerate(operator)], rhs)
        )
        den *= tower.t ** max(-exponents.start, 0) if exponents else 1
    return den


def _units(tower: Tower, size: int) -> list[Vector]:
    return [[tower.one if i == j else tower.zero for j in range(size)] for i in range(size)]


@dataclass(frozen=True)
class _Partial:
    """The upper terms ``g`` of a solution, and what they leave of the right side."""

    g: Element
    c: Vector
    residual: Element


def polynomial_solutions(
    tower: Tower, operator: Operator, rhs: Sequence[Element], exponents: range
) -> list[Solution]:
    """Return a basis of the solutions that are polynomials with these exponents."""
    if exponents and max(-exponents.start, exponents.stop) > MAX_DEGREE:
        raise NotImplementedError(
            f"a solution may have degree {max(-exponents.start, exponents.stop - 1)}, "
            f"above the limit of {MAX_DEGREE}"
        )
    if tower.is_over_constants:
        return _by_linear_algebra(tower, operator, rhs, exponents)
    level, zeros = tower.level, [tower.zero] * len(rhs)
    top = max(a.degree(level) for a in operator)
    leading = pi_bounds.layer(tower, operator, top)
    partials = [_Partial(tower.zero, c, b) for b, c in zip(rhs, _units(tower, len(rhs)))]

    def mix(weights: Vector) -> _Partial:
        g = combine(weights, [p.g for p in partials], tower.zero)
        c = [combine(weights, column, tower.zero) for column in zip(*(p.c for p in partials))]
        return _Partial(g, c or zeros, combine(weights, [p.residual for p in partials], tower.zero))

    highest = max([exponents.stop - 1, *(b.degree(level) - top for b in rhs if b)])
    for d in range(highest, exponents.start - 1, -1) if exponents else ():
        tops = [
            p.residual.leading(level) if p.residual.degree(level) == d + top else tower.zero
            for p in partials
        ]
        if d in exponents:
            step = operators.twist(tower.base, leading, tower.alpha**d)
            solutions = solve_parameterized(tower.base, step, tops)
        else:
            solutions = [Solution(tower.zero, c) for c in tower.base.constant_relations(tops)]
        extended = []
        for solution in solutions:
            p, term = mix(solution.c), solution.g * tower.t**d
            if term:
                p = _Partial(p.g + term, p.c, p.residual - operators.apply(tower, operator, term))
            extended.append(p)
        partials = extended
    complete = map(mix, tower.constant_relations([p.residual for p in partials]))
    return [Solution(p.g, p.c) for p in complete]


def _by_linear_algebra(
    tower: Tower, operator: Operator, rhs: Sequence[Element], exponents: range
) -> list[Solution]:
    """Over the constants, all coefficients come from one nearly triangular system."""
    steps = [tower.sigma(tower.t, i) for i, a in enumerate(operator) if a]
    terms = [a * step**exponents.start for a, step in zip(filter(None, operator), steps)]
    images = []
    for _ in exponents:
        images.append(sum(terms, tower.zero))
        terms = [term * step for term, step in zip(terms, steps)]
    size, scale = len(images), tower.t**exponents.start
    relations = tower.constant_relations([*images, *(-b for b in rhs)])
    return [Solution(tower.from_coefficients(v[:size]) * scale, v[size:]) for v in relations]


def telescope(tower: Tower, f: Element, ratio: Element | None = None) -> Element | None:
    """Return a `g` with `r \\sigma(g) - g = f`, where `r` is 1 unless given."""
    for solution in solve_parameterized(tower, (-tower.one, ratio or tower.one), [f]):
        if solution.c[0]:
            return solution.g / solution.c[0]
    return None
