"""The user's function for recurrences."""

from __future__ import annotations

from functools import partial
from typing import Any

from ..linearizing.problem import Posed
from ..notations.text import Source
from ..parallel.timeouts import within
from ..recurrences.golden import without_binet
from ..recurrences.solve import solve
from ..systems.solving import Options
from .components import SystemSolution
from .formulas import (
    ExplicitSolution,
    check_others,
    explicit_solution,
    is_explicit,
    with_closed_sums,
    with_closed_values,
)
from .inputs import carried, is_linear_basis, portable, recurrence_of
from .linearized import linearized_solution
from .solutions import RecurrenceSolution
from .systems import as_system, expanded_solution, is_system, solved, system_of


def solve_recurrence(
    equation: Any,
    unknown: Any = None,
    initial: Any = None,
    *,
    algebraic: bool = True,
    interlacing: bool = True,
    basis: str = "algebraic",
    expand: Any = None,
    timeout: float | None = None,
) -> Any:
    r"""
    Return the solutions of a linear recurrence, or of a system of them, that have a closed form.

    It also takes four kinds of equations that become linear: those with sums over all earlier values,
    Riccati equations, products of powers, and divide-and-conquer equations.

    INPUT:

    - ``equation`` -- a symbolic relation or expression, a string, a list of coefficients from the
      lowest shift up, an operator, or a ``CFiniteSequence``. A string may also hold initial values.
      For a system, a list of relations or strings, or one string.
    - ``unknown`` -- the unknown sequence, such as ``y(n)``, or the list of those of a system; a string
      tells it by itself
    - ``initial`` -- a dictionary from indices to values, or a list of the values from index 0 on. For
      a system, the keys are like ``y(0)``.
    - ``algebraic`` -- whether the solutions may use new algebraic constants
    - ``interlacing`` -- whether a solution may have one formula for each residue class of `n`
    - ``basis`` -- as for :func:`simplify_sums`
    - ``expand`` -- a parameter and an order, for the Laurent series of the solution up to that power
    - ``timeout`` -- the seconds after which to raise ``TimeoutError``

    OUTPUT: a :class:`RecurrenceSolution`; for ``a(n) = Sum...``, what :func:`simplify_sums` returns;
    with ``expand``, a :class:`LaurentExpansion`; for a system, a :class:`SystemSolution`;
    for an equation that becomes linear, a :class:`LinearizedSolution`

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

    Equations that become linear::

        sage: solve_recurrence(y(n+1) == 2*y(n)^2, y(n), {0: 1})
        y(n) = 2^(2^n - 1)   for n >= 0
        sage: solve_recurrence(y(n) == 3*y(n/2) + n, y(n), {1: 1})
        y(n) = 3*n^(log(3)/log(2)) - 2*n   for n >= 1
        if n is a power of 2

    A system, and an expansion where there is no closed form for a general `\varepsilon`::

        sage: z, ep = function('z'), var('ep')
        sage: system = [y(n+1) == y(n) + z(n+1)/(n+1), z(n+1) == z(n) + 1/(n+1)]
        sage: solve_recurrence(system, [y(n), z(n)], {y(0): 0, z(0): 0})[y(n)]
        y(n) = 1/2*harmonic_number(n)^2 + 1/2*harmonic_number(n, 2)   for n >= 0
        sage: equation = y(n+2) == 2*y(n+1) - y(n) + ep*y(n)/((n+1)*(n+2))
        sage: solve_recurrence(equation, y(n), [1, 1], expand=(ep, 1))
        y(n) = 1 + ep*(n - harmonic_number(n)) + O(ep^2)   for n >= 0

    ALGORITHM: [ABPS2021]_ for the hypergeometric solutions, [AP1994]_ and [HS1999]_ for the others.
    Each formula is checked against the unrolled recurrence before it is returned.
    """
    if timeout is not None:
        solver = partial(
            solve_recurrence,
            algebraic=algebraic,
            interlacing=interlacing,
            basis=basis,
            expand=expand,
        )
        return within(timeout, solver, portable(equation), unknown, initial)
    conditions, linear = carried(equation, initial), is_linear_basis(basis)
    options = Options(bool(algebraic), bool(interlacing), linear)
    equation = Source(equation) if isinstance(equation, str) else equation
    if is_system(equation, unknown):
        problem = system_of(equation, unknown, initial)
        if expand is None:
            return SystemSolution(solved(*problem, options, conditions))
        return SystemSolution(expanded_solution(*problem, options, conditions, expand))
    recurrence, values, others = recurrence_of(equation, unknown, initial)
    if isinstance(recurrence, Posed):
        if expand is not None:
            raise NotImplementedError("only a linear recurrence of a fixed order can be expanded")
        if (own := linearized_solution(recurrence, options, conditions)) is None:
            raise ValueError("the equation is not linear once its sums are evaluated")
        own._check_others(others)
        return own
    if expand is not None:
        if others:
            raise ValueError(
                "only one recurrence can be expanded, but the text has another equation"
            )
        problem = as_system(recurrence, values)
        return expanded_solution(*problem, options, conditions, expand)[recurrence.unknown]
    values, convergent = with_closed_values(values, recurrence.n)
    conditions += convergent
    result: RecurrenceSolution | ExplicitSolution
    if is_explicit(recurrence, values):
        result = explicit_solution(recurrence, values, conditions, linear)
    else:
        recurrence, needed = with_closed_sums(recurrence)
        attempt = partial(solve, recurrence, values, bool(algebraic), bool(interlacing))
        found = without_binet(attempt, lambda own: own.polished([*conditions, *needed], linear))
        result = RecurrenceSolution(found)
    if others and recurrence.order and not values:
        raise ValueError("only one recurrence can be solved, but the text has another equation")
    check_others(result, recurrence.unknown, others)
    return result
