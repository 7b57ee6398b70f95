"""Trying hypergeometric candidates on an executor."""

from __future__ import annotations

import pickle
from collections.abc import Iterator
from concurrent.futures import Executor
from functools import lru_cache
from itertools import chain, count, islice, takewhile, tee
from typing import Any

from ..algorithms.candidates import Candidate
from ..algorithms.parameterized import cofactors
from ..arithmetic.element import Element
from ..parallel.mapping import in_order
from ..towers.ground import Operator
from ..towers.tower import Tower
from .algebraic import field_of

#: Tasks sent ahead. Those past the last solution are wasted.
_AHEAD = 32

#: The first candidates are likely to succeed, and go singly. Later tasks grow to this many.
_CHUNK = 8

_loaded = lru_cache(maxsize=1)(pickle.loads)


def _try(pickled: bytes, candidates: list[tuple[Any, int | None]]) -> list[list[Any]]:
    operator = _loaded(pickled)
    field, values = operator[0].parent(), tuple(a._value for a in operator)
    return [
        [*map(field._wrap, cofactors(field._tower, values, r._value, degree))]
        for r, degree in candidates
    ]


def remote_trials(
    executor: Executor,
    field: Any,
    tower: Tower,
    operator: Operator,
    candidates: Iterator[Candidate],
) -> Iterator[tuple[Candidate, list[Element]]]:
    """Try candidates in the tower of ``field``, or in that tower over more constants."""
    if (first := next(candidates, None)) is None:
        return
    candidates, wrap = chain([first], candidates), field_of(field, tower)._wrap
    sizes = (min(1 + i // _AHEAD, _CHUNK) for i in count())
    sent, kept = tee(takewhile(bool, (list(islice(candidates, size)) for size in sizes)))
    pickled = pickle.dumps([*map(wrap, operator)])
    tasks = ((pickled, [(wrap(c.ratio), c.degree) for c in chunk]) for chunk in sent)
    for results, chunk in zip(in_order(executor, _try, tasks, _AHEAD), kept):
        yield from ((c, [v._value for v in found]) for c, found in zip(chunk, results))
