r"""The principal inverse of the hyperbolic sine."""

from __future__ import annotations

from ..calls import Inverse, Names
from ..term import HALF, Term
from .log import Log


class ArcSinh(Inverse):
    names = Names(
        "arcsinh",
        "ArcSinh asinh",
        r"\operatorname{{arsinh}}\left({0}\right)",
        "ArcSinh[{0}]",
        "arcsinh({0})",
        "asinh",
    )

    def logarithmic(self) -> Term:
        (z,) = self.args
        return Log(z + (1 + z**2) ** HALF)
