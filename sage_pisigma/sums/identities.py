"""The user's function for identities, and its verdict."""

from __future__ import annotations

import operator
from typing import Any

from sage.all import SR, ZZ
from sage.structure.sage_object import SageObject

from ..fields import storage
from ..parallel.timeouts import within
from ..sequences import conditions, syntax
from ..sequences.evaluation import Evaluator, UndefinedError, value_of, with_numbers
from ..sequences.printing import Typeset, typeset, typeset_remark
from .definite_sum import Relation
from .proofs import QUICK_TRIALS, Annihilator, Difference, is_surely_nonzero
from .results import evaluation_from, plain_evaluation, plain_relation, relation_from
from .summation import checked_symbol
from .verification import Checker, RejectedError

#: How far the first counterexample is looked for, once it is known that there is one.
_LONGEST_SEARCH = 10_000


class Verdict(Typeset, SageObject):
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

    def __init__(self, identity: Any, n: Any, start: int, status: str, detail: Any) -> None:
        self._identity, self._n, self._start, self._status, self._detail = (
            identity,
            n,
            start,
            status,
            detail,
        )

    def __reduce__(self) -> tuple[Any, ...]:
        detail = self._detail
        if self.is_proved():
            relations, annihilators, lemmas = detail
            plain_lemmas = {key: plain_evaluation(e) for key, e in lemmas.items()}
            detail = (
                [*map(plain_relation, relations)],
                [vars(a) for a in annihilators],
                plain_lemmas,
            )
        return restore_verdict, (
            storage.VERSION,
            self._identity,
            self._n,
            self._start,
            self._status,
            detail,
        )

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
        return self._status

    def is_proved(self) -> bool:
        """
        Return whether the identity holds for all `n` from :meth:`valid_from` on.

        EXAMPLES::

            sage: from sage_pisigma import prove_identity
            sage: n = var('n')
            sage: prove_identity('Sum[C(n, k), {k, 0, n}] == 2^n', n).is_proved()
            True
        """
        return self._status == "proved"

    def is_refuted(self) -> bool:
        """
        Return whether the identity fails at :meth:`counterexample`.

        EXAMPLES::

            sage: from sage_pisigma import prove_identity
            sage: n = var('n')
            sage: prove_identity('Sum[C(n, k), {k, 0, 4}] == 2^n', n).is_refuted()
            True
        """
        return self._status == "refuted"

    def valid_from(self) -> Any:
        """
        Return the first `n` of the claim. A proved identity starts after its last undefined value.

        EXAMPLES::

            sage: from sage_pisigma import prove_identity
            sage: n = var('n')
            sage: prove_identity('Sum[(-1)^k C(n, k) H(k), {k, 0, n}] == -1/n', n).valid_from()
            1
        """
        return ZZ(self._start)

    def counterexample(self) -> Any:
        """
        Return the first `n` at which a refuted identity fails, or ``None``.

        EXAMPLES::

            sage: from sage_pisigma import prove_identity
            sage: n = var('n')
            sage: prove_identity('Sum[C(n, k), {k, 0, 4}] == 2^n', n).counterexample()
            5
        """
        return ZZ(self._detail) if self.is_refuted() else None

    def reason(self) -> str | None:
        """
        Return why the identity is undecided, or ``None``.

        EXAMPLES::

            sage: from sage_pisigma import prove_identity
            sage: n = var('n')
            sage: prove_identity('n^n == n^n + C(n, 9) n^n', n, 1).reason()
            'n^n is not built from nested sums and products'
        """
        return str(self._detail) if self._status == "undecided" else None

    def conditions(self) -> list[Any]:
        """
        Return the conditions on parameters under which both sides are defined.

        EXAMPLES::

            sage: from sage_pisigma import prove_identity
            sage: n = var('n')
            sage: prove_identity('Sum[x^k, {k, 1, n}] == (x^(n+1) - x)/(x - 1)', n).conditions()
            [x - 1 != 0]
        """
        scope = {str(self._n): f"{self._n} >= {self._start}"}
        found = [
            c for side in self._identity.operands() for c in conditions.of_formula(side, scope)
        ]
        difference = self._identity.lhs() - self._identity.rhs()
        return conditions.unique([*found, *conditions.of_lengths(difference, self._n)])

    def _difference(self) -> Difference:
        return Difference(self._identity.lhs() - self._identity.rhs(), self._n)

    def verify(self) -> bool:
        """
        Check the proof or the counterexample again, by arithmetic in difference rings alone.

        No recurrence is searched for or solved. An undecided identity gives ``False``.

        EXAMPLES::

            sage: from sage_pisigma import prove_identity
            sage: n = var('n')
            sage: prove_identity('Sum[C(n, k), {k, 0, n}] == 2^n', n).verify()
            True
        """
        difference = self._difference()
        if self.is_refuted():
            return with_numbers(
                lambda e: (
                    is_surely_nonzero(e, v) if (v := difference.value(e, self._detail)) else False
                )
            )
        if not self.is_proved():
            return False
        relations, annihilators, lemmas = self._detail
        try:
            difference.session = checker = Checker(difference.session, lemmas)
            checker.check_identity(difference, relations, annihilators, self._start)
        except (RejectedError, NotImplementedError, UndefinedError):
            return False
        return True

    def _repr_(self) -> str:
        n, (left, right) = self._n, self._identity.operands()
        if self.is_refuted():
            values = [value_of(side, n, self._detail) for side in (left, right)]
            return f"Refuted: at {n} = {self._detail} the left side is {values[0]} and the right side is {values[1]}."
        if not self.is_proved():
            return f"Undecided: {self._detail}."
        relations, annihilators, lemmas = self._detail
        lines = [f"Proved for {n} >= {self._start}: {left} = {right}."]
        for lemma in filter(None, lemmas.values()):
            lines += _proof_lines(lemma.relation, "T")
            lines.append(
                f"  So T({lemma.relation.total.n}) = {lemma.expression} from {lemma.start} on, by the first values."
            )
        for i, relation in enumerate(relations, 1):
            lines += _proof_lines(relation, f"S{i}" if relations[1:] else "S")
        lines.append(f"Let D({n}) be the left side less the right side.")
        for a in annihilators:
            name = "D" if a.period == 1 else f"D{a.residue}"
            lines += [f"  Let {name}({n}) = D({a.period * n + a.residue})."] if a.period > 1 else []
            claim = _combination(
                a.coefficients, [f"{name}({n + i})" for i in range(len(a.coefficients))]
            )
            lines.append(f"  By arithmetic with the above, {claim} = 0 for {n} >= {a.start}.")
        last = _last_needed(annihilators, self._start)
        return "\n".join(
            [
                *lines,
                f"  D({n}) = 0 for {self._start} <= {n} <= {last} by evaluation, and so for all {n} >= {self._start}.",
            ]
        )

    def _latex_(self) -> str:
        left, right = map(typeset, self._identity.operands())
        remark = f"proved for {self._n} >= {self._start}" if self.is_proved() else repr(self)
        sign = "=" if self.is_proved() else r"\stackrel{?}{=}"
        return rf"{left} {sign} {right} \qquad {typeset_remark(remark)}"


