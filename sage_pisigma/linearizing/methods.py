"""Which method applies to an equation."""

from __future__ import annotations

from collections.abc import Callable

from ..terms.term import Add, Mul, Sum, Term
from ..terms.values import written_out
from .dividing import by_dividing
from .history import by_history
from .powers import by_powers
from .problem import Linearization, Posed
from .riccati import by_riccati

Method = Callable[[Posed], Linearization | None]

METHODS: tuple[Method, ...] = (by_history, by_dividing, by_riccati, by_powers)


def with_fixed_sums_written(problem: Posed) -> Posed:
    """Write out the sums over the unknown that have a fixed number of terms."""

    def visit(term: Term) -> Term:
        if not term.depth or not problem.involves(term):
            return term
        found = written_out(term) if isinstance(term, Sum) else term
        return found.mapped(visit) if found is term else visit(found)

    return problem.mapped(visit)


def _is_plain(problem: Posed, term: Term) -> bool:
    """Whether a term is linear in the unknown, which stands in no sum."""
    inner = [*filter(problem.involves, term.args)]
    is_linear = isinstance(term, Add) or isinstance(term, Mul) and not inner[1:]
    return not inner or is_linear and all(_is_plain(problem, arg) for arg in inner)


def recognised(problem: Posed) -> Linearization | None:
    """Return the first method that applies, unless the equation is a linear recurrence already."""
    if problem.shifts() is not None and _is_plain(problem, problem.zero):
        return None
    if any(len(call.args) != 1 or problem.involves(call.args[0]) for call in problem.calls()):
        return None
    return next(filter(None, (method(problem) for method in METHODS)), None)
