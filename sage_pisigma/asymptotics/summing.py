r"""
The expansion of `\sum_{k < n} f(k)`, up to a constant.

- On a scale `\rho^n n^\alpha` it is `(e^D - 1)^{-1} f`: the formulas of Euler, Maclaurin and Boole.
- On any other, the terms next to `n` are all that count.

With balls, the known terms are only a candidate. What they leave of `f` is bounded, and summed.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from ..terms.numbers import element_of
from ..terms.term import Rational
from .expansions import Expansion
from .models import BallCoefficients, Model
from .scales import Scale
from .series import Coefficients, Imprecise, Series

_ONE = Rational(1)


def antidifference(f: Expansion) -> Expansion:
    total = Expansion(f.kind)
    for scale, series in f.parts.items():
        method = _by_derivatives if scale.is_geometric else _by_shifts
        found, rest = method(scale, series)
        total += found + Expansion(f.kind, ((a, summed_error(a, s)) for a, s in rest.parts.items()))
    return total


def _operator(kind: Coefficients, base: Element) -> Iterator[Series]:
    r"""Yield the coefficients of `1/(\rho e^t - 1)`, from that of `t^0` on."""
    count = kind.precision + 1
    if base == 1:
        numbers = (Rational.bernoulli(j) / math.factorial(j) for j in range(1, count + 1))
        yield from (kind.constant(element_of(c)) for c in numbers)
    elif isinstance(kind, BallCoefficients):
        below = kind.ring.gen()._exp_series(count) * kind.ball(base) - 1
        yield from map(kind.number, below.inverse_series_trunc(count).padded_list(count))
    else:
        found = [1 / (base - 1)]
        for j in range(1, count + 1):
            yield kind.constant(found[-1])
            total = sum((c / math.factorial(j - i) for i, c in enumerate(found)), rational(0))
            found.append(-total * base * found[0])


def _by_derivatives(scale: Scale, series: Series) -> tuple[Expansion, Expansion]:
    kind, end, step = series.coefficients, series.end, series
    y = series.integral(scale.power) if scale.base == 1 else kind.series([])
    for c in _operator(kind, scale.base):
        if step.is_error or not step:
            break
        y, step = y + c * step, step.derivative(scale.power).truncated(end)
    y += step
    if not isinstance(kind, BallCoefficients):
        return Expansion.of(y, scale), Expansion(kind)
    found = Expansion.of(y.known(), scale)
    defect = Expansion.of(series, scale) - found.at(_ONE, rational(1)) + found
    return found, defect.mapped(lambda s: s.without(min(end, y.end + (scale.base == 1))))


def _by_shifts(scale: Scale, series: Series) -> tuple[Expansion, Expansion]:
    kind = series.coefficients
    if not (growth := kind.sizes.growth(scale)):
        raise NotImplementedError("a sum whose terms turn ever faster has no expansion here")
    count = int((kind.precision / abs(scale.factorial)).ceil()) if scale.square == 1 else 2
    # The sum of the values at n - 1, n - 2, ..., or less those at n, n + 1, ....
    f, direction = Expansion.of(series, scale), rational(-growth)
    step, found = f.at(_ONE, direction) if growth > 0 else f.scaled(rational(-1)), Expansion(kind)
    for _ in range(count):
        found += step
        ends = {a: s.end for a, s in found.parts.items()}
        step = step.at(_ONE, direction)
        step = Expansion(
            kind, ((a, s.truncated(ends.get(a, s.end))) for a, s in step.parts.items())
        )
    found += step.mapped(lambda s: s.bounded())
    if not isinstance(kind, BallCoefficients):
        return found, Expansion(kind)
    known = found.mapped(lambda s: s.known())
    formal, defect = (f - g.at(_ONE, rational(1)) + g for g in (found, known))
    parts = ((a, s.without(formal.parts.get(a, s).end)) for a, s in defect.parts.items())
    return known, Expansion(kind, parts)


def summed_error(scale: Scale, series: Series) -> Model:
    """Cover the sum from `n` on of some terms or, if they grow, that from the start up to `n`."""
    assert isinstance(series, Model)
    kind, error = series.coefficients, series.bounded()
    exponent, logs = -error.valuation, len(error.layers) - 1
    if growth := kind.sizes.growth(scale):
        # A geometric series is a majorant.
        falling = (scale, exponent, logs) if growth < 0 else (scale.inverse(), -exponent, 0)
        margin = 1 - kind.rate(*falling).exp()
        factor = 1 / margin
    else:
        margin = -kind.ball(scale.power).real() - exponent - 1 - logs / kind.log
        error, factor = error.shifted(-1), 1 / margin + kind.x.above_abs()
    if not margin > 0:
        raise Imprecise("the terms of a sum do not yet fall")
    return error.bounded(kind.is_real(scale)).times(kind.balls(factor))
