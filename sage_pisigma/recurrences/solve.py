"""From a recurrence with initial values to its solution, and the values of that."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from ..arithmetic import linear
from ..embedding.exact_values import exact_value, scattered
from ..polishing.choice import polished, real_basis
from ..polishing.linear_sums import linearized
from ..terms.algebra import pruned
from ..terms.balls import is_complex
from ..terms.conditions import Condition, natural
from ..terms.evaluation import Evaluator, with_numbers
from ..terms.functions.harmonic_sum import HarmonicSum
from ..terms.functions.s_sum import SSum
from ..terms.leaps import is_rational
from ..terms.numbers import Numbers
from ..terms.parameters import essential, of_answer
from ..terms.printing import show
from ..terms.term import ZERO, Term, add, summands
from ..terms.values import MAX_STEPS, UndefinedError
from .answers import Answers, Fitted, General, constant_names
from .equation import Recurrence
from .spaces import Solver
from .unrolling import Affine, Unrolling

#: From this many steps on, a recurrence with sums or products in its coefficients is slow to unroll.
_LONG = 500
#: The same for one with roots of the index, or with denominators in generic sequences.
_SHORT = 4


def prefers_harmonic(term: Term) -> bool:
    """Return whether the input has nested harmonic sums, so that the answer should use them too."""
    parts = term.walk() if term.holds(HarmonicSum, SSum) else ()
    return any(
        isinstance(t, HarmonicSum | SSum) and t.args[2 + isinstance(t, SSum) :] for t in parts
    )


class Solution:
    """
    The closed forms of a recurrence. The general one is found when it is first asked for.

    An initial index is a number, or a term in the parameters.
    """

    def __init__(
        self,
        recurrence: Recurrence,
        initial: Mapping[Term, Term],
        general: Callable[[], General],
        fitted: Fitted | None,
    ) -> None:
        self.recurrence, self.initial, self._find_general, self.fitted = (
            recurrence,
            initial,
            general,
            fitted,
        )
        #: The initial values, if they are all at integers.
        self.values = _at_integers(initial) if all(not i.free for i in initial) else {}
        self._unrolling: Unrolling | None = None

    @cached_property
    def general(self) -> General:
        return self._find_general()

    def combination(self) -> Term:
        """Return the solutions that were found, with free constants."""
        names, general = constant_names(self.recurrence.names()), self.general
        family = general.family or add(*(c * f for c, f in zip(names, general.basis)))
        return family + (general.particular or ZERO)

    def polished(self, conditions: Sequence[Condition] = (), linear: bool = False) -> Solution:
        """Return the solution as a person would write it, with some more conditions."""
        n, problem = self.recurrence.n, [*self.recurrence.terms(), *self.initial.values()]
        fitted, final = self.fitted, linearized if linear else lambda term: term
        if fitted:
            given = *fitted.conditions, *conditions
            term, kept = polished(fitted.expression, n, fitted.valid_from, problem, given)
            fitted = replace(fitted, expression=final(term), conditions=kept)

        def general() -> General:
            found, terms = self.general, []
            kept = *found.conditions, *conditions
            is_real = not found.family and not any(map(is_complex, problem))
            basis = real_basis(found.basis, n, found.valid_from) if is_real else found.basis
            for term in filter(None, (*basis, found.particular)):
                term, kept = polished(term, n, found.valid_from, problem, kept)
                terms.append(final(term))
            particular = found.particular and terms.pop()
            family = found.family and final(found.family)
            return replace(
                found, basis=terms, particular=particular, conditions=kept, family=family
            )

        return Solution(self.recurrence, self.initial, general, fitted)

    @cached_property
    def closed(self) -> Fitted | None:
        """The solution with the initial values, or the general one if there are none."""
        if self.initial:
            return self.fitted
        general = self.general
        is_whole = general.particular and len(general.basis) == self.recurrence.order
        return (
            Fitted(self.combination(), general.valid_from, general.conditions, {})
            if is_whole
            else None
        )

    def distant(self, index: int) -> Term | None:
        """Return the value of the formula where unrolling is impossible or slow, else ``None``."""
        if self.fitted is None or index < self.fitted.valid_from:
            return None
        steps, n = index - min(self.values), self.recurrence.n
        if steps > _SHORT and scattered(self.fitted.expression, [n]):
            return exact_value(self.fitted.expression, {n: index})
        if (
            steps < _LONG
            or steps <= MAX_STEPS
            and all(is_rational(a, n) for a in self.recurrence.coefficients.values())
        ):
            return None
        # Roots and cosines stay in the value of a formula, where unrolling would cancel them.
        value = exact_value(self.fitted.expression, {n: index})
        return value if steps > MAX_STEPS or value.rational is not None else None

    def unrolled(self, index: int) -> Term:
        # The state is put back only on success, so that an interrupted call leaves none behind.
        known, self._unrolling = self._unrolling, None
        names, unused = self.fitted.free if self.fitted else {}, [known]

        def task(evaluator: Evaluator) -> Term:
            unrolling = (unused.pop() if unused else None) or Unrolling(
                self.recurrence, evaluator, {i: evaluator(v, {}) for i, v in self.values.items()}
            )
            if unrolling.distant(index).keys() - {None, *names}:
                # A later zero of the leading coefficient can still fix a free value.
                with suppress(UndefinedError):
                    unrolling.distant(self.general.valid_from + self.recurrence.order)
            value = unrolling.written(index, names)
            self._unrolling = unrolling
            return value

        return with_numbers(task, known.evaluator.numbers if known else None)


def _at_integers(initial: Mapping[Term, Term]) -> dict[int, Term]:
    return {i.integer: value for i, value in initial.items() if i.integer is not None}


def solve(
    recurrence: Recurrence,
    initial: Mapping[Term, Term],
    algebraic: bool = True,
    interlacing: bool = True,
    integers: Collection[str] = (),
    generic: tuple[type[Term], ...] = (),
) -> Solution:
    """
    Solve a recurrence.

    The parameters among ``integers`` will only take such values. Of the ``generic`` functions, only values are used.
    """
    taken = {name for pair in initial.items() for term in pair for name in term.free}
    harmonic = prefers_harmonic(recurrence.rhs) or not recurrence.rhs.free
    numbers = Numbers(integers)
    numbers.generic = generic

    def prepare(evaluator: Evaluator) -> Answers:
        solver = Solver(
            evaluator, algebraic, harmonic, interlacing, min(_at_integers(initial), default=0)
        )
        return Answers(solver, recurrence, taken)

    def first_pass(evaluator: Evaluator) -> tuple[Answers, Fitted | None]:
        values = {}
        for index, term in _at_integers(initial).items():
            try:
                values[index] = evaluator(term, {})
            except UndefinedError as error:
                raise UndefinedError(
                    f"the initial value at {index} is undefined: {error}"
                ) from None
        answers = prepare(evaluator)
        fitted = (
            answers.fitted(Unrolling(answers.recurrence, evaluator, values)) if values else None
        )
        if fitted is None:
            answers.general  # noqa: B018
        return answers, fitted

    answers, fitted = with_numbers(first_pass, numbers)
    unused = [answers]

    def general() -> General:
        # Answers that were interrupted, or that have too few constants, are not used again.
        return with_numbers(lambda e: (unused.pop() if unused else prepare(e)).general, numbers)

    numeric = {i: value for i, value in initial.items() if not i.free}
    known = Solution(answers.recurrence, numeric, general, fitted)
    if not (symbolic := {i: value for i, value in initial.items() if i.free}):
        return known
    fitted = known.closed and _at_symbolic_indices(known.closed, answers, symbolic)
    return Solution(answers.recurrence, initial, lambda: known.general, fitted)


class _Given:
    """Values that come from elsewhere."""

    def __init__(self, evaluator: Evaluator, values: Callable[[int], Term], first: int) -> None:
        self._evaluator, self._values, self.first, self.initial = evaluator, values, first, [first]

    def __getitem__(self, index: int) -> Affine:
        return {None: value} if (value := self._evaluator(self._values(index), {})) else {}


def fit(
    recurrence: Recurrence,
    values: Callable[[int], Term],
    first: int,
    algebraic: bool,
    interlacing: bool,
) -> tuple[Fitted | None, str]:
    """Return the closed form of the solution that has some values, or else the reason why there is none."""
    harmonic = prefers_harmonic(recurrence.rhs) or not recurrence.rhs.free

    def task(evaluator: Evaluator) -> tuple[Fitted | None, str]:
        answers = Answers(Solver(evaluator, algebraic, harmonic, interlacing), recurrence, set())
        found = answers.fitted(_Given(evaluator, values, first))
        return found, "" if found else answers.reason()

    return with_numbers(task)


def _coefficient(term: Term, name: str, names: Sequence[str]) -> Term:
    own = add(*(t for t in summands(term) if name in t.free))
    return own.subs({other: int(other == name) for other in names})


def _at_symbolic_indices(known: Fitted, answers: Answers, values: Mapping[Term, Term]) -> Fitted:
    """Fix free constants by values at indices that are parameters."""
    term, n, start = known.expression, answers.n, known.valid_from
    names = zip(constant_names(answers.taken), range(answers.recurrence.order))
    constants = [c for c, _ in names if c.data in term.free]
    rest = add(*(t for t in summands(term) if all(c.data not in t.free for c in constants)))
    parts = [_coefficient(term, c.data, [d.data for d in constants]) for c in constants]

    def eliminate(evaluator: Evaluator) -> Term:
        rows = [
            [evaluator(f, {n: evaluator(index, {})}) for f in (*parts, value - rest)]
            for index, value in values.items()
        ]
        rows_by_pivot = linear.echelon(rows)[0]
        if len(parts) in rows_by_pivot:
            places = ", ".join(map(show, values))
            raise ValueError(f"the initial values at {places} contradict the recurrence")
        free = [j for j in range(len(parts)) if j not in rows_by_pivot]
        weights: list[Term] = [*constants]
        for j, row in rows_by_pivot.items():
            weights[j] = evaluator.write(row[-1]) - add(
                *(evaluator.write(row[i]) * constants[i] for i in free)
            )
        return pruned(add(rest, *(w * f for w, f in zip(weights, parts))))

    found = with_numbers(eliminate, Numbers(opaque=True))
    conditions = [
        *known.conditions,
        *of_answer(found, n, start),
        *(natural(i - start) for i in values),
    ]
    return Fitted(found, start, essential(conditions, n), {})
