"""Arithmetic with the roots `u_i` of `p(x + i)`. The normal form is a reduced polynomial in them."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from itertools import product

from ..arithmetic import polynomials
from ..arithmetic.element import Element
from .variables import Variable, Variables, numerator

ROOT = "root"
#: The largest degree over the rational functions of a field that is searched.
MAX_MONOMIALS = 256


class Radicals:
    def __init__(self, variables: Variables, radicand: Element, degree: int) -> None:
        self.variables, self.below, self._radicand, self.degree = (
            variables,
            variables.below,
            radicand,
            degree,
        )

    def radicand(self, i: int) -> Element:
        return self.below.sigma(self._radicand, i)

    def of(self, f: Element) -> list[Variable]:
        """Return the roots in an element, lowest first."""
        return [v for v in self.variables.degrees(f) if v[0] == ROOT]

    def limited(self, shifts: Iterable[int]) -> list[Variable]:
        """Return the roots with these shifts, unless they are too many."""
        roots = [(ROOT, i) for i in shifts]
        if self.degree ** len(roots) > MAX_MONOMIALS:
            raise NotImplementedError(
                f"the roots have more monomials than the limit of {MAX_MONOMIALS}"
            )
        return roots

    def monomials(self, shifts: Iterable[int]) -> list[Element]:
        """Return a basis of the field of some roots."""
        roots = self.limited(shifts)
        return [
            self.variables.monomial(zip(roots, e))
            for e in product(range(self.degree), repeat=len(roots))
        ]

    @cached_property
    def _unity(self) -> Element:
        found = polynomials.roots(self.below.t**self.degree * self.below.one - 1, 1)
        if len(found) < self.degree:
            raise NotImplementedError(
                f"this needs the roots of unity of the order {self.degree} among the constants"
            )
        return next(z for z in found if len({z**e for e in range(self.degree)}) == self.degree)

    def conjugate(self, f: Element, i: int) -> Element:
        """Multiply one root by a primitive root of unity."""
        layers = self.variables.layers(f, (ROOT, i))
        return polynomials.evaluate(layers, self.variables[ROOT, i] * self._unity)

    def _reduced(self, f: Element) -> Element:
        for root, (e, _) in self.variables.degrees(f).items():
            if root[0] == ROOT and e >= self.degree:
                u, p, layers = (
                    self.variables[root],
                    self.radicand(root[1]),
                    self.variables.layers(f, root),
                )
                parts = [
                    polynomials.evaluate(layers[i :: self.degree], p) for i in range(self.degree)
                ]
                f = polynomials.evaluate(parts, u)
        return f

    def adjugate(self, f: Element, root: Variable) -> Element:
        """Return the cofactor of a polynomial in its norm, by the method of Faddeev and LeVerrier."""
        found = self.below.one
        for j in range(1, self.degree):
            step = self._reduced(found * f)
            # The trace is a multiple of the layer without the root.
            found = step - self.variables.mapped(step, {root: self.below.zero}) * self.degree / j
        return found

    def rationalized(self, f: Element) -> tuple[Element, Element]:
        """Return a multiple of a polynomial that holds no root, and the cofactor."""
        cofactor = self.below.one
        while roots := self.of(f := self._reduced(f)):
            own = self.adjugate(f, roots[0])
            f, cofactor = f * own, self._reduced(cofactor * own)
        return f, cofactor

    def normal(self, f: Element) -> Element:
        if not any(
            bottom for (u, _), (_, bottom) in self.variables.degrees(f).items() if u == ROOT
        ):
            return self._reduced(f)
        norm, cofactor = self.rationalized(numerator(f) / f)
        return self._reduced(numerator(f) * cofactor) / norm

    def derivative(self, f: Element) -> Element:
        total = self.below.zero
        for m, c in self.variables.coordinates(f).items():
            own = polynomials.derivative_of_fraction(c, 1)
            for (_, i), e in m:
                own += c * e * polynomials.derivative(p := self.radicand(i), 1) / (p * self.degree)
            total += own * self.variables.monomial(m)
        return total
