r"""
The degree of polynomial solutions in a sum `t` ([ABPS2021]_, Theorem 7).

Let `L` have degree `\alpha` in `t`, and try `y = f_0 t^d + f_1 t^{d-1} + \dots` with unknown `d`.

1. Step `n` finds all `(f_0, \dots, f_n)` that cancel the top `n + 1` terms of `L(y)`, as
   polynomials in `d`. It takes one parameterized equation in `k` and one kernel over `C(d)`.
2. The theorem proves that after some step `n` only `f_0 = 0` is left.
3. So a solution has `d + \alpha - n \le \deg(b)`, or `d` is an integer at which one of the
   kernels is exceptional. Each of those is tested by the same steps with `d` fixed.

Over the constants the steps collapse into the indicial polynomial.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import islice

from ..arithmetic import linear, polynomials
from ..arithmetic.element import Element
from ..towers.ground import Operator, Solution
from ..towers.tower import Tower
from .pi_bounds import layer

Head = list[Element]
#: Solves parameterized equations in the field below.
Solver = Callable[[Tower, Operator, Sequence[Element]], list[Solution]]


def degree_bound(tower: Tower, operator: Operator, rhs: Sequence[Element], solve: Solver) -> int:
    """Return a bound on the degree of the polynomial solutions; -1 if there is only 0."""
    loss, degrees = _exceptional_degrees(tower, operator, solve)
    return max(-1, *degrees, *(b.degree(tower.level) + loss for b in rhs if b), -1)


def difference_form(operator: Sequence[Element]) -> Iterator[Element]:
    """Yield the `b_j` with `L = \\sum b_j (E - 1)^j`, by synthetic division."""
    row = list(operator)
    for j in range(len(row)):
        for i in range(len(row) - 2, j - 1, -1):
            row[i] += row[i + 1]
        yield row[j]


def indicial_polynomial(tower: Tower, operator: Sequence[Element]) -> tuple[int, Element]:
    """Over the constants, return `(m, I)` with `L(t^d) = I(d) t^{d+m} + \\dots`; `I` is in `t`."""
    t, terms, falling = tower.t, [], tower.one
    top = max(a.degree(1) for a in operator)
    for k, b in enumerate(difference_form(operator)):
        if b:
            terms.append((b.degree(1) - k, b.leading(1) * falling))
        if terms and max(m for m, _ in terms) >= top - k:
            break
        falling *= (t - k) * tower.beta
    gain = max(m for m, _ in terms)
    return gain, sum((term for m, term in terms if m == gain), tower.zero)


@lru_cache(maxsize=256)
def _exceptional_degrees(tower: Tower, operator: Operator, solve: Solver) -> tuple[int, list[int]]:
    """Return `(m, D)`: each polynomial `y` has `\\deg y \\le \\deg L(y) + m` or `\\deg y \\le \\max D`."""
    level = tower.level
    if tower.is_over_constants:
        gain, indicial = indicial_polynomial(tower, operator)
        return -gain, polynomials.integer_roots(indicial, level)
    suspects: set[int] = set()
    steps = 0
    for pivots in _steps(tower, operator, tower.t, solve):
        steps += 1
        for pivot in pivots:
            suspects.update(polynomials.integer_roots(pivot, level))
    loss = steps - 1 - max(a.degree(level) for a in operator)
    for d in sorted((d for d in suspects if d >= 0), reverse=True):
        if len(list(islice(_steps(tower, operator, tower.one * d, solve), steps + 1))) > steps:
            return loss, [d]
    return loss, []


def _steps(tower: Tower, operator: Operator, d: Element, solve: Solver) -> Iterator[list[Element]]:
    """
    Yield the pivots of each step, up to and including the first that forces `f_0 = 0`.

    For a symbolic degree, ``d`` is the generator ``t``, which the field below does not shift.
    """
    base, level = tower.base, tower.level
    leading = layer(tower, operator, max(a.degree(level) for a in operator))
    heads: list[Head] = [[s.g] for s in solve(base, leading, ())]
    yield []
    while any(head[0] for head in heads):
        residuals = [r.coefficients(level) for r in _residuals(tower, operator, heads, d)]
        places = [(u, i) for u, r in enumerate(residuals) for i, c in enumerate(r) if c]
        solutions = solve(base, leading, [residuals[u][i] for u, i in places])
        # The unknowns weigh the solutions, then the heads; the right sides have to cancel.
        rows = [
            [s.c[row] for s in solutions] + [d**i * int(u == v) for v in range(len(heads))]
            for row, (u, i) in enumerate(places)
        ]
        form, pivots = linear.echelon(rows)
        kernel = linear.kernel_of_echelon(form, len(solutions) + len(heads), tower.one)
        longer = []
        for vector in kernel:
            scale = tower.one.normalizer(vector, level)
            weights = [entry * scale for entry in vector]
            old = [linear.combine(weights[len(solutions) :], f, tower.zero) for f in zip(*heads)]
            longer.append([*old, linear.combine(weights, [s.g for s in solutions], tower.zero)])
        heads = longer
        yield pivots


def _residuals(tower: Tower, operator: Operator, heads: list[Head], d: Element) -> list[Element]:
    """For each head of length `n`, the coefficient of `t^{d+\\alpha-n}` in its image."""
    level, n = tower.level, len(heads[0])
    top = max(a.degree(level) for a in operator)
    result = [tower.zero] * len(heads)
    for s, a in enumerate(operator):
        eta = tower.sigma(tower.t, s) - tower.t
        upper = [a.coefficient(level, top - m) for m in range(n + 1)]
        for i in range(n) if a else ():
            # The expansion of (t + eta)^(d - i) meets the upper coefficients of a.
            weight, falling = tower.zero, tower.one
            for m in range(n - i + 1):
                weight += upper[n - i - m] * falling / math.factorial(m)
                falling *= (d - i - m) * eta
            for u, head in enumerate(heads):
                if head[i] and weight:
                    result[u] += weight * tower.base.sigma(head[i], s)
    return result
