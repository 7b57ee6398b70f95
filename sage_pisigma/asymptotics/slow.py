r"""
The coefficients of expansions: functions of `L = \log n` that lie between all powers of `n`.

They form a differential field. Its first generator is `L`; logarithms, exponentials and integrals join
it as they are met. The size of an element comes from its own expansion for large `L`. So a relation among
the generators that is not seen here makes that expansion cancel, and never leads to a wrong size.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from ..arithmetic import polynomials
from ..arithmetic.element import Element
from ..arithmetic.fraction import Fraction, polynomial, rational
from ..terms.algebra import expanded
from ..terms.balls import is_complex
from ..terms.calls import Call, Names
from ..terms.conditions import as_rational
from ..terms.evaluation import Evaluator
from ..terms.functions.exponential_integral import ExponentialIntegral
from ..terms.functions.log import Log
from ..terms.term import ONE, E, Symbol, Term, factors, multiply, summands

L = rational(1).generator(1)
_ZERO = rational(0)

#: Puts `L + s` for `L`.
Shift = Callable[[Element], Element]


class Primitive(Call):
    """The slow `y` with `y' + a y = c`, for the arguments `a` and `c`. Here `a` is constant or unbounded."""

    names, arity = Names("primitive"), (2, 2)


@dataclass(frozen=True)
class Size:
    """A function is like ``constant`` times the positive ``term``."""

    constant: Element
    term: Term
    #: -1 if it tends to 0, 1 if it is unbounded, else 0.
    trend: int
    #: Whether its integral over `L` converges.
    is_integrable: bool


class Inner(Protocol):
    """Expands terms for large `L`."""

    def size(self, term: Term) -> Size: ...

    def constant(self, term: Term, offset: Element) -> Element:
        """Return the constant in the expansion at `L` plus an offset."""

    def lasting(self, term: Term) -> Term:
        """Return the terms that do not tend to 0."""


@dataclass(frozen=True)
class _Generator:
    #: Its definition in the symbol for `L`, and its name in `n`.
    definition: Term
    name: Term
    shifted: Callable[[Shift, Element], Element]
    #: It solves `t' = s - r t` for the source and the rate.
    source: Element
    rate: Element = _ZERO
    #: The function whose logarithm it is.
    argument: Element | None = None


def exponential_of(z: Term) -> Term:
    """Return the exponential function, in which a multiple of a logarithm is a power."""
    powers = []
    for part in summands(expanded(z)):
        logs = [f for f in factors(part) if isinstance(f, Log)]
        log = max(logs, key=lambda f: (len(f.free), f.size), default=None)
        rest = multiply(*(f for f in factors(part) if f is not log))
        powers.append((log.args[0] if log else E) ** rest)
    return multiply(*powers)


def placeholders(c: Element) -> dict[str, Element]:
    """Return the generators up to those of an element, by names that no user's symbol has."""
    return {f"slow {level}": c.generator(level) for level in range(1, c.level() + 1)}


