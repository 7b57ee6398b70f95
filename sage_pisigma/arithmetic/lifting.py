r"""
The quotient `a/b` modulo `m` of polynomials over `\QQ`, by `p`-adic lifting.

The inverse of `b` modulo `m` is usually far larger than the quotient. Lifting stops at the size of
the quotient, which is then verified exactly.
"""

from __future__ import annotations

from flint import fmpq_poly, fmpz, fmpz_mod_poly_ctx, fmpz_poly, nmod_poly
from sage.all import ZZ

#: Below this degree of `m`, the extended Euclidean algorithm is faster.
LIFTING_DEGREE = 12


def quotient_modulo(a: fmpq_poly, b: fmpq_poly, m: fmpq_poly) -> fmpq_poly:
    """Return the ``fmpq_poly`` `r` of least degree with `m \\mid a - b r`; `b` is coprime to `m`."""
    if m.degree() < LIFTING_DEGREE:
        return a % m * (b % m).xgcd(m)[1] % m
    num, den, modulus = a.numer(), b.numer(), m.numer()
    modulus //= modulus.content()
    prime = 2
    while True:
        prime = int(ZZ(prime).next_prime())
        if modulus.leading_coefficient() % prime:
            common, inverse, _ = nmod_poly(den, prime).xgcd(nmod_poly(modulus, prime))
            if common.is_one():
                break
    lifted, power = [int(c) for c in inverse.coeffs()], fmpz(prime)
    while True:
        power *= power
        residues = fmpz_mod_poly_ctx(power)
        reducer = residues(modulus) * pow(int(modulus.leading_coefficient()), -1, int(power))
        inverse = residues(lifted)
        inverse = inverse * (2 - residues(den) * inverse % reducer) % reducer
        lifted = [int(c) for c in inverse.coeffs()]
        image = residues(num) * inverse % reducer
        found = reconstructed([int(c) for c in image.coeffs()], int(power))
        if found is not None and (num * found.denom() - den * found.numer()) % modulus == 0:
            return found * b.denom() / a.denom()


def reconstructed(values: list[int], modulus: int) -> fmpq_poly | None:
    """Return the polynomial with a small denominator and these residues, if there seems to be one."""
    den, bound = 1, 1 << max(modulus.bit_length() // 2 - 16, 0)

    def balanced(value: int) -> int:
        value = int(fmpz(value) * den % modulus)
        return value if 2 * value < modulus else value - modulus

    for value in values:
        if abs(balanced(value)) > bound:
            try:
                den *= int(ZZ(balanced(value)).rational_reconstruction(ZZ(modulus)).denominator())
            except (ArithmeticError, ValueError):
                return None
            if den > bound:
                return None
    return fmpq_poly(fmpz_poly([balanced(value) for value in values]), den)
