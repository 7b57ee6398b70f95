r"""
The total exponents, or *growths*, that a certificate can have in the singular shift classes.

A growth lies between minus the multiplicity of its class in the last coefficient and the
multiplicity in the first. Every condition used here to prune is necessary:

1. The degrees add up to a slope of the Newton polygon.
2. For a sum over the constants, the sum of the roots is an exponent at infinity up to an integer
   (the Fuchs relation of [vH1999]_).
3. For a product, the lowest coefficient fits the Newton polygon at `t = 0`.
4. The norm is an eigenvalue of each :mod:`.curvature`.

Additive conditions are solved by meeting in the middle. Each solution has only its share of the
singular factors, so a long list comes in batches of ascending size `\sum |e_i|`.
"""

from __future__ import annotations

import math
import operator
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction as Rational
from itertools import accumulate, chain, count, islice, product
from typing import Any

from ..arithmetic import lattices
from ..arithmetic.element import Element
from ..arithmetic.extension import coordinates
from ..arithmetic.fraction import Fraction
from ..arithmetic.lattices import Lattice
from .curvature import Curvature
from .valuations import Singularity

Growths = tuple[int, ...]
#: The growths that each class can have.
Options = list[list[int]]
_Table = dict[tuple[int, int], list[Growths]]

#: Up to this many combinations come in one batch.
ONE_BATCH = 20_000

#: Below this many combinations, trying them costs less than a curvature.
FILTER_THRESHOLD = 400

_PRIMES_TRIED = 12
_LARGEST_STAGE = 200_000
_IDLE_CURVATURES = 2
_HASH_MODULUS = (1 << 61) - 1


def growth_range(singularity: Singularity) -> list[int]:
    """Return the possible growths, smallest in size first."""
    return sorted(
        range(-sum(singularity.last.values()), sum(singularity.first.values()) + 1), key=abs
    )


def within_reach(options: Options, degrees: Sequence[int], total: int) -> Options:
    """Drop each growth whose degree the other classes cannot make up to ``total``."""
    lows, highs = ([pick(o) * d for o, d in zip(options, degrees)] for pick in (min, max))
    below, above = total - sum(lows), sum(highs) - total
    return [
        [e for e in choices if high - above <= e * d <= low + below]
        for choices, d, low, high in zip(options, degrees, lows, highs)
    ]


@dataclass(frozen=True)
class Congruence:
    """The condition that `\\sum e_i w_i` is among the targets modulo ``modulus``."""

    weights: Sequence[int]
    targets: Sequence[int]
    modulus: int


def batches(
    cases: Sequence[Options],
    degrees: Sequence[int],
    total: int,
    congruence: Congruence | None = None,
) -> Iterator[Iterator[Growths]]:
    """
    Yield, in batches, the `e` of each case with `\\sum e_i d_i` equal to ``total``.

    The work for a batch is done only when it is read.
    """
    congruence = congruence or Congruence([0] * len(degrees), [0], 1)
    joins = [_Join(options, degrees, total, congruence) for options in cases if all(options)]
    sizes = range(max((join.largest for join in joins), default=-1) + 1)
    is_short = sum(math.prod(map(len, options)) for options in cases) <= ONE_BATCH
    for group in [sizes] if is_short else ([size] for size in sizes):
        yield (e for size in group for join in joins for e in join.of_size(size))


def combinations(options: Options, degrees: Sequence[int], total: int) -> Iterator[Growths]:
    """Yield the `e` among the options with `\\sum e_i d_i` equal to ``total``, as one batch."""
    return chain.from_iterable(batches([options], degrees, total))


