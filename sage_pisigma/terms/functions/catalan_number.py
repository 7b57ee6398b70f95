"""The Catalan numbers. As in Sage, the value at -1 is -1/2, and those below are 0."""

from __future__ import annotations

from collections.abc import Iterator

from ..calls import Call, Case, Moves, Names, ShiftRule, case
from ..conditions import Condition, natural, regular
from ..term import HALF
from .binomial import Binomial


class CatalanNumber(Call):
    names = Names(
        "catalan_number",
        "CatalanNumber Catalan catalan",
        "C_{{{0}}}",
        "CatalanNumber[{0}]",
        is_new=True,
    )

    def define(self) -> Iterator[Case]:
        (z,) = self.args
        yield case(Binomial(2 * z, z) / (z + 1), regular(z))
        yield case(0, natural(-z - 2))
        yield case(-HALF, natural(z + 1), natural(-z - 1))

    def needs(self, moves: Moves) -> Iterator[Condition]:
        yield from [regular(self.args[0])] if moves(self.args[0]) else []

    def shift_rule(self) -> ShiftRule:
        (z,) = self.args
        return ShiftRule(((2 * z, 1), (z, -1), (z + 1, -1)))
