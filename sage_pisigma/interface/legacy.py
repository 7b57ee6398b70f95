"""
What opens the pickles of format 1, which hold Sage expressions.

They name their functions and classes by places that are gone, so this module fills those places.
"""

from __future__ import annotations

import sys
from dataclasses import replace
from typing import Any

from ..fields import field, results, storage
from ..notations.sage_functions import HarmonicSum, QBinomial, QPochhammer
from ..notations.syntax import Equation
from ..recurrences.answers import Fitted, General
from ..recurrences.equation import Recurrence
from ..sums.normal_forms import Simplified
from ..sums.outcomes import Obstacle, Relation, shifted
from ..sums.proving import Refutation, decide
from ..terms.conditions import Condition, Proviso, nonzero, stated
from ..terms.parameters import of_answer
from ..terms.regions import Region
from ..terms.term import Term
from .identities import Verdict
from .inputs import term_of, unknown_of
from .solutions import RecurrenceSolution
from .sum_results import SimplifiedSum, SumRecurrence

__all__ = ["HarmonicSum", "QBinomial", "QPochhammer"]

for _path in (
    "sequences",
    "sequences.functions",
    "recurrences.result",
    "sums.results",
    "sums.identities",
):
    sys.modules[f"sage_pisigma.{_path}"] = sys.modules[__name__]
for _moved in (
    field.restore_field,
    results.restore_solution,
    results.restore_list,
    results.restore_orbit,
):
    setattr(storage, _moved.__name__, _moved)


def _conditions(stored: list[Any]) -> tuple[Condition, ...]:
    return tuple(stated(c) if isinstance(c, str) else nonzero(term_of(c.lhs())) for c in stored)


def _optional(expr: object) -> Term | None:
    return None if expr is None else term_of(expr)


def restore_solution(
    version: int, equation: Any, unknown: Any, first: Any, initial: Any, general: Any, fitted: Any
) -> RecurrenceSolution:
    sides, left = [*map(term_of, equation.operands())], general["left_factor"]
    return RecurrenceSolution._restored(
        replace(Recurrence.of(sides[0], sides[1], unknown_of(unknown)), holds_from=first),
        {term_of(index): term_of(value) for index, value in initial.items()},
        General(
            [*map(term_of, general["basis"])],
            _optional(general["particular"]),
            left and [*map(term_of, left)],
            int(general["valid_from"]),
            _conditions(general["conditions"]),
            general["reason"],
        ),
        fitted
        and Fitted(
            term_of(fitted["expression"]),
            int(fitted["valid_from"]),
            _conditions(fitted["conditions"]),
            {index: term_of(name) for index, name in fitted["free"].items()},
        ),
    )


def restore_recurrence(version: int, data: dict[str, Any], unknown: Any) -> SumRecurrence:
    total, n = term_of(data["total"][0]), str(data["total"][1])
    coefficients = tuple(map(term_of, data["coefficients"]))
    sums = tuple(shifted(total, {n: i}, Region(n)) for i in range(len(coefficients)))
    rhs, proviso = term_of(data["rhs"]), Proviso(int(data["start"]))
    relation = Relation(sums, coefficients, rhs, proviso, _optional(data["certificate"]))
    return SumRecurrence(relation, unknown_of(unknown), _conditions(data["conditions"]))


def restore_sum(
    version: int, original: Any, n: Any, expression: Any, start: int, conditions: Any, unsolved: Any
) -> SimplifiedSum:
    name, relations = None if n is None else str(n), tuple(found._relation for found in unsolved)
    other = next((found._n for found in unsolved if found._n != name), None)
    found = Simplified(term_of(expression), int(start), _conditions(conditions), relations, other)
    return SimplifiedSum(term_of(original), name, found)


def restore_verdict(
    version: int, identity: Any, n: Any, start: int, status: str, detail: Any, given: Any = None
) -> Verdict:
    """The checker cannot follow a proof of this format, and some were wrong. So it is found again."""
    identity, n, start = given or (identity, n, start)
    (left, right), name, start = map(term_of, identity.operands()), str(n), int(start)
    if status == "proved":
        return Verdict(Equation(left, right), name, start, *decide(left, right, name, start))
    outcome = Refutation(int(detail)) if status == "refuted" else Obstacle(str(detail))
    return Verdict(
        Equation(left, right), name, start, outcome, [*of_answer(left - right, name, start)]
    )
