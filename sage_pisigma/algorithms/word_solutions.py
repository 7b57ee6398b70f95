"""Linear combinations of S-sums over `\\QQ(n)`, and the exact test that an operator removes their empty word."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from flint import fmpq, fmpq_poly, fmpz_poly

from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from .term_ring import TermRing
from .terms import RingTerm
from .words import Letter

#: For each letter its weight and base, the outermost first.
Word = tuple[tuple[int, fmpq], ...]
#: The power `(n - a)^e`, as `(a, e)`.
Power = tuple[int, int]


@dataclass(frozen=True, eq=False)
class WordSolution:
    r"""The sequence `\sum r_w(n) (c/x_w)^n S_w(n)`, for the ``base`` `c` and the product `x_w` of the bases in `w`."""

    base: fmpq
    parts: dict[Word, dict[Power, fmpq]]

    def outer_base(self, word: Word) -> fmpq:
        return self.base / _base_of(word)

    def term(self, ring: TermRing) -> RingTerm:
        def element(c: fmpq) -> Element:
            return ring.tower.one * rational(c.p, c.q)

        x, total = ring.tower.t, ring.zero
        for word, f in self.parts.items():
            sums = ring.harmonic(tuple(Letter.of(a, element(c)) for a, c in word))
            own = sum(((x - root) ** e * element(c) for (root, e), c in f.items()), ring.tower.zero)
            total += sums * ring.power(element(self.outer_base(word))) * own
        return total


def _base_of(word: Word) -> fmpq:
    return word[0][1] * _base_of(word[1:]) if word else fmpq(1)


def are_solutions(operator: Sequence[fmpz_poly], found: Sequence[WordSolution]) -> bool:
    """Decide whether the empty word has the coefficient 0 in the images, over one denominator."""
    top = max(sum(a for a, _ in word) for y in found for word in y.parts)
    orders: dict[int, int] = {}
    for root, e in (power for y in found for f in y.parts.values() for power in f):
        orders[root] = max(orders.get(root, 0), -e)

    def linear(c: int) -> fmpq_poly:
        return fmpq_poly([c, 1])

    @cache
    def rising(i: int, e: int) -> fmpq_poly:
        return rising(i - 1, e) * linear(i) ** e if i else fmpq_poly(1)

    @cache
    def gained(word: Word, i: int) -> fmpq_poly:
        """The empty word's part of a word at `n + i`, times `(n + 1) \\cdots (n + i)` to its weight."""
        if not word or not i:
            return fmpq_poly(int(not word))
        (a, x), weight = word[0], sum(a for a, _ in word)
        return (
            gained(word, i - 1) * linear(i) ** weight
            + rising(i - 1, a) * gained(word[1:], i) * x**i
        )

    @cache
    def whole(word: Word, i: int) -> fmpq_poly:
        return gained(word, i) * rising(i, top - sum(a for a, _ in word))

    den, common = fmpq_poly(1), fmpq_poly(1)
    for root, e in orders.items():
        den *= linear(-root) ** e
    below = [rising(i, top) * den(linear(i)) for i in range(len(operator))]
    for f in below:
        common *= f // f.gcd(common)
    weights = [fmpq_poly(a) * (common // f) for a, f in zip(operator, below)]
    for y in found:
        numerators: dict[Word, fmpq_poly] = {
            word: sum(
                c * (den * linear(-r) ** e if e >= 0 else den // linear(-r) ** -e)
                for (r, e), c in f.items()
            )
            for word, f in y.parts.items()
        }
        images = (
            sum(
                f(linear(i)) * y.outer_base(word) ** i * whole(word, i)
                for word, f in numerators.items()
            )
            * a
            for i, a in enumerate(weights)
        )
        if sum(images) != 0:
            return False
    return True
