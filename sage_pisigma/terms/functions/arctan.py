r"""The principal inverse of the tangent."""

from __future__ import annotations

from ..calls import Inverse, Names
from ..term import I, Term
from .log import Log


class ArcTan(Inverse):
    names = Names(
        "arctan", "ArcTan atan", r"\arctan\left({0}\right)", "ArcTan[{0}]", "arctan({0})", "atan"
    )

    def logarithmic(self) -> Term:
        (z,) = self.args
        return (Log(1 - I * z) - Log(1 + I * z)) * I / 2
