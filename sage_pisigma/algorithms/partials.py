"""Polynomial solutions under construction: their upper coefficients, and what those leave."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..arithmetic import polynomials
from ..arithmetic.element import Element
from ..arithmetic.linear import Vector, combine
from ..towers.tower import Tower
from .pi_bounds import order_at_zero

#: Nonzero coefficients in the field below, by index.
Sparse = dict[int, Element]


@dataclass(frozen=True)
class Partial:
    """A polynomial `g` and constants `c`, with the residual `\\sum c_i b_i - L(g)`."""

    g: Sparse
    c: Sparse
    residual: Sparse


def add_multiple(total: Sparse, weight: Element, terms: Sparse) -> None:
    """Add a multiple of ``terms`` to ``total``, in place."""
    is_one = weight == 1
    for i, term in terms.items() if weight else ():
        term = term if is_one else term * weight
        if value := total.pop(i) + term if i in total else term:
            total[i] = value


def mixed(weights: Vector, partials: Sequence[Partial]) -> Partial:
    """Return a linear combination."""
    total = Partial({}, {}, {})
    for weight, partial in zip(weights, partials):
        add_multiple(total.g, weight, partial.g)
        add_multiple(total.c, weight, partial.c)
        add_multiple(total.residual, weight, partial.residual)
    return total


def sparse(coefficients: Iterable[Element], start: int = 0) -> Sparse:
    return {i: c for i, c in enumerate(coefficients, start) if c}


def dense(terms: Sparse, indices: range, zero: Element) -> Vector:
    return [terms.get(i, zero) for i in indices]


def polynomial(tower: Tower, terms: Sparse) -> Element:
    """Return the Laurent polynomial with these coefficients."""
    indices = range(min(terms, default=0), max(terms, default=-1) + 1)
    return tower.from_coefficients(dense(terms, indices, tower.zero)) * tower.t**indices.start


def initial(tower: Tower, rhs: Sequence[Element]) -> list[Partial]:
    """Return a basis, with `g = 0`, of the combinations that are (Laurent) polynomials."""
    level = tower.level
    low = min([0, *(order_at_zero(tower, b) for b in rhs if b)]) if tower.is_pi else 0
    raised = [b * tower.t**-low for b in rhs] if low else rhs
    one = tower.base.one
    if all(b.is_polynomial(level) for b in raised):
        return [
            Partial({}, {i: one}, sparse(b.coefficients(level), low)) for i, b in enumerate(raised)
        ]
    dens = [b.denominator(level) for b in raised]
    poles = [polynomials.divide(b * den, den, level)[1] / den for b, den in zip(raised, dens)]
    return [
        Partial({}, sparse(c), sparse(combine(c, raised, tower.zero).coefficients(level), low))
        for c in tower.constant_relations(poles)
    ]


def completed(base: Tower, partials: list[Partial]) -> list[Partial]:
    """Return a basis of the combinations that leave no residual."""
    while indices := [max(p.residual) for p in partials if p.residual]:
        tops = [p.residual.get(max(indices), base.zero) for p in partials]
        partials = [mixed(weights, partials) for weights in base.constant_relations(tops)]
    return partials
