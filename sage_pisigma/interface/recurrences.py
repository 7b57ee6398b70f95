"""The user's function for recurrences."""

from __future__ import annotations

from functools import partial
from typing import Any

from ..parallel.timeouts import within
from ..recurrences.solve import solve
from .formulas import (
    ExplicitSolution,
    check_others,
    explicit_solution,
    is_explicit,
    with_closed_sums,
    with_closed_values,
)
from .inputs import carried, is_linear_basis, portable, recurrence_of
from .solutions import RecurrenceSolution


def solve_recurrence(
    equation: Any,
    unknown: Any = None,
    initial: Any = None,
    *,
    algebraic: bool = True,
    interlacing: bool = True,
    basis: str = "algebraic",
    timeout: float | None = None,
) -> RecurrenceSolution | ExplicitSolution:
    r"""
    Return the solutions of a linear recurrence that have a closed form.

    INPUT:

    - ``equation`` -- a symbolic relation or expression, a string, a list of coefficients from the
      lowest shift up, an operator, or a ``CFiniteSequence``. A string may also hold initial values.
    - ``unknown`` -- the unknown sequence, such as ``y(n)``; a string tells it by itself
    - ``initial`` -- a dictionary from indices to values, or a list of the values from index 0 on
    - ``algebraic`` -- whether the solutions may use new algebraic constants
    - ``interlacing`` -- whether a solution may have one formula for each residue class of `n`
    - ``basis`` -- as for :func:`simplify_sums`
    - ``timeout`` -- the seconds after which to raise ``TimeoutError``

    OUTPUT: a :class:`RecurrenceSolution`; for ``a(n) = Sum...``, what :func:`simplify_sums` returns

    EXAMPLES:

    The average number of comparisons in Quicksort::

        sage: from sage_pisigma import solve_recurrence
        sage: n = var('n'); y = function('y')
        sage: solve_recurrence(n*y(n) == (n+1)*y(n-1) + 2*(n-1), y(n), {0: 0})
        y(n) = 2*(n + 1)*harmonic_number(n) - 4*n   for n >= 0

    Sums and products can stand in the coefficients::

        sage: H = harmonic_number
        sage: solve_recurrence(y(n+2) - (H(n+2) + 1)*y(n+1) + H(n+1)*y(n), y(n)).basis()[0]
        product(harmonic_number(k), k, 1, n)

    Text is read as it is typed or pasted::

        sage: solve_recurrence('a(n) = n a(n-1) + (-1)^n with a(0) = 1.')
        a(n) = factorial(n)*sum((-1)^k/factorial(k), k, 0, n)   for n >= 0

    ALGORITHM: [ABPS2021]_ for the hypergeometric solutions, [AP1994]_ and [HS1999]_ for the others.
    Each formula is checked against the unrolled recurrence before it is returned.
    """
    if timeout is not None:
        solver = partial(
            solve_recurrence, algebraic=algebraic, interlacing=interlacing, basis=basis
        )
        return within(timeout, solver, portable(equation), unknown, initial)
    recurrence, values, others = recurrence_of(equation, unknown, initial)
    conditions, linear = carried(equation, initial), is_linear_basis(basis)
    values, convergent = with_closed_values(values, recurrence.n)
    conditions += convergent
    result: RecurrenceSolution | ExplicitSolution
    if is_explicit(recurrence, values):
        result = explicit_solution(recurrence, values, conditions, linear)
    else:
        recurrence, needed = with_closed_sums(recurrence)
        found = solve(recurrence, values, bool(algebraic), bool(interlacing))
        result = RecurrenceSolution(found.polished([*conditions, *needed], linear))
    if others and recurrence.order and not values:
        raise ValueError("only one recurrence can be solved, but the text has another equation")
    check_others(result, recurrence.unknown, others)
    return result
