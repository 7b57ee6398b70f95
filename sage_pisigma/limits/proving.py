"""Identities with infinite sums. Their closed forms leave a finite identity, or one between constants."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..asymptotics.numerics import rough_value
from ..checking.proofs import Proof
from ..periods.canonical import is_zero
from ..sums import comparing, proving
from ..sums.outcomes import Obstacle, Relation
from ..sums.proving import QUICK_TRIALS, Refutation
from ..sums.reading import defined_from
from ..sums.session import Session
from ..terms.algebra import expanded, pruned, replaced, slope
from ..terms.balls import is_surely_nonzero
from ..terms.conditions import Condition
from ..terms.infinity import has_infinite, is_infinity, outermost_series
from ..terms.parameters import of_answer
from ..terms.printing import show
from ..terms.regions import Region
from ..terms.term import ZERO, Symbol, Term, add, fresh
from .closing import Closed, Closer
from .constants import Constants
from .domains import plainest
from .samples import point_in
from .simplifying import defined_value, in_basis

#: The bits to which two constants are compared, one after the other.
COMPARED_BITS = 60, 1500

_Outcome = Proof | Refutation | Obstacle


@dataclass(frozen=True)
class LimitProof:
    """The closed forms of the series, and the proof of what is left if that still has the variable."""

    values: tuple[tuple[Term, Term], ...]
    start: int
    rest: Proof | None = None
    #: The recurrence of a series without a closed form. Then ``rest`` shows that the other side has it.
    recurrence: Relation | None = None


def _agreement(value: Term, conditions: Iterable[Condition]) -> int | None:
    """To how many decimal places a constant is seen to be 0; ``None`` if it is not 0."""
    if (point := point_in(value.free, conditions)) is None:
        return 0
    places = 0
    for bits in COMPARED_BITS:
        if (ball := rough_value(value, bits, point, Constants().settle)) is None:
            break
        if is_surely_nonzero(ball):
            return None
        places = int(min(-ball.above_abs().upper().log2(), bits) * math.log10(2))
    return places


def _at(difference: Term, n: str, index: int, closer: Closer) -> bool | Refutation | Obstacle:
    """Whether an identity is defined at an index, unless it is not seen to hold there."""
    term = difference.subs({n: index})
    if (value := defined_value(term, closer)) is None or is_zero(value):
        return value is not None
    if (
        places := _agreement(value, [*closer(term, n).proviso.assumed, *of_answer(value, n, 0)])
    ) is None:
        return Refutation(index)
    place = f"at {n} = {index} " * (n in difference.free)
    agreement = f"; they agree to {places} decimal places" * (places > 0)
    return Obstacle(
        f"{place}the sides differ by {show(value)}, which is not known to be 0{agreement}"
    )


def _by_recurrence(
    difference: Term, n: str, start: int, relations: Sequence[Relation]
) -> tuple[Proof | Obstacle, tuple[Condition, ...], int]:
    """Show that the other side has the recurrence of the one series. Also return from where that is enough."""
    series, z = (
        {s for s in outermost_series(difference) if n in s.free},
        Symbol(fresh("z", difference.free)),
    )
    linear = replaced(difference, dict.fromkeys(series, z))
    c = slope(expanded(linear), z.data)
    if len(series) > 1 or len(relations) != 1 or not c:
        return Obstacle(f"no closed form was found for a series in {show(difference)}"), (), start
    (found,), other = relations, -pruned(linear.subs({z.data: 0})) / c
    shifts = (a * other.subs({n: Symbol(n) + i}) for i, a in enumerate(found.coefficients))
    regular = defined_from(1 / found.coefficients[-1], Region(n), Session())
    first = max(start, found.proviso.start, regular.start if regular else 0)
    proof, conditions = proving.decide(add(*shifts), found.rhs, n, first)
    if not regular or not isinstance(proof, Proof):
        return (
            Obstacle(f"the other side is not seen to have the recurrence of {show(found.sums[0])}"),
            (),
            start,
        )
    return proof, (*conditions, *found.proviso.assumed), proof.start + found.order


def _for_large_indices(
    inner: Closed, n: str, start: int
) -> tuple[_Outcome | None, Sequence[Condition], int]:
    """What is known of an identity from some index on, and the index below which values must be compared."""
    rest, first = in_basis(inner.term, n), max(start, inner.proviso.start)
    conditions = [*inner.proviso.assumed, *of_answer(rest, n, first)]
    if any(n in s.free for s in outermost_series(rest)):
        found, more, first = _by_recurrence(rest, n, first, inner.unsolved)
        return found, [*conditions, *more], first
    if n not in rest.free:
        return None, conditions, first + 1
    outcome, more = proving.decide(rest, ZERO, n, first)
    if not isinstance(outcome, Obstacle):
        first = outcome.start if isinstance(outcome, Proof) else outcome.index + 1
    return outcome, [*conditions, *more], first


def decide(
    left: Term, right: Term, n: str, start: int
) -> tuple[_Outcome | LimitProof, tuple[Condition, ...]]:
    """Return a proof or why there is none, and the conditions."""
    if not has_infinite(difference := left - right):
        return proving.decide(left, right, n, start)
    closer = Closer()
    try:
        inner = closer(difference, n)
    except NotImplementedError as error:
        return Obstacle(str(error)), ()
    found, conditions, stop = _for_large_indices(inner, n, start)
    kept, claimed = plainest(conditions, n), start
    for m in range(start, stop + QUICK_TRIALS * isinstance(found, Obstacle)):
        outcome = _at(difference, n, m, closer)
        if isinstance(outcome, Refutation):
            return outcome, kept
        if isinstance(outcome, Obstacle) and not isinstance(found, Obstacle):
            found = outcome
        claimed = m + 1 if outcome is False else claimed
    if isinstance(found, Obstacle):
        return found, kept
    # A constant rests on one value, and a recurrence on as many as its order.
    relation = next(iter(inner.unsolved), None)
    if isinstance(found, Refutation) or stop - claimed < (
        1 if found is None else relation.order if relation else 0
    ):
        return Obstacle("the sides are not seen to agree"), kept
    series = dict.fromkeys([*outermost_series(left), *outermost_series(right)])
    values = tuple((s, closer(s, n).term) for s in series if s.free <= difference.free)
    return LimitProof(values, claimed, found, relation if found else None), kept


def are_equal(left: Term, right: Term, n: str, start: int) -> bool:
    """Return whether two terms agree for all large `n`. Either can be an infinite limit."""
    if left.canonical == right.canonical or is_infinity(left) or is_infinity(right):
        return left.canonical == right.canonical
    if not has_infinite(left - right):
        is_constant = not (left.free or right.free or left.depth or right.depth)
        return is_constant and is_zero(left - right) or comparing.are_equal(left, right, n, start)
    outcome = decide(left, right, n, max(start, Closer()(left - right, n).proviso.start))[0]
    if isinstance(outcome, Obstacle):
        raise NotImplementedError(
            f"it is undecided whether {show(left - right)} is 0: {outcome.reason}"
        )
    return not isinstance(outcome, Refutation)
