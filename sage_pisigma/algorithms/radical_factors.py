"""
Factoring over all roots of the shifts of a polynomial, by Trager's norms.

A root that the polynomial lacks can occur in a factor only if it ramifies where the discriminant vanishes.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import count, permutations

from ..arithmetic import polynomials
from ..arithmetic.element import Element
from ..towers.radicals import Radicals
from ..towers.variables import Variable, numerator
from . import shifts


@dataclass
class _Polynomials:
    """The polynomials in one variable, over the roots and all other variables."""

    roots: Radicals
    t: Variable

    def layers(self, f: Element) -> list[Element]:
        return self.roots.variables.layers(f, self.t)

    def monic(self, f: Element) -> Element:
        return self.roots.normal(f / self.layers(f)[-1])

    def derivative(self, f: Element) -> Element:
        scaled = [c * i for i, c in enumerate(self.layers(f))]
        return polynomials.evaluate(scaled[1:], self.roots.variables[self.t])

    def gcd(self, a: Element, b: Element) -> tuple[Element, Element]:
        """The monic gcd, and an element with the zeros and poles that the resultant can have."""
        t, leading = self.roots.variables[self.t], []
        while b:
            leading.append(self.layers(b)[-1])
            b = self.monic(b)
            size = len(self.layers(b))
            while len(own := self.layers(a)) >= size:
                a = self.roots.normal(a - own[-1] * t ** (len(own) - size) * b)
            a, b = b, a
        norms = (self.roots.rationalized(c)[0] for c in leading)
        return a, polynomials.product((numerator(c) ** 2 / c for c in norms), self.roots.below.one)

    def split(self, f: Element, roots: Sequence[Variable]) -> list[Element]:
        """The irreducible factors of a squarefree polynomial over some roots."""
        own = self.roots.variables
        if len(self.layers(f)) == 2:
            return [f]
        if not roots:
            return [p for p in own.primes(f) if self.t in own.degrees(p)]
        t, u = own[self.t], own[roots[-1]]
        moved = ((s, self.roots.normal(own.mapped(f, {self.t: t + u * s}))) for s in count(1))
        norms = ((s, self.roots.normal(g * self.roots.adjugate(g, roots[-1]))) for s, g in moved)
        s, norm = next((s, g) for s, g in norms if self.gcd(g, self.derivative(g))[0] == 1)
        parts = (own.mapped(p, {self.t: t - u * s}) for p in self.split(norm, roots[:-1]))
        return [self.gcd(self.roots.normal(p), f)[0] for p in parts]


def _ramified(ring: _Polynomials, f: Element) -> set[int]:
    """The shifts of the roots that can lie in the splitting field of a squarefree polynomial."""
    roots, critical = ring.roots, ring.gcd(f, ring.derivative(f))[1] * numerator(f) / f
    for root in roots.of(f):
        critical *= roots.radicand(root[1])
    ours = [*roots.below.factors(roots.radicand(0))]
    theirs = roots.below.factors(roots.variables.leading(critical))
    found = {
        i for p in ours for q in theirs if (i := shifts.distance(roots.below, p, q)) is not None
    }
    # Branch points of several roots can cancel if the radicand has two that differ by an integer.
    if found and any(shifts.distance(roots.below, *pair) for pair in permutations(ours, 2)):
        return {*range(min(found), max(found) + 1)}
    return found


def factors(
    roots: Radicals, f: Element, variable: Variable, among: Collection[int] = ()
) -> dict[Element, int]:
    """Return the monic irreducible factors in one variable, over all roots or ``among`` some."""
    ring, found = _Polynomials(roots, variable), Counter[Element]()
    f = ring.monic(f)
    while f != 1:
        repeated = ring.gcd(f, ring.derivative(f))[0]
        once = roots.normal(f / repeated)
        is_linear = len(ring.layers(once)) == 2
        needed = roots.limited(sorted(() if is_linear else among or _ramified(ring, once)))
        found.update(map(ring.monic, ring.split(once, needed)))
        f = repeated
    return found
