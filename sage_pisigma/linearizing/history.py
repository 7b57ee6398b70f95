r"""
Recurrences with the full history, in which the unknown stands in sums.

Each sum is written with parts `f(n) \sum_{j = l}^{n + u} g(j) y(j)`. Such a sum is one more unknown,
with a recurrence of the first order, so a linear system gives the values. Differences of the equation
give a recurrence without sums, whose closed forms are fitted to those values.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

from ..embedding.exact_values import exact_value
from ..recurrences.answers import Fitted
from ..recurrences.equation import Recurrence, linear_parts
from ..systems.equations import Coupled, Place, System
from ..systems.solving import Options, Solved
from ..systems.unrolling import ContradictionError, SystemProblem, Values, exactly
from ..terms.algebra import expanded, reindexed, replaced, slope
from ..terms.balls import differ
from ..terms.calls import Unknown
from ..terms.conditions import Condition, Range
from ..terms.evaluation import with_numbers
from ..terms.parameters import essential, of_problem
from ..terms.printing import show
from ..terms.term import ONE, ZERO, Number, Sum, Symbol, Term, add, fresh
from ..terms.values import UndefinedError, written_out
from .differencing import Partial, differenced
from .fitting import fitted_to
from .kernels import separated
from .poles import past_poles
from .problem import Linearization, Posed

#: At how many indices the original equation is checked.
_CHECKS = 3


def _split(node: Sum, variables: tuple[str, ...]) -> Term:
    """A sum without the unknown, with the variables taken out of its terms if they can be."""
    kernel = separated(node.body, node.index, frozenset(variables))
    return node if kernel is None else add(*(f * node.of(g) for g, f in kernel.items()))


class _Reader:
    """Puts new unknowns for the sums."""

    def __init__(self, problem: Posed) -> None:
        self.problem = problem
        self.partials: dict[Partial, str] = {}

    def linear(self, term: Term, variables: tuple[str, ...]) -> Term | None:
        """Return a term without sums over the unknown. The last variable is that of the upper limits."""
        problem = self.problem
        parts = linear_parts(
            term, lambda t: problem.is_call(t) or isinstance(t, Sum), [problem.name]
        )
        if parts is None:
            return None
        found = [
            c * (self._sum(part, variables) if isinstance(part, Sum) else part or ONE)
            for part, c in parts
        ]
        return add(*found)

    def _sum(self, node: Sum, variables: tuple[str, ...]) -> Term:
        names = [self.problem.name]
        node = node.renamed(k := fresh(node.index, {*node.free, *variables}))
        body = self.linear(node.body, (*variables, k))
        names += self.partials.values()
        parts = linear_parts(body, lambda t: type(t) is Unknown, names) if body else None
        if parts is None:
            raise ValueError(
                f"the equation is not linear in {names[0]}: it has the term {show(node)}"
            )
        found: list[Term] = []
        for call, c in parts:
            own = node.of(c * (call or ONE))
            found.append(self._of_call(own, call, c, variables) if call else _split(own, variables))
        return add(*found)

    def _of_call(self, node: Sum, call: Term, weight: Term, variables: tuple[str, ...]) -> Term:
        k, n, z = node.index, Symbol(variables[-1]), expanded(call.args[0])
        if k not in z.free:
            return call * _split(node.of(weight), variables)
        direction = {ONE: 1, -ONE: -1}.get(ZERO + (slope(z, k) or 0), 0)
        moved = reindexed(node.of(weight), -z.subs({k: 0}) * direction, direction or 1)
        low, reach = expanded(moved.low).integer, expanded(moved.high - n).integer
        if not direction or low is None or reach is None:
            raise NotImplementedError(
                f"the unknown stands inside {show(node)}, where its argument must run "
                f"from an integer up to {n.data} plus an integer"
            )
        if (kernel := separated(moved.body, moved.index, frozenset(variables))) is None:
            raise NotImplementedError(
                f"the unknown stands inside {show(node)}, whose weight is no sum of products "
                f"of a function of {n.data} and one of {k}"
            )
        return add(
            *(
                f * Unknown(self._name(Partial(str(call.data), weight, low, reach)), [n])
                for g, f in kernel.items()
                for weight in [g.subs({moved.index: Symbol(self.problem.n)})]
            )
        )

    def _name(self, partial: Partial) -> str:
        taken = {*self.problem.taken, *self.partials.values()}
        return self.partials.setdefault(partial, fresh("sum", taken))


def by_history(problem: Posed) -> History | None:
    sums = (t for t in problem.zero.walk() if isinstance(t, Sum))
    if not any(map(problem.involves, sums)):
        return None
    reader = _Reader(problem)
    known = {problem.at(index): value for index, value in problem.initial.items()}
    if (zero := reader.linear(replaced(problem.zero, known), (problem.n,))) is None:
        return None
    equation = Coupled.of(zero, [problem.name, *reader.partials.values()], problem.n)
    return History(problem, equation, {name: own for own, name in reader.partials.items()})


class History(Linearization):
    """
    The equation holds from the first `n` at which it is defined and has no index below the lowest.

    It does not apply to the first initial value, nor to another for which a sum is still empty.
    """

    def __init__(self, problem: Posed, equation: Coupled, partials: Mapping[str, Partial]) -> None:
        super().__init__(problem)
        self._equation, self._partials = equation, partials
        self._top = max(i + self._reach(name) for name, i in equation.coefficients)
        own = (p.low for p in partials.values() if p.sequence == problem.name)
        self._bottom = min([*own, *problem.values], default=0)

    def _reach(self, name: str) -> int:
        """The highest shift of the unknown in a sequence."""
        partial = self._partials.get(name)
        return partial.reach + self._reach(partial.sequence) if partial else 0

    def _is_empty(self, name: str, n: int) -> bool:
        partial = self._partials.get(name)
        return partial is not None and (
            n + partial.reach < partial.low or self._is_empty(partial.sequence, n + partial.reach)
        )

    @property
    def lowest(self) -> int:
        return self._bottom

    @cached_property
    def _start(self) -> int:
        """The first `n` at which the equation holds."""
        problem, equation, given = self.problem, self._equation, self.problem.values
        plain = [i for name, i in equation.coefficients if name == problem.name]
        n = self._bottom - min([*plain, self._top])
        if problem.holds_from is not None:
            return max(n, problem.holds_from)
        if not given:
            last = past_poles(equation.terms(), self.n).start
            poles = (m + 1 for m in range(last) if not self._is_defined(m))
            return max(n, self._bottom, *poles)
        n = max(n, min(given) + 1 - self._top)
        while n + self._top in given and (
            not self._is_defined(n)
            or any(self._is_empty(y, n + i) for y, i in equation.coefficients)
        ):
            n += 1
        return n

    def _is_defined(self, n: int) -> bool:
        terms = self._equation.terms()
        return with_numbers(lambda e: all(e.at(t, self.n, n) is not None for t in terms))

    @cached_property
    def _system(self) -> System:
        n, rows = Symbol(self.n), [replace(self._equation, holds_from=self._start)]
        for name, p in self._partials.items():
            weight = -p.weight.subs({self.n: n + p.reach})
            own = {(name, 0): ONE, (name, -1): -ONE, (p.sequence, p.reach): weight}
            rows.append(Coupled(own, ZERO, p.low - p.reach))
        unknowns = (self.problem.unknown, *(Unknown(name, [n]) for name in self._partials))
        lowered = (row.shifted(self.n, -min(i for _, i in row.coefficients)) for row in rows)
        return System(unknowns, tuple(lowered))

    @cached_property
    def _differenced(self) -> tuple[Recurrence, list[Condition]]:
        equation = replace(self._equation, holds_from=self._start)
        return differenced(equation, self._partials, self.problem.unknown)

    @cached_property
    def _values(self) -> Values:
        system, y = self._system, self.problem.name
        starts = [row.holds_from or 0 for row in system.equations]
        first = min(self._bottom, *starts)
        initial: dict[Place, Term] = {(y, i): value for i, value in self.problem.values.items()}
        # No equation has these values of the unknown, so they would be constants without a use.
        initial |= {(y, i): ZERO for i in range(first, self._bottom)}
        for name, p in self._partials.items():
            initial |= {(name, i): ZERO for i in range(first, p.low - p.reach)}
        # Past the last singular index of the recurrence, no value is free.
        recurrence = self._differenced[0]
        high = max(recurrence.coefficients)
        regular = past_poles(system.terms(), self.n).start
        try:
            regular = max(regular, past_poles([1 / recurrence.coefficients[high]], self.n).start)
        except UndefinedError:
            raise NotImplementedError(
                "without its sums, the equation has a leading coefficient that vanishes "
                f"on a residue class: {show(recurrence.coefficients[high])}"
            ) from None
        last = max(regular, recurrence.holds_from or 0, *starts, *(i for _, i in initial))
        lookahead = abs(high) + sum(row.span for row in system.equations)
        return Values(SystemProblem(system, exactly(initial), first, last + lookahead, lookahead))

    def iterated(self, index: int) -> Term:
        if index < self._bottom:
            raise UndefinedError(f"{self.problem.name}({index}) lies before the first value")
        return self._values[self.problem.name, index]

    def _at(self, term: Term, fitted: Fitted | None) -> Term:
        """A term without the variable, with the sums written out and the values put in."""
        if not self.problem.involves(term):
            return term
        if isinstance(term, Sum):
            return self._at(written_out(term), fitted)
        if not self.problem.is_call(term):
            return term.mapped(lambda part: self._at(part, fitted))
        index = exact_value(term.args[0]).integer or 0
        if fitted and index >= fitted.valid_from:
            return fitted.expression.subs({self.n: index})
        return self.iterated(index)

    def solve(self, options: Options) -> Solved:
        problem = self.problem
        try:
            self._values.constants()
        except ContradictionError:
            raise ValueError(
                f"no sequence with these initial values solves the equation for all {self.n} >= "
                f"{self._start}; if it starts later, add its range as in 'for {self.n} > {self._start}'"
            ) from None
        recurrence, conditions = self._differenced
        found = fitted_to(problem, recurrence, self.iterated, self._bottom, options)
        if fitted := found.fitted:
            steps = Range(problem.symbol("j").data, Number(self._start), Symbol(self.n))
            needed = (c for t in self._system.terms() for c in of_problem(t, self.n, steps))
            kept = essential([*fitted.conditions, *conditions, *needed], self.n)
            fitted = replace(fitted, conditions=kept)
        start = max(self._start, fitted.valid_from - self._top if fitted else self._start)
        for n in range(start, start + _CHECKS):
            if differ(exact_value(self._at(problem.zero.subs({self.n: n}), fitted)), ZERO):
                raise problem.mismatch(n)
        return replace(found, fitted=fitted)
