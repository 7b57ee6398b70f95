r"""
Multiplicative relations among constants: all `e` with `c_1^{e_1} \cdots c_n^{e_n} = 1`.

1. Over `\QQ(y)`, unique factorization decides; integers only need a coprime base.
2. Over a number field, lattice reduction of the logarithms finds the relations, and the bound of
   [Mas1988]_ proves that none is missing. Neither ideals nor a class group are needed.
3. With algebraic numbers and parameters, each specialization of the parameters gives a lattice
   that contains the true one. Their intersection is the answer once its basis holds exactly.
"""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from typing import Any

from flint import fmpz_mat
from sage.all import QQ, ZZ, ComplexBallField, NumberField, PolynomialRing, QQbar, matrix, prod

from . import lattices
from .element import Element
from .fraction import Fraction, in_one_ring
from .lattices import Lattice
from .polynomials import product
from .ring import Polynomial, Ring, factorization


def multiplicative_relations(constants: Sequence[Element]) -> Lattice:
    """Return the relations among nonzero fractions of level 0."""
    parent, fractions = in_one_ring(constants)
    if not any(parent.is_algebraic(f.num) for f in fractions):
        return _by_factoring(fractions)
    lattice, rng = lattices.identity(len(fractions)), random.Random(0)
    size = 100
    while True:
        values = _specialize(
            parent, fractions, [rng.randint(size, 2 * size) for _ in parent.variables]
        )
        if values is not None:
            lattice = lattices.intersect(lattice, _among_algebraic_numbers(values))
            if not parent.parameters or all(_holds(fractions, row) for row in lattice):
                return lattice
        size *= 2


def _holds(fractions: list[Fraction], exponents: list[int]) -> bool:
    one = fractions[0].integer(1)
    left, right = (
        product((f ** (sign * e) for f, e in zip(fractions, exponents) if sign * e > 0), one)
        for sign in (1, -1)
    )
    return left == right


def _by_factoring(fractions: list[Fraction]) -> Lattice:
    size, exponents, numbers = len(fractions), {}, []  # type: int, dict[str, list[int]], list[Any]
    for i, f in enumerate(fractions):
        contents = []
        for poly, sign in (f.num, 1), (f.den, -1):
            content, parts = factorization(poly)
            contents.append(int(content))
            for prime, e in parts:
                exponents.setdefault(str(prime), [0] * size)[i] += sign * int(e)
        numbers.append(QQ(tuple(contents)))
    rows = list(exponents.values())
    for base in coprime_base([abs(int(n)) for c in numbers for n in (c.numer(), c.denom())]):
        rows.append([int(c.numer().valuation(base) - c.denom().valuation(base)) for c in numbers])
    lattice = lattices.restrict(lattices.identity(size), rows)
    return lattices.restrict(lattice, [[int(c < 0) for c in numbers]], 2)


def coprime_base(numbers: list[int]) -> list[int]:
    """Return pairwise coprime integers of which each given one is a product of powers."""
    base: list[int] = []
    pending = [n for n in numbers if n > 1]
    while pending:
        n = pending.pop()
        other = next((b for b in base if math.gcd(b, n) > 1), None)
        if other is None:
            base.append(n)
            continue
        base.remove(other)
        common = math.gcd(other, n)
        rests = (int(ZZ(m) // ZZ(common) ** ZZ(m).valuation(common)) for m in (other, n))
        pending += [m for m in (common, *rests) if m > 1]
    return base


def _specialize(parent: Ring, fractions: list[Fraction], point: list[int]) -> list[Any] | None:
    """The images in a number field, or ``None`` if one is zero or undefined."""
    polynomials, position = PolynomialRing(QQ, "w"), parent.generators
    values = {i: value for i, value in enumerate(point) if i != position}

    def image(poly: Polynomial) -> Any:
        return polynomials({int(e[position]): int(c) for e, c in poly.subs(values).terms()})

    minimal = image(parent.minimal)
    if not minimal.is_irreducible():
        return None
    field = NumberField(minimal, "w")
    pairs = [(field(image(f.num)), field(image(f.den))) for f in fractions]
    return [a / b for a, b in pairs] if all(a and b for a, b in pairs) else None


def _masser_bound(numbers: list[Any]) -> int:
    """A bound on the entries of some basis of the relations."""
    n, degree = len(numbers), int(numbers[0].parent().degree())
    # A Weil height is at most the logarithm of the length of the minimal polynomial.
    lengths = (sum(map(abs, c.minpoly().numerator())) for c in numbers)
    height = max(int(ZZ(length).nbits()) for length in lengths)
    # Voutier: a height is 0, or at least 2/(d*log(3d)^3). And phi(m) >= sqrt(m/2).
    inverse_gap = math.ceil(degree * math.log(3 * degree) ** 3)
    return 2 * degree**2 * (n * height * inverse_gap) ** (n - 1)


def _among_algebraic_numbers(numbers: list[Any]) -> Lattice:
    n, field = len(numbers), numbers[0].parent()
    root = field.polynomial().roots(QQbar, multiplicities=False)[0]
    # A relation within the bound, with its multiple of 2*pi*i, gives a row no longer than this.
    reach = 8 * (n + 1) ** 2 * _masser_bound(numbers)
    bits = 64 + (n + 1) * reach.bit_length()
    while True:
        logarithms = _logarithms(numbers, root, bits)
        rows = [unit + row for unit, row in zip(lattices.identity(n + 1), logarithms)]
        basis = [[int(entry) for entry in row] for row in fmpz_mat(rows).lll().tolist()]
        # A lattice vector outside the span of the first rows is at least as long as one of the
        # later Gram-Schmidt vectors.
        lengths = [v * v for v in matrix(QQ, basis).gram_schmidt()[0]]
        short = basis[: max((i + 1 for i, s in enumerate(lengths) if s <= reach**2), default=0)]
        # The first test spares the exact one the huge exponents of a near miss.
        if all(_vanishes(numbers, root, row, 2 * bits) for row in short) and all(
            prod(c**e for c, e in zip(numbers, row)) == 1 for row in short
        ):
            return lattices.hermite([row[:n] for row in short])
        bits *= 2


def _logarithms(numbers: list[Any], root: Any, bits: int) -> list[list[int]]:
    """Logarithms of the numbers, and `2 \\pi i`, times ``2^bits``, each part within 1."""
    precision = bits + 64
    while True:
        balls = ComplexBallField(precision)
        values = [c.polynomial()(balls(root)) for c in numbers]
        half_turn = balls.pi() * balls.gen(0)
        # Turn a number away from the branch cut first.
        logs = [v.log() if v.real().mid() > 0 else (-v).log() + half_turn for v in values]
        parts = [(z.real() << bits, z.imag() << bits) for z in (*logs, 2 * half_turn)]
        if all(part.rad() < 0.25 for pair in parts for part in pair):
            return [[int(part.mid().round()) for part in pair] for pair in parts]
        precision *= 2


def _vanishes(numbers: list[Any], root: Any, row: list[int], bits: int) -> bool:
    exponents = row[: len(numbers) + 1]
    columns = zip(*_logarithms(numbers, root, bits))
    error = sum(map(abs, exponents))
    return all(abs(sum(e * v for e, v in zip(exponents, column))) <= error for column in columns)
