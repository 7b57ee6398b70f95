"""
Hypergeometric series, reduced to the base series.

Two series are contiguous if their terms have a rational quotient. Modulo telescoping these span a space
of finite dimension, in which the remainders of the ring are coordinates.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from ..algorithms.term_ring import Remainder
from ..algorithms.terms import RingProduct, RingTerm
from ..arithmetic import linear, polynomials
from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from ..embedding.reader import Reader
from ..embedding.writer import Writer
from ..periods.integrals import modulus_exceeds_one
from ..periods.points import point
from ..sums.session import Session
from ..terms.functions.hypergeometric import Hypergeometric
from ..terms.regions import Region
from ..terms.term import ONE, Iteration, Symbol, Term, add, multiply
from ..terms.values import check_steps
from .base_series import Series, contiguous
from .context import Context


@dataclass(frozen=True)
class Ratio:
    r"""The quotient `z \prod (k + a_i)/\prod (k + b_j)` of successive terms."""

    upper: list[Term]
    lower: list[Term]
    z: Term

    @staticmethod
    def of(f: Element, reader: Reader) -> Ratio | None:
        write, primes = reader.evaluator.write, f.factors(1) if f.level() <= 1 else None
        if primes is None or any(p.degree(1) > 1 for p in primes):
            return None
        upper, lower = (
            [write(p.coefficient(1, 0)) for p, e in primes.items() for _ in range(e * sign)]
            for sign in (1, -1)
        )
        return Ratio(upper, lower, write(f.leading(1)))

    @property
    def may_converge(self) -> bool:
        excess = len(self.lower) - len(self.upper)
        return excess > 0 or excess == 0 and not modulus_exceeds_one(point(self.z))


def _bases(
    product: RingProduct, remainder: Remainder, reader: Reader
) -> Iterator[tuple[Series, Term]]:
    """The base series of a product. A pole of the remainder, or the `k!`, is a parameter on both sides."""
    if (ratio := Ratio.of(product.ratio, reader)) is None or not ratio.may_converge:
        return
    poles = {
        p
        for own, letter, _ in remainder
        if own is product
        for p, e in letter.factors(1).items()
        if e < 0
    }
    places = [reader.evaluator.write(p.coefficient(1, 0)) for p in poles if p.degree(1) == 1]
    places = [a + 1 - (a.rational.ceil() if a.rational is not None else 1) for a in places]
    factorial: list[Term] = [] if any(b.integer for b in ratio.lower) else [ONE]
    options = [factorial, *([a, *factorial] for a in places)]
    for shared in options + [[]] if factorial else options:
        for series in contiguous(ratio.upper + shared, ratio.lower + shared, ratio.z):
            yield series, ratio.z


def _terms(series: Series, z: Term, reader: Reader) -> tuple[RingTerm, Element]:
    """The terms of a base series in the ring, and their quotient."""
    ring, evaluator = reader.ring, reader.evaluator
    parts = [
        (ring.x + evaluator(a, {})) ** e
        for row, e in ((series.upper, 1), (series.lower, -1))
        for a in row
    ]
    ratio = polynomials.product(parts, ring.tower.one) * evaluator(z, {})
    return ring.scaled_to(ring.hypergeometric(ratio), lambda n: _value(ratio, n, reader)), ratio


def _value(ratio: Element, n: int, reader: Reader) -> Element:
    return polynomials.product(
        (reader.ring.scalar_value(ratio, j) for j in range(n)), reader.evaluator.one
    )


def _head(node: Iteration, start: int, reader: Reader) -> Element:
    low = node.low.integer or 0
    places = range(low, low + check_steps(start - low, node))
    return sum(
        (reader.evaluator(node.body, {node.index: rational(j)}) for j in places), rational(0)
    )


def by_base_series(node: Iteration, context: Context) -> Term | None:
    """The summand less a combination of base series telescopes."""
    k = node.index

    def task(reader: Reader) -> tuple[Term, Term] | None:
        ring, write = reader.ring, reader.evaluator.write
        if reader.period > 1:
            return None
        g, remainder = ring.reduce(f := reader.read(node.body, {k: ring.x}))
        if any(monomial or letter.level() > 1 for _, letter, monomial in remainder):
            return None
        found = [
            (s, *_terms(s, z, reader))
            for p in {p: p for p, _, _ in remainder}
            for s, z in _bases(p, remainder, reader)
        ]
        reduced = [*(ring.reduce(term) for _, term, _ in found), (g, remainder)]
        keys = dict.fromkeys(key for _, r in reduced for key in r)
        rows = [[r.get(key, rational(0)) for _, r in reduced] for key in keys]
        kernel = [v for v in linear.kernel(rows, len(reduced), reader.evaluator.one) if v[-1]]
        if not kernel:
            return None
        used = [(c, *base, h) for c, base, (h, _) in zip(kernel[0], found, reduced) if c]
        g = sum((h * c for c, *_, h in used), g)
        writer = Writer(reader.numbers, node.body.free)
        last = writer.term(g, Symbol(k))
        safe = reader.safe_index(f, g, *(term for _, _, term, _, _ in used))
        start = max(safe + 1, writer.start, node.low.integer or 0)
        head = _head(node, start, reader) - ring.value(g, start - 1)
        head += sum(
            c * _value(ratio, j, reader) for c, _, _, ratio, _ in used for j in range(start)
        )
        return write(head) - add(*(write(c) * series.value for c, series, *_ in used)), last

    if node.low.integer is None or not (found := Session().reading(task, Region(k))):
        return None
    rest = context.constant_term(found[1], k)
    return rest and found[0] + rest


def _continues(
    node: Iteration, quotient: Element, index: int, after: Element, reader: Reader
) -> bool:
    """Whether the quotient leads from the term at an index to the next."""
    below = quotient.denominator(1)
    num, den = (reader.ring.scalar_value(f, index) for f in (quotient * below, below))
    value = reader.evaluator.at(node.body, node.index, index)
    return bool(value and num and den and value * num == after * den)


def as_hypergeometric(node: Iteration) -> Term | None:
    """Return a series by the name `{}_pF_q`, if its terms have a quotient that splits."""
    k = node.index

    def task(reader: Reader) -> Term | None:
        ring = reader.ring
        if reader.period > 1 or not (f := reader.read(node.body, {k: ring.x})).is_unit():
            return None
        ((product, _, c),) = f
        start = max(reader.safe_index(f), ring.zeros.after_zeros(c), node.low.integer or 0)
        quotient = product.ratio * ring.tower.sigma(c) / c
        first = ring.value(f, start)
        while start > (node.low.integer or 0) and _continues(
            node, quotient, start - 1, first, reader
        ):
            start -= 1
            first /= ring.scalar_value(quotient, start)
        ratio = Ratio.of(ring.tower.sigma(quotient, start), reader)
        if ratio is None:
            return None
        upper, lower = [*ratio.upper], [*ratio.lower]
        lower.remove(ONE) if ONE in lower else upper.append(ONE)
        head = _head(node, start, reader)
        series = Hypergeometric(len(upper), *upper, *lower, ratio.z)
        return reader.evaluator.write(head) + multiply(reader.evaluator.write(first), series)

    return node.low.integer is not None and Session().reading(task, Region(k)) or None
