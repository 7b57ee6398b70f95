"""Expressions as polynomials in the definite sums that they contain."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

from sage.all import SR

from ..sequences import syntax
from ..sequences.syntax import Node
from .definite_sum import DefiniteSum, Relation

#: Whether a sum is to be held. The flag tells whether the expression is linear in it at this place.
Selector = Callable[[DefiniteSum, bool], bool]

#: The most parts that a product or power is expanded to.
MAX_PARTS = 10_000


@dataclass(frozen=True)
class Part:
    """A cofactor times a product of held sums."""

    cofactor: Node
    sums: tuple[DefiniteSum, ...] = ()

    @property
    def node(self) -> Node:
        return syntax.multiply(self.cofactor, *(total.node for total in self.sums))


def held_sums(parts: Sequence[Part]) -> dict[str, DefiniteSum]:
    """Return the sums of some parts by their keys."""
    return {total.key: total for part in parts for total in part.sums}


def split(node: Node, n: Any, select: Selector) -> list[Part]:
    """
    Expand an expression in the selected sums, as far as they stand in sums, products and powers.

    The candidates are the sums whose summand depends on `n` or holds a definite sum.
    """
    if not any(part.kind == "sum" for part in node.walk()):
        return [Part(node)]
    return _Splitter(n, select).parts(node, {}, True)


@dataclass(frozen=True)
class _Splitter:
    n: Any
    select: Selector

    def _varies(self, node: Node, values: Mapping[str, Any]) -> bool:
        return any(
            SR(values[v]).has(self.n) if v in values else v == str(self.n) for v in node.free
        )

    def _is_candidate(self, node: Node, values: Mapping[str, Any]) -> bool:
        if node.kind != "sum" or not self._varies(node, values):
            return False
        return self._varies(node.args[0], {**values, node.data: 0}) or any(
            inner.kind == "sum" and inner.args[0].free - {inner.data}
            for inner in node.args[0].walk()
        )

    def _has_candidate(self, node: Node, values: Mapping[str, Any]) -> bool:
        if node.kind == "let":
            return self._has_candidate(node.args[0], _bound(node, values))
        if node.kind in ("add", "mul", "pow"):
            return any(self._has_candidate(arg, values) for arg in node.args)
        return self._is_candidate(node, values)

    def parts(self, node: Node, values: Mapping[str, Any], is_linear: bool) -> list[Part]:
        if node.kind == "let":
            return self.parts(node.args[0], _bound(node, values), is_linear)
        if node.kind == "add":
            return [part for arg in node.args for part in self.parts(arg, values, is_linear)]
        if self._is_candidate(node, values):
            if self.select(total := DefiniteSum.of(node, values, self.n), is_linear):
                return [Part(syntax.number(1), (total,))]
        elif any(map(held_sums, factors := self._factors(node, values, is_linear))):
            return _expanded(node, factors)
        return [Part(syntax.let(node, values))]

    def _factors(self, node: Node, values: Mapping[str, Any], is_linear: bool) -> list[list[Part]]:
        if node.kind == "pow" and node.args[1].kind == "number":
            exponent = min(node.args[1].data.as_integer() or 0, MAX_PARTS)
            return [self.parts(node.args[0], values, False)] * exponent if exponent > 0 else []
        if node.kind != "mul":
            return []
        is_linear &= sum(self._has_candidate(arg, values) for arg in node.args) == 1
        found = [self.parts(arg, values, is_linear) for arg in node.args]
        return [
            parts if held_sums(parts) else [Part(syntax.let(arg, values))]
            for parts, arg in zip(found, node.args)
        ]


def _bound(node: Node, values: Mapping[str, Any]) -> dict[str, Any]:
    """The values of the variables inside a ``let``."""
    pairs = zip(node.data, node.args[1:])
    return {**values, **{v: syntax.substituted(syntax.symbolic(arg), values) for v, arg in pairs}}


def _expanded(node: Node, factors: list[list[Part]]) -> list[Part]:
    found: list[Part] = []
    for chosen in product(*factors):
        if len(found) >= MAX_PARTS or len(chosen) >= MAX_PARTS:
            raise NotImplementedError(f"{node} expands beyond the limit of {MAX_PARTS} terms")
        sums = tuple(total for part in chosen for total in part.sums)
        found.append(Part(syntax.multiply(*(part.cofactor for part in chosen)), sums))
    return found


def joined(parts: Sequence[Part], n: Any) -> tuple[list[Part], int]:
    """
    Write the multiples of sums whose lengths grow alike as one sum, and a few single terms.

    Return the new parts, and the `n` from which on they have the same total.
    """
    groups: dict[tuple[Any, ...], list[tuple[Node, DefiniteSum]]] = {}
    found, start = [], 0
    for part in parts:
        if len(part.sums) == 1 and (total := _from_zero(part.sums[0])):
            is_moving = has_moving_sum(syntax.symbolic(total.summand), n)
            key = total.limit(total.high).slope, is_moving
            groups.setdefault(key, []).append((part.cofactor, total))
        else:
            found.append(part)
    for group in groups.values():
        if not group[1:]:
            found.append(Part(group[0][0], (group[0][1],)))
            continue
        limits = {total: total.limit(total.high) for _, total in group}
        shortest = min(limits, key=lambda total: min(limits[total].offsets))
        excess = max(max((limits[shortest] - other).offsets) for other in limits.values())
        high = shortest.high - excess
        names = set().union(*(total.names() | c.free for c, total in group))
        index = syntax.fresh_symbol("j", names)
        terms = [syntax.multiply(c, total.shifted(total.summand, {}, index)) for c, total in group]
        found.append(
            Part(syntax.number(1), (DefiniteSum(syntax.add(*terms), index, SR(0), high, n),))
        )
        found += [
            Part(between(DefiniteSum(term, index, high + 1, total.high, n)))
            for term, (_, total) in zip(terms, group)
        ]
        start = max(start, shortest.limit(high + 1).nonnegative_from() or 0)
    return found, start


def has_moving_sum(expr: Any, n: Any) -> bool:
    """Return whether an expression holds a sum whose length depends on `n`."""
    sums = (e.operands() for e in syntax.subexpressions(expr) if syntax.name_of(e) == "sum")
    return any((high - low).expand().has(n) for _, _, low, high in sums)


def _from_zero(total: DefiniteSum) -> DefiniteSum | None:
    total = total.backwards() if total.has_moving_start() else total
    return None if total.has_moving_start() else total.reindexed(total.low)


def between(total: DefiniteSum) -> Node:
    """Return a sum of boundedly many terms: one by one, unless their number depends on `n`."""
    if (count := syntax.as_integer(total.length)) is None:
        return total.node
    terms = (total.shifted(total.summand, {}, total.low + i) for i in range(count))
    return syntax.add(syntax.number(0), *terms)


def arrangements(total: DefiniteSum) -> Iterator[DefiniteSum]:
    """Yield the same sum forwards, backwards and, for a double sum over a square, by hooks."""
    yield total.normalized()
    yield total.backwards()
    outer, k = total.reindexed(total.low), total.index
    part, *others = split(outer.summand, k, lambda s, is_linear: is_linear and s.is_definite())
    if others or not part.sums or total.has_moving_start():
        return
    inner = part.sums[0].reindexed(part.sums[0].low)
    if (inner.high - outer.high).expand().is_trivial_zero():
        j = syntax.fresh_symbol(str(inner.index), outer.names())
        term = syntax.multiply(part.cofactor, inner.shifted(inner.summand, {}, j))
        row = DefiniteSum(term, j, SR(0), k, k)
        column = DefiniteSum(syntax.let(term, {str(k): j, str(j): k}), j, SR(0), k - 1, k)
        yield DefiniteSum(syntax.add(row.node, column.node), k, outer.low, outer.high, total.n)


def is_about(relation: Relation, total: DefiniteSum) -> bool:
    """Return whether a relation is one for this sum, in some arrangement."""
    own = relation.total
    return str(own.n) == str(total.n) and (
        own.is_same(total) or any(map(own.is_same, arrangements(total)))
    )
