r"""
Creative telescoping for a summand `h(n, k) A(n, k)`, where the inner sum `A` is only known by its
recurrences ([Sch2005]_; [ABPS2021]_, ``Lemma:DoubleSum``).

1. A recurrence of order `d` in `k`, and one that gives `A(n + 1, k)`, write each shift of `A` in the
   basis `A(n, k), \dots, A(n, k + d - 1)`.
2. The ansatz `G = h \sum g_j A(n, k + j)` uncouples to one parameterized equation of order `d` for
   `g_{d-1}`.

If the limits of `A` depend on `n`, its relations hold for integers `n` only. The argument is then
pointwise, and needs a range without singularities.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import count, product

from ..algorithms.parameterized import solve_parameterized
from ..algorithms.terms import Term
from ..arithmetic import linear
from ..arithmetic.element import Element
from ..sequences import syntax
from ..sequences.reader import Reader
from ..sequences.syntax import Node
from ..towers import operators
from .boundaries import keep_clear
from .definite_sum import DefiniteSum, OuterLimitError, Relation, linear_parts
from .telescoping import MAX_ORDER, written

#: Coefficients of the basis of the inner sum, and the part without it.
Vector = tuple[list[Term], Term]


@dataclass(frozen=True)
class Summand:
    """A summand `h A + h_0`. The variable of the sum `A` is the index of the outer sum."""

    cofactor: Node
    inner: DefiniteSum
    rest: Node
    #: The same sum as ``inner``, as a sequence in the variable that its limits depend on.
    source: DefiniteSum

    @property
    def is_pointwise(self) -> bool:
        """Whether the limits depend on `n`, so that the inner sum has no meaning for a generic `n`."""
        return self.source is not self.inner

    @staticmethod
    def of(total: DefiniteSum) -> Summand:
        parts = list(linear_parts(total.summand, str(total.index)))
        sums = [DefiniteSum.of(node, values, total.index) for _, node, values in parts if node]
        if len({inner.key for inner in sums}) != 1:
            raise OuterLimitError(
                f"the summand of {total.expression} is not linear in one inner sum without closed form"
            )
        cofactor, rest = (
            [syntax.number(0), *(c for c, node, _ in parts if (node is None) == plain)]
            for plain in (False, True)
        )
        inner = source = sums[0]
        if (inner.high - inner.low).expand().has(total.n):
            source = replace(inner, n=total.n)
            if not source.is_proper():
                raise OuterLimitError(
                    f"the number of terms of {inner.expression} depends on two variables"
                )
        return Summand(syntax.add(*cofactor), inner, syntax.add(*rest), source)


class Module:
    """The shifts of the inner sum in its basis. ``relations`` are its recurrence in `k`, then that in `n`."""

    def __init__(self, reader: Reader, total: DefiniteSum, relations: Sequence[Relation]) -> None:
        self.reader, self.total, self.relations = reader, total, relations
        self.order = relations[0].order
        self.vector = cache(self._vector)
        reader.require(
            max((r.start for r in relations if str(r.total.n) != str(total.n)), default=0)
        )

    def read(self, node: Node, i: int, j: int = 0) -> Term:
        """Read an expression at `(n + i, k + j)`."""
        return self.reader.read(
            syntax.let(node, {str(self.total.n): self.total.n + i}),
            {str(self.total.index): self.reader.ring.x + j},
        )

    def _vector(self, i: int, j: int) -> Vector:
        """`A(n + i, k + j)`."""
        ring = self.reader.ring
        if not i and j < self.order:
            return [ring.one * int(j == m) for m in range(self.order)], ring.zero
        if i and not self.relations[1:]:
            return self.vector(0, j)
        relation, at = (
            (self.relations[1], (i - 1, j)) if i else (self.relations[0], (0, j - self.order))
        )
        *lower, top = map(syntax.parse, relation.coefficients)
        scale = self.read(syntax.power(top, syntax.number(-1)), *at)
        parts = [
            (self.read(c, *at) * -scale, self.vector(at[0], at[1] + m)) for m, c in enumerate(lower)
        ]
        return combine(parts, self.order, self.read(syntax.parse(relation.rhs), *at) * scale)

    def guard(self, summand: Summand, shifts: int, certificate: Sequence[Term]) -> None:
        """
        For a pointwise inner sum, demand that the telescoping equation holds at each integer point.

        No line on which anything is singular may cross the range. A linear form that is not negative
        on the two edges of the inner range is not negative between them.
        """
        if not summand.is_pointwise:
            return
        reader, inner = self.reader, summand.inner
        for limit, i, j in product((inner.low, inner.high), range(shifts), range(self.order + 1)):
            self.read(syntax.let(inner.summand, {str(inner.index): limit}), i, j)
        n = reader.numbers.atom(self.total.n)
        reader.nonnegative += [(z, n) for z, _ in reader.nonnegative]
        poles = [
            f.denominator(1) for g in certificate for term in (g, g.sigma()) for _, _, f in term
        ]
        keep_clear(reader, [*reader.critical, *poles], self.total.n)

    def summand(self, summand: Summand, i: int) -> Vector:
        return combine(
            [(self.read(summand.cofactor, i), self.vector(i, 0))],
            self.order,
            self.read(summand.rest, i),
        )


def combine(parts: Sequence[tuple[Term, Vector]], order: int, rest: Term) -> Vector:
    zero = rest.ring.zero
    return [sum((c * v[j] for c, (v, _) in parts), zero) for j in range(order)], sum(
        (c * t for c, (_, t) in parts), rest
    )


def telescoper(
    reader: Reader, total: DefiniteSum, summand: Summand, relations: Sequence[Relation], least: int
) -> Relation:
    """Return the recurrence of the outer sum, without its right side."""
    module, tower = Module(reader, total, relations), reader.ring.tower
    d, h = module.order, module.read(summand.cofactor, 0)

    def scalars(terms: Sequence[Term]) -> list[Element]:
        found = [term.as_scalar() for term in terms]
        if any(f is None for f in found):
            for c in (c for relation in relations for c in relation.coefficients):
                reader.scalar(syntax.parse(c), {str(total.index): reader.ring.x})
            raise NotImplementedError(
                f"the cofactor of the inner sum in {total.expression} is not hypergeometric"
            )
        return [f for f in found if f is not None]

    inverse = module.read(syntax.power(summand.cofactor, syntax.number(-1)), 0)
    (ratio,), p = scalars([h.sigma() * inverse]), scalars(module.vector(0, d)[0])
    theta = (tower.zero, ratio)
    # With theta = ratio*sigma: g_j = theta(g_(j-1)) + p_j*theta(g) - f_j, and g is g_(d-1).
    operator: Sequence[Element] = (tower.zero,)
    for coefficient in p:
        operator = [*operators.multiply(tower, theta, operator)]
        operator[1] += coefficient * ratio
    operator = [operator[0] - 1, *operator[1:]]
    vectors, columns, rhs = [], [], []  # type: list[Vector], list[list[Element]], list[Element]
    for order in count():
        if order > MAX_ORDER:
            raise NotImplementedError(
                f"no recurrence for {total.expression} was found up to the order {MAX_ORDER}"
            )
        vectors.append(module.summand(summand, order))
        columns.append(scalars([term * inverse for term in vectors[-1][0]]))
        rhs.append(tower.zero)
        for f in columns[-1]:
            rhs[-1] = ratio * tower.sigma(rhs[-1]) + f
        found = (
            [s for s in solve_parameterized(tower, operator, rhs) if any(s.c)]
            if order >= least
            else []
        )
        if found:
            break
    solution = found[0]
    scale = solution.c[0].normalizer(solution.c, 0)
    weights, moved = [c * scale for c in solution.c], ratio * tower.sigma(solution.g * scale)
    g, certificate = tower.zero, []
    for j, column in enumerate(zip(*columns)):
        g = ratio * tower.sigma(g) + p[j] * moved - linear.combine(weights, column, tower.zero)
        certificate.append(
            (
                h * g,
                syntax.symbolic(summand.inner.shifted(summand.inner.node, {str(total.index): j})),
            )
        )
    rest = sum((t * c for c, (_, t) in zip(weights, vectors)), -h * moved * module.vector(0, d)[1])
    module.guard(summand, order + 1, [term for term, _ in certificate])
    shifts = [{str(total.n): i} for i in range(order + 1)]
    return replace(
        written(reader, total, [*shifts], weights, certificate, rest), inner=tuple(relations)
    )
