"""An equation that is no linear recurrence as it stands, and what a method for it provides."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from ..embedding.closed_forms import lowest_valid
from ..embedding.exact_values import exact_value
from ..recurrences.answers import Fitted, constant_names
from ..recurrences.equation import involves
from ..systems.solving import Options, Solved
from ..terms.algebra import expanded
from ..terms.algebraic import Root
from ..terms.balls import differ
from ..terms.calls import Unknown
from ..terms.conditions import Condition
from ..terms.functions.cos import Cos
from ..terms.functions.sin import Sin
from ..terms.parameters import essential
from ..terms.printing import show
from ..terms.term import ZERO, Number, Symbol, Term, as_power, fresh
from ..terms.values import MAX_STEPS

#: From this many steps on, a formula is faster than the iteration.
LONG = 200


@dataclass(frozen=True)
class Posed:
    """An equation for one sequence, with its initial values."""

    unknown: Unknown
    left: Term
    right: Term
    #: An index is an integer, or a term in the parameters.
    initial: dict[Term, Term]
    #: The first `n` for which the equation is claimed, if that is stated.
    holds_from: int | None = None

    @property
    def n(self) -> str:
        return str(self.unknown.args[0].data)

    @property
    def name(self) -> str:
        return self.unknown.data

    @cached_property
    def zero(self) -> Term:
        return self.left - self.right

    @cached_property
    def values(self) -> dict[int, Term]:
        if symbolic := [index for index in self.initial if index.integer is None]:
            raise NotImplementedError(
                f"this equation needs its initial values at integers, not at {show(symbolic[0])}"
            )
        return {index.integer or 0: value for index, value in self.initial.items()}

    def at(self, index: Term | int) -> Term:
        return self.unknown.with_args([ZERO + index])

    def involves(self, term: Term) -> bool:
        return involves(term, [self.name])

    def is_call(self, term: Term) -> bool:
        return type(term) is Unknown and term.data == self.name

    def calls(self) -> list[Term]:
        """Return the different values of the unknown that stand in the equation."""
        return [*dict.fromkeys(filter(self.is_call, self.zero.walk()))]

    def known_parts(self) -> list[Term]:
        """Return the largest parts of the equation that are free of the unknown."""
        holders = filter(self.involves, self.zero.walk())
        return [arg for term in holders for arg in term.args if not self.involves(arg)]

    def shifts(self) -> dict[Term, int] | None:
        """Return the `i` for each `y(n + i)`, if the unknown has no other arguments."""
        n = Symbol(self.n)
        found = {
            call: expanded(call.args[0] - n).integer if len(call.args) == 1 else None
            for call in self.calls()
        }
        known = {call: i for call, i in found.items() if i is not None}
        return known if len(known) == len(found) else None

    @cached_property
    def taken(self) -> frozenset[str]:
        """The names that a new symbol or sequence must avoid."""
        parts = (part for term in (self.zero, *self.initial.values()) for part in term.walk())
        return frozenset([self.n, *(t.data for t in parts if isinstance(t, Symbol | Unknown))])

    def symbol(self, stem: str) -> Symbol:
        return Symbol(fresh(stem, self.taken))

    def constants(self) -> Iterator[Symbol]:
        return constant_names(self.taken)

    def mapped(self, change: Callable[[Term], Term]) -> Posed:
        return replace(self, left=change(self.left), right=change(self.right))

    def subs(self, values: Mapping[str, Term]) -> Posed:
        initial = {index: value.subs(values) for index, value in self.initial.items()}
        return replace(self.mapped(lambda term: term.subs(values)), initial=initial)

    def compare(self, index: int, derived: Term, n: object) -> None:
        """Raise if the equation at ``n`` gives another value than the initial one."""
        if differ(given := self.values[index], derived):
            raise ValueError(
                f"the initial value {self.name}({index}) = {show(given)} contradicts the recurrence, "
                f"which gives {show(derived)}; if the recurrence starts later, add 'for {self.n} > {n}'"
            )

    def mismatch(self, index: int) -> ArithmeticError:
        return ArithmeticError(
            f"a closed form failed its check against the recurrence {show(self.left)} = "
            f"{show(self.right)} at the index {index}; "
            "this is a fault of sage_pisigma, please report it"
        )


def _is_irrational(part: Term) -> bool:
    e = as_power(part)[1].rational
    return isinstance(part, Root | Cos | Sin) or e is not None and e.q != 1


class Linearization(ABC):
    """A problem that one method has recognised."""

    def __init__(self, problem: Posed) -> None:
        self.problem, self.n = problem, problem.n

    @property
    @abstractmethod
    def lowest(self) -> int:
        """The first index that may have a value."""

    @abstractmethod
    def iterated(self, index: int) -> Term:
        """Return a value, from the equation."""

    @abstractmethod
    def solve(self, options: Options) -> Solved:
        """Return the closed form, or why none was found. Raise if the initial values have no solution."""

    def value(self, index: int, fitted: Fitted | None) -> Term:
        """Return a value, in the fastest way."""
        if fitted and (steps := index - fitted.valid_from) > LONG:
            # Roots and cosines stay in the value of a formula, where the iteration cancels them.
            if steps > MAX_STEPS or not any(map(_is_irrational, fitted.expression.walk())):
                return self.evaluated(fitted.expression, index)
        return self.iterated(index)

    def places(self, count: int) -> list[int] | None:
        """Return the first indices that have a value, unless those are consecutive."""
        return None

    def evaluated(self, formula: Term, index: int) -> Term:
        return exact_value(formula.subs({self.n: Number(index)}))

    def checked(
        self, formula: Term, indices: Iterable[int], conditions: Iterable[Condition]
    ) -> Solved:
        """Compare a formula with the iteration at some indices, and find how far below them it holds."""

        def holds(index: int) -> bool:
            return exact_value(self.evaluated(formula, index) - self.iterated(index)) == ZERO

        for index in (indices := [*indices]):
            if differ(self.evaluated(formula, index), self.iterated(index)):
                raise self.problem.mismatch(index)
        start = lowest_valid(indices[0], self.lowest, holds)
        return Solved(Fitted(formula, start, essential(conditions, self.n), {}))


def unsolved(reason: str) -> Solved:
    """Return that no closed form was found. That does not say that there is none."""
    return Solved(None, None, reason)
