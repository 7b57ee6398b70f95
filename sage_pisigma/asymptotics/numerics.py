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
from ..terms.residues import alternates, in_blocks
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
    as_power,
    multiply,
)
from .convergence import DivergenceError, check_summable, limit
from .enclosing import BallExpander
from .finite_parts import partial
from .levels import expanding
from .models import EARLIEST, BallCoefficients
from .reading import Expander
from .series import Imprecise, Settler

#: The most terms that are added, and the most bits of a value.
MAX_TERMS, MAX_BITS = 300_000, 100_000
#: The bits with which a constant is told from 0.
_TRIED_BITS = 40, 400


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


def _turns_below(node: Iteration) -> bool:
    """Whether a denominator is a sum with alternating terms."""
    powers = map(as_power, node.body.walk())
    return any(
        isinstance(b, Add) and (e.integer or 0) < 0 and alternates(b, node.index) for b, e in powers
    )


class Enclosures(Approximator):
    def __init__(self, bits: int, settle: Settler, spare: int = 0) -> None:
        self.settle, self._spare = settle, spare
        #: The terms of a series that falls like a power. Its shifts lose some bits for each.
        self._bits, self._terms = bits, bits // 7 + 6
        super().__init__(bits + 4 * self._terms + 20 + spare, rounds=True)

    def infinite(self, node: Iteration) -> Approximation:
        if node.low.integer is None or node.high != INFINITY:
            return None
        return expanding(lambda exact: self._constant(node, exact), node.index, self)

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
        is_fast = all(sizes.growth(scale.steep) for scale in small.parts)
        is_quotient = not is_fast and isinstance(finite, Sum)
        if is_quotient and not steps.fits_models and isinstance(node, Sum) and _turns_below(node):
            if blocks := in_blocks(node):
                return self.infinite(blocks)
        above, below = _quotient(node.body, exact) if is_quotient else (node.body, ONE)
        pieces = [steps] if below == ONE else [exact(above), exact(below)]
        if not is_fast and not all(f.fits_models for f in pieces):
            raise NotImplementedError(
                f"{show(node)} converges slowly, and no bound is known for the functions of logarithms in it"
            )
        highest = max([0, *(-s.valuation for s in steps.parts.values())])
        count = exact.kind.precision + (3 if is_fast else self._terms + highest)
        start = (
            4 * EARLIEST if is_fast else max(4 * EARLIEST, count << max(self._bits // count - 3, 1))
        )
        best, reason = None, ""
        while start <= MAX_TERMS:
            expander = BallExpander(BallCoefficients(sizes, count, self, start), exact)
            try:
                found = (
                    expander.limit(finite)
                    if below == ONE
                    else expander.series(finite, above, below, self._bits)
                )
            except Imprecise as error:
                reason = f": {error}"
            else:
                lost = self.ball(self(finite, {exact.n: Rational(start)})).rad().log2() + self._bits
                if 0 < lost < MAX_BITS and not self._spare:
                    # The terms themselves cancel.
                    return Enclosures(
                        self._bits, self.settle, 4 * int(lost) + self._bits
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
    values = Enclosures(bits, settle)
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


def settled(c: Element, evaluator: Evaluator, is_sure: bool) -> Element:
    """Return a coefficient after checking that its highest power of the logarithm is there."""
    if not c or not is_sure or c.level() > 1 or is_plain(lead := c.leading(1), evaluator):
        return c or rational(0)
    if not is_nonzero(term := evaluator.write(lead), settled):
        raise NotImplementedError(f"it is undecided whether the constant {show(term)} is 0")
    return c
