r"""
Powers of constants with any exponent, as products of atoms and radicals.

A symbolic exponent is split in the binomial basis, and the base into irreducible factors. So
`4^m`, `2^{m+1}` and `q^{m(m+1)/2}` share their atoms with `2^m`, `q^m` and `q^{m(m-1)/2}`.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from flint import fmpz
from sage.all import QQ, ZZ, I, exp, pi

from ..arithmetic.element import Element
from ..arithmetic.fraction import Fraction, polynomial, rational
from ..arithmetic.ring import factorization
from .syntax import as_rational

if TYPE_CHECKING:
    from .evaluation import Evaluator

#: The most bits that a power of a constant may be expected to have.
MAX_POWER_SIZE = 10**8


def power(evaluator: Evaluator, base: Element, exponent: Element) -> Element:
    """Return ``base^exponent``. If the base is 0, the exponent must not be negative."""
    if (value := exponent.as_rational()) is not None:
        return _rational_power(evaluator, base, *value)
    if not base:
        raise ValueError(f"0^({evaluator.write(exponent)}) depends on the sign of the exponent")
    result = evaluator.one
    for part, (num, den) in _parts(evaluator, exponent):
        if part == 1:
            result *= _rational_power(evaluator, base, num, den)
            continue
        for factor, multiplicity in _factors(base):
            atom = evaluator.numbers.atom(evaluator.write(factor) ** evaluator.write(part))
            result *= _rational_power(evaluator, atom, num * multiplicity, den)
    return result


def exponential(evaluator: Evaluator, exponent: Element) -> Element:
    """Return `e` to the power of a constant."""
    turns = evaluator.write(exponent) / (I * pi)
    if as_rational(turns) is not None:
        return _rational_power(
            evaluator, rational(-1), int(QQ(turns).numer()), int(QQ(turns).denom())
        )
    result = evaluator.one
    for part, (num, den) in _parts(evaluator, exponent):
        if as_rational(evaluator.write(part) / (I * pi)) is not None:
            result *= exponential(evaluator, part * num / den)
        else:
            result *= _rational_power(
                evaluator, evaluator.numbers.atom(exp(evaluator.write(part))), num, den
            )
    return result


def _rational_power(evaluator: Evaluator, base: Element, num: int, den: int) -> Element:
    assert isinstance(base, Fraction)
    common = math.gcd(num, den)
    num, den = num // common, den // common
    if base in (0, 1) or (base == -1 and den == 1):
        return base ** (num if abs(num) < 2 else 2 + num % 2)
    terms = len(base.num) + len(base.den) - 1
    if abs(num) ** min(terms, 2) * base.height().bit_length() > MAX_POWER_SIZE:
        raise NotImplementedError(
            f"the exponent {num} of {evaluator.write(base)} is above the limit"
        )
    if den == 1:
        return base**num
    numbers = evaluator.numbers
    if [str(atom) for atom in numbers.atoms_of(base)] == ["sqrt(pi)"] and den == 2:
        root = numbers.atoms_of(base)[0]
        if (scale := base / numbers.atom(root) ** 2).as_rational() is not None:
            return numbers.atom(root) ** num * _rational_power(evaluator, scale, num, den)
    lowered: Element = base
    for step in evaluator.field.chain[len(numbers.field.chain) :][::-1]:
        below = step.descend(lowered)
        if below is None:
            return numbers.atom(evaluator.write(base) ** (1 / ZZ(den))) ** num
        lowered = below
    return evaluator.lift(numbers.radical(lowered, den)) ** num


def _parts(evaluator: Evaluator, exponent: Element) -> Iterator[tuple[Element, tuple[int, int]]]:
    """Split a constant into basis elements with rational coefficients."""
    while exponent:
        assert isinstance(exponent, Fraction)
        parent = exponent.ring
        if not exponent.den.is_constant():
            yield exponent, (1, 1)
            return
        part: Element = exponent.integer(1)
        for variable, degree in zip(parent.variables, map(int, exponent.num.monomial(0))):
            value = polynomial(parent, variable)
            is_plain = (
                degree > 1
                and not parent.is_algebraic(variable)
                and evaluator.write(value).is_symbol()
            )
            for i in range(degree):
                part *= (value - i) / (i + 1) if is_plain else value
        assert isinstance(part, Fraction)
        lead = rational(exponent.num.leading_coefficient(), exponent.den.leading_coefficient())
        c = lead * rational(part.den.leading_coefficient(), part.num.leading_coefficient())
        yield part, c.as_rational() or (0, 1)
        exponent -= part * c


def _factors(base: Element) -> Iterator[tuple[Element, int]]:
    assert isinstance(base, Fraction)
    for poly, sign in (base.num, 1), (base.den, -1):
        content, parts = factorization(poly)
        if content < 0:
            yield rational(-1), 1
        yield from ((rational(p), sign * int(e)) for p, e in fmpz(abs(content)).factor_smooth(20))
        yield from ((polynomial(base.ring, p), sign * int(e)) for p, e in parts)
