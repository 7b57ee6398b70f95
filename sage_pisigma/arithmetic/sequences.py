"""The arithmetic of one step of a recurrence, whose terms can have many thousands of digits."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from .element import Element
from .fraction import Fraction, in_one_ring, rational, reduced


def at_integers(f: Element) -> Callable[[int], Element]:
    """Return a polynomial in the first generator as a function."""
    assert isinstance(f, Fraction)
    if f.ring.width == f.ring.generators == 1:
        dense, den = f.ring.to_dense(f.num, 0), f.den.leading_coefficient()
        return lambda n: rational(dense(n), den)
    return lambda n: f.substitute([(1, rational(n))])


def dot(weights: Sequence[Element], values: Sequence[Element]) -> Element:
    """Return a linear combination. It is reduced only once, for the gcds cost more than all else."""
    parent, both = in_one_ring([*weights, *values])
    if len(weights) == 1:
        return both[0] * both[1]
    num, den = parent.zero, parent.one
    for a, b in zip(both[: len(weights)], both[len(weights) :]):
        above, below = a.num * b.num, a.den * b.den
        # Neighbouring denominators share nearly all their factors, so this gcd ends after a few steps.
        common = den.gcd(below)
        missing = below / common
        num, den = num * missing + above * (den / common), den * missing
    return reduced(parent, parent.reduce(num), den)
