r"""
Hypergeometric solutions over the given constants ([ABPS2021]_, ``th:riccati``, ``th:hyper``).

For each candidate `r`, the cofactors are the polynomial solutions of the operator twisted by `r`.
The search ends early once it has as many solutions as there can be.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache, partial

from ..arithmetic.element import Element
from ..parallel.progress import progress
from ..towers import operators
from ..towers.ground import Operator
from ..towers.tower import Tower
from .candidates import UNLIMITED, Candidate, Family, Limits, Search
from .parameterized import exponent_range, polynomial_solutions, solve_parameterized
from .relations import are_similar

#: Pairs candidates with their polynomial cofactors, in order and on demand.
Trials = Callable[[Iterator[Candidate]], Iterator[tuple[Candidate, list[Element]]]]


@dataclass(frozen=True)
class SimilarSolutions:
    """The solutions with certificates `r \\sigma(v)/v`, for `r` the ratio of the candidate."""

    candidate: Candidate
    polynomials: list[Element]

    def cofactors(self) -> list[Element]:
        """Return the cofactors that go with the reduced candidate."""
        return [v * self.candidate.cofactor for v in self.polynomials]


def candidates(tower: Tower, operator: Operator, limits: Limits = UNLIMITED) -> list[Element]:
    """Return a set that has an element similar to each certificate, for a primitive operator."""
    families = _families(tower, operator, limits) if len(operator) > 1 else ()
    return [candidate.reduced for family in families for candidate in family.candidates]


def solutions(
    tower: Tower,
    operator: Operator,
    limits: Limits = UNLIMITED,
    skip: Callable[[Element], bool] | None = None,
    wanted: int | None = None,
    on_found: Callable[[SimilarSolutions], int] = lambda space: len(space.polynomials),
    trials: Trials | None = None,
) -> list[SimilarSolutions]:
    """
    Return the solutions of a primitive operator, by similarity class.

    Candidates that ``skip`` accepts are passed over. The search stops when the values of
    ``on_found`` add up to ``wanted``, which is the order unless given.
    """
    found: list[SimilarSolutions] = []
    trials = trials or partial(_try_here, tower, operator)
    missing = len(operator) - 1 if wanted is None else wanted
    for family in _families(tower, operator, limits) if missing else ():
        capacity = family.capacity
        wanted_ones = (c for c in family.candidates if not (skip and skip(c.reduced)))
        for candidate, polynomials in progress(trials(wanted_ones), "candidates"):
            if polynomials:
                found.append(SimilarSolutions(candidate, polynomials))
                missing, capacity = missing - on_found(found[-1]), capacity - len(polynomials)
                if missing <= 0:
                    return found
                if capacity <= 0:
                    break
    return found


def _families(tower: Tower, operator: Operator, limits: Limits) -> Iterator[Family]:
    if tower.level:
        return Search(tower, operator, limits, solution_types).families()
    types = solution_types(tower, operator)
    return (Family(len(operator), iter([Candidate(tower, u, [], [])])) for u, _ in types)


def _try_here(
    tower: Tower, operator: Operator, found: Iterator[Candidate]
) -> Iterator[tuple[Candidate, list[Element]]]:
    return ((c, cofactors(tower, operator, c.ratio, c.degree)) for c in found)


def cofactors(
    tower: Tower, operator: Operator, ratio: Element, degree: int | None
) -> list[Element]:
    """Return a basis of the polynomial cofactors of a candidate, with a degree bound if known."""
    if len(operator) == 2 and ratio == -operator[0] / operator[1]:
        return [tower.one]
    twisted = operators.twist(tower, operator, ratio)
    if not tower.level:
        return [s.g for s in solve_parameterized(tower, twisted, ())]
    twisted = operators.primitive(tower, twisted)[0]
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
    found = solutions(tower, operators.primitive(tower, operator)[0], limits)
    return [(space.candidate.reduced, len(space.polynomials)) for space in found]


def _dissimilar(tower: Tower, types: list[tuple[Element, int]]) -> list[tuple[Element, int]]:
    if tower.ground.is_constant:
        return types
    kept: list[tuple[Element, int]] = []
    for u, dimension in types:
        if not any(are_similar(tower, u, v) for v, _ in kept):
            kept.append((u, dimension))
    return kept
