"""The Stirling numbers of the second kind."""

from __future__ import annotations

import math

from flint import fmpz

from ..calls import Names
from ..term import Term, add
from ..triangles import Triangle


class StirlingNumber2(Triangle):
    names = Names(
        "stirling_number2",
        "Stirling2 StirlingS2 stirling2",
        r"\genfrac{{\{{}}{{\}}}}{{0pt}}{{}}{{{0}}}{{{1}}}",
        "StirlingS2[{0}, {1}]",
        "Stirling2({0}, {1})",
        is_new=True,
    )

    @staticmethod
    def weight(n: Term, k: Term) -> Term:
        return k

    @staticmethod
    def number(n: int, k: int) -> int:
        return int(fmpz.stirling_s2(n, k))

    def column(self, k: int) -> Term:
        powers = (j ** self.args[0] * math.comb(k, j) * (-1) ** (k - j) for j in range(1, k + 1))
        return add(*powers) / math.factorial(k)
