"""Sublattices of `\\ZZ^n`, given by the rows of their Hermite normal form."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpz_mat

Lattice = list[list[int]]


@dataclass(frozen=True)
class Progression:
    """The integers ``offset + period*k``; a single one if the period is 0."""

    offset: int
    period: int = 0

    def __contains__(self, value: int) -> bool:
        return (value - self.offset) % self.period == 0 if self.period else value == self.offset


def hermite(rows: Sequence[Sequence[int]]) -> Lattice:
    """Return the Hermite basis of the span."""
    table = fmpz_mat([list(row) for row in rows]).hnf().tolist() if rows and rows[0] else []
    return [[int(entry) for entry in row] for row in table if any(row)]


def identity(size: int) -> Lattice:
    return [[int(i == j) for j in range(size)] for i in range(size)]


def restrict(lattice: Lattice, constraints: Sequence[Sequence[int]], modulus: int = 0) -> Lattice:
    """Return the vectors whose product with each constraint is zero modulo ``modulus``."""
    if not lattice or not constraints:
        return lattice
    count = len(constraints)
    rows = [[sum(a * b for a, b in zip(c, row)) for c in constraints] + row for row in lattice]
    if modulus:
        rows += [[modulus * e for e in unit] + [0] * len(lattice[0]) for unit in identity(count)]
    return [row[count:] for row in hermite(rows) if not any(row[:count])]


def intersect(first: Lattice, second: Lattice) -> Lattice:
    if not first or not second:
        return []
    size = len(first[0])
    rows = [row + row for row in first] + [row + [0] * size for row in second]
    return [row[size:] for row in hermite(rows) if not any(row[:size])]


def logarithms(relations: Lattice) -> Progression | None:
    """From the relations of a pair `(v, u)`, return the `n` with `u^n` equivalent to `v`."""
    if not relations or relations[0][0] != 1:
        return None
    period = relations[1][1] if len(relations) > 1 else 0
    return Progression(-relations[0][1] % period if period else -relations[0][1], period)


def contains(lattice: Lattice, vector: Sequence[int]) -> bool:
    rest = list(vector)
    for row in lattice:
        column = next(j for j, entry in enumerate(row) if entry)
        count = rest[column] // row[column]
        rest = [a - count * b for a, b in zip(rest, row)]
    return not any(rest)
