"""What the ground fields in infinitely many shifted variables share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence

from ..arithmetic import lattices, polynomials
from ..arithmetic.element import Element
from ..towers.ground import Solution
from ..towers.tower import Tower
from ..towers.variables import Variable, Variables
from . import shifts


class ShiftedGround(ABC):
    """The variables lie over a tower, whose generators are the variables without a name."""

    def __init__(self, below: Tower) -> None:
        self.below, self.one = below, below.one
        self.variables = Variables(below.one)
        self._steps = {("", floor.level): floor for floor in below.floors}
        for variable in self._steps:
            self.variables[variable]

    def normal(self, f: Element) -> Element:
        """Return the canonical form of a rational function in the variables."""
        return f

    def moving(self, f: Element) -> list[Variable]:
        """Return the variables of an element that are not in the tower below."""
        return [v for v in self.variables.degrees(f) if v not in self._steps]

    def sigma(self, f: Element, steps: int) -> Element:
        images = {(u, i): self.variables[u, i + steps] for u, i in self.moving(f)}
        return self.variables.mapped(
            f, images | {v: t.sigma(t.t, steps) for v, t in self._steps.items()}
        )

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
        """Factor a polynomial in one variable. Variables whose name is no identifier are independent."""
