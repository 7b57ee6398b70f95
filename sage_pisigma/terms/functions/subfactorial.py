"""The numbers of derangements."""

from __future__ import annotations

from collections.abc import Iterator

from ..calls import Call, Case, Moves, Names, case
from ..conditions import Condition, regular
from ..term import Sum, Symbol
from .factorial import Factorial


class Subfactorial(Call):
    names = Names(
        "subfactorial", "Subfactorial", "{{!}}\\left({0}\\right)", "Subfactorial[{0}]", is_new=True
    )

    def define(self) -> Iterator[Case]:
        (z,), j = self.args, Symbol(self.index())
        yield case(Factorial(z) * Sum((-1) ** j / Factorial(j), j.data, 0, z))

    def needs(self, moves: Moves) -> Iterator[Condition]:
        yield regular(self.args[0])
