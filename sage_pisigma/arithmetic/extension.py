"""Algebraic extensions of the constants. Univariate polynomials use the first generator."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from flint import fmpz

from . import polynomials
from .element import Element
from .fraction import (
    Fraction,
    algebraic_generator,
    in_one_ring,
    norm,
    polynomial,
    rational,
    replace,
)
from .ring import Modulus, factorization, ring


def unit(modulus: Modulus | None) -> Fraction:
    """Return 1 in the field of constants with this modulus."""
    return algebraic_generator(modulus).integer(1) if modulus else rational(1)


def modulus_of(f: Element) -> Modulus | None:
    assert isinstance(f, Fraction)
    return f.ring.modulus


def degree_of(modulus: Modulus | None) -> int:
    return modulus.degree if modulus else 1


def coordinates(f: Element) -> list[Fraction]:
    """Return the coefficients of the powers of `w`, lowest first."""
    assert isinstance(f, Fraction)
    if f.ring.modulus is None:
        return [f]
    plain = ring(f.ring.generators, f.ring.parameters, None)
    scale = polynomial(plain, plain.adopt(f.den)).inverse()
    parts = f.ring.split(f.num, f.ring.generators) or [f.num]
    return [polynomial(plain, plain.adopt(part)) * scale for part in parts]


def minimal_polynomial(modulus: Modulus) -> Element:
    """Return the modulus as a polynomial in the first generator."""
    plain = ring(1, modulus.parameters, None)
    return polynomial(plain, plain.context.from_dict(dict(modulus.terms)))


@dataclass(frozen=True)
class Embedding:
    """A map of constant fields that fixes parameters and generators and sends `w` to ``image``."""

    target: Modulus | None
    image: Element

    @staticmethod
    def identity(modulus: Modulus | None) -> Embedding:
        return Embedding(modulus, algebraic_generator(modulus) if modulus else rational(0))

    def __call__(self, f: Element) -> Element:
        return polynomials.evaluate(coordinates(f), self.image) * unit(self.target)

    def then(self, other: Embedding) -> Embedding:
        return Embedding(other.target, other(self.image))


def embeddings(source: Modulus | None, target: Modulus | None) -> list[Embedding]:
    """Return all maps from one field into another."""
    if source is None:
        return [Embedding(target, rational(0))]
    if degree_of(target) % source.degree:
        return []
    roots = polynomials.roots(minimal_polynomial(source) * unit(target), 1)
    return [Embedding(target, root) for root in roots]


def composita(first: Embedding, second: Embedding) -> list[tuple[Embedding, Embedding]]:
    """
    Return the fields that two extensions of one field generate, each by its maps from the two.

    There is one for each irreducible factor of the second's polynomial over the first.
    """
    if second.target is None:
        return [(Embedding.identity(first.target), first)]
    z = first.image.generator(1)
    modulus = minimal_polynomial(second.target) * unit(first.target)
    agreement = polynomials.evaluate(coordinates(second.image), z) - first.image
    found = []
    for prime in polynomials.gcd(modulus, agreement, 1).factors(1):
        if prime.degree(1) == 1:
            left, root = Embedding.identity(first.target), -prime.coefficient(1, 0)
        else:
            left, root = adjoin_root(prime)
        found.append((left, Embedding(left.target, root)))
    return found


def adjoin_root(f: Element) -> tuple[Embedding, Element]:
    """
    Return the extension by a root of an irreducible polynomial, and that root.

    The new modulus is free of parameters whenever the extension allows it.
    """
    assert isinstance(f, Fraction)
    modulus = f.ring.modulus
    # A first square root is taken of a square-free radicand, which has no parameters that it can lose.
    is_square_root = modulus is None and f.degree(1) == 2
    if f.has_parameters() and not is_square_root and not (modulus and modulus.parameters):
        embedding, _ = _adjoin(irreducible_specialization(f, parameters=True))
        if roots := polynomials.roots(embedding(f), 1):
            return embedding, roots[0]
    return _adjoin(f)


def irreducible_specialization(f: Element, parameters: bool = False) -> Element:
    """
    Put integers for all lower generators of an irreducible polynomial, so that it stays so.

    Hilbert's irreducibility theorem ends the search. The result uses the first generator.
    """
    assert isinstance(f, Fraction)
    level = f.level()
    f = f.into(f.ring.with_generators(level))
    parent, numerator = f.ring, polynomial(f.ring, f.num)
    positions = list(range(1, level))
    positions += range(parent.width - parent.parameters, parent.width) if parameters else []
    for point in _points(len(positions)):
        fixed = replace(numerator, [(i, f.integer(value)) for i, value in zip(positions, point)])
        image = polynomials.evaluate(fixed.coefficients(level), f.generator(1))
        if not positions or [p.degree(1) for p in image.factors(1)] == [f.degree(level)]:
            return image.monic(1)
    raise AssertionError("unreachable")


def _points(size: int) -> Iterator[list[int]]:
    for step in count(1):
        yield [pow(step + 1, i + 1, 101 * step) + i for i in range(size)]


def _adjoin(f: Element) -> tuple[Embedding, Element]:
    old, z = modulus_of(f), f.generator(1)
    if old is None:
        modulus, root = _integral_root(f)
        return Embedding(modulus, rational(0)), root
    w = algebraic_generator(old)
    for shift in count():
        moved = f.substitute([(1, z - w * shift)])
        assert isinstance(moved, Fraction)
        absolute = norm(moved)
        if list(absolute.factors(1).values()) == [1]:
            break
    modulus, primitive = _integral_root(absolute)
    # The old generator is the one common root of its minimal polynomial and f(primitive - shift*w).
    variable = primitive.generator(1)
    columns = [polynomials.evaluate(coordinates(c), variable) for c in f.coefficients(1)]
    twin = polynomials.evaluate(columns, primitive - variable * shift)
    image = -polynomials.gcd(twin, minimal_polynomial(old), 1).coefficient(1, 0)
    return Embedding(modulus, image), primitive - image * shift


def _integral_root(f: Element) -> tuple[Modulus, Element]:
    """A modulus for an irreducible polynomial over `\\QQ(y)`, and the root in terms of `w`."""
    c = (f * f.normalizer(f.coefficients(1), 0)).coefficients(1)
    if len(c) == 3:
        outside, inside = square_part(c[1] * c[1] - c[0] * c[2] * 4)
        modulus = _modulus([-inside, rational(0), rational(1)])
        return modulus, (algebraic_generator(modulus) * outside - c[1]) / (c[2] * 2)
    modulus = _modulus([a * c[-1] ** (len(c) - 2 - i) for i, a in enumerate(c)])
    return modulus, algebraic_generator(modulus) / c[-1]


def square_part(f: Element) -> tuple[Element, Element]:
    """Write a polynomial in the parameters as `a^2 b`, with the squares that are cheap to find."""
    assert isinstance(f, Fraction)
    content, parts = factorization(f.num, "factor_squarefree")
    outside = f.ring.one
    for part, exponent in [*parts, *fmpz(abs(content)).factor_smooth(20)]:
        outside *= part ** (int(exponent) // 2)
    root = polynomial(f.ring, outside)
    return root, f / (root * root)


def _modulus(coefficients: list[Element]) -> Modulus:
    parent, fractions = in_one_ring(coefficients)
    terms = [
        (i, tuple(map(int, e[parent.generators :])), int(c))
        for i, f in reversed(list(enumerate(fractions)))
        for e, c in f.num.terms()
    ]
    used = (j for _, e, _ in terms for j, power in enumerate(e) if power)
    first = min(used, default=parent.parameters)
    return Modulus(tuple(((i, *e[first:]), c) for i, e, c in terms))
