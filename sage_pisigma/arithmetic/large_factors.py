r"""
Irreducible factors of a large polynomial over `\ZZ`, in the first variable of its ring.

Such a polynomial is typically a product of small factors and a few large ones, and the large ones
come back translated. Likely factors are therefore tried by exact division before FLINT is asked.

- In one variable, they are the translates of large factors that were found recently.
- In two, they are first the linear factors, of which a hypergeometric summand has many. Then they
  are read from the digits of the factors at a large value of the second variable.
  If the image of the rest is irreducible, so is the rest. This avoids a Hensel lifting that takes
  FLINT minutes on some of the coefficients of `q`-difference operators.
"""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass
from functools import reduce
from operator import mul

from flint import fmpq_poly, fmpz, fmpz_poly, nmod_poly
from sage.all import QQ, ZZ, pari

from .element import by_halves
from .numberfields import cleared
from .ring import Polynomial, Ring, divide_out, factorization

Parts = list[tuple[Polynomial, int]]

#: Below this degree in one variable, or in the two together, FLINT is faster.
LARGE_DEGREE = 24
#: From this degree on, FLINT takes long over a product of linear factors.
_MANY_ROOTS = 200

#: The translates that are tried. One that lies farther away is left to FLINT.
_REACH = range(-48, 49)

#: Primes to evaluate at. The second serves factors whose coefficients are too large for the first.
_BASES = ((1 << 40) + 15, (1 << 127) - 1)


@dataclass(frozen=True)
class _Known:
    """A primitive irreducible ``fmpz_poly``, and one of its roots modulo a prime."""

    poly: fmpz_poly
    prime: int
    root: int


_recent: deque[_Known] = deque(maxlen=32)


def factors_to_show(parent: Ring, poly: Polynomial) -> tuple[fmpz, Parts]:
    """Return the content and primitive factors. A large one may be reducible."""
    degrees = (poly / poly.term_content()).degrees()
    others = [i for i in range(1, parent.width) if degrees[i] > 0]
    if parent.width and not others and degrees[0] >= _MANY_ROOTS:
        content, parts = factorization(poly.term_content())
        dense = parent.to_dense(poly / poly.term_content(), 0)
        found, left = _rational_roots(dense)
        sign, powers = left.factor_squarefree()
        return content * sign, parts + [(parent.from_dense(p, 0), e) for p, e in found + powers]
    if sum(degrees) < LARGE_DEGREE or len(others) != 1 or not degrees[0]:
        return factorization(poly)
    plain = poly.term_content() * _content(parent, poly / poly.term_content())
    found, rest = _linear_factors(parent, poly / plain, others[0])
    if sum(rest.degrees()) >= 2 * LARGE_DEGREE:
        sign = 1 if rest.leading_coefficient() > 0 else -1
        found, rest = [*found, (rest * sign, 1)], parent.one * sign
    content, parts = factorization(rest * plain)
    return content, found + parts


def _content(parent: Ring, poly: Polynomial) -> Polynomial:
    """The greatest factor that is free of the first variable."""
    return reduce(lambda a, b: a.gcd(b), parent.split(poly, 0))


def irreducible_factors(parent: Ring, poly: Polynomial) -> Parts:
    """Return the factors in the first variable, each up to a factor that is free of it."""
    if not (monomial := poly.term_content()).is_constant() and len(poly) > 1:
        return [*factorization(monomial)[1], *irreducible_factors(parent, poly / monomial)]
    degrees = poly.degrees()
    others = [i for i in range(1, parent.width) if degrees[i] > 0]
    if sum(degrees) >= LARGE_DEGREE and others and degrees[0] > 0:
        # What is free of the first variable is of no interest, and can hold most of the others.
        content = _content(parent, poly)
        if not content.is_constant():
            return irreducible_factors(parent, poly / content)
    if sum(degrees) < LARGE_DEGREE or len(others) > 1:
        return factorization(poly)[1]
    if others:
        found, poly = _linear_factors(parent, poly, others[0])
        is_large = sum(poly.degrees()) >= LARGE_DEGREE and poly.degrees()[0] > 0
        return found + (_by_digits(parent, poly, others[0]) if is_large else factorization(poly)[1])
    return [(parent.from_dense(p, 0), e) for p, e in _by_translates(parent.to_dense(poly, 0))]


