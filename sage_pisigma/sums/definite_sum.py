"""A sum whose summand and limits depend on `n`, and relations among its shifts."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import Any

from sage.all import SR
from sage.functions.other import symbolic_sum

from ..sequences import syntax
from ..sequences.syntax import Node
from .limits import ROUNDING, Limit, roundings

#: By how much each of some variables is raised.
Shift = Mapping[str, int]
#: The shifts that a relation is to involve; or the step of a recurrence, if that is not one in `n`.
Shifts = Sequence[Shift] | Shift | None

#: The largest order of a recurrence that is looked for. Beyond it the sum is left undecided.
MAX_ORDER = 40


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

    @cached_property
    def key(self) -> str:
        return f"{self.n}: {self.expression}"

    @cached_property
    def length(self) -> Any:
        """The number of terms."""
        return (self.high - self.low + 1).expand()

    def names(self) -> set[str]:
        return {str(self.n), str(self.index), *self.node.free}

    def limit(self, expr: Any) -> Limit:
        """Return a limit, which has to be integer-linear in `n`, with floors and ceilings."""
        if (found := Limit.of(SR(expr), self.n)) is None or not found.is_integral():
            raise NotImplementedError(
                f"the limits of {self.expression} are not integer-linear in {self.n}"
            )
        return found

    def is_definite(self) -> bool:
        """Return whether the summand depends on `n`."""
        return str(self.n) in self.summand.free

    def is_proper(self) -> bool:
        """Return whether the number of terms grows linearly, and `n` is rounded in the limits only."""
        found = Limit.of(self.length, self.n)
        return bool(found and found.is_integral() and found.slope > 0 and self.period() == 1)

    def period(self) -> int:
        """Return the common period of the floors and ceilings of `n` in the summand."""
        if not any(part.data in ROUNDING for part in self.summand.calls()):
            return 1
        return math.lcm(*(f.period for _, f in roundings(syntax.symbolic(self.summand), self.n)))

    def is_same(self, other: DefiniteSum) -> bool:
        """Return whether the sums are written alike, up to the name of the index."""
        if not all((a - b).is_trivial_zero() for a, b in zip(self._ends(), other._ends())):
            return False
        index = syntax.fresh_symbol("j", self.names() | other.names())
        first, second = (syntax.symbolic(s.shifted(s.summand, {}, index)) for s in (self, other))
        return bool((first - second).is_trivial_zero())

    def _ends(self) -> tuple[Any, Any]:
        return self.low.expand(), self.high.expand()

    def reindexed(self, origin: Any, direction: int = 1) -> DefiniteSum:
        """Return the same sum over `k`, where the old index is ``origin + direction*k``."""
        summand = syntax.let(self.summand, {str(self.index): origin + direction * self.index})
        limits = [((limit - origin) * direction).expand() for limit in (self.low, self.high)][
            ::direction
        ]
        return replace(self, summand=summand, low=limits[0], high=limits[1])

    def as_written(self) -> DefiniteSum:
        """Return the same sum with its substitutions carried out, as a stored proof holds it."""
        return replace(self, summand=syntax.parse(syntax.symbolic(self.summand)))

    def has_moving_start(self) -> bool:
        """Return whether the lower limit is rounded, so that no shift of the index can fix it."""
        found = Limit.of(self.low, self.n)
        return bool(found and found.period > 1)

    def normalized(self) -> DefiniteSum:
        """Return the same sum with a natural number as its lower limit, or else a growing one."""
        if self.has_moving_start():
            return self.reindexed((self.limit(self.low).slope.ceil() - 1) * self.n)
        low = syntax.as_integer(self.low)
        return self if low is not None and low >= 0 else self.reindexed(self.low)

    def backwards(self) -> DefiniteSum:
        """Return the same sum in the reverse order, normalized."""
        mirrored = self.reindexed(SR(0), -1)
        return (
            mirrored.normalized() if mirrored.has_moving_start() else self.reindexed(self.high, -1)
        )

    def shifted(self, node: Node, shift: Shift, index: Any = None) -> Node:
        """Return a node with its variables raised, and with this value for the index."""
        values = {name: SR.symbol(name) + steps for name, steps in shift.items()}
        return syntax.let(node, values if index is None else {**values, str(self.index): index})

    def at(self, expr: Any, shift: Shift) -> Any:
        """Return a limit with `n` raised."""
        return expr.subs({self.n: self.n + shift.get(str(self.n), 0)}).expand()

    def shift_sets(self, shifts: Shifts) -> Iterator[list[Shift]]:
        """Yield the sets of shifts among which a relation is to be looked for, and then raise."""
        if isinstance(shifts, Sequence):
            yield list(shifts)
            raise NotImplementedError(f"the shifts {shifts} of {self.expression} are not related")
        step = shifts or {str(self.n): 1}
        for order in count():
            if order > MAX_ORDER:
                raise NotImplementedError(
                    f"no recurrence for {self.expression} was found up to the order {MAX_ORDER}"
                )
            yield [{name: i * steps for name, steps in step.items()} for i in range(order + 1)]


@dataclass(frozen=True)
class Relation:
    r"""
    The relation `\sum c_i S_i(n) = b(n)` for `n \ge` ``start``, among shifts `S_i` of a sum.

    It has one of three origins.

    - Telescoping: `\sum c_i F_i(n, k) = G(n, k + 1) - G(n, k) + W(n, k)` for `k \ge` ``first``, with
      the certificate `G`. The rest `W` is 0, unless the summand holds inner sums that are only known
      by the ``inner`` relations. That equation was summed up to the upper limit plus ``offset``.
    - Cutting: the sum equals the sum `b` of its pieces, which for a ``period`` above 1 are the
      residue classes of the index. There is no certificate.
    - Closure: the operator ``multiplier`` was applied to the first ``inner`` relation, to remove the
      definite sums from its right side. The other ``inner`` relations are those of these sums.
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
    multiplier: tuple[Any, ...] = ()
    period: int = 1

    @property
    def order(self) -> int:
        return len(self.shifts) - 1
