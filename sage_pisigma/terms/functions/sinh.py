r"""The hyperbolic sine."""

from __future__ import annotations

from collections.abc import Iterator

from ..calls import Call, Case, Names, case
from ..term import E


class Sinh(Call):
    names = Names("sinh", "Sinh", r"\sinh\left({0}\right)", "Sinh[{0}]", "sinh({0})", "sinh")
    stays, is_circular = True, False

    def define(self) -> Iterator[Case]:
        (z,) = self.args
        yield case((E**z - E**-z) / 2)
