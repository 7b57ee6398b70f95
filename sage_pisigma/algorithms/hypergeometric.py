r"""
Hypergeometric solutions over the given constants ([ABPS2021]_, ``th:riccati``, ``th:hyper``).

For each candidate `r`, the cofactors are the polynomial solutions of the operator twisted by `r`.
The search ends early once it has as many solutions as there can be.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby

from ..arithmetic.element import Element
from ..parallel.progress import progress
from ..towers import operators
from ..towers.ground import Operator
from ..towers.tower import Tower
from .candidates import UNLIMITED, Candidate, Family, Limits, Search
from .parameterized import exponent_range, polynomial_solutions, solve_parameterized
from .pi_bounds import cofactor_range
from .relations import are_similar

#: Pairs the candidates of an operator with their polynomial cofactors, in order. It may read ahead.
Trials = Callable[[Tower, Operator, Iterator[Candidate]], Iterator[tuple[Candidate, list[Element]]]]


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
    return [c.reduced for family in families for batch in family.batches for c in batch]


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
    missing = len(operator) - 1 if wanted is None else wanted
    queue = _Queue(_families(tower, operator, limits) if missing else iter(()), skip)
    tried = (pair for run in queue.runs() for pair in (trials or try_here)(tower, operator, run))
    for candidate, polynomials in progress(tried, "candidates"):
        queue.report(len(polynomials))
        # A candidate that was read ahead may have become superfluous since.
        if polynomials and not (trials and skip and skip(candidate.reduced)):
            found.append(SimilarSolutions(candidate, polynomials))
            if (missing := missing - on_found(found[-1])) <= 0:
                break
    return found


class _Queue:
    """The candidates of all families. A family is left once it has all the solutions it can have."""

    def __init__(self, families: Iterator[Family], skip: Callable[[Element], bool] | None) -> None:
        self._families, self._skip = families, skip
        self._room: list[int] = []
        self._waiting: deque[int] = deque()

    def runs(self) -> Iterator[Iterator[Candidate]]:
        """Yield runs of candidates. A costly batch starts a new one, so it is not read ahead."""
        for _, batches in groupby(self._batches(), key=lambda item: item[0]):
            yield (c for _, family, batch in batches for c in self._read(family, batch))

    def report(self, dimension: int) -> None:
        """Take the number of solutions of the next candidate."""
        self._room[self._waiting.popleft()] -= dimension

    def _batches(self) -> Iterator[tuple[int, int, Iterator[Candidate]]]:
        run = 0
        for index, family in enumerate(self._families):
            self._room.append(family.capacity)
            for position, batch in enumerate(family.batches):
                run += position > 0
                yield run, index, batch
                if self._room[index] <= 0:
                    break

    def _read(self, family: int, batch: Iterator[Candidate]) -> Iterator[Candidate]:
        while self._room[family] > 0 and (candidate := next(batch, None)):
            if not (self._skip and self._skip(candidate.reduced)):
                self._waiting.append(family)
                yield candidate


def _families(tower: Tower, operator: Operator, limits: Limits) -> Iterator[Family]:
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
    if tower.is_pi and not (exponents := cofactor_range(tower, operator, ratio)):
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
