r"""
The check of a hypergeometric series in `x` by its differential equation.

If the terms `c_k x^{m k + r}` have the quotient `p(k)/q(k)`, then `q(\theta - 1) - p(\theta)` leaves of their
sum only a multiple of the first, where `\theta` is the operator `(x d/dx - r)/m`.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import reduce

from ..arithmetic.fraction import Fraction
from ..arithmetic.polynomials import integer_roots
from ..asymptotics.models import Polynomial
from ..terms.algebra import flattened, slope
from ..terms.balls import Approximator, Point
from ..terms.calls import Call, Inverse, Iterated
from ..terms.conditions import Condition
from ..terms.evaluation import Evaluator, with_numbers
from ..terms.functions.erf import Erf
from ..terms.functions.log import Log
from ..terms.functions.polylog import Polylog
from ..terms.numbers import Numbers
from ..terms.printing import show
from ..terms.term import HALF, PI, Add, E, Iteration, Mul, Pow, Symbol, Term, as_power, factors
from .samples import point_in

_BITS, _HIGHEST_ORDER = 200, 20


class _Jets:
    """The Taylor series in `t` of terms at `x e^t`. That of an unknown function is not finite."""

    def __init__(self, x: str, point: Point, count: int) -> None:
        self.x, self.point, self.count, self.values = x, point, count, Approximator(_BITS)
        self.ring = self.values.balls["t"]
        self.unknown = self.ring([1 / self.values.balls(0)] * count)

    def number(self, term: Term) -> Polynomial:
        value = self.values(term, self.point)
        return self.unknown if value is None else self.ring([self.values.ball(value)])

    def _with_derivative(self, term: Term, outer: Term) -> Polynomial:
        slope_ = (self(outer) * self(term.args[-1]).derivative()).truncate(self.count - 1)
        return self.number(term) + self.ring(
            [0, *(c / (i + 1) for i, c in enumerate(slope_.list()))]
        )

    def __call__(self, term: Term) -> Polynomial:
        if self.x not in term.free:
            return self.number(term)
        if isinstance(term, Symbol):
            return self.number(term) * self.ring.gen()._exp_series(self.count)
        if isinstance(term, Add):
            return sum(map(self, term.args))
        if isinstance(term, Mul):
            return reduce(lambda a, b: a._mul_trunc_(b, self.count), map(self, term.args))
        if isinstance(term, Pow):
            log = self(term.args[0])._log_series(self.count)
            return log._mul_trunc_(self(term.args[1]), self.count)._exp_series(self.count)
        z = term.args[-1]
        if isinstance(term, Log):
            return self._with_derivative(term, 1 / z)
        if isinstance(term, Erf):
            return self._with_derivative(term, 2 * E ** -(z**2) / PI**HALF)
        if isinstance(term, Polylog) and (m := term.args[0].integer or 0) > 1:
            return self._with_derivative(term, (Polylog(m - 1, z) if m > 2 else -Log(1 - z)) / z)
        if isinstance(term, Inverse) or isinstance(term, Call) and term.stays:
            return self(term.logarithmic() if isinstance(term, Inverse) else term.cases[0].value)
        return self.unknown


def _variable(node: Iteration) -> tuple[str, Term] | None:
    """A parameter that the terms hold only as one power, and its exponent."""
    pairs = [*map(as_power, factors(flattened(node.body)))]
    for base, e in pairs:
        others = (b**d for b, d in pairs if b != base)
        if isinstance(base, Symbol) and base.data != node.index and slope(e, node.index):
            if base.data not in e.free and all(base.data not in t.free for t in others):
                return base.data, e
    return None


def _operator(node: Iteration) -> list[Term] | None:
    """The coefficients of `q(k - 1) - p(k)`, and last `q(k - 1)` at the first index."""
    k = node.index

    def task(evaluator: Evaluator) -> list[Term] | None:
        numbers, index = evaluator.numbers, Symbol(k)
        if not (own := evaluator(node.body, {})):
            return None
        ratio = evaluator(node.at(index + 1), {}) / own
        if any(k in atom.free and atom != index for atom in numbers.atoms_of(ratio)):
            return None
        ratio = evaluator(evaluator.write(ratio), {k: evaluator.one.generator(1)})
        assert isinstance(ratio, Fraction)
        q = ratio.denominator(1)
        before = q.substitute([(1, q.generator(1) - 1)])
        first = before.substitute([(1, evaluator(node.low, {}))])
        is_regular = all(r < (node.low.integer or 0) for r in integer_roots(q, 1))
        return (
            [*map(evaluator.write, [*(before - ratio * q).coefficients(1), first])]
            if is_regular
            else None
        )

    return with_numbers(task, Numbers([k], opaque=True))


def check(node: Iteration, value: Term, conditions: Iterable[Condition]) -> None:
    """Raise if the value of a series is seen not to satisfy its equation, at one point."""
    if node.body.holds(Iteration, Iterated) or not (found := _variable(node)):
        return
    (x, e), operator = found, _operator(node)
    if (
        not operator
        or len(operator) > _HIGHEST_ORDER
        or (point := point_in(node.free, conditions)) is None
    ):
        return
    *coefficients, first = operator
    jets, m = _Jets(x, point, len(coefficients)), slope(e, node.index) or 1
    series = jets(value * Symbol(x) ** -e.subs({node.index: 0})).padded_list(len(coefficients))
    left = sum(
        jets.number(c / m**j) * series[j] * math.factorial(j) for j, c in enumerate(coefficients)
    )
    right = jets.number(first * node.at(node.low) * Symbol(x) ** -e.subs({node.index: 0}))
    if not (left - right)[0].contains_zero():
        raise ArithmeticError(
            f"a closed form of {show(node)} fails its differential equation; "
            "this is a fault of sage_pisigma, please report it"
        )
