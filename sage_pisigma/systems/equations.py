"""A system of linear recurrences, and how it is read off from equations."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from ..recurrences.equation import MAX_ORDER, Recurrence, linear_form
from ..terms.calls import Unknown
from ..terms.printing import show
from ..terms.term import ZERO, Symbol, Term, add

#: The name of an unknown, with a shift or an index.
Place = tuple[str, int]

#: The most unknowns.
MAX_UNKNOWNS = 500


@dataclass(frozen=True)
class Coupled:
    r"""The equation `\sum a_{y,i}(n) y(n + i) = b(n)`."""

    coefficients: dict[Place, Term]
    rhs: Term
    #: The first `n` for which the equation is claimed, if that is stated.
    holds_from: int | None = None

    @staticmethod
    def of(zero: Term, names: Collection[str], n: str, holds_from: int | None = None) -> Coupled:
        coefficients, rhs = linear_form(zero, names, n)
        if not coefficients:
            raise ValueError(f"no unknown occurs in the equation {show(zero)} = 0")
        if max(abs(i) for _, i in coefficients) > MAX_ORDER:
            raise NotImplementedError(f"a shift is above the limit of {MAX_ORDER}")
        return Coupled(coefficients, rhs, holds_from)

    @staticmethod
    def of_recurrence(recurrence: Recurrence) -> Coupled:
        own = {(recurrence.name, i): a for i, a in recurrence.coefficients.items()}
        return Coupled(own, recurrence.rhs, recurrence.holds_from)

    def mapped(self, change: Callable[[Term], Term]) -> Coupled:
        coefficients = {place: change(a) for place, a in self.coefficients.items()}
        return replace(self, coefficients=coefficients, rhs=change(self.rhs))

    def shifted(self, n: str, steps: int) -> Coupled:
        moved = self.mapped(lambda term: term.subs({n: Symbol(n) + steps}))
        coefficients = {(y, i + steps): a for (y, i), a in moved.coefficients.items()}
        first = None if self.holds_from is None else self.holds_from - steps
        return Coupled(coefficients, moved.rhs, first)

    @property
    def names(self) -> set[str]:
        return {name for name, _ in self.coefficients}

    @property
    def span(self) -> int:
        return max((i for _, i in self.coefficients), default=0)

    def terms(self) -> list[Term]:
        return [*self.coefficients.values(), self.rhs]


@dataclass(frozen=True)
class System:
    """Equations in which no shift is negative."""

    unknowns: tuple[Unknown, ...]
    equations: tuple[Coupled, ...]

    def __post_init__(self) -> None:
        if len(self.unknowns) > MAX_UNKNOWNS:
            raise NotImplementedError(f"there are more unknowns than the limit of {MAX_UNKNOWNS}")

    @staticmethod
    def of(
        unknowns: Sequence[Unknown], given: Sequence[Coupled], initial: Collection[Place]
    ) -> System:
        """
        Shift each equation so that `n` is its lowest index.

        Without a stated range, all hold from the `n` at which the lowest index of any is the first initial one.
        Before that, an equation holds if it has no index below the first, and gives a value that is not initial.
        """
        n, lows = str(unknowns[0].args[0].data), [min(i for _, i in e.coefficients) for e in given]
        first, found = min((i for _, i in initial), default=0), []
        for equation, low in zip(given, lows):
            own = equation.shifted(n, -low)
            tops, start = [y for y, i in own.coefficients if i == own.span], first
            while start < first + low - min(0, *lows) and all(
                (y, start + own.span) in initial for y in tops
            ):
                start += 1
            found.append(
                replace(own, holds_from=start) if own.holds_from is None and start > first else own
            )
        return System(tuple(unknowns), tuple(found))

    @property
    def n(self) -> str:
        return str(self.unknowns[0].args[0].data)

    @property
    def names(self) -> list[str]:
        return [y.data for y in self.unknowns]

    def terms(self) -> list[Term]:
        return [term for equation in self.equations for term in equation.terms()]

    def symbols(self) -> set[str]:
        """Return the names of the variable and the parameters."""
        return {self.n}.union(*(term.free for term in self.terms()))

    def unknown(self, name: str) -> Unknown:
        own = (y for y in self.unknowns if y.data == name)
        return next(own, None) or Unknown(name, [Symbol(self.n)])

    def left(self, coefficients: Mapping[Place, Term]) -> Term:
        n = Symbol(self.n)
        return add(*(a * self.unknown(y).with_args([n + i]) for (y, i), a in coefficients.items()))

    def combination(self, weights: Mapping[tuple[int, int], Term]) -> Coupled:
        """Return a sum of equations, given by number and shift, times terms."""
        coefficients: dict[Place, Term] = {}
        rhs: Term = ZERO
        firsts = []
        for (number, steps), c in weights.items():
            own = self.equations[number].shifted(self.n, steps)
            for place, a in own.coefficients.items():
                coefficients[place] = coefficients.get(place, ZERO) + a * c
            rhs += own.rhs * c
            firsts += [] if own.holds_from is None else [own.holds_from]
        return Coupled(coefficients, rhs, max(firsts, default=None))
