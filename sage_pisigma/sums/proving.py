"""The user's function for identities."""

from __future__ import annotations

import operator
from typing import Any

from sage.all import ZZ

from ..parallel.timeouts import within
from ..sequences import syntax
from ..sequences.evaluation import Evaluator, with_numbers
from .alignment import restatement
from .identities import Verdict, last_needed
from .proofs import QUICK_TRIALS, Difference, is_surely_nonzero
from .summation import checked_symbol

#: How far the first counterexample is looked for, once it is known that there is one.
_LONGEST_SEARCH = 10_000


def prove_identity(
    identity: Any, n: Any, start: Any = 0, *, timeout: float | None = None
) -> Verdict:
    r"""
    Prove or refute an identity between expressions in nested and definite sums.

    INPUT:

    - ``identity`` -- an equation, symbolic or as text
    - ``n`` -- the variable
    - ``start`` -- the identity is claimed for all integers `n \ge` ``start`` at which it is defined
    - ``timeout`` -- the seconds after which to raise ``TimeoutError``

    OUTPUT: a :class:`Verdict`

    EXAMPLES::

        sage: from sage_pisigma import prove_identity
        sage: n = var('n')
        sage: verdict = prove_identity('Sum[C(n, k), {k, 0, n}] == 2^n', n); verdict
        Proved for n >= 0: sum(binomial(n, k), k, 0, n) = 2^n.
        Let S(n) = sum(binomial(n, k), k, 0, n), with summand F(n, k).
          Let G(k) = -binomial(n, k - 1).
          Then (-2)*F(n, k) + F(n + 1, k) = G(k + 1) - G(k).
          Summing, (-2)*S(n) + S(n + 1) = 0 for n >= 0.
        Let D(n) be the left side less the right side.
          By arithmetic with the above, (-2)*D(n) + D(n + 1) = 0 for n >= 0.
          D(n) = 0 for 0 <= n <= 0 by evaluation, and so for all n >= 0.
        sage: verdict.verify()
        True
        sage: prove_identity('Sum[C(n, k), {k, 0, 4}] == 2^n', n)
        Refuted: at n = 5 the left side is 31 and the right side is 32.
        sage: prove_identity('Sum[C(n, k) k^(k-1) (n-k+1)^(n-k), {k, 1, n}] == n (n+1)^(n-1)', n, 1)
        Undecided: k^(k - 1) is not built from nested sums and products.
    """
    if timeout is not None:
        return within(timeout, prove_identity, identity, n, start)
    identity, n = syntax.to_symbolic(identity), checked_symbol(n, "n")
    if not identity.is_relational() or identity.operator() is not operator.eq:
        raise TypeError(f"{identity} is no equation")
    if start not in ZZ:
        raise TypeError(f"the first index must be an integer, not {start}")
    start = int(start)
    verdict = _for_generic_parameters(identity, n, start)
    if verdict.is_refuted():
        difference = Difference(identity.lhs() - identity.rhs(), n)
        if not (names := difference.open_integers(start, int(verdict.counterexample()))):
            return verdict
        reason = f"the sides differ for generic {names}, but may agree for integers"
        verdict = Verdict(identity, n, start, "undecided", reason)
    if verdict.is_proved() or not (restated := restatement(identity, n)):
        return verdict
    alignment = restated[0]
    other = _for_generic_parameters(
        alignment.expression, alignment.variable, 0, (identity, n, start)
    )
    if other.is_proved():
        return other
    if other.is_refuted():
        reason = f"for generic parameters the sides differ where {alignment.meaning} = {other.counterexample()}"
        return Verdict(identity, n, start, "undecided", reason)
    return verdict


def _for_generic_parameters(identity: Any, n: Any, start: int, stated: Any = None) -> Verdict:
    difference = Difference(identity.lhs() - identity.rhs(), n)

    def search(last: int | None) -> tuple[Verdict | None, int]:
        """A verdict from the values up to ``last``, and the index after the last undefined one."""

        def task(evaluator: Evaluator) -> tuple[Verdict | None, int]:
            first = start
            for m in range(start, start + _LONGEST_SEARCH if last is None else last + 1):
                if (value := difference.value(evaluator, m)) is None:
                    first = m + 1
                elif value and is_surely_nonzero(evaluator, value):
                    return Verdict(identity, n, start, "refuted", m), first
                elif value:
                    return undecided(
                        f"at {n} = {m} the sides differ by {evaluator.write(value)}, which may be zero"
                    ), first
            return None, first

        return with_numbers(task)

    def undecided(reason: str) -> Verdict:
        return Verdict(identity, n, start, "undecided", reason)

    if (verdict := search(start + QUICK_TRIALS - 1)[0]) is not None:
        return verdict
    session = difference.session
    try:
        relations = [session.recurrence(total) for total in difference.sums.values()]
        annihilators = difference.annihilators(relations)
    except NotImplementedError as error:
        return undecided(str(error))
    if annihilators is None:
        verdict = search(None)[0]
        return (
            undecided(f"the sides differ, but not below {n} = {start + _LONGEST_SEARCH}")
            if verdict is None
            else verdict
        )
    first, last = start, start - 1
    while last < (needed := last_needed(annihilators, first)):
        (verdict, first), last = search(needed), needed
        if verdict is not None:
            return verdict
    return Verdict(
        identity, n, first, "proved", (relations, annihilators, session.evaluations), stated
    )
