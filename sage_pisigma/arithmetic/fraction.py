r"""
Rational functions as reduced pairs of flat FLINT polynomials.

The denominator is free of the algebraic constant `w` and has a positive leading coefficient.
That makes the pair unique, and needs no gcd over an algebraic extension.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import count
from typing import Any

from flint import fmpq_poly

from . import polynomials
from .element import Element, Factors
from .factoring import over_number_field
from .large_factors import irreducible_factors
from .ring import Modulus, Polynomial, Ring, divide_out, ring


class Fraction(Element):
    """A quotient ``num/den``. The constructor trusts its pair; :func:`reduced` normalises one."""

    __slots__ = ("_degrees", "_hash", "den", "num", "ring")

    def __init__(self, parent: Ring, num: Polynomial, den: Polynomial) -> None:
        self.ring, self.num, self.den = parent, num, den
        self._degrees: tuple[list[int], list[int]] | None = None
        self._hash: int | None = None

    def __repr__(self) -> str:
        return str(self.num) if self.den.is_one() else f"({self.num})/({self.den})"

    def into(self, parent: Ring) -> Fraction:
        """Return the same function in a ring that has all its variables."""
        if parent is self.ring:
            return self
        return Fraction(parent, parent.adopt(self.num), parent.adopt(self.den))

    def _pair(self, other: Any) -> tuple[Fraction, Fraction]:
        if type(other) is not Fraction:
            return self, self.integer(other)
        if not other.ring.width:
            constant = self.ring.context.constant
            return self, Fraction(
                self.ring,
                constant(other.num.leading_coefficient()),
                constant(other.den.leading_coefficient()),
            )
        joined = self.ring.join(other.ring)
        return self.into(joined), other.into(joined)

    def __add__(self, other: Any) -> Fraction:
        if type(other) is not Fraction or other.ring is not self.ring:
            self, other = self._pair(other)
        if other.num.is_zero():
            return self
        if self.num.is_zero():
            return other
        if self.den == other.den:
            return reduced(self.ring, self.num + other.num, self.den)
        common = self.den.gcd(other.den)
        if common.is_one():
            num = self.num * other.den + other.num * self.den
            return Fraction(self.ring, num, self.den * other.den)
        left, right = self.den / common, other.den / common
        num = self.num * right + other.num * left
        common = num.gcd(common)
        return Fraction(self.ring, num / common, left * (other.den / common))

    def __mul__(self, other: Any) -> Fraction:
        if type(other) is not Fraction or other.ring is not self.ring:
            self, other = self._pair(other)
        parent = self.ring
        a, b, c, d = self.num, self.den, other.num, other.den
        if not d.is_one() and not (common := a.gcd(d)).is_one():
            a, d = a / common, d / common
        if not b.is_one() and not (common := c.gcd(b)).is_one():
            c, b = c / common, b / common
        if parent.minimal is not None and parent.is_algebraic(a) and parent.is_algebraic(c):
            return reduced(parent, a * c % parent.minimal, b * d)
        return Fraction(parent, a * c, b * d)

    def __neg__(self) -> Fraction:
        return Fraction(self.ring, -self.num, self.den)

    def inverse(self) -> Fraction:
        if self.num.is_zero():
            raise ZeroDivisionError("division by zero")
        if self.ring.is_algebraic(self.num):
            cofactor, norm = self.ring.rationalize(self.num)
            return reduced(self.ring, self.den * cofactor, norm)
        if self.num.leading_coefficient() < 0:
            return Fraction(self.ring, -self.den, -self.num)
        return Fraction(self.ring, self.den, self.num)

    def __pow__(self, power: int) -> Fraction:
        if power < 0:
            return self.inverse() ** -power
        if not self.ring.is_algebraic(self.num):
            return Fraction(self.ring, self.num**power, self.den**power)
        result = self.integer(1)
        for bit in bin(power)[2:]:
            result = result * result * self if bit == "1" else result * result
        return result

    def __bool__(self) -> bool:
        return not self.num.is_zero()

    def __eq__(self, other: object) -> bool:
        if isinstance(other, int):
            return self.den.is_one() and self.num == other
        if not isinstance(other, Fraction):
            return NotImplemented
        if other.ring is not self.ring:
            mine, theirs = self.ring.modulus, other.ring.modulus
            if mine and theirs and mine != theirs:
                return False
            self, other = self._pair(other)
        return self.num == other.num and self.den == other.den

    def __hash__(self) -> int:
        if self._hash is None:
            shape = self.num.total_degree(), self.den.total_degree(), self.level()
            self._hash = hash((*shape, *self.num.coeffs()[-6:], *self.den.coeffs()[-3:]))
        return self._hash

    def integer(self, value: int) -> Fraction:
        return Fraction(self.ring, self.ring.context.constant(value), self.ring.one)

    def generator(self, level: int) -> Fraction:
        parent = self.ring.with_generators(max(level, self.ring.generators))
        return Fraction(parent, parent.variables[parent.position(level)], parent.one)

    def as_integer(self) -> int | None:
        if self.den.is_one() and self.num.is_constant():
            return int(self.num.leading_coefficient())
        return None

    def as_rational(self) -> tuple[int, int] | None:
        if self.den.is_constant() and self.num.is_constant():
            return int(self.num.leading_coefficient()), int(self.den.leading_coefficient())
        return None

    def degrees(self) -> tuple[list[int], list[int]]:
        """Return the degrees of numerator and denominator in each variable of the ring."""
        if self._degrees is None:
            top, den = list(map(int, self.num.degrees())), self.den
            self._degrees = (
                top,
                [0] * len(top) if den.is_constant() else list(map(int, den.degrees())),
            )
        return self._degrees

    def level(self) -> int:
        top, bottom = self.degrees()
        for i in range(self.ring.generators):
            if top[i] > 0 or bottom[i] > 0:
                return self.ring.generators - i
        return 0

    def has(self, level: int) -> bool:
        position, (top, bottom) = self.ring.generators - level, self.degrees()
        return position >= 0 and (top[position] > 0 or bottom[position] > 0)

    def has_parameters(self) -> bool:
        first = self.ring.width - self.ring.parameters
        return any(d > 0 for degrees in self.degrees() for d in degrees[first:])

    def size(self) -> int:
        return (
            len(self.num) + len(self.den) + int(self.num.total_degree() + self.den.total_degree())
        )

    def total_degree(self) -> int:
        return max(int(sum(e[: self.ring.generators])) for e in self.num.monoms())

    def height(self) -> int:
        return max(int(abs(c)) for c in self.num.coeffs())

    def degree(self, level: int) -> int:
        position = self.ring.generators - level
        if position < 0:
            return 0 if self else -1
        top, bottom = self.degrees()
        return top[position] - bottom[position]

    def denominator(self, level: int) -> Fraction:
        return self.integer(1) if self.is_polynomial(level) else polynomial(self.ring, self.den)

    def is_polynomial(self, level: int) -> bool:
        position = self.ring.generators - level
        return position < 0 or self.degrees()[1][position] == 0

    def _below(self, level: int, num: Polynomial, den: Polynomial) -> Fraction:
        return reduced(self.ring, num, den).into(self.ring.with_generators(level - 1))

    def _free(self, level: int) -> Fraction:
        """This element, which is free of the generator, in the ring of the coefficients."""
        return self.into(self.ring.with_generators(level - 1))

    def coefficients(self, level: int) -> list[Element]:
        if not self.has(level):
            return [self._free(level)] if self else []
        assert self.is_polynomial(level)
        parts = self.ring.split(self.num, self.ring.position(level))
        return [self._below(level, part, self.den) for part in parts]

    def coefficient(self, level: int, degree: int) -> Fraction:
        if not 0 <= degree <= self.degree(level):
            return self.integer(0)
        if not self.has(level):
            return self._free(level)
        variable = self.ring.variables[self.ring.position(level)]
        return self._below(level, self.num // variable**degree % variable, self.den)

    def leading(self, level: int) -> Element:
        if not self.has(level):
            return self
        position = self.ring.position(level)
        variable, (top, bottom) = self.ring.variables[position], self.degrees()
        num, den = self.num // variable ** top[position], self.den // variable ** bottom[position]
        return self._below(level, num, den)

    def factors(self, level: int) -> Factors:
        return _factors(self, level, self.ring.with_generators(level))

    def multiplicity(self, prime: Element, level: int) -> int:
        assert isinstance(prime, Fraction)
        if prime.ring is not self.ring:
            self, prime = self._pair(prime)
        if self.ring.is_algebraic(prime.num):
            return polynomials.multiplicity(self, prime, level)
        return divide_out(self.num, prime.num)[1]

    def substitute(self, images: Sequence[tuple[int, Element]]) -> Element:
        used = [(level, image) for level, image in images if self.has(level)]
        if not used:
            return self
        parent, (this, *values) = in_one_ring([self, *(image for _, image in used)])
        steps = [(parent.position(level), value) for (level, _), value in zip(used, values)]
        return replace(this, steps)

    def is_dense(self, level: int) -> bool:
        position = self.ring.position(level)
        return all(i == position for side in self.degrees() for i, d in enumerate(side) if d > 0)

    def dense_operation(
        self, operation: Callable[..., Sequence[fmpq_poly]], others: Sequence[Element], level: int
    ) -> list[Element] | None:
        if not all(f.is_dense(level) for f in (self, *others)):
            return None
        parent, fractions = in_one_ring([self, *others, self.generator(level)])
        position = parent.position(level)
        dense = (
            fmpq_poly(parent.to_dense(f.num, position), f.den.leading_coefficient())
            for f in fractions[:-1]
        )
        return [
            Fraction(parent, parent.from_dense(p.numer(), position), parent.one * p.denom())
            for p in operation(*dense)
        ]

    def normalizer(self, elements: Sequence[Element], level: int) -> Element:
        parent, fractions = in_one_ring([f for f in elements if f])
        den, content = common_denominator(fractions), parent.zero
        for f in sorted(fractions, key=lambda f: len(f.num)):
            content = content.gcd(f.num)
            if content.is_one():
                break
        if parent.minimal is None:
            return Fraction(parent, den, content)
        scale: Element = polynomial(parent, den) / polynomial(parent, content)
        # Common factors that only exist over the algebraic constants.
        scaled = [f * scale for f in fractions]
        for prime in min(scaled, key=lambda f: f.degree(level)).factors(level) if level else ():
            scale /= prime ** min(f.multiplicity(prime, level) for f in scaled)
        return scale


def polynomial(parent: Ring, num: Polynomial) -> Fraction:
    return Fraction(parent, num, parent.one)


def reduced(parent: Ring, num: Polynomial, den: Polynomial) -> Fraction:
    """Return ``num/den`` in lowest terms, for a denominator free of `w`."""
    if not den.is_one():
        common = num.gcd(den)
        if den.leading_coefficient() < 0:
            common = -common
        if not common.is_one():
            num, den = num / common, den / common
    return Fraction(parent, num, den)


def rational(num: int, den: int = 1) -> Fraction:
    parent = ring(0, 0, None)
    return reduced(parent, parent.one * num, parent.one * den)


def coprime(num: int, den: int) -> Fraction:
    """Return a rational number that is in lowest terms already, with a positive denominator."""
    parent = ring(0, 0, None)
    return Fraction(parent, parent.context.constant(num), parent.context.constant(den))


def parameter(index: int) -> Fraction:
    """Return the parameter `y_i`; the first has index 1."""
    parent = ring(0, index, None)
    return polynomial(parent, parent.variables[0])


def algebraic_generator(modulus: Modulus) -> Fraction:
    parent = ring(0, modulus.parameters, modulus)
    return polynomial(parent, parent.variables[0])


def in_one_ring(elements: Sequence[Element]) -> tuple[Ring, list[Fraction]]:
    """Return the least ring of the elements, and the elements in it."""
    fractions: Sequence[Any] = elements
    parent = fractions[0].ring if fractions else ring(0, 0, None)
    for f in fractions:
        if f.ring is not parent:
            parent = parent.join(f.ring)
    return parent, [f.into(parent) for f in fractions]


def partial_derivative(f: Element, variable: Element) -> Fraction:
    """Return the derivative of the numerator in a generator or a parameter."""
    parent, (g, t) = in_one_ring([f, variable])
    return polynomial(parent, g.num.derivative([*t.num.degrees()].index(1)))


def common_denominator(fractions: Sequence[Fraction]) -> Polynomial:
    den = fractions[0].den
    for f in fractions[1:]:
        if f.den != den:
            den *= f.den / den.gcd(f.den)
    return den


def replace(f: Fraction, steps: Sequence[tuple[int, Fraction]]) -> Fraction:
    """Replace the variables at some positions, one after the other, by elements of the ring."""
    parent = f.ring
    num, num_scale = _replace(parent, f.num, steps)
    if f.den.is_one() and num_scale.is_one():
        return Fraction(parent, num, parent.one)
    den, den_scale = _replace(parent, f.den, steps)
    if den.is_zero():
        raise ZeroDivisionError("the denominator vanishes")
    if parent.is_algebraic(den):
        return reduced(parent, num, num_scale) * reduced(parent, den, den_scale).inverse()
    return reduced(parent, num * den_scale, den * num_scale)


def _is_univariate(position: int, *polys: Polynomial) -> bool:
    return all(sum(degrees := p.degrees()) == degrees[position] for p in polys)


def _replace(
    parent: Ring, poly: Polynomial, steps: Sequence[tuple[int, Fraction]]
) -> tuple[Polynomial, Polynomial]:
    scale = parent.one
    for position, image in steps:
        if poly.degrees()[position] <= 0:
            continue
        if image.den.is_one() and image.num.is_constant():
            poly = poly.subs({position: image.num.leading_coefficient()})
        elif image.den.is_one() and len(poly) >= 30 and _is_univariate(position, poly, image.num):
            outer, inner = (parent.to_dense(p, position) for p in (poly, image.num))
            poly = parent.from_dense(outer(inner), position)
        elif image.den.is_one() and (len(poly) < 30 or len(image.num) == 1):
            values = list(parent.variables)
            values[position] = image.num
            poly = parent.reduce(poly.compose(*values))
        else:
            *rest, poly = parent.split(poly, position)
            power = parent.one
            for coefficient in reversed(rest):
                power *= image.den
                poly = parent.reduce(poly * image.num) + coefficient * power
            scale *= power
    return poly, scale


@lru_cache(maxsize=2048)
def _factors(f: Fraction, level: int, parent: Ring) -> Factors:
    """
    The monic factors, simplest first. The ring of ``f`` is part of the cache key.

    FLINT splits over the rationals. What is left splits further over a number field, and over an
    algebraic extension of the parameters by Trager's norm method.
    """
    if not f:
        raise ArithmeticError("zero has no factorization")
    found: Counter[Element] = Counter()
    if f.has(level):
        f = f.into(parent.with_generators(level))
        for poly, sign in (f.num, 1), (f.den, -1):
            for piece, exponent in (
                irreducible_factors(f.ring, poly) if poly.degrees()[0] > 0 else ()
            ):
                for prime, inner in _split(f.ring, piece):
                    found[prime] += sign * int(exponent) * inner
    return {p: found[p] for p in sorted(found, key=lambda p: p.size()) if found[p]}


def norm(f: Fraction) -> Fraction:
    """Return the product of the conjugates of a polynomial, up to a factor in the field below."""
    parent = f.ring
    plain = ring(parent.generators, parent.parameters, None)
    return polynomial(plain, plain.adopt(parent.minimal.resultant(f.num, "w")))


def _split(parent: Ring, piece: Polynomial) -> list[tuple[Element, int]]:
    level, degree, f = parent.generators, piece.degrees()[0], polynomial(parent, piece)
    if degree <= 1 or parent.modulus is None:
        return [(f.monic(level), 1)] if degree else []
    if parent.modulus.parameters:
        return _split_by_norms(f, parent.modulus)
    parts = ((polynomial(parent, p), e) for p, e in over_number_field(parent, piece))
    return [(p.monic(level), e) for p, e in parts if p.has(level)]


def _split_by_norms(f: Fraction, modulus: Modulus) -> list[tuple[Element, int]]:
    level = f.ring.generators
    t, w = f.generator(level), algebraic_generator(modulus)
    squarefree = f / polynomials.gcd(f, polynomials.derivative(f, level), level)
    for shift in count():
        moved = squarefree.substitute([(level, t - w * shift)])
        assert isinstance(moved, Fraction)
        parts = norm(moved).factors(level)
        if all(e == 1 for e in parts.values()):
            break
    if len(parts) == 1:
        primes = [squarefree.monic(level)]
    else:
        back = [(level, t + w * shift)]
        primes = [polynomials.gcd(part, moved, level).substitute(back) for part in parts]
    return [(p, f.multiplicity(p, level)) for p in primes]