def _combination(coefficients: list[Any], names: list[str]) -> str:
    return " + ".join(
        name if c.is_trivially_equal(1) else f"({c})*{name}" for c, name in zip(coefficients, names)
    )


def _proof_lines(relation: Relation, name: str) -> list[str]:
    total, k = relation.total, relation.total.index
    arguments = [
        ", ".join(str(SR.symbol(v) + i) for v, i in shift.items()) for shift in relation.shifts
    ]
    summed = _combination(relation.coefficients, [f"{name}({a})" for a in arguments])
    claim = f"{summed} = {relation.rhs} for {total.n} >= {relation.start}."
    if relation.multiplier:
        first, *others = relation.inner
        lines = [line for i, r in enumerate(others, 1) for line in _proof_lines(r, f"{name}_{i}")]
        shifts = _combination(
            [*relation.multiplier], [f"E({total.n + i})" for i in range(relation.order + 1)]
        )
        closing = f"  Call that equation E({total.n}). By the above, {shifts} is {claim}"
        return [*lines, *_proof_lines(first, name), closing]
    if relation.certificate is None:
        return [f"Let {name}({total.n}) = {total.expression}.", f"  Cutting its range, {claim}"]
    left = _combination(relation.coefficients, [f"F({a}, {k})" for a in arguments])
    rest = "" if relation.rest.is_trivial_zero() else f" + {relation.rest}"
    return [
        *(line for inner in relation.inner for line in _proof_lines(inner, "A")),
        f"Let {name}({total.n}) = {total.expression}, with summand F({total.n}, {k}).",
        f"  Let G({k}) = {relation.certificate}.",
        f"  Then {left} = G({k} + 1) - G({k}){rest}.",
        f"  Summing, {claim}",
    ]


def _last_needed(annihilators: list[Annihilator], first: int) -> int:
    return max(first, *(a.last_needed(first) for a in annihilators))


def restore_verdict(
    version: int, identity: Any, n: Any, start: int, status: str, detail: Any
) -> Verdict:
    """Rebuild a pickled verdict. Stored pickles name this function."""
    storage.check_version(version)
    if status == "proved":
        relations, annihilators, lemmas = detail
        lemmas = {key: evaluation_from(e) for key, e in lemmas.items()}
        detail = [*map(relation_from, relations)], [Annihilator(**a) for a in annihilators], lemmas
    return Verdict(identity, n, start, status, detail)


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
    difference, start = Difference(identity.lhs() - identity.rhs(), n), int(start)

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
    while last < (needed := _last_needed(annihilators, first)):
        (verdict, first), last = search(needed), needed
        if verdict is not None:
            return verdict
    return Verdict(identity, n, first, "proved", (relations, annihilators, session.evaluations))
