r"""
The polynomials `v` and numbers `c` with `\sum a_i v(s_i) = \sum c_j b_j` over `\QQ`, by many primes.

The images of the powers can be a thousand times as large as the solutions, so they are only formed
modulo primes. No prime gives fewer solutions than there are. So once all solutions of one prime
have been lifted and verified exactly, they are a basis.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from flint import fmpq_poly, nmod_poly
from sage.all import ZZ

from .lifting import reconstructed

_FIRST_PRIME = 1 << 62


def solutions(
    coefficients: Sequence[fmpq_poly],
    arguments: Sequence[fmpq_poly],
    rhs: Sequence[fmpq_poly],
    size: int,
) -> list[fmpq_poly]:
    """
    Return the echelon basis, with each solution packed as `v + x^{size} \\sum c_j x^j`.

    All polynomials are ``fmpq_poly``, and `v` has a degree below ``size``.
    """

    def is_solution(packed: fmpq_poly) -> bool:
        v = packed.truncate(size)
        left = sum(a * v(s) for a, s in zip(coefficients, arguments))
        return bool(left == sum(packed[size + j] * b for j, b in enumerate(rhs)))

    # Primes are lifted together if they agree in the degrees of the basis. Only a few do not.
    lifts: dict[tuple[int, ...], Lift] = {}
    for prime in _primes([*coefficients, *arguments, *rhs]):
        a, s, b = ([_image(f, prime) for f in fs] for fs in (coefficients, arguments, rhs))
        basis = _relations(_columns(a, s, b, size), size + len(rhs))
        lift = lifts.setdefault(tuple(v.degree() for v in basis), Lift())
        found = lift.extended(basis, prime)
        if found is not None and all(map(is_solution, found)):
            return found
    raise AssertionError("unreachable")


def _primes(polynomials: Sequence[fmpq_poly]) -> Iterator[int]:
    prime = _FIRST_PRIME
    while True:
        prime = int(ZZ(prime).next_prime())
        if all(f.denom() % prime for f in polynomials):
            yield prime


def _image(f: fmpq_poly, prime: int) -> nmod_poly:
    return nmod_poly(f.numer(), prime) * pow(int(f.denom()), -1, prime)


def _columns(
    terms: list[nmod_poly], arguments: list[nmod_poly], rhs: list[nmod_poly], size: int
) -> Iterator[nmod_poly]:
    for _ in range(size):
        yield sum(terms[1:], terms[0])
        terms = [term * s for term, s in zip(terms, arguments)]
    yield from (-b for b in rhs)


def _relations(columns: Iterator[nmod_poly], width: int) -> list[nmod_poly]:
    """Reduce by leading terms. The low ``width`` coefficients record the combination."""
    pivots: dict[int, nmod_poly] = {}
    basis = []
    for j, column in enumerate(columns):
        f = column.left_shift(width)
        f[j] = 1
        while (pivot := pivots.get(f.degree())) is not None:
            f -= pivot * (f.leading_coefficient() / pivot.leading_coefficient())
        if f.degree() < width:
            basis.append(f)
        else:
            pivots[f.degree()] = f
    return basis


class Lift:
    """The coefficients of some polynomials modulo a growing product of primes."""

    def __init__(self) -> None:
        self.values: list[list[int]] = []
        self.modulus, self._next_trial = 1, 0

    def extended(self, images: list[nmod_poly], prime: int) -> list[fmpq_poly] | None:
        """Take in one more prime. Now and then, return a guess at the polynomials."""
        modulus, scale = self.modulus, pow(self.modulus, -1, prime)
        known = self.values or [[0] * len(image) for image in images]
        self.values = [
            [old + (int(new) - old) * scale % prime * modulus for old, new in zip(row, f.coeffs())]
            for row, f in zip(known, images)
        ]
        self.modulus *= prime
        if self.modulus.bit_length() < self._next_trial:
            return None
        self._next_trial = self.modulus.bit_length() * 5 // 4
        found: list[fmpq_poly] = []
        for row in self.values:
            if (guess := reconstructed(row, self.modulus)) is None:
                return None
            found.append(guess / guess.leading_coefficient())
        return found
