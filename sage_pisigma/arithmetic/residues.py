"""Images of constants in prime fields."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

from flint import fmpz, nmod_poly

from .element import Element
from .fraction import Fraction
from .ring import Modulus, Polynomial, Ring, ring


class Residues:
    """A homomorphism from the constants that are defined at it onto a prime field."""

    def __init__(self, prime: int, root: int = 0) -> None:
        self.prime, self.root = prime, root

    def _values(self, parent: Ring) -> list[int]:
        """The images of the variables after the generators."""
        parameters = [
            pow(7919 * j + 104729, 5, self.prime) for j in range(parent.parameters, 0, -1)
        ]
        return [self.root] * (parent.modulus is not None) + parameters

    def univariate(self, poly: Polynomial, parent: Ring, position: int) -> nmod_poly:
        """Return the image of a polynomial in which no other generator occurs."""
        if parent.width > 1:
            values = enumerate([0] * parent.generators + self._values(parent))
            poly = poly.subs({i: value for i, value in values if i != position})
        return nmod_poly(parent.to_dense(poly, position), self.prime)

    def fraction(self, f: Element) -> tuple[nmod_poly, nmod_poly]:
        """Return the images of numerator and denominator of a function of the first generator."""
        assert isinstance(f, Fraction)
        f = f.into(f.ring.with_generators(1))
        return self.univariate(f.num, f.ring, 0), self.univariate(f.den, f.ring, 0)

    def polynomial(self, f: Element) -> nmod_poly:
        """Return the image of a polynomial in the first generator, or ``None`` at a pole."""
        num, den = self.fraction(f)
        return None if den.is_zero() else num * (1 / den[0])


def residue_maps(modulus: Modulus | None, start: int) -> Iterator[Residues]:
    """Yield one map for each suitable prime from ``start`` on."""
    for prime in (p for p in count(start) if fmpz(p).is_prime()):
        if modulus is None:
            yield Residues(prime)
            continue
        parent = ring(0, modulus.parameters, modulus)
        roots = Residues(prime).univariate(parent.minimal, parent, 0).roots()
        if simple := [int(root) for root, multiplicity in roots if multiplicity == 1]:
            yield Residues(prime, min(simple))
