"""Which job a text asks for."""

from __future__ import annotations

import re
from collections.abc import Mapping

from ..interface.guesses import guess_recurrence
from ..interface.identities import prove_identity
from ..interface.inputs import name_of, sequence_of, unknown_of
from ..interface.recurrences import solve_recurrence
from ..interface.result import Result
from ..interface.sums import recurrence_of_sums, simplify_sums
from ..notations.syntax import Equation
from ..notations.text import Source, read_claim
from ..terms.calls import Unknown
from ..terms.term import Symbol

_VERB = re.compile(r"[\s\ufeff]*(prove|simplify|guess)\s*:", re.IGNORECASE)


def guessed(
    text: str, unknown: str | None, start: int | None, step: int | None, only_recurrence: bool
) -> Result:
    """Guess from the terms in a text. Return their closed form, or the recurrence if there is none."""
    found = guess_recurrence(text, unknown or "a(n)", start, step)
    if only_recurrence or not (solution := found.solve()).has_closed_form():
        return found
    return solution


def answer(
    text: str,
    unknown: str | None = None,
    initial: Mapping[str, str] | None = None,
    variable: str | None = None,
    wants_recurrence: bool = False,
) -> Result:
    """
    Solve a text with an unknown sequence, prove an equation without one, and simplify a term.

    ``prove:``, ``simplify:`` or ``guess:`` before the text names the job instead.
    """
    verb = (match := _VERB.match(text)) and match[1].lower()
    if match and verb == "guess":
        return guessed(text[match.end() :], unknown, None, None, wants_recurrence)
    source = Source(text)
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
