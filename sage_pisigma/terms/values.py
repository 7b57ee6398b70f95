r"""
Arithmetic with the values of terms. Its one subtle operation is the principal power.

A power with a symbolic exponent is a product of atoms, so that `4^m`, `2^{m+1}` and `q^{m(m+1)/2}`
share theirs with `2^m`, `q^m` and `q^{m(m-1)/2}`. Only rules that hold across the branch cut are used:

- `z^{a + b} = z^a z^b`, and `z^{j a} = (z^a)^j` for an integer `j`;
- `(y z)^a = y^a z^a` and `(y^b)^a = y^{a b}`, if `a` is an integer, or `y` is positive and `b` real.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping

from flint import fmpz

from ..arithmetic import polynomials
from ..arithmetic.element import Element
from ..arithmetic.extension import coordinates, unit
from ..arithmetic.fraction import Fraction, polynomial, rational
from ..arithmetic.relative import RelativeField
from ..arithmetic.ring import factorization
from .algebra import expanded, form
from .algebraic import Root, in_field
from .conditions import as_rational
from .numbers import MAX_FIELD_DEGREE, Numbers, Restart
from .printing import show
from .term import (
    ONE,
    PI,
    Constant,
    E,
    I,
    Iteration,
    Rational,
    Symbol,
    Term,
    as_power,
    factors,
    multiply,
)

Environment = Mapping[str, Element]

#: The most terms of a sum, factors of a product, or steps of a recurrence that are computed.
MAX_STEPS = 1_000_000
#: The largest integer by which a symbolic argument is shifted.
MAX_SHIFT = 100_000
#: The most bits that a power of a constant may be expected to have.
MAX_POWER_SIZE = 10**8


class UndefinedError(ValueError):
    """A term has no value."""


def check_steps(count: int, what: str | Term) -> int:
    if count > MAX_STEPS:
        name = what if isinstance(what, str) else show(what)
        raise NotImplementedError(f"{name} takes more steps than the limit of {MAX_STEPS}")
    return count


def check_shift(steps: int) -> int:
    if abs(steps) > MAX_SHIFT:
        raise NotImplementedError(f"an argument has a shift above the limit of {MAX_SHIFT}")
    return steps


def written_out(node: Iteration) -> Term:
    """Return a sum or product term by term, if the number of its terms is fixed."""
    if (count := node.length.integer) is None:
        return node
    return node.join(*(node.at(node.low + i) for i in range(check_shift(count))))


def integer_part(z: Element) -> int:
    """Return the floor of the rational constant term of a polynomial in the constants, else 0."""
    plain = coordinates(z)[0]
    if not plain.den.is_constant():
        return 0
    constant = plain.num.subs(dict.fromkeys(range(plain.ring.width), 0))
    return int(constant.leading_coefficient() // plain.den.leading_coefficient())


class Values(ABC):
    """Computes in ``field``, which contains the field of ``numbers``."""

    #: Whether constants are written by their definitions, so that their relations show.
    unfolds = False

    def __init__(self, numbers: Numbers, field: RelativeField | None = None) -> None:
        self.numbers, self.field = numbers, field or numbers.field
        self.one: Element = unit(self.field.modulus)
        self.lift = self.field.embedding_from(numbers.field)
        #: The known values of the sequences that are given by recurrences.
        self.sequences: dict[Term, list[Element]] = {}
        self._powers: dict[tuple[Element, Element], Element] = {}

    @abstractmethod
    def __call__(self, term: Term, env: Environment) -> Element:
        """Return the value of a term. A symbol that ``env`` lacks is a parameter."""

    def write(self, f: Element) -> Term:
        return self.numbers.write(f, self.field)

    def rising(self, z: Element, count: int) -> Element:
        """Return `\\Gamma(z + i)/\\Gamma(z)` for the integer `i` that is ``count``."""
        check_steps(abs(count), "a factorial") if z.as_rational() else check_shift(count)
        return polynomials.rising(z, count, self.one)

    def constant(self, term: Constant | Root) -> Element:
        if isinstance(term, Constant):
            return self._atom_power(term, ONE, Rational(1))
        numbers = self.numbers
        if (found := numbers.algebraic.get(term)) is None and not numbers.opaque:
            numbers.check_degree(len(term.data[0]) - 1)
            found = in_field(numbers, term, numbers.polynomial([*map(rational, term.data[0])]))
        return numbers.atom(term) if found is None else self.lift(found)

    def power(self, base: Element, exponent: Element) -> Element:
        """Return ``base^exponent``. If the base is 0, the exponent must not be negative."""
        if (value := as_rational(exponent)) is not None:
            return self._rational_power(base, value)
        if not base:
            raise UndefinedError(
                f"0^({show(self.write(exponent))}) depends on the sign of the exponent"
            )
        if (base, exponent) not in self._powers:
            parts = (self._power(base, *part) for part in _basis(self.write(exponent)))
            self._powers[base, exponent] = math.prod(parts, start=self.one)
        return self._powers[base, exponent]

    def _power(self, base: Element, part: Term, c: Rational) -> Element:
        if part == ONE:
            return self._rational_power(base, c)
        is_whole = c.q == 1 and self._is_real(part)
        result, rest = self.one, self.one
        for factor, e in _factors(base):
            inner, exponent = as_power(written := self.write(factor))
            if not is_whole and not self._is_positive(written):
                rest *= factor**e
            elif exponent == ONE or not self.numbers.atoms_of(factor):
                result *= self._atom_power(written, part, c * e)
            else:
                for other, d in _basis(exponent * part):
                    result *= self._atom_power(inner, other, c * d * e)
        return result if rest == 1 else result * self._atom_power(self.write(rest), part, c)

    def _is_real(self, part: Term) -> bool:
        """Whether a term is a polynomial in integers. A part of the basis then is an integer."""
        return part.is_polynomial and part.free <= self.numbers.integers

    def _is_positive(self, factor: Term) -> bool:
        base, exponent = as_power(factor)
        return (isinstance(base, Constant) or (base.rational or 0) > 0) and self._is_real(exponent)

    def _atom_power(self, base: Term, part: Term, c: Rational) -> Element:
        """The power with the exponent ``c*part``, through the one atom for all `c`."""
        if base == E and {PI, I} <= set(factors(part)):
            turns = multiply(c, *(f for f in factors(part) if f not in (PI, I)))
            return self.power(-self.one, self(turns, {}))
        divisions = self.numbers.divisions
        d = divisions.setdefault((base, part), math.lcm(int(c.q), 1 + (base == PI and part == ONE)))
        if d % c.q:
            divisions[base, part] = math.lcm(d, int(c.q))
            raise Restart
        return self._rational_power(self.numbers.atom(base ** (part / d)), c * d)

    def _rational_power(self, base: Element, c: Rational) -> Element:
        assert isinstance(base, Fraction)
        num, den = int(c.p), int(c.q)
        if base in (0, 1) or (base == -1 and den == 1):
            return base ** (num if abs(num) < 2 else 2 + num % 2)
        terms = len(base.num) + len(base.den) - 1
        size = max(base.height(), base.inverse().height() if terms == 1 else 1).bit_length()
        if abs(num) ** min(terms, 2) * size > MAX_POWER_SIZE:
            raise NotImplementedError(f"an exponent of {show(self.write(base))} is above the limit")
        if den == 1:
            return base**num
        for atom in filter(self._is_positive, self.numbers.atoms_of(base)):
            t, (inner, exponent) = self.numbers.atom(atom), as_power(atom)
            if e := dict(_factors(base)).get(t):
                parts = (self._atom_power(inner, p, d * c * e) for p, d in _basis(exponent))
                return math.prod(parts, start=self._rational_power(base / t**e, c))
        return self._radical(base, den) ** num

    def _radical(self, base: Element, degree: int) -> Element:
        numbers, term = self.numbers, self.write(base) ** Rational(1, degree)
        if term.rational is not None:
            return self(term, {})
        if degree > numbers.largest_radical:
            return numbers.atom(term)
        for step in self.field.chain[len(numbers.field.chain) :][::-1]:
            if (below := step.descend(base)) is None:
                return numbers.atom(term)
            base = below
        if (found := numbers.algebraic.get(term)) is None:
            # The polynomial may have small factors, as it does for a root of unity.
            numbers.check_degree(degree if degree > 16 * MAX_FIELD_DEGREE else 1)
            equation = numbers.polynomial([-base, *[rational(0)] * (degree - 1), rational(1)])
            found = in_field(numbers, term, equation)
        return numbers.atom(term) if found is None else self.lift(found)


def _basis(exponent: Term) -> Iterator[tuple[Term, Rational]]:
    """Split a term into rational multiples of monomials, with binomials for powers of symbols."""

    def degree(monomial: Term) -> int:
        pairs = map(as_power, factors(monomial))
        return sum(max(e.integer or 0, 0) for base, e in pairs if isinstance(base, Symbol))

    while parts := form(exponent := expanded(exponent)):
        monomial, pieces = max(parts, key=degree), []
        c = parts[monomial]
        for factor in factors(monomial):
            base, count = as_power(factor)[0], degree(factor)
            pieces += [(base - i) / (i + 1) for i in range(count)] or [factor]
            c *= math.factorial(count)
        yield (part := multiply(*pieces)), c
        exponent -= part * c


def _factors(base: Element) -> Iterator[tuple[Element, int]]:
    assert isinstance(base, Fraction)
    for poly, sign in (base.num, 1), (base.den, -1):
        content, parts = factorization(poly)
        if content < 0:
            yield rational(-1), 1
        yield from ((rational(p), sign * int(e)) for p, e in fmpz(abs(content)).factor_smooth(20))
        yield from ((polynomial(base.ring, p), sign * int(e)) for p, e in parts)
