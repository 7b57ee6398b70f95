r"""
The field `K(x)(\dots, u_{-1}, u_0, u_1, \dots)` with `u_i^d = p(x + i)`, as a ground field ([KS2007]_).

As in the free field, the roots in a solution lie in a window. Its coordinates then solve a system over
`K(x)`.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..arithmetic import lattices, polynomials
from ..arithmetic.element import Element
from ..arithmetic.fraction import common_denominator, in_one_ring
from ..towers.ground import Ground, Solution
from ..towers.radicals import ROOT, Radicals
from ..towers.tower import Tower
from ..towers.variables import Variable
from . import radical_factors
from .radical_lines import Lines
from .relations import relations
from .shifted_ground import ShiftedGround


class RadicalGround(ShiftedGround):
    """The radicand is squarefree, so that the roots are independent."""

    def __init__(self, constants: Ground, radicand: Element, degree: int) -> None:
        super().__init__(Tower(constants).extend(constants.one, constants.one))
        self.roots = Radicals(self.variables, radicand, degree)

    def normal(self, f: Element) -> Element:
        return self.roots.normal(f)

    def factors(self, f: Element, variable: Variable) -> dict[Element, int]:
        return radical_factors.factors(self.roots, f, variable)

    def relations(self, elements: Sequence[Element]) -> lattices.Lattice:
        r"""A monomial is similar to `c(x) u_0^e`, and `\sigma(g)/g` is one only if `g` is."""
        rows = lattices.restrict(lattices.identity(len(elements)), self._obstacles(elements))
        products = (polynomials.product(map(pow, elements, row), self.one) for row in rows)
        monomials = [self._similar_monomial(self.normal(f)) for f in products]
        found = relations(self.below, [*(c for c, _ in monomials), self.roots.radicand(0)])
        found = lattices.restrict(found, [[*(e for _, e in monomials), -self.roots.degree]])
        return lattices.hermite(
            [[sum(a * b for a, b in zip(w, column)) for column in zip(*rows)] for w in found]
        )

    def _obstacles(self, elements: Sequence[Element]) -> list[list[int]]:
        """
        Linear conditions on the exponents of a product that is similar to a monomial.

        The part of its logarithmic derivative that holds roots must telescope. The shift moves
        monomials freely, so their coefficients cancel once each is moved to begin at `u_0`.
        """
        images = []
        for f in elements:
            parts = self.variables.coordinates(self.normal(self.roots.derivative(f) / f)).items()
            moved = (self.sigma(c * self.variables.monomial(m), -m[0][0][1]) for m, c in parts if m)
            images.append(sum(moved, self.below.zero))
        own = in_one_ring(images)[1]
        den = common_denominator(own)
        tables = [(f.num * (den / f.den)).to_dict() for f in own]
        return [[int(t.get(e, 0)) for t in tables] for e in {e for t in tables for e in t}]

    def _similar_monomial(self, f: Element) -> tuple[Element, int]:
        r"""
        Return `c` and `e` with `f \sim c u_0^e`.

        In `m \sigma(g)/g`, only `\sigma(g)` and `m` hold the highest root. That part is shifted down.
        """
        lowest = min(self.moving(f), default=None)
        while (roots := self.moving(f))[1:]:
            free = next(filter(None, self.variables.layers(f, roots[-1])))
            part = self.normal(f / free)
            if lowest in self.moving(part):
                break
            f = self.normal(free * self.sigma(part, -1))
        (m, c), *others = self.variables.coordinates(f).items()
        if others:
            raise NotImplementedError("it is undecided whether a product of roots telescopes")
        return c, sum(e for _, e in m)

    def solve_parameterized(
        self, operator: Sequence[Element], rhs: Sequence[Element]
    ) -> list[Solution]:
        window = self.variables.window([*operator, *rhs], ROOT)
        basis = self.roots.monomials(range(window.start, window.stop - len(operator) + 1))
        return self._in_span(operator, rhs, basis)

    def candidates(self, operator: Sequence[Element]) -> Iterator[Element]:
        size = len(operator) - 1
        rows = [[self.one * (j == i + 1) for j in range(size)] for i in range(size - 1)]
        last = [self.normal(-a / operator[-1]) for a in operator[:-1]]
        return Lines(self, self.roots).ratios([*rows, last])
