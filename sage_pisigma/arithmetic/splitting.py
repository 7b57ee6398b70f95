r"""
The small extensions of the constants over which an irreducible polynomial splits.

A factor over an extension of degree at most `N` is a set of roots with at most `N` conjugates.

1. Frobenius elements rule out most sizes of such a set, usually all.
2. For each size left, the resolvent has one root for each set of that size. Its factors of
   degree at most `N` define the fields.
"""

from __future__ import annotations

import math
from itertools import count, islice

from . import polynomials
from .element import Element
from .extension import adjoin_root, irreducible_specialization, modulus_of
from .fraction import Fraction, reduced
from .residues import residue_maps

#: The largest resolvent degree; beyond it the question is refused as undecided.
MAX_RESOLVENT = 1000


def splitting_polynomials(prime: Element, bound: int) -> list[Element]:
    """
    Return irreducible polynomials over the constants, in the first generator.

    Each extension of degree at most ``bound`` that splits ``prime`` contains a root of one.
    """
    assert isinstance(prime, Fraction)
    level = prime.level()
    # The absolute factors are conjugate, so their number divides each partial degree.
    if bound < 2 or math.gcd(*prime.degrees()[0][: prime.ring.generators]) == 1:
        return []
    f = irreducible_specialization(prime)
    found = [g for size in _possible_sizes(f, bound) for g in _set_fields(f, size, bound)]
    if level > 1:
        found = [g for g in found if len(adjoin_root(g)[0](prime).factors(level)) > 1]
    return found


def _possible_sizes(f: Element, bound: int) -> list[int]:
    """
    The sizes, up to half the degree, that a set of roots with few conjugates can have.

    Some power `g^e`, `e \\le N`, of each automorphism fixes the set. The automorphisms that fix all
    its conjugates form a normal subgroup, whose orbits are blocks of one size.
    """
    degree, exponent = f.degree(1), math.lcm(*range(1, bound + 1))
    blocks = [
        b for b in range(1, degree) if degree % b == 0 == math.factorial(bound) % (degree // b)
    ]
    sizes = list(range(1, degree // 2 + 1))
    for residues in islice(residue_maps(modulus_of(f), 1000), 60 if degree > bound else 0):
        image = residues.polynomial(f)
        if image is None or not image.gcd(image.derivative()).is_one():
            continue
        cycles = [part.degree() for part, _ in image.factor()[1]]
        blocks = [b for b in blocks if all(b >= c // math.gcd(c, exponent) for c in cycles)]
        reachable = 0
        for power in range(1, bound + 1):
            sums = 1
            for c in cycles:
                for _ in range(math.gcd(c, power)):
                    sums |= sums << c // math.gcd(c, power)
            reachable |= sums
        sizes = [s for s in sizes if reachable >> s & 1 and any(s % b == 0 for b in blocks)]
        if not sizes:
            break
    return sizes


def _set_fields(f: Element, size: int, bound: int) -> list[Element]:
    degree = f.degree(1)
    if size == 1:
        return [f] if degree <= bound else []
    if math.comb(degree, size) > MAX_RESOLVENT:
        raise NotImplementedError(
            f"cannot decide over which small fields a factor of degree {degree} splits; "
            "restrict the search with algebraic=d or max_degree"
        )
    z = f.generator(1)
    for step in count():
        label = polynomials.evaluate([f.integer(step**i) for i in range(degree - 1)], z) * z
        parts = _resolvent(f, label, size).factors(1)
        small = [p for p in parts if p.degree(1) <= bound]
        # A simple root labels one set only, and so generates the field of that set.
        if all(parts[p] == 1 for p in small):
            return small
    raise AssertionError("unreachable")


def _resolvent(f: Element, label: Element, size: int) -> Element:
    """The polynomial whose roots are the sums of ``label`` over ``size`` roots of ``f``."""
    degree, z, zero = f.degree(1), f.generator(1), f.integer(0)
    length = math.comb(degree, size) + 1
    c = f.coefficients(1)[::-1]
    root_sums = [f.integer(degree)]
    for k in range(1, degree):
        root_sums.append(-c[k] * k - sum((c[i] * root_sums[k - i] for i in range(1, k)), zero))
    moments, power = [], f.integer(1)
    for k in range(length):
        trace = sum((a * s for a, s in zip(power.coefficients(1), root_sums)), zero)
        moments.append(trace / math.factorial(k))
        power = polynomials.divide(power * label, f, 1)[1]
    # Newton's identities for the exponentials exp(z*label(root)), as truncated series in z.
    series = [polynomials.evaluate(moments, z * j) for j in range(size + 1)]
    symmetric = [f.integer(1)]
    for k in range(1, size + 1):
        terms = (symmetric[k - i] * series[i] * (-1) ** (i - 1) for i in range(1, k + 1))
        symmetric.append(_truncate(sum(terms, zero), length) / k)
    sums = [symmetric[size].coefficient(1, k) * math.factorial(k) for k in range(length)]
    result = [f.integer(1)]
    for k in range(1, length):
        result.append(-sum((result[k - i] * sums[i] for i in range(1, k + 1)), zero) / k)
    return polynomials.evaluate(result[::-1], z)


def _truncate(f: Element, length: int) -> Element:
    assert isinstance(f, Fraction)
    return reduced(f.ring, f.num % f.generator(1).num ** length, f.den)
