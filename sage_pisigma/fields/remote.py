"""Trying hypergeometric candidates on an executor."""

from __future__ import annotations

from collections.abc import Iterator
from concurrent.futures import Executor
from itertools import islice, tee
from typing import Any

from ..algorithms.candidates import Candidate
from ..algorithms.hypergeometric import cofactors
from ..arithmetic.element import Element
from ..parallel.mapping import in_order
from ..towers.ground import Operator

#: Candidates in one task, and tasks sent ahead. Those past the last solution are wasted.
_CHUNK, _AHEAD = 8, 32


def _try(operator: list[Any], candidates: list[tuple[Any, int | None]]) -> list[list[Any]]:
    field, values = operator[0].parent(), tuple(a._value for a in operator)
    return [
        [*map(field._wrap, cofactors(field._tower, values, r._value, degree))]
        for r, degree in candidates
    ]


def remote_trials(
    executor: Executor, field: Any, operator: Operator, candidates: Iterator[Candidate]
) -> Iterator[tuple[Candidate, list[Element]]]:
    sent, kept = tee(iter(lambda: list(islice(candidates, _CHUNK)), []))
    wrapped = [*map(field._wrap, operator)]
    tasks = ((wrapped, [(field._wrap(c.ratio), c.degree) for c in chunk]) for chunk in sent)
    for results, chunk in zip(in_order(executor, _try, tasks, _AHEAD), kept):
        yield from ((c, [v._value for v in found]) for c, found in zip(chunk, results))
