"""What the functions for sums return."""

from __future__ import annotations

from typing import Any

from sage.all import SR, ZZ
from sage.structure.sage_object import SageObject

from ..fields import storage
from ..recurrences.result import RecurrenceSolution
from ..sequences import syntax
from ..sequences.evaluation import UndefinedError, plain, value_of
from ..sequences.exports import Exportable, export, to_sympy
from ..sequences.printing import Typeset, typeset, typeset_remark
from .definite_sum import DefiniteSum, Relation
from .session import Evaluation, Session
from .values import DISTANT, value_by

#: The most exceptional values that a result prints.
_SHOWN = 4


class SumRecurrence(Typeset, SageObject):
    r"""
    A linear recurrence for a definite sum, with its certificate. See :func:`sum_recurrence`.

    EXAMPLES::

        sage: from sage_pisigma import sum_recurrence
        sage: n, k = var('n k'); y = function('y')
        sage: found = sum_recurrence(binomial(n, k), k, 0, n, y(n)); found
        y(n + 1) - 2*y(n) == 0   for n >= 0
        sage: found.certificate(), found(10)
        (-binomial(n, k - 1), 1024)
    """

    def __init__(self, relation: Relation, unknown: Any) -> None:
        self._relation, self._unknown = relation, unknown

    def __reduce__(self) -> tuple[Any, ...]:
        return restore_recurrence, (storage.VERSION, plain_relation(self._relation), self._unknown)

    def equation(self) -> Any:
        """
        Return the recurrence as a symbolic relation.

        EXAMPLES::

            sage: from sage_pisigma import sum_recurrence
            sage: n, k = var('n k'); y = function('y')
            sage: sum_recurrence(binomial(n, k)^2, k, 0, n, y(n)).equation()
            (n + 1)*y(n + 1) - 2*(2*n + 1)*y(n) == 0
        """
        y, n = self._unknown.operator(), self._relation.total.n
        return (
            sum(c * y(n + i) for i, c in enumerate(self._relation.coefficients))
            == self._relation.rhs
        )

    def coefficients(self) -> list[Any]:
        """
        Return the coefficients of the recurrence, lowest shift first.

        EXAMPLES::

            sage: from sage_pisigma import sum_recurrence
            sage: n, k = var('n k'); y = function('y')
            sage: sum_recurrence(binomial(n, k)^2, k, 0, n, y(n)).coefficients()
            [-4*n - 2, n + 1]
        """
        return list(self._relation.coefficients)

    def order(self) -> Any:
        """
        Return the order of the recurrence.

        EXAMPLES::

            sage: from sage_pisigma import sum_recurrence
            sage: n, k = var('n k'); y = function('y')
            sage: sum_recurrence(binomial(n, k)^3, k, 0, n, y(n)).order()
            2
        """
        return ZZ(self._relation.order)

    def valid_from(self) -> Any:
        """
        Return the least natural number from which on the recurrence holds.

        EXAMPLES::

            sage: from sage_pisigma import sum_recurrence
            sage: n, k = var('n k'); y = function('y')
            sage: sum_recurrence((-1)^k*binomial(n, k), k, 0, n, y(n)).valid_from()
            1
        """
        return ZZ(self._relation.start)

    def conditions(self) -> list[Any]:
        """
        Return the conditions on parameters under which the recurrence holds.

        EXAMPLES::

            sage: from sage_pisigma import sum_recurrence
            sage: n, k = var('n k'); y = function('y')
            sage: x = var('x')
            sage: sum_recurrence(1/(k + x), k, 0, n, y(n)).conditions()
            ['n + x + 1 != 0 for n >= 0']
        """
        return list(self._relation.conditions)

    def sum(self) -> Any:
        """
        Return the sum, indexed as in :meth:`certificate`: upwards, with a shifted index.

        EXAMPLES::

            sage: from sage_pisigma import sum_recurrence
            sage: n, k = var('n k'); y = function('y')
            sage: sum_recurrence(binomial(n, k)^2, k, 0, n, y(n)).sum()
            sum(binomial(n, k)^2, k, 0, n)
        """
        return self._relation.total.expression

    def certificate(self) -> Any:
        r"""
        Return `G` with `\sum_i c_i(n) F(n + i, k) = G(n, k + 1) - G(n, k)`, or ``None``.

        Here `F` is the summand of :meth:`sum`, and the `c_i` are the :meth:`coefficients`. If `F`
        holds an inner sum with inhomogeneous recurrences, terms without that sum can remain. A sum
        that had to be cut into pieces, such as one with ``abs(n - 2*k)``, has no single certificate.

        EXAMPLES::

            sage: from sage_pisigma import sum_recurrence
            sage: n, k = var('n k'); y = function('y')
            sage: found = sum_recurrence(binomial(n, k), k, 0, n, y(n))
            sage: found.coefficients(), found.certificate()
            ([-2, 1], -binomial(n, k - 1))
        """
        return self._relation.certificate

    def solve(self) -> RecurrenceSolution:
        """
        Solve the recurrence, with the values of the sum as initial values.

        EXAMPLES::

            sage: from sage_pisigma import sum_recurrence
            sage: n, k = var('n k'); y = function('y')
            sage: sum_recurrence(binomial(n, k)^2, k, 0, n, y(n)).solve()
            y(n) = binomial(2*n, n)   for n >= 0
        """
        return Session().solve(self._relation, self._unknown)

    def __call__(self, index: Any) -> Any:
        return plain(value_by([self._relation], self.sum(), self._relation.total.n, int(ZZ(index))))

    def _sympy_(self) -> Any:
        return to_sympy(self.equation(), self._relation.total.n, self.valid_from())

    def export(self, system: str) -> str:
        """
        Return :meth:`equation` in the syntax of ``'mathematica'`` or ``'maple'``.

        EXAMPLES::

            sage: from sage_pisigma import sum_recurrence
            sage: n, k = var('n k'); y = function('y')
            sage: found = sum_recurrence(binomial(n, k), k, 0, n, y(n))
            sage: found.export('mathematica'), found.export('maple'), found._sympy_()
            ('y[n + 1] - 2*y[n] == 0', 'y(n + 1) - 2*y(n) = 0', Eq(-2*y(n) + y(n + 1), 0))
        """
        return export(self.equation(), system, self._relation.total.n, self.valid_from())

    def _scope(self) -> str:
        return f"for {self._relation.total.n} >= {self.valid_from()}"

    def _repr_(self) -> str:
        return f"{self.equation()}   {self._scope()}"

    def _latex_(self) -> str:
        return rf"{typeset(self.equation())} \qquad {typeset_remark(self._scope())}"


