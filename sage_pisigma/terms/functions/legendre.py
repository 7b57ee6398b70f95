"""Legendre's polynomials `P_n(x)`."""

from __future__ import annotations

from ..calls import Names
from ..holonomic import Holonomic
from ..term import ONE, ZERO, Term


class Legendre(Holonomic):
    names = Names(
        "legendre_P",
        "LegendreP",
        r"P_{{{0}}}\left({1}\right)",
        "LegendreP[{all}]",
        "LegendreP({all})",
        "legendre",
    )
    arity = 2, 2

    def recurrence(self, m: Term) -> tuple[list[Term], Term]:
        (x,) = self.others
        return [m + 1, -(2 * m + 3) * x, m + 2], ZERO

    def initial(self) -> list[Term]:
        (x,) = self.others
        return [ONE, x]
