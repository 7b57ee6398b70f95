"""
A term as a rational function in `n` and in atoms, for all large `n`.

Functions are replaced by their definitions. What remains are powers, gamma functions, sums and
products. Those whose arguments differ by integers share one atom. No relation among the atoms is
assumed, so a term whose expansion is 0 is 0. Each step records from where it holds.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from typing import cast

from ..arithmetic import polynomials
from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from ..terms.algebra import integer_slope, offset
from ..terms.balls import approximation, satisfies
from ..terms.calls import Call, Iterated
from ..terms.conditions import (
    Condition,
    Kind,
    Proviso,
    natural,
    noninteger,
    nonnegative,
    nonzero,
    regular,
)
from ..terms.evaluation import Evaluator, Outcome, with_numbers
from ..terms.functions.gamma import Gamma
from ..terms.functions.log import Log
from ..terms.inequalities import is_linear
from ..terms.numbers import Numbers
from ..terms.printing import show
from ..terms.regions import Region, all_of
from ..terms.requirements import requirements
from ..terms.residues import alternates, on_class, unrounded
from ..terms.term import (
    ONE,
    Add,
    Iteration,
    Mul,
    Number,
    Pow,
    Rational,
    Sum,
    Symbol,
    Term,
    as_power,
    factors,
    scaled,
)
from ..terms.values import check_shift

#: How many differences are taken to find the sign of a sequence, and how far it is followed.
_MOST_DIFFERENCES, _FARTHEST = 6, 5000
#: How many values of a sequence are looked at before it is assumed not to vanish.
_SCANNED = 16


class RejectedError(NotImplementedError):
    """A step of a proof does not hold, or cannot be seen to."""


def established(conditions: Iterable[Condition], region: Region) -> Proviso | None:
    """Prove conditions for large `n`. Only that a nonlinear term has no zero may stay assumed."""
    found = Proviso()
    for condition in conditions:
        start, z = region.since(condition), condition.term
        names = region.names.union(r.index for r in condition.scope)
        if start is None and (condition.kind is not Kind.NONZERO or is_linear(z, names)):
            return None
        if start is None and len(own := z.free & names) == 1:
            (name,) = own
            if (bound := _after_zeros(z, Region(name, pending=region.pending))) is not None:
                start = region.since(natural(Symbol(name) - bound).within(*condition.scope))
        found &= Proviso(0, (condition,)) if start is None else Proviso(start)
    return found


def _after_zeros(z: Term, region: Region) -> int | None:
    """The natural number after the last zero of a sequence, if that can be bounded."""

    def task(expansion: Expansion) -> int | None:
        expansion.invert(expansion(z))
        start = expansion.proviso.start
        while start and expansion.evaluator.at(z, region.variable, start - 1):
            start -= 1
        return None if expansion.proviso.assumed else start

    try:
        found = expanding(task, region)
    except RejectedError:
        found = None
    if found is not None or not alternates(z, n := region.variable):
        return found
    bound = all_of(_after_zeros(on_class(z, n, 2, r), region) for r in (0, 1))
    return bound and 2 * bound


def expanding(task: Callable[[Expansion], Outcome], region: Region) -> Outcome:
    numbers = Numbers(region.names | region.pending)
    return with_numbers(lambda _: task(Expansion(numbers, region)), numbers)


class Expansion:
    """Expands terms. All that it has returned is defined and right under ``proviso``."""

    def __init__(self, numbers: Numbers, region: Region) -> None:
        self.evaluator, self.region = Evaluator(numbers, unfolds=True), region
        self.n, self.proviso = region.variable, Proviso()
        #: Returns an equal term for a sum or product; ``None`` makes it an atom.
        self.rewrite: Callable[[Iteration], Term | None] = lambda _: None
        #: Is called with a term that has no expansion.
        self.refuse: Callable[[Term], None] = lambda _: None
        self._known: dict[Term, Element] = {}
        self._atoms: dict[Hashable, Iteration] = {}

    def require(self, conditions: Iterable[Condition], term: Term) -> None:
        if (found := established(conditions, self.region)) is None:
            raise RejectedError(f"{show(term)} is not seen to be defined for all large {self.n}")
        self.proviso &= found

    def holds(self, *conditions: Condition) -> bool:
        if (start := self.region.all(conditions)) is not None:
            self.proviso &= Proviso(start)
        return start is not None

    def __call__(self, term: Term) -> Element:
        if self.n not in term.free or term.is_polynomial:
            return self.evaluator(term, {})
        if term not in self._known:
            if (value := self._expand(term)) is None:
                self.refuse(term)
                raise RejectedError(f"{show(term)} is not built from nested sums and products")
            self._known[term] = value
        return self._known[term]

    def _expand(self, term: Term) -> Element | None:
        if isinstance(term, Add):
            return sum(map(self, term.args), rational(0))
        if isinstance(term, Mul):
            value = self.evaluator.one
            for factor in sorted(term.args, key=lambda factor: factor.depth):
                if value or not factor.depth:
                    value *= self(factor)
                else:
                    self.require(requirements(factor), factor)
            return value
        if isinstance(term, Pow):
            return self._power(*term.args)
        if isinstance(term, Iteration):
            return self._iteration(term)
        if isinstance(term, Gamma):
            if integer_slope(z := term.argument, self.n) is None:
                return None
            # The atom has an argument between z and the multiple of n in z.
            self.require([regular(z - 1), natural(Symbol(self.n) - 1)], term)
            return Gamma.at(self(z), self.evaluator)
        assert isinstance(term, Call)
        for found in term.cases:
            if self.holds(*found.guard):
                return self(unrounded(found.value, [self.n]))
        if term.is_sequence:
            return self._sequence(term)
        if isinstance(term, Log) and (primes := self._positive_factors(term.args[0])):
            return sum((self.evaluator(Log(z), {}) * e for z, e in primes), rational(0))
        if isinstance(term, Iterated) and self.holds(noninteger(term.args[term.place])):
            # Between the integers the function still has its recurrence.
            self.require(term.needs(lambda _: False), term)
            return self(term.iteration())
        return None

    def _sequence(self, call: Call) -> Element | None:
        call = cast(Call, call.with_args(self.evaluator.write(self(arg)) for arg in call.args))
        self.require(call.domain, call)
        if (found := call.lowered(self.evaluator.numbers)) is None:
            return self.evaluator(call, {})
        return self(found.value) if self.holds(*found.guard) else None

    def _positive_factors(self, z: Term) -> list[tuple[Term, int]]:
        """A constant and polynomials in `n`, of which all but one are positive, with their exponents."""
        if self.varying(value := self(z)) != [Symbol(self.n)]:
            return []
        c, primes = self._primes(value)
        found, constant = [], Number(c)  # type: list[tuple[Term, int]], Term
        for p, e in primes:
            if self.n not in p.free:
                constant *= p**e
            elif p.free != {self.n} or not (sign := self._sign(p, 0)):
                return [(z, 1)] if z.is_polynomial and self.holds(nonzero(z)) else []
            else:
                found, constant = [*found, (p * sign, e)], constant * sign ** abs(e)
        return [(constant, 1), *found]

    def _power(self, base: Term, exponent: Term) -> Element | None:
        if (e := self(exponent).as_integer()) is not None:
            inverse = base.reciprocal() if isinstance(base, Call) and e < 0 else None
            if inverse and self.holds(*inverse.guard):
                return self(inverse.value) ** -e
            return self.invert(self(base)) ** -e if e < 0 else self(base) ** e
        if not (value := self(base)):
            return value if self.holds(nonnegative(exponent - 1)) else None
        if self.n not in exponent.free and (primes := self._positive_factors(base)):
            # Roots of different irreducible polynomials are independent, so no branch has to be chosen.
            parts = [self.evaluator.power(self(z), self(exponent) * e) for z, e in primes]
            return polynomials.product(parts, self.evaluator.one)
        atoms = self.varying(value)
        if not exponent.is_polynomial and self.varying(self(exponent)) not in (
            [],
            [Symbol(self.n)],
        ):
            return None
        if not all(isinstance(atom, Pow) for atom in atoms):
            return None
        self.invert(value)
        result = self.evaluator.power(value, self(exponent))
        is_plain = all(self.n not in as_power(atom)[0].free for atom in self.varying(result))
        return result if is_plain and not self._has_radical() else None

    def _has_radical(self) -> bool:
        return any(self.n in root.free for root in self.evaluator.numbers.roots.values())

    def _iteration(self, node: Iteration) -> Element | None:
        is_sum = isinstance(node, Sum)
        if (count := node.length.integer) is not None or self.holds(natural(-node.length)):
            return self._span(node, node.low, max(count or 0, 0))
        if other := self.rewrite(node):
            self.require(requirements(node, self.region.pending), node)
            return self(unrounded(other, [self.n]))
        if self.n in node.outer:
            self.require(requirements(node, self.region.pending), node)
            return self.evaluator.numbers.atom(node)
        if any(integer_slope(end, self.n) is None for end in (node.low, node.high)):
            return None
        self.require([regular(node.length)], node)
        # Two ranges whose moving ends differ by integers differ by some of their own terms.
        ends = (end - offset(end).floor() * (self.n in end.free) for end in (node.low, node.high))
        first = self._atoms.setdefault(node.over(*ends).canonical, node)
        if first is node:
            self.require(requirements(node, self.region.pending), node)
        head = self._span(node, node.low, int(offset(first.low - node.low).p))
        tail = self._span(node, first.high + 1, int(offset(node.high - first.high).p))
        atom = self.evaluator.numbers.atom(first)
        return head + atom + tail if is_sum else head * atom * tail

    def _span(self, node: Iteration, low: Term, count: int) -> Element:
        """The first terms from ``low`` on; for a negative count, the inverse of those before it."""
        steps = range(min(count, 0), max(check_shift(count), 0))
        values = [self(unrounded(node.at(low + i), [self.n])) for i in steps]
        if isinstance(node, Sum):
            return sum(values, rational(0)) * (-1 if count < 0 else 1)
        value = polynomials.product(values, self.evaluator.one)
        return self.invert(value) if count < 0 else value

    # Zeros

    def varying(self, f: Element) -> list[Term]:
        return [atom for atom in self.evaluator.numbers.atoms_of(f) if self.n in atom.free]

    def _primes(self, f: Element) -> tuple[Rational, list[tuple[Term, int]]]:
        c, rest = scaled(self.evaluator.write(f))
        pairs = (as_power(z) if as_power(z)[1].integer else (z, ONE) for z in factors(rest))
        return c, [(z, e.integer or 0) for z, e in pairs if z != ONE]

    def invert(self, f: Element) -> Element:
        """Return the inverse, after showing or assuming that there is one."""
        if not f:
            raise RejectedError(f"a denominator vanishes for all large {self.n}")
        for z in (z for z, e in self._primes(f)[1] if e > 0):
            if not self.holds(nonzero(z)) and not self._sign(z, _MOST_DIFFERENCES):
                self._assume_nonzero(z)
        return f.inverse()

    def _sign(self, z: Term, depth: int) -> int:
        """The sign for large `n`, or 0. A sequence keeps its sign once its differences have that."""
        for sign in 1, -1:
            if (start := self.region.sign(z * sign, True)) is not None:
                self.proviso &= Proviso(start)
                return sign
        if (
            not depth
            or z.free != {self.n}
            or not (step := self(z.subs({self.n: Symbol(self.n) + 1})) - self(z))
        ):
            return 0
        c, primes = self._primes(step)
        sign, m = 1 if c > 0 else -1, 0
        for p, e in primes:
            sign = sign and sign * self._sign(p, depth - 1) ** abs(e)
        while sign and (m := max(2 * m, self.proviso.start, 1)) <= _FARTHEST:
            value = self.evaluator.at(z * sign, self.n, m)
            if value and satisfies(
                Kind.NONNEGATIVE, approximation(self.evaluator.write(value), {})
            ):
                self.proviso &= Proviso(m)
                return sign
        return 0

    def _assume_nonzero(self, z: Term) -> None:
        first = self.proviso.start
        zeros = [m for m in range(_SCANNED) if not self.evaluator.at(z, self.n, first + m)]
        if zeros and zeros[-1] >= _SCANNED // 2:
            self.refuse(z)
            raise RejectedError(f"{show(z)} vanishes again and again")
        self.proviso &= Proviso(first + max(zeros, default=-1) + 1, (nonzero(z),))