class _Half:
    """The choices in some classes, by size, degree and residue. The least size counts as 0."""

    def __init__(self, steps: list[list[tuple[int, int, int]]], modulus: int) -> None:
        #: For each class, the triples of a growth, its degree and its residue.
        self.steps, self.modulus = steps, modulus
        self._tables: list[list[_Table]] = [[] for _ in range(len(steps) + 1)]

    def of_size(self, size: int) -> _Table:
        for new in range(len(self._tables[0]), size + 1):
            self._tables[0].append({} if new else {(0, 0): [()]})
            for choices, earlier, later in zip(self.steps, self._tables, self._tables[1:]):
                later.append(self._extended(choices, earlier, new))
        return self._tables[-1][size]

    def _extended(
        self, choices: list[tuple[int, int, int]], earlier: list[_Table], size: int
    ) -> _Table:
        table: _Table = {}
        least = min(abs(e) for e, _, _ in choices)
        for e, step, weight in choices:
            rest = size + least - abs(e)
            for (degree, residue), heads in earlier[rest].items() if rest >= 0 else ():
                key = degree + step, (residue + weight) % self.modulus
                table.setdefault(key, []).extend([(*head, e) for head in heads])
        return table


class _Join:
    """The choices in all classes that meet the conditions, from those in two halves."""

    def __init__(
        self, options: Options, degrees: Sequence[int], total: int, congruence: Congruence
    ) -> None:
        halves: tuple[list[int], list[int]] = [], []
        for i in sorted(range(len(options)), key=lambda i: -len(options[i])):
            min(halves, key=lambda half: math.prod(len(options[j]) for j in half)).append(i)
        steps = [
            [(e, e * d, e * w) for e in choices]
            for choices, d, w in zip(options, degrees, congruence.weights)
        ]
        self.left, self.right = (_Half([steps[i] for i in h], congruence.modulus) for h in halves)
        order = halves[0] + halves[1]
        self.places = [order.index(i) for i in range(len(order))]
        self.total, self.modulus = total, congruence.modulus
        self.targets = sorted({target % self.modulus for target in congruence.targets})
        self.largest = sum(max(map(abs, o)) - min(map(abs, o)) for o in options)

    def of_size(self, size: int) -> Iterator[Growths]:
        for part in range(size + 1) if size <= self.largest else ():
            tails = self.right.of_size(size - part)
            for (degree, residue), heads in self.left.of_size(part).items() if tails else ():
                for target in self.targets:
                    key = self.total - degree, (target - residue) % self.modulus
                    for head, tail in product(heads, tails[key]) if key in tails else ():
                        both = head + tail
                        yield tuple([both[place] for place in self.places])


def coset_congruence(cosets: Sequence[Lattice], used: Sequence[int], size: int) -> Congruence:
    """
    Return a consequence of `(1, e)` being in one of the lattices, for the `e_i` that are used.

    The lattices begin with a row `(1, \\dots)`, and have the other rows in common.
    """
    common = [row[1:] for row in cosets[0][1:]]
    rng, weights = random.Random(0), [0] * size
    for functional in lattices.restrict(lattices.identity(len(used)), common):
        scale = rng.randrange(_HASH_MODULUS)
        for i, entry in zip(used, functional):
            weights[i] += scale * entry
    targets = [sum(weights[i] * e for i, e in zip(used, m[0][1:])) for m in cosets]
    return Congruence(weights, targets, _HASH_MODULUS)


def as_fractions(constants: Sequence[Element]) -> tuple[list[int], int]:
    """
    Map constants additively to fractions, and integers to themselves. Return numerators and denominator.

    The map evaluates the parameters at fractions, and the powers of `w` at unrelated ones.
    """

    def value(f: Fraction, seed: int) -> Rational:
        point = [Rational((seed + j) ** j, 10007 + 30 * j) for j in range(f.ring.parameters, 0, -1)]
        num, den = (
            sum(
                int(c) * math.prod(v ** int(k) for v, k in zip(point, e[f.ring.generators :]))
                for e, c in poly.terms()
            )
            for poly in (f.num, f.den)
        )
        return Rational(num) / den

    for seed in count(1):
        try:
            values = [
                sum((value(f, seed) / 65537**i for i, f in enumerate(coordinates(c))), Rational(0))
                for c in constants
            ]
        except ZeroDivisionError:
            continue
        modulus = math.lcm(*(v.denominator for v in values))
        return [int(v * modulus) for v in values], modulus
    raise AssertionError("unreachable")


