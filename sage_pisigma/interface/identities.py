"""Proving an identity, and the verdict."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sage.all import ZZ

from ..checking.proofs import Proof, checked
from ..limits.proving import LimitProof, decide
from ..limits.simplifying import value_at
from ..notations.sage_output import to_text
from ..notations.syntax import Equation, Line
from ..notations.text import Source, read_claim
from ..parallel.timeouts import within
from ..sums.outcomes import Obstacle
from ..sums.proving import Refutation, is_counterexample
from ..terms.conditions import Condition
from ..terms.infinity import has_infinite
from ..terms.printing import Printer, show
from ..terms.term import Number, Symbol, Term
from ..terms.values import UndefinedError
from . import wording
from .inputs import carried, formula_of, integer_of, name_of, portable
from .result import Result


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
        Lemma 1: ...
          Let G(k) = -binomial(n, k - 1).
          The lemma is the sum of binomial(n + 1, k) - 2*binomial(n, k) = G(k + 1) - G(k).
          ...
        Let D(n) be the left side of the identity less the right side.
          For large n, D(n + 1) - 2*D(n) = 0, by Lemma 1, arithmetic.
          With its first values, D(n) = 0 for n >= 0.
        sage: verdict.verify()
        True
        sage: prove_identity('Sum[C(n, k), {k, 0, 4}] == 2^n', n)
        Refuted: at n = 5 the left side is 31 and the right side is 32.
        sage: prove_identity('Sum[C(n, k) k^(k-1) (n-k+1)^(n-k), {k, 1, n}] == n (n+1)^(n-1)', n, 1)
        Undecided: (n + 1)^(n - 1) is not built from nested sums and products.
    """
    if timeout is not None:
        return within(timeout, prove_identity, portable(identity), n, start)
    if isinstance(identity, bool):
        raise TypeError(f"the identity is just {identity}; for a result, compare its expression()")
    name, first = name_of(n, "n"), integer_of(start, "the first index")
    is_text = isinstance(identity, str | Source)
    equation, stated = (
        read_claim(identity, [name]) if is_text else (formula_of(identity, name), None)
    )
    if not isinstance(equation, Equation):
        raise TypeError(f"{show(equation)} is no equation")
    first = first if stated is None else max(first, stated)
    outcome, conditions = decide(equation.left, equation.right, name, first)
    return Verdict(equation, name, first, outcome, (*conditions, *carried(identity)))


