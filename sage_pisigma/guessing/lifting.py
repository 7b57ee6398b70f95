"""
The exact operator for some terms: found modulo one prime, lifted from many, and checked on every term.

An unlucky prime shows more solutions than there are. Then the other primes disagree with it, or the
exact check fails, and the search begins again.
"""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from itertools import islice, starmap

import numpy

from ..arithmetic.fraction import Fraction, in_one_ring, polynomial, rational
from ..arithmetic.prime_fields import Array
from ..arithmetic.remainders import Remainders
from ..parallel.mapping import in_order
from ..parallel.progress import progress
from .parameters import Recipe, base_point, leading_place
from .samples import Reduction, Samples
from .search import Candidate, Search

#: How often the search may meet an unlucky prime.
_ATTEMPTS = 50
#: By how many the primes that fail may outnumber the others.
_PATIENCE = 3


@dataclass(frozen=True)
class Operator:
    """Coprime polynomials by shift, that annihilate the terms from a position on."""

    coefficients: Sequence[Fraction]
    first: int
    spare: int

    @property
    def size(self) -> int:
        return self.order * max(a.degree(1) for a in self.coefficients)

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1


@dataclass(frozen=True)
class Miss:
    """No operator is supported. One of some order may fit all but the equations at some positions."""

    order: int = 0
    failures: Sequence[int] = ()


def least_operator(
    samples: Samples, executor: Executor | None = None, regular_at: Sequence[int] = ()
) -> Operator | Miss:
    """Return the operator of least order that the terms support, and that is regular at some indices."""
    reductions, zeros = samples.reductions(), [not f for f in samples.values]
    images = ((reduction, reduction.at(base_point(reduction))) for reduction in reductions)
    faithful = (
        (r, image) for r, image in images if image and (image.values == 0).ravel().tolist() == zeros
    )
    for reduction, image in islice(faithful, _ATTEMPTS):
        if not (candidate := (search := Search(image, regular_at)).run()):
            return Miss(near.order, near.failures) if (near := search.near_miss) else Miss()
        if found := _lifted(samples, candidate, reduction, reductions, executor):
            return found
    raise ArithmeticError(f"the terms have another recurrence modulo each of {_ATTEMPTS} primes")


def _image(
    recipe: Recipe, reduction: Reduction, sizes: tuple[int, ...]
) -> tuple[int, Array | None]:
    return reduction.field.prime, recipe.operator(reduction, sizes)


def _images(
    candidate: Candidate, first: Reduction, others: Iterator[Reduction], executor: Executor | None
) -> Iterator[tuple[int, Array | None]]:
    """The operator at one prime after the other, by the cheapest plan that gives it."""
    for plan, second in zip(candidate.plans, others):
        recipe, base = Recipe(plan, candidate.operator.shape), base_point(second)
        if (found := recipe.at(second, base)) is None:
            continue
        sizes = recipe.sizes(second)
        if not len(base):
            # Without parameters, these two are whole images already.
            yield from ((first.field.prime, candidate.operator), (second.field.prime, found))
        tasks = ((recipe, reduction, sizes) for reduction in others)
        ahead = 2 * (os.cpu_count() or 1)
        yield from in_order(executor, _image, tasks, ahead) if executor else starmap(_image, tasks)


def _lifted(
    samples: Samples,
    candidate: Candidate,
    first: Reduction,
    others: Iterator[Reduction],
    executor: Executor | None,
) -> Operator | None:
    if not candidate.order:
        return _checked(samples, candidate, [rational(1)])
    lifts: dict[int, Remainders] = defaultdict(Remainders)
    refuted, balance = None, _PATIENCE
    for prime, image in progress(_images(candidate, first, others, executor), "primes"):
        if (balance := balance + (-1 if image is None else 1)) < 0:
            break
        if image is not None and (numbers := lifts[leading_place(image)].extended(image, prime)):
            if numbers == refuted:
                break
            coefficients = _polynomials(samples, numbers, image.shape, bool(first.roots))
            if found := _checked(samples, candidate, coefficients):
                return found
            refuted = numbers
    return None


def _polynomials(
    samples: Samples, numbers: list[int], shape: tuple[int, ...], is_split: bool
) -> list[Fraction]:
    """The coefficients of the operator. In the ring, the algebraic constant comes right after `n`."""
    parent, table = (
        samples.ring.with_generators(1),
        numpy.array(numbers, dtype=object).reshape(shape),
    )
    rows = numpy.moveaxis(table, -1, 2) if is_split else table
    polys = (
        parent.context.from_dict({e: c for e, c in numpy.ndenumerate(row) if c}) for row in rows
    )
    return [polynomial(parent, parent.reduce(poly)) for poly in polys]


def _checked(
    samples: Samples, candidate: Candidate, coefficients: list[Fraction]
) -> Operator | None:
    """The operator from its lowest shift on, if it fails no later than it did modulo the prime."""
    shifts = [i for i, a in enumerate(coefficients) if a]
    low, coefficients = shifts[0], coefficients[shifts[0] : shifts[-1] + 1]
    if low:
        moved = [(1, coefficients[0].generator(1) - low * samples.step)]
        coefficients = in_one_ring([a.substitute(moved) for a in coefficients])[1]
    first = max(samples.failures(coefficients), default=-1) + 1
    is_confirmed = first <= max(candidate.failures, default=-1) + 1 + low
    return Operator(coefficients, first, candidate.spare) if is_confirmed else None
