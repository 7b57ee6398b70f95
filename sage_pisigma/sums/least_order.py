"""
A shorter recurrence of a sum than telescoping gives.

The first shifts of the sum, and the sums and products on the right side, solve one system of the first
order. A relation among its components is a shorter recurrence.
"""

from __future__ import annotations

from functools import partial

from ..algorithms.sequence_relations import Orbit
from ..algorithms.terms import Key, RingTerm
from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from ..embedding.reader import Reader
from ..embedding.writer import Writer
from ..terms.conditions import Proviso
from ..terms.regions import Region
from ..terms.term import Sum, Symbol, Term, add, fresh
from .outcomes import Context, Relation
from .parts import has_definite
from .reading import checked, proviso_of, shortest

#: A guess has at most twice the degree of the known recurrence, plus this; and at most so many unknowns.
_MORE_DEGREES, MAX_UNKNOWNS = 6, 1500


def shortened(relation: Relation, region: Region, context: Context) -> Relation:
    """Return the recurrence of least order that the values of a sum show, once it is proved."""
    if relation.order < 2 or has_definite(relation.rhs, region.variable):
        return relation
    found = context.reading(partial(_shorter, relation, region.variable), region)
    return checked(found, region) if found else relation


def _closed_under_shifts(rhs: RingTerm) -> dict[Key, RingTerm]:
    """Products times monomials that span all shifts of a term, each with its own shift."""
    found: dict[Key, RingTerm] = {}
    ring, keys = rhs.ring, [*rhs.parts]
    for key in keys:
        found[key] = RingTerm(ring, {key: ring.tower.one}).sigma()
        keys += [new for new in found[key].parts if new not in keys]
    return found


def _shorter(relation: Relation, n: str, reader: Reader) -> Relation | None:
    ring, env = reader.ring, {n: reader.ring.x}
    tower, operator = ring.tower, [reader.read(c, env).as_scalar() for c in relation.coefficients]
    if reader.period > 1 or tower.level > 1 or None in operator:
        return None
    *lower, lead = (c for c in operator if c is not None)
    shifts = _closed_under_shifts(rhs := reader.read(relation.rhs, env))
    count, order = len(shifts), len(lower)
    degree = 2 * max(c.degree(1) for c in (*lower, lead) if c) + _MORE_DEGREES
    if (count + order) * (degree + 1) > MAX_UNKNOWNS:
        return None

    def row(f: RingTerm, others: list[Element]) -> list[Element]:
        return [*(f.parts.get(key, tower.zero) for key in shifts), *others]

    matrix = [row(f, [tower.zero] * order) for f in shifts.values()]
    matrix += [
        row(ring.zero, [tower.one * int(j == i + 1) for j in range(order)])
        for i in range(order - 1)
    ]
    matrix.append([f / lead for f in row(rhs, [-c for c in lower])])
    basics = [RingTerm(ring, {key: tower.one}) for key in shifts]
    proviso = relation.proviso & proviso_of(reader, n, *basics, *shifts.values())
    start = max(proviso.start, ring.zeros.after_zeros(lead))
    first = [ring.value(f, start) for f in basics]
    first += [reader.evaluator(total, {n: rational(start)}) for total in relation.sums[:-1]]
    orbit = Orbit(tower, matrix, start, first)
    form = orbit.guess(count, degree, ring.field.modulus)
    if not form or not orbit.vanishes(form, ring.zeros.after_zeros):
        return None
    if not any(form[count + 1 :]):
        form = [a - b for a, b in zip(orbit.shifted(form), form)]
    while not form[-1]:
        form.pop()
    scale, taken = form[-1].normalizer(form[count:], 1), {n, *relation.defect().free}
    start = max(start, ring.zeros.after_poles(scale))
    right = shortest(
        reader, [sum((f * (-c * scale) for f, c in zip(basics, form)), ring.zero)], n, taken
    )
    writer = Writer(reader.numbers, taken)
    coefficients = tuple(writer.term(ring.scalar(c * scale), Symbol(n)) for c in form[count:])
    return Relation(
        relation.sums[: len(coefficients)],
        coefficients,
        right.term,
        proviso & right.proviso & Proviso(start),
        relation.certificate and _partial_sum(relation, coefficients, n),
        indexed=relation.indexed,
        telescoped=relation,
    )


def _partial_sum(relation: Relation, coefficients: tuple[Term, ...], n: str) -> Term | None:
    """The certificate of a shorter recurrence has no closed form. It is the sum of its differences."""
    if not isinstance(total := relation.indexed or relation.sums[0], Sum):
        return None
    body = add(*(c * total.body.subs({n: Symbol(n) + i}) for i, c in enumerate(coefficients)))
    whole = Sum(body, total.index, total.low, Symbol(total.index) - 1)
    return whole.renamed(fresh("j", body.free))
