"""
Terms as expansions.

Scales are always exact. An expander for balls takes them, and the terms that cancel, from an exact one.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from dataclasses import replace
from functools import reduce

from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from ..arithmetic.laurent import EXP, LOG
from ..terms.algebra import expanded, indefinite, integer_slope, offset, reindexed, slope
from ..terms.calls import Call, Inverse, Iterated
from ..terms.conditions import as_rational
from ..terms.functions.floor import Floor
from ..terms.functions.gamma import Gamma
from ..terms.functions.harmonic_number import HarmonicNumber
from ..terms.functions.log import Log
from ..terms.functions.psi import Psi
from ..terms.functions.zeta import Zeta
from ..terms.numbers import element_of
from ..terms.printing import show
from ..terms.radicals import unity
from ..terms.regions import Region
from ..terms.requirements import requirements
from ..terms.residues import alternates, checked_period, growth, on_class, period
from ..terms.term import (
    EULER,
    HALF,
    ONE,
    PI,
    ZERO,
    Add,
    E,
    Iteration,
    Mul,
    Pow,
    Product,
    Rational,
    Sum,
    Symbol,
    Term,
    add,
)
from ..terms.values import UndefinedError, written_out
from . import scales
from .expansions import Expansion, Monomial, Oscillation, exponent_of, exponential, scale_at
from .finite_parts import constant_of
from .scales import Scale
from .series import Coefficients, ExactSeries, Series
from .slow import L, Primitive
from .summing import antidifference

_ONE = Rational(1)


def _unsupported(term: Term) -> NotImplementedError:
    return NotImplementedError(f"no asymptotic expansion is known for {show(term)}")


def _by_parity(node: Iteration) -> Term:
    """A sum or product as those of every second term."""
    k, low = node.index, node.low.integer or 0
    halves = ((on_class(node.body, k, 2, r), Floor((node.high - r) / 2)) for r in (low, low + 1))
    return node.join(*(node.of(body).over(0, last) for body, last in halves))


class Expander:
    def __init__(self, kind: Coefficients, n: str, is_careful: bool = False) -> None:
        self._is_careful = is_careful
        self.kind, self.n, self.evaluator, self.region = kind, n, kind.evaluator, Region(n)
        self._known: dict[Term, Expansion] = {}

    # What an expander for balls overrides.

    @property
    def exact(self) -> Expander:
        return self

    def require(self, start: int) -> None:
        """Note that a formula holds only from some index on."""

    def moved(self, slope: Rational, offset: Element) -> Expander:
        """Return the expander for what will be taken at `a n + b`."""
        return self

    def constant(self, node: Iteration, rest: Expansion) -> Expansion:
        """Return the constant that a sum or product up to `n` has beside the rest of its expansion."""
        return self(constant_of(node))

    def cancelled(self, term: Add, f: Expansion) -> Expansion:
        """Drop constants that cancel. A large factor would turn them into an error term."""
        plain = f.plain
        assert isinstance(plain, ExactSeries)
        is_open = self._is_careful and term.holds(Iteration, Iterated) and plain.order is None
        return (
            Expansion(self.kind, {**f.parts, scales.ONE: plain.settled()}.items()) if is_open else f
        )

    # Terms

    def __call__(self, term: Term) -> Expansion:
        if (found := self._known.get(term)) is None:
            found = self._known[term] = self._read(term)
        return found

    def _read(self, term: Term) -> Expansion:
        kind, n = self.kind, self.n
        if n not in term.free:
            return Expansion.of(kind.constant(self.evaluator(term, {})))
        if isinstance(term, Symbol | Add) and term.is_polynomial:
            c = self.evaluator(term, {n: L}).coefficients(1)
            return Expansion.of(kind.series(c[::-1], 1 - len(c)))
        if isinstance(term, Add):
            return self.cancelled(term, reduce(operator.add, map(self, term.args)))
        if isinstance(term, Mul):
            return reduce(operator.mul, map(self, term.args))
        if (count := period(term, n)) > 1:
            return self._by_classes(term, count)
        if isinstance(term, Iteration):
            return self._iteration(term)
        try:
            return self._power(term) if isinstance(term, Pow) else self._call(term)
        except Oscillation as error:
            if not error.is_periodic:
                raise
            return self._by_classes(term, 2)

    def _at(self, term: Term, slope: Rational, offset: Element) -> Expansion:
        return self.moved(slope, offset)(term).at(slope, offset, self.kind)

    def _linear(self, z: Term, inside: Term) -> tuple[Rational, Element]:
        if not (a := slope(z := expanded(z), self.n)):
            raise _unsupported(inside)
        return a, self.evaluator(z.subs({self.n: 0}), {})

    def _by_classes(self, term: Term, count: int) -> Expansion:
        total = Expansion(self.kind)
        for r in range(checked_period(count)):
            waves = (unity(j, count) ** (Symbol(self.n) - r) for j in range(count))
            own = self._at(on_class(term, self.n, count, r), _ONE / count, rational(-r, count))
            total += own * self(add(*waves) / count)
        return total

    # Powers and logarithms

    def split(self, term: Term) -> tuple[Monomial, Expansion] | None:
        """Return the leading term `m` and the `f` for which a term is `m (1 + f)`; nothing for 0."""
        if (lead := self.exact(term).leading()) is None:
            return None
        return lead, (self(term) * Expansion.monomial(self.kind, lead.inverse())).decaying()

    def _power(self, term: Pow) -> Expansion:
        base, exponent = term.args
        e = exponent.integer
        inverse = base.reciprocal() if isinstance(base, Call) and (e or 0) < 0 else None
        if inverse and (start := self.region.all(inverse.guard)) is not None:
            self.require(start)
            return self(inverse.value**-exponent)
        if e is not None and e >= 0:
            return self(base) ** e
        if base.rational == 0 and (growth(exponent, self.n) or 0) > 0:
            self.require(self.region.sign(exponent, True) or 0)
            return Expansion(self.kind)
        if e is None and base.is_polynomial and self.n not in base.free and base != ZERO:
            # A geometric sequence is a scale as it stands.
            if exponent.is_polynomial and (a := integer_slope(expanded(exponent), self.n)):
                ratio, first = (
                    self.evaluator(base**z, {}) for z in (a, exponent.subs({self.n: 0}))
                )
                return Expansion.of(self.kind.constant(first), Scale(base=ratio))
        if e is None:
            argument = exponent if base == E else exponent * Log(base)
            found = exponential(self(argument), self.exact(argument))
            return self._by_classes(term, 4) if any(a.square == -1 for a in found.parts) else found
        if (lead := self.exact(base).leading()) is None:
            raise UndefinedError(f"{show(term)} divides by zero for all large {self.n}")
        return self.reciprocal(base, lead, -e)

    def reciprocal(self, term: Term, lead: Monomial, power: int) -> Expansion:
        """Return a power of the reciprocal of a term with this leading term."""
        return self(term).reciprocal(lead, power)

    def _logarithm(self, term: Log) -> Expansion:
        if (found := self.split(term.args[0])) is None:
            raise UndefinedError(f"{show(term)} is undefined for all large {self.n}")
        (lead, rest), sizes = found, self.kind.sizes
        # Only so the logarithm of the product is the sum of the logarithms.
        bases = (self.evaluator.write(c) for c in (lead.scale.square, lead.scale.base))
        is_real = all(map(sizes.slow.is_real, [lead.scale.power, *(c for _, c in lead.scale.rest)]))
        if not is_real or any(self.region.sign(c, True) is None for c in bases):
            raise _unsupported(term)
        c = sizes.slow.size(lead.coefficient).constant
        sides = (self.region.sign(-z, True) for z in (self.evaluator.write(c), term.args[0]))
        if next(sides) is not None and next(sides) is None:
            raise NotImplementedError(f"{show(term)} tends to the branch cut")
        return self._log_of(lead) + rest.applied(LOG)

    def _log_of(self, lead: Monomial) -> Expansion:
        """Some logarithm of a leading term."""
        kind, scale, log = self.kind, lead.scale, self.kind.logarithm
        half, g = log(scale.square) / 2, element_of(scale.factorial)
        linear = log(scale.base) - half + (L - 1) * g
        last = log(kind.slow.size(lead.coefficient).constant) + kind.slow.log(lead.coefficient)
        last += L * (scale.power + lead.exponent)
        return Expansion.of(kind.series([half, linear, last], -2)) + exponent_of(kind, scale)

    # Functions

    def _call(self, term: Term) -> Expansion:
        assert isinstance(term, Call)
        if isinstance(term, Log):
            return self._logarithm(term)
        if isinstance(term, Gamma):
            return self._gamma(term)
        if isinstance(term, Primitive):
            return self._primitive(term)
        if isinstance(term, Inverse):
            return self(term.logarithmic())
        if isinstance(term, Psi) and term.order is not None:
            return self(term.harmonic())
        if isinstance(term, Floor) and (rounded := on_class(term, self.n, 1, 0)) != term:
            return self(rounded)
        if isinstance(term, HarmonicNumber) and slope(expanded(term.args[0]), self.n) is None:
            if period(term, self.n) == 1:
                return self._harmonic(term)
        if found := self.region.case_of(term):
            self.require(found[1])
            return self(found[0])
        slopes = [a for z in term.args if (a := slope(expanded(z), self.n))]
        if (count := math.lcm(*(int(a.q) for a in slopes))) > 1:
            return self._by_classes(term, count)
        if isinstance(term, HarmonicNumber) and slopes and slopes[0] > 0:
            b, node = term.args[0].subs({self.n: 0}), term.iteration()
            assert isinstance(node, Iteration)
            rest = reindexed(node.over(b + 1, node.high), b)
            return self(term.with_args([b, *term.args[1:]]) + rest)
        raise _unsupported(term)

    def _harmonic(self, term: HarmonicNumber) -> Expansion:
        """At any positive argument, the error of the series of Euler and Maclaurin is below the next term."""
        z, r = term.args[0], (*term.args, ONE)[1].integer or 0
        if r < 1 or (start := self.region.sign(z, True)) is None:
            raise _unsupported(term)
        self.require(start)
        main = Log(z) + EULER if r == 1 else Zeta(r) - z ** (1 - r) / (r - 1)
        *first, last = (
            z ** (1 - r - j) * (Rational.bernoulli(j) * math.comb(r + j - 2, j - 1) / j)
            for j in range(2, self.kind.precision + 4, 2)
        )
        return self(main + z**-r / 2 - add(*first)) + self(last).mapped(lambda s: s.bounded())

    def _primitive(self, term: Primitive) -> Expansion:
        r"""It is an integral, or else `c/a - (c/a)'/a + \dots`."""
        a, c = term.args

        def mapped(f: Expansion, change: Callable[[Series, Element], Series]) -> Expansion:
            if not all(scale.is_power for scale in f.parts):
                raise _unsupported(term)
            return Expansion(self.kind, ((b, change(s, b.power)) for b, s in f.parts.items()))

        if a == ZERO:
            found = mapped(self(c), lambda s, power: s.integral(power))
            return found - Expansion.of(found.plain.constant())
        found, step = Expansion(self.kind), self(c / a)
        for _ in range(self.kind.precision):
            found += step
            step = mapped(step, lambda s, power: s.derivative(power)) * self(-1 / a)
        return found + step.mapped(Series.bounded)

    def _gamma(self, term: Gamma) -> Expansion:
        """Stirling's series. Its error is bounded by the next term, times a power of 2."""
        kind, z = self.kind, term.argument
        a, b = self._linear(z, term)
        if a < 0:
            if a.q != 1 or b.as_integer() is not None:
                raise UndefinedError(f"{show(term)} has poles at large {self.n}")
            c = self.evaluator.write(b)
            return self(Gamma(c) * Gamma(1 - c) * (-1) ** (Symbol(self.n) * a) / Gamma(1 - z))
        count = (kind.precision + 1) // 2
        *first, last = (
            Rational.bernoulli(j + 1) / (j * (j + 1)) for j in range(1, 2 * count + 1, 2)
        )
        series = kind.series([element_of(c * i) for c in first for i in (1, 0)], 1)
        error = kind.series([element_of(last * 2 ** (count + 1))], 2 * count - 1)
        series += error.bounded(b.as_rational() is not None)
        factor = Expansion.of(series).at(a, b - 1).applied(EXP)
        main = scale_at(kind, Scale(factorial=_ONE, power=rational(1, 2)), a, b - 1)
        return (main * factor).scaled(
            self.evaluator(PI**HALF, {}) * kind.power(rational(2), rational(1, 2))
        )

    # Sums and products

    def _iteration(self, node: Iteration) -> Expansion:
        n = self.n
        if node.length.integer is not None:
            return self(written_out(node))
        if n in node.outer:
            if node.is_infinite or (pieces := indefinite(node, [n])) is None:
                raise _unsupported(node)
            return self(node.join(*(reindexed(*piece) for piece in pieces)))
        up, down = (0 if node.is_infinite else growth(node.high, n)), growth(node.low, n)
        if up is None or down is None:
            raise _unsupported(node)
        if up < down and not node.is_infinite:
            self.require(self.region.sign(-node.length, False) or 0)
            return self(node.join())
        if down < 0:
            middle = node.high if not up and not node.is_infinite else ZERO
            lower = reindexed(node.over(node.low, middle), ZERO, -1)
            return self(node.join(lower, node.over(middle + 1, node.high)))
        if down:
            if (first := Region(node.index).all(requirements(node.body))) is None:
                raise _unsupported(node)
            whole, head = node.over(first, node.high), node.over(first, node.low - 1)
            self.require(self.region.sign(head.length, False) or 0)
            self.require(0 if node.is_infinite else self.region.sign(node.length, False) or 0)
            return self(whole - head if isinstance(node, Sum) else whole / head)
        if node.high != Symbol(n):
            return self._at(node.over(node.low, Symbol(n)), *self._linear(node.high, node))
        if isinstance(node, Product) and self._turns(node):
            return self(_by_parity(node))
        self.require(int(offset(node.low).ceil()))
        rest = self.without_constant(node)
        constant = self.constant(node, rest)
        return constant + rest if isinstance(node, Sum) else constant * rest

    def _turns(self, node: Iteration) -> bool:
        """Whether the factors of a product have a leading term only on the residue classes."""
        is_split = node.low.integer is not None and alternates(node.body, node.index)
        return is_split and len(self.exact(node.at(Symbol(self.n))).largest()) > 1

    def without_constant(self, node: Iteration) -> Expansion:
        """Return the expansion of a sum or product up to `n`, but for its constant."""
        n = Symbol(self.n)
        if isinstance(node, Sum):
            whole = antidifference(f := self(node.at(n))) + f
            return whole - Expansion.of(whole.plain.constant())
        if (found := self.split(node.at(n))) is None:
            return Expansion(self.kind)
        (lead, rest), write = found, self.evaluator.write
        scale, c = lead.scale, self.kind.slow.size(lead.coefficient).constant
        power = as_rational(scale.power + lead.exponent) or Rational(0)
        # The product of the other factors is the exponential function of a sum.
        others = replace(scale, base=rational(1), power=scale.power - element_of(power))
        more = self._log_of(Monomial(others, lead.exponent, lead.coefficient / c))
        exact = self.exact.split(node.at(n))
        assert exact
        steps = (g.applied(LOG) + more for g in dict.fromkeys([rest, exact[1]]))
        logs = [antidifference(f) + f for f in steps]
        powers = write(c) ** n * write(scale.base) ** (n * (n + 1) / 2)
        return self(powers * Gamma(n + 1) ** power) * exponential(logs[0], logs[-1])
