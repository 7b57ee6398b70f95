r"""
Infinite sums whose terms depend on `n`.

Creative telescoping gives `\sum c_i F(n + i, k) = G(k + 1) - G(k)`. The sum of that over `k` needs the
limit of `G`, and no exchange of limits: there are finitely many shifts, and each series converges.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable

from ..checking.expansion import established
from ..checking.lemmas import Telescoping
from ..embedding.reader import Reader
from ..recurrences.equation import Recurrence
from ..sums.certificates import Telescoper
from ..sums.outcomes import Obstacle, Relation
from ..sums.reading import defined_from, simplified
from ..sums.session import Session
from ..sums.telescoping import by_reduction, shift_sets
from ..terms.algebra import replaced
from ..terms.calls import Unknown
from ..terms.conditions import Condition, Kind, Proviso, Range
from ..terms.evaluation import value_of
from ..terms.functions.psi import Psi
from ..terms.infinity import is_infinity
from ..terms.printing import show
from ..terms.regions import Region
from ..terms.requirements import requirements
from ..terms.term import ZERO, Number, Sum, Symbol, Term, add
from ..terms.values import written_out
from .constants import Constants
from .series import limit_of


def in_harmonic_numbers(term: Term, n: str) -> Term:
    calls = (t for t in term.walk() if isinstance(t, Psi) and n in t.free and t.order is not None)
    return replaced(term, {t: t.harmonic() for t in calls})


def where_convergent(conditions: Iterable[Condition], n: str) -> Proviso | None:
    """Return from which `n` on some conditions hold, and those that stay; nothing if one fails for large `n`."""
    found, region = Proviso(), Region(n)
    for c in conditions:
        start = region.since(c) if c.free == {n} else None
        if start is None and c.free == {n}:
            z = c.term
            against = [-z] if c.kind is Kind.RIGHT else [z - 1, -z - 1] * (c.kind is Kind.INSIDE)
            if any(region.sign(value_of(t), True) is not None for t in against):
                return None
        found &= Proviso(0, (c,)) if start is None else Proviso(start)
    return found


def relation(node: Sum, n: str, given: Proviso) -> Relation | Obstacle:
    """Return a recurrence for a series that is defined and converges under a proviso."""
    k, region, session = node.index, Region(n), Session()
    finite = node.over(node.low, Symbol(n))

    def task(reader: Reader) -> list[Telescoping] | Obstacle | None:
        found = (
            by_reduction(reader, node.body, shift_sets({n: 1}), k, n)
            if reader.period == 1
            else None
        )
        return (
            [*found.lemmas(finite, node.body, region)] if isinstance(found, Telescoper) else found
        )

    lemmas = session.reading(task, Region(k, pending=frozenset([n])))
    for lemma in lemmas or ():
        g, first = lemma.certificate, lemma.first
        needed = (c.within(Range(k, first)) for c in requirements(g, [n]))
        if not (proviso := established(needed, region)) or any(
            c.free <= {n} for c in proviso.assumed
        ):
            continue
        end = limit_of(g, k, constants := Constants(), show(g))
        if is_infinity(end) or not (more := where_convergent(constants.conditions(g), n)):
            continue
        sums = tuple(
            node.of(node.body.subs({n: Symbol(n) + i})) for i in range(len(lemma.coefficients))
        )
        heads = (
            c * written_out(s.over(s.low, first - 1)) for c, s in zip(lemma.coefficients, sums)
        )
        rhs = in_harmonic_numbers(add(end, -g.subs({k: first}), *heads), n)
        continuous = established(requirements(rhs, [n]), region)
        if continuous and (short := simplified(rhs, region, session)):
            proviso &= given & more & continuous & short.proviso
            return Relation(sums, lemma.coefficients, short.term, proviso, g)
    return (
        lemmas
        if isinstance(lemmas, Obstacle)
        else Obstacle(f"no recurrence was found for {show(node)}")
    )


def initial_problem(
    found: Relation, unknown: Unknown, value: Callable[[Term], Term]
) -> tuple[Recurrence, dict[Term, Term]] | Obstacle:
    """Return the recurrence of a series with just as many values as it needs, for they can hide relations."""
    n = str(unknown.args[0].data)
    regular = defined_from(1 / found.coefficients[-1], Region(n), Session())
    if isinstance(regular, Obstacle):
        return regular
    start = max(regular.start, found.proviso.start)
    values: dict[Term, Term] = {
        Number(m): value(found.sums[0].subs({n: m})) for m in range(start, start + found.order)
    }
    coefficients = {i: c for i, c in enumerate(found.coefficients) if c != ZERO}
    return Recurrence(unknown, coefficients, found.rhs, start), values
