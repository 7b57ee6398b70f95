"""Sums of scales times series, and their arithmetic."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations

from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from ..arithmetic.laurent import EXP, LOG, Analytic
from ..terms.calls import Ball
from ..terms.conditions import as_rational
from ..terms.numbers import element_of
from ..terms.printing import show
from ..terms.term import Rational
from . import scales
from .models import BallCoefficients, Model, bound_of
from .scales import Exponent, Scale
from .series import Coefficients, ExactCoefficients, ExactSeries, Imprecise, Series
from .slow import L, is_polynomial


class Oscillation(NotImplementedError):  # noqa: N818
    """No term of an expansion is larger than all others."""

    def __init__(self, message: str, bases: Iterable[Element] = ()) -> None:
        super().__init__(message)
        #: Whether some of the scales that compete become one on the residue classes of `n` modulo 4.
        self.is_periodic = any(a != b and a**4 == b**4 for a, b in combinations(bases, 2))


@dataclass(frozen=True)
class Monomial:
    """A scale times `n^e` times a function of the logarithm."""

    scale: Scale
    exponent: int
    coefficient: Element

    def inverse(self) -> Monomial:
        return Monomial(self.scale.inverse(), -self.exponent, self.coefficient.inverse())


class Expansion:
    def __init__(self, kind: Coefficients, parts: Iterable[tuple[Scale, Series]] = ()) -> None:
        self.kind, found = kind, {}  # type: Coefficients, dict[Scale, Series]
        for given, series in parts:
            scale, whole = given.reduced
            series = series.shifted(-whole)
            found[scale] = found[scale] + series if scale in found else series
        self.parts = {scale: series for scale, series in found.items() if series}

    @staticmethod
    def of(series: Series, scale: Scale = scales.ONE) -> Expansion:
        return Expansion(series.coefficients, [(scale, series)])

    @staticmethod
    def monomial(kind: Coefficients, m: Monomial) -> Expansion:
        return Expansion.of(kind.series([m.coefficient], -m.exponent), m.scale)

    @property
    def plain(self) -> Series:
        """The series whose scale is 1."""
        return self.parts.get(scales.ONE) or self.kind.series([])

    def terms(self) -> Iterator[tuple[Scale, int, Element]]:
        """Yield the known terms of an exact expansion: their scales, powers of `n` and slow factors."""
        for scale, series in self.parts.items():
            assert isinstance(series, ExactSeries)
            yield from ((scale, -j, c) for j, c in enumerate(series.terms, series.valuation) if c)

    @property
    def fits_models(self) -> bool:
        """Whether series of balls can hold an exact expansion."""
        return all(is_polynomial(c) and not scale.rest for scale, _, c in self.terms())

    def mapped(self, change: Callable[[Series], Series]) -> Expansion:
        return Expansion(self.kind, ((scale, change(s)) for scale, s in self.parts.items()))

    def __add__(self, other: Expansion) -> Expansion:
        return Expansion(self.kind, [*self.parts.items(), *other.parts.items()])

    def __sub__(self, other: Expansion) -> Expansion:
        return self + other.scaled(rational(-1))

    def scaled(self, c: Element) -> Expansion:
        return self.mapped(lambda s: s.scaled(c))

    def __mul__(self, other: Expansion) -> Expansion:
        pairs = ((a * b, s * t) for a, s in self.parts.items() for b, t in other.parts.items())
        return Expansion(self.kind, pairs)

    def __pow__(self, power: int) -> Expansion:
        if power <= 1:
            return self if power else Expansion.of(self.kind.constant(1))
        half = self ** (power // 2)
        return half * half * self if power % 2 else half * half

    def at(self, slope: Rational, offset: Element, target: Coefficients | None = None) -> Expansion:
        """Return the expansion at `a n + b`, for `a > 0`."""
        kind, total = target or self.kind, Expansion(target or self.kind)
        if slope == 1 and not offset and kind is self.kind:
            return self
        for scale, series in self.parts.items():
            moved = Expansion.of(series.at(kind, slope, offset))
            total += moved if scale == scales.ONE else moved * scale_at(kind, scale, slope, offset)
        return total

    def applied(self, function: Analytic) -> Expansion:
        """Return a function of an expansion that tends to 0."""
        kind = self.kind
        if (
            self.parts.keys() <= {scales.ONE}
            and (found := self.plain.applied(function)) is not None
        ):
            return Expansion.of(found)
        *first, last = function.taylor(kind.precision + 1)
        total, power = Expansion(kind), self**0
        for c in first:
            total, power = total + power.scaled(c), power * self
        if isinstance(kind, BallCoefficients):
            if not 4 * supremum(self, kind) < 1:
                raise Imprecise("an argument is not yet small")
            size = kind.balls(bound_of(function, kind) * 2 ** (len(first) + 1))
            power *= Expansion.of(kind.number(size))
            return total + power.mapped(lambda s: s.bounded(False))
        return total + power.mapped(Series.bounded) if last else total

    def decaying(self) -> Expansion:
        """Drop the terms that do not tend to 0. The caller knows them."""
        sizes, found = self.kind.sizes, []
        for scale, series in self.parts.items():
            while series and (sizes.trend(scale, -series.valuation) or 0) >= 0:
                if series.is_error:
                    raise Imprecise("the terms cancel beyond the limit of the precision")
                series = series.without(series.valuation + 1)
            found.append((scale, series))
        return Expansion(self.kind, found)

    def largest(self) -> dict[Scale, ExactSeries]:
        """Return the parts that no other is known to exceed. Their first terms surely are not 0."""
        sizes = self.kind.sizes
        parts = {scale: s for scale, s in self.parts.items() if isinstance(s, ExactSeries)}
        settled: set[Scale] = set()
        while True:
            found = {
                a: s
                for a, s in parts.items()
                if not any(
                    b is not a and sizes.trend(b * a.inverse(), s.valuation - t.valuation) == 1
                    for b, t in parts.items()
                )
            }
            if found.keys() <= settled:
                break
            parts |= {scale: s.settled() for scale, s in found.items()}
            parts, settled = {a: s for a, s in parts.items() if s}, settled | found.keys()
        if any(s.is_error for s in found.values()):
            raise Imprecise("the terms cancel beyond the limit of the precision")
        return found

    def first_terms(self) -> Expansion:
        """Return the first term of each of the largest parts."""
        parts = self.largest().items()
        return Expansion(
            self.kind, ((a, s.between(s.valuation, s.valuation + 1)) for a, s in parts)
        )

    def reciprocal(self, lead: Monomial, power: int = 1) -> Expansion:
        """Return a power of the reciprocal, given the leading term."""
        inverse = Expansion.monomial(self.kind, lead.inverse())
        small = (self * inverse).decaying()
        return inverse**power * small.applied(Analytic("power", rational(-power)))

    def lasting(self) -> Expansion:
        """Return the terms that do not tend to 0."""
        ends = {a: s.valuation for a, s in self.decaying().parts.items()}
        parts = ((a, s.between(s.valuation, ends.get(a, s.end))) for a, s in self.parts.items())
        return Expansion(self.kind, parts)

    def leading(self) -> Monomial | None:
        """Return the term that exceeds all others; none for 0."""
        if len(found := self.largest()) > 1:
            raise Oscillation(
                "no term of a denominator, root or logarithm exceeds all others",
                [a.base for a in found],
            )
        return next((Monomial(a, -s.valuation, s.terms[0]) for a, s in found.items()), None)


def scale_at(kind: Coefficients, scale: Scale, slope: Rational, b: Element) -> Expansion:
    """Return a scale at `a n + b`."""
    if (key := (scale, str(slope), b)) not in kind.moved:
        kind.moved[key] = _scale_at(kind, scale, slope, b)
    return kind.moved[key]


def _scale_at(kind: Coefficients, scale: Scale, slope: Rational, b: Element) -> Expansion:
    power, a, g = kind.evaluator.power, element_of(slope), element_of(scale.factorial)
    base = power(scale.base, a) * power(a, g * a) * power(scale.square, a * (a - 1) / 2 + a * b)
    moved = Scale(power(scale.square, a * a), scale.factorial * slope, base, scale.power + g * b)
    c = power(scale.base, b) * power(scale.square, b * (b - 1) / 2) * kind.power(a, moved.power)
    found = Expansion.of(kind.constant(c), moved)
    if scale.rest:
        # A shift leaves the rest as it is, and adds to it.
        kept = Scale(rest=scale.rest if slope == 1 else ())
        z = exponent_of(kind, scale).at(slope, b) - exponent_of(kind, kept)
        found *= exponential(z, z) * Expansion.of(kind.constant(1), kept)
    if not b or not (g or scale.power):
        return found
    log = Expansion.of(kind.series([b / a], 1)).applied(LOG).plain
    exponent = log * kind.series([g * a, g * b + scale.power], -1)
    return found * Expansion.of(exponent.without(1)).applied(EXP)


def exponent_of(kind: Coefficients, scale: Scale) -> Expansion:
    """Return the logarithm of the factor of a scale that its rest gives."""
    return Expansion(kind, ((Scale(power=element_of(p)), kind.series([c])) for p, c in scale.rest))


def exponential(f: Expansion, exact: Expansion) -> Expansion:
    """Return the exponential function of an expansion, which is also given with exact coefficients."""
    kind, terms = exact.kind, []
    assert isinstance(kind, ExactCoefficients)
    for scale, series in exact.parts.items():
        is_plain = scale.is_power and as_rational(scale.power) is not None
        if not is_plain and kind.sizes.trend(scale, -series.valuation) != -1:
            raise Oscillation(
                f"an exponent holds {show(kind.sizes.term(scale))}", [scale.base, rational(1)]
            )
    for scale, e, c in exact.lasting().terms():
        power = as_rational(scale.power + e)
        terms.append((power, kind.settled(c, False) if power or c.level() else c))
    lead = _exponential_term(kind, scales.collected(terms))
    if lead.scale.rest and f.kind is not kind:
        raise NotImplementedError(f"no bound is known for {show(kind.sizes.term(lead.scale))}")
    return Expansion.monomial(f.kind, lead) * f.decaying().applied(EXP)


def _exponential_term(kind: ExactCoefficients, exponent: Exponent) -> Monomial:
    slow, zero = kind.slow, rational(0)
    square, linear, last = (next((c for p, c in exponent if p == j), zero) for j in (2, 1, 0))
    a, b = slow.constant(square), slow.constant(linear)
    g, power = as_rational(slow.slope(linear)) or Rational(0), slow.slope(last)
    small = last - power * L - slow.large_part(last - power * L)
    held = a, b + L * element_of(g), power * L + small
    rest = scales.collected([*exponent, *((Rational(2 - j), -c) for j, c in enumerate(held))])
    scale = Scale(slow.exp(2 * a), g, slow.exp(a + b + element_of(g)), power, rest)
    return Monomial(scale, 0, slow.exp(small))


def supremum(f: Expansion, kind: BallCoefficients) -> Ball:
    """Bound an expansion from the start on, where none of its terms may rise."""
    total = kind.balls.base()(0)
    for scale, series in f.parts.items():
        assert isinstance(series, Model)
        for logs, p in enumerate(series.layers):
            first = next((i for i, c in enumerate(p.list()) if not c.is_zero()), None)
            exponent = -series.valuation - (first or 0)
            if kind.sizes.growth(scale):
                rate = kind.rate(scale, exponent, logs)
            else:
                rate = kind.ball(scale.power).real() + exponent + logs / kind.log
            if first is not None and not rate <= 0:
                raise Imprecise("a term does not yet fall")
            size = p.shift(-(first or 0))(kind.x).above_abs() * kind.log**logs
            total += size * abs(kind.value(scale)) * kind.balls.base()(kind.start) ** exponent
    return total
