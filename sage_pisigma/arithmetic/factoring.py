r"""
Irreducible factors of a :class:`Fraction` in one generator.

FLINT splits over the rationals. What is left splits further over a number field by PARI or
Singular, and over an algebraic extension of the parameters by Trager's norm method.
"""

from __future__ import annotations

from collections import Counter
from functools import lru_cache
from itertools import count

from . import polynomials
from .element import Element, Factors
from .fraction import Fraction, algebraic_generator, polynomial
from .large_factors import irreducible_factors
from .numberfields import from_sage, to_sage
from .ring import Modulus, Polynomial, Ring, ring


@lru_cache(maxsize=2048)
def factors(f: Fraction, level: int, parent: Ring) -> Factors:
    """Return the monic factors, simplest first. The ring of ``f`` is part of the cache key."""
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
    rational = ring(parent.generators, parent.parameters, None)
    return polynomial(rational, rational.adopt(parent.minimal.resultant(f.num, "w")))


def _split(parent: Ring, piece: Polynomial) -> list[tuple[Element, int]]:
    """Factor a polynomial that is irreducible in the top generator while `w` is a variable."""
    level, degree = parent.generators, piece.degrees()[0]
    f = polynomial(parent, piece)
    if degree == 0:
        return []
    if degree == 1 or parent.modulus is None:
        return [(f.monic(level), 1)]
    if parent.modulus.parameters:
        return _split_by_norms(f, parent.modulus)
    if _has_irreducible_specialization(parent, piece):
        return [(f.monic(level), 1)]
    parts = ((from_sage(p, parent), int(e)) for p, e in to_sage(piece, parent).factor())
    return [(p.monic(level), e) for p, e in parts if p.has(level)]


def _has_irreducible_specialization(parent: Ring, piece: Polynomial) -> bool:
    """Prove irreducibility cheaply: a factorization survives at a point that keeps the degree."""
    others = [i for i in range(1, parent.width) if i != parent.generators]
    if all(piece.degrees()[i] == 0 for i in others):
        return False
    image = piece.subs({i: 3 + 4 * i for i in others})
    return image.degrees()[0] == piece.degrees()[0] and to_sage(image, parent).is_irreducible()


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
