r"""
The total exponents, or *growths*, that a certificate can have in the singular shift classes.

A growth lies between minus the multiplicity of its class in the last coefficient and the
multiplicity in the first. Every condition used here to prune is necessary:

1. The degrees add up to a slope of the Newton polygon.
2. For a sum over the constants, the sum of the roots is an exponent at infinity up to an integer
   (the Fuchs relation of [vH1999]_), and the `p`-curvature has the right eigenvalue.
3. For a product, the lowest coefficient fits the Newton polygon at `t = 0`.

Additive conditions are solved by meeting in the middle.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction as Rational
from itertools import accumulate, count, islice, product
from typing import Any

from ..arithmetic.element import Element
from ..arithmetic.extension import coordinates
from ..arithmetic.fraction import Fraction
from .curvature import Curvature
from .valuations import Singularity

Growths = tuple[int, ...]

#: Below this many combinations, trying them costs less than a curvature.
FILTER_THRESHOLD = 400

_PRIMES_TRIED = 12
_LARGEST_STAGE = 200_000


def growth_range(singularity: Singularity) -> list[int]:
    """Return the possible growths, smallest in size first."""
    return sorted(
        range(-sum(singularity.last.values()), sum(singularity.first.values()) + 1), key=abs
    )


def combinations(
    options: Sequence[Sequence[int]],
    degrees: Sequence[int],
    total: int,
    weights: Sequence[int] = (),
    targets: Sequence[int] = (0,),
    modulus: int = 1,
) -> Iterator[Growths]:
    """
    Yield the `e` among the options with `\\sum e_i d_i` equal to ``total``, and `\\sum e_i w_i`
    among the targets modulo ``modulus``.
    """
    halves: tuple[list[int], list[int]] = [], []
    for i in sorted(range(len(options)), key=lambda i: -len(options[i])):
        min(halves, key=lambda half: math.prod(len(options[j]) for j in half)).append(i)
    tables = []
    for half in halves:
        table: dict[tuple[int, int], list[Growths]] = {(0, 0): [()]}
        for i in half:
            previous, table, weight = table, {}, weights[i] if weights else 0
            for e in options[i]:
                for (degree, residue), heads in previous.items():
                    key = degree + e * degrees[i], (residue + e * weight) % modulus
                    table.setdefault(key, []).extend([(*head, e) for head in heads])
        tables.append(table)
    order = halves[0] + halves[1]
    places = [order.index(i) for i in range(len(order))]
    for (degree, residue), heads in tables[0].items():
        for target in targets:
            for head, tail in product(
                heads, tables[1].get((total - degree, (target - residue) % modulus), ())
            ):
                both = head + tail
                yield tuple(both[place] for place in places)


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


def filtered_options(
    singular: Sequence[Singularity],
    options: list[list[int]],
    unit: Element,
    slope: int,
    curvatures: Callable[[], Iterator[Curvature]],
) -> list[list[list[int]]]:
    """
    Split the options into cases that fix the growths which some curvature can tell apart.

    A class whose roots all lie in the prime field is invisible at that prime.
    """
    cases = [options]
    open_classes = [
        i for i, s in enumerate(singular) if s.shift_class.degree > 1 and options[i][1:]
    ]
    for curvature in islice(curvatures(), _PRIMES_TRIED):
        if not open_classes or len(cases) * math.prod(map(len, cases[0])) < FILTER_THRESHOLD:
            break
        *norms, start = (
            curvature.relative_norm(f) for f in (*(s.shift_class.prime for s in singular), unit)
        )
        if start is None or any(norm is None for norm in norms):
            continue
        visible = [i for i, norm in enumerate(norms) if not norm.is_one()]
        stage = len(cases) * math.isqrt(math.prod(len(cases[0][i]) for i in visible))
        if not set(visible) & set(open_classes) or stage > _LARGEST_STAGE:
            continue
        if (eigenvalues := curvature.eigenvalues) is None:
            continue
        targets = [value / (start * curvature.linear_norm**slope) for value, _ in eigenvalues]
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


def _with_product(
    options: list[list[int]], norms: list[Any], targets: list[Any]
) -> Iterator[Growths]:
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
