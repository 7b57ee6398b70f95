r"""The principal inverse of the sine."""

from __future__ import annotations

from ..calls import Inverse, Names
from ..term import HALF, I, Term
from .log import Log


class ArcSin(Inverse):
    names = Names(
        "arcsin", "ArcSin asin", r"\arcsin\left({0}\right)", "ArcSin[{0}]", "arcsin({0})", "asin"
    )

    def logarithmic(self) -> Term:
        (z,) = self.args
        return -I * Log(I * z + (1 - z**2) ** HALF)
