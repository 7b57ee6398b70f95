"""The unsigned Stirling numbers of the first kind. In the OEIS and in Mathematica they have signs."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpz

from ..calls import Names
from ..term import ONE, Term, add
from ..triangles import Triangle
from .factorial import Factorial
from .harmonic_number import HarmonicNumber

_SIGNED = "Stirling1 StirlingS1 stirling1"


class StirlingNumber1(Triangle):
    names = Names(
        "stirling_number1",
        _SIGNED,
        r"\genfrac{{[}}{{]}}{{0pt}}{{}}{{{0}}}{{{1}}}",
        "Abs[StirlingS1[{0}, {1}]]",
        "abs(Stirling1({0}, {1}))",
        is_new=True,
    )

    @classmethod
    def spelled(cls, spelling: str, args: Sequence[Term]) -> Term:
        n, k = (found := cls(*args)).args
        return (-1) ** (n - k) * found if spelling in _SIGNED.split() else found

    @staticmethod
    def weight(n: Term, k: Term) -> Term:
        return n

    @staticmethod
    def number(n: int, k: int) -> int:
        return abs(int(fmpz.stirling_s1(n, k)))

    def column(self, k: int) -> Term:
        """An elementary symmetric function of the reciprocals, by Newton's identities."""
        n, found = self.args[0], [ONE]  # type: Term, list[Term]
        for j in range(1, k):
            steps = (
                found[j - r] * HarmonicNumber(n - 1, r) * (-1) ** (r - 1) for r in range(1, j + 1)
            )
            found.append(add(*steps) / j)
        return Factorial(n - 1) * found[-1]
