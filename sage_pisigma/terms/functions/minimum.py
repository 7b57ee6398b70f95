r"""The least of some real numbers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import ClassVar

from ..calls import Call, Case, Moves, Names, case
from ..conditions import Condition, nonnegative


class Minimum(Call):
    names = Names("min", "Min", r"\min\left({all}\right)", "Min[{all}]", "min({all})", "Min")
    arity = 2, 100
    sign: ClassVar[int] = 1

    def define(self) -> Iterator[Case]:
        for i, z in enumerate(self.args):
            others = (*self.args[:i], *self.args[i + 1 :])
            yield case(z, *(nonnegative((other - z) * self.sign) for other in others))

    def needs(self, moves: Moves) -> Iterable[Condition]:
        return self.jumps(moves)
