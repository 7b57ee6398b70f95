"""
The values of a system from initial values.

Each value begins as a variable, and each instance of an equation eliminates its latest one. So singular
indices and constraints need no care. The variables that are left past the singular indices are constants.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from ..algorithms.vectors import Vector, combined
from ..arithmetic.fraction import rational
from ..embedding.gamma_atoms import written
from ..recurrences.answers import constant_names
from ..terms.evaluation import Evaluator, Outcome, with_numbers
from ..terms.numbers import Numbers
from ..terms.printing import show
from ..terms.term import ONE, Symbol, Term, add
from ..terms.values import UndefinedError, check_steps
from .equations import Coupled, Place, System
from .shapes import Shape

#: Chooses the variable to eliminate from a form that holds no unknown; ``None`` if it cannot vanish.
Chooser = Callable[[Evaluator, Vector], Place | None]

_ONE = rational(1)


class ContradictionError(ValueError):
    """No sequences have the initial values and solve the equations."""


@dataclass(frozen=True)
class SystemProblem:
    """
    A system with initial values. Its equations hold for `n` from ``first`` on.

    An initial value is the right side of an equation, whose left side is 0 unless the value is inexact.
    """

    system: System
    initial: dict[Place, Coupled]
    first: int
    #: No value above this index is free, and the next equations that a value can need.
    settled: int
    lookahead: int

    @staticmethod
    def of(
        system: System, initial: dict[Place, Coupled], shape: Shape, default: int
    ) -> SystemProblem:
        indices = [i for _, i in initial]
        first, lookahead = min(indices, default=default), shape.lookahead
        return SystemProblem(
            system, initial, first, max(first, shape.start, *indices) + lookahead, lookahead
        )

    def terms(self) -> list[Term]:
        return [
            *self.system.terms(),
            *(t for value in self.initial.values() for t in value.terms()),
        ]

    def lowest(self, name: str) -> int:
        return min((i for y, i in self.initial if y == name), default=self.first)


def exactly(values: Mapping[Place, Term]) -> dict[Place, Coupled]:
    return {place: Coupled({}, value) for place, value in values.items()}


def _symbol_of(place: Place) -> Symbol:
    """What stands in a value for a variable that belongs to no unknown."""
    return Symbol(f"{place[0]} at {place[1]}")


def source_of(symbol: str) -> str:
    """Return the sequence, other than an unknown, for whose value a symbol stands; else nothing."""
    return symbol.rpartition(" at ")[0]


class _Unrolling:
    def __init__(self, problem: SystemProblem, evaluator: Evaluator, choose: Chooser) -> None:
        self.problem, self.evaluator, self._choose = problem, evaluator, choose
        self._ranks = {name: i for i, name in enumerate(problem.system.names)}
        self._forms: dict[Place, Vector] = {}
        #: For each variable, the values whose forms hold it.
        self._users: dict[Place, set[Place]] = {}
        self._next, self._last = problem.first, max((i for _, i in problem.initial), default=None)
        for (name, index), given in problem.initial.items():
            try:
                self._store((name, index), combined([(-_ONE, self._instance(given, index))]))
            except UndefinedError as error:
                raise UndefinedError(
                    f"the initial value {name}({index}) is undefined: {error}"
                ) from None
        while self._next <= problem.settled + problem.lookahead:
            self._advance()
        self.constants = self._named()

    def _named(self) -> dict[Place, Term]:
        """The constants. Those that matter for large indices come first."""
        problem = self.problem
        indices = range(problem.settled, problem.first - 1, -1)
        forms = (self._form((y, i)) for i in indices for y in self._ranks)
        free = [key for form in forms for key in sorted(form.keys() - {None})]
        taken = {name for term in problem.terms() for name in term.free}
        return dict(
            zip(dict.fromkeys(k for k in free if k[0] in self._ranks), constant_names(taken))
        )

    def _form(self, place: Place) -> Vector:
        return self._forms.get(place, {place: _ONE})

    def _store(self, place: Place, form: Vector) -> None:
        self._forms[place] = form
        for key in form.keys() - {None}:
            self._users.setdefault(key, set()).add(place)

    def _instance(self, equation: Coupled, n: int) -> Vector:
        """The left side less the right one."""
        env = {self.problem.system.n: rational(n)}
        terms = [
            (self.evaluator(a, env), self._form((y, n + i)))
            for (y, i), a in equation.coefficients.items()
        ]
        return combined([*terms, (-self.evaluator(equation.rhs, env), {None: _ONE})])

    def _advance(self) -> None:
        n, system = self._next, self.problem.system
        for equation in system.equations:
            if equation.holds_from is not None and n < equation.holds_from:
                continue
            try:
                zero = self._instance(equation, n)
            except UndefinedError as error:
                if self._last is not None and n + equation.span <= self._last:
                    continue
                raise UndefinedError(f"{self._shown(equation, n)} is undefined: {error}") from None
            if zero and not self._imposed(zero):
                raise ContradictionError(
                    f"the initial values contradict {self._shown(equation, n)} or an equation before it; "
                    f"if an equation starts later, add its range as in 'for {system.n} > 0'"
                )
        self._next += 1

    def _shown(self, equation: Coupled, n: int) -> str:
        system = self.problem.system
        sides = system.left(equation.coefficients), equation.rhs
        return f"the equation {' = '.join(map(show, sides))} at {system.n} = {n}"

    def _imposed(self, zero: Vector) -> bool:
        own = [key for key in zero if key is not None and key[0] in self._ranks]
        latest = max(own, key=lambda key: (key[1], self._ranks[key[0]]), default=None)
        if (pivot := latest or self._choose(self.evaluator, zero)) is None:
            return False
        value = combined([(-zero.pop(pivot).inverse(), zero)])
        for place in self._users.pop(pivot, ()):
            if c := self._forms[place].pop(pivot, None):
                self._store(place, combined([(_ONE, self._forms[place]), (c, value)]))
        self._store(pivot, value)
        return True

    def value(self, place: Place) -> Term:
        name, index = place
        if index < self.problem.first:
            raise UndefinedError(f"{name}({index}) lies before the first initial value")
        check_steps(index - self.problem.first, f"reaching the index {index}")
        while any(k and k[0] in self._ranks and k not in self.constants for k in self._form(place)):
            self._advance()
        numbers = self.evaluator.numbers
        return add(
            *(
                written(numbers, c, numbers.field)
                * (ONE if key is None else self.constants.get(key) or _symbol_of(key))
                for key, c in self._form(place).items()
            )
        )


class Values:
    """The values of a problem as terms. They are kept."""

    def __init__(self, problem: SystemProblem, choose: Chooser = lambda *_: None) -> None:
        self.problem, self._choose, self._numbers = problem, choose, Numbers()
        self._unrolling: _Unrolling | None = None

    def _with(self, task: Callable[[_Unrolling], Outcome]) -> Outcome:
        def run(evaluator: Evaluator) -> Outcome:
            # The state is put back only on success, so that an interrupted call leaves none behind.
            known, self._unrolling = self._unrolling, None
            unrolling = known or _Unrolling(self.problem, evaluator, self._choose)
            found = task(unrolling)
            self._unrolling = unrolling
            return found

        return with_numbers(run, self._numbers)

    def __getitem__(self, place: Place) -> Term:
        return self._with(lambda unrolling: unrolling.value(place))

    def lowest(self, name: str) -> int:
        return self.problem.lowest(name)

    def constants(self) -> list[Term]:
        return self._with(lambda unrolling: [*unrolling.constants.values()])
