"""
Recurrences with generic or holonomic sequences, roots or logarithms in their coefficients.

Factors of the first order are split off in the free difference field of these. Each costs a product and a sum.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from ..algorithms.terms import RingTerm
from ..embedding.reader import Reader
from ..embedding.ring import INDEX
from ..terms.printing import show
from ..terms.term import ONE, ZERO, Add, Mul, Pow, Product, Symbol, Term, fresh
from ..terms.values import Environment
from ..towers import operators
from .equation import Recurrence


class Found(NamedTuple):
    """The solutions that the factors give, and the right side over the leading coefficient."""

    basis: list[RingTerm]
    particular: RingTerm | None
    rhs: RingTerm


def _into_tower(reader: Reader, term: Term, env: Environment) -> None:
    """Have the tower hold the sums and products that stand beside the members."""
    if not reader.read(term, env).has_members():
        reader.scalar(term, env)
    elif isinstance(term, Add | Mul | Pow):
        for arg in term.args[:1] if isinstance(term, Pow) else term.args:
            _into_tower(reader, arg, env)


def _factors(reader: Reader, terms: list[Term]) -> Iterator[tuple[Term, Term]]:
    r"""The `u` and `g` of the factors `S - u \sigma(g)/g`, from the right, as far as they go."""
    if len(terms) == 2:
        yield -terms[0] / terms[1], ONE
        return
    env, sequences, operator = {INDEX: reader.ring.x}, reader.sequences, []
    for a in terms if terms[1:] else ():
        _into_tower(reader, a, env)
        if (f := sequences.field.element(reader.read(a, env))) is None:
            raise NotImplementedError(
                f"the coefficient {show(a)} sums or multiplies up a sequence outside the tower; "
                "that is supported only for the order 1"
            )
        operator.append(f)
    ground = sequences.field.ground
    while operator[1:] and (found := ground.right_factor(operator)):
        u, g = found
        yield sequences.factored(u), sequences.factored(g)
        operator = [*operators.divide_first_order(ground, operator, u * ground.sigma(g) / g)[0]]


def solutions(reader: Reader, recurrence: Recurrence, residue: int) -> Found:
    """Solve on one residue class of the period of the reader."""
    ring, x, j = reader.ring, Symbol(INDEX), fresh("j", recurrence.names())
    period, low, env = reader.period, recurrence.low, {INDEX: ring.x}
    at = {recurrence.n: period * x + residue - low}
    terms = [
        recurrence.coefficients.get(low + i, ZERO).subs(at)
        for i in range(0, recurrence.order + 1, period)
    ]
    rhs = reader.read(recurrence.rhs.subs(at), env) * reader.read(1 / terms[-1], env)
    field, factors = reader.sequences.field, [*_factors(reader, terms)]
    basis: list[RingTerm] = []
    particular = rhs if len(factors) == len(terms) - 1 or not rhs else None
    for u, g in reversed(factors):
        safe = reader.safe_index(*(reader.read(t, env) for t in (u, 1 / u)))
        first = max(safe, -((residue - recurrence.first_index()) // period))
        product = reader.read(Product(u.subs({INDEX: Symbol(j)}), j, first, x - 1), env)
        h, inverse = product * reader.read(g, env), product.inverse() * reader.read(1 / g, env)
        sums = (
            field.antidifference(w.sigma(-1) * inverse) for w in (*basis, particular or ring.zero)
        )
        lifted = [field.normal(h * s) for s in sums]
        basis, particular = [h, *lifted[:-1]], None if particular is None else lifted[-1]
    return Found(basis, particular, rhs)
