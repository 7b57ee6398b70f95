r"""
Series of balls that enclose a sequence for all `n \ge N`.

The coefficient at the order of the error term is a ball that holds the values of a bounded function.
All other coefficients enclose constants. There is one polynomial in `x` for each power of `L`.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from typing import Any

from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from ..arithmetic.laurent import LOG, Analytic, least, order_of_product
from ..terms.balls import Approximator
from ..terms.calls import Ball
from ..terms.conditions import as_rational
from ..terms.numbers import element_of
from ..terms.printing import show
from ..terms.term import Rational
from .scales import Scale, Sizes
from .series import Coefficients, Imprecise, Series
from .slow import is_polynomial

#: A polynomial of Sage with complex balls as coefficients.
Polynomial = Any

#: The earliest start of a model.
EARLIEST = 4


class BallCoefficients(Coefficients):
    def __init__(self, sizes: Sizes, precision: int, values: Approximator, start: int) -> None:
        super().__init__(sizes, precision)
        if start < EARLIEST:
            raise Imprecise("an argument is too small for its expansion")
        self.values, self.start, self.balls = values, start, values.balls
        self.ring = self.balls["x"]
        #: It holds `x` for all `n` from the start on.
        self.x = self.balls(self.balls.base()(0).add_error(self.balls.base()(1) / start))
        self.log = self.balls.base()(start).log()

    def ball(self, c: Element) -> Ball:
        if (value := as_rational(c)) is None:
            if (value := self.values(term := self.evaluator.write(c), {})) is None:
                raise NotImplementedError(f"{show(term)} has no numerical value")
        return self.values.ball(value)

    def series(self, coefficients: Sequence[Element], valuation: int = 0) -> Model:
        if not all(map(is_polynomial, coefficients)):
            raise NotImplementedError("no bound is known for this function of a logarithm")
        rows = zip_longest(*(c.coefficients(1) for c in coefficients), fillvalue=rational(0))
        return Model(self, [self.ring([*map(self.ball, row)]) for row in rows], valuation, None)

    def number(self, value: Ball) -> Model:
        return Model(self, [self.ring([value])], 0, None)

    def around_zero(self, size: Ball, is_real: bool) -> Ball:
        """Return a ball that holds all numbers up to some size."""
        part = self.balls.base()(0).add_error(size.above_abs())
        return self.balls(part, 0 if is_real else part)

    def is_real(self, scale: Scale) -> bool:
        return all(self.ball(c).imag().is_zero() for c in (scale.square, scale.base, scale.power))

    def value(self, scale: Scale) -> Ball:
        """Return a scale at the start."""
        n, g = self.balls(self.start), self.values.ball(scale.factorial)
        powers = (g * n * (n.log() - 1) + self.ball(scale.power) * n.log()).exp()
        square = self.ball(scale.square) ** math.comb(self.start, 2)
        return square * self.ball(scale.base) ** self.start * powers

    def rate(self, scale: Scale, exponent: int, logs: int) -> Ball:
        r"""Bound the logarithmic derivative of a scale that does not grow, times `n^e L^l`."""
        n, g = self.start, self.values.ball(scale.factorial).real()
        found = (self.ball(scale.power).real() + exponent + max(logs, 0) / self.log).max(0) / n
        found += g * self.log + abs(self.ball(scale.base)).log()
        square = abs(self.ball(scale.square)).log()
        if g > 0 and not g / n + square < 0:
            raise Imprecise("a factorial is not yet outgrown")
        return found + square * (2 * n - 1) / 2


class Model(Series):
    coefficients: BallCoefficients

    def __init__(
        self, kind: BallCoefficients, layers: list[Polynomial], valuation: int, order: int | None
    ) -> None:
        while layers and layers[-1].degree() < 0:
            layers = layers[:-1]
        length = max((int(p.degree()) + 1 for p in layers), default=0)
        first = next((i for i in range(length) if not all(p[i].is_zero() for p in layers)), 0)
        if not layers:
            valuation, order = 0, None
        elif length > first + kind.precision or order is not None:
            order = least(order, valuation + first + kind.precision)
            assert order is not None
            first = min(first, order - valuation)
            layers = [folded(p, order - valuation, kind.x) for p in layers]
        self.coefficients, self.valuation, self.order = kind, valuation + first, order
        self.precision = kind.precision
        self.layers = [p.shift(-first) for p in layers] if first > 0 else layers

    def _like(self, layers: Iterable[Polynomial], valuation: int, order: int | None) -> Model:
        return Model(self.coefficients, [*layers], valuation, order)

    def __bool__(self) -> bool:
        return bool(self.layers)

    def __add__(self, other: Model) -> Model:
        if not self or not other:
            return self or other
        low, zero = min(self.valuation, other.valuation), self.coefficients.ring.zero()
        a, b = ([p.shift(s.valuation - low) for p in s.layers] for s in (self, other))
        layers = (p + q for p, q in zip_longest(a, b, fillvalue=zero))
        return self._like(layers, low, least(self.order, other.order))

    def __mul__(self, other: Model) -> Model:
        layers = [self.coefficients.ring.zero()] * (len(self.layers) + len(other.layers) - 1)
        for i, p in enumerate(self.layers):
            for j, q in enumerate(other.layers):
                layers[i + j] += p * q
        return self._like(layers, self.valuation + other.valuation, order_of_product(self, other))

    def times(self, c: Ball) -> Model:
        return self._like((p * c for p in self.layers), self.valuation, self.order)

    def scaled(self, c: Element) -> Model:
        return self.times(self.coefficients.ball(c))

    def shifted(self, steps: int) -> Model:
        return (
            self._like(self.layers, self.valuation + steps, self._moved(steps)) if steps else self
        )

    def truncated(self, order: int) -> Model:
        return self._like(self.layers, self.valuation, least(self.order, order))

    def bounded(self, is_real: bool = True) -> Model:
        kind = self.coefficients
        sizes = (p(kind.x) for p in self.layers)
        errors = (kind.around_zero(z, is_real and z.imag().is_zero()) for z in sizes)
        return self._like((kind.ring([e]) for e in errors), self.valuation, self.valuation)

    def between(self, low: int, high: int) -> Model:
        first, last = (max(j - self.valuation, 0) for j in (low, min(high, self.end)))
        layers = (p.truncate(last).shift(-first) for p in self.layers)
        return self._like(layers, self.valuation + first, None)

    def without(self, order: int) -> Model:
        first = max(min(order, order if self.order is None else self.order) - self.valuation, 0)
        return self._like(
            (p.shift(-first) for p in self.layers), self.valuation + first, self.order
        )

    def constant(self) -> Model:
        return self._like(self.between(0, 1).layers[:1], 0, None)

    def derivative(self, power: Element) -> Model:
        c = self.coefficients.ball(power - self.valuation)
        layers = [p * c - p.derivative().shift(1) for p in self.layers]
        for i, p in enumerate(self.layers[1:]):
            layers[i] += p * (i + 1)
        return self._like(layers, self.valuation + 1, self._moved(1))

    def integral(self, power: Element) -> Model:
        kind, count = self.coefficients, len(self.layers)
        length = max((int(p.degree()) + 1 for p in self.layers), default=0)
        rows = [[kind.balls(0)] * length for _ in range(count + 1)]
        first, resonant = kind.ball(power), power.as_integer()
        for i in range(length):
            j = self.valuation + i - 1
            for d in reversed(range(count)):
                if j == resonant:
                    rows[d + 1][i] = self.layers[d][i] / (d + 1)
                else:
                    rows[d][i] = (self.layers[d][i] - rows[d + 1][i] * (d + 1)) / (first - j)
        return self._like(map(kind.ring, rows), self.valuation - 1, self._moved(-1))

    def at(self, target: BallCoefficients, slope: Rational, offset: Element) -> Model:
        a, x = element_of(slope), target.ring.gen()
        step, inverse = target.series([offset / a], 1), target.ball(a.inverse())
        degree = max((int(p.degree()) for p in self.layers), default=0)
        total = target.series([])
        if self.layers[1:]:
            log = target.series([a.generator(1) + target.logarithm(a)]) + step.applied(LOG)
        for i, p in reversed([*enumerate(self.layers)]):
            # This is p(x/(a + b x)), but for a power of the denominator.
            q = p(x * inverse).reverse(degree)(x + target.ball(offset / a)).reverse(degree)
            total += Model(target, [q], self.valuation, self.order)
            total = total * log if i else total
        factor = step.applied(Analytic("power", rational(-self.valuation - degree)))
        return (total * factor).times(inverse**self.valuation)

    def applied(self, function: Analytic) -> Any:
        """By Cauchy's estimate, from a bound of the function where its argument is at most 1/2."""
        kind, count = self.coefficients, self.coefficients.precision
        if not self:
            return kind.series(function.taylor(1))
        if self.layers[1:]:
            return (plain := self._without_logarithms()) and plain.applied(function)
        count, whole = min(count, self.end), self.layers[0].shift(self.valuation)
        p, size = whole.truncate(count), bound_of(function, kind)
        majorant, radius = kind.ring([c.above_abs() for c in p.list()]), kind.balls(2) / kind.start
        rest = whole.shift(-count)(kind.x)
        if not (4 * whole(kind.x).above_abs() < 1 and 2 * majorant(radius).real() < 1):
            raise Imprecise("an argument is not yet small")
        while radius.real() < 2**20 and 2 * majorant(2 * radius).real() < 1:
            radius *= 2
        series = (p if function.name == "exp" else (1 + p)._log_series(count)).truncate(count)
        if function.exponent is not None:
            series *= kind.ball(function.exponent)
        series = series if function.name == "log" else series._exp_series(count)
        error = size * (2 / radius.real() ** count + 4 * rest.above_abs())
        is_real = all(c.imag().is_zero() for c in (*series.list(), *whole.list()))
        series += kind.ring([kind.around_zero(error, is_real)]).shift(count)
        return self._like([series], 0, count)

    def over_logarithm(self, degree: int, x: Ball, inverse: Ball, log: Ball) -> Ball:
        """Enclose the series over its leading power of `L`, from balls for `x`, `1/L` and the first `L`."""
        # The higher powers of the logarithm come with a factor x.
        parts = (
            p(x) * inverse ** (degree - i)
            if i <= degree
            else p.shift(-1)(x) * x * log ** (i - degree)
            for i, p in enumerate(self.layers)
        )
        return sum(parts, self.coefficients.balls(0))

    def reciprocal(self, degree: int) -> Model:
        """Return a bound for the reciprocal of a series that grows like a power of the logarithm."""
        kind = self.coefficients
        inverse = kind.around_zero(1 / kind.log, True)
        if self.valuation or not len(self.layers) - degree < kind.log:
            raise Imprecise("a denominator does not yet grow")
        if (size := self.over_logarithm(degree, kind.x, inverse, kind.log)).contains_zero():
            raise Imprecise("a denominator does not yet grow")
        return self._like([kind.ring([inverse**degree / size])], 0, 0)

    def _without_logarithms(self) -> Model | None:
        """Give up one order of the error for its logarithms, if no known term has one."""
        kind, order = self.coefficients, self.end
        if self.known().layers[1:] or order < 2 or not len(self.layers) < kind.log:
            return None
        sizes = (p[order - self.valuation] * kind.log**i for i, p in enumerate(self.layers))
        errors = (self._like([kind.ring([z * kind.x])], order - 1, order - 1) for z in sizes)
        return sum(errors, self.known())

    def value(self) -> Ball:
        """Return the series at the start."""
        kind = self.coefficients
        x = 1 / kind.balls(kind.start)
        values = (p(x) * kind.log**i for i, p in enumerate(self.layers))
        return sum(values, kind.balls(0)) * x**self.valuation


def bound_of(function: Analytic, kind: BallCoefficients) -> Ball:
    """Bound a function on the disc of radius 1/2."""
    two = kind.balls.base()(2)
    return two if function.exponent is None else two ** kind.ball(function.exponent).above_abs()


def folded(p: Polynomial, order: int, x: Ball) -> Polynomial:
    """Take all terms from some order on into the coefficient there."""
    if order < 0:
        return p.parent()([p(x) * x**-order])
    if p.degree() <= order:
        return p
    return p.truncate(order) + p.parent()([p.shift(-order)(x)]).shift(order)
