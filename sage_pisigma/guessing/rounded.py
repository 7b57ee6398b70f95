r"""
The rational numbers behind terms that were rounded to floating point.

Sage itself rounds them: ``harmonic_number(m)`` is a float for an ``m`` from ``range``. A recurrence with small
integers is a short vector in a lattice made from the first two thirds of the terms. It counts only if, from
first terms that are simple fractions, it gives every term to within its rounding.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product

from flint import fmpq, fmpz_mat, fmpz_poly

from ..parallel.progress import progress
from .search import required_spare

#: The most coefficients of a recurrence, and the most terms that the lattice is made from.
MAX_UNKNOWNS, _MAX_FITTED = 40, 60
#: The last bits of a term that may be wrong, and the bits by which a fraction must be simpler than chance.
_WRONG_BITS, _MARGIN = 4, 12


def _short_vector(
    values: Sequence[fmpq], indices: range, order: int, degree: int, bits: int
) -> list[fmpz_poly]:
    unknowns = [*product(range(order + 1), range(degree + 1))]
    columns = [[int(u == v) for u in unknowns] for v in unknowns]
    for first, n in enumerate(indices[: len(values) - order]):
        window = values[first : first + order + 1]
        if size := max(map(abs, window)) * max(abs(n), 1) ** degree:
            scaled = [value * 2**bits / size for value in window]
            columns.append([(scaled[i] * n**e).round() for i, e in unknowns])
    row = fmpz_mat(columns).transpose().lll().tolist()[0]
    return [fmpz_poly(row[i * (degree + 1) : (i + 1) * (degree + 1)]) for i in range(order + 1)]


def _simple(value: fmpq, bits: int) -> fmpq:
    """The nearest fraction that is so simple that it is no accident if it lies within the rounding."""
    if not value:
        return value
    if abs(value) < 1:
        return 1 / _simple(1 / value, bits)
    bound = max((2 ** (bits - _MARGIN) / abs(value)).floor().isqrt(), 1)
    found = Fraction(int(value.p), int(value.q)).limit_denominator(int(bound))
    return fmpq(found.numerator, found.denominator)


def _continued(
    operator: Sequence[fmpz_poly], values: Sequence[fmpq], indices: range, bits: int
) -> Iterator[fmpq]:
    """The exact terms, for as long as they agree with the rounded ones."""
    order, found = len(operator) - 1, []  # type: int, list[fmpq]
    for position, value in enumerate(values):
        *lower, lead = (a(indices[position - order]) * (position >= order) for a in operator)
        rest = sum((c * y for c, y in zip(lower, found[-order:])), fmpq(0))
        found.append(-rest / lead if lead else _simple(value, bits))
        if abs(found[-1] - value) * 2**bits > abs(value) or rest and not lead:
            return
        yield found[-1]


def exact_terms(rounded: Sequence[fmpq], indices: range, precision: int) -> list[fmpq] | None:
    """Return terms with a small recurrence that agree with some rounded ones, if such are found."""
    bits, count = precision - _WRONG_BITS, len(rounded)
    fitted = rounded[: min(2 * count // 3, count - required_spare(count), _MAX_FITTED)]
    shapes = [
        (order, degree)
        for order, degree in product(range(1, MAX_UNKNOWNS // 2), range(MAX_UNKNOWNS // 2))
        if (order + 1) * (degree + 1) <= min(MAX_UNKNOWNS, len(fitted) - order + 1)
    ]
    for order, degree in progress(
        sorted(shapes, key=lambda s: (s[0] + 1) * (s[1] + 1)), "lattices"
    ):
        operator = _short_vector(fitted, indices, order, degree, bits)
        # Without its lowest shift it would skip the first terms, which say the most.
        if operator[0] and operator[-1]:
            if len(found := [*_continued(operator, rounded, indices, bits)]) == count:
                return found
    return None
