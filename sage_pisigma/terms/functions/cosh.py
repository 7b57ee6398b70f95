r"""The hyperbolic cosine."""

from __future__ import annotations

from collections.abc import Iterator

from ..calls import Call, Case, Names, case
from ..term import E


class Cosh(Call):
    names = Names("cosh", "Cosh", r"\cosh\left({0}\right)", "Cosh[{0}]", "cosh({0})", "cosh")
    stays, is_circular = True, False

    def define(self) -> Iterator[Case]:
        (z,) = self.args
        yield case((E**z + E**-z) / 2)
