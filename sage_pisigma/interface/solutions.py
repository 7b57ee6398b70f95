"""What :func:`solve_recurrence` returns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from sage.all import ZZ

from ..embedding.exact_values import exact_value, scattered
from ..notations.sage_output import to_sage
from ..notations.syntax import Equation, Line
from ..recurrences.answers import UNDECIDED
from ..recurrences.solve import Solution, solve
from ..sums.values import values_by
from ..terms.term import ZERO, Term
from .expressions import Expressible
from .wording import at_least, listed


class RecurrenceSolution(Expressible):
    """
    The closed-form solutions of a recurrence. See :func:`solve_recurrence`.

    Calling it gives an exact value. With initial values that works for every index, also below
    :meth:`valid_from` and where there is no closed form.

    EXAMPLES::

        sage: from sage_pisigma import solve_recurrence
        sage: n = var('n'); y = function('y')
        sage: result = solve_recurrence(y(n+1) == (n - 5)*y(n), y(n), {0: 1}); result
        y(n) = 0   for n >= 6
        sage: [result(i) for i in range(8)]
        [1, -5, 20, -60, 120, -120, 0, 0]
    """

    _tag = "solution"

    def __init__(self, solution: Solution) -> None:
        self._solution, self._recurrence = solution, solution.recurrence
        stated = solution.fitted or solution.general
        self._n, self._start = solution.recurrence.n, stated.valid_from
        self._conditions = stated.conditions

    def _state(self) -> tuple[object, ...]:
        found = self._solution
        return found.recurrence, dict(found.initial), found.general, found.fitted

    @classmethod
    def _restored(cls, *state: Any) -> RecurrenceSolution:
        recurrence, initial, general, fitted = state
        return cls(Solution(recurrence, initial, lambda: general, fitted))

    def equation(self) -> Any:
        """
        Return the recurrence as a symbolic relation.

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: solve_recurrence('a[n+1] == 2 a[n] + 1').equation()
            a(n + 1) - 2*a(n) == 1
        """
        return to_sage(Equation(self._recurrence.left(), self._recurrence.rhs))

    def order(self) -> Any:
        """
        Return the order of the recurrence.

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: solve_recurrence('y(n+1) = 4 y(n-1)').order()
            2
        """
        return ZZ(self._recurrence.order)

    def basis(self) -> list[Any]:
        """
        Return independent closed-form solutions of the homogeneous equation.

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: solve_recurrence('(n+2) y(n+2) - (2n+3) y(n+1) + (n+1) y(n) = 0').basis()
            [1, harmonic_number(n)]
        """
        return [*map(to_sage, self._solution.general.basis)]

    def particular(self) -> Any:
        """
        Return one solution of the inhomogeneous equation, or ``None`` if none has a closed form.

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: solve_recurrence('y(n+1) = 2 y(n) + n').particular()
            -n - 1
        """
        return (found := self._solution.general.particular) and to_sage(found)

    def is_complete(self) -> bool:
        """
        Return whether the basis has as many elements as the order.

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: solve_recurrence('y(n+2) = 4 y(n)').is_complete()
            True
            sage: solve_recurrence('y(n+2) = n y(n+1) + y(n)').is_complete()
            False
        """
        return len(self._solution.general.basis) == self._recurrence.order

    def left_factor(self) -> list[Any] | None:
        r"""
        Return the coefficients, lowest shift first, of the part of the operator that is left.

        The operator is this factor times the one that the d'Alembertian solutions solve, up to a
        multiplier. The result is ``[1]`` if the basis is complete. It is ``None`` if the basis is
        incomplete and the coefficients, like `2 + (-1)^n`, lie in no field.

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: result = solve_recurrence('y(n+3) + (n-2) y(n+2) + (1-2n) y(n+1) - 2 y(n)')
            sage: result.basis(), result.left_factor()
            ([2^n], [1, n, 1])
        """
        return (found := self._solution.general.left_factor) and [*map(to_sage, found)]

    def has_closed_form(self) -> bool:
        """
        Return whether :meth:`expression` has an answer.

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: text = 'y(n+3) + (n-2) y(n+2) + (1-2n) y(n+1) - 2 y(n)'
            sage: solve_recurrence(text).has_closed_form()
            False
            sage: solve_recurrence(text, initial=[1, 2, 4]).has_closed_form()
            True
        """
        return self._solution.closed is not None

    def expression(self) -> Any:
        """
        Return the solution with the initial values, or the general one with constants ``C0``, ....

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: solve_recurrence('y(n+2) = 4 y(n+1) - 4 y(n)').expression()
            2^n*C1*n + 2^n*C0
            sage: solve_recurrence('y(n+2) = n y(n+1) + y(n)').expression()
            Traceback (most recent call last):
            ...
            ValueError: there is no closed form: of 2 independent solutions, only 0 are Liouvillian
        """
        return to_sage(self._formula())

    def _formula(self) -> Term:
        if (found := self._solution.closed) is None:
            raise ValueError(("there is " if self._is_decided() else "") + self._absence())
        return found.expression

    def _has_formula(self) -> bool:
        return self.has_closed_form()

    def _anew(self, values: Mapping[str, Term]) -> RecurrenceSolution:
        old, initial = self._recurrence, self._solution.initial
        coefficients = {i: a.subs(values) for i, a in old.coefficients.items()}
        new = replace(old, coefficients=coefficients, rhs=old.rhs.subs(values))
        given = {index.subs(values): value.subs(values) for index, value in initial.items()}
        return RecurrenceSolution(solve(new, given).polished(self._marks()))

    def _exceptions(self) -> dict[int, Term]:
        return super()._exceptions() if self._solution.values else {}

    def _is_decided(self) -> bool:
        """Whether a closed form that was not found does not exist."""
        found = self._solution
        return found.general.reason not in UNDECIDED and bool(found.values or not found.initial)

    def _absence(self) -> str:
        found = "" if self._is_decided() else " was found"
        which = " with these initial values" if self._solution.initial else ""
        return f"no closed form{found}{which}: {self._solution.general.reason}"

    def _lowest(self) -> int:
        return min(self._solution.values, default=self._start)

    def _value(self, index: int) -> Term:
        if self._solution.values:
            return self._solution.distant(index) or self._solution.unrolled(index)
        if not (recurrence := self._recurrence).order:
            term = recurrence.rhs / recurrence.coefficients[recurrence.low]
            return exact_value(term, {self._n: index - recurrence.low})
        if index < self._start:
            raise ValueError(
                f"without initial values at integers, there is no value below {self._start}"
            )
        return exact_value(self._formula(), {self._n: index})

    def _values(self, indices: range) -> Iterable[Term]:
        found = self._solution
        if found.values and indices.start <= max(found.values):
            is_scattered = found.fitted and scattered(found.fitted.expression, [self._n])
            return map(self._value if is_scattered else found.unrolled, indices)
        if found.values or not self._recurrence.order or indices.start < self._start:
            return super()._values(indices)
        return values_by((), self._formula(), self._n, indices)

    def _statement(self) -> tuple[Equation | None, Line]:
        y, found = self._recurrence.unknown, self._solution
        scope: Line = ["for ", at_least(self._n, self._start)]
        if found.closed:
            return Equation(y, found.closed.expression, "="), scope
        if not found.general.basis and found.general.particular in (None, ZERO):
            return None, [self._absence()]
        if found.general.particular is None:
            solutions = listed(([f] for f in found.general.basis), ", ")
            return None, [
                f"{self._absence()}; the homogeneous equation has the solutions [",
                *solutions,
                "]",
            ]
        return Equation(y, found.combination(), "="), [
            *scope,
            f" {'are some solutions' if found.general.basis else 'is one solution'}; {self._absence()}",
        ]
