"""The given terms of a sequence, from each form in which users have them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from itertools import islice
from typing import Any

from sage.all import QQ
from sage.structure.element import Expression, Vector

from ..arithmetic.element import Element
from ..arithmetic.fraction import coprime
from ..guessing.marks import ROUNDED
from ..notations.text.listings import is_number, progression, read_listing
from ..recurrences.equation import MAX_ORDER
from ..terms.calls import Unknown
from ..terms.conditions import Condition
from ..terms.infinity import is_infinity
from ..terms.printing import show
from ..terms.term import Term
from .formulas import with_closed_values
from .inputs import carried, integer_of, term_of
from .roundings import EXACT, unrounded

#: The most terms. An endless iterator ends here.
MAX_TERMS = 100_000


@dataclass(frozen=True)
class Listed:
    """Terms at ``start``, ``start + step``, and so on, with the conditions under which they have these values."""

    values: list[Term | Element]
    start: int
    step: int
    conditions: Sequence[Condition]


def in_sequence(values: Any) -> str | Mapping[Any, Any] | list[Any]:
    """Return the terms as text, as a dictionary or as a list."""
    if isinstance(values, str | Mapping):
        return values
    if isinstance(values, Set | Expression | bytes) or not isinstance(values, Iterable | Vector):
        raise TypeError(f"the terms must be a list, a dictionary or text, not {values!r}")
    found = [*islice(values, MAX_TERMS + 1)]
    if len(found) > MAX_TERMS:
        raise NotImplementedError(f"there are more terms than the limit of {MAX_TERMS}")
    return found


def _by_index(values: Mapping[Any, Any]) -> tuple[list[Any], range | None]:
    given = {integer_of(index, "an index"): value for index, value in values.items()}
    ordered = sorted(given)
    return [given[index] for index in ordered], progression(ordered) if ordered else None


def _agreed(given: Any, own: int | None, default: int, role: str) -> int:
    if given is None:
        return default if own is None else own
    if own not in (None, given := integer_of(given, f"the {role}")):
        raise ValueError(
            f"the {role} is given as {given}, but the indices of the terms have the {role} {own}"
        )
    return int(given)


def _constant(value: Any, n: str, name: str) -> Term | Element:
    """Thousands of long rational numbers go to the arithmetic directly."""
    if isinstance(value, str) and is_number(value) and not re.search(r"/0+\Z", value):
        value = QQ(value.lstrip("+"))
    if isinstance(value, EXACT):
        value = QQ(value)
        return coprime(int(value.numerator()), int(value.denominator()))
    try:
        term = term_of(value, n)
    except (TypeError, ValueError) as error:
        kind = TypeError if isinstance(error, TypeError) else ValueError
        raise kind(f"the term {name} cannot be read: {error}") from None
    if is_infinity(term):
        raise ValueError(f"the term {name} is infinite")
    if n in term.free:
        raise ValueError(f"the term {name} = {show(term)} depends on {n}")
    return term


def listed_terms(values: Any, unknown: Unknown, start: Any, step: Any) -> Listed:
    """Read the arguments of :func:`guess_recurrence`."""
    n, indices = str(unknown.args[0].data), None
    if isinstance(entries := in_sequence(values), str):
        listing = read_listing(entries)
        entries, indices = listing.entries, listing.indices
    elif isinstance(entries, Mapping):
        entries, indices = _by_index(entries)
    start = _agreed(start, indices.start if indices else None, 0, "start")
    step = _agreed(step, indices.step if indices else None, 1, "step")
    if not 0 < step <= MAX_ORDER:
        raise ValueError(f"the step must be between 1 and {MAX_ORDER}, not {step}")
    if not entries:
        raise ValueError("there are no terms to guess from")
    indices = range(start, start + len(entries) * step, step)
    conditions = [*carried(entries)]
    if exact := unrounded(entries, indices, unknown.data):
        entries, conditions = exact, [*conditions, ROUNDED]
    read = [_constant(value, n, f"{unknown.data}({i})") for i, value in zip(indices, entries)]
    closed, convergent = with_closed_values({v: v for v in read if isinstance(v, Term)}, n)
    terms = [closed[v] if isinstance(v, Term) else v for v in read]
    return Listed(terms, start, step, (*conditions, *convergent))
