"""Which job a text asks for."""

from __future__ import annotations

import re
from collections.abc import Mapping

from ..interface.identities import prove_identity
from ..interface.inputs import name_of, sequence_of, unknown_of
from ..interface.recurrences import solve_recurrence
from ..interface.result import Result
from ..interface.sums import recurrence_of_sums, simplify_sums
from ..notations.syntax import Equation
from ..notations.text import Source, read_claim
from ..terms.calls import Unknown
from ..terms.term import Symbol

_VERB = re.compile(r"[\s\ufeff]*(prove|simplify)\s*:", re.IGNORECASE)


def answer(
    text: str,
    unknown: str | None = None,
    initial: Mapping[str, str] | None = None,
    variable: str | None = None,
    wants_recurrence: bool = False,
) -> Result:
    """
    Solve a text with an unknown sequence, prove an equation without one, and simplify a term.

    ``prove:`` or ``simplify:`` before the text names the job instead.
    """
    source, verb = Source(text), (match := _VERB.match(text)) and match[1].lower()
    y = None if unknown is None else unknown_of(unknown)
    sequence = (y.data, str(y.args[0].data)) if y else source.sequence()
    n = (
        name_of(variable, "the variable")
        if variable
        else sequence[1]
        if y and sequence
        else source.variable()
    )
    if wants_recurrence:
        return recurrence_of_sums(
            sequence_of(source, n), y or Unknown(source.defined_name(n) or "y", [Symbol(n)])
        )
    if not verb and (sequence or initial):
        return solve_recurrence(source, unknown, initial)
    is_identity = verb == "prove" if verb else isinstance(read_claim(source, [n])[0], Equation)
    return prove_identity(source, n) if is_identity else simplify_sums(source, n)
