"""A sum whose summand and limits depend on `n`, and relations among its shifts."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from sage.all import SR
from sage.functions.other import symbolic_sum

from ..sequences import syntax
from ..sequences.syntax import Node

#: By how much each of some variables is raised.
Shift = Mapping[str, int]
#: The shifts that a relation is to involve; or the variable of a recurrence, if that is not `n`.
Shifts = Sequence[Shift] | str | None


class NoClosedFormError(NotImplementedError):
    """A definite sum was needed in closed form, and none was found."""


class OuterLimitError(NotImplementedError):
    """An inner sum has no closed form, and its length depends on more than the next index."""


@dataclass(frozen=True, eq=False)
class DefiniteSum:
    """The sum of ``summand`` for ``index`` from ``low`` to ``high``, as a sequence in ``n``."""

    summand: Node
    index: Any
    low: Any
    high: Any
    n: Any

    @staticmethod
    def of(node: Node, values: Mapping[str, Any], n: Any) -> DefiniteSum:
        """Return the sum of a node, with expressions for some of its variables."""
        values = {name: value for name, value in values.items() if name in node.free}
        taken = {str(v) for value in (n, *values.values()) for v in SR(value).variables()}
        index = syntax.fresh_symbol(node.data, taken | (node.free - set(values)))
        low, high = (
            syntax.substituted(syntax.symbolic(limit), values).expand() for limit in node.args[1:]
        )
        return DefiniteSum(
            syntax.let(node.args[0], {**values, node.data: index}), index, low, high, n
        )

    @cached_property
    def expression(self) -> Any:
        return symbolic_sum(syntax.symbolic(self.summand), self.index, self.low, self.high)

    @cached_property
    def node(self) -> Node:
        args = self.summand, syntax.parse(self.low), syntax.parse(self.high)
        return syntax.make("sum", args, str(self.index), syntax.Deferred(lambda: self.expression))

    @property
    def key(self) -> str:
        return f"{self.n}: {self.expression}"

    def names(self) -> set[str]:
        return {str(self.n), str(self.index), *self.node.free}

    def line(self, limit: Any) -> tuple[int, int]:
        """Return slope and offset of a limit, which has to be integer-linear in `n`."""
        offset = limit.subs({self.n: 0})
        slope = ((limit - offset) / self.n).expand()
        a, b = syntax.as_integer(slope), syntax.as_integer(offset)
        if a is None or b is None:
            raise NotImplementedError(
                f"the limits of {self.expression} are not integer-linear in {self.n}"
            )
        return a, b

    def is_proper(self) -> bool:
        """Return whether the number of terms is integer-linear in `n`, and grows."""
        try:
            return self.line((self.high - self.low).expand())[0] > 0
        except NotImplementedError:
            return False

    def reindexed(self, origin: Any, direction: int = 1) -> DefiniteSum:
        """Return the same sum over `k`, where the old index is ``origin + direction*k``."""
        summand = syntax.let(self.summand, {str(self.index): origin + direction * self.index})
        limits = [((limit - origin) * direction).expand() for limit in (self.low, self.high)][
            ::direction
        ]
        return replace(self, summand=summand, low=limits[0], high=limits[1])

    def normalized(self) -> DefiniteSum:
        """Return the same sum with a natural number as its lower limit."""
        low = syntax.as_integer(self.low)
        return self if low is not None and low >= 0 else self.reindexed(self.low)

    def arrangements(self) -> Iterator[DefiniteSum]:
        """Yield the same sum forwards, backwards and, for a double sum over a square, by hooks."""
        yield self.normalized()
        yield self.reindexed(self.high, -1)
        outer = self.reindexed(self.low)
        parts = list(linear_parts(outer.summand, str(self.index)))
        cofactor, node, values = parts[0]
        if node is None or parts[1:]:
            return
        inner = DefiniteSum.of(node, values, self.index)
        inner = inner.reindexed(inner.low)
        if (inner.high - outer.high).expand().is_trivial_zero():
            k, j = self.index, syntax.fresh_symbol(str(inner.index), outer.names())
            term = syntax.multiply(cofactor, syntax.let(inner.summand, {str(inner.index): j}))
            row = DefiniteSum(term, j, SR(0), k, k)
            column = DefiniteSum(syntax.let(term, {str(k): j, str(j): k}), j, SR(0), k - 1, k)
            yield replace(outer, summand=syntax.add(row.node, column.node))

    def shifted(self, node: Node, shift: Shift, index: Any = None) -> Node:
        """Return a node with its variables raised, and with this value for the index."""
        values = {name: SR.symbol(name) + steps for name, steps in shift.items()}
        return syntax.let(node, values if index is None else {**values, str(self.index): index})


@dataclass(frozen=True)
class Relation:
    r"""
    The relation `\sum c_i S_i(n) = b(n)` for `n \ge` ``start``, among shifts `S_i` of a sum.

    It comes from `\sum c_i F_i(n, k) = G(n, k + 1) - G(n, k) + W(n, k)`, for `k \ge` ``first``, with the
    certificate `G`. The rest `W` is 0, unless the summand holds an inner sum that is only known by
    the ``inner`` relations. That equation was summed up to the upper limit plus ``offset``.
    """

    total: DefiniteSum
    shifts: list[Shift]
    coefficients: list[Any]
    certificate: Any
    first: int
    rest: Any = SR(0)
    inner: tuple[Relation, ...] = ()
    offset: int = 0
    rhs: Any = None
    start: int = 0
    conditions: tuple[Any, ...] = ()

    @property
    def order(self) -> int:
        return len(self.shifts) - 1


def linear_parts(
    node: Node, name: str, values: Mapping[str, Any] | None = None
) -> Iterator[tuple[Node, Node | None, Mapping[str, Any]]]:
    """
    Split an expression into multiples of sums whose summand depends on the variable ``name``.

    Yield each cofactor with its sum and the values of the variables in that. For a part that is no
    such multiple, the sum is ``None``.
    """
    values = values or {}

    def varies(part: Node, bound: Mapping[str, Any]) -> bool:
        return any(
            v == name if v not in bound else SR(bound[v]).has(SR.symbol(name)) for v in part.free
        )

    if node.kind == "let":
        inner = {
            v: syntax.substituted(syntax.symbolic(arg), values)
            for v, arg in zip(node.data, node.args[1:])
        }
        yield from linear_parts(node.args[0], name, {**values, **inner})
    elif node.kind == "add":
        for arg in node.args:
            yield from linear_parts(arg, name, values)
    elif node.kind == "sum" and varies(node.args[0], {**values, node.data: 0}):
        yield syntax.number(1), node, values
    else:
        parts = (
            [list(linear_parts(arg, name, values)) for arg in node.args]
            if node.kind == "mul"
            else []
        )
        with_sums = [i for i, found in enumerate(parts) if any(total for _, total, _ in found)]
        if len(with_sums) != 1:
            yield syntax.let(node, values), None, values
            return
        others = [syntax.let(arg, values) for i, arg in enumerate(node.args) if i != with_sums[0]]
        yield from (
            (syntax.multiply(*others, c), total, bound) for c, total, bound in parts[with_sums[0]]
        )
