r"""
Deciding an identity `D(n) = 0`, for `D` the difference of its sides.

1. Each definite sum that occurs linearly gets a recurrence. Any other is replaced by its closed form.
2. Modulo those recurrences, some operator `L` maps `D` to a term `W` without definite sums.
3. If `W` is not zero, then neither is `D`, and a search finds the first `n`. Otherwise `D` vanishes
   as soon as it does up to the last zero of the leading coefficient of `L`, plus its order.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import count
from typing import Any

from sage.all import QQ, SR, ComplexBallField

from ..algorithms.terms import Term
from ..arithmetic import linear
from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from ..sequences import conditions, syntax
from ..sequences.evaluation import Evaluator, UndefinedError
from ..sequences.reader import Reader
from ..sequences.ring import NeedsSections
from ..sequences.syntax import Node
from ..sequences.writer import Writer
from .definite_sum import DefiniteSum, Relation, linear_parts
from .inner_sums import Vector, combine
from .session import Session

#: How many indices are tried for a counterexample before any recurrence is computed.
QUICK_TRIALS = 5


@dataclass(frozen=True)
class Annihilator:
    """An operator that maps `D` to 0 on the indices `n = \\lambda m + r` with `m \\ge` ``start``."""

    coefficients: list[Any]
    period: int
    residue: int
    start: int

    def last_needed(self, first: int) -> int:
        """Return the last index of this class at which `D` must be 0, to be 0 from ``first`` on."""
        start = max(self.start, -((self.residue - first) // self.period))
        return self.period * (start + len(self.coefficients) - 2) + self.residue


class Difference:
    """The expression `D`, split into multiples of definite sums and a rest."""

    def __init__(self, expr: Any, n: Any) -> None:
        self.n, self.node = n, syntax.parse(expr)
        self.sums: dict[str, DefiniteSum] = {}
        self._parts: list[tuple[Node, str | None]] = []
        for cofactor, inner, values in linear_parts(self.node, str(n)):
            total = inner and DefiniteSum.of(inner, values, n)
            if total and total.is_proper():
                self.sums[total.key] = total
                self._parts.append((cofactor, total.key))
            else:
                self._parts.append(
                    (syntax.multiply(cofactor, total.node) if total else cofactor, None)
                )

    def shifts(
        self, reader: Reader, relations: Sequence[Relation], period: int, residue: int
    ) -> Iterator[Vector]:
        """Yield `D(n), D(n + \\lambda), \\dots` in the first shifts of the sums, for `n = \\lambda x + r`."""
        ring, name = reader.ring, str(self.n)
        size = sum(relation.order for relation in relations)

        def read(expr: Any, i: int) -> Term:
            return reader.read(expr, {name: ring.x * period + residue + i})

        values: dict[str, list[Vector]] = {}
        for key, relation in zip(self.sums, relations):
            first = sum(map(len, values.values()))
            units = (
                [ring.one * int(j == first + i) for j in range(size)] for i in range(relation.order)
            )
            values[key] = [(unit, ring.zero) for unit in units]
            reader.require(-((residue - relation.start) // period))
        for i in count(0, period):
            for known, relation in zip(values.values(), relations):
                *lower, top = map(syntax.parse, relation.coefficients)
                for at in range(len(known) - relation.order, i + 1 - relation.order):
                    scale = read(syntax.power(top, syntax.number(-1)), at)
                    terms = [(read(c, at) * -scale, known[at + j]) for j, c in enumerate(lower)]
                    known.append(combine(terms, size, read(syntax.parse(relation.rhs), at) * scale))
            rest = sum((read(c, i) for c, key in self._parts if key is None), ring.zero)
            yield combine(
                [(read(c, i), values[key][i]) for c, key in self._parts if key], size, rest
            )

    def annihilators(
        self, session: Session, relations: Sequence[Relation]
    ) -> list[Annihilator] | None:
        """Return an annihilator for each residue class, or ``None`` if `D` is not zero."""
        period = 1
        while True:
            try:
                found = [
                    session.reading(
                        partial(self._annihilator, relations=relations, period=period, residue=r)
                    )
                    for r in range(period)
                ]
            except NeedsSections as need:
                period *= need.period
            else:
                return [a for a in found if a] if all(found) else None

    def _annihilator(
        self, reader: Reader, relations: Sequence[Relation], period: int, residue: int
    ) -> Annihilator | None:
        ring, vectors = reader.ring, []
        for vector in self.shifts(reader, relations, period, residue):
            vectors.append(vector)
            keys = dict.fromkeys(
                (j, key)
                for terms, _ in vectors
                for j, term in enumerate(terms)
                for key in term.parts
            )
            rows = [
                [terms[j].parts.get(key, ring.tower.zero) for terms, _ in vectors]
                for j, key in keys
            ]
            if kernel := linear.kernel(rows, len(vectors), ring.tower.one):
                break
        scale = ring.tower.one.normalizer(kernel[0], ring.tower.level)
        weights = [c * scale for c in kernel[0]]
        if sum((rest * c for c, (_, rest) in zip(weights, vectors)), ring.zero):
            return None
        start = max(
            reader.safe_index(*(rest for _, rest in vectors)), ring.zeros.after_zeros(weights[-1])
        )
        writer = Writer(reader.numbers, self.node.free)
        return Annihilator(
            [writer.element(ring, c, self.n) for c in weights], period, residue, start
        )

    def value(self, evaluator: Evaluator, index: int) -> Element | None:
        """Return `D` at one index, or ``None`` where it is undefined."""
        try:
            return evaluator(self.node, {str(self.n): rational(index)})
        except (UndefinedError, ZeroDivisionError):
            return None


def is_surely_nonzero(evaluator: Evaluator, value: Element) -> bool:
    """Return whether a nonzero constant stays so whatever relations hold among its atoms."""
    if not conditions.of_independence(evaluator.numbers.atoms_of(value)):
        return True
    expr = evaluator.write(value)
    point = {v: QQ((17 + 6 * i, 101)) for i, v in enumerate(expr.variables())}
    try:
        return not ComplexBallField(500)(SR(expr.subs(point))).contains_zero()
    except (TypeError, ValueError, ArithmeticError, NotImplementedError, RuntimeError):
        return False
