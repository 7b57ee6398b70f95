r"""
The free difference field `K(\dots, f_{-1}, f_0, f_1, \dots)` over a tower `K` ([KS2006]_).

The shift moves the highest variable of an element to one that no lower shift has. So the variables of a
solution lie in a window, and its degrees are bounded from the highest variable down. No polynomial is
periodic, so Abramov's bound gives its denominator.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, product

from ..arithmetic import lattices, polynomials
from ..arithmetic.element import Element
from ..arithmetic.fraction import common_denominator, in_one_ring, polynomial
from ..towers import operators
from ..towers.ground import Solution
from ..towers.variables import Variable
from .parameterized import solution_types
from .relations import relations
from .shifted_ground import ShiftedGround

#: The most unknown coefficients of a solution.
MAX_UNKNOWNS = 20_000


class FreeGround(ShiftedGround):
    def _classes(self, f: Element) -> dict[Element, Counter[int]]:
        """The exponents of the irreducible factors, by shift class and position."""
        found: dict[Element, Counter[int]] = {}
        for prime, e in self.variables.primes(f).items():
            i = min(self.variables.degrees(prime))[1]
            found.setdefault(self.sigma(prime, -i), Counter())[i] += e
        return found

    def relations(self, elements: Sequence[Element]) -> lattices.Lattice:
        classes = [*map(self._classes, elements)]
        primes = dict.fromkeys(p for own in classes for p in own)
        totals = [[own[p].total() if p in own else 0 for own in classes] for p in primes]
        constants = relations(self.below, [*map(self.variables.leading, elements)])
        return lattices.restrict(constants, totals)

    def _denominator(self, operator: Sequence[Element]) -> Element:
        """A multiple of the denominators of all solutions, for polynomial coefficients and right sides."""
        first, last, found = self._classes(operator[0]), self._classes(operator[-1]), self.one
        for prime in first.keys() & last.keys():
            low, high = first[prime], {i - len(operator) + 1: e for i, e in last[prime].items()}
            for j in range(min(low), max(high) + 1):
                e = min(
                    sum(c for i, c in low.items() if i <= j),
                    sum(c for i, c in high.items() if i >= j),
                )
                found *= self.sigma(prime, j) ** e
        return found

    def _degrees(self, operator: Sequence[Element], rhs: Sequence[Element]) -> dict[Variable, int]:
        """Bounds for a polynomial solution, from the variables that its highest shift brings."""
        own, d = self.variables, len(operator) - 1
        tables = {f: own.degrees(f) for f in (*operator, *rhs) if f}
        bounds: dict[Variable, int] = {}

        def degree(f: Element, variable: Variable) -> int:
            return tables[f].get(variable, (0, 0))[0]

        for name in sorted({u for table in tables.values() for u, _ in table}):
            window = own.window(tables, name)
            for j in reversed(range(window.start, window.stop - d)):
                top = name, j + d
                lower = (
                    degree(a, top) + bounds.get((name, j + d - i), 0)
                    for i, a in enumerate(operator[:-1])
                    if a
                )
                most = max([*lower, *(degree(b, top) for b in rhs if b)])
                bounds[name, j] = max(most - degree(operator[-1], top), 0)
        return bounds

    def solve_parameterized(
        self, operator: Sequence[Element], rhs: Sequence[Element]
    ) -> list[Solution]:
        size = len(operator)
        whole = _cleared([*operator, *rhs])
        below = self._denominator(whole[:size])
        whole = _cleared(
            [*(a / self.sigma(below, i) for i, a in enumerate(whole[:size])), *whole[size:]]
        )
        left, right = whole[:size], whole[size:]
        bounds = self._degrees(left, right)
        if math.prod(e + 1 for e in bounds.values()) > MAX_UNKNOWNS:
            raise NotImplementedError(
                f"a solution has more coefficients than the limit of {MAX_UNKNOWNS}"
            )
        basis = [
            self.variables.monomial(zip(bounds, e))
            for e in product(*(range(e + 1) for e in bounds.values()))
        ]
        return [Solution(s.g / below, s.c) for s in self._in_span(left, right, basis)]

    def candidates(self, operator: Sequence[Element]) -> Iterator[Element]:
        """The classes divide the outer coefficients, and a factor in the tower cancels some leading terms."""
        if len(operator) == 2:
            yield -operator[0] / operator[1]
            return
        whole = _cleared(operator)
        first, last = (
            {p: e.total() for p, e in self._classes(a).items()} for a in (whole[0], whole[-1])
        )
        spans = {p: range(-last.get(p, 0), first.get(p, 0) + 1) for p in first | last}
        terms = {i: a for i, a in enumerate(whole) if a}
        for exponents in product(*spans.values()):
            part = polynomials.expand(dict(zip(spans, exponents)), self.one)
            for c in self._scalars(terms, part):
                yield c * part

    def _scalars(self, terms: dict[int, Element], part: Element) -> list[Element]:
        """Only terms of the Riccati equation with the highest total degree can cancel."""
        own, slope = self.variables, self.variables.total_degree(part)
        degrees = {i: own.total_degree(a) + i * slope for i, a in terms.items()}
        tops = {i: own.leading(a) for i, a in terms.items() if degrees[i] == max(degrees.values())}
        found: dict[Element, int] = {}
        for some in (some for size in range(2, len(tops) + 1) for some in combinations(tops, size)):
            operator = [tops[i] if i in some else self.zero for i in range(max(some) + 1)]
            found.update(solution_types(self.below, operators.trim(self.below, operator)[0]))
        return [*found]

    def factors(self, f: Element, variable: Variable) -> dict[Element, int]:
        primes = self.variables.primes(f).items()
        return {p: e for p, e in primes if variable in self.variables.degrees(p)}


def _cleared(elements: Sequence[Element]) -> list[Element]:
    parent, own = in_one_ring(elements)
    den = polynomial(parent, common_denominator(own))
    return [f * den for f in own]
