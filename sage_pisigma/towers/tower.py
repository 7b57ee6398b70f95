r"""Towers `k(t_1)\dots(t_e)` with `\sigma(t_i) = \alpha_i t_i + \beta_i`."""

from __future__ import annotations

from collections.abc import Sequence

from ..arithmetic import linear, polynomials
from ..arithmetic.element import Element, Factors
from ..arithmetic.extension import Embedding
from .ground import Constants, Ground

_CACHED_IMAGES = 256


class Tower:
    """
    A ground field, or one monomial ``t`` on top of the tower ``base``.

    Nothing here tests that ``t`` is a monomial; see :mod:`sage_pisigma.algorithms.monomials`.
    """

    base: Tower
    alpha: Element
    beta: Element
    t: Element

    def __init__(self, ground: Ground) -> None:
        self.ground, self.one, self.zero = ground, ground.one, ground.one.integer(0)
        self.level, self.is_pi = 0, False
        self.floors: tuple[Tower, ...] = ()
        self._images: dict[int, Element] = {}

    def extend(self, alpha: Element, beta: Element) -> Tower:
        """Return the tower with one more generator: a product if ``beta`` is 0, else a sum."""
        top = Tower(self.ground)
        top.base, top.level, top.floors = self, self.level + 1, (*self.floors, top)
        top.alpha, top.beta, top.is_pi = alpha, beta, not beta
        top.t = (self.one * alpha * beta).generator(top.level)
        top.one, top.zero = top.t.integer(1), top.t.integer(0)
        return top

    def over(self, embedding: Embedding) -> Tower:
        """Return the same tower over more constants."""
        result = Tower(Constants(embedding.target))
        for floor in self.floors:
            result = result.extend(embedding(floor.alpha), embedding(floor.beta))
        return result

    @property
    def is_over_constants(self) -> bool:
        """Whether the top generator stands directly on the constants."""
        return self.level == 1 and self.ground.is_constant

    def image(self, steps: int) -> Element:
        """Return `\\sigma^i(t)` for a nonzero `i`."""
        if steps not in self._images:
            if steps == 1:
                value = self.alpha * self.t + self.beta
            elif steps == -1:
                value = (self.t - self.sigma(self.beta, -1)) / self.sigma(self.alpha, -1)
            else:
                value = self.sigma(self.image(steps // 2), steps - steps // 2)
            if len(self._images) >= _CACHED_IMAGES:
                self._images.clear()
            self._images[steps] = value
        return self._images[steps]

    def sigma(self, f: Element, steps: int = 1) -> Element:
        """Return `\\sigma^i(f)`. Generators above this tower stay fixed."""
        if not steps:
            return f
        images = [(floor.level, floor.image(steps)) for floor in self.floors if f.has(floor.level)]
        return self.ground.shift(f, images, steps)

    def factorial(self, f: Element, steps: int) -> Element:
        """Return `f \\sigma(f) \\cdots \\sigma^{i-1}(f)`; for negative `i`, its continuation."""
        if steps < 0:
            return self.sigma(self.factorial(f, -steps), steps).inverse()
        if steps <= 1:
            return f if steps else self.one
        half = self.factorial(f, steps // 2)
        return half * self.sigma(
            half * self.sigma(f, steps // 2) if steps % 2 else half, steps // 2
        )

    def factors(self, f: Element) -> Factors:
        """Return the monic irreducible factors in ``t``, over the constants of this tower."""
        return (f * self.one).factors(self.level) if f.has(self.level) else {}

    def from_coefficients(self, coefficients: Sequence[Element]) -> Element:
        return polynomials.evaluate(coefficients, self.t)

    def constant_relations(self, elements: Sequence[Element]) -> list[linear.Vector]:
        """Return a basis of the linear relations with constant coefficients."""
        relations = self.ground.constant_relations(elements)
        if relations is not None:
            return relations
        # The kernel of the Casoratian is closed under the shift, so its echelon basis is constant.
        rows = [[self.sigma(f, i) for f in elements] for i in range(len(elements))]
        return linear.kernel(rows, len(elements), self.one)
