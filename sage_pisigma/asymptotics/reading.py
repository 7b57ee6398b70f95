"""
Terms as expansions.

Scales are always exact. An expander for balls takes them, and the terms that cancel, from an exact one.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from functools import reduce

from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from ..terms.algebra import expanded, indefinite, offset, reindexed, slope
from ..terms.calls import Call, Inverse, Iterated
from ..terms.conditions import as_rational
from ..terms.evaluation import Evaluator, Outcome, with_numbers
from ..terms.functions.floor import Floor
from ..terms.functions.gamma import Gamma
from ..terms.functions.harmonic_number import HarmonicNumber
from ..terms.functions.log import Log
from ..terms.functions.psi import Psi
from ..terms.numbers import Numbers, element_of
from ..terms.printing import show
from ..terms.radicals import unity
from ..terms.regions import Region
from ..terms.requirements import requirements
from ..terms.residues import checked_period, growth, on_class, period
from ..terms.term import (
    HALF,
    PI,
    ZERO,
    Add,
    E,
    Iteration,
    Mul,
    Pow,
    Rational,
    Sum,
    Symbol,
    Term,
    add,
    factors,
    multiply,
    summands,
)
from ..terms.values import UndefinedError, written_out
from . import scales
from .expansions import Expansion, Monomial, Oscillation, scale_at
from .finite_parts import constant_of
from .scales import Scale, Sizes
from .series import EXP, LOG, Analytic, Coefficients, ExactCoefficients, ExactSeries, Imprecise
from .summing import antidifference

#: Returns a coefficient as 0, or as surely not 0.
Settler = Callable[[Element, Evaluator], Element]

#: The most terms that may cancel.
MAX_CANCELLED = 30
#: Radicals up to this degree are computed with. Others would make the field too large.
LARGEST_RADICAL = 12

_ONE, _LOG = Rational(1), rational(1).generator(1)


def expanding(
    task: Callable[[Expander], Outcome],
    n: str,
    settle: Settler,
    least: int = 1,
    prefers_large: bool = False,
) -> Outcome:
    """Run a task with ever more terms, until they suffice."""
    numbers, more = Numbers([n], largest_radical=LARGEST_RADICAL), 0

    def run(evaluator: Evaluator) -> Outcome:
        return task(
            Expander(
                ExactCoefficients(Sizes(evaluator, prefers_large), least + more, settle),
                n,
                more > 0,
            )
        )

    while True:
        try:
            return with_numbers(run, numbers)
        except Imprecise:
            if (more := 2 * more + 2) > MAX_CANCELLED:
                raise


def _unsupported(term: Term) -> NotImplementedError:
    return NotImplementedError(f"no asymptotic expansion is known for {show(term)}")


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
            c = self.evaluator(term, {n: _LOG}).coefficients(1)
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
        except Oscillation:
            # Only a power of -1 changes on a residue class.
            if on_class(term, n, 2, 0) == term.subs({n: 2 * Symbol(n)}):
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
        if e is None:
            argument = exponent if base == E else exponent * Log(base)
            found = self._exponential(self(argument), self.exact(argument), term)
            return self._by_classes(term, 4) if any(a.square == -1 for a in found.parts) else found
        if (lead := self.exact(base).leading()) is None:
            raise UndefinedError(f"{show(term)} divides by zero for all large {self.n}")
        return self.reciprocal(self(base), lead, -e)

    def reciprocal(self, f: Expansion, lead: Monomial, power: int) -> Expansion:
        """Return a power of the reciprocal of an expansion with this leading term."""
        inverse = Expansion.monomial(self.kind, lead.inverse())
        return inverse**power * (f * inverse).decaying().applied(
            Analytic("power", rational(-power))
        )

    def _logarithm(self, term: Log) -> Expansion:
        if (found := self.split(term.args[0])) is None:
            raise UndefinedError(f"{show(term)} is undefined for all large {self.n}")
        (lead, rest), write, log = found, self.evaluator.write, self.kind.logarithm
        scale, region = lead.scale, self.region
        # Only so the logarithm of the product is the sum of the logarithms.
        turning = (c for c in (scale.square, scale.base) if region.sign(write(c), True) is None)
        if lead.coefficient.level() or next(turning, None) or as_rational(scale.power) is None:
            raise _unsupported(term)
        c = write(lead.coefficient)
        if region.sign(-c, True) is not None and region.sign(-term.args[0], True) is None:
            raise NotImplementedError(f"{show(term)} tends to the branch cut")
        half, g = log(scale.square) / 2, element_of(scale.factorial)
        linear = log(scale.base) - half + (_LOG - 1) * g
        last = log(lead.coefficient) + _LOG * (scale.power + lead.exponent)
        return Expansion.of(self.kind.series([half, linear, last], -2)) + rest.applied(LOG)

    def _exponential(self, f: Expansion, exact: Expansion, term: Term) -> Expansion:
        large, sizes = exact.plain, self.kind.sizes
        assert isinstance(large, ExactSeries)
        for scale, series in exact.parts.items():
            if scale != scales.ONE and sizes.trend(scale, -series.valuation) != -1:
                raise Oscillation(str(_unsupported(term)))
        if large.end < 1 and large.order is not None:
            raise Imprecise(f"the terms of {show(term)} cancel beyond the limit of the precision")
        square, linear, last = (large[j] for j in (-2, -1, 0))
        g = as_rational(linear.coefficient(1, 1)) if linear.is_polynomial(1) else None
        degrees = [c.degree(1) if c.is_polynomial(1) else 2 for c in (square, linear, last)]
        if large.valuation < -2 or degrees[0] > 0 or max(degrees) > 1 or g is None:
            raise _unsupported(term)
        base = self._exp(linear.coefficient(1, 0) + square + element_of(g))
        scale = Scale(self._exp(2 * square), g, base, last.coefficient(1, 1))
        lead = Monomial(scale, 0, self._exp(last.coefficient(1, 0)))
        return Expansion.monomial(self.kind, lead) * f.decaying().applied(EXP)

    def _exp(self, z: Element) -> Element:
        """The exponential function, in which a multiple of a logarithm is a power."""
        powers = []
        for part in summands(expanded(self.evaluator.write(z))):
            log = next((f for f in factors(part) if isinstance(f, Log)), None)
            rest = multiply(*(f for f in factors(part) if f is not log))
            powers.append((log.args[0] if log else E) ** rest)
        return self.evaluator(multiply(*powers), {})

    # Functions

    def _call(self, term: Term) -> Expansion:
        assert isinstance(term, Call)
        if isinstance(term, Log):
            return self._logarithm(term)
        if isinstance(term, Gamma):
            return self._gamma(term)
        if isinstance(term, Inverse):
            return self(term.logarithmic())
        if isinstance(term, Psi) and term.order is not None:
            return self(term.harmonic())
        if isinstance(term, Floor) and (rounded := on_class(term, self.n, 1, 0)) != term:
            return self(rounded)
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
        self.require(int(offset(node.low).ceil()))
        rest = self.without_constant(node)
        constant = self.constant(node, rest)
        return constant + rest if isinstance(node, Sum) else constant * rest

    def without_constant(self, node: Iteration) -> Expansion:
        """Return the expansion of a sum or product up to `n`, but for its constant."""
        n = Symbol(self.n)
        if isinstance(node, Sum):
            whole = antidifference(f := self(node.at(n))) + f
            return whole - Expansion.of(whole.plain.constant())
        if (found := self.split(node.at(n))) is None:
            return Expansion(self.kind)
        (lead, rest), write = found, self.evaluator.write
        scale, power = lead.scale, as_rational(lead.scale.power + lead.exponent)
        if not scale.is_geometric or lead.coefficient.level() or power is None:
            raise _unsupported(node)
        exact = self.exact.split(node.at(n))
        assert exact
        logs = [
            antidifference(f) + f for f in (g.applied(LOG) for g in dict.fromkeys([rest, exact[1]]))
        ]
        powers = write(lead.coefficient) ** n * write(scale.base) ** (n * (n + 1) / 2)
        return self(powers * Gamma(n + 1) ** power) * self._exponential(logs[0], logs[-1], node)
