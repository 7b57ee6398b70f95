"""
A vector of coprime integers, from multiples of it modulo many primes.

Each image has a 1 at the same place. A fraction is recognised by a large quotient in Euclid's algorithm
(Monagan 2004). That takes the bits of its numerator plus those of its denominator, however unequal.
"""

from __future__ import annotations

import math

import numpy

from .prime_fields import Array, integers

#: The bits by which the modulus must exceed a fraction, for that to be no accident.
_MARGIN = 18


def _denominator(value: int, modulus: int) -> int | None:
    """The denominator of a fraction with this residue that is much smaller than the modulus."""
    a, b, s, t = modulus, value % modulus, 0, 1
    while b and (q := a // b) < 1 << _MARGIN:
        a, b, s, t = b, a - q * b, t, s - q * t
    return abs(t) if b or t == 1 else None


class Remainders:
    """The images so far. One combination of the entries is followed, to see when they may suffice."""

    def __init__(self) -> None:
        self._images: dict[int, Array] = {}
        self._modulus, self._probe, self._next_trial = 1, 0, 0

    def __len__(self) -> int:
        return len(self._images)

    def extended(self, image: Array, prime: int) -> list[int] | None:
        """Take in one more image. Return the integers if they seem to be known; they need a check."""
        self._images[prime] = flat = image.ravel().astype(numpy.int64)
        probe = int(flat @ (numpy.arange(len(flat)) % 7 + 1))
        self._probe += (probe - self._probe) * pow(self._modulus, -1, prime) % prime * self._modulus
        self._modulus *= prime
        if len(self) < self._next_trial:
            return None
        self._next_trial = len(self) * 17 // 16
        scale = _denominator(self._probe, self._modulus)
        return self._integers(scale) if scale else None

    def _integers(self, scale: int) -> list[int] | None:
        modulus, bound = self._modulus, self._modulus >> _MARGIN // 2
        values = numpy.zeros(len(next(iter(self._images.values()))), dtype=object)
        for p, image in self._images.items():
            values += numpy.array(integers(image), dtype=object) * (
                modulus // p * pow(modulus // p, -1, p)
            )
        factor: int | None = scale
        while factor and scale < bound:
            values = (values * factor + modulus // 2) % modulus - modulus // 2
            if abs(largest := max(values, key=abs)) < bound:
                return [*(values // math.gcd(*values))]
            factor = _denominator(largest, modulus)
            scale *= max(factor or 0, 2)
        return None
