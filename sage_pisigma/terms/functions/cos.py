r"""The cosine."""

from __future__ import annotations

from collections.abc import Iterator

from ..calls import Call, Case, Names, case
from ..term import E, I


class Cos(Call):
    names = Names("cos", "Cos", r"\cos\left({0}\right)", "Cos[{0}]", "cos({0})", "cos")
    stays = True

    def define(self) -> Iterator[Case]:
        (z,) = self.args
        yield case((E ** (I * z) + E ** (-I * z)) / 2)
