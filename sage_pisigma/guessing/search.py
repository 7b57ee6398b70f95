"""
The operator of least order that some terms support, modulo one prime.

Operators of a higher order than the least have a much lower degree, so they show in fewer terms. The
search begins where order and degree are about equal, and takes the right divisor of what it finds.
"""

from __future__ import annotations

import bisect
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy

from ..arithmetic.prime_fields import Array, Points
from ..parallel.progress import progress
from .approximants import Image, Level, levels
from .right_divisors import RightDivisor, order_of

#: Up to this many terms, every order is tried.
_FEW = 64
#: The equations beyond those needed that each later prime gets.
_CONFIRMING = 2


def required_spare(count: int) -> int:
    """Return how many of so many terms must be left over to confirm a guess."""
    return min(3 + count // 16, 10)


@dataclass(frozen=True)
class Plan:
    """Where an operator is found: as the divisor of those up to a degree, for a part of the terms."""

    order: int
    degree: int
    first: int
    stop: int
    #: Whether only the first solution is taken.
    is_single: bool = False

    @property
    def cost(self) -> int:
        """The time for one prime, in entries of the matrices that are inverted."""
        shifts = self.order + 1
        return (self.degree + 1) * (100 + shifts**2 + shifts * (self.stop - self.first) // 200)

    def operator(self, image: Image, degree: int) -> Array | None:
        """Return the operator for other images of the terms, if it has at most this degree."""
        found: list[Level] = []
        for level in levels(image.part(self.first, self.stop), self.order, 1):
            found.append(_first(level) if self.is_single else level)
            if level.degree >= self.degree:
                return RightDivisor(image, found).operator(degree)
        return None


@dataclass(frozen=True)
class Candidate:
    """An operator by shift and power, with the positions of the equations that it fails."""

    operator: Array
    failures: list[int]
    spare: int
    #: The ways to find it again, the cheapest first.
    plans: tuple[Plan, ...]

    @property
    def order(self) -> int:
        return order_of(self.operator)

    @property
    def rank(self) -> tuple[int, int, int]:
        """The better of two candidates has the lower rank."""
        return self.order, self.operator.shape[1], -self.spare


def _first(level: Level) -> Level:
    return replace(level, operators=level.operators[:1])


def _candidate(image: Image, operator: Array) -> Candidate:
    """Check an operator on all terms. Only the equations after the last failure count as spare."""
    order, degree = len(operator) - 1, operator.shape[1] - 1
    points, terms = image.equations(order)
    coefficients = Points(image.field, points, degree).values(operator)
    residuals = image.field.reduced(
        image.field.reduced(coefficients[..., None] * terms).sum(axis=0)
    )
    failures = residuals.any(axis=1).nonzero()[0].tolist()
    first, shifts = max(failures, default=-1) + 1, operator.any(axis=1)
    # An equation among zeros confirms nothing but that the terms vanish.
    informative = terms[shifts, first:].any(axis=(0, 2)).sum() if order else len(points) - first
    spare = int(informative - shifts.sum() * (degree + 1) + 1)
    spare = min(spare, len(points) - first - (order_of(operator) + 1) * (degree + 1) + 1)
    stop = first + (order + 1) * (degree + 1) + order + _CONFIRMING
    plans = (Plan(order, degree, first, end) for end in (stop, len(image)) if spare > 0)
    return Candidate(operator, failures, spare, tuple(plans))


def _found_by(image: Image, candidate: Candidate, plan: Plan, spare: int) -> Candidate:
    """Add one more way to find an operator, which has left so many equations over."""
    count, operator = len(image), candidate.operator

    def suffices(stop: int) -> bool:
        found = replace(plan, stop=stop).operator(image, operator.shape[1] - 1)
        return found is not None and numpy.array_equal(found, operator)

    if image.width > 1:
        # The equations of several sequences can depend on each other, so they cannot just be counted.
        fits = 2 * len(candidate.failures) < count - plan.order
        stops = range(plan.order + 1, count if fits else 0)
        spare = len(stops) - bisect.bisect(stops, False, key=suffices)
    shorter = [replace(plan, stop=count - spare + _CONFIRMING)] * (spare > _CONFIRMING)
    plans = sorted([*candidate.plans, *shorter, plan], key=lambda p: p.cost)
    return replace(candidate, spare=max(candidate.spare, spare), plans=tuple(plans))


def searched_shapes(count: int) -> dict[int, int]:
    """Return the orders that are tried, each with the highest degree that so many terms can show."""
    usable, found = count + 1 - required_spare(count), {}
    order, highest = 1, max(100, 4 * math.isqrt(count))
    while order <= highest and (degree := (usable + 1) // (order + 1) - 2) >= 0:
        order = min((usable + 1) // (degree + 2) - 1, highest)
        found[order] = degree
        order += 1 + order // 32
    return found


def _orders(count: int) -> list[int]:
    """The orders in turn: first a few that lie far apart, and those nearest to a square before others."""
    middle = 0.65 * math.sqrt(count)
    orders = [*searched_shapes(count)]
    centre = min(range(len(orders)), key=lambda i: abs(orders[i] - middle), default=0)
    ranked = sorted(range(len(orders)), key=lambda i: ((i - centre) % 4 != 0, abs(i - centre), -i))
    return [orders[i] for i in ranked]


@dataclass
class Search:
    """One search. With ``regular_at``, it is for an operator that determines the terms at those indices."""

    image: Image
    regular_at: Sequence[int] = ()
    best: Candidate | None = None
    #: The best operator that fails only at a few terms, but too late for them to be exceptions.
    near_miss: Candidate | None = None
    _tried: set[int] = field(default_factory=set)

    def run(self) -> Candidate | None:
        count = len(self.image)
        self._offer(_candidate(self.image, numpy.ones((1, 1))))
        for order in progress(_orders(count), "orders"):
            if self.best and not self.best.order or self._try(order) and count > _FEW:
                break
        while self.best and self.best.order > 1 and self.best.order - 1 not in self._tried:
            self._try(self.best.order - 1)
        return self.best

    def _try(self, order: int) -> bool:
        """Take in what one order shows. Return whether a higher one is unlikely to show more."""
        self._tried.add(order)
        is_settled = False
        for candidate, is_divisor in self._candidates(order):
            is_settled |= self._offer(candidate) and (is_divisor or candidate.spare > 2 * order)
            if self.best and self._evades(self.best):
                self.best, is_settled = None, False
        return is_settled

    def _candidates(self, order: int) -> Iterator[tuple[Candidate, bool]]:
        image, is_single = self.image, bool(self.regular_at)
        found: list[Level] = []
        for level in levels(image, order, 1):
            # The first solutions determine the sequence. The later ones only shorten its recurrence.
            if (evidence := (found[0] if found else level).spare) < required_spare(len(image)):
                return
            found.append(_first(level) if is_single else level)
            divisor = RightDivisor(image, found)
            least, own = divisor.orders()
            if least and not (self.best and self.best.order < least + (len(found) > 1)):
                if (operator := divisor.operator()) is not None:
                    plan = Plan(order, level.degree, 0, len(image), is_single)
                    # Only solutions that have a proper divisor in common confirm one another.
                    spare = level.spare if least < own or image.width > 1 else 0
                    candidate = _found_by(image, _candidate(image, operator), plan, spare)
                    if least < own and image.width == 1:
                        candidate = replace(candidate, spare=max(candidate.spare, evidence))
                    yield candidate, least < own
            if least <= 1 or is_single:
                return

    def _offer(self, candidate: Candidate) -> bool:
        """Keep a candidate if it is the best so far. Return whether the terms support it."""
        count = len(self.image)
        failures = candidate.failures
        # The terms before the last failure are exceptions, which must not outnumber the others.
        if failures and 2 * (failures[-1] + 1) > count - len(candidate.operator) + 1:
            confirming = candidate.spare + failures[-1] - 2 * len(failures)
            if candidate.order and confirming >= required_spare(count):
                self.near_miss = min(self.near_miss or candidate, candidate, key=lambda c: c.rank)
            return False
        is_singular = self._is_singular(candidate.operator, self.regular_at)
        if candidate.spare < required_spare(count) or is_singular or self._evades(candidate):
            return False
        self.best = min(self.best or candidate, candidate, key=lambda c: c.rank)
        return True

    def _evades(self, candidate: Candidate) -> bool:
        """Whether an operator fits only because it leaves a term open at which a shorter one fails."""
        if not (near := self.near_miss) or near.order >= candidate.order:
            return False
        late = (i + len(near.operator) - 1 for i in near.failures if 2 * i >= near.failures[-1])
        return self._is_singular(
            candidate.operator, [self.image.start + i * self.image.step for i in late]
        )

    def _is_singular(self, operator: Array, indices: Sequence[int]) -> bool:
        field, span = self.image.field, (len(operator) - 1) * self.image.step
        points = field.array((i - span) % field.prime for i in indices)
        return not Points(field, points, operator.shape[1]).values(operator[-1]).all()