class SlowFunctions:
    """The field for one variable. ``inner`` makes the expander for a symbol that stands for `L`."""

    def __init__(self, evaluator: Evaluator, n: str, inner: Callable[[str], Inner]) -> None:
        self.evaluator, self.n, self._log, self._make = evaluator, n, Symbol(f"log {n}"), inner
        self._generators = [_Generator(self._log, Log(Symbol(n)), lambda _, s: L + s, rational(1))]
        self._sizes: dict[Element, Size] = {}

    @cached_property
    def inner(self) -> Inner:
        return self._make(self._log.data)

    def _joined(self, new: _Generator) -> Element:
        known = [g.definition for g in self._generators]
        if new.definition not in known:
            self._generators.append(new)
        return L.generator([*known, new.definition].index(new.definition) + 1)

    def _used(self, c: Element) -> list[tuple[int, _Generator]]:
        return [(i, g) for i, g in enumerate(self._generators[: c.level()], 1) if c.has(i)]

    # Terms

    def _write(self, c: Element, generators: list[Term]) -> Term:
        return self.evaluator.numbers.write(c, self.evaluator.field, generators[: c.level()])

    def definition(self, c: Element) -> Term:
        """Return a function in the symbol for `L`."""
        return self._write(c, [g.definition for g in self._generators])

    def term(self, c: Element) -> Term:
        """Return a function in `n`. An integral without a name stays a :class:`Primitive`."""
        return self._write(c, [g.name for g in self._generators])

    def outer(self, definition: Term) -> Term:
        return definition.subs({self._log.data: Log(Symbol(self.n))})

    def is_real(self, c: Element) -> bool:
        term = self.definition(c)
        return term.free <= self._log.free and not is_complex(term)

    # Sizes

    def size(self, c: Element) -> Size:
        """Return the size of a function other than 0."""
        if c.level() <= 1:
            d = c.degree(1)
            term = self._generators[0].name ** d if d else ONE
            return Size(c.leading(1), term, (d > 0) - (d < 0), d < -1)
        if c not in self._sizes:
            own = self.inner.size(self.definition(c))
            self._sizes[c] = Size(own.constant, self.outer(own.term), own.trend, own.is_integrable)
        return self._sizes[c]

    def parts(self, c: Element) -> list[Element]:
        """Split a function by the sums among its constants. A bound of the parts needs no values of those."""
        assert isinstance(c, Fraction)
        numbers = self.evaluator.numbers
        tops = numbers.monomials(c, [a for a in numbers.atoms_of(c) if a.depth]).values()
        return [top / polynomial(c.ring, c.den) for top in tops]

    def constant(self, c: Element) -> Element:
        """Return the constant in the expansion of a function."""
        if c.level() > 1:
            return self.inner.constant(self.definition(c), _ZERO)
        return _polynomial_part(c).coefficient(1, 0)

    def lasting(self, c: Element) -> Term:
        """Return in `n` the terms of the expansion of a function that do not tend to 0."""
        if c.level() > 1:
            return self.outer(self.inner.lasting(self.definition(c)))
        return self.term(_polynomial_part(c))

    def slope(self, c: Element) -> Element:
        """Return the coefficient of `L`, in a function that is rational or grows no faster than `L`."""
        if c.level() <= 1:
            return _polynomial_part(c).coefficient(1, 1)
        return _ZERO if (size := self.size(c / L)).trend else size.constant

    def large_part(self, c: Element) -> Element:
        """Return what must be taken from a function without a slope, so that it grows more slowly than `L`."""
        if c.level() > 1 and self.size(c / L).trend < 0:
            return _ZERO
        return (c if c.level() > 1 else _polynomial_part(c)) - self.constant(c)

    # Operations

    def derivative(self, c: Element) -> Element:
        if c.level() <= 1:
            return polynomials.derivative_of_fraction(c, 1) if c.level() else _ZERO
        parts = (
            _partial(c, level) * (g.source - g.rate * c.generator(level))
            for level, g in self._used(c)
        )
        return sum(parts, _ZERO)

    def shifted(self, c: Element, s: Element) -> Element:
        """Return a function at `L + s`."""
        if c.level() <= 1:
            return c.substitute([(1, L + s)])
        names = [*placeholders(c)]
        images = {
            names[level - 1]: g.shifted(lambda d: self.shifted(d, s), s)
            for level, g in self._used(c)
        }
        return self.evaluator(self._write(c, [*map(Symbol, names)]), images)

    def log(self, c: Element) -> Element:
        """Return the logarithm of a function over the constant of its size."""
        found = _ZERO
        while level := c.level():
            for prime, e in c.factors(level).items():
                u = prime / self.size(prime).constant
                found, c = found + self._log_of(u) * e, c / u**e
        return found

    def _log_of(self, u: Element) -> Element:
        def shifted(shift: Shift, _: Element) -> Element:
            return self.log(shift(u))

        names = Log(self.definition(u)), Log(self.term(u))
        return self._joined(_Generator(*names, shifted, self.derivative(u) / u, argument=u))

    def exp(self, c: Element) -> Element:
        """Return the exponential of a function that grows more slowly than `L`."""
        found: Element = rational(1)
        for level, g in self._used(c):
            if g.argument is not None and not (e := _partial(c, level)).level():
                whole = int(r.floor()) if (r := as_rational(e)) is not None else 0
                t = c.generator(level)
                found, c = found * g.argument**whole * self._exp_of((e - whole) * t), c - e * t
        k = self.constant(c)
        return found * self._exp_of(c - k) * self.evaluator(exponential_of(self.term(k)), {})

    def _exp_of(self, c: Element) -> Element:
        if not c:
            return rational(1)
        names = exponential_of(self.definition(c)), exponential_of(self.term(c))
        rate = -self.derivative(c)
        return self._joined(_Generator(*names, lambda shift, _: self.exp(shift(c)), _ZERO, rate))

    def solved(self, c: Element, a: Element) -> Element:
        """Return a slow `y` with `y' + a y = c`, where `a` is constant or unbounded."""
        if not c:
            return c
        if not a.level() and is_polynomial(c):
            if a:
                return (c - self.solved(self.derivative(c), a)) / a
            raised = (d / (i + 1) for i, d in enumerate(c.coefficients(1)))
            return polynomials.evaluate([_ZERO, *raised], L)
        y = None if a.level() else self._by_parts(c, a) if c.level() > 1 else self._at_pole(c, a)
        if y is None:
            return self._primitive(c, a)
        return y + self.solved(c - self.derivative(y) - a * y, a)

    def _at_pole(self, c: Element, a: Element) -> Element:
        """What lowers the order of one pole of a rational function, as in Hermite's reduction."""
        prime, e = next((p, -e) for p, e in c.factors(1).items() if e < 0)
        top = polynomials.polar_part(c, prime, e, 1) * prime**e
        if e > 1:
            factor = self.derivative(prime) * (1 - e)
            return polynomials.quotient_in(top, factor, prime, 1) / prime ** (e - 1)
        if not a and prime.degree(1) == 1:
            return top * self._log_of(prime)
        parts = enumerate(top.coefficients(1))
        return sum((d * self._primitive(L**i / prime, a) for i, d in parts if d), _ZERO)

    def _by_parts(self, c: Element, a: Element) -> Element | None:
        """What lowers the degree in the last generator, if the ones before it suffice for that."""
        last = self._generators[(level := c.level()) - 1]
        if last.rate.level() or not c.is_polynomial(level):
            return None
        y = self.solved(c.leading(level), a - last.rate * (degree := c.degree(level)))
        return y * c.generator(level) ** degree if y.level() < level else None

    def _primitive(self, c: Element, a: Element) -> Element:
        definition = Primitive(self.definition(a), self.definition(c))

        def shifted(shift: Shift, s: Element) -> Element:
            y = self.solved(shift(c), shift(a))
            return y if a else y - self.constant(y) + self.inner.constant(definition, s)

        name = self._as_exponential_integral(c, a) or self.outer(definition)
        return self._joined(_Generator(definition, name, shifted, c, a))

    def _as_exponential_integral(self, c: Element, a: Element) -> Term | None:
        """For `c = 1/(L + b)` it is `e^{-z} Ei(z)` with `z = a (L + b)`, away from the branch cut."""
        rate, b = as_rational(a), c.inverse() - L
        if not rate or b.level() or rate < 0 and not self.is_real(b):
            return None
        z = self.term(b) * rate
        whole = ExponentialIntegral(self.term(L) * rate + z)
        return Symbol(self.n) ** -rate * exponential_of(-z) * whole


def is_polynomial(c: Element) -> bool:
    return c.level() <= 1 and c.is_polynomial(1)


def _polynomial_part(c: Element) -> Element:
    return polynomials.divide(c * (d := c.denominator(1)), d, 1)[0]


def _partial(c: Element, level: int) -> Element:
    """The derivative by one generator."""
    assert isinstance(c, Fraction)
    i = c.ring.position(level)
    top = c.num.derivative(i) * c.den - c.num * c.den.derivative(i)
    return polynomial(c.ring, top) / polynomial(c.ring, c.den) ** 2
