"""Chebyshev's polynomials of the second kind."""

from __future__ import annotations

from ..calls import Names
from ..holonomic import Holonomic
from ..term import ONE, ZERO, Term


class ChebyshevU(Holonomic):
    names = Names(
        "chebyshev_U",
        "ChebyshevU",
        r"U_{{{0}}}\left({1}\right)",
        "ChebyshevU[{all}]",
        "ChebyshevU({all})",
        "chebyshevu",
    )
    arity = 2, 2

    def recurrence(self, m: Term) -> tuple[list[Term], Term]:
        (x,) = self.others
        return [ONE, -2 * x, ONE], ZERO

    def initial(self) -> list[Term]:
        (x,) = self.others
        return [ONE, 2 * x]
