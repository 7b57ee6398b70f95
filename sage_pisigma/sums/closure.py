r"""
Recurrences without definite sums on their right side.

Modulo the relations of the sums, all shifts of the right side lie in a space of finite dimension, up to
terms without these sums. The first relation among the shifts is an operator that removes them.
"""

from __future__ import annotations

import operator
from collections.abc import Iterable
from dataclasses import replace
from functools import reduce
from itertools import count

from ..arithmetic import linear
from ..arithmetic.element import Element
from ..embedding.reader import Reader
from ..embedding.writer import Writer
from ..terms.algebra import pruned
from ..terms.printing import show
from ..terms.regions import Region
from ..terms.term import Symbol, Term, add
from ..terms.values import Environment
from .combinations import Combination, Module
from .outcomes import MAX_ORDER, Context, Equal, Obstacle, Relation, shifted
from .parts import is_definite, joined
from .reading import checked, places, shortest, without_zeros
from .shifts import Basis


def without_sums(
    relation: Relation, region: Region, context: Context, least: int
) -> Relation | Obstacle:
    """Return a recurrence of at least some order that follows from another, and has no definite sums."""
    parts, proviso = without_zeros(relation.rhs, region, context)
    found: Relation | Obstacle = Obstacle("")
    for rhs in filter(None, (joined(parts, region), Equal(add(*(part.term for part in parts))))):
        given = replace(relation, rhs=rhs.term, proviso=relation.proviso & proviso & rhs.proviso)
        if found := _closure(given, region, context, least):
            break
    return found


def _closure(
    relation: Relation, region: Region, context: Context, least: int
) -> Relation | Obstacle:
    n, basis = region.variable, Basis(context, region, region.variable)
    taken = {n, *relation.defect().free}

    def module(reader: Reader, env: Environment) -> Module:
        return Module(reader, basis, env, lambda node: is_definite(node, n))

    def moved(term: Term, i: int) -> Term:
        return shifted(term, {n: i}, region)

    def operators(reader: Reader) -> tuple[list[Term], list[Term]] | Obstacle:
        """The multiplier, and the new coefficients."""
        ring, env = reader.ring, {n: reader.ring.x}
        if reader.period > 1:
            return Obstacle(f"the coefficients for {show(relation.sums[0])} have a period")
        sums = module(reader, env)
        if not (
            weights := _least_relation(
                (sums.value(moved(relation.rhs, i), False) for i in count()), basis
            )
        ):
            return (
                basis.obstacle
                if basis.obstacle is not None
                else Obstacle(f"no recurrence for the sums was found up to the order {MAX_ORDER}")
            )
        if len(weights) + relation.order <= least:
            weights = [-ring.tower.one, ring.tower.one]
        left = [ring.zero] * (len(weights) + relation.order)
        for j, c in enumerate(relation.coefficients):
            for i, weight in enumerate(weights):
                left[i + j] += reader.read(moved(c, i), env) * weight
        scalars = [f for c in left if (f := c.as_scalar()) is not None]
        scale = (
            ring.tower.one.normalizer(scalars, ring.tower.level) if len(scalars) == len(left) else 1
        )
        writer = Writer(reader.numbers, taken)
        found = [writer.term(f * scale, Symbol(n)) for f in (*map(ring.scalar, weights), *left)]
        return found[: len(weights)], found[len(weights) :]

    if not (found := context.reading(operators, region)):
        return found
    multiplier, coefficients = found

    def times(term: Term) -> Term:
        return pruned(add(*(c * moved(term, i) for i, c in enumerate(multiplier))))

    def right_side(reader: Reader) -> Equal:
        modules = [module(reader, env) for env in places(reader, n)]
        rhs = shortest(reader, [sums.value(times(relation.rhs)).rest for sums in modules], n, taken)
        return replace(
            rhs, proviso=reduce(operator.and_, (m.proviso for m in modules), rhs.proviso)
        )

    if isinstance(rhs := context.reading(right_side, region), Obstacle):
        return rhs
    if basis.obstacle is not None:
        return basis.obstacle
    sums = tuple(moved(relation.sums[0], i) for i in range(len(coefficients)))
    certificate = relation.certificate and times(relation.certificate)
    return checked(
        Relation(sums, tuple(coefficients), rhs.term, relation.proviso & rhs.proviso, certificate),
        region,
    )


def _least_relation(values: Iterable[Combination], basis: Basis) -> list[Element]:
    """The first weights that cancel the sums in some values; none if the order is past the limit."""
    columns = []
    for value in values:
        columns.append(value.coordinates())
        if basis.obstacle is not None or len(columns) > MAX_ORDER + 1:
            break
        tower, keys = value.rest.ring.tower, dict.fromkeys(key for c in columns for key in c)
        rows = [[column.get(key, tower.zero) for column in columns] for key in keys]
        if kernel := linear.kernel(rows, len(columns), tower.one):
            scale = tower.one.normalizer(kernel[0], tower.level)
            return [c * scale for c in kernel[0]]
    return []
