"""From an equation with sums over the history to a recurrence, by one difference for each sum."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ..limits.simplifying import simplify
from ..recurrences.equation import Recurrence
from ..systems.equations import Coupled, Place
from ..terms.calls import Unknown
from ..terms.conditions import Condition, Range
from ..terms.leaps import is_rational
from ..terms.parameters import of_factors
from ..terms.term import ONE, ZERO, Number, Symbol, Term
from .poles import past_poles


@dataclass(frozen=True)
class Partial:
    """The sum of ``weight`` times a sequence, from the index ``low`` up to `n` + ``reach``."""

    sequence: str
    #: A term in `n`, which stands for the index.
    weight: Term
    low: int
    reach: int


class _Differences:
    """An equation that holds from ``start`` on. In it, no sum is shifted."""

    def __init__(self, equation: Coupled, partials: Mapping[str, Partial], n: str) -> None:
        self.partials, self.n = partials, n
        self.start, self.rhs = equation.holds_from or 0, equation.rhs
        self.conditions: list[Condition] = []
        self.coefficients = self._collected([*equation.coefficients.items()])

    def _next(self, term: Term, steps: int = 1) -> Term:
        return term.subs({self.n: Symbol(self.n) + steps})

    def _unshifted(self, place: Place, c: Term) -> Iterator[tuple[Place, Term]]:
        name, i = place
        if (partial := self.partials.get(name)) is None:
            yield place, c
            return
        yield (name, 0), c
        for j in range(min(i, 0) + 1 + partial.reach, max(i, 0) + 1 + partial.reach):
            self.start = max(self.start, partial.low - j)
            weight = self._next(partial.weight, j) * (1 if i > 0 else -1)
            yield from self._unshifted((partial.sequence, j), c * weight)

    def _collected(self, pairs: list[tuple[Place, Term]]) -> dict[Place, Term]:
        sums: dict[Place, Term] = {}
        for place, c in (own for pair in pairs for own in self._unshifted(*pair)):
            sums[place] = sums.get(place, ZERO) + c
        found = {place: simplify(c, self.n) for place, c in sums.items()}
        self.start = max([self.start, *(own.start for own in found.values())])
        self.conditions += [c for own in found.values() for c in own.conditions]
        return {place: own.term for place, own in found.items() if own.term != ZERO}

    def _depth(self, name: str) -> int:
        return 1 + self._depth(self.partials[name].sequence) if name in self.partials else 0

    def next_sum(self) -> Place | None:
        """An outermost sum, for its difference holds the inner ones."""
        own = (place for place in self.coefficients if place[0] in self.partials)
        return min(own, key=lambda p: (-self._depth(p[0]), self.coefficients[p].size), default=None)

    def eliminate(self, place: Place) -> None:
        f = self.coefficients[place]
        # Only the zeros of a rational function are always known, so only that is divided by.
        if is_rational(f, self.n):
            self.start = max(self.start, past_poles([1 / f], self.n).start)
            self.conditions += of_factors(f, Range(self.n, Number(self.start)))
            now, later = ONE / f, ONE / self._next(f)
        else:
            now, later = self._next(f), f
        own = self.coefficients.items()
        moved = [((y, i + 1), self._next(c) * later) for (y, i), c in own]
        self.rhs = self._next(self.rhs) * later - self.rhs * now
        self.coefficients = self._collected([*moved, *((p, -c * now) for p, c in own)])
        assert place not in self.coefficients


def differenced(
    equation: Coupled, partials: Mapping[str, Partial], unknown: Unknown
) -> tuple[Recurrence, list[Condition]]:
    """Return a recurrence that each solution obeys, and its conditions."""
    work = _Differences(equation, partials, str(unknown.args[0].data))
    while place := work.next_sum():
        work.eliminate(place)
    coefficients = {i: work.coefficients[y, i] for y, i in sorted(work.coefficients)}
    return Recurrence(unknown, coefficients, work.rhs, work.start), work.conditions
