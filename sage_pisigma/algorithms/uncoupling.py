r"""
Linear systems of any order: elimination in modules over `K[\sigma]`, and all solutions in `K`.

A row is an equation `\sum a_{u,i} \sigma^i(u) = 0`. Its names `u` are unknowns, or stand for what is known.
The unknowns have tiers, and terms are ordered by tier, then by shift. Two rows that lead in one
unknown are combined until none do. The rows are then a Gröbner basis. So the row of an unknown that is
alone in the lowest tier is its least equation. For a system of the first order, these are the steps of
Zürcher's method.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from ..arithmetic import linear
from ..arithmetic.element import Element
from ..towers.tower import Tower
from .parameterized import solve_parameterized
from .vectors import combined

#: The nonzero coefficients by name and shift.
Row = dict[tuple[Hashable, int], Element]


@dataclass
class Echelon:
    """Rows that follow from some others, and give those back."""

    #: The rows by their leading unknown, and the shift of that.
    rows: dict[Hashable, Row] = field(default_factory=dict)
    shifts: dict[Hashable, int] = field(default_factory=dict)
    #: The rows without an unknown.
    relations: list[Row] = field(default_factory=list)
    #: What the rows that were replaced were multiplied with, and the others.
    scales: list[Element] = field(default_factory=list)
    multipliers: list[Element] = field(default_factory=list)


def echelon(tower: Tower, rows: Iterable[Row], tiers: Mapping[Hashable, int]) -> Echelon:
    """Eliminate without fractions. Only forward shifts are used."""
    found, places = Echelon(), {name: i for i, name in enumerate(tiers)}

    def primitive(row: Row, factor: Element) -> Row:
        scale = tower.one.normalizer([a * tower.one for a in row.values()], tower.level)
        found.scales.append(scale)
        found.multipliers.append(scale * factor)
        return combined([(scale, row)])

    for row in (primitive(row, tower.one) for row in rows if row):
        while own := [key for key in row if key[0] in tiers]:
            name, shift = max(own, key=lambda key: (tiers[key[0]], key[1], places[key[0]]))
            other, steps = found.rows.get(name), shift - found.shifts.get(name, shift + 1)
            if other is None or steps < 0:
                found.rows[name], found.shifts[name], row = row, shift, other or {}
                continue
            moved = {(u, i + steps): tower.sigma(a, steps) for (u, i), a in other.items()}
            factor = -row[name, shift] / moved[name, shift]
            row = combined([(tower.one, row), (factor, moved)])
            if row:
                row = primitive(row, factor)
        found.relations += [row] if row else []
    return found


def uncoupled(
    tower: Tower, rows: Iterable[Row], unknowns: Sequence[Hashable], hidden: Sequence[Hashable] = ()
) -> Iterator[tuple[Hashable, Echelon]]:
    """Yield each unknown with rows in which its own holds no later unknown, and no hidden one."""
    left = [*unknowns]
    while left:
        name, *left = left
        found = echelon(tower, rows, {name: 0, **dict.fromkeys([*left, *hidden], 1)})
        yield name, found
        rows = [row for u, row in found.rows.items() if u != name]
        # The lowest row is most likely to be uncoupled already.
        left.sort(key=lambda u: found.shifts.get(u, 0))


def rational_solutions(
    tower: Tower, rows: Sequence[Row], unknowns: Sequence[Hashable], weights: Sequence[Hashable]
) -> list[dict[Hashable, Element]]:
    """Return a basis of the solutions in the tower with constant weights. It must be finite."""

    def side(row: Row, y: Mapping[Hashable, Element]) -> Element:
        return -sum((a * tower.sigma(y[u], i) for (u, i), a in row.items() if u in y), tower.zero)

    def mixed(c: Sequence[Element]) -> dict[Hashable, Element]:
        return {u: linear.combine(c, [y[u] for y in basis], tower.zero) for u in known}

    known = [*weights]
    basis = [{u: tower.one * int(u == v) for u in weights} for v in weights]
    for name, found in uncoupled(tower, rows, unknowns):
        for row in found.relations:
            basis = [*map(mixed, linear.constant_relations([side(row, y) for y in basis]))]
        own = found.rows[name]
        operator = [own.get((name, i), tower.zero) for i in range(found.shifts[name] + 1)]
        solutions = solve_parameterized(tower, operator, [side(own, y) for y in basis])
        basis = [{name: s.g} | mixed(s.c) for s in solutions]
        known.append(name)
    return basis


def solve_system(
    tower: Tower, matrix: Sequence[Sequence[Element]], rhs: Sequence[Element]
) -> tuple[list[Element] | None, list[list[Element]]]:
    r"""Return one `y` with `\sigma(y) = A y + b` if there is any, and a basis of those for `b = 0`."""
    size, rows = len(matrix), []
    for i, (entries, b) in enumerate(zip(matrix, rhs)):
        row: Row = {(j, 0): -a for j, a in enumerate([*entries, b]) if a}
        rows.append({**row, (i, 1): tower.one})
    # The last coordinate is the constant multiple of b.
    basis = rational_solutions(tower, rows, range(size), [size])
    if (special := next((y for y in basis if y[size]), None)) is None:
        return None, [[y[u] for u in range(size)] for y in basis]
    one = [special[u] / special[size] for u in range(size)]
    return one, [[y[u] - y[size] * c for u, c in enumerate(one)] for y in basis if y is not special]
