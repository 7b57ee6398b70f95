"""Orders of growth, and how their constants compare."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from ..terms.algebra import expanded
from ..terms.algebraic import exact
from ..terms.balls import Approximation, Approximator, Point, is_complex
from ..terms.conditions import Condition, Kind, as_rational
from ..terms.infinity import has_infinite
from ..terms.numbers import element_of
from ..terms.printing import show
from ..terms.regions import Region
from ..terms.term import (
    E,
    I,
    Product,
    Rational,
    Symbol,
    Term,
    as_power,
    factors,
    multiply,
    summands,
)
from ..terms.values import integer_part
from .slow import L, SlowFunctions, exponential_of

#: -1, 0 or 1; ``None`` if parameters decide.
Sign = int | None

#: The pairs `(\beta, c)` of a sum of terms `n^\beta c(\log n)`, the largest first.
Exponent = tuple[tuple[Rational, Element], ...]

_BITS = 400


def collected(terms: Iterable[tuple[Rational, Element]]) -> Exponent:
    found: dict[Element, tuple[Rational, Element]] = {}
    for power, c in terms:
        key = element_of(power)
        found[key] = power, found[key][1] + c if key in found else c
    return tuple(sorted((t for t in found.values() if t[1]), key=lambda t: -t[0]))


@dataclass(frozen=True)
class Scale:
    r"""
    The sequence `\kappa^{n(n-1)/2} (n/e)^{g n} \rho^n n^\alpha e^{\varphi(n)}`.

    The fields are `\kappa`, `g`, `\rho`, `\alpha` and `\varphi`. In an expansion, `\alpha` has no integer
    part. The terms of `\varphi` grow faster than `\log n`, and are those that the other fields cannot hold.
    """

    square: Element = rational(1)
    factorial: Rational = Rational(0)
    base: Element = rational(1)
    power: Element = rational(0)
    rest: Exponent = ()

    @cached_property
    def _hash(self) -> int:
        return hash((self.base, self.power))

    def __hash__(self) -> int:
        return self._hash

    def __mul__(self, other: Scale) -> Scale:
        if self is ONE or other is ONE:
            return other if self is ONE else self
        return Scale(
            self.square * other.square,
            self.factorial + other.factorial,
            self.base * other.base,
            self.power + other.power,
            collected(self.rest + other.rest),
        )

    def inverse(self) -> Scale:
        rest = tuple((power, -c) for power, c in self.rest)
        return Scale(self.square.inverse(), -self.factorial, self.base.inverse(), -self.power, rest)

    @cached_property
    def reduced(self) -> tuple[Scale, int]:
        """The scale without the integer part of its power, and that."""
        whole = integer_part(self.power) if self.power else 0
        found = replace(self, power=self.power - whole) if whole else self
        return ONE if found == ONE else found, whole

    @property
    def is_geometric(self) -> bool:
        """Whether the quotient of successive values is a constant, up to a slow multiple of `1/n`."""
        return self.square == 1 and not self.factorial and not (self.rest and self.rest[0][0])

    @property
    def steep(self) -> Scale:
        """The scale without the terms of its rest that are below the first power of `n`."""
        return replace(self, rest=tuple(t for t in self.rest if t[0] >= 1))

    @property
    def is_power(self) -> bool:
        return self.is_geometric and self.base == 1 and not self.rest


ONE = Scale()


class Sizes:
    """
    Compares constants. What it takes for granted of parameters is in ``assumed``.

    ``series`` encloses the constants that hold infinite sums.
    """

    def __init__(
        self,
        slow: SlowFunctions,
        series: Callable[[Term, Point], Approximation],
        prefers_large: bool = False,
    ) -> None:
        #: The terms that were taken to be small in order to compare two scales.
        self.chosen: dict[Term, None] = {}
        self._prefers_large, self._series = prefers_large, series
        self.slow, self.evaluator, self._balls = slow, slow.evaluator, Approximator(_BITS)
        self.assumed: dict[Condition, None] = {}

    def term(self, scale: Scale, exponent: int = 0) -> Term:
        """Return a scale times a power of `n`."""
        write, g, n = self.evaluator.write, scale.factorial, Symbol(self.slow.n)
        return multiply(
            write(scale.square) ** (n * (n - 1) / 2),
            E ** (-n * g),
            write(scale.base) ** n,
            n ** (n * g + write(scale.power + exponent)),
            *(exponential_of(n**power * self.slow.term(c)) for power, c in scale.rest),
        )

    def is_steady(self, scale: Scale) -> bool:
        """Return whether a scale is seen to be positive."""
        bases = (self.is_real(c) and self.real_sign(c) == 1 for c in (scale.square, scale.base))
        is_real = self.is_real(scale.power) and all(self.slow.is_real(c) for _, c in scale.rest)
        return is_real and all(bases)

    def assume(self, kind: Kind, z: Term) -> None:
        self.assumed[Condition(kind, z)] = None

    def _enclosed(self, term: Term) -> Approximation:
        value = (self._series if has_infinite(term) else self._balls)(term, {})
        return None if value is None else self._balls.ball(value)

    def is_real(self, z: Element) -> bool:
        """Return whether a constant is seen to be real."""
        term = self.evaluator.write(z)
        if term.rational is not None or term.free:
            return not term.free
        if (ball := self._balls(term, {})) is None:
            return not is_complex(term)
        number = None if ball.imag().is_zero() else exact(term)
        return ball.imag().is_zero() or number is not None and not number.imag()

    def real_sign(self, z: Element) -> Sign:
        """Return the sign of the real part."""
        if (value := as_rational(z)) is not None:
            return (value > 0) - (value < 0)
        if (term := self.evaluator.write(z)).free:
            return None
        if (ball := self._enclosed(term)) is not None and not ball.real().contains_zero():
            return 1 if ball.real() > 0 else -1
        if ball is not None and ball.real().is_zero():
            return 0
        if (number := exact(term)) is None:
            raise NotImplementedError(f"the sign of the real part of {show(term)} is not known")
        return int(number.real().sign())

    def side(self, z: Element) -> int:
        """Return the sign of a real constant that is not 0; or 0 if parameters decide."""
        if (term := self.evaluator.write(z)).holds(Product):
            region = Region(self.slow.n)
            signs = (s for s in (1, -1) if region.sign(term * s, False) == 0)
            return next(signs, 0)
        return self.real_sign(z) or 0

    def modulus_sign(self, z: Element) -> Sign:
        """Return the sign of `|z| - 1`. A parameter in an angle is taken to be real."""
        if (value := as_rational(z)) is not None:
            return (abs(value) > 1) - (abs(value) < 1)
        parts = factors(self.evaluator.write(z))
        angles = {f: angle for f in parts if (angle := _angle(f))}
        if (term := multiply(*(f for f in parts if f not in angles))).free:
            return None
        for name in frozenset().union(*(angle.free for angle in angles.values())):
            self.assume(Kind.REAL, Symbol(name))
        ball = self._enclosed(term)
        if ball is not None and not (size := abs(ball) - 1).contains_zero():
            return 1 if size > 0 else -1
        if (number := exact(term)) is None or number == 1 and not angles:
            raise NotImplementedError(f"it is not known whether {show(term)} has the modulus 1")
        return int((number.norm() - 1).sign())

    def _sign(self, z: Element, wanted: bool) -> int:
        """The sign of `|z| - 1`. Where parameters decide, it is chosen."""
        if (sign := self.modulus_sign(z)) is not None:
            return sign
        term = self.evaluator.write(z)
        if wanted and all(c.free != term.free for c in self.chosen):
            self.assume(Kind.INSIDE, term)
            return -1
        is_large = _has_only_denominators(term) != self._prefers_large
        small = self.evaluator.write(z.inverse()) if is_large else term
        self.assume(Kind.INSIDE, small)
        self.chosen[small] = None
        return 1 if is_large else -1

    def growth(self, scale: Scale, wanted: bool = False) -> int:
        """
        Return 1 if a scale grows beyond all powers, -1 if it decays so, and else 0.

        If the decay is ``wanted``, parameters that are still free are taken to bring it about.
        """
        g, (place, sign) = scale.factorial, self._of_rest(scale) if scale.rest else ((0, 0), 0)
        return (
            sign * (place > (2, 0))
            or self._sign(scale.square, wanted)
            or sign * (place > (1, 0))
            or (g > 0) - (g < 0)
            or self._sign(scale.base, wanted)
            or sign
        )

    def _of_rest(self, scale: Scale) -> tuple[tuple[Rational, int], int]:
        """The power of `n` and the trend of the factor in the first term of the rest, and its sign."""
        power, c = scale.rest[0]
        size = self.slow.size(c + L * element_of(scale.factorial) if power == 1 else c)
        # Otherwise the term would compete with a field of the scale.
        is_apart = (
            self.slow.size(c / L).trend > 0
            if power == 0
            else size.trend > 0
            if power == 1 and scale.factorial
            else size.trend or power not in (1, 2)
        )
        if not is_apart or not (sign := self.real_sign(size.constant)):
            raise NotImplementedError(f"the size of {show(self.term(scale))} is not known")
        return (power, size.trend), sign

    def trend(self, scale: Scale, exponent: int) -> Sign:
        """Return whether a scale times a power of `n` grows or decays, logarithms aside."""
        return self.growth(scale) or self.real_sign(scale.power + exponent)


def _angle(factor: Term) -> Term | None:
    """The `t` of a factor `e^{i t}`, if `t` is real where its parameters are."""
    base, e = as_power(factor)
    if base != E or not all(I in factors(t) for t in summands(expanded(e))):
        return None
    angle = expanded(-e * I)
    return None if is_complex(angle) else angle


def _has_only_denominators(term: Term) -> bool:
    pairs = (as_power(f) for f in factors(term) if f.free)
    return all((e.rational or 0) < 0 for _, e in pairs)
