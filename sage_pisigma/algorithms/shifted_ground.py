"""What the ground fields in infinitely many shifted variables share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ..arithmetic import lattices, linear, polynomials
from ..arithmetic.element import Element
from ..towers import operators
from ..towers.ground import Solution
from ..towers.tower import Tower
from ..towers.variables import Exponents, Variable, Variables
from . import shifts, uncoupling


class ShiftedGround(ABC):
    """The variables lie over a tower."""

    def __init__(self, below: Tower) -> None:
        self.below, self.one, self.zero = below, below.one, below.zero
        self.variables = Variables(below)

    def normal(self, f: Element) -> Element:
        """Return the canonical form of a rational function in the variables."""
        return f

    def moving(self, f: Element) -> list[Variable]:
        """Return the variables of an element, lowest first."""
        return [*self.variables.degrees(f)]

    def sigma(self, f: Element, steps: int = 1) -> Element:
        images = {(u, i): self.variables[u, i + steps] for u, i in self.moving(f)}
        return self.below.sigma(self.variables.mapped(f, images), steps)

    def _factorial(self, f: Element, n: int) -> Element:
        return self.normal(polynomials.product((self.sigma(f, i) for i in range(n)), self.one))

    def _length(self, f: Element, g: Element) -> int:
        """The `n` for which a product of `n` shifts of `f` ends in the highest variable of `g`."""
        ours, theirs = (self.variables.window([z], self.moving(f)[0][0]) for z in (f, g))
        return max(theirs.stop - ours.stop + 1, 0) if theirs else 0

    def pi_regularity(self, f: Element, g: Element) -> int | None:
        if not self.moving(f):
            return None if self.moving(g) else shifts.pi_regularity(self.below, f, g)
        n = self._length(f, g)
        return n if self._factorial(f, n) == g else None

    def sigma_regularity(self, f: Element, g: Element) -> int | None:
        if not self.moving(f):
            return None if self.moving(g) else shifts.sigma_regularity(self.below, f, g)
        n = self._length(f, g)
        return n if sum(self._factorial(f, i) for i in range(n + 1)) == g else None

    def rows(self, equation: Mapping[Any, Element]) -> list[uncoupling.Row]:
        """Split an equation for unknowns in the tower below by the monomials in its coefficients."""
        rows: dict[Exponents, uncoupling.Row] = {}
        for place, f in equation.items():
            for m, c in self.variables.coordinates(self.normal(f)).items():
                rows.setdefault(m, {})[place] = c
        return [*rows.values()]

    def _in_span(
        self, operator: Sequence[Element], rhs: Sequence[Element], basis: Sequence[Element]
    ) -> list[Solution]:
        """The solutions that are combinations of some monomials over the tower. All data are polynomials."""
        size = len(basis)
        terms = {
            (j, i): a * self.sigma(m, i)
            for j, m in enumerate(basis)
            for i, a in enumerate(operator)
        }
        terms |= {(j, 0): -b for j, b in enumerate(rhs, size)}
        unknowns, weights = range(size), range(size, size + len(rhs))
        if self.below.level:
            found = uncoupling.rational_solutions(self.below, self.rows(terms), unknowns, weights)
            vectors = [[y[j] for j in (*unknowns, *weights)] for y in found]
        else:
            images = [sum((terms[j, i] for i in range(len(operator))), self.zero) for j in unknowns]
            vectors = linear.constant_relations([*images, *(terms[j, 0] for j in weights)])
        return [Solution(linear.combine(v[:size], basis, self.zero), v[size:]) for v in vectors]

    def right_factor(self, operator: Sequence[Element]) -> tuple[Element, Element] | None:
        r"""Return `u` and `g` such that `S - u \sigma(g)/g` is a right factor, if there is one."""
        for u in self.candidates(operator):
            twisted = [*map(self.normal, operators.twist(self, operator, u))]
            for found in self.solve_parameterized(twisted, []):
                return u, found.g
        return None

    @abstractmethod
    def relations(self, elements: Sequence[Element]) -> lattices.Lattice:
        """Return the lattice `M`."""

    @abstractmethod
    def solve_parameterized(
        self, operator: Sequence[Element], rhs: Sequence[Element]
    ) -> list[Solution]:
        """Return a basis of the solutions. The outer coefficients are not zero."""

    @abstractmethod
    def candidates(self, operator: Sequence[Element]) -> Iterator[Element]:
        """Yield an element similar to each certificate."""

    @abstractmethod
    def factors(self, f: Element, variable: Variable) -> dict[Element, int]:
        """Factor a polynomial in one variable. It and the other variables need not belong to the field."""
