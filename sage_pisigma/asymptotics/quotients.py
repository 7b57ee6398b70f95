r"""
The tail of a series whose terms are a quotient of two models.

No model holds the reciprocal of a logarithm. But the known terms of both models give an analytic
function `g`, which the formulas of Euler, Maclaurin and Boole sum with Cauchy's estimate of the rest.
"""

from __future__ import annotations

import math
from functools import cache, reduce

from ..terms.calls import Ball
from . import scales
from .expansions import Expansion, supremum
from .models import BallCoefficients, Model, Polynomial, folded
from .scales import Scale
from .series import ExactSeries, Imprecise
from .summing import summed_error

#: The bits that are allowed for each logarithm beyond the end of an integral.
_BITS_OF_A_LOGARITHM = 30


def tail(above: Expansion, below: Expansion, bits: int) -> Ball:
    """Enclose the sum of a quotient from the start on. The denominator grows like a power of `L`."""
    kind, plain = above.kind, below.plain
    assert isinstance(kind, BallCoefficients)
    assert isinstance(plain, Model)
    smooth, small = _separated(below)
    if smooth.keys() != {scales.ONE}:
        raise NotImplementedError("no bound is known for a denominator whose terms turn")
    known, error = _separated(above)
    fast = Expansion(kind, ((a, s) for a, s in below.parts.items() if a != scales.ONE))
    whole = plain + kind.number(kind.around_zero(supremum(fast, kind), _is_real(fast)))
    b, degree = smooth[scales.ONE], len(plain.between(0, 1).layers) - 1
    defect = error * Expansion.of(b) - Expansion(kind, known.items()) * small
    defect *= Expansion.of(whole.reciprocal(degree) * b.reciprocal(degree))
    if any(kind.sizes.trend(a, 1 - s.valuation) != -1 for a, s in defect.parts.items()):
        raise Imprecise("the terms of a sum do not yet fall")
    errors = (kind.value(a) * summed_error(a, s).value() for a, s in defect.parts.items())
    sums = (_Quotient(scale, a, b).sum(bits) for scale, a in known.items())
    return sum(sums, sum(errors, kind.balls(0)))


def trimmed(f: Expansion, exact: Expansion) -> Expansion:
    """Drop the first terms of a model that the exact expansion shows to be 0."""
    found = []
    for scale, guide in exact.parts.items():
        assert isinstance(guide, ExactSeries)
        if isinstance(series := f.parts.get(scale), Model) and (guide := guide.settled()):
            series = series.without(guide.valuation)
            if guide.terms and series.valuation == guide.valuation and not series.is_error:
                degree = guide.terms[0].degree(1)
                layers = series.layers[: degree + 1]
                layers += [p.shift(-1).shift(1) for p in series.layers[degree + 1 :]]
                series = Model(series.coefficients, layers, series.valuation, series.order)
            found.append((scale, series))
    return Expansion(f.kind, found)


def _is_real(f: Expansion) -> bool:
    kind = f.kind
    assert isinstance(kind, BallCoefficients)
    numbers = (c for s in f.parts.values() if isinstance(s, Model) for p in s.layers for c in p)
    return all(map(kind.is_real, f.parts)) and all(c.imag().is_zero() for c in numbers)


def _separated(f: Expansion) -> tuple[dict[Scale, Model], Expansion]:
    """The known terms that behave like powers, and all else."""
    known, others = {}, []
    for scale, series in f.parts.items():
        assert isinstance(series, Model)
        if (growth := f.kind.sizes.growth(scale)) > 0 or not (growth or scale.is_geometric):
            raise NotImplementedError("no bound is known for this logarithm in a denominator")
        if not growth and series.known():
            known[scale] = series.known()
        others.append((scale, series if growth else series.without(series.end)))
    return known, Expansion(f.kind, others)


