"""What :func:`solve_recurrence` returns for an equation that a substitution makes linear."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from sage.all import RR, list_plot

from ..linearizing.methods import recognised
from ..linearizing.problem import Linearization, Posed
from ..notations.sage_output import to_sage
from ..notations.syntax import Equation, Line
from ..systems.solving import Options, Solved
from ..terms.conditions import Condition
from ..terms.term import Iteration, Term
from .expressions import Expressible
from .formulas import check_others, closed_sums, with_closed_values
from .wording import at_least

#: How many powers of the base a plot shows by default.
_PLOTTED = 11


class LinearizedSolution(Expressible):
    """
    The solution of an equation with the full history, of a Riccati equation, of a product of powers, or of
    a divide-and-conquer equation. See :func:`solve_recurrence`.

    Calling it gives an exact value, also where there is no closed form.

    EXAMPLES::

        sage: from sage_pisigma import solve_recurrence
        sage: result = solve_recurrence('T(n) = 2 T(floor(n/2)) + n, T(1) = 0'); result
        T(n) = n*log(n)/log(2)   for n >= 1
        if n is a power of 2
        sage: result(1000), result.terms(6)
        (8608, [0, 2, 3, 8, 9, 12])
    """

    _tag = "linearized solution"

    def __init__(
        self, method: Linearization, solved: Solved, conditions: Sequence[Condition]
    ) -> None:
        self._method, self._problem, self._solved = method, method.problem, solved
        self._n, found = method.n, solved.fitted
        self._start = found.valid_from if found else method.lowest
        self._conditions = tuple(dict.fromkeys([*(found.conditions if found else ()), *conditions]))

    def _state(self) -> tuple[object, ...]:
        return self._problem, self._solved, self._conditions

    @classmethod
    def _restored(cls, *state: Any) -> LinearizedSolution:
        problem, solved, conditions = state
        method = recognised(problem)
        assert method
        return cls(method, solved, conditions)

    def equation(self) -> Any:
        """
        Return the equation as a symbolic relation.

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: solve_recurrence('a[n+1] == 2 a[n]^2').equation()
            a(n + 1) == 2*a(n)^2
        """
        return to_sage(Equation(self._problem.left, self._problem.right))

    def has_closed_form(self) -> bool:
        """
        Return whether :meth:`expression` has an answer.

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: result = solve_recurrence('y(n+1) = n + 1/y(n), y(1) = 1')
            sage: result.has_closed_form(), result.terms(4)
            (False, [1, 2, 5/2, 17/5])
        """
        return self._solved.fitted is not None

    _has_formula = has_closed_form

    def _absence(self) -> str:
        return f"no closed form{'' if self._solved.is_decided else ' was found'}: {self._solved.reason}"

    def _formula(self) -> Term:
        if (found := self._solved.fitted) is None:
            raise ValueError(("there is " if self._solved.is_decided else "") + self._absence())
        return found.expression

    def _anew(self, values: Mapping[str, Term]) -> LinearizedSolution | None:
        return linearized_solution(self._problem.subs(values), Options(), self._marks())

    def _check_others(self, others: Sequence[Equation]) -> None:
        """Refuse a text whose further formulas are not seen to hold."""
        if others and (not self._problem.initial or self._method.places(0) is not None):
            raise ValueError("only one recurrence can be solved, but the text has another equation")
        check_others(self, self._problem.unknown, others)

    def _lowest(self) -> int:
        return self._method.lowest

    def _value(self, index: int) -> Term:
        return self._method.value(index, self._solved.fitted)

    def _places(self, count: Any) -> list[int] | None:
        """The first indices with a value, if only the powers of a base have one."""
        if self._method.places(0) is None:
            return None
        return self._method.places(len(self._first_indices(count)))

    def terms(self, count: Any) -> list[Any]:
        """
        Return the first values, exactly. If only the powers of a base have values, it lists those.

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: solve_recurrence('y(n) = 3 y(n/2) + n, y(1) = 1').terms(4)
            [1, 5, 19, 65]
        """
        places = self._places(count)
        return super().terms(count) if places is None else [*map(self, places)]

    def plot(self, start: Any = None, stop: Any = None, **options: Any) -> Any:
        """
        Draw the values from ``start`` to ``stop``, at the indices that have one.

        EXAMPLES::

            sage: from sage_pisigma import solve_recurrence
            sage: solve_recurrence('y(n) = 3 y(n/2) + n, y(1) = 1').plot(1, 100)
            Graphics object consisting of 1 graphics primitive
        """
        places = self._places(_PLOTTED if stop is None else int(stop).bit_length())
        if places is None:
            return super().plot(start, stop, **options)
        shown = (i for i in places if (start is None or start <= i) and (stop is None or i <= stop))
        return list_plot([(i, RR(self(i))) for i in shown], **options)

    def _statement(self) -> tuple[Equation | None, Line]:
        if not self.has_closed_form():
            return None, [self._absence()]
        scope: Line = ["for ", at_least(self._n, self._start)]
        return Equation(self._problem.unknown, self._formula(), "="), scope


def linearized_solution(
    problem: Posed, options: Options, conditions: Sequence[Condition]
) -> LinearizedSolution | None:
    """Return the solution, if one of the substitutions applies."""
    if not recognised(problem):
        return None
    needed = [*conditions]

    def closed(term: Term) -> Term:
        if not problem.involves(term):
            return closed_sums(term, problem.n, needed)
        return term if isinstance(term, Iteration) else term.mapped(closed)

    values, convergent = with_closed_values(problem.initial, problem.n)
    method = recognised(replace(problem.mapped(closed), initial=values))
    if method is None:
        return None
    return LinearizedSolution(method, method.solve(options), [*needed, *convergent])
