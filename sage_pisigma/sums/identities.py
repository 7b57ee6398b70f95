"""The verdict on an identity."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from sage.all import SR, ZZ
from sage.structure.sage_object import SageObject

from ..fields import storage
from ..sequences import conditions
from ..sequences.evaluation import UndefinedError, value_of, with_numbers
from ..sequences.printing import Typeset, typeset, typeset_remark
from .alignment import Alignment, restatement
from .definite_sum import Relation
from .proofs import Annihilator, Difference, is_surely_nonzero
from .results import evaluation_from, plain_evaluation, plain_relation, relation_from
from .verification import Checker, RejectedError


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

    def __init__(
        self,
        identity: Any,
        n: Any,
        start: int,
        status: str,
        detail: Any,
        stated: tuple[Any, Any, int] | None = None,
    ) -> None:
        #: The user's identity, variable and first index, if the proof is for their restatement.
        self._stated = stated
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
            *filter(None, [self._stated]),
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
        return ZZ(self._stated[2] if self._stated else self._start)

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
        Return the conditions on parameters under which both sides are defined and the proof holds.

        EXAMPLES::

            sage: from sage_pisigma import prove_identity
            sage: n = var('n')
            sage: prove_identity('Sum[x^k, {k, 1, n}] == (x^(n+1) - x)/(x - 1)', n).conditions()
            [x - 1 != 0]
        """
        identity, n, start = self._stated or (self._identity, self._n, self._start)
        scope = {str(n): f"{n} >= {start}"}
        found = [c for side in identity.operands() for c in conditions.of_formula(side, scope)]
        found += conditions.of_lengths(self._identity.lhs() - self._identity.rhs(), self._n)
        found += [
            c for side in identity.operands() for c in conditions.of_binomials(side, n, start)
        ]
        return conditions.unique([*found, *self._ranges()])

    @cached_property
    def _restatement(self) -> tuple[Alignment, list[Any]] | None:
        return restatement(*self._stated[:2]) if self._stated else None

    def _ranges(self) -> list[str]:
        """What the restatement assumes."""
        if not self._restatement:
            return []
        alignment, forms = self._restatement
        bounds = [*((form, 0) for form in forms), (alignment.meaning, self._start)]
        return conditions.unique(f"{form} is an integer >= {least}" for form, least in bounds)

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
        if self._stated:
            restated = self._restatement
            if not restated or str(restated[0].expression) != str(self._identity):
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
        if self._stated and (restated := self._restatement):
            lines = [
                "Proved where {}: {} = {}.".format(
                    " and ".join(self._ranges()), *self._stated[0].operands()
                ),
                f"With {n} = {restated[0].meaning}, and without terms that are 0, that is {left} = {right}.",
            ]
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
        last = last_needed(annihilators, self._start)
        return "\n".join(
            [
                *lines,
                f"  D({n}) = 0 for {self._start} <= {n} <= {last} by evaluation, and so for all {n} >= {self._start}.",
            ]
        )

    def _latex_(self) -> str:
        left, right = map(typeset, (self._stated or [self._identity])[0].operands())
        remark = f"proved for {self._n} >= {self._start}" if self.is_proved() else repr(self)
        remark = f"proved where {' and '.join(self._ranges())}" if self._stated else remark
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


def last_needed(annihilators: list[Annihilator], first: int) -> int:
    return max(first, *(a.last_needed(first) for a in annihilators))


def restore_verdict(
    version: int, identity: Any, n: Any, start: int, status: str, detail: Any, stated: Any = None
) -> Verdict:
    """Rebuild a pickled verdict. Stored pickles name this function."""
    storage.check_version(version)
    if status == "proved":
        relations, annihilators, lemmas = detail
        lemmas = {key: evaluation_from(e) for key, e in lemmas.items()}
        detail = [*map(relation_from, relations)], [Annihilator(**a) for a in annihilators], lemmas
    return Verdict(identity, n, start, status, detail, stated)
