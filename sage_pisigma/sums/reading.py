"""Reading terms in `n` on its residue classes, and writing the elements back."""

from __future__ import annotations

import operator
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import reduce

from ..algorithms.terms import RingTerm
from ..arithmetic.fraction import rational
from ..embedding.assumptions import of_zeros
from ..embedding.closed_forms import ClosedForm, Formula, interlaced, lowest_valid
from ..embedding.reader import Reader
from ..embedding.writer import Writer
from ..terms.algebra import pruned
from ..terms.conditions import Proviso
from ..terms.evaluation import Evaluator, Outcome, with_numbers
from ..terms.functions.floor import Floor
from ..terms.numbers import Numbers
from ..terms.printing import show
from ..terms.regions import Region
from ..terms.residues import period
from ..terms.term import ZERO, Symbol, Term
from ..terms.values import Environment
from .outcomes import Context, Equal, Obstacle, Relation
from .parts import Part, definite_parts


def places(reader: Reader, n: str) -> list[Environment]:
    """Return the value of `n` on each residue class."""
    return [{n: reader.ring.x * reader.period + r} for r in range(reader.period)]


def proviso_of(reader: Reader, n: str, *elements: RingTerm) -> Proviso:
    """Return where all that was read, and some elements, have the values of their terms."""
    start = reader.period * reader.safe_index(*elements)
    return Proviso(start, tuple(of_zeros(reader.numbers, [reader.ring], n)))


def shortest(reader: Reader, elements: Sequence[RingTerm], n: str, taken: Collection[str]) -> Equal:
    """Return the shortest term for a sequence that is given on each residue class."""
    if elements[1:]:
        form = ClosedForm(reader.ring.field, tuple((f,) if f else () for f in elements))
        formula = Formula(reader.numbers, form, n, taken, 0)
        term, start = formula.expressions()[0], formula.start
    else:
        term, start = Writer(reader.numbers, {n, *taken}).variants(elements[0], Symbol(n))[0]
    return Equal(term, Proviso(start) & proviso_of(reader, n, *elements))


def simplified(term: Term, region: Region, context: Context) -> Equal | Obstacle:
    """Return the shortest form of a term without definite sums."""
    n = region.variable
    return context.reading(
        lambda r: shortest(r, [r.read(term, env) for env in places(r, n)], n, term.free), region
    )


def interlaced_equal(classes: Sequence[Equal], n: str) -> Equal:
    """Join the terms that a sequence is equal to on its residue classes."""
    p, proviso = len(classes), reduce(operator.and_, (part.proviso for part in classes))
    back = {n: Floor(Symbol(n) / p)}
    term = pruned(interlaced([part.term.subs(back) for part in classes], Symbol(n)))
    return Equal(term, Proviso(p * proviso.start, tuple(c.subs(back) for c in proviso.assumed)))


def defined_from(term: Term, region: Region, context: Context) -> Proviso | Obstacle:
    """Return from where a term without definite sums is defined."""
    n = region.variable
    return context.reading(
        lambda r: proviso_of(r, n, *(r.read(term, env) for env in places(r, n))), region
    )


def without_zeros(term: Term, region: Region, context: Context) -> tuple[list[Part], Proviso]:
    """Split a term by its definite sums, and drop those whose cofactor is 0 for large `n`."""
    parts, proviso = [], Proviso()
    for part in definite_parts(term, region.variable):
        found = (
            simplified(part.cofactor, region, context)
            if part.sums and part.cofactor.rational is None
            else Equal(part.cofactor)
        )
        if found and found.term == ZERO and part.sums:
            proviso &= found.proviso
        else:
            parts.append(part)
    return parts, proviso


def with_numbers_for(region: Region, task: Callable[[Evaluator], Outcome]) -> Outcome:
    return with_numbers(task, Numbers(region.pending))


def checked(relation: Relation, region: Region) -> Relation:
    """Compare a relation with exact values, and find where it begins to hold."""
    n, defect, start = region.variable, relation.defect(), relation.proviso.start

    def task(evaluator: Evaluator) -> int:
        for m in range(start, start + period(defect, n) + _EXTRA_CHECKS):
            if evaluator(defect, {n: rational(m)}):
                raise ArithmeticError(
                    f"a recurrence failed its check against {show(relation.sums[0])} at {n} = {m}; "
                    "this is a fault of sage_pisigma, please report it"
                )
        return lowest_valid(start, 0, lambda m: evaluator.at(defect, n, m) == 0)

    return replace(
        relation, proviso=replace(relation.proviso, start=with_numbers_for(region, task))
    )


#: How many more values than the period a relation is checked at.
_EXTRA_CHECKS = 2