def with_fitting_norm(
    chosen: list[Growths],
    primes: Sequence[Element],
    unit: Element,
    enough: int,
    curvatures: Iterator[Curvature],
) -> list[Growths]:
    """Discard growths by curvatures, until no more than ``enough`` are left or that stops helping."""
    idle = 0
    while len(chosen) > enough and idle < _IDLE_CURVATURES:
        if (curvature := next(curvatures, None)) is None:
            break
        used = [i for i in range(len(primes)) if any(e[i] for e in chosen)]
        start, *norms = map(curvature.norm, (unit, *(primes[i] for i in used)))
        if any(norm is None for norm in (start, *norms)) or curvature.eigenvalues is None:
            continue
        targets, count = {value / start for value, _ in curvature.eigenvalues}, len(chosen)
        one = curvature.orbit.field(1)
        chosen = [
            e
            for e in chosen
            if math.prod((norm ** e[i] for i, norm in zip(used, norms) if e[i]), start=one)
            in targets
        ]
        idle += len(chosen) == count
    return chosen


def filtered_options(
    primes: Sequence[Element],
    options: Options,
    unit: Element,
    slope: int,
    curvatures: Iterator[Curvature],
) -> list[Options]:
    """
    Over `C(x)`, split the options into cases that fix the growths which some curvature can tell apart.

    A class whose roots all lie in the prime field is invisible at that prime.
    """
    cases = [options]
    open_classes = [i for i, p in enumerate(primes) if p.degree(1) > 1 and options[i][1:]]
    for curvature in islice(curvatures, _PRIMES_TRIED):
        if not open_classes or len(cases) * math.prod(map(len, cases[0])) < FILTER_THRESHOLD:
            break
        start, linear = curvature.norm(unit), curvature.norm(unit.generator(1))
        # A class that takes no part has the norm of x^d, like one that is invisible.
        norms = [
            curvature.norm(p) if any(choices) else linear ** p.degree(1)
            for p, choices in zip(primes, options)
        ]
        if any(norm is None for norm in (start, *norms)):
            continue
        norms = [norm / linear ** p.degree(1) for norm, p in zip(norms, primes)]
        visible = [i for i, norm in enumerate(norms) if not norm.is_one()]
        stage = len(cases) * math.isqrt(math.prod(len(cases[0][i]) for i in visible))
        if not set(visible) & set(open_classes) or stage > _LARGEST_STAGE:
            continue
        if (eigenvalues := curvature.eigenvalues) is None:
            continue
        targets = [value / (start * linear**slope) for value, _ in eigenvalues]
        refined = []
        for case in cases:
            for growths in _with_product(
                [case[i] for i in visible], [norms[i] for i in visible], targets
            ):
                fixed = dict(zip(visible, growths))
                refined.append([[fixed[i]] if i in fixed else o for i, o in enumerate(case)])
        cases, open_classes = refined, [i for i in open_classes if i not in visible]
        if not cases:
            break
    return cases


def _with_product(options: Options, norms: list[Any], targets: list[Any]) -> Iterator[Growths]:
    """Yield the `e` among the options for which `\\prod N_i^{e_i}` is one of the targets."""
    sizes = list(accumulate(map(len, options), operator.mul))
    middle = next(i for i, size in enumerate(sizes, 1) if size * size >= sizes[-1])

    def products(indices: range, sign: int) -> list[tuple[Growths, Any]]:
        found: list[tuple[Growths, Any]] = [((), norms[0] ** 0)]
        for i in indices:
            powers = [(e, norms[i] ** (sign * e)) for e in options[i]]
            found = [((*head, e), value * power) for head, value in found for e, power in powers]
        return found

    heads: dict[Any, list[Growths]] = {}
    for head, value in products(range(middle), 1):
        heads.setdefault(value, []).append(head)
    for tail, value in products(range(middle, len(options)), -1):
        yield from (head + tail for target in targets for head in heads.get(target * value, ()))
