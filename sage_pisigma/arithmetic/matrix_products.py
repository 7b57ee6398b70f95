"""Long products of the values of a matrix of rational functions, by binary splitting."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from flint import fmpz, fmpz_poly

from .element import Element
from .fraction import common_denominator, in_one_ring, polynomial, rational
from .ring import Polynomial

#: A sparse matrix: each row maps columns to entries.
#: An integer if there are no parameters, else a polynomial in them.
Entry: TypeAlias = fmpz | Polynomial
Rows = list[dict[int, Entry]]

#: Common factors are removed from products of at least this many matrices.
_CANCELLED = 32
_LARGEST_BLOCK = 32


def matrix_product(
    matrix: Sequence[dict[int, Element]], start: int, stop: int
) -> tuple[list[dict[int, Element]], Element]:
    r"""
    Return the numerators and a denominator of `M(stop - 1) \cdots M(start)`, for ``start < stop``.

    The entries of `M` are functions of the first generator, without poles in that range. Large
    numbers meet only near the root of a balanced tree, so the cost is about linear in the length.
    """
    parent, fractions = in_one_ring(
        [rational(1).generator(1), *(f for row in matrix for f in row.values())]
    )
    common, is_rational = common_denominator(fractions), parent.width == 1

    def function(poly: Polynomial) -> Callable[[int], Entry]:
        return parent.to_dense(poly, 0) if is_rational else lambda k: poly.subs({0: k})

    entries = (function(f.num * (common / f.den)) for f in fractions[1:])
    #: The products of 1, 2, 4, ... successive matrices, as functions of the first index.
    blocks: dict[int, Any] = {
        1: ([{j: next(entries) for j in row} for row in matrix], function(common))
    }
    # A block pays if it is used many times.
    while (
        is_rational and (size := max(blocks)) < _LARGEST_BLOCK and 64 * size * size < stop - start
    ):
        (rows, den), later = blocks[size], fmpz_poly([size, 1])
        moved = [{j: f(later) for j, f in row.items()} for row in rows]
        blocks[2 * size] = _multiplied(moved, rows), den * den(later)

    # Among integers, a gcd costs many products.
    spacing = 3 if is_rational else 1

    def product(low: int, high: int) -> tuple[Rows, Entry]:
        if high - low in blocks:
            numerators, denominator = blocks[high - low]
            return [{j: f(low) for j, f in row.items()} for row in numerators], denominator(low)
        middle = low + (1 << (high - low - 1).bit_length() - 1)
        (right, first), (left, second) = product(low, middle), product(middle, high)
        rows = _multiplied(left, right)
        if parent.minimal is not None:
            rows = [{j: parent.reduce(a) for j, a in row.items()} for row in rows]
        if _CANCELLED <= high - low < stop - start and (high - low).bit_length() % spacing == 0:
            return _cancelled(rows, first * second)
        return rows, first * second

    def element(a: Entry) -> Element:
        constants = parent.with_generators(0)
        return polynomial(constants, constants.one * a if is_rational else constants.adopt(a))

    rows, den = product(start, stop)
    return [{j: element(a) for j, a in row.items()} for row in rows], element(den)


def _multiplied(left: Rows, right: Rows) -> Rows:
    rows: Rows = []
    for row in left:
        total: dict[int, Entry] = {}
        for i, a in row.items():
            for j, b in right[i].items():
                total[j] = total[j] + a * b if j in total else a * b
        rows.append(total)
    return rows


def _cancelled(rows: Rows, den: Entry) -> tuple[Rows, Entry]:
    common = den
    for a in (a for row in rows for a in row.values()):
        if (common := common.gcd(a)) == 1:
            return rows, den
    return [{j: a / common for j, a in row.items()} for row in rows], den / common
