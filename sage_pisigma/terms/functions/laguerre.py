"""Laguerre's polynomials `L_n(x)`."""

from __future__ import annotations

from ..calls import Names
from ..holonomic import Holonomic
from ..term import ONE, ZERO, Term


class Laguerre(Holonomic):
    names = Names(
        "laguerre",
        "",
        r"L_{{{0}}}\left({1}\right)",
        "LaguerreL[{all}]",
        "LaguerreL({all})",
        "laguerre",
    )
    arity = 2, 2

    def recurrence(self, m: Term) -> tuple[list[Term], Term]:
        (x,) = self.others
        return [m + 1, x - 2 * m - 3, m + 2], ZERO

    def initial(self) -> list[Term]:
        (x,) = self.others
        return [ONE, 1 - x]