class Verdict(Result):
    """
    The outcome of :func:`prove_identity`: proved, refuted or undecided.

    It prints as the proof, the counterexample or the reason. It is true only if the identity is proved.

    EXAMPLES::

        sage: from sage_pisigma import prove_identity
        sage: n = var('n')
        sage: verdict = prove_identity('Sum[C(n, k), {k, 0, n}] == 2^n', n)
        sage: bool(verdict), verdict.verify()
        (True, True)
    """

    _tag = "verdict"

    def __init__(
        self,
        identity: Equation,
        n: str,
        claimed: int,
        outcome: Proof | LimitProof | Refutation | Obstacle,
        conditions: Sequence[Condition],
    ) -> None:
        self._identity, self._n, self._outcome, self._conditions = identity, n, outcome, conditions
        is_direct = isinstance(outcome, Proof) and outcome.restatement.meaning == Symbol(n)
        is_direct |= isinstance(outcome, LimitProof)
        self._start = (
            outcome.start if isinstance(outcome, Proof | LimitProof) and is_direct else claimed
        )

    def _state(self) -> tuple[object, ...]:
        return self._identity, self._n, self._start, self._outcome, self._conditions

    def __bool__(self) -> bool:
        return self.is_proved()

    def status(self) -> str:
        """
        Return ``'proved'``, ``'refuted'`` or ``'undecided'``.

        EXAMPLES::

            sage: from sage_pisigma import prove_identity
            sage: n = var('n')
            sage: prove_identity('Sum[C(n, k), {k, 0, 4}] == 2^n', n).status()
            'refuted'
        """
        return "proved" if self.is_proved() else "refuted" if self.is_refuted() else "undecided"

    def is_proved(self) -> bool:
        """
        Return whether the identity holds for all `n` from :meth:`valid_from` on.

        EXAMPLES::

            sage: from sage_pisigma import prove_identity
            sage: n = var('n')
            sage: prove_identity('Sum[C(n, k), {k, 0, n}] == 2^n', n).is_proved()
            True
        """
        return isinstance(self._outcome, Proof | LimitProof)

    def is_refuted(self) -> bool:
        """
        Return whether the identity fails at :meth:`counterexample`.

        EXAMPLES::

            sage: from sage_pisigma import prove_identity
            sage: n = var('n')
            sage: prove_identity('Sum[C(n, k), {k, 0, 4}] == 2^n', n).is_refuted()
            True
        """
        return isinstance(self._outcome, Refutation)

    def counterexample(self) -> Any:
        """
        Return the first `n` at which a refuted identity fails, or ``None``.

        EXAMPLES::

            sage: from sage_pisigma import prove_identity
            sage: n = var('n')
            sage: prove_identity('Sum[C(n, k), {k, 0, 4}] == 2^n', n).counterexample()
            5
        """
        return ZZ(self._outcome.index) if isinstance(self._outcome, Refutation) else None

    def reason(self) -> str | None:
        """
        Return why the identity is undecided, or ``None``.

        EXAMPLES::

            sage: from sage_pisigma import prove_identity
            sage: n = var('n')
            sage: prove_identity('n^n == n^n + C(n, 9) n^n', n, 1).reason()
            'n^n is not built from nested sums and products'
        """
        return self._outcome.reason if isinstance(self._outcome, Obstacle) else None

    def verify(self) -> bool:
        """
        Check the proof or the counterexample again, from the identity as it was given.

        Nothing is searched for, but the values of infinite sums are derived again. An undecided
        identity gives ``False``.

        EXAMPLES::

            sage: from sage_pisigma import prove_identity
            sage: n = var('n')
            sage: prove_identity('Sum[C(n, k), {k, 0, n}] == 2^n', n).verify()
            True
        """
        left, right, found = self._identity.left, self._identity.right, self._outcome
        if has_infinite(left - right):
            again = decide(left, right, self._n, self._start)[0]
            return not isinstance(found, Obstacle) and type(again) is type(found)
        if isinstance(found, Refutation):
            return found.index >= self._start and is_counterexample(
                left - right, self._n, found.index
            )
        if not isinstance(found, Proof):
            return False
        try:
            return set(checked(left, right, self._n, found)) <= set(self._conditions)
        except (NotImplementedError, UndefinedError):
            return False

    def _formula(self) -> Equation:
        return self._identity

    def _sequence(self) -> Term:
        return self._identity.left

    def _lowest(self) -> int:
        return self._start

    def _value(self, index: int) -> Term:
        return value_at(self._identity.left, self._n, index)

    def _remark(self) -> Line:
        n, found = self._n, self._outcome
        if isinstance(found, Refutation):
            sides = self._identity.left, self._identity.right
            left, right = (value_at(side, n, found.index) for side in sides)
            place = Equation(Symbol(n), Number(found.index), "=")
            return [
                "Refuted: at ",
                place,
                " the left side is ",
                left,
                " and the right side is ",
                right,
                ".",
            ]
        if isinstance(found, Obstacle):
            return [f"Undecided: {found.reason}."]
        meaning = found.restatement.meaning if isinstance(found, Proof) else Symbol(n)
        place = Equation(meaning, Number(found.start), ">=")
        return ["Proved for " if place.left == Symbol(n) else "Proved where ", place]

    def _statement(self) -> tuple[Equation, Line]:
        sign = "=" if self.is_proved() else "?"
        return Equation(self._identity.left, self._identity.right, sign), self._remark()

    def _repr_(self) -> str:
        if not isinstance(self._outcome, Proof | LimitProof):
            return to_text(self._remark())
        left, right = map(Printer().text, (self._identity.left, self._identity.right))
        claim = f"{to_text(self._remark())}: {left} = {right}"
        conditions = "".join(f"\nif {c}" for c in self.conditions())
        return "\n".join([claim + (conditions or "."), *wording.proof(self._outcome, self._n)])
