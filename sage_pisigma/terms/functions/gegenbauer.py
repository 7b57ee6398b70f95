"""Gegenbauer's polynomials `C_n^{(a)}(x)`."""

from __future__ import annotations

from ..calls import Names
from ..holonomic import Holonomic
from ..term import ONE, ZERO, Term


class Gegenbauer(Holonomic):
    names = Names(
        "gegenbauer",
        "GegenbauerC ultraspherical",
        r"C_{{{0}}}^{{({1})}}\left({2}\right)",
        "GegenbauerC[{all}]",
        "GegenbauerC({all})",
        "gegenbauer",
    )
    arity = 3, 3

    def recurrence(self, m: Term) -> tuple[list[Term], Term]:
        a, x = self.others
        return [m + 2 * a, -2 * (m + a + 1) * x, m + 2], ZERO

    def initial(self) -> list[Term]:
        a, x = self.others
        return [ONE, 2 * a * x]
