r"""The hyperbolic tangent."""

from __future__ import annotations

from collections.abc import Iterator

from ..calls import Call, Case, Moves, Names, case
from ..conditions import Condition, nonzero
from .cosh import Cosh
from .sinh import Sinh


class Tanh(Call):
    names = Names("tanh", "Tanh", r"\tanh\left({0}\right)", "Tanh[{0}]", "tanh({0})", "tanh")
    stays, is_circular = True, False

    def define(self) -> Iterator[Case]:
        (z,) = self.args
        yield case(Sinh(z) / Cosh(z))

    def needs(self, moves: Moves) -> Iterator[Condition]:
        yield nonzero(Cosh(self.args[0]))
