r"""
Hypergeometric candidates ([ABPS2021]_, Theorem 4 with Remark 2).

1. A certificate is `u \prod p^{e_p} \sigma(v)/v`, with one `p` from each singular shift class.
2. Its degree is a slope of the Newton polygon, and `u` is the type of a solution of that edge.
3. :mod:`.growths` lists the exponents `e_p`.
4. :mod:`.valuations` moves the poles of `v` into the candidate, so that `v` is a polynomial.

Different candidates are never similar.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import chain, tee, zip_longest
from typing import Any

from ..arithmetic import lattices, polynomials
from ..arithmetic.element import Element
from ..towers import operators
from ..towers.ground import Operator
from ..towers.tower import Tower
from . import growths
from .curvature import Curvature, curvatures
from .growths import Growths
from .newton import Edge, edges
from .normal_form import cancel_pairs, quotient
from .relations import relations_below
from .shifts import Exponents, ShiftClass
from .sieve import Sieve
from .sigma_bound import indicial_polynomial
from .valuations import Singularity, singularities


@dataclass(frozen=True)
class Limits:
    """Bounds on the irreducible factors of a candidate."""

    max_degree: int | None = None
    max_height: int | None = None

    def __bool__(self) -> bool:
        return self.max_degree is not None or self.max_height is not None

    def admits(self, prime: Element) -> bool:
        return (self.max_degree is None or prime.total_degree() <= self.max_degree) and (
            self.max_height is None or prime.height() <= self.max_height
        )

    def position(self, singularity: Singularity) -> int | None:
        """Return an admitted position among the factors of `a_0` and `\\sigma^{1-n} a_n`."""
        places = [*singularity.first, *(j + 1 - singularity.order for j in singularity.last)]
        return next((j for j in places if self.admits(singularity.shift_class.member(j))), None)


UNLIMITED = Limits()

#: Candidates whose cofactors may have a higher degree wait for the last batch.
_POSTPONED_DEGREE = 200

#: Solution types in the field below, each with a lower bound on the dimension of its solutions.
TypeFinder = Callable[[Tower, Operator, Limits], list[tuple[Element, int]]]


@dataclass(frozen=True)
class Candidate:
    """A certificate up to `\\sigma(v)/v` for a polynomial `v` (Laurent, for a product)."""

    tower: Tower
    #: An element of the field below, times a power of a product ``t``.
    unit: Element
    local: list[tuple[ShiftClass, Exponents]]
    #: The same growths on factors that have no shift in common between numerator and denominator.
    reduced_local: list[Exponents]
    #: A bound on the degree of `v`, where the search knows one.
    degree: int | None = None

    def _expand(self, exponents: Sequence[Exponents]) -> Element:
        parts = (c.product(e) for (c, _), e in zip(self.local, exponents))
        return self.unit * polynomials.product(parts, self.tower.one)

    @cached_property
    def ratio(self) -> Element:
        return self._expand([e for _, e in self.local])

    @cached_property
    def reduced(self) -> Element:
        return self._expand(self.reduced_local)

    @cached_property
    def cofactor(self) -> Element:
        """The `B` with ``ratio`` equal to ``reduced`` times `\\sigma(B)/B`."""
        pairs = zip(self.local, self.reduced_local)
        parts = (c.antiquotient(quotient(e, kept)) for (c, e), kept in pairs)
        return polynomials.product(parts, self.tower.one)


@dataclass(frozen=True)
class Family:
    """The candidates with one leading term. At most ``capacity`` solutions have that term."""

    capacity: int
    #: Listing a batch can cost much more than listing those before it. Read them in order.
    batches: Iterator[Iterator[Candidate]]


def merge_similar(tower: Tower, types: list[tuple[Element, int]]) -> list[tuple[Element, int]]:
    """Merge the elements of the field below that are similar in ``tower``."""
    if len(types) < 2 or not tower.is_pi:
        return types
    merged: dict[Element, int] = {}
    for u, dimension in types:
        twin = next((v for v in merged if relations_below(tower, [u / v]) == [[1]]), u)
        merged[twin] = merged.get(twin, 0) + dimension
    return list(merged.items())


class Search:
    """The candidates of a primitive operator of positive order."""

    def __init__(self, tower: Tower, operator: Operator, limits: Limits, below: TypeFinder) -> None:
        self.tower, self.operator, self.limits, self.below = tower, operator, limits, below
        self._local = cache(self._local_bound)
        self._curvatures = curvatures(tower, operator)

    @cached_property
    def singular(self) -> list[Singularity]:
        return singularities(self.tower, self.operator)

    @cached_property
    def options(self) -> list[list[int]]:
        """The possible growths in each singular class."""
        return [
            [0] if self.limits and self.limits.position(s) is None else growths.growth_range(s)
            for s in self.singular
        ]

    @cached_property
    def primes(self) -> list[Element]:
        return [s.shift_class.prime for s in self.singular]

    @cached_property
    def degrees(self) -> list[int]:
        return [s.shift_class.degree for s in self.singular]

    def types(self, edge: Edge) -> list[tuple[Element, int]]:
        return merge_similar(self.tower, self.below(self.tower.base, edge.operator, self.limits))

    def families(self) -> Iterator[Family]:
        for edge in edges(self.tower, self.operator):
            types = self.types(edge)
            spare = len(edge.operator) - 1 - sum(dimension for _, dimension in types)
            for unit, dimension in types:
                yield Family(dimension + spare, self._batches(unit, edge.slope, dimension + spare))

    def _batches(self, unit: Element, slope: int, capacity: int) -> Iterator[Iterator[Candidate]]:
        if self.tower.is_pi:
            return self._for_product(unit, slope, capacity)
        if self.tower.is_over_constants:
            return self._over_constants(unit, slope)
        found = growths.batches([self._options(slope)], self.degrees, slope)
        return (self._sifted(unit, batch, capacity) for batch in found)

    def _options(self, degree: int) -> growths.Options:
        return growths.within_reach(self.options, self.degrees, degree)

    def _sifted(
        self, unit: Element, batch: Iterator[Growths], capacity: int
    ) -> Iterator[Candidate]:
        chosen = growths.with_fitting_norm(
            list(batch), self.primes, unit, capacity, self._all_curvatures()
        )
        yield from filter(None, (self._assemble(unit, e) for e in chosen))

    def _local_bound(self, index: int, growth: int) -> Exponents | None:
        return self.singular[index].bound(True, growth)

    def _assemble(
        self, unit: Element, chosen: Growths, degree: int | None = None
    ) -> Candidate | None:
        local, reduced = [], []
        for index, (singularity, growth) in enumerate(zip(self.singular, chosen)):
            exponents = self._local(index, growth)
            if exponents is None:
                return None
            local.append((singularity.shift_class, exponents))
            position = self.limits.position(singularity) if self.limits and growth else None
            reduced.append(cancel_pairs(exponents)[0] if position is None else {position: growth})
        return Candidate(self.tower, unit, local, reduced, degree)

    @cached_property
    def _trailing_types(self) -> list[tuple[int, list[Element]]]:
        found = edges(self.tower, self.operator, at_zero=True)
        return [(edge.slope, [u for u, _ in self.types(edge)]) for edge in found]

    def _for_product(
        self, unit: Element, slope: int, capacity: int
    ) -> Iterator[Iterator[Candidate]]:
        found = [
            [
                self._sifted(unit * self.tower.t**order, batch, capacity)
                for batch in self._with_trailing_type(slope - order, [unit / u for u in trailing])
            ]
            for order, trailing in self._trailing_types
            if trailing and (not order or self.limits.admits(self.tower.t))
        ]
        return map(chain.from_iterable, zip_longest(*found, fillvalue=()))

    def _with_trailing_type(
        self, degree: int, quotients: list[Element]
    ) -> Iterator[Iterator[Growths]]:
        """The `e` of this degree for which some quotient times `\\prod p(0)^{e_p}` is similar to 1."""
        options = self._options(degree)
        if math.prod(map(len, options)) <= 1:
            return iter([growths.combinations(options, self.degrees, degree)])
        used = [i for i, choices in enumerate(options) if any(choices)]
        lowest = [self.primes[i].coefficient(self.tower.level, 0) for i in used]
        found = (relations_below(self.tower, [q, *lowest]) for q in quotients)
        if not (cosets := [m for m in found if m and m[0][0] == 1]):
            return iter(())

        def fits(e: Growths) -> bool:
            return any(lattices.contains(m, [1, *(e[i] for i in used)]) for m in cosets)

        congruence = growths.coset_congruence(cosets, used, len(options))
        batches = growths.batches([options], self.degrees, degree, congruence)
        return (filter(fits, batch) for batch in batches)

    def _all_curvatures(self) -> Iterator[Curvature]:
        self._curvatures, copy = tee(self._curvatures)
        return copy

    @cached_property
    def _traces(self) -> list[Element]:
        pairs = zip(self.primes, self.degrees)
        return [p.coefficient(1, d - 1) / self.tower.beta for p, d in pairs]

    def _over_constants(self, unit: Element, slope: int) -> Iterator[Iterator[Candidate]]:
        """The degree of the cofactor is an exponent at infinity less the trace of the candidate."""
        tower = self.tower
        twisted = operators.twist(tower, self.operator, unit * tower.t**slope)
        scale = tower.factorial(tower.t, len(twisted) - 1) ** max(-slope, 0)
        exponents = polynomials.roots(
            indicial_polynomial(tower, [a * scale for a in twisted])[1], 1
        )
        if not exponents:
            return
        values, modulus = growths.as_fractions([*self._traces, *exponents])
        traces, targets = values[: len(self.singular)], values[len(self.singular) :]

        @cache
        def trace(index: int, growth: int) -> int | None:
            if (local := self._local(index, growth)) is None:
                return None
            return growth * traces[index] + modulus * self.degrees[index] * sum(
                j * e for j, e in local.items()
            )

        def ranked(batch: Iterator[Growths]) -> Iterator[tuple[int, Growths]]:
            for chosen in batch:
                parts: list[Any] = [*map(trace, range(len(chosen)), chosen)]
                if None not in parts:
                    total = sum(parts)
                    gaps = (divmod(target - total, modulus) for target in targets)
                    if (degree := max(gap for gap, rest in gaps if not rest)) >= 0:
                        yield degree, chosen

        cases = [self._options(slope)]
        if math.prod(map(len, cases[0])) >= growths.FILTER_THRESHOLD:
            cases = growths.filtered_options(
                self.primes, cases[0], unit, slope, self._all_curvatures()
            )
        congruence = growths.Congruence(traces, targets, modulus)
        batches = [*map(ranked, growths.batches(cases, self.degrees, slope, congruence))]
        postponed: list[tuple[int, Growths]] = []

        def sieved(batch: Iterator[tuple[int, Growths]], is_last: bool) -> Iterator[Candidate]:
            pending = sorted([*batch, *postponed] if is_last else batch)
            is_alone = len(batches) == len(pending) == 1
            for degree, chosen in pending:
                if degree > _POSTPONED_DEGREE and not is_last:
                    postponed.append((degree, chosen))
                elif is_alone or self._may_have_cofactor(unit, chosen, degree):
                    yield from filter(None, [self._assemble(unit, chosen, degree)])

        yield from (sieved(batch, batch is batches[-1]) for batch in batches)

    def _may_have_cofactor(self, unit: Element, chosen: Growths, degree: int) -> bool:
        local: list[Any] = [
            (s.shift_class, self._local(i, e))
            for i, (s, e) in enumerate(zip(self.singular, chosen))
        ]
        return self._sieve.dimension(unit, local, degree) > 0

    @cached_property
    def _sieve(self) -> Sieve:
        return Sieve(self.tower, self.operator)
