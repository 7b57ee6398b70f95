"""Given terms with floating-point numbers, by themselves or as the coefficients of constants."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from sage.all import RR, SR, Integer, prod
from sage.rings.rational import Rational
from sage.rings.real_double import RealDoubleElement
from sage.rings.real_mpfr import RealNumber
from sage.structure.element import Expression
from sage.symbolic.operators import add_vararg, mul_vararg

from ..guessing.rounded import MAX_UNKNOWNS, exact_terms
from ..terms.algebraic import from_rational, to_rational

EXACT = int, Integer, Rational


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


def _parts(value: Any) -> Iterator[tuple[Any, Any]]:
    """The summands of a term, each as a number and the rest."""
    if not isinstance(value, Expression):
        yield (value, 1) if isinstance(value, EXACT) or _floating(value) is not None else (1, value)
    elif value.operator() is add_vararg:
        yield from (part for summand in value.operands() for part in _parts(summand))
    else:
        factors = value.operands() if value.operator() is mul_vararg else [value]
        numbers = (f.pyobject() for f in factors if f.is_numeric())
        yield prod(numbers), prod(f for f in factors if not f.is_numeric())


def _exact(numbers: Sequence[Any], indices: range) -> list[Any]:
    """Exact numbers for a list of rounded and exact ones; none if they are not found."""
    if not (bits := min(filter(None, map(_precision, numbers)), default=0)):
        return [*numbers]
    given = [v if (x := _floating(v)) is None else x.exact_rational() for v in numbers]
    if not all(isinstance(value, EXACT) for value in given):
        return []
    rounded = [from_rational(value).value for value in given]
    found = [*map(to_rational, exact_terms(rounded, indices, bits) or ())]
    return found if all(a == b for a, b in zip(found, numbers) if isinstance(b, EXACT)) else []


def unrounded(values: Sequence[Any], indices: range, name: str) -> list[Any] | None:
    """Return exact terms if some are rounded, else ``None``."""
    parts = [[*_parts(value)] for value in values]
    rounded = (i for i, own in zip(indices, parts) if any(_precision(c) for c, _ in own))
    if (first := next(rounded, None)) is None:
        return None
    columns: dict[str, list[Any]] = defaultdict(lambda: [0] * len(values))
    for position, own in enumerate(parts):
        for c, rest in own:
            columns[str(rest)][position] += c
    rests = {str(rest): rest for own in parts for _, rest in own}
    total = [SR(0)] * len(values)
    for key, column in columns.items():
        if not isinstance(rests[key], (Expression, *EXACT)) or not (
            exact := _exact(column, indices)
        ):
            raise ValueError(
                f"the term {name}({first}) has a rounded floating-point number, and no recurrence with "
                f"at most {MAX_UNKNOWNS} small coefficients was found; give the terms exactly. "
                "Sage's functions round for an argument from range, but not for one from srange"
            )
        total = [value + c * rests[key] for value, c in zip(total, exact)]
    return total
