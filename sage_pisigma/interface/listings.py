"""The given terms of a sequence, from each form in which users have them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from itertools import islice
from typing import Any

from sage.all import QQ, RR, Integer
from sage.rings.rational import Rational
from sage.rings.real_double import RealDoubleElement
from sage.rings.real_mpfr import RealNumber
from sage.structure.element import Expression

from ..arithmetic.element import Element
from ..arithmetic.fraction import coprime
from ..guessing.marks import ROUNDED
from ..guessing.rounded import MAX_UNKNOWNS, exact_terms
from ..notations.text.listings import is_number, progression, read_listing
from ..recurrences.equation import MAX_ORDER
from ..terms.algebraic import from_rational, to_rational
from ..terms.calls import Unknown
from ..terms.conditions import Condition
from ..terms.infinity import is_infinity
from ..terms.printing import show
from ..terms.term import Term
from .formulas import with_closed_values
from .inputs import carried, integer_of, term_of

#: The most terms. An endless iterator ends here.
MAX_TERMS = 100_000
_EXACT = int, Integer, Rational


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
    if isinstance(values, Set | Expression | bytes) or not isinstance(values, Iterable):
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
    if isinstance(value, _EXACT):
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


def _floating(value: Any) -> Any:
    """A finite floating-point number as Sage's, with its precision; else ``None``."""
    number = RR(value) if isinstance(value, float | RealDoubleElement) else value
    is_finite = isinstance(number, RealNumber) and not (number.is_NaN() or number.is_infinity())
    return number if is_finite else None


def _precision(value: Any) -> int | None:
    """The bits of a floating-point number, unless it is a short decimal, which is read as it prints."""
    if (number := _floating(value)) is None:
        return None
    bits = int(number.precision())
    return (
        None if number.parent()(number.str(digits=max(bits * 3 // 10 - 3, 2))) == number else bits
    )


def _unrounded(entries: list[Any], indices: range, bits: int) -> list[Any]:
    """Exact numbers for a list of rounded and exact ones; none if they are not found."""
    given = [v if (x := _floating(v)) is None else x.exact_rational() for v in entries]
    if not all(isinstance(value, _EXACT) for value in given):
        return []
    found = [
        *map(to_rational, exact_terms([from_rational(v).value for v in given], indices, bits) or ())
    ]
    return found if all(a == b for a, b in zip(found, entries) if isinstance(b, _EXACT)) else []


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
    if rounded := {i: bits for i, value in zip(indices, entries) if (bits := _precision(value))}:
        if not (entries := _unrounded(entries, indices, min(rounded.values()))):
            raise ValueError(
                f"the term {unknown.data}({min(rounded)}) is a rounded floating-point number, and no "
                f"recurrence with at most {MAX_UNKNOWNS} small coefficients was found; give the terms exactly. "
                "Sage's functions round for an argument from range, but not for one from srange"
            )
        conditions.append(ROUNDED)
    read = [_constant(value, n, f"{unknown.data}({i})") for i, value in zip(indices, entries)]
    closed, convergent = with_closed_values({v: v for v in read if isinstance(v, Term)}, n)
    terms = [closed[v] if isinstance(v, Term) else v for v in read]
    return Listed(terms, start, step, (*conditions, *convergent))
