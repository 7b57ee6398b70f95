r"""The hyperbolic cotangent."""

from __future__ import annotations

from collections.abc import Iterator

from ..calls import Call, Case, Moves, Names, case
from ..conditions import Condition, nonzero
from .cosh import Cosh
from .sinh import Sinh


class Coth(Call):
    names = Names("coth", "Coth", r"\coth\left({0}\right)", "Coth[{0}]", "coth({0})", "coth")
    stays, is_circular = True, False

    def define(self) -> Iterator[Case]:
        (z,) = self.args
        yield case(Cosh(z) / Sinh(z))

    def needs(self, moves: Moves) -> Iterator[Condition]:
        yield nonzero(Sinh(self.args[0]))
