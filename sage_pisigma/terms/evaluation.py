"""
Exact values of terms, in the field of constants.

A sum or product whose upper limit lies below the lower one is empty. At a symbolic argument, a
function is reduced to one atom for all arguments that differ by integers.
"""

from __future__ import annotations

import bisect
import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import TypeVar

from ..arithmetic import polynomials
from ..arithmetic.element import Element
from ..arithmetic.extension import coordinates
from ..arithmetic.fraction import rational
from ..arithmetic.relative import RelativeField
from . import leaps
from .algebra import drift, reindexed
from .algebraic import Root
from .balls import approximation, satisfies
from .calls import Call, Iterated
from .conditions import Condition, Kind, as_rational, holds_of
from .numbers import Numbers, Restart, element_of
from .printing import show
from .term import (
    PI,
    ZERO,
    Add,
    Constant,
    Infinity,
    Iteration,
    Mul,
    Number,
    Pow,
    Product,
    Sum,
    Symbol,
    Term,
    scaled,
)
from .values import Environment, UndefinedError, Values, check_shift, check_steps, integer_part

Outcome = TypeVar("Outcome")

#: A sum that is asked for more distant values than this is taken to be needed everywhere.
_MAX_LEAPS = 4


class Evaluator(Values):
    """
    Computes the values of terms.

    A ``strict`` evaluator leaves the reciprocal of a pole undefined, as Sage's ``subs`` does. One
    that ``unfolds`` writes constants such as ``cos(t)`` by their definition too.
    """

    def __init__(
        self,
        numbers: Numbers,
        field: RelativeField | None = None,
        strict: bool = False,
        unfolds: bool = False,
    ) -> None:
        super().__init__(numbers, field)
        self.strict, self.unfolds = strict, unfolds
        self._constants: dict[Term, Element] = {
            numbers.roots[step]: self.field.embedding_from(step)(step.root)
            for step in self.field.chain[len(numbers.field.chain) :]
        }
        self._dense: dict[Term, Element] = {}
        self._partials: dict[Hashable, _Partials] = {}

    def __call__(self, term: Term, env: Environment) -> Element:
        if not term.free.isdisjoint(env):
            return self._evaluate(term, env)
        if (value := self._constants.get(term)) is None:
            value = self._constants[term] = self._evaluate(term, {})
        return value

    def at(self, term: Term, name: str, index: int) -> Element | None:
        """Return the value at an integer, or ``None`` where there is none."""
        try:
            return self(term, {name: rational(index)})
        except UndefinedError:
            return None

    def _evaluate(self, term: Term, env: Environment) -> Element:
        if isinstance(term, Symbol):
            return env[term.data] if term.data in env else self.numbers.atom(term)
        if isinstance(term, Number):
            return element_of(term.value)
        if isinstance(term, Add):
            return self._sum(term, env)
        if isinstance(term, Mul):
            return polynomials.product([self(arg, env) for arg in term.args], self.one)
        if isinstance(term, Pow):
            return self._raised(term, env)
        if isinstance(term, Infinity):
            raise NotImplementedError("an infinite value can only be the end of a sum or product")
        if isinstance(term, Call | Iteration) and term.is_infinite:
            known = {name: self.write(env[name]) for name in term.free if name in env}
            return self.numbers.atom(term.subs(known))
        if isinstance(term, Call):
            return self._call(term, env)
        if isinstance(term, Iteration):
            return self._iterated(term, env)
        assert isinstance(term, Constant | Root)
        return self.constant(term)

    def _sum(self, term: Add, env: Environment) -> Element:
        if len(term.args) > 8 and term.is_polynomial and len(term.free) == 1 and env:
            # A long polynomial goes to FLINT once, and is evaluated there.
            (name,) = term.free
            if term not in self._dense:
                inner = {name: rational(1).generator(1)}
                self._dense[term] = _total([self(arg, inner) for arg in term.args])
            return self._dense[term].substitute([(1, env[name])])
        return _total([self(arg, env) for arg in term.args])

    def meets(self, conditions: Iterable[Condition], env: Environment) -> bool:
        """Return whether conditions without a scope hold, for generic parameters."""
        for condition in conditions:
            z = self(condition.term, env)
            if (value := as_rational(z)) is None and condition.kind is Kind.NONNEGATIVE:
                if not satisfies(condition.kind, approximation(self.write(z), {})):
                    return False
            elif not holds_of(condition.kind, value):
                return False
        return True

    def _raised(self, term: Pow, env: Environment) -> Element:
        base, exponent = term.args[0], self(term.args[1], env)
        if isinstance(base, Call) and (exponent.as_integer() or 0) < 0 and not self.strict:
            if (inverse := base.reciprocal()) and self.meets(inverse.guard, env):
                base, exponent = inverse.value, -exponent
        if not (value := self(base, env)) and (exponent.as_rational() or (1,))[0] < 0:
            raise UndefinedError(f"{show(term)} has a pole")
        return self.power(value, exponent)

    def _call(self, term: Call, env: Environment) -> Element:
        if not self.meets(term.domain, env):
            raise UndefinedError(f"{show(term)} has a pole")
        args = [self(arg, env) for arg in term.args]
        if (value := term.value(args, self)) is not None:
            return value
        for found in () if term.stays and self._stays(term, args[0], env) else term.cases:
            if self.meets(found.guard, env):
                return self(found.value, env)
        written = term.with_args(map(self.write, args))
        if isinstance(written, Iterated):
            return self._of_unknown_length(written.iteration(), written)
        if isinstance(written, Call) and written.is_sequence:
            cases = (c for c in written.cases if written != term and self.meets(c.guard, {}))
            if other := next(cases, None) or written.lowered(self.numbers):
                return self(other.value, {})
        return self.numbers.atom(written)

    def _stays(self, call: Call, angle: Element, env: Environment) -> bool:
        """Whether a value is an atom. Those of a sequence must be in the atoms of its definition."""
        z = self.write(angle)
        is_fixed = self.numbers.opaque or not (env or z.free & self.numbers.integers)
        c, rest = scaled(z)
        is_small = rest == PI and (
            self.numbers.largest_radical == math.inf or c.q in (1, 2, 3, 4, 6)
        )
        return is_fixed and not self.unfolds and z != ZERO and not (call.is_circular and is_small)

    def _iterated(self, node: Iteration, env: Environment) -> Element:
        low = self(node.low, env)
        if (count := (self(node.high, env) - low + 1).as_integer()) is not None:
            return self._signed(node, env, low, max(count, 0))
        if (names := node.outer & env.keys()) and (origin := drift(node, names)):
            # So the values for all indices share their atoms.
            node = reindexed(node, origin)
        closed = node.subs({name: self.write(env[name]) for name in node.free if name in env})
        return self._of_unknown_length(closed)

    def _of_unknown_length(self, node: Term, named: Iterated | None = None) -> Element:
        """
        One atom for all ranges whose ends differ by integers, joined to this one by single terms.

        The atom runs in the direction in which it has terms when the parameters are large.
        """
        assert isinstance(node, Iteration)
        low, high = self(node.low, {}), self(node.high, {})
        if not named and _is_falling(high - low):
            value = self._of_unknown_length(node.over(node.high + 1, node.low - 1))
            return -value if isinstance(node, Sum) else value.inverse()
        own = integer_part(low), integer_part(self(named.args[named.place], {}) if named else high)

        def held(first: int, last: int) -> Term:
            if named:
                return named.moved(last - own[1])
            return node.over(self.write(low - own[0] + first), self.write(high - own[1] + last))

        known = self.numbers.ranges.setdefault(held(0, 0).canonical, [])
        for first, last in (*known, (own[0], 0 if high.as_integer() is None else own[1]), own):
            try:
                head = self._signed(node, {}, low, check_shift(first - own[0]))
                tail = self._signed(node, {}, high - own[1] + last + 1, check_shift(own[1] - last))
            except UndefinedError:
                # Between these two ranges lies a pole.
                continue
            known += [] if (first, last) in known else [(first, last)]
            break
        atom = self.numbers.atom(held(first, last))
        return head + atom + tail if isinstance(node, Sum) else head * atom * tail

    def _signed(self, node: Iteration, env: Environment, low: Element, count: int) -> Element:
        """The first ``count`` terms from ``low`` on; for a negative count, the inverse of those before."""
        if count < 0:
            value = self._signed(node, env, low + count, -count)
            if isinstance(node, Product) and not value:
                raise UndefinedError(f"{show(node)} has a pole")
            return -value if isinstance(node, Sum) else value.inverse()
        key = node.name, node.body, node.index, low, *map(env.get, sorted(node.outer))
        if key not in self._partials:
            self._partials[key] = _Partials(node, env, low)
        return self._partials[key].value(self, check_steps(count, node))


