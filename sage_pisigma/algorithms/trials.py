"""Trying candidates in turn. The search ends early once it has as many solutions as there can be."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import groupby

from ..arithmetic.element import Element
from ..parallel.progress import progress
from ..towers.ground import Operator
from ..towers.tower import Tower
from .candidates import Candidate, Family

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


def dimension(space: SimilarSolutions) -> int:
    return len(space.polynomials)


def tried(
    tower: Tower,
    operator: Operator,
    families: Iterator[Family],
    trials: Trials,
    missing: int,
    skip: Callable[[Element], bool] | None = None,
    on_found: Callable[[SimilarSolutions], int] = dimension,
) -> list[SimilarSolutions]:
    """Return the solutions of candidates, until the values of ``on_found`` add up to ``missing``."""
    found: list[SimilarSolutions] = []
    queue = _Queue(families, skip)
    pairs = (pair for run in queue.runs() for pair in trials(tower, operator, run))
    for candidate, polynomials in progress(pairs, "candidates"):
        queue.report(len(polynomials))
        # A candidate that was read ahead may have become superfluous since.
        if polynomials and not (skip and skip(candidate.reduced)):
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
