r"""
The polynomial strategy: Theorem 4 with points (1) to (3) of Remark 2.

The candidates are `u a/b` for monic `a \mid a_0` and `b \mid \sigma^{1-n} a_n`, and the cofactors
are polynomials. Several candidates can be similar, so solutions are kept only if independent.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from ..arithmetic import polynomials
from ..arithmetic.element import Element, Factors
from ..parallel.progress import progress
from ..towers import operators
from ..towers.ground import Operator
from ..towers.tower import Tower
from .candidates import Candidate, Limits, merge_similar
from .newton import edges
from .parameterized import solution_types, try_here
from .shifts import distance
from .trials import Trials


@dataclass(frozen=True)
class Pair:
    """Divisors `a` and `b`, factored."""

    a: Factors
    b: Factors

    def degree(self, level: int) -> int:
        top, bottom = (sum(p.degree(level) * e for p, e in f.items()) for f in (self.a, self.b))
        return top - bottom


def _divisors(factors: Factors, limits: Limits) -> list[Factors]:
    ranges = [range(e + 1 if limits.admits(p) else 1) for p, e in factors.items()]
    return [{p: e for p, e in zip(factors, chosen) if e} for chosen in product(*ranges)]


def all_pairs(tower: Tower, operator: Operator, limits: Limits) -> Iterator[Pair]:
    """Yield the pairs that Lemma 3 allows."""
    ends = operator[0], tower.sigma(operator[-1], 2 - len(operator))
    return (Pair(a, b) for a, b in product(*(_divisors(tower.factors(f), limits) for f in ends)))


def with_slope(tower: Tower, pairs: Iterator[Pair], slopes: Sequence[int]) -> Iterator[Pair]:
    """Point (1): two terms must share the top degree."""
    return (pair for pair in pairs if pair.degree(tower.level) in slopes)


def with_empty_spread(tower: Tower, pairs: Iterator[Pair]) -> Iterator[Pair]:
    """Point (2)."""
    known: dict[tuple[Element, Element], bool] = {}

    def meet(p: Element, q: Element) -> bool:
        if (p, q) not in known:
            steps = distance(tower, q, p)
            known[p, q] = steps is not None and steps >= 0
        return known[p, q]

    return (pair for pair in pairs if not any(meet(p, q) for p in pair.a for q in pair.b))


def candidates(tower: Tower, operator: Operator, limits: Limits) -> Iterator[Element]:
    """Yield the candidates of a primitive operator in a tower with a generator."""
    # Point (3): a slope counts only if its operator has a hypergeometric solution.
    types = {
        edge.slope: units
        for edge in edges(tower, operator)
        if (units := merge_similar(tower, solution_types(tower.base, edge.operator, limits)))
    }
    pairs = (
        with_slope(tower, all_pairs(tower, operator, limits), list(types)) if types else iter(())
    )
    for pair in with_empty_spread(tower, pairs):
        ratio = polynomials.expand(pair.a, tower.one) / polynomials.expand(pair.b, tower.one)
        yield from (u * ratio for u, _ in types[pair.degree(tower.level)])


def solutions(
    tower: Tower, operator: Operator, limits: Limits, trials: Trials | None = None
) -> list[tuple[Element, Element]]:
    """Return independent solutions as pairs of a candidate and a cofactor."""
    found: list[tuple[Element, Element]] = []
    annihilator: Operator = (tower.one,)
    pending = (Candidate(tower, ratio, [], []) for ratio in candidates(tower, operator, limits))
    for candidate, cofactors in progress(
        (trials or try_here)(tower, operator, pending), "candidates"
    ):
        for v in cofactors:
            larger = operators.with_solution(
                tower, annihilator, candidate.ratio * tower.sigma(v) / v
            )
            if len(larger) > len(annihilator):
                annihilator = larger
                found.append((candidate.ratio, v))
        if len(annihilator) == len(operator):
            break
    return found
