"""The generalised Laguerre polynomials `L_n^{(a)}(x)`."""

from __future__ import annotations

from ..calls import Names
from ..holonomic import Holonomic
from ..term import ONE, ZERO, Term


class GenLaguerre(Holonomic):
    names = Names(
        "gen_laguerre",
        "",
        r"L_{{{0}}}^{{({1})}}\left({2}\right)",
        "LaguerreL[{all}]",
        "LaguerreL({all})",
        "assoc_laguerre",
    )
    arity = 3, 3

    def recurrence(self, m: Term) -> tuple[list[Term], Term]:
        a, x = self.others
        return [m + a + 1, x - 2 * m - a - 3, m + 2], ZERO

    def initial(self) -> list[Term]:
        a, x = self.others
        return [ONE, 1 + a - x]