def _total(values: list[Element]) -> Element:
    return sum(values[1:], values[0])


def _is_falling(z: Element) -> bool:
    """Whether a polynomial in the constants has only negative coefficients, but for its last."""
    plain = coordinates(z)[0]
    signs = {c * plain.den.leading_coefficient() < 0 for e, c in plain.num.terms() if any(e)}
    return plain.den.is_constant() and signs == {True}


class _Partials:
    """The known values of one sum or product, by the number of its terms."""

    def __init__(self, node: Iteration, env: Environment, low: Element) -> None:
        self._node, self._low, self._is_sum = node, low, isinstance(node, Sum)
        self._env = {name: env[name] for name in node.outer if name in env}
        self._values: dict[int, Element] = {0: rational(0 if self._is_sum else 1)}
        self._counts, self._leaps = [0], 0

    def value(self, evaluator: Evaluator, count: int) -> Element:
        if count in self._values:
            return self._values[count]
        done, *later = self._counts[(place := bisect.bisect(self._counts, count)) - 1 : place + 1]
        if self._is_sum and later and later[0] - count < min(count - done, leaps.SHORTEST_LEAP):
            self._store(count, self._values[later[0]] - self._terms(evaluator, count, later[0]))
        elif count - done >= leaps.SHORTEST_LEAP and self._leaps < _MAX_LEAPS:
            self._leaps += 1
            self._store(count, self._distant(evaluator, done, count))
        else:
            for i in range(done, count):
                self._store(i + 1, self._extended(evaluator, self._values[i], i, i + 1))
        return self._values[count]

    def _store(self, count: int, value: Element) -> None:
        self._values[count] = value
        bisect.insort(self._counts, count)

    def _distant(self, evaluator: Evaluator, done: int, count: int) -> Element:
        value, node = self._values[done], self._node
        for leap in leaps.of_iteration(evaluator, node, self._env, self._low, done, count):
            value = self._extended(evaluator, value, done, leap.start)
            value, done = value * leap.weights[0][0] + leap.constants[0], leap.stop
        return self._extended(evaluator, value, done, count)

    def _extended(self, evaluator: Evaluator, value: Element, start: int, stop: int) -> Element:
        if start == stop:
            return value
        terms = self._terms(evaluator, start, stop)
        return value + terms if self._is_sum else value * terms

    def _terms(self, evaluator: Evaluator, start: int, stop: int) -> Element:
        """The sum or product of some terms, in a balanced tree."""
        if stop - start > 1:
            middle = (start + stop) // 2
            return self._extended(evaluator, self._terms(evaluator, start, middle), middle, stop)
        name, index = self._node.index, self._low + start
        try:
            return evaluator(self._node.body, {**self._env, name: index})
        except UndefinedError as error:
            raise UndefinedError(f"{error} at {name} = {show(evaluator.write(index))}") from None


def with_numbers(task: Callable[[Evaluator], Outcome], numbers: Numbers | None = None) -> Outcome:
    """Run a task, again each time that the constants grow."""
    numbers = numbers or Numbers()
    while True:
        try:
            return task(Evaluator(numbers))
        except Restart:
            continue


def value_of(term: Term, point: Mapping[str, int] | None = None) -> Term:
    """Return the exact value of a term with integers for some symbols, simplified."""
    env = {name: rational(index) for name, index in (point or {}).items()}
    # Roots stay as they are: together they could generate a huge field.
    return with_numbers(lambda e: e.write(e(term, env)), Numbers(opaque=True))
