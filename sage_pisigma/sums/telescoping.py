r"""
Creative telescoping ([Zei1991]_), by reduction.

Read the shifts `F(n + i, k)` as sequences in `k`, with `n` a parameter. A combination of them
telescopes if and only if the same combination of their remainders is zero. So the first linear
relation among the remainders is the least telescoper.
"""

from __future__ import annotations

from ..algorithms.term_ring import Remainder
from ..algorithms.terms import Term
from ..arithmetic import linear
from ..parallel.progress import progress
from ..sequences.reader import Reader
from ..sequences.syntax import parse
from .certificates import Telescoper
from .definite_sum import DefiniteSum, Shift, Shifts


def read_summand(reader: Reader, total: DefiniteSum, shift: Shift) -> Term:
    return reader.read(total.shifted(total.summand, shift), {str(total.index): reader.ring.x})


def telescoper(reader: Reader, total: DefiniteSum, shifts: Shifts, least: int) -> Telescoper:
    """
    Return the equation among the given shifts that involves the last.

    Without a list of shifts, return the recurrence of the least order that is at least ``least``.
    """
    ring = reader.ring
    terms: list[Term] = []
    reduced: list[tuple[Term, Remainder]] = []
    for used in progress(total.shift_sets(shifts), "orders tried"):
        generators = len(ring.sums)
        terms += [read_summand(reader, total, shift) for shift in used[len(terms) :]]
        reduced = reduced if len(ring.sums) == generators else []
        reduced += [ring.reduce(term) for term in terms[len(reduced) :]]
        basics = dict.fromkeys(basic for _, remainder in reduced for basic in remainder)
        rows = [
            [remainder.get(basic, ring.tower.zero) for _, remainder in reduced] for basic in basics
        ]
        kernel = linear.kernel(rows, len(used), ring.tower.base.one)
        if len(used) > least and kernel and kernel[-1][-1]:
            break
        _check_termination(reader, total, [remainder for _, remainder in reduced])
    weights = (
        kernel[-1]
        if len(kernel) == 1 or isinstance(shifts, list)
        else [b - a for a, b in zip(kernel[0], kernel[-1])]
    )
    scale = weights[-1].normalizer(weights, 0)
    weights = [c * scale for c in weights]
    certificate = sum((g * c for c, (g, _) in zip(weights, reduced)), ring.zero).sigma(-1)
    return Telescoper(reader, total, used, weights, [(certificate, 1)], ring.zero)


def _check_termination(reader: Reader, total: DefiniteSum, remainders: list[Remainder]) -> None:
    """Refuse a summand whose shifts keep bringing new products or new classes of poles."""
    problem = f"no recurrence for {total.expression} was found"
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
