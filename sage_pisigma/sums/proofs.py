r"""
Deciding an identity `D(n) = 0`, for `D` the difference of its sides.

1. Each definite sum that occurs linearly, or has no closed form, gets a recurrence.
2. Modulo those recurrences, some operator `L` maps `D` to a term `W` without definite sums.
3. If `W` is not zero, then neither is `D`, and a search finds the first `n`. Otherwise `D` vanishes
   as soon as it does up to the last zero of the leading coefficient of `L`, plus its order.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import Any

from sage.all import QQ, SR, ComplexBallField, binomial, gamma

from ..arithmetic.element import Element
from ..arithmetic.fraction import rational
from ..sequences import conditions, syntax
from ..sequences.evaluation import Environment, Evaluator, UndefinedError, with_numbers
from ..sequences.writer import Writer
from .closure import ShiftedSums, least_relation
from .combinations import Combination, weighted
from .definite_sum import DefiniteSum, Relation
from .parts import Part, held_sums, split
from .sections import Section
from .session import Session

#: How many indices are tried for a counterexample before any recurrence is computed.
QUICK_TRIALS = 5

#: The integers at which a refutation for generic parameters is confirmed.
_SAMPLES = (2, 3)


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
    """The expression `D`, as a polynomial in definite sums."""

    def __init__(self, expr: Any, n: Any) -> None:
        self.n, self.node = n, syntax.parse(expr)
        self.session = Session.of(self.node, n)

    @cached_property
    def parts(self) -> list[Part]:
        def is_held(total: DefiniteSum, is_linear: bool) -> bool:
            return total.is_proper() and (
                is_linear and total.is_definite() or not self.session.is_readable(total)
            )

        return split(self.node, self.n, is_held)

    @property
    def sums(self) -> dict[str, DefiniteSum]:
        return held_sums(self.parts)

    def shifts(self, section: Section, relations: Sequence[Relation]) -> Iterator[Combination]:
        """Yield `D(n), D(n + \\lambda), \\dots` in the first shifts of the sums."""
        sums = ShiftedSums(section, dict(zip(self.sums, relations)))
        return (sums.value(self.parts, i) for i in count(0, section.period))

    def annihilators(self, relations: Sequence[Relation]) -> list[Annihilator] | None:
        """Return an annihilator for each residue class, or ``None`` if `D` is not zero."""
        found = self.session.by_sections(
            lambda sections: [self._annihilator(section, relations) for section in sections], self.n
        )
        return [a for a in found if a] if all(found) else None

    def _annihilator(self, section: Section, relations: Sequence[Relation]) -> Annihilator | None:
        reader, ring = section.reader, section.reader.ring
        weights, values = least_relation(self.shifts(section, relations))
        if weighted(weights, values):
            return None
        start = max(
            reader.safe_index(*(v.rest for v in values)), ring.zeros.after_zeros(weights[-1])
        )
        writer = Writer(reader.numbers, self.node.free)
        coefficients = [writer.element(ring, c, self.n) for c in weights]
        return Annihilator(coefficients, section.period, section.residue, start)

    def value(
        self, evaluator: Evaluator, index: int, point: Environment | None = None
    ) -> Element | None:
        """Return `D` at one index, or ``None`` where it is undefined."""
        try:
            return evaluator(self.node, {**(point or {}), str(self.n): rational(index)})
        except (UndefinedError, ZeroDivisionError):
            return None

    def open_integers(self, start: int, index: int) -> str:
        """
        Name the parameters that keep `D` from 0 at an index only as long as they are no integers.

        This goes by samples, and serves only to withhold a refutation.
        """

        def task(evaluator: Evaluator) -> str:
            atoms = evaluator.numbers.atoms_of(self.value(evaluator, index) or rational(0))
            names = sorted(
                {str(v) for atom in atoms if not atom.is_symbol() for v in atom.variables()}
                & self.node.free
            )
            is_open = False
            for least in _SAMPLES if names else ():
                point = {name: rational(least + i) for i, name in enumerate(names)}
                for m in range(start, index + (least + len(names)) * len(names) + QUICK_TRIALS):
                    value = self.value(evaluator, m, point)
                    if value and is_surely_nonzero(evaluator, value):
                        return ""
                    is_open |= value is not None
            return ", ".join(names) if is_open else ""

        return with_numbers(task)


def is_surely_nonzero(evaluator: Evaluator, value: Element) -> bool:
    """Return whether a nonzero constant stays so whatever relations hold among its atoms."""
    if not conditions.of_independence(evaluator.numbers.atoms_of(value)):
        return True
    # Sage has no binomial coefficients of fractions.
    expr = evaluator.write(value).substitute_function(
        binomial, lambda a, b: gamma(a + 1) / (gamma(b + 1) * gamma(a - b + 1))
    )
    point = {v: QQ((17 + 6 * i, 101)) for i, v in enumerate(expr.variables())}
    try:
        return not ComplexBallField(500)(SR(expr.subs(point))).contains_zero()
    except (TypeError, ValueError, ArithmeticError, NotImplementedError, RuntimeError):
        return False
