r"""
The FLINT rings `\ZZ[t_e, \dots, t_1, w, y_r, \dots, y_1]` that hold numerators and denominators.

The `t_i` are generators and the `y_j` parameters. The optional `w` is algebraic over
`\QQ(y_1, \dots, y_r)`, and polynomials are kept reduced modulo its minimal polynomial.
Variables are named by position, so a ring embeds in each ring with more of them.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TypeAlias

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpz, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly
from flint.utils.flint_exceptions import DomainError

#: A python-flint ``fmpz_mpoly``.
Polynomial: TypeAlias = fmpz_mpoly


@dataclass(frozen=True)
class Modulus:
    """A monic irreducible polynomial in `w` over `\\ZZ[y]`; exponents are of `w, y_r, ..., y_1`."""

    terms: tuple[tuple[tuple[int, ...], int], ...]

    @property
    def degree(self) -> int:
        return self.terms[0][0][0]

    @property
    def parameters(self) -> int:
        return len(self.terms[0][0]) - 1


class Ring:
    """A FLINT context with the roles of its variables. Get one from :func:`ring`."""

    def __init__(self, generators: int, parameters: int, modulus: Modulus | None) -> None:
        self.generators, self.parameters, self.modulus = generators, parameters, modulus
        names = [f"t{i}" for i in range(generators, 0, -1)] + ["w"] * (modulus is not None)
        names += [f"y{j}" for j in range(parameters, 0, -1)]
        self.width = len(names)
        self.context = fmpz_mpoly_ctx.get(tuple(names), "lex")
        self.variables = self.context.gens()
        self.zero, self.one = self.context.constant(0), self.context.constant(1)
        self.minimal: Polynomial = None
        if modulus is not None:
            gap = (0,) * (parameters - modulus.parameters)
            self.minimal = self.context.from_dict(
                {(0,) * generators + e[:1] + gap + e[1:]: c for e, c in modulus.terms}
            )

    def position(self, level: int) -> int:
        """Return the index of a generator among the variables."""
        return self.generators - level

    def with_generators(self, generators: int) -> Ring:
        return ring(generators, self.parameters, self.modulus)

    def join(self, other: Ring) -> Ring:
        """Return the least ring that contains both."""
        if self.modulus and other.modulus and self.modulus != other.modulus:
            raise TypeError("the elements have different fields of algebraic constants")
        return ring(
            max(self.generators, other.generators),
            max(self.parameters, other.parameters),
            self.modulus or other.modulus,
        )

    def adopt(self, poly: Polynomial) -> Polynomial:
        """Move a polynomial here. Every variable that occurs in it must exist here."""
        if poly.is_constant():
            return self.one if poly.is_one() else self.context.constant(poly.leading_coefficient())
        return poly if poly.context() is self.context else poly.project_to_context(self.context)

    def reduce(self, poly: Polynomial) -> Polynomial:
        return poly if self.minimal is None else poly % self.minimal

    def split(self, poly: Polynomial, position: int) -> list[Polynomial]:
        """Return the coefficients in one variable, lowest first."""
        variable = self.variables[position]

        def halves(part: Polynomial, length: int) -> list[Polynomial]:
            if length == 1 or part.is_zero():
                return [part] * length
            high, low = divmod(part, variable ** (length // 2))
            return halves(low, length // 2) + halves(high, length - length // 2)

        return halves(poly, int(poly.degrees()[position]) + 1)

    def to_dense(self, poly: Polynomial, position: int) -> fmpz_poly:
        """Return a polynomial in one variable as an ``fmpz_poly``."""
        length = int(poly.degrees()[position]) + 1
        if len(poly) == length:
            return fmpz_poly(poly.coeffs()[::-1])
        coefficients = [0] * length
        for exponents, c in poly.terms():
            coefficients[exponents[position]] = c
        return fmpz_poly(coefficients)

    def from_dense(self, poly: fmpz_poly, position: int) -> Polynomial:
        before, after = (0,) * position, (0,) * (self.width - position - 1)
        return self.context.from_dict(
            {(*before, i, *after): c for i, c in enumerate(poly.coeffs()) if c}
        )

    def is_algebraic(self, poly: Polynomial) -> bool:
        """Return whether `w` occurs."""
        return self.minimal is not None and poly.degrees()[self.generators] > 0

    @cached_property
    def _traces(self) -> list[Polynomial]:
        """The traces of the powers of `w`, by Newton's identities."""
        c = self.split(self.minimal, self.generators)[::-1]
        sums = [self.one * (len(c) - 1)]
        for k in range(1, len(c) - 1):
            sums.append(-k * c[k] - sum((c[i] * sums[k - i] for i in range(1, k)), self.zero))
        return sums

    def trace(self, poly: Polynomial) -> Polynomial:
        """Return the sum of the conjugates of a reduced polynomial."""
        parts = self.split(poly, self.generators)
        return sum((c * s for c, s in zip(parts, self._traces)), self.zero)

    def rationalize(self, poly: Polynomial) -> tuple[Polynomial, Polynomial]:
        """Return a cofactor and its product with ``poly``, free of `w` (Faddeev--LeVerrier)."""
        content = self.zero
        for part in self.split(poly, self.generators):
            content = content.gcd(part)
        poly, cofactor, step = poly / content, self.one, 1
        product = poly
        while self.is_algebraic(product):
            cofactor = product - self.trace(product) / step
            product, step = self.reduce(cofactor * poly), step + 1
        return cofactor, product * content


@lru_cache(maxsize=256)
def ring(generators: int, parameters: int, modulus: Modulus | None) -> Ring:
    """Return the ring with these variables."""
    return Ring(generators, parameters, modulus)


def divide_out(poly: Polynomial, factor: Polynomial) -> tuple[Polynomial, int]:
    """Divide a nonzero polynomial by a nonconstant one as often as possible, and count."""
    count = 0
    while True:
        try:
            poly, count = poly / factor, count + 1
        except DomainError:
            return poly, count


def factorization(
    poly: Polynomial, method: str = "factor"
) -> tuple[fmpz, list[tuple[Polynomial, int]]]:
    """Return the content of a polynomial and its primitive irreducible or squarefree factors."""
    try:
        return getattr(poly, method)()
    except OverflowError:
        # python-flint 0.9 cannot sort factors over ZZ whose coefficients exceed a C int.
        context = poly.context()
        content, parts = getattr(
            fmpq_mpoly(poly, fmpq_mpoly_ctx.get(context.names(), "lex")), method
        )()
        return content.numer(), [
            (context.from_dict({e: c.numer() for e, c in p.terms()}), m) for p, m in parts
        ]
