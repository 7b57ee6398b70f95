"""From terms to the recurrence that they support, or to the reason why there is none."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property

from ..arithmetic import polynomials
from ..arithmetic.element import Element
from ..embedding.gamma_atoms import written
from ..recurrences.equation import Recurrence
from ..terms.calls import Unknown
from ..terms.evaluation import Evaluator, with_numbers
from ..terms.numbers import Numbers
from ..terms.term import ZERO, Number, Term
from ..terms.values import UndefinedError
from .lifting import Miss, Operator, least_operator
from .samples import Samples
from .search import required_spare, searched_shapes

#: How many of the excluded orders an error names.
_NAMED = 6
#: From this order times degree on, a recurrence with rational coefficients is taken as it is. One with the
#: parameters in its coefficients could have a lower order, but is far larger and slow to solve.
_LARGE = 300


@dataclass(frozen=True)
class Problem:
    """A recurrence at every ``step``-th index, with the terms that it does not determine and zeros between."""

    recurrence: Recurrence
    initial: dict[Term, Term]
    step: int

    @property
    def start(self) -> int:
        return min(index.integer or 0 for index in self.initial)


@dataclass
class Guess:
    """
    What some terms support. A large recurrence takes a while to write, so that waits until it is needed.

    The least recurrence can leave a later term open, as ``(n - 100) y(n + 1) = (n - 99) y(n)`` does. Then the
    sequence is continued by a longer one that does not, if the terms support one. So it is by one without
    parameters and constants, whose closed form is found faster and has fewer conditions.
    """

    order: int
    count: int
    spare: int
    find_problems: Callable[[], tuple[Problem, Problem]]

    @cached_property
    def problems(self) -> tuple[Problem, Problem]:
        """The least recurrence, and the one that continues the sequence."""
        return self.find_problems()


def guess(
    values: Sequence[Term | Element],
    unknown: Unknown,
    start: int,
    step: int,
    executor: Executor | None,
) -> Guess:
    """Guess from terms without the variable. A rational number can also be given as an element."""

    def read(evaluator: Evaluator, position: int, value: Term | Element) -> Element:
        try:
            return evaluator(value, {}) if isinstance(value, Term) else value
        except UndefinedError as error:
            index = start + position * step
            raise UndefinedError(
                f"the term {unknown.data}({index}) is undefined: {error}"
            ) from None

    numbers = Numbers(opaque=True)
    elements = with_numbers(lambda e: [read(e, *pair) for pair in enumerate(values)], numbers)
    samples = Samples(elements, start, step)
    components = samples.components()
    common = least_operator(components, executor) if components else Miss()
    is_large = isinstance(common, Operator) and common.size >= _LARGE
    least = common if is_large else least_operator(samples, executor)
    if isinstance(least, Miss) and isinstance(common, Miss):
        raise ValueError(_absence(samples, least, unknown))
    operators = [found for found in (least, common) if isinstance(found, Operator)]
    source = components if components and operators[-1] is common else samples

    def problems() -> tuple[Problem, Problem]:
        stated, late = _problem(samples, operators[0], unknown, numbers)
        continuing = stated
        if operators[-1].coefficients != operators[0].coefficients:
            continuing, late = _problem(samples, operators[-1], unknown, numbers)
        if late and isinstance(longer := least_operator(source, regular_at=late), Operator):
            other, later = _problem(samples, longer, unknown, numbers)
            continuing = continuing if later else other
        return stated, continuing

    return Guess(operators[0].order, len(samples), operators[0].spare, problems)


def _problem(
    samples: Samples, operator: Operator, unknown: Unknown, numbers: Numbers
) -> tuple[Problem, list[int]]:
    """An operator in terms, and the indices beyond the given terms that it leaves open."""
    step, order, first = samples.step, operator.order, samples.index(operator.first)
    coefficients = {
        i * step: written(numbers, a, numbers.field, unknown.args)
        for i, a in enumerate(operator.coefficients)
        if a
    }
    roots = polynomials.integer_roots(operator.coefficients[-1], 1)
    singular = [
        (n - samples.start) // step + order for n in roots if n >= first and (n - first) % step == 0
    ]
    needed = [*range(max(operator.first + order, 1)), *(i for i in singular if i < len(samples))]
    initial: dict[Term, Term] = {
        Number(samples.index(i)): written(numbers, samples.values[i], numbers.field) for i in needed
    }
    initial |= {index + i: ZERO for index in initial for i in range(1, step)}
    recurrence = Recurrence(unknown, coefficients, ZERO, first if operator.first else None)
    late = [samples.index(i) for i in singular if i >= len(samples)]
    return Problem(recurrence, initial, step), late


def _absence(samples: Samples, miss: Miss, unknown: Unknown) -> str:
    count, spare = len(samples), required_spare(len(samples))
    if not (shapes := [*searched_shapes(count).items()]):
        return f"{count} term{'s are' if count > 1 else ' is'} too few to guess from; the order 1 needs {spare + 2}"
    places = sorted({i * (len(shapes) - 1) // (_NAMED - 1) for i in range(_NAMED)})
    text = f"the {count} terms support no recurrence with {spare} terms to spare"
    if miss.failures:
        suspect = f"{unknown.data}({samples.index(miss.failures[0] + miss.order)})"
        is_one = miss.failures[-1] - miss.failures[0] <= miss.order
        advice = "check that term" if is_one else f"in all, it fails {len(miss.failures)} times"
        return (
            f"{text}: one of the order {miss.order} holds up to {suspect}, but not there; {advice}"
        )
    named = ", ".join(str(shapes[i]) for i in places)
    return f"{text}, for any (order, degree) up to {named}; a larger one needs more terms"
