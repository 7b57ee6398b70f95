"""Terms as expansions in balls, which hold from some index on."""

from __future__ import annotations

from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from ..terms.calls import Ball
from ..terms.conditions import as_rational
from ..terms.numbers import element_of
from ..terms.printing import show
from ..terms.term import (
    Add,
    Iteration,
    Product,
    Rational,
    Sum,
    Symbol,
    Term,
    as_power,
)
from . import scales
from .expansions import Expansion, Monomial, supremum
from .models import BallCoefficients, Model
from .quotients import tail, trimmed
from .reading import Expander
from .scales import Scale
from .series import Imprecise

#: The denominator of the rational bound of a factor.
_GRID = 256


def _is_sharp(f: Expansion) -> bool:
    """Whether all error terms tend to 0."""
    orders = ((scale, s.order) for scale, s in f.parts.items() if s.order is not None)
    return all(f.kind.sizes.trend(scale, -order) == -1 for scale, order in orders)


def _unit(lead: Monomial) -> Monomial:
    """The factor that leaves only the coefficient of a leading term."""
    return Monomial(lead.scale.inverse(), -lead.exponent, rational(1))


class BallExpander(Expander):
    kind: BallCoefficients

    def __init__(self, kind: BallCoefficients, exact: Expander) -> None:
        super().__init__(kind, exact.n)
        self._exact = exact
        self._others = {kind.start: self}

    @property
    def exact(self) -> Expander:
        return self._exact

    def require(self, start: int) -> None:
        if start > self.kind.start:
            raise Imprecise("a formula does not hold yet")

    def moved(self, slope: Rational, offset: Element) -> Expander:
        kind = self.kind
        place = kind.values.ball(slope) * kind.start + kind.ball(offset)
        if (start := int(place.real().lower().floor())) not in self._others:
            other = BallCoefficients(kind.sizes, kind.precision, kind.values, start)
            self._others[start] = BallExpander(other, self._exact)
        return self._others[start]

    def constant(self, node: Iteration, rest: Expansion) -> Expansion:
        found = self.kind.number(self._number(node, rest))
        # Beside an error that does not fall, the number is not the constant of the exact expansion.
        is_exact = isinstance(node, Product) or _is_sharp(rest)
        return Expansion.of(found if is_exact else found.bounded())

    def cancelled(self, term: Add, f: Expansion) -> Expansion:
        exact = self._exact(term)
        if exact.plain or any(self.kind.sizes.growth(scale) > 0 for scale in exact.parts):
            return f
        return Expansion(self.kind, {**f.parts, scales.ONE: f.plain.without(f.plain.end)}.items())

    def _read(self, term: Term) -> Expansion:
        node, e = as_power(term)
        if isinstance(node, Product) and e.integer and self._is_beyond(node):
            return self._majorant(node.of(node.body**e))
        return super()._read(term)

    def _is_beyond(self, node: Product) -> bool:
        """Whether a product up to `n` has an expansion that no model holds."""
        is_plain = node.high == Symbol(self.n) and self.n not in node.outer | node.low.free
        return is_plain and not self._exact(node).fits_models

    def _majorant(self, node: Product) -> Expansion:
        r"""Bound a product by one of factors `K \rho^k k^e`."""
        kind, n = self.kind, Symbol(self.n)
        lead, factors = self._exact(node.at(n)).leading(), self(node.at(n))
        if lead and not lead.scale.is_geometric and kind.sizes.growth(lead.scale) < 0:
            lead = Monomial(Scale(base=rational(1, 2)), 0, rational(1))
        power = as_rational(lead.scale.power + lead.exponent) if lead else None
        if not lead or power is None or not lead.scale.is_geometric or lead.scale.rest:
            raise NotImplementedError(f"no bound is known for {show(node)}")
        # A small power covers a logarithm that grows.
        power += Rational(int(kind.slow.size(lead.coefficient).trend > 0), 2)
        unit = Scale(base=lead.scale.base, power=element_of(power)).inverse()
        size = supremum(factors * Expansion.of(kind.constant(1), unit), kind)
        k, bound = Symbol(node.index), Rational(int((size * _GRID).upper().ceil()), _GRID)
        above = Product(self.evaluator.write(lead.scale.base) ** k * k**power * bound, k.data, 1, n)
        found = self(above) * Expansion.of(kind.number(self._first(node / above)))
        return found.mapped(lambda s: s.bounded(False))

    def _first(self, term: Term, before: int = 0) -> Ball:
        """The value at the start, or before it."""
        if (value := self.kind.values(term, {self.n: Rational(self.kind.start - before)})) is None:
            raise NotImplementedError(f"a term of {show(term)} has no numerical value")
        return self.kind.values.ball(value)

    def reciprocal(self, term: Term, lead: Monomial, power: int) -> Expansion:
        c, fits = lead.coefficient, self._exact(term).fits_models
        if fits and not c.level():
            return super().reciprocal(term, lead, power)
        inverse = Expansion.monomial(self.kind, _unit(lead))
        rest = self(term) * inverse
        # The model of a sum of quotients is a ball around 0.
        is_bounded = fits or not term.depth and c.level() <= 1 and c.degree(1) >= 0
        plain = rest.plain
        if not is_bounded or rest.parts.keys() != {scales.ONE} or not isinstance(plain, Model):
            raise NotImplementedError(f"no bound is known for the denominator {show(term)}")
        return (inverse * Expansion.of(plain.without(0).reciprocal(c.degree(1)))) ** power

    def series(self, node: Iteration, above: Term, below: Term, bits: int) -> Ball:
        """Enclose a sum up to infinity whose terms are a quotient."""
        if (lead := self._exact(below).leading()) is None:
            raise NotImplementedError(f"a term of {show(node)} has no numerical value")
        a, b = (
            trimmed(
                *(e(term) * Expansion.monomial(e.kind, _unit(lead)) for e in (self, self._exact))
            )
            for term in (above, below)
        )
        return self._first(node, 1) + tail(a, b, bits)

    def limit(self, node: Iteration) -> Ball:
        """Enclose the constant of a sum or product up to `n`."""
        rest = self.without_constant(node)
        if isinstance(node, Sum) and not _is_sharp(rest):
            raise Imprecise("the terms of a sum do not yet fall")
        return self._number(node, rest)

    def _number(self, node: Iteration, rest: Expansion) -> Ball:
        kind, value = self.kind, self._first(node)
        models = ((scale, s) for scale, s in rest.parts.items() if isinstance(s, Model))
        other = sum((kind.value(scale) * s.value() for scale, s in models), kind.balls(0))
        return value - other if isinstance(node, Sum) else value / other if rest.parts else other
