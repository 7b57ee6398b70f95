"""What the functions for sums return."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from sage.all import ZZ

from ..limits.recurrences import initial_problem
from ..limits.simplifying import evaluated, has_closed_form, simplify, value_at
from ..notations.sage_output import to_sage
from ..notations.syntax import Equation, Line
from ..recurrences.solve import solve
from ..sums.normal_forms import Simplified, unwrapped
from ..sums.outcomes import Relation
from ..sums.session import Session
from ..sums.sum_recurrences import conditions_of
from ..sums.values import DISTANT, value_by, values_by
from ..terms.calls import Unknown
from ..terms.conditions import Condition
from ..terms.infinity import has_infinite
from ..terms.regions import Region
from ..terms.term import Symbol, Term, add, fresh
from .expressions import Expressible
from .result import Result
from .solutions import RecurrenceSolution
from .wording import at_least


class SumRecurrence(Result):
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

    _tag = "sum recurrence"

    def __init__(
        self, relation: Relation, unknown: Unknown, conditions: Sequence[Condition]
    ) -> None:
        self._relation, self._unknown, self._conditions = relation, unknown, conditions
        self._n, self._start = str(unknown.args[0].data), relation.proviso.start

    def _state(self) -> tuple[object, ...]:
        return self._relation, self._unknown, self._conditions

    def equation(self) -> Any:
        """
        Return the recurrence as a symbolic relation.

        EXAMPLES::

            sage: from sage_pisigma import sum_recurrence
            sage: n, k = var('n k'); y = function('y')
            sage: sum_recurrence(binomial(n, k)^2, k, 0, n, y(n)).equation()
            (n + 1)*y(n + 1) - 2*(2*n + 1)*y(n) == 0
        """
        return to_sage(self._formula())

    def coefficients(self) -> list[Any]:
        """
        Return the coefficients of the recurrence, lowest shift first.

        EXAMPLES::

            sage: from sage_pisigma import sum_recurrence
            sage: n, k = var('n k'); y = function('y')
            sage: sum_recurrence(binomial(n, k)^2, k, 0, n, y(n)).coefficients()
            [-4*n - 2, n + 1]
        """
        return [*map(to_sage, self._relation.coefficients)]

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

    def sum(self) -> Any:
        """
        Return the sum, indexed as in :meth:`certificate`: upwards, with a shifted index.

        EXAMPLES::

            sage: from sage_pisigma import sum_recurrence
            sage: n, k = var('n k'); y = function('y')
            sage: sum_recurrence(binomial(n, k)^2, k, 0, n, y(n)).sum()
            sum(binomial(n, k)^2, k, 0, n)
        """
        return to_sage(self._relation.indexed or self._relation.sums[0])

    def certificate(self) -> Any:
        r"""
        Return `G` with `\sum_i c_i(n) F(n + i, k) = G(n, k + 1) - G(n, k)`, or ``None``.

        Here `F` is the summand of :meth:`sum`, and the `c_i` are the :meth:`coefficients`. If `F`
        holds an inner sum with inhomogeneous recurrences, terms without that sum can remain. A sum
        that had to be cut into pieces, such as one with ``abs(n - 2*k)``, has no single certificate.
        If the recurrence is shorter than :meth:`telescoped`, `G` is a held sum.

        EXAMPLES::

            sage: from sage_pisigma import sum_recurrence
            sage: n, k = var('n k'); y = function('y')
            sage: found = sum_recurrence(binomial(n, k), k, 0, n, y(n))
            sage: found.coefficients(), found.certificate()
            ([-2, 1], -binomial(n, k - 1))
        """
        return (found := self._relation.certificate) and to_sage(found)

    def telescoped(self) -> SumRecurrence:
        """
        Return the recurrence that telescoping gives, with its certificate. This one follows from it.

        It is the same unless the values of the sum have a recurrence of lower order.

        EXAMPLES::

            sage: from sage_pisigma import sum_recurrence
            sage: n, k = var('n k'); y = function('y')
            sage: found = sum_recurrence((-1)^k*binomial(n, k)*binomial(3*k, n), k, 0, n, y(n)); found
            y(n + 1) + 3*y(n) == 0   for n >= 0
            sage: found.telescoped().coefficients()
            [9*n + 9, 15*n + 21, 4*n + 6]
        """
        if not (longer := self._relation.telescoped):
            return self
        conditions = dict.fromkeys([*self._conditions, *conditions_of(longer, self._n)])
        return SumRecurrence(longer, self._unknown, tuple(conditions))

    def solve(self) -> RecurrenceSolution:
        """
        Solve the recurrence, with the values of the sum as initial values.

        EXAMPLES::

            sage: from sage_pisigma import sum_recurrence
            sage: n, k = var('n k'); y = function('y')
            sage: sum_recurrence(binomial(n, k)^2, k, 0, n, y(n)).solve()
            y(n) = binomial(2*n, n)   for n >= 0
        """
        if has_infinite(self._sequence()):
            problem = initial_problem(self._relation, self._unknown, evaluated)
        else:
            problem = Session().initial_problem(self._relation, Region(self._n), self._unknown)
        return RecurrenceSolution(solve(*unwrapped(problem)).polished(self._marks()))

    def _formula(self) -> Equation:
        y, n, found = self._unknown, Symbol(self._n), self._relation
        shifts = (c * y.with_args([n + i]) for i, c in enumerate(found.coefficients))
        return Equation(add(*shifts), found.rhs)

    def _sequence(self) -> Term:
        return self._relation.sums[0]

    def _value(self, index: int) -> Term:
        if has_infinite(total := self._sequence()):
            return value_at(total, self._n, index)
        return value_by([self._relation], self._relation.sums[0], self._n, index)

    def _values(self, indices: range) -> Iterable[Term]:
        if has_infinite(total := self._sequence()):
            return super()._values(indices)
        return values_by([self._relation], total, self._n, indices)

    def _statement(self) -> tuple[Equation, Line]:
        return self._formula(), ["for ", at_least(self._n, self._start)]


class SimplifiedSum(Expressible):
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

    _tag = "sum"

    def __init__(self, original: Term, n: str | None, found: Simplified) -> None:
        self._original, self._variable, self._found = original, n, found
        self._n = n or fresh("n", original.free)
        self._start, self._conditions = found.start, found.conditions

    def _state(self) -> tuple[object, ...]:
        return self._original, self._variable, self._found

    def expression(self) -> Any:
        """
        Return the closed form. A definite sum for which none was found stays as it is.

        EXAMPLES::

            sage: from sage_pisigma import summation
            sage: n, k = var('n k')
            sage: summation(k*factorial(k), k, 1, n).expression()
            factorial(n + 1) - 1
        """
        return to_sage(self._found.term)

    def has_closed_form(self) -> bool:
        """
        Return whether :meth:`expression` is free of definite sums, and of infinite ones but for named constants.

        EXAMPLES::

            sage: from sage_pisigma import summation
            sage: n, k = var('n k')
            sage: [summation(binomial(n, k)^e, k, 0, n).has_closed_form() for e in (2, 3)]
            [True, False]
        """
        return has_closed_form(self._found)

    def closed_form(self) -> Expressible | None:
        """
        Return the closed form with its range, also where it is too long to print; else ``None``.

        EXAMPLES::

            sage: from sage_pisigma import summation
            sage: n, k = var('n k')
            sage: [summation(binomial(n, k)^e, k, 0, n).closed_form() for e in (2, 3)]
            [binomial(2*n, n)   for n >= 0, None]
        """
        found = self._found
        if found.longer:
            long = Simplified(found.longer, found.longer_start, found.conditions)
            return SimplifiedSum(self._original, self._variable, long)
        return self if self.has_closed_form() else None

    def recurrence(self) -> SumRecurrence | None:
        """
        Return the recurrence of the first definite sum without a closed form, or ``None``.

        EXAMPLES::

            sage: from sage_pisigma import summation
            sage: n, k = var('n k')
            sage: summation(binomial(n, k)^3, k, 0, n).recurrence().coefficients()
            [-8*(n + 1)^2, -7*n^2 - 21*n - 16, (n + 2)^2]
        """
        return next(iter(self._recurrences()), None)

    def _recurrences(self) -> list[SumRecurrence]:
        name = fresh("y", self._original.free)
        return [
            SumRecurrence(r, Unknown(name, [Symbol(n)]), (*conditions_of(r, n), *self._marks()))
            for r, n in ((r, self._found.variable or self._n) for r in self._found.unsolved)
        ]

    def _formula(self) -> Term:
        return self._found.term

    def _value(self, index: int) -> Term:
        found = self._found
        if index < self._start or found.unsolved and index < DISTANT or found.variable:
            return value_at(self._original, self._n, index)
        if has_infinite(self._original):
            return value_at(found.term, self._n, index)
        return value_by(found.unsolved, found.term, self._n, index)

    def _values(self, indices: range) -> Iterable[Term]:
        found = self._found
        if has_infinite(found.term if not found.variable else self._original):
            return super()._values(indices)
        if found.variable:
            return values_by((), self._original, self._n, indices)
        count = len(range(indices.start, self._start, indices.step))
        later = values_by(found.unsolved, found.term, self._n, indices[count:])
        return chain(super()._values(indices[:count]), later)

    def _statement(self) -> tuple[Term, Line]:
        is_constant = has_infinite(self._original) and self._n not in self._original.free
        remark = self._scope() if self._variable and not is_constant else []
        reason = (
            "its closed form is much longer" if self._found.longer else "no closed form was found"
        )
        for equation, scope in (found._statement() for found in self._recurrences()):
            remark += [f"; {reason}, but ", equation, " ", *scope]
        if self._found.is_undecided:
            remark += ["; it is undecided whether it has a closed form or a recurrence"]
        elif not self._found.unsolved and not self.has_closed_form():
            remark += ["; " * bool(remark) + "it converges, but no closed form was found"]
        return self._found.term, remark

    def _read(self) -> tuple[Term, Sequence[Condition]]:
        is_sequence = self._variable and not self._found.variable
        return super()._read() if is_sequence else (self._found.term, self._conditions)

    def _anew(self, values: Mapping[str, Term]) -> SimplifiedSum:
        term = self._original.subs(values)
        found = simplify(term, self._n)
        marked = replace(found, conditions=(*found.conditions, *self._marks()))
        return SimplifiedSum(term, self._variable, marked)
