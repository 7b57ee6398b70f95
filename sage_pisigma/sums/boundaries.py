r"""
From the telescoping equation of a summand to a relation for the sum.

The equation holds for every integer `k \ge k_0` when `n` is a parameter. Sum it up to `u`, and let
the parameter tend to an integer. Poles of the certificate inside the range have cancelled by then.
The limit exists if the summand is continuous in `n` throughout the range and the certificate is
defined at `u + 1`. So `u` is moved off the upper limit until it is, and the terms in between are
added one by one.

The summand changes its nature on lines `k = \lambda n + \mu`. Past the last crossing of two such
lines, the pattern in the range repeats with a period. So a pole in the range, if there is one for
large `n`, shows within one period.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

from sage.all import QQ, SR
from sage.functions.other import symbolic_sum

from ..algorithms.terms import Term
from ..arithmetic.element import Element
from ..arithmetic.fraction import Fraction, rational
from ..sequences import syntax
from ..sequences.evaluation import Evaluator, UndefinedError
from ..sequences.reader import Reader
from ..sequences.syntax import Node
from .definite_sum import DefiniteSum, NoClosedFormError, Relation, linear_parts


@dataclass(frozen=True)
class Geometry:
    """The critical lines of a summand by slope and offset, and the forms that must not be negative."""

    lines: frozenset[tuple[Any, Any]]
    nonnegative: list[tuple[Any, Any, Any]]

    @staticmethod
    def of(reader: Reader, total: DefiniteSum) -> Geometry:
        n, floor = reader.numbers.atom(total.n), reader.ring.tower.floors[0]

        def line(c: Element) -> tuple[Any, Any] | None:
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
        lines = frozenset(filter(None, (line(-p.coefficient(1, 0)) for p in primes)))
        forms = []
        for z, guard in reader.nonnegative:
            found = line(z.coefficient(1, 0))
            if (
                found
                and all(c.denominator() == 1 for c in found)
                and reader.numbers.depends_on(guard, total.n)
            ):
                forms.append((QQ(z.coefficient(1, 1).as_integer()), *found))
        return Geometry(lines, forms)

    def is_continuous(self, first: int, last: tuple[int, int]) -> bool:
        """Return whether no guarded form is negative on the range, for large `n`."""
        return all(
            (a * slope + b, a * offset + c) >= (0, 0)
            for a, b, c in self.nonnegative
            for slope, offset in ((0, first), last)
        )

    def stable_from(self, first: int, last: tuple[int, int], inner: Sequence[Relation] = ()) -> int:
        """Return an `n` from which on the inner relations hold and no two lines or ends of the range cross."""
        lines = {*self.lines, (QQ(0), QQ(first)), *((QQ(last[0]), QQ(last[1] + i)) for i in (0, 1))}
        return max(
            [
                0,
                *(relation.start for relation in inner),
                *(
                    int(((d - b) / (a - c)).floor()) + 1
                    for (a, b), (c, d) in combinations(lines, 2)
                    if a != c
                ),
            ]
        )

    def period(self) -> int:
        return math.lcm(*(int(slope.denominator()) for slope, _ in self.lines))


def keep_clear(reader: Reader, elements: Sequence[Element], n: Any) -> None:
    """Demand that no zero or pole of the elements that moves with `n` lies in the range."""
    floor = reader.ring.tower.floors[0]
    for prime in {p: None for f in elements if f.level() == 1 for p in floor.factors(f)}:
        slope = reader.numbers.write(prime.coefficient(1, 0), reader.ring.field).coefficient(n, 1)
        if prime.degree(1) == 1 and (value := syntax.as_rational(slope)):
            z = prime * int(value.denominator() * value.sign()) - 1
            reader.nonnegative.append((z, z))


def read_together(reader: Reader, node: Node, n: Any, period: int = 1, residue: int = 0) -> Term:
    """Read boundary terms. Definite sums without closed form may have one as a single sum."""
    env = {str(n): reader.ring.x * period + residue}
    try:
        return reader.read(node, env)
    except NoClosedFormError:
        parts = [
            (c, inner and DefiniteSum.of(inner, values, n))
            for c, inner, values in linear_parts(node, str(n))
        ]
        sums = [
            (c, total.reindexed(total.low)) for c, total in parts if total and total.is_proper()
        ]
        if len(sums) < 2 or len({total.line(total.high)[0] for _, total in sums}) > 1:
            raise
    shortest = min((total for _, total in sums), key=lambda total: total.line(total.high))
    index = syntax.fresh_symbol("j", set().union(*(total.names() | c.free for c, total in sums)))
    rest = [
        syntax.multiply(c, total.node) if total else c
        for c, total in parts
        if not (total and total.is_proper())
    ]

    def term(c: Node, total: DefiniteSum, at: Any) -> Node:
        return syntax.multiply(c, total.shifted(total.summand, {}, at))

    for c, total in sums:
        extra = total.line(total.high)[1] - shortest.line(shortest.high)[1]
        rest += [term(c, total, total.high - i) for i in range(extra)]
    joined = DefiniteSum(
        syntax.add(*(term(c, total, index) for c, total in sums)), index, SR(0), shortest.high, n
    )
    return reader.read(syntax.add(joined.node, *rest), env)


def offsets(relation: Relation, geometry: Geometry) -> Iterator[int]:
    """Yield offsets of `u` from the upper limit. Past the last, no line is parallel to the boundary."""
    slope, top = relation.total.line(relation.total.high)
    near = [
        int(abs(offset - top).ceil())
        for line_slope, offset in geometry.lines
        if line_slope == slope
    ]
    reach = max(near, default=0) + (slope + 1) * len(relation.shifts) + 2
    # Beyond a natural limit, the certificate vanishes together with its inner sums.
    outward = range(1, reach + 1) if relation.inner else ()
    yield from (*outward, *range(0, -reach - 1, -1))


def right_side(relation: Relation, offset: int) -> Node:
    """Return the right side of the relation for the sum, not simplified."""
    total, first = relation.total, relation.first
    slope, last = total.line(total.high)[0], total.high + offset
    certificate, index = syntax.parse(relation.certificate), str(total.index)
    parts = [
        syntax.let(certificate, {index: last + 1}),
        syntax.multiply(syntax.number(-1), syntax.let(certificate, {index: first})),
    ]
    if not relation.rest.is_trivial_zero():
        parts.append(syntax.parse(symbolic_sum(relation.rest, total.index, first, last)))
    for shift, c in zip(relation.shifts, relation.coefficients):
        gap = slope * shift.get(str(total.n), 0) - offset
        signed = [(1, SR(k)) for k in range(total.line(total.low)[1], first)]
        signed += [(1, last + j) for j in range(1, gap + 1)] + [(-1, last - j) for j in range(-gap)]
        parts += [
            syntax.multiply(syntax.parse(sign * c), total.shifted(total.summand, shift, k))
            for sign, k in signed
        ]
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
