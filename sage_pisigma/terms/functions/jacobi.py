"""Jacobi's polynomials `P_n^{(a, b)}(x)`."""

from __future__ import annotations

from ..calls import Names
from ..holonomic import Holonomic
from ..term import ONE, ZERO, Term


class Jacobi(Holonomic):
    names = Names(
        "jacobi_P",
        "JacobiP",
        r"P_{{{0}}}^{{({1}, {2})}}\left({3}\right)",
        "JacobiP[{all}]",
        "JacobiP({all})",
        "jacobi",
    )
    arity = 4, 4

    def recurrence(self, m: Term) -> tuple[list[Term], Term]:
        a, b, x = self.others
        s = 2 * m + a + b + 4
        return [
            2 * (m + a + 1) * (m + b + 1) * s,
            -(s - 1) * (s * (s - 2) * x + a**2 - b**2),
            2 * (m + 2) * (m + a + b + 2) * (s - 2),
        ], ZERO

    def initial(self) -> list[Term]:
        a, b, x = self.others
        return [ONE, a + 1 + (a + b + 2) * (x - 1) / 2]
