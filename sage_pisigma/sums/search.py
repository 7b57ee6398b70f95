"""
The order in which the methods for a relation among the shifts of a sum are tried.

1. Telescoping, with the inner sums in closed form or by their recurrences, in each arrangement.
2. Telescoping with inner sums whose length depends on `n`.
3. Cutting the sum into pieces. This comes first if the summand is evidently piecewise.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

from ..arithmetic.fraction import rational
from ..sequences import syntax
from ..sequences.evaluation import UndefinedError, with_numbers
from ..sequences.reader import Reader
from ..sequences.ring import NeedsSections
from . import boundaries, characters, closure, continuity, inner_sums, pieces, telescoping
from .boundaries import Geometry
from .certificates import Telescoper
from .completion import PoleInRangeError, completed
from .definite_sum import DefiniteSum, NoClosedFormError, OuterLimitError, Relation, Shifts
from .inner_sums import InnerSum
from .limits import ROUNDING, roundings
from .parts import arrangements, held_sums, split

if TYPE_CHECKING:
    from .session import Session

#: The values of `n` at which a sum is evaluated, to name a pole before other methods are tried.
_TRIALS = (12, 13)


@dataclass(frozen=True)
class Search:
    """The search for a relation of at least the order ``least``."""

    session: Session
    shifts: Shifts
    least: int
    #: Whether the parameters will be integers, so that the certificate should have values there.
    is_pointwise: bool = False

    def relation(self, total: DefiniteSum) -> Relation:
        if total.limit(total.length).slope < 0:
            raise ValueError(f"{total.expression} is empty for all large {total.n}")
        is_rounded = any(part.data in ROUNDING for part in total.summand.calls())
        problem: Exception | None = None
        for method, attempt in self._attempts(total):
            try:
                if (found := method(attempt.as_written())) is not None:
                    return found
            except NeedsSections as need:
                if found := self._cut(attempt, need.period):
                    return found
                raise NotImplementedError(
                    f"the terms of {total.expression} depend on residues modulo {need.period}"
                ) from None
            except UndefinedError as error:
                # The pole may be one of a generic variable, or of an inner sum beyond the range.
                _raise_for_true_pole(total, error)
            except NotImplementedError as error:
                # What is rounded can depend on the index alone in another arrangement.
                if not isinstance(error, OuterLimitError) and not is_rounded:
                    raise
                problem = problem or error
        raise problem or NotImplementedError(
            f"the boundary terms of {total.expression} cannot be taken as limits in {total.n}"
        )

    def _attempts(
        self, total: DefiniteSum
    ) -> Iterator[tuple[Callable[[DefiniteSum], Relation | None], DefiniteSum]]:
        calls, forward = {part.data for part in total.summand.calls()}, total.normalized()
        if forward is not total and not calls.isdisjoint(ROUNDING):
            rounded = roundings(syntax.symbolic(total.summand), total.index)
            if (period := math.lcm(*(limit.period for _, limit in rounded))) > 1:
                yield partial(self._cut, period=period), total
        is_mixed = characters.is_mixed(syntax.symbolic(total.summand), total.n)
        is_piecewise = not calls.isdisjoint(pieces.PIECEWISE) or pieces.has_constant_sum(total)
        if is_piecewise or is_mixed or continuity.is_discontinuous(forward):
            yield self._cut, forward
            if continuity.is_discontinuous(forward):
                return
        yield from ((self._telescoped, attempt) for attempt in arrangements(total))
        yield self._cut, forward
        for attempt in forward, total.backwards():
            yield self._through_inner_sums, attempt

    def _cut(self, total: DefiniteSum, period: int = 1) -> Relation | None:
        if self.shifts is not None or (found := pieces.cut(total, period)) is None:
            return None
        return closure.closed(self.session, found, self.least)

    def _telescoped(self, total: DefiniteSum) -> Relation | None:
        try:
            return self._summed(
                total, lambda reader: telescoping.telescoper(reader, total, self.shifts, self.least)
            )
        except NoClosedFormError:
            return self._through_inner_sums(total)
        except NeedsSections:
            # The recurrences of an inner sum are simpler than a closed form for each residue.
            if _has_plain_inner_sum(total) and (found := self._through_inner_sums(total)):
                return found
            raise

    def _through_inner_sums(self, total: DefiniteSum) -> Relation | None:
        session = self.session
        parts = split(total.summand, total.index, lambda s, _: not session.is_readable(s, total.n))
        if not held_sums(parts):
            parts = split(total.summand, total.index, lambda s, _: s.is_definite())
        sets = total.shift_sets(self.shifts)
        shifts = next(sets) if isinstance(self.shifts, list) else next(sets) + next(sets)
        sums = [s.related(self._of_inner, shifts) for s in inner_sums.inner_sums_of(parts, total.n)]
        if not sums:
            return None
        return self._summed(
            total,
            lambda reader: inner_sums.telescoper(
                inner_sums.Module(reader, total, sums), parts, self.shifts, self.least
            ),
        )

    def _of_inner(self, inner: InnerSum, shifts: Shifts) -> Relation:
        is_recurrence = not isinstance(shifts, list)
        if is_recurrence and not inner.is_pointwise:
            return self.session.recurrence(inner.source, 1)
        search = Search(self.session, shifts, int(is_recurrence), inner.is_pointwise)
        found = search.relation(inner.source)
        if not inner.is_pointwise:
            return found
        # A right side that was simplified for a generic index can have poles at the integers.
        return replace(found, rhs=syntax.symbolic(boundaries.right_side(found)))

    def _summed(self, total: DefiniteSum, task: Callable[[Reader], Telescoper]) -> Relation | None:
        def first(reader: Reader) -> tuple[Telescoper, tuple[Relation, Geometry]]:
            return (found := task(reader)), found.shortest()

        telescoper, shortest = self.session.reading(first, total.n)
        for c in shortest[0].coefficients:
            if held_sums(split(syntax.parse(c), total.n, lambda s, _: s.is_definite())):
                # Its shifts were taken for independent constants, but they may even be 0.
                raise OuterLimitError(f"a constant in {total.expression} is a definite sum")
        self._check_leading(shortest[0])
        forms = [lambda: shortest, telescoper.in_factors][:: -1 if self.is_pointwise else 1]
        if not (
            outcome := next(filter(None, (completed(self.session, *f()) for f in forms)), None)
        ):
            return None
        relation, is_open = outcome
        if not is_open or self.shifts is not None:
            return relation
        try:
            return closure.closed(self.session, relation, self.least)
        except NotImplementedError:
            return relation

    def _check_leading(self, relation: Relation) -> None:
        """Refuse a relation that says nothing on some residue class of `n`."""
        total, lead = relation.total, syntax.parse(relation.coefficients[-1])
        if any(part.kind == "pow" and str(total.n) in part.args[1].free for part in lead.walk()):
            try:
                self.session.safe_index(syntax.power(lead, syntax.number(-1)), total.n)
            except UndefinedError:
                raise NotImplementedError(
                    f"the recurrence of {total.expression} vanishes for some residues of {total.n}"
                ) from None


def _has_plain_inner_sum(total: DefiniteSum) -> bool:
    """Whether the summand holds a definite sum, and nothing that is rounded."""
    if any(part.data in ROUNDING for part in total.summand.calls()):
        return False
    return bool(held_sums(split(total.summand, total.index, lambda s, _: s.is_definite())))


def _raise_for_true_pole(total: DefiniteSum, error: UndefinedError) -> None:
    if isinstance(error, PoleInRangeError) and error.key in {s.key for s in arrangements(total)}:
        raise error
    try:
        with_numbers(lambda e: [e(total.node, {str(total.n): rational(n)}) for n in _TRIALS])
    except UndefinedError:
        raise error from None
