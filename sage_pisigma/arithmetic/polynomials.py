"""Polynomials in one generator over the field below it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from operator import mul

from .element import Element, by_halves
from .lifting import quotient_modulo


def evaluate(coefficients: Sequence[Element], point: Element) -> Element:
    """Return the value at ``point`` of the polynomial with these coefficients, lowest first."""
    if len(coefficients) > 8:
        half = len(coefficients) // 2
        low, high = evaluate(coefficients[:half], point), evaluate(coefficients[half:], point)
        return low + high * point**half
    result = point.integer(0)
    for coefficient in reversed(coefficients):
        result = result * point + coefficient
    return result


def product(factors: Iterable[Element], one: Element) -> Element:
    """Multiply in a balanced tree."""
    return by_halves(mul, list(factors) or [one])


def rising(z: Element, count: int, one: Element) -> Element:
    """Return `\\Gamma(z + i)/\\Gamma(z)` for the integer `i` that is ``count``."""
    if count < 0:
        return rising(z + count, -count, one).inverse()
    return product((z + i for i in range(count)), one)


def expand(factors: Mapping[Element, int], one: Element) -> Element:
    """Multiply out a factorization."""
    top = product((p**e for p, e in factors.items() if e > 0), one)
    return top / product((p**-e for p, e in factors.items() if e < 0), one)


def divide(a: Element, b: Element, level: int) -> tuple[Element, Element]:
    """Return quotient and remainder."""
    if (found := a.dense_operation(divmod, [b], level)) is not None:
        return found[0], found[1]
    t, degree, scale = a.generator(level), b.degree(level), b.leading(level).inverse()
    quotient = a.integer(0)
    while a and a.degree(level) >= degree:
        term = a.leading(level) * scale * t ** (a.degree(level) - degree)
        quotient, a = quotient + term, a - term * b
    return quotient, a


def gcd(a: Element, b: Element, level: int) -> Element:
    """Return the monic greatest common divisor of two polynomials, not both zero."""
    while b:
        b = b.monic(level)
        a, b = b, divide(a, b, level)[1]
    return a.monic(level)


def resultant(a: Element, b: Element, level: int) -> Element:
    """Return the resultant of two polynomials, up to its sign."""
    found = a.integer(1)
    while b.degree(level) > 0:
        rest = divide(a, b, level)[1]
        found *= b.leading(level) ** (a.degree(level) - max(rest.degree(level), 0))
        a, b = b, rest
    return found * b ** a.degree(level)


def quotient_in(a: Element, b: Element, modulus: Element, level: int) -> Element:
    """The polynomial of least degree that is congruent to `a/b`, for `b` coprime to the modulus."""
    if (
        found := a.dense_operation(lambda *f: [quotient_modulo(*f)], [b, modulus], level)
    ) is not None:
        return found[0]
    rest, u, v = modulus, a.integer(1), a.integer(0)
    b = divide(b, rest, level)[1]
    while b.degree(level) > 0:
        quotient, remainder = divide(rest, b, level)
        b, rest, u, v = remainder, b, v - quotient * u, u
    return divide(divide(a, modulus, level)[1] * u / b, modulus, level)[1]


def polar_part(f: Element, prime: Element, order: int, level: int) -> Element:
    """Return the partial fraction of ``f`` at a monic pole of at most this order."""
    modulus = prime**order
    regular = f * modulus
    den = regular.denominator(level)
    # Over algebraic constants, the denominator can hold a factor that cancels.
    den /= prime ** den.multiplicity(prime, level)
    if prime.degree(level) > 1 or f.is_dense(level):
        return quotient_in(regular * den, den, modulus, level) / modulus
    # At a linear factor, divide the Taylor series.
    root, series = -prime.coefficient(level, 0), []  # type: Element, list[Element]
    top, bottom = (_taylor(g, root, order, level) for g in (regular * den, den))
    for i in range(order):
        series.append(
            (top[i] - sum((series[j] * bottom[i - j] for j in range(i)), f.integer(0))) / bottom[0]
        )
    return evaluate(series, prime) / modulus


def polar_parts(f: Element, primes: Sequence[Element], level: int) -> list[Element]:
    """Return the partial fractions of ``f`` at many monic primes, by a tree of remainders."""

    def descend(num: Element, den: Element, poles: Sequence[tuple[Element, int]]) -> list[Element]:
        modulus = by_halves(mul, [p**e for p, e in poles])
        num, den = divide(num, modulus, level)[1], divide(den, modulus**2, level)[1]
        if len(poles) == 1:
            return [polar_part(num / den, *poles[0], level)]
        half = len(poles) // 2
        return descend(num, den, poles[:half]) + descend(num, den, poles[half:])

    den = f.denominator(level)
    orders = den.factors(level)
    return descend(f * den, den, [(p, orders[p]) for p in primes])


def _taylor(f: Element, point: Element, length: int, level: int) -> list[Element]:
    moved = f.substitute([(level, f.generator(level) + point)])
    return [moved.coefficient(level, i) for i in range(length)]


def derivative(f: Element, level: int) -> Element:
    scaled = [c * i for i, c in enumerate(f.coefficients(level))]
    return evaluate(scaled[1:], f.generator(level))


def derivative_of_fraction(f: Element, level: int) -> Element:
    if f.is_polynomial(level):
        return derivative(f, level) if f.has(level) else f * 0
    below = f.denominator(level)
    return (derivative_of_fraction(f * below, level) - f * derivative(below, level)) / below


def multiplicity(f: Element, prime: Element, level: int) -> int:
    """Return how often ``prime`` divides the nonzero polynomial ``f``."""
    count = 0
    while f.degree(level) >= prime.degree(level):
        f, remainder = divide(f, prime, level)
        if remainder:
            break
        count += 1
    return count


def lowest_term(f: Element, level: int) -> tuple[int, Element]:
    """Return the least exponent of a nonzero polynomial, and its coefficient."""
    order = f.multiplicity(f.generator(level), level)
    return order, f.coefficient(level, order)


def roots(f: Element, level: int) -> list[Element]:
    """Return the distinct roots in the field below."""
    linear = (p for p in f.factors(level) if p.degree(level) == 1)
    return [-p.coefficient(level, 0) for p in linear]


def integer_roots(f: Element, level: int) -> list[int]:
    """Return the integer roots in ascending order."""
    values = (root.as_integer() for root in roots(f, level))
    return sorted(value for value in values if value is not None)
