r"""
The Newton polygon of an operator at `t = \infty`, and at `t = 0` for a product.

If `E - r` is a right factor of `L` and `r = z t^d + \dots`, then at least two terms of the Riccati
sum share the extreme degree. So `d` is the slope of an edge, and `E - z` is a right factor of the
operator `L_{a,b}` of that edge ([ABPS2021]_, Theorem 4).
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from ..arithmetic import polynomials
from ..towers import operators
from ..towers.ground import Operator
from ..towers.tower import Tower


@dataclass(frozen=True)
class Edge:
    """An integer slope, with its trimmed operator over the field below."""

    slope: int
    operator: Operator


def integer_slopes(points: Sequence[tuple[int, int]]) -> dict[int, list[int]]:
    """Map each integer `d` to the `i` at which `y_i + i d` is largest, if there are several."""
    slopes = {
        (y - z) // (j - i) for i, y in points for j, z in points if j > i and (y - z) % (j - i) == 0
    }
    edges = {}
    for d in sorted(slopes, key=lambda d: (abs(d), d)):
        best = max(y + i * d for i, y in points)
        if len(indices := [i for i, y in points if y + i * d == best]) > 1:
            edges[d] = indices
    return edges


def edges(tower: Tower, operator: Operator, at_zero: bool = False) -> list[Edge]:
    """Return the edges of integer slope of a primitive operator. Do not change the result."""
    return _edges(tower, operator, at_zero)


@lru_cache(maxsize=16)
def _edges(tower: Tower, operator: Operator, at_zero: bool) -> list[Edge]:
    level, sign = tower.level, -1 if at_zero else 1
    terms = {
        i: polynomials.lowest_term(a, level) if at_zero else (a.degree(level), a.leading(level))
        for i, a in enumerate(operator)
        if a
    }
    found = []
    for d, indices in integer_slopes([(i, sign * e) for i, (e, _) in terms.items()]).items():
        coefficients, step, scale = [], tower.one, tower.one
        for i in range(indices[-1] + 1):
            coefficients.append(terms[i][1] * scale if i in indices else tower.zero)
            if tower.is_pi and d:
                scale *= step
                step *= tower.sigma(tower.alpha ** (sign * d), i)
        found.append(Edge(sign * d, operators.normalized(tower.base, coefficients)))
    return found
