"""The values of an equation of a fixed order, each from those before it."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Mapping
from functools import cached_property

from ..embedding.exact_values import exact_value
from ..recurrences.equation import MAX_ORDER
from ..terms.algebra import replaced
from ..terms.conditions import Proviso
from ..terms.term import Term
from ..terms.values import UndefinedError, check_steps
from .problem import Linearization, Posed


class Stepping(Linearization):
    """
    An equation that is solved for its highest shift: ``step`` is that value in terms of the others.

    The iteration begins with a *window* of as many values as the order. Those that are not given are constants.
    """

    def __init__(self, problem: Posed, shifts: Mapping[Term, int], step: Term) -> None:
        super().__init__(problem)
        self.shifts, self.step = shifts, step
        self.low, self.high = min(shifts.values()), max(shifts.values())
        self.order = self.high - self.low
        if max(self.order, abs(self.low)) > MAX_ORDER:
            raise NotImplementedError(f"a shift is above the limit of {MAX_ORDER}")
        self._later: list[Term] = []

    @property
    @abstractmethod
    def regular(self) -> Proviso:
        """From which `n` on a step from generic values is defined, and can be undone."""

    def exact(self, term: Term) -> Term:
        return exact_value(term)

    @cached_property
    def given(self) -> dict[int, Term]:
        found = {}
        for index, value in self.problem.values.items():
            try:
                found[index] = self.exact(value)
            except UndefinedError as error:
                raise UndefinedError(
                    f"the initial value at {index} is undefined: {error}"
                ) from None
        return found

    @cached_property
    def window(self) -> dict[int, Term]:
        problem, given = self.problem, self.given
        first = min(given) if given else max(self.regular.start + self.low, 0)
        if problem.holds_from is not None:
            first = max(first, problem.holds_from + self.low)
        # A given value bridges a step that is undefined.
        while all(i in given for i in range(first, first + self.order + 1)):
            index, first = first + self.order, first + 1
            try:
                derived = self.following(index, given)
            except UndefinedError:
                continue
            problem.compare(index, derived, index - self.high)
        indices, constants = range(first, first + self.order), problem.constants()
        if given and max(given) > indices[-1] and any(i not in given for i in indices):
            places = ", ".join(f"{problem.name}({i})" for i in indices)
            raise NotImplementedError(f"this equation needs consecutive initial values: {places}")
        return {i: given.get(i) or next(constants) for i in indices}

    @property
    def first(self) -> int:
        return min(self.window)

    @property
    def lowest(self) -> int:
        return min(self.given, default=self.first)

    def following(self, index: int, values: Mapping[int, Term]) -> Term:
        """Return the value after some others. The equation as it was given must be defined there."""
        n, problem = index - self.high, self.problem

        def at(term: Term, last: Term) -> Term:
            known = {
                call: last if i == self.high else values[n + i] for call, i in self.shifts.items()
            }
            return self.exact(replaced(term, known).subs({self.n: n}))

        try:
            at(problem.zero, found := at(self.step, problem.unknown))
        except UndefinedError:
            raise self.pole(index) from None
        return found

    def pole(self, index: int) -> UndefinedError:
        return UndefinedError(
            f"{self.problem.name}({index}) is undefined: "
            f"the iteration meets a pole at {self.n} = {index - self.high}"
        )

    def iterated(self, index: int) -> Term:
        end = self.first + self.order
        if index < end:
            if (found := self.window.get(index) or self.given.get(index)) is None:
                raise UndefinedError(
                    f"{self.problem.name}({index}) lies before the start of the iteration"
                )
            return found
        check_steps(index - end, f"reaching the index {index}")
        while (i := end + len(self._later)) <= index:
            before = {j: self.iterated(j) for j in range(i - self.order, i)}
            self._later.append(self.following(i, before))
        return self._later[index - end]

    def check_given(self) -> None:
        """Raise if a later initial value contradicts the iteration."""
        for index in (i for i in sorted(self.given) if i >= self.first + self.order):
            self.problem.compare(index, self.iterated(index), index - self.high)
