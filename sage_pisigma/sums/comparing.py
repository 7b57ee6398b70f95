"""Whether two terms are equal in the field, that is for all large `n`."""

from __future__ import annotations

from ..checking.proofs import Proof
from ..terms.conditions import Kind
from ..terms.printing import show
from ..terms.term import ZERO, Term
from .outcomes import Obstacle
from .proving import QUICK_TRIALS, decide, is_counterexample
from .simplifying import simplify


def are_equal(left: Term, right: Term, n: str, start: int) -> bool:
    if left.canonical == right.canonical:
        return True
    found = simplify(left - right, n)
    is_open = found.unsolved or any(c.kind is Kind.INDEPENDENT for c in found.conditions)
    if found.term == ZERO:
        return True
    # A polished form can hide that it is 0, so a value has to show the difference.
    indices = range(found.start, found.start + QUICK_TRIALS)
    if (
        not is_open
        and found.is_normal
        and any(is_counterexample(found.term, n, m) for m in indices)
    ):
        return False
    # Sums without a closed form, and constants such as cos(t), can have relations.
    outcome = decide(left, right, n, max(start, found.start))[0]
    if isinstance(outcome, Obstacle):
        raise NotImplementedError(
            f"it is undecided whether {show(left - right)} is 0: {outcome.reason}"
        )
    return isinstance(outcome, Proof)
