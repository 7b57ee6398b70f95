r"""
The Laurent series of a term in sums, with a closed form for each coefficient.

The summands are expanded first. If that fails, or a coefficient stays open, the closed form for a generic
`\varepsilon` is expanded.
"""

from __future__ import annotations

from collections.abc import Iterable
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass, replace

from ..limits.simplifying import has_closed_form, in_basis, is_relevant, simplify
from ..sums.normal_forms import Simplified
from ..sums.outcomes import Obstacle
from ..terms.closures import Ranged
from ..terms.conditions import OF_CONVERGENCE, Condition
from ..terms.infinity import has_infinite
from ..terms.parameters import essential
from ..terms.printing import show
from ..terms.term import Term
from ..terms.values import UndefinedError
from .convergence import at_centre, is_on_boundary
from .reading import Coefficients, coefficients


@dataclass(frozen=True)
class Coefficient:
    """One coefficient as it arises, and its simplest form or the reason why there is none."""

    term: Term
    found: Simplified | str

    @property
    def is_closed(self) -> bool:
        return isinstance(self.found, Simplified) and has_closed_form(self.found)


def sequences(found: Coefficients, given: Term, n: str, ep: str, order: int) -> dict[int, Term]:
    """Return each coefficient for all `n`. Below the start, the values of a term are expanded one by one."""
    early: dict[int, Coefficients] = {}
    for m in range(found.start):
        with suppress(UndefinedError):
            early[m] = coefficients(given.subs({n: m}), n, ep, order)
    lowest = min((j for own in (found, *early.values()) for j in own.terms), default=order)
    return {
        j: Ranged.of(found[j], n, found.start, {m: own[j] for m, own in early.items()})
        if found.start
        else found[j]
        for j in range(lowest, order + 1)
    }


@dataclass(frozen=True)
class _Task:
    given: Term
    n: str
    ep: str
    order: int
    executor: Executor | None
    linear: bool

    def simplified(self, term: Term, conditions: Iterable[Condition]) -> Coefficient:
        """Values of functions that the simplification brings in can make terms cancel."""
        try:
            found = simplify(term, self.n, self.executor, self.linear)
            if (plain := in_basis(found.term, self.n)) != found.term and not found.unsolved:
                again = simplify(plain, self.n, None, self.linear)
                found = replace(found, term=again.term, start=max(found.start, again.start))
        except NotImplementedError as error:
            return Coefficient(term, str(error))
        kept = essential(
            (c for c in (*found.conditions, *conditions) if is_relevant(c, found.term)), self.n
        )
        return Coefficient(term, replace(found, conditions=kept))

    def of(self, term: Term, start: int, conditions: list[Condition]) -> dict[int, Coefficient]:
        """The coefficients, from a term that is the given one from some index on."""
        found = coefficients(term, self.n, self.ep, self.order)
        found = replace(found, start=max(found.start, start))
        terms = sequences(found, self.given, self.n, self.ep, self.order)
        return {j: self.simplified(c, [*found.conditions, *conditions]) for j, c in terms.items()}

    def termwise(self) -> dict[int, Coefficient]:
        return self.of(self.given, 0, [])

    def from_closed_form(self) -> dict[int, Coefficient]:
        if not has_closed_form(found := simplify(self.given, self.n)):
            raise NotImplementedError(f"no closed form was found for {show(self.given)}")
        conditions = [c for c in found.conditions if self.ep not in c.free]
        for c in (c for c in found.conditions if self.ep in c.free and c.kind in OF_CONVERGENCE):
            is_needed = is_on_boundary(centre := at_centre(c, self.ep), show(self.given))
            conditions += [c] if is_needed else [centre] if centre.free else []
        return self.of(found.term, found.start, conditions)


def _open(found: dict[int, Coefficient]) -> int:
    """How many coefficients there are from the first one without a closed form on."""
    return next((max(found) + 1 - j for j, c in found.items() if not c.is_closed), 0)


def expand(
    term: Term, n: str, ep: str, order: int, executor: Executor | None = None, linear: bool = False
) -> dict[int, Coefficient]:
    """Return the coefficients from the first up to some order."""
    task, options, obstacles = _Task(term, n, ep, order, executor, linear), [], []
    for strategy in (task.termwise, task.from_closed_form)[
        : 1 + bool(term.depth or has_infinite(term))
    ]:
        try:
            options.append(strategy())
        except NotImplementedError as error:
            obstacles.append(Obstacle(str(error)))
        if options and not _open(options[-1]):
            break
    if not options:
        raise obstacles[0].error()
    return min(options, key=_open)
