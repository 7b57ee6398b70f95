r"""The principal inverse of the hyperbolic tangent."""

from __future__ import annotations

from ..calls import Inverse, Names
from ..term import Term
from .log import Log


class ArcTanh(Inverse):
    names = Names(
        "arctanh",
        "ArcTanh atanh",
        r"\operatorname{{artanh}}\left({0}\right)",
        "ArcTanh[{0}]",
        "arctanh({0})",
        "atanh",
    )

    def logarithmic(self) -> Term:
        (z,) = self.args
        return (Log(1 + z) - Log(1 - z)) / 2
