"""The closed form of a sequence whose values and recurrence are known."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from ..polishing.choice import polished
from ..polishing.linear_sums import linearized
from ..recurrences.equation import Recurrence
from ..recurrences.solve import fit
from ..systems.solving import Options, Solved
from ..terms.term import Term
from .problem import Posed


def fitted_to(
    problem: Posed,
    recurrence: Recurrence,
    values: Callable[[int], Term],
    first: int,
    options: Options,
) -> Solved:
    """Return the closed form in the functions of a problem, or why there is none."""
    found, reason = fit(recurrence, values, first, options.algebraic, options.interlacing)
    if found:
        given = [*problem.known_parts(), *problem.initial.values()]
        term, kept = polished(
            found.expression, problem.n, found.valid_from, given, found.conditions
        )
        term = linearized(term) if options.linear else term
        found = replace(found, expression=term, conditions=kept)
    return Solved(found, recurrence, reason)
