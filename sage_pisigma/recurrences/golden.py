"""Binet's formula shows all relations of the Fibonacci numbers, but it spoils a quotient or product of them."""

from __future__ import annotations

from collections.abc import Callable

from ..polishing.golden import has_root
from ..terms.functions.fibonacci import Fibonacci
from ..terms.functions.lucas import Lucas
from .solve import Solution

_GOLDEN = Fibonacci, Lucas


def without_binet(
    solve: Callable[..., Solution], polish: Callable[[Solution], Solution]
) -> Solution:
    """Return the solution, or the one in generic sequences if that is shorter than one with the golden ratio."""
    found = polish(solve())
    if not any(t.holds(*_GOLDEN) for t in found.recurrence.terms()):
        return found
    if not found.closed or not has_root(found.closed.expression):
        return found
    # The reader refuses by raising, as for periodic coefficients. The first answer then stands.
    try:
        other = solve(generic=_GOLDEN)
    except NotImplementedError:
        return found
    is_shorter = other.closed and other.closed.expression.size < found.closed.expression.size
    return polish(other) if is_shorter else found
