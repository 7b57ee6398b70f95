r"""
The expansion of `\sum_{k < n} f(k)`, up to a constant.

- On a scale `\rho^n n^\alpha` it is `(e^D - 1)^{-1} f`: the formulas of Euler, Maclaurin and Boole.
- Where successive values have another slowly changing quotient `r`, division by `r - 1` is repeated.
- On any other, the terms next to `n` are all that count.

With balls, the known terms are only a candidate. What they leave of `f` is bounded, and summed.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from ..terms.conditions import as_rational
from ..terms.numbers import element_of
from ..terms.term import Rational
from .expansions import Expansion, scale_at
from .models import BallCoefficients, Model
from .scales import Scale
from .series import Coefficients, Imprecise, Series

#: Returns the sum of a series on a scale and, with balls, what that leaves of it.
Method = Callable[[Scale, Series], tuple[Expansion, Expansion]]

_ONE = Rational(1)


def antidifference(f: Expansion) -> Expansion:
    total = Expansion(f.kind)
    for scale, series in f.parts.items():
        found, rest = _method(f.kind, scale)(scale, series)
        total += found + Expansion(f.kind, ((a, summed_error(a, s)) for a, s in rest.parts.items()))
    return total


def _method(kind: Coefficients, scale: Scale) -> Method:
    if scale.is_geometric:
        return _by_derivatives
    lead = _ratio(kind, scale).leading() if scale.rest else None
    return _by_ratio if lead and not kind.sizes.trend(lead.scale, lead.exponent) else _by_shifts


def _ratio(kind: Coefficients, scale: Scale) -> Expansion:
    return scale_at(kind, scale, _ONE, rational(1)) * Expansion.of(
        kind.constant(1), scale.inverse()
    )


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
    power = sum((kind.slow.derivative(c) for _, c in scale.rest), scale.power)
    y = series.integral(power) if scale.base == 1 else kind.series([])
    for c in _operator(kind, scale.base):
        if step.is_error or not step:
            break
        y, step = y + c * step, step.derivative(power).truncated(end)
    y += step
    if not isinstance(kind, BallCoefficients):
        return Expansion.of(y, scale), Expansion(kind)
    found = Expansion.of(y.known(), scale)
    defect = Expansion.of(series, scale) - found.at(_ONE, rational(1)) + found
    return found, defect.mapped(lambda s: s.without(min(end, y.end + (scale.base == 1))))


def _by_ratio(scale: Scale, series: Series) -> tuple[Expansion, Expansion]:
    r"""The sum is the scale times `y_0 + y_1 + \dots`, with `(r - 1) y_{j+1} = -r \Delta y_j`."""
    kind = series.coefficients
    ratio = _ratio(kind, scale)
    if (lead := (gap := ratio - ratio**0).leading()) is None:
        raise NotImplementedError("a scale is constant by a relation among its logarithms")
    inverse, gain = gap.reciprocal(lead), as_rational(lead.scale.power + lead.exponent + 1)
    assert gain
    found, step = Expansion(kind), Expansion.of(series) * inverse
    for _ in range(int((kind.precision / gain).ceil())):
        # The differences of an error term add nothing to it.
        found, step = found + step, step.mapped(Series.known)
        step = (step - step.at(_ONE, rational(1))) * ratio * inverse
    found += step.mapped(Series.bounded)
    return found * Expansion.of(kind.constant(1), scale), Expansion(kind)


def _by_shifts(scale: Scale, series: Series) -> tuple[Expansion, Expansion]:
    kind = series.coefficients
    if not (growth := kind.sizes.growth(scale)):
        raise NotImplementedError("a sum whose terms turn ever faster has no expansion here")
    count = int((kind.precision / abs(scale.factorial or _ONE)).ceil()) if scale.square == 1 else 2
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
    elif (power := kind.ball(scale.power).real() + exponent) >= -1:
        # There are fewer than n terms, and the last has the largest bound.
        return (
            error.truncated(error.valuation - (not power >= 0))
            .bounded(kind.is_real(scale))
            .shifted(-1)
        )
    else:
        margin = -power - 1 - logs / kind.log
        error, factor = error.shifted(-1), 1 / margin + kind.x.above_abs()
    if not margin > 0:
        raise Imprecise("the terms of a sum do not yet fall")
    return error.bounded(kind.is_real(scale)).times(kind.balls(factor))
