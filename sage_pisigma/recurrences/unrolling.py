"""The values of a recurrence from initial values, as affine forms in the values that stay free."""

from __future__ import annotations

from collections.abc import Mapping

from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from ..embedding.gamma_atoms import written
from ..terms import leaps
from ..terms.evaluation import Evaluator
from ..terms.leaps import Leap
from ..terms.term import ONE, Number, Term, add
from ..terms.values import UndefinedError, check_steps
from .equation import Recurrence

#: Coefficients by the index of a free value; ``None`` stands for the constant part.
Affine = dict[int | None, Element]

_ONE: Affine = {None: rational(1)}


def _combined(terms: list[tuple[Element, Affine]]) -> Affine:
    total: Affine = {}
    for scale, form in terms:
        for key, c in form.items() if scale else ():
            total[key] = total[key] + c * scale if key in total else c * scale
    return {key: c for key, c in total.items() if c}


def instance(
    recurrence: Recurrence, evaluator: Evaluator, first: int
) -> tuple[dict[int, Element], Element]:
    """Return the coefficients by index and the right side of the equation that starts at ``first``."""
    n = first - recurrence.low
    env = {recurrence.n: rational(n)}
    return {n + i: evaluator(a, env) for i, a in recurrence.coefficients.items()}, evaluator(
        recurrence.rhs, env
    )


class Unrolling:
    """
    The recurrence holds wherever all its terms have at least the first initial index.

    Where the leading coefficient vanishes, it constrains earlier values and leaves the next one free.
    """

    def __init__(
        self, recurrence: Recurrence, evaluator: Evaluator, initial: Mapping[int, Element]
    ) -> None:
        self.recurrence, self.evaluator, self.initial = recurrence, evaluator, initial
        self.first = min(initial)
        self._values: dict[int, Affine] = {}
        #: What the recurrence gives for each initial value that contradicts it.
        self._others: dict[int, Element] = {}
        self[max(initial)]
        for index, other in self._others.items():
            sides = map(evaluator.write, (initial[index], other))
            raise recurrence.contradiction([*self._others], *sides)

    def __getitem__(self, index: int) -> Affine:
        if index not in self._values:
            check_steps(abs(index - self.first), f"reaching the index {index}")
            if index < self.first:
                for lower in range(min(self._values) - 1, index - 1, -1):
                    self._step_back(lower)
            else:
                for upper in range(self._resumption(index), index + 1):
                    self._values[upper] = self._step(upper)
        return self._values[index]

    def _resumption(self, index: int) -> int:
        """The index after the last known one below a missing index."""
        if index - 1 in self._values:
            return index
        return max((i + 1 for i in self._values if i < index), default=self.first)

    def distant(self, index: int) -> Affine:
        """Return one value, and leave out as many of those before it as possible."""
        recurrence, width = self.recurrence, max(self.recurrence.order, 1)
        if index > self.first and index not in self._values:
            check_steps(index - self.first, f"reaching the index {index}")
            start = max(self._resumption(index), self.first + width)
            if recurrence.holds_from is not None:
                start = max(start, recurrence.holds_from + max(recurrence.coefficients))
            if index - start >= leaps.SHORTEST_LEAP:
                equation = recurrence.coefficients, recurrence.rhs, recurrence.n
                for leap in leaps.of_recurrence(self.evaluator, *equation, start, index + 1):
                    self._take(leap, width)
        return self[index]

    def _take(self, leap: Leap, width: int) -> None:
        self[leap.start - 1]
        before = [self[i] for i in range(leap.start - width, leap.start)]
        for i, weights, c in zip(range(leap.stop - width, leap.stop), leap.weights, leap.constants):
            self._values[i] = _combined([(c, _ONE), *zip(weights, before)])

    def _solved(self, first: int, index: int) -> tuple[Element, Affine]:
        """The coefficient of one value in an equation, and what its term has to equal."""
        coefficients, rhs = instance(self.recurrence, self.evaluator, first)
        lead = coefficients.pop(index)
        others = [(-a, self._values[i]) for i, a in coefficients.items()]
        return lead, _combined([(rhs, _ONE), *others])

    def _step(self, index: int) -> Affine:
        value = self._derived(index)
        if index not in self.initial:
            return value
        given = self.initial[index]
        if not self._impose(_combined([(rational(1), value), (-given, _ONE)])):
            self._others[index] = value.get(None, rational(0))
        return _combined([(given, _ONE)])

    def _derived(self, index: int) -> Affine:
        """The value that the equation gives; where it gives none, a free one."""
        name, first = self.recurrence.name, index - self.recurrence.order
        free: Affine = {index: rational(1)}
        if first < self.first or not self.recurrence.holds_at(first):
            return free
        where = f"{self.recurrence.n} = {first - self.recurrence.low}"
        try:
            lead, rest = self._solved(first, index)
        except UndefinedError as error:
            if index in self.initial:
                return free
            raise UndefinedError(f"{name}({index}) is undefined: at {where}, {error}") from None
        if lead:
            return _combined([(lead.inverse(), rest)])
        if not self._impose(rest):
            raise UndefinedError(
                f"{name}({index}) is undefined: at {where} its coefficient vanishes, "
                "and the initial values contradict the rest of the equation"
            )
        return free

    def _step_back(self, index: int) -> None:
        self[max(index + self.recurrence.order, self.first)]
        lead, rest = self._solved(index, index)
        if not lead or not self.recurrence.holds_at(index):
            raise UndefinedError(
                f"the recurrence does not determine {self.recurrence.name}({index})"
            )
        self._values[index] = _combined([(lead.inverse(), rest)])

    def _impose(self, zero: Affine) -> bool:
        """Eliminate the last free value of a form that has to vanish. Return whether that can be."""
        free = [key for key in zero if key is not None]
        if not free:
            return not zero
        pivot = max(free)
        for index, form in self._values.items():
            if pivot in form:
                self._values[index] = _combined(
                    [(rational(1), form), (-form[pivot] / zero[pivot], zero)]
                )
        return True

    def written(self, index: int, names: Mapping[int, Term]) -> Term:
        """Return one value as a term in the free constants."""
        y, numbers = self.recurrence.unknown, self.evaluator.numbers
        return add(
            *(
                written(numbers, c, numbers.field)
                * (ONE if i is None else names.get(i, y.with_args([Number(i)])))
                for i, c in self[index].items()
            )
        )
