r"""
Rigorous values of terms with infinite sums and products.

The first `N` terms are added in balls. The model of the partial sums then gives their constant.
"""

from __future__ import annotations

from ..arithmetic.element import Element
from ..arithmetic.fraction import Fraction, polynomial, rational
from ..terms.balls import Approximation, Approximator, Point, is_surely_nonzero, sample
from ..terms.calls import Ball
from ..terms.evaluation import Evaluator
from ..terms.functions.gamma import Gamma
from ..terms.printing import show
from ..terms.term import (
    INFINITY,
    ONE,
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
    multiply,
)
from . import scales
from .convergence import DivergenceError, check_summable, limit
from .expansions import Expansion, Monomial
from .finite_parts import partial
from .models import EARLIEST, BallCoefficients, Model
from .quotients import tail, trimmed
from .reading import Expander, Settler, expanding
from .series import ExactSeries, Imprecise

#: The most terms that are added, and the most bits of a value.
MAX_TERMS, MAX_BITS = 300_000, 100_000
#: The bits with which a constant is told from 0.
_TRIED_BITS = 40, 400


def _unit(lead: Monomial) -> Monomial:
    """The factor that leaves only the coefficient of a leading term."""
    return Monomial(lead.scale.inverse(), -lead.exponent, rational(1))


class _BallExpander(Expander):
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
            self._others[start] = _BallExpander(other, self._exact)
        return self._others[start]

    def constant(self, node: Iteration, rest: Expansion) -> Expansion:
        return Expansion.of(self.kind.number(self.number(node, rest)))

    def cancelled(self, term: Add, f: Expansion) -> Expansion:
        exact = self._exact(term)
        if exact.plain or any(self.kind.sizes.growth(scale) > 0 for scale in exact.parts):
            return f
        return Expansion(self.kind, {**f.parts, scales.ONE: f.plain.without(f.plain.end)}.items())

    def reciprocal(self, f: Expansion, lead: Monomial, power: int) -> Expansion:
        if not lead.coefficient.level():
            return super().reciprocal(f, lead, power)
        inverse = Expansion.monomial(self.kind, _unit(lead))
        rest = f * inverse
        if rest.parts.keys() != {scales.ONE} or not isinstance(plain := rest.plain, Model):
            raise NotImplementedError("no bound is known for this logarithm in a denominator")
        return (
            inverse * Expansion.of(plain.without(0).reciprocal(lead.coefficient.degree(1)))
        ) ** power

    def series(self, node: Iteration, above: Term, below: Term, bits: int) -> Ball:
        """Enclose a sum up to infinity whose terms are a quotient."""
        lead, last = self._exact(below).leading(), Rational(self.kind.start - 1)
        if lead is None or (head := self.kind.values(node, {self.n: last})) is None:
            raise NotImplementedError(f"a term of {show(node)} has no numerical value")
        a, b = (
            trimmed(
                *(e(term) * Expansion.monomial(e.kind, _unit(lead)) for e in (self, self._exact))
            )
            for term in (above, below)
        )
        return self.kind.values.ball(head) + tail(a, b, bits)

    def number(self, node: Iteration, rest: Expansion) -> Ball:
        kind = self.kind
        if (value := kind.values(node, {self.n: Rational(kind.start)})) is None:
            raise NotImplementedError(f"a term of {show(node)} has no numerical value")
        models = ((scale, s) for scale, s in rest.parts.items() if isinstance(s, Model))
        other = sum((kind.value(scale) * s.value() for scale, s in models), kind.balls(0))
        value = kind.values.ball(value)
        return value - other if isinstance(node, Sum) else value / other if rest.parts else other


def _quotient(term: Term, exact: Expander) -> tuple[Term, Term]:
    """Bring a term over one denominator, made of the factors whose leading terms have a logarithm."""
    if exact.n in term.free and isinstance(term, Add | Mul):
        above, below = zip(*(_quotient(arg, exact) for arg in term.args))
        if isinstance(term, Mul):
            return multiply(*above), multiply(*below)
        common = multiply(*dict.fromkeys(below))
        others = (multiply(*(c for c in dict.fromkeys(below) if c != b)) for b in below)
        return add(*map(multiply, above, others)), common
    if exact.n in term.free and isinstance(term, Pow) and (e := term.args[1].integer):
        a, b = _quotient(term.args[0], exact)
        if e > 0:
            return a**e, b**e
        if (lead := exact(a).leading()) and lead.coefficient.level():
            return b**-e, a**-e
        return a**e * b**-e, ONE
    return term, ONE


