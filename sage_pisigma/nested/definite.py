r"""
Sums over `0 < k < n` of products and words at `k`, `n - k` and `n + k`, times a rational function.

The summands span a module in which each shift is triangular: it keeps a *shape*, that is the products and
words, up to shapes with shorter words. So creative telescoping ([Zei1991]_) goes shape by shape.

- A summand that is no basis element is a difference, plus basis elements and shorter shapes.
- For a basis element, the summand at `n - 1` is reduced. That gives a first-order recurrence, whose
  right side has lower poles or shorter shapes.

This contains the recursions of [Ver1999]_ and [MUW2002]_. Each sum is found once.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial, reduce

from ..arithmetic.partial_fractions import (
    OutsideError,
    PartialFraction,
    PartialFractions,
    Power,
    Scalar,
)
from .kernels import Kernel
from .sequences import Sequences
from .vectors import EMPTY, Product, Vector, Word

#: The arguments `a n + b k`, as pairs `(a, b)`.
LINES = (0, 1), (1, -1), (1, 1)
#: A product and a word for each line.
Shape = tuple[tuple[Product, Word], ...]
#: The function of `k` that each shape is multiplied by.
Summand = dict[Shape, PartialFraction]

#: The shifts of the lines in the antidifference at `k`, and at `k - 1`. None brings a pole into the range.
_AT_K, _BEFORE_K = (0, -1, 0), (-1, 0, -1)


def accumulate(total: Summand, summand: Summand, f: PartialFraction) -> None:
    for shape, g in summand.items():
        total[shape] = total[shape] + f * g if shape in total else f * g


class DefiniteSums:
    def __init__(self, sequences: Sequences) -> None:
        self.sequences, self.ring = sequences, PartialFractions(sequences.constants, sequences.ring)
        self._sums: dict[tuple[Shape, Power], Vector | None] = {}
        self._moved: dict[tuple[Shape, tuple[int, ...]], Summand] = {}
        self._lines: dict[tuple[int, Product, Word, int], Summand] = {}
        self._ends: dict[tuple[Shape, tuple[int, ...], int, int], Vector] = {}

    # Summands

    def summand(self, vectors: Sequence[Vector]) -> Summand:
        """Return the product of one vector on each line."""
        return self._tensor([self._on_line(*pair) for pair in enumerate(vectors)])

    def _on_line(self, line: int, vector: Vector) -> Summand:
        (a, b), found = LINES[line], {}  # type: tuple[int, int], Summand
        for key, f in vector.by_words().items():
            parts = (
                self.ring.power(-a * b, p.root * b, p.exponent).scaled(
                    f.ring.one.scaled(c * b ** abs(p.exponent))
                )
                for p, c in f.parts.items()
            )
            found[key,] = sum(parts, self.ring.zero)
        return found

    def _tensor(self, factors: Sequence[Summand]) -> Summand:
        return reduce(
            lambda a, b: {s + t: f * g for s, f in a.items() for t, g in b.items()}, factors
        )

    def _shifted(self, shape: Shape, steps: tuple[int, ...]) -> Summand:
        """A shape with its lines shifted."""
        if (shape, steps) not in self._moved:
            sequences, keys = self.sequences, [(i, *shape[i], steps[i]) for i in range(len(LINES))]
            for key in (key for key in keys if key not in self._lines):
                line, product, word, step = key
                own = sequences.vector(sequences.ring.one, product, word)
                self._lines[key] = self._on_line(line, sequences.at(own, 1, step))
            self._moved[shape, steps] = self._tensor([self._lines[key] for key in keys])
        return self._moved[shape, steps]

    def _kernel(self, shape: Shape) -> Kernel:
        kernels, bare = self.sequences.kernels, tuple((product, EMPTY) for product, _ in shape)
        if bare not in kernels:
            u, v = (self._shifted(bare, steps)[bare] for steps in (_AT_K, _BEFORE_K))
            kernels[bare] = Kernel(u, v, self.sequences.certifier)
        return kernels[bare]

    # Single terms

    def _at(self, shape: Shape, steps: tuple[int, ...], slope: int, k: int) -> Vector:
        """A shape with its lines shifted, where the index is ``slope`` times `n` plus ``k``."""
        if (key := (shape, steps, slope, k)) not in self._ends:
            places = ((a + b * slope, b * k + step) for (a, b), step in zip(LINES, steps))
            sequences, pairs = self.sequences, [*zip(shape, places)]
            c = math.prod(P.value(b) * W.value(b) for (P, W), (a, b) in pairs if not a)
            found = sequences.scalar(c)
            for own, (a, b) in pairs if c else ():
                if a and own != (sequences.trivial, EMPTY):
                    factor = sequences.at(sequences.vector(sequences.ring.one, *own), a, b)
                    found = sequences.multiply(found, factor)
            self._ends[key] = found
        return self._ends[key]

    def _value(self, shape: Shape, power: Power, n: int) -> Scalar:
        number, total = self.sequences.constants.number, 0
        for k in range(1, n):
            places = (a * n + b * k for a, b in LINES)
            c = math.prod(P.value(m) * W.value(m) for (P, W), m in zip(shape, places))
            total += c * number((k - power.slope * n - power.root) ** power.exponent)
        return total

    # Sums

    def total(self, summand: Summand, found: Vector | None = None) -> Vector:
        """Return the sum of a summand, added to a vector if one is given."""
        found = found or Vector(self.sequences, start=1)
        for shape, f in summand.items():
            for power, c in f.parts.items():
                found.add(self._sum(shape, power), c)
        return found.trimmed()

    def _sum(self, shape: Shape, power: Power) -> Vector:
        if (key := (shape, power)) not in self._sums:
            self._sums[key], start = None, _regular_from(power, 1)
            if self._kernel(shape)[power].g:
                found = self.total(*self._reduced(shape, {shape: self.ring.of(power)}))
            else:
                found = self._by_recurrence(shape, power, start)
            self._sums[key] = found.since(start)
        if (known := self._sums[key]) is None:
            raise OutsideError("the recurrences of the sums are coupled")
        return known

    def _reduced(self, shape: Shape, summand: Summand) -> tuple[Summand, Vector]:
        """Take a difference from a summand that leaves basis elements in one shape. Also return its sum."""
        kernel, ends = self._kernel(shape), Vector(self.sequences, start=1)
        g = before = remainder = self.ring.zero
        for power, c in summand[shape].parts.items():
            split = kernel[power]
            g, before = g + split.g.scaled(c), before + split.before.scaled(c)
            remainder += split.remainder.scaled(c)
            ends.start = max(ends.start, c.start, _regular_from(power, 1))
        if g:
            for f, steps in (-g, _AT_K), (before, _BEFORE_K):
                shorter = {s: h for s, h in self._shifted(shape, steps).items() if s != shape}
                accumulate(summand, shorter, f)
            ends.start = max(
                ends.start, *(max(_regular_from(p, 0), c.start) for p, c in g.parts.items())
            )
            # The antidifference has the line n - k at n - k - 1. It is taken at k = n - 1 and k = 0.
            for slope, k, f in (1, -1, g), (0, 0, -g):
                ends.add(self._at(shape, _AT_K, slope, k), f.at(k, slope))
        return summand | {shape: remainder}, ends

    def _by_recurrence(self, shape: Shape, power: Power, start: int) -> Vector:
        # A pole that moves with n stays where it is if k moves too.
        back = int(power.slope > 0)
        steps = tuple(-a - b * back for a, b in LINES)
        f = self.ring.power(power.slope, power.root - power.slope + back, power.exponent)
        summand: Summand = {}
        accumulate(summand, self._shifted(shape, steps), f)
        summand, rest = self._reduced(shape, summand)
        # The sum at n - 1 has one term less.
        slope, k = (0, 1) if back else (1, -1)
        rest.add(self._at(shape, steps, slope, k), -f.at(k, slope))
        rest.start = max(rest.start, 2, start + 1, *(_regular_from(p, 1) for p in f.parts))
        others = dict(summand[shape].parts)
        c = others.pop(power, self.sequences.ring.zero)
        rest = self.total(summand | {shape: PartialFraction(self.ring, others)}, rest)
        return self.sequences.solved(c, rest, partial(self._value, shape, power))


def _regular_from(power: Power, low: int) -> int:
    """From which `n` on a power has no pole for `l \\le k < n`."""
    if power.exponent >= 0 or power.root.q != 1:
        return 0
    if power.slope == -1:
        return int(power.root.p) - low + 1
    if power.slope == 0 and power.root < low or power.slope == 1 and power.root >= 0:
        return 0
    raise OutsideError("a pole lies in the range of a sum")
