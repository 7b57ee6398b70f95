r"""The tangent."""

from __future__ import annotations

from collections.abc import Iterator

from ..calls import Call, Case, Moves, Names, case
from ..conditions import Condition, nonzero
from .cos import Cos
from .sin import Sin


class Tan(Call):
    names = Names("tan", "Tan", r"\tan\left({0}\right)", "Tan[{0}]", "tan({0})", "tan")
    stays = True

    def define(self) -> Iterator[Case]:
        (z,) = self.args
        yield case(Sin(z) / Cos(z))

    def needs(self, moves: Moves) -> Iterator[Condition]:
        yield nonzero(Cos(self.args[0]))
