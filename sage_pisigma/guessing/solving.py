"""
The closed form of a guessed sequence.

For terms at every second `n` there are two forms. As a function of `n/2` it is short for products. Harmonic sums
at `n` come from the same recurrence at all `n`, with zeros between the terms.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from ..limits.simplifying import simplify
from ..recurrences.answers import Fitted
from ..recurrences.solve import Solution, solve
from ..terms.algebra import integer_slope
from ..terms.conditions import Condition
from ..terms.term import Iteration, Number, Pow, Symbol, Term
from .guess import Problem

#: A closed form of a recurrence of a higher order is good enough, and no second one is looked for.
_SMALL_ORDER = 3


def solution(problem: Problem, conditions: Sequence[Condition], linear: bool) -> Solution:
    recurrence, initial = problem.recurrence, problem.initial
    if problem.step == 1:
        return solve(recurrence, initial).polished(conditions, linear)
    whole = _at_all_indices(problem, linear) if problem.step == 2 else None
    is_enough = whole and recurrence.order > _SMALL_ORDER * problem.step
    forms = filter(None, [whole, None if is_enough else _by_position(problem, linear)])
    if fitted := min(forms, key=lambda form: form.expression.size, default=None):
        fitted = replace(fitted, conditions=(*fitted.conditions, *conditions))
    general = cache(lambda: solve(recurrence, {}).polished(conditions, linear).general)
    return Solution(recurrence, initial, general, fitted)


def _by_position(problem: Problem, linear: bool) -> Fitted | None:
    """The solution in `m`, for `n = m s + r` with the step `s`."""
    old, step, residue = problem.recurrence, problem.step, problem.start % problem.step
    there, back = {old.n: Symbol(old.n) * step + residue}, {old.n: (Symbol(old.n) - residue) / step}
    coefficients = {i // step: a.subs(there) for i, a in old.coefficients.items()}
    first = None if old.holds_from is None else old.holds_from // step
    moved = {(index - residue) / step: value for index, value in problem.initial.items()}
    initial = {m: value for m, value in moved.items() if m.integer is not None}
    found = solve(replace(old, coefficients=coefficients, holds_from=first), initial)
    if not (fitted := found.polished((), linear).fitted):
        return None
    return Fitted(
        fitted.expression.subs(back),
        fitted.valid_from * step + residue,
        tuple(c.subs(back) for c in fitted.conditions),
        {i * step + residue: name for i, name in fitted.free.items()},
    )


def _at_all_indices(problem: Problem, linear: bool) -> Fitted | None:
    recurrence, n, parity = problem.recurrence, problem.recurrence.n, problem.start % 2
    fitted = solve(recurrence, problem.initial, algebraic=False, interlacing=False).fitted
    if not fitted:
        return None
    free = {i: name for i, name in fitted.free.items() if i % 2 == parity}
    others = {str(name.data): 0 for i, name in fitted.free.items() if i not in free}
    found = simplify(_without_signs(fitted.expression.subs(others), n, parity), n, linear=linear)
    start = max(fitted.valid_from, found.start or fitted.valid_from)
    return Fitted(
        found.term, start + (start + parity) % 2, (*fitted.conditions, *found.conditions), free
    )


def _without_signs(term: Term, n: str, parity: int) -> Term:
    """A term with the same values where `n` has a parity, and with no negative number to the power `n`."""
    if isinstance(term, Iteration) or n not in term.free:
        return term
    if isinstance(term, Pow) and (term.args[0].rational or 0) < 0:
        base, exponent = term.args
        if (
            integer_slope(exponent, n) is not None
            and (own := exponent.subs({n: parity})).integer is not None
        ):
            return Number(-1) ** own * (-base) ** exponent
    return term.mapped(lambda part: _without_signs(part, n, parity))