class SimplifiedSum(Exportable, Typeset, SageObject):
    """
    The simplest form found for an expression in sums. See :func:`summation`.

    Calling it gives the exact value of the original, also below :meth:`valid_from`.

    EXAMPLES::

        sage: from sage_pisigma import summation
        sage: n, k = var('n k')
        sage: result = summation((-1)^k*binomial(n, k), k, 0, n); result
        0   for n >= 1; 1 at n = 0
        sage: result.exceptions(), result(0)
        ({0: 1}, 1)
    """

    def __init__(
        self,
        original: Any,
        n: Any,
        expression: Any,
        start: int,
        conditions: list[Any],
        unsolved: list[SumRecurrence],
    ) -> None:
        self._original, self._n, self._expression = original, n, SR(expression)
        self._start, self._conditions, self._unsolved = start, conditions, unsolved

    def __reduce__(self) -> tuple[Any, ...]:
        data = (
            self._original,
            self._n,
            self._expression,
            self._start,
            self._conditions,
            self._unsolved,
        )
        return restore_sum, (storage.VERSION, *data)

    def expression(self) -> Any:
        """
        Return the closed form. A definite sum for which none was found stays as it is.

        EXAMPLES::

            sage: from sage_pisigma import summation
            sage: n, k = var('n k')
            sage: summation(k*factorial(k), k, 1, n).expression()
            factorial(n + 1) - 1
        """
        return self._expression

    def has_closed_form(self) -> bool:
        """
        Return whether :meth:`expression` is free of definite sums.

        EXAMPLES::

            sage: from sage_pisigma import summation
            sage: n, k = var('n k')
            sage: [summation(binomial(n, k)^e, k, 0, n).has_closed_form() for e in (2, 3)]
            [True, False]
        """
        return not self._unsolved

    def recurrence(self) -> SumRecurrence | None:
        """
        Return the recurrence of the first definite sum without a closed form, or ``None``.

        EXAMPLES::

            sage: from sage_pisigma import summation
            sage: n, k = var('n k')
            sage: summation(binomial(n, k)^3, k, 0, n).recurrence().coefficients()
            [-8*(n + 1)^2, -7*n^2 - 21*n - 16, (n + 2)^2]
        """
        return self._unsolved[0] if self._unsolved else None

    def valid_from(self) -> Any:
        """
        Return the least natural number from which on the expression is defined and right.

        EXAMPLES::

            sage: from sage_pisigma import summation
            sage: n, k = var('n k')
            sage: summation((-1)^k*k*binomial(n, k), k, 0, n).valid_from()
            2
        """
        return ZZ(self._start)

    def conditions(self) -> list[Any]:
        """
        Return the conditions on parameters under which the result holds.

        EXAMPLES::

            sage: from sage_pisigma import summation
            sage: n, k, x = var('n k x')
            sage: summation(x^k, k, 0, n).conditions()
            [x - 1 != 0]
        """
        return list(self._conditions)

    def exceptions(self) -> dict[Any, Any]:
        """
        Return the values at the natural numbers below :meth:`valid_from`, where there are any.

        EXAMPLES::

            sage: from sage_pisigma import summation
            sage: n, k = var('n k')
            sage: summation((-1)^k*k*binomial(n, k), k, 0, n).exceptions()
            {0: 0, 1: -1}
        """
        found = {}
        for index in ZZ.range(self._start):
            try:
                found[index] = self(index)
            except UndefinedError:
                continue
        return found

    def __call__(self, index: Any) -> Any:
        index = ZZ(index)
        if index < self._start or self._unsolved and index < DISTANT:
            return plain(value_of(self._original, self._n, index))
        relations = [found._relation for found in self._unsolved]
        return plain(value_by(relations, self._expression, self._n, int(index)))

    def _variable(self) -> Any:
        return self._n

    def _remark(self) -> list[Any]:
        """Text and expressions."""
        if self._n is None:
            return []
        parts = [f"for {self._n} >= {self._start}"]
        for i, value in self.exceptions().items() if self._start <= _SHOWN else ():
            parts += ["; ", value, f" at {self._n} = {i}"]
        for found in self._unsolved:
            parts += ["; no closed form was found, but ", found.equation(), f" {found._scope()}"]
        return parts

    def _repr_(self) -> str:
        return f"{self._expression}   {''.join(map(str, self._remark()))}".rstrip()

    def _latex_(self) -> str:
        lines = typeset(self._expression), typeset_remark(*self._remark())
        return r" \qquad ".join(filter(None, lines))


