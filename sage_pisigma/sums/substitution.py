"""Reading a definite sum by putting its closed form in its place."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from sage.all import SR
from sage.symbolic.operators import add_vararg

from ..algorithms.terms import Term
from ..arithmetic.element import Element
from ..sequences import syntax
from ..sequences.evaluation import Environment
from ..sequences.reader import Reader
from ..sequences.ring import NeedsSections
from ..sequences.syntax import Node
from . import boundaries, continuity
from .definite_sum import DefiniteSum, NoClosedFormError, OuterLimitError
from .limits import ROUNDING, roundings, unrounded
from .pieces import PIECEWISE

if TYPE_CHECKING:
    from .session import Evaluation, Session


@dataclass(frozen=True)
class ClosedSums:
    """
    Reads definite sums for a reader. The caller will check the forms that the reader records in the
    variable ``generic``, if there is one.
    """

    session: Session
    generic: Any = None

    def __call__(self, reader: Reader, node: Node, env: Environment) -> Term:
        env = {name: f for name, f in env.items() if name in node.free}
        taken = {str(v) for atom in reader.numbers.atoms for v in atom.variables()}
        m = syntax.fresh_symbol("m", taken | (node.free - set(env)))
        values = {name: _written(reader, f, m) for name, f in env.items()}
        total, place = _at(reader, node, env, values, m), {str(m): reader.ring.x}
        if not total.length.variables()[1:] and not syntax.symbolic(total.summand).has(m):
            # The index of the reader has cancelled from the summand.
            return reader.read(syntax.parse(total.expression), place)
        if not self.session.knows(total) and (own := _unshifted(node, values, m)):
            total, place = own, env
        continuity.demand(reader, total.node, place)
        if others := [v for v in total.length.variables() if not v.is_trivially_equal(total.n)]:
            size = syntax.fresh_symbol("m", taken | total.names())
            return self._by_length(reader, total, place, others, size)
        found = self._closed_form(total)
        reader.require(found.start - (place[str(total.n)].coefficient(1, 0).as_integer() or 0))
        return reader.read(syntax.parse(found.expression), place)

    def _closed_form(self, total: DefiniteSum) -> Evaluation:
        if (found := self.session.evaluation(total)) is None:
            raise NoClosedFormError(f"no closed form was found for {total.expression}")
        return found

    def _by_length(
        self, reader: Reader, total: DefiniteSum, env: Environment, others: list[Any], size: Any
    ) -> Term:
        """An inner sum whose number of terms depends on outer variables, as a sequence in that number."""
        length, outer = total.length - 1, others[0]
        problem = OuterLimitError(
            f"the number of terms of an inner sum depends on {outer}: {total.expression}"
        )
        if not self.session.parameters.isdisjoint(map(str, others)):
            raise problem
        if (moved := _without_drift(total)) is not None:
            return reader.read(moved.node, env)
        if (slope := length.coefficient(outer, 1)) not in (1, -1):
            raise problem
        try:
            found = self._closed_form(
                DefiniteSum.of(total.node, {str(outer): outer + slope * (size - length)}, size)
            )
        except NoClosedFormError:
            raise problem from None
        closed = syntax.parse(found.expression)
        if any(part.kind == "sum" and str(total.n) in part.args[0].free for part in closed.walk()):
            raise problem
        spare, seen = reader.scalar(syntax.parse(length - found.start), env), len(reader.critical)
        inverted = reader.inverted_poles
        term = reader.read(syntax.let(closed, {str(size): length}), env)
        if reader.inverted_poles > inverted or not term and not found.expression.is_trivial_zero():
            raise problem
        # The closed form was found for a generic index.
        clear = boundaries.clear_of(reader, reader.critical[seen:], outer)
        reader.nonnegative += [(z, z) for z in (spare, *clear)]
        if (clear or found.start) and [*map(str, others)] != [str(self.generic)]:
            raise problem
        return term


def _written(reader: Reader, f: Element, m: Any) -> Any:
    return reader.numbers.write(f, reader.ring.field, [m])


def _has(node: Node, names: Collection[str]) -> bool:
    return any(part.data in names for part in node.calls())


def _at(
    reader: Reader, node: Node, env: Environment, values: dict[str, Any], m: Any
) -> DefiniteSum:
    """The sum as a sequence in the reader's index, which is called ``m``."""
    total = DefiniteSum.of(node, values, m)
    if not _has(node, (*ROUNDING, *PIECEWISE)):
        return total
    low, high = (
        _written(reader, reader.polynomial(limit, env, limit), m)
        if _has(limit, PIECEWISE)
        else expr
        for limit, expr in zip(node.args[1:], (total.low, total.high))
    )
    summand, low, high = (unrounded(e, m) for e in (syntax.symbolic(total.summand), low, high))
    total = replace(total, summand=syntax.parse(summand), low=low.expand(), high=high.expand())
    if not total.is_proper() and (rounded := roundings(total.expression, m)):
        raise NeedsSections(math.lcm(*(limit.period for _, limit in rounded)))
    return total


def _unshifted(node: Node, values: dict[str, Any], m: Any) -> DefiniteSum | None:
    """The sum in its own variables, if the values just shift them. All shifts share its closed form."""
    varying = [name for name, value in values.items() if value.has(m)]
    steps = (value - (m if name in varying else SR.symbol(name)) for name, value in values.items())
    if len(varying) != 1 or any(syntax.as_integer(step.expand()) is None for step in steps):
        return None
    if _has(node.args[0], ROUNDING) or any(_has(limit, PIECEWISE) for limit in node.args[1:]):
        return None
    return DefiniteSum.of(node, {}, SR.symbol(varying[0]))


def _without_drift(total: DefiniteSum) -> DefiniteSum | None:
    """The same sum as an indefinite one, if its summand depends on `k + d n` only."""
    k, n = total.index, total.n
    for part in syntax.subexpressions(syntax.symbolic(total.summand)):
        slopes = [syntax.as_rational(part.coefficient(v, 1)) for v in (k, n)]
        if part.operator() is add_vararg and all(slopes) and (slopes[1] / slopes[0]).is_integer():
            moved = total.reindexed(-slopes[1] / slopes[0] * n)
            summand = syntax.symbolic(moved.summand)
            return None if summand.has(n) else replace(moved, summand=syntax.parse(summand))
    return None
