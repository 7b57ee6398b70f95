"""The linear recurrence that a divide-and-conquer equation is in the exponent."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from ..recurrences.answers import Fitted
from ..recurrences.equation import Recurrence
from ..recurrences.solve import solve
from ..systems.solving import Options, Solved
from ..terms.conditions import Range
from ..terms.functions.floor import Floor
from ..terms.parameters import of_answer, of_problem
from ..terms.term import ONE, ZERO, Number, Sum, Symbol, Term, fresh
from .problem import unsolved


def _solved(recurrence: Recurrence, values: Mapping[int, Term], options: Options) -> Solved:
    initial: dict[Term, Term] = {Number(m): value for m, value in values.items()}
    found = solve(recurrence, initial, options.algebraic, options.interlacing)
    closed = found.polished((), options.linear).closed
    # The floor of a logarithm jumps just where the formula is used, so rounding errors would show.
    if closed and closed.expression.holds(Floor):
        closed = found.closed
    return Solved(closed) if closed else unsolved(found.general.reason)


def _by_convolution(
    recurrence: Recurrence, values: Mapping[int, Term], options: Options
) -> Fitted | None:
    """For constant coefficients, the solution with a sum over the right side, whatever that is."""
    n, order = recurrence.n, recurrence.order
    first = min(values, default=recurrence.first_index())
    if any(n in a.free for a in recurrence.coefficients.values()):
        return None
    if values and len(values) < order or max(values, default=first) >= first + order:
        return None
    plain = replace(recurrence, rhs=ZERO, holds_from=None)
    impulse = {j: ZERO if j else ONE / recurrence.coefficients[0] for j in range(1 - order, 1)}
    free, weight = (_solved(plain, own, options).fitted for own in (values, impulse))
    if not free or not weight or weight.valid_from > 0:
        return None
    m, k = Symbol(n), Symbol(fresh("k", recurrence.names() | free.expression.free))
    body = weight.expression.subs({n: m - k}) * recurrence.rhs.subs({n: k})
    total, steps = Sum(body, k.data, first + order, m), Range(k.data, Number(first + order), m)
    needed = [*of_problem(recurrence.rhs, n, steps), *of_answer(total, n, first)]
    conditions = *free.conditions, *weight.conditions, *needed
    return Fitted(free.expression + total, max(first, free.valid_from), conditions, {})


def solved_in_exponent(
    recurrence: Recurrence, values: Mapping[int, Term], options: Options
) -> Solved:
    """Return the closed form, or why none was found. The highest shift is 0."""
    try:
        return _solved(recurrence, values, options)
    except NotImplementedError as error:
        # A term such as log(2^n + 1) lies in no field, but the equation still has its values.
        found = _by_convolution(recurrence, values, options)
        return Solved(found) if found else unsolved(str(error))
