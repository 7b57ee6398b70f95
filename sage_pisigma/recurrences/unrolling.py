"""The values of a recurrence from initial values, as affine forms in the values that stay free."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property

from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from ..arithmetic.sequences import at_integers, dot
from ..embedding.gamma_atoms import written
from ..terms import leaps
from ..terms.evaluation import Evaluator
from ..terms.leaps import Leap
from ..terms.term import ZERO, Number, Term, add
from ..terms.values import UndefinedError, check_steps
from .equation import Recurrence

#: Coefficients by the index of a free value; ``None`` stands for the constant part.
Affine = dict[int | None, Element]

_ONE: Affine = {None: rational(1)}
#: After so many steps, it pays to multiply the polynomials of the equation out.
_MANY_STEPS = 32

_Functions = Mapping[Term, Callable[[int], Element]]


def _combined(terms: list[tuple[Element, Affine]]) -> Affine:
    pairs: dict[int | None, list[tuple[Element, Element]]] = {}
    for scale, form in terms:
        for key, c in form.items() if scale else ():
            pairs.setdefault(key, []).append((scale, c))
    return {key: c for key, own in pairs.items() if (c := dot(*zip(*own)))}


def instance(
    recurrence: Recurrence, evaluator: Evaluator, first: int, functions: _Functions | None = None
) -> tuple[dict[int, Element], Element]:
    """Return the coefficients by index and the right side of the equation that starts at ``first``."""
    n = first - recurrence.low
    env = {recurrence.n: rational(n)}

    def value(term: Term) -> Element:
        return functions[term](n) if functions and term in functions else evaluator(term, env)

    return {n + i: value(a) for i, a in recurrence.coefficients.items()}, value(recurrence.rhs)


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

    @cached_property
    def _functions(self) -> _Functions:
        env = {self.recurrence.n: rational(1).generator(1)}
        plain = (t for t in self.recurrence.terms() if t.is_polynomial and t.free == env.keys())
        return {term: at_integers(self.evaluator(term, env)) for term in plain}

    def _solved(self, first: int, index: int) -> tuple[Element, Affine]:
        """The coefficient of one value in an equation, and what its term has to equal."""
        functions = self._functions if len(self._values) > _MANY_STEPS else None
        coefficients, rhs = instance(self.recurrence, self.evaluator, first, functions)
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
        parts = {i: written(numbers, c, numbers.field) for i, c in self[index].items()}
        if parts.keys() == {None}:
            return parts[None]
        free = (
            c * names.get(i, y.with_args([Number(i)])) for i, c in parts.items() if i is not None
        )
        return add(parts.get(None, ZERO), *free)
