"""Long numbers that are values of the functions of an answer, as in `H_{n + 1000} - H_{1000}`."""

from __future__ import annotations

from sage.all import QQ, ZZ, identity_matrix, lcm, vector

from ..terms.algebra import expanded
from ..terms.algebraic import from_rational, to_rational
from ..terms.calls import Call
from ..terms.conditions import as_rational
from ..terms.evaluation import Evaluator, with_numbers
from ..terms.numbers import Numbers
from ..terms.term import (
    ONE,
    Number,
    Rational,
    Term,
    add,
    as_power,
    factors,
    multiply,
    scaled,
    summands,
)

#: A number is long from this many bits on.
_LONG = 36
#: The most values that a number is compared with.
_MOST_VALUES = 12


def _is_long(c: Rational) -> bool:
    return bool(c.height_bits() > _LONG)


def has_long(term: Term) -> bool:
    return any(isinstance(part, Number) and _is_long(part.value) for part in term.walk())


def _far_values(term: Term, n: str, index: int, evaluator: Evaluator) -> dict[Term, Rational]:
    """The long values that the calls of each summand have at an index, singly and together."""
    monomials: dict[Term, None] = {}
    for part in summands(term):
        calls = [f for f in factors(part) if isinstance(as_power(f)[0], Call) and f.free == {n}]
        inverses = (1 / f for f in (*calls, multiply(*calls)))
        singles = (as_power(f)[0] for f in calls)
        monomials |= dict.fromkeys([multiply(*calls), *singles, *inverses])
    found: dict[Rational, Term] = {}
    for monomial in monomials:
        element = evaluator.at(monomial, n, index)
        if element and (value := as_rational(element)) and _is_long(value):
            found.setdefault(value, monomial.subs({n: index}))
    return {held: value for value, held in [*found.items()][:_MOST_VALUES]}


def _relation(c: Rational, values: dict[Term, Rational]) -> dict[Term, Rational] | None:
    """Write a number as a combination of some values with short coefficients."""
    numbers = vector(QQ, map(to_rational, (c, *values.values())))
    whole = numbers * lcm(z.denominator() for z in numbers)
    # A short relation shows modulo a shorter number, and the weight puts the relations first.
    modulus, weight = ZZ(2**127 - 1) ** (2 * len(numbers)), 2 ** (4 * _LONG)
    column = vector(ZZ, (weight * (ZZ(z) % modulus) for z in whole))
    lattice = identity_matrix(ZZ, len(numbers)).augment(column)
    for *row, _ in lattice.stack(vector([0] * len(numbers) + [weight * modulus])).LLL():
        is_short = 2 * max(z.nbits() for z in row) < c.height_bits()
        if row[0] and is_short and not vector(row) * whole:
            return {t: from_rational(-z / row[0]).value for t, z in zip(values, row[1:]) if z}
    return None


def with_far_values(term: Term, n: str, start: int) -> list[Term]:
    """Return a term with calls in place of its long numbers, if it has any that are such values."""

    if not term.holds(Call) or not has_long(term) or term.size > 100 * _MOST_VALUES:
        return []
    term = add(*(expanded(t) if has_long(t) else t for t in summands(term)))
    options = with_numbers(
        lambda e: [_far_values(expanded(term), n, i, e) for i in {0, start - 1, start}],
        Numbers(opaque=True),
    )
    return [_with_values(term, {ONE: Rational(1), **values}) for values in options if values]


def _with_values(term: Term, values: dict[Term, Rational]) -> Term:
    groups: dict[Term, list[Term]] = {}
    for c, rest in map(scaled, summands(term)):
        for held, d in (_is_long(c) and _relation(c, values) or {ONE: c}).items():
            groups.setdefault(held, []).append(rest * d)
    return add(*(held * add(*parts) for held, parts in groups.items()))