class _Quotient:
    r"""The terms `\rho^n g(n)` with `g(z) = z^\alpha A/B`, for polynomials in `1/z` and `\log z`."""

    def __init__(self, scale: Scale, above: Model, below: Model) -> None:
        self.kind = kind = above.coefficients
        self.scale, self.above, self.below = scale, above.layers, below.layers
        self.is_resonant = scale.power == above.valuation - 1
        self.power = kind.ball(scale.power) - above.valuation
        self.firsts = [kind.ring([p[0] for p in layers]) for layers in (self.above, self.below)]
        self.logs = len(self.above) + len(self.below) - 2
        self.size = self._size(below)
        self._is_real = _is_real(Expansion.of(above, scale)) and _is_real(Expansion.of(below))

    def _size(self, below: Model) -> Ball:
        r"""Bound `A/B` by a multiple of `L^l`, for `|z| \ge N/2` and `|\arg z| < 1`."""
        kind, degree = self.kind, self.firsts[1].degree()
        log = kind.log - kind.balls.base()(2).log()
        x, inverse = (kind.around_zero(z, False) for z in (2 / kind.balls(kind.start), 1 / log))
        least = below.over_logarithm(degree, x, inverse, log + 1).below_abs()
        if not (least > 0 and len(self.below) - degree < log):
            raise Imprecise("a denominator does not yet grow")
        # With this form it also bounds z (A/B - A_0/B_0), for the terms A_0, B_0 without 1/z.
        a, b = (
            sum(p[0].above_abs() + p.shift(-1)(x).above_abs() for p in layers)
            for layers in (self.above, self.below)
        )
        return 2 * a * b / least**2

    def sum(self, bits: int) -> Ball:
        kind, is_plain = self.kind, self.scale.base == 1
        count, base, n = 2 * kind.precision, kind.ball(self.scale.base), kind.start
        below = kind.ring.gen()._exp_series(count + 2) * base - 1
        operator = below.shift(-is_plain).inverse_series_trunc(count + 1).shift(-is_plain)
        taylor = self._taylor(count)
        terms = (operator[j] * taylor[j] * math.factorial(j) / n**j for j in range(count))
        found = -sum(terms) * base**n * (self.power * kind.log).exp()
        # The rest is below 4/w^m times the integral of |g^(m)|, for any w up to the least frequency. Cauchy's
        # estimate on a circle of radius z/2 bounds that derivative, and there |L| < |z|.
        frequency = 2 * kind.balls.base().pi() if is_plain else abs(base - 1)
        exponent = self.power.real() + self.logs
        if not count > exponent + 1:
            raise Imprecise("the terms of a sum do not yet fall")
        size = self.size * (abs(self.power.imag()) + abs(exponent)).exp() * math.factorial(count)
        rest = 4 * size * (2 / (frequency * n)) ** count * ((exponent + 1) * kind.log).exp()
        found += kind.around_zero(rest / (count - exponent - 1), self._is_real)
        return found + self._integral(bits) if is_plain else found

    def _taylor(self, count: int) -> Polynomial:
        r"""The series of `g(N + N u)/N^\alpha`."""
        kind = self.kind
        z = 1 + kind.ring.gen()
        x, log = z.inverse_series_trunc(count) / kind.start, z._log_series(count)
        a, b = (
            reduce(
                lambda total, p: total._mul_trunc_(log + kind.balls(kind.log), count) + p,
                (p.compose_trunc(x, count) for p in reversed(layers)),
            )
            for layers in (self.above, self.below)
        )
        quotient = a._mul_trunc_(b.inverse_series_trunc(count), count)
        return quotient._mul_trunc_((log * self.power)._exp_series(count), count)

    def _integral(self, bits: int) -> Ball:
        """The integral of `g` from the start on, in the variable `L`."""
        kind, balls = self.kind, self.kind.balls
        rate = balls.base()(1) if self.is_resonant else -self.power.real() - 1
        gap = self.firsts[1].degree() - self.firsts[0].degree() - 2
        if not rate > 0 or self.is_resonant and gap < 0:
            raise NotImplementedError("no bound is known for this logarithm in a denominator")
        wanted = (bits + _BITS_OF_A_LOGARITHM * (self.logs + 1)) * balls.base()(2).log()
        end = balls.base()((kind.log + wanted / rate).upper().ceil())
        tolerance = balls.base()(2).upper() ** -(bits + 10)

        def integral(f: object, low: object, high: object) -> Ball:
            return balls.integral(f, low, high, rel_tol=tolerance, abs_tol=tolerance)

        @cache
        def shortened(order: int) -> list[list[Polynomial]]:
            x = kind.around_zero(kind.x, False)
            return [[folded(p, order, x) for p in layers] for layers in (self.above, self.below)]

        def integrand(t: Ball, _: bool) -> Ball:
            # Far from the start, few powers of x count.
            x, parts, distance = (-t).exp(), [self.above, self.below], t.real() - kind.log
            if distance > 1:
                parts = shortened(1 << int(balls.precision() / distance.lower()).bit_length())
            a, b = (kind.ring([p(x) for p in layers])(t) for layers in parts)
            return ((self.power + 1) * t).exp() * a / b

        found = integral(integrand, kind.log, end)
        if self.is_resonant:
            a, b = (p.reverse(p.degree()) for p in self.firsts)
            found += integral(lambda u, _: u**gap * a(u) / b(u), 0, 1 / end)
        rest = self.size * end**self.logs * (-rate * end).exp() / (rate - self.logs / end)
        found += kind.around_zero(rest, False)
        return balls(found.real()) if self._is_real else found
