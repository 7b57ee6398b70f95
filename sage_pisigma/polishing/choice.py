"""The choice among equal forms of an answer."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from ..embedding.reader import Reader, with_reader
from ..terms.conditions import Condition
from ..terms.evaluation import Evaluator, with_numbers
from ..terms.functions.root_sum import RootSum
from ..terms.numbers import Numbers
from ..terms.parameters import essential, of_answer
from ..terms.printing import Printer
from ..terms.term import Term, add, summands
from ..terms.values import UndefinedError
from .far_values import with_far_values
from .floors import with_floors
from .own_functions import has_other_functions, in_own_functions
from .real_parts import is_complex, real_parts

#: The user's own functions are taken although they are longer by this many characters.
_ALLOWANCE = 12


def length(term: Term) -> int:
    return len(Printer().text(term))


@dataclass(frozen=True)
class Answer:
    """A term without definite sums that holds for ``n >= start``, and the terms of its problem."""

    term: Term
    n: str
    start: int
    problem: Sequence[Term]

    def is_equal_to(self, other: Term) -> bool:
        """Decide in a ring, and by values below the index from which that holds."""
        difference, n = other - self.term, self.n

        def task(reader: Reader) -> bool:
            places = ({n: reader.ring.x * reader.period + r} for r in range(reader.period))
            if any(reader.read(difference, at) for at in places):
                return False
            strict = Evaluator(reader.numbers, strict=True, unfolds=True)
            last = reader.period * reader.safe_index()
            return all(strict.at(difference, n, m) == 0 for m in range(self.start, last + 1))

        def unfolded(evaluator: Evaluator) -> bool:
            return with_reader(Evaluator(evaluator.numbers, unfolds=True), task, True)

        return with_numbers(unfolded, Numbers())

    def improved(
        self, forms: Callable[[], Iterable[Term]], longest: float, is_proved: bool = False
    ) -> Answer:
        """Return the shortest of some forms that is equal and no longer than a limit, or else this."""
        # A form that a limit of the package keeps from being found or proved is no loss.
        try:
            for term in sorted(forms(), key=length):
                if term == self.term or length(term) > longest:
                    break
                if is_proved or self.is_equal_to(term):
                    return Answer(term, self.n, self.start, self.problem)
        except (NotImplementedError, UndefinedError):
            pass
        return self


def polished(
    term: Term, n: str, start: int, problem: Sequence[Term], conditions: Sequence[Condition]
) -> tuple[Term, tuple[Condition, ...]]:
    """Return the form of an answer that a person would write, and its conditions."""
    # Roots of a high degree lie in no field that is small enough to compute in.
    aside = [t for t in summands(term) if t.holds(RootSum)]
    found = given = Answer(add(*(t for t in summands(term) if t not in aside)), n, start, problem)
    if is_complex(found.term) and not any(map(is_complex, problem)):
        found = found.improved(partial(real_parts, found.term, n, start), float("inf"))
        conditions = [c for c in conditions if found is given or not is_complex(c.term)]
    if has_other_functions(found.term, problem, n):
        forms = partial(in_own_functions, found.term, problem, n)
        found = found.improved(forms, length(found.term) + _ALLOWANCE)
    for exact_forms in with_floors, partial(with_far_values, start=start):
        if others := exact_forms(found.term, n):
            found = found.improved(others.copy, length(found.term) - 1, is_proved=True)
    if found is given:
        return term, tuple(conditions)
    return add(found.term, *aside), essential([*conditions, *of_answer(found.term, n, start)], n)