def _by_translates(poly: fmpz_poly) -> Parts:
    """The factors of an ``fmpz_poly``, in an order that does not depend on earlier calls."""
    found, poly = _rational_roots(poly) if poly.degree() >= _MANY_ROOTS else ([], poly)
    for known in list(_recent):
        for translate in _likely_translates(known, poly):
            poly, count = divide_out(poly, translate)
            found += [(translate, count)] if count else []
    for factor, count in poly.factor()[1]:
        found.append((factor, count))
        if 2 * factor.degree() >= LARGE_DEGREE:
            _remember(factor)
    return sorted(found, key=lambda part: (part[0].degree(), part[0].coeffs()))


def _rational_roots(poly: fmpz_poly) -> tuple[Parts, fmpz_poly]:
    """Split off the linear factors, and return the rest."""
    found = [
        (fmpz_poly([-int(root.numerator()), int(root.denominator())]), count)
        for part, count in poly.factor_squarefree()[1]
        for root in pari.nfroots(None, pari.Polrev([*map(int, part.coeffs())]))
    ]
    return found, poly // by_halves(mul, [fmpz_poly(1), *(p**e for p, e in found)])


def _likely_translates(known: _Known, poly: fmpz_poly) -> list[fmpz_poly]:
    factor = known.poly
    if factor.degree() > poly.degree() or poly.leading_coefficient() % factor.leading_coefficient():
        return []
    image = nmod_poly(poly, known.prime)
    return [factor(fmpz_poly([-j, 1])) for j in _REACH if not image(known.root + j)]


def _remember(factor: fmpz_poly) -> None:
    peers = [known for known in list(_recent) if known.poly.degree() == factor.degree()]
    if any(factor in _likely_translates(known, factor) for known in peers):
        return
    prime = ZZ(1 << 16)
    while True:
        prime = prime.next_prime()
        if roots := nmod_poly(factor, int(prime)).roots():
            _recent.append(_Known(factor, int(prime), int(roots[0][0])))
            return


def _linear_factors(parent: Ring, poly: Polynomial, position: int) -> tuple[Parts, Polynomial]:
    """
    Split off the factors `x - s y - c`, and return the rest.

    The slopes `s` are roots of the terms of the highest degree. For each, the `c` are common roots of
    the polynomial on two lines.
    """
    x, y, degree = parent.context.gen(0), parent.context.gen(position), poly.total_degree()
    top = {e[0]: c for e, c in poly.terms() if sum(e) == degree}
    lines = [(m, fmpq_poly(parent.to_dense(poly.subs({position: m}), 0))) for m in (0, 1009)]
    found: Parts = []
    for s, _ in fmpq_poly([top.get(i, 0) for i in range(max(top) + 1)]).roots():
        first, second = (image(fmpq_poly([s * m, 1])) for m, image in lines)
        for c, _ in first.gcd(second).roots():
            scale = s.q.lcm(c.q)
            factor = x * scale - y * (s * scale).p - (c * scale).p
            poly, count = divide_out(poly, factor)
            found += [(factor, count)] if count else []
    return found, poly


def _by_digits(parent: Ring, poly: Polynomial, position: int) -> Parts:
    found: Parts = []
    for base in _BASES:
        image = parent.to_dense(poly.subs({position: base}), 0)
        if image.degree() < poly.degrees()[0]:
            continue
        # Each factor keeps its degree in the image, so it is a product of factors of the image.
        pending = sorted(image.factor()[1], key=lambda part: part[0].degree())
        left = sum(count for _, count in pending)
        for factor, _ in pending:
            if left > 1 and (guess := _from_digits(parent, factor, position, base)) is not None:
                poly, count = divide_out(poly, guess)
                found, left = found + ([(guess, count)] if count else []), left - count
        if left <= 1:
            return [*found, (poly, 1)]
    return found + factorization(poly)[1]


def _from_digits(parent: Ring, image: fmpz_poly, position: int, base: int) -> Polynomial | None:
    """A polynomial with small coefficients whose image is a multiple of this one."""
    before, after = (0,) * (position - 1), (0,) * (parent.width - position - 1)
    terms = {}
    for i, c in enumerate(image.coeffs()):
        # The digits are fractions, because the image has lost its content.
        rest = QQ(int(c))
        for j in range(c.bit_length() // (base.bit_length() - 1) + 2):
            try:
                digit = ZZ(rest % base).rational_reconstruction(ZZ(base))
            except ArithmeticError:
                return None
            terms[(i, *before, j, *after)], rest = digit, (rest - digit) / base
        if rest:
            return None
    return cleared(terms, parent)[0]
