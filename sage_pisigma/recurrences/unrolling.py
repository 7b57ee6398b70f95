"""The values of a recurrence from initial values, as affine forms in the values that stay free."""

from __future__ import annotations

from collections.abc import Mapping

from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from ..sequences.evaluation import Evaluator, UndefinedError, check_steps
from .equation import Recurrence

#: Coefficients by the index of a free value; ``None`` stands for the constant part.
Affine = dict[int | None, Element]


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
    env = {str(recurrence.n): rational(n)}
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
        self._next = self.first
        self[max(initial)]

    def __getitem__(self, index: int) -> Affine:
        check_steps(abs(index - self.first), f"reaching the index {index}")
        while self._next <= index:
            self._step(self._next)
            self._next += 1
        for lower in range(min(self._values) - 1, index - 1, -1) if index < self.first else ():
            self._step_back(lower)
        return self._values[index]

    def _solved(self, first: int, index: int) -> tuple[Element, Affine]:
        """The coefficient of one value in an equation, and what its term has to equal."""
        coefficients, rhs = instance(self.recurrence, self.evaluator, first)
        lead = coefficients.pop(index)
        others = [(-a, self._values[i]) for i, a in coefficients.items()]
        return lead, _combined([(rhs, {None: rational(1)}), *others])

    def _step(self, index: int) -> None:
        name, first = self.recurrence.name, index - self.recurrence.order
        where = f"{self.recurrence.n} = {first - self.recurrence.low}"
        self._values[index] = {index: rational(1)}
        if first >= self.first and self.recurrence.holds_at(first):
            try:
                lead, rest = self._solved(first, index)
            except UndefinedError as error:
                if index not in self.initial:
                    raise UndefinedError(
                        f"{name}({index}) is undefined: at {where}, {error}"
                    ) from None
            else:
                if lead:
                    self._values[index] = _combined([(lead.inverse(), rest)])
                elif not self._impose(rest):
                    raise UndefinedError(
                        f"{name}({index}) is undefined: at {where} its coefficient vanishes, "
                        "and the initial values contradict the rest of the equation"
                    )
        if index in self.initial:
            value, given = self._values[index], self.initial[index]
            if not self._impose(_combined([(rational(1), value), (-given, {None: rational(1)})])):
                derived = self.evaluator.write(value.get(None, rational(0)))
                raise ValueError(
                    f"the initial value {name}({index}) = {self.evaluator.write(given)} contradicts "
                    f"the recurrence, which gives {derived}"
                )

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
