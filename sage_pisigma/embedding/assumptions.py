"""What the work in a ring has assumed, as conditions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ..algorithms.terms import RingTerm
from ..terms.conditions import Condition, Range, nonzero
from ..terms.numbers import Numbers
from ..terms.parameters import of_independence
from ..terms.term import Number, Symbol
from .ring import INDEX, SequenceRing
from .writer import Writer


def of_zeros(numbers: Numbers, rings: Iterable[SequenceRing], n: str) -> Iterator[Condition]:
    """Yield the non-vanishing that was assumed because the last zero cannot be bounded."""
    for ring in rings:
        for z, start in ring.assumed.items():
            yield nonzero(z.subs({INDEX: Symbol(n)})).within(Range(n, Number(start)))
        for p, start in [*ring.zeros.assumed.items()]:
            writer = Writer(numbers, {n}.union(*(atom.free for atom in numbers.atoms)))
            yield nonzero(writer.element(ring, p, Symbol(n))).within(Range(n, Number(start)))


def of_atoms(numbers: Numbers, elements: Iterable[RingTerm]) -> list[Condition]:
    """Return that the atoms in some elements were taken to be independent."""
    pending, found = list(elements), []
    for element in pending:
        scalars = [g for product, _, f in element for g in (f, product.plain.ratio)]
        scalars += [floor.image(1) for floor in element.ring.tower.floors]
        found += [atom for f in scalars for atom in numbers.atoms_of(f)]
        pending += [s.summand for s in element.sums()]
    return of_independence(dict.fromkeys(found))
