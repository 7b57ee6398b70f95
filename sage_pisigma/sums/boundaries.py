r"""
From the telescoping equation of a summand to a relation for the sum.

The lemma needs the certificate to be continuous in `n` where the summation ends. So that end is moved
off the upper limit until it is, and the terms in between are added one by one. A lower limit that moves
with `n` is treated alike.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ..checking.expansion import established
from ..checking.lemmas import Telescoping
from ..terms.algebra import linear_forms, offset, pruned
from ..terms.conditions import Proviso
from ..terms.functions.binomial import Binomial
from ..terms.printing import show
from ..terms.regions import Region
from ..terms.requirements import requirements
from ..terms.residues import growth, on_class, period
from ..terms.term import ONE, ZERO, Iteration, Rational, Sum, Symbol, Term, add
from ..terms.values import written_out
from .certificates import Telescoper
from .outcomes import Context, Equal, Obstacle, Relation
from .parts import closed, has_definite, joined
from .reading import checked, defined_from, interlaced_equal, proviso_of, simplified, without_zeros


def summed(
    found: Telescoper, total: Sum, body: Equal, region: Region, context: Context
) -> Relation | Obstacle:
    """Return the relation with the first boundary terms that have a closed form, or else with any."""
    n, assumed = region.variable, proviso_of(found.reader, total.index).assumed
    for draft in found.lemmas(total, body.term, region):
        if (problem := _vanishing_lead(draft, region, context)) is not None:
            return problem
        held: Relation | None = None
        for offset_ in _offsets(draft, found.has_inner_sums):
            first = draft.first - min(offset_, 0) * bool(draft.first.free)
            lemma = replace(draft, first=first, last=draft.last + offset_)
            if held and offset_ < 0:
                break
            if lemma.proviso and (rhs := _right_side(lemma.rhs, region, context)):
                proviso = lemma.proviso & rhs.proviso & Proviso(0, assumed)
                relation = Relation(
                    lemma.sums, lemma.coefficients, rhs.term, proviso, lemma.certificate, lemma
                )
                if not has_definite(rhs.term, n):
                    return checked(relation, region)
                held = held or relation
        if held:
            return checked(held, region)
    return Obstacle(f"the boundary terms of {show(total)} cannot be taken as limits in {n}")


def _vanishing_lead(lemma: Telescoping, region: Region, context: Context) -> Obstacle | None:
    """Refuse a relation that may say nothing, for some or all `n`."""
    n, lead, total = region.variable, lemma.coefficients[-1], show(lemma.sums[0])
    if any(has_definite(c, n) for c in lemma.coefficients):
        return Obstacle(f"a constant in {total} is a definite sum")
    if not lead.is_polynomial and not defined_from(1 / lead, region, context):
        return Obstacle(f"the recurrence of {total} vanishes for some residues of {n}")
    return None


def _offsets(lemma: Telescoping, has_inner_sums: bool) -> Iterator[int]:
    """Yield offsets from the upper limit. Past the last, no critical line is parallel to the boundary."""
    n, k, order = lemma.variable, Symbol(lemma.index), len(lemma.sums)
    speed = int((growth(lemma.last, n) or Rational(0)).ceil())
    # Beyond a natural limit, the certificate vanishes together with its inner sums.
    past = max(speed, 1) * (order - 1) + 1
    yield from (*range(past, past + speed + 3), *range(1, past)) if has_inner_sums else ()
    yield 0
    lines = (z for z in linear_forms(lemma.defect.body, [n]) if k in z)
    far = (
        max((abs(z.get(ONE, 0) / z[k]).ceil() for z in lines), default=0)
        + abs(offset(lemma.last)).ceil()
    )
    yield from range(-1, -int(far) - (speed + 1) * order - 3, -1)


def _without_empty_terms(term: Term) -> Term:
    """Write out the sums of fixed length. Most of their binomial coefficients then plainly are 0."""
    if isinstance(term, Binomial) and (term.args[1].integer or 0) < 0:
        return ZERO
    if isinstance(term, Iteration):
        return term if term.length.integer is None else _without_empty_terms(written_out(term))
    return term.mapped(_without_empty_terms)


def _by_classes(term: Term, region: Region, context: Context) -> Equal | Obstacle | None:
    """Between rounded limits lie a few terms, whose number is fixed on each residue class."""
    n, p = region.variable, period(term, region.variable)
    classes = (
        [pruned(_without_empty_terms(on_class(term, n, p, r))) for r in range(p)] if p > 1 else []
    )
    if not classes or any(has_definite(part, n) for part in classes):
        return None
    found = [short for part in classes if (short := simplified(part, region, context))]
    if len(found) < p:
        return None
    whole = interlaced_equal(found, n)
    short = simplified(whole.term, region, context)
    return short and Equal(short.term, whole.proviso & short.proviso)


def _right_side(term: Term, region: Region, context: Context) -> Equal | Obstacle:
    """Simplify boundary terms. As one sum, their definite sums often cancel or have a closed form."""
    if found := _by_classes(term, region, context):
        return found
    parts, proviso = without_zeros(term, region, context)
    plain = Equal(add(*(part.term for part in parts)))
    for option in filter(None, (joined(parts, region), plain)):
        found = closed(option.term, region, context)
        if not has_definite(found.term, region.variable):
            short = simplified(found.term, region, context)
            return short and Equal(
                short.term, proviso & option.proviso & found.proviso & short.proviso
            )
    defined = established(requirements(plain.term), region)
    return (
        Equal(plain.term, proviso & defined) if defined else Obstacle(f"{show(term)} is undefined")
    )
