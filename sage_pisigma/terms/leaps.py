r"""
First-order linear systems that carry a sum, a product or a recurrence over many steps at once.

1. The sums, products, powers, factorials and binomials in a step become *running quantities*. Each
   gets its own step from `x` to `x + 1`, as a polynomial in those inside it.
2. Their monomials that occur, and those in the steps of these, span a space on which a step is a
   matrix of rational functions in `x`.
3. Between the indices at which some step may fail, the matrices are multiplied by binary splitting.

Nothing is simplified, and the values at the start of a stretch come from the evaluator.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce

from ..arithmetic import polynomials
from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from ..arithmetic.matrix_products import matrix_product
from .calls import Call, Iterated
from .term import Add, Iteration, Mul, Pow, Sum, Term
from .values import Environment, Values

#: The nonzero exponents of running quantities, by their number. Unknowns have negative numbers.
Monomial = tuple[tuple[int, int], ...]
#: Nonzero coefficients, which are functions of `x`.
Polynomial = dict[Monomial, Element]

#: Fewer steps than this are faster one by one.
SHORTEST_LEAP = 100

# Past these sizes, the matrices cost more than they save.
_MAX_MONOMIALS = 150
_MAX_EXPONENT = 100
_MAX_SLOPE = 50


class _NoSystem(Exception):  # noqa: N818
    """The steps are no matrices of rational functions of moderate size."""


@dataclass(frozen=True)
class Leap:
    """Many steps: each unknown at ``stop`` is a combination of those at ``start``, plus a constant."""

    start: int
    stop: int
    weights: list[list[Element]]
    constants: list[Element]


@dataclass(frozen=True)
class _Quantity:
    node: Term
    env: Environment
    #: The summand of one step if ``is_sum``, else its factor.
    step: Polynomial
    is_sum: bool


def _constant(c: Element) -> Polynomial:
    return {(): c} if c else {}


def _collected(terms: Iterable[tuple[Monomial, Element]]) -> Polynomial:
    total: Polynomial = {}
    for monomial, c in terms:
        total[monomial] = total[monomial] + c if monomial in total else c
        if len(total) > _MAX_MONOMIALS:
            raise _NoSystem
    return {monomial: c for monomial, c in total.items() if c}


def _sum(terms: Iterable[Polynomial]) -> Polynomial:
    return _collected(item for f in terms for item in f.items())


def _product(factors: Iterable[Polynomial]) -> Polynomial:
    def merged(a: Monomial, b: Monomial) -> Monomial:
        exponents = dict(a)
        exponents.update({i: exponents.get(i, 0) + e for i, e in b})
        return tuple(sorted((i, e) for i, e in exponents.items() if e))

    def times(f: Polynomial, g: Polynomial) -> Polynomial:
        return _collected((merged(a, b), c * d) for a, c in f.items() for b, d in g.items())

    return reduce(times, factors, _constant(rational(1)))


def _plain(f: Polynomial) -> Element:
    """A polynomial that must be free of running quantities, as a function of `x`."""
    if any(f.keys()):
        raise _NoSystem
    return f.get((), rational(0))


def is_rational(term: Term, name: str) -> bool:
    """Return whether a term is plainly a rational function of one variable."""
    if name not in term.free or term.is_polynomial:
        return True
    if isinstance(term, Pow):
        return term.args[1].integer is not None and is_rational(term.args[0], name)
    return isinstance(term, Add | Mul) and all(is_rational(arg, name) for arg in term.args)


class _System:
    """The steps of some unknowns, for `x` from ``start`` to below ``stop``."""

    def __init__(self, evaluator: Values, start: int, stop: int) -> None:
        self.evaluator, self.x = evaluator, evaluator.one.generator(1)
        self._start, self._stop = start, stop
        self._exceptions: set[int] = set()
        self._quantities: list[_Quantity] = []
        self._numbers: dict[Hashable, int] = {}
        self._basis: list[Monomial] = []
        self._matrix: list[dict[int, Element]] = []
        self._unknowns = 0

    # Running quantities

    def read(self, node: Term, env: Environment) -> Polynomial:
        """Return a term, whose variables are functions of `x`, in running quantities."""
        env = {name: env[name] for name in sorted(node.free) if name in env}
        if node.is_polynomial or not any(value.has(1) for value in env.values()):
            return _constant(self.evaluator(node, env))
        args = node.args
        if isinstance(node, Add | Mul):
            return (_sum if isinstance(node, Add) else _product)(self.read(a, env) for a in args)
        if isinstance(node, Pow) and not (exponent := self._function(args[1], env)).has(1):
            return self._power(self.read(args[0], env), exponent.as_integer())
        if isinstance(node, Iterated):
            return self.read(node.iteration(), env)
        if isinstance(node, Call) and not node.shift_rule() and node.cases[:1]:
            if not node.cases[0].guard:
                return self.read(node.cases[0].value, env)
        key = node.canonical, *env.items()
        if key not in self._numbers:
            step = self._step(node, env)
            if len(self._quantities) >= _MAX_MONOMIALS:
                raise _NoSystem
            self._numbers[key] = len(self._quantities)
            self._quantities.append(_Quantity(node, env, step, isinstance(node, Sum)))
        return {((self._numbers[key], 1),): rational(1)}

    def _function(self, node: Term, env: Environment) -> Element:
        return _plain(self.read(node, env))

    def nonzero(self, c: Element) -> Element:
        """Leave out the indices at which a function of `x` vanishes or has a pole."""
        if not c:
            raise _NoSystem
        self._exceptions.update(polynomials.integer_roots(c, 1) if c.has(1) else ())
        return c

    def _power(self, f: Polynomial, exponent: int | None) -> Polynomial:
        if exponent is None or abs(exponent) > _MAX_EXPONENT:
            raise _NoSystem
        if exponent >= 0:
            return _product([f] * exponent)
        if len(f) != 1:
            raise _NoSystem
        ((monomial, c),) = f.items()
        if any(self._quantities[i].is_sum for i, _ in monomial):
            raise _NoSystem
        return {tuple((i, e * exponent) for i, e in monomial): self.nonzero(c) ** exponent}

    def _step(self, node: Term, env: Environment) -> Polynomial:
        if isinstance(node, Iteration):
            return self._iterated(node, env)
        args = [self._function(arg, env) for arg in node.args]
        if isinstance(node, Pow) and args[0] and not args[0].has(1):
            slope = self._slope(args[1])
            # The evaluator refuses a power that is too large, and so must a leap.
            self.evaluator.power(args[0], slope * self._stop)
            return _constant(self.evaluator.power(args[0], slope))
        if isinstance(node, Call) and (rule := node.shift_rule()) and not rule.base:
            steps = (self._gamma(self._function(z, env) + 1) ** e for z, e in rule.factorials)
            return _constant(math.prod(steps, start=self.evaluator.one))
        raise _NoSystem

    def _slope(self, f: Element) -> Element:
        if not f.is_polynomial(1) or f.degree(1) > 1:
            raise _NoSystem
        return f.coefficient(1, 1)

    def _line(self, f: Element) -> tuple[int, int | None]:
        """The small integer slope of a function of `x`, and its value at 0 if that is an integer."""
        slope = self._slope(f).as_integer()
        if slope is None or abs(slope) > _MAX_SLOPE:
            raise _NoSystem
        return slope, f.coefficient(1, 0).as_integer()

    def _require_natural(self, slope: int, offset: int) -> None:
        """Keep the steps before and after which ``slope*x + offset`` is not negative."""
        if slope > 0:
            self._start = max(self._start, -(offset // slope))
        elif slope < 0:
            self._stop = min(self._stop, offset // -slope)
        elif offset < 0:
            raise _NoSystem

    def _gamma(self, z: Element) -> Element:
        slope, offset = self._line(z)
        if offset is not None:
            self._require_natural(slope, offset - 1)
        return self.evaluator.rising(z, slope)

    def _iterated(self, node: Iteration, env: Environment) -> Polynomial:
        term, (low, high) = node.args[0], (self._function(arg, env) for arg in node.args[1:])
        slope, offset = self._line(high - low + 1)
        is_definite = any(env[name].has(1) for name in node.outer if name in env)
        if is_definite or low.has(1) or offset is None:
            raise _NoSystem
        self._require_natural(slope, offset)
        shifts = range(1, slope + 1) if slope > 0 else range(slope + 1, 1)
        terms = [self.read(term, {**env, node.index: high + i}) for i in shifts]
        if isinstance(node, Sum):
            return _product([_sum(terms), _constant(rational(1 if slope > 0 else -1))])
        ratio = math.prod((self.nonzero(_plain(f)) for f in terms), start=self.evaluator.one)
        return _constant(ratio if slope > 0 else ratio.inverse())

    # The matrix

    def close(self, weights: Sequence[Element], rest: Polynomial) -> None:
        """Let a step drop the first unknown, and append their combination plus ``rest``."""
        count = self._unknowns = len(weights)
        self._basis = [((i - count, 1),) for i in range(count)]
        images: list[Polynomial] = [{monomial: rational(1)} for monomial in self._basis[1:]]
        images.append({**{m: c for m, c in zip(self._basis, weights) if c}, **rest})
        columns = {monomial: j for j, monomial in enumerate(self._basis)}
        for image in images:
            for monomial in (m for m in image if m not in columns):
                if len(columns) - count >= _MAX_MONOMIALS:
                    raise _NoSystem
                columns[monomial] = len(columns)
                self._basis.append(monomial)
                images.append(_product(self._power(self._next(i), e) for i, e in monomial))
            self._matrix.append({columns[monomial]: c for monomial, c in image.items()})

    def _next(self, number: int) -> Polynomial:
        quantity = self._quantities[number]
        itself: Polynomial = {((number, 1),): rational(1)}
        return (_sum if quantity.is_sum else _product)([itself, quantity.step])

    # Leaps

    def leaps(self) -> Iterator[Leap]:
        """Yield a leap over each long stretch without exceptions, in ascending order."""
        inside = sorted(i for i in self._exceptions if self._start <= i < self._stop)
        # Products of a large matrix pay off only over a longer stretch.
        shortest = max(SHORTEST_LEAP, sum(map(len, self._matrix)) + self._unknowns**2)
        for before, stop in zip([self._start - 1, *inside], [*inside, self._stop]):
            if stop - before > shortest and (values := self._values(before + 1)) is not None:
                yield self._leap(before + 1, stop, values)

    def _leap(self, start: int, stop: int, values: list[Element]) -> Leap:
        rows, den = matrix_product(self._matrix, start, stop)
        zero, count = rational(0), self._unknowns
        weights = [[row.get(j, zero) / den for j in range(count)] for row in rows[:count]]
        constants = [
            sum((c * values[j - count] for j, c in row.items() if j >= count), zero) / den
            for row in rows[:count]
        ]
        return Leap(start, stop, weights, constants)

    def _values(self, x: int) -> list[Element] | None:
        """The known monomials at one index, unless a quantity is undefined or a product is 0."""
        values, point = [], [(1, rational(x))]
        for quantity in self._quantities:
            try:
                env = {name: f.substitute(point) for name, f in quantity.env.items()}
                values.append(self.evaluator(quantity.node, env))
            except (ValueError, ZeroDivisionError):
                return None
            if not (quantity.is_sum or values[-1]):
                return None
        return [
            polynomials.product((values[i] ** e for i, e in monomial), self.evaluator.one)
            for monomial in self._basis[self._unknowns :]
        ]


def _leaps(system: _System, define: Callable[[], None]) -> Iterable[Leap]:
    try:
        define()
    except (_NoSystem, ValueError, ZeroDivisionError):
        # The caller then takes the steps one by one, and meets any error in its place.
        return ()
    return system.leaps()


def of_iteration(
    evaluator: Values, node: Iteration, env: Environment, low: Element, start: int, stop: int
) -> Iterable[Leap]:
    """Return leaps of a sum or product, whose index starts at ``low``, between numbers of terms."""
    if any(value.level() for value in (low, *env.values())):
        return ()
    system = _System(evaluator, start, stop)

    def define() -> None:
        term = system.read(node.args[0], {**env, node.index: low + system.x})
        if isinstance(node, Sum):
            system.close([rational(1)], term)
        else:
            system.close([_plain(term)], {})

    return _leaps(system, define)


def of_recurrence(
    evaluator: Values, coefficients: Mapping[int, Term], rhs: Term, n: str, start: int, stop: int
) -> Iterable[Leap]:
    """
    Return leaps of the recurrence with these coefficients by shift, between indices of its top term.

    The unknowns at an index are the values before it: as many as the order, but at least one.
    """
    system, top = _System(evaluator, start, stop), max(coefficients)

    def define() -> None:
        env = {n: system.x - top}
        found = {i: _plain(system.read(a, env)) for i, a in coefficients.items()}
        scale = system.nonzero(found[top]).inverse()
        shifts = range(min(*coefficients, top - 1), top)
        weights = [-scale * found.get(i, 0) for i in shifts]
        system.close(weights, _product([system.read(rhs, env), _constant(scale)]))

    return _leaps(system, define)
