r"""The cotangent."""

from __future__ import annotations

from collections.abc import Iterator

from ..calls import Call, Case, Moves, Names, case
from ..conditions import Condition, nonzero
from .cos import Cos
from .sin import Sin


class Cot(Call):
    names = Names("cot", "Cot", r"\cot\left({0}\right)", "Cot[{0}]", "cot({0})", "cot")
    stays = True

    def define(self) -> Iterator[Case]:
        (z,) = self.args
        yield case(Cos(z) / Sin(z))

    def needs(self, moves: Moves) -> Iterator[Condition]:
        yield nonzero(Sin(self.args[0]))
