"""
Values at rational points, straight from the definitions: exact, or in complex balls.

This shares nothing with the atoms and fields of the exact evaluator, so each can check the other.
"""

from __future__ import annotations

import operator
from collections.abc import Hashable, Iterable, Mapping
from functools import reduce

import sage.all
from sage.all import ComplexBallField

from .algebra import denominator, form
from .algebraic import Root, exact
from .calls import Ball, Call, Case
from .conditions import OF_CONVERGENCE, Kind, holds_of
from .term import (
    Add,
    Constant,
    Infinity,
    Iteration,
    Number,
    Pow,
    Rational,
    Sum,
    Symbol,
    Term,
    as_power,
)
from .values import check_steps

Point = Mapping[str, Rational]
#: A rational number or a ball. ``None`` stands for a value that is undefined or unknown.
Approximation = Ball


def approximation(term: Term, point: Point) -> Approximation:
    return Approximator(1000)(term, point)


def sample(names: Iterable[str], shift: int = 0) -> dict[str, Rational]:
    """Return a point at which nothing special happens."""
    return {name: Rational(17 + 6 * i + shift, 101) for i, name in enumerate(sorted(names))}


def is_ball(value: Approximation) -> bool:
    return value is not None and type(value) is not Rational


def is_surely_nonzero(value: Approximation) -> bool:
    return not value.contains_zero() if is_ball(value) else bool(value)


def differ(first: Term, second: Term) -> bool:
    """Return whether two terms are seen to differ, at one point."""
    difference = first - second
    return is_surely_nonzero(approximation(difference, sample(difference.free)))


def satisfies(kind: Kind, value: Approximation) -> bool:
    """Return whether a value surely meets a condition."""
    if not is_ball(value):
        return value is not None and holds_of(kind, value)
    if kind is Kind.NONNEGATIVE:
        return bool(value.imag().is_zero() and value.real() >= 0)
    if kind in OF_CONVERGENCE:
        checks = abs(value) < 1, value.real() > 0, value.imag().is_zero()
        return bool(checks[OF_CONVERGENCE.index(kind)])
    is_clear = is_surely_nonzero(value) if kind is Kind.NONZERO else not value.contains_integer()
    return is_clear and holds_of(kind, None)


def _is_imaginary(term: Term) -> bool:
    if isinstance(term, Root):
        return bool(term.value.imag())
    base, e = as_power(term)
    is_root = not base.free and not any(t.args for t in form(e)) and denominator(e) > 1
    return is_root and not satisfies(Kind.NONNEGATIVE, approximation(base, {}))


def is_complex(term: Term) -> bool:
    """Return whether a term holds a number that is not real."""
    return not term.is_polynomial and (_is_imaginary(term) or any(map(is_complex, term.args)))


class Approximator:
    """Computes with some bits. If it ``rounds``, long sums and products are not kept exact."""

    def __init__(self, bits: int, rounds: bool = False) -> None:
        self.balls, self._rounds = ComplexBallField(bits), rounds
        self._known: dict[Hashable, Approximation] = {}
        self._partials: dict[Hashable, list[Approximation]] = {}

    def __call__(self, term: Term, point: Point) -> Approximation:
        if isinstance(term, Number | Symbol):
            return term.value if isinstance(term, Number) else point.get(term.data)
        # Long sums would fill the memory with their terms.
        if term.is_polynomial or self._rounds and term.free:
            return self._finite(term, point)
        if (key := (term, _place(term.free, point))) not in self._known:
            self._known[key] = self._finite(term, point)
        return self._known[key]

    def _finite(self, term: Term, point: Point) -> Approximation:
        value = self._value(term, point)
        return value if not is_ball(value) or abs(value).is_finite() else None

    def ball(self, value: Approximation) -> Ball:
        return value if is_ball(value) else self.balls(int(value.p)) / int(value.q)

    def infinite(self, node: Iteration) -> Approximation:
        """Return the value of an infinite sum or product without free symbols."""
        return None

    def _holds(self, found: Case, point: Point) -> bool:
        return all(satisfies(c.kind, self(c.term, point)) for c in found.guard)

    def _value(self, term: Term, point: Point) -> Approximation:
        if isinstance(term, Constant | Root):
            return self.balls(
                getattr(sage.all, term.data) if isinstance(term, Constant) else term.value
            )
        if isinstance(term, Infinity):
            return None
        if isinstance(term, Call | Iteration) and term.is_infinite:
            return self._endless(term, point)
        if isinstance(term, Iteration):
            return self._iterated(term, point)
        if isinstance(term, Pow):
            return self._power(term, point)
        values = [self(arg, point) for arg in term.args]
        if not isinstance(term, Call):
            return self._joined(values, isinstance(term, Add))
        if any(value is None for value in values):
            return None
        if found := next((c for c in term.cases if self._holds(c, point)), None):
            return self(found.value, point)
        return term.ball([*map(self.ball, values)])

    def _endless(self, term: Call | Iteration, point: Point) -> Approximation:
        node = (term.iteration() if isinstance(term, Call) else term).subs(point)
        assert isinstance(node, Iteration)
        if not node.free and node not in self._known:
            self._known[node] = self.infinite(node)
        return self._known.get(node)

    def _iterated(self, node: Iteration, point: Point) -> Approximation:
        low, length = self(node.low, point), self(node.length, point)
        if type(low) is not Rational or type(length) is not Rational or length.q != 1:
            return None
        is_sum, count = isinstance(node, Sum), max(check_steps(int(length.p), node), 0)
        key = is_sum, node.body, node.index, str(low), _place(node.outer, point)
        partials = self._partials.setdefault(key, [Rational(int(not is_sum))])
        for i in range(len(partials) - 1, count):
            value = self(node.body, {**point, node.index: low + i})
            value = self.ball(value) if self._rounds and value is not None else value
            partials.append(self._joined([partials[i], value], is_sum))
        return partials[count]

    def _power(self, term: Pow, point: Point) -> Approximation:
        base, e = term.args[0], self(term.args[1], point)
        is_whole = type(e) is Rational and e.q == 1
        inverse = base.reciprocal() if isinstance(base, Call) and is_whole and e < 0 else None
        if inverse and self._holds(inverse, point):
            base, e = inverse.value, -e
        if (b := self(base, point)) is None or e is None:
            return None
        if not is_ball(b) and not is_ball(e) and (is_whole or not b):
            return b ** int(e.p) if b or e >= 0 else None
        if not is_whole and is_ball(b) and b.imag().contains_zero():
            # On the branch cut only exact arithmetic tells the side.
            if (number := exact(term.subs(point))) is not None:
                return self.balls(number)
        return self.ball(b) ** (int(e.p) if is_whole else self.ball(e))

    def _joined(self, values: list[Approximation], is_sum: bool) -> Approximation:
        if any(value is None for value in values):
            return None
        values = [*map(self.ball, values)] if any(map(is_ball, values)) else values
        return reduce(operator.add if is_sum else operator.mul, values)


def _place(names: Iterable[str], point: Point) -> tuple[str, ...]:
    return tuple(str(point.get(name)) for name in sorted(names))
