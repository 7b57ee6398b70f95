"""Polynomials in the basis of some definite sums, with ring elements as coefficients."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence

from ..algorithms.terms import Key, RingTerm
from ..arithmetic.element import Element
from ..embedding.reader import Reader
from ..terms.conditions import Proviso
from ..terms.term import Sum, Term
from ..terms.values import Environment
from .parts import split
from .shifts import Basis

#: The numbers of the sums in a product, in order.
Factors = tuple[int, ...]


class Combination:
    """A polynomial in sums. ``rest`` is its part without them."""

    def __init__(self, rest: RingTerm, parts: dict[Factors, RingTerm] | None = None) -> None:
        self.rest, self.parts = rest, {key: f for key, f in (parts or {}).items() if f}

    def __add__(self, other: Combination) -> Combination:
        parts = dict(self.parts)
        for key, f in other.parts.items():
            parts[key] = parts[key] + f if key in parts else f
        return Combination(self.rest + other.rest, parts)

    def __mul__(self, other: Combination | RingTerm | Element) -> Combination:
        if not isinstance(other, Combination):
            return Combination(self.rest * other, {key: f * other for key, f in self.parts.items()})
        found = self * other.rest
        for sums, g in other.parts.items():
            parts = {tuple(sorted(key + sums)): f * g for key, f in self.parts.items()}
            found += Combination(g.ring.zero, {sums: self.rest * g, **parts})
        return found

    def coordinates(self) -> dict[tuple[Factors, Key], Element]:
        """Return the part with sums as a vector over the tower."""
        return {(sums, key): f for sums, g in self.parts.items() for key, f in g.parts.items()}


def weighted(weights: Iterable[RingTerm | Element], values: Sequence[Combination]) -> Combination:
    zero = Combination(values[0].rest.ring.zero)
    return sum((value * c for c, value in zip(weights, values)), zero)


class Module:
    """Reads terms as combinations. All that it returns is right under ``proviso``."""

    def __init__(
        self, reader: Reader, basis: Basis, env: Environment, is_held: Callable[[Sum], bool]
    ) -> None:
        self.reader, self.basis, self.env, self.is_held = reader, basis, env, is_held
        self.sums: list[Sum] = []
        self.proviso = Proviso()
        self._known: dict[tuple[Term, bool], Combination] = {}

    def value(self, term: Term, with_rest: bool = True) -> Combination:
        """Return the combination of a term. Without ``with_rest``, the part without sums is not reliable."""
        found = Combination(self.reader.ring.zero)
        for part in split(term, self.is_held):
            if (part.sums or with_rest) and (cofactor := self.reader.read(part.cofactor, self.env)):
                sums = (self._sum(node, with_rest or len(part.sums) > 1) for node in part.sums)
                found += math.prod(sums, start=Combination(cofactor))
        return found

    def _sum(self, node: Sum, with_rest: bool) -> Combination:
        ring, key = self.reader.ring, (node.canonical, with_rest)
        if key not in self._known:
            if rule := self.basis.rule(node):
                # With a product outside the tower, the shifts would span no finite space.
                for c in rule.coefficients:
                    self.reader.scalar(c, self.env)
                self.proviso &= rule.equal.proviso
                self._known[key] = self.value(rule.equal.term, with_rest)
            else:
                self.sums.append(node)
                atom = Combination(ring.zero, {(len(self.sums) - 1,): ring.one})
                self._known[node.canonical, True] = self._known[node.canonical, False] = atom
        return self._known[key]
