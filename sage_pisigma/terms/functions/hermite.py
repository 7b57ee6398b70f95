"""Hermite's polynomials, with the leading coefficient `2^n`."""

from __future__ import annotations

from ..calls import Names
from ..holonomic import Holonomic
from ..term import ONE, ZERO, Term


class Hermite(Holonomic):
    names = Names(
        "hermite",
        "HermiteH",
        r"\mathit{{H}}_{{{0}}}\left({1}\right)",
        "HermiteH[{all}]",
        "HermiteH({all})",
        "hermite",
    )
    arity = 2, 2

    def recurrence(self, m: Term) -> tuple[list[Term], Term]:
        (x,) = self.others
        return [2 * m + 2, -2 * x, ONE], ZERO

    def initial(self) -> list[Term]:
        (x,) = self.others
        return [ONE, 2 * x]
