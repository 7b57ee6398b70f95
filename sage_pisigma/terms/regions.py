"""
Proving conditions throughout the ranges of some indices, for all large `n`.

Each answer is the `n` from which on the condition surely holds, or ``None`` if that was not shown.
A symbol that is no integer of the region is generic.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from flint import fmpq_poly

from ..arithmetic.extension import coordinates
from ..arithmetic.fraction import Fraction, polynomial
from ..arithmetic.ring import factorization
from .algebra import denominator, expanded, form, reindexed, slope
from .balls import Approximator, approximation, is_surely_nonzero, sample, satisfies
from .calls import Call
from .conditions import OF_CONVERGENCE, Condition, Kind, Range, nonzero
from .evaluation import Evaluator, value_of, with_numbers
from .functions.exponential_integral import ExponentialIntegral
from .functions.floor import Floor
from .functions.gamma import Gamma
from .functions.log import Log
from .inequalities import is_linear, refuted_from
from .numbers import Numbers
from .residues import is_integer, unrounded
from .term import (
    ONE,
    ZERO,
    Add,
    Constant,
    Iteration,
    Mul,
    Pow,
    Product,
    Rational,
    Sum,
    Symbol,
    Term,
    add,
    as_power,
    fresh,
    summands,
)

Since = int | None

#: A logarithm is not followed beyond this value.
_LARGEST_LOGARITHM = 9

#: For each condition of convergence, terms that imply it if they are positive.
_BOUNDS: dict[Kind, Callable[[Term], list[Term]]] = {
    Kind.INSIDE: lambda z: [1 - z, 1 + z],
    Kind.RIGHT: lambda z: [z],
    Kind.REAL: lambda z: [z],
}


def all_of(starts: Iterable[Since]) -> Since:
    found = 0
    for start in starts:
        if start is None:
            return None
        found = max(found, start)
    return found


def first_of(starts: Iterable[Since]) -> Since:
    return next((start for start in starts if start is not None), None)


@dataclass(frozen=True)
class Region:
    """The integers ``variable`` and ``integers``, at which the linear ``facts`` are not negative."""

    variable: str
    integers: frozenset[str] = frozenset()
    facts: tuple[Term, ...] = ()
    #: The symbols that are generic here, but will be integers in the end.
    pending: frozenset[str] = frozenset()

    @cached_property
    def names(self) -> frozenset[str]:
        return self.integers | {self.variable}

    def entered(self, node: Iteration) -> tuple[Iteration, Region]:
        """Return a sum or product over a new integer index, and the region of its body."""
        if node.index in self.names:
            node = node.renamed(fresh(node.index, self.names | node.free | self.pending))
        if not is_integer(node.low, self.names):
            node = reindexed(node, node.low)
        index, names = Symbol(node.index), self.names | {node.index}
        facts = (z for z in (index - node.low, node.high - index) if is_linear(z, names))
        return node, replace(
            self, integers=self.integers | {node.index}, facts=(*self.facts, *facts)
        )

    def all(self, conditions: Iterable[Condition]) -> Since:
        return all_of(map(self.since, conditions))

    def case_of(self, call: Call) -> tuple[Term, int] | None:
        """Return the first case of a function that holds throughout, and from where it does."""
        starts = ((found.value, self.all(found.guard)) for found in call.cases)
        return next(((value, start) for value, start in starts if start is not None), None)

    def since(self, condition: Condition) -> Since:
        region, term = self, condition.nested()
        for _ in condition.scope:
            assert isinstance(term, Iteration)
            node, region = region.entered(term)
            term = node.body
        start = region._since(condition.kind, term)
        return region._never() if start is None else start

    def _never(self, *forms: Term) -> Since:
        """From where on no point of the region makes all the forms nonnegative."""
        return refuted_from([*self.facts, *forms], self.variable)

    def _since(self, kind: Kind, z: Term) -> Since:
        if kind is Kind.NONZERO:
            return self._nonzero(z)
        if kind is Kind.CONTINUOUS:
            return None
        if kind in OF_CONVERGENCE and not z.free:
            return 0 if satisfies(kind, approximation(z, {})) else None
        if kind in OF_CONVERGENCE:
            return all_of(self.sign(value_of(t), True) for t in _BOUNDS[kind](z))
        varying = add(*(t for t in summands(z) if t.free & self.names))
        constant = add(*(t for t in summands(z) if not t.free & self.names))
        constant = constant if constant.is_polynomial else value_of(constant)
        z, is_whole = varying + constant, is_integer(varying, self.names)
        if kind in (Kind.NONNEGATIVE, Kind.NATURAL):
            whole = 0 if kind is Kind.NONNEGATIVE else self._since(Kind.INTEGER, z)
            return all_of([whole, self.sign(z, False)])
        if kind is Kind.INTEGER:
            return 0 if is_integer(unrounded(z, self.names), self.names) else None
        if constant.rational is None or not is_linear(z, self.names):
            # With a generic constant, a linear form is no rational number.
            is_generic = constant.rational is None and is_linear(varying, self.names)
            return 0 if is_generic else self.sign(z, False) if kind is Kind.REGULAR else None
        if is_whole and constant.integer is None:
            return 0
        below = unrounded(Floor(z), self.names)
        return self._never(below - z, *([-below - 1] if kind is Kind.REGULAR else []))

    def sign(self, z: Term, strict: bool) -> Since:
        """Show that a term is positive, or only not negative, where it is defined."""
        if is_linear(z, self.names):
            return self._never(-z if strict else -z - Rational(1, denominator(z)))
        if isinstance(z, Add):
            ways = self._by_summands, self._by_corner, self._by_logarithm
            return first_of(way(z, strict) for way in ways)
        if isinstance(z, Mul):
            return all_of(self.sign(t, strict) for t in z.args)
        if isinstance(z, Pow):
            base, e = z.args
            if (e.integer or 1) % 2 == 0 and base.is_polynomial and base.free <= self.names:
                return self._nonzero(base) if strict else 0
            return all_of([self._real(e), self.sign(base, strict or (e.rational or 0) <= 0)])
        if isinstance(z, Iteration):
            node, inner = self.entered(z)
            if z.is_infinite:
                return inner.sign(node.body, strict) if isinstance(z, Sum) or not strict else None
            filled = self.sign(z.length, True) if strict and isinstance(z, Sum) else 0
            return all_of(
                [filled, self._since(Kind.INTEGER, z.length), inner.sign(node.body, strict)]
            )
        if isinstance(z, Call) and z.is_natural and not strict:
            return 0
        if isinstance(z, Gamma):
            return self.sign(z.argument, True)
        if isinstance(z, Call) and z.free and (index := z.positive_with()):
            return all_of([self._since(Kind.INTEGER, z.args[0]), self.sign(index, strict)])
        if isinstance(z, Log) and z.free:
            return self.sign(z.args[0] - 1, strict)
        if isinstance(z, Call) and (found := self.case_of(z)):
            return all_of([found[1], self.sign(found[0], strict)])
        return (
            0
            if not z.free
            and satisfies(Kind.NONNEGATIVE, v := approximation(z, {}))
            and is_surely_nonzero(v)
            else None
        )

    def _real(self, z: Term) -> Since:
        """Show that a term is real where it is defined."""
        if z.is_polynomial:
            return 0 if z.free <= self.names else None
        is_whole = isinstance(z, Pow) and z.args[1].integer is not None
        if is_whole or isinstance(z, Add | Mul | ExponentialIntegral):
            return all_of(map(self._real, z.args))
        return self.sign(z.args[0] if isinstance(z, Log) else z, True)

    def _by_summands(self, z: Add, strict: bool) -> Since:
        """No summand is negative. Those that are polynomials in the variable count as one."""
        own = add(*(t for t in z.args if t.is_polynomial and t.free <= {self.variable}))
        start = _positive_from(own) if not is_linear(own, self.names) else None
        rest = z.args if start is None else [t for t in z.args if t not in summands(own)]
        if (weak := all_of(self.sign(t, False) for t in rest)) is None:
            return None
        if start is None:
            start = first_of(self.sign(t, True) for t in rest) if strict else 0
        return all_of([weak, start])

    def _by_logarithm(self, z: Add, _: bool) -> Since:
        """A logarithm exceeds a constant where its argument exceeds the exponential function of that."""
        log = add(*(t for t in z.args if t.free))
        c = (
            approximation(-add(*(t for t in z.args if not t.free)), {})
            if isinstance(log, Log)
            else None
        )
        if (
            c is None
            or not (c := Approximator(64).ball(c)).imag().is_zero()
            or not c.real() < _LARGEST_LOGARITHM
        ):
            return None
        return self.sign(log.args[0] - int(c.real().exp().upper().ceil()), True)

    def _by_corner(self, z: Term, strict: bool) -> Since:
        """A polynomial is positive if its coefficients are, in forms that are not negative."""
        if not (z.is_polynomial and z.free <= self.names):
            return None
        for fact in reversed(self.facts):
            # The innermost index of a fact is the one that no earlier fact has.
            earlier = {self.variable}.union(*(f.free for f in self.facts[: self.facts.index(fact)]))
            if len(new := fact.free - earlier) == 1 and slope(fact, name := min(new)) == 1:
                z = z.subs({name: 2 * Symbol(name) - fact})
            elif new & z.free:
                return None
        if not (z.is_polynomial and z.free <= {self.variable}.union(*(f.free for f in self.facts))):
            return None
        parts = form(expanded(z))
        return 0 if all(c > 0 for c in parts.values()) and (ONE in parts or not strict) else None

    def _nonzero(self, z: Term) -> Since:
        if is_linear(z, self.names):
            return self._never(z, -z)
        if isinstance(z, Mul):
            return all_of(map(self._nonzero, z.args))
        if isinstance(z, Pow):
            base, e = z.args
            poles = base.domain if isinstance(base, Call) and (e.rational or 0) < 0 else ()
            return all_of([self._nonzero(base), self.all(poles)])
        if isinstance(z, Product):
            return self.since(nonzero(z.body).within(Range.of(z)))
        if isinstance(z, Gamma | Symbol):
            return 0
        if isinstance(z, Call) and z.positive_with() and (start := self.sign(z, True)) is not None:
            return start
        if isinstance(z, Call) and not z.stays and (found := self.case_of(z)):
            return all_of([found[1], self._nonzero(found[0])])
        if z.free.isdisjoint(self.names):
            return 0 if _is_generically_nonzero(z) else None
        if not z.holds(Call, Iteration) and (start := self._by_factors(z)) is not None:
            return start
        return first_of(self.sign(z * sign, True) for sign in (1, -1))

    def _by_factors(self, z: Term) -> Since:
        def task(evaluator: Evaluator) -> Since:
            value = evaluator(z, {})
            assert isinstance(value, Fraction)
            primes = (polynomial(value.ring, p) for p, _ in factorization(value.num)[1])
            return all_of(self._prime(evaluator, p) for p in primes) if value else None

        return with_numbers(task, Numbers(self.names | self.pending))

    def _prime(self, evaluator: Evaluator, p: Fraction) -> Since:
        """
        Show that an irreducible polynomial in integers, parameters and their powers has no zero.

        It has none if the coefficient of some monomial in the parameters has none, and no other
        monomial can have the same exponents.
        """
        numbers, z = evaluator.numbers, evaluator.write(p)
        atoms = [
            a for a in numbers.atoms_of(p) if a.data not in self.names or not isinstance(a, Symbol)
        ]
        if len(p.num) == 1 and z.free.isdisjoint(self.names) or not isinstance(z, Add):
            return self._nonzero(as_power(z)[0]) if z.free & self.names else 0
        if not atoms:
            if p.ring.is_algebraic(p.num):
                return first_of(self._nonzero(evaluator.write(c)) for c in coordinates(p))
            return self._polynomial(z, p)
        bases = [as_power(atom) for atom in atoms]
        if not all(isinstance(b, Symbol | Constant) and b.data not in self.names for b, _ in bases):
            return None
        groups = [
            ([add(*(e * i for (b, e), i in zip(bases, key) if b == q)) for q, _ in bases], c)
            for key, c in numbers.monomials(p, atoms).items()
        ]

        def apart(first: list[Term], second: list[Term]) -> Since:
            return first_of(self._nonzero(expanded(a - b)) for a, b in zip(first, second))

        return first_of(
            all_of(
                [
                    self._nonzero(evaluator.write(c)),
                    *(apart(own, other) for other, _ in groups if other is not own),
                ]
            )
            for own, c in groups
        )

    def _polynomial(self, z: Term, p: Fraction) -> Since:
        if is_linear(z, self.names):
            return self._never(z, -z)
        if _is_univariate(p):
            return 0
        return first_of(self.sign(z * sign, True) for sign in (1, -1))


def _positive_from(z: Term) -> Since:
    """From where a polynomial in one symbol is positive, because all its derivatives are."""
    x, f = fmpq_poly([0, 1]), fmpq_poly()
    for monomial, c in form(expanded(z)).items():
        f += c * x ** (as_power(monomial)[1].integer if monomial.free else 0)
    if f.is_zero() or f.leading_coefficient() < 0:
        return None
    low, high = 0, int(max(abs(c) for c in (f / f.leading_coefficient()).coeffs()).ceil()) + 2
    while low < high:
        coefficients = f(x + (middle := (low + high) // 2)).coeffs()
        is_past = coefficients[0] > 0 and min(coefficients) >= 0
        low, high = (low, middle) if is_past else (middle + 1, high)
    return low


def _is_univariate(p: Fraction) -> bool:
    """Return whether a polynomial is one in a single linear form. If irreducible, it has no rational zero."""
    first, *others = (d for i in range(p.ring.width) if not (d := p.num.derivative(i)).is_zero())
    return all(d * first.leading_coefficient() == first * d.leading_coefficient() for d in others)


def _is_generically_nonzero(z: Term) -> bool:
    """Whether a constant is not 0, whatever relations hold among its atoms."""
    if is_surely_nonzero(approximation(z, sample(z.free))):
        return True
    value = value_of(z)
    return value != ZERO and not value.holds(Call, Iteration, Constant)
