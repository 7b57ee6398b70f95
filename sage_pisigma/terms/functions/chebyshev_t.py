"""Chebyshev's polynomials of the first kind."""

from __future__ import annotations

from ..calls import Names
from ..holonomic import Holonomic
from ..term import ONE, ZERO, Term


class ChebyshevT(Holonomic):
    names = Names(
        "chebyshev_T",
        "ChebyshevT",
        r"T_{{{0}}}\left({1}\right)",
        "ChebyshevT[{all}]",
        "ChebyshevT({all})",
        "chebyshevt",
    )
    arity = 2, 2

    def recurrence(self, m: Term) -> tuple[list[Term], Term]:
        (x,) = self.others
        return [ONE, -2 * x, ONE], ZERO

    def initial(self) -> list[Term]:
        (x,) = self.others
        return [ONE, x]
