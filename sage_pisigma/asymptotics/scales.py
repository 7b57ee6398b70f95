"""Orders of growth, and how their constants compare."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from ..terms.algebra import expanded
from ..terms.algebraic import exact
from ..terms.balls import Approximator, is_complex
from ..terms.conditions import Condition, Kind, as_rational
from ..terms.evaluation import Evaluator
from ..terms.printing import show
from ..terms.term import E, I, Rational, Symbol, Term, as_power, factors, multiply, summands
from ..terms.values import integer_part

#: -1, 0 or 1; ``None`` if parameters decide.
Sign = int | None

_BITS = 400


@dataclass(frozen=True)
class Scale:
    r"""
    The sequence `\kappa^{n(n-1)/2} (n/e)^{g n} \rho^n n^\alpha`.

    The fields are `\kappa`, `g`, `\rho` and `\alpha`. In an expansion, `\alpha` has no integer part.
    """

    square: Element = rational(1)
    factorial: Rational = Rational(0)
    base: Element = rational(1)
    power: Element = rational(0)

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
        )

    def inverse(self) -> Scale:
        return Scale(self.square.inverse(), -self.factorial, self.base.inverse(), -self.power)

    @cached_property
    def reduced(self) -> tuple[Scale, int]:
        """The scale without the integer part of its power, and that."""
        whole = integer_part(self.power) if self.power else 0
        found = Scale(self.square, self.factorial, self.base, self.power - whole) if whole else self
        return ONE if found == ONE else found, whole

    @property
    def is_geometric(self) -> bool:
        """Whether the quotient of successive values tends to a number other than 0."""
        return self.square == 1 and not self.factorial

    @property
    def is_power(self) -> bool:
        return self.is_geometric and self.base == 1

    def term(self, evaluator: Evaluator, n: Term) -> Term:
        write, g = evaluator.write, self.factorial
        square = write(self.square) ** (n * (n - 1) / 2)
        return multiply(
            square, E ** (-n * g), write(self.base) ** n, n ** (n * g + write(self.power))
        )


ONE = Scale()


class Sizes:
    """Compares constants. What it takes for granted of parameters is in ``assumed``."""

    def __init__(self, evaluator: Evaluator, prefers_large: bool = False) -> None:
        #: The terms that were taken to be small in order to compare two scales.
        self.chosen: dict[Term, None] = {}
        self._prefers_large = prefers_large
        self.evaluator, self._balls = evaluator, Approximator(_BITS)
        self.assumed: dict[Condition, None] = {}

    def assume(self, kind: Kind, z: Term) -> None:
        self.assumed[Condition(kind, z)] = None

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
        if (ball := self._balls(term, {})) is not None and not ball.real().contains_zero():
            return 1 if ball.real() > 0 else -1
        if ball is not None and ball.real().is_zero():
            return 0
        if (number := exact(term)) is None:
            raise NotImplementedError(f"the sign of the real part of {show(term)} is not known")
        return int(number.real().sign())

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
        ball = self._balls(term, {})
        if ball is not None and not (size := abs(self._balls.ball(ball)) - 1).contains_zero():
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
        g = scale.factorial
        return (
            self._sign(scale.square, wanted) or (g > 0) - (g < 0) or self._sign(scale.base, wanted)
        )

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
