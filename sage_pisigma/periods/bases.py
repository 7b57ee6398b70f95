"""
A basis for the words of one level and weight, and the coordinates of each word in it.

The kernel of the relations is found modulo primes. Once its lift satisfies all relations exactly, it
is the whole kernel, for no prime gives a smaller one.
"""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from flint import fmpz_mat, nmod_mat
from sage.all import ZZ

from ..arithmetic.lifting import reconstructed
from ..parallel.progress import progress
from .relations import Combination, Level
from .words import Word, collected

#: A kind of constant and its indices. The pairs of indices are a weight and the exponent of a root.
Generator = tuple[str, tuple[int, ...]]
Monomial = tuple[Generator, ...]

_FIRST_PRIME = 1 << 58


@dataclass(frozen=True)
class Basis:
    """Each word has a row of integers, over one denominator."""

    monomials: list[Monomial]
    rows: dict[Word[int], list[int]]
    denominator: int


def weight_of(generator: Generator) -> int:
    return sum(generator[1][::2])


def _combination(level: Level, generator: Generator) -> Combination:
    kind, indices = generator
    if kind != "shifted":
        return collected(level.group.integrals(tuple(zip(indices[::2], indices[1::2]))))
    # The polylogarithm at 1/(1 - z) for a root z, less that at the conjugate point if there is one.
    m, j = indices
    signs = {-j % level.order: -1, j: 1}
    return {(a, *[0] * (m - 1)): -sign * (-1) ** m for a, sign in signs.items()}


def _candidates(level: Level, weight: int, lower: Sequence[Generator]) -> Iterator[Monomial]:
    """Yield the constants that could be in the basis, the plainest first."""

    def products(rest: int, first: int) -> Iterator[Monomial]:
        for i, g in enumerate(lower[first:], first):
            if weight_of(g) == rest:
                yield (g,)
            elif weight_of(g) < rest:
                yield from ((g, *others) for others in products(rest - weight_of(g), i))

    yield from products(weight, 0)
    yield from ((("sum", (weight, j)),) for j in range(weight == 1, level.order))
    yield from ((("shifted", (weight, j)),) for j in range(1, level.order // 2 + 1))
    chains = [level.group.chain(w) for w in level.words(weight)]
    chains.sort(
        key=lambda s: (any(x for _, x in s), len(s), sum(x > 0 for _, x in s), [-m for m, _ in s])
    )
    yield from ((("sum", tuple(i for pair in s for i in pair)),) for s in chains)


def _matrix(rows: Sequence[dict[int, int]], width: int, prime: int) -> nmod_mat:
    found = nmod_mat(len(rows), width, prime)
    for i, row in enumerate(rows):
        for j, c in row.items():
            found[i, j] = c
    return found


def _kernel(rows: Sequence[dict[int, int]], width: int, prime: int) -> nmod_mat:
    """The kernel in columns. Surplus rows are added to random others, which can only enlarge it."""
    rng, found = random.Random(prime), _matrix(rows[:width], width, prime)
    for row in rows[width:]:
        for i in rng.sample(range(width), min(width, 3)):
            scale = rng.randrange(prime)
            for j, c in row.items():
                found[i, j] += c * scale
    kernel, size = found.nullspace()
    return nmod_mat([[kernel[i, j] for j in range(size)] for i in range(width)], prime)


def _images(rows: Sequence[dict[int, int]], kernel: fmpz_mat) -> Iterator[fmpz_mat]:
    """Yield the products of some rows with a matrix, a block at a time."""
    for start in range(0, len(rows), 500):
        block = fmpz_mat(len(part := rows[start : start + 500]), kernel.nrows())
        for i, row in enumerate(part):
            for j, c in row.items():
                block[i, j] = c
        yield block * kernel


def basis_of(level: Level, weight: int, lower: Sequence[Generator]) -> Basis:
    """Return the basis that has as many products of the ``lower`` generators as can be."""
    words, label = level.words(weight), f"relations of weight {weight}"
    places, width = {w: i for i, w in enumerate(words)}, len(words)

    def row(combination: Combination) -> dict[int, int]:
        return {places[w]: c for w, c in combination.items() if c}

    def expansion(monomial: Monomial) -> dict[int, int]:
        found: Combination = {(): 1}
        for generator in monomial:
            found = level.product(found, _combination(level, generator))
        return row(found)

    rows = [*map(row, progress(level.relations(weight), label))] or [{}]
    chosen: dict[Monomial, dict[int, int]] = {}
    values, modulus, prime = [0], 1, _FIRST_PRIME
    for _ in progress(count(), label + ", primes"):
        kernel = _kernel(rows, width, prime := int(ZZ(prime).next_prime()))
        if not chosen or kernel.ncols() < len(chosen):
            chosen = {}
            known: list[list[int]] = []
            for monomial in _candidates(level, weight, lower):
                image = (_matrix([own := expansion(monomial)], width, prime) * kernel).entries()
                if nmod_mat([*known, image], prime).rank() > len(known):
                    chosen[monomial], known = own, [*known, image]
                if len(known) == kernel.ncols():
                    break
            values, modulus = [0] * (width * len(chosen)), 1
        change = _matrix([*chosen.values()], width, prime) * kernel
        if change.rank() < kernel.ncols():
            continue
        scale, entries = pow(modulus, -1, prime), (kernel * change.inv()).entries()
        values = [a + (int(b) - a) * scale % prime * modulus for a, b in zip(values, entries)]
        modulus *= prime
        if (lifted := reconstructed(values, modulus)) is None:
            continue
        numerators, size = [*map(int, lifted.numer().coeffs())], len(chosen)
        numerators += [0] * (len(values) - len(numerators))
        exact, den = fmpz_mat(width, size, numerators), int(lifted.denom())
        unit = [den * (i == j) for i in range(size) for j in range(size)]
        own_rows = [c for block in _images([*chosen.values()], exact) for c in block.entries()]
        if own_rows == unit and all(block.is_zero() for block in _images(rows, exact)):
            table = {w: numerators[i * size : (i + 1) * size] for i, w in enumerate(words)}
            return Basis([*chosen], table, den)
    raise AssertionError("unreachable")
