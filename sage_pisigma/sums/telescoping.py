r"""
Creative telescoping ([Zei1991]_), by reduction.

Read the shifts `F(n + i, k)` as sequences in `k`, with `n` a parameter. A combination of them
telescopes if and only if the same combination of their remainders is zero. So the first linear
relation among the remainders is the least telescoper.
"""

from __future__ import annotations

from itertools import count
from typing import Any

from sage.all import SR

from ..algorithms.term_ring import Remainder
from ..algorithms.terms import Term
from ..arithmetic import linear
from ..arithmetic.element import Element
from ..parallel.progress import progress
from ..sequences.reader import Reader
from ..sequences.syntax import parse
from ..sequences.writer import Writer
from .definite_sum import DefiniteSum, Relation, Shift, Shifts

#: The largest order of a recurrence that is looked for. Beyond it the sum is left undecided.
MAX_ORDER = 40


def read_summand(reader: Reader, total: DefiniteSum, shift: Shift) -> Term:
    return reader.read(total.shifted(total.summand, shift), {str(total.index): reader.ring.x})


def telescoper(reader: Reader, total: DefiniteSum, shifts: Shifts, least: int) -> Relation:
    """
    Return the relation among the given shifts that involves the last, without its right side.

    Without a list of shifts, return the recurrence of the least order that is at least ``least``.
    """
    ring, name = reader.ring, shifts if isinstance(shifts, str) else str(total.n)
    shifts = None if isinstance(shifts, str) else shifts
    terms: list[Term] = []
    reduced: list[tuple[Term, Remainder]] = []
    for order in progress(count(0 if shifts is None else len(shifts) - 1), "orders tried"):
        used: list[Shift] = (
            [{name: i} for i in range(order + 1)] if shifts is None else list(shifts)
        )
        generators = len(ring.sums)
        terms += [read_summand(reader, total, shift) for shift in used[len(terms) :]]
        reduced = reduced if len(ring.sums) == generators else []
        reduced += [ring.reduce(term) for term in terms[len(reduced) :]]
        basics = dict.fromkeys(basic for _, remainder in reduced for basic in remainder)
        rows = [
            [remainder.get(basic, ring.tower.zero) for _, remainder in reduced] for basic in basics
        ]
        kernel = linear.kernel(rows, order + 1, ring.tower.base.one)
        if order >= least and kernel and kernel[-1][-1]:
            weights = (
                kernel[-1]
                if len(kernel) == 1 or shifts
                else [b - a for a, b in zip(kernel[0], kernel[-1])]
            )
            break
        if shifts is not None:
            raise NotImplementedError(f"the shifts {used} of {total.expression} are not related")
        _check_termination(reader, total, [remainder for _, remainder in reduced])
    scale = weights[-1].normalizer(weights, 0)
    certificate = sum((g * (c * scale) for c, (g, _) in zip(weights, reduced)), ring.zero).sigma(-1)
    return written(
        reader, total, used, [c * scale for c in weights], [(certificate, SR(1))], ring.zero
    )


def written(
    reader: Reader,
    total: DefiniteSum,
    shifts: list[Shift],
    weights: list[Element],
    certificate: list[tuple[Term, Any]],
    rest: Term,
) -> Relation:
    """Return the relation whose certificate is a sum of terms times expressions."""
    writer = Writer(reader.numbers, total.names())
    expr = sum(writer.term(term, total.index) * factor for term, factor in certificate)
    remaining = writer.term(rest, total.index)
    first = max(
        reader.safe_index(rest, *(term for term, _ in certificate)),
        writer.start,
        total.line(total.low)[1],
    )
    return Relation(
        total, shifts, [*map(reader.evaluator.write, weights)], SR(expr), first, remaining
    )


def _check_termination(reader: Reader, total: DefiniteSum, remainders: list[Remainder]) -> None:
    """Refuse a summand whose shifts keep bringing new products or new classes of poles."""
    problem = f"no recurrence for {total.expression} was found"
    if len(remainders) > MAX_ORDER:
        raise NotImplementedError(f"{problem} up to the order {MAX_ORDER}")
    earlier = {product for remainder in remainders[:-1] for product, _, _ in remainder}
    if len(remainders) > 3 and any(product not in earlier for product, _, _ in remainders[-1]):
        raise NotImplementedError(f"{problem}: the summand is not hypergeometric in {total.n}")
    floor = reader.ring.tower.floors[0]
    for letter in (letter for _, letter, _ in remainders[-1] if letter.level() == 1):
        for prime in floor.factors(letter.denominator(1)):
            # A polynomial in a*n + b*k has proportional partial derivatives.
            expr = reader.numbers.write(prime, reader.ring.field, [total.index])
            by_n, by_k = (
                reader.read(parse(expr.diff(v)), {str(total.index): floor.t}).as_scalar()
                for v in (total.n, total.index)
            )
            if by_n and by_k and (by_n / by_k).as_rational() is None:
                raise NotImplementedError(
                    f"{problem}: the denominator {expr} is not integer-linear"
                )