def plain_relation(relation: Relation) -> dict[str, Any]:
    total = relation.total
    return {
        **vars(relation),
        "total": (total.expression, total.n),
        "inner": [*map(plain_relation, relation.inner)],
    }


def relation_from(data: dict[str, Any]) -> Relation:
    expr, n = data["total"]
    total = DefiniteSum.of(syntax.parse(expr), {}, n)
    return Relation(**{**data, "total": total, "inner": tuple(map(relation_from, data["inner"]))})


def plain_evaluation(found: Evaluation | None) -> dict[str, Any] | None:
    return None if found is None else {**vars(found), "relation": plain_relation(found.relation)}


def evaluation_from(data: dict[str, Any] | None) -> Evaluation | None:
    return (
        None
        if data is None
        else Evaluation(**{**data, "relation": relation_from(data["relation"])})
    )


def restore_recurrence(version: int, relation: dict[str, Any], unknown: Any) -> SumRecurrence:
    """Rebuild a pickled recurrence. Stored pickles name this function."""
    storage.check_version(version)
    return SumRecurrence(relation_from(relation), unknown)


def restore_sum(version: int, *data: Any) -> SimplifiedSum:
    """Rebuild a pickled result. Stored pickles name this function."""
    storage.check_version(version)
    return SimplifiedSum(*data)
