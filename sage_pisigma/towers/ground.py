"""The bottom of a tower: the operations that every algorithm ends in."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from ..arithmetic import lattices, linear, polynomials
from ..arithmetic.element import Element
from ..arithmetic.extension import unit
from ..arithmetic.lattices import Lattice
from ..arithmetic.linear import Vector
from ..arithmetic.relations import multiplicative_relations
from ..arithmetic.ring import Modulus

#: The coefficients of an operator, lowest shift first.
Operator = tuple[Element, ...]


@dataclass(frozen=True)
class Solution:
    """A pair with `L(g) = c_1 b_1 + \\dots + c_m b_m`."""

    g: Element
    c: Vector


class Ground(Protocol):
    """A `\\sigma`-computable field. Operators have nonzero first and last coefficients."""

    one: Element
    #: Whether the shift is the identity, so that elements are flat fractions.
    is_constant: bool

    def shift(self, f: Element, images: Sequence[tuple[int, Element]], steps: int) -> Element:
        """Shift the ground coefficients of ``f``, and replace its generators by ``images``."""

    def pi_regularity(self, f: Element, g: Element) -> int | None:
        """Return the least `n \\ge 0` with `f \\sigma(f) \\cdots \\sigma^{n-1}(f) = g`."""

    def sum_regularity(self, b: Element, g: Element) -> int | None:
        """Return an `n \\ge 0` with `b + \\dots + \\sigma^{n-1}(b) = g`, for non-summable `b`."""

    def relations(self, elements: Sequence[Element]) -> Lattice:
        """Return the lattice `M`."""

    def solve_parameterized(self, operator: Operator, rhs: Sequence[Element]) -> list[Solution]:
        """Return a basis of the solutions in the ground field."""

    def candidates(self, operator: Operator) -> list[tuple[Element, int]]:
        """Return candidates, each with a lower bound on the factors similar to it."""

    def constant_relations(self, elements: Sequence[Element]) -> list[Vector] | None:
        """Return the linear relations over the constants among tower elements, if that is easy."""


class Constants:
    """The ground field `A(y_1, \\dots, y_r)`, or an algebraic extension of it, fixed by the shift."""

    is_constant = True

    def __init__(self, modulus: Modulus | None = None) -> None:
        self.modulus = modulus
        self.one: Element = unit(modulus)

    def shift(self, f: Element, images: Sequence[tuple[int, Element]], steps: int) -> Element:
        return f.substitute(images)

    def pi_regularity(self, f: Element, g: Element) -> int | None:
        powers = lattices.logarithms(multiplicative_relations([g, f]))
        return powers.offset if powers and powers.offset >= 0 else None

    def sum_regularity(self, b: Element, g: Element) -> int | None:
        n = (g / b).as_integer()
        return n if n is not None and n >= 0 else None

    def relations(self, elements: Sequence[Element]) -> Lattice:
        return multiplicative_relations(elements)

    def solve_parameterized(self, operator: Operator, rhs: Sequence[Element]) -> list[Solution]:
        row = [sum(operator, self.one.integer(0)), *(-b for b in rhs)]
        return [Solution(v[0], v[1:]) for v in linear.kernel([row], len(row), self.one)]

    def characteristic(self, operator: Operator) -> Element:
        """Return the characteristic polynomial, in the first generator."""
        return polynomials.evaluate(operator, self.one.generator(1))

    def candidates(self, operator: Operator) -> list[tuple[Element, int]]:
        if len(operator) == 2:
            return [(-operator[0] / operator[1], 1)]
        factors = self.characteristic(operator).factors(1)
        return [(-p.coefficient(1, 0), e) for p, e in factors.items() if p.degree(1) == 1]

    def constant_relations(self, elements: Sequence[Element]) -> list[Vector] | None:
        return linear.constant_relations(elements)
