"""The user's function for guessing a recurrence, and its result."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any

from sage.all import ZZ

from ..guessing.guess import Guess, Problem, guess
from ..guessing.marks import GUESS, marks
from ..guessing.solving import solution
from ..notations.sage_output import to_sage
from ..notations.syntax import Equation, Line
from ..parallel.mapping import checked_executor
from ..parallel.timeouts import within
from ..recurrences.solve import Solution, solve
from ..terms.conditions import Condition
from ..terms.term import ZERO, Term
from .inputs import Readable, is_linear_basis, unknown_of
from .listings import in_sequence, listed_terms
from .result import Result
from .solutions import RecurrenceSolution
from .wording import at_least


def guess_recurrence(
    values: Any,
    unknown: Any = "y(n)",
    start: Any = None,
    step: Any = None,
    *,
    executor: Any = None,
    timeout: float | None = None,
) -> GuessedRecurrence:
    r"""
    Return the linear recurrence of least order, with polynomial coefficients, that some terms support.

    It is checked on every term, but it is not proved. It says so wherever it prints, and so does each
    result that is derived from it.

    INPUT:

    - ``values`` -- the terms, exactly: a list, a dictionary by index, or text with a list, a column or a
      b-file of the OEIS. They can hold parameters and constants.
    - ``unknown`` -- the name of the sequence, such as ``y(n)``
    - ``start`` -- the index of the first term; by default 0, or what the values say
    - ``step`` -- the distance between the indices; by default 1, or what the values say
    - ``executor`` -- a ``concurrent.futures`` executor or a Dask client that takes the primes
    - ``timeout`` -- the seconds after which to raise ``TimeoutError``

    OUTPUT: a :class:`GuessedRecurrence`. If the terms support none, a ``ValueError`` says which
    orders and degrees they exclude.

    EXAMPLES::

        sage: from sage_pisigma import guess_recurrence
        sage: n = var('n'); y = function('y')
        sage: found = guess_recurrence([1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862], y(n)); found
        (n + 2)*y(n + 1) - 2*(2*n + 1)*y(n) == 0   for n >= 0; a guess from 10 terms, 6 of them spare
        sage: found.solve()
        y(n) = binomial(2*n, n)/(n + 1)   for n >= 0
        if the guessed recurrence is right

    ALGORITHM: approximant bases modulo primes, the greatest common right divisor of their operators, and
    Chinese remaindering ([BKKS2009]_)
    """
    if timeout is not None:
        given = in_sequence(values)
        return within(timeout, guess_recurrence, given, unknown, start, step, executor=executor)
    y, pool = unknown_of(unknown), checked_executor(executor)
    terms = listed_terms(values, y, start, step)
    found = guess(terms.values, y, terms.start, terms.step, pool)
    return GuessedRecurrence(
        found, (*marks(str(y.args[0].data), terms.start, terms.step), *terms.conditions)
    )


class GuessedRecurrence(Result, Readable):
    """
    A recurrence that holds for some given terms. See :func:`guess_recurrence`.

    Calling it continues the sequence.

    EXAMPLES::

        sage: from sage_pisigma import guess_recurrence
        sage: found = guess_recurrence('1, 1, 2, 4, 9, 21, 51, 127, 323, 835, 2188, 5798')
        sage: found(12), found.is_guess()
        (15511, True)
    """

    _tag = "guess"

    def __init__(self, found: Guess, conditions: Sequence[Condition]) -> None:
        self._guess, self._conditions = found, tuple(dict.fromkeys(conditions))

    def _state(self) -> tuple[object, ...]:
        found = self._guess
        return found.order, found.count, found.spare, found.problems, self._conditions

    @classmethod
    def _restored(cls, *state: Any) -> GuessedRecurrence:
        order, count, spare, problems, conditions = state
        return cls(Guess(order, count, spare, lambda: problems), conditions)

    @property
    def _least(self) -> Problem:
        return self._guess.problems[0]

    @property
    def _n(self) -> str:  # type: ignore[override]
        return self._least.recurrence.n

    @property
    def _start(self) -> int:  # type: ignore[override]
        return self._lowest() if (first := self._least.recurrence.holds_from) is None else first

    def equation(self) -> Any:
        """
        Return the recurrence as a symbolic relation. That is plain Sage, and bears no mark of a guess.

        EXAMPLES::

            sage: from sage_pisigma import guess_recurrence
            sage: guess_recurrence([0, 1, 1, 2, 3, 5, 8, 13]).equation()
            y(n + 2) - y(n + 1) - y(n) == 0
        """
        return to_sage(self._formula())

    def coefficients(self) -> list[Any]:
        """
        Return the coefficients of the recurrence, lowest shift first, and one for each step.

        EXAMPLES::

            sage: from sage_pisigma import guess_recurrence
            sage: guess_recurrence([factorial(m) for m in range(10)]).coefficients()
            [-n - 1, 1]
        """
        recurrence = self._least.recurrence
        shifts = range(0, recurrence.order + 1, self._least.step)
        return [to_sage(recurrence.coefficients.get(i, ZERO)) for i in shifts]

    def order(self) -> Any:
        """
        Return the order of the recurrence, counted in steps.

        EXAMPLES::

            sage: from sage_pisigma import guess_recurrence
            sage: guess_recurrence([harmonic_number(m)^2 for m in srange(50)]).order()
            3
        """
        return ZZ(self._guess.order)

    def spare_terms(self) -> Any:
        """
        Return how many terms were not needed to find the recurrence, and so confirm it.

        EXAMPLES::

            sage: from sage_pisigma import guess_recurrence
            sage: guess_recurrence([1, 2, 4, 8, 16, 32, 64]).spare_terms()
            5
        """
        return ZZ(self._guess.spare)

    def solve(
        self, *, basis: str = "algebraic", timeout: float | None = None
    ) -> RecurrenceSolution:
        """
        Solve the recurrence, with the given terms as initial values. The result is a guess too.

        ``basis`` and ``timeout`` are as for :func:`solve_recurrence`.

        EXAMPLES::

            sage: from sage_pisigma import guess_recurrence
            sage: guess_recurrence([harmonic_number(m) for m in srange(2, 60, 2)], start=2, step=2).solve()
            y(n) = harmonic_number(n)   for n >= 2
            if 1/2*n is an integer
            if the guessed recurrence is right
        """
        if timeout is not None:
            return within(timeout, partial(GuessedRecurrence.solve, basis=basis), self)
        problem = self._guess.problems[1]
        return RecurrenceSolution(solution(problem, self._conditions, is_linear_basis(basis)))

    @cached_property
    def _continued(self) -> Solution:
        """The values, for which nothing is solved."""
        problem = self._guess.problems[1]
        recurrence, initial = problem.recurrence, problem.initial
        return Solution(recurrence, initial, lambda: solve(recurrence, {}).general, None)

    def _formula(self) -> Equation:
        return Equation(self._least.recurrence.left(), ZERO)

    def _read(self) -> tuple[Equation, Sequence[Condition]]:
        return self._formula(), self._conditions

    def _sequence(self) -> Term:
        return self.solve()._sequence()

    def _lowest(self) -> int:
        return self._least.start

    def _value(self, index: int) -> Term:
        return self._continued.unrolled(index)

    def _printed_conditions(self) -> Sequence[Condition]:
        return [c for c in self._conditions if c != GUESS]

    def _statement(self) -> tuple[Equation, Line]:
        evidence = f"; a guess from {self._guess.count} terms, {self._guess.spare} of them spare"
        return self._formula(), ["for ", at_least(self._n, self._start), evidence]
