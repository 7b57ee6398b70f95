"""Polynomials in the shifts of held sums, with terms as coefficients."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from ..algorithms.terms import Key, Term
from ..arithmetic.element import Element
from ..sequences import syntax
from ..sequences.syntax import Node
from .definite_sum import Relation

#: The factors of a product, in order: the number of a sum, and by how much it is shifted.
Factors = tuple[tuple[int, int], ...]


class Combination:
    """A polynomial in held sums. ``rest`` is its part without them."""

    def __init__(self, rest: Term, parts: dict[Factors, Term] | None = None) -> None:
        self.rest, self.parts = rest, {key: term for key, term in (parts or {}).items() if term}

    @staticmethod
    def of(term: Term, factors: Factors) -> Combination:
        """Return a term times a product of held sums."""
        return Combination(term.ring.zero, {factors: term}) if factors else Combination(term)

    def __bool__(self) -> bool:
        return bool(self.rest or self.parts)

    def __add__(self, other: Combination) -> Combination:
        parts = dict(self.parts)
        for key, term in other.parts.items():
            parts[key] = parts[key] + term if key in parts else term
        return Combination(self.rest + other.rest, parts)

    def __mul__(self, other: Combination | Term | Element | int) -> Combination:
        if not isinstance(other, Combination):
            return Combination(self.rest * other, {key: t * other for key, t in self.parts.items()})
        found = self * other.rest
        for factors, term in other.parts.items():
            parts = {tuple(sorted(key + factors)): t * term for key, t in self.parts.items()}
            found += Combination(term.ring.zero, {factors: self.rest * term, **parts})
        return found

    def coordinates(self) -> dict[tuple[Factors, Key], Element]:
        """Return the part with held sums as a vector over the tower."""
        return {
            (factors, key): f
            for factors, term in self.parts.items()
            for key, f in term.parts.items()
        }


def weighted(weights: Iterable[Term | Element], values: Sequence[Combination]) -> Combination:
    zero = Combination(values[0].rest.ring.zero)
    return sum((value * c for c, value in zip(weights, values)), zero)


def solved_for_last(
    relation: Relation, scalar: Callable[[Node], Element], lower: Sequence[Combination], rhs: Term
) -> Combination:
    """
    Return the last shift in a relation, from the others and the right side.

    ``scalar`` reads into the tower. With a product outside it, the shifts would span no finite space.
    """
    *others, top = map(syntax.parse, relation.coefficients)
    total = sum((value * -scalar(c) for c, value in zip(others, lower)), Combination(rhs))
    return total * scalar(syntax.power(top, syntax.number(-1)))