class _Enclosures(Approximator):
    def __init__(self, bits: int, settle: Settler, spare: int = 0) -> None:
        self._settle, self._spare = settle, spare
        #: The terms of a series that falls like a power. Its shifts lose some bits for each.
        self._bits, self._terms = bits, bits // 7 + 6
        super().__init__(bits + 4 * self._terms + 20 + spare, rounds=True)

    def infinite(self, node: Iteration) -> Approximation:
        if node.low.integer is None or node.high != INFINITY:
            return None
        return expanding(lambda exact: self._constant(node, exact), node.index, self._settle)

    def _constant(self, node: Iteration, exact: Expander) -> Ball:
        finite, sizes = partial(node, Symbol(exact.n)), exact.kind.sizes
        steps = exact(node.body) if isinstance(finite, Sum) else exact.without_constant(finite)
        if isinstance(node, Sum):
            check_summable(steps, show(node), exact.n)
        elif isinstance(node, Product) and (end := limit(steps, show(node), exact.n)) != 1:
            if isinstance(end, Term):
                raise DivergenceError(f"{show(node)} diverges")
            return self.balls(0)
        if isinstance(finite, Sum) and any(sizes.growth(scale) > 0 for scale in steps.parts):
            raise NotImplementedError(
                f"no bound is known for the terms that cancel in {show(node)}"
            )
        small = steps if isinstance(finite, Sum) else (exact.split(node.body) or (None, steps))[1]
        is_fast = all(map(sizes.growth, small.parts))
        is_quotient = not is_fast and isinstance(finite, Sum)
        above, below = _quotient(node.body, exact) if is_quotient else (node.body, ONE)
        terms = (c for s in steps.parts.values() if isinstance(s, ExactSeries) for c in s.terms)
        if not is_fast and below == ONE and not all(c.is_polynomial(1) for c in terms):
            raise NotImplementedError(
                f"{show(node)} converges slowly, with a logarithm in a denominator; no bound is known for that"
            )
        highest = max([0, *(-s.valuation for s in steps.parts.values())])
        count = exact.kind.precision + (3 if is_fast else self._terms + highest)
        start = (
            4 * EARLIEST if is_fast else max(4 * EARLIEST, count << max(self._bits // count - 3, 1))
        )
        best, reason = None, ""
        while start <= MAX_TERMS:
            expander = _BallExpander(BallCoefficients(sizes, count, self, start), exact)
            try:
                found = (
                    expander.number(finite, expander.without_constant(finite))
                    if below == ONE
                    else expander.series(finite, above, below, self._bits)
                )
            except Imprecise as error:
                reason = f": {error}"
            else:
                lost = self.ball(self(finite, {exact.n: Rational(start)})).rad().log2() + self._bits
                if 0 < lost < MAX_BITS and not self._spare:
                    # The terms themselves cancel.
                    return _Enclosures(
                        self._bits, self._settle, 4 * int(lost) + self._bits
                    )._constant(node, exact)
                # Where more terms gain nothing, the bits were too few.
                is_stuck = best is not None and not 2 * found.rad() < best.rad()
                if is_stuck or found.rad().log2() < -self._bits:
                    return found
                best = found if abs(found).is_finite() else None
            start *= 2
        raise NotImplementedError(
            f"{show(node)} needs more than the limit of {MAX_TERMS} terms{reason}"
        )


def rough_value(term: Term, bits: int, point: Point, settle: Settler) -> Approximation:
    """Return a ball whose error is about `2^{-b}`, unless much cancels; ``None`` if there is no value."""
    values = _Enclosures(bits, settle)
    return None if (found := values(term, point)) is None else values.ball(found)


def enclosure(term: Term, bits: int, settle: Settler) -> Ball:
    """Return a ball with some correct bits or, if it holds 0, with an error far below `2^{-b}`."""
    if bits > MAX_BITS:
        raise NotImplementedError(f"the precision is above the limit of {MAX_BITS} bits")
    more, best = 10, -1
    while True:
        found = rough_value(term, bits + more, {}, settle)
        if found is None and more > _TRIED_BITS[-1]:
            raise ValueError(f"{show(term)} has no numerical value")
        if found is not None and found.accuracy() >= bits:
            return found
        if found is not None and not found.contains_zero():
            if found.accuracy() <= best:
                raise NotImplementedError(f"only {best} bits of {show(term)} were found")
            more += bits - (best := int(found.accuracy())) + 10
        elif found is not None and found.rad().log2() < -2 * bits - 1000:
            return found
        else:
            more = 4 * more + 100
        if more > MAX_BITS:
            raise NotImplementedError(f"{show(term)} cancels beyond the limit of {MAX_BITS} bits")


def is_nonzero(term: Term, settle: Settler) -> bool:
    """Return whether a constant is seen not to be 0, at one point of its parameters."""
    values = (rough_value(term, bits, sample(term.free), settle) for bits in _TRIED_BITS)
    return any(value is not None and is_surely_nonzero(value) for value in values)


def is_plain(c: Element, evaluator: Evaluator) -> bool:
    """Return whether a constant is a function of parameters, times powers and gamma functions."""
    assert isinstance(c, Fraction)
    numbers = evaluator.numbers
    others = [t for t in numbers.atoms_of(polynomial(c.ring, c.num)) if not isinstance(t, Symbol)]
    is_unit = all(
        isinstance(t, Gamma | Constant) or isinstance(t, Pow) and not t.depth for t in others
    )
    return not others or is_unit and len(numbers.monomials(c, others)) == 1


def settled(c: Element, evaluator: Evaluator) -> Element:
    """Return a coefficient after checking that its highest power of the logarithm is there."""
    if not c or is_plain(lead := c.leading(1), evaluator):
        return c or rational(0)
    if not is_nonzero(term := evaluator.write(lead), settled):
        raise NotImplementedError(f"it is undecided whether the constant {show(term)} is 0")
    return c
