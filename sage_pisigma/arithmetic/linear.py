"""Null spaces."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from flint import fmpz_mat, nmod_mat

from .element import Element
from .fraction import Fraction, common_denominator, in_one_ring, polynomial, rational
from .ring import Polynomial, Ring

Vector = list[Element]

_PRIME = (1 << 61) - 1


def combine(weights: Sequence[Element], elements: Sequence[Element], zero: Element) -> Element:
    """Return the linear combination."""
    total = zero
    for weight, element in zip(weights, elements):
        if weight and element:
            total += element if weight == 1 else weight * element
    return total


def echelon(
    rows: Sequence[Sequence[Element]], normal: Callable[[Element], Element] = lambda f: f
) -> tuple[dict[int, Vector], list[Element]]:
    """
    Return the reduced row echelon form by pivot column, and the pivots that it divided by.

    If the variables have relations, ``normal`` must give the canonical form, which the entries have.
    """
    done: dict[int, Vector] = {}
    pivots = []
    pending = [list(row) for row in rows if any(row)]
    for column in range(len(rows[0]) if rows else 0):
        usable = [i for i, row in enumerate(pending) if row[column]]
        if not usable:
            continue
        top = pending.pop(min(usable, key=lambda i: pending[i][column].size()))
        pivots.append(top[column])
        scale = normal(top[column].inverse())
        top = [normal(entry * scale) if entry else entry for entry in top]
        for row in (*pending, *done.values()):
            if factor := row[column]:
                row[:] = [normal(a - factor * b) if b else a for a, b in zip(row, top)]
        done[column] = top
    return done, pivots


def kernel_of_echelon(form: dict[int, Vector], width: int, one: Element) -> list[Vector]:
    """Return the kernel. Each vector ends in a 1, at a place where the others vanish."""
    zero, basis = one.integer(0), []
    for free in range(width):
        if free not in form:
            vector = [-form[j][free] if j in form else zero for j in range(width)]
            vector[free] = one
            basis.append(vector)
    return basis


def kernel(rows: Sequence[Sequence[Element]], width: int, one: Element) -> list[Vector]:
    """Return a basis of the vectors that all rows annihilate."""
    return kernel_of_echelon(echelon(rows)[0], width, one)


def constant_relations(elements: Sequence[Element]) -> list[Vector]:
    """
    Return a basis of the linear relations among fractions with coefficients of level 0.

    The basis has the shape of :func:`kernel_of_echelon`.
    """
    if not elements:
        return []
    parent, fractions = in_one_ring(elements)
    den = common_denominator(fractions)
    polys = [f.num if f.den == den else f.num * (den / f.den) for f in fractions]
    if parent.width == parent.generators:
        return _rational_relations(polys)
    return _eliminate(parent, polys)


def _rational_relations(polys: list[Polynomial]) -> list[Vector]:
    width, table = len(polys), {}  # type: int, dict[tuple[int, ...], list[int]]
    for j, poly in enumerate(polys):
        for exponents, c in poly.terms():
            if (row := table.get(exponents)) is None:
                row = table[exponents] = [0] * width
            row[j] = c
    rows = list(table.values())
    # Reduction modulo a prime cannot raise the rank.
    if len(rows) >= width and nmod_mat(rows, _PRIME).rank() == width:
        return []
    form, den, rank = fmpz_mat(rows or [[0] * width]).rref()
    pivots = [next(j for j in range(i, width) if form[i, j]) for i in range(rank)]
    basis = []
    for free in sorted(set(range(width)) - set(pivots)):
        vector: Vector = [rational(0)] * width
        vector[free] = rational(1)
        for i, j in enumerate(pivots):
            if form[i, free]:
                vector[j] = rational(-form[i, free], den)
        basis.append(vector)
    return basis


def _leading_term(f: Fraction) -> tuple[tuple[int, ...], Fraction]:
    """The highest monomial in the generators, and its coefficient."""
    parent = f.ring
    key = f.num.monomial(0)[: parent.generators]
    monomial = parent.context.term(1, (*key, *[0] * (parent.width - len(key))))
    return key, polynomial(parent, f.num // monomial) * polynomial(parent, f.den).inverse()


def _eliminate(parent: Ring, polys: list[Polynomial]) -> list[Vector]:
    """Reduce by leading monomials, which costs little when the system is nearly triangular."""
    one, constants = polynomial(parent, parent.one), parent.with_generators(0)
    zero = polynomial(constants, constants.zero)
    pivots: dict[tuple[int, ...], tuple[Fraction, Fraction, dict[int, Fraction]]] = {}
    basis: list[Vector] = []
    for j, poly in enumerate(polys):
        f, weights = polynomial(parent, poly), {j: one}
        while f:
            key, lead = _leading_term(f)
            if key not in pivots:
                pivots[key] = f, -lead.inverse(), weights
                break
            pivot, scale, origin = pivots[key]
            factor = lead * scale
            f += factor * pivot
            for i, weight in origin.items():
                weights[i] = weights[i] + factor * weight if i in weights else factor * weight
        else:
            basis.append(
                [weights[i].into(constants) if i in weights else zero for i in range(len(polys))]
            )
    return basis
