r"""
From the telescoping equation of a summand to a relation for the sum.

The equation holds for every integer `k \ge k_0` when `n` is a parameter. Sum it up to `u`, and let
the parameter tend to an integer. Poles of the certificate inside the range have cancelled by then.
The limit exists if the summand is continuous in `n` throughout the range and the certificate is
defined at `u + 1`. So `u` is moved off the upper limit until it is, and the terms in between are
added one by one. A lower limit that moves with `n` is treated alike.

The summand changes its nature on lines `k = \lambda n + \mu`. Past the last crossing of two such
lines, the pattern in the range repeats with a period. So a pole in the range, if there is one for
large `n`, shows within one period.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

from sage.all import QQ, SR
from sage.functions.other import symbolic_sum

from ..arithmetic.element import Element
from ..arithmetic.fraction import Fraction, rational
from ..sequences import syntax
from ..sequences.evaluation import Evaluator, UndefinedError
from ..sequences.reader import Reader
from ..sequences.syntax import Node
from .definite_sum import DefiniteSum, Relation
from .limits import Limit, line
from .parts import between
from .singularities import Obstacle, cleared_from, obstacles


@dataclass(frozen=True)
class Geometry:
    """
    The critical lines of a summand by slope and offset, and the forms `a k + b n + c` that must not
    be negative. What does not depend on `k` is regular from ``start`` on. The ``obstacles`` are
    denominators that must not vanish in the range.
    """

    lines: frozenset[tuple[Any, Any]]
    nonnegative: list[tuple[Any, Any, Any]]
    obstacles: list[Obstacle]
    start: int = 0

    @staticmethod
    def of(reader: Reader, total: DefiniteSum, divisors: Sequence[Element] = ()) -> Geometry:
        n, floor = reader.numbers.atom(total.n), reader.ring.tower.floors[0]

        def line_of(c: Element) -> tuple[Any, Any] | None:
            if {str(atom) for atom in reader.numbers.atoms_of(c)} - {
                str(total.n)
            } or not isinstance(c, Fraction):
                return None
            offset = (
                reader.evaluator(
                    syntax.parse(reader.evaluator.write(c)), {str(total.n): rational(0)}
                )
                if c.den.is_constant()
                else c
            )
            parts = ((c - offset) / n).as_rational(), offset.as_rational()
            return (QQ(parts[0]), QQ(parts[1])) if all(parts) else None

        primes = {
            p
            for f in reader.critical
            if f.level() == 1
            for p in floor.factors(f)
            if p.degree(1) == 1
        }
        lines = frozenset(filter(None, (line_of(-p.coefficient(1, 0)) for p in primes)))
        forms = []
        for z, guard in reader.nonnegative:
            found = line_of(z.coefficient(1, 0))
            if (
                found
                and all(c.denominator() == 1 for c in found)
                and reader.numbers.depends_on(guard, total.n)
            ):
                forms.append((QQ(z.coefficient(1, 1).as_integer()), *found))
        return Geometry(lines, forms, obstacles(reader, divisors, total))

    def holds_from(self, relation: Relation) -> int | None:
        """Return an `n` from which on the summed equation has its limit, or ``None`` if it has none."""
        total = relation.total
        first, last = map(total.limit, span(relation))
        forms = [end * a + line(b, c) for a, b, c in self.nonnegative for end in (first, last)]
        forms += [first - relation.first, last - first + 1]
        forms += [total.limit(total.at(total.high, s)) - first + 1 for s in relation.shifts]
        starts = [form.nonnegative_from() for form in forms]
        starts += [cleared_from(obstacle, first, last) for obstacle in self.obstacles]
        if None in starts:
            return None
        inner = (r.start for r in relation.inner)
        return max(self.stable_from(first, last), *inner, *filter(None, starts), 0)

    def stable_from(self, first: Limit, last: Limit) -> int:
        """Return an `n` from which on no two lines or ends of the range cross."""
        lines = {*self.lines, *first.lines(), *last.lines(), *(last + 1).lines()}
        crossings = (
            int(((d - b) / (a - c)).floor()) + 1
            for (a, b), (c, d) in combinations(lines, 2)
            if a != c
        )
        return max([self.start, *crossings])

    def period(self, total: DefiniteSum) -> int:
        periods = (total.limit(end).period for end in (total.low, total.high))
        return math.lcm(*periods, *(int(slope.denominator()) for slope, _ in self.lines))


def clear_of(reader: Reader, elements: Sequence[Element], n: Any) -> list[Element]:
    """Return forms that are not negative only away from the zeros and poles that move with `n`."""
    floor, forms = reader.ring.tower.floors[0], []
    for prime in {p: None for f in elements if f.level() == 1 for p in floor.factors(f)}:
        slope = reader.numbers.write(prime.coefficient(1, 0), reader.ring.field).coefficient(n, 1)
        if prime.degree(1) == 1 and (value := syntax.as_rational(slope)):
            forms.append(prime * int(value.denominator() * value.sign()) - 1)
    return forms


def offsets(relation: Relation, geometry: Geometry) -> Iterator[int]:
    """Yield offsets of `u` from the upper limit. Past the last, no line is parallel to a boundary."""
    total = relation.total
    moving = [total.high, *([total.low] if total.has_moving_start() else [])]
    ends = [end for limit in moving for end in total.limit(limit).lines()]
    near = [abs(b - d).ceil() for a, b in geometry.lines for c, d in ends if a == c]
    steps = max(abs(shift.get(str(total.n), 0)) for shift in relation.shifts) + 1
    slope = max(slope for slope, _ in ends).ceil()
    reach = int(max(near, default=0) + (slope + 1) * max(steps, len(relation.shifts)) + 2)
    # Beyond a natural limit, the certificate vanishes together with its inner sums.
    past = max(slope, 1) * (steps - 1) + 1
    outward = (*range(past, reach + 1), *range(1, past)) if relation.inner else ()
    yield from (*outward, *range(0, -reach - 1, -1))


def span(relation: Relation) -> tuple[Any, Any]:
    """Return the limits between which the telescoping equation is summed."""
    total, last = relation.total, relation.total.high + relation.offset
    if not total.has_moving_start():
        return SR(relation.first), last
    highest = max(relation.shifts, key=lambda shift: shift.get(str(total.n), 0))
    return total.at(total.low, highest) - min(relation.offset, 0), last


def right_side(relation: Relation) -> Node:
    """Return the right side of the relation for the sum, not simplified."""
    total, (first, last) = relation.total, span(relation)
    certificate, index = syntax.parse(relation.certificate), str(total.index)
    parts = [
        syntax.let(certificate, {index: last + 1}),
        syntax.multiply(syntax.number(-1), syntax.let(certificate, {index: first})),
    ]
    if not relation.rest.is_trivial_zero():
        parts.append(syntax.parse(symbolic_sum(relation.rest, total.index, first, last)))
    for shift, c in zip(relation.shifts, relation.coefficients):
        low, high = total.at(total.low, shift), total.at(total.high, shift)
        summand = total.shifted(total.summand, shift)
        for sign, a, b in (1, low, first - 1), (1, last + 1, high), (-1, high + 1, last):
            if max(total.limit((b - a).expand()).offsets) >= 0:
                terms = between(replace(total, summand=summand, low=a, high=b))
                parts.append(syntax.multiply(syntax.parse(sign * c), terms))
    return syntax.add(*parts)


def defect(evaluator: Evaluator, relation: Relation, nodes: list[Node], n: int) -> Element:
    """Return the left side less the right side at one `n`. ``nodes`` come from :func:`sides`."""
    env = {str(relation.total.n): rational(n)}
    try:
        return evaluator(nodes[0], env) - evaluator(nodes[1], env)
    except UndefinedError as error:
        raise UndefinedError(f"{error}, for {relation.total.n} near {n}") from None


def sides(relation: Relation) -> list[Node]:
    total = relation.total
    terms = (
        syntax.multiply(syntax.parse(c), total.shifted(total.node, s))
        for s, c in zip(relation.shifts, relation.coefficients)
    )
    return [syntax.add(*terms), syntax.parse(relation.rhs)]
