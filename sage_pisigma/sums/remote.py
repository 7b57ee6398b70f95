"""Evaluating the definite sums of an expression on an executor."""

from __future__ import annotations

from concurrent.futures import Executor
from typing import Any

from ..parallel.mapping import in_order
from ..parallel.progress import progress
from ..sequences import syntax
from .definite_sum import DefiniteSum
from .results import evaluation_from, plain_evaluation, plain_relation, relation_from
from .session import Session


def _evaluate(expr: Any, n: Any, prefer_harmonic: bool) -> tuple[Any, Any]:
    total = DefiniteSum.of(syntax.parse(expr), {}, n)
    session = Session(prefer_harmonic, total.node.free - {str(n)})
    return plain_evaluation(session.evaluation(total)), plain_relation(session.recurrence(total))


def evaluate_remotely(executor: Executor, session: Session, sums: list[DefiniteSum]) -> None:
    """Give the session the recurrences and closed forms of the sums."""
    unique = {total.key: total for total in sums}
    tasks = [(total.expression, total.n, session.prefer_harmonic) for total in unique.values()]
    for key, (found, relation) in zip(
        unique, progress(in_order(executor, _evaluate, tasks), "sums", len(tasks))
    ):
        session.evaluations[key], session.recurrences[key, 0] = (
            evaluation_from(found),
            relation_from(relation),
        )
