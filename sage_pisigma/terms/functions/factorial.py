r"""The factorial `z! = \Gamma(z + 1)`."""

from __future__ import annotations

from ..calls import Names
from .gamma import Gamma


class Factorial(Gamma):
    names = Names(
        "factorial",
        "Factorial fac fac_ SigmaFactorial",
        "{0}!",
        "Factorial[{0}]",
        "factorial({0})",
        "factorial",
    )
    offset = 1
