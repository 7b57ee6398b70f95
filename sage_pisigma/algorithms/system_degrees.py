r"""
A bound on the degrees of the rational solutions of a system over `C(x)`, by Abramov's EG-eliminations.

The coefficients of a solution in the falling factorials obey recurrences. Rows are combined until the
matrix of the lowest shift is regular. The highest coefficient then stands at a zero of its determinant, or
is forced by the right side.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..arithmetic import linear, polynomials
from ..arithmetic.element import Element
from ..towers.tower import Tower
from .vectors import Vector, combined


@dataclass(frozen=True)
class _Row:
    """A sum of `a(m) c_{j, m + s}` by `(j, s)`. It is 0 for `m` above the degree of `f` plus ``slack``."""

    terms: Vector
    slack: int

    def moved(self, tower: Tower, steps: int) -> _Row:
        terms = {(j, s + steps): tower.sigma(a, steps) for (j, s), a in self.terms.items()}
        return _Row(terms, self.slack - steps)

    def normal(self, tower: Tower) -> _Row:
        scale = tower.one.normalizer([*self.terms.values()], 1)
        return _Row(combined([(scale, self.terms)]), self.slack).moved(
            tower, -min(s for _, s in self.terms)
        )


def _row(tower: Tower, i: int, entries: Mapping[int, Element]) -> _Row:
    r"""The recurrence for the coordinate `\sum_j a_j \sigma(g_j) - g_i`."""
    m, one = tower.t, tower.one
    den = one
    for a in entries.values():
        den *= (a * den).denominator(1)
    parts = [(a * den, {(j, 0): one, (j, 1): m + 1}) for j, a in entries.items()]
    parts.append((-den, {(i, 0): one}))
    terms: Vector = {}
    for d in range(max(p.degree(1) for p, _ in parts), -1, -1):
        # Horner's rule. A factor x takes c(m) to c(m - 1) + m c(m).
        times_x = [(one, _Row(terms, 0).moved(tower, -1).terms), (m, terms)]
        terms = combined([*times_x, *((p.coefficient(1, d), own) for p, own in parts)])
    return _Row(terms, den.degree(1)).normal(tower)


def degree_bound(tower: Tower, matrix: Sequence[Mapping[int, Element]]) -> tuple[int, int]:
    r"""Return `c` and `r` such that `\deg g \le \max(\deg f + c, r)` if `A \sigma(g) - g = f`."""
    rows, size = [_row(tower, i, entries) for i, entries in enumerate(matrix)], len(matrix)
    while True:
        form, pivots = linear.echelon(
            [[row.terms.get((j, 0), tower.zero) for row in rows] for j in range(size)]
        )
        if len(form) == size:
            roots = polynomials.integer_roots(polynomials.product(pivots, tower.one), 1)
            return max(row.slack for row in rows), max(roots, default=-1)
        weights = linear.kernel_of_echelon(form, size, tower.one)[0]
        scale = tower.one.normalizer([w for w in weights if w], 1)
        used = [i for i, w in enumerate(weights) if w]
        # The longest row is replaced, so the rows keep getting shorter.
        longest = max(used, key=lambda i: max(s for _, s in rows[i].terms))
        terms = combined((weights[i] * scale, rows[i].terms) for i in used)
        rows[longest] = _Row(terms, max(rows[i].slack for i in used)).normal(tower)
