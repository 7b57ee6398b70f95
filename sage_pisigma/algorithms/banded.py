r"""
Polynomial solutions of high degree over the constants (Abramov, Bronstein and Petkovšek 1995).

Scale the sum `t` to `x` with `\sigma(x) = x + 1`, and write `x^{(k)} = x (x-1) \cdots (x-k+1)`.

1. With `L = \sum b_j \Delta^j`, the image of `x^{(k)}` is `\sum_s c_s(k) x^{(k+s)}` for polynomials
   `c_s(k) = \sum_j k^{(j)} (\Delta^{s+j} b_j)(k-j)/(s+j)!`. Their number does not depend on `k`.
2. So the coefficients of a solution follow from the top by a recurrence. Each zero of the highest
   `c_s` gives a free coefficient.
3. What is left of the right sides is a small linear system.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..arithmetic import linear, polynomials
from ..arithmetic.element import Element
from ..parallel.progress import progress
from ..towers.ground import Operator, Solution
from ..towers.tower import Tower
from .partials import Partial, Sparse, add_multiple, completed, dense, initial, polynomial, sparse
from .sigma_bound import difference_form


def polynomial_solutions(
    tower: Tower, operator: Operator, rhs: Sequence[Element], degree: int
) -> list[Solution]:
    """Return the basis in echelon form of the solutions up to this degree."""
    base, x = tower.base, tower.t
    operator = tuple(_scaled(a, tower.beta) for a in operator)
    band, basis = _band(operator, x), _FallingBasis(x)
    gain = max(band)
    partials = [
        Partial({}, p.c, basis.expansion(polynomial(tower, p.residual)))
        for p in initial(tower, [_scaled(b, tower.beta) for b in rhs])
    ]
    for k in progress(range(degree, -1, -1), "coefficients"):
        point = [(1, base.one * k)]
        image = {k + s: -v for s, c in band.items() if (v := c.substitute(point))}
        if k + gain not in image:
            partials.append(Partial({k: base.one}, {}, image))
            continue
        scale = -image.pop(k + gain).inverse()
        for p in partials:
            if k + gain in p.residual:
                p.g[k] = p.residual.pop(k + gain) * scale
                add_multiple(p.residual, p.g[k], image)
    found = [
        Solution(
            _scaled(basis.value(p.g), tower.beta.inverse()), dense(p.c, range(len(rhs)), base.zero)
        )
        for p in completed(base, partials)
    ]
    return _echelon(tower, found)


def _scaled(f: Element, scale: Element) -> Element:
    return f if scale == 1 else f.substitute([(1, f.generator(1) * scale)])


def _band(operator: Operator, x: Element) -> Sparse:
    """The nonzero `c_s`, as polynomials in ``x``."""
    band: Sparse = {}
    falling = x.integer(1)
    for j, b in enumerate(difference_form(operator)):
        differences = [b.substitute([(1, x - j)])]
        while last := differences[-1]:
            differences.append((last.substitute([(1, x + 1)]) - last) / len(differences))
        add_multiple(band, falling, sparse(differences, -j))
        falling *= x - j
    return band


class _FallingBasis:
    """The change between the powers of ``x`` and the `x^{(k)}`, by halving."""

    def __init__(self, x: Element) -> None:
        self.x = x
        self._products: dict[range, Element] = {}

    def _product(self, roots: range) -> Element:
        if roots not in self._products:
            low, high = _halves(roots)
            self._products[roots] = (
                self._product(low) * self._product(high) if low else self.x - roots.start
            )
        return self._products[roots]

    def expansion(self, f: Element, start: int = 0) -> Sparse:
        """Return the coefficients of a polynomial; the basis begins with the root ``start``."""
        if f.degree(1) <= 0:
            return sparse([f], start)
        low, high = _halves(range(start, start + f.degree(1) + 1))
        quotient, remainder = polynomials.divide(f, self._product(low), 1)
        return self.expansion(remainder, start) | self.expansion(quotient, high.start)

    def value(self, coefficients: Sparse) -> Element:
        """Undo :meth:`expansion`."""

        def part(indices: range) -> Element:
            low, high = _halves(indices)
            if not low:
                return coefficients.get(indices.start, self.x.integer(0))
            return part(low) + part(high) * self._product(low)

        return part(range(max(coefficients, default=0) + 1))


def _halves(indices: range) -> tuple[range, range]:
    return indices[: len(indices) // 2], indices[len(indices) // 2 :]


def _echelon(tower: Tower, solutions: list[Solution]) -> list[Solution]:
    """The basis that a kernel in the coefficients of `g`, followed by `c`, would give."""
    size = max((s.g.degree(1) for s in solutions), default=0) + 1
    rows = [
        dense(sparse(s.g.coefficients(1)), range(size), tower.base.zero) + s.c for s in solutions
    ]
    form = linear.echelon([row[::-1] for row in rows])[0]
    rows = [row[::-1] for row in reversed(form.values())]
    return [Solution(tower.from_coefficients(row[:size]), row[size:]) for row in rows]
