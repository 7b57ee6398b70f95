r"""
Creative telescoping for a summand that is a polynomial in inner sums `A(n, k)`, which are only known
by their recurrences ([Sch2005]_; [ABPS2021]_, ``Lemma:DoubleSum``).

1. A recurrence of order `d` in `k`, and one that gives `A(n + 1, k)`, write each shift of `A` in the
   basis `A(n, k), \dots, A(n, k + d - 1)`.
2. The products of these with the sums and products in the summand span a space in which
   :mod:`~sage_pisigma.algorithms.systems` finds the certificate.

If the length of `A` depends on `n`, its relations hold for integers `n` only. The argument is then
pointwise, and needs a range without singularities.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from sage.all import SR, ZZ, matrix, prod, vector

from ..algorithms.systems import ShiftSpace, Vector
from ..algorithms.terms import Key, Term, depth_of
from ..arithmetic.element import Element
from ..arithmetic.fraction import Fraction, polynomial
from ..sequences import syntax
from ..sequences.evaluation import Environment
from ..sequences.reader import Reader
from ..sequences.syntax import Node
from . import continuity
from .certificates import Telescoper
from .combinations import Combination, Factors, solved_for_last, weighted
from .definite_sum import DefiniteSum, OuterLimitError, Relation, Shift, Shifts
from .parts import Part, held_sums

#: A variable of the outer sum, and whether it is raised (1) or lowered (-1).
Direction = tuple[str, int]
#: A shift of the variables of the outer sum, as the directions that it takes.
Path = tuple[Direction, ...]


def path_of(shift: Shift) -> Path:
    return tuple((name, ZZ(i).sign()) for name, i in sorted(shift.items()) for _ in range(abs(i)))


@dataclass(frozen=True)
class InnerSum:
    """
    An inner sum. The variable of ``total`` is the index of the outer sum.

    ``source`` is the same sum as a sequence in the variable that its length depends on. ``values``
    gives the variables of that by those of the outer sum.
    """

    total: DefiniteSum
    source: DefiniteSum
    values: dict[str, Any]
    #: The recurrence in the index of the outer sum, and the relation for a step in each direction.
    relations: dict[Direction | None, Relation] = field(default_factory=dict)

    @staticmethod
    def of(total: DefiniteSum, n: Any) -> InnerSum:
        k, length = total.n, total.length
        a, b = (syntax.as_integer(length.coefficient(v, 1)) for v in (n, k))
        if total.is_proper():
            return InnerSum(total, total, {})
        if not a or b is None or syntax.as_integer((length - a * n - b * k).expand()) is None:
            raise OuterLimitError(
                f"the number of terms of {total.expression} is not integer-linear in {n} and {k}"
            )
        if not b and a > 0:
            return InnerSum(total, replace(total, n=n), {str(n): n, str(k): k})
        # New variables m and p for the lattice, such that the length depends on m alone.
        common, u, v = ZZ(a).xgcd(b)
        change = matrix(ZZ, [[a / common, b / common], [0, 1] if abs(a) == common else [-v, u]])
        m, p = (syntax.fresh_symbol(name, total.names() | {str(n)}) for name in "mp")
        old = dict(zip(map(str, (n, k)), change.inverse_of_unit() * vector([m, p])))
        new = dict(zip(map(str, (m, p)), change * vector([n, k])))
        return InnerSum(total, DefiniteSum.of(total.node, old, m), new)

    @property
    def is_pointwise(self) -> bool:
        """Whether the length depends on `n`, so that the sum has no meaning for a generic `n`."""
        return self.source is not self.total

    @property
    def order(self) -> int:
        return self.relations[None].order

    def step(self, name: str, sign: int) -> Shift:
        """Return the shift of ``source`` for a step of an outer variable."""
        steps = {v: sign * int(e.coefficient(SR.symbol(name), 1)) for v, e in self.values.items()}
        return {v: i for v, i in steps.items() if i} or {name: sign}

    def related(
        self, find: Callable[[InnerSum, Shifts], Relation], shifts: Iterable[Shift]
    ) -> InnerSum:
        """Return the sum with the relations that these shifts of the outer sum need."""
        relations: dict[Direction | None, Relation] = {}
        relations[None] = find(self, self.step(str(self.total.n), 1))
        for direction in sorted({d for shift in shifts for d in path_of(shift)}):
            if direction[0] in self.total.node.free:
                lower = relations[None].shifts[:-1]
                relations[direction] = find(self, [*lower, self.step(*direction)])
        return replace(self, relations=relations)

    def shifted(self, steps: int) -> DefiniteSum:
        k = self.total.n
        return DefiniteSum.of(self.total.node, {str(k): k + steps}, k)

    def place_of(self, other: DefiniteSum) -> int | None:
        """Return the `j \\ge 0` for which another sum is `A(n, k + j)`, if that is evident."""
        slope = self.total.length.coefficient(self.total.n, 1)
        if slope.is_trivial_zero():
            places = list(range(self.order if self.relations else 1))
        else:
            places = [syntax.as_integer(((other.length - self.total.length) / slope).expand()) or 0]
        return next((j for j in places if j >= 0 and self.shifted(j).is_same(other)), None)


def inner_sums_of(parts: Sequence[Part], n: Any) -> list[InnerSum]:
    """Return the held sums of a summand, without those that are shifts of others."""
    found: list[InnerSum] = []
    for total in held_sums(parts).values():
        if all(known.place_of(total) is None for known in found):
            new = InnerSum.of(total, n)
            found = [known for known in found if new.place_of(known.total) is None] + [new]
    return found


class Module:
    """The shifts of some inner sums in their bases."""

    def __init__(self, reader: Reader, total: DefiniteSum, sums: Sequence[InnerSum]) -> None:
        self.reader, self.total, self.sums = reader, total, sums
        self._known: dict[tuple[int, Path, int], Combination] = {}
        for inner in sums:
            for relation in inner.relations.values() if not inner.is_pointwise else ():
                reader.require(relation.start)

    def read(self, node: Node, path: Path = (), j: int = 0) -> Term:
        """Read an expression at the end of a path, and at `k + j`."""
        return self.reader.read(*self._placed(node, path, j))

    def _placed(self, node: Node, path: Path, j: int) -> tuple[Node, Environment]:
        env = {str(self.total.index): self.reader.ring.x + j}
        return self.total.shifted(node, _shift_of(path)), env

    def value(self, parts: Sequence[Part], path: Path = (), j: int = 0) -> Combination:
        """Return a polynomial in the inner sums at the end of a path, and at `k + j`."""
        found = Combination(self.reader.ring.zero)
        for part in parts:
            places = [place for total in part.sums if (place := self.located(total))]
            assert len(places) == len(part.sums)
            factors = (self._shift(s, path, j + i) for s, i in places)
            found += math.prod(factors, start=Combination(self.read(part.cofactor, path, j)))
        return found

    def located(self, total: DefiniteSum) -> tuple[int, int] | None:
        """Return which of the inner sums a sum is, and by how much it is shifted."""
        for s, inner in enumerate(self.sums):
            if (j := inner.place_of(total)) is not None:
                return s, j
        return None

    def _shift(self, s: int, path: Path, j: int) -> Combination:
        inner = self.sums[s]
        path = tuple(direction for direction in path if direction in inner.relations)
        if (s, path, j) not in self._known:
            self._known[s, path, j] = (
                Combination.of(self.reader.ring.one, ((s, j),))
                if not path and j < inner.order
                else self._solved(s, path, j)
            )
        return self._known[s, path, j]

    def _solved(self, s: int, path: Path, j: int) -> Combination:
        inner = self.sums[s]
        relation = inner.relations[path[-1] if path else None]
        origin, first = path[:-1], j if path else j - inner.order

        def scalar(node: Node) -> Element:
            return self.reader.scalar(*self._placed(syntax.let(node, inner.values), origin, first))

        lower = [self._shift(s, origin, first + i) for i in range(inner.order)]
        inverted = self.reader.inverted_poles
        rhs = self.read(syntax.let(syntax.parse(relation.rhs), inner.values), origin, first)
        if inner.is_pointwise and self.reader.inverted_poles > inverted:
            raise OuterLimitError(f"the relations of {inner.total.expression} fail at integers")
        return solved_for_last(relation, scalar, lower, rhs)

    def sigma(self, term: Term, factors: Factors) -> Combination:
        """Return the shift in `k` of a term times a product of basis elements."""
        shifted = (self._shift(s, (), j + 1) for s, j in factors)
        return math.prod(shifted, start=Combination(term.sigma()))

    def guard(self, certificate: Iterable[Term]) -> tuple[Element, ...]:
        """
        Demand that the relations of the inner sums hold at each integer point where they were used.

        Return what must have no zero or pole in the range, if the argument is pointwise.
        """
        reader, n = self.reader, self.reader.numbers.atom(self.total.n)
        for s, path, j in self._known:
            inner = self.sums[s]
            continuity.demand(reader, *self._placed(inner.total.node, path, j))
            if inner.is_pointwise:
                for limit in inner.total.low, inner.total.high:
                    self.read(inner.total.shifted(inner.total.summand, {}, limit), path, j)
                start = max(relation.start for relation in inner.relations.values())
                spare = syntax.parse(inner.values[str(inner.source.n)] - start)
                reader.nonnegative.append((self.read(spare, path, j).as_scalar() or n, n))
        if not any(inner.is_pointwise for inner in self.sums):
            return ()
        terms = [term for g in certificate for term in (g, g.sigma())]
        terms += [t for known in self._known.values() for t in (known.rest, *known.parts.values())]
        poles = (
            polynomial(f.ring, f.den) for t in terms for _, _, f in t if isinstance(f, Fraction)
        )
        return (*reader.critical, *poles)


def _shift_of(path: Path) -> Shift:
    return {name: sign * path.count((name, sign)) for name, sign in path}


def _rank(key: tuple[Factors, Key]) -> tuple[Any, ...]:
    factors, (product, monomial) = key
    sums = depth_of(monomial), sum(e for _, e in monomial), [(s.index, e) for s, e in monomial]
    return len(factors), sums, factors, product.index


def telescoper(module: Module, parts: Sequence[Part], shifts: Shifts, least: int) -> Telescoper:
    """Return the telescoping equation of the outer sum, whose summand has these parts."""
    total, ring = module.total, module.reader.ring

    def image(key: tuple[Factors, Key]) -> Vector:
        return module.sigma(Term(ring, {key[1]: ring.tower.one}), key[0]).coordinates()

    space, values = ShiftSpace(ring.tower, image, _rank), []  # type: ShiftSpace, list[Combination]
    for used in total.shift_sets(shifts):
        values += [module.value(parts, path_of(shift)) for shift in used[len(values) :]]
        solutions = space.telescope([v.coordinates() for v in values]) if len(used) > least else []
        if found := next((solution for solution in solutions if solution.c[-1]), None):
            break
    assert found is not None
    scale = found.c[-1].normalizer(found.c, 0)
    weights, certificate = [c * scale for c in found.c], {}  # type: list[Any], dict[Factors, Term]
    for (factors, key), f in found.g.items():
        certificate[factors] = certificate.get(factors, ring.zero) + Term(ring, {key: f * scale})
    moved = (module.sigma(term, factors).rest for factors, term in certificate.items())
    rest = weighted(weights, values).rest - sum(moved, ring.zero)
    divisors = module.guard(certificate.values())
    written = [
        (term, prod(module.sums[s].shifted(j).expression for s, j in factors))
        for factors, term in certificate.items()
    ]
    inner = tuple(relation for inner in module.sums for relation in inner.relations.values())
    return Telescoper(module.reader, total, used, weights, written, rest, inner, divisors)
