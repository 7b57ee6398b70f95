r"""The sine."""

from __future__ import annotations

from collections.abc import Iterator

from ..calls import Call, Case, Names, case
from ..term import E, I


class Sin(Call):
    names = Names("sin", "Sin", r"\sin\left({0}\right)", "Sin[{0}]", "sin({0})", "sin")
    stays = True

    def define(self) -> Iterator[Case]:
        (z,) = self.args
        yield case((E ** (I * z) - E ** (-I * z)) / (2 * I))
