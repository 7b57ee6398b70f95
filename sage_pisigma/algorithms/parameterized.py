r"""
All `(g, c)` with `L(g) = c_1 b_1 + \dots + c_m b_m` ([ABPS2021]_, Section 5).

1. Find `B` such that `g/B` is a polynomial, or a Laurent polynomial for a product `t`.
2. Bound the exponents of that polynomial.
3. Find its coefficients from the top. Each takes one parameterized equation in `k`.

For a product, step 2 needs hypergeometric solutions over `k`, and those need polynomial solutions. Both
sides of this recursion stand here, and the modules for the steps get them as arguments.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache

from flint import fmpq_poly

from ..arithmetic import modular_kernel, polynomials
from ..arithmetic.element import Element
from ..arithmetic.linear import Vector
from ..parallel.progress import progress
from ..towers import operators
from ..towers.ground import Operator, Solution
from ..towers.tower import Tower
from . import banded, partials, pi_bounds, sigma_bound
from .candidates import UNLIMITED, Candidate, Family, Limits, Search
from .relations import are_similar
from .shifts import MAX_DEGREE
from .sieve import Sieve
from .trials import tried
from .valuations import Divisor, divisor_bound, without_long_runs

#: The banded recurrence takes over from this degree plus twice the order and degree of the operator.
BANDED_DEGREE = 40
#: Otherwise, from this degree on, the system over the rationals is solved modulo primes.
MODULAR_DEGREE = 30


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
    # Between singularities that lie far apart, solutions seldom have the poles that they could have.
    order = len(operator) - 1
    near = [(c, without_long_runs(c, e, order)) for c, e in divisor]
    if near != divisor:
        found = _multiples(tower, operator, rhs, near)
        if len(found) == order + len(rhs) or len(found) == _most(tower, operator, rhs, divisor):
            return found
    return _multiples(tower, operator, rhs, divisor)


def _most(tower: Tower, operator: Operator, rhs: list[Element], divisor: Divisor) -> int | None:
    """An upper bound on the dimension of the solutions, where one is cheap to find."""
    if tower.is_pi or not tower.is_over_constants:
        return None
    gain, indicial = sigma_bound.indicial_polynomial(tower, operator)
    degrees = [*polynomials.integer_roots(indicial, 1), *(b.degree(1) - gain for b in rhs if b)]
    if not degrees:
        return 0
    size = sum(c.degree * j * e for c, exponents in divisor for j, e in exponents.items())
    return Sieve(tower, operator, rhs).dimension(tower.one, divisor, max(degrees) - size)


def _multiples(
    tower: Tower, operator: Operator, rhs: list[Element], divisor: Divisor
) -> list[Solution]:
    """The solutions `B v` with a (Laurent) polynomial `v`."""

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
        return pi_bounds.laurent_range(tower, operator, rhs, solution_types)
    return range(sigma_bound.degree_bound(tower, operator, rhs, solve_parameterized) + 1)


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
        moved = prepare(tower, [a / tower.sigma(den, i) for i, a in enumerate(operator)], rhs)
        exponents = exponent_range(tower, *moved)
        den *= tower.t ** max(-exponents.start, 0) if exponents else 1
    return den


def _units(tower: Tower, size: int) -> list[Vector]:
    return [[tower.one if i == j else tower.zero for j in range(size)] for i in range(size)]


def polynomial_solutions(
    tower: Tower, operator: Operator, rhs: Sequence[Element], exponents: range
) -> list[Solution]:
    """Return a basis of the solutions that are polynomials with these exponents."""
    if exponents and max(-exponents.start, exponents.stop) > MAX_DEGREE:
        raise NotImplementedError(
            f"a solution may have degree {max(-exponents.start, exponents.stop - 1)}, "
            f"above the limit of {MAX_DEGREE}"
        )
    if not tower.is_over_constants:
        return _by_recursion(tower, operator, rhs, exponents)
    width = len(operator) + max(a.degree(1) for a in operator)
    if not tower.is_pi and len(exponents) > BANDED_DEGREE + 2 * width:
        return banded.polynomial_solutions(tower, operator, rhs, exponents.stop - 1)
    if len(exponents) >= MODULAR_DEGREE and not exponents.start:
        if (found := _by_primes(tower, operator, rhs, exponents.stop)) is not None:
            return found
    return _by_linear_algebra(tower, operator, rhs, exponents)


def _by_recursion(
    tower: Tower, operator: Operator, rhs: Sequence[Element], exponents: range
) -> list[Solution]:
    """Each coefficient, from the top, solves a parameterized equation in the field below."""
    base, level = tower.base, tower.level
    top = max(a.degree(level) for a in operator)
    leading = pi_bounds.layer(tower, operator, top)
    found = partials.initial(tower, rhs)
    highest = max([exponents.stop - 1, *(max(p.residual) - top for p in found if p.residual)])
    for d in progress(range(highest, exponents.start - 1, -1), "coefficients") if exponents else ():
        tops = [p.residual.pop(d + top, base.zero) for p in found]
        if d in exponents:
            solutions = solve_parameterized(
                base, operators.twist(base, leading, tower.alpha**d), tops
            )
        else:
            solutions = [Solution(base.zero, c) for c in base.constant_relations(tops)]
        found = [partials.mixed(s.c, found) for s in solutions]
        terms = [(p, s.g) for p, s in zip(found, solutions) if s.g]
        for i, a in enumerate(operator) if terms else ():
            lower = _lower_terms(tower, a, i, d, top)
            for p, g in terms:
                p.g[d] = g
                partials.add_multiple(p.residual, -base.sigma(g, i), lower)
    return [
        Solution(partials.polynomial(tower, p.g), partials.dense(p.c, range(len(rhs)), tower.zero))
        for p in partials.completed(base, found)
    ]


def _lower_terms(tower: Tower, a: Element, i: int, d: int, top: int) -> partials.Sparse:
    """The coefficients of `a \\sigma^i(t^d)` below the degree ``d + top``."""
    step = tower.sigma(tower.t, i)
    scale, start = (step / tower.t, d) if tower.is_pi else (step, 0)
    return partials.sparse((a * scale**d).coefficients(tower.level)[: d + top - start], start)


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


def _by_primes(
    tower: Tower, operator: Operator, rhs: Sequence[Element], size: int
) -> list[Solution] | None:
    """The same basis, if all coefficients are rational and the right sides are polynomials."""
    steps, count = [tower.sigma(tower.t, i) for i in range(len(operator))], len(operator)

    def solve(*dense: fmpq_poly) -> list[fmpq_poly]:
        return modular_kernel.solutions(
            dense[:count], dense[count : 2 * count], dense[2 * count :], size
        )

    if not all(b.is_polynomial(1) for b in rhs):
        return None
    if (packed := operator[0].dense_operation(solve, [*operator[1:], *steps, *rhs], 1)) is None:
        return None
    rows = (
        partials.dense(partials.sparse(f.coefficients(1)), range(size + len(rhs)), tower.base.zero)
        for f in packed
    )
    return [Solution(tower.from_coefficients(row[:size]), row[size:]) for row in rows]


def telescope(tower: Tower, f: Element, ratio: Element | None = None) -> Element | None:
    """Return a `g` with `r \\sigma(g) - g = f`, where `r` is 1 unless given."""
    for solution in solve_parameterized(tower, (-tower.one, ratio or tower.one), [f]):
        if solution.c[0]:
            return solution.g / solution.c[0]
    return None


# The hypergeometric solutions, which the bounds for a product need one level down


def families(tower: Tower, operator: Operator, limits: Limits) -> Iterator[Family]:
    if tower.level:
        return Search(tower, operator, limits, solution_types).families()
    types = solution_types(tower, operator)
    return (Family(len(operator), iter([iter([Candidate(tower, u, [], [])])])) for u, _ in types)


def try_here(
    tower: Tower, operator: Operator, found: Iterator[Candidate]
) -> Iterator[tuple[Candidate, list[Element]]]:
    """Try the candidates one by one in this process."""
    return ((c, cofactors(tower, operator, c.ratio, c.degree)) for c in found)


def cofactors(
    tower: Tower, operator: Operator, ratio: Element, degree: int | None
) -> list[Element]:
    """Return a basis of the polynomial cofactors of a candidate, with a degree bound if known."""
    if len(operator) == 2 and ratio == -operator[0] / operator[1]:
        return [tower.one]
    if not tower.level:
        return [
            s.g for s in solve_parameterized(tower, operators.twist(tower, operator, ratio), ())
        ]
    if tower.is_pi and not (
        exponents := pi_bounds.cofactor_range(tower, operator, ratio, solution_types)
    ):
        return []
    # Clearing the small denominators first spares all gcds with the large coefficients.
    weights = operators.twist(tower, [tower.one] * len(operator), ratio)
    twisted = tuple(
        a * weight for a, weight in zip(operator, operators.primitive(tower, weights)[0])
    )
    if not tower.is_pi:
        exponents = exponent_range(tower, twisted, ()) if degree is None else range(degree + 1)
    return [s.g for s in polynomial_solutions(tower, twisted, (), exponents)]


@lru_cache(maxsize=256)
def solution_types(
    tower: Tower, operator: Operator, limits: Limits = UNLIMITED
) -> list[tuple[Element, int]]:
    """
    Return dissimilar elements, one similar to each certificate of a trimmed operator.

    Each comes with a lower bound on the number of similar factors in a factorization.
    """
    if len(operator) < 2:
        return []
    if not tower.level:
        return _dissimilar(tower, tower.ground.candidates(operator))
    if len(operator) == 2 and not limits:
        return [(-operator[0] / operator[1], 1)]
    operator = operators.primitive(tower, operator)[0]
    found = tried(tower, operator, families(tower, operator, limits), try_here, len(operator) - 1)
    return [(space.candidate.reduced, len(space.polynomials)) for space in found]


def _dissimilar(tower: Tower, types: list[tuple[Element, int]]) -> list[tuple[Element, int]]:
    if tower.ground.is_constant:
        return types
    kept: list[tuple[Element, int]] = []
    for u, dimension in types:
        if not any(are_similar(tower, u, v) for v, _ in kept):
            kept.append((u, dimension))
    return kept
