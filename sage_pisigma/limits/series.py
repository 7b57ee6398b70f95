"""One infinite sum or product, whose terms hold no other that depends on the index."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from ..asymptotics.convergence import DivergenceError, RegionError, check_summable, limit
from ..asymptotics.expansions import Expansion
from ..asymptotics.finite_parts import partial
from ..asymptotics.reading import Expander
from ..asymptotics.series import Imprecise
from ..periods.canonical import tidy
from ..polishing.choice import real_value
from ..sums.reading import simplified
from ..sums.session import Session
from ..terms.balls import is_complex
from ..terms.conditions import Condition
from ..terms.evaluation import Outcome
from ..terms.functions.polylog import Polylog
from ..terms.functions.s_sum import SSum
from ..terms.infinity import has_infinite, is_infinity
from ..terms.printing import length, show
from ..terms.regions import Region
from ..terms.residues import in_blocks
from ..terms.term import HALF, Iteration, Sum, Symbol, Term
from .constants import Constants
from .contiguity import as_hypergeometric

#: An answer in less known functions is dropped if it has this many times the characters of the problem.
_MUCH_LONGER = 12


@dataclass(frozen=True)
class Value:
    """The value of a series if it has a closed form, and the conditions under which it converges."""

    term: Term | None
    conditions: tuple[Condition, ...]


def for_large_indices(
    term: Term,
    n: str,
    constants: Constants,
    task: Callable[[Expander, Expansion], Outcome],
    least: int = 1,
) -> Outcome:
    """Run a task on the expansion of a term. Where all its terms cancel, the normal form may show why."""
    try:
        return constants.expanding(lambda expander: task(expander, expander(term)), n, least)
    except Imprecise:
        found = simplified(term, Region(n), Session())
        if not found or found.term == term:
            raise
        return constants.expanding(lambda expander: task(expander, expander(found.term)), n, least)


def limit_of(term: Term, n: str, constants: Constants, name: str) -> Term:
    """Return a limit, which can be infinite or hold infinite sums."""

    def task(expander: Expander, f: Expansion) -> Term:
        found = limit(f, name, n)
        return found if isinstance(found, Term) else expander.evaluator.write(found)

    found = for_large_indices(term, n, constants, task)
    return found if is_infinity(found) else _plainest(tidy(constants.resolved(found)), term)


def _plainest(value: Term, problem: Term) -> Term:
    if is_complex(value) and not is_complex(problem) and not has_infinite(value):
        return real_value(value)
    return value


def _product(node: Iteration, constants: Constants) -> Term | None:
    found = limit_of(partial(node, Symbol(node.index)), node.index, constants, show(node))
    if is_infinity(found):
        raise DivergenceError(f"{show(node)} diverges to {show(found)}")
    return None if has_infinite(found) else found


def _is_of_use(value: Term, node: Iteration) -> bool:
    """Whether an answer in polylogarithms and S-sums says more than its problem."""
    if value.holds(SSum) and is_complex(value) and not is_complex(node):
        return False
    points = {t.args[-1] for t in value.walk() if isinstance(t, Polylog)}
    is_basis = points <= {HALF} and not value.holds(SSum)
    return is_basis or length(value) <= _MUCH_LONGER * length(node)


def _sum(node: Iteration, constants: Constants) -> Term | None:
    for_large_indices(
        node.body, node.index, constants, lambda _, f: check_summable(f, show(node), node.index)
    )
    found = constants.constant(node)
    is_dropped = not found or found.holds(SSum, Polylog) and not _is_of_use(found, node)
    return None if is_dropped else found and _plainest(found, node)


def value_of_series(node: Iteration, prefers_large: bool = False) -> Value:
    """Return the value of a sum or product that begins at a constant. Raise if it diverges."""
    method, constants = _sum if isinstance(node, Sum) else _product, Constants(prefers_large)
    try:
        found = method(node, constants) or (blocks := in_blocks(node)) and method(blocks, constants)
    except RegionError:
        if prefers_large:
            raise
        return value_of_series(node, True)
    return Value(found, constants.conditions(node))


def held(node: Iteration) -> Term:
    """Return a series without a closed form, by its name if it has one."""
    named = as_hypergeometric(node) if isinstance(node, Sum) else None
    return named if named and length(named) <= _MUCH_LONGER * length(node) else node
