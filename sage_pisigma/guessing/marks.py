"""
The conditions that come with a guess. As conditions, they follow a result into all that is made of it.

One says that it is a guess. If the terms were given in steps, another names their residue class.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..terms.conditions import Condition, Kind, integer, stated
from ..terms.term import Symbol

#: Stored results hold this sentence.
GUESS = stated("the guessed recurrence is right")
ROUNDED = stated("the rounded terms stand for the fractions that were guessed for them")


def marks(n: str, start: int, step: int) -> tuple[Condition, ...]:
    return (GUESS, integer((Symbol(n) - start % step) / step)) if step > 1 else (GUESS,)


def is_guessed(conditions: Sequence[Condition]) -> bool:
    """The mark stays one inside a sum, where it has a scope."""
    return any(c.term == GUESS.term for c in conditions)


def residue_classes(conditions: Sequence[Condition], n: str) -> list[Condition]:
    """Return the conditions by which a guess holds only at some indices."""
    own = (c for c in conditions if c.kind is Kind.INTEGER and not c.scope and c.free == {n})
    return [*own] if is_guessed(conditions) else []


def inherited(conditions: Sequence[Condition], n: str) -> tuple[Condition, ...]:
    """Return the marks among some conditions, for a result that is derived anew."""
    own = (mark for mark in (GUESS, ROUNDED) if any(c.term == mark.term for c in conditions))
    return *own, *residue_classes(conditions, n)
